bay_model <- function(response = "arena", ...) {
  quietly(parameterise(balanced(bay_web()), response, ...))
}

# Ecosim's equations for an Ecopath model with one kind of detritus, in dense matrices.
arena_rates <- function(web, vulnerability) {
  s <- web$species
  flows <- matrix(0, nrow(s), nrow(s), dimnames = list(s$species, s$species))
  flows[cbind(web$links$resource, web$links$consumer)] <- web$links$flow
  eats <- s$consumption > 0
  function(time, state) {
    y <- unname(state) / s$biomass
    reach <- y * vulnerability / (vulnerability - 1 + y)
    eaten <- flows * outer(y, reach)
    intake <- colSums(eaten) + s$import * reach
    gain <- intake * ifelse(eats, s$production / s$consumption, 1)
    egested <- intake * ifelse(eats, s$egestion / s$consumption, 0)
    gain[!s$living] <- sum(egested + (s$death + s$discards) * y)
    gain - rowSums(eaten) - (s$death + s$catch + s$export) * y
  }
}

test_that("a model holds its web's biomasses and flows under every response", {
  withr::local_seed(1)
  for (trial in 1:6) {
    web <- balanced(random_ecopath())
    for (response in names(budget_responses)) {
      model <- quietly(parameterise(
        web, response,
        self_regulation = stats::runif(1), respiration = sample(c("intake", "biomass"), 1)
      ))
      expect_holds_flows(model, web)
      expect_equal(model$species$harvest, web$species$catch / web$species$biomass)
      expect_slopes(model, web$species$biomass * stats::runif(10, 0.5, 2))
    }
  }
})

test_that("the foraging arena follows Ecosim's equations", {
  web <- balanced(bay_web())
  start <- by_species(web, "biomass") * seq(0.5, 1.5, length.out = 14)
  for (vulnerability in list(2, seq(1.1, 9, length.out = 14))) {
    model <- parameterise(web, "arena", vulnerability = vulnerability)
    expect_follows(model, arena_rates(web, vulnerability), start, end = 4)
  }
})

test_that("mass is conserved along a run", {
  withr::local_seed(2)
  for (trial in 1:8) {
    # Nothing enters or leaves: all losses return to the detritus, on which everything depends.
    size <- sample(4:9, 1)
    web <- tangled_web(size, loops = 2, basal = 1)
    web$species <- cbind(
      web$species[c("species", "mass", "biomass")],
      living = seq_len(size) > 1, mortality = stats::runif(size), production_efficiency = 1,
      assimilation = stats::runif(size, 0.5, 0.9)
    )
    response <- names(budget_responses)[trial %% 4 + 1]
    model <- quietly(parameterise(balanced(web), response, self_regulation = stats::runif(1)))
    start <- web$species$biomass * stats::runif(size, 0.3, 3)
    run <- as.matrix(simulate(model, times = 0:10, initial = start, rtol = 1e-10))
    expect_gt(max(abs(run[11, ] / start - 1)), 0.1)
    expect_relative(rowSums(run), sum(start), 1e-7)
  }
})

test_that("an open web changes by what enters less what leaves, at any state", {
  withr::local_seed(3)
  for (trial in 1:8) {
    web <- balanced(random_ecopath())
    s <- web$species
    model <- quietly(parameterise(web, "arena"))
    y <- stats::runif(10, 0.2, 4)
    reach <- ifelse(s$living, 2 * y / (1 + y), 1)
    flows <- fluxes(model, y * s$biomass)
    fed <- ifelse(s$consumption > 0, (colSums(flows) + s$import * reach) / s$consumption, 0)
    unreturned <- ifelse(s$living, 0.1, 0)
    leaving <- (s$respiration + unreturned * s$egestion) * fed +
      (s$landings + unreturned * (s$death + s$discards) + s$export) * y
    expect_equal(sum(derivatives(model, y * s$biomass)), sum(s$import * reach - leaving))
  }
})

test_that("generalise() has the model's spectrum, with recycling", {
  withr::local_seed(4)
  for (response in names(budget_responses)) {
    expect_same_spectrum(bay_model(response, self_regulation = 0.2))
    expect_same_spectrum(quietly(parameterise(balanced(random_ecopath()), response)))
  }
  general <- generalise(bay_model("type2"))
  expect_gt(nrow(general$recycling), 0)
  verdicts <- expect_lapack_verdicts(general, -3:3 / 3, 1:6 / 3, c(1, 1.6))
  expect_true(all(verdicts > 0))
})

