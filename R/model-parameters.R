# Which parameters a model has, and where their values lie. C++ declares them, and R asks it.

# The `parameter_table()` of a flow model without added terms.
flow_parameters <- NULL

#' The parameters of a model
#' @param model A checked model.
#' @param core List: its variables and terms, as C++ takes them.
#' @return Data frame of `name`; the `table` that its values go by; its `default` and `least` value;
#'   and whether it is `variable`, so that it may change during a run.
#' @noRd
parameter_table <- function(model) {
  if (!has_terms(model)) {
    return(equations_of(model)$parameters)
  }
  table_with_terms(list(.subset2(model, "terms"), oldClass(model)), model)
}

table_with_terms <- remembering(count = 2, function(question, model) {
  table <- check_model(model)$declared
  own <- table$table == "parameters"
  # A user's own parameter hides a built-in one of the same name that has no values.
  table[own | !table$name %in% c(table$name[own], idle_parameters(model)), ]
})

core_parameter_table <- function(core) {
  declared_table(list(core[["terms"]], is.null(core[["resource"]])), core)
}

declared_table <- remembering(function(question, core) plain_table(cpp_parameter_table(core)))

#' The names of a model's parameters
#'
#' `species_parameters()` gives those with a value for each species, and `variable_parameters()`
#' those that can change during a run. `stored_parameters()` gives all that can be set, except the
#' settings.
#' @inheritParams parameter_table
#' @noRd
species_parameters <- function(model) {
  table <- parameter_table(model)
  c(table$name[table$table == "species"], "enrichment")
}

variable_parameters <- function(model) {
  table <- parameter_table(model)
  table$name[table$variable]
}

stored_parameters <- function(model) {
  table <- unclass(parameter_table(model))
  others <- c(names(equations_of(model)$choices()), table$name, "initial", "extinction")
  unique(c(table$name[table$table == "species"], "enrichment", others))
}

#' The names that a model's parameters and columns of `$species` already use, found without asking
#' C++
#' @inheritParams parameter_table
#' @noRd
taken_names <- function(model) {
  others <- c(names(model[["parameters"]]), "enrichment", "initial", "extinction")
  columns <- c(names(model$species), of_all_terms(model, "link_columns"))
  c(equations_of(model)$parameters$name, columns, others)
}

#' The table that a parameter goes by; `NA` for one that is not in `parameter_table()`
#' @inheritParams parameter_table
#' @param parameter String.
#' @noRd
table_of_parameter <- function(model, parameter) {
  table <- parameter_table(model)
  .subset2(table, "table")[match(parameter, .subset2(table, "name"))]
}

#' The `species` and the `other` species that each value of a parameter belongs to
#'
#' For a link these are the consumer and the resource. For competition or a cell of `A`, they are
#' the species that is affected and the one that affects it. A term's table has its own. They are
#' `NA` where there is none.
#' @inheritParams table_of_parameter
#' @noRd
value_owners <- function(model, parameter) {
  names <- .subset2(model$species, "species")
  own <- equations_of(model)$parameters
  is_users <- parameter %in% names(.subset2(model, "parameters"))
  added <- if (parameter %in% of_all_terms(model, "link_columns")) "links" else "species"
  ends <- switch(if (is_users) "parameters" else c(own$table[own$name == parameter], added)[1],
    species = list(names, NA),
    links = .subset(model$links, c("consumer", "resource")),
    competition = .subset(model$competition, c("species", "competitor")),
    cells = list(rep(names, length(names)), rep(names, each = length(names))),
    parameters = term_with_rows(model, parameter)$keys %||% list(NA, NA)
  )
  ends <- lapply(ends, function(end) rep_len(as.character(end), length(ends[[1]])))
  list(species = ends[[1]], other = ends[[2]])
}

#' The names by which a user chooses some values of a parameter: a model's species, unless its term
#' has other owners, such as fleets
#' @inheritParams table_of_parameter
#' @noRd
owner_names <- function(model, parameter) {
  if (!is_own_parameter(parameter, model)) {
    return(model$species$species)
  }
  term <- term_with_rows(model, parameter)
  if (is.null(term[["own"]])) variable_names(model) else term$keys$species
}

#' The positions among `owner_names()` of those that a user chose
#' @param chosen Any value.
#' @param arg String: the name to blame.
#' @inheritParams table_of_parameter
#' @inheritParams refuse
#' @noRd
check_owners <- function(chosen, model, parameter, arg, call) {
  names <- owner_names(model, parameter)
  term <- if (is_own_parameter(parameter, model)) term_with_rows(model, parameter)
  if (!is.null(term[["own"]]) && is.character(chosen) && !all(chosen %in% names)) {
    refuse(c(
      "{.field {parameter}} goes by the model's {term$kind}, and not by
       {.val {few(setdiff(chosen, names))}}.",
      i = "Choose from {.val {few(names)}}."
    ), call)
  }
  check_species(chosen, names, arg, call)
}

#' Get or replace a parameter's values
#'
#' `values_of()` gives the values, and `parameter_values()` adds their `value_owners()`.
#' `with_parameter_values()` gives the model with new values, unchecked.
#' @inheritParams table_of_parameter
#' @param values Numeric vector.
#' @noRd
values_of <- function(model, parameter) {
  table <- .subset2(model, table_of_parameter(model, parameter))
  as.vector(.subset2(table, parameter) %||% .subset2(model, parameter))
}

parameter_values <- function(model, parameter) {
  c(list(values = values_of(model, parameter)), value_owners(model, parameter))
}

with_parameter_values <- function(model, parameter, values) {
  table <- table_of_parameter(model, parameter)
  columns <- .subset2(model, table)
  if (is.null(.subset2(columns, parameter))) {
    model[[parameter]][] <- values
  } else {
    # A continuation comes here thousands of times, and the method for data frames is slow.
    changed <- unclass(columns)
    changed[[parameter]] <- values
    model[[table]] <- `oldClass<-`(changed, oldClass(columns))
  }
  model
}

#' One string for each value, to match by. The quotes keep apart names that have spaces
#' @param x List with `species` and `other`, as from `parameter_values()`.
#' @noRd
value_keys <- function(x) paste(quoted_text(x$species), quoted_text(x$other))

#' The position of each row among its parameter's values; `NA` for a value that the model lacks
#' @param rows List of `parameter`, `species` and `other`, as in `parameter_values()`.
#' @param model A model, whose species and links may have been edited.
#' @noRd
value_positions <- function(rows, model) {
  index <- integer(length(rows$species))
  for (parameter in unique(rows$parameter)) {
    owners <- value_owners(model, parameter)
    names <- unique(c(owners$species, owners$other))
    key <- function(x) pair_keys(match(x$species, names), match(x$other, names), length(names))
    own <- rows$parameter == parameter
    index[own] <- match(key(rows)[own], key(owners))
  }
  index
}

#' The species to which a parameter or a setting applies
#' @inheritParams table_of_parameter
#' @noRd
species_with <- function(model, parameter) {
  if (is_setting(parameter, model)) {
    return(unique(names(setting_values(model, parameter))))
  }
  owner <- Find(function(term) parameter %in% term[["columns"]], model[["terms"]])
  applies <- (if (is.null(owner)) equations_of(model) else term_kinds[[owner$kind]])[["applies"]]
  if (is.null(applies)) consumer_names(model) else applies(owner, model, parameter)
}

#' The species of a model that have food
#' @inheritParams parameter_table
#' @noRd
consumer_names <- function(model) intersect(model$species$species, model[["links"]]$consumer)
