recipe <- allometric_recipe(beaufort, 5:8)
# As in a script: the measure reads a variable and an attached package from the global environment.
local_script_measure <- function(.env = parent.frame()) {
  rlang::local_bindings(.test_shift = 10, .env = globalenv(), .frame = .env)
  body <- quote(.test_shift + max(trophic_levels(web)) + runif(1))
  rlang::new_function(list(web = NULL), body, globalenv())
}

test_that("a socket cluster and batchtools give the same table as this process", {
  skip_without_processes("future", "future.batchtools")
  measures <- list(measure_profile(0.5), height = local_script_measure())
  here <- survey(recipe, measures, 3)
  local_plan(future::multisession, workers = 2)
  expect_identical(survey(recipe, measures, 3), here)
  whereabouts <- function(web) c(Sys.getpid(), getOption("trophodyn.threads"))
  used <- survey(recipe, whereabouts, threads = 64)
  expect_false(Sys.getpid() %in% used$value_1)
  expect_lte(max(used$value_2), max(parallelly::availableCores() %/% 2, 1))

  withr::local_dir(withr::local_tempdir())
  local_plan(future.batchtools::batchtools_local)
  expect_identical(survey(recipe, measures, 3, batch_size = 6), here)
})

test_that("workers get what a function recipe and a constructor need", {
  skip_without_processes("future")
  measure <- local_script_measure()
  as_function <- function(arguments, code) rlang::new_function(arguments, code, globalenv())
  make <- as_function(list(), quote(niche_web(.test_shift, 0.2, tolerance = 0.3)))
  build <- as_function(list(web = NULL), quote(parameterise(web, self_limitation = .test_shift)))
  study <- function() quietly(survey(make, list(measure_stability(model = build), measure), 3))
  here <- study()
  local_plan(future::multisession, workers = 2)
  expect_identical(study(), here)
})

test_that("a worker that dies loses no finished batch", {
  skip_without_processes("future")
  flag <- withr::local_tempfile()
  fatal <- draw(recipe, 1, 10)
  measure <- function(web) {
    # Windows has no SIGKILL, and ends a process on any signal.
    signal <- if (is.na(tools::SIGKILL)) tools::SIGTERM else tools::SIGKILL
    if (file.exists(flag) && identical(web, fatal)) tools::pskill(Sys.getpid(), signal)
    nrow(web$links)
  }
  here <- survey(recipe, measure, 3)
  file.create(flag)
  error <- local({
    local_plan(future::multisession, workers = 2)
    expect_refused(survey(recipe, measure, 3, batch_size = 3), "Every finished batch is saved")
  })
  unlink(flag)
  withr::defer(unlink(error$checkpoint, recursive = TRUE))
  expect_message(resumed <- survey(recipe, measure, 3, checkpoint = error$checkpoint), "9 of 12")
  expect_identical(resumed, here)
})

test_that("forked children run on their own, after threads were used and under a plan", {
  skip_on_os("windows")
  skip_without_processes("future")
  run <- function(seed) survey(recipe, measure_topology(), 20, seed, threads = 2)
  here <- lapply(1:2, run)
  local_plan(future::multicore, workers = 2)
  expect_identical(run(1), here[[1]])
  expect_identical(parallel::mclapply(1:2, run, mc.cores = 2), here)
})

test_that("workers see the variables, helpers, methods and options that this process does", {
  skip_without_processes("future")
  script <- rlang::exprs(
    .k <- 3, .rate <- 7, .scale <- function(x) x * .rate,
    .kit <- list(f = function(x) .scale(x) + 1),
    format.tagged <- function(x, ...) paste("tag", .k), .make <- function(k) function(web) k,
    .box <- list2env(list(f = function() .rate)),
    .long <- rep(5, 2e6), .name <- ".named", .named <- 6,
    methods::setClass("Formal", list(x = "numeric"), where = globalenv()),
    methods::setMethod("length", "Formal", function(x) 99L, where = globalenv()),
    .formal <- methods::new("Formal"),
    .measures <- list(
      a = local({
        .k <- 10
        function(web) .k
      }),
      b = function(web) .k, c = function(web) .kit$f(2), d = .make(.rate + 1),
      e = function(web) format(structure(1, class = "tagged")),
      f = function(web) length(structure(1, class = "counted")), g = function(web) .box$f(),
      h = function(web) getOption("trophodyn.max_species"),
      i = function(web) do.call(".scale", list(1)),
      j = function(web) unname(stats::coef(stats::lm(.long[1:3] ~ 1))),
      k = function(web) get(.name),
      l = function(web) length(.formal)
    )
  )
  before <- ls(globalenv(), all.names = TRUE)
  withr::defer(rm(list = setdiff(ls(globalenv(), all.names = TRUE), before), envir = globalenv()))
  for (line in script) eval(line, globalenv())
  counted <- rlang::new_function(list(x = NULL), quote(.k + 1), globalenv())
  rlang::local_bindings(length.counted = counted, .env = methods_table("base"))
  withr::local_options(trophodyn.max_species = 99)

  measures <- globalenv()$.measures
  local_plan(future::multisession, workers = 2)
  there <- survey(recipe, measures)
  expected <- list(a = 10, b = 3, c = 15, d = 8, e = "tag 3", f = 4, g = 7, h = 99, i = 7)
  expect_equal(as.list(there[1, letters[1:12]]), c(expected, j = 5, k = 6, l = 99))
  local_plan(future::sequential)
  expect_identical(survey(recipe, measures), there)
})