test_that("recycling follows a generalized model's exponents", {
  # Type III and quadratic losses are other exponents on the same flows.
  web <- balanced(bay_web())
  linear <- generalise(parameterise(web, "type1", basal_fill = 0))
  other <- parameterise(web, "type1", basal_fill = 0, self_regulation = 1)
  consumers <- web$species$consumption > 0
  exponents <- ifelse(consumers, 2, 1)
  expect_equal(jacobian(linear, mortality = exponents), jacobian(generalise(other)))
})

test_that("the Eastern Bering Sea responds to fishing as in Rpath, and tips where it should", {
  web <- balanced(ecopath_web("EBS"))
  expected <- utils::read.csv(reference_file("ecopath", "EBS_expected.csv"))
  model <- quietly(parameterise(web, "arena"))
  fishing <- event(0, harvest = c("Walleye pollock" = 0.2))
  # Rpath lands all of a forced fishing rate.
  landed <- set_parameters(model, discard_limit = model$species$harvest)
  run <- as.matrix(simulate(landed, times = c(0, 10, 50), events = fishing, rtol = 1e-9))
  expect_relative(run[2, expected$species], expected$fished_10, 1e-4)
  expect_relative(run[3, expected$species], expected$fished_50, 1e-4)
  expect_within(run[3, "Walleye pollock"] / run[1, "Walleye pollock"], 0.7422933, 1e-6)

  leading <- function(value) stability(set_parameters(model, vulnerability = value))$eigenvalues[1]
  expect_within(leading(2), -0.005026, 5e-7)
  expect_within(leading(5), -0.0020105, 5e-8)
  expect_within(Re(leading(100)), 0.07618, 5e-6)
  expect_within(abs(Im(leading(100))), 3.05785, 5e-6)
  points <- quietly(continuation(model, "vulnerability", c(20, 30)))$bifurcations
  expect_within(points$value[1], 28.2116, 5e-5)
  expect_same_spectrum(model)
})

test_that("a harvest is a parameter, and tips the cod where its growth when rare is 0", {
  model <- bay_model()
  tipping <- continuation(model, "harvest", c(0, 2), species = "Cod")$bifurcations$value
  without <- equilibrium(remove_species(model, "Cod"))
  rare <- append(without, c(Cod = 1e-12), 2)
  rates <- derivatives(set_parameters(model, harvest = c(Cod = tipping)), rare)
  expect_within(rates[["Cod"]] / 1e-12, 0, 1e-5)
  on_top <- simulate(model, times = c(0, 5), events = event(0, harvest = c(Cod = 0.3)))
  raised <- set_parameters(model, harvest = c(Cod = 0.58 / 2.2 + 0.3))
  same <- simulate(raised, times = c(0, 5), initial = equilibrium(model))
  expect_relative(as.matrix(same), as.matrix(on_top), 1e-5)
})

test_that("accumulation is held as a loss, and drifts on request", {
  web <- balanced(with_value(bay_web(), "BioAcc", "Herring", 0.4))
  expect_message(model <- parameterise(web, "arena"), "Held the accumulation")
  expect_holds_flows(model, web)
  drifting <- derivatives(set_parameters(model, accumulation = 0), web$species$biomass)
  expect_within(drifting, web$species$accumulation, 1e-10)
})

test_that("experiments and ensembles take balanced webs and their models", {
  web <- balanced(bay_web())
  model <- parameterise(web, "arena")
  lost <- secondary_extinctions(model, "Detritus")$extinctions
  expect_setequal(lost$species[lost$cause == "secondary"], c("Flatfish", "Shrimp"))
  expect_equal(resilience(model)$return_time, -1 / stability(model)$leading)
  measure <- measure_stability(response = c("arena", "type3"), self_regulation = 0.2)
  leading <- function(response) stability(bay_model(response, self_regulation = 0.2))$leading
  expect_equal(survey(list(web), measure)$leading, c(leading("arena"), leading("type3")))
  expect_equal(survey(list(model), measure_stability())$leading, stability(model)$leading)
})

test_that("an arena names the producers that nothing would limit without their grazers", {
  lake <- quietly(mass_balance(add_physiology(tuesday_lake, 15)))
  expect_match(quietly(parameterise(lake, "arena"))$notes, "grow for ever", all = FALSE)
  bay <- quietly(parameterise(mass_balance(bay_web()), "arena"))
  expect_false(any(grepl("grow for ever", bay$notes)))
  # The remedy that the note offers does bound them.
  loss <- event(0, pulse = c("Daphnia pulex" = 0))
  run <- quietly(simulate(parameterise(lake, "type2"), times = c(0, 100), events = loss))
  expect_within(run$biomass[2, "Synedra sp."] / run$biomass[1, "Synedra sp."], 2, 0.01)
})
