test_that("a species that a named vector leaves out keeps what it would have had", {
  model <- quietly(parameterise(benguela, "type3", self_regulation = 0.5))
  whole <- replace(equilibrium(model), "Hakes", 0.2)
  same <- function(use, part, all) expect_identical(quietly(use(part)), quietly(use(all)))
  for (use in list(
    function(x) simulate(model, times = 0:3, initial = x)$biomass,
    function(x) equilibrium(model, x), function(x) derivatives(model, x),
    function(x) jacobian(model, x), function(x) attractor(model, x)$state
  )) {
    same(use, c(Hakes = 0.2), whole)
  }
  usual <- simulate(model, times = 0:1)$extinction
  same(
    function(x) simulate(model, times = 0:9, initial = whole, extinction = x)$biomass,
    c(Hakes = 0.3), replace(usual, "Hakes", 0.3)
  )
  same(
    function(x) secondary_extinctions(model, "Anchovy", duration = 50, extinction = x),
    c(Birds = 0.99), replace(usual, "Birds", 0.99)
  )
  rates <- stats::setNames(as.data.frame(model)$metabolism, names(whole))
  same(
    function(x) parameterise(benguela, metabolism = x)$species,
    c(Hakes = 2), replace(rates, "Hakes", 2)
  )
  same(function(x) competition_model(benguela, x), c(Hakes = 2), replace(0 * whole + 1, "Hakes", 2))
  attacks <- cbind(fox = c(1, 1, 0), owl = c(0, 1, 1))
  same(function(x) feasibility_domain(attacks, efficiency = x), c(owl = 0.3), c(0.1, 0.3))
  fed <- function(...) quietly(bioenergetic_model(benguela, nutrients = 1, ...))$species
  expect_identical(sum(fed(uptake_half = c(Phytoplankton = 3)) != fed()), 1L)
})

test_that("measured metabolic rates stay where a named vector gives none", {
  web <- add_physiology(benguela)
  found <- too_fast(quietly(parameterise(web, metabolism = c(Hakes = 2))))$balance$metabolism
  expect_identical(found, replace(web$species$metabolic_rate, web$species$species == "Hakes", 2))
})

test_that("each draw of a recipe keeps its own start for the species that are left out", {
  recipe <- quietly(perturb_recipe(benguela, response = "type3", self_regulation = 0.5))
  runs <- as.data.frame(quietly(simulate(recipe, 2, 1, 0:1, initial = c(Hakes = 0.2), threads = 1)))
  expected <- replace(equilibrium(draw(recipe, 1, 2)), "Hakes", 0.2)
  expect_equal(runs$biomass[runs$time == 0 & runs$replicate == 2], unname(expected))
})

test_that("starts, thresholds, biomasses and losses may leave species out too", {
  model <- quietly(parameterise(benguela, self_regulation = 0.5))
  ones <- equilibrium(model)
  changed <- set_parameters(model, initial = c(Hakes = 2), extinction = c(Hakes = 0.1))
  expect_identical(changed$initial, replace(ones, "Hakes", 2))
  expect_identical(changed$extinction, replace(1e-12 * ones, "Hakes", 0.1))
  heavier <- quietly(parameterise(benguela, biomass = c(Hakes = 2)))
  expect_identical(equilibrium(heavier), changed$initial)
  expect_refused(parameterise(ythan, biomass = c("Lutra lutra" = 1)), "POM.*mass_balance")
  own <- c(Hakes = benguela$species$mass[names(ones) == "Hakes"]^-0.25)
  expect_equal(explain_stability(model, losses = own)$loops, explain_stability(model)$loops)
  expect_refused(add_physiology(benguela, c(Hakes = 5)), "whole web")
})

test_that("a species' name on an argument that applies to all gets a warning", {
  web <- chain_web()
  model <- quietly(parameterise(web, self_regulation = 0.5))
  general <- generalise(model)
  calls <- list(
    function(x) stability_profile(general, mortality = x),
    function(x) stability_sample(general, 10, mortality = x, seed = 1),
    function(x) stability_boundary(general, 0.5, c(0, 1), mortality = x),
    function(x) enrichment_path(general, mortality = x, steps = 3),
    function(x) link_effects(web, mortality = x),
    function(x) perturb_recipe(web, noise = x),
    function(x) parameterise(web, max_ratio = 100 * x),
    function(x) bioenergetic_model(web, mass_ratio = x),
    function(x) sign_recipe(web, efficiency = x),
    function(x) set_forcing(model, "growth", 0.1, period = x),
    function(x) simulate(model, times = 0:1, seed = 1, noise = 0.1, correlation_time = x)
  )
  for (call in calls) {
    expect_warning(quietly(call(c(P = 1.5))), "does not go by species")
    expect_no_warning(quietly(call(c("50%" = 1.5))))
  }
})
