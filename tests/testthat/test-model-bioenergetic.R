allometric_chain <- function() {
  web <- chain_web()
  web$species$mass <- c(1, 10, 100)
  web
}

test_that("a chain has its reference derivatives and trajectory", {
  model <- bioenergetic_model(allometric_chain())
  rates <- c(-0.0459585871484, -0.1875341754763, 0.2226755264731)
  expect_within(derivatives(model, 1), rates, 1e-12)
  final <- as.matrix(simulate(model, times = c(0, 100), rtol = 1e-12))[2, ]
  expect_relative(final, c(6.08342992165, 0.36229271545, 1.76598175319), 1e-9)
  state <- equilibrium(model)
  expect_within(derivatives(model, state) / state, 0, 1e-11)
  expect_relative(as.matrix(simulate(model, times = c(0, 1e4)))[2, ], state, 1e-6)
  expect_equal(stability(model)$class, "stable")
})

test_that("derivatives and trajectories equal ATNr's", {
  skip_if_not_installed("ATNr")
  # It looks for its own data on the search path.
  withr::local_package("ATNr")
  withr::local_seed(1)
  web <- tangled_web(25, loops = 10, basal = 4)
  rivalry <- matrix(stats::runif(16), 4)
  diag(rivalry) <- 1
  competition <- matrix(0, 25, 25)
  competition[1:4, 1:4] <- rivalry - diag(4)
  model <- quietly(bioenergetic_model(web, competition = competition))
  peer <- ATNr::initialise_default_Scaled(
    ATNr::create_model_Scaled(25, 4, web$species$mass, unname(as.matrix(web)))
  )
  peer$alpha <- rivalry
  peer$ext <- 0
  peer$initialisations()
  initial <- stats::runif(25, 2, 3)
  expect_within(derivatives(model, initial), c(peer$ODE(initial, 0)), 1e-12)
  theirs <- ATNr::lsoda_wrapper(0:10 * 5, initial, peer, rtol = 1e-12, atol = 1e-20)[, -1]
  ours <- simulate(model, times = 0:10 * 5, initial = initial, rtol = 1e-11, extinction = 0)
  expect_relative(unname(as.matrix(ours)), unname(theirs), 1e-7)
})

test_that("masses come from trophic levels where there are none, and bad rates are refused", {
  massless <- foodweb(chain_web()$links)
  expect_message(model <- bioenergetic_model(massless, mass_ratio = 10), "10-fold")
  expect_equal(model$species, bioenergetic_model(allometric_chain())$species)
  changed <- bioenergetic_model(allometric_chain(), hill = c(P = 2))
  expect_equal(changed$species$half_saturation, 0.5^c(1.2, 1.2, 2))
  expect_refused(bioenergetic_model(allometric_chain(), capacity = c(R = 0)), "\"R\"")
  expect_refused(bioenergetic_model(foodweb(data.frame(resource = "a", consumer = "a"))), "itself")
})
