# Events for the draws of a recipe. Each draw has its own parameters, so a change is passed to C++
# as a factor and an amount for each value: a harvest adds, enrichment multiplies, `set` replaces.

#' The `events` and the edits that C++ takes
#' @param events Any value.
#' @param model A checked model with the draws' species, links and terms.
#' @param times Numeric vector: the checked times of the runs.
#' @param call Environment of the function that the user called.
#' @noRd
plan_drawn_events <- function(events, model, times, call = caller_env()) {
  plan <- plan_events(events, model, times, call)
  set <- unlist(lapply(plan[["events"]], function(event) names(event$set)))
  refuse_culprits(
    intersect(set, c("capacity", "production", "constant")), "The draws of a recipe cannot set",
    "Use {.field enrichment} for a capacity, or {.fn ensemble} with {.fn measure_dynamics}.", call
  )
  if (length(plan$models) == 0) {
    return(list(events = plan[["table"]]))
  }
  # What the same events do to a model with other values tells a factor from an amount.
  other <- model
  declared <- parameter_table(model)
  for (k in which(declared$variable)) {
    path <- c(declared$table[k], declared$name[k])
    other[[path[1]]][[path[2]]] <- 2 * other[[path]]
  }
  before <- list(check_model(model)$values, check_model(other)$values)
  after <- quietly(plan_events(events, other, times, call))$models
  edits <- Map(function(first, second) {
    value_edits(before, list(first$values, second$values))
  }, plan$models, after)
  c(list(events = plan$table), stats::setNames(edits, paste("edits", seq_along(edits))))
}

#' The factors and amounts that take two models' values from `before` to `after`
#' @param before,after Lists of two, each a list of numeric vectors named by parameter.
#' @noRd
value_edits <- function(before, after) {
  names <- names(before[[1]])
  flat <- function(values) unlist(values[names], use.names = FALSE)
  x <- lapply(before, flat)
  y <- lapply(after, flat)
  factor <- ifelse(x[[2]] != x[[1]], (y[[2]] - y[[1]]) / (x[[2]] - x[[1]]), 1)
  counts <- lengths(before[[1]])
  edits <- list(
    parameter = rep(names, counts), index = sequence(counts), factor = factor,
    amount = y[[1]] - factor * x[[1]]
  )
  lapply(edits, `[`, x[[1]] != y[[1]] | x[[2]] != y[[2]])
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
  if (recipe$kind == "measured") {
    check_model(recipe[["model"]], "recipe$model", call)
    return(recipe$model)
  }
  recipe$grid$noise <- 0
  draw_member(recipe, 1L, 1L)
}
