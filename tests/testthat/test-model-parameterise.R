loop_radius <- function(model) {
  removed <- fluxes(model)
  assimilated <- model$balance$feeding * model$balance$biomass
  max(Mod(eigen(sweep(removed, 2, assimilated, "/"), only.values = TRUE)$values))
}

cannibal_web <- function() {
  foodweb(
    data.frame(resource = c("R", "C"), consumer = "C"), data.frame(species = c("R", "C"), mass = 1)
  )
}

test_that("a chain has the rates worked out by hand", {
  model <- parameterise(chain_web(), efficiency = 0.5)
  expect_within(model$balance$feeding, c(13, 3, 1), 1e-9)
  expect_within(model$balance$net_growth, c(12, -1, -1), 1e-9)
  expect_within(jacobian(model), rbind(c(-6, -6, 0), c(3, 0, -2), c(0, 1, 0)), 1e-9)
  expect_within(stability(model)$leading, -0.7463094483, 1e-9)
  expect_equal(equilibrium(model), c(R = 1, C = 1, P = 1))
  expect_equal(fluxes(model)["R", "C"], 6)
  expect_identical(parameterize, parameterise)
})

test_that("cannibalism is solved exactly, and refused or damped at a radius of 1", {
  model <- parameterise(cannibal_web(), efficiency = 0.75)
  expect_within(model$balance$feeding, c(5, 3), 1e-9)
  expect_within(stability(model)$leading, -1.25, 1e-9)
  expect_within(loop_radius(model), 2 / 3, 1e-9)
  expect_refused(parameterise(cannibal_web(), efficiency = 0.5, loops = "error"), "\"C\"")
  expect_message(damped <- parameterise(cannibal_web(), efficiency = 0.5), "C -> C")
  expect_equal(damped$links$damping, c(1, 1 / 4))
  expect_within(loop_radius(damped), 0.4, 1e-12)
})

test_that("a loop just inside its limit is solved, and one just outside is refused", {
  web <- foodweb(data.frame(resource = c("R", "R", "A", "B"), consumer = c("A", "B", "B", "A")))
  expect_warning(
    near <- parameterise(web, efficiency = 0.5 + 1e-6, metabolism = 1, loops = "error"),
    "Implausible"
  )
  expect_relative(near$balance$feeding[-1], 1 / (1 - 0.5 / (0.5 + 1e-6)), 1e-8)
  expect_refused(parameterise(web, efficiency = 0.5 - 1e-9, loops = "error"), "loop")
})

test_that("random webs with loops meet the invariants under every response", {
  withr::local_seed(1)
  for (trial in 1:30) {
    web <- tangled_web(sample(4:25, 1), loops = sample(0:25, 1))
    size <- nrow(web$species)
    efficiency <- stats::runif(nrow(web$links), 0.1, 1)
    limitation <- stats::runif(size) * (trial %% 2)
    model <- quietly(parameterise(
      web, c("type1", "type2", "type3")[trial %% 3 + 1],
      efficiency = efficiency, self_limitation = limitation,
      preference = sample(c("biomass", "numbers"), 1), saturation = stats::runif(size, 0.1, 0.9)
    ))
    rates <- model$balance
    B <- equilibrium(model)
    expect_within(derivatives(model) / B / rates$feeding, 0, 1e-10)
    expect_true(all(rates$feeding >= rates$metabolism * (1 - 1e-12)))
    removed <- fluxes(model)[cbind(web$links$resource, web$links$consumer)]
    demand <- ((rates$metabolism + limitation * B) * B)[!rates$basal]
    expect_relative(
      sum((rates$predation * B)[rates$basal]), sum(demand, (1 - efficiency) * removed), 1e-10
    )
    slopes <- jacobian(model)
    expect_within(slopes, central_differences(model, B), 1e-7 * max(abs(slopes)))
    expect_lt(loop_radius(model), if (any(model$links$damping < 1)) 0.5 + 1e-8 else 1)
  }
})

