# Each species eats its own prey, and nothing eats it.
menagerie <- function(mass, type, ...) {
  names <- paste0("s", seq_along(mass))
  species <- data.frame(
    species = c("plants", "prey", names), mass = c(1, 1, mass), biomass = c(1e6, 1e4, 1 + 0 * mass),
    metabolic_type = c("producer", "invertebrate", rep_len(type, length(mass))), ...
  )
  links <- data.frame(
    resource = c("plants", rep("prey", length(mass))), consumer = c("prey", names)
  )
  quietly(add_physiology(foodweb(links, species), 10))
}

rare_growth <- function(model, species = setdiff(model$species$species, c("plants", "prey"))) {
  state <- reference_state(model)
  vapply(species, function(name) {
    rare <- replace(state, name, 1e-12 * state[[name]])
    derivatives(model, rare)[[name]] / rare[[name]]
  }, 1, USE.NAMES = FALSE)
}

arena_of <- function(web, ...) quietly(parameterise(balanced(web), "arena", ...))

test_that("mammals grow about as fast as measured, and fishes as they did", {
  measured <- utils::read.csv(reference_file("growth", "max-growth.csv"))
  mammal <- measured$group == "mammal"
  web <- menagerie(measured$mass_g, ifelse(mammal, "mammal", "fish"))
  ratio <- rare_growth(expect_no_warning(arena_of(web))) / measured$max_growth
  old <- rare_growth(too_fast(arena_of(web, respiration = "biomass"))) / measured$max_growth
  expect_gte(mean(abs(log(ratio[mammal])) < log(3)), 0.6)
  expect_within(stats::median(ratio[mammal]), 1.09, 0.02)
  expect_within(stats::median(old[mammal]), 78, 1)
  expect_equal(ratio[!mammal], old[!mammal])
})

test_that("birds and mammals keep to the ceiling in every response, and every flow stays", {
  web <- balanced(menagerie(c(20, 2000, 5e5), c("bird", "bird", "mammal")))
  ceiling <- 0.85 * c(0.02, 2, 500)^-0.32
  expect_relative(rare_growth(arena_of(web)), ceiling, 1e-9)
  for (response in c("arena", "type1", "type2", "type3")) {
    expect_holds_flows(expect_no_warning(quietly(parameterise(web, response))), web)
  }
  growth <- function(response, food) {
    state <- by_species(web, "biomass") * c(1, food, 1, 1, 1)
    unname(derivatives(quietly(parameterise(web, response)), state)[3:5])
  }
  expect_relative(growth("type1", 2), ceiling, 1e-9)
  expect_relative(growth("type2", 1e12), ceiling, 1e-9)
})

test_that("a measured rate of increase wins, for any consumer, and is never dropped in silence", {
  web <- menagerie(c(2000, 2000, 2000), c("bird", "fish", "bird"), rmax = c(NA, NA, 0.1, 0.2, NA))
  expect_relative(rare_growth(arena_of(web)), c(0.1, 0.2, 0.85 * 2^-0.32), 1e-9)
  fished <- web
  fished$species$landings <- c(0, 0, 0.03, 0, 0)
  unfished <- set_parameters(arena_of(fished), harvest = 0)
  expect_relative(rare_growth(unfished, "s1"), 0.1, 1e-9)
  notes <- function(model) paste(model$notes, collapse = " ")
  expect_match(notes(arena_of(with_value(web, "rmax", "s2", 99))), "Too little is assimilated")
  expect_match(notes(arena_of(with_value(web, "rmax", "plants", 1))), "is for consumers")
  expect_match(notes(too_fast(arena_of(web, respiration = "biomass"))), "did not use the rate_of")
  expect_match(notes(too_fast(quietly(parameterise(web)))), "Did not use the web's rmax")
  expect_refused(arena_of(with_value(web, "rmax", "s1", -1)), "rmax")
})

test_that("the ceiling follows the unit of time of a web's own metabolic rates", {
  yearly <- menagerie(c(20, 5e5), "mammal")
  daily <- quietly(foodweb(yearly$links, yearly$species))
  daily$species$metabolic_temperature <- NULL
  daily$species$metabolic_rate <- daily$species$metabolic_rate / 365
  expect_relative(365 * rare_growth(arena_of(daily)), rare_growth(arena_of(yearly)), 1e-9)
})

