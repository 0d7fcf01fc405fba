#' Timed events in a simulation
#'
#' Describes something that happens during a run, for the `events` of
#' [simulate()][simulate.trophodyn_model]. The solver stops at each event, however few output times
#' you ask for. Output at the very time of an event shows the state after the event. Times that
#' differ only by rounding count as the same. Events at the same time happen in the order given. The
#' actions of one event happen in the order of the arguments.
#'
#' An extinct species returns only by `introduce`, or if a [term][add_term] of your own feeds it. A
#' species that an event leaves below its extinction threshold is lost at once.
#'
#' @param time Numbers: the times at which the event happens. They may be dates, if the model runs
#'   in years.
#' @param remove Character vector: species to set to 0.
#' @param pulse Numbers, 0 or more, named by species: factors on their biomass. An instant dose of
#'   mortality `m` is the factor `exp(-m)`.
#' @param introduce Positive numbers named by species: biomass to add. To bring in a newcomer, have
#'   it in the model and start it at 0.
#' @param harvest Numbers, 0 or more, named by species: a further mortality, per unit biomass and
#'   time, that lasts for `duration`. It comes on top of the model's own, and harvests that overlap
#'   add up.
#' @param set Named list of new parameter values, as for [set_parameters()], that last for
#'   `duration`. If two events set a parameter over the same period, the later event wins. A
#'   `temperature` sets [`warming`][drivers]. In a fit or a recipe, an event cannot change any other
#'   [setting][set_parameters].
#' @param duration Positive number: how long `harvest` and `set` last. `Inf` is the rest of the run.
#' @param every `NULL`, or a positive number: the event repeats at this interval, to the end of the
#'   run. [attractor()] and [periodic_orbit()] take repeating events too.
#' @param patch `NULL`, or for a [spatial_model()] the patches in which it happens.
#' @return An event.
#' @examples
#' model <- parameterise(benguela, self_limitation = 0.1)
#' events <- list(
#'   event(c(20, 40), pulse = c(Anchovy = 0.2)),
#'   event(60, harvest = c(Hakes = 0.3), duration = 30),
#'   event(120, remove = "Seals"),
#'   event(150, set = list(enrichment = 1.5))
#' )
#' run <- simulate(model, times = 0:200, events = events)
#' autoplot(run, species = c("Anchovy", "Hakes", "Seals", "Phytoplankton"))
#' @concept invasion
#' @concept disturbance
#' @concept fishing
#' @concept pulse
#' @export
event <- function(time, remove = NULL, pulse = NULL, introduce = NULL, harvest = NULL, set = NULL,
                  duration = Inf, every = NULL, patch = NULL) {
  check_given(time)
  if (is.factor(remove)) remove <- as.character(remove)
  actions <- list(
    time = time, remove = remove, pulse = pulse, introduce = introduce, harvest = harvest,
    set = set, duration = duration
  )
  event <- new_object(actions, "trophodyn_event")
  if (!is.null(every) || is_date(time)) event["every"] <- list(every)
  event$patch <- patch
  check_event(event)
}

#' Check an event, apart from the model that it is for
#' @param event Any value.
#' @inheritParams refuse
#' @noRd
check_event <- function(event, call = caller_env()) {
  what <- "an event from `event()`, or a list of them"
  check_object(event, "trophodyn_event", what, arg = "events", call = call)
  time <- if (is_date(event$time)) decimal_years(event$time) else event$time
  check_numbers(time, arg = "time", call = call)
  if (!is.null(event[["every"]])) check_number(event$every, above = 0, arg = "every", call = call)
  check_number(event$duration, above = 0, infinite = TRUE, arg = "duration", call = call)
  if (!is.null(event$remove) && (!is.character(event$remove) || anyNA(event$remove))) {
    refuse("{.arg remove} must be species names, not {describe(event$remove)}.", call)
  }
  for (name in c("pulse", "introduce", "harvest")) {
    values <- event[[name]]
    if (is.null(values)) next
    check_numbers(values, min = 0, labels = names(values), arg = name, call = call)
    if (!rlang::is_named(values)) {
      refuse("{.arg {name}} must be named by species, as in {.code c(Hake = 0.5)}.", call)
    }
  }
  if (!is.null(event$set) && !(rlang::is_bare_list(event$set) && rlang::is_named(event$set))) {
    refuse("{.arg set} must be a named list, as in {.code list(mortality = 0.1)}.", call)
  }
  if (any(c("initial", "extinction") %in% names(event$set))) {
    refuse("An event cannot set {.field initial} or {.field extinction}.", call)
  }
  patch <- event[["patch"]] %||% 1
  is_choice <- is.numeric(patch) || is.character(patch) || is.logical(patch) || is.factor(patch)
  if (!is_choice || length(patch) == 0 || anyNA(patch)) {
    refuse("{.arg patch} must choose patches, and cannot be {describe(event$patch)}.", call)
  }
  if (length(event_actions(event)) == 0) {
    refuse("An event needs {.or {.arg {action_names}}}.", call)
  }
  if (event$duration < Inf && is.null(event$harvest) && is.null(event$set)) {
    refuse("Only {.arg harvest} and {.arg set} have a {.arg duration}.", call)
  }
  event
}

#' One event or several as a checked list; `NULL` if there are none
#' @param events Any value.
#' @inheritParams check_event
#' @noRd
check_events <- function(events, call, in_space = FALSE) {
  if (!is.null(events) && !rlang::is_bare_list(events)) events <- list(events)
  events <- if (length(events) > 0) lapply(events, check_event, call = call)
  if (!in_space && length(unlist(lapply(events, .subset2, "patch"))) > 0) {
    refuse("An event with a {.arg patch} needs a model from {.fn spatial_model}.", call)
  }
  events
}

action_names <- c("remove", "pulse", "introduce", "harvest", "set")

#' Does an event change the model for a time?
#' @param event An event.
#' @noRd
is_lasting <- function(event) length(c(event$harvest, event$set)) > 0

#' The actions that an event has
#' @param event An event.
#' @noRd
event_actions <- function(event) {
  Filter(length, unclass(event)[action_names])
}

#' @export
print.trophodyn_event <- function(x, ...) {
  check_event(x)
  actions <- event_actions(x)
  targets <- vapply(actions, function(action) toString(names(action) %||% action), "")
  print_summary(
    x, text_of("Event at time {few(format(x$time))}"), paste0(names(actions), ": ", targets),
    if (!is.null(x[["patch"]])) "in some patches",
    if (x$duration < Inf) paste("lasting", x$duration),
    if (!is.null(x[["every"]])) paste("and again every", x$every)
  )
}
