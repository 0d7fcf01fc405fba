bay <- balanced(bay_web())
arena <- quietly(parameterise(bay, "arena", vulnerability = 3, self_regulation = 0.2))
plain <- quietly(parameterise(benguela, "type3", efficiency = 0.6, self_regulation = 0.3))

edited_models <- function() {
  quietly(list(
    arena = arena, plain = plain,
    saturated = parameterise(bay, "type2", saturation = 0.2, respiration = "biomass"),
    fished = set_parameters(arena, harvest = c(Cod = 0.6), vulnerability = c(Cod = 9)),
    richer = set_parameters(arena, enrichment = 1.3, warming = 1, initial = c(Cod = 0.5)),
    ruled = modify_rate(
      set_parameters(arena, catch = c(Cod = 0.01)), "harvest", ~ min(1, Cod), "Cod"
    ),
    waved = set_forcing(set_parameters(plain, enrichment = 1.2), "growth", 0.3),
    termed = add_term(
      set_parameters(plain, mortality = c(Hakes = 0.3)), ~ k * Hakes, c(Seals = 1), list(k = 0.01)
    )
  ))
}

test_that("a model's recipe without noise repeats the model's run", {
  models <- edited_models()
  for (name in names(models)) {
    model <- models[[name]]
    cull <- event(1, pulse = stats::setNames(0.5, model$species$species[4]))
    run <- as.matrix(suppressWarnings(simulate(model, times = c(0, 5), events = cull)))
    recipe <- expect_no_warning(quietly(perturb_recipe(model, noise = 0)))
    runs <- suppressWarnings(simulate(recipe, 1, 1, c(0, 5), events = cull, rtol = 1e-9))
    expect_relative(c(runs$biomass), c(run), 1e-6)
  }
})

test_that("a draw in R is the draw that C++ runs, and edits act on its own values", {
  for (model in edited_models()) {
    recipe <- quietly(perturb_recipe(model, noise = 0.01))
    runs <- suppressWarnings(quietly(simulate(recipe, 1, 3, c(0, 2), rtol = 1e-9)))
    drawn <- draw(recipe, 3)
    expect_relative(
      c(runs$biomass), c(suppressWarnings(simulate(drawn, times = c(0, 2)))$biomass), 1e-6
    )
  }
  drawn <- function(...) draw(quietly(perturb_recipe(set_parameters(arena, ...), noise = 0.01)), 3)
  producers <- is_producer(arena)
  ratio <- drawn(enrichment = 2)$species$usual_biomass / drawn()$species$usual_biomass
  expect_equal(ratio[producers], rep(2, sum(producers)))
  expect_identical(by_species(drawn(harvest = c(Cod = 0.6)), "harvest")[["Cod"]], 0.6)
})

test_that("arguments replace a model's settings, and what cannot be kept is said", {
  linear <- draw(quietly(perturb_recipe(arena, response = "type1", noise = 0)), 1)
  expect_equal(jacobian(linear), jacobian(parameterise(bay, self_regulation = 0.2) |> quietly()))
  early <- arena
  early$settings <- NULL
  for (model in list(bioenergetic_model(benguela), remove_species(plain, "Seals"), early)) {
    expect_warning(quietly(perturb_recipe(model)), "will not have the model's rates") |> quietly()
  }
  early <- quietly(parameterise(bay, "arena", vulnerability = 3))
  early$settings <- NULL
  early$format_version <- 3L
  again <- draw(expect_no_warning(quietly(perturb_recipe(early, noise = 0))), 1)
  expect_equal(jacobian(again), jacobian(early))
})

test_that("a model's recipe does not repeat what was said when the model was built", {
  web <- bay_web()
  web$species$BioAcc <- ifelse(web$species$species == "Cod", 0.01, 0)
  web <- quietly(mass_balance(web))
  expect_message(model <- parameterise(web, "arena"), "accumulation")
  expect_no_message(perturb_recipe(set_parameters(model, accumulation = 0)))
})
