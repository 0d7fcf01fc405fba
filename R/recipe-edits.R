# The recipe of a model. Each draw is built with the model's settings, and then gets the same edits
# as the model did.

#' `perturb_recipe()` of a model
#' @param model A checked model.
#' @param given Named list: arguments of `parameterise()` that replace the model's own.
#' @param recipe_of Function from such a list to the recipe of the model's web.
#' @noRd
model_recipe <- function(model, given, recipe_of) {
  own <- drawn_arguments(model)
  replaced <- !is.null(given[["response"]]) && !identical(given$response, own[["response"]])
  kept <- setdiff(names(own), c(names(given), if (replaced) "vulnerability"))
  # The model's own notes were shown when it was built, and its edits may have outdated them.
  unspaced <- function(text) gsub("[[:space:]]", "", cli::ansi_strip(text))
  recipe <- withCallingHandlers(recipe_of(c(own[kept], given)), trophodyn_message = function(note) {
    is_old <- any(endsWith(unspaced(conditionMessage(note)), unspaced(model$notes)))
    if (is_old) invokeRestart("muffleMessage")
  })
  built <- built_for_draws(model)
  edits <- if (!is.null(built)) recipe_edits(model, built)
  if (is.null(edits) || length(edits) > 0 && !has_same_form(representative_model(recipe), built)) {
    return(with_notes({
      warn_and_note(c(
        "The draws are built afresh from the model's web by {.fn parameterise}, so they will not
         have the model's rates.",
        i = "The model has other species or links than it was built with, comes from another
             constructor, or does not record its settings. Give {.fn perturb_recipe} a web and
             those settings."
      ))
      recipe
    }))
  }
  if (length(edits) > 0) recipe$edits <- edits
  recipe
}

#' The arguments of `parameterise()` for a model's draws. `built_for_draws()` gives the model that
#' those arguments build, or `NULL`
#' @inheritParams model_recipe
#' @noRd
drawn_arguments <- function(model) {
  own <- model_arguments(model)
  arena <- model$species[["vulnerability"]]
  if (holds_flows(model) && !is.null(arena) && all(model$links[["relative_vulnerability"]] == 1)) {
    # Vulnerability is passed as a setting, because a setting can be uncertain and an edit cannot.
    names(arena) <- model$species$species
    own$vulnerability <- arena[names(arena) %in% model$web$species$species]
  }
  own
}

built_for_draws <- function(model) {
  tryCatch(
    quietly(without_doubts(rlang::exec(parameterise, web_of(model), !!!drawn_arguments(model)))),
    trophodyn_error = function(error) NULL
  )
}

#' Do two models have the same species, links and first terms?
#' @param model,built Checked models; the second may have fewer terms.
#' @noRd
has_same_form <- function(model, built) {
  form <- function(x) {
    list(
      as.list(x$species[c("species", "production", "constant")]), as.list(x$links[1:2]),
      as.list(x$competition[1:2]),
      lapply(x[["terms"]][seq_along(built[["terms"]])], `[`, c("kind", "arena"))
    )
  }
  is_flow_model(model) && identical(form(model), form(built))
}

#' What was done to a model after it was built
#' @inheritParams has_same_form
#' @return An empty list if the model was not edited, and `NULL` if its edits cannot be repeated on
#'   a draw. Otherwise the `model`, and the `core` and `settings` that `edited_recipe()` takes in
#'   C++.
#' @noRd
recipe_edits <- function(model, built) {
  settings <- upgrade(model)[["settings"]]
  shape <- settings$shape %||% model_shape(model)
  if (!has_same_form(model, built) || !identical(shape, model_shape(model))) {
    return(NULL)
  }
  # The curves of a forced setting were computed from this model's own rates, so they fit no draw.
  if (any(of_all_terms(model, "setting") != "temperature")) {
    return(NULL)
  }
  core <- check_model(model)
  change <- value_changes(core$values, built, model[["enrichment"]])
  # If the model does not record its settings, their effects cannot be told from edits.
  recorded <- !is.null(settings$shape) && !isTRUE(settings$constructor != "parameterise")
  if (!recorded && any(change$parameter %in% flow_parameters$name)) {
    return(NULL)
  }
  added <- length(model[["terms"]]) - length(built[["terms"]])
  initial <- unname(usual_start(model))
  initial[is_unchanged(initial, built$equilibrium)] <- NA
  start <- unname(usual_state(model))[-seq_along(initial)]
  if (any(start[auxiliary_names(model) %in% inner_names(model)] != 0)) initial <- c(initial, start)
  rests <- length(change$index) == 0 && added == 0 && NROW(model[["forcing"]]) == 0
  if (rests && all(is.na(initial)) && !has_own_thresholds(model, built)) {
    return(list())
  }
  settings <- list(change = change, added_terms = added, initial = initial, rests = rests)
  list(model = model, core = core, settings = settings)
}

#' Were a model's thresholds of extinction set?
#' @inheritParams has_same_form
#' @noRd
has_own_thresholds <- function(model, built) {
  !all(is_unchanged(usual_extinction(model), usual_extinction(built)))
}

#' The factors and amounts that take a built model's values to those of an edited one
#'
#' What was enriched is multiplied in each draw, and what was set is replaced.
#' @param values List of numeric vectors: the edited model's, as C++ takes them.
#' @param enrichment Numeric vector by species, or `NULL`.
#' @inheritParams has_same_form
#' @noRd
value_changes <- function(values, built, enrichment) {
  before <- check_model(built)$values
  if (!is.null(enrichment)) built <- enrich(built, unname(enrichment), NULL)
  enriched <- check_model(built)$values
  changes <- lapply(names(values), function(name) {
    now <- values[[name]]
    scaled <- is_unchanged(now, enriched[[name]] %||% NA) & now != 0
    factor <- ifelse(scaled, now / (before[[name]] %||% NA), 0)
    at <- which(!is_unchanged(now, before[[name]] %||% NA))
    new_edits(name, at, factor[at], (now * !scaled)[at])
  })
  chain_edits(changes)
}

#' A drawn model with a recipe's edits, as `edited_recipe()` makes it in C++
#' @param drawn A model.
#' @param edits List from `recipe_edits()`.
#' @noRd
edited_draw <- function(drawn, edits) {
  model <- edits[["model"]]
  check_model(model, "recipe$edits$model", NULL)
  start <- stats::setNames(usual_state(model), variable_names(model))
  if (has_terms(drawn)) model$terms[seq_along(drawn$terms)] <- drawn$terms
  model <- with_auxiliary_start(model, start)
  # The values of the model's added terms are in the edits too, under the names that C++ uses.
  own <- parameter_table(drawn)$name
  change <- edits$settings$change
  changed <- with_edits(drawn, lapply(change, `[`, change$parameter %in% own))
  for (name in own) {
    model <- with_parameter_values(model, name, parameter_values(changed, name)$values)
  }
  model$physiology <- model_physiology(model)
  model[c(setdiff(origin_parts, "method"), "balance")] <- NULL
  model$web <- drawn$web
  model$initial <- drawn$equilibrium
  model$initial[] <- given_or(edits$settings$initial[seq_along(model$initial)], drawn$equilibrium)
  model[[if (edits$settings$rests) "equilibrium" else "reference"]] <- drawn$equilibrium
  with_balanced_biomass(model)
}
