# The recipe of a fit: models whose parameters are drawn with the fit's uncertainty.

#' `perturb_recipe()` of a fit
#' @param fit A checked fit.
#' @param draws Any value.
#' @inheritParams refuse
#' @noRd
fitted_recipe <- function(fit, draws, call) {
  edited <- edited_setup(fit)
  kept <- which(edited$unknowns$kind != "set")
  setup <- with_only_unknowns(edited, kept)
  unknowns <- setup$unknowns
  if (nrow(unknowns) == 0) {
    refuse(c(
      "Every fitted value has since been set, so the draws would all be the same.",
      i = "Use {.code simulate(fit$model)}."
    ), call)
  }
  if (!is.null(draws)) {
    draws <- draw_positions(draws, fit$setup$unknowns, call)[kept, , drop = FALSE]
  }
  model <- fit$model
  root <- capped_root(fit)[kept, , drop = FALSE]
  drawn <- drawn_parts(setup, model)
  fixed <- c(list(
    species = enc2utf8(model$species$species), names = enc2utf8(unknowns$term), best = unknowns$x,
    root = root
  ), drawn[1], unknowns[c("lower", "upper", "shift", "sign", "linear")], drawn[-1])
  fixed$draws <- draws
  inputs <- plain_table(list(
    quantity = unknowns$parameter, species = unknowns$species, other = unknowns$other
  ))
  recipe <- new_recipe(
    "fitted", list(), fixed,
    fitted_core = check_model(model), model = model, setup = setup, inputs = inputs,
    notes = character()
  )
  with_notes({
    if (!fit$converged && is.null(draws)) {
      warn_and_note("The fit did not converge, so its draws should not be believed.")
    }
    spread <- if (is.null(draws)) rowSums(root^2) else rowMeans((draws - unknowns$x)^2)
    warn_of_rough_powers(fit, setup, sqrt(spread))
    if (has_process(setup)) {
      add_note(
        "The draws have no process error. Its sizes are in `fit$errors`, to give to {.fn simulate}
         as {.arg environmental}."
      )
    }
    loose <- edited$unknowns$term[unknown_errors(fit) == Inf & edited$unknowns$kind != "set"]
    if (length(loose) > 0 && is.null(draws)) {
      warn_and_note(c(
        "The data do not determine {.val {few(loose)}}. The draws vary within about a factor of 10,
         which is arbitrary, and many will not fit the data.",
        i = "Fit again with fewer parameters, or with a {.arg penalty}."
      ))
    }
    recipe
  })
}

#' The `slots` of a fitted recipe, and then its start as `BySpecies` takes it in C++
#' @inheritParams core_slots
#' @noRd
drawn_parts <- function(setup, model) {
  c(list(slots = core_slots(setup, model)), main_start(setup)[-1])
}

#' A root of the covariance of a fit's unknowns, whose spread in any direction is capped at
#' `widest_error`, the largest error at which a coefficient still counts as determined
#' @inheritParams fitted_recipe
#' @noRd
capped_root <- function(fit) {
  directions <- fit$setup$directions
  widest <- max(widest_error, fit$setup$unknowns$prior[fit$setup$unknowns$prior < Inf])
  factors <- pmin(fit$sigma, widest / sqrt(colSums(directions$root^2)))
  cbind(
    directions$root * rep(factors, each = nrow(directions$root)), directions$null * widest_error
  )
}

#' A sampler's draws as a matrix of unknowns `[unknown, draw]`
#' @param unknowns Data frame.
#' @inheritParams fitted_recipe
#' @noRd
draw_positions <- function(draws, unknowns, call) {
  if (is.data.frame(draws)) draws <- as.matrix(draws[names(draws) %in% unknowns$term])
  side <- match(TRUE, vapply(dimnames(draws), function(names) all(unknowns$term %in% names), NA))
  if (!is.numeric(draws) || is.na(side) || length(draws) == 0) {
    refuse(c(
      "{.arg draws} must be a table or an array of numbers, with every coefficient named.",
      i = "The fit has {.val {few(unknowns$term)}}."
    ), call)
  }
  rows <- match(unknowns$term, dimnames(draws)[[side]])
  values <- matrix(aperm(draws, union(side, seq_along(dim(draws)))), dim(draws)[side])
  x <- unknown_positions(unknowns, values[rows, , drop = FALSE])
  outside <- !is.finite(x) | x < unknowns$lower - 1e-9 | x > unknowns$upper + 1e-9
  refuse_culprits(
    unknowns$term[rowSums(outside) > 0], "{.arg draws} has gaps, or values beyond the bounds, of",
    "Give them in the units of {.fn coef}.", call
  )
  x
}

#' The `$setup` of a fitted recipe, checked
#' @param recipe A checked recipe.
#' @inheritParams refuse
#' @noRd
recipe_setup <- function(recipe, call = caller_env()) {
  check_intact(is.list(recipe[["setup"]]) && is_fit_setup(recipe$setup), "setup", "recipe", call)
  check_model(recipe[["model"]], "recipe$model", call)
  setup <- upgrade(recipe)$setup
  check_intact(has_error_parts(setup), "setup", "recipe", call)
  setup
}

#' @export
member_object.trophodyn_fitted_recipe <- function(recipe, drawn, settings) {
  setup <- recipe_setup(recipe)
  values <- unlist(drawn$values, use.names = FALSE)
  quietly(fitted_model(recipe$model, setup, unknown_positions(setup$unknowns, values)))
}

#' The events of runs from a fitted recipe: the fit's own, then those given
#' @param events,initial Any values.
#' @param times Numeric vector.
#' @inheritParams recipe_setup
#' @noRd
fitted_run_events <- function(recipe, events, times, initial, call = caller_env()) {
  setup <- recipe_setup(recipe, call)
  series <- main_start(setup)$series
  if (!is.null(initial)) {
    return(events)
  }
  if (times[1] != setup$first_times[series]) {
    refuse(c(
      "The fitted start is at time {setup$first_times[series]}, so {.arg times} must begin there.",
      i = "To start at another time, give {.arg initial}."
    ), call)
  }
  own <- lapply(check_events(setup$events[[series]], call), function(event) {
    reached <- as_model_time(event$time, recipe$model, "time", call) <= max(times)
    event$time <- event$time[reached]
    if (any(reached)) event
  })
  c(Filter(length, own), check_events(events, call))
}

#' @export
print.trophodyn_fitted_recipe <- function(x, ...) {
  check_recipe(x)
  terms <- recipe_setup(x)$unknowns$term
  print_summary(
    x, text_of("Recipe: a fit, with {length(terms)} uncertain coefficient{?s}"),
    toString(encodeString(terms), width = 90)
  )
}
