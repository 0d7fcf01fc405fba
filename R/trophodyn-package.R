#' Food-web dynamics
#'
#' Every study takes three steps: make a **web**, build a **model** of it, and ask the model
#' questions. Start from the section that fits your data. Each has one guide.
#'
#' # A spreadsheet of who eats whom
#'
#' The guide is `vignette("trophodyn")`.
#'
#' | Step | Functions |
#' |---|---|
#' | Read the web | [read_foodweb()] |
#' | Estimate its flows from masses and biomasses | [add_physiology()], [mass_balance()] |
#' | Build a model that keeps them | [parameterise()] |
#' | Ask whether it is stable, and why | [stability()], [explain_stability()], [keystones()] |
#' | Disturb it | [event()], [simulate()][simulate.trophodyn_model] |
#' | Ask how sure the answer is | [perturb_recipe()] |
#'
#' # An Ecopath model
#'
#' The guide is `vignette("ecopath")`.
#'
#' | Step | Functions |
#' |---|---|
#' | Read and balance it | [read_foodweb()], [mass_balance()] |
#' | Build [Ecosim's model][ecosim] | [parameterise()] |
#' | Run a scenario | [event()], [simulate()][simulate.trophodyn_model] |
#' | Find the largest yield | [yield_curve()], [reference_points()] |
#' | Fit it to surveys, and test its forecasts | [fit_model()], [backtest()] |
#' | Try a harvest rule | [add_control()] |
#'
#' # Random webs
#'
#' The guide is `vignette("large-studies")`.
#'
#' | Step | Functions |
#' |---|---|
#' | Say which webs to draw | [niche_recipe()], [random_recipe()], [mass_recipe()] |
#' | Choose their dynamics | [bioenergetic_model()], [glv_model()] |
#' | Say what to record | [measure_stability()], [measure_dynamics()], [measure_robustness()] |
#' | Run the study, and look at one of its webs | [ensemble()], [draw()] |
#'
#' # For everyone
#'
#' `autoplot()` draws most results, and [tidy()][trophodyn-tables] turns them into data frames.
#' `vignette("models")` says which function answers which question, and [trophodyn-arguments] lists
#' the arguments that functions share. `vignette("other-packages")` translates the calls of Rpath,
#' ATNr and fluxweb. `vignette("does-it-predict")` tests predictions against observations.
#'
#' # Tools for one paper
#'
#' These reproduce published work, and most users will not need them.
#'
#' * Awender (2023): [four_species_model()], [four_species_survey()], [rank_web()], [rank_recipe()],
#'   [link_sequence()], [link_effects()], [enrichment_path()] and [integral_stability()].
#' * Sauve and Barraquand (2020): [compare_densities()], [regulation_sensitivity()] and
#'   [feasibility_test()].
#' * Tokita (2015): [hierarchy_recipe()], [saturated_point()], [replicator_form()] and
#'   [lyapunov_function()].
#' * Palamara et al. (2011): [projection()], [projection_metrics()], [competition_model()],
#'   [competition_recipe()] and [competition_verdict()].
#' * Pimenov (2022): [allometric_slope()].
#'
#' @useDynLib trophodyn, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom RcppParallel RcppParallelLibs
#' @importFrom rlang .data %||% caller_arg caller_env
#' @importFrom stats coef confint deviance df.residual fitted logLik nobs predict residuals sigma
#' @importFrom stats vcov
"_PACKAGE"

#' @importFrom ggplot2 autoplot
#' @export
ggplot2::autoplot

#' @importFrom stats simulate
#' @export
stats::simulate

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' Options
#'
#' | Option | Default | Sets |
#' |---|---|---|
#' | `trophodyn.threads` | the cores available | the `threads` of any call that is not given them |
#' | `trophodyn.simd` | `"auto"`, the fastest there is | the instruction set of the vector code |
#' | `trophodyn.repeats` | 2 | how often a message is repeated in a loop; `Inf` shows every one |
#'
#' The instruction set may be `"avx512"`, `"avx2"` or `"baseline"`, if the processor has it; Windows
#' and ARM have only the last. It changes the speed, and the rounding of a simulation. An
#' [ensemble()] passes it on to its workers, so setting it keeps unlike machines to the same one.
#'
#' The options that limit the size of a request are in [trophodyn-limits].
#'
#' @name trophodyn-options
NULL

#' Arguments that go by species
#'
#' Wherever an argument holds a value for each species, it takes any of these:
#'
#' * one unnamed value, for all;
#' * an unnamed vector, in the order of `$species`;
#' * a vector named by species, in any order.
#'
#' A species that a named vector leaves out keeps what it would have had without the argument: its
#' measurement, its value in the model, or else the default. A name that is no species is an error.
#'
#' An argument that holds one value for all, such as an exponent of [stability_profile()], warns if
#' it is given a species' name.
#'
#' @examples
#' model <- parameterise(benguela, self_regulation = c(Seals = 0.5))
#' # Every other species starts at its steady state.
#' run <- simulate(model, times = 0:10, initial = c(Hakes = 0.5))
#' @name trophodyn-species
NULL
