#' Random landscapes
#'
#' A recipe for [spatial models][spatial_model] on random landscapes. [draw()] gives one such model,
#' and [ensemble()] measures many. The measure must be your own function of a spatial model. It may
#' use any of the analyses in [spatial-questions].
#'
#' | `kind` | Patches are joined |
#' |---|---|
#' | `"geometric"` | if they are near each other, after being scattered over a unit square |
#' | `"random"` | in pairs that are drawn at random |
#' | `"small-world"` | to their neighbours on a ring, but a tenth of the links move at random |
#'
#' Every connection leads both ways, with a weight and a distance of 1, so that the kinds differ
#' only in what is joined. A landscape may fall into several parts.
#'
#' @param model A model; or a recipe that draws models or webs, so that each landscape has its own
#'   model. A web is made into a model by [parameterise()].
#' @param size Whole numbers of patches. The recipe covers every combination of `size`, `degree` and
#'   `kind`.
#' @param dispersal,... As in [spatial_model()].
#' @param degree Positive numbers: the mean number of neighbours of a patch. For `"small-world"` it
#'   is rounded to an even number.
#' @param kind Strings from the table.
#' @return A recipe.
#' @examples
#' pair <- glv_model(c(prey = 1, predator = 0), rbind(c(0.5, -1), c(1, -1)))
#' lands <- landscape_recipe(pair, 20, c(prey = 0.1, predator = 2), degree = c(4, 16))
#' autoplot(draw(lands, seed = 1))
#' leading <- function(land) stability(land)$leading
#' summary(ensemble(lands, list(leading = leading), 5, seed = 1, threads = 1))
#' @export
landscape_recipe <- function(model, size, dispersal, ..., degree = 4, kind = "geometric") {
  check_given(model)
  check_given(dispersal)
  model <- if (inherits(model, "trophodyn_recipe")) as_recipe(model) else check_local_model(model)
  crossed <- list(
    size = as.integer(check_numbers(size, min = 2, max = 1e5, whole = TRUE)),
    degree = check_numbers(degree, above = 0, max = min(size) - 1),
    kind = check_choices(kind, c("geometric", "random", "small-world"))
  )
  check_limit(c(max(size), max(degree), 50), "cells", "The connections", "Ask for fewer.")
  arguments <- c(list(dispersal = dispersal), rlang::list2(...))
  check_named(arguments, c(dispersal_parameters, "mobility", "current"))
  recipe <- new_recipe("landscape", crossed, local = model, arguments = arguments)
  quietly(draw(recipe, seed = 1))
  recipe
}

#' One member of a landscape recipe, drawn with R's generator
#' @param recipe A checked recipe.
#' @param settings List of its `size`, `degree` and `kind`.
#' @noRd
landscape_member <- function(recipe, settings) {
  size <- settings$size
  places <- if (settings$kind == "geometric") {
    list(x = stats::runif(size), y = stats::runif(size))
  } else {
    list(x = cospi(2 * seq_len(size) / size), y = sinpi(2 * seq_len(size) / size))
  }
  pairs <- random_pairs(settings$kind, size, settings$degree, places)
  model <- recipe$local
  if (inherits(model, "trophodyn_recipe")) {
    model <- draw(model, replicate = sample.int(setting_count(model), 1))
  }
  if (inherits(model, "foodweb")) model <- parameterise(model)
  arguments <- recipe$arguments[names(recipe$arguments) != "current"]
  # Coordinates with no reach give the patches alone, to which the connections are then added.
  space <- rlang::exec(
    spatial_model, model, plain_table(places), kernel = 1, reach = 1e-300, !!!arguments
  )
  joined <- new_landscape(list(), size, c(pairs), c(pairs[, 2:1]), 1, NULL, 1)
  space$connections <- joined$connections
  current <- recipe$arguments[["current"]]
  if (is.null(current)) space else with_current(space, current, NULL)
}

#' The pairs of patches that are joined, as a matrix of two columns
#' @param kind String.
#' @param size,degree Numbers.
#' @param places List of `x` and `y`.
#' @noRd
random_pairs <- function(kind, size, degree, places) {
  count <- round(size * degree / 2)
  if (kind == "geometric") {
    # Twice the reach that an endless plane would need leaves enough pairs in spite of the edges.
    near <- pairs_within(places$x, places$y, 2 * sqrt(degree / (pi * size)) + 3 / size, NULL)
    rows <- which(near$from < near$to)
    rows <- utils::head(rows[order(near$distance[rows])], count)
    return(cbind(near$from[rows], near$to[rows]))
  }
  if (kind == "random") {
    # The pairs are numbered row by row through a triangle.
    index <- sample.int(size * (size - 1) / 2, count)
    larger <- ceiling((sqrt(8 * index + 1) + 1) / 2)
    return(cbind(index - (larger - 1) * (larger - 2) / 2, larger, deparse.level = 0))
  }
  from <- rep(seq_len(size), max(1, round(degree / 2)))
  to <- (from + (seq_along(from) - 1) %/% size) %% size + 1
  moved <- stats::runif(length(to)) < 0.1
  to[moved] <- (from[moved] + sample.int(size - 1, sum(moved), replace = TRUE) - 1) %% size + 1
  unique(cbind(pmin(from, to), pmax(from, to)))
}
