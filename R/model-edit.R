#' Change the parameters of a model
#'
#' Gives a copy of the model with new values. The old steady state no longer holds, so it becomes
#' the model's initial state, and [equilibrium()] searches from there.
#'
#' # Settings
#'
#' A *setting* is an argument of the function that built the model (its *constructor*), such as
#' `self_regulation`, `saturation`, `efficiency` or `half_density`. Changing a setting gives the
#' model that would have been built with the new value. Any edits that you have made since are
#' applied again. If an edit cannot be applied, the error says which.
#'
#' `self_regulation` and `saturation` are worked out from a species' present loss and intake. So
#' they also act on a `mortality` or an `intake` that you have set.
#'
#' If a name is both a parameter of the model and a setting, only the parameter changes. For
#' example, a new `hill` changes only that exponent. It does not change the `half_saturation` that
#' the constructor worked out from the old exponent.
#'
#' `temperature` is the temperature given to [add_physiology()]. Setting it builds the model again
#' for the same biomasses, so they are still its steady state. To ask what a warmer world does to
#' the biomasses, set [`warming`][drivers] instead. There are two exceptions. An
#' [allometric_model()] is not built at a steady state, so its `temperature` does move its
#' biomasses. And within a run, as in an [event()] or [set_forcing()], `temperature` always acts as
#' `warming`.
#'
#' For an Ecopath model, `PB`, `QB` and `EE` count as settings where they were inputs to the
#' balance. Changing one balances the web again.
#'
#' [continuation()], [set_forcing()], [event()] and [fit_model()] take every setting that is a
#' number. Models made by [glv_model()] have no settings.
#'
#' @param model A model.
#' @param ... New values, by the names in [trophodyn-models]:
#'
#'   * Parameters by species, such as `mortality`, `initial`, `extinction` or a Lotka-Volterra
#'     model's `r`. Give a vector that names the species to change, one value for each species, or a
#'     single value. A single value goes to the producers for a parameter of production, and to the
#'     consumers for a parameter of feeding. For a loss, it goes to the consumers and to any species
#'     that has that loss already.
#'   * A logistic producer's capacity is `growth / crowding`. Setting `capacity` changes `crowding`,
#'     and setting `growth` alone changes the capacity.
#'   * `preference`, `gain` and `loss`: one value, one for each row of `model$links`, or a matrix
#'     `[resource, consumer]`. `strength`: one value, or one for each row of `model$competition`.
#'   * The parameters of your own [terms][add_term], and the `supply` and `outflow` of pools.
#'   * The [drivers] `warming`, `harvest` and the others, which a model gains when they are set.
#'   * `vulnerability` and the other parameters of a [balanced web's model][balanced-models] and of
#'     [ecosim].
#'   * The settings of the model's constructor, as above.
#'   * `A`: a Lotka-Volterra model's whole matrix.
#'   * `enrichment`: a factor on the carrying capacity of the producers, which are the species that
#'     grow when alone and rare. It multiplies their `capacity`, and divides their `crowding` and
#'     the competition among them. It acts likewise in a Lotka-Volterra model. In a foraging arena
#'     it multiplies their `usual_biomass`.
#'   * For a [spatial_model()], also `patch`: the patches in which the changes apply.
#' @return A model.
#' @examples
#' model <- parameterise(benguela, self_limitation = 0.1)
#' fished <- set_parameters(model, mortality = c(Hakes = 0.5))
#' equilibrium(fished)["Hakes"]
#' stability(set_parameters(model, enrichment = 1.2))
#' @export
set_parameters <- function(model, ...) {
  changes <- rlang::list2(...)
  # R takes a parameter called `m` for an abbreviation of `model`.
  labels <- names(match.call(function(...) NULL, sys.call(), envir = parent.frame()))
  short <- labels[labels %in% c("m", "mo", "mod", "mode")]
  unnamed <- if (length(short) == 1) match("", rlang::names2(changes))
  if (length(short) == 1 && !"model" %in% labels && !is.na(unnamed)) {
    value <- model
    model <- changes[[unnamed]]
    changes <- c(changes[-unnamed], stats::setNames(list(value), short))
  }
  if (is_spatial(model)) {
    patch <- changes[["patch"]]
    changes <- changes[rlang::names2(changes) != "patch"]
    return(change_space(check_spatial(model, FALSE), changes, patch, environment()))
  }
  check_model(model)
  changed <- change_parameters(model, changes)
  rests <- "temperature" %in% names(changes) && fitting_method(model) != "none"
  if (rests && is_setting("temperature", model)) {
    inform(text_of(c(
      "Built the model anew at that {.field temperature}, so it still rests at its biomasses.",
      "For what a warmer world does to them, set {.field warming}."
    )))
  }
  has_half_density <- identical(model$settings$constructor, "bioenergetic_model")
  if (has_half_density && "hill" %in% names(changes) && !"half_saturation" %in% names(changes)) {
    inform(text_of(c(
      "Kept {.field half_saturation}, which is {.field half_density} to the power of the old",
      "{.field hill}. To keep {.field half_density}, give {.arg hill} to {.fn bioenergetic_model}."
    )))
  }
  if (!any(names(changes) %in% pace_parameters)) {
    return(changed)
  }
  with_notes({
    warn_of_pace(changed, among = species_with_new_pace(model, changed), before = model)
    changed
  })
}

