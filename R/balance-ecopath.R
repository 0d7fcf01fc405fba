# The inputs of Ecopath's balance. C++ solves it, and balance-faults.R says why it failed.

# Ecopath's default.
usual_unassimilated <- 0.2

#' Balance an Ecopath model
#' @inherit balance_demand
#' @noRd
balance_ecopath <- function(web, plan, call) {
  web$species <- with_fleet_totals(name_inputs(web$species, checked_inputs$ecopath), call)
  web$species$Type <- type_codes(web$species[["Type"]], call)
  if (is.null(web$species[["PB"]])) web$species$PB <- NA_real_
  web <- separate_detritus(web, call)
  species <- web$species
  names <- species$species
  living <- species$living
  diets <- ecopath_diets(web, call)
  # The next two calls fill in missing inputs on a copy, so the web's own columns stay as given.
  given <- with_stanza_rates(species, call)
  given <- with_solved_consumption(given, diets, call)
  fates <- detritus_fates(web, call)
  inputs <- c(
    ecopath_rates(given, diets$eats, call),
    ecopath_exchanges(species, fates, call),
    list(
      web = diets$core, living = living, biomass = as.double(given$biomass),
      primary_share = primary_shares(species, diets$eats, call),
      imported = diets$imported, fates = as_passages(fates, living)
    )
  )
  found <- cpp_solve_ecopath(inputs)
  if (!found$holds) refuse_unbalanced(web, inputs, found, call)
  tell_of_ecopath(given, inputs, found)

  budget <- found$budget
  through <- sum_by(budget$flow, inputs$web$resource, length(names)) +
    Reduce(`+`, budget[c("death", "export", "catch", "accumulation")])
  own <- input_numbers(species, "PB", min = 0, call = call)
  turnover <- stats::setNames(ifelse(own %in% c(0, NA), 0.5, own), names)
  turnover[names(plan$turnover)] <- plan$turnover
  if (anyNA(budget$biomass[through > 0]) || !is.null(plan$turnover)) {
    budget$biomass <- biomass_from_turnover(budget$biomass, through, names, living, turnover)
  }
  if (length(inputs$discards$from) > 0) {
    cells <- passages_to_matrix(inputs$discards, living)
    web$species <- with_passages(species, "discards", names[!living], cells)
  }
  list(
    web = web, budget = budget, eats = diets$eats, inputs = inputs, unexplained = found$unexplained
  )
}

#' Ecopath's types as numbers, where they were given in words
#' @param type Vector, or `NULL`.
#' @inheritParams balance_demand
#' @noRd
type_codes <- function(type, call) {
  if (!is.character(type) && !is.factor(type)) {
    return(type)
  }
  codes <- match(tolower(type), c("consumer", "producer", "detritus")) - 1
  refuse_culprits(
    as.character(type[is.na(codes) & !is.na(type)]), "The {.field Type} of a group cannot be",
    "Use consumer, producer and detritus, or 0, 1 and 2.", call
  )
  codes
}

