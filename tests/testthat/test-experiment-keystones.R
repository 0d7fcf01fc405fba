test_that("each removal costs what secondary_extinctions() says, on any threads", {
  withr::local_seed(1)
  for (response in c("type3", "type2")) {
    model <- quietly(parameterise(tangled_web(7), response, self_regulation = 0.1))
    run <- function(code) suppressWarnings(quietly(code))
    ranked <- run(keystones(model, duration = 300, threads = 1))
    expect_identical(run(keystones(model, duration = 300, threads = 2)), ranked)
    lost <- vapply(ranked$species, function(species) {
      losses <- run(secondary_extinctions(model, species, duration = 300))$extinctions
      toString(losses$species[losses$cause == "secondary"])
    }, "", USE.NAMES = FALSE)
    expect_identical(ranked$lost, lost)
    expect_false(is.unsorted(-ranked$secondary))
  }
})

test_that("a chain's changes and press measures follow its closed form", {
  effects <- rbind(c(-1, -1, 0), c(1, 0, -1), c(0, 1, 0))
  model <- glv_model(c(grass = 6, vole = -1, owl = -2), effects)
  ranked <- keystones(model, threads = 1)
  expect_identical(ranked$species, c("grass", "vole", "owl"))
  expect_identical(ranked$secondary, 2:0)
  # From 4, 2 and 3, the chain goes to 6 without voles, and to 1 and 5 without owls.
  expect_equal(ranked$biomass_change, c(-1, 6 / 7 - 1, 0), tolerance = 1e-8)
  expect_equal(ranked$dissimilarity, c(1, (2 / 10 + 1) / 2, (3 / 5 + 3 / 7) / 2), tolerance = 1e-8)
  expect_equal(ranked$biomass_share, c(4, 2, 3) / 9)
  responses <- abs(solve(effects)) / c(4, 2, 3) * (1 - diag(3))
  expect_equal(ranked$influence, colSums(responses))
  expect_equal(ranked$sensitivity, rowSums(responses))
  expect_draws(autoplot(ranked))
})

test_that("a cycle is compared by its mean, and has no press measures", {
  links <- data.frame(resource = c("algae", "moss"), consumer = c("rotifer", "mite"))
  model <- flow_model(
    foodweb(links), "type2",
    half_saturation = c(rotifer = 0.5, mite = 2), mortality = 0.2, efficiency = 1, initial = 0.3
  )
  expect_message(ranked <- keystones(model, "mite", threads = 1), "no press measures")
  means <- simulate(model, times = c(0, 2e4), averages = TRUE)$averages[2, ]
  others <- sum(means[c("algae", "rotifer", "moss")])
  expect_within(ranked$biomass_change, (1 - means[["moss"]]) / others, 0.01)
  expect_identical(ranked$influence, NA_real_)
})

test_that("losses in the control and runs that diverge are reported", {
  doomed <- glv_model(c(grass = 1, vole = -2), rbind(c(-1, -1), c(1, 0)))
  expect_warning(ranked <- quietly(keystones(doomed, threads = 1)), "lacks or loses 1")
  expect_identical(ranked$secondary, c(0L, NA))
  expect_identical(ranked$influence, c(0, NA))
  released <- glv_model(c(hare = 1, lynx = 1), rbind(c(0, -1), c(1, -2)))
  expect_warning(ranked <- keystones(released, threads = 1), "removal of \"lynx\"")
  expect_identical(ranked$secondary, c(0L, NA))
})

test_that("a progress bar changes nothing, and pools are removed only by name", {
  model <- parameterise(balanced(bay_web()), "arena")
  ranked <- keystones(model, threads = 2, progress = TRUE)
  expect_identical(ranked, keystones(model, threads = 1))
  expect_false("Detritus" %in% ranked$species)
  expect_identical(keystones(model, "Detritus", threads = 1)$lost, "Flatfish, Shrimp")
})

test_that("robustness() removes by biomass or by mass", {
  web <- foodweb(
    data.frame(resource = "plant", consumer = c("a", "b", "c")),
    data.frame(species = c("plant", "a", "b", "c"), mass = c(1, 3, 2, 4), biomass = c(1, 9, 5, 7))
  )
  removed <- function(x, by) {
    losses <- robustness(x, by = by, method = "topological")$extinctions
    losses$species[losses$cause == "removed"]
  }
  for (x in list(web, parameterise(web))) {
    expect_identical(removed(x, "biomass"), c("a", "c", "b", "plant"))
    expect_identical(removed(x, "mass"), c("c", "a", "b", "plant"))
    expect_identical(removed(x, "least_mass"), "plant")
  }
  expect_message(robustness(ythan, by = "least_biomass"), "POM")
  expect_refused(robustness(chesapeake, by = "mass"), "no mass")
})
