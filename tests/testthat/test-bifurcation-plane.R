paradox_model <- function() {
  flow_model(hare_web(), "type2", capacity = 1.5, efficiency = 0.5, mortality = 0.2)
}

test_that("Rosenzweig and MacArthur's Hopf curve and safe region match their formulas", {
  plane <- list(capacity = c(0.5, 6), mortality = c(0.05, 0.4))
  result <- continuation(paradox_model(), range = plane, steps = 50)
  prey <- function(table) table$mortality / (0.5 - table$mortality)
  hopf <- result$curves[result$curves$type == "hopf", ]
  expect_identical(length(unique(hopf$curve)), 1L)
  expect_within(hopf$capacity, 1 + 2 * prey(hopf), 1e-6)
  expect_within(
    hopf$frequency^2, with(hopf, mortality * (1 - prey(hopf) / capacity) / (1 + prey(hopf))), 1e-6
  )
  expect_equal(c(min(hopf$mortality), max(hopf$capacity)), c(0.05, 6))
  lost <- result$curves[result$curves$type == "boundary", ]
  expect_identical(unique(lost$species), "lynx")
  expect_within(lost$capacity, prey(lost), 1e-6)
  region <- result$region
  expect_identical(
    region$safe,
    region$capacity > prey(region) + 1e-9 & region$capacity < 1 + 2 * prey(region) - 1e-9
  )
  expect_draws(autoplot(result))
  expect_output(print(result), "Hopf.*Boundary of lynx")
})

test_that("a fold is followed, also for a function of two numbers on a logarithmic axis", {
  quota <- function(r, catch) set_parameters(logistic_model(r, r / 8), catch = catch, initial = 8)
  result <- continuation(
    quota, range = list(c(0.5, 3), c(0.2, 5)), from = c(1, 0.5), steps = 40, log = TRUE
  )
  expect_identical(unique(result$curves$type), "fold")
  expect_within(result$curves$catch, 2 * result$curves$r, 1e-6)
  expect_equal(range(result$curves$r), c(0.5, 2.5), tolerance = 1e-6)
})

test_that("the safe region in warming and harvest ends where one-parameter continuation says", {
  model <- quietly(set_parameters(parameterise(balanced(bay_web()), "arena"), warming = 0))
  result <- continuation(
    model, c("warming", "harvest"), list(c(0, 4), c(0, 1.5)), list(NULL, "Cod"),
    steps = 30
  )
  expect_equal(result$from, c(0, 0.58 / 2.2))
  edge <- result$curves[result$curves$bounding & result$curves$species %in% "Cod", ]
  point <- edge[ceiling(nrow(edge) / 2), ]
  warm <- set_parameters(model, warming = point$warming)
  found <- continuation(warm, "harvest", c(0.2, 1.5), "Cod")$bifurcations
  expect_within(found$value[found$species == "Cod"], point$harvest, 1e-6)
  expect_refused(continuation(model, range = list(c(0, 1), c(0, 1))), "named after")
})

test_that("the plot of a large web's continuation says who is lost", {
  model <- quietly(parameterise(add_physiology(tuesday_lake), "type3", self_regulation = 0.1))
  branch <- continuation(model, "harvest", c(0, 30), "Umbra limi", steps = 20)
  figure <- autoplot(branch)
  expect_draws(figure)
  expect_true("Umbra limi lost" %in% figure$scales$get_scales("x")$secondary.axis$labels)
})

test_that("a capacity means the same whichever range comes first", {
  model <- flow_model(hare_web(), "type2", efficiency = 0.5, mortality = 0.2, capacity = 1.5)
  ranges <- list(capacity = c(0.5, 5), growth = c(0.5, 2))
  for (range in list(ranges, rev(ranges))) {
    curves <- continuation(model, range = range, steps = 30)$curves
    expect_within(range(curves$capacity[curves$type == "hopf"]), c(7, 7) / 3, 1e-6)
  }
})

test_that("stored parameters give the plane that a function of them gives", {
  chain <- flow_model(
    chain_web(), "type2",
    capacity = 0.8, efficiency = 0.5, intake = c(C = 2, P = 1), mortality = c(C = 0.3, P = 0.1)
  )
  range <- list(mortality = c(0.02, 0.25), crowding = c(0.2, 1.5))
  stored <- continuation(chain, range = range, species = list("P", "R"), steps = 30)
  built <- function(mortality, crowding) {
    set_parameters(chain, mortality = c(P = mortality), crowding = c(R = crowding))
  }
  expect_equal(continuation(built, range = range, from = stored$from, steps = 30), stored)
  hopf <- stored$curves[stored$curves$type == "hopf" & stored$curves$bounding, ]
  point <- hopf[which.min(abs(hopf$mortality - 0.06)), ]
  found <- continuation(built(point$mortality, 1), "crowding", c(0.2, 1.5), "R")$bifurcations
  nearest <- found[which.min(abs(found$value - point$crowding)), ]
  expect_identical(nearest$type, "hopf")
  expect_within(c(nearest$value, nearest$frequency), c(point$crowding, point$frequency), 1e-5)
})
