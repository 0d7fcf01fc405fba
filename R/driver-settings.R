# Forcing a setting of a model's constructor. At each time, the model has the rates that it would be
# built with at the setting's current value. Every rate that changes becomes a series term, which
# gives the rate as a function of the forcing signal.

#' Is this a setting, or the temperature?
#' @param parameter String.
#' @param model A checked model.
#' @noRd
is_forced_setting <- function(parameter, model) {
  means_temperature(parameter, model) || is_setting(parameter, model)
}

#' `set_forcing()` of a setting, with a wave or with a series
#' @inheritParams set_forcing
#' @param wave List of the checked `shape`, `period`, `phase` and `duty`.
#' @param course List of `steps` and `period`.
#' @inheritParams refuse
#' @noRd
force_setting_by_wave <- function(model, parameter, amplitude, species, other, wave, call) {
  if (means_temperature(parameter, model)) {
    return(force_temperature_by_wave(model, amplitude, species, other, wave, call))
  }
  whose <- forced_species(model, parameter, species, other, call)
  model <- without_forced_setting(model, parameter, whose)
  if (is.null(amplitude)) {
    return(model)
  }
  own <- setting_values(model, parameter)
  if (!is.null(whose)) own <- own[match(whose, names(own))]
  if (any(own == 0)) {
    refuse(c(
      "Forcing {.field {parameter}} would do nothing: it is 0.",
      i = "A wave only multiplies the value, so set it first, or give a {.arg series}."
    ), call)
  }
  size <- check_amplitudes(amplitude, whose, 1, call)
  value_at <- function(signal) {
    if (is.null(species)) {
      return(scaled_setting(model, parameter, 1 + size[1] * signal))
    }
    own * (1 + size * signal)
  }
  wave$shape <- match(wave$shape, core_choices$wave)
  with_setting_curves(model, parameter, whose, value_at, c(-1, 1), wave, call)
}

force_setting_by_series <- function(model, parameter, series, species, other, course, call) {
  for (table in series_tables(series, model, species, call)) {
    whose <- forced_species(model, parameter, table$species, other, call)
    check_series_rows(table, -Inf, parameter, course$period, call)
    value_at <- function(signal) {
      if (is.null(table$species)) signal else rlang::rep_named(whose, signal)
    }
    model <- with_setting_curves(
      without_forced_setting(model, parameter, whose), parameter, whose, value_at,
      range(table$value), c(table[c("time", "value")], course), call
    )
  }
  model
}

#' A wave's amplitude for each of some species
#' @param amplitude Any value.
#' @param whose Character vector, or `NULL`.
#' @param most Number.
#' @inheritParams refuse
#' @noRd
check_amplitudes <- function(amplitude, whose, most, call) {
  if (is.null(names(amplitude))) {
    return(check_number(amplitude, min = -most, max = most, call = call))
  }
  values <- check_numbers(
    amplitude, min = -most, max = most, labels = names(amplitude), call = call
  )
  values[match(whose, names(amplitude))]
}

#' All the values of a setting times a factor, as `set_parameters()` takes them
#' @inheritParams is_forced_setting
#' @param factor Number.
#' @noRd
scaled_setting <- function(model, parameter, factor) {
  values <- factor * setting_values(model, parameter)
  if (parameter == "efficiency") unname(values) else values
}

#' The species whose setting is forced; `NULL` for one that does not go by species
#' @inheritParams force_setting_by_wave
#' @noRd
forced_species <- function(model, parameter, species, other, call) {
  check_choice(parameter, c(variable_parameters(model), numeric_settings(model)), call = call)
  if (!is.null(other)) refuse("{.field {parameter}} has no {.arg other} species.", call)
  having <- species_with(model, parameter)
  if (is.null(species)) {
    return(having)
  }
  if (is.null(having)) refuse("{.field {parameter}} does not go by {.arg species}.", call)
  chosen <- model$species$species[check_species(species, model$species$species, call = call)]
  fault <- paste0("There is no {.field ", parameter, "} to force for")
  refuse_culprits(setdiff(chosen, having), fault, "Leave them out.", call)
  chosen
}

