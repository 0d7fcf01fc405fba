# What all recipes share. src/ensemble/recipe.h says how to add one.

#' Make a recipe
#' @param kind String: the name under which it is registered in C++.
#' @param crossed Named list of checked atomic vectors. Each combination of their values is one
#'   setting, and they become the first columns of an ensemble.
#' @param fixed Named list of what every setting shares, in the forms that
#'   src/core/settings.h lists.
#' @param ... Further named fields, for `member_object()`, and `notes`. C++ does not read them.
#' @inheritParams refuse
#' @noRd
new_recipe <- function(kind, crossed = list(), fixed = list(), ..., call = caller_env()) {
  grid <- cross(crossed, call)
  new_object(
    list(kind = kind, grid = grid, fixed = fixed, ...),
    c(paste0("trophodyn_", kind, "_recipe"), "trophodyn_recipe")
  )
}

#' Every combination of some values, as a data frame
#' @inheritParams new_recipe
#' @noRd
cross <- function(crossed, call) {
  crossed <- lapply(crossed, unique)
  check_limit(
    prod(lengths(crossed)) * length(crossed), "cells", "The table of settings",
    "Give fewer values to cross.", call
  )
  expand.grid(crossed, KEEP.OUT.ATTRS = FALSE, stringsAsFactors = FALSE)
}

#' Check a recipe
#' @param recipe Any value.
#' @inheritParams refuse
#' @noRd
check_recipe <- function(recipe, call = caller_env()) {
  is_grid <- function(grid) {
    fits <- function(column) is.atomic(column) && length(column) == max(nrow(grid), 1)
    is.data.frame(grid) && all(vapply(grid, fits, NA)) && !anyNA(grid)
  }
  fields <- list(
    kind = rlang::is_string, grid = is_grid, fixed = is.list,
    paired = function(count) is.null(count) || is.integer(count) && all_from(count, 1, 1)
  )
  what <- "a recipe such as `niche_recipe()`, a list of webs or models, or a function"
  check_object(recipe, "trophodyn_recipe", what, fields, call = call)
  size <- recipe$grid[["size"]]
  if (is.numeric(size)) check_limit(max(size), "species", "A member", "Ask for fewer.", call)
}

#' How many settings a recipe has
#' @param recipe A checked recipe.
#' @noRd
setting_count <- function(recipe) {
  max(nrow(recipe$grid), 1L)
}

#' The settings of some replicates, as a list of columns
#' @param recipe A checked recipe.
#' @param replicate Integer vector.
#' @noRd
replicate_settings <- function(recipe, replicate) {
  row <- (replicate - 1L) %% setting_count(recipe) + 1L
  lapply(recipe$grid, `[`, row)
}

