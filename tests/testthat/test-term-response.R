# A flow model's rates with the response `eaten`, a function of matrices [resource, consumer].
response_rates <- function(model, eaten) {
  size <- nrow(model$species)
  cells <- cbind(
    match(model$links$resource, model$species$species),
    match(model$links$consumer, model$species$species)
  )
  by_link <- function(values) replace(matrix(0, size, size), cells, values)
  by_consumer <- function(values) matrix(values, size, size, byrow = TRUE)
  preference <- by_link(model$links$preference)
  function(time, x) {
    food <- by_consumer(pmax(colSums(preference * x), 1e-300))
    rate <- eaten(matrix(x, size, size), by_consumer(x), food) * preference *
      by_consumer(model$species$intake * x)
    own <- model$species
    x * (own$growth - own$mortality - (own$crowding + own$self_limitation) * x) +
      colSums(rate * by_link(model$links$gain)) - rowSums(rate)
  }
}

response_model <- function(web, response, ...) {
  quietly(flow_model(
    web, response, ...,
    intake = stats::runif(nrow(web$species), 0.5, 1), self_limitation = 0.2,
    preference = stats::runif(nrow(web$links), 0.5, 1.5)
  ))
}

start_of <- function(model) model$initial^0.3

test_that("Ivlev's and ratio-dependent responses agree with deSolve, on every instruction set", {
  withr::local_seed(1)
  web <- tangled_web(9, loops = 5)
  cases <- list(
    list(~ 1 - exp(-a * resource), function(r, c, f) 1 - exp(-0.8 * r)),
    list(~ 1 - exp(-a * food), function(r, c, f) (1 - exp(-0.8 * f)) * r / f),
    list(~ resource / (a * consumer + food), function(r, c, f) r / (0.8 * c + f)),
    list(~ tanh(a * resource / consumer), function(r, c, f) tanh(0.8 * r / c)),
    list(~ resource^1.5 / (consumer^a + food), function(r, c, f) r^1.5 / (c^0.8 + f))
  )
  for (simd in cpp_instruction_sets()) {
    withr::local_options(trophodyn.simd = simd)
    for (case in cases) {
      model <- response_model(web, case[[1]], parameters = list(a = 0.8))
      expect_follows(model, response_rates(model, case[[2]]), start_of(model), end = 8)
    }
  }
})

test_that("a parameter may differ between consumers, or vary for one of them", {
  withr::local_seed(4)
  web <- tangled_web(7, loops = 3)
  a <- stats::runif(7, 0.5, 2)
  model <- response_model(web, ~ 1 - exp(-a * resource), parameters = list(a = a))
  ivlev <- function(a) function(r, c, f) 1 - exp(-rep(a, each = 7) * r)
  expect_follows(model, response_rates(model, ivlev(a)), start_of(model), end = 5)
  forced <- set_forcing(set_parameters(model, a = 1), "a", c(s7 = 0.5), period = 2)
  rates <- function(time, x) {
    response_rates(model, ivlev(c(rep(1, 6), 1 + 0.5 * sin(pi * time))))(time, x)
  }
  expect_follows(forced, rates, start_of(model), end = 5)
  expect_slopes(modify_rate(model, "a", ~ 1 + s1), start_of(model))
})

test_that("random responses agree with deSolve and with central differences", {
  withr::local_seed(2)
  for (trial in 1:20) {
    code <- bquote(resource * tanh(.(random_formula(c("resource", "consumer", "food")))))
    model <- response_model(tangled_web(6, loops = 3), rlang::new_formula(NULL, code))
    eaten <- function(r, c, f) eval(code, list(resource = r, consumer = c, food = f, min = pmin))
    expect_follows(model, response_rates(model, eaten), start_of(model), 2, 1e-5)
  }
})

