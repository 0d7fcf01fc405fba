# Recipes whose members come from R: a list of webs or models, or a function that makes one.

#' A checked recipe from a recipe, a list or a function
#' @param recipe Any value.
#' @inheritParams refuse
#' @noRd
as_recipe <- function(recipe, call = caller_env()) {
  check_given(recipe, call = call)
  if (is.function(recipe)) {
    if (length(export_name(recipe, "_recipe$")) > 0) {
      refuse("{.arg recipe} needs brackets, as in {.code niche_recipe(20, 0.1)}.", call)
    }
    return(new_recipe("function", make = recipe))
  }
  if (inherits(recipe, c("foodweb", "trophodyn_model"))) recipe <- list(recipe)
  if (!rlang::is_bare_list(recipe) || length(recipe) == 0) {
    check_recipe(recipe, call)
    return(recipe)
  }
  for (k in seq_along(recipe)) check_member(recipe[[k]], paste0("recipe[[", k, "]]"), call)
  labels <- seq_along(recipe)
  named <- nzchar(rlang::names2(recipe))
  if (any(named)) labels <- make.unique(ifelse(named, names(recipe), labels))
  new_recipe("list", list(member = labels), members = unname(recipe), call = call)
}

#' Check a web or a model
#' @param member Any value.
#' @param arg String: the name to blame.
#' @inheritParams as_recipe
#' @noRd
check_member <- function(member, arg, call) {
  if (inherits(member, "trophodyn_model")) {
    check_model(member, arg, call)
  } else if (inherits(member, "foodweb")) {
    check_web(member, arg, call)
  } else {
    refuse("{.arg {arg}} must be a web or a model, not {describe(member)}.", call)
  }
  member
}

#' Do a recipe's members come from R?
#' @param recipe A checked recipe.
#' @noRd
is_made_in_r <- function(recipe) recipe$kind %in% c("list", "function")

#' One member of such a recipe
#' @inheritParams draw_member
#' @noRd
given_member <- function(recipe, seed, replicate) {
  if (recipe$kind == "list") {
    return(recipe$members[[(replicate - 1L) %% length(recipe$members) + 1L]])
  }
  seed_replicate(seed, replicate, drawing = TRUE)
  first <- utils::head(formals(recipe$make), 1)
  takes_number <- length(first) == 1 && names(first) != "..." && rlang::is_missing(first[[1]])
  check_member(if (takes_number) recipe$make(replicate) else recipe$make(), "recipe()", NULL)
}

#' Seed R's generator for the drawing or the measuring of one replicate
#' @inheritParams draw_member
#' @param drawing Flag.
#' @noRd
seed_replicate <- function(seed, replicate, drawing) {
  own <- cpp_replicate_seed(seed, replicate, drawing)
  set.seed(own, "Mersenne-Twister", "Inversion", "Rejection")
}
