test_that("matrices and data frames convert in either direction", {
  diets <- as.matrix(benguela, weighted = TRUE)
  same <- function(web) expect_identical(as.matrix(web, weighted = TRUE), diets)
  expect_message(same(as_foodweb(diets)), "rows are resources")
  same(expect_silent(as_foodweb(t(diets), from = "consumer")))
  same(quietly(as_foodweb(data.frame(diets))))
  same(quietly(as_foodweb(data.frame(prey = rownames(diets), diets, check.names = FALSE))))
  same(quietly(as_foodweb(unname(diets), benguela$species)))
  expect_warning(
    quietly(as_foodweb(t(diets), benguela$species)), "larger body mass",
    class = "trophodyn_warning"
  )
  expect_links(quietly(as_foodweb(table(predator = "b", prey = "a"))), "a -> b")
  expect_links(quietly(as_foodweb(cbind(consumer = 1:2, resource = 2:3))), "2 -> 1", "3 -> 2")
  expect_links(quietly(as_foodweb(cbind("a", "b"))), "a -> b")
  expect_refused(as_foodweb(-diets), "Phytoplankton")
  expect_refused(as_foodweb(matrix(1, 2, 3)), "names")
  expect_refused(as_foodweb(diets * 0), "empty")
  expect_refused(as_foodweb("links.csv"), "read_foodweb")
})

test_that("tibbles go both ways", {
  skip_if_not_installed("tibble")
  expect_identical(as_foodweb(tibble::as_tibble(ythan), tibble::as_tibble(ythan$species)), ythan)
})

test_that("igraph graphs go both ways", {
  skip_if_not_installed("igraph")
  for (web in list(ythan, benguela, chesapeake)) expect_identical(as_foodweb(as_igraph(web)), web)
  expect_equal(igraph::degree(as_igraph(ythan), mode = "in"), colSums(as.matrix(ythan)))
  expect_links(quietly(as_foodweb(igraph::make_graph(c(1, 2, 2, 3)))), "1 -> 2", "2 -> 3")
  expect_refused(as_foodweb(structure(list(), class = "igraph")), "damaged")
  expect_warning(quietly(as_foodweb(igraph::make_ring(3))), "undirected")
})

test_that("cheddar communities and their folders go both ways", {
  skip_if_not_installed("cheddar")
  community <- get(utils::data("TL84", package = "cheddar", envir = environment()))
  web <- quietly(as_foodweb(community))
  expect_equal(as.matrix(web), cheddar::PredationMatrix(community))
  expect_equal(web$species$biomass, unname(cheddar::Biomass(community)))
  expect_identical(web$species$metabolic_type, tuesday_lake$species$metabolic_type)
  back <- cheddar::NPS(as_cheddar(web))
  expect_equal(back[names(cheddar::NPS(community))], cheddar::NPS(community))
  folder <- tempfile()
  cheddar::SaveCommunity(community, folder)
  read <- quietly(read_foodweb(folder))
  expect_identical(read$links, web$links)
  expect_equal(read$species[1:3], web$species[1:3])
  expect_equal(quietly(as_foodweb(as_cheddar(ythan)))$species[1:3], ythan$species[1:3])
  expect_same_web(quietly(as_foodweb(as_cheddar(chesapeake))), chesapeake)
})

test_that("fluxweb's lists go both ways and give the same fluxes", {
  skip_if_not_installed("fluxweb")
  fluxes_of <- function(x) unname(fluxweb::fluxing(x$mat, x$biomasses, x$biomasses, x$efficiencies))
  for (name in c("species.level", "groups.level", "simple.case")) {
    original <- get(utils::data(list = name, package = "fluxweb", envir = environment()))
    back <- as_fluxweb(quietly(as_foodweb(original)))
    expect_equal(back$bodymasses, original$bodymasses)
    expect_equal(fluxes_of(back), fluxes_of(original))
  }
  expect_message(as_fluxweb(web_of("a", c("b", "c"), efficiency = c(0.1, 0.2))), "efficiencies")
})

test_that("measurements are never taken for the names of a matrix's species", {
  chain <- matrix(c(0, 0, 0, 1, 0, 0, 0, 1, 0), 3)
  for (mass in list(c(10, 20, 30), c(3, 1, 2), c(0.5, 0.5, 4))) {
    web <- quietly(as_foodweb(chain, species = data.frame(mass = mass)))
    expect_identical(web$species$species, c("1", "2", "3"))
    expect_identical(web$species$mass, mass)
  }
  named <- quietly(as_foodweb(chain, species = data.frame(who = c("a", "b", "c"), mass = 1:3)))
  expect_identical(named$species$species, c("a", "b", "c"))
})

test_that("the fluxweb guide's calls give fluxweb's fluxes, there and back", {
  skip_if_not_installed("fluxweb")
  given <- fluxweb::groups.level
  losses <- 0.71 * given$bodymasses^-0.25
  theirs <- fluxweb::fluxing(given$mat, given$biomasses, losses, given$efficiencies)
  web <- quietly(as_foodweb(given[c("mat", "biomasses", "efficiencies")]))
  web <- quietly(mass_balance(web, "preference", metabolism = losses))
  expect_equal(fluxes(web), theirs, ignore_attr = TRUE, tolerance = 1e-9)
  expect_message(back <- as_fluxweb(web), "bioms.prefs")
  again <- fluxweb::fluxing(back$mat, back$biomasses, losses, back$efficiencies, FALSE)
  expect_equal(again, theirs, ignore_attr = TRUE, tolerance = 1e-9)
})
