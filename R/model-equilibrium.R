#' The steady state of a model
#'
#' For a model from [parameterise()], this is the steady state that the model was built at. For a
#' Lotka-Volterra model it is the solution of \eqn{r + A B = 0}, provided that the solution is
#' unique and positive.
#'
#' For any other model, or if you give `initial`, the steady state is searched for. The model is
#' simulated for longer and longer until it is nearly at rest, and Newton's method then refines the
#' state. Species that die out on the way are 0. If the run keeps moving, Newton's method starts
#' from the run's time average, and a message says so.
#'
#' A state counts as steady when each species' net growth is below \eqn{10^{-11}} of its gains and
#' losses. This test is the same in any unit of time or biomass.
#'
#' @param model A model whose rates do not change with time.
#' @param initial `NULL`, or biomasses to search from: [by species][trophodyn-species].
#' @return A numeric vector of biomasses, named by species. The [age classes][ecosim] of a stock are
#'   left out, since they follow from the biomasses.
#' @examples
#' model <- parameterise(benguela, self_limitation = 0.1)
#' round(equilibrium(model, initial = c(Hakes = 0)), 2)
#' @export
equilibrium <- function(model, initial = NULL) {
  if (is_spatial(model)) {
    check_spatial(model)
    start <- if (!is.null(initial)) space_state(initial, model, "initial")
    warn_of_terms(model$model)
    return(shown_state(space_equilibrium(model, start, environment()), model))
  }
  core <- check_model(model)
  initial <- check_start(initial, model)
  if (is.null(model$equilibrium)) warn_of_terms(model)
  without_inner(steady_state(model, core, initial), model)
}

#' The biomasses from which a model runs by default
#' @param model A checked model.
#' @noRd
usual_start <- function(model) {
  rep_len(model[["initial"]] %||% model[["equilibrium"]] %||% 1, length(model$species$species))
}

#' Check a user's starting biomasses; species left out get `usual_start()`, and `NULL` stays `NULL`
#' @param initial Any value.
#' @param model A checked model.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
check_start <- function(initial, model, arg = "initial", call = caller_env()) {
  if (!is.null(initial)) check_state(initial, model, usual_state(model), arg, call)
}

#' `equilibrium()` for checked arguments
#' @param model A checked model.
#' @param core List from `check_model()`.
#' @param initial Numeric vector by species, or `NULL`.
#' @inheritParams refuse
#' @noRd
steady_state <- function(model, core, initial = NULL, call = caller_env()) {
  check_unforced(model, call)
  species <- model$species$species
  may_search <- length(species)^2 <= current_limit("cells", call)
  found <- cpp_steady_state(core, list(initial = initial, may_search = may_search))
  state <- found$biomass
  start <- initial %||% replace(usual_state(model), seq_along(model$equilibrium), model$equilibrium)
  switch(found$outcome,
    unsearched = check_square(species, call),
    singular = refuse_singular(call),
    infeasible = refuse_infeasible(species[!(is.finite(state) & state > 0)], call),
    inexact = check_steady(model, core, state, call),
    threshold = refuse(c(
      "The model comes to rest on the threshold of a condition, where its rates jump.",
      i = "{.fn simulate} shows that state. To analyse it, make the switch gradual, with
           {.fn plogis} or with {.fn min} and {.fn max}."
    ), call),
    known = NULL,
    tell_of_search(found, model, start > 0 & variable_names(model) %in% living_names(model), call)
  )
  stats::setNames(state, variable_names(model))
}

#' Refuse a model whose rates vary with time
#' @inheritParams steady_state
#' @noRd
check_unforced <- function(model, call = caller_env()) {
  timing <- timing_lines(model)
  if (length(timing) > 0) {
    refuse(c(
      paste0(timing[1], ", so it has no steady state."),
      i = "Study its periodic orbit, or {.fn simulate} it."
    ), call)
  }
}

#' Refuse a Lotka-Volterra model whose r + A B = 0 has no unique solution, or no positive one
#' @inheritParams steady_state
#' @param lacking Character vector of species.
#' @noRd
refuse_singular <- function(call) {
  refuse(c("{.field A} is singular, so no steady state is unique.", i = search_hint), call)
}

refuse_infeasible <- function(lacking, call) {
  refuse(c(
    "No steady state has all species present: {.val {few(lacking)}} would not be positive.",
    i = search_hint
  ), call, species = lacking)
}

search_hint <- "Give {.fn equilibrium} an {.arg initial} state to find where the model settles."

#' Say how a search for a steady state went, or refuse if it failed
#' @param found List from `cpp_steady_state()`.
#' @param started Logical vector by species: those that were alive when it began.
#' @inheritParams steady_state
#' @noRd
tell_of_search <- function(found, model, started, call) {
  species <- variable_names(model)
  sink <- sink_text(model)
  if (found$outcome %in% c("diverged", "unsettled")) {
    refuse(c(
      if (found$outcome == "diverged") {
        "No steady state was found: {.val {species[which.max(abs(found$biomass))]}} grows
         without bound."
      } else {
        "No steady state was found: the model keeps moving, and none lies near its time average."
      },
      x = if (!is.null(sink)) "{sink}",
      i = "Look at {.code simulate(model, times = ...)}, or try another {.arg initial} state."
    ), call)
  }
  lost <- species[found$biomass == 0 & started]
  inform(c(
    if (length(lost) > 0) {
      text_of("{length(lost)} species died out on the way: {.val {few(lost)}}.")
    },
    if (found$outcome == "circling") {
      text_of("The model does not come to rest. This steady state was found from its time average.")
    }
  ))
}

#' The species whose biomass is not steady
#' @inheritParams steady_state
#' @param state Numeric vector by species.
#' @noRd
moving_species <- function(model, core, state) {
  variable_names(model)[cpp_evaluate(core, list(state = state, time = 0), "moving") == 1]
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
  state <- check_state(
    state, model, unname(steady_state(model, core, call = call)), "state", call, steady
  )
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
