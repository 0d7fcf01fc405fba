bay_arena <- function(...) quietly(parameterise(balanced(bay_web()), "arena", ...))

test_that("the yield curve's yield is what a long run catches, under a rule and beside a quota", {
  fished <- set_parameters(logistic_model(1, 0.1), harvest = 0.1)
  ruled <- modify_rate(fished, "harvest", ~ min(1, x / 8))
  for (model in list(ruled, set_parameters(ruled, catch = 0.2))) {
    curve <- quietly(yield_curve(model, "x", c(0, 1.2), steps = 12))
    for (row in list(curve$curve[5, ], curve$maximum)) {
      run <- simulate(
        set_parameters(model, harvest = row$harvest), times = c(0, 199, 200), initial = 9
      )
      expect_relative(row$yield, diff(run$catch[2:3, "x"]), 1e-6)
      expect_relative(row$biomass, run$biomass[3, "x"], 1e-6)
    }
    expect_within(curve$maximum$yield, 2.5, 1e-6)
  }
})

test_that("discards follow the catch on Rpath's example, however it is taken", {
  web <- rpath_example()
  model <- quietly(parameterise(web, "arena"))
  own <- stats::setNames(model$species$harvest, model$species$species)
  seabirds <- function(model, ...) {
    run <- as.matrix(suppressWarnings(simulate(model, times = c(0, 50), ...)))
    run[[2, "Seabirds"]] / run[[1, "Seabirds"]]
  }
  doubled <- seabirds(set_parameters(model, harvest = 2 * own))
  expect_within(doubled, 1.35, 0.005)
  expect_within(
    seabirds(set_parameters(model, harvest = 2 * own, discard_limit = own)), 0.94, 0.005
  )
  expect_equal(seabirds(model, events = event(0, harvest = own)), doubled, tolerance = 1e-6)
  level <- data.frame(species = names(own), time = 0, value = own)
  driven <- set_forcing(model, "harvest", series = level)
  expect_equal(seabirds(driven, events = event(0, harvest = own)), doubled, tolerance = 1e-6)
  imposed <- set_parameters(model, harvest = 0 * own, catch = by_species(web, "catch"))
  expect_within(derivatives(imposed, web$species$biomass) / web$species$biomass, 0, 1e-10)
})

test_that("discards of a fixed catch have exact slopes, with and without a limit", {
  model <- set_parameters(bay_arena(), catch = c(Cod = 0.05))
  for (limit in c(1e100, 0.1)) {
    limited <- set_parameters(model, discard_limit = limit)
    expect_slopes(limited, 1.1 * limited$initial)
    expect_sensitivities(limited, list(catch = "Cod", harvest = "Cod"))
  }
})

test_that("results that hold a stock's accumulation say so, until it is let go", {
  web <- balanced(with_value(bay_web(), "BioAcc", "Cod", -0.05))
  model <- quietly(parameterise(web, "arena"))
  held <- "holds the accumulation of \"Cod\""
  expect_warning(run <- simulate(model, times = 0:1), held)
  expect_match(run$notes, held)
  expect_warning(equilibrium(set_parameters(model, harvest = 0)), held)
  expect_length(testthat::capture_warnings(quietly(yield_curve(model, "Cod", steps = 10))), 1)
  expect_warning(quietly(simulate(perturb_recipe(model, noise = 0), 2, 1, 0:1, threads = 1)), held)
  expect_warning(press_response(model), held)
  expect_warning(ensemble(list(model), measure_dynamics(1), seed = 1, threads = 1), held)
  drifting <- set_parameters(model, accumulation = c(Cod = 0))
  expect_equal(derivatives(drifting, web$species$biomass)[["Cod"]], -0.05)
  expect_no_warning(simulate(drifting, times = 0:1))
})

test_that("accumulation can be set where there was none, and a negative EE is doubted", {
  model <- set_parameters(logistic_model(), accumulation = 0.25)
  expect_equal(equilibrium(model), c(x = 0.75))
  expect_null(simulate(model, times = 0:1)$catch)
  web <- with_value(bay_web(), "BioAcc", "Seals", -0.01)
  expect_warning(balanced(web), "ecotrophic efficiency is negative for \"Seals\"")
})

test_that("warming an Ecopath model says what the default respiration decides", {
  said <- function(model) paste(quietly(set_parameters(model, warming = 2))$notes, collapse = " ")
  expect_match(said(bay_arena()), "gains or loses")
  expect_no_match(said(bay_arena(respiration = "intake")), "gains or loses")
})

test_that("the yield curve passes the corner of a control rule", {
  model <- set_parameters(logistic_model(1, 0.1), harvest = 0.1, initial = 9)
  for (trigger in c(4, 7, 8.5)) {
    ruled <- modify_rate(model, "harvest", ~ min(1, x / k), parameters = list(k = trigger))
    for (range in list(NULL, c(0, 3))) {
      found <- expect_no_warning(quietly(yield_curve(ruled, "x", range, steps = 30)))
      expect_within(unlist(found$maximum[1:2]), c(max(0.5, trigger / 10), 2.5), 1e-5)
      expect_true(max(found$curve$harvest) >= 2 && max(found$curve$harvest) < 20)
    }
  }
})

test_that("the survivors are judged once a fixed catch has emptied a stock", {
  emptied <- set_parameters(bay_arena(), catch = c(Cod = 1))
  leading <- quietly(stability(remove_species(emptied, "Cod")))$leading
  expect_equal(quietly(stability(emptied))$leading, leading, tolerance = 1e-6)
  study <- quietly(ensemble(list(emptied), measure_stability(), seed = 1, threads = 1))
  expect_equal(study$survivor_leading, leading, tolerance = 1e-6)
})
