chain <- data.frame(resource = c("a", "b"), consumer = c("b", "c"))

test_that("a web keeps other columns, and has the documented shape", {
  species <- data.frame(habitat = factor("pond"), species = c("c", "b", "a"), mass = 3:1)
  web <- expect_silent(foodweb(cbind(flow = c(0, NA), chain), species))
  expect_identical(web$links, cbind(chain, flow = c(0, NA)))
  expect_identical(
    web$species,
    data.frame(species = c("c", "b", "a"), mass = c(3, 2, 1), biomass = NA_real_, habitat = "pond")
  )
  expect_identical(as.data.frame(web), web$links)
  expect_identical(as.matrix(web)["a", ], c(c = 0, b = 1, a = 0))
  expect_output(print(web), "3 species, 2 links")
  expect_links(foodweb(data.frame(Predator = 2e5, Prey = 1e5)), "100000 -> 200000")
})

test_that("bad tables are refused with the culprit", {
  with_mass <- function(mass) foodweb(chain, data.frame(species = c("a", "b", "c"), mass))
  for (mass in list(0, -1, Inf, NaN, "big")) expect_refused(with_mass(c(1, mass, 1)), "\"b\"")
  expect_refused(foodweb(chain, data.frame(species = c("a", "b"))), "unknown species: \"c\"")
  expect_refused(foodweb(chain, data.frame(species = c("a", "b", "c", "b"))), "repeats \"b\"")
  expect_refused(foodweb(cbind(chain, weight = c(1, -1))), "b -> c")
  expect_refused(foodweb(cbind(chain, efficiency = c(2, 1))), "a -> b")
  expect_refused(foodweb(data.frame(resource = c("a", NA), consumer = "b")), "row 2")
  expect_refused(foodweb(chain[0, ]), "empty")
  expect_refused(foodweb(data.frame(x = "a", y = "b")), "resource")
  expect_refused(foodweb(), "missing")
  withr::local_options(trophodyn.max_species = 2)
  expect_refused(foodweb(chain), "limit")
})

test_that("zeros, gaps and repeats are dealt with and reported", {
  expect_message(web <- foodweb(cbind(chain, weight = 1:0)), "b -> c", class = "trophodyn_message")
  expect_links(web, "a -> b")
  expect_identical(web$species$species, c("a", "b", "c"))
  gappy <- web_of(chain$resource, chain$consumer, weight = c(2, NA))
  expect_noted(gappy, "1 link without")
  expect_null(core_web(gappy)$weight)
  web <- web_of("a", c("b", "b"), weight = 1:2, efficiency = c(0.25, 0.75))
  expect_identical(unlist(web$links[3:4]), c(weight = 3, efficiency = 0.5))
  web <- web_of("a", "b", species = data.frame(species = c("a", "b"), biomass = 0:1))
  expect_identical(web$species$biomass, c(NA, 1))
  expect_noted(web, "given as 0")
  expect_noted(web_of(c("a", "b"), c("b", "c"), present = 0:1), "Every row is a link")
})

test_that("names that differ by case or spacing are matched or pointed out", {
  species <- data.frame(species = c("Daphnia sp.", "Perch"), mass = 1:2)
  web <- web_of("daphnia_sp", "PERCH ", species = species)
  expect_links(web, "Daphnia sp. -> Perch")
  expect_noted(web, "Matched")
  expect_noted(web_of(c("{a}", "{A}"), "b"), "separate species.*\\{A\\}")
})

test_that("a damaged web is refused", {
  damages <- list(
    quote(web$links$consumer[1] <- "Yeti"), quote(web$species$mass[1] <- -1),
    quote(web$links <- web$links[c(1, 1), ]), quote(web$species$biomass <- NULL),
    quote(web$species <- 1), quote(web$format_version <- 99L), quote(web$links$weight <- "a")
  )
  for (damage in damages) {
    web <- benguela
    eval(damage)
    expect_refused(trophic_levels(web))
  }
})

test_that("the bundled webs are whole and in grams", {
  webs <- list(ythan, tuesday_lake, benguela, broadstone, chesapeake)
  sizes <- vapply(webs, function(web) c(nrow(web$species), nrow(web$links)), 1:2)
  expect_equal(c(sizes), c(92, 417, 56, 269, 29, 203, 37, 132, 33, 73))
  expect_equal(ythan$species$mass[ythan$species$species == "Lutra lutra"], 12000)
  expect_equal(benguela$species$mass[benguela$species$species == "Seals"], 136000)
})

test_that("a name that read.csv() has dotted is matched to its species, unless two would fit", {
  species <- c("Worms etc.", "Lg.-mouth flatfish", "Walrus/bearded seal", "Cod (juv.)")
  links <- data.frame(resource = species[1], consumer = make.names(species[-1]))
  expect_message(web <- foodweb(links, data.frame(species)), "Matched")
  expect_identical(web$links$consumer, species[-1])
  expect_identical(match_names("a.b", c("a-b", "a/b")), "a.b")
})
