#' Rates of change, fluxes and the Jacobian of a model
#'
#' @param model A model. `fluxes()` also takes a web from [mass_balance()].
#' @param state Biomasses, 0 or more, [by species][trophodyn-species].
#'   `NULL` takes [equilibrium()].
#' @param time Number: the time, which matters only if the rates change with it.
#' @param table Flag: give a data frame of `resource`, `consumer` and `flux`, with a row for each
#'   link, in place of the matrix?
#' @param ... Not used.
#' @return `derivatives()` gives \eqn{dB/dt}, named by species.
#'
#'   `fluxes()` gives a matrix `[resource, consumer]` of the biomass removed from each resource per
#'   unit time, before any loss in assimilation. In a Lotka-Volterra model, an interaction counts as
#'   feeding if one species gains by it and the other loses. The same rule applies to a
#'   [term][add_term] of your own.
#'
#'   `jacobian()` gives a matrix whose entry `[i, j]` is the derivative of \eqn{dB_i/dt} with
#'   respect to \eqn{B_j}. Species whose biomass is held constant are left out.
#' @examples
#' model <- parameterise(benguela)
#' derivatives(model, equilibrium(model) * 1.1)
#' head(fluxes(model, table = TRUE))
#' jacobian(model)[1:4, 1:4]
#' @export
derivatives <- function(model, state = NULL, time = 0) {
  if (is_spatial(model)) {
    return(space_derivatives(model, state, time))
  }
  core <- check_model(model)
  time <- check_model_time(time, model)
  rates <- evaluate_model(core, model_state(model, core, state), time, "derivatives")
  names(rates) <- variable_names(model)
  if (length(state) == length(rates)) rates else without_inner(rates, model)
}

#' @rdname derivatives
#' @export
fluxes <- function(model, state = NULL, time = 0, table = FALSE) {
  check_given(model)
  if (inherits(model, "foodweb")) {
    return(balanced_fluxes(model, is.null(state) && missing(time), check_flag(table)))
  }
  core <- check_model(model)
  species <- model$species$species
  check_square(species)
  time <- check_model_time(time, model)
  check_not_replicator(model, "A replicator model has no fluxes.")
  state <- model_state(model, core, state)
  cells <- evaluate_model(core, state, time, "fluxes")
  if (!check_flag(table)) {
    return(`dimnames<-`(cells, list(species, species)))
  }
  flowing <- which(cells != 0, arr.ind = TRUE)
  links <- model[["links"]]
  linked <- cbind(match(links$resource, species), match(links$consumer, species))
  at <- unique(rbind(linked, flowing))
  plain_table(list(resource = species[at[, 1]], consumer = species[at[, 2]], flux = cells[at]))
}

#' `fluxes()` of a web
#' @param web Any value.
#' @param as_measured Flag: did the user leave out `state` and `time`?
#' @param table Flag.
#' @inheritParams refuse
#' @noRd
balanced_fluxes <- function(web, as_measured, table, call = caller_env()) {
  web <- check_web(web, "model", call)
  if (!is_balanced(web) || !as_measured) {
    refuse(c(
      "A web has fluxes only once it is balanced, and only at its own biomasses.",
      i = "Use {.fn mass_balance}, or make a model of it with {.fn parameterise}."
    ), call)
  }
  if (!table) {
    return(as.matrix(weighted_by_flow(web), weighted = TRUE))
  }
  plain_table(c(web$links[c("resource", "consumer")], list(flux = web$links$flow)))
}

#' @rdname derivatives
#' @export
jacobian.trophodyn_model <- function(model, state = NULL, time = 0, ...) {
  check_no_dots(...)
  core <- check_model(model)
  check_square(model$species$species)
  time <- check_model_time(time, model)
  state <- model_state(model, core, state)
  model_jacobian(model, core, state, time, scaled = FALSE)
}

#' `jacobian()` for checked arguments
#' @param model A checked model.
#' @param scaled Flag: rescale any inner variables, such as age classes, to the size of a typical
#'   biomass?
#' @inheritParams evaluate_model
#' @noRd
model_jacobian <- function(model, core, state, time, call = caller_env(), scaled = TRUE) {
  cells <- evaluate_model(core, state, time, if (scaled) "scaled jacobian" else "jacobian", call)
  variables <- variable_names(model)[is_moving(model, core)]
  dimnames(cells) <- list(variables, variables)
  cells
}

