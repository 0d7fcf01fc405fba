#' Continue a run
#'
#' Goes on from where a run ended, as if it had never stopped. The new run has the same model, state
#' and extinction thresholds. Its `$catch` includes the old run's catch. Repeating events go on, and
#' events with a `duration` end when they should.
#'
#' Do not use a run's `$final_model` to continue it. That model holds the parameters as the events
#' left them, for other analyses. It has neither the run's last state nor the events that were still
#' to end.
#'
#' @param object A completed run.
#' @param nsim,seed,extinction,divergence,rewiring As for [a model][simulate.trophodyn_model], but
#'   the thresholds and the rewiring default to the run's.
#' @param times Rising numbers or dates, from the end of the old run on. The first output is always
#'   at the time when the old run ended.
#' @param ... Passed to [simulate()][simulate.trophodyn_model] of the model. Give `rtol`, `method`
#'   and any noise again, if the run had them.
#' @param events `NULL`, or further [events][event].
#' @return As for [a model][simulate.trophodyn_model].
#' @examples
#' model <- parameterise(benguela, self_limitation = 0.1)
#' run <- simulate(model, times = 0:20, events = event(10, harvest = c(Hakes = 0.2), duration = 30))
#' autoplot(simulate(run, times = 20:100), species = c("Hakes", "Anchovy"))
#' @export
simulate.trophodyn_run <- function(object, nsim = 1, seed = NULL, times, ..., events = NULL,
                                   extinction = NULL, divergence = NULL,
                                   rewiring = object$rewiring) {
  check_run(object)
  check_model(object$model, "object$model")
  check_uncontrolled(object$model)
  check_given(times)
  call <- environment()
  if (object$status != "completed") refuse("The run {object$status}, so it cannot go on.")
  if ("initial" %in% ...names()) {
    refuse(c("A run goes on from its last state.", i = "To change that, give an {.fn event}."))
  }
  if (!is.null(object[["noise"]]) && !any(c("environmental", "noise") %in% ...names())) {
    refuse(c(
      "The run had noise.", i = "Give {.arg environmental} again, or {.code environmental = NULL}."
    ))
  }
  if (!is.null(object[["demography"]]) && !"demographic" %in% ...names()) {
    refuse(c(
      "The run had demographic noise.",
      i = "Give {.arg demographic} and {.arg area} again, or {.code demographic = FALSE}."
    ))
  }
  last <- length(object$times)
  end <- object$times[last]
  times <- check_numbers(as_model_time(times, object$model, "times"), arg = "times")
  if (min(times) < end) {
    refuse(c("The run has reached time {end}.", i = "Give {.arg times} from then on."))
  }
  past <- check_events(object[["events"]], call)
  run <- simulate(
    object$model, nsim, seed,
    times = c(if (times[1] > end) end, times), initial = unname(state_in_row(object, last)),
    extinction = extinction %||% object$extinction, divergence = divergence %||% object$divergence,
    events = after_events(past, check_events(events, call)), rewiring = rewiring, ...
  )
  if (inherits(run, "trophodyn_run") && !is.null(run$catch) && !is.null(object[["catch"]])) {
    run$catch <- sweep(run$catch, 2, object$catch[last, ], "+")
  }
  run
}

#' Join the events of an earlier run and those of its continuation, for `plan_events()`
#' @param past,further Lists of checked events, or `NULL`. The `past` events may have started
#'   already.
#' @noRd
after_events <- function(past, further = NULL) {
  if (length(past) > 0) structure(c(past, further), past = length(past)) else further
}

#' Warn of running the last model of a run that ended during an event
#' @param model A checked model.
#' @noRd
warn_of_cut_events <- function(model) {
  if (isTRUE(model[["is_mid_event"]])) {
    warn_and_note(c(
      "This model is from a run that ended during an event, whose changes now last for ever.",
      i = "To have the event end on time, continue with {.code simulate(run, times = ...)}."
    ))
  }
}
