# Certificates take over on grids that are fine enough, for webs of a few dozen species or more.

default_axes <- list(
  production = seq(-1, 1, length.out = 30), feeding = seq(0.5, 2, length.out = 30), mortality = 1.6
)

# Many producers keep Routh's test from interpolating.
producer_rich_model <- function(size, decades, seed) {
  web <- quietly(prune(draw(niche_recipe(size, 0.04, tolerance = 0.2), seed)))
  web$species$mass <- 10^(decades * trophic_levels(web) + stats::rnorm(nrow(web$species)))
  response <- sample(c("type1", "type2", "type3"), 1)
  generalise(quietly(parameterise(web, response, self_regulation = stats::runif(1))))
}

test_that("certified verdicts are LAPACK's on random webs, whatever the order of the axes", {
  withr::local_seed(1)
  seen <- c(stable = 0, unstable = 0)
  for (trial in 1:6) {
    model <- producer_rich_model(c(70, 100)[1 + trial %% 2], c(0, 2, 5)[1 + trial %% 3], trial)
    production <- sample(seq(-1, 1.8, length.out = 16))
    feeding <- seq(2, 0.2, length.out = 12)
    seen <- seen + expect_lapack_verdicts(model, production, feeding, if (trial > 4) 1:2 else 1.6)
  }
  expect_true(all(seen > 200))
})

test_that("certified verdicts are LAPACK's on long chains, which are far from normal", {
  for (decades in c(0, 6)) {
    model <- generalise(rank_web(95, 1, 2), turnover = 10^-seq(0, decades, length.out = 95))
    expect_lapack_verdicts(model, seq(-1, 1, 0.2), seq(0.5, 2, 0.1), c(1, 2))
  }
})

test_that("certified verdicts are LAPACK's along a line, across mortalities, and with recycling", {
  lake <- generalise(quietly(parameterise(tuesday_lake)))
  own <- stability_profile(lake, NULL, seq(0.2, 2, 0.01), 1.6)$stable
  one_by_one <- vapply(seq(0.2, 2, 0.01), function(feeding) {
    stability(jacobian(lake, feeding = feeding, mortality = 1.6))$class == "stable"
  }, NA)
  expect_identical(as.vector(own), one_by_one)
  expect_lapack_verdicts(lake, seq(-1, 1, length.out = 200), 0.6, 1.6)
  expect_lapack_verdicts(lake, seq(-1, 1, 0.1), 1.1, seq(0.8, 2, 0.1))
  estuary <- quietly(parameterise(mass_balance(add_physiology(ythan, 10)), "type3"))
  recycling <- quietly(generalise(estuary))
  expect_lapack_verdicts(recycling, seq(-1, 1, 0.2), seq(0.5, 2, 0.15), c(1, 1.6))
})

test_that("a region ends where stability does, however fine the grid", {
  lake <- generalise(quietly(parameterise(tuesday_lake)))
  leading <- function(feeding) stability(jacobian(lake, 0.6, feeding, 1.6))$leading
  edge <- stats::uniroot(leading, c(0.5, 2), tol = 1e-13)$root
  for (width in c(1e-2, 1e-5)) {
    near <- width * seq(-1, 1, length.out = 20)
    expect_true(all(expect_lapack_verdicts(lake, 0.6 + near, edge + near, 1.6) > 20))
  }
})

test_that("certificates settle most of a large real web, alike on any threads", {
  webs <- quietly(read_foodwebs(reference_file("gateway", "sample.csv.gz")))
  model <- generalise(quietly(parameterise(webs$Gearagh)))
  found <- cpp_profile(check_generalized(model), default_axes, 1L)
  expect_lt(found$doubts, 150)
  expect_identical(cpp_profile(check_generalized(model), default_axes, 2L)$stable, found$stable)
  leading <- lapack_leading(model, expand.grid(default_axes))
  expect_identical(found$stable, leading < 0)
})