#' The Jacobian of anything that has one, at a state that must be steady
#'
#' The attribute `absent` has the rows of any absent species. The attribute `inner` has the rows of
#' any inner variables, such as age classes and foraging efforts.
#' @param model Any value: a model, a generalized model or a square matrix.
#' @param ... Passed to `jacobian()`.
#' @inheritParams refuse
#' @noRd
steady_jacobian <- function(model, ..., call = caller_env()) {
  check_given(model, call = call)
  if (is_spatial(model)) refuse_spatial("model", call)
  if (inherits(model, "trophodyn_model")) {
    at_rest <- function(state = NULL, ...) {
      check_no_dots(..., call = call)
      core <- check_model(model, call = call)
      check_square(model$species$species, call)
      state <- model_state(model, core, state, steady = TRUE, call = call)
      names <- variable_names(model)
      moving <- is_moving(model, core)
      absent <- (state == 0 & names %in% living_names(model))[moving]
      slopes <- cpp_evaluate(core, list(state = state, time = 0), "scaled jacobian")
      dimnames(slopes) <- rep(list(names[moving]), 2)
      # An absent species under a fixed catch is taken as soon as it returns. It has no finite
      # eigenvalue, so it is left out.
      kept <- !absent | !diag(slopes) %in% -Inf
      if (any(kept) && !all(kept)) slopes <- slopes[kept, kept, drop = FALSE]
      check_rates_finite(slopes, state, call)
      inner <- which(rownames(slopes) %in% inner_names(model))
      structure(
        slopes,
        absent = if (any(absent[kept])) which(absent[kept]), inner = if (length(inner) > 0) inner
      )
    }
    model <- at_rest(...)
  } else if (is.matrix(model)) {
    check_no_dots(..., call = call)
  } else {
    model <- jacobian(model, ...)
  }
  check_numbers(model, call = call)
  if (nrow(model) != ncol(model)) {
    refuse("A Jacobian must be square, but {.arg model} is {describe(model)}.", call)
  }
  names <- rownames(model)
  shuffled <- !is.null(names) && !anyDuplicated(names) && setequal(names, colnames(model))
  in_order <- !shuffled || identical(names, colnames(model))
  if (in_order) model else model[, match(names, colnames(model)), drop = FALSE]
}

#' A Jacobian without its absent species, and the rates at which those could invade
#' @param slopes Matrix from `steady_jacobian()`.
#' @noRd
survivors_jacobian <- function(slopes) {
  absent <- attr(slopes, "absent")
  if (is.null(absent)) {
    return(slopes)
  }
  inner <- which(seq_len(nrow(slopes))[-absent] %in% attr(slopes, "inner"))
  structure(slopes[-absent, -absent, drop = FALSE], inner = if (length(inner) > 0) inner)
}

#' The rows of a Jacobian that are not those of inner variables
#' @inheritParams survivors_jacobian
#' @noRd
outer_rows <- function(slopes) setdiff(seq_len(nrow(slopes)), attr(slopes, "inner"))

invasion_rates <- function(slopes) sort(1 * diag(slopes)[attr(slopes, "absent")], TRUE)

invading_species <- function(slopes) names(which(invasion_rates(slopes) > 0))

#' Evaluate one quantity of a model in C++
#' @param core List from `check_model()`.
#' @param state Numeric vector by species.
#' @param time Number.
#' @param quantity String that `cpp_evaluate()` knows.
#' @inheritParams refuse
#' @noRd
evaluate_model <- function(core, state, time, quantity, call = caller_env()) {
  values <- cpp_evaluate(core, list(state = state, time = time), quantity)
  check_rates_finite(values, state, call)
}

#' Refuse rates, or a matrix of their slopes, unless all are finite
#' @param values Numeric vector or matrix, which is returned.
#' @inheritParams evaluate_model
#' @noRd
check_rates_finite <- function(values, state, call) {
  # A finite sum shows that every value is finite, and is quicker to test in a large matrix.
  if (!is.finite(sum(values)) && !all(is.finite(values))) {
    refuse(c(
      "The model's rates are not finite at this state.",
      i = if (is.matrix(values) && -Inf %in% diag(values) && any(state == 0)) {
        "A term takes a fixed amount of an absent species. Drop that species with
         {.fn remove_species}."
      } else {
        "Check {.arg state}, or use units nearer to 1."
      }
    ), call)
  }
  values
}

#' Check the time at which to evaluate a model
#'
#' Under rectangular forcing it is moved slightly later, so that a time meant to be at a jump does
#' not fall before it by rounding.
#' @param time Any value.
#' @param model A checked model.
#' @inheritParams refuse
#' @noRd
check_model_time <- function(time, model, call = caller_env()) {
  check_uncontrolled(model, call)
  time <- check_number(time, call = call)
  if ("rectangular" %in% model[["forcing"]]$shape) time + time_rounding * abs(time) else time
}