test_that("Holling's response as a formula is the built-in one, also where species are absent", {
  withr::local_seed(3)
  web <- tangled_web(10, loops = 4)
  preference <- stats::runif(nrow(web$links))
  build <- function(response) {
    quietly(flow_model(
      web, response,
      half_saturation = 0.7, interference = 0.3, intake = 2, preference = preference,
      self_limitation = 0.3
    ))
  }
  own <- build(~ intake * resource / (half_saturation + interference * consumer + food))
  holling <- build("type2")
  for (absent in list(NULL, 1, 1:2, c(3, 10), 1:10)) {
    state <- replace(stats::runif(10), absent, 0)
    expect_equal(derivatives(own, state), derivatives(holling, state))
    expect_equal(jacobian(own, state), jacobian(holling, state))
    expect_equal(fluxes(own, state), fluxes(holling, state))
  }
  expect_equal(quietly(generalise(own))$links, quietly(generalise(holling))$links)
  expect_null(quietly(generalise(own))$effects)
  for (parameter in c("intake", "half_saturation", "preference", "gain", "loss")) {
    vary <- function(model) modify_rate(model, parameter, ~ 0.5 + s2)
    expect_equal(jacobian(vary(own), 0.7), jacobian(vary(holling), 0.7))
    run <- function(model) as.matrix(simulate(set_forcing(model, parameter, 0.4), times = 0:3))
    expect_equal(run(own), run(holling), tolerance = 1e-6)
  }
  exponent <- function(model) lyapunov(model, transient = 0, duration = 30)$exponents
  expect_equal(exponent(own), exponent(holling), tolerance = 1e-4)
})

test_that("Ivlev's predator has its closed-form steady state and threshold", {
  model <- flow_model(
    hare_web(), ~ 1 - exp(-a * food),
    capacity = 2, efficiency = 0.5, mortality = 0.2, parameters = list(a = 1)
  )
  expect_output(print(model), "Response: 1 - exp(-a * food)", fixed = TRUE)
  expect_equal(equilibrium(model)[["hare"]], -log(0.6))
  expect_equal(equilibrium(set_parameters(model, a = c(lynx = 0.5)))[["hare"]], -2 * log(0.6))
  expect_equal(diag(jacobian(model, c(0, 3))), c(hare = -2, lynx = -0.2))
  expect_equal(jacobian(model, c(0, 3))["lynx", "hare"], 1.5)
  found <- continuation(model, "a", c(0.1, 1))$bifurcations
  expect_equal(found$value[found$type == "boundary"], -log(0.6) / 2)
})

test_that("a response that cannot be meant, or would ignore an input, is refused", {
  web <- hare_web()
  expect_refused(flow_model(web, ~ 1 + resource), "must plainly be 0")
  expect_refused(flow_model(web, ~ prey / (1 + food)), "prey")
  expect_refused(flow_model(web, ~ tanh(resource), half_saturation = 2), "half_saturation")
  expect_refused(flow_model(web, "type2", parameters = list(a = 1)), "formula")
  expect_refused(flow_model(web, ~ gain * resource, parameters = list(gain = 1)), "gain")
  expect_refused(set_parameters(flow_model(web, ~ tanh(resource)), handling = 1), "handling")
  expect_refused(simulate(flow_model(web, ~ resource * log(consumer - 5))), "log\\(consumer - 5\\)")
  refuge <- flow_model(web, ~ max(0, resource - hidden), parameters = list(hidden = 0.5))
  expect_equal(fluxes(refuge, c(2, 1))["hare", "lynx"], 1.5)
  expect_refused(set_parameters(refuge, hidden = -1), "hidden")
})

test_that("a species that starts to feed later takes the consumers' parameters", {
  model <- flow_model(hare_web(), ~ resource / (k + food), parameters = list(k = c(lynx = 5)))
  model <- add_species(model, data.frame(species = "fox", mortality = 0.1)) |>
    add_links(data.frame(resource = c("hare", "fox"), consumer = c("fox", "hare")))
  expect_identical(fluxes(model, 1)[c(3, 4, 7)], rep(1 / 6, 3))
})
