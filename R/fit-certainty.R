# How well the data determine a fit.

# If the standard error of a logarithm is above this, the 95% interval spans more than a factor
# of 100.
widest_error <- log(10) / 1.96

#' The fit's errors, from the singular vectors of its sensitivities
#' @param found List from `search_with_settings()`.
#' @param rtol Number: the solver's tolerance.
#' @return List of the `deviance`, `log_likelihood`, `sigma`, residual `df`, the table of `errors`,
#'   the `directions` as from `fit_directions()`, and whether it has `converged`. By unknown:
#'   whether it is `determined` by the data alone, is `at_bound`, and has the `wrong_sign`; and the
#'   `widening` of its standard error by errors that differ among species.
#' @noRd
judge_fit <- function(found, rtol) {
  unknowns <- replace(found$setup$unknowns, "x", list(found$x))
  count <- length(found$problem$observed)
  residuals <- found$at$residuals
  data <- seq_len(length(residuals) - nrow(unknowns))
  if (has_process(found$setup)) rtol <- 0
  information <- fit_information(found)
  directions <- plain <- fit_directions(information, rtol)
  df <- count - sum((information[data, , drop = FALSE] %*% directions$root)^2)
  df <- if (abs(df - round(df)) < 1e-6) round(df) else df
  alone <- fit_directions(information[data, , drop = FALSE], rtol)
  judged <- if (has_process(found$setup)) {
    judge_filter(found, unknowns)
  } else {
    judge_squares(found, df, rtol)
  }
  # The residuals are in this unit.
  unit <- if (has_process(found$setup)) 1 else judged$sigma
  alike <- rowSums(directions$root^2)
  if (!is.null(judged[["relative"]])) {
    relative <- c(judged$relative, rep(1, nrow(unknowns)))
    directions$root <- sandwich_root(directions$root, information, relative)
  }
  widening <- given_or(sqrt(rowSums(directions$root^2) / alike), 1)
  if (has_process(found$setup)) directions$root <- directions$root / judged$sigma
  at_bound <- found$x <= unknowns$lower + 1e-9 | found$x >= unknowns$upper - 1e-9

  # The fit has converged if another Gauss-Newton step would improve it by far less than the noise.
  free <- found$at$residual_slopes[, !at_bound, drop = FALSE]
  steps <- if (identical(free, information)) {
    plain$root
  } else if (any(!at_bound)) {
    fit_directions(free, rtol)$root
  } else {
    matrix(0, 0, 0)
  }
  known <- colSums(steps^2) * min(unit, 1)^2 < widest_error^2
  gain <- sum(crossprod(residuals, free %*% steps[, known, drop = FALSE])^2)
  noise <- if (has_process(found$setup)) 10 else judged$deviance / max(df, 1)
  c(judged[c("deviance", "log_likelihood", "sigma", "errors")], list(
    df = df, directions = directions, at_bound = at_bound, widening = widening,
    determined = log_errors(alone, diag(length(found$x)), unit) < widest_error,
    wrong_sign = wrong_signs(found, unknowns, unit),
    converged = gain <= 0.01 * noise + count * (1000 * rtol)^2
  ))
}

#' Slopes whose cross product is the information in the data and the priors
#' @inheritParams judge_fit
#' @noRd
fit_information <- function(found) {
  problem <- found$problem
  information <- found$at$residual_slopes
  if (any(problem$censored) && !has_process(found$setup)) {
    # The information in an observation below its limit is the curvature of its log likelihood.
    z <- problem$root_weight * (log(problem$observed) - found$at$values) / problem$sigma
    hazard <- normal_hazard(-z)
    told <- problem$root_weight * sqrt(pmax(hazard * (z + hazard), 0)) * found$at$slopes
    information[which(problem$censored), ] <- told[problem$censored, ]
  }
  information
}