# The parameters and settings that can make a consumer grow faster.
pace_parameters <- c(
  "vulnerability", "intake", "half_saturation", "handling", "preference", "gain", "mortality",
  "saturation", "self_regulation"
)

#' The species whose own rates of feeding or loss differ between two models
#' @param before,after Checked models.
#' @return Character vector; or `NULL` for all, if more than the table of species differs.
#' @noRd
species_with_new_pace <- function(before, after) {
  old <- unclass(.subset2(before, "species"))
  new <- unclass(.subset2(after, "species"))
  others <- c("links", "terms", "parameters", "web")
  if (!identical(.subset(before, others), .subset(after, others))) {
    return(NULL)
  }
  differs <- FALSE
  for (name in names(new)) {
    if (!identical(old[[name]], new[[name]])) differs <- differs | old[[name]] != new[[name]]
  }
  if (length(differs) > 0 && !anyNA(differs)) new$species[differs]
}

#' `set_parameters()` for a checked model
#' @param model A checked model.
#' @param changes List of new values.
#' @inheritParams refuse
#' @noRd
change_parameters <- function(model, changes, call = caller_env()) {
  model <- upgrade(model)
  # The model is rebuilt with its new settings first. The other changes then apply to the rebuilt
  # model.
  settings <- rlang::names2(changes)
  settings <- settings[vapply(settings, is_setting, NA, model)]
  if (length(settings) > 0) {
    model <- with_new_settings(model, changes[settings], call)
    inform_of_hidden_settings(model, settings, names(changes))
  }
  if (!is.null(changes[["vulnerability"]]) && is_by_link(changes$vulnerability, model)) {
    model <- with_drivers(model, "relative_vulnerability", call)
    changes$relative_vulnerability <- relative_vulnerabilities(changes$vulnerability, model, call)
    changes$vulnerability <- NULL
  }
  # The start goes next, because the default extinction thresholds follow it.
  states <- c("initial", "extinction")
  for (name in states[states %in% names(changes)]) {
    model <- change_parameter(model, name, changes[[name]], call)
  }
  model <- before <- with_drivers(model, names(changes), call)
  given <- rlang::names2(check_settable(changes, model, call, settings))
  rates <- given[!given %in% c(states, settings)]
  if (length(rates) > 0) model <- leave_equilibrium(model)
  for (name in rates[setting_order(rates)]) {
    model <- change_parameter(model, name, changes[[name]], call)
  }
  if (length(given) > 0) model$notes <- unique(c(model$notes, paste0("Changed `", given, "`.")))
  check_model(model, "model", call)
  check_not_following(before, model, changes[rates], call)
  check_waves(model, given, call)
  model
}

#' Refuse names that are neither parameters nor settings of a model
#' @inheritParams change_parameters
#' @param settings Character vector: any that are known to be settings.
#' @noRd
check_settable <- function(changes, model, call, settings = NULL) {
  allowed <- c(stored_parameters(model), settings)
  known <- all(rlang::names2(changes) %in% allowed)
  if (known && !anyDuplicated(names(changes))) {
    return(changes)
  }
  if (!known && "temperature" %in% setdiff(names(changes), allowed)) {
    refuse(c(
      "This model was not built from a {.field temperature}, as after {.fn add_physiology}.",
      i = "To make it warmer or colder, set {.field warming}."
    ), call)
  }
  # The error also offers the parameters that would bring a driver.
  others <- if (!known) c(model_settings(model), setdiff(of_all_kinds("brings"), names(changes)))
  check_named(changes, union(allowed, others), call)
}

#' The order in which to set some parameters
#'
#' Capacity follows growth, and enrichment comes last, because each depends on the one before.
#' @param names Character vector.
#' @noRd
setting_order <- function(names) {
  if (length(names) == 1) 1L else order(match(names, c("capacity", "enrichment"), 0))
}

#' Mark a model as no longer at the steady state that it was built at
#'
#' That state is kept as the model's `reference`, and as its initial state unless it has one.
#' @inheritParams change_parameters
#' @noRd
leave_equilibrium <- function(model) {
  # Without its class, a list is many times quicker to change.
  parts <- unclass(model)
  if (!is.null(parts$equilibrium)) {
    parts$initial <- parts$initial %||% parts$equilibrium
    parts$extinction <- usual_extinction(parts)
    parts$reference <- parts$equilibrium
  }
  parts["equilibrium"] <- list(NULL)
  parts$balance <- parts$is_mid_event <- NULL
  `oldClass<-`(parts, oldClass(model))
}

