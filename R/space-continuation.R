# Steady states on a landscape along a parameter. The help for users is `?spatial-questions`.

#' `continuation()` of a spatial model
#' @param parameter,range,species,from,state,log,patch Any values.
#' @param steps Whole number.
#' @inheritParams change_space
#' @noRd
continue_in_space <- function(space, parameter, range, species, from, state, steps, log, patch,
                              call) {
  check_spatial(space, arg = "model", call = call)
  if (is.list(range)) refuse("A spatial model is continued in one parameter at a time.", call)
  check_smooth_model(space$model, call)
  warn_of_terms(space$model)
  check_string(parameter, call = call)
  range <- check_range(range, above = if (check_flag(log, call = call)) 0 else -Inf, call = call)
  from <- check_number(
    from %||% range[1], min = range[1], max = range[2], arg = "from", call = call
  )
  if (!is.null(species) && !is.character(species)) refuse("{.arg species} must be names.", call)
  member <- function(value) {
    if (!is.null(species)) value <- rlang::rep_named(species, value)
    quietly(change_space(space, stats::setNames(list(value), parameter), patch, call))
  }
  warn_of_unmoved_fishing(lapply(range, member))
  check_limit(
    c(steps, length(space_start(member(from))), 2), "cells", "A branch", "Use fewer `steps`.", call
  )
  values <- if (log) {
    exp(seq(base::log(range[1]), base::log(range[2]), length.out = steps + 1))
  } else {
    seq(range[1], range[2], length.out = steps + 1)
  }
  values <- pmin(pmax(values, range[1]), range[2])
  initial <- if (!is.null(state)) space_state(state, member(from), "state", call)
  first <- branch_point(member, from, space_equilibrium(member(from), initial, call, FALSE), call)
  points <- c(
    rev(follow_in_space(member, first, rev(values[values < from]), call)), list(first),
    follow_in_space(member, first, values[values > from], call)
  )
  new_spatial_branch(points, member(from), parameter, log)
}

#' The steady state near a guess, with its stability and the species that it has; `NULL` if there is
#' none
#' @param member Function from a value to a spatial model.
#' @param value Number.
#' @param guess Matrix of variables by patches.
#' @param search Flag: run from the guess, and do not only use Newton's method?
#' @inheritParams refuse
#' @noRd
branch_point <- function(member, value, guess, call, search = FALSE) {
  space <- member(value)
  found <- settle_space(space, guess, search, call)
  if (!found$outcome %in% c("settled", "circling")) {
    return(NULL)
  }
  verdict <- stability_at(space, found$state, 1, call)
  list(
    usual = c(space_usual(space), rep(Inf, length(auxiliary_names(space$model)))),
    value = value, state = found$state, class = verdict$class, leading = verdict$leading,
    frequency = abs(Im(verdict$eigenvalues[1])), invaders = names(which(verdict$invasion > 0)),
    absent = variable_names(space$model)[absent_variables(space$model, found$state)]
  )
}

#' The points at some values in turn, with a further one at each bifurcation
#' @param last List from `branch_point()`: where to start.
#' @param values Numeric vector.
#' @inheritParams branch_point
#' @noRd
follow_in_space <- function(member, last, values, call) {
  points <- list()
  for (value in values) {
    for (change in 1:20) {
      edge <- next_change(member, last, value, call)
      if (is.null(edge$beyond)) break
      last <- past_change(member, edge$before, edge$beyond, value, call)
      points <- c(points, list(attr(last, "bifurcation")))
      if (is.null(last$state)) {
        return(points)
      }
      if (last$value == value) break
    }
    if (is.null(edge$beyond)) last <- edge$before
    if (last$value == value) points <- c(points, list(last))
  }
  points
}

#' How far towards a value a point can be followed with the same species and the same class
#' @return List of the last such point, `before`; and unless that is at the value, the value just
#'   `beyond` it.
#' @inheritParams follow_in_space
#' @inheritParams branch_point
#' @noRd
next_change <- function(member, last, value, call) {
  step <- value - last$value
  least <- 1e-6 * abs(step)
  repeat {
    trial <- if (abs(step) >= abs(value - last$value)) value else last$value + step
    point <- branch_point(member, trial, last$state, call)
    is_alike <- !is.null(point) && is_on_same_branch(point, last)
    if (is_alike && trial == value) {
      return(list(before = point))
    }
    if (is_alike) {
      last <- point
    } else if (abs(step) < least) {
      return(list(before = last, beyond = trial))
    } else {
      step <- step / 2
    }
  }
}

