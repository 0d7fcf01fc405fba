# The names and numbers that a user gives to a formula.

#' A user's formula in the species of a model
#' @param formula,parameters Any values.
#' @param model A checked model.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @return List of the `formula`, its `tree`, the species that it `reads`, and the `values` of all
#'   its parameters.
#' @noRd
state_formula <- function(formula, model, parameters, arg, call) {
  species <- model$species$species
  given <- check_parameter_list(parameters, call)
  for (name in names(given)) given[[name]] <- check_number(given[[name]], arg = name, call = call)
  known <- as.list(model[["parameters"]])
  check_free_names(setdiff(names(given), names(known)), model, call)
  for (name in intersect(names(given), names(known))) {
    if (given[[name]] == known[[name]]) next
    refuse(c(
      "The model already has a parameter {.val {name}}, which is {known[[name]]}.",
      i = "Leave it out of {.arg parameters} to share it, or choose another name."
    ), call)
  }
  values <- utils::modifyList(known, given)
  advice <- note("It may name the species ({few(species)}), its parameters, and `time`.")
  tree <- formula_tree(formula, c(species, names(values)), advice, arg, call)
  named <- all.vars(formula)
  refuse_culprits(
    intersect(named, intersect(names(values), species)),
    "A parameter and a species are both called", "Rename the parameter.", call
  )
  check_parameters_used(names(given), named, arg, call)
  list(
    formula = formula, tree = tree, reads = intersect(species, tree_inputs(tree)),
    values = values[names(values) %in% named]
  )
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
