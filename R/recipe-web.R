#' Niche, cascade and random webs
#'
#' A recipe tells [ensemble()] and [draw()] how to make random webs. These recipes make webs from a
#' size and a connectance. `niche_web()` gives one niche web directly.
#'
#' * **Niche** (Williams and Martinez 2000). Each species has a niche value \eqn{n}, uniform on
#'   (0, 1), and eats all species whose values lie in an interval. The interval's width is \eqn{n}
#'   times a draw from Beta(1, 1 / (2 `connectance`) - 1). Its centre is uniform between half the
#'   width and \eqn{n}. The species with the lowest niche value eats nothing.
#' * **Cascade** (Cohen and Newman 1985). Each species eats each species of lower rank with the same
#'   probability.
#' * **Random.** Each of the `size`^2 links, cannibal ones too, has the probability `connectance`.
#'
#' Species are named `s1`, `s2`, ... by rising niche value or rank, and a niche web has those values
#' in the column `niche`. A draw with no link is redrawn.
#'
#' By default each web is simplified (see `simplify`), which leaves **fewer species than `size`**.
#' In the niche model, about 70% are left at one link per species, and 96% at five. For exactly
#' `size` species, set `exact = TRUE` or `simplify = FALSE`.
#'
#' Without a `tolerance`, some webs have species with no path from a basal species, and no model can
#' feed such species. With a `tolerance`, each web is redrawn until it passes. If 100,000 draws all
#' fail, an error says what was wrong with them. Above 44 species, fewer draws are tried.
#'
#' # Random community matrices
#'
#' With a `strength`, `random_recipe()` draws the matrices of May (1972) and of Allesina and Tang
#' (2012). Each draw is a Lotka-Volterra model whose Jacobian, at biomasses of 1, is such a matrix.
#' The diagonal is -1. The size of an effect is the absolute value of a normal draw with the
#' standard deviation `strength`. Large matrices are stable while
#' `strength * sqrt(size * connectance)` is below a limit:
#'
#' | `pairs` | With the chance `connectance` | Limit |
#' |---|---|---|
#' | `"random"` | each effect is there, with either sign | 1 |
#' | `"predator-prey"` | a pair has one effect of each sign | \eqn{\pi / (\pi - 2)}{pi / (pi - 2)} |
#' | `"mixture"` | a pair has two effects of one sign | \eqn{\pi / (\pi + 2)}{pi / (pi + 2)} |
#' | `"competition"`, `"mutualism"` | a pair has two negative, or two positive, effects | lower |
#' | `"cascade"` | the species of higher rank eats the other | |
#'
#' @param size Whole numbers: how many species to draw. A recipe covers every combination of its
#'   values of `size` and `connectance`. `niche_web()` takes one value of each.
#' @param connectance Numbers: the expected links divided by `size`^2. Below 0.5 for the niche
#'   model, and at most (`size` - 1) / (2 `size`) for the cascade.
#' @param simplify Flag: drop the species that are linked to no other, then merge those with the
#'   same resources and consumers?
#' @param tolerance Number such as 0.05, or `NULL` to take every draw. The web's size and
#'   connectance must be within this share of those asked for, with no species isolated or without a
#'   path from a basal one.
#' @param cannibals Flag: may a species eat itself? If not, those links are dropped from each draw.
#' @param exact Flag: replace the species that simplifying would drop, as Williams and Martinez did,
#'   so that exactly `size` are left? That raises the connectance a little.
#' @param interactions `NULL`, or the connectance of some kinds of [non-trophic link][interactions],
#'   as in `c(refuge = 0.01)`. Facilitation acts on producers, and refuge is given by producers.
#'   Competition joins two producers both ways, and interference joins two consumers that share a
#'   resource. A web may have too few such pairs to reach that connectance. An ensemble therefore
#'   counts each web's non-trophic links in the column `interactions`.
#' @param strength,pairs Positive numbers, and strings from the table under "Random community
#'   matrices". The recipe covers every combination of their values too.
#' @param seed Whole number, or `NULL` to take one from R's generator.
#' @references
#' Allesina, S. and Tang, S. (2012) Stability criteria for complex ecosystems. *Nature* 483,
#' 205-208.
#'
#' May, R. M. (1972) Will a large complex system be stable? *Nature* 238, 413-414.
#' @return A recipe. `niche_web()` gives a food web: the first that the recipe draws with this seed.
#' @examples
#' niche_web(20, 0.15, seed = 1)
#' niche_web(20, 0.15, seed = 1, tolerance = 0.03)
#' draw(cascade_recipe(12, 0.2), seed = 1)
#' random_recipe(size = c(10, 20), connectance = c(0.1, 0.2))
#'
#' may <- random_recipe(50, 0.2, strength = 2:9 / 10, pairs = c("random", "predator-prey"))
#' summary(ensemble(may, measure_stability(class_only = TRUE), 10, seed = 1, threads = 1))
#' @export
niche_recipe <- function(size, connectance, simplify = TRUE, tolerance = NULL, cannibals = TRUE,
                         exact = FALSE, interactions = NULL) {
  connectance <- check_numbers(connectance, above = 0, below = 0.5)
  generated_recipe("niche", size, connectance, simplify, tolerance, interactions, cannibals, exact)
}