#' A model without the forcing of a setting that concerns any of some species
#' @inheritParams is_forced_setting
#' @inheritParams check_amplitudes
#' @noRd
without_forced_setting <- function(model, parameter, whose) {
  replaced <- vapply(model[["terms"]], function(term) {
    identical(term[["setting"]], parameter) && (is.null(whose) || any(term$whose %in% whose))
  }, NA)
  others <- setdiff(unlist(lapply(model[["terms"]][replaced], `[[`, "whose")), whose)
  if (length(others) > 0) inform(text_of("That also ends the forcing of {.val {few(others)}}."))
  if (any(replaced)) model$terms <- model$terms[!replaced]
  model
}

#' A model whose rates follow a setting, as that follows a signal
#' @inheritParams without_forced_setting
#' @param value_at Function from the signal to the setting's value.
#' @param range Two numbers: the least and the greatest signal.
#' @param course List: the fields of the wave or of the table.
#' @inheritParams refuse
#' @noRd
with_setting_curves <- function(model, parameter, whose, value_at, range, course, call) {
  names <- parameter_table(model)$name
  values_in <- function(x) lapply(rlang::set_names(names), values_of, model = x)
  own <- values_in(model)
  owner <- rep(names, lengths(own))
  curves <- chebyshev_curves(function(signal) {
    change <- stats::setNames(list(value_at(signal)), parameter)
    unlist(values_in(with_settings_in_run(model, change, call)), use.names = FALSE)
  }, range)
  if (is.null(curves)) {
    refuse(c(
      "The rates do not change smoothly with {.field {parameter}} over that range.",
      i = "The damping of loops can cause that. Narrow the range, or use {.fn event}."
    ), call)
  }
  size <- abs(unlist(own, use.names = FALSE))
  moves <- abs(curves[, 1] - unlist(own)) + rowSums(abs(curves[, -1, drop = FALSE])) > 1e-11 * size
  # A logistic producer's capacity is derived from its crowding, so it needs no series of its own.
  moves[owner == "capacity"] <- moves[owner == "capacity"] & !is_logistic(model$species)
  refuse_culprits(
    setdiff(owner[moves], variable_parameters(model)),
    paste0("Forcing {.field ", parameter, "} would change, during a run, the fixed"),
    "Use {.fn set_parameters}.", call
  )
  for (name in unique(owner[moves])) {
    rows <- plain_table(value_owners(model, name))[moves[owner == name], ]
    term <- c(course, list(
      capacity = FALSE, setting = parameter, whose = whose, range = range,
      curves = curves[moves & owner == name, , drop = FALSE]
    ))
    model <- with_series(model, cbind(parameter = name, rows), term, call)
  }
  model
}

#' Chebyshev's coefficients of each value of a function, by row; `NULL` if 65 do not give it to
#' about ten digits
#' @param values_at Function from a number to a numeric vector.
#' @param range Two numbers.
#' @noRd
chebyshev_curves <- function(values_at, range) {
  # The points of each degree include the points of half that degree, so none is computed twice.
  known <- vector("list", 65)
  for (degree in c(4, 8, 16, 32, 64)) {
    angles <- pi * (0:degree) / degree
    at <- 1 + (0:degree) * 64 / degree
    signals <- pmin(pmax(mean(range) + diff(range) / 2 * cos(angles), range[1]), range[2])
    fresh <- lengths(known[at]) == 0
    known[at[fresh]] <- lapply(signals[fresh], values_at)
    values <- do.call(cbind, known[at])
    ends <- c(0.5, rep(1, degree - 1), 0.5)
    curves <- values %*% (cos(outer(angles, 0:degree)) * outer(ends, ends)) * 2 / degree
    tail <- abs(curves[, degree]) + abs(curves[, degree + 1])
    if (all(tail <= 1e-10 * apply(abs(values), 1, max))) {
      return(curves)
    }
  }
  NULL
}
