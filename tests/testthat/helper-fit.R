# Lotka and Volterra's hares and lynxes, from the sizes of their four rates.
pelt_model <- function(rates = c(0.54, 0.027, 0.8, 0.024)) {
  glv_model(c(hare = rates[1], lynx = -rates[3]), rbind(c(0, -rates[2]), c(rates[4], 0)))
}

observe <- function(model, times, sd = 0, ...) {
  rows <- as.data.frame(quietly(simulate(model, times = times, rtol = 1e-10, ...)))
  rows <- rows[c("time", "species", "biomass")]
  rows$biomass <- rows$biomass * stats::rlnorm(nrow(rows), sdlog = sd)
  rows
}

pelts <- function(sd = 0.2) observe(pelt_model(), 0:20, sd, initial = c(35, 6))

fit_quietly <- function(model, data, parameters, starts = 2, ...) {
  suppressWarnings(
    quietly(fit_model(model, data, parameters, seed = 1, starts = starts, threads = 1, ...)),
    classes = "trophodyn_warning"
  )
}

# The sensitivities of a fit's first guess equal central differences, and its run is simulate()'s.
expect_sensitivities <- function(model, parameters, events = NULL, method = "auto", guidance = 0) {
  start <- 1.2 * (model$equilibrium %||% model$initial %||% rep(0.5, nrow(model$species)))
  rows <- observe(model, 0:3, initial = start, events = events, extinction = 0)
  rows <- quietly(read_observations(rows[rows$biomass > 0, ], model, "data", NULL))
  rows$held_out <- FALSE
  options <- list(events = events, error = "lognormal", penalty = 0, index = rows$species[1])
  setup <- quietly(fit_setup(model, rows, check_fitted_parameters(parameters), options, NULL))
  x <- ifelse(setup$unknowns$kind == "scale", 0, setup$unknowns$x)
  starts <- which(setup$unknowns$kind == "initial")
  x[starts] <- log(rows$biomass[match(setup$unknowns$species[starts], rows$species)])
  problem <- core_problem(setup, model, rows, NULL)
  at <- function(x) {
    request <- c(solver_control(1e-11, method), list(x = x, guidance = guidance))
    cpp_fit_evaluate(check_model(model), problem, request)
  }
  differences <- vapply(seq_along(x), function(k) {
    step <- replace(0 * x, k, 1e-4)
    (at(x + step)$values - at(x - step)$values) / 2e-4
  }, rows$time)
  testthat::expect_equal(at(x)$slopes, differences, tolerance = 2e-5)
  expect_within(at(x)$slopes, differences, 1e-4)
  expect_within(at(x)$values, log(rows$biomass), 1e-6)
}
