#' The phase portrait of two species
#'
#' Gives the nullclines, direction field, fixed points and some trajectories of a model in which two
#' species vary.
#'
#' A species' nullcline is the line on which its growth per unit biomass is 0. The axis on which the
#' species is absent is a nullcline too, but is not drawn. Nullclines are interpolated on a grid of
#' 201 by 201 states. Fixed points come from [fixed_points()] with a fixed seed, so the portrait is
#' the same every time.
#'
#' @param model A model without periodic forcing, of two species and any number of constant ones.
#' @param limits The greatest biomass to show of the two species: one number, two, or a vector named
#'   by species. `NULL`, or a species left out, gets a limit that shows all the fixed points and
#'   trajectories.
#' @param initial Where trajectories start: biomasses of the two species, given like `limits`, or a
#'   matrix or data frame with a row for each trajectory. `NULL` takes the model's initial state,
#'   or a point beside it if that is steady.
#' @param duration Number: how long each trajectory runs. `NULL` takes 100 turnover times of the
#'   slower species.
#' @return A list of `species`, `limits`, the `fixed_points`, and three data frames in which `x` and
#'   `y` are the two biomasses: `nullclines` (by `species` and `piece`), `field` (with the rates
#'   `dx` and `dy`) and `trajectories` (by `trajectory` and `time`). `as.data.frame()` gives the
#'   nullclines, and `autoplot()` draws everything.
#' @examples
#' web <- foodweb(data.frame(resource = "hare", consumer = "lynx"))
#' model <- flow_model(web, "type2", capacity = 3, efficiency = 0.5, mortality = 0.2)
#' autoplot(phase_portrait(model))
#' @export
phase_portrait <- function(model, limits = NULL, initial = NULL, duration = NULL) {
  core <- check_steady_model(model)
  check_no_auxiliary(model, "Use {.fn fixed_points} or {.fn simulate}.")
  varies <- !core$constant
  pair <- model$species$species[varies]
  if (length(pair) != 2) {
    refuse(c(
      "A phase portrait needs two species that vary, but {.arg model} has {length(pair)}.",
      i = "For other models, use {.fn fixed_points} or {.fn simulate}."
    ))
  }
  check_limits <- function(usual, call = caller_env()) {
    check_per_species(
      limits %||% usual, pair,
      above = 0, default = usual, arg = "limits", call = call
    )
  }
  check_limits(1)
  if (!is.null(duration)) duration <- check_number(duration, above = 0)
  usual <- usual_start(model)
  whole <- function(pairs) {
    states <- matrix(usual, length(usual), nrow(pairs))
    states[varies, ] <- t(pairs)
    states
  }
  growth_at <- function(pairs) {
    t(matrix(cpp_growth_field(core, whole(pairs)), length(usual))[varies, , drop = FALSE])
  }
  found <- quietly(fixed_points(model, boundary = TRUE, starts = 500, seed = 1, threads = 1))
  steady <- found$biomass[, varies, drop = FALSE]
  starts <- portrait_starts(initial, pair, usual[varies], steady)
  extent <- function(states) {
    top <- apply(states, 2, max)
    unname(replace(top, top == 0, 1))
  }
  duration <- duration %||% {
    rates <- abs(growth_at(plane_grid(check_limits(extent(rbind(steady, starts))), 15)))
    slowest <- min(apply(rates, 2, stats::median))
    if (is.finite(100 / slowest + slowest)) 100 / slowest else 100
  }
  trajectories <- portrait_trajectories(model, whole(starts), varies, duration)
  bounded <- as.matrix(trajectories[trajectories$completed, c("x", "y")])
  limits <- check_limits(1.1 * extent(rbind(steady, starts, bounded)))
  arrows <- plane_grid(limits, 15)
  rates <- arrows * growth_at(arrows)
  new_object(list(
    species = pair, limits = limits, fixed_points = found,
    nullclines = nullclines(growth_at, limits, pair),
    field = data.frame(x = arrows[, 1], y = arrows[, 2], dx = rates[, 1], dy = rates[, 2]),
    trajectories = trajectories[names(trajectories) != "completed"]
  ), "trophodyn_portrait")
}

#' The middles of the cells of a square grid, as the rows of a matrix
#' @param limits Two numbers.
#' @param cells Whole number of cells along each side.
#' @noRd
plane_grid <- function(limits, cells) {
  shares <- (seq_len(cells) - 0.5) / cells
  cbind(rep(shares, cells) * limits[1], rep(shares, each = cells) * limits[2])
}

