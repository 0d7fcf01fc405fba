quiet_survey <- function(...) quietly(ensemble(..., seed = 1, threads = 2))

test_that("a list of webs is measured with all that each has measured", {
  webs <- list(lake = quietly(add_physiology(tuesday_lake)), sea = benguela, estuary = ythan)
  measures <- list(measure_stability(response = c("type1", "type3")), measure_topology())
  expect_message(results <- ensemble(webs, measures, 2, seed = 1, threads = 2), "notes")
  expect_match(attr(results, "notes"), "^sea: .*weights", all = FALSE)
  expect_identical(results$member, rep(names(webs), 4))
  expect_identical(results$response, rep(c("type1", "type3"), each = 3, times = 2))
  leading <- function(name, type) stability(quietly(parameterise(webs[[name]], type)))$leading
  expect_equal(results$leading, unname(mapply(leading, results$member, results$response)))
  expect_identical(results$links[1:3], unname(vapply(webs, function(web) nrow(web$links), 1L)))
  expect_identical(draw(webs, 1, 5), benguela)
  expect_equal(quiet_survey(webs, measures, 2, batch_size = 5), results)
  profile <- quiet_survey(webs[3], measure_profile())$prop_stable
  expect_equal(profile, prop_stable(quietly(stability_profile(generalise(ythan), threads = 1))))
})

test_that("what read_foodwebs() gives goes straight in", {
  webs <- quietly(read_foodwebs(system.file("extdata", "two-ponds.csv", package = "trophodyn")))
  results <- quiet_survey(webs, list(measure_stability(), function(web) nrow(web$species)))
  expect_identical(results$member, names(webs))
  expect_true(all(is.na(results$error)))
  expect_draws(autoplot(results, y = "leading"))
})

test_that("models with terms run on threads, and a stale steady state is searched for again", {
  stale <- quietly(parameterise(chain_web(), self_limitation = 0.5))
  stale$species$mortality[3] <- 0.9
  models <- list(set_parameters(chemostat_model(), supply = 0.1), stale)
  results <- quiet_survey(models, list(measure_stability(), measure_dynamics(3000)), 20)
  expect_equal(results$leading[1:2], vapply(models, function(model) stability(model)$leading, 1))
  expect_equal(results$total_biomass[39], sum(equilibrium(models[[1]])[1:2]), tolerance = 1e-4)
  expect_identical(results$survivors[1], 2L)
  alone <- ensemble(models, list(measure_stability(), measure_dynamics(3000)), 20, 1, 1)
  expect_identical(alone, results)
  expect_warning(refused <- quiet_survey(models, measure_stability(hill = 2)), "failed")
  expect_match(refused$error, "already a model")
})

test_that("measures of webs see a given model as it now is", {
  model <- remove_species(quietly(parameterise(benguela, self_limitation = 0.1)), "Sharks")
  results <- quiet_survey(model, list(measure_profile(), measure_topology()))
  profile <- stability_profile(quietly(generalise(model)), threads = 1)
  expect_equal(results$prop_stable, prop_stable(profile))
  expect_identical(results$links, nrow(model$links))
})

test_that("a function makes members from its own seeded stream", {
  make <- function() logistic_model(stats::runif(1))
  withr::local_seed(4)
  before <- .Random.seed
  results <- quiet_survey(make, list(measure_stability(), r = function(model) unname(model$r)), 6)
  expect_equal(results$leading, -results$r)
  expect_length(unique(results$r), 6)
  expect_equal(draw(make, 1, 4)$r[[1]], results$r[4])
  expect_identical(.Random.seed, before)
  numbered <- function(k) if (k == 2) stop("no {second}") else logistic_model(k)
  expect_warning(results <- quiet_survey(numbered, measure_stability(), 3), "no \\{second")
  expect_equal(results$leading, c(-1, NA, -3))
  expect_refused(quiet_survey(function() 1, measure_stability()), "web or a model")
  expect_refused(quiet_survey(list(benguela, 1), measure_topology()), "recipe\\[\\[2")
  expect_refused(quiet_survey(niche_recipe, measure_topology()), "brackets")
})

test_that("bioenergetic models built in C++ are those built in R, for each crossed setting", {
  recipe <- niche_recipe(10, c(0.1, 0.2), tolerance = 0.2)
  measure <- function(model) {
    measure_dynamics(50, model = model, mass_ratio = c(1, 10, 100), hill = c(1, 2), capacity = 3)
  }
  native <- quiet_survey(recipe, measure(bioenergetic_model), 2)
  expect_identical(nrow(unique(native[c("connectance", "mass_ratio", "hill")])), 12L)
  in_r <- function(web, ...) bioenergetic_model(web, ...)
  expect_equal(c(native), c(quiet_survey(recipe, measure(in_r), 2)))
  still <- measure_dynamics(5, model = bioenergetic_model, mass_ratio = c(1, 10), noise = 0)
  model <- quietly(bioenergetic_model(draw(recipe, 1, 4), mass_ratio = 10))
  total <- sum(as.matrix(simulate(model, times = c(0, 5)))[2, ])
  expect_equal(quiet_survey(recipe, still)$total_biomass[4], total, tolerance = 1e-5)
  figure <- autoplot(native, x = "mass_ratio", by = "connectance")
  expect_draws(figure)
  expect_identical(figure$labels$y, "Share of species surviving")
  expect_warning(
    quiet_survey(allometric_recipe(beaufort, 6), still), "mass_ratio"
  )
  other <- measure_stability(model = bioenergetic_model, mass_ratio = 1:2)
  expect_refused(quiet_survey(recipe, list(still, other)), "mass_ratio")
  expect_refused(measure_dynamics(model = bioenergetic_model, mass_ration = 1), "mass_ration")
})

test_that("a measure takes a formula response, vectors by species, and events", {
  model <- flow_model(chain_web(), ~ tanh(resource), mortality = c(0, 0.1, 0.2))
  events <- list(event(2, harvest = c(C = 0.1), duration = 3), event(8, remove = "P"))
  measure <- measure_dynamics(
    10,
    model = flow_model, response = ~ tanh(resource), mortality = I(c(0, 0.1, 0.2)), noise = 0,
    events = events
  )
  results <- quiet_survey(chain_web(), measure)
  total <- sum(as.matrix(simulate(model, times = c(0, 10), events = events))[2, ])
  expect_equal(results$total_biomass, total, tolerance = 1e-5)
  expect_equal(c(results$persistence, results$first_extinction), c(2 / 3, 8))
})

test_that("such studies resume from a checkpoint, which knows when they differ", {
  folder <- withr::local_tempdir()
  study <- function(ratios, ...) {
    measure <- measure_dynamics(5, model = bioenergetic_model, mass_ratio = ratios)
    quiet_survey(function() niche_web(6, 0.2, tolerance = 0.3), measure, ...)
  }
  study(c(1, 10), 1, checkpoint = folder)
  expect_equal(study(c(1, 10), 3, checkpoint = folder), study(c(1, 10), 3))
  expect_refused(study(c(1, 20), 3, checkpoint = folder), "different study")
})
