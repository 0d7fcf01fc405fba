test_that("a pool relaxes to supply over outflow", {
  model <- add_pool(logistic_model(), c("a", "b"), c(2, 0), 0.5, initial = c(0, 3))
  run <- simulate(model, times = 0:4, averages = TRUE)
  expect_equal(as.matrix(run)[, "a"], 4 * (1 - exp(-0.5 * 0:4)), tolerance = 1e-7)
  expect_equal(as.matrix(run)[, "b"], 3 * exp(-0.5 * 0:4), tolerance = 1e-7)
  expect_equal(run$averages[[5, "a"]], 4 - 2 * (1 - exp(-2)), tolerance = 1e-6)
  expect_equal(equilibrium(model), c(x = 1, a = 4, b = 0))
  expect_equal(stability(model)$leading, -0.5)
  expect_equal(equilibrium(add_pool(model, "c", 1, 4))[c("a", "c")], c(a = 4, c = 0.25))
  expect_refused(set_parameters(model, supply = c(x = 1)), "only for")
  expect_refused(add_pool(model, "x"), "repeats")
})

test_that("the chemostat has its closed-form steady state, mass balance and boundaries", {
  model <- chemostat_model()
  rates <- function(time, x) {
    growth <- x[[3]] / (0.5 + x[[3]]) * x[[1]]
    eaten <- x[[1]] * x[[2]] / (1 + x[[1]])
    c(growth - eaten, 0.25 * eaten, 0.3 - growth) - 0.1 * x
  }
  expect_follows(model, rates, c(algae = 0.1, rotifers = 0.1, N = 0))
  state <- quietly(equilibrium(model))
  expect_equal(state[["algae"]], 2 / 3)
  expect_equal(sum(state * c(1, 4, 1)), 3)
  expect_equal(fluxes(model, state)["N", "algae"], 0.3 - 0.1 * state[["N"]])

  # Algae need N = 1/18, and rotifers need 2/3 of algae on top of that.
  branch <- quietly(continuation(model, "supply", c(0, 0.5)))
  found <- branch$bifurcations
  expect_equal(sort(found$value[found$type == "boundary"]), 0.1 * (1 / 18 + c(0, 2 / 3)))
  expect_identical(branch$notes, character())
  hopf <- found$value[found$type == "hopf"]
  expect_length(hopf, 1)
  below <- set_parameters(model, supply = 0.9 * hopf)
  above <- set_parameters(model, supply = 1.2 * hopf)
  expect_identical(c(attractor(below)$regime, attractor(above)$regime), c("steady", "period-1"))
  expect_equal(lyapunov(below)$exponents[[1]], stability(below)$leading, tolerance = 0.02)
  orbit <- periodic_orbit(above)
  expect_equal(orbit$period, attractor(above)$period, tolerance = 1e-4)
  expect_identical(orbit$class, "stable")
  points <- quietly(fixed_points(model, boundary = TRUE, seed = 1, threads = 1))
  expect_identical(sort(rowSums(points$biomass > 0)), c(1, 2, 3))
})

test_that("detritus that loses its source empties, in runs and along a branch", {
  model <- add_pool(logistic_model(), "dead", outflow = 2) |>
    add_term(~ m * x, c(x = -1, dead = 1), list(m = 0.5))
  expect_equal(equilibrium(model), c(x = 0.5, dead = 0.125))
  expect_equal(quietly(equilibrium(set_parameters(model, m = 2))), c(x = 0, dead = 0))
  branch <- continuation(model, "m", c(0.2, 2))
  expect_equal(branch$bifurcations[c("value", "species")], data.frame(value = 1, species = "x"))
  expect_identical(branch$notes, character())
  expect_identical(attractor(set_parameters(model, m = 2))$state, c(x = 0, dead = 0))
})

test_that("a pool that is overdrawn ends the run, and says so", {
  model <- add_pool(logistic_model(), "water", 1, initial = 2) |> add_term(~3, c(water = -1))
  expect_warning(run <- simulate(model, times = 0:5), "water.*below 0")
  expect_equal(run$stopped$time, 1, tolerance = 1e-4)
  expect_refused(equilibrium(model), "No steady state")
})

