# Steady states on a landscape, and their Jacobian, stability and presses. The help for users is
# `?spatial-questions`. A state here is a matrix of variables by patches.

#' Ask C++ about a spatial model at a state
#' @param quantity String that `cpp_space_evaluate()` knows.
#' @param core List from `space_core()`.
#' @param ... Further parts of the request.
#' @inheritParams note_uniform_start
#' @noRd
ask_space <- function(space, core, state, quantity, time = 0, ...) {
  request <- list(
    state = state[, standing_patches(space)], time = time, threads = check_threads(NULL), ...
  )
  cpp_space_evaluate(core, request, quantity)
}

#' The steady state near a state, or the one that a run from it reaches, as `outcome` and `state`
#' @param search Flag: run from the state, instead of using Newton's method alone?
#' @inheritParams note_uniform_start
#' @inheritParams refuse
#' @noRd
settle_space <- function(space, state, search, call) {
  kept <- standing_patches(space)
  core <- space_core(space, space_thresholds(space, state), call = call)
  found <- cpp_space_steady(
    core, list(state = state[, kept], threads = check_threads(NULL)), search
  )
  state[seq_len(nrow(space$moves)), ] <- 0
  state[, kept] <- found$state
  list(outcome = found$outcome, state = state, average = found$average)
}

#' The steady state that stands for a spatial model, or the one that is reached from a start
#' @param initial Matrix, or `NULL`.
#' @param warns Flag: warn of fishing that closures leave alone?
#' @inheritParams change_space
#' @noRd
space_equilibrium <- function(space, initial, call, warns = TRUE) {
  model <- space$model
  check_unforced(model, call)
  if (warns) warn_of_unmoved_fishing(list(space))
  start <- initial %||% space_start(space)
  own <- if (is.null(initial) && length(space$local) == 0) own_steady_state(model)
  if (!is.null(own) && holds_everywhere(own, space, call)) {
    is_lost <- row(start) <= nrow(space$moves) & !col(start) %in% standing_patches(space)
    return(replace(array(own, dim(start)), is_lost, 0))
  }
  found <- settle_space(space, start, TRUE, call)
  regional <- function(state) apply(state, 1, max)
  found$biomass <- regional(found$state)
  tell_of_search(
    found, model, regional(start) > 0 & variable_names(model) %in% living_names(model), call
  )
  found$state
}

#' The steady state of one patch alone, or `NULL` if it has none
#' @param model A checked model.
#' @noRd
own_steady_state <- function(model) {
  tryCatch(
    quietly(without_doubts(steady_state(model, check_model(model)))),
    trophodyn_error = function(error) NULL
  )
}

#' Can the steady state of one patch serve as the steady state of the whole landscape?
#' @param own Numeric vector by variable.
#' @inheritParams change_space
#' @noRd
holds_everywhere <- function(own, space, call) {
  start <- space_start(space)
  fixed <- -moving_variables(space$model)
  # Absence is always steady, though a reserve or a current may keep the species.
  is_absent <- own[seq_len(nrow(space$moves))] == 0
  all(start[fixed, ] == own[fixed]) && (!any(is_absent) || treats_patches_alike(space)) &&
    ask_space(space, space_core(space, call = call), array(own, dim(start)), "imbalance") < 1e-8
}

#' A user's state, which must be steady; `NULL` gives the model's own
#' @param state Any value.
#' @inheritParams change_space
#' @noRd
steady_space_state <- function(space, state, call) {
  if (is.null(state)) {
    return(space_equilibrium(space, NULL, call))
  }
  check_unforced(space$model, call)
  given <- space_state(state, space, "state", call)
  # This also finds the inner variables, such as ages, which a user's state need not give.
  found <- settle_space(space, given, FALSE, call)
  outer <- !variable_names(space$model) %in% inner_names(space$model)
  moved <- abs(found$state - given) > 1e-4 * apply(abs(given), 1, max)
  if (found$outcome != "settled" || any(moved[outer, standing_patches(space)])) {
    refuse(c(
      "The state is not steady.",
      i = "Find a steady state near it with {.code equilibrium(model, initial = state)}."
    ), call)
  }
  found$state
}

#' A state as users get it: a matrix of patches by variables, without the implied ones
#' @inheritParams note_uniform_start
#' @noRd
shown_state <- function(state, space) {
  names <- variable_names(space$model)
  dimnames(state) <- list(names, space$patches$patch)
  t(state[!names %in% implied_names(space$model), , drop = FALSE])
}

#' `derivatives()` of a spatial model
#' @param state,time Any values.
#' @inheritParams change_space
#' @noRd
space_derivatives <- function(space, state, time, call = caller_env()) {
  check_spatial(space, arg = "model", call = call)
  time <- check_model_time(time, space$model, call)
  state <- if (is.null(state)) {
    space_equilibrium(space, NULL, call)
  } else {
    space_state(state, space, "state", call)
  }
  rates <- 0 * state
  rates[, standing_patches(space)] <- ask_space(
    space, space_core(space, call = call), state, "derivatives", time
  )
  shown_state(check_rates_finite(rates, state, call), space)
}

