# The balance of metabolic and soil webs, from the top down.

#' Balance a web by its consumers' needs
#' @inheritParams mass_balance
#' @param plan List from `plan_balance()`, with `turnover`.
#' @inheritParams refuse
#' @return List of the `web`, its `budget` (the flows and biomasses that C++ found), the flags
#'   `eats` by species, and any `inputs` that C++ took.
#' @noRd
balance_demand <- function(web, plan, metabolism, efficiency, loops, call) {
  soil <- plan$method == "soil"
  named <- c("given_import", "landings", "emigration")
  if (soil) named <- c(named, "mortality", "assimilation", "production_efficiency")
  web$species <- name_inputs(web$species, named)
  if (!soil) web <- with_metabolism(web, metabolism, efficiency, call)
  web <- drop_unlinked(separate_detritus(web, call))
  core <- core_web(web)
  check_fed(web, cpp_basal_distance(core) < 0, call)
  names <- web$species$species
  living <- web$species$living
  eats <- names %in% web$links$consumer
  unweighted <- all(is.na(web$links[["weight"]]))
  core$weight <- if (unweighted) rep(1, nrow(web$links)) else link_weights(web, call)

  sized <- web$species
  sized$mass <- sizes_for_balance(web, eats, needed = !soil, call)
  rates <- if (soil) {
    soil_rates(sized, core, eats, call)
  } else {
    metabolic_rates(sized, web$links, eats, call)
  }
  inputs <- c(
    rates, known_exchanges(sized, core, eats, plan$weights, call),
    list(
      web = core, living = living, by_biomass = plan$weights == "preference",
      damp_loops = loops == "damp", fates = as_passages(detritus_fates(web, call), living)
    )
  )
  biomass <- biomass_from_mass(sized, eats, call)
  inputs$guessed <- is.na(biomass)
  solve <- function(biomass) {
    found <- cpp_solve_demand(c(inputs, list(biomass = given_or(biomass, 0))))
    if (length(found$looping) > 0) {
      looping <- names[found$looping]
      refuse(c(
        "No balance exists: the loop of {.val {few(looping)}} eats more than it yields.",
        i = "Use {.code loops = \"damp\"}, or raise the efficiencies."
      ), call, species = looping)
    }
    check_surplus_leaves(found$lacking, names, call)
    found
  }
  found <- solve(biomass)
  first <- found$budget
  through <- sum_by(first$flow, core$resource, core$size) + first$death + first$export + first$catch
  biomass <- biomass_from_turnover(biomass, through, names, eats + 2 * living, plan$turnover)
  if (any(inputs$guessed & living)) found <- solve(biomass)
  found$budget$biomass <- biomass
  tell_of_demand(web, found, inputs, plan)
  list(web = web, budget = found$budget, eats = eats, inputs = inputs)
}

#' A web that holds the user's metabolic rates and efficiencies
#' @inheritParams balance_demand
#' @noRd
with_metabolism <- function(web, metabolism, efficiency, call) {
  names <- web$species$species
  if (!is.null(metabolism)) {
    own <- input_numbers(web$species, "metabolic_rate", min = 0, call = call)
    rates <- check_per_species(metabolism, names, min = 0, default = 0, call = call)
    web$species$metabolic_rate <- ifelse(names %in% (names(metabolism) %||% names), rates, own)
  }
  usual <- formals(parameterise)$efficiency
  values <- link_efficiencies(efficiency, web, usual, call)
  unknown <- rep_len(is.na(web$links[["efficiency"]] %||% NA), length(values))
  if (!is.null(efficiency)) {
    unknown <- unknown & !web$links$resource %in% (names(efficiency) %||% web$links$resource)
  }
  if (any(unknown)) {
    add_note(c(
      "Gave {sum(unknown)} link{?s} an {.arg efficiency} of {usual}; {.fn add_physiology} sets it",
      "by the kind of food."
    ))
  }
  web$links$efficiency <- values
  web
}

#' A web without the living species that have no link
#' @param web A web from `separate_detritus()`.
#' @noRd
drop_unlinked <- function(web) {
  names <- web$species$species
  kept <- names %in% c(web$links$resource, web$links$consumer) | !web$species$living
  note_species(names[!kept], "Dropped the species with no feeding link:")
  web$species <- plain_table(web$species[kept, , drop = FALSE])
  web$returned <- web$returned[kept, , drop = FALSE]
  web
}

#' Masses, with a consumer's missing mass estimated where its rate or biomass depends on it
#' @inheritParams drop_unlinked
#' @param eats Logical vector by species.
#' @param needed Flag: do metabolic rates follow from mass where they are missing?
#' @inheritParams refuse
#' @noRd
sizes_for_balance <- function(web, eats, needed, call) {
  mass <- as.double(web$species$mass)
  unrated <- needed & is.na(web$species[["metabolic_rate"]] %||% NA)
  gaps <- is.na(mass) & eats & (unrated | is.na(web$species$biomass))
  if (any(gaps) && !all(is.na(mass))) {
    mass[gaps] <- fill_masses(web, call)$mass[gaps]
    note_species(
      web$species$species[gaps], "Took the geometric mean mass at the nearest trophic level for"
    )
  }
  mass
}

