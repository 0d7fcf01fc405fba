# The names and numbers that a user gives to a formula.

#' A user's formula in the species of a model
#' @param formula,parameters Any values.
#' @param model A checked model.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @param table List from `term_table()`, or `NULL`.
#' @param further Character vector: other names that it may read.
#' @return List of the `formula`; its `tree`; the variables or columns that it `reads`, of which the
#'   `amounts` cannot be negative; and the `values` of all its parameters.
#' @noRd
state_formula <- function(formula, model, parameters, arg, call, table = NULL, further = NULL) {
  auxiliaries <- auxiliary_names(model)
  species <- c(model$species$species, auxiliaries)
  given <- check_parameter_list(parameters, call)
  for (name in names(given)) given[[name]] <- check_number(given[[name]], arg = name, call = call)
  known <- as.list(model[["parameters"]])
  check_free_names(c(setdiff(names(given), names(known)), names(table$numbers)), model, call)
  if (!is.null(table)) {
    refuse_culprits(
      intersect(c(names(table$names), names(table$numbers)), c(names(given), names(known))),
      "A parameter and a column of {.arg table} are both called", "Rename one.", call
    )
  }
  inputs <- union(c(species, names(table$names)), further)
  own <- c(known[!names(known) %in% further], given[!names(given) %in% names(known)], table$numbers)
  tree <- formula_tree(
    formula, c(inputs, names(own)),
    text_of("It may name the species ({few(species)}), its parameters, and `time`."), arg, call
  )
  named <- all.vars(formula)
  for (name in intersect(named, names(known))) check_shared(name, given[[name]], model, call)
  values <- own[names(own) %in% named]
  refuse_culprits(
    names(values)[names(values) %in% species],
    "A parameter and a species are both called", "Rename the parameter.", call
  )
  check_parameters_used(names(given), named, arg, call)
  reads <- inputs[inputs %in% tree_inputs(tree)]
  signed <- vapply(reads, function(name) any((table$names[[name]] %||% name) %in% auxiliaries), NA)
  list(formula = formula, tree = tree, reads = reads, amounts = reads[!signed], values = values)
}

#' Refuse to share an earlier term's parameter, if it has a value for each row of that term's table
#' or is given a different value here
#' @param name String.
#' @param given Number, or `NULL`.
#' @inheritParams state_formula
#' @noRd
check_shared <- function(name, given, model, call) {
  if (!is.null(term_with_rows(model, name))) {
    refuse(c(
      "{.field {name}} goes by the rows of another term, so it cannot be shared.",
      i = "Give this term a parameter of another name."
    ), call)
  }
  if (!is.null(given) && given != model$parameters[[name]]) {
    refuse(c(
      "The model already has a parameter {.val {name}}, which is {model$parameters[[name]]}.",
      i = "Leave it out of {.arg parameters} to share it, or choose another name."
    ), call)
  }
}

#' A user's `parameters` as a list with distinct names, whose values are yet to be checked
#' @inheritParams state_formula
#' @noRd
check_parameter_list <- function(parameters, call) {
  given <- if (is.numeric(parameters) || is.null(parameters)) as.list(parameters) else parameters
  if (!rlang::is_bare_list(given) || !rlang::is_dictionaryish(given)) {
    refuse("{.arg parameters} must be a list with distinct names, as in {.code list(a = 2)}.", call)
  }
  given
}

#' Refuse parameters that a formula does not use
#' @param given,named Character vectors: the parameters, and the names in the formula.
#' @inheritParams state_formula
#' @noRd
check_parameters_used <- function(given, named, arg, call) {
  unused <- setdiff(given, named)
  if (length(unused) > 0) {
    refuse(c(
      "{.arg {arg}} does not use {.val {unused}}.",
      i = "Check the spelling, or leave {cli::qty(unused)}{?it/them} out."
    ), call)
  }
}
