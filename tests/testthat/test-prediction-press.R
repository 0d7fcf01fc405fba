# Vegetation feeds hares, and hares feed predators.
hare_signs <- function(on_predator = 0, on_vegetation = 0, on_hare = 0) {
  signs <- rbind(V = c(-1, -1, on_vegetation), H = c(1, on_hare, -1), P = c(on_predator, 1, -1))
  `colnames<-`(signs, rownames(signs))
}

odds_of <- function(recipe, ..., threads = 1) {
  quietly(press_response(recipe, ..., seed = 1, threads = threads))
}

test_that("the snowshoe hare's chances are those of QPress", {
  cases <- list(
    list(hare_signs(), 1, 1), list(hare_signs(1), 0.784, 0.638),
    list(hare_signs(1, 0, -1), 0.853, 0.586), list(hare_signs(1, -1), 0.817, 0.580),
    list(hare_signs(1, -1, -1), 0.943, 0.527)
  )
  for (case in cases) {
    odds <- odds_of(sign_recipe(case[[1]]), "V", 2e5, threads = 2)
    expect_within(attr(odds, "draws")$kept / 2e5, case[[2]], 0.005)
    expect_within(odds$increase[odds$species == "H"], case[[3]], 0.005)
  }
})

test_that("a link list gives the signs of feeding, and a zero response is neither way", {
  links <- data.frame(resource = c("V", "H"), consumer = c("H", "P"))
  recipe <- sign_recipe(links, self_limitation = c(H = 0, P = 0), efficiency = 0.1)
  cells <- jacobian(draw(recipe, 1))
  expect_equal(sign(cells), hare_signs() + diag(c(0, 0, 1)))
  expect_lt(max(cells), 0.1)
  # A predator that does not limit itself holds its prey where it is.
  odds <- odds_of(recipe, "V", 200)
  expect_identical(c(odds$increase, odds$decrease), c(1, 0, 1, 0, 0, 0))
  classes <- survey(sign_recipe(hare_signs(1)), measure_stability(), 300)$class
  kept <- attr(odds_of(sign_recipe(hare_signs(1)), "V", 300), "draws")$kept
  expect_identical(sum(classes == "stable"), kept)
})

test_that("a table of signed effects is the same as their matrix", {
  effects <- data.frame(
    affecting = c("V", "H", "H", "P", "V", "H"), affected = c("H", "V", "P", "H", "P", "H"),
    sign = c(1, -1, 1, -1, 1, 0)
  )
  expect_identical(sign_recipe(effects), sign_recipe(hare_signs(1)))
  expect_refused(sign_recipe(data.frame(resource = "V", consumer = "H", sign = 1)), "affecting")
  expect_message(sign_recipe(hare_signs(), self_limitation = 2), "diagonal is 0: \"H\"")
})

test_that("the summary is that of the draws' own responses", {
  recipe <- perturb_recipe(balanced(bay_web()), response = "arena", noise = 0.1)
  odds <- odds_of(recipe, replicates = 60, keep = TRUE, level = 0.8)
  responses <- attr(odds, "responses")
  last <- as.integer(colnames(responses)[ncol(responses)])
  model <- draw(recipe, 1, last)
  expect_equal(responses[, ncol(responses)], press_response(model)$response, ignore_attr = TRUE)
  expected <- t(apply(responses, 1, stats::quantile, c(0.5, 0.1, 0.9)))
  expect_equal(as.matrix(odds[c("median", "lower", "upper")]), expected, ignore_attr = TRUE)
  expect_equal(odds$increase, unname(rowMeans(responses > 0)))
  expect_draws(autoplot(odds))
  expect_draws(autoplot(odds[odds$pressed == "Cod", ]))
})

test_that("a relative press is a small change in harvest", {
  web <- balanced(bay_web())
  model <- parameterise(web, "arena")
  recipe <- perturb_recipe(web, response = "arena", noise = 0)
  odds <- odds_of(recipe, c(Cod = -1, Squid = -2), 1, relative = TRUE)
  harvest <- by_species(model, "harvest")[c("Cod", "Squid")] + c(1, 2) * 1e-6
  shifted <- equilibrium(set_parameters(model, harvest = harvest))
  expect_within(odds$median, log(shifted / equilibrium(model)) / 1e-6, 1e-3)
  expect_identical(odds$pressed[1], "Cod (-1) and Squid (-2)")
})

