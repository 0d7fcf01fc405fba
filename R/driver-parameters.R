#' Warming and harvest
#'
#' Warming, harvest and catch are parameters that are added to a model when you first set them. They
#' work in [set_parameters()], the `set` of an [event()], [set_forcing()], [modify_rate()],
#' [continuation()], [bifurcation_diagram()] and [regime_map()]; `warming` and `harvest` also in the
#' [measures of models][measure_stability]. Each takes values [by species][trophodyn-species].
#'
#' @section Harvest:
#' `harvest` is a mortality, per unit biomass and time. One unnamed number applies to the consumers
#' and to any species that is harvested already. `catch` is instead a fixed amount per unit time,
#' such as an observed catch, which is taken until the stock is gone. A run's `$catch` adds up both,
#' and the harvest of its events. All three include any discards, which are a fixed share in the
#' [model of a balanced web][balanced-models].
#' [yield_curve()] finds the harvest that yields most.
#'
#' An event's harvest is added to `harvest`. If a series, a wave or a factor moves that, the event's
#' is kept apart from it as `extra_harvest`. A run's `$final_model` has either.
#'
#' @section Warming:
#' `warming` is a change of temperature \eqn{\Delta T}{dT}, in degrees. It multiplies each rate by
#' \deqn{f(E) = \exp \frac{E \Delta T}{k T (T + \Delta T)},}{f(E) = exp(E dT / (k T (T + dT))),}
#' with \eqn{k} Boltzmann's constant and \eqn{T} the `usual_temperature` in kelvin. That is the one
#' given to [add_physiology()], or else 20 degrees Celsius. The model's own rates are kept, so its
#' steady state moves. Parameterising a warmer web afresh would hide that, since it refits feeding
#' to the same biomasses.
#'
#' | Energy \eqn{E}, in eV | Default | Multiplies |
#' |---|---|---|
#' | `energy_metabolism` | 0.65 | `mortality` and `self_limitation` |
#' | `energy_growth` | 0.84 | producers' `growth` |
#' | `energy_capacity` | -0.71 | their capacity, and so divides `crowding` and their competition |
#' | `energy_intake` | 0.26 | the most that a consumer can eat: `intake` |
#' | `energy_attack` | 0.38 | its rate of attack, through `half_saturation` and `interference` |
#'
#' The defaults are means over many ectotherms (Rall et al. 2012; Binzer et al. 2016), and results
#' depend strongly on their differences, so set your own where you can. Species that the web calls
#' endotherms get 0 for all five. Respiration warms only as far as it is part of `mortality`, which
#' in an Ecopath model it is not, unless `respiration = "biomass"`. Harvest, pools, efficiencies and
#' the parameters of your own terms are left alone. A Lotka-Volterra model cannot be warmed,
#' because it has no separate rates of growth, feeding and metabolism.
#'
#' @references
#' Binzer, A., Guill, C., Rall, B. C. and Brose, U. (2016) Interactive effects of warming,
#' eutrophication and size structure: impacts on biodiversity and food-web structure. *Global Change
#' Biology* 22, 220-227.
#'
#' Rall, B. C. et al. (2012) Universal temperature and body-mass scaling of feeding rates.
#' *Philosophical Transactions of the Royal Society B* 367, 2923-2934.
#' @seealso `vignette("drivers")`
#' @examples
#' model <- parameterise(add_physiology(tuesday_lake, 15), "type3", self_regulation = 0.1)
#' warmer <- set_parameters(model, warming = 3, harvest = c("Umbra limi" = 0.5))
#' tail(equilibrium(warmer) / equilibrium(model))
#' @name drivers
NULL

energy_parameters <- paste0("energy_", c("metabolism", "growth", "capacity", "intake", "attack"))

# The parameters that each kind of driver adds to a model.
driver_terms <- list(
  warming = c("warming", "usual_temperature", energy_parameters), harvest = "harvest",
  extra_harvest = "extra_harvest", catch = "catch", accumulation = "accumulation"
)

#' Add to a model the terms of `driver_terms`, if `names` has any of their parameters
#' @param model A checked model.
#' @param names Any value: the names of some parameters.
#' @inheritParams refuse
#' @noRd
with_drivers <- function(model, names, call = caller_env()) {
  wanted <- if (is.character(names)) intersect(names, unlist(driver_terms))
  # If the user has a parameter of their own with that name, no driver is added for it.
  if (length(wanted) > 0) wanted <- setdiff(wanted, settable_parameters(model))
  for (kind in names(Filter(function(brought) any(brought %in% wanted), driver_terms))) {
    columns <- if (kind == "warming") {
      warming_columns(model, call)
    } else {
      stats::setNames(list(numeric(nrow(model$species))), kind)
    }
    said <- attr(columns, "notes")
    model <- with_term(model, list(kind = kind), report(said), c(columns), call = call)
  }
  model
}

