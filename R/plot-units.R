# The units in the titles of axes and legends. "Units" are a list of the strings `time` (in the
# singular), `biomass` and `mass`, in which what is not known is `NULL`. They are worked out from a
# web or a model when a plot is made. A unit may be a user's text, so it is never parsed.

#' A title with its unit in brackets; or the bare title, if the unit is not known
#' @param title String.
#' @param kind String: `"time"`, `"biomass"`, `"mass"`, `"rate"` (per time) or `"flow"` (biomass per
#'   time). Any other, or `NA`, has no unit.
#' @param units List of units, or `NULL`.
#' @param sep String: what stands before the bracket.
#' @noRd
unit_title <- function(title, kind, units, sep = " ") {
  per_time <- if (!is.null(units[["time"]])) paste("per", units$time)
  if (kind %in% "flow" && is.null(units[["biomass"]])) {
    return(paste(c(title, per_time), collapse = " "))
  }
  unit <- switch(as.character(kind),
    time = if (!is.null(per_time)) paste0(units$time, "s"),
    rate = per_time,
    flow = if (!is.null(per_time)) paste(units$biomass, per_time),
    biomass = units[["biomass"]],
    mass = units[["mass"]]
  )
  if (is.null(unit)) title else paste0(title, sep, "(", unit, ")")
}

#' The title of an axis of time
#' @inheritParams unit_title
#' @noRd
time_title <- function(units) unit_title("Time", "time", units)

# The kinds of unit of those parameters whose dimension is the same in every model, and of the
# columns that mass_balance() gives a web.
parameter_kinds <- c(
  harvest = "rate", mortality = "rate", growth = "rate", catch = "flow", capacity = "biomass"
)
balanced_kinds <- c(
  consumption = "flow", production = "flow", respiration = "flow", import = "flow",
  egestion = "flow", predation = "flow", catch = "flow", death = "flow", export = "flow",
  accumulation = "flow"
)

#' A part of nested lists, or `NULL` if there is none
#' @param x Any value.
#' @param ... Strings: the name at each depth.
#' @noRd
nested <- function(x, ...) Reduce(function(x, name) if (is.list(x)) .subset2(x, name), c(...), x)

#' The units of a web's masses and biomasses, and of time in its balanced flows
#' @param web Any value.
#' @noRd
web_units <- function(web) {
  species <- nested(web, "species")
  if (!is.data.frame(species)) {
    return(NULL)
  }
  only <- function(units) if (length(units) == 1) units
  method <- balance_record(web)$method
  yearly <- identical(method, "ecopath") || identical(method, "metabolic") && has_yearly_rates(web)
  # Biomasses that were all estimated are not in the unit of an empty column.
  measured <- is.null(method) || !all(species[["estimated"]] %in% TRUE)
  list(
    time = if (yearly) "year", biomass = if (measured) only(stated_units(species, "biomass")),
    mass = only(stated_units(species, "mass"))
  )
}

#' Does a web still have any of the metabolic rates that `add_physiology()` gave it?
#' @param web List.
#' @noRd
has_yearly_rates <- function(web) {
  temperature <- physiology_temperature(web)
  own <- web$species[["metabolic_rate"]]
  fresh <- if (!is.null(temperature) && is.numeric(own)) {
    tryCatch(quietly(add_physiology(web, temperature)), trophodyn_error = function(error) NULL)
  }
  !is.null(fresh) && isTRUE(any(is_unchanged(own, fresh$species$metabolic_rate)))
}

#' The units of a model's time and biomass
#' @param model Any value.
#' @param shown Character vector: the variables that are drawn. A pool that was added to the model
#'   may be in a unit of its own.
#' @noRd
model_units <- function(model, shown = NULL) {
  if (!inherits(model, "trophodyn_model") || !is.list(model)) {
    return(NULL)
  }
  added_pools <- setdiff(pool_names(model), nested(model, "web", "species", "species"))
  list(
    time = model_time_unit(model),
    biomass = if (!any(shown %in% added_pools)) model_biomass_unit(model)
  )
}