#' @rdname niche_recipe
#' @export
niche_web <- function(size, connectance, seed = NULL, simplify = TRUE, tolerance = NULL,
                      cannibals = TRUE, exact = FALSE, interactions = NULL) {
  size <- check_count(size, min = 2)
  connectance <- check_number(connectance, above = 0, below = 0.5)
  recipe <- generated_recipe(
    "niche", size, connectance, simplify, tolerance, interactions, cannibals, exact
  )
  seed <- check_seed(seed)
  web <- draw_member(recipe, seed, 1L)
  if (nrow(web$species) < size) {
    web$notes <- inform(text_of(c(
      "{nrow(web$species)} of the {size} species are left after dropping the unlinked and merging",
      "duplicates.",
      if (is.null(tolerance)) "Give `exact = TRUE` or a `tolerance` to hold the size."
    )))
  }
  web
}

#' @rdname niche_recipe
#' @export
cascade_recipe <- function(size, connectance, simplify = TRUE, tolerance = NULL,
                           interactions = NULL) {
  connectance <- check_numbers(connectance, above = 0, below = 0.5)
  recipe <- generated_recipe("cascade", size, connectance, simplify, tolerance, interactions)
  most <- (min(size) - 1) / (2 * min(size))
  if (max(connectance) > most) {
    refuse(c(
      "A cascade of {min(size)} species has a connectance of at most {signif(most, 4)}.",
      i = "Lower {.arg connectance}, or raise {.arg size}."
    ))
  }
  recipe
}

#' @rdname niche_recipe
#' @concept May
#' @export
random_recipe <- function(size, connectance, simplify = TRUE, tolerance = NULL, cannibals = TRUE,
                          interactions = NULL, strength = NULL, pairs = "random") {
  connectance <- check_numbers(connectance, above = 0, max = 1)
  if (is.null(strength)) {
    if (!missing(pairs)) refuse("{.arg pairs} is for matrices, which need a {.arg strength}.")
    return(
      generated_recipe("random", size, connectance, simplify, tolerance, interactions, cannibals)
    )
  }
  idle <- setdiff(names(given_arguments()), c("connectance", "strength", "pairs"))
  if (length(idle) > 0) refuse("A matrix with a {.arg strength} has no use for {.arg {idle}}.")
  size <- check_sizes(size)
  check_link_count(max(size)^2)
  kinds <- c("random", "predator-prey", "mixture", "competition", "mutualism", "cascade")
  new_recipe("matrix", list(
    size = size, connectance = connectance,
    strength = check_numbers(strength, above = 0, max = 1e100),
    pairs = as.character(check_choices(pairs, kinds))
  ))
}

#' Check and make a niche, cascade or random recipe
#' @param kind String.
#' @param connectance Checked numeric vector.
#' @param size,simplify,tolerance,interactions,cannibals,exact Any values.
#' @inheritParams refuse
#' @noRd
generated_recipe <- function(kind, size, connectance, simplify, tolerance, interactions,
                             cannibals = TRUE, exact = FALSE, call = caller_env()) {
  size <- check_sizes(size, call = call)
  check_link_count(max(size)^2 * max(connectance), call)
  fixed <- list(simplify = check_flag(simplify, call = call))
  if (!is.null(tolerance)) fixed$tolerance <- check_number(tolerance, min = 0, call = call)
  # The defaults are left out, so that checkpoints without these settings still match.
  if (!check_flag(cannibals, call = call)) fixed$cannibals <- FALSE
  if (check_flag(exact, call = call)) fixed$exact <- TRUE
  fixed$interactions <- interaction_connectances(interactions, max(size), call)
  new_recipe(kind, list(size = size, connectance = connectance), fixed, call = call)
}

