test_that("the Rosenzweig-MacArthur model bifurcates where its closed forms say", {
  withr::local_seed(1)
  for (trial in 1:4) {
    H <- stats::runif(1, 0.3, 2)
    m <- stats::runif(1, 0.1, 0.3)
    prey <- H * m / (0.5 - m)
    hopf <- H + 2 * prey
    model <- predator_and_prey(half_saturation = H, mortality = m)
    from <- c(0.05, (prey + hopf) / 2, 10, 0.05)[trial]
    found <- continuation(model, "capacity", c(0.05, 10), from = from, steps = 20, log = trial == 4)
    points <- found$bifurcations
    expect_equal(points$type, c("boundary", "hopf"))
    expect_relative(points$value, c(prey, hopf), 1e-9)
    expect_relative(points$frequency[2], sqrt(m * (1 - prey / hopf) * H / (H + prey)), 1e-8)
    expect_equal(points$species, c("lynx", NA))
    expect_equal(c(points$before, points$after), c("stable", "stable", "stable", "unstable"))
    expect_identical(range(found$points$value), c(0.05, 10))
    expect_within(found$biomass[, "hare"], pmin(found$points$value, prey), 1e-9)
  }
})

test_that("the folds and the Hopf point of chapter 1 are located", {
  folds <- continuation(grazed_model, range = c(0.2, 0.8), steps = 20)
  expect_equal(folds$parameter, "r")
  expect_equal(folds$bifurcations$type, c("fold", "fold"))
  expect_within(folds$bifurcations$value, c(0.5595250, 0.3839707), 1e-7)
  hunted <- flow_model(
    chain_web(c("x", "y")), "type2",
    efficiency = 0.333, mortality = 0, self_limitation = 0.333
  )
  hopf <- continuation(hunted, "half_saturation", c(0.1, 0.8), steps = 20)$bifurcations
  expect_equal(hopf$type, "hopf")
  expect_within(hopf$value, 0.2926865, 1e-7)
})

test_that("starts on one branch give one branch, and a closed branch ends", {
  all <- quietly(fixed_points(grazed_model(0.5), seed = 1, threads = 1))
  once <- continuation(grazed_model, range = c(0.2, 0.8), from = 0.5, state = all, steps = 10)
  expect_equal(unique(once$points$branch), 1)
  apart <- continuation(grazed_model, range = c(0.45, 0.55), from = 0.5, state = all, steps = 10)
  expect_equal(unique(apart$points$branch), 1:3)
  humped <- function(v) grazed_model(0.45 - v^2)
  ring <- continuation(humped, range = c(-0.5, 0.5), from = 0, state = c(7, 1), steps = 20)
  expect_within(ring$bifurcations$value, c(1, -1) * sqrt(0.45 - 0.3839707), 1e-6)
  expect_equal(ring$biomass[nrow(ring$biomass), ], ring$biomass[1, ])
})

test_that("a constant species' biomass can be the parameter", {
  stocked <- function(y) set_parameters(grazed_model(1), initial = c(y = y))
  found <- continuation(stocked, range = c(1, 3), steps = 20)
  expect_within(found$bifurcations$value, 1 / c(0.3839707, 0.5595250), 1e-6)
})

test_that("Lotka-Volterra competitors replace one another, with hysteresis if they can", {
  for (rivalry in c(0.5, 2)) {
    model <- glv_model(c(a = 1, b = 1), -rbind(c(1, rivalry), c(rivalry, 1)))
    found <- continuation(model, "r", c(0.1, 3), species = "a", steps = 10)$bifurcations
    expect_within(sort(found$value), c(0.5, 2), 1e-9)
    expect_setequal(found$species, c("a", "b"))
  }
})

test_that("the replicator form is followed on its simplex", {
  game <- function(v) new_lv_model(c("a", "b"), c(v, 0), -diag(2), TRUE, label = "Game")
  found <- continuation(game, range = c(0, 2), steps = 10)
  expect_within(found$biomass[, "a"], pmin((1 + found$points$value) / 2, 1), 1e-9)
  expect_within(found$bifurcations$value, 1, 1e-9)
})

