# The arguments of every export and of every method that users call.
public_arguments <- function() {
  arguments <- public_interface()$arguments
  borrowed <- c("augment", "glance", "tidy")
  arguments[!names(arguments) %in% borrowed & !startsWith(names(arguments), "member_object")]
}

test_that("no function has a name that another has taken the place of", {
  retired <- c(
    "noise", "nsim", "draws", "assimilation", "mortality_exponent", "type", "fill"
  )
  # R's generics fix the first two. The third is a table of a sampler's draws, and no count.
  allowed <- "^simulate[.].* nsim$|^predict[.].* type$|^perturb_recipe draws$"
  arguments <- public_arguments()
  uses <- paste(rep(names(arguments), lengths(arguments)), unlist(lapply(arguments, names)))
  uses <- uses[sub(".* ", "", uses) %in% retired]
  expect_identical(uses[!grepl(allowed, uses)], character())
  for (name in names(other_names)) {
    is_own <- other_names[[name]] %in% names(arguments[[name]])
    expect_true(all(is_own) && "..." %in% names(arguments[[name]]), label = name)
  }
})

test_that("a name that several functions share has its meaning written down", {
  glossary <- utils::read.csv(test_path("fixtures", "arguments.csv"))
  arguments <- public_arguments()
  arguments <- arguments[setdiff(names(arguments), c("parameterize", "generalize"))]
  counts <- table(unlist(lapply(arguments, names)))
  expect_setequal(glossary$argument, setdiff(names(counts)[counts > 1], "..."))
  # A default shows the kind of value that an argument takes, which the glossary must allow.
  for (name in names(arguments)) {
    defaults <- arguments[[name]][names(arguments[[name]]) %in% glossary$argument]
    defaults <- Filter(function(x) is.atomic(x) && length(x) == 1, lapply(
      defaults[nzchar(defaults)], str2lang
    ))
    kinds <- c(logical = "flag", double = "number", character = "text")[vapply(
      defaults, typeof, ""
    )]
    allowed <- glossary$kinds[match(names(defaults), glossary$argument)]
    expect_true(all(as.logical(mapply(grepl, kinds, allowed))), label = name)
  }
})

test_that("an older name gives just what the present one gives", {
  model <- parameterise(chain_web(), "type3", self_regulation = 0.5)
  expect_identical(
    simulate(model, 3, 1, 0:3, noise = 0.1, threads = 1),
    simulate(model, seed = 1, times = 0:3, environmental = 0.1, replicates = 3, threads = 1)
  )
  run <- simulate(model, seed = 1, times = 0:30, environmental = 0.1)
  expect_identical(
    simulate(run, seed = 2, times = 40, noise = 0.1),
    simulate(run, seed = 2, times = 40, environmental = 0.1)
  )
  expect_identical(variability(run = run, 10), variability(run, from = 10))
  expect_identical(variability(model = model, noise = 0.1), variability(model, NULL, 0.1))
  recipe <- perturb_recipe(model, uncertainty = 0.1)
  expect_identical(perturb_recipe(model, noise = 0.1), recipe)
  expect_identical(
    simulate(recipe, nsim = 2, seed = 1, times = 0:2, noise = 0.1, keep = Inf),
    simulate(recipe, replicates = 2, seed = 1, times = 0:2, environmental = 0.1, keep = TRUE)
  )
  expect_identical(
    measure_dynamics(noise = 0, hill = 2), measure_dynamics(displacement = 0, hill = 2)
  )
  expect_identical(measure_sample(draws = 7, c(0, 0.5)), measure_sample(7, c(0, 0.5)))
  grow <- function(...) assemble(model, 3, seed = 1, threads = 1, ...)
  expect_identical(grow(nsim = 2), grow(replicates = 2))
  branch <- continuation(model, "enrichment", c(1, 2), steps = 5)
  expect_identical(autoplot(branch, ty = "leading")$labels, autoplot(branch, "leading")$labels)
})

