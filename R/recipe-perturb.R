#' A recipe for one web with uncertain rates
#'
#' The Monte-Carlo runs of Pimenov (2022), for [ensemble()]. Each member is the web parameterised
#' anew, after each species' biomass and metabolic rate have been multiplied by independent
#' lognormal factors.
#'
#' @param web A web.
#' @param ... Arguments of [parameterise()], by name.
#' @param noise Numbers, 0 or more: the standard deviation of the factors' logarithms. Several give
#'   several settings.
#' @return A recipe for models. It adds these columns to an ensemble: `feasible` and the number of
#'   `infeasible` consumers, as in [feasibility()]; the `slope` of [allometric_slope()]; and the
#'   `largest_ratio` of a consumer's feeding to its metabolism.
#' @inherit parameterise references
#' @examples
#' recipe <- perturb_recipe(benguela, response = "type3", noise = c(0.1, 0.5))
#' measures <- list(measure_stability(), measure_dynamics(duration = 200))
#' summary(ensemble(recipe, measures, replicates = 10, seed = 1, threads = 1))
#' @export
perturb_recipe <- function(web, ..., noise = 0.3) {
  check_web(web)
  if (!is.null(balance_record(web))) refuse("A balanced web cannot be perturbed yet.")
  noise <- check_numbers(noise, min = 0, max = 10)
  given <- check_named(rlang::list2(...), setdiff(names(formals(parameterise)), c("web", "...")))
  inputs <- given_balance_inputs(web, given, environment())
  notes <- build_balanced(inputs)$notes
  fixed <- list(
    web = inputs$core, species = enc2utf8(inputs$web$species$species), balance = inputs$settings
  )
  recipe <- new_recipe("perturb", list(noise = noise), fixed, notes = notes)
  if (is.null(inputs$settings[["self_regulation"]])) recipe else with_format(recipe, 2L)
}
