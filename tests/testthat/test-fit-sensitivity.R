all_parameters <- function(model, but = NULL) {
  names <- setdiff(fittable_parameters(model), c(balanced_shares, "crowding", but))
  Filter(function(name) {
    values <- fittable_values(model, name, NULL)
    any(values$usual & values$value != 0 & !follows_series(model, values))
  }, names)
}

test_that("sensitivities are exact in every parameter of a flow model, with every method", {
  withr::local_seed(1)
  model <- set_parameters(busy_model(5), initial = 0.5)
  for (method in c("explicit", "stiff", "adams")) {
    expect_sensitivities(model, all_parameters(model), method = method)
  }
  expect_sensitivities(model, "crowding", guidance = 0.5)
})

test_that("they are exact for Lotka-Volterra and replicator models, through events", {
  events <- list(
    event(0.5, harvest = c(hare = 0.2), duration = 1), event(1, pulse = c(lynx = 0.5)),
    event(1.5, introduce = c(hare = 2)), event(2.5, set = list(r = c(lynx = -0.1)))
  )
  expect_sensitivities(pelt_model(), c("r", "A"), events)
  expect_sensitivities(pelt_model(), c("r", "A"), list(event(1.5, remove = "lynx")))
  expect_sensitivities(replicator_form(pelt_model()), "A")
})

test_that("they are exact for formulas, pools, modifiers and nutrients", {
  expect_sensitivities(chemostat_model(), all_parameters(chemostat_model()))
  ivlev <- flow_model(
    chain_web(), ~ top * (1 - exp(-steep * resource)) * consumer,
    parameters = list(top = 0.8, steep = 1.5)
  )
  hidden <- modify_rate(ivlev, "mortality", ~ 1 / (1 + cover * R), parameters = list(cover = 0.4))
  expect_sensitivities(hidden, all_parameters(hidden))
  fed <- quietly(bioenergetic_model(chain_web(), nutrients = c(N = 5, Si = 2)))
  expect_sensitivities(fed, all_parameters(fed))
})

test_that("they are exact under warming, waves, series and catches", {
  model <- quietly(set_parameters(parameterise(chain_web(), "type2"), warming = 3, catch = 0.001))
  expect_sensitivities(model, all_parameters(model))
  expect_sensitivities(model, "energy_attack", event(1, set = list(enrichment = 1.5)))
  driven <- set_forcing(model, "mortality", 0.4) |>
    set_forcing("temperature", series = data.frame(time = c(0.5, 2), value = c(18, 25))) |>
    set_forcing("capacity", series = data.frame(time = c(0, 3), value = c(2, 3)))
  expect_sensitivities(driven, all_parameters(driven), event(1, harvest = c(C = 0.1)))
})

test_that("they are exact for balanced webs", {
  bay <- balanced(bay_web())
  fishing <- event(1, harvest = c(Cod = 0.3))
  arena <- quietly(parameterise(bay, "arena", self_regulation = 0.1))
  expect_sensitivities(arena, c("vulnerability", "self_regulation", "harvest", "outflow"), fishing)
  sigmoid <- quietly(parameterise(bay, "type3"))
  expect_sensitivities(sigmoid, list("saturation", hill = "Seabirds", gain = "Cod"), fishing)
})
