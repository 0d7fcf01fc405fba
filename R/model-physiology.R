#' Give a web physiological rates
#'
#' Adds each species' `metabolic_rate` and each link's `efficiency`, from body mass, metabolic type
#' and temperature. Values that the web already had are replaced, with a warning unless they came
#' from an earlier call of this function. [parameterise()] then uses the new values, and the model's
#' unit of time is the **year**.
#'
#' Masses must be wet masses. They are read in the species' `mass_unit`, or as **grams** if the web
#' states no unit. The web's own column of masses is not changed.
#'
#' The metabolic rate, the share of its biomass that a species respires in a year, is
#' \eqn{a M^{-1/4}} with \eqn{M} in kilograms and the coefficients of Yodzis and Innes (1992): 54.9
#' for endotherms, 2.3 for vertebrate ectotherms and 0.5 for invertebrates. The last is also used
#' for microbes, producers and detritus; for a basal species it affects only the gross production
#' reported. The ectotherms' rates are taken to hold at 20 degrees, and are multiplied by the
#' Arrhenius factor with an activation energy of 0.65 eV (Brown et al. 2004). Scatter about such
#' allometries is severalfold, so prefer measured rates where you have them.
#'
#' The efficiency of assimilation depends on the resource. At 20 degrees it is 0.906 for animals and
#' microbes, 0.545 for producers and 0.158 for detritus, and its odds follow the Arrhenius factor
#' with 0.164 eV (Lang et al. 2017). Endotherms keep the values at 20 degrees.
#'
#' @param web A web, or a model that has one.
#'   Its `metabolic_type` may be `"endotherm vertebrate"`,
#'   `"ectotherm vertebrate"`, `"invertebrate"`, `"microbe"`, `"producer"` or `"detritus"`, or the
#'   spellings of these in the standard databases, or a group such as `"fish"` or `"jellyfish"`.
#'   `"ectotherm"` alone is a vertebrate. Where the type is missing, `"other"` or only a way of
#'   feeding, a consumer is taken as an invertebrate, and a basal species as a producer, or as
#'   detritus if its name or its column `living` says so. Each such guess is reported.
#' @param temperature Number: the temperature of the environment, in degrees Celsius.
#' @return The web, with those two columns. Its species also get the column `metabolic_temperature`.
#'   This marks the rates as yearly, and is the temperature from which [warming][drivers] starts.
#' @references
#' Brown, J. H. et al. (2004) Toward a metabolic theory of ecology. *Ecology* 85, 1771-1789.
#'
#' Lang, B., Ehnes, R. B., Brose, U. and Rall, B. C. (2017) Temperature and consumer type
#' dependencies of energy flows in natural communities. *Oikos* 126, 1717-1725.
#'
#' Yodzis, P. and Innes, S. (1992) Body size and consumer-resource dynamics. *The American
#' Naturalist* 139, 1151-1175.
#' @examples
#' model <- parameterise(add_physiology(tuesday_lake, temperature = 12))
#' autoplot(model)
#' @export
add_physiology <- function(web, temperature = 20) {
  call <- environment()
  web <- web_of(web, rebuilds = TRUE)
  if (!is.null(names(temperature)) && any(names(temperature) %in% web$species$species)) {
    refuse("{.arg temperature} is one number for the whole web, and does not go by species.")
  }
  temperature <- check_number(temperature, min = -30, max = 60)
  if (all(is.na(web$species$mass))) {
    refuse(c(
      "{.arg web} has no masses.",
      i = "Give its species a {.field mass} in grams. If it has rates or flows of its own, as a soil
           web or an Ecopath model does, go straight to {.fn mass_balance}."
    ))
  }
  web <- with_notes({
    if (is.null(physiology_temperature(web))) {
      own <- list(
        metabolic_rate = web$species[["metabolic_rate"]], efficiency = web$links[["efficiency"]]
      )
      own <- names(Filter(function(column) !all(is.na(column)), own))
      if (length(own) > 0) warn_and_note("Allometric values replaced the web's own {.field {own}}.")
    }
    in_grams <- web
    in_grams$species$mass <- masses_in_grams(web, call)
    masses <- fill_masses(in_grams, call)
    for (text in masses$notes) add_note("{text}")
    type <- metabolic_types(web, call)
    boltzmann <- 8.617333262e-5
    warming <- ifelse(type == "endotherm", 0, (1 / 293.15 - 1 / (273.15 + temperature)) / boltzmann)

    web$species$metabolic_rate <- metabolic_rate(type, masses$mass / 1000) * exp(0.65 * warming)
    web$species$metabolic_temperature <- temperature
    core <- core_web(web)
    log_odds <- given_or(c(detritus = -1.670, producer = 0.179)[type[core$resource]], 2.266)
    web$links$efficiency <- stats::plogis(unname(log_odds) + 0.164 * warming[core$consumer])
    web
  })
  said <- sprintf("Metabolic rates are per year, at %.15g degrees Celsius.", temperature)
  web$notes <- c(web$notes, said)
  web
}

