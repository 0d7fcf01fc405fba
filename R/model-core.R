# A model on its way to and from C++.

#' Check a model's class, version and parts, and give the list that `read_model()` takes in C++
#' @param model Any value.
#' @param arg String: the name to blame.
#' @param call Environment of the function that the user called.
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
  for (name in c("equilibrium", "initial", "extinction")) {
    state <- core[[name]] <- parts[[name]]
    if (!is.null(state)) intact(all_from(state, 0, length(species)), name)
  }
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
    production = positions("species", "production", production_forms),
    constant = tables$species[["constant"]],
    resource = positions("links", "resource"), consumer = positions("links", "consumer"),
    affected = positions("competition", "species"),
    competitor = positions("competition", "competitor")
  )
  intact(rlang::is_logical(core$constant, rows[["species"]]) && !anyNA(core$constant), "constant")
  intact(!anyDuplicated(pair_keys(core$consumer, core$resource, rows[["species"]])), "links")
  parameters <- unclass(flow_parameters)
  values <- lapply(names(tables), function(table) {
    tables[[table]][parameters$name[parameters$table == table]]
  })
  values <- do.call(c, values)
  wrong <- cpp_first_misfit(values, parameters$least, rows[parameters$table])
  intact(wrong == 0, parameters$name[wrong])
  core <- c(core, values)
  if (!is.null(model[["forcing"]])) core$forcing <- core_forcing(model, core, intact)
  core
}

#' A flow model's forcing, as C++ takes it
#' @inheritParams core_lv
#' @param core List: the rest of the model, from `core_flow()`.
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
  species <- model$species$species
  size <- length(species)
  parameter <- match(forcing$parameter, flow_parameters$name)
  table <- flow_parameters$table[parameter]
  index <- match(forcing$species, species)
  pair <- pair_keys(index, match(forcing$other, species), size)
  on_link <- table %in% "links"
  on_pair <- table %in% "competition"
  index[on_link] <- match(pair[on_link], pair_keys(core$consumer, core$resource, size))
  index[on_pair] <- match(pair[on_pair], pair_keys(core$affected, core$competitor, size))
  indices <- list(parameter = parameter, index = index, shape = match(forcing$shape, wave_shapes))
  # The kernel is laid out for fixed exponents.
  exponents <- forcing$parameter %in% c("hill", "limitation_exponent")
  intact(!anyNA(indices, recursive = TRUE) && !any(exponents), "forcing")
  c(indices, forcing[numbers])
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