#' The starts of a portrait's trajectories, as the rows of a matrix
#' @param initial Any value: the user's argument.
#' @param pair Character vector: the two species.
#' @param usual Two numbers: the model's own start.
#' @param steady Matrix with a row for each fixed point.
#' @inheritParams refuse
#' @noRd
portrait_starts <- function(initial, pair, usual, steady, call = caller_env()) {
  if (is.null(initial)) {
    at_rest <- any(colSums(abs(t(steady) - usual) <= 1e-6 * usual) == 2)
    return(matrix(usual * c(1, if (at_rest) 0.5 else 1), 1))
  }
  as_start <- function(x) {
    check_per_species(x, pair, min = 0, default = usual, arg = "initial", call = call)
  }
  if (length(dim(initial)) != 2) {
    return(matrix(as_start(initial), 1))
  }
  if (any(dim(initial) == 0) || nrow(initial) > 1000) {
    refuse("{.arg initial} must have two columns, and from 1 to 1,000 rows.", call)
  }
  t(apply(as.matrix(initial), 1, as_start))
}

#' Simulate a portrait's trajectories
#' @param model A checked model.
#' @param starts Matrix with a column for each trajectory and a row for each species.
#' @param varies Logical vector by species.
#' @param duration Number.
#' @noRd
portrait_trajectories <- function(model, starts, varies, duration) {
  times <- seq(0, duration, length.out = 2001)
  do.call(rbind, lapply(seq_len(ncol(starts)), function(k) {
    run <- simulate(model, times = times, initial = starts[, k], extinction = 0, max_steps = 1e6)
    biomass <- unname(as.matrix(run)[, varies, drop = FALSE])
    data.frame(
      trajectory = k, time = times[seq_len(nrow(biomass))], x = biomass[, 1], y = biomass[, 2],
      completed = run$status == "completed"
    )
  }))
}

#' The lines on which each species' growth is 0
#' @param growth_at Function from a matrix of states to a matrix of growth rates.
#' @param limits Two numbers.
#' @param pair Character vector: the two species.
#' @noRd
nullclines <- function(growth_at, limits, pair) {
  shares <- c(1e-9, seq_len(200) / 200)
  growth <- growth_at(cbind(rep(shares, 201) * limits[1], rep(shares, each = 201) * limits[2]))
  pieces <- lapply(1:2, function(k) {
    cells <- matrix(replace(growth[, k], !is.finite(growth[, k]), NA), 201)
    if (any(cells > 0, na.rm = TRUE) && any(cells < 0, na.rm = TRUE)) {
      # contourLines() nudges exact zeros by a share of the whole range, so they are nudged first.
      cells[cells %in% 0] <- .Machine$double.xmin
      grDevices::contourLines(shares, shares, cells, levels = 0)
    }
  })
  species <- rep(pair, lengths(pieces))
  pieces <- unlist(pieces, recursive = FALSE)
  x <- lapply(pieces, `[[`, "x")
  data.frame(
    species = rep(species, lengths(x)), piece = rep(seq_along(x), lengths(x)),
    x = as.double(unlist(x)) * limits[1],
    y = as.double(unlist(lapply(pieces, `[[`, "y"))) * limits[2]
  )
}

#' Check a result of `phase_portrait()`
#' @inheritParams check_states
#' @noRd
check_portrait <- function(x, arg = caller_arg(x), call = caller_env()) {
  fields <- list(
    species = function(pair) rlang::is_character(pair, 2) && !anyNA(pair) && pair[1] != pair[2],
    limits = function(limits) all_from(limits, 0, 2) && all(limits > 0),
    nullclines = table_of("species", finite = c("piece", "x", "y")),
    field = table_of(numbers = c("x", "y", "dx", "dy")),
    trajectories = table_of(numbers = c("trajectory", "x", "y"))
  )
  check_object(x, "trophodyn_portrait", "a result of `phase_portrait()`", fields, arg, call)
  check_fixed_points(x[["fixed_points"]], arg, call)
  check_intact(all(x$species %in% colnames(x$fixed_points$biomass)), "species", arg, call)
}

#' @export
as.data.frame.trophodyn_portrait <- function(x, ...) {
  check_portrait(x)
  x$nullclines
}

#' @export
print.trophodyn_portrait <- function(x, ...) {
  check_portrait(x)
  writeLines(paste("Phase portrait of", x$species[1], "and", x$species[2]))
  print(x$fixed_points)
  invisible(x)
}