#' The connectance of each kind of non-trophic link, or `NULL`
#' @param interactions Any value.
#' @param size Number: the most species in a web.
#' @inheritParams refuse
#' @noRd
interaction_connectances <- function(interactions, size, call = caller_env()) {
  if (is.null(interactions)) {
    return(NULL)
  }
  check_link_count(size^2, call)
  values <- check_numbers(interactions, min = 0, max = 1, call = call)
  kinds <- names(check_named(interactions, core_choices$effect, call))
  given_or(values[match(core_choices$effect, kinds)], 0)
}

#' Numbers of species, as integers
#' @param size Any value.
#' @param min,max Numbers: bounds that are allowed.
#' @inheritParams refuse
#' @noRd
check_sizes <- function(size, min = 2, max = Inf, call = caller_env()) {
  size <- check_numbers(size, min = min, max = max, whole = TRUE, call = call)
  check_limit(max(size), "species", "A web", "Lower `size`.", call)
  as.integer(size)
}

#' Refuse webs with more links than fit in memory
#' @param links Number.
#' @inheritParams refuse
#' @noRd
check_link_count <- function(links, call = caller_env()) {
  check_limit(ceiling(4 * links), "cells", "A web's links", "Ask for fewer species or links.", call)
}

#' Rank webs
#'
#' The webs of Awender (2023, chapter 2). Species are ranked by body size, and rank `i` eats the
#' ranks from `i - lower` to `i - upper`. Nothing is random, so one replicate is enough.
#'
#' Each species has a `turnover` of \eqn{0.008^m}, where the body sizes \eqn{m} are the quantiles of
#' Beta(0.5, 2) at (`i` - 1/2) / `size`. [generalise()] and [measure_profile()] use it.
#'
#' @param size Whole numbers of species. `rank_web()` takes one value of each argument.
#'   `rank_recipe()` takes several, and covers every combination with `upper <= lower < size`.
#' @param upper,lower Whole numbers: how many ranks below a consumer its largest and its smallest
#'   prey lie. Both are 1 in a chain.
#' @return `rank_web()` gives a food web with species `s1` (the smallest), `s2`, ... `rank_recipe()`
#'   gives a recipe, which tells [ensemble()] and [draw()] how to make such webs.
#' @references Awender, S. (2023). *Generalized Modeling of Complex Dynamical Systems: An
#'   Application to the Stability of Ecological Networks*. PhD thesis, University of Alaska
#'   Fairbanks.
#' @examples
#' rank_web(10, upper = 3, lower = 5)
#' rank_recipe(30, upper = 1:29, lower = 1:29)
#' @export
rank_web <- function(size, upper, lower) {
  size <- check_count(size, min = 2)
  upper <- check_count(upper, max = size - 1)
  lower <- check_count(lower, min = upper, max = size - 1)
  draw_member(rank_recipe(size, upper, lower), 1L, 1L)
}

#' @rdname rank_web
#' @export
rank_recipe <- function(size, upper, lower) {
  size <- check_sizes(size)
  upper <- as.integer(check_numbers(upper, min = 1, max = 1e9, whole = TRUE))
  lower <- as.integer(check_numbers(lower, min = 1, max = 1e9, whole = TRUE))
  recipe <- new_recipe("rank", list(size = size, upper = upper, lower = lower))
  grid <- recipe$grid
  possible <- grid$upper <= grid$lower & grid$lower < grid$size
  if (!any(possible)) {
    refuse(c(
      "No combination has {.code upper <= lower < size}.",
      i = "{.arg upper} counts ranks down to the largest prey, and {.arg lower} to the smallest."
    ))
  }
  grid <- plain_table(grid[possible, ])
  check_link_count(max(grid$size * (grid$lower - grid$upper + 1)))
  recipe$grid <- grid
  if (!all(possible)) {
    recipe$notes <- inform(
      text_of("Left out {sum(!possible)} combination{?s} without {.code upper <= lower < size}.")
    )
  }
  recipe
}
