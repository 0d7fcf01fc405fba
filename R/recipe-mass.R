#' Webs drawn from body masses
#'
#' A recipe tells [ensemble()] and [draw()] how to make random webs. This one makes the webs of
#' Schneider et al. (2016), which the package ATNr calls the allometric niche model. Log masses are
#' drawn uniformly. An attack succeeds with the chance \eqn{(x e^{1 - x})^n}{(x exp(1 - x))^n}. Here
#' \eqn{x} is the ratio of consumer mass to resource mass, divided by `best_ratio`, and \eqn{n} is
#' the `narrowness`. There is a link wherever that chance reaches the `threshold`.
#'
#' A web is drawn again unless every producer is eaten, and every consumer has a chain of food from
#' a producer. The defaults are those of the authors' main runs. `allometric_model(web,
#' "schneider")` gives their model.
#'
#' @param producers,consumers Whole numbers of species. The recipe covers every combination of these
#'   two, `best_ratio`, `narrowness` and `herbivores`.
#' @param best_ratio,narrowness Positive numbers: the ratio of masses at which attacks succeed best,
#'   and how sharply success falls away from that ratio.
#' @param herbivores Numbers from 0 to 1: the chance that a consumer eats only producers. A consumer
#'   is never restricted in this way if its mass is over `best_ratio` times the greatest
#'   `producer_mass`.
#' @param threshold Number from 0 to 1: the least chance of success that makes a link.
#' @param producer_mass,consumer_mass Two positive numbers each: the least and the greatest mass.
#' @inheritParams niche_recipe
#' @return A recipe. Its webs list the producers and then the consumers, each by rising `mass`. The
#'   links' column `success` has the chance that an attack succeeds.
#' @references Schneider, F. D., Brose, U., Rall, B. C. and Guill, C. (2016) Animal diversity and
#'   ecosystem functioning in dynamic food webs. *Nature Communications* 7, 12718.
#' @examples
#' autoplot(draw(mass_recipe(10, 20), seed = 1), colour = "mass")
#' @export
mass_recipe <- function(producers = 30, consumers = 30, best_ratio = 100, narrowness = 2,
                        herbivores = 0, threshold = 0.01, producer_mass = c(1, 1e6),
                        consumer_mass = c(1e2, 1e12), interactions = NULL) {
  crossed <- list(
    producers = as.integer(check_numbers(producers, min = 1, max = 1e4, whole = TRUE)),
    consumers = as.integer(check_numbers(consumers, min = 1, max = 1e4, whole = TRUE)),
    best_ratio = check_numbers(best_ratio, above = 0),
    narrowness = check_numbers(narrowness, above = 0),
    herbivores = check_numbers(herbivores, min = 0, max = 1)
  )
  size <- max(producers) + max(consumers)
  check_link_count(size^2)
  fixed <- list(
    threshold = check_number(threshold, above = 0, max = 1),
    producer_mass = check_range(producer_mass, above = 0),
    consumer_mass = check_range(consumer_mass, above = 0),
    interactions = interaction_connectances(interactions, size)
  )
  new_recipe("mass", crossed, fixed)
}

#' @export
member_object.trophodyn_mass_recipe <- function(recipe, drawn, settings) {
  web <- member_web(drawn)
  web$links$weight <- NULL
  web$links$success <- drawn$web$weight
  web
}
