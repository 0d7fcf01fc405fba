# The text that a figure draws, with plotmath deparsed.
drawn_text <- function(figure) {
  withr::local_pdf(NULL)
  texts <- function(grob) {
    own <- if (inherits(grob, "text")) as.character(grob$label)
    c(own, unlist(lapply(c(grob[["grobs"]], grob[["children"]]), texts), use.names = FALSE))
  }
  texts(ggplot2::ggplotGrob(quietly(figure)))
}

axis_titles <- function(x, ...) {
  labels <- quietly(autoplot(x, ...))$labels
  c(labels$x, labels$y)
}

run_titles <- function(model, ...) {
  axis_titles(suppressWarnings(quietly(simulate(model, times = 0:2))), ...)
}

chain_in <- function(unit, biomass = c(8, 4, 1)) {
  foodweb(
    data.frame(resource = c("a", "b"), consumer = c("b", "c")),
    data.frame(
      species = c("a", "b", "c"), mass = c(1, 10, 100), mass_unit = "g", biomass = biomass,
      biomass_unit = unit, metabolic_type = c("producer", "invertebrate", "invertebrate")
    )
  )
}

test_that("titles carry the units that a model knows", {
  web <- quietly(mass_balance(add_physiology(chain_in("t/km2"))))
  model <- quietly(parameterise(web, "type2"))
  expect_identical(run_titles(model), c("Time (years)", "Biomass (t/km2)"))
  expect_identical(run_titles(model, relative = TRUE)[2], "Biomass, relative to the start")
  runs <- quietly(simulate(perturb_recipe(model, noise = 0.01), 3, 1, 0:2, threads = 1))
  expect_identical(axis_titles(runs), c("Time (years)", "Biomass (t/km2)"))
  expect_identical(
    axis_titles(quietly(yield_curve(model, "c", steps = 10))),
    c("Harvest of c (per year)", "Yield (t/km2 per year)")
  )
  for (x in list(web, model)) {
    expect_true(all(c("Flow\n(t/km2 per year)", "Biomass\n(t/km2)") %in% drawn_text(autoplot(x))))
  }
  expect_true("Effect (per year)" %in% drawn_text(autoplot(model, "jacobian")))
  expect_true("Mass\n(g)" %in% drawn_text(autoplot(web, colour = "mass")))
  expect_identical(run_titles(quietly(allometric_model(web))), c("Time (seconds)", "Biomass"))
})

test_that("titles stay bare where a unit is not known", {
  bare <- c("Time", "Biomass")
  web <- quietly(add_physiology(chain_in("t/km2")))
  expect_identical(run_titles(glv_model(c(a = 1), -1)), bare)
  expect_identical(run_titles(quietly(parameterise(web, metabolism = 1, biomass = 1))), bare)
  expect_identical(run_titles(quietly(parameterise(chain_in("t/km2", c(8, NA, 1))))), bare)
  expect_identical(run_titles(quietly(bioenergetic_model(web))), bare)
  expect_identical(run_titles(quietly(flow_model(mass_balance(bay_web())))), bare)
  expect_identical(run_titles(quietly(allometric_model(web, "schneider"))), bare)
  expect_identical(run_titles(quietly(parameterise(mass_balance(web, metabolism = 1))))[1], "Time")
  model <- quietly(parameterise(web))
  pooled <- quietly(add_pool(model, "silt", supply = 1, outflow = 1))
  expect_identical(run_titles(pooled), c("Time (years)", "Biomass"))
  expect_identical(run_titles(pooled, "a")[2], "Biomass (t/km2)")
  other <- quietly(simulate(parameterise(chain_in("g/m2")), times = 0:2))
  expect_identical(run_titles(model, against = other, names = c("one", "other")), bare)
})

test_that("a unit stays text", {
  unit <- "{stop('x')} m^-2 %s"
  model <- quietly(parameterise(chain_in(unit)))
  expect_identical(run_titles(model), c("Time", paste0("Biomass (", unit, ")")))
})

test_that("numbers are plain at moderate sizes, and powers of ten otherwise", {
  expect_identical(number_labels(c(NA, 1e-4, 1, 1e5)), c(NA, "0.0001", "1", "100000"))
  expect_identical(number_labels(seq(-0.3, 0.1, 0.1)), c("-0.3", "-0.2", "-0.1", "0.0", "0.1"))
  expect_identical(number_labels(1 + 0:1 * 1e-9), c("1", "1.000000001"))
  expect_identical(number_labels(numeric()), character())
  expect_identical(
    as.list(number_labels(c(0, 1e9, 2.5e9))), list("0", quote(10^9), quote("2.5" %*% 10^9))
  )
  expect_identical(number_text(c(1e5, -2.5e9, 1e-7)), c("100000", "-2.5 x 10^9", "10^-7"))
})

test_that("no plot draws a number such as 1e+09", {
  withr::local_locale(c(LC_CTYPE = "C"))
  for (size in c(1e-9, 1e9)) {
    web <- quietly(mass_balance(add_physiology(chain_in("g", size * c(1e4, 10, 1)))))
    model <- quietly(parameterise(web, "type3", self_regulation = 0.5))
    run <- quietly(simulate(model, times = 0:2 * 1e-5))
    figures <- quietly(list(
      autoplot(web), autoplot(web, colour = "biomass"), autoplot(model, "jacobian"), autoplot(run),
      autoplot(run, log = FALSE), autoplot(stability(model)), autoplot(press_response(model)),
      autoplot(indicators(web)), autoplot(yield_curve(model, "c", steps = 10))
    ))
    for (figure in figures) {
      texts <- expect_no_warning(drawn_text(figure))
      expect_gt(length(texts), 5)
      expect_false(any(grepl("e[+-][0-9]", texts)))
    }
  }
})

test_that("a user can add a scale to a plot that has the default one", {
  run <- simulate(glv_model(c(a = 1), -1), times = 1:3)
  expect_silent(autoplot(run) + ggplot2::scale_x_log10())
})
