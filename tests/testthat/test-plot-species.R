model <- quietly(parameterise(benguela, "type3", self_regulation = 0.5))
estuary <- quietly(parameterise(mass_balance(add_physiology(ythan, 10)), "arena"))

written <- function(figure) {
  layers <- ggplot2::ggplot_build(figure)$data
  labels <- unlist(lapply(layers, function(layer) as.character(layer[["label"]])))
  gsub("\\s", "", labels)
}
unspaced <- function(names) gsub("\\s", "", names)
scale_of <- function(figure, aesthetic) {
  ggplot2::ggplot_build(figure)$plot$scales$get_scales(aesthetic)
}

test_that("wrapping a name loses none of it, and fills no line beyond its room", {
  names <- c(ythan$species$species, sample_names, "", "a/b-c_d e")
  for (room in c(1, 8, 14, 30)) {
    wrapped <- wrap_names(names, room)
    expect_identical(unspaced(wrapped), unspaced(names))
    lines <- unlist(strsplit(wrapped, "\n", fixed = TRUE))
    expect_true(all(stringi::stri_length(lines[grepl(" ", lines)]) <= room))
  }
})

test_that("every figure of a web names all species whole, or just those asked for", {
  chosen <- c("Platichthys flesus (juvenile)", "Diptera larvae/pupae")
  for (x in list(ythan, estuary, estuary$web)) {
    expect_setequal(written(autoplot(x)), unspaced(ythan$species$species))
    expect_setequal(written(autoplot(x, labels = chosen)), unspaced(chosen))
    expect_length(written(autoplot(x, labels = FALSE)), 0)
    expect_refused(autoplot(x, labels = "Nessie"), "Nessie")
  }
  run <- simulate(estuary, times = 0:3, initial = c("Mytilus edulis" = 1e6))
  for (x in list(run, variability(estuary, noise = 0.01), explain_stability(estuary))) {
    expect_setequal(written(autoplot(x, labels = chosen)), unspaced(chosen))
  }
})

test_that("the classes of flow hold every flow that is drawn", {
  withr::local_seed(1)
  for (trial in 1:50) {
    flows <- 10^(stats::runif(1, -12, 12) + stats::runif(5, 0, 10^stats::runif(1, -2, 1.3)))
    edges <- flow_edges(flows)
    expect_true(min(edges) <= min(flows) && max(flows) <= max(edges) && length(edges) <= 7)
  }
  expect_equal(flow_edges(c(1, 1)), c(1, 3))
})

test_that("species are coloured by a column, their level or given values", {
  run <- simulate(model, times = 0:2)
  by_species <- function(figure) figure$data$colour[!duplicated(figure$data$species)]
  expect_identical(by_species(autoplot(run, colour = "mass")), benguela$species$mass)
  expect_identical(by_species(autoplot(run, colour = "mortality")), model$species$mortality)
  expect_equal(by_species(autoplot(benguela, colour = "level")), unname(trophic_levels(benguela)))
  bay <- quietly(mass_balance(bay_web()))
  levels <- species_colouring("level", bay$species$species, bay)$values
  expect_equal(levels, unname(trophic_levels(bay, "weighted")))
  fills <- autoplot(model, colour = c(Hakes = "fished"))$data
  expect_identical(fills$species[!is.na(fills$fill)], "Hakes")
  expect_refused(autoplot(model, colour = "size"), "mass")
  expect_refused(autoplot(model, "jacobian", colour = "mass"), "no use")
})

test_that("a matrix of effects has its names, and colours that follow sign and size", {
  figure <- autoplot(estuary, "jacobian")
  expect_setequal(scale_of(figure, "x")$breaks, ythan$species$species)
  cells <- figure$data
  expect_identical(cells$value, jacobian(estuary)[cbind(cells$row, cells$column)])
  expect_false(is.unsorted(cells$shade[order(cells$value)]))
  expect_identical(sign(cells$shade), sign(cells$value))

  responses <- press_response(estuary)
  expect_match(autoplot(responses)$labels$caption, "40 of 92")
  one <- autoplot(responses, pressed = "Mytilus edulis", species = ythan$species$species)$data
  expect_identical(one$value, responses$response[responses$pressed == "Mytilus edulis"])
})

