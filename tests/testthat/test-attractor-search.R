food_chain <- function(half_saturation = 1 / 3, speed = 1) {
  flow_model(
    foodweb(data.frame(resource = c("x", "y"), consumer = c("y", "z"))), "type2",
    growth = speed, intake = speed * c(y = 5 * half_saturation, z = 0.05),
    half_saturation = c(y = half_saturation, z = 0.5), efficiency = 1,
    mortality = speed * c(y = 0.4, z = 0.01), initial = c(0.8, 0.2, 9)
  )
}

# The model is that of Rinaldi et al. (1993). test-attractor-orbit.R checks its points and
# multipliers against deSolve, and a periodic exponent is log|multiplier| a year: log(0.5824) =
# -0.5406. The figures for the torus and for chaos are this package's, and guard against change.
test_that("the forced model has its regimes, points and exponents", {
  steady <- attractor(forced_pair(0.5, 0))
  expect_equal(steady$regime, "steady")
  expect_within(c(steady$state, steady$lyapunov), c(0.5, 0.25, -pi / 4), 2e-4)

  annual <- attractor(forced_pair(0.5, 0.2))
  expect_equal(annual$regime, "period-1")
  expect_within(annual$state, c(0.4547975, 0.2798502), 1e-5)
  expect_within(annual$lyapunov, -0.5406, 0.002)

  biennial <- attractor(forced_pair(0.3, 0.2), transient = 500, duration = 100)
  expect_equal(biennial[c("regime", "cycles", "period")], list(
    regime = "period-2", cycles = 2L, period = 2
  ))
  prey <- biennial$samples[biennial$samples$species == "x", ]
  expect_equal(prey$time, 500:600)
  expect_within(range(prey$biomass), c(0.0606664, 0.6975176), 1e-5)
  expect_within(biennial$lyapunov, -0.4260, 0.002)

  torus <- attractor(forced_pair(0.3, 0.05))
  expect_equal(torus$regime, "quasi-periodic")
  expect_equal(attractor(forced_pair(0.3, 0.05), duration = 5000)$regime, "quasi-periodic")
  expect_within(range(torus$samples$biomass[torus$samples$species == "x"]), c(0.105, 0.636), 0.002)
  spectrum <- lyapunov(forced_pair(0.3, 0.05), count = 2)$exponents
  expect_within(spectrum[1], 0, 0.002)
  expect_within(spectrum[2], -0.327, 0.005)

  chaos <- forced_pair(0.3, 0.7)
  expect_equal(attractor(chaos)$regime, "chaotic")
  expect_within(simulate(chaos, times = c(0, 5))$biomass[2, ], c(0.0988030, 0.4530379), 1e-5)
  expect_within(lyapunov(chaos, duration = 5000)$exponents, 0.46, 0.04)
})

test_that("a slow approach to a cycle is not taken for a torus", {
  expect_equal(attractor(forced_pair(0.25, 0.34))$regime, "period-2")
  expect_equal(attractor(forced_pair(0.29, 0.42))$regime, "period-4")
})

test_that("an unforced model is classed on either side of its Hopf point", {
  expect_equal(attractor(forced_pair(0.34))$regime, "steady")
  cycle <- attractor(forced_pair(0.325))
  expect_equal(cycle$regime, "period-1")
  expect_within(cycle$lyapunov, 0, 1e-3)
  expect_equal(attractor(forced_pair(0.3, 0))$regime, "period-1")
  expect_equal(attractor(forced_pair(0.3), initial = c(0.3, 0.21))$regime, "period-1")
  expect_equal(attractor(forced_pair(0.334), transient = 0, duration = 200)$regime, "unresolved")
})

test_that("a food chain is chaotic in any unit of time", {
  slow <- attractor(food_chain())
  fast <- attractor(food_chain(speed = 1e6))
  expect_equal(c(slow$regime, fast$regime), c("chaotic", "chaotic"))
  expect_within(fast$lyapunov / 1e6, slow$lyapunov, 6 * slow$lyapunov_error)
  expect_equal(attractor(food_chain(1 / 2))$regime, "steady")
  cycle <- attractor(set_parameters(food_chain(), half_saturation = c(y = 0.47)))
  expect_equal(cycle$regime, "period-1")
  expect_within(cycle$lyapunov, 0, 5e-5)
})