#' Draw one web or model from a recipe
#'
#' A recipe, such as [niche_recipe()], describes how to make random webs or models. Each web or
#' model depends only on the recipe, the seed and its replicate number. An [ensemble()] therefore
#' stores no webs, and `draw()` can rebuild the web or model of any row.
#'
#' @param recipe A recipe, such as [niche_recipe()] or [allometric_recipe()]; or the list or
#'   function that [ensemble()] was given. If the ensemble was made with `settings` or `paired`,
#'   give the ensemble's table here instead, and no `seed`.
#' @param seed Whole number: the seed of the ensemble, which is kept as its attribute `"seed"`.
#'   `NULL` takes one from R's generator.
#' @param replicate Whole number: the row's `replicate`. Replicates cycle through the recipe's
#'   settings (the combinations of its values), so this number also decides the setting.
#' @return A food web; or a model, from a recipe for models.
#' @examples
#' recipe <- allometric_recipe(beaufort, size = c(8, 12))
#' draw(recipe, seed = 1, replicate = 2)
#' @export
draw <- function(recipe, seed = NULL, replicate = 1) {
  if (!missing(recipe) && inherits(recipe, "trophodyn_ensemble")) {
    if (is.null(attr(recipe, "recipe")) || !is.null(seed)) {
      refuse(c(
        "Only the whole table of an ensemble with {.arg settings} or {.arg paired} can stand for its
         recipe, and it has its own {.arg seed}.",
        i = "Give that table and the row's {.arg replicate}. For an ensemble without either, give
             the recipe, and {.code attr(results, \"seed\")}."
      ))
    }
    if (missing(replicate)) replicate <- recipe$replicate[1]
    seed <- attr(recipe, "seed")
    recipe <- attr(recipe, "recipe")
  }
  recipe <- as_recipe(recipe)
  replicate <- check_count(replicate)
  seed <- check_seed(seed)
  restore_generator <- generator_restorer()
  if (is_made_in_r(recipe)) on.exit(restore_generator())
  draw_member(recipe, seed, replicate)
}

#' `draw()` without the checks
#' @param recipe A checked recipe.
#' @param seed,replicate Integers.
#' @noRd
draw_member <- function(recipe, seed, replicate) {
  if (is_made_in_r(recipe)) {
    return(given_member(recipe, seed, replicate))
  }
  edits <- recipe[["edits"]]
  recipe$edits <- NULL
  drawn <- cpp_draw(upgrade(recipe), seed, replicate)
  member <- member_object(recipe, drawn, replicate_settings(recipe, replicate))
  if (is.null(edits)) member else edited_draw(member, edits)
}

#' Turn what C++ drew into the object that `draw()` and R functions are given
#' @param recipe A checked recipe, on whose class this dispatches.
#' @param drawn List: `web` (from `write_web()`) and `model` (from `write_model()`), each `NULL` if
#'   the member has none; `species`, the names or none; `turnover`; and `values`, the named list of
#'   the recipe's own columns.
#' @param settings Named list: the member's value of each crossed setting.
#' @noRd
member_object <- function(recipe, drawn, settings) {
  UseMethod("member_object")
}

#' @export
member_object.trophodyn_recipe <- function(recipe, drawn, settings) {
  web <- if (!is.null(drawn$web)) member_web(drawn)
  core <- drawn$model
  if (is.null(core)) {
    return(web)
  }
  species <- member_species(drawn, length(core[["r"]] %||% core[["constant"]]))
  label <- paste("Model from a", recipe$kind, "recipe")
  model <- model_from_core(core, species, label = label, web = web)
  model$physiology <- recipe[["physiology"]]
  model
}

#' The names of a member's species: its own, or else s1, s2, ...
#' @param drawn List, as for `member_object()`.
#' @param size Whole number.
#' @noRd
member_species <- function(drawn, size) {
  if (length(drawn$species) > 0) drawn$species else paste0("s", seq_len(size))
}

#' A member's food web
#' @param drawn List, as for `member_object()`.
#' @noRd
member_web <- function(drawn) {
  web <- drawn$web
  names <- member_species(drawn, web$size)
  links <- list(resource = names[web$resource], consumer = names[web$consumer])
  if (any(web$weight != 1)) links$weight <- web$weight
  species <- list(species = names, mass = web$mass, biomass = web$biomass, niche = web$niche)
  species$turnover <- drawn$turnover
  made <- new_foodweb(links, species[lengths(species) > 0])
  with_interactions(made, plain_table(list(
    source = names[web$source], target = names[web$target], kind = core_choices$effect[web$effect],
    strength = rep(1, length(web$effect))
  )))
}

#' Write settings for a summary, one to a line
#' @param settings Named list; only short atomic vectors are shown in full.
#' @noRd
setting_lines <- function(settings) {
  shown <- Filter(function(x) is.atomic(x) && length(x) > 0 && !is.matrix(x), settings)
  values <- vapply(shown, function(x) {
    text <- as.character(if (is.double(x)) signif(x, 4) else x)
    if (length(x) <= 6) {
      return(toString(text))
    }
    paste0(text[1], ", ", text[2], ", ..., ", text[length(x)], " (", length(x), " values)")
  }, "")
  paste0(names(shown), ": ", values, recycle0 = TRUE)
}

#' @export
print.trophodyn_recipe <- function(x, ...) {
  check_recipe(x)
  title <- text_of("Recipe: {x$kind}, with {setting_count(x)} setting{?s}")
  print_summary(x, title, setting_lines(c(lapply(x$grid, unique), x$fixed)))
}

#' @export
as.data.frame.trophodyn_recipe <- function(x, ...) {
  check_recipe(x)
  # A recipe with no settings to cross may still list what it varies.
  if (length(x$grid) == 0 && is.data.frame(x[["inputs"]])) x$inputs else x$grid
}

#' The webs and models that a recipe holds: its members, or the one that its draws vary about
#' @param recipe A checked recipe.
#' @noRd
known_members <- function(recipe) {
  edits <- recipe[["edits"]]
  own <- if (is.list(edits)) edits[["model"]] else recipe[["model"]]
  Filter(is.list, c(list(own), recipe[["members"]]))
}
