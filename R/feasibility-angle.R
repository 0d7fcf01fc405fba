# The solid angle of the cone of A's columns is Pr(X > 0) for X ~ Normal(0, (A'A)^-1). Writing
# X = L Z turns it into a chain of one-sided conditions on independent normals (Genz 1992), each
# drawn with a shifted mean that keeps the weights even in many dimensions (Botev 2017).

#' The log of a nonsingular matrix's solid angle, and its relative standard error
#' @param system Numeric matrix.
#' @param points,seed Whole numbers.
#' @inheritParams refuse
#' @noRd
log_solid_angle <- function(system, points, seed, call) {
  size <- nrow(system)
  chain <- condition_chain(system)
  if (!all(is.finite(chain))) {
    refuse("The interaction matrix is too near to singular for its solid angle to be found.", call)
  }
  tilt <- minimax_tilt(chain)
  generator <- sqrt(first_primes(size)) %% 1
  shifts <- 10
  each <- ceiling(points / shifts)
  batches <- split(seq_len(each), ceiling(seq_len(each) * as.double(size) / 1e6))
  weights <- vapply(seq_len(shifts), function(replicate) {
    shift <- cpp_lattice_shift(size, seed, replicate)
    unlist(lapply(batches, function(index) log_weights(chain, tilt, index, generator, shift)))
  }, numeric(each))
  largest <- max(weights)
  weights <- exp(weights - largest)
  error <- stats::sd(colMeans(weights)) / sqrt(shifts) / mean(weights)
  effective <- sum(weights)^2 / sum(weights^2)
  if (!isTRUE(error <= 0.1 && effective >= 100)) {
    refuse(c(
      "The solid angle cannot be estimated reliably: its standard error is
       {signif(100 * error, 2)}%, and it rests on about {round(effective)} of {points} points.",
      i = "Raise {.arg points}, or use {.code measure = \"determinant\"}."
    ), call)
  }
  list(log = largest + log(mean(weights)), relative_error = error)
}

#' The strictly lower triangular C for which the conditions are Z > -C Z
#' @inheritParams log_solid_angle
#' @noRd
condition_chain <- function(system) {
  unit <- function(x) x / rep(sqrt(colSums(x^2)), each = nrow(x))
  # Each column is the inward normal of one face of the cone.
  normals <- unit(t(qr.coef(qr(unit(system), LAPACK = TRUE), diag(nrow(system)))))
  if (!all(is.finite(normals))) {
    return(NA)
  }
  factor <- t(qr.R(qr(normals, LAPACK = TRUE)))
  factor <- factor * rep(sign(diag(factor)), each = nrow(factor))
  factor / diag(factor) - diag(nrow(factor))
}

#' The shifts of the means, by Newton's method on the saddle point of the log weight
#'
#' Any shift gives an unbiased estimate, so a search that stalls only costs precision.
#' @param chain Matrix from `condition_chain()`.
#' @noRd
minimax_tilt <- function(chain) {
  size <- nrow(chain)
  unit <- diag(size)
  at <- function(unknowns) {
    point <- unknowns[seq_len(size)]
    tilt <- unknowns[-seq_len(size)]
    bound <- -drop(chain %*% point) - tilt
    hazard <- normal_hazard(bound)
    residual <- c(tilt - point + hazard, drop(crossprod(chain, hazard)) - tilt)
    list(
      unknowns = unknowns, tilt = tilt, slope = hazard * (hazard - bound), residual = residual,
      miss = sqrt(sum(residual^2))
    )
  }
  now <- at(numeric(2 * size))
  for (iteration in seq_len(200)) {
    if (now$miss < 1e-6) break
    coupling <- -unit - now$slope * chain
    slopes <- rbind(
      cbind(coupling, diag(1 - now$slope, size)),
      cbind(-crossprod(chain, now$slope * chain), t(coupling))
    )
    step <- tryCatch(solve(slopes, -now$residual, tol = 0), error = function(error) NA)
    for (share in 2^-(0:30)) {
      trial <- at(now$unknowns + share * step)
      if (isTRUE(trial$miss < now$miss)) break
    }
    if (!isTRUE(trial$miss < now$miss)) break
    now <- trial
  }
  now$tilt
}

#' The log weight of some points of a shifted Richtmyer lattice
#' @inheritParams minimax_tilt
#' @param tilt,generator,shift Numeric vectors by dimension.
#' @param index Integer vector: which points.
#' @noRd
log_weights <- function(chain, tilt, index, generator, shift) {
  draws <- matrix(0, length(index), length(tilt))
  total <- 0
  for (k in seq_along(tilt)) {
    log_tail <- stats::pnorm(drop(draws %*% chain[k, ]) + tilt[k], log.p = TRUE)
    # Folding the points makes the integrand periodic, and a lattice then converges faster.
    uniform <- pmax(abs(2 * ((index * generator[k] + shift[k]) %% 1) - 1), 1e-16)
    draws[, k] <- tilt[k] - stats::qnorm(log(uniform) + pmin(log_tail, -1e-16), log.p = TRUE)
    total <- total + log_tail + tilt[k] * (tilt[k] / 2 - draws[, k])
  }
  total
}

#' The first primes
#' @param count Whole number.
#' @noRd
first_primes <- function(count) {
  limit <- ceiling(20 + 2 * count * log(count))
  prime <- c(FALSE, rep(TRUE, limit - 1))
  for (divisor in 2:floor(sqrt(limit))) prime[seq(divisor^2, limit, by = divisor)] <- FALSE
  which(prime)[seq_len(count)]
}

#' The normal density over its upper tail, which stays accurate far out in that tail
#' @param z Numeric vector.
#' @noRd
normal_hazard <- function(z) exp(stats::dnorm(z, log = TRUE) - stats::pnorm(-z, log.p = TRUE))
