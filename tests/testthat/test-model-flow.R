test_that("flow_model() writes Holling's three responses", {
  web <- chain_web(c("R", "C"))
  eaten <- c(type1 = 2 * 3 / 0.5, type2 = 2 * 3 / 3.5, type3 = 2 * 9 / 9.5)
  for (response in names(eaten)) {
    model <- flow_model(
      web, response,
      growth = 1.5, capacity = 4, intake = 2, half_saturation = 0.5, efficiency = 0.3,
      mortality = 0.2, self_limitation = 0.1, limitation_exponent = 1.5
    )
    flux <- 0.7 * eaten[[response]]
    expected <- c(R = 1.5 * 3 * (1 - 3 / 4) - flux, C = 0.3 * flux - 0.2 * 0.7 - 0.1 * 0.7^1.5)
    expect_equal(derivatives(model, c(3, 0.7)), expected, tolerance = 1e-13)
  }
})

test_that("each production form is the one that the manual writes out", {
  x <- 1.3
  expected <- 0.7 * x * c(
    logistic = 1 - x / 3, exponential = exp(2 * (3 - x)) - 1, bellows = 2 * 9 / (9 + x^2) - 1,
    exponential_map = exp(2 * (3 - x)), bellows_map = 1 / (9 + x^2),
    allee = (1 - x / 3) * x / (x + 2)
  )
  for (form in names(expected)) {
    model <- flow_model(chain_web(), production = form, growth = 0.7, capacity = 3, shape = 2)
    expect_relative(derivatives(model, c(x, 0, 0))[["R"]], expected[[form]], 1e-13)
  }
})

test_that("named values change only the species named", {
  model <- flow_model(
    chain_web(), c(P = "type3"),
    growth = c(C = 0.2), mortality = c(R = 0.05), constant = "P", preference = c(0.5, 2),
    competition = data.frame(species = "R", competitor = "P", strength = 0.3)
  )
  expect_equal(model$species$growth, c(1, 0.2, 0))
  expect_equal(model$species$mortality, c(0.05, 0.1, 0.1))
  expect_equal(model$species$hill, c(1, 1, 2))
  expect_equal(model$links$preference, c(0.5, 2))
  expect_equal(derivatives(model, 1), c(R = -0.85, C = 0.225 - 0.1 - 2 / 3, P = 0))
})

test_that("flow_model() refuses bad input", {
  web <- chain_web()
  expect_refused(flow_model())
  expect_refused(flow_model(web, "type4"), "response")
  expect_refused(flow_model(web, production = NA_character_), "production")
  expect_refused(flow_model(web, capacity = 0), "capacity")
  expect_refused(flow_model(web, preference = 1:3), "preference")
  expect_refused(flow_model(web, constant = "X"), "constant")
  expect_refused(flow_model(web, atack = 1), "atack")
})
