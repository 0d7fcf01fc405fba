test_that("survivors and invaders are judged apart, in a model and in the measures", {
  web <- niche_web(20, 0.15, seed = 49, tolerance = 0.1)
  model <- quietly(bioenergetic_model(web, mass_ratio = 3))
  found <- quietly(stability(model))
  expect_identical(c(found$class, found$survivor_class), c("unstable", "stable"))
  expect_within(c(found$leading, found$survivor_leading), c(0.0152, -0.0455), 5e-5)
  expect_equal(found$invasion[[1]], found$leading)
  expect_output(print(found), "stable among the survivors, but open to invasion.*Could invade")
  expect_message(recovery <- resilience(model, quietly(equilibrium(model))), "could invade")
  expect_equal(recovery$return_time, -1 / found$survivor_leading)

  measures <- list(
    measure_stability(), measure_resilience(), quick = measure_stability(class_only = TRUE)
  )
  row <- quietly(ensemble(list(model), measures, seed = 1, threads = 1))
  columns <- c("class", "leading", "survivor_class", "survivor_leading")
  expect_equal(c(row)[columns], unclass(found)[columns])
  expect_equal(row$return_time, recovery$return_time)
  expect_identical(c(row$quick_class, row$quick_survivor_class), c("unstable", "stable"))
})

test_that("with all present the verdicts are one, and with none there is no second", {
  model <- glv_model(c(a = 1, b = 1), rbind(c(-1, -0.5), c(-0.5, -1)))
  expect_equal(stability(model)$survivor_leading, stability(model)$leading)
  expect_length(stability(model)$invasion, 0)
  alone <- stability(model, c(1, 0))
  expect_equal(c(alone$survivor_leading, alone$invasion), c(-1, b = 0.5))
  expect_identical(stability(model, c(0, 0))$survivor_class, NA_character_)
  expect_refused(resilience(model, c(0, 0)), "No species is left")
})

test_that("a map marks the cells that lost species, and a study the runs that had not settled", {
  model <- glv_model(c(a = 1, b = -0.5), rbind(c(-1, -1), c(1, 0)))
  grid <- list(harvest = c(0, 0.2, 0.7), enrichment = c(1, 3))
  map <- regime_map(model, grid, list("a", NULL), threads = 1)
  expect_identical(map$lost, c(0L, 0L, 1L, 0L, 0L, 0L))
  expect_match(autoplot(map)$labels$caption, "lost in 1 of 6 cells")
  expect_draws(autoplot(map))
  measures <- list(
    brief = measure_dynamics(3, start = 0.1), long = measure_dynamics(500, start = 0.1)
  )
  study <- ensemble(list(logistic_model()), measures, seed = 1, threads = 1)
  expect_identical(c(study$brief_settled, study$long_settled), c(FALSE, TRUE))
})

test_that("losses for the weights of loops are those that the model has, when warmed", {
  model <- quietly(
    set_parameters(parameterise(rank_web(3, 1, 1), self_regulation = 0.5), warming = 1)
  )
  state <- unname(equilibrium(model))
  losses <- model_regulation(model, check_model(model), state, jacobian(model))$losses
  expect_equal(losses, model$species$mortality * exp(0.65 / 8.617333262e-5 / 293.15 / 294.15))
})
