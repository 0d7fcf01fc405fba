# What a fit can learn of the drivers: the amplitude and phase of a wave, and a covariate's effect.

# The unit in which each of a wave's values is fitted.
wave_units <- c(amplitude = 0.5, phase = 0.25)

#' Which of some names are a wave's values, and not a user's own parameters
#' @param names Character vector.
#' @param model A checked model.
#' @noRd
is_wave_value <- function(names, model) {
  names %in% setdiff(names(wave_units), names(model[["parameters"]]))
}

#' The amplitudes or phases of a model's waves, with the fields of `fittable_values()`
#' @inheritParams fittable_values
#' @noRd
wave_guesses <- function(model, parameter) {
  waves <- model$forcing
  # At an amplitude of 1 the forced rate is 0 for a moment, and then has no slope in the amplitude.
  # So the fit stays just below 1.
  most <- if (parameter == "amplitude") 1 - 1e-6 else 1
  # A rectangle's jumps move with its phase, which the sensitivities do not follow.
  moves <- parameter == "amplitude" | waves$shape == "sinusoidal"
  list(
    value = ifelse(moves, waves[[parameter]], 0), species = waves$species, other = waves$other,
    least = -most, most = most, usual = moves, direct = moves, linear = moves
  )
}

#' The values of a model's waves in some places, `NA` in any other; and a model with new ones
#' @inheritParams values_in_places
#' @noRd
wave_values <- function(model, places) {
  values <- rep(NA_real_, nrow(places))
  for (k in which(core_choices$wave_value %in% places$parameter)) {
    own <- places$parameter == core_choices$wave_value[k]
    values[own] <- as.double(model[["forcing"]][[names(wave_units)[k]]])[places$index[own]]
  }
  values
}

with_wave_values <- function(model, places, values) {
  for (k in which(core_choices$wave_value %in% places$parameter)) {
    own <- places$parameter == core_choices$wave_value[k]
    model$forcing[[names(wave_units)[k]]][places$index[own]] <- values[own]
  }
  model
}

#' A user's covariates, as a list by name of tables of `time` and `value`; empty for `NULL`
#' @param covariates Any value.
#' @inheritParams fittable_values
#' @noRd
check_covariates <- function(covariates, model, call) {
  if (is.null(covariates)) {
    return(list())
  }
  covariates <- check_table(covariates, "covariates", call)
  when <- match(TRUE, column_key(names(covariates)) %in% observation_columns$time)
  is_number <- vapply(covariates, function(x) is.numeric(x) && is.null(dim(x)), NA)
  if (is.na(when) || ncol(covariates) < 2 || !all(is_number[-when])) {
    refuse("{.arg covariates} must have a column {.field time}, and numbers in each other.", call)
  }
  time <- as_model_time(covariates[[when]], model, "covariates", call)
  time <- check_numbers(time, arg = "covariates$time", call = call)
  gappy <- names(Filter(anyNA, covariates[-when]))
  note_species(gappy, "Went straight across the gaps in the covariate")
  lapply(covariates[-when], function(value) data.frame(time, value)[!is.na(value), ])
}

#' The `model` with a term for each covariate, and the `parameters` with their effects
#' @param parameters List from `check_fitted_parameters()`.
#' @param covariates List from `check_covariates()`.
#' @param rows Data frame from `read_observations()`.
#' @inheritParams fittable_values
#' @noRd
with_covariates <- function(model, parameters, covariates, rows, call) {
  seen <- intersect(model$species$species, rows$species)
  for (name in names(covariates)) {
    effect <- paste0("effect_", name)
    named <- unlist(parameters[names(parameters) == effect])
    model <- with_covariate(model, name, covariates[[name]], seen, call)
    if (is.null(named)) parameters[[effect]] <- TRUE
  }
  list(model = model, parameters = parameters, covariates = covariates)
}

#' A model in which a covariate adds to the growth rates of some species, with effects of 0
#' @param name String.
#' @param series Data frame of `time` and `value`.
#' @param species Character vector.
#' @inheritParams fittable_values
#' @noRd
with_covariate <- function(model, name, series, species, call) {
  if (count_distinct(series$value) < 2) {
    refuse("The covariate {.val {name}} does not vary, so it can have no effect. Drop it.", call)
  }
  names <- paste0(c("effect_", "covariate_"), name)
  centre <- signif(mean(series$value), 4)
  rate <- rlang::new_formula(NULL, bquote(
    .(as.name(names[1])) * (.(as.name(names[2])) - .(centre)) * affected
  ), baseenv())
  table <- stats::setNames(data.frame(species, 0), c("affected", names[1]))
  blaming_covariate(name, call, {
    own <- stats::setNames(list(centre), names[2])
    model <- quietly(add_term(model, rate, c(affected = 1), own, table))
    set_forcing(model, names[2], series = series)
  })
}

#' Evaluate some code, and blame any error on a covariate
#' @param code Expression.
#' @inheritParams with_covariate
#' @noRd
blaming_covariate <- function(name, call, code) {
  rlang::try_fetch(code, trophodyn_error = function(error) {
    refuse("The covariate {.val {name}} cannot be used.", call, parent = error)
  })
}

#' A fit's model with new values of its covariates, which replace the old over their span
#' @param fit A checked fit.
#' @inheritParams check_covariates
#' @noRd
with_new_covariates <- function(fit, covariates, call) {
  model <- fit$model
  given <- with_notes(list(series = check_covariates(covariates, model, call)))$series
  fitted <- fit[["inputs"]][["covariates"]]
  refuse_culprits(
    setdiff(names(given), names(fitted)), "The fit has no covariate",
    "Use the names that {.fn fit_model} was given.", call
  )
  for (name in names(given)) {
    new <- given[[name]]
    old <- fitted[[name]]
    check_intact(table_of(finite = c("time", "value"))(old), "inputs", "object", call)
    series <- rbind(old[old$time < min(new$time, Inf) | old$time > max(new$time, -Inf), ], new)
    model <- blaming_covariate(name, call, quietly(
      set_forcing(model, paste0("covariate_", name), series = series[order(series$time), ])
    ))
  }
  model
}

#' Warn of times that lie more than a step beyond a covariate's values
#' @param names Character vector: the covariates.
#' @param times Numeric vector.
#' @inheritParams fittable_values
#' @noRd
warn_beyond_covariates <- function(model, names, times) {
  for (term in terms_of(model, "series")) {
    name <- names[paste0("covariate_", names) == term$parameter]
    if (length(name) == 0 || length(term$time) < 2 || term$period < Inf) next
    ends <- range(term$time) + c(-1, 1) * stats::median(diff(term$time))
    if (any(times < ends[1] | times > ends[2])) {
      warn_and_note(c(
        "The covariate {.val {name}} runs only from {span_text(term$time, 6)}, and is held at its
         end value beyond that.",
        i = "Give {.arg covariates} for all the times, {span_text(times, 6)}."
      ))
    }
  }
}
