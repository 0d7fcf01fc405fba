#' The log likelihood of a fit, as a number or as a function
#'
#' With `as_function = TRUE`, the result is a function of the coefficients, which a sampler such as
#' monty's or an optimiser can take. Give the sampler's draws to [perturb_recipe()], to pass them on
#' to other analyses.
#'
#' The likelihood is the density of the observations on the scale of their errors, which is usually
#' the logarithm. With process error, it comes from the Kalman filter, and is integrated over the
#' unknown starting states. Without process error, the size of the errors takes its likeliest value
#' for the given coefficients, unless you fixed it with `sigma`.
#'
#' @param object A fit from [fit_model()].
#' @param ... Must be empty.
#' @param as_function Flag: give a function of the coefficients, in place of a number?
#' @param prior Flag: add the log density of the fit's `prior` or `penalty`, up to a constant? The
#'   function is then a log posterior, in the units of `coef()`. A coefficient without a prior is
#'   taken as uniform within its bounds. If it cannot change sign, its logarithm is taken as
#'   uniform.
#' @return A `logLik`, or a function of a numeric vector like `coef(object)`. If the vector has
#'   names, it may leave out coefficients that are to stay as fitted. The function gives `-Inf`
#'   beyond the bounds, and where the model cannot be run. Its attribute `domain` is a matrix of
#'   those bounds.
#' @examples
#' growth <- data.frame(time = 0:8, algae = c(1, 2.6, 5.9, 13, 26, 36, 47, 48, 52))
#' fit <- fit_model(glv_model(c(algae = 1), -0.02), growth, c("r", "A"), seed = 1, process = TRUE)
#' density <- logLik(fit, as_function = TRUE)
#' c(logLik(fit), density(coef(fit)), density(c("r[algae]" = 0.8)))
#' @export
logLik.trophodyn_fit <- function(object, ..., as_function = FALSE, prior = FALSE) {
  fit <- check_fit(object)
  if (check_flag(as_function)) {
    check_no_dots(...)
    return(likelihood_function(fit, check_flag(prior), environment()))
  }
  if (check_flag(prior)) refuse("{.arg prior} is for {.code as_function = TRUE}.")
  count <- stats::nobs(fit)
  rule <- fit$setup$sigma
  sigmas <- if (identical(rule, "species")) count_distinct(fit$data$species) else is.character(rule)
  df <- if (has_process(fit$setup)) nrow(fit$setup$unknowns) else count - fit$df + sigmas
  structure(fit$log_likelihood, df = df, nobs = count, class = "logLik")
}

#' A fit's `model`, `setup` and `rows`, as its search had them
#' @param fit A checked fit.
#' @inheritParams refuse
#' @noRd
search_parts <- function(fit, call) {
  inputs <- fit_inputs(fit, "object", call)
  setup <- fit$setup
  setup$powers <- NULL
  setup$chosen <- inputs$chosen
  list(model = inputs$model, setup = setup, rows = fit$data[!fit$data$held_out, ])
}

#' `logLik()` as a function
#' @param with_prior Flag.
#' @inheritParams search_parts
#' @noRd
likelihood_function <- function(fit, with_prior, call) {
  parts <- search_parts(fit, call)
  unknowns <- fit$setup$unknowns
  best <- stats::coef(fit)
  problem <- core_problem(fit$setup, fit$model, parts$rows, call)
  fitted <- list(core = check_model(fit$model), problem = problem)
  rebuilds <- any(is_fitted_setting(unknowns, parts$model))
  unit <- if (has_process(fit$setup) || any(unknowns$prior < Inf)) problem$sigma else fit$sigma
  precision <- problem$penalty / unit^2
  density <- function(coefficients) {
    x <- unknown_positions(unknowns, all_coefficients(coefficients, best))
    if (!isTRUE(all(x >= unknowns$lower - 1e-9 & x <= unknowns$upper + 1e-9))) {
      return(-Inf)
    }
    own <- if (rebuilds) rebuilt_problem(parts, x, call) else fitted
    found <- if (is.null(own)) -Inf else likelihood_at(own$core, own$problem, x, fit$setup$control)
    if (!with_prior) {
      return(found)
    }
    found - sum(precision * (x - unknowns$centre)^2) / 2 - sum(x[!unknowns$linear])
  }
  ends <- unknown_values(unknowns, cbind(unknowns$lower, unknowns$upper))
  domain <- cbind(pmin(ends[, 1], ends[, 2]), pmax(ends[, 1], ends[, 2]))
  structure(density, domain = `rownames<-`(domain, unknowns$term))
}

#' The `core` and the `problem` of a model built with the settings at a point; `NULL` if refused
#' @param parts List from `search_parts()`.
#' @param x Numeric vector of unknowns.
#' @inheritParams refuse
#' @noRd
rebuilt_problem <- function(parts, x, call) {
  built <- tryCatch(
    quietly(built_at(parts$model, parts$setup$chosen, x, call)),
    trophodyn_error = function(error) NULL
  )
  if (!is.null(built)) {
    setup <- replace(parts$setup, "slots", built["slots"])
    moved <- as.matrix(setup[["start_powers"]][c("index", "series")] %||% matrix(0, 0, 2))
    setup$starts[moved] <- reference_state(built$model)[moved[, 1]] %||% numeric()
    if (has_process(setup)) setup$filter$starts[moved] <- setup$starts[moved]
    setup$start_powers <- NULL
    problem <- core_problem(setup, built$model, parts$rows, call)
    list(core = check_model(built$model), problem = problem)
  }
}

#' Every coefficient of a fit, from some that a user gave
#' @param coefficients Any value.
#' @param best Named numeric vector: the estimates.
#' @inheritParams refuse
#' @noRd
all_coefficients <- function(coefficients, best, call = caller_env()) {
  at <- match(names(coefficients) %||% names(best), names(best))
  if (!is.numeric(coefficients) || length(coefficients) != length(at) || anyNA(at)) {
    refuse("Give numbers for {.val {few(names(best))}}, in order or by name.", call)
  }
  unname(replace(best, at, coefficients))
}

#' The log likelihood at some unknowns
#' @inheritParams evaluate_fit
#' @noRd
likelihood_at <- function(core, problem, x, control) {
  problem$penalty[] <- 0
  at <- evaluate_fit(core, problem, x, control, slopes = FALSE)
  if (is.null(at) || !is.finite(at$deviance)) {
    return(-Inf)
  }
  if (!is.null(problem[["errors"]])) {
    return(-at$deviance / 2)
  }
  sigma <- if (is.numeric(problem$sigma_rule)) problem$sigma else likeliest_sigma(problem, at)
  squares_likelihood(problem, at, sigma)
}
