# Limits on how fast populations can grow (their "pace"). A balance of metabolic rates lets a
# species grow as fast as it respires. That suits fishes, but is some 80 times too fast for birds
# and mammals.

#' The largest rate of increase of a bird or a mammal, per year
#'
#' This is our regression on the 69 mammals of Hutchings et al. (2012).
#' @param kilograms Numeric vector.
#' @noRd
endotherm_increase <- function(kilograms) 0.85 * kilograms^-0.32

#' A web's measured rates of increase, with `NA` where there is none
#' @param web A checked web.
#' @inheritParams refuse
#' @noRd
measured_increase <- function(web, call) {
  column <- names(web$species)[input_positions(web$species, "rate_of_increase")]
  if (is.na(column)) {
    return(rep(NA_real_, nrow(web$species)))
  }
  yearly <- !is.null(physiology_temperature(web)) || "ecopath" %in% balance_record(web)$method
  if (yearly && grepl("hour|day|daily|week|month|/ *[dh]\\b|\\b[dh]\\^?-1", tolower(column))) {
    refuse(c(
      "The web's rates are by the year, but its column {.val {column}} is not.",
      i = "Convert it to years, and call it {.field rate_of_increase}."
    ), call)
  }
  input_numbers(web$species, column, above = 0, call = call)
}

#' A web's masses in kilograms, with `NA` where they or their unit are not known
#' @inheritParams measured_increase
#' @noRd
known_kilograms <- function(web) {
  unknown <- function(error) rep(NA_real_, nrow(web$species))
  grams <- tryCatch(
    withCallingHandlers(
      suppressWarnings(masses_in_grams(web), classes = "trophodyn_warning"),
      trophodyn_remark = rlang::cnd_muffle
    ),
    trophodyn_error = unknown
  )
  grams / 1000
}

#' The rates of increase that the model of a balanced web is to keep; 0 for a species without one
#' @param budget List from `core_budget()`.
#' @param respiration String or `NULL`: the user's argument.
#' @inheritParams measured_increase
#' @return Numeric vector by species, or `NULL` if no species has one.
#' @noRd
budget_increase <- function(web, budget, respiration, call) {
  names <- web$species$species
  eats <- names %in% web$links$consumer
  measured <- measured_increase(web, call)
  if (!is.null(respiration)) {
    note_species(
      names[!is.na(measured)],
      "With {.arg respiration} given, did not use the {.field rate_of_increase} of"
    )
    return(NULL)
  }
  note_species(
    names[!eats & !is.na(measured)],
    "A {.field rate_of_increase} is for consumers, so it was not used for"
  )
  usual <- allometric_increase(web)
  rates <- given_or(given_or(measured, usual), 0) * eats
  if (any(eats & is.na(measured) & !is.na(usual))) {
    add_note("Birds and mammals without a rate_of_increase breed at the rate usual for their mass.")
  }
  assimilated <- sum_by(budget$web$weight, budget$web$consumer, length(names)) + budget$import -
    budget$egestion
  note_species(
    names[!is.na(measured) & rates * budget$biomass > assimilated + budget$catch],
    "Too little is assimilated to reach the {.field rate_of_increase} of"
  )
  production <- assimilated - budget$respiration
  note_species(
    names[eats & !is.na(measured) & rates * budget$biomass < production + budget$catch],
    "A population can grow at least as fast as its production and catch in the balance allow. That
     is more than the {.field rate_of_increase} of"
  )
  if (any(rates > 0)) rates
}

#' The rates of increase of a balanced web's birds and mammals, from their masses; else `NA`
#' @inheritParams measured_increase
#' @noRd
allometric_increase <- function(web) {
  metabolism <- web$species[["metabolic_rate"]]
  if (balance_record(web)$method != "metabolic" || !is.numeric(metabolism)) {
    return(rep(NA_real_, nrow(web$species)))
  }
  mass <- known_kilograms(web)
  # The ratio of the rate of increase to metabolism is the same in any unit of time, and hardly
  # depends on mass.
  typical <- given_or(mass, 1)
  rates <- metabolism * endotherm_increase(typical) / metabolic_rate("endotherm", typical)
  if (!is.null(physiology_temperature(web))) rates <- given_or(endotherm_increase(mass), rates)
  ifelse(web$species$species %in% web_endotherms(web), rates, NA_real_)
}