#' @rdname derivatives
#' @export
jacobian.trophodyn_spatial <- function(model, state = NULL, time = 0, ...) {
  call <- environment()
  space <- check_spatial(model)
  check_no_dots(...)
  time <- check_model_time(time, space$model)
  kept <- moving_variables(space$model)
  labels <- space$patches$patch[standing_patches(space)]
  check_limit(
    (length(kept) * length(labels))^2, "cells", "The Jacobian",
    "`stability()` and `press_response()` need no such matrix."
  )
  names <- paste(variable_names(space$model)[kept], "in", rep(labels, each = length(kept)))
  state <- if (is.null(state)) {
    space_equilibrium(space, NULL, call)
  } else {
    space_state(state, space, "state")
  }
  cells <- ask_space(space, space_core(space), state, "jacobian", time, kept = kept)
  `dimnames<-`(check_rates_finite(cells, state, call), list(names, names))
}

#' The positions of a model's variables that are not constant. `absent_variables()` gives those of
#' them that are living species absent from all patches
#' @param model A checked model.
#' @inheritParams note_uniform_start
#' @noRd
moving_variables <- function(model) which(is_moving(model, check_model(model)))

absent_variables <- function(model, state) {
  is_closed <- variable_table(model)$coordinate == "log" &
    variable_names(model) %in% living_names(model)
  intersect(moving_variables(model), which(is_closed & rowSums(state) == 0))
}

#' `stability()` of a spatial model
#' @param count,master,state Any values.
#' @param ... Passed to `jacobian()` of a generalized model.
#' @inheritParams change_space
#' @noRd
space_stability <- function(space, state = NULL, ..., count, master, call = caller_env()) {
  check_spatial(space, FALSE, "model", call)
  if (!is.null(count)) count <- check_count(count, call = call)
  if (check_flag(master, call = call)) {
    if (!is.null(count)) refuse("{.arg count} has no use with {.arg master}.", call)
    return(master_stability(space, patch_slopes(space, state, ..., call = call), call))
  }
  if (is_generalized(space$model)) {
    return(
      stability(
        uniform_jacobian(space, patch_slopes(space, state, ..., call = call), call), count = count
      )
    )
  }
  check_no_dots(..., call = call)
  verdict <- stability_at(space, steady_space_state(space, state, call), count, call)
  if (space$mobility > 0) {
    fished <- space$moves$species[rowSums(values_by_patch(space, "harvest")) > 0]
    followed <- intersect(names(which(verdict$invasion > 0)), fished)
    if (length(followed) > 0) {
      warn(c(
        "The rate of invasion of {.val {few(followed)}} holds effort where it is without them.",
        i = "A fleet that has no other catch would follow them. Try a run from a low start."
      ))
    }
  }
  replace(verdict, "in_space", TRUE)
}

#' `stability()` of a spatial model, at a state that is known to be steady
#' @param count Whole number, or `NULL`.
#' @inheritParams settle_space
#' @noRd
stability_at <- function(space, state, count, call) {
  model <- space$model
  core <- space_core(space, call = call)
  patches <- core$space$patches
  absent <- absent_variables(model, state)
  present <- setdiff(moving_variables(model), absent)
  if (is.null(count) && patches * length(c(present, absent)) > 2000) {
    inform("Found only the leading eigenvalue of so large a model; `count` asks for more.")
    count <- 1
  }
  part_of <- function(kept) {
    dense <- function() {
      slopes <- check_rates_finite(
        ask_space(space, core, state, "jacobian", kept = kept), state, call
      )
      inner <- which(rep(variable_names(model)[kept] %in% inner_names(model), patches))
      whole <- cpp_spectrum(slopes)
      replace(whole, "reactivity", outer_reactivity(structure(slopes, inner = inner), whole))
    }
    iterated <- function() ask_space(space, core, state, "rightmost", kept = kept, count = count)
    leading_spectrum(length(kept) * patches, count, dense, iterated, call)
  }
  invaders <- lapply(stats::setNames(absent, variable_names(model)[absent]), part_of)
  joint_stability(if (length(present) > 0) part_of(present), invaders, count)
}

#' @rdname press_response
#' @export
press_response.trophodyn_spatial <- function(model, state = NULL, ..., patch = NULL) {
  call <- environment()
  space <- check_spatial(model)
  check_no_dots(...)
  state <- steady_space_state(space, state, call)
  standing <- standing_patches(space)
  where <- standing %in% check_patches(patch, space)
  kept <- setdiff(moving_variables(space$model), absent_variables(space$model, state))
  names <- variable_names(space$model)[kept]
  outer <- which(!names %in% inner_names(space$model))
  if (length(outer) == 0) refuse("No species is left at the steady state.")
  check_limit(
    c(length(outer), length(kept), length(standing), 4), "cells", "The responses",
    "Use fewer patches."
  )
  warn_of_terms(space$model)
  verdict <- stability_at(space, state, 1, call)$survivor_class
  if (verdict != "stable") {
    warn("The steady state is {verdict}, so the model would not settle at the shifted one.")
  }
  presses <- kronecker(1 * where, diag(length(kept))[, outer, drop = FALSE])
  found <- ask_space(space, space_core(space), state, "press", kept = kept, presses = presses)
  if (is.null(found) || verdict == "neutral") {
    refuse("The responses cannot be found, since the Jacobian is singular or nearly so.")
  }
  cells <- aperm(
    array(found, c(length(kept), length(standing), length(outer)))[outer, , , drop = FALSE]
  )
  dimnames(cells)[[3]] <- names[outer]
  table <- by_patch_table(
    cells, list(pressed = names[outer]), space$patches$patch[standing], c("species", "response")
  )
  new_table(table[order(match(table$pressed, names)), ], "trophodyn_press")
}
