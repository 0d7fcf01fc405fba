toy_tables <- function() {
  list(
    predators = data.frame(
      species = "P", mass = 1000, daily_intake = 100, juvenile_intake = 50, young_per_adult = 1,
      summer_days = 168, winter_days = 197, longevity = 20, pre_breeding_biomass = 2,
      post_breeding_biomass = 3, initial_biomass = 2
    ),
    prey = data.frame(
      species = c("A", "B"), summer_biomass = c(500, 200), winter_biomass = c(100, 150),
      max_biomass = c(1000, 400), initial_biomass = c(100, 150), growth_rate = 2
    ),
    diet = data.frame(
      resource = c("A", "B"), consumer = "P", season = rep(c("summer", "winter"), each = 2),
      share = c(0.75, 0.25, 0.4, 0.6)
    )
  )
}

from_tables <- function(tables, ...) quietly(rlang::exec(seasonal_model, !!!tables, ...))

bialowieza_tables <- function() {
  names <- rlang::set_names(c("predators", "prey", "diet", "groups"))
  lapply(names, function(name) read.csv(reference_file("bialowieza", "tidy", paste0(name, ".csv"))))
}

# Rosenzweig and MacArthur's model as Rinaldi et al. (1993) force it.
forced_pair <- function(half_saturation, amplitude = NULL, ...) {
  model <- flow_model(
    foodweb(data.frame(resource = "x", consumer = "y")), "type2",
    growth = 2 * pi, intake = 4 * pi, half_saturation = half_saturation, efficiency = 1,
    mortality = 2 * pi, initial = 0.3
  )
  set_forcing(model, "half_saturation", amplitude, ...)
}

# The state of that model some years on, by deSolve.
forced_years <- function(half_saturation, amplitude, state, years) {
  rates <- function(time, u, parameters) {
    x <- exp(u)
    attack <- 4 * pi / (half_saturation * (1 + amplitude * sin(2 * pi * time)) + x[1])
    list(c(2 * pi * (1 - x[1]) - attack * x[2], attack * x[1] - 2 * pi))
  }
  exp(deSolve::lsoda(log(state), 0:years, rates, NULL, rtol = 1e-12, atol = 1e-12)[years + 1, -1])
}
