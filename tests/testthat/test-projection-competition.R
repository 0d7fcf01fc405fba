test_that("the ladder has the kernel and the steady state worked out by hand", {
  model <- competition_model(ladder_web())
  kernel <- diag(4)
  kernel[cbind(1:4, c(2, 1, 4, 3))] <- c(-1, -1, 1, 1) / 3
  expect_equal(unname(-model$A), kernel)
  steady <- c(a = 1.5, b = 1.5, c = 0.75, d = 0.75)
  expect_equal(equilibrium(model), steady)
  expect_equal(
    competition_verdict(model), data.frame(verdict = "steady", definite = TRUE, renewability = 0.15)
  )
  other <- competition_model(ladder_web(), growth = 1:4 / 7, capacity = 10, consumption = 2)
  expect_equal(competition_verdict(other)$renewability, 30)
  expect_equal(saturated_point(other), 10 * steady)
  run <- simulate(other, times = c(0, 500), initial = c(0.01, 50, 3, 1))
  expect_relative(as.matrix(run)[2, ], 10 * steady, 1e-6)
})

test_that("Chesapeake alone of the classic webs is stable", {
  least <- c(BBL = -2.192, SWP = -3.391, CDE = -3.513, CPB = 0.521, SMI = -0.674, LRL = -3.793)
  models <- lapply(c(names(least), "YE"), function(name) competition_model(classic_web(name)))
  verdicts <- do.call(rbind, lapply(models, competition_verdict))
  expect_identical(verdicts$verdict, replace(rep("diverged", 7), 4, "steady"))
  expect_within(vapply(models[1:6], function(model) min(eigen(-model$A)$values), 1), least, 1e-3)
  biomass <- saturated_point(models[[4]])
  expect_within(
    c(mean(biomass), range(biomass), verdicts$renewability[4]),
    c(0.93636, 0.35846, 1.86694, 0.70054), 1e-4
  )
})

test_that("verdicts agree with long runs, in any units", {
  recipe <- competition_recipe(20, complexity = 3, filter = FALSE)
  results <- ensemble(recipe, measure_competition(), 300, seed = 1, threads = 1)
  kinds <- split(results$replicate, paste(results$verdict, results$definite))
  expect_named(kinds, c("diverged FALSE", "steady FALSE", "steady TRUE"))
  for (replicate in unlist(lapply(kinds, utils::head, 4))) {
    model <- draw(recipe, seed = 1, replicate = replicate)
    verdict <- competition_verdict(model)
    expect_equal(verdict, results[replicate, names(verdict)], ignore_attr = TRUE)
    run <- suppressWarnings(simulate(model, times = c(0, 1e4), extinction = 0))
    expect_identical(run$status == "diverged", verdict$verdict == "diverged")
    rescaled <- competition_model(model$web, growth = 1e-9, capacity = 1e12)
    expect_identical(competition_verdict(rescaled)$verdict, verdict$verdict)
    expect_identical(competition_verdict(model, initial = 0)$verdict, "steady")
  }
})

test_that("a singular kernel has no renewability, and an endless cycle no verdict", {
  twins <- competition_model(foodweb(data.frame(resource = "a", consumer = c("b", "c"))))
  expect_equal(
    competition_verdict(twins),
    data.frame(verdict = "steady", definite = FALSE, renewability = NA_real_)
  )
  # May and Leonard's three competitors, on the edge at which their cycles neither grow nor shrink.
  twins$A[] <- -rbind(c(1, 0.5, 1.5), c(1.5, 1, 0.5), c(0.5, 1.5, 1))
  expect_identical(competition_verdict(twins, initial = c(0.6, 0.3, 0.1))$verdict, "undecided")
})

# The shares guard against change; they come from no publication.
test_that("stability falls with complexity, and more slowly in larger webs", {
  recipe <- competition_recipe(c(20, 40, 60), complexity = c(1, 1.5, 2:5), filter = c(TRUE, FALSE))
  results <- ensemble(recipe, measure_competition(), 300, seed = 1, threads = 2)
  steady <- tapply(results$verdict == "steady", results[c("complexity", "size", "filter")], mean)
  expect_within(c(steady), c(
    0.95, 0.81, 0.64, 0.33, 0.10, 0.03, 1, 0.97, 0.88, 0.50, 0.15, 0.04,
    1, 1, 0.97, 0.69, 0.32, 0.08, 1, 0.97, 0.89, 0.52, 0.16, 0.03,
    1, 0.99, 0.98, 0.71, 0.21, 0.04, 1, 1, 1, 0.87, 0.45, 0.10
  ), 0.12)
  passed <- results$renewability[results$filter]
  expect_true(all(passed > 0 & passed <= 10))
  expect_true(all(results$attempts[!results$filter] == 1) && any(results$attempts > 1))
})

test_that("connectance and complexity describe the same webs", {
  expect_identical(
    draw(competition_recipe(20, 0.1, filter = FALSE), seed = 3),
    draw(competition_recipe(20, complexity = 2, filter = FALSE), seed = 3)
  )
})

test_that("bad input is refused", {
  expect_refused(competition_model(benguela, growth = 0), "growth")
  expect_refused(competition_model(benguela, capacity = 1:2), "capacity")
  expect_refused(competition_verdict(glv_model(1, -1)), "competition_model")
  expect_refused(competition_verdict(competition_model(benguela), initial = -1), "initial")
  expect_refused(competition_recipe(20), "one of")
  expect_refused(competition_recipe(c(8, 20), complexity = 4), "below 4")
  expect_refused(competition_recipe(20, 0.1, filter = NA), "filter")
  expect_refused(draw(competition_recipe(200, 0.001, max_renewability = 1e-9), 1), "filter")
})
