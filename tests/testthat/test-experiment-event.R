idle_models <- function() {
  list(
    glv_model(c(a = 0, b = 0), matrix(0, 2, 2)),
    new_flow_model(list(species = c("a", "b")), NULL, label = "Idle")
  )
}

final_state <- function(model, events, ...) {
  as.matrix(simulate(model, times = c(0, 100), events = events, ...))[2, ]
}

test_that("a half-unit mortality pulse is never stepped over", {
  for (model in idle_models()) {
    for (method in c("auto", "explicit", "stiff")) {
      for (blow in list(
        event(50, pulse = c(a = exp(-0.5))), event(50, harvest = c(a = 0.5), duration = 1),
        event(50, harvest = c(a = 512), duration = 1 / 1024)
      )) {
        expect_relative(final_state(model, blow, method = method), c(exp(-0.5), 1), 1e-13)
      }
    }
  }
})

test_that("a pulse in a living web equals stopping and restarting by hand", {
  model <- parameterise(chain_web(), "type2", metabolism = 0.02)
  before <- as.matrix(simulate(model, times = c(0, 50), initial = 1.1, rtol = 1e-11))[2, ]
  after <- simulate(model, times = c(50, 100), initial = before * c(1, 0.5, 1), rtol = 1e-11)
  pulsed <- final_state(model, event(50, pulse = c(C = 0.5)), initial = 1.1, rtol = 1e-11)
  expect_relative(pulsed, as.matrix(after)[2, ], 1e-9)
})

test_that("an extinct species returns only when it is introduced", {
  model <- glv_model(c(a = 1), -1)
  events <- list(
    event(10, remove = "a"), event(20, pulse = c(a = 5), set = list(r = 2)),
    event(30, introduce = c(a = 0.25))
  )
  run <- simulate(model, times = c(0, 9, 10, 29, 30, 100), events = events)
  expect_equal(c(as.matrix(run)), c(1, 1, 0, 0, 0.25, 2))
  expect_equal(run$extinctions, data.frame(species = "a", time = 10))
  expect_equal(persistence(run)$survivors, c(1, 0, 1, 1))
  faint <- simulate(model, events = event(5, pulse = c(a = 1e-9)), extinction = 1e-6)
  expect_equal(faint$extinctions$time, 5)
})

test_that("events repeat, overlap, end, and may fall on the first and last time", {
  model <- idle_models()[[1]]
  events <- list(
    event(c(10, 15), harvest = c(a = 0.1), duration = 10), event(c(0, 100), pulse = c(b = 2)),
    event(20, set = list(r = c(b = 0.1)), duration = 30),
    event(30, set = list(r = c(b = -0.1)), duration = 5)
  )
  expect_equal(final_state(model, events), c(a = exp(-2), b = 4 * exp(2)))
})

test_that("the search for an attractor goes on from the model as events left it", {
  run <- simulate(glv_model(1, -1), events = event(10, set = list(r = 3)))
  expect_equal(run$final_model$r, c(sp1 = 3))
  expect_equal(as.data.frame(attractor(run))$biomass[1], 3, tolerance = 1e-6)
})

test_that("overlapping enrichments do not compound", {
  run <- simulate(glv_model(1, -1), events = event(1:2, set = list(enrichment = 2)))
  expect_equal(as.matrix(run)[[101, 1]], 2, tolerance = 1e-6)
})

test_that("a harvest stays steady under forced mortality", {
  forcing <- data.frame(
    parameter = "mortality", species = "a", other = NA_character_, amplitude = 1,
    shape = "rectangular", period = 200, phase = 0, duty = 0.5
  )
  model <- new_flow_model(list(species = "a", mortality = 0.01), NULL, NULL, forcing, label = "a")
  expect_equal(final_state(model, event(0, harvest = c(a = 0.03))), c(a = exp(-5)))
})

