# Results that are right in arithmetic, and must say why they may mislead.

enriched <- function() parameterise(chain_web(c("R", "C")), "type2", basal_fill = 0.1)

test_that("a run that rests on an unstable state says so, as do its summaries", {
  model <- enriched()
  expect_identical(stability(model)$class, "unstable")
  expect_warning(run <- simulate(model, times = 0:20), "unstable steady state")
  expect_output(print(run), "unstable steady state")
  expect_warning(persistence(run), "unstable steady state")
  expect_warning(variability(run), "unstable steady state")
  moved <- expect_silent(simulate(model, times = 0:20, initial = equilibrium(model) * 1.01))
  expect_silent(persistence(moved))
  expect_silent(persistence(simulate(parameterise(chain_web()))))
  # Without its consumer the resource rests, though the consumer could invade.
  expect_silent(simulate(model, initial = c(10, 0)))
})

test_that("so does a run in which only a part of the web rests on one", {
  web <- web_of(c("a", "c"), c("b", "d"))
  model <- quietly(parameterise(web, "type2", basal_fill = c(a = 0.01, c = 0.6)))
  start <- equilibrium(model)
  expect_warning(simulate(model, times = 0:1, initial = replace(start, "d", 2)), "unstable")
  expect_silent(simulate(model, times = 0:1, initial = replace(start, "b", 2)))
  expect_silent(simulate(model, times = 0:1, events = event(0, pulse = c(a = 1.1))))
  forced <- set_forcing(model, "growth", 0.1, species = "c")
  expect_warning(simulate(forced, times = 0:1), "unstable")
  expect_warning(secondary_extinctions(forced, "d"), "loses 2")
})

test_that("measures give no number for what an unstable member would not do", {
  recipe <- perturb_recipe(chain_web(c("R", "C")), response = "type2", basal_fill = 0.1)
  pressed <- survey(recipe, measure_press(), 2)
  expect_true(all(is.na(pressed[c("mean_response", "max_response", "reversed", "error")])))
  expect_warning(still <- survey(recipe, measure_dynamics(50, noise = 0)), "unstable steady")
  expect_identical(still$persistence, NA_real_)
  doomed <- quietly(perturb_recipe(benguela, response = "type2", noise = 0))
  expect_warning(
    losses <- survey(doomed, measure_robustness(method = "dynamic")), "nothing\\s+removed"
  )
  expect_false(any(startsWith(names(losses), ".")))
})

test_that("a default duration that is too short for a model warns, and a chosen one does not", {
  paced <- function(rate) parameterise(chain_web(), metabolism = rate, self_limitation = rate)
  expect_warning(simulate(paced(1e-4), initial = 2), "not settled")
  expect_silent(simulate(paced(1e-4), initial = 2, times = 0:100))
  expect_silent(simulate(paced(1), initial = 2))
  expect_silent(simulate(enriched(), initial = 2))
  recipe <- function(rate) perturb_recipe(chain_web(), metabolism = rate, self_limitation = rate)
  expect_warning(slow <- survey(recipe(1e-5), measure_dynamics(), 3), "3 of 3.*not settled")
  expect_identical(expect_silent(survey(recipe(1e-5), measure_dynamics(1000), 3)), slow)
  expect_silent(survey(recipe(1), measure_dynamics(), 3))
})

test_that("times that only rounding parts are the same time", {
  still <- set_parameters(glv_model(c(a = 0), matrix(0)), initial = 1)
  biomass <- function(times, ...) c(as.matrix(simulate(still, times = times, events = list(...))))
  halve <- function(time) event(time, pulse = c(a = 0.5))
  expect_equal(biomass(seq(0, 3, 0.3), halve(0.9))[3:4], c(1, 0.5))
  expect_equal(biomass(c(0, 0.3), halve(0.1 * 3)), c(1, 0.5))
  expect_equal(biomass(seq(-0.9, 0.9, 0.3), halve(0))[3:4], c(1, 0.5))
  expect_equal(biomass(0:1, halve(0.1 * 3), event(0.3, introduce = c(a = 1)))[2], 1.5)
  expect_equal(biomass(c(0, 1e-9, 1), halve(1.001e-9))[2], 1)
  run <- simulate(glv_model(c(a = 1), matrix(0)), times = c(0, 0.3 * 3, 1.2))
  expect_equal(variability(run, from = 0.9)$mean[1], mean(exp(c(0.9, 1.2))))
  seasonal <- set_forcing(
    flow_model(chain_web()), "intake", 0.5, period = 1.8, shape = "rectangular"
  )
  expect_identical(fluxes(seasonal, 1, 0.3 * 3), fluxes(seasonal, 1, 1))
})

