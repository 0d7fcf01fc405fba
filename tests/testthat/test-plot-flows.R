test_that("a flow diagram puts each group at its level, with room for its name", {
  web <- balanced(bay_web())
  figure <- autoplot(web)
  expect_draws(figure)
  nodes <- figure$data
  expect_equal(nodes$y, unname(trophic_levels(web, "weighted")))
  beside <- stats::dist(nodes$y) < 0.3
  expect_gt(min(stats::dist(nodes$x)[beside]), 0.13)
  expect_identical(nodes$species[nodes$fished], web$species$species[web$species$catch > 0])
})

test_that("a crowded diagram stands in rows, and says which links it leaves out", {
  web <- balanced(quietly(add_physiology(ythan)))
  figure <- autoplot(web)
  expect_draws(figure)
  expect_lte(max(table(figure$data$y)), 7)
  expect_false(is.unsorted(figure$data$y[order(figure$data$level)]))
  expect_match(figure$labels$caption, "of 417 links")
  expect_no_match(autoplot(web, threshold = 0)$labels$caption, "of 417 links")
})

test_that("the smallest webs are drawn, and the bars of fates add up to 1", {
  expect_draws(autoplot(balanced(hare_web())))
  figure <- autoplot(balanced(bay_web()), show = "fates")
  expect_draws(figure)
  expect_within(tapply(figure$data$share, figure$data$species, sum), 1, 1e-12)
  expect_refused(autoplot(bay_web(), show = "flows"), "mass_balance")
  expect_refused(autoplot(bay_web(), threshold = 0.1), "flow diagram")
})
