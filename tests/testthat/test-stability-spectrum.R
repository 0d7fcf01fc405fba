test_that("spectra and reactivity equal LAPACK's, however the matrix is scaled", {
  withr::local_seed(1)
  for (size in c(1, 2, 7, 60)) {
    cells <- matrix(stats::rnorm(size^2), size)
    theirs <- eigen(cells, only.values = TRUE)$values
    units <- 10^stats::runif(size, -6, 6)
    result <- stability(cells * outer(units, units, "/"))
    expect_within(sort(Re(result$eigenvalues)), sort(Re(theirs)), 1e-10)
    expect_within(sort(Im(result$eigenvalues)), sort(Im(theirs)), 1e-10)
    expect_equal(stability(cells)$reactivity, max(eigen((cells + t(cells)) / 2)$values))
  }
})

test_that("the three classes do not depend on the unit of time", {
  for (unit in c(1e-200, 1, 1e200)) {
    class_at <- function(real) stability(rbind(c(real, 1), c(-1, real)) * unit)$class
    expect_equal(
      vapply(c(-1e-11, -1e-13, 0, 1e-13, 1e-11), class_at, ""),
      c("stable", "neutral", "neutral", "neutral", "unstable")
    )
  }
})

test_that("a result prints, tabulates and plots", {
  result <- stability(rbind(c(-1, 2), c(-2, -1)))
  expect_output(print(result), "stable")
  expect_equal(as.data.frame(result), data.frame(real = -1, imaginary = c(2, -2)))
  expect_draws(autoplot(result))
  expect_refused(stability(matrix(1, 2, 3)), "square")
  expect_refused(stability(benguela), "parameterise")
})

test_that("a spectrum that spans decades is drawn on signed logarithmic axes", {
  drawn <- function(rates, ...) {
    figure <- autoplot(stability(diag(rates)), ...)
    expect_draws(figure)
    sort(ggplot2::layer_data(figure, 2)$x)
  }
  expect_identical(drawn(-(1:3)), c(-3, -2, -1))
  expect_within(diff(drawn(-10^(0:4))), log(10), 0.02)
  expect_identical(drawn(-10^(0:4), log = FALSE), -10^(4:0))
  expect_identical(drawn(c(0, 0), log = TRUE), c(0, 0))
})

test_that("a large matrix has the spectrum, reactivity and presses that base R gives", {
  withr::local_seed(1)
  for (decades in c(0, 6)) {
    cells <- matrix(stats::rnorm(300^2) * (stats::runif(300^2) < 0.03), 300) - diag(5, 300)
    cells <- cells * 10^-stats::runif(300, 0, decades)
    found <- stability(cells)
    expected <- eigen(cells, only.values = TRUE)$values
    expect_within(sort(Re(found$eigenvalues)), sort(Re(expected)), 1e-9)
    expect_relative(found$reactivity, eigen(cells + t(cells))$values[1] / 2, 1e-8)
    expect_equal(press_response(cells)$response, -as.vector(solve(cells)))
  }
  cells[, 1] <- cells[, 2]
  expect_refused(press_response(cells), "zero eigenvalue")
})

test_that("reactivity is right where the largest eigenvalues crowd together, or one lies apart", {
  size <- 400
  chain <- diag(-2, size)
  chain[cbind(2:size, 1:(size - 1))] <- 2
  expect_relative(stability(chain)$reactivity, 2 * cos(pi / (size + 1)) - 2, 1e-8)
  chain[size / 2, ] <- chain[, size / 2] <- 0
  chain[size / 2, size / 2] <- 3
  expect_relative(stability(chain)$reactivity, 3, 1e-8)
})