#' The diets as shares of each group's consumption
#' @param web A web from `separate_detritus()`.
#' @inheritParams balance_demand
#' @return List of the `core` web (as from `core_web()`), each group's `imported` share, and whether
#'   each group `eats`.
#' @noRd
ecopath_diets <- function(web, call) {
  species <- web$species
  names <- species$species
  core <- core_web(web)
  if (is.null(web$links[["weight"]]) && anyDuplicated(core$consumer)) {
    refuse(c(
      "An Ecopath model needs diets, and the links have no weights.",
      i = "Give each link its share of the consumer's diet, in a column called {.field weight}."
    ), call)
  }
  weight <- if (is.null(web$links[["weight"]])) rep(1, nrow(web$links)) else link_weights(web, call)
  imported <- input_flows(species, "given_import", call = call) * species$living
  totals <- sum_by(weight, core$consumer, core$size) + imported
  type <- input_numbers(species, "Type", min = 0, max = 2, call = call)
  type <- given_or(type, as.double(totals == 0))
  eats <- species$living & type < 1
  refuse_culprits(
    names[species$living & !eats & totals > 0], "There is a diet for the producers",
    "Give a mixotroph a {.field Type} between 0 and 1: its share of primary production.", call
  )
  whole <- if (isTRUE(stats::median(totals[eats]) > 50)) 100 else 1
  if (whole == 100) add_note("Took the diets as percentages.")
  totals <- totals / whole
  # A mixotroph's diet may add up to 1, or to the share of its intake that it eats.
  eaten <- ifelse(eats, 1 - type, 0)
  target <- ifelse(abs(totals - 1) < abs(totals - eaten), 1, eaten)
  error <- ifelse(eats, totals / target - 1, 0)
  wrong <- abs(error) > 0.05
  if (any(wrong)) {
    refuse(c(
      "The diet of {.val {few(names[wrong])}} adds up to {few(signif(totals[wrong], 3))}, not 1.",
      i = "Look for a prey that is missing or entered twice, and check that prey are in rows. Food
           from outside belongs in a row called {.val Import}. A diet of 0 often means that the
           name is spelt differently in the two tables."
    ), call, species = names[wrong])
  }
  rescaled <- abs(error) > 1e-3
  if (any(rescaled)) {
    add_note(c(
      "Rescaled the diets of {.val {few(names[rescaled])}}, which added up to",
      "{span_text(totals[rescaled])}."
    ))
  }
  factor <- ifelse(eats, eaten / ifelse(rescaled, totals, target) / whole, 0)
  core$weight <- weight * factor[core$consumer]
  # Ecopath's arithmetic lets the small remainder of a diet come from outside.
  remainder <- ifelse(!rescaled & error < -1e-6, -error * eaten, 0)
  list(core = core, imported = ifelse(eats, imported * factor + type + remainder, 0), eats = eats)
}

#' `PB`, `QB`, `EE` and the `unassimilated` shares, with `NA` only for what C++ is to solve for
#' @param species Data frame with `living`.
#' @param eats Logical vector by species.
#' @inheritParams balance_demand
#' @noRd
ecopath_rates <- function(species, eats, call) {
  names <- species$species
  living <- species$living
  rate <- function(column) replace(input_rates(species, column, call), !living, NA)
  pb <- rate("PB")
  qb <- rate("QB")
  ratio <- rate("ProdCons")
  note_species(names[!eats & !is.na(qb)], "Did not use the {.field QB} of the producers")
  note_species(
    names[which(abs(pb / qb / ratio - 1) > 0.05)],
    "Did not use {.field ProdCons}, which differs from {.field PB} over {.field QB}, for"
  )
  qb <- ifelse(eats, given_or(qb, pb / ratio), 0)
  pb <- given_or(pb, ifelse(eats, qb * ratio, NA))
  ee <- replace(input_numbers(species, "EE", min = 0, call = call), !living, NA)
  known <- !is.na(species$biomass)
  refuse_culprits(
    names[living & (is.na(qb) | is.na(pb) & !(known & (ee > 0) %in% TRUE))],
    "A {.field PB} or {.field QB} is missing for",
    "A consumer needs two of {.field PB}, {.field QB} and {.field ProdCons}, and a producer
     {.field PB}. Check that the name is spelt alike in the diets and the groups. Age stanzas
     need their {.field First} and {.field VBGF_Ksp}, and the leading one its {.field QB}.", call
  )
  refuse_culprits(
    names[living & !known & !(ee > 0) %in% TRUE],
    "There is neither a biomass nor an {.field EE} for",
    "Give one of the two. Age stanzas need their {.field First} and {.field VBGF_Ksp}, and the
     leading one its biomass.", call
  )
  unassimilated <- input_numbers(species, "Unassim", min = 0, below = 1, call = call)
  assumed <- names[eats & is.na(unassimilated)]
  note_species(assumed, "Took {.field Unassim} as {usual_unassimilated} for")
  list(PB = pb, QB = qb, EE = ee, unassimilated = given_or(unassimilated, usual_unassimilated))
}

#' By group, the share of its production that a consumer makes itself
#' @inheritParams ecopath_rates
#' @noRd
primary_shares <- function(species, eats, call) {
  given_or(input_numbers(species, "primary_share", min = 0, max = 1, call = call), 0) * eats
}

