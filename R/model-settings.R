# A model remembers how it was built, so that its constructor's settings can be changed like its
# parameters. `$settings` is a list of
#   constructor   the name of the function, which takes the `input` and then the `arguments`
#   input         the web, or whatever else came first
#   arguments     those that were given
#   values        the settings that are numbers, with their defaults filled in: each is one number,
#                 or is named by the species that it applies to. `efficiency` has one for each link
#   shape         the counts of the species and links that were built
# A parameter that the model stores hides a setting of the same name.
constructors <- c(
  "parameterise", "flow_model", "bioenergetic_model", "seasonal_from_tables", "four_species_model",
  "competition_model", "allometric_model"
)

#' A model that remembers how it was built
#' @param model A checked model.
#' @param constructor String.
#' @param input Any value, or `NULL` for none.
#' @param arguments,values Named lists.
#' @noRd
with_settings <- function(model, constructor, input, arguments, values) {
  # A formula is never evaluated, and its environment could be the user's whole session.
  plain <- function(x) if (rlang::is_formula(x)) `environment<-`(x, emptyenv()) else x
  unused <- if (inherits(input, "foodweb") && constructor != "allometric_model") {
    unused_columns(input, rlang::rep_named(attack_columns, "{.fn allometric_model} keeps it."))
  }
  model$notes <- c(model$notes, inform(c(unused, idle_interactions_note(input))))
  model$settings <- list(
    arguments = lapply(by_name(arguments), plain), shape = model_shape(model),
    constructor = constructor, input = input, values = values
  )
  model
}

#' The arguments that the calling constructor was given, but for its first
#' @noRd
given_arguments <- function() {
  frame <- parent.frame()
  constructor <- sys.function(sys.parent())
  names <- setdiff(names(formals(constructor))[-1], "...")
  given <- Filter(function(name) !eval(call("missing", as.name(name)), frame), names)
  Filter(Negate(is.null), mget(given, frame))
}

#' The names of a model's settings, and whether a name is one
#' @inheritParams with_settings
#' @param name String.
#' @noRd
model_settings <- function(model) {
  settings <- upgrade(model)[["settings"]]
  built <- !is.null(settings[["constructor"]])
  names <- c(
    if (is_flow_model(model)) balanced_shares,
    if (built) setdiff(names(formals(get(settings$constructor))), c("web", "tables", "...")),
    if (built) names(other_names[[settings$constructor]]),
    if (built && !is.null(input_temperature(settings))) "temperature",
    if (built && is_ecopath_input(settings)) ecopath_settings
  )
  setdiff(names, c(stored_parameters(model), "parameters", "call"))
}

is_setting <- function(name, model) {
  is.na(table_of_parameter(model, name)) && name %in% model_settings(model)
}

input_temperature <- function(settings) {
  settings[["values"]][["temperature"]] %||%
    if (inherits(settings$input, "foodweb")) physiology_temperature(settings$input)
}

# The inputs of an Ecopath model that count as settings. The web is balanced again when one changes.
ecopath_settings <- c("PB", "QB", "EE")

is_ecopath_input <- function(settings) {
  settings$constructor == "parameterise" && inherits(settings$input, "foodweb") &&
    identical(balance_record(settings$input)$method, "ecopath")
}

#' By species, the values of such an input that were given and not solved for; `NULL` if none were
#' @param web A balanced web.
#' @inheritParams model_settings
#' @noRd
given_inputs <- function(web, name) {
  values <- stats::setNames(input_rates(web$species, name, NULL), web$species$species)
  values <- values[!is.na(values) & web$species$living]
  if (length(values) > 0) values
}

#' A balanced web with new values of one such input
#' @param value Any value.
#' @inheritParams given_inputs
#' @inheritParams refuse
#' @noRd
rebalanced <- function(web, name, value, call) {
  now <- given_inputs(web, name)
  refuse_culprits(
    setdiff(names(value) %||% if (is.null(now)) "any group", names(now)),
    paste0("The balance was given no {.field ", name, "} for"), "Change one of its other inputs.",
    call
  )
  most <- if (name == "EE") 1 else Inf
  values <- check_per_species(
    value, names(now), above = 0, max = most, default = now, arg = name, call = call
  )
  web$species[[name]][match(names(now), web$species$species)] <- values
  rlang::try_fetch(quietly(mass_balance(web)), trophodyn_error = function(error) {
    refuse("With that {.field {name}}, the web does not balance.", call, parent = error)
  })
}

#' The values of a setting that is a number; `NULL` for any other
#' @inheritParams model_settings
#' @noRd
setting_values <- function(model, name) {
  if (name %in% balanced_shares) {
    parts <- share_parts(model, name, NULL)
    return(stats::setNames(parts$share, model$species$species)[parts$total > 0])
  }
  settings <- upgrade(model)$settings
  if (name == "temperature") {
    return(input_temperature(settings))
  }
  if (name %in% ecopath_settings && is_ecopath_input(settings)) {
    return(given_inputs(settings$input, name))
  }
  values <- settings$values %||% as_built(settings, NULL)$model$settings$values
  values[[stored_names(name, settings$constructor)]]
}

#' The settings of a model that are numbers
#' @inheritParams with_settings
#' @noRd
numeric_settings <- function(model) {
  is_numeric <- function(name) name %in% balanced_shares || !is.null(setting_values(model, name))
  Filter(is_numeric, model_settings(model))
}

