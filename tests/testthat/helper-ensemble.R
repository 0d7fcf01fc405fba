# Tests must not take every core.
survey <- function(recipe, measure, replicates = 1, seed = 1, threads = 1, ...) {
  ensemble(recipe, measure, replicates, seed, threads, ...)
}

# Other processes load the installed package, which may not be the one under test.
skip_without_processes <- function(...) {
  testthat::skip_on_cran()
  for (package in c(...)) testthat::skip_if_not_installed(package)
  installed <- file.exists(file.path(getNamespaceInfo("trophodyn", "path"), "Meta"))
  testthat::skip_if_not(installed, "The package is loaded from source")
}

local_plan <- function(strategy, ..., .env = parent.frame()) {
  old <- future::plan(strategy, ..., substitute = FALSE)
  withr::defer(future::plan(old), .env)
}

# Makes a checkpoint look like one from before version 0.7.0.
mark_as_early <- function(folder) {
  manifest <- readRDS(file.path(folder, "study.rds"))
  manifest$thorough <- NULL
  saveRDS(manifest, file.path(folder, "study.rds"))
}
