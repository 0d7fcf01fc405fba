#' The boundary of stability in the plane of two exponents
#'
#' For each exponent of production \eqn{S}, locates the exponents of feeding \eqn{F} at which a
#' generalized model gains or loses stability. It also finds \eqn{F_{min}}{F_min}, the least \eqn{F}
#' that is stable at any \eqn{S}: the most saturated feeding that the web can bear (Awender 2023,
#' section 3.9).
#'
#' Stability is first judged at each point of the grid, as by [stability_profile()]. A stable region
#' that slips between grid points is therefore missed. Each change of stability is then located to
#' \eqn{10^{-10}} of a grid step. \eqn{F_{min}}{F_min} is refined between the two values of
#' `production` on either side of the best one.
#'
#' @param model A generalized model from [generalise()]; or an ordinary model, which is generalised
#'   at its steady state.
#' @param production,feeding Numbers: the grid of each exponent, shared by all species. The defaults
#'   suit a type II response.
#' @param mortality Number: the exponent of mortality. `NULL` leaves every species its own.
#' @inheritParams stability_profile
#' @return A list with
#' * `boundary`, a data frame of `production`, `feeding`, the `type` of bifurcation (`"hopf"` or
#'   `"zero"`), and `stable_above`: is the stable side that of larger `feeding`? `as.data.frame()`
#'   gives this.
#' * `minimum`, the `production` and `feeding` of \eqn{F_{min}}{F_min}; `NA` if nothing is stable.
#' * `profile`, the stability of each point of the grid.
#'
#' `autoplot()` draws all three.
#' @inherit generalise references
#' @examples
#' chain <- generalise(four_species_model(half_saturation = 1))
#' boundary <- stability_boundary(chain, threads = 1)
#' boundary
#' autoplot(boundary)
#' @export
stability_boundary <- function(model, production = seq(-1, 1, 0.02), feeding = seq(0, 1, 0.005),
                               mortality = NULL, threads = NULL) {
  model <- as_generalized(model)
  spectrum <- spectrum_finder(model)
  warn_of_species_names(mget(exponent_axes), model$species$species)
  production <- sort(unique(check_numbers(production)))
  feeding <- sort(unique(check_numbers(feeding)))
  if (length(feeding) < 2) refuse("{.arg feeding} must have at least two different values.")
  if (!is.null(mortality)) mortality <- check_number(mortality)
  threads <- check_threads(threads)
  profile <- stability_profile(model, production, feeding, mortality, threads)
  stable <- matrix(profile$stable, length(production))
  locate <- function(level, cell) {
    at <- function(value) spectrum(c(production = level, feeding = value, mortality = mortality))
    stability_edge(at, level, feeding[cell + 0:1])
  }
  cells <- which(t(stable[, -1, drop = FALSE] != stable[, -length(feeding)]), arr.ind = TRUE)
  boundary <- rows_to_table(
    Map(locate, production[cells[, 2]], cells[, 1]),
    list(production = 1, feeding = 1, type = "", stable_above = NA)
  )
  least_stable <- function(level) {
    line <- quietly(stability_profile(model, level, feeding, mortality, threads = 1))
    first <- match(TRUE, line$stable)
    if (is.na(first)) Inf else if (first == 1) feeding[1] else locate(level, first - 1)$feeding
  }
  first <- apply(stable, 1, match, x = TRUE)
  minimum <- lowest_point(least_stable, production, which(first == min(first, Inf, na.rm = TRUE)))
  on_edge <- minimum[["feeding"]] %in% feeding[1] ||
    (length(production) > 1 && minimum[["production"]] %in% range(production))
  notes <- if (on_edge) text_of("F_min lies on the edge of the grid, so a wider grid may lower it.")
  inform(notes)
  new_object(
    list(boundary = boundary, minimum = minimum, profile = profile, notes = as.character(notes)),
    "trophodyn_boundary"
  )
}

#' Where stability changes between two feeding exponents
#' @param at Function from a feeding exponent to a list from `spectrum_finder()`.
#' @param production Number.
#' @param ends Two numbers.
#' @noRd
stability_edge <- function(at, production, ends) {
  excess <- function(value) {
    spectrum <- at(value)
    spectrum$leading + spectrum$band
  }
  heights <- vapply(ends, excess, 1)
  # A profile may call a point neutral that is stable by a hair; the edge is then that point.
  edge <- if (prod(sign(heights)) >= 0) {
    ends[which.min(abs(heights))]
  } else {
    stats::uniroot(
      excess, ends,
      f.lower = heights[1], f.upper = heights[2], tol = 1e-10 * diff(ends)
    )$root
  }
  there <- at(edge)
  list(
    production = production, feeding = edge,
    type = if (abs(Im(there$eigenvalues[1])) > 1e4 * there$band) "hopf" else "zero",
    stable_above = heights[2] < heights[1]
  )
}

#' The lowest point of a curve, refined between grid points
#' @param height Function of a production exponent; `Inf` where the curve is missing.
#' @param grid Rising numeric vector.
#' @param candidates Integer vector: the positions in `grid` that may be lowest.
#' @noRd
lowest_point <- function(height, grid, candidates) {
  if (length(candidates) == 0) {
    return(c(production = NA_real_, feeding = NA_real_))
  }
  heights <- vapply(grid[candidates], height, 1)
  best <- candidates[which.min(heights)]
  point <- c(production = grid[best], feeding = min(heights))
  around <- grid[c(max(best - 1, 1), min(best + 1, length(grid)))]
  if (diff(around) == 0) {
    return(point)
  }
  capped <- function(level) min(height(level), point[["feeding"]] + 1)
  refined <- stats::optimize(capped, around, tol = 1e-8 * diff(around))
  if (refined$objective < point[["feeding"]]) point[] <- c(refined$minimum, refined$objective)
  point
}

#' Check a result of `stability_boundary()`
#' @inheritParams check_states
#' @noRd
check_boundary <- function(x, arg = caller_arg(x), call = caller_env()) {
  axes <- c("production", "feeding")
  fields <- list(
    boundary = function(table) {
      table_of("type", finite = axes)(table) && all(table$type %in% c("hopf", "zero"))
    },
    minimum = function(point) is.double(point) && identical(names(point), axes),
    profile = function(profile) inherits(profile, "trophodyn_profile"), notes = is.character
  )
  check_object(x, "trophodyn_boundary", "a result of `stability_boundary()`", fields, arg, call)
}

#' @export
as.data.frame.trophodyn_boundary <- function(x, ...) {
  check_boundary(x)
  x$boundary
}

#' @export
print.trophodyn_boundary <- function(x, ...) {
  check_boundary(x)
  hopf <- sum(x$boundary$type == "hopf")
  print_summary(
    x,
    paste("Stability boundary:", hopf, "Hopf and", nrow(x$boundary) - hopf, "zero crossings"),
    if (anyNA(x$minimum)) {
      "No point of the grid is stable."
    } else {
      paste0("F_min = ", signif(x$minimum[[2]], 6), ", at S = ", signif(x$minimum[[1]], 4))
    }
  )
}
