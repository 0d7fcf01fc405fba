# Runs of Holling's models are worked out side by side, unless a `method` is named.

many <- function(recipe, count, ..., threads = 1) {
  suppressWarnings(quietly(simulate(recipe, count, seed = 1, ..., threads = threads)))
}

displaced <- function(web) {
  names <- web$species$species
  event(0, pulse = stats::setNames(exp(0.5 * sin(seq_along(names))), names))
}

test_that("runs side by side are those of the ordinary solver, with every instruction set", {
  hills <- stats::setNames(1 + seq_len(29) %% 3 / 2, benguela$species$species)
  recipes <- quietly(list(
    perturb_recipe(benguela, self_regulation = 0.5),
    perturb_recipe(benguela, response = "type2", self_regulation = 0.5),
    perturb_recipe(benguela, response = "type3", hill = hills, self_regulation = 0.5)
  ))
  events <- list(
    displaced(benguela), event(2, harvest = c(Hakes = 0.01), duration = 3.5),
    event(4.25, remove = "Anchovy"), event(7, introduce = c(Anchovy = 0.1))
  )
  for (recipe in recipes) {
    truth <- many(recipe, 11, times = 0:20 / 2, events = events, rtol = 1e-11, method = "stiff")
    for (simd in cpp_instruction_sets()) {
      withr::local_options(trophodyn.simd = simd)
      runs <- many(recipe, 11, times = 0:20 / 2, events = events, rtol = 1e-8)
      present <- truth$biomass > 0
      expect_identical(runs$biomass > 0, present)
      expect_within(log(runs$biomass[present]), log(truth$biomass[present]), 1e-7)
      expect_false(identical(runs$biomass, many(
        recipe, 11,
        times = 0:20 / 2, events = events, rtol = 1e-8, method = "stiff"
      )$biomass))
    }
  }
})

test_that("the error follows the tolerance in a stiff web with cannibals", {
  recipe <- quietly(perturb_recipe(ythan, response = "type3", self_regulation = 0.5))
  ask <- function(...) many(recipe, 4, times = 0:10, events = displaced(ythan), ...)$biomass
  truth <- ask(rtol = 1e-11, method = "stiff")
  for (rtol in c(1e-4, 1e-6, 1e-8)) expect_within(log(ask(rtol = rtol)), log(truth), 10 * rtol)
})

test_that("no run depends on its companions or on the threads", {
  recipe <- quietly(perturb_recipe(benguela, response = "type3", self_regulation = 0.5))
  ask <- function(count, ...) many(recipe, count, times = 0:5, events = displaced(benguela), ...)
  whole <- ask(150)
  expect_identical(ask(150, threads = 2), whole)
  for (count in c(1, 9)) expect_identical(
    ask(count)$biomass, whole$biomass[, 1:count, drop = FALSE]
  )
})

test_that("a run that nears a threshold, or runs out of steps, is handed to the ordinary solver", {
  recipe <- perturb_recipe(chain_web(), response = "type3")
  ask <- function(...) {
    many(recipe, 12, times = 0:8 * 5, events = event(1, harvest = c(P = 1)), rtol = 1e-9, ...)
  }
  runs <- ask(extinction = 1e-4)
  alone <- ask(extinction = 1e-4, method = "stiff")
  expect_gt(sum(runs$lasted > 1, na.rm = TRUE), 5)
  expect_equal(runs$lasted, alone$lasted, tolerance = 1e-6)
  expect_equal(runs$biomass, alone$biomass, tolerance = 1e-6)
  expect_refused(ask(max_steps = 3), "The run failed")
})

test_that("quantiles are exact for any count up to a thousand, and close beyond it", {
  recipe <- perturb_recipe(chain_web(), response = "type3")
  for (count in c(1, 2, 17, 512, 1000, 2500)) {
    for (simd in cpp_instruction_sets()) {
      withr::local_options(trophodyn.simd = simd)
      runs <- many(recipe, count, times = 0:23, events = displaced(chain_web()), keep = Inf)
      found <- as.matrix(summary(runs)[c("lower", "median", "upper")])
      exact <- t(apply(runs$biomass, 1, stats::quantile, c(0.025, 0.5, 0.975)))
      expect_within(log(found), log(exact), if (count > 1000) 0.03 else 1e-12)
    }
  }
})
