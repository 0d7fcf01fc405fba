weighed <- function(heading, masses = c(2, 50), ...) {
  species <- file_of(c(paste0("species;", heading), paste0(c("a;", "b;"), masses)))
  quietly(read_foodweb(file_of(c("prey,predator", "a,b")), species, ...))
}
rates <- function(web) quietly(add_physiology(web))$species$metabolic_rate

test_that("a heading's unit is kept, the numbers stay, and rates are those of grams", {
  grams <- c(
    "Body mass (kg)" = 1e3, "mass_mg" = 1e-3, "M [\u00b5g]" = 1e-6, "Body.mass..kg." = 1e3,
    "Mass\uff08kg\uff09" = 1e3, "Weight in grams" = 1, "mass (t)" = 1e6, "Mass (g/ind)" = 1,
    "Mass (kg wet weight)" = 1e3, "Mass (adult)" = 1, "Mass, kg" = 1e3,
    "Mass (kgs)" = 1e3, "Mass (mcg)" = 1e-6, "Mass (pounds)" = 453.59237
  )
  for (heading in names(grams)) {
    web <- weighed(heading)
    expect_identical(web$species$mass, c(2, 50))
    expect_equal(rates(web), 0.5 * (c(2, 50) * grams[[heading]] / 1000)^-0.25, label = heading)
  }
  for (heading in c("mass_kg_ww", "BodyMassKg")) {
    expect_equal(rates(weighed(heading, columns = c(mass = heading))), 0.5 * c(2, 50)^-0.25)
  }
  expect_equal(rates(weighed("mass\n;(kg)")), 0.5 * c(2, 50)^-0.25)
  expect_equal(rates(weighed("mass;unit", c("2;kg", "50000;g"))), 0.5 * c(2, 50)^-0.25)
  expect_output(print(weighed("Biomass (g/m2)")), "biomass (g/m2) 2 of 2", fixed = TRUE)
})

test_that("masses that are not wet grams, or no masses, do not pass for them", {
  expect_warning(rates(weighed("Mass (mg C)")), "wet")
  web <- weighed("Mass (kJ)")
  expect_refused(add_physiology(web), "kJ.*mass_unit")
  web$species$mass_unit <- "g"
  expect_equal(rates(web), rates(weighed("mass")))
  for (heading in c("Mass (log10 g)", "log mass", "Wet weight", "Peso (kg)", "Total biomass")) {
    web <- weighed(heading)
    expect_true(all(is.na(web$species[c("mass", "biomass")])))
    expect_noted(web, "did not use")
  }
  expect_refused(weighed("Body mass", c("2", "5o")), "5o")
  expect_noted(web_of("a", "b", prey_mass = 3), "prey_mass.*species")
})

test_that("units survive edits, files and conversions", {
  web <- weighed("Mass (kg)")
  expected <- rates(web)
  file <- withr::local_tempfile()
  write_foodweb(web, file)
  copies <- quietly(list(
    read_foodweb(file), foodweb(web$links, web$species), prune(web), trophic_species(web),
    as_foodweb(as_fluxweb(web))
  ))
  for (copy in copies) expect_equal(rates(copy), expected)
  newcomers <- data.frame(species = c("c", "d"), mass = c(2000, 2), mass_unit = c("g", NA))
  expect_equal(rates(quietly(add_species(web, newcomers))), expected[c(1, 2, 1, 1)])
})

test_that("cheddar's units are used and given back", {
  skip_if_not_installed("cheddar")
  community <- function(name) {
    get(utils::data(list = name, package = "cheddar", envir = environment()))
  }
  lake <- community("TL84")
  web <- quietly(as_foodweb(lake))
  expect_identical(web$species$mass, unname(cheddar::NP(lake, "M")))
  expect_equal(rates(web), rates(tuesday_lake))
  for (back in list(as_cheddar(web), as_cheddar(tuesday_lake, mass_unit = "kg"))) {
    expect_identical(cheddar::CPS(back)[2:3], list(M.units = "kg", N.units = "m^-3"))
    expect_equal(cheddar::NPS(back, c("M", "N")), cheddar::NPS(lake, c("M", "N")))
  }
  expect_refused(as_cheddar(web, density_unit = "m^-2"), "Cannot convert")
  expect_warning(quietly(as_foodweb(community("YthanEstuary"))), "otter")

  field <- weighed("Mass (g);Biomass (kg/ha)", c("2;1", "50;3"))
  expect_equal(unname(cheddar::NP(as_cheddar(field), "N")), c(500, 60))
  expect_equal(unname(cheddar::NP(as_cheddar(field, density_unit = "m^-2"), "N")), c(0.05, 0.006))
})

test_that("a web that 0.2.0 made from a community in kilograms is not taken for grams unseen", {
  web <- weighed("mass")
  web$notes <- "Masses are in the community's own unit, \"kg\"."
  expect_warning(rates(web), "mass_unit")
})

test_that("metabolic types are told by what an organism is", {
  types <- c(
    jellyfish = "invertebrate", Crayfish = "invertebrate", ladybird = "invertebrate",
    "fish louse" = "invertebrate", detritivore = "invertebrate", other = "invertebrate",
    catfish = "ectotherm", ectotherm = "ectotherm", vert.ecto = "ectotherm",
    vert.endo = "endotherm",
    "fish-eating bird" = "endotherm", "insect eating birds" = "endotherm", "dead fish" = "detritus",
    "ectotherm invertebrate" = "invertebrate", "heterotrophic fungi" = "microbe",
    "ectotherm arachnid" = "invertebrate", "carrion beetle" = "invertebrate",
    "bird flea" = "invertebrate", "warm-blooded vertebrate" = "endotherm"
  )
  eaters <- paste0("s", seq_along(types))
  species <- data.frame(species = c(eaters, "Leaf litter"), metabolic_type = c(names(types), NA))
  web <- web_of("Leaf litter", eaters, species = species)
  expect_identical(metabolic_types(web), c(unname(types), "detritus"))
})

test_that("the bundled detritus is assimilated as detritus", {
  links <- expect_silent(quietly(add_physiology(ythan)))$links
  expect_within(links$efficiency[links$resource == "POM (detritus)"], 0.158, 6e-4)
  types <- stats::setNames(broadstone$species$metabolic_type, broadstone$species$species)
  expect_identical(names(which(types == "detritus")), c("CPOM", "FPOM"))
})
