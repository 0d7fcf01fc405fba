test_that("levels match closed forms with omnivory, cannibals and loops", {
  omnivory <- web_of(c("a", "b", "a"), c("b", "c", "c"), weight = c(1, 3, 1))
  expect_equal(trophic_levels(omnivory), c(a = 1, b = 2, c = 2.5))
  expect_equal(trophic_levels(omnivory, "weighted")[["c"]], 2.75)
  expect_equal(trophic_levels(omnivory, "shortest")[["c"]], 2)
  expect_equal(trophic_levels(omnivory, "longest")[["c"]], 3)
  expect_equal(trophic_levels(web_of(c("a", "b"), c("b", "b"))), c(a = 1, b = 3))
  loop <- web_of(c("a", "b", "c"), c("b", "c", "b"))
  expect_equal(trophic_levels(loop), c(a = 1, b = 4, c = 5))
  expect_refused(trophic_levels(loop, "longest"), "break_loops")
  expect_refused(trophic_levels(loop, "weighted"), "a -> b")
})

test_that("species cut off from the base have no level and do not spoil the rest", {
  web <- web_of(c("a", "x", "y", "y"), c("b", "y", "x", "b"))
  expect_warning(levels <- trophic_levels(web), "\"x\"", class = "trophodyn_warning")
  expect_identical(levels, c(a = 1, b = 2, x = NaN, y = NaN))
})

test_that("levels solve the dense equations on the bundled webs", {
  for (web in list(ythan, tuesday_lake, benguela, broadstone, chesapeake)) {
    diet <- t(as.matrix(web))
    exact <- solve(diag(nrow(diet)) - diet / pmax(rowSums(diet), 1), rep(1, nrow(diet)))
    expect_within(trophic_levels(web), exact, 1e-12)
  }
})

test_that("levels agree with cheddar's", {
  skip_if_not_installed("cheddar")
  community <- as_cheddar(benguela)
  expect_equal(trophic_levels(benguela), cheddar::PreyAveragedTrophicLevel(community))
  expect_equal(
    trophic_levels(benguela, "weighted"), cheddar::FlowBasedTrophicLevel(community, "weight")
  )
})

test_that("a long chain needs no dense matrix", {
  withr::local_options(trophodyn.max_cells = 100)
  expect_equal(unname(trophic_levels(web_of(1:19999, 2:20000))), 1:20000)
})

test_that("the summary of a balanced web has the levels that Ecopath gives", {
  web <- balanced(bay_web())
  expect_equal(summary(web)$max_level, max(trophic_levels(web, "weighted")))
  expect_output(print(summary(web)), "weighted by diet")
  expect_message(unweighted <- trophic_levels(web), "counts once")
  expect_equal(summary(web, weighted = FALSE)$max_level, max(unweighted))
})