#' The columns of `$species` that warming needs, with the attribute `notes`
#' @inheritParams with_drivers
#' @noRd
warming_columns <- function(model, call) {
  if (!is_flow_model(model)) {
    refuse(c(
      "A Lotka-Volterra model cannot be warmed, since it has no separate rates of metabolism and
       feeding.",
      i = "Build it with {.fn flow_model} or {.fn parameterise}."
    ), call)
  }
  names <- model$species$species
  known <- model_physiology(model)
  blank <- list(constant = FALSE, terms = list(list(kind = "warming")))
  blank[c("resource", "consumer", "affected", "competitor")] <- list(integer())
  declared <- cpp_parameter_table(blank)
  columns <- lapply(rlang::set_names(driver_terms$warming), function(name) {
    usual <- declared$default[match(name, declared$name)]
    ifelse(name %in% energy_parameters & names %in% known$endotherms, 0, usual)
  })
  columns$usual_temperature[] <- known$temperature %||% columns$usual_temperature
  own <- model[["web"]]$species
  if (is.numeric(own[["metabolic_temperature"]])) {
    own <- own$metabolic_temperature[match(names, own$species)]
    columns$usual_temperature <- given_or(own, columns$usual_temperature)
  }
  notes <- c(
    if (is.null(known$temperature)) {
      note("Warming starts from 20 degrees Celsius; {.field usual_temperature} sets another.")
    },
    if (is.null(known$endotherms)) {
      note(c(
        "No metabolic types are known, so every species warms. For a bird or a mammal, set its",
        "{.field warming} or its energies to 0."
      ))
    },
    if (respires_by_default_with_intake(model)) {
      note(c(
        "Respiration follows intake here by default, so warming does not raise the cost of living.",
        "That can decide whether a species gains or loses: compare with a model from",
        "{.code parameterise(web, respiration = \"biomass\")}."
      ))
    },
    if (length(terms_of(model, "response")) > 0) {
      note("Warming leaves the parameters of your own response as they are.")
    }
  )
  structure(columns, notes = as.character(notes))
}

#' Did a model's respiration come to follow intake without the user's asking?
#' @inheritParams with_drivers
#' @noRd
respires_by_default_with_intake <- function(model) {
  length(terms_of(model, "balanced_feeding")) > 0 &&
    isTRUE(balance_record(model[["web"]])$method %in% methods_with_production) &&
    is.null(model_arguments(model)[["respiration"]])
}

#' Dates as years with a fraction, such as 2001.5; anything else as it is
#' @param time Any value.
#' @param arg String: the name to blame.
#' @inheritParams with_drivers
#' @noRd
as_model_time <- function(time, model, arg, call = caller_env()) {
  if (!is_date(time)) {
    return(time)
  }
  if (!isTRUE(model_physiology(model)$in_years)) {
    refuse(c(
      "{.arg {arg}} has dates, but the model's unit of time is not known.",
      i = "Give numbers. Models after {.fn add_physiology}, Ecopath models and seasonal ones run in
           years, and take dates."
    ), call)
  }
  decimal_years(time)
}

is_date <- function(time) inherits(time, c("Date", "POSIXt"))

decimal_years <- function(time) {
  parts <- as.POSIXlt(time)
  year <- parts$year + 1900
  leap <- year %% 4 == 0 & (year %% 100 != 0 | year %% 400 == 0)
  day <- parts$yday + (parts$hour + (parts$min + parts$sec / 60) / 60) / 24
  year + day / (365 + leap)
}

#' Does a run take any catch?
#' @param core List from `check_model()`.
#' @param edits List of lists from `new_edits()`: those of its events.
#' @noRd
takes_catch <- function(core, edits) {
  moved <- c(lapply(core[["terms"]], `[[`, "parameter"), lapply(edits, `[[`, "parameter"))
  any(unlist(core$values[catching_parameters]) != 0) || any(unlist(moved) %in% catching_parameters)
}

catching_parameters <- c("harvest", "extra_harvest", "catch")
