#' Change the parameters of a model
#'
#' Gives a copy of the model with new values. The old steady state no longer holds, so it becomes
#' the model's initial state, and [equilibrium()] searches from there.
#'
#' @param model A model.
#' @param ... New values, by the names in [trophodyn-models]:
#'
#'   * By species, such as `mortality`, or a Lotka-Volterra model's `r`: a vector that names the
#'     species to change, one value for each species, or one for all that have the process: the
#'     producers for production, the consumers for feeding, and for losses the consumers and any
#'     species that has that loss already. `initial` and `extinction` also go by species. A logistic
#'     producer's capacity is `growth / crowding`: setting `capacity` changes `crowding`, and
#'     setting `growth` alone changes the capacity.
#'   * `preference`, `gain` and `loss`: one value, one for each row of `model$links`, or a matrix
#'     `[resource, consumer]`. `strength`: one value, or one for each row of `model$competition`.
#'   * The parameters of your own [terms][add_term], and the `supply` and `outflow` of pools.
#'   * The [drivers] `warming`, `harvest` and `catch`, which a model gains when they are set.
#'   * `vulnerability` and the others of a [balanced web's model][balanced-models].
#'   * `A`: a Lotka-Volterra model's whole matrix.
#'   * `enrichment`: a factor on the carrying capacity of the producers, the species that grow when
#'     alone and rare. It multiplies their `capacity`, and divides their `crowding` and the
#'     competition among them; likewise in a Lotka-Volterra model. In a foraging arena it
#'     multiplies their `usual_biomass`.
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
  short <- intersect(labels, c("m", "mo", "mod", "mode"))
  unnamed <- match("", rlang::names2(changes))
  if (length(short) == 1 && !"model" %in% labels && !is.na(unnamed)) {
    value <- model
    model <- changes[[unnamed]]
    changes <- c(changes[-unnamed], stats::setNames(list(value), short))
  }
  check_model(model)
  changed <- change_parameters(model, changes)
  if (!any(names(changes) %in% pace_parameters)) {
    return(changed)
  }
  with_notes({
    doubt_pace(changed, before = model)
    changed
  })
}

# Those that can make a consumer grow faster.
pace_parameters <- c(
  "vulnerability", "intake", "half_saturation", "handling", "preference", "gain", "mortality"
)

#' `set_parameters()` for a checked model
#' @param model A checked model.
#' @param changes List of new values.
#' @inheritParams refuse
#' @noRd
change_parameters <- function(model, changes, call = caller_env()) {
  change <- function(model, name) change_parameter(model, name, changes[[name]], call)
  # The start goes first, because the default extinction thresholds follow it.
  states <- intersect(c("initial", "extinction"), names(changes))
  model <- with_drivers(Reduce(change, states, model), names(changes), call)
  before <- model
  given <- rlang::names2(check_named(changes, settable_parameters(model), call))
  rates <- setdiff(given, states)
  if (length(rates) > 0) {
    model <- Reduce(change, rates[setting_order(rates)], leave_equilibrium(model))
  }
  if (is_flow_model(model)) model$species <- show_capacity(model$species)
  if (length(given) > 0) model$notes <- union(model$notes, paste0("Changed `", given, "`."))
  check_model(model, "model", call)
  check_not_following(before, model, changes, call)
  check_waves(model, given, call)
  model
}

#' The order in which to set some parameters
#'
#' Capacity follows growth, and enrichment comes last, because each depends on the one before.
#' @param names Character vector.
#' @noRd
setting_order <- function(names) order(match(names, c("capacity", "enrichment"), 0))