test_that("generalised models with terms keep their eigenvalues", {
  withr::local_seed(5)
  base <- quietly(parameterise(tangled_web(7), "type3", self_limitation = 0.3))
  models <- list(
    chemostat_model(), modify_rate(base, "mortality", ~ 1 / (1 + 0.1 * s1)),
    add_term(base, ~ 0.01 * s3 * s1, c(s3 = 1)), add_term(base, ~0.01, c(s5 = 1)),
    add_term(base, ~ 0.01 * s7 * s1 / (1 + s2), c(s1 = -1, s7 = 0.2, s6 = 0.1)),
    flow_model(tangled_web(6), ~ tanh(resource) / (1 + consumer + food), self_limitation = 0.3)
  )
  spectrum <- function(slopes) sort(Mod(eigen(slopes, only.values = TRUE)$values))
  for (model in models) {
    state <- quietly(equilibrium(model))
    general <- quietly(generalise(model, state = state))
    present <- state > 0
    expect_equal(spectrum(jacobian(general)), spectrum(jacobian(model, state)[present, present]))
    shares <- as.data.frame(general)
    expect_equal(shares$mortality_share + shares$predation_share, rep(1, sum(present)))
  }
  # Uptake saturates in the nutrient, which exponents alone can express.
  general <- quietly(generalise(models[[1]]))
  expect_null(general$effects)
  nutrient <- quietly(equilibrium(models[[1]]))[["N"]]
  expect_equal(general$species$feeding[1], 0.5 / (0.5 + nutrient))
  expect_true("s1" %in% quietly(generalise(models[[2]]))$effects$cause)
})

test_that("a removed pool or immigrant stays removed", {
  model <- add_term(set_parameters(chemostat_model(), supply = 0.1), ~1e-4, c(rotifers = 1))
  removal <- robustness(model, c("rotifers", "N"), method = "dynamic")$extinctions
  expect_identical(removal$species, c("rotifers", "N", "algae"))
  expect_identical(removal$cause, c("removed", "removed", "secondary"))
})

test_that("a portrait of a pool and its consumer has the right field", {
  model <- add_pool(logistic_model(-0.5, 0), "N", 1, 0.5) |> add_term(~ N * x, c(N = -1, x = 1))
  field <- phase_portrait(model)$field
  expect_equal(field$dy, 1 - 0.5 * field$y - field$x * field$y)
})

test_that("a pool is no survivor and no biomass, and its flows are drawn", {
  model <- chemostat_model()
  run <- simulate(model, times = 0:20)
  expect_identical(persistence(run)$survivors, c(2L, 2L))
  spread <- variability(run)
  expect_equal(spread$mean[4], sum(spread$mean[1:2]))
  map <- regime_map(model, list(v = 1:2, supply = c(0.2, 0.3)), threads = 1)
  expect_identical(as.data.frame(map)$survivors, rep(2L, 4))
  figure <- autoplot(model)
  expect_draws(figure)
  expect_identical(nrow(figure$layers[[1]]$data), 2L)
})

test_that("pools change no robustness, and one that is never drained is named", {
  model <- quietly(parameterise(chain_web(), self_limitation = 1))
  pooled <- add_pool(model, c("N", "Si"), 1, 1)
  for (method in c("topological", "dynamic")) {
    expect_identical(robustness(pooled, method = method), robustness(model, method = method))
  }
  results <- ensemble(list(model, pooled), measure_robustness(method = "dynamic"), threads = 1)
  expect_identical(results$r50[1], results$r50[2])
  fished <- add_term(add_pool(model, "catch"), ~ 0.01 * P, c(P = -1, catch = 1))
  expect_refused(equilibrium(fished), "Nothing drains.*catch")
  expect_warning(attractor(fished, transient = 1, duration = 10), "Nothing drains")
})
