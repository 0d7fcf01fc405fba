#' Eigenvalues along a path of enrichment
#'
#' Enrichment frees producers from their limits and saturates consumers. The exponent of production
#' therefore rises, and the exponent of feeding falls (Awender 2023, section 2.7). This function
#' follows the eigenvalues along such a path of exponents, or along any other, and locates the
#' bifurcations on it.
#'
#' A bifurcation is detected wherever two neighbouring steps differ in how many eigenvalues have a
#' positive real part. It is then located by bisection. Two crossings that undo each other within
#' one step are missed; raise `steps` to find them.
#'
#' @inheritParams stability_profile
#' @param production,feeding,mortality Numbers: the values that each exponent passes through. The
#'   values are spaced evenly along the path and joined by straight lines. One number fixes the
#'   exponent, and `NULL` leaves every species its own value. The defaults suit a type III response;
#'   for type II use `feeding = c(1, 0)`.
#' @param steps Whole number of steps along the path.
#' @return A list of three data frames, each with the `position` on the path, from 0 to 1.
#' * `path` has the three exponents, the `leading` real part and the `class` (see [stability()]).
#'   `as.data.frame()` gives this table.
#' * `eigenvalues` has the `real` and `imaginary` part of every eigenvalue.
#' * `bifurcations` has the three exponents; the `type`, `"hopf"` or `"zero"`; the angular
#'   `frequency`; and the numbers of eigenvalues with positive real part `before` and `after`.
#'   Stability changes where `before` or `after` is 0.
#'
#' `autoplot()` draws the real parts nearest to 0, and marks where stability changes.
#' @inherit generalise references
#' @examples
#' path <- enrichment_path(generalise(rank_web(30, upper = 6, lower = 9)), mortality = 2)
#' path
#' autoplot(path)
#' @export
enrichment_path <- function(model, production = c(0, 1), feeding = c(2, 0), mortality = NULL,
                            steps = 200) {
  model <- as_generalized(model)
  spectrum <- spectrum_finder(model)
  warn_of_species_names(mget(exponent_axes), model$species$species)
  route <- list(
    production = check_axis(production), feeding = check_axis(feeding),
    mortality = check_axis(mortality)
  )
  steps <- check_count(steps)
  cells <- 3 * (steps + 1) * nrow(model$species)
  check_limit(cells, "cells", "The table of eigenvalues", "Ask for fewer steps.")
  visit <- function(position) {
    exponents <- vapply(route, along_route, 1, position)
    point <- c(list(position = position), as.list(exponents), spectrum(exponents))
    point$growing <- sum(Re(point$eigenvalues) > point$band)
    point
  }
  points <- lapply(seq(0, 1, length.out = steps + 1), visit)
  crossings <- unlist(Map(find_crossings, points[-(steps + 1)], points[-1], list(visit)), FALSE)
  place <- list(position = 1, production = 1, feeding = 1, mortality = 1)
  path <- rows_to_table(points, c(place, leading = 1, class = ""))
  values <- unlist(lapply(points, `[[`, "eigenvalues"))
  new_object(list(
    path = path,
    eigenvalues = data.frame(
      position = rep(path$position, each = length(values) / nrow(path)),
      real = Re(values), imaginary = Im(values)
    ),
    bifurcations = rows_to_table(
      crossings, c(place, type = "", frequency = 1, before = 1L, after = 1L)
    )
  ), "trophodyn_path")
}

#' An exponent's value at some position of a path
#' @param values Numeric vector that the exponent passes through, or `NULL`.
#' @param position Number from 0 to 1.
#' @noRd
along_route <- function(values, position) {
  if (length(values) < 2) {
    return(values %||% NA_real_)
  }
  stats::approx(seq(0, 1, length.out = length(values)), values, position)$y
}

#' The bifurcations between two points of a path
#' @param start,end Lists from `visit`.
#' @param visit Function of a position.
#' @noRd
find_crossings <- function(start, end, visit) {
  crossings <- list()
  # Rounding can move a repeated zero eigenvalue in and out of the neutral band without end, so the
  # number of crossings is capped.
  while (start$growing != end$growing && length(crossings) < length(start$eigenvalues)) {
    beyond <- end
    while (beyond$position - start$position > 1e-11) {
      middle <- visit((start$position + beyond$position) / 2)
      if (middle$growing == start$growing) start <- middle else beyond <- middle
    }
    crossed <- if (beyond$growing > start$growing) beyond else start
    value <- crossed$eigenvalues[crossed$growing]
    hopf <- (beyond$growing - start$growing) %% 2 == 0 && abs(Im(value)) > 10 * Re(value)
    crossings[[length(crossings) + 1]] <- c(crossed, list(
      type = if (hopf) "hopf" else "zero", frequency = if (hopf) abs(Im(value)) else 0,
      before = start$growing, after = beyond$growing
    ))
    start <- beyond
  }
  crossings
}

#' Check a result of `enrichment_path()`
#' @param x Any value.
#' @inheritParams refuse
#' @noRd
check_path <- function(x, call = caller_env()) {
  fields <- list(
    path = table_of(finite = c("position", "leading"), rows = 2),
    eigenvalues = table_of(finite = c("position", "real", "imaginary")),
    bifurcations = function(table) {
      table_of("type", finite = c("position", "before", "after"))(table) && !anyNA(table$type)
    }
  )
  check_object(x, "trophodyn_path", "a result of `enrichment_path()`", fields, call = call)
}

#' The bifurcations of a path at which stability changes
#' @param path A checked path.
#' @noRd
stability_changes <- function(path) {
  path$bifurcations[path$bifurcations$before == 0 | path$bifurcations$after == 0, ]
}

#' @export
print.trophodyn_path <- function(x, ...) {
  check_path(x)
  changes <- stability_changes(x)
  print_summary(
    x, text_of("Path of {nrow(x$path) - 1} step{?s} with {nrow(x$bifurcations)} bifurcation{?s}"),
    if (nrow(changes) == 0) {
      text_of("The steady state is {.or {unique(x$path$class)}} all the way.")
    },
    paste0(
      ifelse(changes$after == 0, "Ceases to be", "Becomes"), " unstable at position ",
      signif(changes$position, 4), ": ", ifelse(changes$type == "hopf", "Hopf", "zero eigenvalue"),
      recycle0 = TRUE
    )
  )
}

#' @export
as.data.frame.trophodyn_path <- function(x, ...) {
  check_path(x)
  x$path
}
