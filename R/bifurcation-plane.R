# Continuation in two parameters: the region in which a community is safe, and the curves of
# bifurcations that bound it. Positions in the plane run from 0 to 1 along each range.

#' `continuation()` for a list of two ranges
#' @inheritParams continuation
#' @inheritParams refuse
#' @noRd
continue_in_plane <- function(model, parameter, range, species, from, state, steps, log, call) {
  plane <- new_plane(model, parameter, range, species, from, log, call)
  first <- plane$model_at(plane$start)
  names <- first$species$species
  core <- check_smooth_model(first, call)
  check_not_replicator(core, "A replicator cannot be continued in two parameters.", call)
  points <- ceiling(steps / 5)^2
  check_limit(c(points, 100 + length(names)), "cells", "The plane", "Use fewer `steps`.", call)
  seeds <- branch_seeds(core, first, state, plane$values(plane$start)[1], call)
  line <- function(axis) {
    ends <- lapply(0:1, function(end) replace(plane$start, axis, end))
    bifurcations_between(plane, ends, seeds, plane$start[axis], ceiling(steps / 4))
  }
  lines <- lapply(1:2, line)
  stable <- do.call(cbind, lapply(lines, `[[`, "stable"))
  region <- safe_region(plane, seeds[, 1], stable, max(5, ceiling(steps / 5)))

  curves <- list()
  follow <- function(found) {
    for (seed in found) {
      known <- vapply(curves, passes_through, NA, seed = seed)
      if (!any(known)) curves <<- c(curves, list(trace_curve(plane, seed, 2 / steps)))
      curves <<- Filter(length, curves)
    }
  }
  follow(Filter(function(seed) seed$type != "boundary", c(lines[[1]]$found, lines[[2]]$found)))
  for (edge in region$edges) {
    ends <- lapply(edge$points, function(point) region$positions[point, ])
    if (any(vapply(curves, crosses, NA, ends = ends))) next
    follow(utils::head(bifurcations_between(plane, ends, matrix(edge$state), 0, 5)$found, 1))
  }
  new_curves(curves, region, plane, names, call)
}

#' The two parameters, and the models over their plane
#' @inheritParams continue_in_plane
#' @return List of their `names`, `log` and `start`; the `size` of the model in species; and three
#'   functions of a position: `values` gives the two parameters, `model_at` the model, and `core_at`
#'   the model as C++ takes it. `core` is that at the start, and `axes` is from `plain_axes()`.
#'   `along(shares, k)` gives the values of parameter `k` at some shares of its range.
#' @noRd
new_plane <- function(model, parameter, range, species, from, log, call) {
  axes <- parameter %||% names(range) %||% if (is.function(model)) names(formals(model))[1:2]
  if (length(range) != 2 || !rlang::is_character(axes, 2) || anyNA(axes) || !all(nzchar(axes))) {
    refuse(c(
      "For two parameters, {.arg range} must be a list of two ranges, named after them.",
      i = "For example, {.code range = list(warming = c(0, 6), harvest = c(0, 1))}."
    ), call)
  }
  if (!is.list(species)) species <- list(species, species)
  by_axis <- function(x, arg) {
    if (is.data.frame(x)) x <- as.list(x)
    by_name <- rlang::is_vector(x) && rlang::is_named(x) && all(names(x) %in% axes)
    if (by_name && !anyDuplicated(axes)) x <- x[match(axes, names(x))]
    if (!rlang::is_vector(x, 2)) {
      refuse("{.arg {arg}} must have one element for each parameter.", call)
    }
    unname(x)
  }
  species <- by_axis(species, "species")
  log <- rep_len(check_flags(if (length(log) == 1) log else by_axis(log, "log"), "log", call), 2)
  range <- Map(function(ends, log) {
    check_range(ends, above = if (log) 0 else -Inf, arg = "range", call = call)
  }, by_axis(range, "range"), log)
  warp <- function(x, k) if (log[k]) base::log(x) else x
  along <- function(shares, k) {
    ends <- warp(range[[k]], k)
    value <- ends[1] + unname(shares) * (ends[2] - ends[1])
    pmin.int(pmax.int(if (log[k]) exp(value) else value, range[[k]][1]), range[[k]][2])
  }
  values <- function(position) c(along(position[1], 1), along(position[2], 2))

  if (is.function(model)) {
    if (length(unlist(species)) > 0) refuse("{.arg species} has no use for a function.", call)
    own <- list(NULL, NULL)
    build <- function(at) model_family(function(first) model(first, at[2]), call = call)(at[1])
  } else {
    check_model(model, call = call)
    model <- with_drivers(model, axes, call)
    own <- lapply(1:2, function(k) continuation_family(model, axes[k], species[[k]], call)$own)
    setters <- lapply(1:2, function(k) parameter_setter(model, axes[k], species[[k]], call))
    check_distinct_axes(model, axes, species, call)
    turn <- setting_order(axes)
    build <- function(at) setters[[turn[2]]](setters[[turn[1]]](model, at[turn[1]]), at[turn[2]])
  }
  from <- if (!is.null(from)) by_axis(from, "from")
  start <- vapply(1:2, function(k) {
    ends <- range[[k]]
    value <- from[[k]] %||% c(own[[k]][own[[k]] >= ends[1] & own[[k]] <= ends[2]], ends)[1]
    check_number(value, min = ends[1], max = ends[2], arg = "from", call = call)
    (warp(value, k) - warp(ends[1], k)) / diff(warp(ends, k))
  }, 1)
  model_at <- function(position) build(values(position))
  first <- model_at(start)
  core_at <- function(position) check_family_member(model_at(position), first, call)
  plane <- list(
    names = make.unique(axes), log = log, start = start, values = values, model_at = model_at,
    core_at = core_at, along = along, size = nrow(first$species), core = core_at(start)
  )
  corners <- lapply(list(c(0, 0), c(1, 0), c(0, 1), c(1, 1)), core_at)
  is_stored <- !is.function(model) && all(axes %in% parameter_table(model)$name)
  plane$axes <- if (is_stored) plain_axes(plane, corners, core_names(axes, model), range)
  plane
}

