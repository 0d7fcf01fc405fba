# Checking a model, and converting it to and from the list that C++ takes.

#' Check a model's class, version and parts, and give the list that `read_model()` takes in C++
#' @param model Any value.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
check_model <- function(model, arg = caller_arg(model), call = caller_env()) {
  check_given(model, arg, call)
  invisible(checked_core(model, arg, call))
}

# A loop often goes back and forth between a model and a changed copy of it.
checked_core <- remembering(count = 3, function(model, arg, call) {
  fields <- list(species = is.data.frame, label = rlang::is_string, notes = is.character)
  what <- "a model, such as one from `parameterise()` or `glv_model()`"
  check_object(model, "trophodyn_model", what, fields, arg, call)
  intact <- function(holds, field) if (!isTRUE(holds)) check_intact(FALSE, field, arg, call)
  equations <- equations_of(model)
  parts <- unclass(model)
  species <- .subset2(parts$species, "species")
  named <- is.character(species) && !anyNA(species) && !anyDuplicated(species)
  intact(named && length(species) > 0 && length(species) == row_count(parts$species), "species")
  core <- equations$core(parts, intact)
  core$declared <- equations$parameters
  if (!is.null(parts[["terms"]])) {
    core$terms <- core_terms(model, intact)
    core$declared <- core_parameter_table(core)
  }
  core$values <- c(core$values, core_values(parts, unclass(core$declared), equations, intact))
  if (!is.null(parts[["forcing"]])) core$forcing <- core_forcing(model, core, intact)
  for (name in c("equilibrium", "initial", "extinction")) {
    state <- core[[name]] <- parts[[name]]
    if (!is.null(state)) intact(all_from(state, 0, length(species)), name)
  }
  check_origin(parts, intact)
  balance <- parts[["balance"]]
  if (!is.null(balance)) {
    intact(is.data.frame(balance) && identical(.subset2(balance, "species"), species), "balance")
  }
  core
})

#' The values of a model's parameters, named as C++ knows them
#' @param model List: the parts of a model whose species have been checked.
#' @param declared List: the columns of its `parameter_table()`.
#' @param equations List from `equations_of()`.
#' @param intact Function of a flag and a field's name, which refuses unless the flag is true.
#' @noRd
core_values <- function(model, declared, equations, intact) {
  values <- vector("list", length(declared$name))
  counts <- rep(row_count(model$species)^2, length(values))
  for (table in c("species", "links", "competition", "parameters")) {
    rows <- declared$table == table
    if (!any(rows)) next
    values[rows] <- .subset(model[[table]], declared$name[rows])
    own <- table == "parameters"
    counts[rows] <- if (own) pmax(lengths(values[rows]), 1) else row_count(model[[table]])
  }
  values[match(equations$apart, declared$name)] <- model[equations$apart]
  wrong <- cpp_first_misfit(values, declared$least, counts)
  intact(wrong == 0, declared$name[wrong])
  names(values) <- declared$name
  own <- declared$table == "parameters"
  if (any(own)) names(values)[own] <- core_names(declared$name[own], model)
  values
}

#' A model's forcing, as C++ takes it
#' @inheritParams core_values
#' @param core List: the rest of the model.
#' @noRd
core_forcing <- function(model, core, intact) {
  forcing <- model$forcing
  text <- c("parameter", "species", "other", "shape")
  numbers <- c("amplitude", "period", "phase", "duty")
  intact(is.data.frame(forcing) && all(c(text, numbers) %in% names(forcing)), "forcing")
  rows <- nrow(forcing)
  forcing <- unclass(forcing)
  intact(
    all(vapply(forcing[text], rlang::is_character, TRUE, n = rows)) &&
      all(vapply(forcing[numbers], all_from, TRUE, least = -Inf, count = rows)) &&
      all(abs(forcing$amplitude) <= 1, forcing$period > 0, forcing$duty > 0, forcing$duty < 1),
    "forcing"
  )
  indices <- list(
    index = value_positions(forcing, model),
    shape = match(forcing$shape, core_choices$wave)
  )
  parameter <- core_names(forcing$parameter, model)
  declared <- core$declared
  variable <- forcing$parameter %in% declared$name[declared$variable]
  intact(!anyNA(indices, recursive = TRUE) && all(variable), "forcing")
  c(list(parameter = parameter), indices, forcing[numbers])
}

#' Make a model from the list that `write_model()` gives in C++
#' @param core List.
#' @param species Character vector of names.
#' @param ... Passed to `new_flow_model()` or `new_lv_model()`; `label` is needed.
#' @noRd
model_from_core <- function(core, species, ...) {
  finish <- function(constructor, parts) {
    rlang::exec(constructor, !!!parts, !!!core[c("equilibrium", "initial", "extinction")], ...)
  }
  if (!is.null(core[["A"]])) {
    return(finish(new_lv_model, c(list(species), core[c("r", "A", "replicator")])))
  }
  columns <- function(table, ...) {
    c(list(...), core[flow_parameters$name[flow_parameters$table == table]])
  }
  finish(new_flow_model, list(
    columns("species",
      species = species, production = core_choices$production[core$production],
      constant = core$constant
    ),
    columns("links", resource = species[core$resource], consumer = species[core$consumer]),
    columns("competition", species = species[core$affected], competitor = species[core$competitor])
  ))
}
