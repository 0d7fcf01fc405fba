# How a measure gets a model from a member. Its builder is a list of
#   constructor   the name of one of ours, the user's function, or NULL for the default
#   settings      the constructor's arguments
#   events        for the run, or NULL

# The constructors that C++ knows, and the settings that it takes for each.
native_settings <- list(
  parameterise = c(
    "efficiency", "self_limitation", "saturation", "hill", "basal_fill", "self_regulation",
    "response", "loops"
  ),
  bioenergetic_model = c(
    "growth", "metabolism", "capacity", "max_intake", "half_density", "hill", "interference",
    "efficiency", "mass_ratio"
  ),
  allometric_model = c(
    "rates", "temperature", "capacity", "hill", "interference", "efficiency", "mass_ratio"
  )
)

#' The drivers that C++ can set on the models that it builds
#' @noRd
native_drivers <- function() c(intensity_parameters, "adaptation")

#' Make a measure that works on models
#' @param kind String, as for `new_measure()`.
#' @param settings,last Named lists: the measure's own settings. Checkpoints hold them in order.
#' @param model,events Any values.
#' @param given List: the user's settings for the constructor.
#' @inheritParams refuse
#' @noRd
new_model_measure <- function(kind, settings, model, given, events = NULL, last = list(),
                              call = caller_env()) {
  builder <- new_builder(model, given, events, call)
  crossed <- crossed_settings(builder)
  refuse_culprits(names(Filter(anyNA, crossed)), "There is an NA in", "Give values to cross.", call)
  variants <- if (is_native(builder)) native_variants(builder, cross(crossed, call), call)
  is_plain <- is.null(builder$constructor) && length(crossed) == 0 && length(variants) == 1
  if (is_plain && !any(c("self_regulation", "drivers") %in% names(variants[[1]]))) {
    # A measure with no builder has the fields of format 1, so checkpoints in that format match it.
    measure <- new_measure(kind, c(settings, list(parameterise = variants[[1]]), last))
    return(structure(measure, given = given))
  }
  replace(new_measure(kind, c(settings, last)), "builder", list(builder))
}

#' A checked builder
#' @inheritParams new_model_measure
#' @noRd
new_builder <- function(model, given, events, call) {
  builder <- list(
    constructor = check_constructor(model, call), settings = given,
    events = check_events(events, call)
  )
  arguments <- names(formals(constructor_of(builder)))[-1]
  takes_any <- is.function(builder$constructor) && "..." %in% arguments
  arguments <- c(arguments, driver_settings(), if (takes_any) names(given))
  check_named(given, setdiff(arguments, c("...", "")), call)
  if (!is.function(builder$constructor)) check_setting_types(given, call)
  builder
}

#' The drivers that a measure can set on each model once it is built
#' @noRd
driver_settings <- function() {
  union(intersect(kinds_with$brings, of_all_kinds("brings")), native_drivers())
}

#' Refuse settings of a type that none of our constructors takes, before any member is drawn
#' @inheritParams new_model_measure
#' @noRd
check_setting_types <- function(given, call) {
  for (name in setdiff(names(given), c("parameters", "laws"))) {
    x <- given[[name]]
    fits <- is.null(x) || is.numeric(x) || is.character(x) || is.data.frame(x) ||
      rlang::is_formula(x) || name == "nutrients" && isFALSE(x)
    if (!fits) {
      refuse("{.arg {name}} must be numbers, text, a table or a formula, not {describe(x)}.", call)
    }
  }
}

#' A user's constructor, as a builder holds it
#' @inheritParams new_model_measure
#' @noRd
check_constructor <- function(model, call) {
  if (is.null(model) || identical(model, parameterise)) {
    return(NULL)
  }
  if (!is.function(model) || length(formals(model)) == 0) {
    refuse(c(
      "{.arg model} must be a function from a web to a model, not {describe(model)}.",
      i = "Write {.code model = bioenergetic_model}, without brackets, and its settings beside it."
    ), call)
  }
  ours <- mget(c("bioenergetic_model", "allometric_model", "flow_model"), topenv())
  c(names(Filter(function(known) identical(known, model), ours)), model)[[1]]
}

#' A builder's function
#' @param builder List.
#' @noRd
constructor_of <- function(builder) {
  constructor <- builder$constructor %||% "parameterise"
  if (is.function(constructor)) {
    return(constructor)
  }
  switch(constructor,
    bioenergetic_model = bioenergetic_model, allometric_model = allometric_model,
    flow_model = flow_model, parameterise
  )
}

