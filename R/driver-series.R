# Parameters that follow a measured series. Each series is a term of the model.

#' `set_forcing()` with a series
#' @inheritParams set_forcing
#' @param course List: whether the series goes in `steps`; the `period` after which it repeats, or
#'   `Inf`; and `relative`, if its values are factors.
#' @inheritParams refuse
#' @noRd
force_by_series <- function(model, parameter, series, species, other, course, call) {
  is_temperature <- means_temperature(parameter, model)
  parameter <- moved_in_run(parameter, model)
  of_setting <- rlang::is_string(parameter) && is_setting(parameter, model)
  relative <- isTRUE(course[["relative"]])
  if (relative && (of_setting || is_temperature)) {
    refuse(c(
      "A series of a setting or of temperatures cannot be {.arg relative}.",
      i = "Give the values themselves."
    ), call)
  }
  if (of_setting) {
    return(force_setting_by_series(model, parameter, series, species, other, course, call))
  }
  model <- with_drivers(model, parameter, call)
  check_forcible(parameter, model, call)
  least <- least_value(model, parameter)
  tables <- series_tables(series, model, species, call, owner_names(model, parameter))
  for (table in tables) {
    rows <- acting_values(model, parameter, table$species, other, "A series of", call, !relative)
    if (is_temperature) table$value <- table$value - usual_temperature(model, rows$species, call)
    if (relative) least <- least_factor(model, rows)
    check_series_rows(table, least, parameter, course$period, call)
    term <- c(list(time = table$time, value = table$value), course)
    if (is_temperature) term$temperature <- TRUE
    # A logistic producer stores crowding (growth / capacity), so a series of capacity sets that.
    logistic <- parameter == "capacity" & rows$species %in% logistic_names(model$species)
    for (part in split(rows, logistic)) {
      term$capacity <- part$species[1] %in% rows$species[logistic]
      if (term$capacity) part$parameter <- "crowding"
      model <- with_series(model, part, term, call)
    }
  }
  check_waves(model, parameter, call)
  warn_of_double_catch(model, parameter, tables)
  model
}

#' The least factor that keeps some of a model's values within their bounds
#' @inheritParams with_series
#' @noRd
least_factor <- function(model, rows) {
  parameter <- rows$parameter[1]
  least <- least_value(model, parameter)
  values <- values_of(model, parameter)[value_positions(rows, model)]
  if (least > 0) max(least / values, 1e-300) else least
}

#' Make some of a model's values follow a series, in place of any series that they followed
#' @param model A checked model.
#' @param rows Data frame from `acting_values()`.
#' @param term List of `time`, `value`, `steps`, `period` and `capacity`; or `NULL` for no series.
#' @inheritParams force_by_series
#' @noRd
with_series <- function(model, rows, term, call = caller_env()) {
  without_rows <- function(old) {
    if (old$kind != "series" || old$parameter != rows$parameter[1]) {
      return(old)
    }
    with_entries(old, !value_keys(old) %in% value_keys(rows))
  }
  if (has_terms(model)) model$terms <- Filter(length, lapply(model$terms, without_rows))
  if (is.null(term)) {
    return(model)
  }
  term <- c(list(kind = "series", parameter = rows$parameter[1]), rows[c("species", "other")], term)
  with_term(model, term, NULL, call = call)
}

#' The terms that make one parameter follow a series
#' @param parameter String.
#' @inheritParams with_series
#' @noRd
series_terms <- function(model, parameter) {
  Filter(function(term) term$parameter == parameter, terms_of(model, "series"))
}

