#' Measure the structure of each web
#'
#' A measure for [ensemble()].
#'
#' @return A measure with these columns:
#' * `species`, `links` and `realised_connectance`, which is `links / species^2`;
#' * `basal` (without resources), `intermediate` and `top` (with resources and no consumers), where
#'   a cannibal counts as its own resource and consumer;
#' * `predator_ratio`, which is `intermediate / top`, and `NA` without a top species;
#' * `mean_level` and `max_level`, of the prey-averaged [trophic_levels()] of the species that have
#'   a path from a basal one.
#' @examples
#' ensemble(niche_recipe(20, c(0.1, 0.2)), measure_topology(), 3, seed = 1, threads = 1)
#' @export
measure_topology <- function() {
  new_measure("topology")
}

#' Measure the share of stable steady states of each web
#'
#' A measure for [ensemble()]. It makes a generalized model of each web, as [generalise()] does, and
#' tests its stability on a grid of exponents, as [stability_profile()] does. The default grid is
#' that of Awender (2023, chapter 4). Turnover is mass to the power -0.3, but a rank web has its own
#' turnovers. In a web without masses, such as a niche web, every turnover is 1.
#'
#' @section Background species:
#' A web can be treated as part of a larger web of rare species, the `background`, whose biomasses
#' are constant. The rules are equations 4.17 to 4.20 of Awender (2023):
#'
#' * Each background link that the web lacks takes the share `pressure` of its consumer's diet, and
#'   of its resource's loss to predation. The web's own links share the rest.
#' * If a species' own links would get less than `pressure` each on average, or it has none, all its
#'   links get equal shares.
#' * A basal species that eats in the background gets the share `pressure` of its gains from
#'   feeding. A top species that is eaten in the background has that share of its losses as
#'   predation.
#'
#' @param production,feeding,mortality Numbers: the exponents of production, of feeding and of
#'   mortality. Every combination is judged.
#' @param background A food web that has, by name, every species that the recipe can draw; or
#'   `NULL` for none.
#' @param pressure Number from 0 to 1: the weight of a background link.
#' @inheritParams generalise
#' @return A measure with the column `prop_stable`. Neutral states do not count as stable.
#' @inherit rank_web references
#' @examples
#' recipe <- allometric_recipe(beaufort, size = 10)
#' everyone <- draw(allometric_recipe(beaufort, size = 30), seed = 1)
#' measures <- list(
#'   alone = measure_profile(),
#'   embedded = measure_profile(background = everyone, pressure = 0.003)
#' )
#' ensemble(recipe, measures, replicates = 5, seed = 1, threads = 1)
#' @export
measure_profile <- function(production = seq(-1, 1, length.out = 30),
                            feeding = seq(0.5, 2, length.out = 30), mortality = 1.6,
                            background = NULL, pressure = 0.003, loop_mortality = NULL) {
  settings <- list(
    production = check_numbers(production), feeding = check_numbers(feeding),
    mortality = check_numbers(mortality)
  )
  check_limit(prod(lengths(settings)), "cells", "The grid", "Give fewer exponents.")
  if (!is.null(background)) {
    check_web(background)
    settings$background <- list(
      web = core_web(background), species = enc2utf8(background$species$species)
    )
    settings$pressure <- check_number(pressure, min = 0, max = 1)
  } else if (!missing(pressure)) {
    refuse("{.arg pressure} needs a {.arg background}.")
  }
  settings$loop_mortality <- check_loop_mortality(loop_mortality)
  new_measure("profile", settings)
}

#' Measure the share of random exponents at which each web is stable
#'
#' A measure for [ensemble()], after Gross et al. (2009). It makes a generalized model of each web
#' or model, as [generalise()] does. It then draws every species' exponents, and every link's
#' exponent of switching, independently and uniformly. Each draw is tested for stability.
#' [stability_sample()] does the same for one model.
#'
#' In a niche web, a species' turnover is `niche_turnover` to the power of its niche value. Any
#' other web or model has the turnovers that [measure_profile()] gives it.
#'
#' @param ... Must be empty.
#' @param replicates Whole number: how many sets of exponents to draw for each web or model.
#' @inheritParams stability_sample
#' @param switching The range of each link's exponent of prey switching, given like `production`. At
#'   1 a consumer takes its prey in proportion to their biomass, and at 2 it favours common prey.
#' @param niche_turnover Positive number: the turnover of a species at the top of the niche axis. A
#'   species at the bottom has a turnover of 1.
#' @inheritParams generalise
#' @return A measure with the column `prop_stable`.
#' @inherit stability_sample references
#' @examples
#' recipe <- niche_recipe(c(10, 15, 20), 0.15, cannibals = FALSE, exact = TRUE)
#' measures <- list(passive = measure_sample(), switching = measure_sample(switching = c(1, 2)))
#' autoplot(ensemble(recipe, measures, 50, seed = 1, threads = 1))
#' @export
measure_sample <- function(replicates = 100, production = c(0, 1), feeding = c(0.5, 1.5),
                           mortality = c(1, 2), consumer = c(0.5, 1.5), switching = NULL,
                           niche_turnover = 0.008, loop_mortality = NULL, ...) {
  if (has_other_names("measure_sample", ...names())) {
    return(with_own_names("measure_sample"))
  }
  check_no_dots(...)
  new_measure("sample", list(
    draws = check_count(replicates, max = 1e8), production = check_exponent_range(production),
    feeding = check_exponent_range(feeding), mortality = check_exponent_range(mortality),
    consumer = check_exponent_range(consumer), switching = check_exponent_range(switching),
    niche_turnover = check_number(niche_turnover, min = 1e-100, max = 1e100),
    loop_mortality = check_loop_mortality(loop_mortality)
  ))
}
