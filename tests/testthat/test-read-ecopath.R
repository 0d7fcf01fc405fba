expect_bay <- function(web, columns = c("species", "biomass", budget_flows, "to: Detritus")) {
  own <- balanced(web)
  bay <- balanced(bay_web())
  expect_equal(own$species[columns], bay$species[columns])
  expect_equal(fluxes(parameterise(own)), fluxes(parameterise(bay)))
}

test_that("Rpath's tables are read with their fleets, fates and imports", {
  web <- bay_web()
  expect_identical(web$species$species, bay_table("groups")$Group[1:14])
  cod <- web$species[3, c("biomass", "PB", "QB", "landings", "discards", "fate: Detritus")]
  expect_equal(unlist(cod, use.names = FALSE), c(2.2, 0.55, 2.8, 0.55, 0.03, 1))
  expect_equal(by_species(web, "import")[["Seabirds"]], 0.2)
  expect_bay(quietly(read_foodweb(extdata("bay-diets.csv"), bay_table("groups"))))
  short <- bay_table("groups")[-13]
  expect_refused(read_foodweb(extdata("bay-diets.csv"), short), "2 columns after")
  expect_refused(read_foodweb(extdata("bay-diets.csv"), rev(bay_table("groups"))), "come after")
})

test_that("a group that nothing eats is no heading, if the species table lists it", {
  file <- withr::local_tempfile(lines = c(",b,c", "a,1,0", "offal,,", "b,0,1"), fileext = ".csv")
  species <- data.frame(species = c("a", "b", "c", "offal"))
  expect_no_match(quietly(read_foodweb(file, species))$notes, "Set aside")
  expect_match(quietly(read_foodweb(file))$notes, "Set aside", all = FALSE)
})

test_that("the exports of Ecopath with Ecosim are read as a folder or as files", {
  folder <- ewe_folder()
  expect_bay(quietly(read_foodweb(folder)))
  file <- function(...) file.path(folder, paste0("Bay-", c(...), ".csv"))
  diets <- file("Diet composition")
  expect_bay(quietly(read_foodweb(diets, file("Landings", "Basic input", "Discards"))))
  unfished <- quietly(read_foodweb(diets, file("Basic input")))
  expect_match(unfished$notes, "catches in tables of their own", all = FALSE)
  expect_refused(read_foodweb(diets, file("Landings", "Discards")), "basic input")
  writeLines(c(",Group name,Nets", "1,Hake,2"), file("Landings"))
  expect_refused(read_foodweb(folder), "\"Hake\"")
})

test_that("an .eiixml file is read, and a damaged one refused", {
  skip_if_not_installed("xml2")
  file <- bay_eiixml()
  expect_bay(quietly(read_foodweb(file)))
  lines <- readLines(file)
  damaged <- function(lines) read_foodweb(withr::local_tempfile(lines = lines))
  expect_refused(damaged(sub("Seals,1,", "Seals,", lines)), "does not fit")
  expect_refused(damaged(sub("Seals,1,", "Seals,one,", lines)), "Sequence holds text")
  expect_refused(damaged(sub("ProdBiom", "Other", lines)), "lacks ProdBiom")
  expect_refused(damaged(utils::head(lines, -3)))
})

test_that("Rpath's objects are converted, before and after its balance", {
  inputs <- list(model = bay_table("groups"), diet = bay_table("diets"))
  expect_bay(quietly(as_foodweb(structure(inputs, class = "Rpath.params"))))

  s <- balanced(bay_web())$species
  with_fleet <- function(values, fleet = 0) c(values, fleet)
  solved <- list(
    Group = with_fleet(s$species, "Fishery"), type = with_fleet(s$Type, 3),
    Biomass = with_fleet(s$biomass), PB = with_fleet(s$production / s$biomass),
    QB = with_fleet(s$consumption / s$biomass), EE = with_fleet(s$ecotrophic_efficiency),
    BA = numeric(15), Unassim = with_fleet(given_or(s$Unassim, 0)),
    DC = given_or(as.matrix(inputs$diet[-1]), 0), DetFate = cbind(with_fleet(s$living, 1)),
    Landings = cbind(with_fleet(s$landings)), Discards = cbind(with_fleet(s$discards))
  )
  expect_bay(quietly(as_foodweb(structure(solved, class = "Rpath"))))
  expect_match(quietly(as_foodweb(structure(solved, class = "Rpath")))$notes[1], "stanzas")
  expect_refused(as_foodweb(structure(solved[-3], class = "Rpath")), "Biomass")
})

