recipe <- niche_recipe(c(8, 12), 0.15)
batch_files <- function(folder) list.files(folder, "^batch", full.names = TRUE)

test_that("a rerun does only what is missing or damaged, and can extend the study", {
  folder <- withr::local_tempdir()
  calls <- 0
  counted <- function(web) {
    calls <<- calls + 1
    runif(1)
  }
  measures <- list(counted, measure_topology())
  whole <- survey(recipe, measures, 15)
  run <- function(replicates, ...) {
    calls <<- 0
    quietly(survey(recipe, measures, replicates, checkpoint = folder, batch_size = 4, ...))
  }
  first <- run(10)
  expect_identical(first$value, whole$value[1:20])
  expect_identical(run(10, seed = NULL), first)
  expect_identical(calls, 0)

  files <- batch_files(folder)
  writeBin(readBin(files[2], "raw", file.size(files[2]) %/% 2), files[2])
  unlink(files[4])
  expect_identical(run(10), first)
  expect_identical(calls, 8)
  expect_identical(run(3)$value, whole$value[1:6])
  expect_identical(run(15), whole)
  expect_lte(calls, 14)
})

test_that("a different study is refused", {
  folder <- withr::local_tempdir()
  scaled <- function(factor) function(web) factor * nrow(web$links)
  run <- function(...) quietly(survey(..., checkpoint = folder))
  expect_identical(run(recipe, scaled(2)), run(recipe, scaled(2)))
  expect_refused(run(recipe, scaled(3)), "measures")
  expect_refused(run(recipe, measure_topology()), "measures")
  expect_refused(run(recipe, scaled(2), seed = 2), "seed")
  expect_refused(run(niche_recipe(c(8, 12), 0.15 + 1e-9), scaled(2)), "recipe")
})

test_that("a folder that is newer, unlabelled or unwritable is refused", {
  folder <- withr::local_tempdir()
  run <- function(folder) survey(recipe, measure_topology(), checkpoint = folder)
  run(folder)
  path <- file.path(folder, "study.rds")
  expect_refused(run(path), "Cannot write")
  saveRDS(modifyList(readRDS(path), list(format_version = 99L)), path)
  expect_refused(run(folder), "newer")
  unlink(path)
  expect_refused(run(folder), "does not say what study")
})

test_that("a process killed mid-run resumes to the same table", {
  skip_without_processes("callr")
  folder <- withr::local_tempdir()
  study <- function(folder, ...) {
    recipe <- trophodyn::niche_recipe(20, 0.15)
    trophodyn::ensemble(recipe, trophodyn::measure_topology(), 2e4, 1, 1, folder, ...)
  }
  process <- callr::r_bg(study, list(folder, batch_size = 5))
  withr::defer(process$kill())
  while (length(batch_files(folder)) < 3 && process$is_alive()) Sys.sleep(0.01)
  expect_true(process$kill())
  expect_message(resumed <- study(folder), "Resuming")
  expect_identical(resumed, study(NULL))
})

test_that("a checkpoint sees into formulas, dots and environments, and sees tiny numbers", {
  in_formula <- function(k) function(web) nrow(stats::model.frame(~ seq_len(k)))
  kept_formula <- function(k) {
    formula <- ~ seq_len(k)
    function(web) nrow(stats::model.frame(formula))
  }
  in_dots <- function(...) function(web) sum(...)
  in_environment <- function(k) {
    settings <- list2env(list(k = k))
    function(web) settings$k
  }
  tiny <- function(k) in_dots(c(1, k * 1e-20))
  tiny_setting <- function(k) measure_dynamics(1, extinction = k * 1e-20)
  for (make in list(in_formula, kept_formula, in_dots, in_environment, tiny, tiny_setting)) {
    folder <- withr::local_tempdir()
    study <- function(k) {
      quietly(
        ensemble(list(rank_web(3, 1, 1)), make(k), seed = 1, threads = 1, checkpoint = folder)
      )
    }
    expect_identical(study(2), study(2))
    expect_refused(study(3), "different study")
  }
})

test_that("an early checkpoint resumes, and says what it could not record", {
  folder <- withr::local_tempdir()
  measure <- (function(...) function(web) sum(...))(2)
  study <- function() ensemble(niche_recipe(5, 0.2), measure, 2, 1, 1, checkpoint = folder)
  first <- study()
  mark_as_early(folder)
  manifest <- readRDS(file.path(folder, "study.rds"))
  manifest$study$measures[[1]] <- plain_value(measure, thorough = FALSE)
  saveRDS(manifest, file.path(folder, "study.rds"))
  expect_warning(again <- quietly(study()), "does not record all")
  expect_identical(again, first)
})
