# Demographic noise: the masses of individuals, and what a run asks of C++. The help for users is
# `?chance`, and the method is in src/run/demography.h.

#' By species, the mass of one individual in the model's unit of biomass; `NULL` if none is known
#' @param model A checked model.
#' @noRd
individual_masses <- function(model) {
  known <- resident_masses(model)
  if (is.null(known)) {
    return(NULL)
  }
  unname(known[model$species$species]) * mass_conversion(model)$factor
}

#' The `factor` from the unit of a model's masses to that of its biomasses, and both `units`
#' @inheritParams individual_masses
#' @noRd
mass_conversion <- function(model) {
  species <- model[["web"]][["species"]]
  # These two constructors take no biomasses from their web.
  own <- !isTRUE(model[["settings"]]$constructor %in% c("bioenergetic_model", "allometric_model"))
  units <- if (is.data.frame(species) && own) {
    c(stated_units(species, "mass")[1], stated_units(species, "biomass")[1])
  }
  if (length(units) < 2 || anyNA(units) || !all(is_mass_unit(units, NA))) {
    return(list(factor = 1))
  }
  grams <- vapply(units, function(unit) parse_unit(unit)$grams, 1, USE.NAMES = FALSE)
  list(factor = grams[1] / grams[2], units = units)
}

#' The settings of demographic noise that do not depend on the model, or `NULL`
#' @param demographic,area Any values.
#' @inheritParams refuse
#' @noRd
check_demographic <- function(demographic, area, call = caller_env()) {
  area <- check_number(area, min = 1e-100, max = 1e100, call = call)
  if (check_flag(demographic, call = call)) {
    return(list(area = area))
  }
  if (area != 1) refuse("{.arg area} is for {.code demographic = TRUE}.", call)
}

#' The parts of a request that make a run count individuals, or `NULL`
#' @param demography List from `check_demographic()`, or `NULL`.
#' @param start Numeric vector by variable, or `NULL` for the model's own.
#' @param time Number: when the run starts.
#' @inheritParams individual_masses
#' @inheritParams refuse
#' @return List of `demography` and `mass`. The first has `notes`, and each species' `individual`.
#' @noRd
demography_request <- function(demography, model, start, time, call = caller_env()) {
  if (is.null(demography)) {
    return(NULL)
  }
  if (length(terms_of(model, "stanzas")) > 0 || isTRUE(model[["replicator"]])) {
    refuse(c(
      "Demographic noise needs one mass for each species, which neither a replicator nor a stock
       with stanzas has.",
      i = "Build a model of stocks with {.code stanzas = FALSE}."
    ), call)
  }
  names <- model$species$species
  mass <- individual_masses(model)
  may_count <- names %in% living_names(model) & !(model$species[["constant"]] %||% FALSE)
  individual <- ifelse(may_count, (mass %||% 1) / demography$area, NA)
  start <- start %||% usual_state(model)
  count <- start[seq_along(names)] / individual
  too_few <- which(count > 0 & count < 0.5)
  if (length(too_few) > 0) {
    refuse(c(
      "{.val {few(names[too_few])}} would start with less than one individual.",
      i = "The count is biomass times {.arg area} over mass. For 10 of each, give
           {.code area = {signif(10 * demography$area / min(count[too_few]), 2)}}."
    ), call)
  }
  gains <- cpp_evaluate(check_model(model), list(state = start, time = time), "gains")
  births <- gains / start[seq_along(gains)]
  warn_of_fast_births(model, births, !is.na(individual), call)
  units <- mass_conversion(model)$units
  unknown <- names[may_count & is.na(individual)]
  demography$notes <- as.character(c(
    if (is.null(mass)) text_of("The model has no masses, so each individual has a biomass of 1."),
    if (length(unknown) > 0) {
      text_of("For want of a mass, {.val {few(unknown)}} {?is/are} not counted.")
    },
    if (!is.null(units)) {
      text_of("Masses are in {.val {units[1]}}, and biomasses in {.val {units[2]}}.")
    },
    if (!is.null(units) || !is.null(model[["web"]]) && !all(is.na(model$web$species$biomass))) {
      counts_note(names, count, births)
    }
  ))
  demography$individual <- given_or(individual, 0)
  list(demography = demography, mass = mass)
}

#' Warn of species whose gains, taken as births, are far more than their kind has
#' @param births,counted Numeric and logical vectors by species.
#' @inheritParams demography_request
#' @noRd
warn_of_fast_births <- function(model, births, counted, call) {
  ceiling <- growth_ceilings(model, call)
  if (all(is.na(ceiling))) {
    return()
  }
  excess <- births / ceiling
  fast <- which(counted & excess > 5)
  if (length(fast) > 0) {
    warn(c(
      "{.val {few(model$species$species[fast])}} gain{?s/} up to {signif(max(excess[fast]), 2)}
       times as fast as such animals breed. All of that counts as births, so their noise is too
       strong.",
      i = "In {.code parameterise(mass_balance(web))}, their respiration comes out of their gains."
    ))
  }
}

#' Biomasses that are whole numbers of individuals, without the rounding of logarithms
#' @param biomass Numeric vector or matrix.
#' @param individual Numeric vector like it, with 0 for what is not counted.
#' @noRd
in_whole_individuals <- function(biomass, individual) {
  counted <- which(individual > 0 & biomass < 2^52 * individual)
  replace(biomass, counted, round(biomass[counted] / individual[counted]) * individual[counted])
}

#' A note on how many individuals there are, and how fast the rarest breed
#' @param names Character vector of species.
#' @param count,births Numeric vectors by species.
#' @noRd
counts_note <- function(names, count, births) {
  rarest <- which.min(replace(count, count == 0, NA))
  names <- names[rarest]
  births <- births[rarest]
  text_of(c(
    "The species start with {span_text(round(count[which(count > 0)]), 3)} individuals.",
    "Each of the rarest, {.val {names}}, has {signif(births, 2)} births in a",
    "unit of time. If that is too many, then so is its noise: see {.code ?chance}."
  ))
}
