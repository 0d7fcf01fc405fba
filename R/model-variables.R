# A model's variables are its species and pools, which are the rows of `$species`, and then the
# auxiliaries that its terms add. A state has a value for each variable. A result's `$biomass` has
# only the species and pools.

#' The names of a model's variables: all, the auxiliaries, and the species that are alive
#' @param model A checked model.
#' @noRd
variable_names <- function(model) c(model$species$species, auxiliary_names(model))

auxiliary_names <- function(model) names_in_terms(.subset2(model, "terms"), model)

#' The names of the inner variables, and of the implied ones
#'
#' An inner variable is an auxiliary that describes a species, such as an age class or a foraging
#' effort. It is implied if it follows from the biomasses at a steady state.
#' @inheritParams variable_names
#' @noRd
inner_names <- function(model) {
  unlist(lapply(terms_of(model, kinds_with$inner), .subset2, "variables"))
}

implied_names <- function(model) {
  kinds <- setdiff(kinds_with$inner, kinds_with$free)
  unlist(lapply(terms_of(model, kinds), .subset2, "variables"))
}

#' For each inner variable, the species that it describes; for any other variable, its own name
#' @inheritParams variable_names
#' @noRd
variable_owners <- function(model) {
  owners <- rlang::set_names(variable_names(model))
  for (term in terms_of(model, kinds_with$inner)) owners[term$variables] <- term$owners
  # An inner variable whose species was removed is assigned to the first species, and adds nothing
  # to it.
  replace(owners, !owners %in% names(owners), owners[1])
}

#' Drop the values of the implied variables, which follow from the biomasses
#' @param values Named vector.
#' @inheritParams variable_names
#' @noRd
without_inner <- function(values, model) values[!names(values) %in% implied_names(model)]

names_in_terms <- remembering(function(question, model) of_all_terms(model, "variables"))

living_names <- function(model) setdiff(model$species$species, pool_names(model))

#' By variable: can it change?
#' @inheritParams variable_names
#' @param core List from `check_model()`.
#' @noRd
is_moving <- function(model, core) c(!core$constant, rep(TRUE, length(auxiliary_names(model))))

#' The table of a model's variables
#' @inheritParams variable_names
#' @noRd
variable_table <- function(model) {
  names <- variable_names(model)
  owner <- ifelse(names %in% model$species$species, "species", "term")
  plain_table(c(
    list(variable = names, owner = owner), cpp_variables(check_model(model)),
    list(initial = unname(usual_state(model)))
  ))
}

#' The state from which a model runs by default. `state_in_row()` gives the state in one row of a
#' result
#' @inheritParams variable_names
#' @param result List with the matrix `biomass`, and perhaps `auxiliary`.
#' @param row Whole number.
#' @noRd
usual_state <- function(model) c(usual_start(model), of_all_terms(model, "start"))

state_in_row <- function(result, row) {
  cells <- cbind(result$biomass[row, , drop = FALSE], result[["auxiliary"]][row, , drop = FALSE])
  cells[seq_len(nrow(cells)), ]
}

#' A user's state, with a value for each variable
#' @param state Any value. Without names, it may be for the species alone.
#' @param default Numeric vector by variable, for the variables that `state` leaves out. Implied
#'   variables instead follow from the other variables, unless those are at the model's own start.
#' @param steady Flag: must the implied variables follow from the others even at the model's own
#'   start?
#' @param arg String: the name to blame.
#' @inheritParams variable_names
#' @inheritParams refuse
#' @noRd
check_state <- function(state, model, default, arg, call, steady = FALSE) {
  species <- model$species$species
  names <- variable_names(model)
  by_species <- function(x, ...) check_per_species(x, species, min = 0, ..., arg = arg, call = call)
  if (length(names) == length(species)) {
    return(by_species(state, default = default))
  }
  inner <- names %in% implied_names(model)
  if (is.null(names(named_vector(state))) && length(state) != length(names)) {
    is_outer <- length(state) == sum(!inner) && is.numeric(state)
    state <- if (is_outer) {
      stats::setNames(c(state), names[!inner])
    } else {
      stats::setNames(by_species(state), species)
    }
  }
  given <- names(named_vector(state)) %||% names
  # The default may need a search for a steady state, which is not worth making for inner variables.
  rest <- function() {
    if (any(inner) && all(names[!inner] %in% given)) usual_state(model) else default
  }
  values <- check_per_species(state, names, default = unname(rest()), arg = arg, call = call)
  by_species(values[seq_along(species)])
  if (!any(inner) || any(names[inner] %in% given)) {
    return(values)
  }
  usual <- unname(usual_state(model))
  if (all(is_unchanged(values, usual)[!inner]) && !steady) {
    usual
  } else {
    with_steady_inner(values, model)
  }
}

