leading_of <- function(cells) {
  values <- eigen(cells, only.values = TRUE)$values
  values <- values[Im(values) >= 0]
  values[which.max(Re(values))]
}

# The derivative of the leading eigenvalue in the direction of a matrix.
leading_slope <- function(cells, direction, step = 1e-6) {
  (leading_of(cells + step * direction) - leading_of(cells - step * direction)) / (2 * step)
}

test_that("shares and contributions match finite differences, and add up", {
  withr::local_seed(1)
  for (trial in 1:8) {
    response <- c("type1", "type2")[trial %% 2 + 1]
    model <- quietly(parameterise(tangled_web(7, loops = 2), response, self_regulation = 0.05))
    cells <- jacobian(model)
    why <- explain_stability(model)
    only <- function(rows, columns, values = cells) {
      replace(0 * cells, cbind(rows, columns), values[cbind(rows, columns)])
    }
    names <- why$species$species
    moves <- Mod(sapply(names, function(i) leading_slope(cells, only(i, i, 0 * cells + 1))))
    expect_within(why$species$share, moves / sum(moves), 1e-5)
    pairs <- Map(function(i, j) only(c(i, j), c(j, i)), why$links$resource, why$links$consumer)
    expect_within(why$links$contribution, Re(sapply(pairs, leading_slope, cells = cells)), 1e-6)
    expect_equal(sum(why$links$contribution, why$species$contribution), stability(model)$leading)
    expect_equal(why$eigenvalue, as.complex(leading_of(cells)))
    fed <- why$links[why$links$feeding, ]
    expect_true(all(link_labels(fed) %in% link_labels(model$links)))
  }
})

test_that("the answer does not depend on any species' unit", {
  cells <- jacobian(quietly(parameterise(benguela, "type2")))
  units <- 10^seq(-2, 2, length.out = nrow(cells))
  parts <- c("species", "loops")
  expect_equal(
    explain_stability(cells * outer(units, 1 / units))[parts], explain_stability(cells)[parts],
    tolerance = 1e-6
  )
})

test_that("Lovinkhoeve has Neutel's diagonal strength and loop weight", {
  web <- balanced(soil_web("lovinkhoeve"))
  model <- quietly(parameterise(web, basal_fill = 0))
  deaths <- given_or(web$species$mortality, 0)
  expect_within(stability(jacobian(model) - diag(deaths))$leading, -1.12958, 5e-6)
  bare <- explain_stability(jacobian(model), losses = deaths)
  expect_within(bare$self_regulation, 0.1458993, 5e-8)
  for (why in list(bare, explain_stability(model))) {
    loop <- why$loops[why$loops$sign == "positive" & why$loops$length == 3, ][1, ]
    expect_within(loop$weight, 0.4973598, 5e-8)
    expect_identical(
      loop$species, "Phytophagous_nematodes -> Predatory_collembola -> Predatory_nematodes"
    )
  }
})

test_that("the heaviest loops are those that listing every loop finds", {
  withr::local_seed(2)
  cells <- matrix(stats::rnorm(36) * (stats::runif(36) < 0.8), 6)
  losses <- stats::runif(6, 0.5, 2)
  found <- explain_stability(cells, losses = losses, loops = 5)$loops
  for (length in 2:5) {
    paths <- as.matrix(expand.grid(rep(list(1:6), length)))
    paths <- paths[apply(paths, 1, function(x) !anyDuplicated(x) && x[1] == min(x)), ]
    products <- apply(paths, 1, function(x) prod(cells[cbind(c(x[-1], x[1]), x)] / losses[x]))
    for (sign in c(1, -1)) {
      heaviest <- utils::head(sort(sign * products[sign * products > 0], TRUE), 5)^(1 / length)
      own <- found$length == length & (found$sign == "positive") == (sign > 0)
      expect_equal(found$weight[own], unname(heaviest))
    }
  }
})

test_that("the self-regulation needed is where parameterise() turns stable", {
  for (web in list(benguela, balanced(bay_web()))) {
    build <- function(share) {
      quietly(parameterise(web, "type2", self_regulation = share, saturation = 0.1))
    }
    least <- explain_stability(build(0))$self_regulation
    expect_identical(stability(build(least * 1.001))$class, "stable")
    expect_identical(stability(build(least * 0.999))$class, "unstable")
    expect_equal(explain_stability(build(0.9))$self_regulation, least, tolerance = 1e-6)
  }
  expect_identical(explain_stability(parameterise(chain_web()))$self_regulation, 0)
  expect_identical(explain_stability(diag(2))$self_regulation, NA_real_)
  expect_equal(explain_stability(diag(c(3, 1)), losses = 0.5)$self_regulation, 6)
})

