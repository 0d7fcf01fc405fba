#' The steady state of a model
#'
#' A model from [parameterise()] gives the state it was built at, and a Lotka-Volterra model the
#' solution of \eqn{r + A B = 0}, provided that it is unique and positive.
#'
#' Any other model, and any model given `initial`, is simulated for longer and longer until it is
#' nearly at rest, and Newton's method finishes the job. Species that die out on the way are 0. If
#' the run keeps moving, Newton's method starts from its time average, and a message says so. A
#' state counts as steady when each species' net growth is below \eqn{10^{-11}} of its gains and
#' losses, a test that is the same in any unit of time or biomass.
#'
#' @param model A model without periodic forcing.
#' @param initial `NULL`, or biomasses to search from: one number, one for each species, or a vector
#'   named by species.
#' @return A numeric vector of biomasses, named by species.
#' @examples
#' model <- parameterise(benguela, self_limitation = 0.1)
#' without_hakes <- replace(equilibrium(model), "Hakes", 0)
#' round(equilibrium(model, initial = without_hakes), 2)
#' @export
equilibrium <- function(model, initial = NULL) {
  core <- check_model(model)
  if (!is.null(initial)) initial <- check_per_species(initial, model$species$species, min = 0)
  steady_state(model, core, initial)
}

#' `equilibrium()` for checked arguments
#' @param model A checked model.
#' @param core List from `check_model()`.
#' @param initial Numeric vector by species, or `NULL`.
#' @param call Environment of the function that the user called.
#' @noRd
steady_state <- function(model, core, initial = NULL, call = caller_env()) {
  check_unforced(model, call)
  state <- if (!is.null(initial)) {
    search_steady_state(model, core, initial, call)
  } else if (!is.null(model$equilibrium)) {
    # The parameters may have been edited by hand since the model was built.
    at_rest <- length(moving_species(model, core, model$equilibrium)) == 0
    if (at_rest) model$equilibrium else search_steady_state(model, core, model$equilibrium, call)
  } else if (!is_flow_model(model) && !model$replicator) {
    interior_point(model, core, call)
  } else {
    search_steady_state(model, core, NULL, call)
  }
  stats::setNames(state, model$species$species)
}

#' Refuse a model whose rates vary with time
#' @inheritParams steady_state
#' @noRd
check_unforced <- function(model, call = caller_env()) {
  if (is_forced(model)) {
    refuse(c(
      "{.arg model} is forced periodically, so it has no steady state.",
      i = "Study its periodic orbit, or {.fn simulate} it."
    ), call)
  }
}

#' The solution of r + A B = 0, of any sign or only if positive
#' @inheritParams steady_state
#' @noRd
linear_solution <- function(core, call) {
  state <- cpp_linear_solution(core)
  if (length(state) == 0) {
    refuse(c("{.field A} is singular, so no steady state is unique.", i = search_hint), call)
  }
  state
}

interior_point <- function(model, core, call) {
  state <- linear_solution(core, call)
  lacking <- model$species$species[!(is.finite(state) & state > 0)]
  if (length(lacking) > 0) {
    refuse(c(
      "No steady state has all species present: {.val {few(lacking)}} would not be positive.",
      i = search_hint
    ), call, species = lacking)
  }
  check_steady(model, core, state, call)
  state
}

search_hint <- "Give {.fn equilibrium} an {.arg initial} state to find where the model settles."

#' Simulate towards a steady state
#' @inheritParams steady_state
#' @noRd
search_steady_state <- function(model, core, initial, call) {
  species <- model$species$species
  check_square(species, call)
  found <- cpp_find_steady_state(core, list(initial = initial))
  if (found$outcome %in% c("diverged", "unsettled")) {
    refuse(c(
      if (found$outcome == "diverged") {
        "No steady state was found: {.val {species[which.max(found$biomass)]}} grows without bound."
      } else {
        "No steady state was found: the model keeps moving, and none lies near its time average."
      },
      i = "Look at {.code simulate(model, times = ...)}, or try another {.arg initial} state."
    ), call)
  }
  lost <- species[found$biomass == 0 & (initial %||% model$initial %||% 1) > 0]
  report(c(
    if (length(lost) > 0) note("{length(lost)} species died out on the way: {.val {few(lost)}}."),
    if (found$outcome == "circling") {
      note("The model does not come to rest. This steady state was found from its time average.")
    }
  ))
  found$biomass
}

#' The species whose biomass is not steady
#' @inheritParams steady_state
#' @param state Numeric vector by species.
#' @noRd
moving_species <- function(model, core, state) {
  imbalance <- cpp_evaluate(core, list(state = state, time = 0), "imbalance")
  model$species$species[is.na(imbalance) | imbalance > 1e-6]
}

#' The state at which to evaluate a model: the user's, else its steady state
#' @inheritParams steady_state
#' @param state Any value.
#' @param steady Flag: must the user's state be steady?
#' @noRd
model_state <- function(model, core, state, steady = FALSE, call = caller_env()) {
  if (is.null(state)) {
    return(unname(steady_state(model, core, call = call)))
  }
  state <- check_per_species(state, model$species$species, min = 0, call = call)
  if (steady) {
    check_unforced(model, call)
    check_steady(model, core, state, call)
  }
  state
}

#' Refuse a state that is not steady
#' @inheritParams moving_species
#' @noRd
check_steady <- function(model, core, state, call) {
  moving <- moving_species(model, core, state)
  if (length(moving) > 0) {
    refuse(c(
      "The state is not steady: the biomass of {.val {few(moving)}} is changing.",
      i = "Find a steady state near it with {.code equilibrium(model, initial = state)}."
    ), call)
  }
}