test_that("twins cross a boundary together, and a power law reaches it", {
  web <- foodweb(data.frame(resource = "R", consumer = c("A", "B")))
  for (exponent in c(2, 1.5)) {
    model <- flow_model(web, self_limitation = 0.2, limitation_exponent = exponent)
    for (from in c(0.05, 1)) {
      found <- continuation(model, "mortality", c(0.05, 1), c("A", "B"), from = from, steps = 20)
      expect_equal(found$bifurcations$species, c("A", "B"))
      expect_within(found$bifurcations$value, 0.45, 1e-8)
      expect_length(found$notes, 0)
    }
  }
  expect_refused(continuation(flow_model(web), "mortality", c(0.05, 1)), "self_limitation")
})

test_that("a loss of symmetry is a branch point, and unbounded growth ends a branch", {
  rivals <- function(v) glv_model(c(1, 1), -rbind(c(1, v), c(v, 1)))
  found <- continuation(rivals, range = c(0.13, 2), steps = 10)$bifurcations
  expect_equal(found$type, "branch")
  expect_within(found$value, 1, 1e-8)
  expect_message(
    runaway <- continuation(rivals, range = c(-2, 0.5), from = 0, steps = 10), "Branch 1 ends at -1"
  )
  expect_gt(max(runaway$biomass), 1e5)
})

test_that("on random webs every point is steady and every bifurcation is on the axis", {
  withr::local_seed(4)
  for (trial in 1:6) {
    model <- if (trial > 4) {
      busy_model(6)
    } else {
      response <- c("type2", "type3")[1 + trial %% 2]
      quietly(parameterise(tangled_web(8), response, self_limitation = 0.2))
    }
    found <- continuation(model, "enrichment", c(0.2, 8), steps = 15, log = TRUE)
    for (point in union(found$bifurcations$point, sample(nrow(found$points), 4))) {
      member <- set_parameters(model, enrichment = found$points$value[point])
      state <- found$biomass[point, ]
      expect_lt(largest_imbalance(member, state), 1e-9)
      spectrum <- stability(member, state)
      if (point %in% found$bifurcations$point) {
        expect_lt(min(abs(Re(spectrum$eigenvalues))), 1e-8 * max(Mod(spectrum$eigenvalues)))
      } else {
        expect_equal(found$points$class[point], spectrum$class)
      }
    }
  }
})

test_that("units of biomass and time do not move a bifurcation", {
  model <- predator_and_prey(1e-7, 1e-7, 2e5, growth = 1e6, intake = 1e6, initial = 1e-7)
  found <- continuation(model, "enrichment", c(0.2, 4), steps = 10)
  expect_relative(found$bifurcations$value, c(2, 7) / 3, 1e-9)
})

test_that("enrichment stabilises and then destabilises the omnivorous web", {
  web <- function(K) four_species_model(0.585, 0.5, intake = 1, growth = 0.5, capacity = K)
  found <- continuation(web, range = c(1, 3), steps = 20)
  expect_equal(found$bifurcations$after, c("stable", "unstable"))
  expect_output(print(found), "unstable to stable")
  expect_equal(nrow(as.data.frame(found)), 4 * nrow(found$points))
  for (type in c("biomass", "leading", "exponents")) expect_draws(autoplot(found, type))
})

test_that("bad continuations are refused", {
  model <- predator_and_prey()
  expect_refused(continuation(model, "capacity"), "range")
  expect_refused(continuation(model, "capacity", c(1, 1)), "range")
  expect_refused(continuation(model, "colour", 1:2), "parameter")
  expect_refused(continuation(model, "mortality", c(-1, 1)), "mortality")
  expect_refused(continuation(model, "capacity", 1:2, from = 3), "from")
  expect_refused(continuation(model, "mortality", 0:1, log = TRUE), "range")
  expect_refused(continuation(function(v) v, range = 1:2), "must be a model")
  fragile <- function(v) if (v > 1.4 && v < 1.6) stop("no") else predator_and_prey(v)
  expect_refused(continuation(fragile, range = 1:2), "failed at")
  fickle <- function(v) if (v > 1.5) grazed_model(v) else model
  expect_refused(continuation(fickle, range = 1:2), "same species")
  expect_refused(continuation(function(v) glv_model(v, 1), range = 1:2), "No steady state")
})