#' The `model` that some settings build, and the `warnings` that building it gave
#' @param settings List, as a model keeps it.
#' @inheritParams refuse
#' @noRd
build_from <- function(settings, call) {
  warnings <- list()
  keep <- function(warning) {
    warnings[[conditionMessage(warning)]] <<- warning
    rlang::cnd_muffle(warning)
  }
  blame <- function(error) stop(replace(error, "call", list(rlang::error_call(call))))
  arguments <- c(if (!is.null(settings$input)) list(settings$input), settings$arguments)
  model <- withCallingHandlers(
    quietly(rlang::exec(settings$constructor, !!!arguments)),
    trophodyn_warning = keep, trophodyn_error = blame
  )
  list(model = model, warnings = warnings)
}

as_built <- remembering(build_from)

#' A model with new values of some settings
#' @inheritParams with_settings
#' @param changes Named list.
#' @inheritParams refuse
#' @noRd
with_new_settings <- function(model, changes, call) {
  check_named(changes, names(changes), call)
  changed <- upgrade(model)
  is_share <- names(changes) %in% balanced_shares
  if (!all(is_share)) changed <- built_anew(changed, changes[!is_share], call)
  for (name in names(changes)[is_share]) changed <- with_share(changed, name, changes[[name]], call)
  check_not_following(model, changed, list(), call)
  changed
}

#' `with_new_settings()` within a run, where only the values of parameters can change
#' @param may_reroute Flag: may the shares of each loss that reach the pools change? A fit can allow
#'   that, since it builds the model anew at each step.
#' @inheritParams with_new_settings
#' @noRd
with_settings_in_run <- function(model, changes, call, may_reroute = FALSE) {
  changed <- quietly(without_doubts(with_new_settings(model, changes, call)))
  structure_of <- function(x) {
    terms <- if (may_reroute) lapply(x[["terms"]], `[[<-`, "routes", NULL) else x[["terms"]]
    list(x$species$species, model_shape(x), terms, x[["forcing"]], parameter_table(x)$name)
  }
  if (!is_same_value(structure_of(changed), structure_of(model))) {
    refuse(c(
      "Changing {.field {names(changes)}} changes more of this model than its rates.",
      i = "Use {.fn set_parameters}, before the run or the fit.",
      i = if (any(names(changes) %in% ecopath_settings) && length(terms_of(model, "stanzas")) > 0) {
        "For a stock with stanzas, fit its {.field mortality} or its {.field recruitment}."
      }
    ), call)
  }
  changed
}

#' A model as its constructor builds it with some other settings, and then with the same edits
#' @inheritParams with_new_settings
#' @noRd
built_anew <- function(model, changes, call) {
  settings <- model$settings
  before <- as_built(settings, call)
  for (name in names(changes)[order(names(changes) != "temperature")]) {
    settings <- with_argument(settings, name, changes[[name]], model, call)
  }
  after <- build_from(settings, call)
  for (said in after$warnings[setdiff(names(after$warnings), names(before$warnings))]) warning(said)
  notes <- c(model$notes, inform(setdiff(after$model$notes, c(before$model$notes, model$notes))))
  unedited <- is_same_value(check_model(model), check_model(before$model))
  changed <- if (unedited) after$model else with_same_edits(model, before$model, after$model, call)
  changed$label <- if (model$label == before$model$label) after$model$label else model$label
  changed$notes <- setdiff(notes, setdiff(before$model$notes, after$model$notes))
  changed
}

#' A model's settings with a user's new value of one
#' @inheritParams build_from
#' @inheritParams model_settings
#' @param value Any value. If it names some species, the others keep theirs.
#' @noRd
with_argument <- function(settings, name, value, model, call) {
  name <- stored_names(name, settings$constructor)
  if (name %in% ecopath_settings && is_ecopath_input(settings)) {
    return(replace(settings, "input", list(rebalanced(settings$input, name, value, call))))
  }
  now <- if (is.numeric(value) && !is.null(names(value))) setting_values(model, name)
  if (!is.null(names(now))) {
    check_species(names(value), model$species$species, name, call)
    refuse_culprits(
      setdiff(names(value), names(now)), paste0("There is no {.field ", name, "} to set for"),
      "Leave them out.", call
    )
    old <- settings$arguments[[name]]
    if (is.null(old) || !is.null(names(old))) {
      value <- c(old[!names(old) %in% names(value)], value)
    } else {
      value <- ifelse(names(now) %in% names(value), value[names(now)], now)
      names(value) <- if (name != "efficiency") names(now)
    }
  }
  web <- settings$input
  method <- if (inherits(web, "foodweb")) balance_record(web)$method
  rebalances <- settings$constructor == "parameterise" && identical(method, "metabolic")
  if (name == "temperature" && is.null(settings[["values"]][["temperature"]])) {
    settings$input <- quietly(at_temperature(web, value, call))
    if (rebalances) settings$input <- quietly(mass_balance(settings$input))
  } else if (name == "efficiency" && rebalances) {
    settings$input <- quietly(mass_balance(web, efficiency = value))
  } else {
    if (name == "temperature" && settings$constructor == "allometric_model") {
      settings$input <- with_measured_rates_at(settings, value, call)
    }
    settings$arguments[[name]] <- value
  }
  settings
}

#' Say which changes were set after the rebuild, because a parameter hides the setting of the same
#' name
#' @inheritParams with_settings
#' @param settings,changed Character vectors: the settings that were changed, and all the changes.
#' @noRd
inform_of_hidden_settings <- function(model, settings, changed) {
  if (all(settings %in% balanced_shares)) {
    return()
  }
  hidden <- setdiff(intersect(changed, names(formals(get(model$settings$constructor)))), settings)
  if (length(hidden) > 0) {
    inform(text_of(c(
      "Built the model anew with its old {.field {hidden}}, and then set {?that/those}.",
      "To build it with all the new values, call {.fn {model$settings$constructor}}."
    )))
  }
}
