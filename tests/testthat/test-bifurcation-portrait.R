test_that("nullclines and fixed points are those of the closed forms", {
  portrait <- phase_portrait(predator_and_prey(capacity = 3))
  lines <- split(as.data.frame(portrait), portrait$nullclines$species)
  expect_within(lines$hare$y, (1 - lines$hare$x / 3) * (1 + lines$hare$x), 1e-3)
  expect_within(lines$lynx$x, 2 / 3, 1e-3)
  expect_within(portrait$fixed_points$biomass, rbind(0, c(2 / 3, 35 / 27), c(3, 0)), 1e-10)
  arrow <- unlist(portrait$field[40, ])
  expect_within(derivatives(predator_and_prey(3), unname(arrow[1:2])), arrow[3:4], 1e-14)
  expect_output(print(portrait), "hare and lynx")
  expect_draws(autoplot(portrait))
})

test_that("trajectories start where asked, beside constant species", {
  model <- flow_model(chain_web(), constant = "P", initial = c(P = 0.1))
  starts <- data.frame(C = c(0.2, 0.4), R = c(1, 0.5))
  paths <- phase_portrait(model, limits = 2, initial = starts, duration = 5)$trajectories
  expect_equal(paths$x[paths$time == 0], starts$R)
  last <- as.matrix(simulate(model, times = c(0, 5), initial = c(0.5, 0.4, 0.1)))[2, 1:2]
  expect_relative(unlist(paths[nrow(paths), c("x", "y")]), last, 1e-6)
})

test_that("bad portraits are refused", {
  expect_refused(phase_portrait(flow_model(chain_web())), "two species")
  expect_refused(phase_portrait(predator_and_prey(), limits = 0), "limits")
  expect_refused(phase_portrait(predator_and_prey(), initial = matrix(1, 2, 3)), "initial")
})
