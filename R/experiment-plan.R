# From events to what C++ takes: a table of jumps and switches, and the edits that hold after each
# switch. The same plan serves a model, the draws of a recipe and a fit.

#' Plan some events
#' @param events Any value, such as a list from `after_events()`.
#' @param model A checked model.
#' @param times Numeric vector: the checked times of the run.
#' @inheritParams refuse
#' @return `NULL` without events. Otherwise a list of the `events` as given; the `scenario` for C++;
#'   the `model` with the terms that the events need; the `edits` of each of its later states; and
#'   the number of the `last` of those, or 0; and whether the run `ends_within` an event.
#' @noRd
plan_events <- function(events, model, times, call = caller_env()) {
  given <- check_events(events, call)
  if (is.null(given)) {
    return(NULL)
  }
  is_past <- seq_along(given) <= (attr(events, "past") %||% 0)
  events <- timed_events(given, is_past, model, times, call)
  driven <- with_event_drivers(model, events, call)
  changes <- parameter_changes(events, driven, max(times), call)
  jumping <- Filter(function(event) length(c(event$remove, event$pulse, event$introduce)), events)
  jumps <- lapply(jumping, function(event) {
    event$time <- event$time[event$time > event$done]
    biomass_jumps(event, model, call)
  })
  table <- if (length(jumps) > 0) bind_rows(c(jumps, list(changes$table))) else c(changes$table)
  added <- driven[["terms"]][seq_along(driven[["terms"]]) > length(model[["terms"]])]
  for_core <- function(edits) c(list(parameter = core_names(edits$parameter, driven)), edits[-1])
  scenario <- c(
    list(
      events = lapply(table, `[`, order(table$time)), terms = vapply(added, `[[`, "", "kind"),
      setup = column_edits(driven, unlist(lapply(added, `[[`, "columns")))
    ),
    stats::setNames(lapply(changes$edits, for_core), sprintf("edits %d", seq_along(changes$edits))),
    described_terms(driven, added)
  )
  last <- c(0, changes$table$model)[nrow(changes$table) + 1]
  list(
    events = given, scenario = scenario, model = driven, edits = changes$edits, last = last,
    ends_within = changes$ends_within
  )
}

#' Those of some terms that are more than a kind and its columns, as a `Scenario` takes them in C++
#' @param driven A checked model.
#' @param added List: its last terms.
#' @noRd
described_terms <- function(driven, added) {
  described <- vapply(added, function(term) !all(names(term) %in% c("kind", "columns")), NA)
  if (any(described)) {
    terms <- utils::tail(check_model(driven)$terms, length(added))[described]
    stats::setNames(terms, paste("term", vapply(terms, `[[`, "", "kind")))
  }
}

#' The plan for models whose values differ from this one's, as in a recipe or a fit
#' @inheritParams plan_events
#' @noRd
plan_drawn_events <- function(events, model, times, call = caller_env()) {
  set <- moved_in_run(names_set_by(check_events(events, call)), model)
  refuse_culprits(
    Filter(function(name) name %in% c("capacity", "constant") || is_setting(name, model), set),
    "In a fit or a recipe, events cannot change",
    "Use {.field enrichment} for a capacity, or make the runs one at a time.", call
  )
  plan_events(events, model, times, call)
}

#' The model as a plan's events leave it; `NULL` if they change no parameter
#' @param plan List from `plan_events()`, or `NULL`.
#' @noRd
final_model <- function(plan) {
  if (!isTRUE(plan$last > 0)) {
    return(NULL)
  }
  model <- with_edits(plan$model, plan$edits[[plan$last]])
  if (plan$ends_within) model$is_mid_event <- TRUE
  model
}

#' Events with every `time` at which they happen, the times `until` which they last, and the time
#' up to which their jumps are `done` already
#' @param events List of checked events.
#' @param is_past Logical vector: is each from the run that this one continues?
#' @inheritParams plan_events
#' @noRd
timed_events <- function(events, is_past, model, times, call) {
  starts <- lapply(events, event_times, model, max(times), call)
  owner <- numbered_factor(rep(seq_along(events), lengths(starts)), length(events))
  starts <- unlist(starts, use.names = FALSE)
  ends <- starts + vapply(events, function(event) as.double(event$duration), 1)[owner]
  moments <- distinct_times(c(starts, ends[ends < Inf]), times)
  starts <- snap_times(starts, moments)
  outside <- starts < times[1] & !is_past[owner] | starts > max(times)
  if (any(outside)) {
    refuse(c(
      "The run lasts from {times[1]} to {max(times)}, but has events at {few(starts[outside])}.",
      i = "Extend {.arg times}, or leave those events out. To go on from an earlier run, use
           {.code simulate(run, times = ...)}."
    ), call)
  }
  with_times <- function(event, ...) replace(event, c("time", "until", "done"), list(...))
  done <- ifelse(is_past, times[1], -Inf)
  Map(with_times, events, split(starts, owner), split(snap_times(ends, moments), owner), done)
}