test_that("many draws give nearly exact quantiles, alike on any threads, and are not kept", {
  recipe <- sign_recipe(hare_signs(1, -1, -1))
  odds <- odds_of(recipe, replicates = 2e4)
  expect_identical(odds_of(recipe, replicates = 2e4, threads = 2, progress = TRUE), odds)
  expect_equal(utils::object.size(odds_of(recipe, replicates = 2e3)), utils::object.size(odds))
  responses <- attr(odds_of(recipe, replicates = 2e4, keep = TRUE), "responses")
  expect_within(rowMeans(responses < odds$median), 0.5, 0.002)
  expect_within(rowMeans(responses < odds$lower), 0.025, 0.002)
  expect_within(rowMeans(responses < odds$upper), 0.975, 0.002)
})

test_that("an observation keeps just the draws that agree with it", {
  recipe <- sign_recipe(hare_signs(1, -1, -1))
  all <- odds_of(recipe, replicates = 500, keep = TRUE)
  responses <- attr(all, "responses")
  agrees <- responses[all$pressed == "V" & all$species == "H", ] < 0
  for (observed in list(
    data.frame(pressed = "V", species = "H", response = -3),
    data.frame(pressed = "V", species = "H", response = 1, press = -1)
  )) {
    odds <- odds_of(recipe, replicates = 500, observed = observed)
    expect_equal(odds$increase, unname(rowMeans(responses[, agrees] > 0)))
  }
  short <- odds_of(recipe, "V", 500, observed = c(H = -1))
  expect_identical(attr(short, "draws"), attr(odds, "draws"))
  expect_output(print(odds), "disagrees with an observed.*unstable")
  expect_refused(odds_of(recipe, observed = c(H = -1)), "data frame")
  expect_refused(odds_of(recipe, "V", observed = c(H = 0)), "did not change")
})

test_that("too few draws is an error that says why", {
  expect_refused(odds_of(sign_recipe(hare_signs()), "V", observed = c(H = -1)), "1,000 rejected")
  expect_refused(odds_of(quietly(sign_recipe(ythan)), replicates = 20), "unstable.*self_limitation")
  twins <- foodweb(data.frame(resource = "grass", consumer = c("vole", "hare")))
  expect_refused(odds_of(quietly(perturb_recipe(twins)), replicates = 20), "neutral")
  expect_refused(odds_of(niche_recipe(5, 0.2)), "same species")
  expect_refused(odds_of(perturb_recipe(chain_web(), noise = 1:2)), "2 settings")
})

test_that("inputs are ranked by their Sobol indices", {
  # The response of b to a is one uniform number over the product of two others, and c is apart.
  signs <- rbind(a = c(-1, 0, 0), b = c(1, -1, 0), c = c(0, 0, -1))
  odds <- odds_of(sign_recipe(signs), "a", 2e4)
  ranked <- rank_inputs(odds, "b", threads = 1)
  expect_identical(rank_inputs(odds, "b", threads = 2), ranked)
  withr::local_seed(1)
  u <- matrix(stats::runif(3e5), ncol = 3)
  rank <- rank(u[, 1] / (u[, 2] * u[, 3]))
  shares <- apply(u, 2, function(x) summary(stats::lm(rank ~ x + I(x^2)))$r.squared)
  own <- ranked[match(c("b a", "a a", "b b", "c c"), paste(ranked$species, ranked$other)), ]
  expect_within(own$share, c(shares, 0), 0.02)
  expect_identical(sign(own$correlation[1:3]), c(1, -1, -1))
  expect_draws(autoplot(ranked))
  expect_refused(rank_inputs(odds, "c", threads = 1), "same in every draw")
  expect_refused(rank_inputs(odds, "b", time = 1), "does not apply")
})

test_that("the one measurement that matters is named, and a diet counts as one", {
  noise <- list(diet = c(Seals = 0.3), biomass = c(Seagrass = 0.1))
  recipe <- perturb_recipe(balanced(bay_web()), response = "arena", noise = noise)
  ranked <- rank_inputs(odds_of(recipe, c(Cod = -1), relative = TRUE), "Seals", threads = 1)
  expect_identical(ranked$quantity, c("diet", "biomass"))
  expect_identical(ranked$other[1], "Cod")
  expect_within(ranked$share, c(0.95, 0), 0.1)

  plain <- odds_of(perturb_recipe(chain_web(c("R", "C"))), "C", relative = TRUE)
  # The resource responds by the reciprocal of its consumer's metabolic rate.
  first <- rank_inputs(plain, "R", threads = 1)[1, ]
  expect_identical(c(first$quantity, first$species), c("metabolism", "C"))
})