#' A model's unit of time, or `NULL`
#' @param model A model.
#' @noRd
model_time_unit <- function(model) {
  constructor <- nested(model, "settings", "constructor")
  if (identical(constructor, "allometric_model")) {
    preset <- nested(model, "settings", "arguments", "rates") %||% formals(allometric_model)$rates
    return(if (isTRUE(nested(allometric_presets, preset, "in_seconds"))) "second")
  }
  yearly <- if (identical(constructor, "parameterise")) {
    web <- nested(model, "settings", "input")
    is_yearly_web <- inherits(web, "foodweb") &&
      if (is.null(balance_record(web))) has_yearly_rates(web) else !is.null(web_units(web)$time)
    is_yearly_web && !replaces_all(model, "metabolism")
  } else {
    # Other constructors take no rates from their web, even from one whose own are by the year.
    is_seasonal_model(model) || is.null(constructor) && isTRUE(model_physiology(model)$in_years)
  }
  if (yearly) "year"
}

#' A model's unit of biomass, or `NULL`. Only `parameterise()` keeps the biomasses of a web
#' @inheritParams model_time_unit
#' @noRd
model_biomass_unit <- function(model) {
  if (is_seasonal_model(model)) {
    return("g/ha")
  }
  if (identical(fitting_method(model), "none") || replaces_all(model, "biomass")) {
    return(NULL)
  }
  web <- nested(model, "settings", "input") %||% model[["web"]]
  # Unless the gaps are filled, one missing biomass sets them all to 1.
  kept <- names(nested(model, "settings", "values", "biomass"))
  own <- nested(web, "species", "biomass")[match(kept, nested(web, "species", "species"))]
  filled <- !is.null(nested(model, "settings", "arguments", "biomass"))
  if (filled || !anyNA(own)) web_units(web)$biomass
}

#' Is this a seasonal model, or an edit of one?
#' @inheritParams model_time_unit
#' @noRd
is_seasonal_model <- function(model) {
  inherits(model, "trophodyn_seasonal") ||
    identical(nested(model, "settings", "constructor"), "seasonal_from_tables")
}

#' Was a model's constructor given values that replace those of every species in its web?
#' @inheritParams model_time_unit
#' @param argument String.
#' @noRd
replaces_all <- function(model, argument) {
  given <- nested(model, "settings", "arguments", argument)
  species <- names(nested(model, "settings", "values", argument))
  !is.null(given) && (is.null(names(given)) || all(species %in% names(given)))
}

#' The units of a run, or of many runs
#' @param run List.
#' @inheritParams model_units
#' @noRd
run_units <- function(run, shown = NULL) {
  recipe <- nested(run, "study", "recipe")
  model <- nested(run, "model") %||% nested(recipe, "model")
  if (is.null(model) && isTRUE(nested(recipe, "physiology", "in_years"))) {
    return(list(time = "year"))
  }
  model_units(model, shown)
}

#' The units of a continuation
#' @param x List.
#' @inheritParams model_units
#' @noRd
continuation_units <- function(x, shown = NULL) {
  units <- model_units(nested(x, "family", "model"), shown)
  # These settings replace the values that the unit was known from.
  if (identical(x[["parameter"]], "metabolism")) units$time <- NULL
  if (identical(x[["parameter"]], "biomass")) units$biomass <- NULL
  units
}

#' The units on which several things agree
#' @param all List of lists of units.
#' @noRd
shared_units <- function(all) {
  lapply(c(time = "time", biomass = "biomass"), function(name) {
    stated <- unique(lapply(all, nested, name))
    if (length(stated) == 1) stated[[1]]
  })
}

#' The title of a legend that colours species by a column
#' @param column String.
#' @param x A checked web or model.
#' @param of_model Flag: is the column the model's own, and not its web's?
#' @noRd
colouring_title <- function(column, x, of_model) {
  web <- if (inherits(x, "trophodyn_model")) x[["web"]] else x
  units <- web_units(web)
  kinds <- c(mass = "mass", biomass = "biomass")
  # A constructor makes up masses for a web that has none.
  input <- nested(x, "settings", "input")
  if (!is.null(input) && is.null(web_units(input)$mass)) units$mass <- NULL
  if (of_model) {
    units <- c(model_units(x, x$species$species), units["mass"])
    kinds <- c(kinds, parameter_kinds)
  } else if (column == "metabolic_rate") {
    units <- list(time = if (has_yearly_rates(web)) "year")
    kinds <- c(metabolic_rate = "rate")
  } else if (!is.null(balance_record(web))) {
    kinds <- c(kinds, balanced_kinds)
  }
  unit_title(sentence_case(column), kinds[column], units, "\n")
}