test_that("the four-species model takes either name, as an argument, a setting and a column", {
  model <- four_species_model(0.5, efficiency = 0.4, limitation_exponent = 1.5)
  expect_identical(four_species_model(0.5, assimilation = 0.4, mortality_exponent = 1.5), model)
  changed <- set_parameters(model, efficiency = 0.5)
  expect_identical(set_parameters(model, assimilation = 0.5)$links, changed$links)
  expect_equal(changed$links, four_species_model(0.5, efficiency = 0.5)$links)
  survey <- function(...) four_species_survey(data.frame(half_saturation = 0.5, ...), 1)$leading
  expect_identical(survey(efficiency = 0.4), survey(assimilation = 0.4))
})

test_that("both names at once are refused, and an argument is evaluated once", {
  model <- parameterise(chain_web(), "type3", self_regulation = 0.5)
  expect_refused(simulate(model, noise = 0.1, environmental = 0.1), "two names of one argument")
  expect_refused(simulate(model, 2, environmental = 0.1, replicates = 3), "Give only one")
  made <- 0
  counted <- function() if ((made <<- made + 1) > 0) model
  simulate(counted(), seed = 1, times = 0:1, noise = 0.1)
  expect_identical(made, 1)
})

test_that("`keep` is a count everywhere, for which a flag means all or none", {
  recipe <- perturb_recipe(chain_web(), response = "type3")
  kept <- function(keep) {
    attr(quietly(press_response(recipe, "R", 30, 1, keep = keep, threads = 1)), "responses")
  }
  expect_identical(kept(4), kept(TRUE)[, 1:4])
  expect_null(kept(0))
})

test_that("analyses of generalized models take an ordinary one", {
  model <- parameterise(chain_web(), "type3")
  expect_identical(stability_profile(model), stability_profile(generalise(model)))
  expect_identical(
    stability_sample(model, 9, seed = 1), stability_sample(generalise(model), 9, seed = 1)
  )
  expect_identical(enrichment_path(model), enrichment_path(generalise(model)))
  expect_identical(
    stability_boundary(model, 0:2 / 2, 0:4 / 4),
    stability_boundary(generalise(model), 0:2 / 2, 0:4 / 4)
  )
})

test_that("a factor on growth says that it moves the capacity, or keeps it", {
  model <- flow_model(hare_web(), capacity = 4, initial = c(hare = 4, lynx = 0))
  expect_message(moved <- modify_rate(model, "growth", ~2), "keep_capacity")
  expect_within(equilibrium(moved, c(4, 0))[["hare"]], 8, 1e-8)
  expect_no_message(kept <- modify_rate(model, "growth", ~2, keep_capacity = TRUE))
  run <- simulate(kept, times = 0:1, initial = c(hare = 1))
  expect_within(run$biomass[2, "hare"], 4 / (1 + 3 * exp(-2)), 1e-6)
  expect_refused(modify_rate(model, "crowding", ~2, keep_capacity = TRUE), "factor on growth")
})

test_that("a message is printed three times in a loop, and handlers still get every one", {
  shown <- vapply(1:5, function(k) unless_repeated("Again.\n", 1e10 + k), "")
  expect_identical(nzchar(shown), c(TRUE, TRUE, TRUE, FALSE, FALSE))
  expect_match(shown[3], "Further repeats")
  expect_identical(unless_repeated("Again.\n", 1e10 + 100), "Again.\n")
  alike <- vapply(1:15, function(k) unless_repeated(paste("Step", k / 7), 1e10 + k), "")
  expect_identical(sum(nzchar(alike)), 11L)
  expect_length(testthat::capture_messages(for (k in 1:9) inform("Again.")), 9)
})

test_that("the help is found by the words that users search for", {
  for (word in c("dispersal", "invasion", "assembly", "rewiring", "stanza", "forecast")) {
    found <- utils::help.search(word, package = "trophodyn", agrep = FALSE, rebuild = FALSE)
    expect_gt(nrow(found$matches), 0, label = word)
  }
})
