runs_of <- function(recipe, count, ..., threads = 1) {
  quietly(simulate(recipe, count, seed = 1, ..., threads = threads))
}

test_that("each run is that of its draw, under every kind of event", {
  expect_runs_of_draws <- function(recipe, events) {
    runs <- runs_of(recipe, 3, times = 0:6, events = events, rtol = 1e-10)
    table <- as.data.frame(runs)
    expect_named(table, c("replicate", "time", "species", "biomass"))
    for (k in unique(table$replicate)) {
      own <- simulate(draw(recipe, 1, k), times = 0:6, events = events, rtol = 1e-10)
      expect_equal(table[table$replicate == k, -1], as.data.frame(own), ignore_attr = TRUE)
    }
  }
  bay <- perturb_recipe(balanced(bay_web()), response = "arena", noise = 0.05)
  expect_runs_of_draws(bay, list(
    event(1, harvest = c(Cod = 0.3, Seals = 0.1), duration = 3), event(2, pulse = c(Herring = 0.5)),
    event(3, set = list(harvest = c(Cod = 0.58 / 2.2, Squid = 0), enrichment = 1.5)),
    event(5, remove = "Whiting")
  ))
  chain <- perturb_recipe(chain_web(), response = "type3")
  expect_runs_of_draws(chain, list(
    event(1, harvest = c(R = 0.2, P = 0.1)), event(2, set = list(enrichment = 2, hill = 1.5)),
    event(3, set = list(mortality = c(C = 1)), duration = 1)
  ))
  expect_refused(runs_of(chain, 3, events = event(1, set = list(capacity = 2))), "enrichment")
})

test_that("the intervals are the quantiles of all runs, however few are kept", {
  recipe <- perturb_recipe(chain_web(), response = "type3")
  cull <- event(1, harvest = c(P = 0.1))
  ask <- function(...) runs_of(recipe, 50, times = 0:4, events = cull, level = 0.5, ...)
  runs <- ask()
  expect_identical(ask(threads = 2), runs)
  table <- as.data.frame(runs)
  last <- table$biomass[table$species == "C" & table$time == 4]
  first <- table$biomass[table$species == "C" & table$time == 0]
  row <- function(relative) {
    ends <- c("median", "lower", "upper", "increase", "extinct")
    unlist(subset(summary(runs, relative), species == "C" & time == 4)[ends], use.names = FALSE)
  }
  for (relative in c(FALSE, TRUE)) {
    quartiles <- unname(stats::quantile(last / if (relative) first else 1, c(0.5, 0.25, 0.75)))
    expect_equal(row(relative), c(quartiles, mean(last > first), 0))
  }
  few <- ask(keep = 2)
  expect_identical(summary(few), summary(runs))
  expect_warning(kept <- as.data.frame(few), "first 2 of 50")
  expect_identical(kept, table[table$replicate <= 2, ])
  expect_draws(autoplot(runs, relative = TRUE))
  expect_output(print(runs), "Lower at the end.*\"P\"")
})

test_that("extinctions are counted, and the cause of a spread is found", {
  recipe <- perturb_recipe(balanced(bay_web()), response = "arena", noise = list(vulnerability = 1))
  runs <- runs_of(recipe, 150, times = c(0, 1, 300), events = event(0, harvest = c(Cod = 0.8)))
  table <- subset(as.data.frame(runs), species == "Cod" & time == 300)
  extinct <- subset(summary(runs), species == "Cod")$extinct
  expect_equal(extinct, c(0, 0, mean(table$biomass == 0)))
  expect_gt(extinct[3], 0.1)
  ranked <- rank_inputs(runs, "Cod", time = 1, threads = 1)
  expect_identical(c(ranked$quantity[1], ranked$species[1]), c("vulnerability", "Cod"))
  expect_lt(ranked$correlation[1], -0.5)
  expect_refused(rank_inputs(runs, "Cod", time = 2), "one of the runs' times")
})

test_that("unstable draws bring a warning or are rejected, and signs are not simulated", {
  pair <- chain_web(c("R", "C"))
  recipe <- perturb_recipe(pair, response = "type2", saturation = 0.8, basal_fill = 0.2)
  expect_warning(runs_of(recipe, 5, times = 0:1), "100% of the draws")
  expect_refused(runs_of(recipe, 5, times = 0:1, stable_only = TRUE), "unstable")
  expect_refused(runs_of(recipe, 5, initial = 2, max_steps = 2), "The run failed")
  expect_refused(simulate(sign_recipe(hare_web())), "nothing to simulate")
})

test_that("a summary of runs can be narrowed to some species", {
  recipe <- quietly(perturb_recipe(benguela, response = "type3", self_regulation = 0.5))
  runs <- quietly(simulate(recipe, 3, seed = 1, times = 0:2, threads = 1))
  all <- summary(runs)
  expect_identical(summary(runs, species = "Hakes")$median, all$median[all$species == "Hakes"])
  expect_refused(summary(runs, "Hakes"), "species = ")
  expect_refused(summary(runs, species = "Unicorns"), "Unicorns")
})
