test_that("omnivory lowers F_min of the four-species model", {
  expected <- list(c(-0.0003, 0.299820), c(-0.0556, 0.180786))
  for (k in 1:2) {
    general <- generalise(four_species_model(1, omnivory = (k - 1) / 2))
    found <- stability_boundary(general, threads = 1)
    expect_within(found$minimum[["production"]], expected[[k]][1], 5e-5)
    expect_within(found$minimum[["feeding"]], expected[[k]][2], 1e-6)
  }
  expect_setequal(as.data.frame(found)$type, c("hopf", "zero"))
  expect_output(print(found), "F_min = 0.180786")
  expect_draws(autoplot(found))
})

test_that("a predator and its prey lose stability where S equals F", {
  general <- generalise(predator_and_prey())
  levels <- c(0.213, 0.507, 0.771)
  expect_message(found <- stability_boundary(general, levels, seq(0.05, 1, 0.05)), "edge")
  expect_within(found$boundary$feeding, levels, 1e-9)
  expect_equal(unique(found$boundary$type), "hopf")
  expect_true(all(found$boundary$stable_above))
})

test_that("a plane with nothing stable has no minimum, and bad planes are refused", {
  general <- generalise(predator_and_prey())
  found <- stability_boundary(general, production = 2:3)
  expect_true(all(is.na(found$minimum)))
  expect_draws(autoplot(found))
  expect_refused(stability_boundary(benguela), "generalise")
  expect_refused(stability_boundary(general, feeding = 1), "feeding")
})