#' The share of its biomass that a species respires in a year, at 20 degrees
#' @param type Character vector from `metabolic_types()`.
#' @param kilograms Numeric vector.
#' @noRd
metabolic_rate <- function(type, kilograms) {
  given_or(unname(c(endotherm = 54.9, ectotherm = 2.3)[type]), 0.5) * kilograms^-0.25
}

#' A web's birds and mammals, or `NULL` if it has no metabolic types
#' @param web List.
#' @noRd
web_endotherms <- function(web) {
  types <- web$species[["metabolic_type"]]
  if (is.character(types) && !all(is.na(types))) {
    web$species$species[read_metabolic_types(types) %in% "endotherm"]
  }
}

#' The temperature at which `add_physiology()` last gave a web its rates, or `NULL`
#' @param web List.
#' @noRd
physiology_temperature <- function(web) {
  known <- upgrade(web)$species[["metabolic_temperature"]]
  if (is.numeric(known) && any(is.finite(known))) stats::median(known[is.finite(known)])
}

#' What a model's web says about physiology: the `temperature`, the `endotherms`, and whether time
#' is `in_years`
#' @param model A checked model.
#' @return List, in which what is not known is `NULL`; or `NULL`.
#' @noRd
model_physiology <- function(model) {
  web <- model[["web"]]
  if (!is.null(model[["physiology"]]) || !is.list(web) || !is.data.frame(web[["species"]])) {
    return(if (is.list(model[["physiology"]])) model$physiology)
  }
  temperature <- physiology_temperature(web)
  method <- balance_record(web)$method %||% "metabolic"
  # A fitted model takes its rates from the web. Those of Ecopath and of add_physiology() are by the
  # year.
  yearly <- inherits(model, "trophodyn_seasonal") || method == "ecopath" ||
    fitting_method(model) != "none" && method == "metabolic" && !is.null(temperature)
  known <- list(
    temperature = temperature, endotherms = web_endotherms(web), in_years = if (yearly) TRUE
  )
  known <- Filter(Negate(is.null), known)
  if (length(known) > 0) known
}

#' A web as if `add_physiology()` had been given another temperature. Rates that have been replaced
#' since stay as they are
#' @param web A checked web that has been through that function.
#' @param temperature Any value.
#' @inheritParams refuse
#' @noRd
at_temperature <- function(web, temperature, call) {
  temperature <- check_number(temperature, min = -30, max = 60, call = call)
  old <- add_physiology(web, physiology_temperature(web))
  new <- add_physiology(web, temperature)
  moved <- function(table, column) {
    own <- web[[table]][[column]]
    follows <- is_unchanged(own, old[[table]][[column]])
    if (!is.null(own)) ifelse(follows, new[[table]][[column]], own)
  }
  web$species$metabolic_rate <- moved("species", "metabolic_rate")
  web$links$efficiency <- moved("links", "efficiency")
  web$species$metabolic_temperature <- temperature
  web$notes <- c(setdiff(web$notes, utils::tail(old$notes, 1)), utils::tail(new$notes, 1))
  web
}
