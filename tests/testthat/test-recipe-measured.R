certain_webs <- function() {
  list(
    balanced(bay_web()), balanced(with_value(bay_web(), "EE", "Herring", 0.79)),
    balanced(random_ecopath()), balanced(quietly(add_physiology(ythan))),
    balanced(chesapeake, "flow")
  )
}

# A value of each of the draws that balance.
drawn_values <- function(recipe, value, count = 200) {
  results <- suppressWarnings(survey(recipe, function(model) value(model), count))
  results$value[is.na(results$error)]
}

test_that("without noise a draw is the web's own model, and with it a steady state", {
  withr::local_seed(1)
  for (web in suppressWarnings(certain_webs())) {
    recipe <- function(noise) quietly(perturb_recipe(web, response = "type3", noise = noise))
    model <- quietly(parameterise(web, "type3"))
    expect_equal(jacobian(draw(recipe(0), 1)), jacobian(model), tolerance = 1e-7)
    moved <- draw(recipe(0.02), 1)
    expect_gt(max(abs(equilibrium(moved) / equilibrium(model) - 1)), 0.01)
    through <- web$species$consumption + web$species$production
    expect_within(derivatives(moved, moved$equilibrium) / through, 0, 1e-9)
    expect_equal(survey(recipe(0.02), measure_stability())$leading, stability(moved)$leading)
  }
})

test_that("a draw is what mass_balance() gives for the same inputs", {
  noise <- list(biomass = c(Cod = 0.1), PB = c(Shrimp = 0.2), catch = c(Herring = 0.2))
  web <- balanced(bay_web())
  drawn <- draw(perturb_recipe(web, response = "arena", noise = noise), seed = 1)
  own <- function(column, species) by_species(drawn, column)[[species]]
  factor <- own("harvest", "Herring") * 8 / 1.55
  edited <- with_value(web, "biomass", "Cod", equilibrium(drawn)[["Cod"]]) |>
    with_value("PB", "Shrimp", own("intake", "Shrimp") * own("import_gain", "Shrimp")) |>
    with_value("ProdCons", "Shrimp", NA) |>
    with_value("QB", "Shrimp", 12.5) |>
    with_value("landings", "Herring", 1.5 * factor) |>
    with_value("discards", "Herring", 0.05 * factor)
  expect_gt(abs(factor - 1), 0.001)
  expect_equal(jacobian(drawn), jacobian(parameterise(balanced(edited), "arena")))
})

test_that("noise is lognormal and a pedigree uniform, from a list, a table or a file", {
  web <- balanced(bay_web())
  birds <- function(model) equilibrium(model)[["Seabirds"]] / 0.01
  logs <- log(drawn_values(perturb_recipe(web, noise = list(biomass = c(Seabirds = 0.2))), birds))
  expect_gt(stats::ks.test(logs, "pnorm", 0, 0.2)$p.value, 0.01)
  table <- data.frame(Group = "Seabirds", B = 0.5, Diet = 0, Trawl = 0)
  recipe <- quietly(perturb_recipe(web, pedigree = table))
  expect_gt(stats::ks.test(drawn_values(recipe, birds), "punif", 0.5, 1.5)$p.value, 0.01)
  file <- withr::local_tempfile(lines = c("Group;B;Diet;Trawl", "Seabirds;0,5;0;0"))
  expect_identical(quietly(perturb_recipe(web, pedigree = file)), recipe)

  diets <- fluxes(draw(perturb_recipe(web, noise = list(diet = c(Seabirds = 1))), 1))[, "Seabirds"]
  expect_equal(sum(diets), 0.8 * 0.7)
  expect_gt(abs(diets[["Herring"]] - 0.175), 0.001)
})

