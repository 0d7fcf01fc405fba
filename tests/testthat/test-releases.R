releases <- list.files(test_path("fixtures"), "^release-", full.names = TRUE)
promises <- lapply(file.path(releases, "promises.rds"), readRDS)

# A default of 10,000 made these results depend on the unit of time; NEWS.md has the correction.
corrected_defaults <- paste(
  c("robustness", "secondary_extinctions", "measure_robustness"), "duration"
)

test_that("every released export and method keeps its arguments, their order and defaults", {
  expect_true("release-0.2.0" %in% basename(releases))
  now <- public_interface()
  for (then in lapply(promises, `[[`, "interface")) {
    expect_identical(setdiff(c(then$names, then$data), c(now$names, now$data)), character())
    for (name in names(then$arguments)) {
      old <- then$arguments[[name]]
      new <- now$arguments[[name]]
      # An older name stands for the argument that took its place; see test-core-names.R.
      if (name %in% names(other_names)) names(old) <- own_names(names(old), name)
      by_position <- seq_len(match("...", names(old), length(old)))
      expect_identical(names(new)[by_position], names(old)[by_position], label = name)
      kept <- names(old)[!paste(name, names(old)) %in% corrected_defaults]
      expect_identical(new[kept], old[kept], label = name)
      expect_true(all(names(old) %in% names(new)), label = name)
      expect_false(any(new[setdiff(names(new), c(names(old), "..."))] == ""), label = name)
    }
  }
})

test_that("released seeds and defaults give what they gave", {
  now <- seeded_results()
  for (then in lapply(promises, `[[`, "results")) {
    expect_true(all(lengths(then) > 0))
    for (name in names(then)) {
      same <- as_released(now[[name]], then[[name]])
      expect_equal(same, then[[name]], tolerance = 1e-5, label = name)
    }
  }
})

test_that("each release's checkpoint of removals is resumed, that of 0.2.0 with a warning", {
  whole <- removal_study(NULL, 4)
  for (release in releases) {
    folder <- withr::local_tempdir()
    saved <- list.files(file.path(release, "checkpoint"), full.names = TRUE)
    file.copy(saved, folder, copy.mode = FALSE)
    warned <- if (endsWith(release, "0.2.0")) "0.2.0" else NA
    expect_warning(expect_message(resumed <- removal_study(folder, 4), "2 of 4"), warned)
    # That release did not record which runs had settled.
    if (endsWith(release, "0.2.0")) resumed$settled[1:2] <- whole$settled[1:2]
    expect_equal(resumed, whole, tolerance = 1e-5)
  }
})