test_that("two webs are compared by what only one has", {
  without <- remove_species(benguela, "Hakes")
  nodes <- autoplot(without, against = benguela)$data
  expect_identical(nodes$species[nodes$owner == "Only benguela"], "Hakes")
  expect_identical(sum(nodes$owner == "Both"), 28L)
  expect_refused(autoplot(without, names = c("a", "b")), "against")
  expect_refused(autoplot(without, against = benguela, names = c("a", "a")), "different")
})

test_that("two models are compared by the ratio of each flux", {
  doubled <- quietly(parameterise(benguela, "type3", biomass = 2, self_regulation = 0.5))
  figure <- autoplot(doubled, against = model, threshold = 0)
  changes <- unlist(lapply(figure$layers, function(layer) layer$data[["change"]]))
  expect_equal(range(changes), log(c(2, 2)))
  sides <- autoplot(doubled, "jacobian", against = model, names = c("rich", "poor"))$data
  expect_identical(levels(sides$model), c("rich", "poor"))
})

test_that("two runs are compared in the species that differ most", {
  calm <- simulate(model, times = 0:20)
  fished <- simulate(model, times = 0:40 / 2, events = event(1, harvest = c(Hakes = 0.5)))
  points <- autoplot(fished, against = calm)$data
  expect_identical(levels(points$run), c("fished", "calm"))
  expect_identical(nlevels(points$species), 12L)
  hakes <- points[points$species == "Hakes", ]
  expect_identical(hakes$biomass, c(fished$biomass[, "Hakes"], calm$biomass[, "Hakes"]))
  expect_refused(autoplot(fished, against = model), "run")
})

test_that("an ensemble's axes are in words", {
  study <- ensemble(niche_recipe(6:7, 0.2), measure_topology(), 2, seed = 1, threads = 1)
  labels <- autoplot(study, y = "max_level")$labels
  expect_identical(c(labels$x, labels$y), c("Number of species", "Highest trophic level"))
})

test_that("figures of runs say who died out, and do not magnify rounding", {
  calm <- simulate(model, times = 0:5)
  culled <- simulate(model, times = 0:5, events = event(2.5, remove = "Hakes"))
  expect_identical(written(autoplot(culled, labels = "Hakes")), "Hakes(extinct)")
  expect_match(autoplot(culled, against = calm)$labels$caption, "Cross: extinction")
  expect_gt(diff(ggplot2::layer_scales(autoplot(calm, log = FALSE))$y$range$range), 1e-3)
  expect_identical(distinct_digits(c(0.995, 1, 1.005)), c("0.995", "1", "1.005"))
  lines <- ggplot2::layer_data(autoplot(calm, colour = c(Hakes = "red")))
  expect_setequal(lines$colour, c("red", "grey70"))
  fewer <- quietly(remove_species(model, "Hakes"))
  expect_match(quietly(autoplot(fewer, against = model))$labels$caption, "Not in fewer: Hakes")
})

test_that("colour may be spelt color, and an unknown argument gets the list of those known", {
  for (x in list(benguela, model, simulate(model, times = 0:2))) {
    drawn <- function(...) ggplot2::ggplot_build(autoplot(x, ...))$data
    expect_identical(drawn(color = "mass"), drawn(colour = "mass"))
    expect_refused(autoplot(x, color = "mass", colour = "mass"), "not both")
  }
  expect_refused(autoplot(keystones(model, threads = 1), labels = TRUE), "It takes.*species")
})