#' A measure's builder; `NULL` if it needs no model built
#' @param measure A checked measure, or a function.
#' @noRd
builder_of <- function(measure) {
  if (is.function(measure) || isFALSE(measure$settings[["dynamic"]])) {
    return(NULL)
  }
  kept <- measure$settings[["parameterise"]]
  if (is.null(kept)) {
    return(measure[["builder"]])
  }
  given <- attr(measure, "given")
  if (is.null(given) && isTRUE(kept$customised)) {
    saturates <- kept$saturation > 0
    given <- c(
      kept[c("efficiency", "self_limitation", "hill", "basal_fill", if (saturates) "saturation")],
      response = if (saturates) "type2" else "type1",
      loops = if (kept$damp_loops) "damp" else "error"
    )
  }
  list(settings = as.list(given))
}

#' The settings of a builder that are crossed, with their distinct values
#' @inheritParams constructor_of
#' @noRd
crossed_settings <- function(builder) {
  is_crossed <- function(x) is.atomic(x) && length(x) > 1 && is.null(attributes(x))
  lapply(Filter(is_crossed, builder$settings), unique)
}

#' A builder's settings for one row of a table of crossed values
#' @inheritParams constructor_of
#' @param grid Data frame that has all its crossed settings.
#' @param row Whole number.
#' @noRd
variant_settings <- function(builder, grid, row) {
  settings <- builder$settings
  for (name in names(crossed_settings(builder))) settings[[name]] <- grid[[name]][row]
  lapply(settings, function(x) {
    if (inherits(x, "AsIs")) oldClass(x) <- setdiff(oldClass(x), "AsIs")
    x
  })
}

#' Can C++ build the models, if it draws the webs?
#' @inheritParams constructor_of
#' @noRd
is_native <- function(builder) {
  constructor <- builder$constructor %||% "parameterise"
  is_plain <- function(x) is.atomic(x) && length(x) > 0 && is.null(attributes(x))
  is.character(constructor) && constructor %in% names(native_settings) && is.null(builder$events) &&
    all(names(builder$settings) %in% c(native_settings[[constructor]], native_drivers())) &&
    all(vapply(builder$settings, is_plain, NA)) &&
    !any(c("arena", "type", "schneider") %in% unlist(Filter(is.character, builder$settings)))
}

#' What `ModelSource` reads in C++, for each row of a table of crossed values
#' @inheritParams variant_settings
#' @inheritParams refuse
#' @noRd
native_variants <- function(builder, grid, call) {
  lapply(seq_len(max(nrow(grid), 1)), function(row) {
    given <- variant_settings(builder, grid, row)
    is_driver <- names(given) %in% native_drivers()
    drivers <- Map(
      function(value, name) check_number(value, min = 0, arg = name, call = call), given[is_driver],
      names(given)[is_driver]
    )
    settings <- native_variant(builder$constructor, given[!is_driver], call)
    if (any(is_driver)) settings$drivers <- drivers
    settings
  })
}

#' One row of `native_variants()`, without its drivers
#' @param constructor String, or `NULL` for `parameterise()`.
#' @inheritParams new_model_measure
#' @noRd
native_variant <- function(constructor, given, call) {
  # One link is enough to have the values checked and the defaults filled in.
  pair <- foodweb(data.frame(resource = "prey", consumer = "predator"))
  if (is.null(constructor)) {
    settings <- given_balance_inputs(pair, given, call)$settings
    numbers <- c(setdiff(native_settings$parameterise, c("response", "loops")), "damp_loops")
    numbers <- intersect(numbers, names(settings))
    return(c(lapply(settings[numbers], `[[`, 1), customised = length(given) > 0))
  }
  quietly(rlang::exec(constructor, pair, !!!given))
  settings <- if (constructor == "allometric_model") {
    allometric_settings(given, call)
  } else {
    c(
      formals(bioenergetic_model)[setdiff(native_settings[[constructor]], "efficiency")],
      list(efficiency = usual_assimilation)
    )
  }
  settings[names(given)] <- given
  settings$efficiency <- rep_len(settings$efficiency, 2)
  c(settings, competing_pairs(NULL), needs_ratio = !is.null(given$mass_ratio), customised = TRUE)
}
