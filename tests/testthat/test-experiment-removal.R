lost_species <- function(result) {
  result$extinctions$species[result$extinctions$cause == "secondary"]
}

test_that("a chain falls from the species removed upwards, by either method", {
  web <- chain_web(letters[1:4])
  model <- parameterise(web, self_limitation = 0.5)
  for (x in list(web, model)) {
    expect_equal(lost_species(secondary_extinctions(x, "b")), c("c", "d"))
    expect_equal(robustness(x, order = "a")$r50, 1 / 4)
    expect_equal(robustness(x, order = c("d", "c"))$r50, 1 / 2)
    expect_equal(robustness(x, order = "d")$r50, NA_real_)
    expect_equal(robustness(x)$steps$surviving, c(4, 1, 0))
  }
  expect_equal(robustness(web, by = "least_connected")$extinctions$species[1], "a")
  expect_equal(robustness(web, order = c("b", "c", "a"))$steps$removed, 0:2)
})

test_that("only the dynamic method sees the loss of a keystone predator", {
  A <- rbind(c(-1, -0.2, -1), c(-1.5, -1, 0), c(1, 0, 0))
  model <- glv_model(c(mussel = 1, limpet = 1, starfish = -0.3), A)
  expect_equal(lost_species(secondary_extinctions(model, "starfish")), "limpet")
  expect_length(lost_species(secondary_extinctions(model, "starfish", "topological")), 0)
})

test_that("a species that starves slowly is lost all the same", {
  model <- parameterise(chain_web(), metabolism = c(1, 1, 1e-6))
  expect_equal(lost_species(secondary_extinctions(model, "R")), c("C", "P"))
})

test_that("a loop cut off from its food is lost whole", {
  web <- foodweb(data.frame(resource = c("r", "a", "b", "b"), consumer = c("a", "b", "a", "b")))
  expect_setequal(lost_species(secondary_extinctions(web, "r")), c("a", "b"))
})

test_that("topological extinctions equal cheddar's", {
  skip_if_not_installed("cheddar")
  withr::local_seed(1)
  for (trial in 1:15) {
    web <- tangled_web(15, basal = 3)
    names <- web$species$species
    community <- cheddar::Community(data.frame(node = names), list(title = "t"), web$links)
    removed <- sample(names[1:8], 3)
    # One round at a time: cheddar's "cascade" also drops consumers that still have living food.
    going <- removed
    while (length(going) > 0 && length(going) < cheddar::NumberOfNodes(community)) {
      community <- cheddar::RemoveNodes(community, going)
      unfed <- c(cheddar::BasalNodes(community), cheddar::IsolatedNodes(community))
      going <- intersect(unfed, web$links$consumer)
    }
    theirs <- setdiff(names, c(removed, setdiff(cheddar::NP(community, "node"), going)))
    expect_setequal(lost_species(secondary_extinctions(web, removed)), theirs)
  }
  TL84 <- get(utils::data("TL84", package = "cheddar", envir = environment()))
  producers <- cheddar::BasalNodes(TL84)
  left <- cheddar::NP(cheddar::RemoveNodes(TL84, producers, method = "cascade"), "node")
  gone <- secondary_extinctions(tuesday_lake, producers)$extinctions$species
  expect_setequal(setdiff(tuesday_lake$species$species, gone), left)
})

test_that("random orders repeat with their seed, and results print and plot", {
  result <- robustness(ythan, by = "random", seed = 1)
  expect_identical(robustness(ythan, by = "random", seed = 1), result)
  expect_false(identical(robustness(ythan, by = "random", seed = 2), result))
  expect_setequal(as.data.frame(result)$species, ythan$species$species)
  expect_output(print(result), "R50")
  expect_draws(autoplot(result))
  expect_refused(robustness(ythan, method = "dynamic"), "needs a model")
  expect_refused(secondary_extinctions(ythan, "Nessie"), "Nessie")
})

test_that("a removal is not blamed for what an unstable web loses anyway", {
  web <- add_species(benguela, data.frame(species = "Speck", mass = 1))
  web <- add_links(web, data.frame(resource = "Anchovy", consumer = "Speck", weight = 1))
  model <- quietly(parameterise(web, "type2", biomass = c(rep(1, 29), 1e-9)))
  expect_warning(result <- secondary_extinctions(model, "Speck"), "With nothing removed")
  expect_length(lost_species(result), 0)
  expect_gt(sum(result$extinctions$cause == "background"), 10)
  expect_identical(result$steps$removed, 0:1)
  expect_warning(expect_identical(robustness(model)$r50, NA_real_), "With nothing removed")
})

