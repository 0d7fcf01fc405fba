#' @rdname add_term
#' @export
modify_rate <- function(model, parameter, factor, species = NULL, ..., other = NULL,
                        parameters = list()) {
  call <- environment()
  check_model(model)
  check_no_dots(...)
  check_given(parameter)
  model <- with_drivers(model, parameter)
  of_factors <- unlist(lapply(terms_of(model, "modifier"), function(term) term$formula$parameters))
  check_choice(parameter, setdiff(variable_parameters(model), of_factors))
  parsed <- state_formula(factor, model, parameters, "factor", call)
  if (parameter %in% names(parsed$values)) {
    refuse("{.arg factor} may not name {.field {parameter}}, which it multiplies.")
  }
  modified <- function(model, parameter, species, tree, formula) {
    rows <- acting_values(model, parameter, species, other, "Modifying", call)
    check_factor(model, rows, replace(parsed, "tree", list(tree)), call)
    names <- rlang::names2(parsed$values)
    term <- list(
      kind = "modifier", formula = compile_formula(tree, formula, parsed$reads, names, -Inf, call),
      reads = parsed$reads, parameter = parameter, species = rows$species, other = rows$other
    )
    change <- note("Multiplied {.field {parameter}} by {.val {term$formula$text}}.")
    with_term(model, term, change, parameters = parsed$values, call = call)
  }
  if (parameter != "capacity" || !is_flow_model(model)) {
    return(modified(model, parameter, species, parsed$tree, factor))
  }
  names <- model$species$species
  chosen <- names[check_species(species %||% species_with(model, "capacity"), names, "species")]
  logistic <- intersect(chosen, names[is_logistic(model$species)])
  if (length(logistic) > 0) {
    inverse <- rlang::new_formula(NULL, rlang::call2("/", 1, rlang::call2("(", factor[[2]])))
    model <- modified(model, "crowding", logistic, node("/", 1, parsed$tree), inverse)
    if (setequal(logistic, chosen)) {
      return(model)
    }
  }
  modified(model, "capacity", setdiff(chosen, logistic), parsed$tree, factor)
}
