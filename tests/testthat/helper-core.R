# The public data sets are not ours to ship, so the tests that need them skip without them.
reference_file <- function(...) {
  root <- Sys.getenv("TROPHODYN_REFERENCE_DATA")
  testthat::skip_if(!dir.exists(root), "TROPHODYN_REFERENCE_DATA is not set")
  file.path(root, ...)
}

expect_refused <- function(code, pattern = NULL) {
  testthat::expect_error(code, pattern, class = "trophodyn_error")
}

# Every element within an absolute distance; expect_equal() only compares the mean difference.
expect_within <- function(actual, expected, distance) {
  testthat::expect_true(length(actual) > 0 && length(expected) %in% c(1, length(actual)))
  testthat::expect_lte(max(abs(actual - expected)), distance)
}

expect_relative <- function(actual, expected, tolerance) {
  testthat::expect_true(length(actual) > 0 && length(expected) %in% c(1, length(actual)))
  testthat::expect_lte(max(abs(actual / expected - 1)), tolerance)
}

# Building the grobs finds what ggplot2 only reports when it draws.
expect_draws <- function(figure) {
  testthat::expect_s3_class(figure, "ggplot")
  withr::local_pdf(NULL)
  testthat::expect_no_warning(ggplot2::ggplotGrob(figure))
}

# For a model from the steady-state method in years, whose birds and mammals breed too fast.
too_fast <- function(code) {
  testthat::expect_warning(model <- code, "as fast as")
  model
}

# The columns of a table that an earlier release had too. Later releases may add others.
as_released <- function(now, then) if (is.list(then) && !is.object(then)) now[names(then)] else now
