living_biomass <- function(web) sum(web$species$biomass[web$species$living])
largest_efficiency <- function(web) max(web$species$ecotrophic_efficiency[web$species$living])

faults_of <- function(web) expect_refused(balanced(web), "does not balance")$faults

test_that("the Eastern Bering Sea and the Gulf of Alaska balance as in Rpath", {
  for (name in c("EBS", "GOA")) {
    web <- balanced(ecopath_web(name))
    expected <- utils::read.csv(reference_file("ecopath", paste0(name, "_expected.csv")))
    own <- web$species[match(expected$species, web$species$species), ]
    expect_relative(own$biomass, expected$biomass, 1e-7)
    expect_within(own$ecotrophic_efficiency, expected$ecotrophic_efficiency, 1e-7)
    expect_within(trophic_levels(web, "weighted")[expected$species], expected$level, 1e-6)
    expect_within(living_biomass(web), c(EBS = 363.2458, GOA = 214.114)[[name]], 5e-4)
  }
})

test_that("Ecopath's generic model solves its unknown biomasses", {
  web <- balanced(ecopath_web("gen37", "_model.csv"))
  expect_within(living_biomass(web), 80.507, 5e-4)
  expect_within(largest_efficiency(web), 0.99, 1e-9)
})

test_that("the Northern Bering Sea respires what Ecopath with Ecosim stored", {
  skip_if_not_installed("xml2")
  file <- reference_file("ecopath", "aclim_nbs.eiixml")
  web <- balanced(quietly(read_foodweb(file)))
  expect_identical(sum(web$species$estimated & web$species$living), 34L)
  expect_within(living_biomass(web), 413.4429, 5e-5)
  expect_within(largest_efficiency(web), 0.9603623, 1e-7)
  stored <- eiixml_reader(xml2::read_xml(file), NULL)("EcopathGroup", NULL)
  stored <- stored[stored$Type == 0, ]
  expect_relative(by_species(web, "respiration")[stored$GroupName], stored$Respiration, 1e-6)
})

test_that("random models meet Ecopath's two equations, and lose what they gain", {
  withr::local_seed(1)
  for (trial in 1:15) {
    given <- random_ecopath()
    web <- balanced(given)
    s <- web$species[web$species$living, ]
    flows <- fluxes(quietly(parameterise(web)))[s$species, ]
    used <- rowSums(flows) + s$landings + s$discards + s$emigration
    expect_relative(s$biomass * s$PB * s$EE, used, 1e-12)
    eats <- s$consumption > 0
    expect_relative(s$consumption[eats], (s$biomass * s$PB / s$ProdCons)[eats], 1e-12)
    expect_relative(with(s, production + respiration + egestion)[eats], s$consumption[eats], 1e-12)
    returned <- sum(web$species[grep("^(to|discards): ", names(web$species))])
    left <- sum(web$species[c("respiration", "egestion", "death", "catch", "export")]) - returned
    expect_relative(sum(web$species$import), left, 1e-12)
  }
})

test_that("any one of PB, QB and their ratio may be missing, and either biomass or EE", {
  web <- balanced(bay_web())
  efficiency <- by_species(web, "ecotrophic_efficiency")[["Herring"]]
  known <- with_value(bay_web(), "EE", "Herring", efficiency)
  ratio <- with_value(bay_web(), "ProdCons", "Herring", 1 / 6)
  for (variant in list(
    with_value(known, "biomass", "Herring", NA), with_value(known, "PB", "Herring", NA), known,
    with_value(ratio, "QB", "Herring", NA), with_value(ratio, "PB", "Herring", NA)
  )) {
    expect_equal(balanced(variant)$species[budget_flows], web$species[budget_flows])
  }
  expect_refused(balanced(with_value(bay_web(), "QB", "Herring", NA)), "missing for \"Herring\"")
  expect_refused(balanced(with_value(bay_web(), "biomass", "Cod", NA)), "neither.*\"Cod\"")
  expect_warning(both <- balanced(with_value(bay_web(), "EE", "Herring", 0.99)), "Both")
  expect_equal(by_species(both, "accumulation")[["Herring"]], 8 * (0.99 - efficiency))
})

