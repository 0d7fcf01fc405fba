# A logistic stock that is fished, and eaten by a predator that is too rare to matter.
stock_model <- function(harvest = 0.3) {
  web <- foodweb(data.frame(resource = "fish", consumer = "seal"))
  flow_model(web, growth = 1, capacity = 10, mortality = c(seal = 1), initial = c(1, 0)) |>
    set_parameters(harvest = c(fish = harvest))
}

stock_fit <- function(parameters, ...) {
  withr::local_seed(1)
  rows <- observe(stock_model(), 0:20, 0.05)
  fit_quietly(stock_model(0.2), rows[rows$species == "fish", ], parameters, ...)
}

# Predictions and draws must be those of the fit's model, as it now is.
expect_follows_edit <- function(fit, ...) {
  fit$model <- set_parameters(fit$model, ...)
  run <- simulate(fit$model, times = c(0, 3, 60))$biomass[, "fish"]
  predicted <- quietly(predict(fit, times = c(0, 3, 60)))
  predicted <- predicted[predicted$species == "fish", ]
  expect_relative(predicted$biomass, run, 1e-6)
  runs <- summary(quietly(simulate(perturb_recipe(fit), 200, 1, c(0, 3, 60), threads = 1)))
  expect_relative(runs$median[runs$species == "fish"], run, 0.01)
  predicted$upper / predicted$lower
}

test_that("a value that is set after a fit replaces the fitted one, and its uncertainty", {
  fit <- stock_fit(list(harvest = "fish"))
  expect_equal(expect_follows_edit(fit, harvest = c(fish = 0.7))[3], 1, tolerance = 1e-5)
  expect_equal(expect_follows_edit(fit, initial = c(fish = 4))[1], 1)
  fit$model <- set_parameters(fit$model, harvest = c(fish = 0.7))
  expect_message(recipe <- perturb_recipe(fit), "harvest\\[fish\\]")
  expect_identical(recipe$setup$unknowns$term, "initial[fish]")
  expect_identical(draw(recipe, 1)$species$harvest[1], 0.7)
  fit$model <- set_parameters(fit$model, initial = c(fish = 4))
  expect_refused(quietly(perturb_recipe(fit)), "has since been set")
})

test_that("enrichment scales a fitted capacity, and keeps its uncertainty", {
  fit <- stock_fit("capacity")
  width <- expect_follows_edit(fit, enrichment = 1)[3]
  expect_gt(width, 1.02)
  expect_equal(expect_follows_edit(fit, enrichment = 2)[3], width, tolerance = 1e-5)
  both <- stock_fit(c("growth", "capacity"))
  expect_follows_edit(both, capacity = c(fish = 5))
  both$model <- set_parameters(both$model, capacity = c(fish = 5))
  expect_equal(draw(quietly(perturb_recipe(both)), 1)$species$capacity[1], 5)
})

test_that("runs of a fit may end before its events", {
  fit <- stock_fit("capacity", events = event(c(5, 15), pulse = c(fish = 0.99)))
  runs <- summary(quietly(simulate(perturb_recipe(fit), 200, 1, c(0, 5, 8), threads = 1)))
  expect_relative(runs$median[1:3], predict(fit, times = c(0, 5, 8))$biomass[1:3], 0.01)
})

test_that("fitting a fitted model again gives what fitting the first would", {
  withr::local_seed(1)
  web <- balanced(bay_web())
  build <- function(saturation) quietly(parameterise(web, "type3", saturation = saturation))
  start <- web$species$biomass * rep_len(c(0.6, 1.5), nrow(web$species))
  rows <- observe(build(0.3), 0:12 / 2, 0.01, initial = start)
  rows <- rows[rows$species %in% web$species$species[web$species$living], ]
  shares <- function(model, rows, ...) {
    fit_quietly(model, rows, "saturation", starts = 1, shared = "saturation", ...)
  }
  first <- fit_quietly(build(0.5), rows, list(mortality = "Seals"), starts = 1)
  first$model$species$mortality <- build(0.5)$species$mortality
  again <- shares(first$model, rows)
  expect_equal(coef(again), coef(shares(build(0.5), rows)), tolerance = 1e-4)
  cod <- rows[rows$species == "Cod", ]
  expect_equal(shares(again$model, cod)$setup$starts, shares(build(0.5), cod)$setup$starts)
})

test_that("a penalty keeps its centre through refits, until the user sets another", {
  fit <- stock_fit(list(harvest = "fish"), penalty = 1)
  rows <- fit$data[c("time", "species", "biomass")]
  refit <- function(model) fit_quietly(model, rows, list(harvest = "fish"), penalty = 1)
  again <- refit(refit(fit$model)$model)
  expect_equal(coef(again), coef(fit), tolerance = 1e-5)
  moved <- refit(set_parameters(fit$model, harvest = c(fish = 0.5)))
  expect_equal(coef(moved), coef(refit(stock_model(0.5))), tolerance = 1e-5)
})
