test_that("the repair gives the chain's biomasses worked out by hand", {
  expect_message(
    model <- parameterise(chain_web(), efficiency = 0.5, method = "repair", max_feeding = 2.5),
    "moved"
  )
  expect_within(equilibrium(model), c(1, 0.3, 0.225), 1e-12)
  expect_within(derivatives(model), 0, 1e-12)
})

test_that("the repair keeps every rate within its bounds, and moves nothing needlessly", {
  withr::local_seed(1)
  for (trial in 1:30) {
    web <- tangled_web(sample(4:30, 1))
    loss <- web$species$mass^-0.25
    ceiling <- loss * sample(c(1.2, 3, 10, Inf), length(loss), TRUE)
    repair <- function(most) {
      quietly(parameterise(web, method = "repair", max_feeding = most, basal_fill = 0))$balance
    }
    rates <- repair(ceiling)
    expect_true(all(rates$biomass > 0))
    expect_true(all(rates$feeding >= loss * (1 - 1e-9) & rates$feeding <= ceiling * (1 + 1e-9)))
    expect_equal(rates$biomass[rates$basal], web$species$biomass[rates$basal])
    free <- parameterise(web, basal_fill = 0)$balance
    expect_identical(repair(free$feeding * 1.001 + 1e-9)$biomass, web$species$biomass)
  }
})

test_that("the repair refuses what it is not defined for", {
  repair <- function(web = chain_web(), ...) parameterise(web, method = "repair", ...)
  expect_refused(repair(), "max_feeding")
  expect_refused(repair(max_feeding = c(C = 0.5)), "\"C\"")
  expect_refused(repair(max_feeding = 3, response = "type2"), "linear")
  expect_refused(repair(benguela, max_feeding = 3), "break_loops")
})

test_that("metabolism is raised just enough to bound feeding", {
  model <- quietly(parameterise(chain_web(letters[1:4]), efficiency = 0.5, max_ratio = 2))
  expect_equal(model$balance$metabolism, c(1, 8, 2, 1))
  expect_equal(model$balance$feeding[-1], c(16, 4, 1))
  withr::local_seed(2)
  for (trial in 1:10) {
    web <- tangled_web(20, loops = 2)
    model <- quietly(parameterise(web, max_ratio = 6, efficiency = 0.9, self_limitation = 0.1))
    rates <- model$balance[!model$balance$basal, ]
    raised <- rates$metabolism > rates$mass^-0.25 * (1 + 1e-9)
    expect_lte(max(rates$feeding / rates$metabolism), 6 + 1e-9)
    expect_equal(rates$feeding[raised], 6 * rates$metabolism[raised])
    expect_within(derivatives(model) / model$balance$feeding, 0, 1e-9)
  }
  cannibal <- foodweb(data.frame(resource = c("R", "C"), consumer = "C"))
  expect_refused(quietly(parameterise(cannibal, efficiency = 0.75, max_ratio = 2)), "\"C\"")
})

test_that("the naive method is steady, and feasibility() names who lives without food", {
  model <- quietly(parameterise(chain_web(), efficiency = 0.5, method = "naive"))
  expect_within(derivatives(model), 0, 1e-12)
  result <- feasibility(model)
  fault <- data.frame(species = "C", problem = "lives without food", value = 2.5)
  expect_equal(result$faults, fault)
  expect_output(print(result), "Not feasible")
  expect_true(feasibility(parameterise(chain_web()))$feasible)
  starving <- glv_model(c(grass = 1, vole = -2), rbind(c(-1, -1), c(1, 0)))
  expect_equal(as.data.frame(feasibility(starving))[-2], data.frame(species = "vole", value = -1))
  overfished <- set_parameters(parameterise(chain_web()), mortality = c(P = 50))
  expect_equal(feasibility(overfished)$faults$species, "P")
})

test_that("the allometric slope is that of lm()", {
  model <- quietly(parameterise(ythan))
  fit <- stats::lm(log(feeding) ~ log(mass), model$balance)
  expect_equal(
    unlist(allometric_slope(model, 0.9)[1:3], use.names = FALSE),
    unname(c(stats::coef(fit)[2], stats::confint(fit, level = 0.9)[2, ]))
  )
  expect_refused(allometric_slope(parameterise(chain_web())), "differ")
})

