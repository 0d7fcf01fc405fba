test_that("a function that remembers works out only what it has not lately been asked", {
  asked <- NULL
  square <- remembering(count = 2, function(x) (asked <<- c(asked, x))[length(asked)]^2)
  expect_identical(vapply(c(1, 2, 1, 3, 1, 2), square, 1), c(1, 4, 1, 9, 1, 4))
  expect_identical(asked, c(1, 2, 3, 2))
})

test_that("a model that was sound is checked again once it has been damaged", {
  model <- parameterise(chain_web(), "type3")
  simulate(model, times = 0:1)
  for (damage in list(c("species", "mortality"), c("links", "resource"))) {
    damaged <- model
    damaged[[damage]][1] <- NA
    for (attempt in 1:2) expect_refused(simulate(damaged, times = 0:1), "damaged")
  }
})

test_that("a warning about a model is given every time, and never for another model", {
  unstable <- flow_model(hare_web(), "type2", capacity = 6, efficiency = 0.5, mortality = 0.2)
  rest <- c(2 / 3, (1 - 1 / 9) * 5 / 3)
  stable <- set_parameters(unstable, capacity = 2)
  for (attempt in 1:2) {
    expect_warning(simulate(unstable, times = 0:1, initial = rest), "unstable steady state")
    expect_no_warning(simulate(stable, times = 0:1, initial = rest))
  }
  said <- 0
  check <- skipping_if_silent(function(x) if ((said <<- said + 1) > 0 && x < 0) warn("Negative."))
  for (attempt in 1:2) check(1)
  for (attempt in 1:2) expect_warning(check(-1), "Negative")
  expect_identical(said, 3)
})
