# Questions that take a model, a recipe or a fit alike, and that keep every draw's answers.

#' Check the arguments of a question that is asked of many draws
#' @param is_one Flag: is it asked of one model, which needs no seed?
#' @inheritParams press_response.trophodyn_recipe
#' @inheritParams refuse
#' @noRd
check_draws_request <- function(replicates, seed, level, threads, progress, is_one,
                                call = caller_env()) {
  check_many_runs(level, 0, threads, progress, call)
  list(
    replicates = check_count(replicates, call = call), level = level, threads = threads,
    seed = if (is_one && is.null(seed)) 1L else check_seed(seed, call), progress = progress
  )
}

#' The `model` that has a steady state, and the `recipe` that it stands for, if any
#' @param x Any value.
#' @inheritParams refuse
#' @noRd
steady_source <- function(x, call) {
  if (inherits(x, "trophodyn_fit")) x <- fitted_recipe(check_fit(x, "x", call), NULL, call)
  if (!inherits(x, "trophodyn_recipe")) {
    check_model(x, "x", call)
    if (length(terms_of(x, "series")) > 0) {
      refuse(c(
        "{.arg x} follows a series, so it has no steady state.",
        i = "Use the model as it was before {.fn set_forcing}."
      ), call)
    }
    check_steady_model(x, "x", call)
    return(list(model = x))
  }
  recipe_species(x, call)
  source <- list(model = representative_model(x, call), recipe = x)
  history <- of_all_terms(source$model, "kind") %in% c("series", "anomaly")
  if (x$kind == "fitted" && any(history)) {
    add_note("Set aside the fit's history: its rates are those without any series or anomaly.")
    model <- source$model
    model$parameters[unlist(lapply(model$terms[history], `[[`, "own"))] <- NULL
    model$terms <- model$terms[!history]
    source <- source_with_model(source, model, call)
  }
  check_steady_model(source$model, "x", call)
  source
}

#' A source of models, with its model replaced by an edited one
#' @param source List from `steady_source()`.
#' @param model A checked model.
#' @inheritParams refuse
#' @noRd
source_with_model <- function(source, model, call) {
  recipe <- source[["recipe"]]
  list(model = model, recipe = if (!is.null(recipe)) recipe_with_model(recipe, model, "x", call))
}

#' A recipe whose draws have the edits that lead from its representative to some model
#' @param recipe A recipe that passed `recipe_species()`.
#' @param arg String: the name to blame.
#' @inheritParams source_with_model
#' @noRd
recipe_with_model <- function(recipe, model, arg, call) {
  base <- representative_model(recipe, call)
  if (identical(model, base)) {
    return(recipe)
  }
  differs <- function() {
    refuse(c(
      "The edits of {.arg {arg}} cannot be made to the recipe's draws.",
      i = "Start from the recipe's own model, and keep its species, links and settings."
    ), call)
  }
  if (recipe$kind == "fitted") {
    if (!identical(model$species$species, base$species$species)) differs()
    setup <- quietly(edited_setup(list(model = model, setup = recipe_setup(recipe, call))))
    recipe[c("model", "fitted_core", "setup")] <- list(model, check_model(model), setup)
    drawn <- drawn_parts(setup, model)
    recipe$fixed[names(drawn)] <- drawn
    return(recipe)
  }
  built <- if (is.null(recipe[["edits"]])) base else built_for_draws(base)
  edits <- (if (!is.null(built)) recipe_edits(model, built)) %||% differs()
  recipe$edits <- if (length(edits) > 0) edits
  recipe
}

#' The `answers` to a question as a matrix `[answer, draw]`, and the record of any `draws`
#' @param question List, as its class takes it in C++.
#' @param width Number of answers.
#' @param asked List from `check_draws_request()`.
#' @inheritParams source_with_model
#' @noRd
all_answers <- function(source, question, width, asked, call) {
  study <- c(list(recipe = source[["recipe"]], question = question), asked[c("replicates", "seed")])
  is_one <- is.null(study$recipe)
  if (is_one) {
    study[c("recipe", "replicates")] <- list(list(core = check_model(source$model)), 1L)
  }
  found <- rlang::try_fetch(
    predict_spread(study, asked$level, width, Inf, width, asked$threads, asked$progress, call),
    trophodyn_error = function(error) {
      if (!is_one || is.null(error[["rejected"]])) {
        rlang::zap()
      } else {
        refuse("{error$rejected$reason}", call)
      }
    }
  )
  if (nrow(found$rejected) > 0) inform(paste(draws_lines(found$draws), collapse = " "))
  list(answers = found$kept[[1]], draws = if (!is_one) found$draws)
}

#' By row of a matrix, the median `value` and its `lower` and `upper` bounds. Gaps are left out
#' @param cells Matrix `[answer, draw]`, which may hold `Inf`.
#' @param level Number.
#' @noRd
draws_spread <- function(cells, level) {
  counts <- rowSums(!is.na(cells))
  sorted <- matrix(cells[order(row(cells), cells)], nrow(cells), byrow = TRUE)
  lapply(c(value = 0.5, lower = (1 - level) / 2, upper = (1 + level) / 2), function(share) {
    place <- 1 + pmax(counts - 1, 0) * share
    below <- sorted[cbind(seq_along(place), floor(place))]
    above <- sorted[cbind(seq_along(place), ceiling(place))]
    ifelse(above == below, below, below + (place %% 1) * (above - below))
  })
}
