# Estimates of the biomasses that were not measured.

# The fewest species from which a line of log biomass on log mass is drawn.
fewest_for_regression <- 5

#' Biomasses, with missing values estimated from body mass or from the other biomasses
#' @param species Data frame with `living`, and a `mass` for all consumers or for no species.
#' @param eats Logical vector by species.
#' @inheritParams refuse
#' @return Numeric vector, with `NA` left for detritus and for basal species without a mass.
#' @noRd
biomass_from_mass <- function(species, eats, call) {
  names <- species$species
  biomass <- as.double(species$biomass)
  mass <- ifelse(species$living, species$mass, NA)
  column <- input_positions(species, "abundance")
  if (!is.na(column) && anyNA(biomass)) {
    counted <- mass * input_numbers(species, column, min = 0, call = call)
    counted[counted %in% 0] <- NA
    filled <- is.na(biomass) & !is.na(counted)
    # Biomass and abundance times mass may be in different units. The species that have both give
    # the factor between them.
    ratio <- given_or(stats::median(biomass / counted, na.rm = TRUE), 1)
    if (abs(log(ratio)) < log(2)) ratio <- 1
    biomass[filled] <- ratio * counted[filled]
    note_species(names[filled], paste0(
      "Estimated the biomass as abundance times mass",
      if (ratio != 1) paste(", times", signif(ratio, 3), "as in the others,"), " for"
    ))
  }

  known <- species$living & !is.na(biomass)
  paired <- known & !is.na(mass)
  filled <- is.na(biomass) & !is.na(mass)
  if (any(filled) && sum(paired) >= fewest_for_regression && diff(range(log(mass[paired]))) > 1) {
    line <- stats::lm.fit(cbind(1, log(mass[paired])), log(biomass[paired]))
    biomass[filled] <- exp(line$coefficients[[1]] + line$coefficients[[2]] * log(mass[filled]))
    add_note(c(
      "Estimated the biomass of {.val {few(names[filled])}} from mass, by the web's own",
      "regression. Its slope is {signif(line$coefficients[[2]], 2)}, and its typical error a",
      "factor of {signif(exp(sqrt(sum(line$residuals^2) / line$df.residual)), 2)}."
    ))
  }
  filled <- is.na(biomass) & (eats | !is.na(mass))
  biomass[filled] <- if (any(known)) exp(mean(log(biomass[known]))) else 1
  if (any(filled)) {
    add_note(c(
      "Gave {sum(filled)} species the same biomass, {signif(biomass[filled][1], 3)}, for want of",
      "anything to estimate it from: {.val {few(names[filled])}}."
    ))
  }
  biomass
}

#' Biomasses, with missing values estimated from each compartment's throughflow
#' @param biomass,throughflow Numeric vectors by species.
#' @param names Character vector.
#' @param kind Vector by species: those that share a value are of one kind.
#' @param stated Numeric vector of turnovers named by species, or `NULL`.
#' @noRd
biomass_from_turnover <- function(biomass, throughflow, names, kind, stated) {
  gaps <- is.na(biomass) & throughflow > 0
  if (!any(gaps)) {
    if (!is.null(stated)) add_note("Did not use {.arg turnover}: no stock had to be guessed.")
    return(biomass)
  }
  own <- ifelse(throughflow > 0, throughflow / biomass, NA)
  typical <- stats::ave(own, kind, FUN = function(rates) stats::median(rates, na.rm = TRUE))
  typical <- given_or(typical, given_or(stats::median(own, na.rm = TRUE), 1))
  turnover <- given_or(unname(c(stated, numeric())[names]), typical)
  biomass[gaps] <- throughflow[gaps] / turnover[gaps]
  add_note(c(
    "Estimated the stock of {.val {few(names[gaps])}} as throughflow over a {.arg turnover} of",
    "{span_text(turnover[gaps])}. That changes no flow, only how fast a model responds."
  ))
  biomass
}

#' Say how much of the feeding depends on an estimated biomass
#' @param web A balanced web.
#' @param plan List from `plan_balance()`.
#' @noRd
note_estimated_share <- function(web, plan) {
  estimated <- web$species$species[web$species$estimated]
  links <- web$links
  depends <- plan$method != "network" & links$consumer %in% estimated |
    plan$weights == "preference" & links$resource %in% estimated
  if (any(depends)) {
    add_note(c(
      percent_text(sum(links$flow[depends]) / sum(links$flow)),
      "of all feeding is by or on a compartment whose biomass was not measured."
    ))
  }
}
