# The estimators of Sauve and Barraquand (2020). Each takes the checked tables from
# `seasonal_tables()`, in which a value that the user gave replaces its estimate.

days_in_year <- 365

#' Growth and crowding of the prey
#' @param prey,groups Checked data frames.
#' @inheritParams refuse
#' @noRd
estimate_prey <- function(prey, groups, call) {
  dynamic <- !prey$constant
  group <- match(prey$group, groups$group)
  weighed <- dynamic & !is.na(prey$mass)
  mean_mass <- tapply(prey$mass[weighed], factor(group[weighed], seq_len(nrow(groups))), mean)
  reference_mass <- given_or(groups$reference_mass, as.vector(mean_mass))[group]
  reference_rate <- given_or(groups$reference_rate, log1p(groups$max_young / 2))[group]
  growth <- given_or(prey$growth_rate, reference_rate * (prey$mass / reference_mass)^(-1 / 4))
  refuse_culprits(
    prey$species[dynamic & !is.finite(growth)], "No growth rate can be estimated for",
    "Give each a {.field growth_rate}, or a {.field mass} and a {.field group} that has a
     {.field max_young} or {.field reference_rate} in {.arg groups}.", call
  )

  seasonal <- prey[c("spring_biomass", "summer_biomass", "winter_biomass")]
  largest <- rlang::exec(pmax, !!!seasonal, na.rm = TRUE)
  peak <- given_or(prey$max_biomass, largest)
  note_species(
    prey$species[which(dynamic & is.na(prey$crowding) & peak < 0.999 * largest)],
    "Kept a {.field max_biomass} that is below a seasonal biomass for"
  )
  crowding <- given_or(prey$crowding, growth / peak)
  refuse_culprits(
    prey$species[dynamic & !is.finite(crowding)], "No crowding can be estimated for",
    "Give each a {.field max_biomass}, or set {.field constant} to TRUE.", call
  )
  note_species(
    prey$species[dynamic & is.na(prey$max_biomass) & is.na(prey$crowding)],
    "Took the largest seasonal biomass as {.field max_biomass} for"
  )
  initial <- Reduce(given_or, c(prey["initial_biomass"], seasonal[c(1, 3, 2)], list(peak)))
  refuse_culprits(
    prey$species[dynamic & is.na(initial)], "There is no biomass to start from for",
    "Give each an {.field initial_biomass}.", call
  )
  note_species(
    prey$species[dynamic & is.na(prey$initial_biomass)],
    "Started from the spring, else winter, summer or maximum, biomass for"
  )
  data.frame(
    species = prey$species, group = prey$group, constant = prey$constant,
    growth_rate = ifelse(dynamic, growth, 0), crowding = ifelse(dynamic, crowding, 0),
    initial_biomass = ifelse(dynamic, initial, 1)
  )
}

#' Handling time, mortality and regulation of the predators
#' @param predators Checked data frame.
#' @param regulation Character vector by predator: `"model"` or `"data"`.
#' @param settings List of the checked `response`, `efficiency`, `headroom` and `season_days`.
#' @inheritParams estimate_prey
#' @noRd
estimate_predators <- function(predators, regulation, settings, call) {
  species <- predators$species
  juvenile <- ifelse(predators$young_per_adult %in% 0, 0, predators$juvenile_intake)
  most_eaten <- days_in_year * (predators$daily_intake + predators$young_per_adult * juvenile)
  handling <- given_or(predators$handling_time, 1 / most_eaten)
  refuse_culprits(
    species[settings$response == "type2" & !is.finite(handling)],
    "No handling time can be estimated for",
    "Give each {.field young_per_adult} and {.field juvenile_intake}, or {.field handling_time}.",
    call
  )
  mortality <- given_or(predators$mortality, 1 / predators$longevity)
  refuse_culprits(
    species[!is.finite(mortality)], "No mortality can be estimated for",
    "Give each a {.field longevity} or a {.field mortality}.", call
  )

  efficiency <- given_or(predators$efficiency, settings$efficiency)
  before <- predators$pre_breeding_biomass
  after <- predators$post_breeding_biomass
  by_model <- (efficiency / (handling * predators$mass) - mortality) / (settings$headroom * after)
  by_data <- log(after / before) / (settings$season_days[["summer"]] / days_in_year * before)
  used <- given_or(predators$regulation, ifelse(regulation == "model", by_model, by_data))
  refuse_culprits(
    species[!is.finite(used)], "No regulation can be estimated for",
    "Give each its breeding biomasses and a handling time, or a {.field regulation}.", call
  )
  refuse_culprits(
    species[used <= 0 & regulation == "data"],
    "Regulation would be 0 or less, because biomass does not rise with breeding, for",
    "Name it in {.arg regulation}, as in {.code c(\"data\", Otter = \"model\")}, or give it a value
     in the column {.field regulation}.", call
  )
  refuse_culprits(
    species[used <= 0],
    "Regulation would be 0 or less, because the largest intake cannot offset mortality, for",
    "Check the units (g, g/day, years), or give a value in the column {.field regulation}.", call
  )

  initial <- given_or(predators$initial_biomass, given_or(before, after))
  refuse_culprits(
    species[is.na(initial)], "There is no biomass to start from for",
    "Give each an {.field initial_biomass}.", call
  )
  note_species(
    species[is.na(predators$initial_biomass)],
    "Started from the pre-breeding, else post-breeding, biomass for"
  )
  data.frame(
    species = species, mass = predators$mass, efficiency = efficiency, handling_time = handling,
    mortality = mortality, regulation_model = by_model, regulation_data = by_data,
    regulation = used, initial_biomass = initial
  )
}