#' The thresholds below which a model's species count as extinct by default
#' @inheritParams change_parameters
#' @noRd
usual_extinction <- function(model) {
  if (!is.null(model$extinction)) {
    return(model$extinction)
  }
  start <- usual_start(model)
  thresholds <- cpp_usual_thresholds(start, model$equilibrium %||% start)
  stats::setNames(thresholds, model$species$species)
}

#' Change one parameter
#' @inheritParams change_parameters
#' @param name String: a settable parameter.
#' @param value Any value.
#' @noRd
change_parameter <- function(model, name, value, call) {
  species <- model$species$species
  by_species <- function(now, ...) {
    values <- check_per_species(value, species, ..., default = now, arg = name, call = call)
    stats::setNames(values, species)
  }
  if (name == "initial") {
    state <- stats::setNames(check_start(value %||% NA, model, name, call), variable_names(model))
    model$initial <- state[seq_along(species)]
    with_auxiliary_start(model, state[-seq_along(species)])
  } else if (name == "extinction") {
    replace(model, name, list(by_species(usual_extinction(model), min = 0)))
  } else if (name == "enrichment") {
    factor <- by_species(1, above = 0)
    model$enrichment <- factor * (model[["enrichment"]] %||% 1)
    equations_of(model)$refreshed(enrich(model, unname(factor), call))
  } else {
    with_edits(model, parameter_edits(model, name, value, call))
  }
}

#' The edits that give a parameter a user's value. Setting it and an event both make these
#' @inheritParams change_parameter
#' @noRd
parameter_edits <- function(model, name, value, call) {
  table <- table_of_parameter(model, name)
  least <- least_value(model, name)
  now <- editable_values(model, name)
  if (table %in% c("links", "competition", "cells", "parameters")) {
    values <- check_per_pair(value, model, table, least, name, call)
    at <- which(!is.na(values))
    return(new_edits(name, at, 0, values[at]))
  }
  species <- model$species$species
  options <- equations_of(model)$choices()[[name]]
  if (!is.null(options)) {
    codes <- if (identical(typeof(value), typeof(options))) option_codes(value, options) else NA
    if (anyNA(codes)) refuse("{.arg {name}} must hold {.or {.val {options}}}.", call)
    value <- stats::setNames(codes, names(value))
    least <- 0
  } else if (is_one_number(value)) {
    chosen <- species_with(model, name)
    if (length(chosen) == 0) refuse("No species has {.field {name}}: name those to set.", call)
    value <- rlang::rep_named(chosen, as.vector(value))
  }
  check <- function(...) {
    check_per_species(value, species, ..., default = now, arg = name, call = call)
  }
  values <- if (least > 0 && least < 1) check(above = 0) else check(min = least)
  check_has_parameter(model, name, species[values != now], call, value)
  at <- match(names(named_vector(value)) %||% species, species)
  changed <- with_editable_values(model, name, values)
  chain_edits(c(list(new_edits(name, at, 0, values[at])), ask_terms(changed, "follows", name, at)))
}

#' Is this one number, without a name?
#' @param x Any value.
#' @noRd
is_one_number <- function(x) is.numeric(x) && length(x) == 1 && is.null(names(x))

#' A value for each link, competing pair or cell, or for each row of a term; `NA` leaves one as it
#' is
#' @param table String: what the parameter goes by.
#' @param least Number: the smallest value allowed.
#' @inheritParams change_parameter
#' @noRd
check_per_pair <- function(value, model, table, least, name, call) {
  species <- model$species$species
  numbers <- function(x) check_numbers(x, min = least, arg = name, call = call)
  if (table == "cells") {
    return(numbers(check_species_matrix(value, species, name, call)))
  }
  if (table == "parameters") {
    return(check_per_row(value, model, least, name, call))
  }
  pairs <- model[[table]]
  if (is.matrix(value)) {
    cells <- cbind(match(pairs[[1]], species), match(pairs[[2]], species))
    value <- check_species_matrix(value, species, name, call)[cells]
  }
  if (!is.null(names(value)) || !length(value) %in% c(1, nrow(pairs)) || nrow(pairs) == 0) {
    refuse(c(
      "{.arg {name}} does not fit the {nrow(pairs)} row{?s} of {.code model${table}}.",
      i = "Give one unnamed value, one for each row, or a matrix of species by species."
    ), call)
  }
  rep_len(numbers(value), nrow(pairs))
}

#' Multiply the producers' carrying capacities
#' @inheritParams change_parameters
#' @param factor Numeric vector by species.
#' @noRd
enrich <- function(model, factor, call) {
  if (has_terms(model) && any(factor != 1) && !any(is_producer(model))) {
    refuse(c(
      "No species has a carrying capacity for {.field enrichment} to raise.",
      i = "Change a pool's {.field supply}, or a parameter of your own."
    ), call)
  }
  through_terms(model, "enrich", factor)
}

#' By species: does some term let it grow alone?
#' @param model A checked model.
#' @noRd
is_producer <- function(model) Reduce(`|`, ask_terms(model, "producers"))
