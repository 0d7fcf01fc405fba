# Events on a landscape. A run is cut into stages at the events' times, and each stage has the
# spatial model that holds in it.

#' Plan the stages of a run
#' @inheritParams plan_events
#' @inheritParams standing_patches
#' @return List of the `space` with the terms that the events need; the stages' `starts` and
#'   `jumps`; the distinct `spaces`; and each stage's place among those, as `stage_space`.
#' @noRd
plan_space_events <- function(events, space, times, call) {
  given <- check_events(events, call, in_space = TRUE)
  events <- if (!is.null(given)) {
    timed_events(given, logical(length(given)), space$model, times, call)
  }
  events <- lapply(events, function(event) {
    event$at <- check_patches(event[["patch"]], space, call = call)
    is_of_landscape <- names(event$set) %in% landscape_parameters
    event$landscape <- event$set[is_of_landscape]
    replace(event, "set", list(if (!all(is_of_landscape)) event$set[!is_of_landscape]))
  })
  if (any(
    c("closed", "mobility") %in% unlist(lapply(events, function(event) names(event$landscape)))
  )) {
    space <- with_fishing_terms(space, call)
  }
  space$model <- with_event_drivers(space$model, events, call)
  if (length(space$local) > 0) {
    refuse_culprits(
      Filter(
        function(name) is_setting(name, space$model),
        moved_in_run(names_set_by(events), space$model)
      ),
      "Where patches differ, an event cannot change the setting",
      "Set the rates that follow from it.", call
    )
  }
  owner <- rep(seq_along(events), lengths(lapply(events, `[[`, "time")))
  from <- as.double(unlist(lapply(events, `[[`, "time")))
  until <- as.double(unlist(lapply(events, `[[`, "until")))
  lasts <- vapply(
    events, function(event) is_lasting(event) || length(event$landscape) > 0, NA
  )[owner]
  starts <- sort(unique(c(times[1], from, until[until <= max(times)])))
  active <- lapply(starts, function(time) {
    on <- which(lasts & from <= time & until > time)
    owner[on[order(from[on])]]
  })
  jumps <- lapply(events, function(event) {
    c(biomass_jumps(replace(event, "time", 0), space$model, call), list(at = event$at))
  })
  list(
    space = space, starts = starts,
    jumps = lapply(starts, function(time) jumps[owner[from == time]]),
    spaces = lapply(unique(active), function(on) under_events(space, events[on], call)),
    stage_space = match(active, unique(active))
  )
}

#' A spatial model while some events last
#' @param events List, in the order in which they began.
#' @inheritParams change_space
#' @noRd
under_events <- function(space, events, call) {
  for (event in events) space <- change_space(
    space, as.list(event$landscape), event[["patch"]], call
  )
  events <- Filter(is_lasting, events)
  if (length(events) == 0) {
    return(space)
  }
  patches <- seq_len(nrow(space$patches))
  within <- lapply(events, function(event) patches %in% event$at)
  model <- space$model
  for (at in split(patches, do.call(number_groups, within))) {
    own <- events[vapply(within, `[`, NA, at[1])]
    if (length(own) == 0) next
    space <- with_patch_edits(
      space, state_edits(list(seq_along(own)), own, model, call)[[1]], at, call
    )
  }
  space
}

#' A state after some events' removals, pulses and introductions
#' @param state Matrix of variables by patches.
#' @param jumps List: for each event, its `biomass_jumps()` and the patches that they are `at`.
#' @noRd
after_jumps <- function(state, jumps) {
  for (rows in jumps) {
    for (k in seq_along(rows$species)) {
      i <- rows$species[k]
      state[i, rows$at] <- rows$factor[k] * state[i, rows$at] + rows$amount[k]
    }
  }
  state
}