#' Do two points have the same species and class, with no long jump between them?
#' @param point,last Lists from `branch_point()`.
#' @noRd
is_on_same_branch <- function(point, last) {
  largest <- apply(abs(cbind(point$state, last$state)), 1, max)
  identical(point$absent, last$absent) &&
    (point$class == "unstable") == (last$class == "unstable") &&
    all(abs(point$state - last$state) <= 0.5 * largest + 0.02 * last$usual)
}

#' The point from which a branch goes on after a change. The change is its attribute `bifurcation`
#' @param before List from `branch_point()`.
#' @param beyond Number: a value just past the change.
#' @inheritParams branch_point
#' @noRd
past_change <- function(member, before, beyond, value, call) {
  # At the change itself Newton's method is ill-conditioned, so the new state is sought further on.
  further <- beyond +
    (value - beyond) * min(1, 1e4 * abs(beyond - before$value) / abs(value - beyond), na.rm = TRUE)
  after <- branch_point(member, further, before$state, call)
  names <- variable_names(member(value)$model)
  invaders <- if (before$class != "unstable") after$invaders
  is_fold <- is.null(after) || identical(after$absent, before$absent) && after$class == before$class
  if (is_fold || length(invaders) > 0) {
    start <- before$state
    start[names %in% invaders, ] <- 1e-3 * before$usual[names %in% invaders]
    after <- branch_point(member, further, start, call, search = TRUE)
  }
  changed <- c(setdiff(after$absent, before$absent), setdiff(before$absent, after$absent))
  # A species that is lost while it is still common has fallen from a fold.
  common <- apply(before$state, 1, max) > 0.01 * before$usual
  is_fold <- is_fold && length(changed) == 0 || any(common[names %in% changed]) || is.null(after)
  unstable <- if (before$class == "unstable") before else after
  before$type <- if (is_fold) {
    "fold"
  } else {
    if (length(changed) > 0) "boundary" else if (unstable$frequency > 0) "hopf" else "branch"
  }
  before$species <- if (before$type == "boundary") changed[1]
  before$turns <- if (before$type == "hopf") unstable$frequency
  structure(after %||% list(), bifurcation = before)
}

#' The points of a branch, as a result of `continuation()`
#' @param points List.
#' @inheritParams new_continuation
#' @inheritParams standing_patches
#' @noRd
new_spatial_branch <- function(points, space, parameter, log) {
  each <- function(name, missing) {
    vapply(points, function(point) point[[name]] %||% missing, missing)
  }
  type <- each("type", NA_character_)
  rows <- which(!is.na(type))
  value <- each("value", 1)
  # A fold ends the branch that reached it, which is the one on the side where it started.
  jumps <- which(type %in% "fold")
  closer <- function(k) {
    gap <- function(other) {
      if (other %in% seq_along(points)) max(abs(points[[other]]$state - points[[k]]$state)) else Inf
    }
    k + (gap(k - 1) < gap(k + 1))
  }
  table <- plain_table(list(
    branch = 1L + cumsum(seq_along(points) %in% setdiff(vapply(jumps, closer, 1), 1)),
    point = seq_along(points), value = value, class = each("class", ""),
    leading = each("leading", 1),
    production_exponent = rep(NA_real_, length(points)),
    feeding_exponent = rep(NA_real_, length(points))
  ))
  sides <- classes_beside(table, rows)
  species <- space$moves$species
  biomass <- unlist(lapply(points, function(point) point$state[seq_along(species), ]))
  cells <- aperm(array(biomass, c(length(species), nrow(space$patches), length(points))))
  dimnames(cells) <- list(NULL, space$patches$patch, species)
  new_object(list(
    points = table, biomass = apply(cells, c(1, 3), mean), by_patch = cells,
    patches = space$patches$patch,
    bifurcations = plain_table(list(
      branch = table$branch[rows], point = rows, value = value[rows], type = type[rows],
      species = each("species", NA_character_)[rows], frequency = each("turns", NA_real_)[rows],
      before = sides$before, after = sides$after
    )),
    parameter = parameter, log = log, notes = character()
  ), "trophodyn_continuation")
}
