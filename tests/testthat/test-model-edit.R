test_that("a changed model leaves the original alone, and finds its new steady state", {
  model <- parameterise(chain_web(c("R", "C")), efficiency = 0.5)
  changed <- set_parameters(model, mortality = c(C = 1.5))
  expect_equal(equilibrium(changed), c(R = 1.5, C = 0.5))
  expect_equal(equilibrium(model), c(R = 1, C = 1))
  expect_equal(as.matrix(simulate(changed))[1, ], c(R = 1, C = 1))
  expect_equal(equilibrium(set_parameters(model, enrichment = 2)), c(R = 1, C = 1.5))
  expect_equal(model$species$capacity[1], 2)
  expect_equal(equilibrium(set_parameters(model, capacity = 4)), c(R = 1, C = 1.5))
  expect_equal(equilibrium(set_parameters(model, loss = 4)), c(R = 1, C = 0.5))
  expect_equal(set_parameters(model, gain = matrix(1:4, 2))$links$gain, 3)
  expect_equal(set_parameters(model, constant = c(R = TRUE))$species$constant, c(TRUE, FALSE))
  expect_equal(equilibrium(set_parameters(model, initial = 3)), equilibrium(model))
})

test_that("a Lotka-Volterra model takes new rates", {
  model <- glv_model(c(a = 1, b = 2), -diag(2))
  changed <- set_parameters(model, r = c(b = 5), A = -2 * diag(2))
  expect_equal(equilibrium(changed), c(a = 0.5, b = 2.5))
  expect_equal(equilibrium(set_parameters(model, enrichment = c(a = 3))), c(a = 3, b = 2))
})

test_that("a family changes one parameter of the species that have it", {
  model <- parameterise(chain_web(), "type2")
  expect_equal(model_family(model, "half_saturation")(3)$species$half_saturation, c(1, 3, 3))
  expect_equal(model_family(model, "gain", "P")(3)$links$gain, c(1, 3))
  expect_equal(model_family(function(r) glv_model(r, -1))(3)$r, c(sp1 = 3))
  expect_refused(model_family(function(r) r)(3), "model\\(3\\)")
})

test_that("impossible changes are refused", {
  model <- parameterise(chain_web())
  expect_refused(set_parameters(model, mortalty = 1), "mortalty")
  expect_refused(set_parameters(model, mortality = c(P = -1)), "\"P\"")
  expect_refused(set_parameters(model, half_saturation = 0), "above 0")
  expect_refused(set_parameters(model, loss = 1:3), "2 rows")
  expect_refused(set_parameters(model, production = "linear"), "logistic")
})

test_that("species and links can be taken out of a model and put back", {
  flow <- parameterise(chain_web(), efficiency = 0.5)
  linear <- glv_model(c(R = 12, C = -1, P = -1), unname(jacobian(flow)))
  link <- data.frame(resource = "C", consumer = "P", loss = 2)
  newcomers <- list(data.frame(species = "P", mortality = 1), data.frame(species = "P", r = -1))
  for (k in 1:2) {
    model <- list(flow, linear)[[k]]
    short <- remove_species(model, "P")
    expect_equal(equilibrium(short), c(R = 1 / 3, C = 5 / 3))
    whole <- add_links(add_species(short, newcomers[[k]]), link)
    expect_equal(jacobian(whole, 1:3), jacobian(model, 1:3))
    expect_equal(derivatives(remove_links(model, link), 1), c(R = 0, C = 2, P = -1))
    expect_refused(remove_links(model, data.frame(resource = "R", consumer = "P")), "R -> P")
    expect_refused(add_species(model, "P"), "repeats")
    expect_refused(add_species(model, data.frame(species = "Q", colour = 1)), "colour")
    expect_refused(remove_species(model, c("R", "C", "P")), "every")
  }
  expect_refused(add_links(flow, link), "already")
})

test_that("one value goes to the species that have the process, as in the constructor", {
  changed <- set_parameters(flow_model(chain_web()), growth = 2, capacity = 5, mortality = 0.2)
  built <- flow_model(chain_web(), growth = 2, capacity = c(R = 5), mortality = 0.2)
  expect_equal(changed$species, built$species)
  rivals <- glv_model(c(1, 1), -rbind(c(1, 0.6), c(0.6, 1)))
  expect_equal(equilibrium(set_parameters(rivals, enrichment = 2)), 2 * equilibrium(rivals))
})

test_that("a steady state that no longer holds is not returned", {
  model <- parameterise(chain_web(c("R", "C")), efficiency = 0.5)
  harvested <- simulate(model, events = event(1, harvest = c(C = 0.5)))$final_model
  expect_equal(equilibrium(harvested), c(R = 1.5, C = 0.5))
  model$species$mortality[2] <- 1.5
  expect_equal(equilibrium(model), c(R = 1.5, C = 0.5))
})

test_that("the names of a matrix are heeded", {
  model <- parameterise(chain_web(), biomass = t(c(P = 1, C = 3, R = 10)))
  expect_equal(equilibrium(model), c(R = 10, C = 3, P = 1))
  expect_equal(stability(jacobian(model)[, 3:1]), stability(model))
})

test_that("a species that starts very rare invades an edited model, as it does the original", {
  model <- parameterise(chain_web(c("R", "C")), efficiency = 0.5)
  rare <- c(C = 1e-15)
  edits <- list(
    set_parameters(set_parameters(model, initial = rare), mortality = c(C = 1.5)),
    set_parameters(model, mortality = c(C = 1.5), initial = rare),
    set_parameters(model, harvest = c(C = 0.5), initial = rare)
  )
  for (edited in edits) {
    expect_within(as.matrix(simulate(edited, times = c(0, 1000)))[2, ], c(1.5, 0.5), 1e-4)
  }
  # An earlier edit has fixed the thresholds.
  edited <- set_parameters(model, mortality = c(C = 1.5))
  expect_warning(simulate(edited, initial = rare, times = 0:1), "started below")
})

test_that("a new Hill exponent says that a bioenergetic model keeps its half-saturation", {
  model <- quietly(bioenergetic_model(benguela))
  expect_message(changed <- set_parameters(model, hill = 1.5), "half_density")
  expect_identical(changed$species$half_saturation, model$species$half_saturation)
})