#' A state whose inner variables are at their steady values, given the other variables
#' @param state Numeric vector by variable.
#' @inheritParams variable_names
#' @noRd
with_steady_inner <- function(state, model) {
  inner <- variable_names(model) %in% inner_names(model)
  state[inner] <- cpp_evaluate(check_model(model), list(state = state, time = 0), "inner")[inner]
  state
}

#' A result with its states as the matrices `biomass` and, if the model has any, `auxiliary`
#' @param result List.
#' @param states Numeric vector: one state after another.
#' @inheritParams variable_names
#' @noRd
with_states <- function(result, states, model) {
  cells <- state_rows(states, variable_names(model))
  own <- seq_len(nrow(model$species))
  result$biomass <- cells[, own, drop = FALSE]
  if (ncol(cells) > length(own)) result$auxiliary <- cells[, -own, drop = FALSE]
  result
}

#' Refuse a model with auxiliaries
#' @param remedy String of ours: a cli template.
#' @param but Character vector: any that are allowed.
#' @inheritParams variable_names
#' @inheritParams refuse
#' @noRd
check_no_auxiliary <- function(model, remedy, call = caller_env(), but = NULL) {
  names <- setdiff(auxiliary_names(model), but)
  if (any(names %in% of_all_terms(list(terms = terms_of(model, "stanzas")), "variables"))) {
    remedy <- paste(remedy, "Or build the model with {.code stanzas = FALSE}.")
  }
  fault <- "This takes only species and pools, and not the auxiliary variable"
  refuse_culprits(names, fault, remedy, call)
}

kind_auxiliary <- list(
  line = function(term, model) {
    paste("Auxiliary:", toString(paste(term$variables, "from", signif(term$start, 4)), width = 80))
  },
  # The solver's tolerance is relative to the scale, so far smaller values lose their digits.
  after_run = function(term, model, run) {
    reach <- apply(abs(run$auxiliary[, term$variables, drop = FALSE]), 2, max)
    tiny <- term$variables[reach > 1e-14 * term$scale & reach < 1e-4 * term$scale]
    if (length(tiny) > 0) {
      warn(c(
        "{.val {few(tiny)}} stayed far below the size that the solver expects, so {?it has/they
         have} few true digits.",
        i = "Give {.arg auxiliary} a start of the usual size, and the run its own {.arg initial}."
      ))
    }
  }
)

#' A model with a user's new auxiliary variables
#' @param start Any value.
#' @inheritParams variable_names
#' @inheritParams refuse
#' @noRd
with_auxiliaries <- function(model, start, call) {
  if (!is.numeric(start) || !rlang::is_named(start)) {
    refuse("{.arg auxiliary} must be named starting values, as in {.code c(trait = 0)}.", call)
  }
  names <- c(variable_names(model), names(start))
  check_species(names, names, "auxiliary", call)
  values <- unname(check_numbers(start, min = -1e100, max = 1e100, arg = "auxiliary", call = call))
  scale <- ifelse(abs(values) < 1e-100, 1, abs(values))
  term <- list(kind = "auxiliary", variables = names(start), start = values, scale = scale)
  with_term(model, term, NULL, call = call)
}

#' A model with other starts for its auxiliaries, or without some of them
#' @param start Numeric vector, named by the auxiliaries that are to stay.
#' @inheritParams variable_names
#' @noRd
with_auxiliary_start <- function(model, start) {
  for (k in which(lengths(lapply(model[["terms"]], .subset2, "variables")) > 0)) {
    term <- model$terms[[k]]
    if (term$kind %in% kinds_with$inner) start[setdiff(term$variables, names(start))] <- 0
    kept <- term$variables %in% names(start)
    term[c("variables", "scale")] <- list(term$variables[kept], term$scale[kept])
    term$start <- unname(start[term$variables])
    model$terms[[k]] <- term
  }
  model
}