#' The stored values that each axis sets, so that C++ can make the models without calling R
#' @param plane List from `new_plane()`.
#' @param corners List of the cores at the plane's four corners, with the first axis moving first.
#' @param stored Character vector: the two parameters, as C++ knows them.
#' @param range List of their two ranges.
#' @return A list of edits for each axis. It is `NULL` if an axis does anything more than set some
#'   of its parameter's values, as a capacity does.
#' @noRd
plain_axes <- function(plane, corners, stored, range) {
  moved <- lapply(1:2, function(k) {
    which(corners[[1]]$values[[stored[k]]] != corners[[k + 1]]$values[[stored[k]]])
  })
  set_to <- function(position) {
    core <- plane$core
    for (k in 1:2) core$values[[stored[k]]][moved[[k]]] <- plane$values(position)[k]
    core
  }
  if (!identical(lapply(list(c(0, 0), c(1, 0), c(0, 1), c(1, 1)), set_to), corners)) {
    return(NULL)
  }
  lapply(c(first = 1, second = 2), function(k) {
    c(new_edits(stored[k], moved[[k]]), list(range = range[[k]], log = plane$log[k]))
  })
}

#' Refuse two axes of which one would overwrite the other
#' @param axes Character vector of two parameters.
#' @param species List of two: the species of each, or `NULL` for all that have it.
#' @inheritParams continue_in_plane
#' @noRd
check_distinct_axes <- function(model, axes, species, call) {
  chosen <- Map(function(axis, own) {
    if (axis == "A") toString(own) else as.character(own %||% species_with(model, axis))
  }, axes, species)
  one_value <- axes[1] == axes[2] || setequal(axes, c("capacity", "crowding"))
  both <- intersect(chosen[[1]], chosen[[2]])
  if (one_value && (length(both) > 0 || !goes_by_species(model, axes[1]))) {
    refuse(c(
      "Both axes would set {.field {unique(axes)}} in the same species.",
      i = "Choose two parameters, or give each axis its own {.arg species} in a list."
    ), call)
  }
}

