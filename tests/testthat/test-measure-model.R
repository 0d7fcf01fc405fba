recipes <- list(
  niche_recipe(12, 0.2, tolerance = 0.1),
  cascade_recipe(10, 0.08, simplify = FALSE),
  allometric_recipe(beaufort, 8, weights = TRUE)
)

test_that("measure_stability() equals stability() of the parameterised web", {
  choices <- list(
    list(), list(response = "type3", self_limitation = 0.1),
    list(response = "type2", efficiency = 0.7, saturation = 0.2, hill = 1.2, basal_fill = 0.8)
  )
  for (recipe in recipes) {
    for (choice in choices) {
      in_r <- function(web) {
        stability(do.call(parameterise, c(list(web), choice)))[c("class", "leading", "reactivity")]
      }
      results <- survey(recipe, list(do.call(measure_stability, choice), r = in_r), 4)
      expect_identical(results$class, results$r_class)
      expect_equal(results$leading, results$r_leading)
      expect_equal(results$reactivity, results$r_reactivity)
    }
  }
})

test_that("measure_dynamics() equals simulate() of the parameterised web", {
  in_r <- function(web) {
    model <- parameterise(web, "type2")
    run <- simulate(model, times = c(0, 20), initial = 3, extinction = 0.01, rtol = 1e-6)
    final <- as.matrix(run)[2, ]
    list(persistence = mean(final > 0), total = sum(final), first = run$extinctions$time[1])
  }
  measure <- measure_dynamics(20, response = "type2", start = 3, noise = 0, extinction = 0.01)
  for (recipe in recipes) {
    results <- survey(recipe, list(measure, r = in_r), 5)
    expect_identical(unique(results$status), "completed")
    expect_equal(results$persistence, results$r_persistence)
    expect_equal(results$total_biomass, results$r_total)
    expect_equal(results$first_extinction, results$r_first)
    expect_lt(min(results$persistence), 1)
  }
})

test_that("the start is displaced by lognormal noise, alike on any number of threads", {
  run <- function(...) survey(rank_recipe(2, 1, 1), measure_dynamics(1e-9, noise = 0.5), 4000, ...)
  results <- run()
  expect_within(mean(results$total_biomass), 2 * exp(0.125), 0.04)
  expect_within(var(results$total_biomass), 2 * exp(0.25) * (exp(0.25) - 1), 0.08)
  expect_identical(run(threads = 2), results)
})

test_that("a run that stops early has no persistence, and an unfed web an error", {
  stopped <- survey(recipes[[1]], measure_dynamics(max_steps = 2))
  expect_identical(list(stopped$status, stopped$persistence), list("failed", NA_real_))
  expect_warning(survey(random_recipe(4, 1, FALSE), measure_stability()), "no path from a basal")
})

test_that("the settings are checked and shown", {
  expect_output(print(measure_stability(response = "type3")), "hill: 2")
  expect_refused(measure_stability("type2"), "by name")
  expect_refused(measure_stability(biomas = 2), "biomas")
  expect_refused(measure_stability(response = "type4"), "type1")
  expect_refused(measure_stability(efficiency = 2), "efficiency")
  expect_refused(measure_dynamics(self_limitation = c(1, -1)), "self_limitation")
  expect_refused(measure_dynamics(duration = 0), "duration")
})

test_that("a recipe's own models are measured as they are", {
  recipe <- hierarchy_recipe(4)
  in_r <- function(model) {
    run <- simulate(model, times = c(0, 5), rtol = 1e-6)
    leading <- tryCatch(stability(model)$leading, trophodyn_error = function(error) NA)
    c(total = sum(as.matrix(run)[2, ]), leading = leading)
  }
  measures <- list(measure_dynamics(5, noise = 0), measure_stability(), r = in_r)
  expect_warning(results <- survey(recipe, measures, 40), "No steady state")
  expect_equal(results$total_biomass, results$r_total)
  expect_equal(results$leading, results$r_leading)
  expect_false(all(is.na(results$leading)))
  expect_warning(survey(recipe, measure_dynamics(response = "type2")), "do not apply")
})

test_that("the class alone is that of the whole spectrum", {
  recipe <- niche_recipe(c(6, 12, 30), 0.15, tolerance = 0.2)
  measures <- list(measure_stability(), alone = measure_stability(class_only = TRUE))
  results <- ensemble(recipe, measures, 60, seed = 1, threads = 1)
  expect_setequal(as.character(results$class), c("stable", "neutral", "unstable"))
  expect_identical(results$alone_class, results$class)
})

test_that("the class alone depends on neither batches, threads nor instruction set", {
  recipe <- niche_recipe(c(5, 9, 10, 24, 40), 0.15, tolerance = 0.2)
  for (limitation in c(0, 0.05)) {
    classes <- function(..., class_only = TRUE) {
      measure <- measure_stability(self_limitation = limitation, class_only = class_only)
      ensemble(recipe, list(measure, measure_topology()), 30, seed = 2, ...)[c("class", "links")]
    }
    expected <- classes(threads = 1, class_only = FALSE)
    for (simd in cpp_instruction_sets()) {
      withr::local_options(trophodyn.simd = simd)
      expect_identical(classes(threads = 1, batch_size = 1), expected)
      expect_identical(classes(threads = 2, batch_size = 101), expected)
    }
  }
})

test_that("the class alone is LAPACK's for perturbed real webs, and for one too large to batch", {
  lapack_class <- function(model) {
    cells <- jacobian(model)
    leading <- max(Re(eigen(cells, only.values = TRUE)$values)) / max(abs(cells))
    c(class = c("stable", "neutral", "unstable")[2 + sign(leading) * (abs(leading) > 1e-12)])
  }
  measures <- list(measure_stability(class_only = TRUE), lapack = lapack_class)
  recipe <- quietly(perturb_recipe(tuesday_lake, biomass = 1, self_limitation = 3e-4))
  results <- ensemble(recipe, measures, 40, seed = 1, threads = 1)
  expect_setequal(results$class, c("stable", "unstable"))
  expect_identical(results$class, results$lapack_class)
  large <- quietly(perturb_recipe(rank_web(402, 201, 300), self_limitation = 1))
  results <- ensemble(large, measures, 1, seed = 1, threads = 1)
  expect_identical(results$class, results$lapack_class)
})

test_that("ensembles and attractors follow the option for the instruction set", {
  model <- quietly(parameterise(benguela, "type3"))
  withr::local_options(trophodyn.simd = "mmx")
  expect_refused(ensemble(niche_recipe(5, 0.2), measure_topology()), "trophodyn.simd")
  expect_refused(attractor(model), "trophodyn.simd")
})
