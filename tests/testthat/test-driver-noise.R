noisy <- function(model, count, ..., threads = 1) {
  quietly(simulate(model, count, seed = 1, ..., threads = threads))
}

test_that("noise is Ito's: the mean grows as without it, and the log drifts down", {
  runs <- noisy(
    glv_model(c(x = 0.1), 0), 1000, times = c(0, 4), initial = 1, noise = 0.3, noise_step = 0.5
  )
  logs <- log(runs$biomass[2, ])
  expect_gt(stats::ks.test(logs, "pnorm", 4 * (0.1 - 0.045), 0.6)$p.value, 0.01)
})

test_that("the logistic's stationary law is the gamma, ever more nearly as the step shrinks", {
  sample <- function(step) {
    run <- noisy(
      logistic_model(), 1, times = 0:2e4 * 2, initial = 1, noise = 0.5, noise_step = step
    )
    as.matrix(run)[-1, 1]
  }
  # Its shape is 2 r / sigma^2 - 1, and its scale K sigma^2 / (2 r).
  variance <- 7 * 0.125^2
  samples <- lapply(c(2, 1, 0.125), sample)
  errors <- abs(vapply(samples, stats::var, 1) / variance - 1)
  expect_false(is.unsorted(rev(errors)))
  expect_lt(errors[3], 0.03)
  thinned <- samples[[3]][c(TRUE, FALSE, FALSE, FALSE)]
  expect_gt(stats::ks.test(thinned, "pgamma", 7, scale = 0.125)$p.value, 0.01)
})

test_that("a seed fixes the paths on any threads, and one run is the first of many", {
  model <- parameterise(chain_web(), "type3")
  ask <- function(count, ...) {
    events <- list(event(2, set = list(capacity = 3)), event(3, harvest = c(P = 0.1)))
    noisy(model, count, times = 0:5, noise = 0.2, events = events, ...)
  }
  runs <- ask(6)
  expect_identical(ask(6, threads = 2), runs)
  expect_equal(runs$biomass[, 1], c(as.matrix(ask(1))))
  expect_named(as.data.frame(runs), c("replicate", "time", "species", "biomass"))
  expect_refused(simulate(model, 2), "without noise")
  expect_refused(simulate(model, correlation = 0.5), "needs `environmental`")
  expect_refused(simulate(model, noise = 0.1, correlation = -0.9), "semi-definite")
})

test_that("the risk of extinction is that of a Brownian motion's first passage", {
  runs <- noisy(
    glv_model(c(x = 0), 0), 1000,
    times = c(0, 2, 8), initial = 1, extinction = exp(-1), noise = 0.5, noise_step = 0.01
  )
  drift <- 0.125 * c(2, 8)
  spread <- 0.5 * sqrt(c(2, 8))
  risk <- stats::pnorm((drift - 1) / spread) + exp(1) * stats::pnorm((-drift - 1) / spread)
  expect_within(summary(runs)$extinct, c(0, risk), 0.045)
  expect_draws(autoplot(runs, show = "extinct"))
})

test_that("small-noise variability solves Lyapunov's equation", {
  expect_equal(variability(logistic_model(2, 0.5), noise = 0.1)$cv, rep(0.1 / 2, 2))
  expect_equal(
    variability(logistic_model(), noise = 0.1, correlation_time = 3)$sd[1], 0.1 / sqrt(8)
  )
  model <- parameterise(balanced(bay_web()), "arena")
  found <- variability(model, noise = 0.05, correlation = 0.4)
  covariance <- attr(found, "covariance")
  shaken <- 0.05 * equilibrium(model) * (1:14 < 14)
  shocks <- outer(shaken, shaken) * (0.4 + 0.6 * diag(14))
  drift <- jacobian(model) %*% covariance
  expect_within((drift + t(drift) + shocks) / tcrossprod(equilibrium(model)), 0, 1e-12)
  expect_equal(found$sd[15]^2, sum(covariance[-14, -14]))
  expect_warning(variability(logistic_model(), noise = 1), "not small")
  expect_refused(variability(glv_model(c(x = -1), 1), noise = 0.1), "not stable")
})

test_that("correlated noise gives in a run what the theory does", {
  pair <- glv_model(c(a = 1, b = 2), -diag(1:2))
  for (time in c(0, 1)) {
    theory <- variability(pair, noise = 0.05, correlation = -0.7, correlation_time = time)
    run <- noisy(
      pair, 1, times = 0:5000 * 2, noise = 0.05, correlation = -0.7, correlation_time = time
    )
    expect_relative(variability(run, 10)$sd, theory$sd, 0.05)
  }
})

test_that("noise holds on a stiff real web, at steps far above its fastest time", {
  model <- quietly(parameterise(mass_balance(add_physiology(ythan, 10)), "arena"))
  expect_gt(max(Mod(stability(model)$eigenvalues)) * 0.05, 100)
  slow <- c("Carcinus maenas", "Crangon crangon", "Mytilus edulis", "Platichthys flesus")
  noise <- stats::setNames(rep(0.1, 4), slow)
  run <- noisy(model, 1, times = 0:300 / 2, noise = noise, noise_step = 0.05, rtol = 1e-4)
  cv <- function(table) table$cv[match(slow, table$species)]
  expect_relative(cv(variability(run, 2)), cv(variability(model, noise = noise)), 0.25)
  expect_message(simulate(model, times = 0:1, noise = 0.1, noise_step = 0.05), "understated")
})

test_that("the default step of the noise suits the rates that events set", {
  quicker <- event(0, set = list(r = 30, A = matrix(-30)))
  times <- 0:2000 / 10
  run <- noisy(logistic_model(), 1, times = times, initial = 1, noise = 0.05, events = quicker)
  expect_relative(stats::sd(run$biomass), 0.05 / sqrt(60), 0.06)
})

test_that("a threshold that is touched between the steps of the noise counts as reached", {
  risk <- function(model, runs, ...) {
    found <- summary(quietly(simulate(model, runs, 1, c(0, 100), ..., keep = 0, threads = 2)))
    found$extinct[2]
  }
  stock <- logistic_model(0.1, 0.001)
  expect_within(risk(stock, 8000, initial = 100, noise = 0.25, extinction = 20), 0.669, 0.015)
  # Without drift in its logarithm, one step is enough for the exact chance.
  walk <- glv_model(c(x = 0.005), 0)
  chance <- risk(walk, 20000, noise = 0.1, extinction = exp(-1), noise_step = 100)
  expect_within(chance, 2 * stats::pnorm(-1), 0.015)
  # A species that recovers many times within a step never strays so far.
  quick <- logistic_model(100, 100)
  expect_identical(risk(quick, 50, noise = 1, extinction = 0.4, noise_step = 1), 0)
})