test_that("no unit of biomass or time is assumed", {
  withr::local_seed(2)
  web <- tangled_web(15, loops = 3)
  for (response in c("type1", "type2", "type3")) {
    usual <- quietly(parameterise(web, response))
    for (unit in c(1e-15, 1e15)) {
      heavy <- quietly(parameterise(web, response, biomass = web$species$biomass * unit))
      quick <- quietly(parameterise(web, response, metabolism = web$species$mass^-0.25 * unit))
      expect_relative(heavy$balance$feeding, usual$balance$feeding, 1e-8)
      expect_relative(stability(heavy)$leading, stability(usual)$leading, 1e-8)
      expect_relative(stability(quick)$leading, stability(usual)$leading * unit, 1e-8)
    }
  }
})

test_that("linear feeding without loss in assimilation is never unstable", {
  withr::local_seed(3)
  for (trial in 1:20) {
    model <- quietly(parameterise(tangled_web(12, loops = 4), efficiency = 1))
    expect_false(stability(model)$class == "unstable")
  }
})

test_that("preferences set the diet", {
  web <- foodweb(
    data.frame(resource = c("a", "b"), consumer = "c", weight = c(1, 5)),
    data.frame(species = c("a", "b", "c"), mass = c(1, 4, 9), biomass = c(1, 2, 1))
  )
  ratio <- function(...) {
    removed <- fluxes(quietly(parameterise(web, ...)))
    removed["b", "c"] / removed["a", "c"]
  }
  expect_equal(ratio(), 2)
  expect_equal(ratio(response = "type3"), 4)
  expect_equal(ratio(preference = "numbers"), 1 / 2)
  expect_equal(ratio(response = "type3", preference = "numbers"), 1 / 4)
  expect_equal(ratio(preference = "weight"), 10)
  expect_equal(ratio(efficiency = c(b = 0.9)), 1)
  expect_equal(ratio(efficiency = c(0.2, 0.8)), 1 / 2)
  expect_equal(ratio(efficiency = replace(matrix(1, 3, 3), cbind(2, 3), 0.5)), 4)
  web$links$efficiency <- c(NA, 0.15)
  expect_equal(ratio(), 6)
  expect_equal(ratio(efficiency = 0.45), 2)
  expect_message(parameterise(web), "weights were not used")
})

test_that("competition, basal fill and maximum feeding enter the balance", {
  pairs <- data.frame(species = c("P", "R"), competitor = c("C", "P"), strength = c(0.5, 2))
  model <- parameterise(chain_web(), efficiency = 0.5, competition = pairs, basal_fill = 0.2)
  expect_equal(model$balance$feeding, c(1 + (8 + 2) / 0.8, 4, 1.5))
  expect_equal(model$species$crowding[1] / model$species$growth[1], 0.2)
  expect_within(derivatives(model), 0, 1e-12)
  cells <- replace(matrix(0, 3, 3), cbind(c(3, 1), c(2, 3)), c(0.5, 2))
  same <- parameterise(chain_web(), efficiency = 0.5, competition = cells, basal_fill = 0.2)
  expect_equal(jacobian(same), jacobian(model))

  capped <- parameterise(chain_web(), "type2", efficiency = 0.5, max_feeding = c(C = 4))
  expect_equal(capped$species$intake[-1], c(4, 2))
  expect_within(derivatives(capped), 0, 1e-12)
  expect_refused(parameterise(chain_web(), "type2", efficiency = 0.5, max_feeding = 3), "\"C\"")
})

test_that("gaps in the web are filled and reported", {
  web <- foodweb(
    data.frame(resource = c("mud", "alga", "alga", "alga"), consumer = c("a", "a", "b", "c")),
    data.frame(
      species = c("alone", "mud", "alga", "a", "b", "c"), mass = c(1e-9, NA, 0.1, 1, 100, NA)
    )
  )
  model <- quietly(parameterise(web, biomass = 1:6))
  expect_equal(model$balance$mass, c(0.1, 0.1, 1, 100, 10))
  expect_equal(unname(equilibrium(model)), 2:6)
  for (name in c("alone", "mud", "c")) expect_match(model$notes, dQuote(name, FALSE), all = FALSE)
  expect_message(parameterise(foodweb(web$links)), "no masses")
})