test_that("an input that a model does not use is named", {
  warm <- quietly(add_physiology(tuesday_lake, 25))
  expect_warning(model <- quietly(bioenergetic_model(warm)), "metabolic_rate")
  for (unused in c("metabolic_rate", "metabolic_type", "biomass")) expect_noted(model, unused)
  expect_noted(quietly(bioenergetic_model(benguela, mass_ratio = 3)), "weight was not used")
  expect_noted(quietly(bioenergetic_model(chain_web(), mass_ratio = 3)), "mass_ratio")
  expect_noted(quietly(bioenergetic_model(chain_web(), growth = c(P = 2))), "`growth` for \"P\"")
  expect_noted(quietly(flow_model(warm)), "metabolic_rate")
  expect_noted(quietly(flow_model(ythan)), "biomass was not used")
  expect_noted(quietly(generalise(warm)), "metabolic_rate")
  expect_noted(quietly(parameterise(chain_web(), self_limitation = c(R = 2))), "basal_fill")
  expect_noted(quietly(robustness(chain_web(), duration = 5)), "duration")
  measured <- web_of(
    "a", "b", efficiency = 0.3, species = data.frame(species = c("a", "b"), mass = 1)
  )
  expect_warning(quietly(add_physiology(measured)), "replaced.*efficiency")
  expect_no_warning(quietly(add_physiology(warm, 5)))
})

test_that("a model is drawn with the fluxes that fluxes() gives", {
  model <- set_parameters(parameterise(chain_web()), mortality = c(P = 50))
  flows <- quietly(fluxes(model))
  expect_equal(flows["C", "P"], 0)
  figure <- autoplot(model)
  expect_equal(figure$layers[[1]]$data$flow, flows["R", "C"])
  expect_match(figure$labels$subtitle, "1 species is extinct")
  forced <- autoplot(set_forcing(parameterise(chain_web()), "mortality", 0.5))
  expect_match(forced$labels$subtitle, "initial state")
})

test_that("rates beyond any organism are flagged, and the advised self-limitation is not", {
  web <- without_types(quietly(add_physiology(ythan, 10)))
  build <- function(...) quietly(parameterise(web, biomass = c("POM (detritus)" = 1e9), ...))
  expect_warning(absurd <- build(self_limitation = 0.1), "Implausible rates")
  expect_output(print(feasibility(absurd)), "Implausible rates")
  expect_warning(
    quietly(perturb_recipe(web, biomass = c("POM (detritus)" = 1e9), self_limitation = 0.1)),
    "Implausible rates"
  )
  weak <- with(build()$balance, stats::setNames(0.1 * metabolism / biomass, species))
  advised <- expect_no_warning(build(self_limitation = weak))
  expect_relative(advised$balance$feeding, build()$balance$feeding, 0.11)
})

test_that("advice on unfed species does not empty the web", {
  web <- web_of(c("moss", "moss"), c("moss", "vole"))
  for (use in list(parameterise, bioenergetic_model, prune)) {
    message <- conditionMessage(expect_refused(quietly(use(web)), "\"moss\" is a link to itself"))
    expect_no_match(message, "prune")
  }
  expect_no_match(summary(web)$problems, "prune")
  mended <- quietly(remove_links(web, data.frame(resource = "moss", consumer = "moss")))
  expect_s3_class(quietly(parameterise(mended)), "trophodyn_model")

  expect_refused(parameterise(quietly(niche_web(50, 0.15, seed = 3))), "tolerance = 0.1")
  for (seed in 1:10) {
    expect_false(anyNA(trophic_levels(quietly(niche_web(50, 0.15, seed, tolerance = 0.1)))))
  }
})

test_that("a web's summary says that biomasses go unused only when they do", {
  for (web in list(broadstone, ythan)) {
    used <- !all(quietly(parameterise(web))$equilibrium == 1)
    expect_identical(any(grepl("no biomass is used", summary(web)$problems)), !used)
  }
})

test_that("a neutral cycle has an exponent of 0", {
  model <- set_parameters(glv_model(c(a = 1, b = -1), rbind(c(0, -1), c(1, 0))), initial = c(2, 1))
  expect_identical(attractor(model)$lyapunov, 0)
  estimate <- lyapunov(model)
  expect_lt(abs(estimate$exponents), 2 * estimate$errors)
})

test_that("what is assimilated, and not what is eaten, follows the resources' biomass", {
  web <- web_of(c("a", "b"), "c", efficiency = c(0.2, 0.8))
  eaten <- fluxes(quietly(parameterise(web, biomass = c(a = 1, b = 3, c = 1))))[c("a", "b"), "c"]
  expect_equal(unname(eaten * c(0.2, 0.8)), c(0.25, 0.75))
})
