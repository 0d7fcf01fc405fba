fork_web <- function(weight = NULL, biomass = c(30, 10, 2)) {
  links <- data.frame(resource = c("grass", "moss"), consumer = "vole", efficiency = c(0.5, 0.25))
  links$weight <- weight
  foodweb(links, data.frame(
    species = c("grass", "moss", "vole"), biomass = biomass, metabolic_rate = c(0, 0, 3)
  ))
}

test_that("a measured diet is kept, whatever the biomasses and efficiencies", {
  expect_message(web <- mass_balance(fork_web(c(0.5, 0.5))), "shares of the diet") |> quietly()
  # The vole respires 6, and assimilates 3/8 of what it eats.
  expect_equal(web$links$flow, c(8, 8))
  expect_equal(by_species(web, "egestion")[["vole"]], 10)
  expect_equal(balanced(fork_web(c(50, 50)))$links$flow, c(8, 8))
  expect_holds_flows(parameterise(web, "type3"), web)
})

test_that("preferences are multiplied by biomass, and unclear weights are asked about", {
  flows <- balanced(fork_web(c(1, 6)), "preference")$links$flow
  expect_equal(flows, c(6, 12))
  expect_equal(balanced(fork_web())$links$flow, c(3, 1) * 6 / 1.75)
  expect_refused(mass_balance(fork_web(c(1, 6))), "Cannot tell")
})

test_that("metabolic flows equal fluxweb's, with unequal efficiencies", {
  skip_if_not_installed("fluxweb")
  withr::local_seed(1)
  for (trial in 1:10) {
    web <- tangled_web(12)
    names <- web$species$species
    efficiency <- stats::setNames(stats::runif(12, 0.15, 0.9), names)
    rates <- stats::runif(12, 0.1, 2)
    web$links$weight <- stats::runif(nrow(web$links))
    for (weights in c("preference", "diet")) {
      own <- balanced(web, weights, metabolism = rates, efficiency = efficiency)
      peer <- fluxweb::fluxing(
        as.matrix(web, weighted = TRUE), web$species$biomass, rates, efficiency,
        bioms.prefs = weights == "preference", ef.level = "prey"
      )
      expect_relative(own$links$flow, peer[cbind(own$links$resource, own$links$consumer)], 1e-10)
    }
  }
})

test_that("Ythan keeps its 91 biomasses, and the guess for its detritus sets no flow", {
  warm <- quietly(add_physiology(ythan, 10))
  web <- balanced(warm)
  known <- !is.na(ythan$species$biomass)
  expect_identical(sum(known), 91L)
  expect_identical(web$species$biomass[known], ythan$species$biomass[known])
  expect_identical(web$species$estimated, !known)
  expect_identical(web$species$living, known)
  expect_match(web$notes, "Implausible rates: \"Pygospio elegans\"", all = FALSE)
  slow <- balanced(warm, turnover = c("POM (detritus)" = 0.01))
  expect_equal(slow$links$flow, web$links$flow)
  expect_equal(slow$species$biomass[!known], slow$species$production[!known] / 0.01)
  expect_holds_flows(quietly(parameterise(web, "arena")), web)
  expect_message(too_fast(parameterise(warm)), "mass_balance") |> quietly()
})

test_that("a missing biomass comes from abundance, else the regression, else the others", {
  web <- chain_web(letters[1:7])
  web$species$mass <- 10^(0:6)
  web$species$biomass <- replace(5 * web$species$mass^-0.2, c(3, 6), NA)
  expect_equal(balanced(web)$species$biomass, 5 * web$species$mass^-0.2)
  web$species$abundance <- c(NA, NA, 7, NA, NA, NA, NA)
  filled <- balanced(web)
  expect_equal(filled$species$biomass[3], 700)
  expect_identical(which(filled$species$estimated), c(3L, 6L))
  expect_match(filled$notes, "% of all feeding", all = FALSE)
  expect_equal(balanced(fork_web(biomass = c(4, 9, NA)))$species$biomass[3], 6)
})

test_that("soil webs give the published flows", {
  hunt <- balanced(soil_web("hunt"))
  expect_relative(hunt$links$flow, hunt$links$expected_flow, 1e-7)
  expect_within(sum(hunt$species$respiration), 1621.691, 5e-4)
  field <- balanced(soil_web("lovinkhoeve"))
  expect_relative(field$links$flow, field$links$expected_flow, 1e-7)
  expect_within(by_species(field, "import")[["Detritus"]], 966.2318, 5e-5)
  model <- quietly(parameterise(field, basal_fill = 0))
  expect_holds_flows(model, field)
  expect_within(jacobian(model)["Detritus", "Detritus"], -0.6602175, 1e-7)
  expect_within(stability(model)$leading, 0.3164518, 1e-7)
})

test_that("a soil chain follows its closed form, and its detritus is closed from outside", {
  web <- balanced(foodweb(
    data.frame(resource = c("litter", "fungi"), consumer = c("fungi", "mites")),
    data.frame(
      species = c("litter", "fungi", "mites"), living = c(FALSE, TRUE, TRUE),
      biomass = c(100, 10, 1), mortality = c(NA, 1, 2), assimilation = c(NA, 1, 0.5),
      production_efficiency = c(NA, 0.3, 0.4)
    )
  ))
  expect_equal(web$links$flow, c(20 / 0.3, 10))
  expect_equal(web$species$respiration, c(0, 14 / 0.3, 3))
  expect_equal(web$species[["to: litter"]], c(0, 10, 7))
  expect_equal(web$species$import[1], sum(web$species$respiration))
})

test_that("loops that yield too little are damped, or refused on request", {
  web <- foodweb(data.frame(resource = c("a", "b"), consumer = "b", weight = c(0.2, 0.8)))
  expect_warning(damped <- balanced(web), "Loops ate more")
  expect_holds_flows(parameterise(damped), damped)
  expect_refused(balanced(web, loops = "error"), "eats more than it yields")
})

test_that("an argument that a method has no use for is refused", {
  expect_refused(mass_balance(bay_web(), efficiency = 0.5), "no part")
  expect_refused(mass_balance(bay_web(), "preference"), "must be")
  expect_refused(mass_balance(fork_web(), unassimilated = 0.1), "no part")
  expect_refused(parameterise(balanced(fork_web()), biomass = 2), "are settled")
  expect_refused(parameterise(fork_web(), "arena"), "balanced web")
})