test_that("bad input is refused with the culprit's name", {
  web <- chain_web()
  for (value in c(-1, 0, NA, Inf)) {
    expect_refused(parameterise(web, biomass = c(1, value, 1)), "biomass.*\"C\"")
    expect_refused(parameterise(web, metabolism = c(1, 1, value)), "metabolism.*\"P\"")
    expect_refused(parameterise(web, efficiency = c(C = value)), "efficiency.*C -> P")
  }
  expect_refused(parameterise(web, biomass = c(R = 1, Q = 1)), "\"Q\"")
  expect_refused(parameterise(web, biomass = c(R = 1, R = 1)), "repeats \"R\"")
  expect_refused(parameterise(web, self_limitation = 1:2), "2 values for 3 species")
  expect_refused(parameterise(web, efficiency = 1:3 / 4), "3 values for 2 links")
  expect_refused(parameterise(web, respons = "type4"), "type4")
  expect_refused(parameterise(web, saturaton = 0.4), "saturaton")
  expect_refused(parameterise(web, "type3", biomass = 1e200), "units")
  fish <- c("Pike", "Perch")
  adrift <- rbind(web$links, data.frame(resource = fish, consumer = rev(fish)))
  expect_refused(parameterise(foodweb(adrift)), "2 species.*Pike.*prune")
})

test_that("fluxes equal fluxweb's", {
  skip_if_not_installed("fluxweb")
  withr::local_seed(4)
  web <- tangled_web(30)
  efficiency <- matrix(stats::runif(900, 0.2, 0.9), 30)
  model <- parameterise(web, efficiency = efficiency)
  theirs <- fluxweb::fluxing(
    as.matrix(web) / efficiency, web$species$biomass, web$species$mass^-0.25,
    efficiency * as.matrix(web),
    ef.level = "link.specific"
  )
  expect_within(fluxes(model), theirs, 1e-10 * max(theirs))
})

test_that("Pimenov's nine webs have the eigenvalues of Jacobians written out in full", {
  leading <- rbind(
    c(-0.11645, -0.2547, -0.08795, -0.17541), c(0, -0.1378, 0.02627, 0), c(0, -0.6073, 0, 0),
    c(-0.003292, -0.1504, 0.006455, -0.001952), c(0, -0.1854, 0, 0), c(0, -1, 0, 0),
    c(0.32074, -0.6898, 0.5132, -0.05807), c(0.11623, -0.1245, 0.9111, 0),
    c(0.017274, -0.9721, 1.8535, 0)
  )
  zeros <- c(Frome = 16, Mulgrave = 4, Silwood = 2)
  for (k in seq_along(pimenov_names)) {
    web <- pimenov_web(pimenov_names[k])
    results <- lapply(list(
      parameterise(web), parameterise(web, self_limitation = 1), parameterise(web, "type2"),
      parameterise(web, "type3")
    ), stability)
    classes <- c("stable", "neutral", "unstable")[sign(leading[k, ]) + 2]
    expect_equal(vapply(results, `[[`, "", "class"), classes)
    signed <- leading[k, ] != 0
    plain <- mapply(
      function(...) max(Re(eigen(plain_balance(web, ...)$jacobian, only.values = TRUE)$values)),
      limitation = c(0, 1, 0, 0), saturation = c(0, 0, 0.5, 0.5), hill = c(1, 1, 1, 2)
    )
    expect_within(plain, leading[k, ], 1e-4)
    expect_relative(vapply(results, `[[`, 1, "leading")[signed], leading[k, signed], 1e-3)
    if (pimenov_names[k] %in% names(zeros)) {
      expect_equal(sum(Mod(results[[1]]$eigenvalues) < 1e-9), zeros[[pimenov_names[k]]])
    }
  }
})

test_that("a saturation that linear feeding cannot use is pointed out", {
  expect_match(quietly(parameterise(ythan, saturation = 0.3))$notes, "saturation", all = FALSE)
  expect_no_match(quietly(parameterise(ythan))$notes, "saturation")
})

test_that("recipes and measures share the defaults of parameterise()", {
  exact <- quietly(draw(perturb_recipe(benguela, response = "type2", noise = 0), 1))
  model <- quietly(parameterise(benguela, "type2"))
  expect_equal(exact$species, model$species)
  expect_equal(exact$links$loss, model$links$loss)
  measured <- ensemble(rank_recipe(4, 1, 2), measure_stability(response = "type2"), 1, 1, 1)
  built <- quietly(parameterise(rank_web(4, 1, 2), "type2"))
  expect_equal(measured$leading, stability(built)$leading)
})