#' Leave the steady state that a model was built at, which stays as its reference and its start
#' @inheritParams change_parameters
#' @noRd
leave_equilibrium <- function(model) {
  if (!is.null(model$equilibrium)) {
    model$initial <- model$initial %||% model$equilibrium
    model$extinction <- usual_extinction(model)
    model$reference <- model$equilibrium
  }
  model["equilibrium"] <- list(NULL)
  model$balance <- NULL
  model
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
  declared <- parameter_table(model)
  row <- match(name, declared$name)
  table <- declared$table[row]
  least <- declared$least[row]
  if (table %in% "parameters") {
    model$parameters[[name]] <- check_number(value, min = least, arg = name, call = call)
  } else if (name == "enrichment") {
    factor <- by_species(1, above = 0)
    model$enrichment <- factor * (model[["enrichment"]] %||% 1)
    return(enrich(model, unname(factor), call))
  } else if (name %in% c("initial", "extinction")) {
    usual <- list(initial = usual_start(model), extinction = usual_extinction(model))
    model[[name]] <- by_species(usual[[name]], min = 0)
  } else if (name == "r" && !is_flow_model(model)) {
    if (is_one_number(value)) value <- rlang::rep_named(species_with(model, name), value)
    model$r <- by_species(model$r)
  } else if (name == "A") {
    cells <- check_species_matrix(value, species, "A", call)
    model$A[] <- check_numbers(cells, arg = "A", call = call)
  } else if (name %in% c("production", "constant")) {
    choices <- if (name == "constant") c(FALSE, TRUE) else production_forms
    codes <- if (identical(typeof(value), typeof(choices))) match(value, choices) else NA
    if (anyNA(codes)) refuse("{.arg {name}} must hold {.or {.val {choices}}}.", call)
    value <- stats::setNames(codes, names(value))
    model$species[[name]] <- choices[by_species(match(model$species[[name]], choices))]
  } else if (table == "species") {
    now <- model$species[[name]]
    if (is_one_number(value)) {
      chosen <- species_with(model, name)
      if (length(chosen) == 0) refuse("No species has {.field {name}}: name those to set.", call)
      value <- stats::setNames(rep(value, length(chosen)), chosen)
    }
    positive <- least > 0 && least < 1
    values <- if (positive) by_species(now, above = 0) else by_species(now, min = least)
    check_has_parameter(model, name, species[values != now], call)
    if (name == "vulnerability") {
      report(unused_for(value, species %in% pool_names(model), species, "goes by consumer", name))
    }
    model$species[[name]] <- unname(values)
    if (name == "capacity") {
      reset <- is_logistic(model$species) & species %in% (names(value) %||% species)
      model$species$crowding[reset] <- model$species$growth[reset] / values[reset]
    }
  } else {
    model[[table]][[name]] <- check_per_pair(value, model, table, least, name, call)
  }
  model
}

#' Is this one number, without a name?
#' @param x Any value.
#' @noRd
is_one_number <- function(x) is.numeric(x) && length(x) == 1 && is.null(names(x))

#' A value for each link, or for each competing pair
#' @inheritParams change_parameter
#' @param table String: `"links"` or `"competition"`.
#' @param least Number: the smallest value allowed.
#' @noRd
check_per_pair <- function(value, model, table, least, name, call) {
  pairs <- model[[table]]
  if (is.matrix(value)) {
    species <- model$species$species
    cells <- cbind(match(pairs[[1]], species), match(pairs[[2]], species))
    value <- check_species_matrix(value, species, name, call)[cells]
  }
  if (!is.null(names(value)) || !length(value) %in% c(1, nrow(pairs)) || nrow(pairs) == 0) {
    refuse(c(
      "{.arg {name}} does not fit the {nrow(pairs)} row{?s} of {.code model${table}}.",
      i = "Give one unnamed value, one for each row, or a matrix of species by species."
    ), call)
  }
  rep_len(check_numbers(value, min = least, arg = name, call = call), nrow(pairs))
}

#' Multiply the producers' carrying capacities
#' @inheritParams change_parameters
#' @param factor Numeric vector by species.
#' @noRd
enrich <- function(model, factor, call) {
  arena <- is_arena_producer(model)
  if (any(arena)) {
    model$species$usual_biomass <- model$species$usual_biomass * ifelse(arena, factor, 1)
  }
  grows <- arena | (model[["r"]] %||% model$species$growth) > 0
  if (has_terms(model) && any(factor != 1) && !any(grows)) {
    refuse(c(
      "No species has a carrying capacity for {.field enrichment} to raise.",
      i = "Change a pool's {.field supply}, or a parameter of your own."
    ), call)
  }
  if (!is_flow_model(model)) {
    rivals <- outer(model$r > 0, model$r > 0) & model$A < 0 & t(model$A) <= 0
    model$A <- model$A / ifelse(rivals, factor, 1)
    return(model)
  }
  producer <- model$species$growth > 0
  factor[!producer] <- 1
  model$species$capacity <- model$species$capacity * factor
  model$species$crowding <- model$species$crowding / factor
  affected <- match(model$competition$species, model$species$species)
  by_producer <- producer[match(model$competition$competitor, model$species$species)]
  relief <- ifelse(by_producer, factor[affected], 1)
  model$competition$strength <- model$competition$strength / relief
  model
}