test_that("Pimenov's nine webs have the rates that a dense solution gives", {
  infeasible <- c(0, 4, 0, 3, 0, 0, 0, 21, 10)
  slope <- c(-0.178, -0.299, -0.262, -0.357, -0.253, -0.154, -0.271, -0.244, -0.279)
  ratio <- c(1.244, 2.890, 1, 11.98, 1, 1, 1.440, 9.883, 5.662)
  # The last two are shares of random draws, as this package found them; they guard against change.
  naive_share <- c(1, 0, 1, 0, 1, 1, 0.98, 0, 0)
  stable_share <- c(1, 0, 0, 1, 0, 0, 0, 0, 0)
  for (k in seq_along(pimenov_names)) {
    web <- pimenov_web(pimenov_names[k])
    model <- parameterise(web)
    consumers <- model$balance[!model$balance$basal, ]
    plain <- plain_balance(web)
    expect_relative(model$balance$feeding, plain$feeding, 1e-10)
    expect_within(
      stats::coef(stats::lm(log(plain$feeding) ~ log(web$species$mass)))[2], slope[k], 1e-3
    )
    expect_identical(plain$naive_faults, as.integer(infeasible[k]))
    faults <- feasibility(quietly(parameterise(web, method = "naive")))$faults
    expect_equal(nrow(faults), infeasible[k])
    expect_within(allometric_slope(model)$slope, slope[k], 0.001)
    expect_relative(max(consumers$feeding / consumers$metabolism), ratio[k], 0.001)
    naive <- ensemble(quietly(perturb_recipe(web, method = "naive")), measure_topology(), 300, 1, 1)
    expect_within(mean(naive$feasible), naive_share[k], 0.05)
    runs <- ensemble(perturb_recipe(web), measure_stability(), if (k == 8) 2 else 60, 1, 1)
    expect_within(mean(runs$class == "stable"), stable_share[k], 0.05)
  }
  for (web in lapply(c("Celtic", "Weddell"), pimenov_web)) {
    expect_refused(parameterise(web, "type2", max_feeding = 8 * web$species$mass^-0.25), "too low")
  }
  for (name in c("Tuesday", "Weddell", "Ythan")) {
    weak <- parameterise(pimenov_web(name), self_limitation = 0.001)
    expect_equal(stability(weak)$class, "unstable")
  }
})

test_that("a perturbed member is the web parameterised with lognormal noise", {
  recipe <- perturb_recipe(chain_web(), response = "type3", noise = c(0, 0.3))
  expect_equal(jacobian(draw(recipe, 1, 1)), jacobian(parameterise(chain_web(), "type3")))
  runs <- ensemble(recipe, function(model) log(equilibrium(model)), 300, seed = 1, threads = 1)
  expect_within(stats::sd(unlist(runs[runs$noise > 0, c("R", "C", "P")])), 0.3, 0.025)
  expect_within(derivatives(draw(recipe, 1, 2)), 0, 1e-12)
  still <- ensemble(quietly(perturb_recipe(ythan, noise = 0)), measure_topology(), 1, 1, 1)
  expect_equal(still$slope, allometric_slope(quietly(parameterise(ythan)))$slope)
  expect_refused(perturb_recipe(chain_web(), "type3"), "by name")
})

test_that("physiological rates follow their published constants", {
  # Yodzis and Innes (1992): 0.5, 2.3 and 54.9 times kg^(-1/4), here of 1e-4, 1 and 16 kg. Lang et
  # al. (2017): the efficiencies. Warming is exp(0.65 / 8.617e-5 * (1 / 293.15 - 1 / 303.15)) =
  # 2.337.
  names <- c("mud", "weed", "worm", "fish", "bird")
  web <- foodweb(
    data.frame(resource = names[c(1, 2, 3, 4)], consumer = names[c(3, 3, 4, 5)]),
    data.frame(
      species = names, mass = c(1, 1, 0.1, 1000, 16000),
      metabolic_type = c(
        "dead organic material", "primary producer", "ectotherm invertebrate",
        "Ectotherm vertebrate", "endotherm vertebrate"
      )
    )
  )
  mild <- add_physiology(web)
  expect_equal(mild$species$metabolic_rate[3:5], c(5, 2.3, 27.45))
  expect_within(mild$links$efficiency, c(0.158, 0.545, 0.906, 0.906), 6e-4)
  warm <- add_physiology(web, temperature = 30)
  expect_within((warm$species$metabolic_rate / mild$species$metabolic_rate)[4:5], c(2.337, 1), 1e-3)
  expect_equal(warm$links$efficiency > mild$links$efficiency, c(TRUE, TRUE, TRUE, FALSE))
  expect_equal(
    fluxes(too_fast(parameterise(mild)))["fish", "bird"], 27.45 / mild$links$efficiency[4]
  )
  web$species$metabolic_type[3] <- NA
  expect_message(add_physiology(web), "worm")
  web$species$metabolic_type[3] <- "robot"
  expect_refused(add_physiology(web), "robot.*worm")
})

test_that("a run is drawn relative to its start on request", {
  run <- simulate(logistic_model(), times = c(0, 30), initial = 0.25)
  figure <- autoplot(run, relative = TRUE)
  expect_draws(figure)
  expect_equal(figure$data$biomass, c(1, 4), tolerance = 1e-5)
  empty <- simulate(chemostat_model(), times = 0:1, initial = c(algae = 1, rotifers = 1, N = 0))
  expect_refused(autoplot(empty, relative = TRUE), "\"N\"")
})