test_that("the exponents of a stable state are its eigenvalues' real parts, by either method", {
  model <- glv_model(c(1, 0.5, 30), -rbind(c(1, 0.2, 0.1), c(0.1, 1, 0), c(0.2, 0, 30)))
  for (method in c("explicit", "stiff")) {
    found <- lyapunov(model, count = 3, transient = 100, duration = 100, method = method)
    expect_relative(found$exponents, Re(stability(model)$eigenvalues), 1e-3)
  }
})

test_that("neutral cycles repeat, and two that do not interact are quasi-periodic", {
  pair <- rbind(c(0, -1), c(1, 0))
  one <- attractor(glv_model(c(1, -1), pair), initial = c(1.01, 1))
  expect_equal(one$regime, "period-1")
  expect_relative(one$period, 2 * pi, 1e-4)
  two <- glv_model(c(1, -1, sqrt(2), -sqrt(2)), diag(c(1, sqrt(2))) %x% pair)
  expect_equal(attractor(two, initial = c(1.2, 1, 1.2, 1))$regime, "quasi-periodic")
})

test_that("extinction and divergence are verdicts", {
  starved <- set_parameters(forced_pair(0.5, 0.2), mortality = c(y = 8.5))
  found <- attractor(starved, transient = 0)
  expect_equal(found[c("regime", "lost")], list(regime = "steady", lost = "y"))
  expect_within(found$lyapunov, -2 * pi, 1e-4)
  expect_equal(attractor(glv_model(-1, matrix(0)))$regime, "extinct")
  exploding <- glv_model(1, matrix(1))
  expect_equal(attractor(exploding, transient = 0)$regime, "diverged")
  expect_equal(attractor(forced_pair(0.3), max_steps = 10)$regime, "failed")
  expect_refused(lyapunov(exploding), "diverged")
})

test_that("a run is followed on from its own time, and sampled at any phase", {
  model <- forced_pair(0.5, 0.2, shape = "rectangular")
  found <- attractor(simulate(model, times = c(0, 10.3)), phase = 0.25)
  expect_equal(found$time %% 1, 0.25)
  expect_relative(found$state, simulate(model, times = c(0, 60.25))$biomass[2, ], 1e-5)
})

test_that("forcing that never repeats has exponents but no samples", {
  model <- set_forcing(forced_pair(0.5, 0.1), "growth", 0.05, period = sqrt(2))
  expect_refused(attractor(model), "never repeats")
  expect_lt(lyapunov(model, duration = 100)$exponents, -0.5)
})

test_that("attractors and exponents print and draw", {
  for (model in list(forced_pair(0.3, 0.7), forced_pair(0.3), forced_pair(0.5))) {
    found <- attractor(model, duration = 50)
    expect_output(print(found), "Long-term behaviour")
    expect_draws(autoplot(found))
    expect_draws(autoplot(found, species = "y", type = "time", log = TRUE))
  }
  result <- lyapunov(model, duration = 50, count = 2)
  expect_output(print(result), "exponents")
  expect_draws(autoplot(result))
})

test_that("a Lyapunov exponent takes in a short, sudden change of a formula", {
  # The species stays at 1, and returns to it at the rate 0.01, or at 10.01 during the pulse.
  pulse <- ~ 10 * exp(-100 * (time - 600)^2) * x * (1 - x)
  model <- add_term(glv_model(c(x = 0.01), -0.01), pulse, c(x = 1))
  found <- quietly(lyapunov(model, initial = 1, transient = 0, duration = 1000))
  mean_rate <- utils::tail(found$history$estimate, 1)
  expect_equal(mean_rate, -0.01 - sqrt(pi) / 1000, tolerance = 1e-3)
})
