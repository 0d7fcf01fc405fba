recipe <- niche_recipe(c(8, 12), c(0.1, 0.2))

test_that("the table has the settings, replicate, measures and error, and rows match draw()", {
  results <- survey(recipe, measure_topology(), 3, seed = 5)
  expect_identical(names(results)[1:4], c("size", "connectance", "replicate", "species"))
  expect_identical(results$replicate, 1:12)
  expect_identical(results$error, rep(NA_character_, 12))
  expect_true(all(table(results$size, results$connectance) == 3))
  expect_identical(attr(results, "seed"), 5L)
  expect_identical(results$links, vapply(1:12, function(k) nrow(draw(recipe, 5, k)$links), 1L))
  expect_identical(class(as.data.frame(results)), "data.frame")
})

test_that("threads, batches, more replicates and other measures change no result", {
  noise <- function(web) c(noise = rnorm(1))
  measures <- list(measure_profile(0.5), noise, measure_topology())
  results <- survey(recipe, measures, 10)
  expect_identical(survey(recipe, measures, 10, threads = 2), results)
  expect_identical(survey(recipe, measures, 10, batch_size = 7), results)
  expect_identical(survey(recipe, noise, 4)$noise, results$noise[1:16])
  expect_identical(anyDuplicated(results$noise), 0L)
  many <- function(threads) survey(recipe, measure_topology(), 5000, threads = threads)
  expect_identical(many(2), many(1))
})

test_that("R's generator is left as it was, and its kind does not matter", {
  noise <- function(web) sample(1000, 1) + rnorm(1)
  usual <- survey(recipe, noise)
  withr::local_seed(1, .rng_kind = "L'Ecuyer-CMRG")
  before <- .Random.seed
  expect_identical(survey(recipe, noise), usual)
  expect_identical(.Random.seed, before)
  unseeded <- function(seed) withr::with_seed(seed, survey(recipe, noise, seed = NULL))
  expect_identical(unseeded(1), unseeded(1))
  expect_false(identical(unseeded(1)$value, unseeded(2)$value))
})

test_that("functions may return any kind of row, and columns get distinct names", {
  measures <- list(
    one = function(web) 1, function(web) list(size = 2L, kind = factor("a")),
    frame = function(web) data.frame(ok = TRUE, error = 0.5), function(web) c(3, 4),
    function(web) c(error = 1), function(web) NULL
  )
  results <- survey(recipe, measures)
  expect_identical(as.list(results[1, -(1:3)]), list(
    one = 1, size_1 = 2L, kind = "a", frame_ok = TRUE, frame_error = 0.5, value_1 = 3, value_2 = 4,
    error_1 = 1, error = NA_character_
  ))
})

test_that("a failing replicate is recorded in its row, whatever the batches", {
  fussy <- function(web) if (nrow(web$links) %% 2 == 1) stop("odd {links}") else c(even = 1)
  run <- function(...) survey(recipe, list(fussy, measure_topology()), 5, ...)
  expect_warning(results <- run(), "odd {links}", fixed = TRUE, class = "trophodyn_warning")
  odd <- results$links %% 2 == 1
  expect_identical(results$error, ifelse(odd, "odd {links}", NA))
  expect_identical(results$even, ifelse(odd, NA, 1))
  expect_identical(suppressWarnings(run(batch_size = 1)), results)
  expect_warning(survey(recipe, identity), "must return a vector")
})

test_that("an impossible setting fails its own rows, and an impossible recipe the call", {
  partly <- niche_recipe(5, c(1e-9, 0.2))
  expect_warning(results <- survey(partly, list(measure_topology(), length)), "1 of 2")
  expect_match(results$error[1], "had no links")
  expect_identical(is.na(results$links), c(TRUE, FALSE))
  expect_refused(survey(niche_recipe(2, 1e-12), measure_topology(), 1e6), "had no links")
})

test_that("bad arguments are refused", {
  expect_refused(survey(benguela$links, measure_topology()), "recipe")
  expect_refused(ensemble(recipe), "measure")
  expect_refused(survey(recipe, list()), "measure")
  expect_refused(survey(recipe, list(measure_topology(), "links")), "measure")
  expect_refused(survey(recipe, measure_topology), "needs brackets")
  expect_refused(survey(recipe, measure_topology(), 0), "replicates")
  expect_refused(survey(recipe, measure_topology(), 2e9), "limit")
  expect_refused(survey(recipe, new_measure("profile")), "damaged")
})

test_that("progress is shown on request", {
  withr::local_options(cli.progress_show_after = 0, cli.progress_clear = FALSE)
  slow <- function(web) Sys.sleep(0.1)
  expect_match(capture_messages(survey(recipe, slow, progress = TRUE)), "Replicates", all = FALSE)
})
