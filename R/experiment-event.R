#' Timed events in a simulation
#'
#' Describes something that happens during a run, for the `events` of
#' [simulate()][simulate.trophodyn_model]. The solver stops at each event, however few output times
#' are asked for, and output at the very time of an event shows the state after it. Times that
#' differ only by rounding are the same. Events at one time happen in the order given; within one
#' event, in the order of the arguments.
#'
#' An extinct species returns only by `introduce`, or if a [term][add_term] of your own feeds it. A
#' species that an event leaves below its extinction threshold is lost at once.
#'
#' @param time Numbers: when it happens, once for each. They may be dates, if the model runs in
#'   years.
#' @param remove Character vector: species to set to 0.
#' @param pulse Numbers, 0 or more, named by species: factors on their biomass. An instant dose of
#'   mortality `m` is the factor `exp(-m)`.
#' @param introduce Positive numbers named by species: biomass to add. To bring in a newcomer, have
#'   it in the model and start it at 0.
#' @param harvest Numbers, 0 or more, named by species: a further mortality, per unit biomass and
#'   time, that lasts for `duration`. It comes on top of the model's own, and harvests that overlap
#'   add up.
#' @param set Named list of new parameter values, as for [set_parameters()], that last for
#'   `duration`. Where they overlap, the later one holds.
#' @param duration Positive number; `Inf` for the rest of the run.
#' @param every `NULL`, or a positive number: it happens again at this interval, to the end of the
#'   run. [attractor()] and [periodic_orbit()] take such events too.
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
#' @export
event <- function(time, remove = NULL, pulse = NULL, introduce = NULL, harvest = NULL, set = NULL,
                  duration = Inf, every = NULL) {
  check_given(time)
  if (is.factor(remove)) remove <- as.character(remove)
  actions <- list(
    time = time, remove = remove, pulse = pulse, introduce = introduce, harvest = harvest,
    set = set, duration = duration
  )
  event <- new_object(actions, "trophodyn_event")
  if (!is.null(every) || is_date(time)) event <- with_format(event, 3L, every = every)
  check_event(event)
}

#' Check an event, apart from the model that it is for
#' @param event Any value.
#' @param call Environment of the function that the user called.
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
check_events <- function(events, call) {
  if (!is.null(events) && !rlang::is_bare_list(events)) events <- list(events)
  if (length(events) > 0) lapply(events, check_event, call = call)
}

action_names <- c("remove", "pulse", "introduce", "harvest", "set")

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
    x, note("Event at time {few(format(x$time))}"), paste0(names(actions), ": ", targets),
    if (x$duration < Inf) paste("lasting", x$duration),
    if (!is.null(x[["every"]])) paste("and again every", x$every)
  )
}