#' The rates that `read_demand()` takes in C++, for metabolic and for soil input
#' @param species,links Data frames.
#' @param core List from `core_web()`.
#' @inheritParams sizes_for_balance
#' @noRd
metabolic_rates <- function(species, links, eats, call) {
  rates <- input_numbers(species, "metabolic_rate", min = 0, call = call)
  if (any(!is.na(rates[eats]))) {
    # A rate estimated from mass would not have the same unit of time as the given rates.
    refuse_culprits(
      species$species[eats & is.na(rates)], "There is no metabolic rate for",
      "Give one for every consumer, or use {.fn add_physiology}.", call
    )
  } else {
    rates <- ifelse(eats, given_or(species$mass, 1), species$mass)^-0.25
    add_note(if (all(is.na(species$mass))) {
      "The web has no masses, so every consumer respires its own biomass in a unit of time."
    } else {
      "Metabolic rates are mass to the power -1/4. For rates by the year, use {.fn add_physiology}."
    })
  }
  refuse_culprits(
    species$species[eats & rates == 0], "The metabolic rate is 0 for", "Give a positive one.", call
  )
  none <- numeric(nrow(species))
  list(
    metabolism = given_or(rates, 0), mortality = none, production_efficiency = none + 1,
    assimilated = links$efficiency
  )
}

soil_rates <- function(species, core, eats, call) {
  mortality <- input_numbers(species, "mortality", min = 0, call = call)
  # Tables often give detritus and plants a 0 here, which means nothing.
  share <- function(column) {
    values <- input_numbers(species, column, min = 0, max = 1, call = call)
    ifelse(eats, values, ifelse(values %in% c(0, NA), 1, values))
  }
  assimilation <- share("assimilation")
  efficiency <- share("production_efficiency")
  refuse_culprits(
    species$species[eats & (is.na(mortality) | !(assimilation * efficiency > 0) %in% TRUE)],
    "A {.field mortality}, {.field assimilation} or {.field production_efficiency} is missing for",
    "Every consumer needs all three, and the last two must be above 0.", call
  )
  note_species(
    species$species[species$living & is.na(mortality)], "Took the missing mortality as 0 for"
  )
  list(
    metabolism = numeric(nrow(species)), mortality = given_or(mortality, 0),
    production_efficiency = efficiency, assimilated = assimilation[core$consumer]
  )
}

#' The catches, exports and imports that a metabolic or soil web states, as C++ takes them
#' @inheritParams metabolic_rates
#' @param weights String: what the links' weights are.
#' @noRd
known_exchanges <- function(species, core, eats, weights, call) {
  import <- input_flows(species, "given_import", call = call)
  shared <- eats & weights == "diet"
  note_species(
    species$species[import > 0 & species$living & !shared],
    "An {.field import} applies only to detritus or to diet shares, so it was not used for"
  )
  whole <- import + sum_by(core$weight, core$consumer, core$size)
  list(
    imported = ifelse(shared, import / whole, 0), import = import * !species$living,
    catch = input_flows(species, "landings", call = call),
    export = input_flows(species, "emigration", call = call)
  )
}

#' Say what the balance solved and changed, and what looks wrong
#' @inheritParams balance_demand
#' @param found List from `cpp_solve_demand()`.
#' @param inputs List: what `cpp_solve_demand()` was given.
#' @noRd
tell_of_demand <- function(web, found, inputs, plan) {
  names <- web$species$species
  add_note(c(
    "Solved {nrow(web$links)} flow{?s} from the consumers'",
    if (plan$method == "soil") "death rates and efficiencies," else "metabolic rates,",
    if (plan$weights == "diet") "at the diets given." else "with diets in proportion to",
    if (plan$weights != "diet") {
      if (all(inputs$web$weight == 1)) "biomass." else "preference times biomass."
    }
  ))
  damped <- found$damping < 1
  if (any(damped)) {
    say <- if (plan$weights == "diet") warn_and_note else add_note
    say(c(
      "Loops ate more than they yield, so the weight of {sum(damped)} link{?s} in them was divided
       by {1 / min(found$damping)}: {.val {few(link_labels(web$links)[damped])}}."
    ))
  }
  short <- found$lacking > 0
  if (any(short)) {
    add_note(c(
      "More is eaten of {.val {few(names[short])}} than the web returns, so an outside input of",
      "{few(signif(found$lacking[short], 4))} closes the balance."
    ))
  }
  if (plan$method == "soil") {
    return()
  }
  core <- inputs$web
  assimilated <- sum_by(found$budget$flow * inputs$assimilated, core$consumer, core$size)
  # The limit on feeding over metabolism is stricter for measured biomasses than for the equal
  # biomasses that parameterise() assumes.
  excess <- feeding_excess(plain_table(list(
    species = names, basal = assimilated == 0, feeding = assimilated,
    metabolism = found$budget$respiration
  )), limit = if (all(is.na(web$species$biomass))) 1000 else 100)
  if (length(excess) > 0) {
    say <- if (excess[1] > 1e4) warn_and_note else add_note
    say("{excess_text(excess)} Check those biomasses, and the diets of their consumers.")
  }
}