#' A user's table as one series or several
#' @inheritParams force_by_series
#' @param owners Character vector: the names that its columns or rows may have.
#' @return List of lists of `species`, or `NULL` for the default; `time`; `value`; and each `row`.
#' @noRd
series_tables <- function(series, model, species, call, owners = model$species$species) {
  if (rlang::is_string(series)) series <- observation_table(series, model, "series", call, TRUE)
  series <- check_table(series, "series", call)
  keys <- column_key(names(series))
  at <- forcing_columns(series, species, owners, call)
  when <- at$when
  who <- at$who
  values <- at$values
  wide <- at$wide
  strange <- setdiff(names(series)[values], c(owners, "value"))
  if (is.na(when) || length(values) == 0 || length(values) > 1 && !wide || nrow(series) == 0) {
    refuse(c(
      "{.arg series} must have rows, and the columns {.field time} and {.field value}.",
      x = if (any(names(series) %in% owners) && length(strange) > 0) {
        "The model has no {.val {few(strange)}}."
      },
      i = "For several species, add a column {.field species}, or name a column after each."
    ), call)
  }
  if (!is.null(species) && (wide || !is.na(who))) {
    refuse("Name the species in {.arg series} or in {.arg species}, not in both.", call)
  }
  if (is.null(species) && !wide && is.na(who) && keys[values] != "value") {
    near <- owners[column_key(owners) == keys[values]]
    if (length(near) > 0) {
      refuse(c(
        "The series' column {.val {names(series)[values]}} is not a species of the model.",
        i = "Call it {.val {near[1]}}, or {.field value} if it is for all species."
      ), call)
    }
    inform(text_of("The column {.val {names(series)[values]}} names no species, so it is for all."))
  }
  unused <- names(series)[-c(when, values, who[!is.na(who)])]
  if (length(unused) > 0) {
    inform(text_of("Did not use the series' column{?s} {.val {few(unused)}}."))
    warn_of_unused_flags(series[unused], "series")
  }
  time <- as_model_time(series[[when]], model, "series", call)
  for (column in list(time, series[values])) {
    if (!all(vapply(data.frame(column), function(x) is.numeric(x) || all(is.na(x)), NA))) {
      refuse(c(
        "The times and values of {.arg series} must be numbers.",
        i = "Convert dates with {.fn as.Date}."
      ), call)
    }
  }
  one <- function(species, column, rows = seq_along(time)) {
    value <- as.double(series[[column]][rows])
    list(species = species, time = as.double(time[rows]), value = value, row = rows)
  }
  if (wide) {
    return(Map(one, names(series)[values], values))
  }
  if (is.na(who)) {
    return(list(one(species, values)))
  }
  check_species(unique(series[[who]]), owners, "series$species", call)
  rows <- split(seq_along(time), series[[who]])
  Map(one, names(rows), values, rows)
}

#' Refuse gaps, disorder and impossible values, by row
#' @param table List from `series_tables()`.
#' @param least Number: the least value allowed.
#' @param period Number.
#' @inheritParams force_by_series
#' @noRd
check_series_rows <- function(table, least, parameter, period, call) {
  refuse_rows(
    table, !is.finite(table$time), "no time", "Fill it in, or drop the row.", "series", call
  )
  refuse_rows(
    table, is.na(table$value), "a gap",
    "Fill it in, or drop the row to go straight from the one before to the one after.",
    "series", call
  )
  refuse_rows(
    table, c(FALSE, diff(table$time) <= 0), "a time that is not after the one before",
    "Sort the rows by time, and give each time once.", "series", call
  )
  check_degrees(table, parameter, call)
  bound <- if (least > 0 && least < 1e-100) " and above 0" else paste(" and at least", least)
  refuse_rows(
    table, !is.finite(table$value) | table$value < least, "an impossible value",
    paste0("It must be finite", if (least > -Inf) bound, ". Look for codes such as -999."),
    "series", call
  )
  if (period <= diff(range(table$time))) {
    refuse(c(
      "The series is no shorter than its {.arg period} of {period}.",
      i = "Give one cycle, without repeating its first row at the end."
    ), call)
  }
}

