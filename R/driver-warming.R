# Warming, and the temperature of the environment during a run. The help for users is `?drivers`.

energy_parameters <- paste0("energy_", c("metabolism", "growth", "capacity", "intake", "attack"))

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
  columns <- lapply(rlang::set_names(kind_warming$brings), function(name) {
    usual <- as.list(known$energies)[[name]] %||% declared$default[match(name, declared$name)]
    ifelse(name %in% energy_parameters & names %in% known$endotherms, 0, usual)
  })
  columns$usual_temperature[] <- known$temperature %||% columns$usual_temperature
  own <- model[["web"]]$species
  if (is.numeric(own[["metabolic_temperature"]]) && is.null(known$energies)) {
    own <- own$metabolic_temperature[match(names, own$species)]
    columns$usual_temperature <- given_or(own, columns$usual_temperature)
  }
  notes <- c(
    if (is.null(known$temperature)) {
      text_of("Warming starts from 20 degrees Celsius, unless you set {.field usual_temperature}.")
    },
    if (is.null(known$endotherms) && is.null(known$energies)) {
      text_of(c(
        "No metabolic types are known, so every species warms. For a bird or a mammal, set its",
        "{.field warming} or its energies to 0."
      ))
    },
    if (respires_by_default_with_intake(model)) {
      text_of(c(
        "Respiration follows intake here by default, so warming does not raise the cost of living.",
        "That can decide whether a species gains or loses: compare with a model from",
        "{.code parameterise(web, respiration = \"biomass\")}."
      ))
    },
    if (has_own_response(model)) {
      text_of("Warming leaves the parameters of your own response as they are.")
    }
  )
  structure(columns, notes = as.character(notes))
}

#' Did a model's respiration come to follow intake without the user's asking?
#' @inheritParams with_drivers
#' @noRd
respires_by_default_with_intake <- function(model) {
  holds_flows(model) &&
    isTRUE(balance_record(model[["web"]])$method %in% methods_with_production) &&
    is.null(model_arguments(model)[["respiration"]])
}

kind_warming <- list(
  brings = c("warming", "usual_temperature", energy_parameters),
  rank = 1,
  columns = function(term, model, call) warming_columns(model, call),
  applies = function(term, model, name) {
    # An endotherm's activation energies are 0, and one unnamed number must leave them at 0.
    cold <- Reduce(`|`, lapply(model$species[energy_parameters], `!=`, 0))
    wanted <- cold | !any(cold) | !name %in% energy_parameters
    intersect(model$species$species[wanted], living_names(model))
  },
  line = function(term, model) {
    if (any(model$species$warming != 0)) {
      paste("Warming:", span_text(model$species$warming), "degrees")
    }
  },
  blank = function(term, model) {
    lapply(model$species[c("warming", "usual_temperature")], stats::median)
  },
  joins = function(term, model, added, given) {
    if ("warming" %in% given) model else with_newcomers_following(model, "warming", added)
  }
)

#' Does this name the environment's temperature, and not a parameter of the user's own?
#' @param parameter,model Any values.
#' @noRd
means_temperature <- function(parameter, model) {
  identical(parameter, "temperature") && !is_own_parameter(parameter, model)
}

#' The parameters that some names stand for during a run, in which `temperature` means `warming`
#' @param names Any value.
#' @param model A checked model.
#' @noRd
moved_in_run <- function(names, model) {
  if (!is.character(names) || is_own_parameter("temperature", model)) {
    return(names)
  }
  replace(names, names == "temperature", "warming")
}

#' An event's `set`, with any temperature as the warming that it means
#' @param set Named list.
#' @param model A checked model, which is warmed if that is needed.
#' @inheritParams refuse
#' @noRd
as_run_changes <- function(set, model, call) {
  at <- match("temperature", names(set))
  if (is.na(at) || !means_temperature("temperature", model)) {
    return(set)
  }
  names <- model$species$species
  degrees <- check_per_species(
    set[[at]], names,
    min = -60, max = 60, default = 0, arg = "temperature", call = call
  )
  warming <- stats::setNames(degrees - model$species$usual_temperature, names)
  set[[at]] <- warming[names(named_vector(set[[at]])) %||% living_names(model)]
  names(set)[at] <- "warming"
  set
}

#' The `usual_temperature` of some species, which must be the same for all of them
#' @param species Character vector.
#' @inheritParams with_series
#' @noRd
usual_temperature <- function(model, species, call) {
  usual <- unique(model$species$usual_temperature[model$species$species %in% species])
  if (length(usual) > 1) {
    refuse(c(
      "These species differ in {.field usual_temperature}.",
      i = "Give each species its own series of temperatures, or give a series of {.field warming}."
    ), call)
  }
  usual
}

#' Refuse a series of temperatures, or of warming, that has impossible rows
#' @inheritParams check_series_rows
#' @noRd
check_degrees <- function(table, parameter, call) {
  if (parameter == "warming") {
    refuse_rows(
      table, !is.na(table$value) & abs(table$value) > 60, "an impossible temperature",
      "Give degrees Celsius, and look for codes such as -999.", "series", call
    )
  }
}

#' A model with its `usual_temperature` raised by some degrees, if it has a term of warming
#' @inheritParams moved_in_run
#' @param degrees Number.
#' @noRd
with_usual_temperature_moved <- function(model, degrees) {
  if (length(terms_of(model, "warming")) > 0) {
    model$species$usual_temperature <- model$species$usual_temperature + degrees
  }
  model
}

#' `set_forcing()` of the temperature with a wave, whose amplitude is in degrees
#' @inheritParams force_setting_by_wave
#' @noRd
force_temperature_by_wave <- function(model, amplitude, species, other, wave, call) {
  if (is.null(amplitude)) {
    return(set_forcing(model, "warming", NULL, species, other = other))
  }
  model <- with_drivers(model, "warming", call)
  rows <- acting_values(model, "warming", species, other, "Forcing", call, any_value = TRUE)
  mean <- model$species$warming[match(rows$species, model$species$species)]
  wave$shape <- match(wave$shape, core_choices$wave)
  term <- c(wave, list(
    capacity = FALSE, setting = "temperature", whose = if (!is.null(species)) rows$species,
    range = c(-1, 1),
    curves = unname(cbind(mean, check_amplitudes(amplitude, rows$species, 50, call)))
  ))
  with_series(model, rows, term, call)
}
