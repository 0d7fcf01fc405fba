hare_web <- function() foodweb(data.frame(resource = "hare", consumer = "lynx"))

# One species with logistic growth and nothing else.
logistic_model <- function(r = 1, crowding = 1) glv_model(c(x = r), -crowding)

chemostat_model <- function() {
  flow_model(foodweb(data.frame(resource = "algae", consumer = "rotifers")), "type2",
    growth = 0, efficiency = 0.25, mortality = c(algae = 0.1, rotifers = 0.1)
  ) |>
    add_pool("N", supply = 0.3, outflow = 0.1) |>
    add_term(~ v * N / (k + N) * algae, c(N = -1, algae = 1), list(v = 1, k = 0.5))
}

# A model's runs and Jacobian against `rates`, a function of the time and the state written in R.
expect_follows <- function(model, rates, initial, end = 20, tolerance = 1e-6) {
  testthat::skip_if_not_installed("deSolve")
  times <- seq(0, end, length.out = 9)
  peer <- deSolve::ode(
    initial, times, function(time, state, ...) list(rates(time, state)), NULL,
    rtol = 1e-11, atol = 1e-14, hmax = end / 100
  )[, -1, drop = FALSE]
  for (method in c("auto", "stiff")) {
    run <- simulate(model, times = times, initial = initial, rtol = 1e-10, method = method)
    expect_within((as.matrix(run) - peer) / (abs(peer) + 1e-6), 0, tolerance)
  }
  state <- stats::setNames(pmax(peer[2, ], 0.05), names(initial))
  expect_within(derivatives(model, state), rates(0, state), 1e-12 * max(1, abs(rates(0, state))))
  expect_slopes(model, state)
}

expect_slopes <- function(model, state) {
  slopes <- jacobian(model, state)
  expect_within(slopes, central_differences(model, state), 1e-6 * max(abs(slopes)))
}

# A formula that is positive and finite wherever its names are, with every supported function.
random_formula <- function(names, depth = 3) {
  part <- function() random_formula(names, depth - 1)
  if (depth == 0) {
    is_number <- stats::runif(1) < 0.2
    return(if (is_number) round(stats::runif(1, 0.2, 2), 2) else as.name(sample(names, 1)))
  }
  switch(sample.int(16, 1),
    bquote(.(part()) + .(part())),
    bquote(.(part()) * .(part())),
    bquote(.(part()) / (0.5 + .(part()))),
    bquote((1 + .(part()))^tanh(.(part()))),
    bquote(exp(-.(part()))),
    bquote(1 - exp(-.(part()))),
    bquote(log(1 + .(part()))),
    bquote(log10(2 + .(part())) + log2(1.5 + .(part()))),
    bquote(sqrt(0.1 + .(part()))),
    bquote(1.5 + sin(.(part())) * cos(.(part()))),
    bquote(plogis(.(part()) - .(part()))),
    bquote(0.1 + abs(.(part()) - 0.777)),
    bquote(min(.(part()), 1.01 * .(part()))),
    bquote(pmax(.(part()), 0.99 * .(part()))),
    bquote(expm1(tanh(.(part()))) + log1p(.(part()))),
    bquote(.(part())^2 / (1 + .(part())^1.5))
  )
}
