# What is taken from a model: harvests, a fixed catch, emigration, and the accumulation that is
# removed to keep a balanced web at rest. The help for users is `?drivers`.

#' The description of a term that takes something from each species
#' @param name String: its parameter.
#' @param ... Further entries.
#' @noRd
removal_kind <- function(name, ...) {
  list(
    brings = name, ...,
    applies = function(term, model, parameter) {
      names <- model$species$species
      eats <- names %in% consumer_names(model)
      alive <- names %in% living_names(model)
      having <- model$species[[parameter]] != 0 & (alive | name == "accumulation")
      names[if (any(eats)) eats | having else alive]
    },
    # A newcomer does not inherit the fishing of the resident from which its rates are copied.
    like = function(term, model, row, pace) replace(row, term$columns, 0),
    line = function(term, model) {
      having <- model$species$species[model$species[[name]] != 0]
      if (length(having) > 0) text_of("With {name} ({length(having)}): {.val {few(having)}}")
    }
  )
}

kind_harvest <- removal_kind("harvest", rank = 2, caught = "harvest", losses = "harvest")

kind_extra_harvest <- removal_kind(
  "extra_harvest",
  rank = 3, caught = "extra_harvest", losses = "extra_harvest"
)

kind_catch <- removal_kind(
  "catch",
  rank = 4, caught = "catch",
  forbids = function(term, model, name, species, value, call) {
    refuse_culprits(
      if (name == "catch") intersect(species, pool_names(model)),
      "A fixed {.field catch} cannot be taken from the pool", "Use {.field harvest}.", call
    )
  },
  after_run = function(term, model, run) {
    followed <- lapply(series_terms(model, "catch"), `[[`, "species")
    fished <- c(model$species$species[model$species$catch > 0], unlist(followed))
    emptied <- intersect(run$extinctions$species, fished)
    if (length(emptied) > 0) {
      warn(c(
        "{.val {few(emptied)}} died out, so the rest of the {.field catch} could not be taken.",
        i = "If the catch was observed, the model's stock or its production is too small."
      ))
    }
  }
)

kind_emigration <- removal_kind("emigration", rank = 9)

kind_accumulation <- removal_kind("accumulation", rank = 5, doubts = function(term, model) {
  rate <- held_accumulation(model)
  if (length(rate) > 0) {
    warn_and_note(c(
      "This result holds the accumulation of {.val {few(names(rate))}}, as if they were at rest.
       They were measured to change by {span_text(100 * rate)}% in a unit of time.",
      i = if (rate[1] < 0) "A declining stock then looks safer than it is.",
      i = "To let a group drift, set its {.field accumulation} to 0 with {.fn set_parameters}."
    ))
  }
})

#' The measured rates of change, rising, of the groups that a model holds at rest
#' @param model A checked model, or `NULL`.
#' @noRd
held_accumulation <- function(model) {
  web <- if (length(terms_of(model, "accumulation")) > 0) model[["web"]]
  measured <- web$species[match(model$species$species, web$species$species), ]
  if (!table_of(numbers = c("biomass", "accumulation", "export", "production"))(measured)) {
    return(numeric())
  }
  for (term in terms_of(model, "stanzas")) {
    rising <- given_or(term$increase[match(measured$species, stanza_names(term))], 0)
    measured$accumulation <- measured$accumulation + rising * measured$biomass
  }
  held <- (measured$accumulation + pmin(measured$export, 0)) / measured$biomass
  at <- which(
    abs(measured$accumulation) > 0.02 * abs(measured$production) &
      abs(model$species$accumulation / held - 1) < 1e-9 &
      !model$species$species %in% pool_names(model)
  )
  sort(stats::setNames(measured$accumulation / measured$biomass, measured$species)[at])
}

#' The parameter that an event's harvest is added to
#'
#' That is `harvest`, unless a series, a wave, a factor or an effort changes `harvest`. Those
#' changes must not apply to the event, so it then uses `extra_harvest`. A replicator model has only
#' shares, which cannot be caught, so there the harvest lowers the growth rate `r`.
#' @param model A checked model.
#' @noRd
harvest_parameter <- function(model) {
  if (isTRUE(model[["replicator"]])) {
    return("r")
  }
  scaled <- lapply(terms_with(model, "scales"), function(term) term_kinds[[term$kind]]$scales)
  driven <- c(of_all_terms(model, "parameter"), model[["forcing"]]$parameter, unlist(scaled))
  users <- length(terms_of(model, "harvest")) == 0 && "harvest" %in% taken_names(model)
  if ("harvest" %in% driven || users) "extra_harvest" else "harvest"
}

#' The edits that add an event's harvest to a model's; `NULL` if it has none
#' @param event A checked event.
#' @inheritParams harvest_parameter
#' @inheritParams refuse
#' @noRd
harvest_edits <- function(event, model, call) {
  if (!is.null(event$harvest)) {
    name <- harvest_parameter(model)
    at <- check_species(names(event$harvest), model$species$species, "harvest", call)
    new_edits(name, at, 1, if (name == "r") -event$harvest else event$harvest)
  }
}

#' A model with the terms that some events need
#' @param events List of checked events.
#' @inheritParams harvest_edits
#' @noRd
with_event_drivers <- function(model, events, call) {
  harvests <- length(unlist(lapply(events, `[[`, "harvest"))) > 0
  names <- moved_in_run(names_set_by(events), model)
  if (harvests) names <- c(names, harvest_parameter(quietly(with_drivers(model, names, call))))
  driven <- with_drivers(model, names, call)
  if (length(variable_names(driven)) > length(variable_names(model))) {
    refuse(c(
      "An event cannot add the variables that {.field {setdiff(names, taken_names(model))}} needs.",
      i = "Give it to the model before the run, with {.fn set_parameters}. A value of 0 will do."
    ), call)
  }
  driven
}

#' Does a run take any catch?
#' @param core List from `check_model()`.
#' @param edits List of lists from `new_edits()`: those of its events.
#' @noRd
takes_catch <- function(core, edits) {
  caught <- of_all_kinds("caught")
  moved <- c(of_all_terms(core, "parameter"), unlist(lapply(edits, `[[`, "parameter")))
  any(unlist(core$values[caught], use.names = FALSE) != 0) || any(moved %in% caught)
}

#' Warn of a series of catches on top of a harvest
#' @inheritParams harvest_parameter
#' @param parameter String: what follows the series.
#' @param tables List from `series_tables()`.
#' @noRd
warn_of_double_catch <- function(model, parameter, tables) {
  harvested <- model$species$species[(model$species[["harvest"]] %||% 0) > 0]
  twice <- intersect(
    harvested, unlist(lapply(tables, function(table) table$species %||% harvested))
  )
  if (parameter == "catch" && length(twice) > 0) {
    warn(c(
      "The catch of {.val {few(twice)}} comes on top of the model's own {.field harvest}.",
      i = "If it is all that is taken, set their {.field harvest} to 0."
    ))
  }
}
