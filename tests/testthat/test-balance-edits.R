fishery_web <- function(..., weight = "weight") {
  links <- data.frame(
    prey = c("Algae", "Detritus", "Krill", "Krill", "Herring"),
    predator = c("Krill", "Krill", "Herring", "Cod", "Cod"), weight = c(0.8, 0.2, 1, 0.3, 0.7)
  )
  names(links)[3] <- weight
  foodweb(links, data.frame(
    species = c("Algae", "Krill", "Herring", "Cod", "Detritus"), biomass = c(20, 10, 5, 1, 50),
    PB = c(100, 20, 1, 0.5, NA), QB = c(NA, 80, 8, 3, NA), ..., check.names = FALSE
  ))
}
cod_only <- c(0, 0, 0, 0.2, 0)

test_that("an edited input makes a balanced web stale, and another edit does not", {
  bay <- balanced(bay_web())
  for (column in c("biomass", "PB", "landings", "fate: Detritus")) {
    expect_refused(parameterise(with_value(bay, column, "Cod", 0.9)), "changed for \"Cod\"")
  }
  swapped <- bay
  swapped$links$weight[1:2] <- swapped$links$weight[2:1]
  expect_refused(parameterise(swapped), "changed for \"Seals\"")
  estuary <- balanced(quietly(add_physiology(ythan, 10)))
  expect_refused(parameterise(quietly(add_physiology(estuary, 20))), "inputs have changed")

  bay$species$habitat <- "sea"
  bay$links <- bay$links[rev(seq_len(nrow(bay$links))), ]
  expect_holds_flows(parameterise(bay), bay)
})

test_that("an edit to a result is not lost in silence", {
  web <- balanced(fishery_web(catch = cod_only))
  expect_match(web$notes, "Kept catch as the input landings", all = FALSE)
  expect_warning(balanced(with_value(web, "catch", "Cod", 0.4)), "was replaced")
  expect_equal(balanced(with_value(web, "landings", "Cod", 0.4))$species$catch, 2 * cod_only)
})

test_that("edited discards keep their fates", {
  for (amount in c(0, 0.2)) {
    web <- balanced(with_value(balanced(bay_web()), "discards", c("Cod", "Sandeel"), amount))
    expect_equal(web$species[["discards: Detritus"]], given_or(web$species$discards, 0))
  }
})

test_that("balancing again remembers the arguments", {
  web <- with_value(fishery_web(), "biomass", "Detritus", NA)
  web <- balanced(web, unassimilated = 0.4, turnover = c(Detritus = 2))
  expect_equal(by_species(web, "egestion")[["Krill"]], 320)
  expect_equal(balanced(web)$species, web$species)
})

test_that("columns are used under their usual names, or named as unused", {
  flows <- balanced(fishery_web())$links$flow
  for (name in c("diet", "proportion", "DC")) {
    expect_equal(balanced(fishery_web(weight = name))$links$flow, flows)
  }
  expect_refused(balanced(fishery_web(weight = "guts")), "needs diets")
  expect_warning(balanced(fishery_web(harvest = cod_only)), "did not use the column \"harvest\"")
  expect_match(balanced(fishery_web(depth = 1:5))$notes, "did not use", all = FALSE)
  web <- balanced(fishery_web("Catch (t/km2)" = cod_only))
  expect_equal(web$species$catch, cod_only)
  expect_no_match(web$notes, "did not use")
  words <- c("producer", "consumer", "consumer", "consumer", "detritus")
  expect_equal(balanced(fishery_web(Type = words))$links$flow, flows)

  breathing <- fishery_web(respiration = cod_only)
  breathing$species[c("PB", "QB")] <- NULL
  expect_refused(balanced(breathing), "look like shares")
})

test_that("a new link of a balanced model feeds like its consumer's others", {
  model <- parameterise(balanced(bay_web()), "arena")
  linked <- quietly(add_links(model, data.frame(resource = "Shrimp", consumer = "Seals")))
  seals <- linked$links[linked$links$consumer == "Seals", ]
  expect_equal(seals$gain, rep(0.1 / 14, 6))
  expect_equal(seals$preference[6], stats::median(seals$preference[1:5]))
  expect_refused(add_links(model, data.frame(resource = "Cod", consumer = "Seagrass")), "no other")
  expect_refused(set_parameters(model, capacity = c(Seagrass = 5)), "enrichment")
  expect_message(set_parameters(model, vulnerability = c(Detritus = 4)), "Did not use")
})
