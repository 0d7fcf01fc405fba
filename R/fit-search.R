# The search for the best fit.

#' The best point from several starts
#' @param core,problem Lists from `check_model()` and `core_problem()`.
#' @param unknowns Data frame.
#' @param search List of `starts`, `seed`, `threads`, `progress`, `iterations`, and the solver's
#'   `control`.
#' @inheritParams refuse
#' @return List of the best `x`, the `problem` with the final sizes of its errors, what
#'   `cpp_fit_evaluate()` gives `at` that point, a table of the `starts`, and the `points` that they
#'   reached.
#' @noRd
search_fit <- function(core, problem, unknowns, search, call) {
  filtered <- !is.null(problem[["errors"]])
  descend <- function(starts, guidance, rtol, least_gain, most_steps, tick = function(done) NULL) {
    control <- utils::modifyList(search$control, list(rtol = rtol))
    cpp_fit_descend(core, problem, c(control, list(
      starts = starts, guidance = guidance, least_gain = least_gain, most_steps = most_steps,
      threads = search$threads
    )), tick)
  }
  points <- first_points(unknowns, search$starts, search$seed)
  if (filtered) points <- filter_points(core, problem, points, search)
  # Guidance nudges a run towards the observations, first strongly and then weakly. Every start but
  # the first is guided. A filter needs no guidance, since it corrects itself at each observation.
  guidance <- outer(c(0.7, 0.2), seq_len(ncol(points)) > 1 & !filtered)
  rough <- descend(
    points, guidance, max(search$control$rtol, if (filtered) 1e-4 else 1e-5),
    if (filtered) 0.05 else 1e-4, min(search$iterations, 50),
    progress_ticker(search$progress, "Starts", ncol(points))
  )
  rtol <- if (filtered) slope_tolerance(search$control$rtol) else search$control$rtol
  polish <- function(x) {
    gain <- if (filtered) 1e-3 else rtol / 10
    descend(matrix(x), matrix(0), rtol, gain, search$iterations)$points[, 1]
  }
  evaluate <- function(x) evaluate_fit(core, problem, x, search$control, search$threads)
  # The best rough point may fail to run at the finer tolerance, and the next best is then tried.
  for (start in order(rough$sums)[seq_len(sum(is.finite(rough$sums)))]) {
    x <- polish(rough$points[, start])
    at <- evaluate(x)
    for (round in seq_len(if (needs_error_sizes(problem)) 20 else 0)) {
      if (is.null(at)) break
      sizes <- likeliest_sizes(problem, at, rtol)
      if (max(abs(unlist(sizes) / unlist(problem$sizes) - 1)) < 1e-6) break
      problem <- with_error_sizes(problem, sizes)
      x <- polish(x)
      at <- evaluate(x)
    }
    if (is.null(at) || !all(is.finite(at$residuals), is.finite(at$residual_slopes))) next
    starts <- list(start = seq_len(ncol(points)), sum_of_squares = rough$sums, steps = rough$steps)
    return(list(
      x = x, problem = problem, at = at, starts = plain_table(starts), points = rough$points
    ))
  }
  refuse(c(
    "From none of the {search$starts} start{?s} could the model be run through the data.",
    i = "A run diverges, a catch empties a stock, or a species is seen where the model has none.",
    i = "{.fn simulate} shows which. Change the first guesses with {.fn set_parameters}, or raise
         {.arg starts} or {.arg max_steps}."
  ), call, cause = "no_run")
}

#' The points from which a filter's search starts: the first guess, and the likeliest of the others.
#' Its likelihood has few false optima and costs more, so it takes a quarter of the `starts`
#' @param points Matrix from `first_points()`.
#' @inheritParams search_fit
#' @noRd
filter_points <- function(core, problem, points, search) {
  others <- cbind(search[["points"]], points[, -(1:2), drop = FALSE])
  rough <- utils::modifyList(search$control, list(rtol = 1e-4))
  deviances <- apply(cbind(points[, 1], others), 2, function(x) {
    evaluate_fit(core, problem, x, rough, slopes = FALSE)$deviance %||% Inf
  })
  ranks <- order(c(if (deviances[1] < Inf) -Inf else Inf, deviances[-1]))
  cbind(points[, 1], others)[, ranks[seq_len(ceiling(search$starts / 4))], drop = FALSE]
}

#' Points to start from, as columns: the first guess twice, then within a factor of 4 of it
#' @param count,seed Whole numbers.
#' @inheritParams search_fit
#' @noRd
first_points <- function(unknowns, count, seed) {
  restore_generator <- generator_restorer()
  on.exit(restore_generator())
  set.seed(seed, "Mersenne-Twister")
  moves <- matrix(stats::runif(nrow(unknowns) * count, -log(4), log(4)), ncol = count)
  moves <- moves * outer(unknowns$kind == "parameter", seq_len(count) > 2)
  pmin(pmax(moves + unknowns$x, unknowns$lower), unknowns$upper)
}

#' The deviance, predictions and residuals, with their slopes, at the full accuracy; or `NULL`
#' @param x Numeric vector of unknowns.
#' @param control List from `solver_control()`.
#' @param threads Whole number.
#' @param slopes Flag.
#' @inheritParams search_fit
#' @noRd
evaluate_fit <- function(core, problem, x, control, threads = 1, slopes = TRUE) {
  control$max_steps <- 10 * control$max_steps
  if (slopes && !is.null(problem[["errors"]])) control$rtol <- slope_tolerance(control$rtol)
  request <- list(x = x, guidance = 0, threads = threads, slopes = slopes)
  cpp_fit_evaluate(core, problem, c(control, request))
}

#' The tolerance for a filter's slopes. Each takes a run of the filter, and needs fewer digits
#' @param rtol Number.
#' @noRd
slope_tolerance <- function(rtol) max(rtol, 1e-6)