#' The largest rate of increase of each of a model's species, or `NA`
#' @param model A checked model.
#' @inheritParams measured_increase
#' @noRd
growth_ceilings <- function(model, call) {
  parts <- .subset(model, c("web", "physiology", "method", "terms"))
  ceilings_for(list(parts, model$species$species, class(model)), model, call)
}

ceilings_for <- remembering(function(question, model, call) {
  web <- model[["web"]]
  if (!inherits(web, "foodweb")) {
    return(rep(NA_real_, nrow(model$species)))
  }
  ceiling <- ifelse(web$species$species %in% web$links$consumer, measured_increase(web, call), NA)
  known <- model_physiology(model)
  if (isTRUE(known$in_years) && length(known$endotherms) > 0) {
    # Without a mass, the ceiling is that of the smallest shrews and hummingbirds.
    usual <- endotherm_increase(given_or(known_kilograms(web), 0.002))
    ceiling <- given_or(ceiling, ifelse(web$species$species %in% known$endotherms, usual, NA))
  }
  # A stanza also grows by what reaches it from the others.
  ceiling[web$species$species %in% unlist(lapply(terms_of(model, "stanzas"), stanza_names))] <- NA
  ceiling[match(model$species$species, web$species$species)]
})

#' For the species that can grow far too fast, their fastest growth divided by their ceiling
#' @inheritParams growth_ceilings
#' @param among Character vector of the species to judge, or `NULL` for all.
#' @return Numeric vector named by species, largest first.
#' @noRd
growth_excess <- function(model, call, among = NULL) {
  ceiling <- growth_ceilings(model, call)
  species <- model$species$species
  judged <- which(!is.na(ceiling) & species %in% (among %||% species))
  state <- if (length(judged) > 0) reference_state(model)
  judged <- judged[which(state[judged] > 0)]
  if (length(judged) == 0) {
    return(numeric())
  }
  point <- list(state = state, time = 0, species = judged)
  excess <- cpp_evaluate(check_model(model), point, "fastest_growth") / ceiling[judged]
  names(excess) <- species[judged]
  # A third of the measured rates lie over a factor of 3 from the regression.
  excess <- excess[which(excess > 5)]
  if (length(excess) > 1) sort(excess, decreasing = TRUE) else excess
}

#' Warn of the species that can grow far faster than their kind does
#' @param among Character vector of species, or `NULL` for all.
#' @param before `NULL`, or the checked model that this one was made from. Its species that were
#'   too fast already are not named again.
#' @inheritParams growth_excess
#' @noRd
warn_of_pace <- function(model, among = NULL, before = NULL, call = caller_env()) {
  excess <- growth_excess(model, call, among)
  if (length(excess) > 0 && !is.null(before)) {
    excess <- excess[!names(excess) %in% names(growth_excess(before, call))]
  }
  if (length(excess) == 0) {
    return(invisible())
  }
  warn_and_note(c(
    "{.val {few(names(excess))}} can grow up to {format(signif(excess[[1]], 2))} times as fast as
     such animals breed, so recoveries are too quick and safe harvests too high.",
    i = if (is.null(balance_record(model$web))) {
      "{.code parameterise(mass_balance(web))} keeps them to their rates of increase."
    } else if (!is.null(model_arguments(model)[["respiration"]])) {
      "Leave out the {.arg respiration} of {.fn parameterise}, to keep them to their pace."
    } else {
      "Raise {.arg vulnerability} or {.arg saturation}, or check their production in the balance.
       See {.code ?`balanced-models`}."
    }
  ))
}
