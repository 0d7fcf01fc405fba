model <- quietly(parameterise(benguela, "type3", self_regulation = 0.5))

test_that("tidy() gives each table of a web and a model, and ignores no argument", {
  expect_identical(tidy(benguela), benguela$links)
  expect_identical(tidy(benguela, table = "species"), benguela$species)
  expect_identical(tidy(model)$species, benguela$species$species)
  expect_identical(tidy(model, "links"), model$links)
  expect_refused(tidy(model, tabel = "links"), "tabel")
  expect_refused(tidy(stability(model), table = "links"), "table")
})

test_that("the table of fluxes holds the matrix, with a row for every link", {
  table <- fluxes(model, c(Hakes = 0), table = TRUE)
  expect_identical(table[1:2], model$links[1:2])
  cells <- fluxes(model, c(Hakes = 0))
  expect_identical(table$flux, cells[as.matrix(table[1:2])])
  expect_equal(sum(table$flux), sum(cells))
  pair <- glv_model(c(hare = 1, lynx = -0.5), rbind(c(-1, -1), c(1, 0)))
  expect_equal(
    tidy(pair, table = "fluxes"), data.frame(resource = "hare", consumer = "lynx", flux = 0.25)
  )
})

test_that("glance() gives the numbers that the objects hold", {
  expect_identical(unlist(glance(benguela)[1:2]), c(species = 29L, links = nrow(benguela$links)))
  expect_identical(glance(model)$steady_biomass, sum(equilibrium(model)))
  spiral <- glance(stability(rbind(c(-1, -2), c(2, -1))))
  expect_equal(spiral, data.frame(
    class = "stable", leading = -1, imaginary = 2, reactivity = -1, species = 2L,
    survivor_class = "stable", survivor_leading = -1
  ))
  run <- simulate(model, times = 0:5, events = event(1, remove = "Hakes"))
  expect_equal(glance(run)[c(3, 5, 6)], data.frame(end = 5, survivors = 28, extinctions = 1))
  chain <- robustness(rank_web(4, 1, 1), order = "s1")
  expect_identical(glance(chain)$secondary, 3L)
})

test_that("functions of a web take a model, and say when its rates are left behind", {
  for (describe in list(trophic_levels, summary, as.matrix, projection, as_fluxweb, as_foodweb)) {
    expect_identical(quietly(describe(model)), quietly(describe(model$web)))
  }
  for (build in list(bioenergetic_model, flow_model, competition_model, add_physiology, prune)) {
    expect_match(testthat::capture_messages(made <- build(model))[1], "none of its rates")
    expect_identical(made, quietly(build(model$web)))
  }
  fewer <- quietly(remove_species(model, "Hakes"))
  expect_identical(trophic_levels(fewer), trophic_levels(remove_species(benguela, "Hakes")))
  expect_refused(trophic_levels(glv_model(c(a = 1), -1)), "no web")
})

test_that("an edited model keeps its web's measurements, and its pools stay out of it", {
  fewer <- quietly(remove_species(model, "Hakes"))
  expect_identical(as_foodweb(fewer), remove_species(benguela, "Hakes"))
  invaded <- quietly(add_species(fewer, data.frame(species = "Orcas", mass = 4e6), "Seals"))
  web <- as_foodweb(invaded)
  expect_identical(web$species$mass, c(as_foodweb(fewer)$species$mass, 4e6))
  expect_identical(web$links[1:2], invaded$links[1:2])

  fed <- quietly(remove_species(bioenergetic_model(benguela, nutrients = 2), "Hakes"))
  expect_identical(glance(as_foodweb(fed)), glance(as_foodweb(fewer)))
  rivals <- quietly(remove_species(competition_model(benguela), "Hakes"))
  expect_identical(as_foodweb(rivals), as_foodweb(fewer))
  silted <- quietly(add_pool(model, "silt", supply = 1, outflow = 1))
  expect_identical(quietly(sign_recipe(silted)), quietly(sign_recipe(benguela)))

  bay <- quietly(mass_balance(bay_web()))
  culled <- quietly(remove_species(parameterise(bay, "arena"), "Seals"))
  expected <- quietly(mass_balance(remove_species(bay, "Seals")))
  tables <- c("species", "links")
  expect_equal(quietly(mass_balance(culled))[tables], expected[tables])
})

test_that("a Lotka-Volterra model's web follows edits of its links", {
  rivals <- quietly(competition_model(benguela))
  rivals <- set_parameters(rivals, A = -diag(29))
  link <- data.frame(resource = "Bacteria", consumer = "Sharks")
  linked <- add_links(rivals, link)
  expect_identical(as_foodweb(linked)$links, quietly(add_links(benguela, link))$links)
  expect_identical(as_foodweb(remove_links(linked, link)), as_foodweb(rivals))
})
