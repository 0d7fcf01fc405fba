# What happened to a model before its data start: the series and events that a fit runs through.

#' A fit's options with the time `from` which its series run, if that is before their data
#' @param options List of the checked arguments.
#' @inheritParams is_held_out
#' @noRd
with_history <- function(options, from, model, rows, call) {
  first <- min(rows$time - (rows[["span"]] %||% 0) / 2, Inf)
  # Only a known start can be moved back in time. An estimated start stays at the first row.
  is_known <- holds_flows(model) || identical(options$initial, "model")
  if (is.null(from)) {
    from <- min(first, if (is_known) history_start(model, options$events, call))
    if (from < first) {
      add_note("The fit starts with the model's history, at {from}. See {.arg from}.")
    }
  }
  from <- as_model_time(from, model, "from", call)
  if (first < Inf && check_number(from, call = call) > first) {
    refuse("{.arg from} must not be after the data start, at {first}.", call)
  }
  if (from < min(rows$time, Inf)) options$from <- from
  is_late <- from < first || !is.null(rows[["quantity"]])
  if (is_late && holds_flows(model) && is.null(options$initial)) options$initial <- "model"
  options
}

#' The time at which a model's history starts, if that is known; else `Inf`
#' @param events Any value: those of a fit.
#' @inheritParams read_observations
#' @noRd
history_start <- function(model, events, call) {
  series <- Filter(
    function(term) term$period == Inf && length(term$time) > 1, terms_of(model, "series")
  )
  follows <- any(unlist(lapply(model[["terms"]], `[[`, "scenario")))
  is_for_all <- inherits(events, "trophodyn_event") || is.null(names(events))
  moments <- lapply(if (is_for_all) check_events(events, call), function(event) {
    as_model_time(event$time, model, "time", call)
  })
  min(
    vapply(series, function(term) term$time[1], 1), unlist(moments), of_all_terms(model, "first"),
    if (follows) web_scenario(model[["web"]], call)$times, Inf
  )
}

#' Refuse a fit whose forced catches empty some stocks, if that is why it could not be run
#' @inheritParams fit_of
#' @noRd
refuse_emptied_stocks <- function(inputs, call) {
  forced <- unlist(lapply(series_terms(inputs$model, "catch"), `[[`, "species"))
  times <- range(inputs$rows$time, inputs$options[["from"]])
  run <- if (length(forced) > 0 && identical(inputs$options$initial, "model")) {
    suppressWarnings(quietly(simulate(inputs$model, times = times, rtol = 1e-4)))
  }
  lost <- run$extinctions[run$extinctions$species %in% forced, ]
  if (NROW(lost) > 0) {
    refuse(c(
      "The forced catches empty {.val {few(lost$species)}}, at {few(round(lost$time, 1))}.",
      i = "Those stocks were then larger than the model has them. Leave their catches unforced, or
           start the history later."
    ), call, cause = "no_run")
  }
}
