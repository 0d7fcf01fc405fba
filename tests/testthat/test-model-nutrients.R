test_that("the nutrient model's derivatives and runs equal ATNr's", {
  skip_if_not_installed("ATNr")
  skip_if_not_installed("deSolve")
  withr::local_package("ATNr")
  withr::local_seed(1)
  web <- tangled_web(10, basal = 3)
  half <- matrix(stats::runif(6, 0.1, 0.2), 2)
  content <- matrix(stats::runif(6, 0.3, 0.7), 2)
  model <- quietly(
    bioenergetic_model(web, nutrients = c(N = 8, P = 3), uptake_half = half, content = content)
  )
  own <- model$species[1:10, ]
  eats <- 4:10
  mass <- web$species$mass
  ends <- vapply(model$links[1:2], match, integer(nrow(model$links)), own$species)
  preference <- replace(matrix(0, 10, 10), ends, model$links$preference)
  by_consumer <- function(values) matrix(values[eats], 10, 7, byrow = TRUE)
  peer <- ATNr::create_model_Unscaled_nuts(10, 3, 2, mass, unname(as.matrix(web)))
  peer <- ATNr::initialise_default_Unscaled_nuts(peer, unname(as.matrix(web)))
  # ATNr's attack and handling are per individual, and its half-saturation is 1.
  settings <- list(
    w = preference[, eats], b = by_consumer(own$intake * mass / own$half_saturation),
    h = by_consumer(1 / (own$intake * mass)), c = (own$interference / own$half_saturation)[eats],
    q = own$hill[eats], e = rep(usual_assimilation, c(3, 7)), X = own$mortality,
    r = own$max_growth[1:3], K = half, V = content, S = c(8, 3), D = 0.25, ext = 0
  )
  for (name in names(settings)) peer[[name]] <- settings[[name]]
  peer$initialisations()
  rates <- function(time, state) c(peer$ODE(state[c(11:12, 1:10)], time))[c(3:12, 1:2)]
  start <- stats::setNames(c(stats::runif(10, 0.5, 2), 0.4, 0.3), model$species$species)
  expect_follows(model, rates, start, end = 40)
})

test_that("one producer draws its nutrient down to K x / (r - x)", {
  model <- quietly(bioenergetic_model(hare_web(), nutrients = 1, uptake_half = 0.12))
  alone <- remove_species(model, "lynx")
  level <- 0.12 * 0.314 / (1 - 0.314)
  expect_equal(equilibrium(alone), c(hare = 0.25 * (10 - level) / 0.314, "nutrient 1" = level))
  expect_same_spectrum(model)
  run <- simulate(alone, times = c(0, 200), initial = c(hare = 5, "nutrient 1" = 0))
  expect_equal(run$biomass[2, ], equilibrium(alone), tolerance = 1e-6)
})

test_that("nutrients combine with warming and with factors on their parameters", {
  model <- quietly(bioenergetic_model(hare_web(), nutrients = c(N = 5, P = 0.3)))
  state <- c(hare = 1, lynx = 0.5, N = 0.2, P = 0.1)
  for (parameter in c("max_growth", "uptake_half_N", "uptake_half_P", "content_N")) {
    expect_slopes(modify_rate(model, parameter, ~ 1 + lynx), state)
  }
  warm <- quietly(set_parameters(model, warming = 5))
  uptake <- function(model) 0.25 * (5 - 0.2) - derivatives(model, state)[["N"]]
  expect_equal(
    uptake(warm) / uptake(model),
    exp(0.84 * 5 / (8.617333262e-5 * 293.15 * 298.15)), tolerance = 1e-6
  )
  expect_gt(equilibrium(remove_species(model, "P"))[["lynx"]], equilibrium(model)[["lynx"]])
})

test_that("rates go by metabolic type on request", {
  web <- chain_web(c("alga", "flea", "fish", "bird"))
  web$species$metabolic_type <- c("producer", "invertebrate", "fish", "endotherm vertebrate")
  model <- bioenergetic_model(web, metabolism = "type", max_intake = "type")
  expect_equal(model$species$mortality, c(0.314, 0.314, 0.88, 21.005), tolerance = 1e-4)
  expect_equal((model$species$intake / model$species$mortality)[-1], c(8, 4, 1.6))
  expect_refused(bioenergetic_model(chain_web(), metabolism = "type"), "metabolic_type")
  expect_refused(bioenergetic_model(web, nutrients = 2, capacity = 5), "with `nutrients`")
  expect_refused(bioenergetic_model(web, dilution = 1), "without `nutrients`")
})