#' Refuse to set values that a series would overwrite, or to shift a series of temperatures
#' @param before,after Checked models.
#' @param changes List of the new values that lead from one to the other.
#' @inheritParams force_by_series
#' @noRd
check_not_following <- function(before, after, changes, call) {
  for (term in terms_of(before, "series")) {
    name <- term$parameter
    followed <- function(model, parameter = name) {
      now <- parameter_values(model, parameter)
      now$values[value_keys(now) %in% value_keys(term)]
    }
    differs <- function(parameter) {
      !all(is_unchanged(followed(after, parameter), followed(before, parameter)))
    }
    # Comparing values is not enough: the stored value that the series overrides may equal the new
    # one, as when a harvest is set to 0. So the species that the user named are checked too.
    given <- changes[[name]]
    meant <- names(given) %||% if (length(given) == 1) species_with(before, name)
    named <- anyNA(term$other) && !is.null(given) && any(term$species %in% c(meant, NA))
    if (named || differs(name)) {
      if (!is.null(term[["setting"]])) {
        refuse(c(
          "That changes {.field {name}}, which follows the forcing of {.field {term$setting}}.",
          i = "Make the change first, and then force {.field {term$setting}}."
        ), call)
      }
      refuse(c(
        "{.field {name}} follows a series, so setting it would do nothing.",
        i = "Give a new series, or drop it with {.code set_forcing(model, parameter, NULL)}."
      ), call)
    }
    if (isTRUE(term[["temperature"]]) && differs("usual_temperature")) {
      refuse(c(
        "A new {.field usual_temperature} would shift the series of temperatures.",
        i = "Set it before you give the series."
      ), call)
    }
  }
}

#' Warn of a run that lies wholly outside one of its model's series
#' @param model A checked model.
#' @param times Numeric vector.
#' @noRd
warn_outside_series <- function(model, times) {
  for (term in terms_of(model, "series")) {
    once <- term$period == Inf && length(term$time) > 1
    if (once && (max(times) <= min(term$time) || min(times) >= max(term$time))) {
      warn(c(
        "The series of {.field {series_name(term)}} runs from {signif(min(term$time), 6)} to
         {signif(max(term$time), 6)}, outside {.arg times}, so only an end value is used.",
        i = "Give {.arg times} on the same scale. Dates are years, such as 2001.5."
      ))
      break
    }
  }
}

#' Extend each series of a parameter to newly added species, if it applies to all the residents
#' @param model A checked model.
#' @param parameter String.
#' @param added Character vector of its species.
#' @noRd
with_newcomers_following <- function(model, parameter, added) {
  residents <- setdiff(living_names(model), added)
  for (k in seq_along(model$terms)) {
    term <- model$terms[[k]]
    if (term$kind != "series" || term$parameter != parameter) next
    if (all(residents %in% term$species)) {
      model$terms[[k]] <- with_entries(term, c(seq_along(term$species), rep(1, length(added))))
      model$terms[[k]]$species <- c(term$species, added)
    } else {
      inform(
        text_of("{.val {few(added)}} will not follow the series that warms only some species.")
      )
    }
  }
  model
}

#' The name of the parameter or setting that the user gave a series for
#' @param term List.
#' @noRd
series_name <- function(term) {
  term[["setting"]] %||% if (isTRUE(term$capacity)) "capacity" else term$parameter
}

kind_series <- list(
  entries = "curves",
  timed = function(term, model) {
    if (is.null(term[["time"]])) {
      "{.arg model} is forced periodically"
    } else {
      "{.arg model} follows a series or repeating events"
    }
  },
  line = function(term, model) {
    whose <- if (is.null(term[["setting"]])) term$species else term[["whose"]] %||% NA
    paste0(
      if (is.null(term[["time"]])) "Wave of " else "Series of ",
      if (isTRUE(term[["relative"]])) "factors on ", series_name(term),
      if (!anyNA(whose)) paste(" for", species_text(list(species = whose))),
      if (!is.null(term[["time"]])) paste0(": ", length(term$time), " rows")
    )
  }
)