#' Follow steady states along a straight line of the plane
#' @param plane List from `new_plane()`.
#' @param ends List of two positions.
#' @param states Matrix with a steady state in each column.
#' @param start Number from 0 to 1: where on the line those are.
#' @param steps Whole number.
#' @return List of the bifurcations `found`, nearest to the start first, each with its `type`,
#'   `species`, `frequency`, `position` and `state`; and a matrix of the `stable` points, whose
#'   columns are a position and then its state.
#' @noRd
bifurcations_between <- function(plane, ends, states, start, steps) {
  position_at <- function(share) ends[[1]] + share * (ends[[2]] - ends[[1]])
  size <- plane$size
  branches <- cpp_continuation(list(plane = plane, from = ends[[1]], to = ends[[2]]), list(
    seeds = states, start = start, steps = steps, max_points = steps * (20 + size)
  ))
  numbered <- list(species = plain_table(list(species = as.character(seq_len(size)))))
  numbered$terms <- list(list(variables = as.character(seq_len(nrow(states))[-seq_len(size)])))
  branch <- new_continuation(branches, numbered, identity, "", FALSE)
  states <- unname(t(cbind(branch$biomass, branch[["auxiliary"]])))
  table <- branch$bifurcations[branch$bifurcations$type != "branch", ]
  table <- table[!duplicated(table$point), ]
  found <- lapply(order(abs(table$value - start)), function(k) {
    list(
      type = table$type[k], species = as.integer(table$species[k]), frequency = table$frequency[k],
      position = position_at(table$value[k]), state = states[, table$point[k]]
    )
  })
  stable <- which(branch$points$class == "stable")
  positions <- vapply(branch$points$value[stable], position_at, numeric(2))
  list(found = found, stable = rbind(positions, states[, stable, drop = FALSE]))
}

#' Where on a grid the starting community has a stable steady state
#' @inheritParams bifurcations_between
#' @param community Numeric vector: the state at the start.
#' @param stable Matrix from `bifurcations_between()`.
#' @param cells Whole number of intervals along each side.
#' @return List of the grid's `positions`, which are `safe`, and the `edges` from a safe point to
#'   one that is not. Each edge has those two `points`, and the `state` at the first.
#' @noRd
safe_region <- function(plane, community, stable, cells) {
  found <- cpp_safe_region(plane, list(community = community, stable = stable, cells = cells))
  c(found, list(positions = cbind(rep(0:cells, cells + 1), rep(0:cells, each = cells + 1)) / cells))
}

#' Follow a bifurcation both ways
#' @inheritParams bifurcations_between
#' @param seed List: one of the bifurcations from `bifurcations_between()`.
#' @param longest Number: the longest step, as a share of a parameter's range.
#' @return List of its `type` and `species`, and by point its `positions`, `frequency` and whether
#'   it is `bounding` stable states; and why each end `stopped`. `NULL` if it cannot be followed.
#' @noRd
trace_curve <- function(plane, seed, longest) {
  known <- list(invader = given_or(seed$species, 0), frequency = given_or(seed$frequency, 0))
  curve <- cpp_trace_border(plane, c(known, seed[c("position", "state")]), longest)
  if (length(curve$bounding) > 0) c(seed[c("type", "species")], curve)
}

#' Is a bifurcation on a curve already? Does a curve cross the line between two positions?
#' @param curve List from `trace_curve()`.
#' @param seed List: a bifurcation.
#' @inheritParams bifurcations_between
#' @noRd
passes_through <- function(curve, seed) {
  if (curve$type != seed$type || !identical(curve$species, seed$species)) {
    return(FALSE)
  }
  at <- complex(real = curve$positions[, 1], imaginary = curve$positions[, 2])
  point <- complex(real = seed$position[1], imaginary = seed$position[2])
  along <- Re((point - at[-length(at)]) / diff(at))
  nearest <- at[-length(at)] + pmin(pmax(along, 0), 1) * diff(at)
  isTRUE(min(Mod(point - c(at, nearest)), na.rm = TRUE) < 2e-3)
}

crosses <- function(curve, ends) {
  ends <- vapply(ends, function(end) complex(real = end[1], imaginary = end[2]), 0i)
  # In these coordinates the line runs from 0 to 1 along the real axis.
  at <- complex(real = curve$positions[, 1], imaginary = curve$positions[, 2])
  at <- (at - ends[1]) / diff(ends)
  before <- at[-length(at)]
  after <- at[-1]
  where <- Re(before) + Re(after - before) * Im(before) / Im(before - after)
  bounds <- curve$bounding[-1] | curve$bounding[-length(at)]
  any(bounds & Im(before) * Im(after) <= 1e-18 & where >= -1e-9 & where <= 1 + 1e-9, na.rm = TRUE)
}