test_that("an EE above 1 names the group and its consumers, and each remedy mends it", {
  web <- with_value(bay_web(), "landings", "Whiting", 0.6)
  faults <- faults_of(web)
  expect_identical(faults$species, "Whiting")
  expect_equal(faults$value, (0.66 + 0.3696 + 0.084) / 0.96)
  expect_match(faults$text, "catch (59%), \"Cod\" (33%)", fixed = TRUE)
  advised <- function(change) {
    as.double(sub(paste0(".*", change, " from [0-9.]+ to ([0-9.]*[0-9]).*"), "\\1", faults$text))
  }
  diet <- function(resource) which(web$links$resource == resource & web$links$consumer == "Cod")
  eaten_less <- web
  eaten_less$links$weight[c(diet("Whiting"), diet("Benthos"))] <-
    c(0, 0.26) + c(1, -1) * advised("\"Cod\" fell")
  for (mended in list(
    with_value(web, "biomass", "Whiting", advised("biomass rose")),
    with_value(web, "PB", "Whiting", advised("PB rose")),
    with_value(web, "landings", "Whiting", advised("catch fell") - 0.06), eaten_less
  )) {
    expect_gt(by_species(balanced(mended), "ecotrophic_efficiency")[["Whiting"]], 0.99)
  }
})

test_that("negative respiration, overdrawn detritus and runaway cannibals are explained", {
  faults <- faults_of(with_value(bay_web(), "QB", "Cod", 0.6))
  expect_identical(c(faults$species, faults$fault), c("Cod", "respiration"))
  expect_match(faults$text, "above 0.688")

  web <- bay_web()
  web$species[["fate: Detritus"]] <- 0.1 * web$species$living
  faults <- faults_of(web)
  expect_identical(faults$fault, "detritus")
  mended <- balanced(with_value(web, "DetInput", "Detritus", faults$value * 1.001))
  expect_within(by_species(mended, "ecotrophic_efficiency")[["Detritus"]], 1, 1e-3)

  web <- bay_web()
  shrimp <- web$links$consumer == "Shrimp" & web$links$resource == "Benthos"
  web$links$resource[shrimp] <- "Shrimp"
  expect_match(faults_of(web)$text, "Lower its cannibalism well below 0.18")
})

test_that("a diet near 1 is rescaled, and one far from it is refused", {
  scaled <- function(factor) {
    web <- bay_web()
    web$links$weight <- web$links$weight * ifelse(web$links$consumer == "Cod", factor, 1)
    balanced(web)
  }
  expect_equal(scaled(0.97)$links$flow, scaled(1)$links$flow)
  expect_match(scaled(0.97)$notes, "Rescaled the diets of \"Cod\"", all = FALSE)
  expect_refused(scaled(0.8), "\"Cod\" adds up to 0.8")
})

test_that("a balanced web is balanced again from its inputs, and an edit is noticed", {
  web <- balanced(bay_web())
  expect_identical(balanced(web), web)
  edited <- with_value(web, "biomass", "Cod", 2)
  again <- balanced(with_value(bay_web(), "biomass", "Cod", 2))
  expect_equal(balanced(edited)$species, again$species)
  smaller <- remove_species(web, "Seals")
  expect_refused(parameterise(smaller), "edited")
  expect_output(print(smaller), "Edited since")
  expect_output(print(summary(smaller)), "Edited since")
  expect_output(print(summary(web)), "Ready")
})

test_that("the table of fates says where each group's production goes", {
  fates <- as.data.frame(balanced(bay_web()), table = "fates")
  shares <- c("predation", "catch", "death", "export", "accumulation")
  expect_equal(rowSums(fates[shares]), rep(1, 14), ignore_attr = TRUE)
  cod <- fates[fates$species == "Cod", ]
  expect_equal(c(cod$production, cod$catch, cod$its_share), c(1.21, c(0.58, 0.168) / 1.21))
  expect_identical(cod$main_consumer, "Seals")
  expect_refused(as.data.frame(bay_web(), table = "fates"), "mass_balance")
})