test_that("uncertainty that cannot apply is refused", {
  web <- balanced(bay_web())
  expect_refused(perturb_recipe(web, noise = list(depth = 1)), "\"depth\"")
  expect_refused(perturb_recipe(web, noise = list(vulnerability = 1)), "no input")
  expect_refused(perturb_recipe(web, noise = list(biomass = c(Hake = 1))), "\"Hake\"")
  expect_refused(perturb_recipe(web, noise = c(Cod = 1)), "by quantity")
  expect_refused(perturb_recipe(web, pedigree = list(PB = 1.5)), "pedigree\\$PB")
  expect_refused(perturb_recipe(benguela, pedigree = list(PB = 0.5)), "balanced web")
  expect_refused(perturb_recipe(benguela, sweeps = 5), "Ecopath")
  expect_message(perturb_recipe(web, noise = list(biomass = c(Cod = 1, Shrimp = 1))), "\"Shrimp\"")
})

test_that("draws that do not balance are rejected, and sweeps give the same distribution", {
  # Whiting lose 0.6636 a year and produce 0.96, so they balance above 69% of their biomass.
  pedigree <- list(biomass = c(Whiting = 0.8), QB = c(Seabirds = 0.1))
  web <- balanced(bay_web())
  ask <- function(sweeps) {
    recipe <- perturb_recipe(web, response = "arena", pedigree = pedigree, sweeps = sweeps)
    quietly(simulate(recipe, 600, seed = 1, times = 0:1, threads = 1))
  }
  whiting <- function(runs) {
    table <- as.data.frame(runs)
    table$biomass[table$time == 0 & table$species == "Whiting"] / 1.2
  }
  rejecting <- ask(0)
  expect_match(rejecting$draws$rejected$reason[1], "\"Whiting\" has an EE above 1")
  expect_within(min(whiting(rejecting)), 0.6636 / 0.96, 0.01)
  walking <- ask(10)
  expect_identical(walking$draws$kept, 600L)
  expect_gt(stats::ks.test(whiting(rejecting), whiting(walking))$p.value, 0.01)
})

test_that("the Eastern Bering Sea's pedigree needs sweeps, and the error says so", {
  web <- balanced(ecopath_web("EBS"))
  ask <- function(sweeps, count) {
    pedigree <- reference_file("ecopath", "EBS_pedigree.csv")
    recipe <- quietly(perturb_recipe(web, response = "arena", pedigree = pedigree, sweeps = sweeps))
    press_response(recipe, c("Walleye pollock" = -1), count, seed = 1, threads = 1)
  }
  expect_refused(ask(0, 200), "No balance.*sweeps")
  odds <- ask(3, 20)
  expect_identical(odds$decrease[odds$species == "Walleye pollock"], 1)
})

test_that("sweeps draw the same whether they test one group or balance the whole model", {
  withr::local_seed(2)
  for (trial in 1:8) {
    web <- random_ecopath()
    groups <- web$species
    names <- groups$species[groups$living]
    groups$biomass <- balanced(web)$species$biomass
    groups$EE <- NA_real_
    # A producer that nothing eats: solving for its biomass makes every test a whole balance.
    apart <- groups[3, ]
    apart[c("species", "PB", "landings", "discards", "emigration")] <- list("apart", 1, 0.5, 0, 0)
    by_name <- stats::setNames(rep(0.7, length(names)), names)
    pedigree <- list(biomass = by_name, PB = by_name, QB = by_name, diet = by_name, catch = by_name)
    drawn <- function(biomass, efficiency) {
      apart[c("biomass", "EE")] <- list(biomass, efficiency)
      web <- balanced(quietly(foodweb(web$links, rbind(groups, apart))))
      recipe <- quietly(perturb_recipe(web, response = "arena", pedigree = pedigree, sweeps = 10))
      equilibrium(draw(recipe, trial))
    }
    screened <- drawn(1, NA)
    expect_equal(screened, drawn(NA, 0.5))
    expect_gt(max(abs(screened[names] / groups$biomass[groups$living] - 1)), 0.1)
  }
})
