test_that("the flow kernel agrees with its equations and with central differences", {
  withr::local_seed(1)
  for (trial in 1:20) {
    model <- busy_model(sample(6:20, 1))
    state <- stats::runif(nrow(model$species), 0.2, 2)
    expect_within(derivatives(model, state), plain_derivatives(model, state), 1e-12)
    slopes <- jacobian(model, state)
    expect_within(slopes, central_differences(model, state), 1e-7 * max(abs(slopes)))
  }
})

test_that("the Jacobian at a boundary is the limit from inside", {
  withr::local_seed(2)
  for (trial in 1:10) {
    model <- busy_model()
    state <- replace(stats::runif(8, 0.2, 2), sample(8, 3), 0)
    expect_within(jacobian(model, state), jacobian(model, pmax(state, 1e-100)), 1e-12)
    expect_equal(unname(derivatives(model, state)[state == 0]), numeric(3))
  }
})

test_that("a Lotka-Volterra model has its closed forms", {
  A <- rbind(c(-0.1, -1), c(0.5, 0))
  model <- glv_model(c(hare = 1, lynx = -0.5), A)
  expect_equal(equilibrium(model), c(hare = 1, lynx = 0.9))
  expect_equal(unname(jacobian(model)), c(1, 0.9) * A)
  expect_equal(derivatives(model, c(lynx = 2, hare = 3)), c(hare = 3 * (1 - 0.3 - 2), lynx = 2))
  expect_equal(unname(fluxes(model)), rbind(c(0, 0.9), c(0, 0)))
  expect_equal(stability(model)$leading, -0.05)
  expect_equal(stability(model, state = c(10, 0))$leading, 4.5)
  expect_refused(stability(model, state = c(2, 1)), "not steady")

  dimnames(A) <- list(c("hare", "lynx"), c("hare", "lynx"))
  expect_equal(glv_model(c(lynx = -0.5, hare = 1), A)$A, A[2:1, 2:1])
  expect_equal(equilibrium(glv_model(c(2, 1e-20), -diag(c(1e-20, 1)))), c(sp1 = 2e20, sp2 = 1e-20))
})

test_that("the replicator form has the Jacobian of its derivatives", {
  withr::local_seed(3)
  A <- matrix(stats::rnorm(25), 5)
  model <- new_lv_model(letters[1:5], stats::rnorm(5), A, TRUE, label = "Replicator")
  state <- stats::runif(5)
  expect_within(sum(derivatives(model, state)), 0, 1e-14)
  expect_within(jacobian(model, state), central_differences(model, state), 1e-8)
})

test_that("bad Lotka-Volterra models are refused", {
  expect_refused(glv_model(1:3, diag(2)), "3 values.*2 rows")
  expect_refused(glv_model(1:2, matrix(1, 2, 3)), "square")
  expect_refused(glv_model(c(a = 1, b = NaN), diag(2)), "\"b\"")
  expect_refused(glv_model(c(a = 1, b = 1), rbind(c(1, Inf), 1)), "a, b")
  expect_refused(glv_model(c(a = 1, a = 1), diag(2)), "repeats")
  expect_refused(equilibrium(glv_model(c(a = 1, b = -1), -diag(2))), "\"b\"")
  expect_refused(equilibrium(glv_model(c(1, 1), -matrix(1, 2, 2))), "singular")
})

test_that("the search for a steady state does not depend on the unit of time", {
  for (unit in c(1e-12, 1, 1e12)) {
    model <- parameterise(chain_web(), "type3", metabolism = unit)
    expect_within(equilibrium(model, initial = c(1.5, 0.2, 3)), 1, 1e-10)
    rivals <- glv_model(c(a = 1, b = 1) * unit, -rbind(c(1, 0.5), c(2, 1)) * unit)
    expect_message(state <- equilibrium(rivals, initial = 0.1), "died out.*\"b\"")
    expect_equal(state, c(a = 1, b = 0))
  }
})

test_that("the search finds the state inside a cycle, and refuses unbounded growth", {
  model <- parameterise(chain_web(c("R", "C")), "type2", basal_fill = 0.3)
  expect_equal(stability(model)$class, "unstable")
  expect_message(state <- equilibrium(model, initial = 1.3), "does not come to rest")
  expect_within(state, 1, 1e-10)
  expect_refused(equilibrium(glv_model(c(weed = 1), 0), initial = 1), "weed.*without bound")
})

test_that("models print, tabulate and plot", {
  model <- quietly(parameterise(benguela, "type2"))
  expect_output(print(model), "type II: 29 species, 203 links")
  expect_equal(as.data.frame(model)$species, benguela$species$species)
  expect_draws(autoplot(model))
  expect_draws(autoplot(glv_model(c(1, 1), -diag(2))))
  model$links$consumer[3] <- "Nessie"
  expect_refused(derivatives(model), "damaged")
})

test_that("a Lotka-Volterra steady state is exact in each species, in any units", {
  withr::local_seed(1)
  for (trial in 1:20) {
    state <- 10^runif(12, -10, 10)
    A <- (matrix(rnorm(144), 12) - 8 * diag(12)) * outer(10^runif(12, -6, 6), 1 / state)
    expect_relative(equilibrium(glv_model(-drop(A %*% state), A)), state, 1e-11)
  }
  expect_refused(equilibrium(glv_model(c(1, 1), -matrix(c(1, 1, 1, 1 + 1e-15), 2))), "singular")
})

test_that("a biomass of exactly 0 is not made feasible by rounding", {
  withr::local_seed(1)
  for (trial in 1:200) {
    size <- 3 + trial %% 5
    A <- -matrix(sample(0:9, size^2, TRUE, prob = c(trial %% 12, rep(1, 9))), size)
    if (abs(det(A)) < 0.5) next
    state <- replace(sample(9, size), 2, 0)
    faults <- feasibility(glv_model(-drop(A %*% state), A))$faults
    expect_identical(as.list(faults[c("species", "value")]), list(species = "sp2", value = 0))
  }
  rare <- glv_model(c(1, 1e-30), -rbind(c(1, 1), c(0, 1)))
  expect_identical(unname(equilibrium(rare)), c(1, 1e-30))
})

test_that("a balanced web has the fluxes of its model, and any other web is refused", {
  web <- quietly(mass_balance(add_physiology(tuesday_lake, 15)))
  expect_equal(fluxes(web), fluxes(quietly(parameterise(web))), tolerance = 1e-10)
  expect_identical(fluxes(web, table = TRUE)$flux, web$links$flow)
  expect_refused(fluxes(tuesday_lake), "mass_balance")
  expect_refused(fluxes(web, time = 1), "parameterise")
})