#' Every time at which an event happens, as numbers
#' @param event A checked event.
#' @inheritParams parameter_changes
#' @noRd
event_times <- function(event, model, end, call) {
  time <- as_model_time(event$time, model, "time", call)
  every <- event[["every"]]
  if (is.null(every)) {
    return(time)
  }
  if (is_lasting(event) && event$duration == Inf) {
    refuse("A harvest or a change that repeats needs a {.arg duration}.", call)
  }
  counts <- pmax(floor((end - time) / every + 1e-9), 0) + 1
  check_limit(c(sum(counts), 1000), "cells", "The events", "Raise `every`.", call)
  sort(rep(time, counts) + every * (sequence(counts) - 1))
}

#' The parameters that some events set
#' @param events List of checked events.
#' @noRd
names_set_by <- function(events) unlist(lapply(events, function(event) names(event$set)))

#' Rows that set a biomass to `factor` times itself plus `amount`
#' @param time,species,factor,amount,model Numeric vectors, each recycled to the length of `time`.
#' @noRd
event_rows <- function(time, species = 1, factor = 1, amount = 0, model = 0) {
  columns <- list(time = time, species = species, factor = factor, amount = amount, model = model)
  plain_table(lapply(columns, function(column) rep_len(as.double(column), length(time))))
}

#' The rows of one event's removals, pulses and introductions
#' @param event A checked event.
#' @inheritParams plan_events
#' @noRd
biomass_jumps <- function(event, model, call) {
  refuse_culprits(
    intersect(c(event$remove, names(event$pulse), names(event$introduce)), auxiliary_names(model)),
    "Events act on biomasses, and not on the auxiliary variable",
    "Have the event {.arg set} a parameter of the term that moves it.", call
  )
  find <- function(names, arg) check_species(as.character(names), model$species$species, arg, call)
  removed <- find(event$remove, "remove")
  pulsed <- find(names(event$pulse), "pulse")
  added <- find(names(event$introduce), "introduce")
  targets <- c(removed, pulsed, added)
  event_rows(
    rep(event$time, each = length(targets)), targets,
    factor = c(0 * removed, event$pulse, rep(1, length(added))),
    amount = c(0 * removed, 0 * pulsed, event$introduce)
  )
}

#' The `table` of the times at which a harvest or a change starts or ends, the `edits` that hold
#' from each, and whether the run `ends_within` one that would end later
#' @param events List from `timed_events()`.
#' @param model A checked model, from `with_event_drivers()`.
#' @param end Number: when the run ends.
#' @inheritParams plan_events
#' @noRd
parameter_changes <- function(events, model, end, call) {
  events <- Filter(function(event) is_lasting(event), events)
  owner <- rep(seq_along(events), vapply(events, function(event) length(event$time), 1L))
  from <- as.double(unlist(lapply(events, `[[`, "time")))
  until <- as.double(unlist(lapply(events, `[[`, "until")))
  if (any(until == from)) {
    refuse(c("A {.arg duration} is lost in the rounding of its time.", i = "Use a pulse."), call)
  }
  switches <- unique(c(from, until[until <= end]))
  if (is.unsorted(switches)) switches <- sort(switches)
  starting <- split(seq_along(from), numbered_factor(match(from, switches), length(switches)))
  active <- vector("list", length(switches))
  now <- integer()
  for (k in seq_along(switches)) {
    now <- c(now[until[now] > switches[k]], starting[[k]])
    active[[k]] <- owner[now]
  }
  # A harvest that comes every year needs two lists of edits, not two a year.
  keys <- vapply(active, paste, "", collapse = " ")
  distinct <- !duplicated(keys)
  list(
    table = event_rows(switches, model = match(keys, keys[distinct])),
    edits = state_edits(active[distinct], events, model, call),
    ends_within = any(until > end & until < Inf)
  )
}

#' A factor with the levels 1 to `count`, made more quickly than by `factor()`
#' @param codes Integer vector.
#' @param count Whole number.
#' @noRd
numbered_factor <- function(codes, count) {
  `attributes<-`(codes, list(levels = as.character(seq_len(count)), class = "factor"))
}