test_that("enaR's networks are converted with their flows into detritus", {
  node <- function(name, living, storage, input, export, respiration) {
    list(
      vertex.names = name, living = living, storage = storage, input = input, export = export,
      respiration = respiration, na = FALSE
    )
  }
  edge <- function(from, to, flow) list(inl = to, outl = from, atl = list(na = FALSE, flow = flow))
  network <- structure(list(
    mel = list(edge(1, 2, 6), edge(1, 3, 3), NULL, edge(2, 3, 3), edge(3, 2, 2)),
    val = list(
      node("algae", TRUE, 5, 10, 0, 1), node("snail", TRUE, 2, 0, 0, 5),
      node("mud", FALSE, 40, 0, 4, 0)
    ),
    gal = list(directed = TRUE)
  ), class = "network")
  web <- balanced(quietly(as_foodweb(network)))
  expect_equal(web$links$flow, c(6, 2))
  expect_equal(web$species[["to: mud"]], c(3, 3, 0))
  expect_equal(web$species$biomass, c(5, 2, 40))
})

test_that("a balanced web survives write_foodweb()", {
  withr::local_seed(1)
  file <- withr::local_tempfile(fileext = ".csv")
  warm <- quietly(add_physiology(ythan))
  for (web in list(balanced(random_ecopath()), balanced(warm), balanced(chesapeake, "flow"))) {
    write_foodweb(web, file)
    expect_identical(read_foodweb(file), web)
  }
})

# The web of the bay's exports, with one more table or another in place of one.
bay_with <- function(name, lines) {
  folder <- ewe_folder(parent.frame())
  writeLines(lines, file.path(folder, paste0("Bay-", name, ".csv")))
  quietly(read_foodweb(folder))
}

test_that("exports are told apart whatever the model is called, and a refusal names its file", {
  folder <- ewe_folder()
  files <- list.files(folder, full.names = TRUE)
  file.rename(files, sub("Bay-", "Diet and discards-2-", files, fixed = TRUE))
  expect_bay(quietly(read_foodweb(folder)))
  expect_refused(bay_with("Landings", c(",Group name,Nets", "1,Hake,2")), "Bay-Landings.csv")
})

test_that("a fleet is the same with and without its unit, and catches stand in for landings", {
  web <- bay_with("Discard mortality rate", c(",Group name,Nets (t/year)", "1,Cod,0.5"))
  expect_equal(by_species(web, "discards")[["Cod"]], 0.015)
  folder <- ewe_folder()
  unlink(file.path(folder, "Bay-Landings.csv"))
  lines <- c(",Group name,Nets,Lines", "1,Cod,0.33,0.25", ",Total catch,0.33,0.25")
  writeLines(lines, file.path(folder, "Bay-Catch.csv"))
  expect_equal(by_species(quietly(read_foodweb(folder)), "landings")[["Cod"]], 0.55)
})

test_that("other production is read under each of its headings, and a flow counts before a rate", {
  for (heading in c("Biomass accumulation,BA rate", "Biom. accumul.,Biom. acc. rate")) {
    web <- balanced(bay_with("Other production", c(
      paste0(",Name,Emig. rate (/year),", heading), "1,Cod,0.01,0.05,0.1", "2,Seals,0,0,0.02"
    )))
    flows <- function(column) unname(by_species(web, column)[c("Cod", "Seals")])
    expect_equal(flows("accumulation"), c(0.05, 0.02 * flows("biomass")[2]))
    expect_equal(flows("export"), c(0.022, 0))
  }
  expect_warning(bay_with("Other production", c(",Name,Drift", "1,Cod,2")), "Drift")
})