#' The `deviance`, `log_likelihood`, `sigma` and `errors` of a fit. If the rows' errors differ
#' though their weights did not, it also gives their `relative` sizes
#' @param df Number.
#' @param unknowns Data frame.
#' @inheritParams judge_fit
#' @noRd
judge_squares <- function(found, df, rtol) {
  problem <- found$problem
  count <- length(problem$observed)
  is_known <- is.numeric(problem$sigma_rule)
  sigma <- if (is_known) problem$sigma else likeliest_sigma(problem, found$at)
  likelihood <- squares_likelihood(problem, found$at, sigma)
  if (!is_known) sigma <- if (df > 0) sigma * sqrt(count / df) else Inf
  sizes <- sigma * problem$sizes$relative
  unequal <- if (identical(problem$sigma_rule, "test")) unequal_errors(problem, found$at, rtol)
  if (!is.null(unequal)) {
    sizes <- given_or(unequal, sigma)
    add_note(
      "The species' errors differ, from {span_text(unequal[!is.na(unequal)], 2)}, and the intervals
       allow for that. {.code sigma = \"species\"} would weight the estimates by them too."
    )
  }
  sizes[-problem$row_species] <- NA
  list(
    deviance = sum(found$at$residuals[seq_len(count)]^2), log_likelihood = likelihood,
    sigma = sigma, relative = if (!is.null(unequal)) sizes[problem$row_species] / sigma,
    errors = plain_table(list(
      species = rownames(found$setup$starts), sigma = sizes, process = 0 * seq_along(sizes)
    ))
  )
}

judge_filter <- function(found, unknowns) {
  errors <- filter_errors(replace(found$setup, "unknowns", list(unknowns)))
  deviance <- found$at$deviance - sum(found$problem$penalty * (unknowns$x - unknowns$centre)^2)
  list(
    deviance = deviance, log_likelihood = -deviance / 2, errors = errors,
    sigma = sqrt(mean(errors$sigma[found$problem$row_species]^2))
  )
}

#' Which unknowns keep a sign that the data reject
#'
#' A step of -1 in the logarithm of a value, taken to first order, takes the value to 0. The data
#' reject the sign if their own best step goes further by two standard errors.
#' @param unit Number: the size of a residual.
#' @inheritParams judge_squares
#' @noRd
wrong_signs <- function(found, unknowns, unit) {
  slopes <- found$at$residual_slopes
  data <- seq_len(nrow(slopes) - nrow(unknowns))
  lengths <- pmax(sqrt(colSums(slopes^2)), 1e-150)
  scaled <- crossprod(slopes / rep(lengths, each = nrow(slopes)))
  variances <- diag(solve(scaled + diag(1e-10, nrow(scaled)))) / lengths^2
  precision <- pmax(1 / variances - found$problem$penalty, 1e-300)
  step <- -colSums(slopes[data, , drop = FALSE] * found$at$residuals[data]) / precision
  may_change <- unknowns$kind == "parameter" & !unknowns$linear & unknowns$least == -Inf
  may_change & ((-step - 1) * sqrt(precision) > 2 * max(unit, 1e-4)) %in% TRUE
}

#' Split the space of unknowns into the directions that change the residuals and those that do not
#'
#' `root` has the first kind, each divided by its singular value, so that `tcrossprod(root)` is the
#' covariance when sigma is 1. `null` has the second kind.
#' @param slopes Matrix `[residual, unknown]`.
#' @inheritParams judge_fit
#' @noRd
fit_directions <- function(slopes, rtol) {
  # The triangular factor has the same singular values, and is far quicker to decompose.
  factored <- qr(slopes, LAPACK = TRUE)
  triangle <- qr.R(factored)[, order(factored$pivot), drop = FALSE]
  parts <- svd(triangle, nu = 0, nv = ncol(slopes))
  sizes <- c(parts$d, numeric(ncol(slopes) - length(parts$d)))
  seen <- sizes > min(max(1e-6, 100 * rtol), 1e-3) * max(sizes[1], 1)
  root <- parts$v[, seen, drop = FALSE] / rep(sizes[seen], each = ncol(slopes))
  list(root = root, null = parts$v[, !seen, drop = FALSE])
}

#' The standard errors of some logarithms; infinite for one that a null direction moves
#' @param directions List from `fit_directions()`.
#' @param slopes Matrix of their derivatives `[logarithm, unknown]`.
#' @param sigma Number.
#' @noRd
log_errors <- function(directions, slopes, sigma) {
  unseen <- rowSums((slopes %*% directions$null)^2) > 1e-6 * pmax(rowSums(slopes^2), 1)
  spread <- sqrt(rowSums((slopes %*% directions$root)^2))
  ifelse(unseen, Inf, ifelse(spread == 0, 0, sigma * spread))
}
