test_that("a hierarchy is antisymmetric, with every rank eating all below it", {
  model <- draw(hierarchy_recipe(100), seed = 1)
  gains <- model$A[lower.tri(model$A)]
  expect_identical(model$A, -t(model$A))
  expect_within(c(mean(gains), mean(gains^2)), c(sqrt(2 / pi), 1), 0.06)
  expect_identical(as.matrix(model$web) == 1, model$A < 0)
  expect_true(!is.unsorted(-model$r) && all(abs(model$r) < 1))
  expect_true(all(model$initial == 0.01, model$extinction == 0))
  expect_true(is.unsorted(-draw(hierarchy_recipe(100, sorted = FALSE), seed = 1)$r))
})

test_that("a point exists exactly when the top species cannot grow alone", {
  facts <- function(model) {
    biomass <- saturated_point(model, details = TRUE)$biomass
    list(top = model$r[[15]], balance = sum(model$r * biomass), count = sum(biomass > 0))
  }
  recipe <- hierarchy_recipe(15, "normal", sorted = c(TRUE, FALSE))
  results <- ensemble(recipe, list(measure_saturation(), facts), 100, seed = 1, threads = 1)
  expect_identical(results$saturation, ifelse(results$top <= 0, "unique", "none"))
  expect_identical(results$persistent, results$count)
  expect_true(all(results$persistent %% 2 == 0, abs(results$balance) < 1e-9, na.rm = TRUE))
})

test_that("richness counts the species of a point that nothing can invade", {
  recipe <- hierarchy_recipe(15, c("normal", "uniform"))
  counted <- function(model) {
    point <- saturated_point(model)
    growth <- model$r + model$A %*% point
    c(present = sum(point > 0), fault = max(-point, growth, abs(growth[point > 0])))
  }
  results <- ensemble(recipe, list(measure_saturation(), counted), 10, seed = 1, threads = 1)
  expect_equal(results$persistent, results$present)
  expect_lt(max(results$fault), 1e-9)
})

# Tokita (2015) shows 28 of 63. The other figures guard against change.
test_that("about half of a sorted hierarchy persists, and few of an unsorted one", {
  recipe <- hierarchy_recipe(c(15, 63), c("normal", "uniform"), c(TRUE, FALSE))
  results <- ensemble(recipe, measure_saturation(), 200, seed = 1, threads = 2)
  richness <- tapply(results$persistent, results[c("size", "growth", "sorted")], mean, na.rm = TRUE)
  expect_within(richness["63", "normal", "TRUE"], 27.3, 1.3)
  expect_within(richness[, "normal", "TRUE"] / c(15, 63), c(0.48, 0.43), 0.04)
  expect_within(richness["63", "uniform", "TRUE"] / 63, 0.5, 0.03)
  expect_within(richness[, "normal", "FALSE"], c(2.9, 4.3), 1)
  expect_within(mean(results$saturation[!results$sorted] == "unique"), 0.5, 0.12)
})

test_that("the time averages of a long chaotic run reach the saturated point", {
  model <- draw(hierarchy_recipe(63), seed = 1)
  point <- saturated_point(model)
  run <- simulate(model, times = c(0, 1e3, 1e4, 1e5), rtol = 1e-9, averages = TRUE)
  logs <- as.matrix(run, log = TRUE)
  expect_true(run$status == "completed" && all(is.finite(logs), run$biomass[, point > 0] > 0))
  distance <- colSums(abs(t(run$averages[-1, ]) - point)) / sum(point)
  expect_true(all(distance < c(0.3, 0.06, 0.01)))
  expect_within((logs[4, ] - logs[1, ]) / 1e5, model$r + drop(model$A %*% run$averages[4, ]), 1e-7)
})

test_that("bad input is refused", {
  expect_refused(hierarchy_recipe(1), "size")
  expect_refused(hierarchy_recipe(5e4), "limit")
  expect_refused(hierarchy_recipe(5, "gamma"), "growth")
  expect_refused(hierarchy_recipe(5, sorted = NA), "sorted")
  expect_warning(ensemble(niche_recipe(9, 0.1), measure_saturation(), seed = 1), "Lotka-Volterra")
})