test_that("a window of stability is found, though more self-regulation loses it again", {
  # Damping only the second species stabilises this pair between 1 and 1.5.
  cells <- rbind(c(1, -1), c(1.5, 0))
  expect_identical(stability(cells - diag(c(0, 2)))$class, "unstable")
  expect_equal(explain_stability(cells, losses = c(0, 2))$self_regulation, 0.5, tolerance = 1e-8)
})

test_that("a neutral state names the groups that can stand in for one another", {
  links <- data.frame(
    resource = rep(c("grass", "algae", "seed"), c(3, 2, 1)),
    consumer = c("vole", "hare", "deer", "snail", "limpet", "finch")
  )
  why <- explain_stability(quietly(parameterise(foodweb(links))))
  expect_identical(lapply(why$groups, sort), list(c("deer", "hare", "vole"), c("limpet", "snail")))
  # Three consumers of one resource have two neutral modes, and two have one.
  shares <- stats::setNames(why$species$share, why$species$species)
  expect_equal(shares[c("vole", "snail", "finch")], c(vole = 2 / 9, snail = 1 / 6, finch = 0))
  expect_output(print(why), "stand in for one another.*Any `self_regulation`")
  expect_draws(autoplot(why))

  cycle <- explain_stability(glv_model(c(hare = 4, lynx = -1), rbind(c(0, -1), c(1, 0))))
  expect_equal(cycle$eigenvalue, 2i)
  expect_match(cycle$sentences[1], "period of 3.14")
  expect_equal(explain_stability(rbind(c(-1, 1), c(0, -1)))$species$share, c(0.5, 0.5))
})

test_that("Ythan's instability is Pygospio's, and Tuesday Lake's slowness a default's", {
  warm <- quietly(add_physiology(ythan, 10))
  model <- too_fast(quietly(parameterise(warm, "type2", biomass = c("POM (detritus)" = 1e9))))
  why <- explain_stability(model)
  expect_identical(why$species$species[1], "Pygospio elegans")
  expect_identical(why$self_regulation, NA_real_)
  expect_output(print(why), "Pygospio.*Implausible")
  expect_output(print(stability(model)), "explain_stability")
  expect_draws(autoplot(why))

  lake <- explain_stability(quietly(parameterise(add_physiology(tuesday_lake, 10), "type3")))
  expect_within(-1 / Re(lake$eigenvalue), 32, 0.5)
  expect_match(lake$assumption, "basal_fill")
  expect_match(explain_stability(parameterise(balanced(warm), "arena"))$assumption, "turnover")
})

test_that("no sentence claims more than the mode shows", {
  says <- function(...) paste(explain_stability(...)$sentences, collapse = " ")
  edited <- function(share) {
    model <- quietly(parameterise(benguela, "type2", self_regulation = share))
    set_parameters(model, enrichment = 1)
  }
  expect_match(says(edited(0.4)), "needs no further")
  expect_match(says(edited(0.3)), "further self-regulation of 0.029")
  expect_match(says(-diag(3) + 2 * diag(3)[, c(2, 3, 1)]), "the effects between")
  expect_match(says(rbind(c(-2, -1), c(1, 0))), "do not rely")
  expect_match(says(rbind(c(0, 1), c(0, 0))), "grow in proportion to time")
  expect_match(says(rbind(c(-1, 1), c(1, -1))), "up or down together")
  pair <- flow_model(hare_web(), "type2", capacity = 4, efficiency = 0.5, mortality = 0.2)
  expect_match(says(pair, state = c(4, 0)), "^Unstable: \"lynx\" is absent.*rate of 0.2.$")
})

test_that("an explanation gives its times in years where the model knows them", {
  bay <- quietly(parameterise(mass_balance(bay_web()), "arena"))
  expect_match(explain_stability(bay)$sentences[1], "time of [0-9.]+ years")
  expect_no_match(explain_stability(quietly(parameterise(benguela)))$sentences[1], "years")
})