#' Intake in each row of the diet, in grams for each predator and season
#' @param tables List from `seasonal_tables()`.
#' @param season_days Numeric vector named by season.
#' @inheritParams estimate_prey
#' @noRd
estimate_intakes <- function(tables, season_days, call) {
  diet <- tables$diet
  predators <- tables$predators
  present <- cbind(summer = predators$summer_days, winter = predators$winter_days)
  # A day's grace allows for leap years.
  refuse_culprits(
    predators$species[colSums(t(present) > season_days + 1) > 0],
    "More days are given for a season than the season has, for",
    "Check {.field summer_days} and {.field winter_days}, or set the argument {.arg summer_days}.",
    call
  )
  cell <- cbind(match(diet$consumer, predators$species), match(diet$season, names(season_days)))
  total <- stats::ave(diet$share, cell[, 1], cell[, 2], FUN = sum)
  share <- ifelse(total > 0, diet$share / total, 0)
  note_species(
    diet$consumer[total > 0 & abs(total - 1) > 1e-6 & abs(total - 100) > 1e-4],
    "Rescaled the shares of each season to sum to one for"
  )
  intake <- given_or(diet$intake, predators$daily_intake[cell[, 1]] * share * present[cell])

  migratory <- diet$resource %in% tables$prey$species[tables$prey$migratory]
  away <- migratory & diet$season == "winter" & intake > 0
  note_species(diet$resource[away], "Dropped the winter intake of the migratory")
  intake[away] <- 0
  fed <- array(FALSE, dim(present))
  fed[cell[intake > 0, , drop = FALSE]] <- TRUE
  note_species(
    predators$species[rowSums(present > 0 & !fed) > 0],
    "Assumed no feeding in a season with days present but no diet for"
  )
  note_species(
    diet$consumer[share > 0 & present[cell] == 0 & intake == 0],
    "Ignored the diet in a season with no days present for"
  )
  data.frame(diet[c("resource", "consumer", "season")], share = share, intake = intake)
}

#' Intakes and discovery rates, a row for each link and season
#' @param handling Numeric vector by predator.
#' @inheritParams estimate_intakes
#' @inheritParams estimate_predators
#' @noRd
estimate_diet <- function(tables, handling, settings, call) {
  diet <- estimate_intakes(tables, settings$season_days, call)
  prey <- tables$prey[match(diet$resource, tables$prey$species), ]
  biomass <- ifelse(diet$season == "summer", prey$summer_biomass, prey$winter_biomass)
  biomass[prey$constant] <- 1
  for (season in names(settings$season_days)) {
    refuse_culprits(
      diet$resource[diet$season == season & diet$intake > 0 & given_or(biomass, 0) == 0],
      paste("There is intake in", season, "but no biomass of"),
      "Give its biomass in that season, mark it {.field migratory} or {.field constant}, or take it
       out of {.arg diet}.", call
    )
  }
  yearly <- diet$intake * days_in_year / unname(settings$season_days[diet$season])
  diet$saturation <- handling[match(diet$consumer, tables$predators$species)] *
    stats::ave(yearly, diet$consumer, diet$season, FUN = sum)
  # A predator without young has a saturation of exactly 1, apart from rounding error.
  saturated <- given_or(diet$saturation, 0) >= 1 - 1e-12
  type2 <- settings$response == "type2"
  refuse_culprits(
    diet$consumer[type2 & saturated],
    "Saturation is 1 or more, so that no time is left to search, for",
    "A type II response needs intake below 1 / handling time: check {.field young_per_adult} and
     {.field juvenile_intake}, or give a shorter {.field handling_time}.", call
  )
  diet$discovery_type1 <- ifelse(diet$intake > 0, yearly / biomass, 0)
  diet$discovery_type2 <- ifelse(saturated, NA_real_, diet$discovery_type1 / (1 - diet$saturation))
  estimate <- if (type2) diet$discovery_type2 else diet$discovery_type1
  diet$discovery <- given_or(tables$diet$discovery, estimate)
  refuse_culprits(
    diet$consumer[!is.finite(diet$discovery)], "Discovery rates are too large to compute for",
    "Check the units of intake and biomass.", call
  )
  diet
}

#' The mean and signed amplitude of each link's discovery rate
#' @param diet Data frame from `estimate_diet()`.
#' @param species Character vector of all species.
#' @noRd
seasonal_links <- function(diet, species) {
  diet <- diet[diet$discovery > 0, ]
  key <- link_keys(diet, species)
  first <- !duplicated(key)
  in_season <- function(season) {
    rows <- diet$season == season
    given_or(diet$discovery[rows][match(key[first], key[rows])], 0)
  }
  summer <- in_season("summer")
  winter <- in_season("winter")
  data.frame(
    resource = diet$resource[first], consumer = diet$consumer[first], summer = summer,
    winter = winter, mean = (summer + winter) / 2, amplitude = (summer - winter) / (summer + winter)
  )
}
