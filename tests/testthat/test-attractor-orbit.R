test_that("the forced model's orbits and multipliers are those that deSolve gives", {
  skip_if_not_installed("deSolve")
  for (case in list(c(0.5, 0, 1), c(0.5, 0.2, 1), c(0.3, 0.2, 2))) {
    orbit <- periodic_orbit(forced_pair(case[1], case[2]))
    ahead <- function(nudge) forced_years(case[1], case[2], orbit$state + nudge, case[3])
    expect_within(ahead(0), orbit$state, 1e-7)
    slopes <- apply(diag(1e-6, 2), 2, function(nudge) (ahead(nudge) - ahead(-nudge)) / 2e-6)
    expect_within(sort(orbit$multipliers), sort(as.complex(eigen(slopes)$values)), 1e-4)
  }
})

test_that("those orbits and multipliers have these values", {
  at_rest <- periodic_orbit(forced_pair(0.5, 0))
  expect_within(at_rest$state, c(0.5, 0.25), 1e-7)
  expect_within(sort(at_rest$multipliers), -0.453671 + c(-1i, 1i) * 0.045408, 1e-5)
  annual <- periodic_orbit(forced_pair(0.5, 0.2))
  expect_within(annual$state, c(0.4547975, 0.2798502), 1e-6)
  expect_within(annual$multipliers, c(-0.582398, -0.373047), 1e-5)
  biennial <- periodic_orbit(forced_pair(0.3, 0.2))
  points <- biennial$points[order(biennial$points[, "x"]), ]
  expect_within(points, rbind(c(0.0606664, 0.2488678), c(0.6975176, 0.0913249)), 1e-6)
  expect_within(sort(biennial$multipliers), 0.099096 + c(-1i, 1i) * 0.414883, 1e-5)
  expect_equal(biennial$class, "stable")
})

test_that("the multipliers' product is the exponential of the trace's integral", {
  for (model in list(forced_pair(0.3, 0.2), forced_pair(0.3))) {
    for (method in c("explicit", "stiff")) {
      orbit <- periodic_orbit(model, method = method)
      traces <- vapply(seq(6, length(orbit$run$times), by = 5), function(row) {
        sum(diag(jacobian(model, orbit$run$biomass[row, ], orbit$run$times[row])))
      }, 1)
      expect_relative(Re(prod(orbit$multipliers)), exp(mean(traces) * orbit$period), 1e-6)
    }
  }
  expect_within(orbit$multipliers[1], 1, 1e-6)
  expect_equal(orbit$class, "stable")
})

test_that("unstable orbits are found from their period", {
  for (amplitude in c(0.05, 0.2, 0.7)) {
    model <- forced_pair(0.3, amplitude)
    orbit <- periodic_orbit(model, period = 1)
    expect_equal(orbit$class, "unstable")
    back <- simulate(model, times = 0:1, initial = orbit$state, rtol = 1e-11)$biomass[2, ]
    expect_relative(back, orbit$state, 1e-7)
  }
  expect_refused(periodic_orbit(model), "chaotic")
})

test_that("a Lotka-Volterra cycle is neutral", {
  model <- glv_model(c(1, -1), rbind(c(0, -1), c(1, 0)))
  expect_equal(periodic_orbit(model, initial = c(2, 1))$class, "neutral")
})

test_that("a lone prey's orbit has its closed form, beside constant and absent species", {
  model <- from_tables(woodland, forcing = "rectangular")
  start <- replace(0 * model$initial, c("Vole", "Carrion"), c(100, 1))
  orbit <- periodic_orbit(model, start, period = 1)
  vole <- model$estimates$prey[1, ]
  rise <- exp(vole$growth_rate)
  integral <- (rise - 1) / (2 * vole$growth_rate) + rise / 2
  expect_relative(orbit$state[["Vole"]], (rise - 1) / (vole$crowding * integral), 1e-8)
  expect_relative(Re(orbit$multipliers), 1 / rise, 1e-6)
})

test_that("what is no orbit is refused or noted", {
  expect_refused(periodic_orbit(forced_pair(0.5)), "steady")
  expect_refused(periodic_orbit(forced_pair(0.5), period = 2), "No orbit")
  expect_refused(periodic_orbit(forced_pair(0.5, 0.2), period = 1.5), "multiple")
  expect_message(orbit <- periodic_orbit(forced_pair(0.5, 0.2), period = 2), "already repeats")
  expect_output(print(orbit), "stable")
  expect_draws(autoplot(orbit))
  expect_draws(autoplot(orbit, type = "multipliers"))
})