test_that("a yield curve marks the losses asked for, and says how many it leaves out", {
  fished <- c("Mytilus edulis", "Crangon crangon", "Nereis diversicolor", "Corophium volutator")
  curve <- quietly(yield_curve(estuary, fished))
  figure <- autoplot(curve)
  marked <- scale_of(figure, "x")$secondary.axis$labels
  expect_length(marked, 24)
  expect_true(all(paste(fished, "lost") %in% marked))
  expect_match(figure$labels$caption, paste("24 of the", nrow(curve$lost)))
  expect_match(unspaced(figure$labels$x), unspaced(toString(fished)), fixed = TRUE)
  expect_identical(written(autoplot(curve, labels = fished[1])), "Mytilusedulislost")
})

test_that("a fit to many species draws those fitted worst, and says so", {
  counts <- as.data.frame(simulate(model, times = 0:3))
  worst <- utils::tail(model$species$species, 20)
  error <- ifelse(counts$species %in% worst, 0.3, 0.01) * (-1)^counts$time
  counts$biomass <- counts$biomass * exp(error)
  fit <- suppressWarnings(fit_model(
    model, counts, list(mortality = "Hakes"),
    initial = "model", starts = 1, seed = 1, threads = 1
  ))
  figure <- autoplot(fit)
  expect_identical(levels(figure$data$species), worst)
  expect_match(figure$labels$caption, "20 of 29")
})

test_that("a seasonal model's figures name species, and include those of any model", {
  forest <- quietly(do.call(seasonal_model, woodland))
  expect_identical(scale_of(autoplot(forest, labels = c("Vole", "Owl")), "y")$breaks, "Vole")
  fluxes <- quietly(autoplot(forest, show = "fluxes", labels = "Owl", colour = "level"))
  expect_identical(written(fluxes), "Owl")
  densities <- quietly(compare_densities(forest, years = 20))
  expect_setequal(written(autoplot(densities)), densities$species)
  expect_setequal(written(autoplot(densities, labels = "Fox")), "Fox")
  expect_refused(autoplot(densities, "rank", labels = "Fox"), "no use")
})

test_that("a figure that leaves out species, or their names, says so", {
  expect_match(autoplot(estuary$web, show = "fates")$labels$caption, "62 of 92")
  expect_match(autoplot(estuary, "jacobian", against = estuary)$labels$x, "1 in 2 named")
  doomed <- quietly(simulate(
    model, 5,
    seed = 1, times = 0:5, noise = 0.3, extinction = 0.99 * equilibrium(model), threads = 1
  ))
  expect_match(autoplot(doomed, show = "extinct")$labels$caption, "12 of 29")
  expect_match(autoplot(quietly(attractor(model)))$labels$caption, "2 of 29")
  sweep <- quietly(bifurcation_diagram(model, "enrichment", c(1, 1.1), threads = 1))
  expect_match(autoplot(sweep)$labels$caption, "4 of 29")
})

test_that("the lines that a continuation names are dotted where they are unstable", {
  lake <- quietly(mass_balance(add_physiology(tuesday_lake, 15)))
  lake <- quietly(parameterise(lake, "type2", saturation = 0.3, self_regulation = 0.1))
  branch <- quietly(continuation(lake, "enrichment", c(0.68, 3), steps = 15))
  named <- ggplot2::layer_data(autoplot(branch), 2)
  hopf <- branch$bifurcations$value[branch$bifurcations$type == "hopf"][1]
  expect_setequal(named$linetype[named$x > hopf], class_lines[["unstable"]])
  expect_setequal(named$linetype[named$x < hopf], class_lines[["stable"]])
})

test_that("an ensemble of verdicts is drawn by its verdicts", {
  verdicts <- function(...) {
    quietly(ensemble(perturb_recipe(benguela, ...), measure_stability(), 5, seed = 1, threads = 1))
  }
  expect_identical(autoplot(verdicts())$labels$x, "Stability")
  expect_draws(autoplot(verdicts(noise = c(0.1, 0.3))))
})
