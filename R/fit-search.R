# The search for the best fit.

#' The best point from several starts
#' @param core,problem Lists from `check_model()` and `core_problem()`.
#' @param unknowns Data frame.
#' @param search List of `starts`, `seed`, `threads`, `progress`, `iterations`, and the solver's
#'   `control`.
#' @inheritParams refuse
#' @return List of the best `x`, the `problem` with its final `sigma`, what `cpp_fit_evaluate()`
#'   gives `at` that point, and a table of the `starts`.
#' @noRd
search_fit <- function(core, problem, unknowns, search, call) {
  descend <- function(starts, guidance, rtol, least_gain, most_steps, tick = function(done) NULL) {
    control <- utils::modifyList(search$control, list(rtol = rtol))
    cpp_fit_descend(core, problem, c(control, list(
      starts = starts, guidance = guidance, least_gain = least_gain, most_steps = most_steps,
      threads = search$threads
    )), tick)
  }
  # Guidance nudges a run towards the observations, first strongly and then weakly. Every start has
  # it but the first.
  guidance <- outer(c(0.7, 0.2), seq_len(search$starts) > 1)
  rough <- descend(
    first_points(unknowns, search$starts, search$seed), guidance, max(search$control$rtol, 1e-5),
    1e-4, min(search$iterations, 50), progress_ticker(search$progress, "Starts", search$starts)
  )
  rtol <- search$control$rtol
  polish <- function(x) {
    descend(matrix(x), matrix(0), rtol, rtol / 10, search$iterations)$points[, 1]
  }
  # The best rough point may fail to run at the finer tolerance, and the next best is then tried.
  for (start in order(rough$sums)[seq_len(sum(is.finite(rough$sums)))]) {
    x <- polish(rough$points[, start])
    at <- evaluate_fit(core, problem, x, search$control)
    for (round in seq_len(if (any(problem$censored)) 20 else 0)) {
      if (is.null(at)) break
      sigma <- likeliest_sigma(problem, at$values)
      if (abs(sigma / problem$sigma - 1) < 1e-6) break
      problem$sigma <- sigma
      x <- polish(x)
      at <- evaluate_fit(core, problem, x, search$control)
    }
    if (is.null(at) || !all(is.finite(at$residuals), is.finite(at$residual_slopes))) next
    starts <- list(start = seq_len(search$starts), sum_of_squares = rough$sums, steps = rough$steps)
    return(list(x = x, problem = problem, at = at, starts = plain_table(starts)))
  }
  refuse(c(
    "From none of the {search$starts} start{?s} could the model be run through the data.",
    i = "A run diverges, a catch empties a stock, or a species is seen where the model has none.",
    i = "{.fn simulate} shows which. Change the first guesses with {.fn set_parameters}, or raise
         {.arg starts} or {.arg max_steps}."
  ), call)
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

#' Predictions and residuals with their slopes, at the full accuracy; or `NULL`
#' @param x Numeric vector of unknowns.
#' @param control List from `solver_control()`.
#' @inheritParams search_fit
#' @noRd
evaluate_fit <- function(core, problem, x, control) {
  control$max_steps <- 10 * control$max_steps
  cpp_fit_evaluate(core, problem, c(control, list(x = x, guidance = 0)))
}

#' The log likelihood of lognormal observations, of which some are censored; and its best sigma
#' @param predicted Numeric vector of log predictions.
#' @param sigma Number.
#' @inheritParams search_fit
#' @noRd
censored_likelihood <- function(problem, predicted, sigma) {
  spread <- sigma / problem$root_weight
  observed <- log(problem$observed)
  sum(ifelse(
    problem$censored, stats::pnorm(observed, predicted, spread, log.p = TRUE),
    stats::dnorm(observed, predicted, spread, log = TRUE)
  ))
}

likeliest_sigma <- function(problem, predicted) {
  likelihood <- function(x) censored_likelihood(problem, predicted, exp(x))
  exp(stats::optimize(likelihood, c(-20, 20), maximum = TRUE, tol = 1e-9)$maximum)
}
