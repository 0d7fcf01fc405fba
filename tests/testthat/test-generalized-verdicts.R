# Chains are far from normal, layers cluster their eigenvalues, and tangles have loops.
varied_web <- function(kind, size) {
  if (kind == "chain") {
    return(rank_web(size, 1, min(sample(2, 1), size - 1)))
  }
  if (kind == "ranks") {
    upper <- sample(size %/% 2, 1)
    return(rank_web(size, upper, upper - 1 + sample(size - upper, 1)))
  }
  pairs <- expand.grid(resource = seq_len(size), consumer = seq_len(size))
  layer <- ceiling(seq_len(size) * min(size, sample(2:5, 1)) / size)
  chance <- if (kind == "layers") {
    runif(1, 0.1, 0.5) * (layer[pairs$consumer] == layer[pairs$resource] + 1)
  } else {
    ifelse(pairs$resource < pairs$consumer, 6, 0.4) / size * (pairs$consumer > 1 + size / 10)
  }
  kept <- runif(size^2) < chance | (pairs$resource == 1 & pairs$consumer == size)
  weight <- if (kind == "layers") 1 else exp(runif(sum(kept), 0, 6))
  numbered_web(pairs$resource[kept], pairs$consumer[kept], size, weight = weight)
}

test_that("verdicts are LAPACK's from 2 to 130 species, with equal and spread turnovers", {
  withr::local_seed(4)
  seen <- c(stable = 0, unstable = 0)
  for (size in c(2:9, 12, 17, 23, 30, 45, 60, 90, 130)) {
    for (kind in c("chain", "ranks", "layers", "tangle")) {
      for (decades in c(0, 8)) {
        model <- generalise(varied_web(kind, size), turnover = 10^-sort(runif(size, 0, decades)))
        # The coarse grid has the degenerate exponents 0 and 1.
        seen <- seen + if (size <= 30) {
          expect_lapack_verdicts(model, seq(-1, 1, 0.5), seq(0, 2, 0.2), c(1, 1.6))
        } else {
          expect_lapack_verdicts(model, c(-0.5, 0.4, 1), c(0.7, 1, 1.3, 1.9), 1.6)
        }
      }
    }
  }
  expect_true(all(seen > 2000))
})

test_that("verdicts are LAPACK's on Beaufort webs and on real webs' models", {
  for (size in c(3, 6, 10, 15, 20, 30)) {
    expect_lapack_verdicts(generalise(draw(allometric_recipe(beaufort, size), seed = size)))
  }
  for (web in list(benguela, tuesday_lake, ythan)) {
    model <- generalise(quietly(parameterise(web)))
    seen <- expect_lapack_verdicts(model, seq(-1, 1, 0.5), seq(0.5, 2, 0.25), c(1, 1.6))
    expect_true(all(seen > 0))
  }
})

test_that("verdicts are right close to the boundary of stability", {
  for (web in Map(rank_web, c(3, 12, 30, 60), c(1, 3, 6, 12), c(2, 6, 9, 18))) {
    model <- generalise(web)
    edges <- stability_changes(enrichment_path(model, 0.3, c(2, 0), 2, steps = 40))$feeding
    expect_gt(length(edges), 0)
    near <- c(outer(c(-1, 1), 10^-(3:10)))
    expect_lapack_verdicts(model, c(0, 0.3, 1), c(outer(near, edges, `+`)), 2)
  }
})

test_that("a reducible matrix keeps its eigenvalues, however defective", {
  # Without feeding's response to food a chain is triangular, and here one Jordan block.
  model <- generalise(rank_web(80, 1, 1), turnover = 1, consumer = -0.05)
  expect_equal(prop_stable(stability_profile(model, -0.05, 0, 0)), 1)
})

test_that("the unit of time changes no verdict", {
  web <- rank_web(20, 4, 7)
  usual <- stability_profile(generalise(web))$stable
  for (unit in c(1e-200, 3e-8, 1e150)) {
    expect_identical(stability_profile(generalise(web, unit * web$species$turnover))$stable, usual)
  }
})

test_that("Routh's test settles nearly all points of small webs", {
  axes <- list(production = midpoints(-1, 1, 30), feeding = midpoints(0.5, 2, 30), mortality = 1.6)
  for (simd in cpp_instruction_sets()) {
    withr::local_options(trophodyn.simd = simd)
    doubts <- vapply(3:30, function(size) {
      model <- generalise(draw(allometric_recipe(beaufort, size), seed = 1))
      cpp_profile(check_generalized(model), axes, 1L)$doubts
    }, 1)
    expect_lt(mean(doubts) / 900, 0.01)
  }
})

test_that("long axes and webs too large for the lanes are judged alike", {
  expect_lapack_verdicts(generalise(rank_web(6, 2, 3)), seq(-50, 3, length.out = 300), 0.8, 1:2)
  expect_lapack_verdicts(generalise(rank_web(210, 100, 150)), 0.2, c(0.1, 1.5), 1.6)
  large <- stability_profile(generalise(rank_web(402, 201, 300)), c(0, 1), 0.5, threads = 1)
  expect_identical(c(large$stable), c(TRUE, FALSE))
})
