share_of <- function(web) prop_stable(quietly(stability_profile(generalise(web))))

test_that("a link's effect is the share lost without it", {
  web <- rank_web(6, 1, 3)
  effects <- link_effects(web)
  expect_false(is.unsorted(-abs(effects$effect)))
  for (row in c(1, 5, nrow(effects))) {
    kept <- link_labels(web$links) != link_labels(effects)[row]
    without <- share_of(foodweb(web$links[kept, ], web$species))
    expect_equal(effects$effect[row], share_of(web) - without)
  }
  expect_setequal(link_labels(effects[effects$sole, ]), c("s1 -> s2", "s5 -> s6"))
  expect_draws(autoplot(effects))
})

test_that("one link makes the jump from (30, 5, 17) to (30, 5, 18)", {
  steps <- function(from) {
    link_sequence(
      rank_web(30, 5, 17), rank_web(30, 5, 18), from,
      production = midpoints(0, 1, 20), feeding = midpoints(0, 2, 20), mortality = c(1.25, 1.75)
    )
  }
  down <- steps("top")
  expect_identical(down$consumer, c(NA, paste0("s", 30:19)))
  expect_equal(800 * down$prop_stable, c(rep(0, 11), 2, 165))
  up <- steps("bottom")
  expect_identical(up$consumer, c(NA, paste0("s", 19:30)))
  expect_gt(up$prop_stable[2], 0)
  expect_draws(autoplot(up))
})

test_that("added links keep their order and weights when asked", {
  web <- numbered_web(1:3, 2:4, weight = 1)
  added <- data.frame(resource = c("s1", "s1", "s2"), consumer = c("s2", "s3", "s4"), weight = 3:5)
  steps <- link_sequence(web, added, from = "given")
  expect_identical(steps$consumer, c(NA, "s3", "s4"))
  expect_equal(steps$prop_stable[3], share_of(foodweb(rbind(web$links, added[-1, ]), web$species)))
  expect_refused(link_sequence(web, web), "no link")
  expect_refused(link_sequence(web, data.frame(resource = "s1", consumer = "pike")), "pike")
  expect_refused(link_sequence(web, transform(added, weight = -1)), "weight")
  expect_refused(link_effects(web, feedin = 1), "feedin")
})

test_that("links of a web that is never stable are not said to have no effect", {
  expect_warning(effects <- link_effects(chain_web(), production = 5), "No point is stable")
  expect_identical(effects$effect, c(0, 0))
  expect_match(autoplot(effects)$labels$subtitle, "No point is stable")
})
