# Events for the draws of a recipe. Each draw has its own parameters, so a change is passed to C++
# as a factor and an amount for each value: a harvest adds, enrichment multiplies, `set` replaces.

#' The `events` and the edits that C++ takes
#' @param events Any value.
#' @param model A checked model with the draws' species, links and terms.
#' @param times Numeric vector: the checked times of the runs.
#' @param fixed Flag: is every draw this very model?
#' @param call Environment of the function that the user called.
#' @noRd
plan_drawn_events <- function(events, model, times, fixed = FALSE, call = caller_env()) {
  events <- check_events(events, call)
  set <- names_set_by(events)
  own <- vapply(model[["terms"]], `[[`, "", "kind")
  harvests <- length(unlist(lapply(events, `[[`, "harvest"))) > 0
  model <- with_drivers(model, set, call)
  if (harvests && (has_terms(model) || is_forced(model))) {
    model <- with_drivers(model, "harvest", call)
  }
  added <- Filter(function(term) !term$kind %in% own, model[["terms"]])
  plan <- plan_events(events, model, times, call)
  barred <- c(
    intersect(set, c("capacity"[!fixed], "production", "constant", "A")),
    if (!is_flow_model(model)) intersect(set, "enrichment"),
    "harvest"[harvests && (is_forced(model) || has_terms(model)) && !takes_harvest(model)]
  )
  refuse_culprits(
    barred, "In a fit or in several runs at once, events cannot change",
    "Use {.field enrichment} for a capacity, or make the runs one at a time.", call
  )
  planned <- list(events = plan[["table"]], terms = vapply(added, `[[`, "", "kind"))
  if (length(plan$models) == 0) {
    return(planned)
  }
  # What the same events do to a model with other values tells a factor from an amount.
  other <- model
  declared <- parameter_table(model)
  # The values of the terms that only the events need are the same in every draw.
  fresh <- unlist(lapply(added, `[[`, "columns"))
  for (name in declared$name[declared$variable & !declared$name %in% fresh & !fixed]) {
    other <- with_parameter_values(other, name, 2 * parameter_values(model, name)$values)
  }
  before <- list(check_model(model)$values, check_model(other)$values)
  after <- quietly(plan_events(events, other, times, call))$models
  edits <- Map(function(first, second) {
    value_edits(before, list(first$values, second$values), fresh)
  }, plan$models, after)
  c(planned, stats::setNames(edits, paste("edits", seq_along(edits))))
}

#' The factors and amounts that take two models' values from `before` to `after`
#' @param before,after Lists of two, each a list of numeric vectors named by parameter.
#' @param fresh Character vector: the parameters that are to be set outright.
#' @noRd
value_edits <- function(before, after, fresh) {
  names <- names(before[[1]])
  flat <- function(values) unlist(values[names], use.names = FALSE)
  x <- lapply(before, flat)
  y <- lapply(after, flat)
  factor <- ifelse(x[[2]] != x[[1]], (y[[2]] - y[[1]]) / (x[[2]] - x[[1]]), 1)
  counts <- lengths(before[[1]])
  outright <- rep(names, counts) %in% fresh
  factor[outright] <- 0
  edits <- list(
    parameter = rep(names, counts), index = sequence(counts), factor = factor,
    amount = y[[1]] - factor * x[[1]]
  )
  lapply(edits, `[`, x[[1]] != y[[1]] | x[[2]] != y[[2]] | outright)
}

#' A model that stands for a recipe's draws when events are planned
#' @param recipe A recipe that passed `recipe_species()`.
#' @inheritParams plan_drawn_events
#' @noRd
recipe_model <- function(recipe, call = caller_env()) {
  if (recipe$kind == "sign") {
    refuse(c(
      "Signs alone have no rates or biomasses, so there is nothing to simulate.",
      i = "Use {.fn press_response}, or {.fn perturb_recipe}."
    ), call)
  }
  if (!is.null(recipe[["edits"]])) recipe$model <- recipe$edits[["model"]]
  if (!is.null(recipe[["edits"]]) || recipe$kind %in% c("measured", "fitted")) {
    check_model(recipe[["model"]], "recipe$model", call)
    return(recipe$model)
  }
  recipe$grid$noise <- 0
  draw_member(recipe, 1L, 1L)
}