test_that("a model in which they can grow far faster says so, once", {
  web <- menagerie(c(2000, 2000), c("bird", "fish"))
  model <- arena_of(web)
  expect_warning(quick <- set_parameters(model, vulnerability = 1.05), "\"s1\" can grow up to 20")
  expect_no_warning(set_parameters(quick, vulnerability = 1.04))
  expect_warning(arena_of(web, vulnerability = 1.05), "as fast as")
  expect_warning(quietly(yield_curve(quick, "s1", steps = 10)), "safe harvests too high")
  expect_no_warning(quietly(yield_curve(quick, "s2", steps = 10)))
  expect_no_warning(quietly(parameterise(benguela)))
})

test_that("Ythan's otters bear a harvest, and recover, at an otter's pace", {
  model <- arena_of(quietly(add_physiology(ythan, 10)))
  otter <- "Lutra lutra"
  ceiling <- 0.85 * (by_species(model$web, "mass")[[otter]] / 1000)^-0.32
  best <- quietly(yield_curve(model, otter, steps = 20))$maximum$harvest
  # With its prey held, the best harvest would be (sqrt(2) - 1) times the ceiling. They recover.
  expect_true(best > (sqrt(2) - 1) * ceiling && best < ceiling)
  eiders <- quietly(yield_curve(model, "Somateria mollissima", steps = 20))
  expect_match(eiders$notes, "above the largest rate of increase", all = FALSE)
  cull <- event(0, pulse = stats::setNames(0.1, otter))
  run <- as.matrix(simulate(model, times = c(0, 1, 40), events = cull))[, otter]
  expect_lt(run[2] / run[1], exp(ceiling))
  expect_relative(run[3], 10 * run[1], 0.05)
})

test_that("draws and newcomers keep the pace", {
  web <- menagerie(c(2000, 20), c("bird", "fish"))
  model <- arena_of(web)
  drawn <- draw(quietly(perturb_recipe(model, noise = 0.3)), seed = 1)
  expect_relative(rare_growth(drawn, "s1"), rare_growth(model, "s1"), 1e-6)
  twins <- quietly(
    add_species(model, data.frame(species = c("a", "b"), mass = c(2000, 20)), "prey")
  )
  expect_relative(rare_growth(twins, c("a", "b")), rare_growth(twins, c("s1", "s2")), 1e-6)
})

test_that("a rate below the balance's production, or in another unit, is not passed over", {
  bay <- bay_web()
  bay$species$rate_of_increase <- ifelse(bay$species$species == "Seals", 0.05, NA)
  expect_match(arena_of(bay)$notes, "more than the rate_of_increase of \"Seals\"", all = FALSE)
  names(bay$species)[ncol(bay$species)] <- "Rate of increase (per day)"
  expect_refused(arena_of(bay), "by the year")
})

test_that("a newcomer of a stated type follows a resident of that type", {
  model <- arena_of(menagerie(c(2000, 20), c("bird", "fish")))
  wader <- data.frame(species = "wader", mass = 22, metabolic_type = "bird")
  invaded <- quietly(add_species(model, wader, "prey"))
  expect_relative(
    rare_growth(invaded, "wader") / rare_growth(invaded, "s1"), (22 / 2000)^-0.25, 1e-6
  )
  expect_true("wader" %in% model_physiology(invaded)$endotherms)
  wader$metabolic_type <- "bacteria"
  expect_refused(add_species(model, wader, "prey"), "No resident")
})

test_that("an early checkpoint resumes with the old model's argument, and warns without it", {
  web <- balanced(menagerie(2000, "bird"))
  cases <- list(
    list(list(web), measure_stability(response = "arena")),
    list(niche_recipe(6, 0.2), measure_profile())
  )
  old <- list(
    measure_stability(response = "arena", respiration = "biomass"),
    measure_profile(loop_mortality = 0)
  )
  for (k in 1:2) {
    folder <- withr::local_tempdir()
    study <- function(measure) {
      quietly(ensemble(cases[[k]][[1]], measure, seed = 1, threads = 1, checkpoint = folder))
    }
    first <- study(cases[[k]][[2]])
    mark_as_early(folder)
    expect_warning(study(cases[[k]][[2]]), "before 0.7.0")
    expect_no_warning(again <- study(old[[k]]), message = "before 0.7.0")
    expect_identical(again, first)
  }
})