test_that("a stanza's accumulation is not charged to its EE, and other mortality comes before EE", {
  folder <- withr::local_tempdir()
  save <- function(name, ...) writeLines(c(...), file.path(folder, paste0("Tarn-", name, ".csv")))
  save(
    "Basic input", paste0(
      ",Group name,Biomass,Total mortality,Production / biomass,Consumption / biomass,",
      "Ecotrophic Efficiency,Other mortality"
    ),
    ",char,,,,,,", "1,young,1,2,,8,,", "2,old,2,0.5,,2,,0", "3,algae,,,50,,0.9,0.6"
  )
  save("Diet composition", ",Prey \\ predator,1,2", "1,young,0,0.25", "2,old,0,0", "3,algae,1,0.75")
  save("Other production", ",Name,Biomass accumulation", "1,young,0.1", "2,old,0.2")
  web <- balanced(quietly(read_foodweb(folder)))
  expect_equal(web$species$ecotrophic_efficiency, c(0.5, 0, 0.4))
  expect_equal(web$species$BAB, c(0.1, 0.1, 0))
  expect_identical(web$species$StanzaGroup, c("char", "char", NA))
})

test_that("the North-west Atlantic's untouched exports give the EE that the program printed", {
  home <- reference_file("ecosim", "nwacs")
  printed <- utils::read.csv(Sys.glob(file.path(home, "ecopath_output", "*estimates.csv")))
  web <- balanced(quietly(read_foodweb(file.path(home, "ecopath_input"))))
  expected <- printed$Ecotrophic.Efficiency[!is.na(printed[[1]])]
  expect_within(web$species$ecotrophic_efficiency, expected, 1e-5)
})

test_that("an .eiixml file's mixotrophs, stray catches and scenarios are not passed over", {
  skip_if_not_installed("xml2")
  lines <- readLines(bay_eiixml())
  read <- function(lines) quietly(read_foodweb(withr::local_tempfile(lines = lines)))
  plain <- balanced(read(lines))
  mixed <- balanced(read(sub("Zooplankton,11,0,", "Zooplankton,11,0.25,", lines)))
  expect_equal(mixed$links$flow, plain$links$flow)
  made <- (by_species(mixed, "import") / by_species(mixed, "production"))[["Zooplankton"]]
  expect_equal(made, 0.25)
  expect_refused(read(sub("<Row>103,7,", "<Row>999,7,", lines)), "EcopathCatch.*row 12")
  scenario <- c(
    '<Table Name="EcosimScenarioForcingMatrix" Columns="PredID:Int,vulnerability:Single">',
    "<Row>103,50</Row><Row>104,1.1</Row></Table>"
  )
  expect_warning(read(append(lines, scenario, 1)), "cannot be read.*lacks PreyID")
})

test_that("Rpath's fleets go by their names, and its DetInput by its detritus' fates", {
  swapped <- bay_table("groups")[c(1:11, 13, 12)]
  expect_bay(quietly(read_foodweb(extdata("bay-diets.csv"), swapped)))
  groups <- bay_table("groups")
  groups[14, c("DetInput", "Detritus")] <- list(10, 0.4)
  input <- function() quietly(read_foodweb(extdata("bay-diets.csv"), groups))$species$DetInput[14]
  expect_equal(input(), 4)
  groups$Detritus[14] <- 0
  expect_equal(input(), 10)
})

test_that("a pedigree of class numbers is refused, and so are guessed fates that do not balance", {
  classes <- data.frame("Group name" = "Cod", "Production / biomass" = 5, check.names = FALSE)
  expect_refused(quietly(perturb_recipe(balanced(bay_web()), pedigree = classes)), "class numbers")
  web <- foodweb(
    data.frame(resource = c("algae", "mud"), consumer = "worm", weight = c(0.1, 0.9)),
    data.frame(
      species = c("algae", "worm", "mud", "silt"), Type = c(1, 0, 2, 2), biomass = 1,
      PB = c(10, 2, NA, NA), QB = c(NA, 10, NA, NA)
    )
  )
  expect_refused(balanced(web), "shared equally")
})
