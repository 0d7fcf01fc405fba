# Checking a model, and converting it to and from the list that C++ takes.

#' Check a model's class, version and parts, and give the list that `read_model()` takes in C++
#' @param model Any value.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
check_model <- function(model, arg = caller_arg(model), call = caller_env()) {
  fields <- list(species = is.data.frame, label = rlang::is_string, notes = is.character)
  what <- "a model, such as one from `parameterise()` or `glv_model()`"
  check_object(model, "trophodyn_model", what, fields, arg, call)
  intact <- function(holds, field) if (!isTRUE(holds)) check_intact(FALSE, field, arg, call)
  flow <- is_flow_model(model)
  parts <- unclass(model)
  species <- .subset2(parts$species, "species")
  named <- is.character(species) && !anyNA(species) && !anyDuplicated(species)
  intact(named && length(species) > 0 && length(species) == row_count(parts$species), "species")
  core <- if (flow) core_flow(parts, intact) else core_lv(parts, intact)
  core$declared <- if (flow) flow_parameters else lv_parameters
  if (!is.null(parts[["terms"]])) {
    core$terms <- core_terms(parts, core, intact)
    core$declared <- core_parameter_table(core)
  }
  core$values <- c(core$values, core_values(parts, unclass(core$declared), intact))
  if (!is.null(parts[["forcing"]])) core$forcing <- core_forcing(parts, core, intact)
  for (name in c("equilibrium", "initial", "extinction")) {
    state <- core[[name]] <- parts[[name]]
    if (!is.null(state)) intact(all_from(state, 0, length(species)), name)
  }
  check_origin(parts, intact)
  balance <- parts[["balance"]]
  if (!is.null(balance)) {
    intact(is.data.frame(balance) && identical(.subset2(balance, "species"), species), "balance")
  }
  invisible(core)
}

#' The equations of each kind of model, as C++ takes them
#' @param model List: the parts of a model whose species have been checked.
#' @param intact Function of a flag and a field's name, which refuses unless the flag is true.
#' @noRd
core_lv <- function(model, intact) {
  size <- nrow(model$species)
  intact(all_from(model[["r"]], -Inf, size), "r")
  intact(identical(dim(model[["A"]]), c(size, size)) && all_from(model$A, -Inf, size^2), "A")
  intact(rlang::is_bool(model[["replicator"]]), "replicator")
  list(r = model$r, A = model$A, replicator = model$replicator, constant = logical(size))
}

core_flow <- function(model, intact) {
  for (table in c("links", "competition")) intact(is.data.frame(model[[table]]), table)
  tables <- model[c("species", "links", "competition")]
  rows <- vapply(tables, row_count, 1L)
  tables <- lapply(tables, unclass)
  positions <- function(table, column, among = tables$species$species) {
    values <- tables[[table]][[column]]
    found <- if (is.character(values)) match(values, among)
    intact(is.character(values) && length(found) == rows[[table]] && !anyNA(found), column)
    found
  }
  core <- list(
    values = list(production = positions("species", "production", production_forms)),
    constant = tables$species[["constant"]],
    resource = positions("links", "resource"), consumer = positions("links", "consumer"),
    affected = positions("competition", "species"),
    competitor = positions("competition", "competitor")
  )
  intact(rlang::is_logical(core$constant, rows[["species"]]) && !anyNA(core$constant), "constant")
  intact(!anyDuplicated(pair_keys(core$consumer, core$resource, rows[["species"]])), "links")
  core
}

#' The values of a model's parameters, named as C++ knows them
#' @inheritParams core_lv
#' @param declared List: the columns of its `parameter_table()`.
#' @noRd
core_values <- function(model, declared, intact) {
  values <- vector("list", length(declared$name))
  counts <- rep(1L, length(values))
  for (table in unique(declared$table)) {
    rows <- declared$table == table
    values[rows] <- .subset(model[[table]], declared$name[rows])
    if (table != "parameters") counts[rows] <- row_count(model[[table]])
  }
  # A Lotka-Volterra model keeps its growth rates in `$r`, and not in `$species`.
  if (identical(declared$name[1], "r")) values[1] <- list(model$r)
  wrong <- cpp_first_misfit(values, declared$least, counts)
  intact(wrong == 0, declared$name[wrong])
  names(values) <- declared$name
  own <- declared$table == "parameters"
  if (any(own)) names(values)[own] <- core_names(declared$name[own], model)
  values
}

#' A model's forcing, as C++ takes it
#' @inheritParams core_lv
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
    index = value_positions(forcing, model$species$species, core),
    shape = match(forcing$shape, wave_shapes)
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
      species = species, production = production_forms[core$production], constant = core$constant
    ),
    columns("links", resource = species[core$resource], consumer = species[core$consumer]),
    columns("competition", species = species[core$affected], competitor = species[core$competitor])
  ))
}
