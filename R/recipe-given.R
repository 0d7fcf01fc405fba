# Recipes whose members come from R: a list of webs or models, or a function that makes one.

#' A checked recipe from a recipe, a list or a function
#' @param recipe,settings Any values.
#' @inheritParams refuse
#' @noRd
as_recipe <- function(recipe, settings = NULL, call = caller_env()) {
  check_given(recipe, call = call)
  if (!is.null(settings) && !is.function(recipe)) {
    refuse(c(
      "{.arg settings} is for a {.arg recipe} that is a function.",
      i = "Give the values to cross to the recipe or to the measure."
    ), call)
  }
  if (is.function(recipe)) {
    if (length(export_name(recipe, "_recipe$")) > 0) {
      refuse("{.arg recipe} needs brackets, as in {.code niche_recipe(20, 0.1)}.", call)
    }
    return(
      new_recipe("function", function_settings(settings, recipe, call), make = recipe, call = call)
    )
  }
  if (inherits(recipe, c("foodweb", "trophodyn_model", "trophodyn_spatial"))) recipe <- list(recipe)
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

#' The values that a user's recipe is to be crossed over, as a list
#' @param make Function.
#' @inheritParams as_recipe
#' @noRd
function_settings <- function(settings, make, call) {
  if (is.null(settings)) {
    return(list())
  }
  is_values <- function(x) {
    (is.numeric(x) || is.character(x) || is.logical(x)) && length(x) > 0 && !anyNA(x)
  }
  if (!rlang::is_bare_list(settings) || length(settings) == 0 || !all(
    vapply(settings, is_values, NA)
  )) {
    refuse(
      "{.arg settings} must be a list of values to cross, such as {.code list(size = 5:8)}.", call
    )
  }
  arguments <- names(formals(make))
  allowed <- c(arguments, if ("..." %in% arguments) names(settings))
  lapply(
    check_named(settings, setdiff(allowed, c("...", "", "replicate", "error", "block")), call),
    as.vector
  )
}

#' What a user's recipe returned, as a web or a model
#' @param made Any value.
#' @noRd
as_member <- function(made) {
  if (!is.matrix(made) || !is.numeric(made) && !is.logical(made)) {
    return(check_member(made, "recipe()", NULL))
  }
  if (!any(made < 0, na.rm = TRUE)) {
    return(quietly(as_foodweb(made, from = "resource")))
  }
  model <- glv_model(-rowSums(made), made)
  model$equilibrium <- rlang::rep_named(model$species$species, 1)
  model
}

#' Check a web or a model
#' @param member Any value.
#' @param arg String: the name to blame.
#' @inheritParams as_recipe
#' @noRd
check_member <- function(member, arg, call) {
  if (inherits(member, "trophodyn_model")) {
    check_model(member, arg, call)
  } else if (is_spatial(member)) {
    check_spatial(member, FALSE, arg, call)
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
is_made_in_r <- function(recipe) recipe$kind %in% c("list", "function", "landscape")

#' One member of a recipe whose members come from R
#' @inheritParams draw_member
#' @noRd
given_member <- function(recipe, seed, replicate) {
  if (recipe$kind == "list") {
    return(recipe$members[[(replicate - 1L) %% length(recipe$members) + 1L]])
  }
  seed_replicate(recipe, seed, replicate, drawing = TRUE)
  settings <- replicate_settings(recipe, replicate)
  if (recipe$kind == "landscape") {
    return(landscape_member(recipe, settings))
  }
  first <- utils::head(formals(recipe$make), 1)
  takes_number <- length(first) == 1 && !names(first) %in% c("...", names(settings)) &&
    rlang::is_missing(first[[1]])
  as_member(
    rlang::exec(recipe$make, !!!c(if (takes_number) list(stream_of(recipe, replicate)), settings))
  )
}

#' The number of a replicate's random streams, which a block of paired replicates shares
#' @inheritParams draw_member
#' @noRd
stream_of <- function(recipe, replicate) (replicate - 1L) %/% (recipe[["paired"]] %||% 1L) + 1L

#' Seed R's generator for the drawing or the measuring of one replicate
#' @inheritParams draw_member
#' @param drawing Flag.
#' @noRd
seed_replicate <- function(recipe, seed, replicate, drawing) {
  own <- cpp_replicate_seed(seed, stream_of(recipe, replicate), drawing)
  set.seed(own, "Mersenne-Twister", "Inversion", "Rejection")
}
