plain_envelope <- function(J, times) {
  modes <- eigen(J)
  inverse <- solve(modes$vectors)
  vapply(times, function(t) svd(Re(modes$vectors %*% (exp(modes$values * t) * inverse)))$d[1], 1)
}

test_that("recovery has the closed forms of a Jordan block and a normal matrix", {
  result <- resilience(rbind(c(-1, 10), c(0, -1)))
  peak_time <- sqrt(1 - 4 / 100)
  expect_equal(result$return_time, 1)
  expect_equal(result$reactivity, 4)
  expect_within(result$amplification_time, peak_time, 1e-5)
  expect_equal(result$max_amplification, exp(-peak_time) * (5 * peak_time + 5))
  calm <- as.data.frame(resilience(rbind(c(-2, 3), c(-3, -2))))
  expect_equal(unlist(calm, use.names = FALSE), c(0.5, -2, 1, 0))
  expect_refused(resilience(diag(2)), "unstable")
})

test_that("the envelope and its peak match a fine grid, in stiff and ringing systems too", {
  withr::local_seed(1)
  ringing <- rbind(c(-0.002, 9), c(-1, -0.002))
  stiff <- rbind(c(-1e6, 1e6, 0), c(0, -1, 30), c(0, 0, -1e-3))
  web <- jacobian(parameterise(tangled_web(10), self_limitation = 0.3))
  for (J in list(ringing, stiff, web)) {
    result <- resilience(J)
    expect_relative(result$envelope$amplification, plain_envelope(J, result$envelope$time), 1e-7)
    highest <- max(plain_envelope(J, 10^seq(-4, 3, length.out = 3000)))
    expect_true(result$max_amplification >= highest * (1 - 1e-9))
    expect_relative(result$max_amplification, highest, 1e-4)
  }
  expect_output(print(result), "Return time")
  expect_draws(autoplot(result))
})

test_that("press responses predict the shift of the steady state", {
  model <- parameterise(chain_web(), "type3", biomass = c(4, 2, 1), self_limitation = 0.2)
  responses <- press_response(model)
  pressed <- set_parameters(model, mortality = c(C = 1 - 1e-6 / 2))
  shift <- (equilibrium(pressed) - equilibrium(model)) / 1e-6
  expect_within(responses$response[responses$pressed == "C"], shift, 1e-5)
  expect_draws(autoplot(responses))
  expect_warning(press_response(diag(2)), "unstable")
  expect_refused(press_response(quietly(parameterise(ythan, "type3"))), "zero eigenvalue")
})

test_that("persistence and variability describe a run", {
  model <- glv_model(c(a = 1, b = -1, c = -1), rbind(c(0, -1, 0), c(1, 0, 0), 0))
  run <- simulate(model, times = seq(0, 400, 0.1), initial = c(1.01, 1, 1), extinction = exp(-9.95))
  expect_equal(persistence(run)$time, c(0, 10, 400))
  expect_equal(persistence(run)$persistence, c(3, 2, 2) / 3)
  spread <- variability(run)
  expect_equal(spread$species, c("a", "b", NA))
  expect_relative(spread$cv, 0.01 * c(sqrt(0.5), sqrt(0.5), 0.5), 0.02)
  expect_draws(autoplot(spread))
  expect_draws(autoplot(persistence(run)))
  expect_refused(variability(run, from = 400), "two outputs")
  forced <- set_forcing(parameterise(chain_web()), "growth", 0.5)
  expect_warning(variability(simulate(forced)), "misses most")
})

test_that("the experiments give the same numbers as measures of an ensemble", {
  recipe <- quietly(perturb_recipe(benguela, self_limitation = 0.1))
  measures <- list(
    measure_robustness(method = "dynamic", duration = 500), measure_resilience(), measure_press()
  )
  row <- ensemble(recipe, measures, replicates = 2, seed = 1, threads = 2)[2, ]
  model <- draw(recipe, seed = 1, replicate = 2)
  recovery <- as.data.frame(resilience(model))
  expect_equal(unlist(row[names(recovery)]), unlist(recovery))
  expect_equal(row$r50, quietly(robustness(model, duration = 500))$r50)
  responses <- press_response(model)
  direct <- responses[responses$direct != 0 & responses$species != responses$pressed, ]
  expect_equal(row$mean_response, mean(abs(responses$response)))
  expect_equal(row$reversed, mean(direct$direct * direct$response < 0))
  dynamics <- ensemble(recipe, measure_dynamics(20, start = 2, noise = 0, rtol = 1e-10), 2, 1, 1)
  run <- simulate(model, times = 0:200 / 10, initial = 2 * equilibrium(model), rtol = 1e-10)
  expect_equal(dynamics$variability[2], utils::tail(variability(run)$cv, 1), tolerance = 1e-6)
  webs <- niche_recipe(20, 0.15)
  expect_equal(ensemble(webs, measure_robustness(), 1, 1, 1)$r50, robustness(draw(webs, 1))$r50)
})

test_that("a press that is given in place of a model's state gets the right call", {
  model <- quietly(parameterise(chain_web(), self_regulation = 0.5))
  expect_refused(press_response(model, c(P = -1)), "not a press")
  expect_refused(press_response(model, "P"), "not a press")
  expect_identical(press_response(model, equilibrium(model)), press_response(model))
})
