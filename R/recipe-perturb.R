#' A recipe for one web with uncertain measurements
#'
#' A recipe describes how to draw many random models. Here each draw multiplies the web's
#' measurements by independent random factors, and then parameterises the web anew. Use the recipe
#' in [ensemble()],
#' [press_response()][press_response.trophodyn_recipe] and [simulate()][simulate.trophodyn_recipe].
#'
#' # A plain web
#'
#' Each species' biomass and metabolic rate get lognormal factors, as in the Monte-Carlo runs of
#' Pimenov (2022).
#'
#' # A balanced web
#'
#' Each draw is [balanced][mass_balance] again. A draw that cannot be balanced is rejected, as when
#' an ecotrophic efficiency (EE) passes 1. These quantities can be uncertain:
#'
#' | Quantity | For | The factor is on |
#' |---|---|---|
#' | `biomass` | all | each biomass that is not solved for |
#' | `PB`, `QB`, `EE` | Ecopath | each that is not solved for |
#' | `metabolism`, `mortality` | metabolic and soil webs | those rates |
#' | `diet` | all but networks | each link of a consumer, whose diet then adds up as before |
#' | `flow` | networks | each link of a consumer, and a compartment's other flows |
#' | `catch` | all | landings and discards |
#' | `vulnerability` | the foraging arena | its excess over 1 |
#'
#' A plain number for `uncertainty` applies to biomasses, `PB`, `QB`, metabolism, mortality and
#' flows. Rejection shifts the kept draws towards webs that balance easily, such as those with more
#' prey and fewer predators. The median of the draws may therefore differ from your web.
#'
#' # When no draw balances
#'
#' In a large Ecopath model with a full pedigree, some EE passes 1 in nearly every draw. The remedy
#' is `sweeps`. Each draw then starts from your balanced model. In one sweep, every measurement in
#' turn is drawn afresh, and gets its previous value back if the model then fails to balance. No
#' draw is lost, and enough sweeps give the same distribution as rejection would.
#'
#' Too few sweeps leave the draws close to your model, and the intervals too narrow. Start with 20,
#' and check that twice as many change nothing. Sweeps are about twenty times as quick if every
#' biomass is given, since no biomass then has to be solved for.
#'
#' # A model
#'
#' The draws of a model from [parameterise()] are built with that model's settings, unless `...`
#' gives others. Each draw then gets the edits that you made to the model: its terms, drivers and
#' forcing, its enrichment as a factor, and each value that you set. A value that you set is the
#' same in every draw, so a large uncertainty moves the draws off their steady states.
#'
#' For any other model, or a model whose species or links were edited, the draws are built from its
#' web alone, with a warning. If you edit a balanced web, balance it again first.
#'
#' # A fit
#'
#' The coefficients of a [fit][fit_model] are drawn together, within their bounds, from a normal
#' distribution of their logarithms. If you give `draws`, one of your draws is instead picked at
#' random each time. The coefficients become columns of an ensemble. They are correlated, so their
#' shares in [rank_inputs()] overlap.
#'
#' Each drawn model is a copy of the fit's `$model`. To study steady states, first drop any series
#' from that model with [set_forcing()].
#'
#' @param web A web, a model that has one, or a fit from [fit_model()].
#' @param ... Arguments of [parameterise()], by name.
#' @param uncertainty Numbers, 0 or more: the standard deviation of the factors' logarithms. With
#'   several numbers, the recipe covers each in turn. For a balanced web, `uncertainty` may also be
#'   a list named by quantity, of numbers by species, as in `list(diet = 0.3, biomass = c(Cod =
#'   0.5))`. It may also be a data frame with a column of `species` and a column for each quantity.
#'   Whatever the list or data frame leaves out is taken as exact. With a `pedigree`, the default is
#'   none. In an ensemble, the column `noise` holds each row's number.
#' @param pedigree For a balanced web: `NULL`, a list or data frame as for `uncertainty`, or the
#'   path of a table. A value \eqn{p} from 0 to 1 gives a factor that is uniform between \eqn{1 - p}
#'   and \eqn{1 + p}. As in Rpath, the columns after `Diet` may be fleets. The largest of a group's
#'   values in those columns applies to its catch.
#' @param sweeps Whole number, for an Ecopath model: see "When no draw balances". With 0, a draw
#'   that does not balance is rejected.
#' @param diets String: how a `pedigree` varies a diet. `"uniform"` uses uniform factors, as for
#'   other quantities. `"gamma"` is Rpath's rule, which varies diets more. Each share \eqn{s} is
#'   then drawn from a gamma distribution of shape \eqn{s / p^2}, so a small share may vanish or
#'   grow severalfold.
#' @param draws For a fit, `NULL` or a sampler's draws of its coefficients: a data frame, matrix or
#'   array, with the names of `coef()` along one side. See [logLik()][logLik.trophodyn_fit].
#' @return A recipe for models. For a plain web, it adds these columns to an ensemble: `feasible`
#'   and the number of `infeasible` consumers, as in [feasibility()]; the `slope` of
#'   [allometric_slope()]; and the `largest_ratio` of a consumer's feeding to its metabolism.
#' @inherit parameterise references
#' @examples
#' recipe <- perturb_recipe(benguela, response = "type3", uncertainty = c(0.1, 0.5))
#' measures <- list(measure_stability(), measure_dynamics(duration = 200))
#' summary(ensemble(recipe, measures, replicates = 10, seed = 1, threads = 1))
#' @concept uncertainty
#' @concept Monte Carlo
#' @export
perturb_recipe <- function(web, ..., uncertainty = 0.3, pedigree = NULL, sweeps = 0, draws = NULL,
                           diets = "uniform") {
  if (has_other_names("perturb_recipe", ...names())) {
    return(with_own_names("perturb_recipe"))
  }
  call <- environment()
  if (!missing(web) && inherits(web, "trophodyn_fit")) {
    if (...length() > 0 || !missing(uncertainty) || !is.null(pedigree) || !missing(sweeps) ||
      !missing(diets)) {
      refuse("A fit has its own uncertainty, and takes no argument but {.arg draws}.")
    }
    return(fitted_recipe(check_fit(web), draws, call))
  }
  if (!is.null(draws)) refuse("{.arg draws} are for a fit from {.fn fit_model}.")
  model <- if (is_model(web, arg = "web")) web
  web <- web_of(web)
  given <- check_named(rlang::list2(...), setdiff(names(formals(parameterise)), c("web", "...")))
  if (check_count(sweeps, min = 0) > 0 && !identical(balance_record(web)$method, "ecopath")) {
    refuse("{.arg sweeps} is for a balanced Ecopath model, whose draws often fail to balance.")
  }
  if (missing(uncertainty) && !is.null(pedigree)) uncertainty <- NULL
  if (check_choice(diets, c("uniform", "gamma")) == "gamma" && is.null(pedigree)) {
    refuse("{.code diets = \"gamma\"} needs a {.arg pedigree} of the diets.")
  }
  recipe_of <- function(given) web_recipe(web, given, uncertainty, pedigree, sweeps, call, diets)
  if (is.null(model)) recipe_of(given) else model_recipe(model, given, recipe_of)
}

#' `perturb_recipe()` of a checked web
#' @inheritParams measured_recipe
#' @noRd
web_recipe <- function(web, given, noise, pedigree, sweeps, call, diets = "uniform") {
  if (!is.null(balance_record(web))) {
    if (is.null(noise) && is.null(pedigree)) {
      refuse("Give an {.arg uncertainty} or a {.arg pedigree}.", call)
    }
    return(measured_recipe(web, given, noise, pedigree, sweeps, call, diets))
  }
  if (is.list(noise) || !is.null(pedigree)) {
    refuse(c(
      "Uncertainty by species and quantity needs a balanced web.",
      i = "Use {.code perturb_recipe(mass_balance(web), ...)}."
    ), call)
  }
  warn_of_species_names(list(uncertainty = noise), web$species$species)
  noise <- check_numbers(noise, min = 0, max = 10, arg = "uncertainty", call = call)
  inputs <- given_balance_inputs(web, given, call)
  model <- build_balanced(inputs, call)
  fixed <- list(
    web = inputs$core, species = enc2utf8(inputs$web$species$species), balance = inputs$settings
  )
  recipe <- new_recipe("perturb", list(noise = noise), fixed, notes = model$notes)
  recipe$physiology <- model_physiology(model)
  recipe
}
