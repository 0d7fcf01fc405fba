test_that("four ranks have the points worked out by hand", {
  expect_equal(
    saturated_point(four_ranks(c(3, 2, -1, -4))), c(sp1 = 0.25, sp2 = 1, sp3 = 0.75, sp4 = 0.5)
  )
  point <- saturated_point(four_ranks(c(5, 1, -1, -2)), details = TRUE)
  expect_equal(as.data.frame(point), data.frame(
    species = paste0("sp", 1:4), biomass = c(2, 0, 0, 5), persistent = c(TRUE, FALSE, FALSE, TRUE),
    invasion = c(0, -12, -2, 0)
  ))
  expect_identical(point$persistent, c("sp1", "sp4"))
  expect_output(print(point), "unique.*2 of 4 species persist")
  expect_draws(autoplot(point))
})

test_that("a continuum of points is flagged, and one of them given", {
  for (r in list(c(3, 1, -1, -2), numeric(4))) {
    model <- four_ranks(r)
    expect_warning(biomass <- saturated_point(model), "not unique", class = "trophodyn_warning")
    expect_saturated(model, biomass)
  }
  twins <- saturated_point(glv_model(c(1, 1), -matrix(1, 2, 2)), details = TRUE)
  expect_identical(twins$status, "not unique")
  expect_equal(sum(twins$biomass), 1)
  run <- simulate(four_ranks(numeric(4)), times = c(0, 50))
  expect_within(as.matrix(run)[2, ], c(0, 0, 0, 4), 1e-6)
})

test_that("an unbounded model is said to have no point", {
  model <- four_ranks(c(3, 2, 1, 0.5))
  expect_refused(saturated_point(model), "No saturated point.*unbounded")
  point <- saturated_point(model, details = TRUE)
  expect_true(point$status == "none" && all(is.na(point$biomass)) && "sp4" %in% point$unbounded)
  expect_output(print(point), "without limit")
  expect_refused(autoplot(point), "No saturated point")
  free <- saturated_point(glv_model(c(a = 1, b = 1), diag(c(-1, 0))), details = TRUE)
  expect_identical(free$unbounded, "b")
})

test_that("edge cases have their closed forms", {
  expect_equal(saturated_point(glv_model(2, -4)), c(sp1 = 0.5))
  expect_equal(saturated_point(glv_model(-2, 0)), c(sp1 = 0))
  expect_relative(saturated_point(glv_model(c(1, 1e-12), -diag(2))), c(1, 1e-12), 1e-10)
  # The second species neither grows nor declines when rare.
  marginal <- expect_silent(saturated_point(glv_model(c(2, 1), -rbind(c(2, 1), c(1, 2)))))
  expect_identical(marginal > 0, c(sp1 = TRUE, sp2 = FALSE))
  lynx <- glv_model(c(1, -0.5), rbind(c(0, -2), c(0.1, 0)))
  expect_equal(unname(saturated_point(lynx)), c(5, 0.5))
})

test_that("the point follows any change of units", {
  withr::local_seed(1)
  model <- draw(hierarchy_recipe(31), seed = 2)
  point <- saturated_point(model)
  expect_equal(saturated_point(glv_model(model$r * 1e-9, model$A * 1e7)) * 1e16, point)
  unit <- 10^runif(31, -6, 6)
  expect_equal(saturated_point(glv_model(model$r, sweep(model$A, 2, unit, "*"))) * unit, point)
})

test_that("the point is the one that a search of all supports finds", {
  withr::local_seed(2)
  supports <- as.matrix(expand.grid(rep(list(c(FALSE, TRUE)), 5)))[-1, ]
  for (case in 1:60) {
    twist <- matrix(rnorm(25), 5)
    damping <- tcrossprod(matrix(rnorm(5 * (case %% 6)), 5))
    model <- glv_model(rnorm(5), twist - t(twist) - damping)
    expected <- if (all(model$r < 0)) numeric(5) else rep(NA_real_, 5)
    for (row in seq_len(nrow(supports))) {
      kept <- supports[row, ]
      part <- model$A[kept, kept, drop = FALSE]
      if (rcond(part) < 1e-12) next
      state <- replace(numeric(5), kept, solve(part, -model$r[kept]))
      if (all(state >= 0, model$r + model$A %*% state < 1e-9)) expected <- state
    }
    expect_equal(unname(saturated_point(model, details = TRUE)$biomass), expected)
  }
})

test_that("other models and bad input are refused", {
  expect_refused(saturated_point(glv_model(c(1, 1), -rbind(c(1, 2), c(2, 1)))), "dissipative")
  expect_refused(saturated_point(quietly(parameterise(benguela, "type2"))), "Lotka-Volterra")
  tiny <- four_ranks(c(3, 2, -1, -4) * 1e-300)
  expect_refused(saturated_point(glv_model(tiny$r, tiny$A * 1e300)), "rounding")
  expect_refused(saturated_point(), "missing")
  expect_refused(saturated_point(four_ranks(1:4), details = NA), "details")
  point <- saturated_point(four_ranks(c(3, 2, -1, -4)), details = TRUE)
  point$invasion <- 1
  expect_refused(print(point), "damaged")
})
