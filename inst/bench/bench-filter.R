# A fit with process error beside the same Kalman filter over deSolve, whose derivative of the mean
# and the covariance is in C. One thread.
#
# Lotka-Volterra chains with process noise of 0.15 are observed 41 times with an error of 10%. Every
# rate and every error is fitted, from a guess that is off by up to a factor of 1.5, under the same
# priors. For one likelihood, each side takes its quickest solver that is right to 0.001. For a
# whole fit, we keep our defaults, and the peer takes its best optimiser that reaches our optimum to
# 0.05.

library(trophodyn)
source(system.file("bench", "timing.R", package = "trophodyn"))

load_c(name = "filter", "
#include <math.h>
static int n;
static double p[2000];
void set_model(int *size, double *values) {
  n = *size;
  for (int k = 0; k < n * (n + 2); k++) p[k] = values[k];
}
void rates(int *neq, double *t, double *y, double *dy, double *out, int *ip) {
  const double *r = p, *variance = r + n, *a = variance + n, *cov = y + n;
  double *change = dy + n, jacobian[1600];
  for (int i = 0; i < n; i++) dy[i] = r[i] - variance[i] / 2;
  for (int j = 0; j < n; j++) {
    const double biomass = exp(y[j]);
    for (int i = 0; i < n; i++) dy[i] += jacobian[i + n * j] = a[i + n * j] * biomass;
  }
  for (int j = 0; j < n; j++) {
    for (int i = 0; i < n; i++) change[i + n * j] = 0;
    for (int k = 0; k < n; k++) {
      for (int i = 0; i < n; i++) change[i + n * j] += jacobian[i + n * k] * cov[k + n * j];
    }
  }
  for (int j = 0; j < n; j++) {
    for (int i = 0; i <= j; i++) {
      change[i + n * j] = change[j + n * i] = change[i + n * j] + change[j + n * i];
    }
    change[j + n * j] += variance[j];
  }
}")

times <- 0:40

# The coefficients are in the order of coef(): r, the cells of A that are not 0, process and sigma.
peer_likelihood <- function(coefficients, cells, observed, method, tolerance) {
  size <- ncol(observed)
  own <- seq_len(size)
  effects <- replace(matrix(0, size, size), cells, coefficients[size + seq_len(nrow(cells))])
  errors <- matrix(coefficients[-seq_len(size + nrow(cells))], size)^2
  .C("set_model", size, c(coefficients[own], errors[, 1], effects), PACKAGE = "filter")
  noise <- diag(errors[, 2], size)
  mean <- observed[1, ]
  covariance <- diag(size)
  total <- 0
  for (k in seq_along(times)) {
    if (k > 1) {
      state <- deSolve::ode(
        c(mean, covariance), times[k - 1:0], "rates", NULL, method,
        dllname = "filter", initfunc = NULL, rtol = tolerance, atol = tolerance
      )[2, -1]
      mean <- state[own]
      covariance <- matrix(state[-own], size)
    }
    root <- chol(covariance + noise)
    solved <- backsolve(root, cbind(observed[k, ] - mean, covariance), transpose = TRUE)
    total <- total - sum(log(diag(root)) + (log(2 * pi) + solved[, 1]^2) / 2)
    mean <- mean + c(crossprod(solved[, -1], solved[, 1]))
    covariance <- covariance - crossprod(solved[, -1])
  }
  total
}

for (size in c(2, 4, 11)) {
  set.seed(size)
  effects <- diag(-0.3, size)
  effects[row(effects) == col(effects) - 1] <- -runif(size - 1, 0.3, 0.8)
  effects[row(effects) == col(effects) + 1] <- runif(size - 1, 0.3, 0.8)
  rates <- setNames(-rowSums(effects), letters[seq_len(size)])
  run <- simulate(
    glv_model(rates, effects), times = times, initial = 0.5, environmental = 0.15, seed = 1
  )
  observed <- unname(log(run$biomass) + rnorm(41 * size, 0, 0.1))
  data <- setNames(data.frame(times, exp(observed)), c("time", names(rates)))
  guess <- glv_model(rates * 1.5^runif(size, -1, 1), effects * 1.5^runif(size^2, -1, 1))
  ours <- function(...) {
    suppressMessages(suppressWarnings(
      fit_model(guess, data, c("r", "A"), 1, process = TRUE, starts = 1, threads = 1, ...)
    ))
  }
  fit <- ours()
  best <- coef(fit)
  cells <- which(t(effects) != 0, arr.ind = TRUE)[, 2:1]

  solvers <- expand.grid(method = c("lsoda", "ode45", "adams"), tolerance = 10^-(3:7))
  peer <- function(k, coefficients = best) {
    method <- as.character(solvers$method[k])
    peer_likelihood(unname(coefficients), cells, observed, method, solvers$tolerance[k])
  }
  each <- vapply(seq_len(nrow(solvers)), function(k) {
    if (abs(peer(k) - logLik(fit)) < 1e-3) seconds_each(function() peer(k), 0.2) else Inf
  }, 1)
  stopifnot(min(each) < Inf)
  once <- min(vapply(10^-(3:7), function(rtol) {
    density <- logLik(ours(rtol = rtol), as_function = TRUE)
    close <- abs(density(best) - logLik(fit)) < 1e-3
    if (close) seconds_each(function() replicate(200, density(best))) / 200 else Inf
  }, 1))

  steps <- apply(diff(observed), 2, sd) / 2
  centre <- log(abs(c(guess$r, guess$A[cells], steps, steps)))
  spread <- rep(c(1.5, 1), c(size + nrow(cells), 2 * size))
  loss <- function(x) {
    found <- tryCatch(peer(which.min(each), sign(best) * exp(x)), condition = function(e) -1e10)
    sum(((x - centre) / spread)^2) / 2 - found
  }
  optimisers <- list(
    function() nlminb(centre, loss, control = list(rel.tol = 1e-5))$objective,
    function() optim(centre, loss, method = "L-BFGS-B", control = list(factr = 1e10))$value
  )
  goal <- loss(log(abs(best)))
  whole <- vapply(optimisers[seq_len(if (size < 10) 2 else 1)], function(optimise) {
    seconds <- system.time(capture.output(found <- optimise()))[["user.self"]]
    stopifnot(found > goal - 0.05)
    if (found < goal + 0.05) seconds else Inf
  }, 1)
  seconds <- seconds_each(ours)
  cat(sprintf(
    "%d species: a likelihood in %.2f ms, %.1f times the peer; %d unknowns in %.2f s, %.0f times\n",
    size, 1000 * once, min(each) / once, length(best), seconds, min(whole) / seconds
  ))
}
