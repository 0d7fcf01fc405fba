# The sizes of the observation errors in a fit without process error. The sizes are a list of the
# overall `sigma` and each species' `relative` size. If the best unknowns depend on the sizes, the
# search estimates the sizes and the unknowns in turn.

#' The sizes that a search starts from
#' @param species Character vector.
#' @noRd
first_error_sizes <- function(species) list(sigma = 0.3, relative = rep(1, length(species)))

#' A user's `sigma`: `"test"`, `"species"`, `"shared"`, or numbers by species with `NA` for gaps
#' @param sigma Any value.
#' @inheritParams first_error_sizes
#' @inheritParams refuse
#' @noRd
check_sigma <- function(sigma, species, call) {
  if (is.null(sigma)) {
    return("test")
  }
  if (is.character(sigma)) {
    return(check_choice(sigma, c("species", "shared"), call = call))
  }
  sizes <- check_per_species(sigma, species, min = 1e-6, max = 1e3, default = 1, call = call)
  ifelse(species %in% (names(named_vector(sigma)) %||% species), unname(sizes), NA)
}

#' A setup with the sizes that a user gave
#' @param setup List from `fit_setup()`.
#' @param rows Data frame of observations.
#' @inheritParams refuse
#' @noRd
with_known_sizes <- function(setup, rows, call) {
  if (is.character(setup$sigma)) {
    return(setup)
  }
  species <- rownames(setup$starts)
  refuse_culprits(
    intersect(species[is.na(setup$sigma)], rows$species), "{.arg sigma} has no value for",
    "Give one for each species that was observed, or {.code sigma = \"species\"}.", call
  )
  sigma <- exp(mean(log(setup$sigma[match(rows$species, species)])))
  setup$sizes <- list(sigma = sigma, relative = given_or(setup$sigma / sigma, 1))
  setup
}

#' A problem with the weights and the penalties that follow from some sizes
#' @param problem List from `core_problem()`.
#' @param sizes List.
#' @noRd
with_error_sizes <- function(problem, sizes) {
  problem$sizes <- sizes
  problem$sigma <- sizes$sigma
  problem$root_weight <- problem$row_weight / sizes$relative[problem$row_species]
  problem$penalty <- problem$fixed_penalty + (sizes$sigma / problem$prior)^2
  problem
}

#' Do the best unknowns depend on sizes that are not known?
#' @inheritParams with_error_sizes
#' @noRd
needs_error_sizes <- function(problem) {
  is.null(problem[["errors"]]) && is.character(problem$sigma_rule) &&
    (problem$sigma_rule == "species" || any(problem$censored, problem$prior < Inf))
}

#' The sizes that suit the residuals at a point
#' @param at List from `evaluate_fit()`.
#' @param rtol Number: the solver's tolerance.
#' @inheritParams with_error_sizes
#' @noRd
likeliest_sizes <- function(problem, at, rtol) {
  sizes <- problem$sizes
  if (problem$sigma_rule == "species") {
    own <- species_errors(problem, at, rtol)$sigma * sizes$relative
    pooled <- exp(mean(log(own[problem$row_species]), na.rm = TRUE))
    if (!is.na(pooled)) sizes$relative <- given_or(own / pooled, 1)
  }
  # The residuals are weighted by the old sizes. They are the same once the search has settled.
  sizes$sigma <- likeliest_sigma(problem, at)
  sizes
}

#' By species, the `sigma` of its weighted residuals and their `df`; `NA` for one with too few
#' @inheritParams likeliest_sizes
#' @noRd
species_errors <- function(problem, at, rtol) {
  data <- seq_along(problem$observed)
  root <- fit_directions(at$residual_slopes, rtol)$root
  spare <- 1 - rowSums((at$residual_slopes[data, , drop = FALSE] %*% root)^2)
  own <- split(data, factor(problem$row_species, seq_along(problem$sizes$relative)))
  df <- vapply(own, function(rows) sum(spare[rows]), 1, USE.NAMES = FALSE)
  sigma <- rep(NA_real_, length(own))
  for (k in which(df >= 3)) {
    sigma[k] <- likeliest_sigma(problem, at, own[[k]]) * sqrt(length(own[[k]]) / df[k])
  }
  list(sigma = sigma, df = df)
}

#' The log likelihood of some observations, on the scale of their errors; and their best sigma
#' @param sigma Number.
#' @param rows Integer vector.
#' @inheritParams likeliest_sizes
#' @noRd
squares_likelihood <- function(problem, at, sigma, rows = seq_along(problem$observed)) {
  weight <- problem$root_weight[rows]
  z <- ifelse(
    problem$censored[rows], weight * (log(problem$observed[rows]) - at$values[rows]),
    at$residuals[rows]
  ) / sigma
  density <- stats::dnorm(z, log = TRUE) + log(weight / sigma)
  sum(ifelse(problem$censored[rows], stats::pnorm(z, log.p = TRUE), density))
}

likeliest_sigma <- function(problem, at, rows = seq_along(problem$observed)) {
  if (!any(problem$censored[rows])) {
    return(max(sqrt(mean(at$residuals[rows]^2)), 1e-150))
  }
  likelihood <- function(x) squares_likelihood(problem, at, exp(x), rows)
  exp(stats::optimize(likelihood, c(-20, 20), maximum = TRUE, tol = 1e-9)$maximum)
}

#' Each species' sigma if they clearly differ, by Bartlett's test at 1%; else `NULL`
#' @inheritParams likeliest_sizes
#' @noRd
unequal_errors <- function(problem, at, rtol) {
  errors <- species_errors(problem, at, rtol)
  judged <- which(errors$sigma > 0)
  df <- errors$df[judged]
  variances <- errors$sigma[judged]^2
  # Errors this small are only the solver's.
  if (length(judged) < 2 || max(variances) < 1e-8) {
    return(NULL)
  }
  statistic <- sum(df * log(stats::weighted.mean(variances, df) / variances)) /
    (1 + (sum(1 / df) - 1 / sum(df)) / (3 * (length(df) - 1)))
  if (statistic > stats::qchisq(0.99, length(df) - 1)) errors$sigma
}

#' The `root` of the covariance of estimates that weighted all rows alike, whose errors differ
#' @param root Matrix from `fit_directions()`.
#' @param slopes Matrix `[residual, unknown]`.
#' @param relative Numeric vector by residual.
#' @noRd
sandwich_root <- function(root, slopes, relative) {
  if (ncol(root) == 0) {
    return(root)
  }
  parts <- svd(root %*% t(slopes %*% root * relative), nu = ncol(root), nv = 0)
  parts$u * rep(parts$d[seq_len(ncol(root))], each = nrow(root))
}