test_that("a loss that the control has too is background, until a longer run finds it first", {
  # The two competitors do not meet the third species, and the weaker declines at a rate of 0.1.
  A <- rbind(c(-1, -1, 0), c(-1, -1, 0), c(0, 0, -1))
  model <- set_parameters(glv_model(c(strong = 1, weak = 0.9, apart = 1), A), initial = c(1, 1, 1))
  causes <- function(result) stats::setNames(result$extinctions$cause, result$extinctions$species)
  expect_warning(short <- quietly(secondary_extinctions(model, "apart", duration = 200)), "loses 1")
  expect_identical(causes(short), c(apart = "removed", weak = "background"))
  expect_identical(short$steps$surviving, c(3L, 1L))
  expect_output(print(short), "control too")
  expect_warning(settled <- secondary_extinctions(model, "apart"), "loses 1 of")
  expect_identical(causes(settled), c(weak = "initial", apart = "removed"))
})

test_that("R50 is the same in any unit of mass, and is that of very long runs", {
  in_units <- function(factor) {
    benguela$species$mass <- benguela$species$mass * factor
    quietly(parameterise(benguela, "type3"))
  }
  grams <- expect_no_warning(robustness(in_units(1)))
  expect_true(all(grams$steps$settled))
  for (factor in c(1e-3, 1e6)) expect_identical(robustness(in_units(factor)), grams)
  expect_identical(quietly(robustness(in_units(1), duration = 1e9))$extinctions, grams$extinctions)
})

test_that("a cycle counts as settled, and a slow exclusion behind it is still found", {
  pair <- function(...) {
    web <- web_of(c("x", "x", "u"), c("y", "z", "v"))
    flow_model(web, "type2", capacity = 3, efficiency = 1, ...)
  }
  # z needs a hundredth more food than y.
  model <- pair(mortality = c(y = 0.3, z = 0.303, v = 0.3))
  expect_warning(result <- secondary_extinctions(model, "u"), "loses 1 of")
  expect_identical(result$extinctions$species, c("z", "u", "v"))
  expect_true(all(result$steps$settled))
})

test_that("a run that cannot be followed to its outcome says so", {
  # A cycle a billion times faster than its neighbour uses up the steps.
  A <- rbind(c(0, -1, 0), c(1, 0, 0), c(0, 0, -1e-9))
  model <- set_parameters(glv_model(c(a = 1, b = -1, slow = 1e-9), A), initial = c(2, 1, 0.5))
  expect_warning(result <- secondary_extinctions(model, "a"), "not settled after steps 0 and 1")
  expect_identical(result$steps$settled, c(FALSE, FALSE))
  expect_identical(lost_species(result), "b")
})

test_that("a consumer that loses its prey is not blamed if something else sustains it", {
  A <- rbind(c(-1, 0, -0.2), c(0, -1, 0), c(0.5, 1, -1))
  model <- glv_model(c(prey = 1, carrion = 1, fox = -0.5), A)
  expect_length(lost_species(secondary_extinctions(model, "prey")), 0)
  expect_identical(lost_species(secondary_extinctions(model, c("prey", "carrion"))), "fox")
})

test_that("a forced model has settled once nothing is left to change", {
  model <- set_forcing(flow_model(chain_web(c("a", "b")), efficiency = 0.5), "growth", 0.3)
  result <- expect_no_warning(secondary_extinctions(model, "a"))
  expect_identical(result$steps$settled, c(TRUE, TRUE))
})

test_that("a loss that an earlier removal causes is secondary, however late it comes", {
  # Without the starfish the limpet declines at a rate of 0.5, and takes 55 time units to go.
  A <- rbind(c(-1, -0.2, -1, 0), c(-1.5, -1, 0, 0), c(1, 0, 0, 0), c(0, 0, 0, -1))
  model <- glv_model(c(mussel = 1, limpet = 1, starfish = -0.3, apart = 1), A)
  model <- set_parameters(model, initial = equilibrium(model))
  result <- quietly(robustness(model, order = c("starfish", "apart"), duration = 40))
  expect_identical(lost_species(result), "limpet")
  expect_identical(result$steps$secondary, c(0L, 0L, 1L))
})
