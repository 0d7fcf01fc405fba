test_that("an event with an interval happens to the end of the run", {
  run <- function(...) simulate(logistic_model(), times = 0:6, events = event(...))$biomass
  expect_equal(run(0.5, pulse = c(x = 0.7), every = 2), run(c(0.5, 2.5, 4.5), pulse = c(x = 0.7)))
  expect_refused(run(1, harvest = c(x = 1), every = 2), "needs a `duration`")
})

test_that("a yearly cull of a logistic stock has its exact orbit, multiplier and exponent", {
  cull <- event(0, pulse = c(x = 0.6), every = 1)
  multiplier <- 1 / (0.6 * exp(1))
  after <- (0.6 * exp(1) - 1) / (exp(1) - 1)
  orbit <- periodic_orbit(logistic_model(), events = cull)
  expect_equal(unname(orbit$state), after, tolerance = 1e-7)
  expect_equal(Re(orbit$multipliers), multiplier, tolerance = 1e-6)
  found <- attractor(logistic_model(), events = cull)
  expect_identical(found$regime, "period-1")
  expect_within(found$samples$biomass, after, 1e-6)
  expect_equal(found$lyapunov, log(multiplier), tolerance = 1e-4)
  listed <- quietly(attractor(logistic_model(), events = event(1:50, pulse = c(x = 0.6))))
  expect_identical(listed, found)
  expect_identical(
    attractor(logistic_model(), events = event(0, pulse = c(x = 0.3), every = 1))$regime, "extinct"
  )
})

test_that("stocking has its exact orbit, also from nothing", {
  stocking <- event(0.25, introduce = c(x = 2), every = 0.5)
  orbit <- periodic_orbit(glv_model(c(x = -1), 0), initial = 0, events = stocking)
  expect_equal(unname(orbit$state), 2 * exp(-0.25) / (1 - exp(-0.5)), tolerance = 1e-7)
  expect_equal(Re(orbit$multipliers), exp(-0.5), tolerance = 1e-6)
})

test_that("a seasonal model's orbit under a cull and a fishing season is where its run ends", {
  model <- forced_pair(0.8, 0.2)
  events <- list(
    event(0.3, pulse = c(y = 0.8), every = 1),
    event(0.9, harvest = c(x = 0.5), set = list(mortality = 5), duration = 0.25, every = 2)
  )
  orbit <- periodic_orbit(model, events = events)
  expect_identical(orbit$period, 2)
  run <- simulate(model, times = c(0, 200), events = events, rtol = 1e-10)
  expect_equal(orbit$state, run$biomass[2, ], tolerance = 1e-6)
  expect_message(attractor(model, events = event(0.3, pulse = c(y = 0.8))), "each cycle")
  diagram <- bifurcation_diagram(model, "growth", 2 * pi, events = events, keep = 1, threads = 1)
  expect_equal(diagram$biomass, unname(orbit$state), tolerance = 1e-4)
})

test_that("events that cannot repeat are refused", {
  refused <- function(event, pattern) {
    expect_refused(attractor(parameterise(chain_web()), events = event), pattern)
  }
  refused(event(1, pulse = c(P = 0.5)), "events that repeat")
  refused(event(1, remove = "P", every = 1), "remove_species")
  refused(event(0, harvest = c(P = 1), every = 1), "shorter than")
  refused(event(0, set = list(hill = 2), duration = 0.5, every = 1), "hill")
})

test_that("a run that ends within a repeating event goes on with it, and not for ever in it", {
  # The mean growth is 1 - 2 * 0.4, so displacements shrink at that rate.
  season <- event(0.8, harvest = c(x = 2), duration = 0.4, every = 1)
  run <- simulate(logistic_model(), times = 0:10, initial = 1, events = season)
  expect_message(onward <- attractor(run), "go on")
  for (found in list(onward, attractor(run, events = season))) {
    expect_identical(found$regime, "period-1")
    expect_within(found$lyapunov, -0.2, 1e-4)
  }
})