test_that("events print, and bad ones are refused", {
  expect_output(print(event(1:2, remove = "{a}", harvest = c(b = 1), duration = 2)), "remove: \\{a")
  model <- idle_models()[[1]]
  expect_refused(event(1), "needs")
  expect_refused(event(1, pulse = 0.5), "named")
  expect_refused(event(1, harvest = c(a = -1)), "\"a\"")
  expect_refused(event(1, remove = "a", duration = 2), "duration")
  expect_refused(final_state(model, event(200, remove = "a")), "200")
  expect_refused(final_state(model, event(2, remove = "yeti")), "yeti")
  expect_refused(final_state(model, event(2, set = list(hill = 2))), "hill")
})

test_that("an event's harvest is caught and not warmed, also when a run is continued", {
  plain <- quietly(set_parameters(parameterise(chain_web(), self_regulation = 0.5), warming = 1))
  top <- utils::tail(plain$species$species, 1)
  by_top <- function(value) stats::setNames(value, top)
  ruled <- modify_rate(set_parameters(plain, harvest = by_top(0.05)), "harvest", ~0.5, top)
  for (model in list(plain, ruled)) {
    fishing <- event(1, harvest = by_top(0.1))
    warmer <- event(3, set = list(warming = 2))
    whole <- simulate(model, times = c(0, 2, 6), events = list(fishing, warmer), rtol = 1e-10)
    first <- simulate(model, times = c(0, 2), events = fishing, rtol = 1e-10)
    rest <- simulate(
      first$final_model,
      times = c(2, 6), initial = first$biomass[2, ], events = warmer, rtol = 1e-10
    )
    expect_relative(rest$biomass[2, ], whole$biomass[3, ], 1e-8)
    expect_relative(first$catch[2, top] + rest$catch[2, top], whole$catch[3, top], 1e-7)
    expect_identical(first$final_model$species$mortality, model$species$mortality)
  }
})

test_that("edits in a chain do what they would in turn", {
  withr::local_seed(1)
  model <- glv_model(c(a = 1, b = 2), -diag(2))
  for (trial in 1:30) {
    parts <- replicate(sample(6, 1), simplify = FALSE, {
      new_edits(sample(c("r", "A"), 1), sample(2, sample(2, 1)), sample(0:2, 1), stats::rnorm(1))
    })
    expect_equal(with_edits(model, chain_edits(parts)), Reduce(with_edits, parts, model))
  }
})

test_that("overlapping events leave what set_parameters() would, in the order of their starts", {
  model <- quietly(flow_model(chain_web(c("R", "C")), growth = 1, capacity = 2))
  sets <- list(
    list(growth = c(R = 3)), list(capacity = c(R = 5), gain = 0.3),
    list(growth = c(R = 1), constant = c(C = TRUE)), list(enrichment = 2)
  )
  events <- Map(function(time, set) event(time, set = set), 1:4, sets)
  run <- simulate(model, times = c(0, 4, 6), events = rev(events), rtol = 1e-10)
  expected <- Reduce(function(model, set) set_parameters(model, !!!set), sets, model)
  expect_equal(run$final_model[c("species", "links")], expected[c("species", "links")])
  rest <- simulate(expected, times = c(4, 6), initial = run$biomass[2, ], rtol = 1e-10)
  expect_relative(run$biomass[3, ], rest$biomass[2, ], 1e-8)
})

test_that("a fit's sensitivities follow the enrichment of a Lotka-Volterra model", {
  model <- glv_model(c(a = 1, b = 0.8), rbind(c(-1, -0.4), c(-0.2, -1)))
  expect_sensitivities(model, c("r", "A"), event(1, set = list(enrichment = c(a = 2))))
})

test_that("an event's harvest leaves a user's own parameter of that name alone", {
  model <- flow_model(chain_web(c("R", "C")), ~ harvest * resource, parameters = list(harvest = 2))
  fished <- simulate(model, times = 0:1, events = event(0, harvest = c(C = 0.25)))$final_model
  expect_equal(derivatives(fished, 1) - derivatives(model, 1), c(R = 0, C = -0.25))
})
