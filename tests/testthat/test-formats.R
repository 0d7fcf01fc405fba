saved_file <- function(name) test_path("fixtures", "format-1", name)

test_that("every class has a saved object in format 1", {
  classes <- function(objects) unique(unlist(lapply(objects, class)))
  methods <- getNamespaceInfo("trophodyn", "S3methods")[, 2]
  own <- grep("^(trophodyn_|foodweb)", unlist(methods), value = TRUE)
  expect_length(setdiff(own, classes(readRDS(saved_file("objects.rds")))), 0)
})

test_that("objects saved in format 1 print, tabulate and draw", {
  for (object in one_of_each_class(readRDS(saved_file("objects.rds")))) expect_presentable(object)
})

test_that("objects saved in format 1 give the results that new ones do", {
  saved <- readRDS(saved_file("objects.rds"))
  # This alone makes every export take the saved objects.
  old <- sample_results(saved)
  new <- sample_results()
  tabulated <- function(x) if (inherits(x, "trophodyn_run")) as.matrix(x) else x
  # Between them, these read every part of webs, models, recipes and measures.
  for (name in c(
    "cells", "levels", "state", "rates", "flows", "slopes", "general_slopes", "share", "metrics",
    "run", "hierarchy_run", "hierarchy", "study", "model_study", "pool_study", "hierarchy_study"
  )) {
    again <- quietly(eval(sample_calls[[name]], old))
    expect_equal(tabulated(again), tabulated(new[[name]]), tolerance = 1e-6, label = name)
  }
})

test_that("a checkpoint in format 1 is resumed, and seeds still give what they gave", {
  folder <- withr::local_tempdir()
  file.copy(list.files(saved_file("checkpoint"), full.names = TRUE), folder, copy.mode = FALSE)
  expect_message(resumed <- sample_study(folder), "4 of 12")
  expect_equal(resumed, readRDS(saved_file("study.rds")))
})

test_that("an object from a later format is refused", {
  saved <- readRDS(saved_file("objects.rds"))
  for (object in one_of_each_class(saved)) {
    if (!is.data.frame(object)) {
      object$format_version <- format_version + 1L
      expect_refused(print(object), "newer")
    } else {
      attr(object, "format_version") <- format_version + 1L
      expect_refused(autoplot(object), "newer|no plot")
    }
  }
})