#' Turn events into the `table` and later `models` for `cpp_simulate()`, and the `final_model`
#' @param events Any value.
#' @param model A checked model.
#' @param times Numeric vector: the checked times of the run.
#' @param call Environment of the function that the user called.
#' @noRd
plan_events <- function(events, model, times, call = caller_env()) {
  events <- check_events(events, call)
  if (is.null(events)) {
    return(list(models = list()))
  }
  given <- events
  events <- lapply(events, function(event) {
    event$time <- event_times(event, model, max(times), call)
    event
  })
  starts <- unlist(lapply(events, `[[`, "time"), use.names = FALSE)
  ends <- unlist(lapply(events, function(event) event$time + event$duration), use.names = FALSE)
  moments <- distinct_times(c(starts, ends[ends < Inf]), times)
  events <- lapply(events, function(event) {
    event$until <- snap_times(event$time + event$duration, moments)
    event$time <- snap_times(event$time, moments)
    event
  })
  starts <- snap_times(starts, moments)
  outside <- starts < times[1] | starts > max(times)
  if (any(outside)) {
    refuse(c(
      "The run lasts from {times[1]} to {max(times)}, but has events at {few(starts[outside])}.",
      i = "Extend {.arg times}, or leave those events out."
    ), call)
  }
  model <- with_drivers(model, names_set_by(events), call)
  changes <- parameter_changes(events, model, max(times), call)
  jumps <- lapply(events, biomass_jumps, species = model$species$species, call = call)
  table <- do.call(rbind, c(jumps, list(changes$table)))
  c(list(table = table[order(table$time), ], events = given), changes[c("models", "final_model")])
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
  if (length(c(event$harvest, event$set)) > 0 && event$duration == Inf) {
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

#' Rows for `cpp_simulate()` that set a biomass to `factor` times itself plus `amount`
#' @param time,species,factor,amount,model Numeric vectors, each recycled to the length of `time`.
#' @noRd
event_rows <- function(time, species = 1, factor = 1, amount = 0, model = 0) {
  columns <- list(time = time, species = species, factor = factor, amount = amount, model = model)
  plain_table(lapply(columns, function(column) rep_len(as.double(column), length(time))))
}

#' The rows of one event's removals, pulses and introductions
#' @param event A checked event.
#' @param species Character vector.
#' @param call Environment of the function that the user called.
#' @noRd
biomass_jumps <- function(event, species, call) {
  find <- function(names, arg) check_species(as.character(names), species, arg, call)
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

#' The models that hold from each start or end of a harvest or a change of parameters
#' @inheritParams plan_events
#' @param events List of checked events, each with the times `until` which it lasts.
#' @param end Number: when the run ends.
#' @noRd
parameter_changes <- function(events, model, end, call) {
  events <- Filter(function(event) length(c(event$harvest, event$set)) > 0, events)
  owner <- rep(seq_along(events), vapply(events, function(event) length(event$time), 1L))
  from <- as.double(unlist(lapply(events, `[[`, "time")))
  until <- as.double(unlist(lapply(events, `[[`, "until")))
  if (any(until == from)) {
    refuse(c("A {.arg duration} is lost in the rounding of its time.", i = "Use a pulse."), call)
  }
  switches <- sort(unique(c(from, until[until <= end])))
  by_start <- order(from)
  active <- lapply(switches, function(time) {
    owner[by_start][from[by_start] <= time & time < until[by_start]]
  })
  # A harvest that comes every year needs two models, not two a year.
  distinct <- unique(active)
  models <- lapply(distinct, function(which) {
    changed <- model
    # Enrichment is a factor, so applying each in turn would compound them.
    enrichment <- 1
    for (set in Filter(length, lapply(events[which], function(event) as.list(event$set)))) {
      changed <- change_parameters(changed, set[names(set) != "enrichment"], call)
      if (is.null(set[["enrichment"]])) next
      enrichment <- check_per_species(
        set[["enrichment"]], model$species$species,
        above = 0, default = enrichment, arg = "enrichment", call = call
      )
    }
    if (any(enrichment != 1)) changed <- change_parameters(changed, list(enrichment = enrichment))
    for (event in events[which]) changed <- add_mortality(changed, event$harvest, call)
    changed
  })
  # A harvest that is not the parameter of that name must be counted as catch separately.
  fished <- lapply(distinct, function(which) {
    rates <- lapply(Filter(length, lapply(events[which], `[[`, "harvest")), function(harvest) {
      check_per_species(harvest, model$species$species, default = 0, call = call)
    })
    if (!takes_harvest(model)) Reduce(`+`, rates)
  })
  chosen <- match(active, distinct)
  list(
    table = event_rows(switches, model = chosen),
    changed = models, models = Map(function(model, fished) {
      c(check_model(model, call = call), list(fished = fished))
    }, models, fished),
    final_model = if (length(chosen) > 0) models[[chosen[length(chosen)]]]
  )
}

#' Add to the mortality of some species
#' @inheritParams plan_events
#' @param harvest Numeric vector named by species, or `NULL`.
#' @noRd
add_mortality <- function(model, harvest, call) {
  if (is.null(harvest)) {
    return(model)
  }
  species <- model$species$species
  extra <- check_per_species(harvest, species, default = 0, call = call)
  model <- leave_equilibrium(model)
  if (takes_harvest(model)) {
    model$species$harvest <- model$species$harvest + extra
    return(model)
  }
  if (has_terms(model)) {
    return(with_harvest_terms(model, extra, call))
  }
  if (!is_flow_model(model)) {
    model$r <- model$r - extra
    return(model)
  }
  natural <- model$species$mortality
  model$species$mortality <- natural + extra
  # Forcing multiplies the whole mortality, so its amplitude shrinks to leave the harvest steady.
  harvested <- model$forcing$species %in% species[extra > 0]
  rows <- which(harvested & model$forcing$parameter == "mortality")
  forced <- match(model$forcing$species[rows], species)
  if (anyDuplicated(forced)) {
    refuse("A species whose mortality is forced more than once cannot be harvested.", call)
  }
  if (length(rows) > 0) {
    share <- natural[forced] / model$species$mortality[forced]
    model$forcing$amplitude[rows] <- model$forcing$amplitude[rows] * share
  }
  model
}

#' Can an event's harvest simply be added to the model's parameter of that name?
#' @inheritParams plan_events
#' @noRd
takes_harvest <- function(model) {
  driven <- unlist(lapply(model[["terms"]], `[[`, "parameter"))
  length(terms_of(model, "harvest")) > 0 && !"harvest" %in% c(driven, model$forcing$parameter)
}

#' Harvest as terms of its own, which no factor on the natural mortality reaches
#' @inheritParams plan_events
#' @param rates Numeric vector by species.
#' @noRd
with_harvest_terms <- function(model, rates, call) {
  for (i in which(rates > 0)) {
    name <- model$species$species[i]
    parsed <- list(
      formula = rlang::new_formula(NULL, rlang::call2("*", rates[i], quote(stock))),
      tree = node("*", rates[i], input_node("stock")), reads = "stock", values = list()
    )
    term <- flow_term(parsed, "stock", -1, call)
    term$reads <- name
    discards <- unlist(lapply(terms_of(model, "harvest"), function(own) {
      stats::setNames(own[["routes"]]$share, own[["routes"]]$pool)[own[["routes"]]$from == name]
    }))
    term$species <- c(name, names(discards))
    term$amount <- c(-1, unname(discards))
    term$feeds_empty <- c(term$feeds_empty, rep(TRUE, length(discards)))
    model$terms <- c(model$terms, list(term))
  }
  model
}
