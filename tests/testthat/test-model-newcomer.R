test_that("a bioenergetic newcomer gets the rates that it would have had from the start", {
  withr::local_seed(1)
  web <- tangled_web(8)
  newcomer <- data.frame(species = "new", mass = 40)
  model <- quietly(bioenergetic_model(web))
  added <- quietly(add_species(model, newcomer, c("s1", "s5")))
  diet <- data.frame(resource = c("s1", "s5"), consumer = "new")
  larger <- add_links(add_species(web, newcomer), diet)
  expect_identical(quietly(add_species(model, newcomer, diet)), added)
  whole <- quietly(bioenergetic_model(larger))
  state <- stats::runif(9)
  expect_equal(derivatives(added, state), derivatives(whole, state))

  weed <- data.frame(species = "weed", mass = 1)
  sown <- quietly(add_species(set_parameters(added, hill = 1), weed, character()))
  expect_equal(sown$species$growth[10], (1 / web$species$mass[1])^-0.25)
  expect_equal(sown$species$capacity[10], 10)
})

test_that("in a balanced model a newcomer feeds and dies like its nearest resident", {
  model <- quietly(parameterise(tuesday_lake, "type2"))
  rates <- model$balance[!model$balance$basal, ]
  twin <- rates[which.max(rates$mass), ]
  pike <- data.frame(species = "pike", mass = 16 * twin$mass)
  diet <- stats::setNames(c(3, 1), utils::tail(rates$species[order(rates$mass)], 2))
  expect_message(added <- add_species(model, pike, diet), twin$species)
  expect_equal(utils::tail(added$species$mortality, 1), twin$metabolism / 2)
  own <- added$links[added$links$consumer == "pike", ]
  expect_equal(own$gain / own$loss, c(0.45, 0.45))
  expect_equal(own$preference[1] / own$preference[2], 3)
  state <- c(model$equilibrium, pike = 1e-9)
  assimilated <- 0.45 * sum(fluxes(added, state)[, "pike"]) / 1e-9
  expect_equal(assimilated, twin$feeding / 2)
  chosen <- quietly(add_species(model, cbind(pike, mortality = 7, initial = 2), diet))
  expect_identical(c(utils::tail(chosen$species$mortality, 1), chosen$initial[["pike"]]), c(7, 2))
})

test_that("what a newcomer lacks is asked for", {
  model <- quietly(parameterise(benguela))
  orcas <- data.frame(species = "Orcas", mass = 4e6)
  expect_refused(add_species(model, orcas), "diet")
  expect_refused(add_species(model, "Orcas", "Seals"), "mass")
  expect_refused(add_species(model, orcas, "Seels"), "Seels")
  expect_refused(add_species(flow_model(hare_web()), orcas, "hare"), "known mass")
  expect_message(add_species(model, "Orcas"), "neither grow nor die")
  expect_refused(add_species(benguela, orcas, "Seals"), "add_links")
})

test_that("newcomers keep their masses, and do not start ever lower", {
  model <- quietly(bioenergetic_model(rank_web(3, 1, 1), mass_ratio = 10))
  for (k in 1:5) {
    diet <- model$species$species[k + 2]
    model <- quietly(add_species(model, data.frame(species = paste0("n", k), mass = 200 + k), diet))
  }
  expect_equal(model$web$species$mass, c(1, 10, 100, 200 + 1:5))
  expect_equal(unname(model$initial), rep(c(1, 0.01), c(3, 5)))
  rare <- quietly(add_species(model, data.frame(species = "rare", initial = 1e-9)))
  later <- quietly(add_species(rare, "later"))
  expect_equal(unname(later$extinction) * 1e6, c(rep(1, 8), 1e-6, 1))
})