#' Solve each missing `QB` from a prey whose biomass, `PB` and `EE` are known
#'
#' The consumer eats the prey's used production, less the prey's catch and what its other consumers
#' eat.
#' @param diets List from `ecopath_diets()`.
#' @inheritParams ecopath_rates
#' @noRd
with_solved_consumption <- function(species, diets, call) {
  value <- function(column) input_rates(species, column, call)
  qb <- given_or(value("QB"), value("PB") / value("ProdCons"))
  biomass <- species$biomass
  if (!any(diets$eats & is.na(qb))) {
    return(species)
  }
  flows <- function(column) input_flows(species, column, -Inf, call)
  total <- function(...) Reduce(`+`, lapply(c(...), flows))
  spare <- biomass * (value("PB") * value("EE") - total("emigration_rate", "accumulation_rate")) +
    flows("immigration") - total("landings", "discards", "emigration", "BioAcc")
  prey <- diets$core$resource
  consumer <- diets$core$consumer
  species[c("QB", "EE")] <- list(value("QB"), input_numbers(species, "EE", call = call))
  repeat {
    eaten <- diets$core$weight * (biomass * qb)[consumer]
    alone <- is.na(eaten) & sum_by(is.na(eaten) + 0, prey, length(qb))[prey] == 1
    left <- (spare - sum_by(given_or(eaten, 0), prey, length(qb)))[prey]
    solved <- left / (diets$core$weight * biomass[consumer])
    link <- which(alone & species$living[prey] & solved > 0 & solved < Inf)[1]
    if (is.na(link)) {
      return(species)
    }
    qb[consumer[link]] <- species$QB[consumer[link]] <- solved[link]
    species$EE[prey[link]] <- NA
    add_note(
      "Solved the {.field QB} of {.val {species$species[consumer[link]]}} from the {.field EE} of
       {.val {species$species[prey[link]]}}."
    )
  }
}

#' Catches, migration, accumulation and the input of detritus, as C++ takes them
#' @inheritParams ecopath_rates
#' @param fates Matrix from `detritus_fates()`.
#' @noRd
ecopath_exchanges <- function(species, fates, call) {
  flows <- function(column, min = 0) input_flows(species, column, min, call)
  living <- species$living
  discards <- flows("discards")
  if (any(is_passage_column(names(species), "discard fate"))) {
    fates <- passage_matrix(species, "discard fate", living, call)
    refuse_culprits(
      species$species[rowSums(fates) > 1 + 1e-9], "The discard fates add up to more than 1 for",
      "Give them as shares. If they add up to less than 1, the rest leaves the web.", call
    )
  }
  routed <- routed_discards(species, fates, call)
  list(
    catch = flows("landings") + discards, discards = as_passages(routed, living),
    export = flows("emigration", -Inf) - flows("immigration"),
    accumulation = flows("BioAcc", -Inf), emigration_rate = flows("emigration_rate"),
    accumulation_rate = flows("accumulation_rate", -Inf),
    import = (flows("DetInput") + flows("given_import")) * !living
  )
}

#' Say what Ecopath's balance solved, and what looks wrong
#' @inheritParams ecopath_rates
#' @param inputs,found Lists: what `cpp_solve_ecopath()` was given, and gave.
#' @noRd
tell_of_ecopath <- function(species, inputs, found) {
  names <- species$species
  living <- species$living
  solved <- c(
    biomass = sum(living & is.na(species$biomass)), EE = sum(living & is.na(inputs$EE)),
    PB = sum(living & is.na(inputs$PB))
  )
  solved <- paste("the", names(solved), "of", solved)[solved > 0]
  if (length(solved) > 0) add_note("Solved Ecopath's balance for {solved} of {sum(living)} groups.")
  gap <- abs(found$unexplained) / found$production
  for (large in c(FALSE, TRUE)) {
    at <- which(gap > 0 & (gap > 0.02) == large)
    say <- if (large) warn_and_note else add_note
    if (length(at) > 0) {
      say(c(
        "Both biomass and EE are given for {.val {few(names[at])}}. Both were kept, and the
         difference of up to {percent_text(max(gap[at]))} of production became accumulation.",
        i = if (large) "If that is catch, give the landings. Otherwise set one of the two to NA."
      ))
    }
  }
  efficiency <- found$production / (inputs$QB * found$budget$biomass)
  note_species(
    names[which(inputs$QB > 0 & efficiency > 0.5 & inputs$imported + inputs$primary_share < 0.5)],
    "Production is over half of consumption, which only microbes and larvae reach, in"
  )
}
