#' Measure the stability or the dynamics of each model
#'
#' Measures for [ensemble()]. `measure_stability()` gives what [stability()] would, and
#' `measure_dynamics()` the outcome of one [simulate()] from a displaced start.
#'
#' A model is measured as it is. A web is first made into a model by the function `model`, called
#' the constructor, with the settings in `...`. Note that a niche, cascade, random or rank web has
#' no masses or biomasses. A web fails if it has a species with no path from a basal species; the
#' `tolerance` of [niche_recipe()] prevents that.
#'
#' Models are built in C++, on all threads, if all of these are true:
#'
#' * a recipe draws the webs;
#' * the constructor is [parameterise()], [bioenergetic_model()] or [allometric_model()];
#' * there are no `events` or nutrients;
#' * each setting is one value for all species.
#'
#' Otherwise R builds the models one by one, using all of each web's measurements. The threads then
#' measure them.
#'
#' @param ... The constructor's arguments, by name. An unnamed vector of several values is
#'   **crossed** with the recipe's settings: each value is tried with each setting, and the values
#'   become a column of the ensemble. To pass such a vector whole, name its values by species or
#'   wrap it in [I()]. You may also give some parameters that are set after the model is built: the
#'   [drivers] `warming` and `harvest`, the [`adaptation`][add_foraging] of foraging, and the
#'   parameters of [non-trophic links][interactions].
#' @param model `NULL` for [parameterise()], or a function that makes a model from each drawn web or
#'   model, such as [bioenergetic_model()], [flow_model()] or your own.
#' @param events `NULL`, an [event()], or a list of them, for every run.
#' @param class_only Flag: give only `class` and `survivor_class`? That is several times quicker,
#'   because several models are then tested at once. The classes are the same either way.
#' @param duration Positive number: the length of the run. With the default, [ensemble()] warns
#'   of the runs that have not settled by their end.
#' @param start,displacement Numbers. Each species starts at `start` times its usual biomass, times
#'   a lognormal factor. `displacement` is the standard deviation of that factor's logarithm. The
#'   usual biomass is the model's own start, or else its steady state, or else 1. A replicate fails
#'   if its run would start on an unstable steady state.
#' @param extinction Number: the biomass at which a species is lost, or 0 for none. `NULL` takes the
#'   thresholds of [simulate()].
#' @param rtol,max_steps Numbers, as in [simulate()].
#' @param environmental Number, or `NULL`: the [environmental noise][chance] of every species.
#' @param correlation Number from 0 to 1: the correlation of environmental noise between species.
#' @param correlation_time,noise_on,noise_step,demographic,area,rewiring As in
#'   [simulate()][simulate.trophodyn_model].
#' @param arrivals Whole number, or `NULL`. With a number, the run starts from the community that is
#'   left after that many invaders have arrived, as in [assemble()]. `persistence` is then a share
#'   of the whole species pool.
#' @return A measure. The columns of `measure_stability()` are `class`, `leading`, `reactivity`,
#'   `survivor_class` and `survivor_leading`. Those of `measure_dynamics()` are:
#' * `status` (`"completed"`, `"diverged"` or `"failed"`) and `end_time`;
#' * `survivors`, `persistence` (their share of the species ever present) and `total_biomass` at the
#'   end, which leave out pools and constant species and are `NA` unless the run was completed;
#' * `first_extinction`, a time, or `NA` if no species was lost;
#' * `variability`, the coefficient of variation of total biomass at 101 evenly spaced times in the
#'   second half of the run;
#' * `settled`: had the run stopped trending by its end? If not, its outcome depends on `duration`.
#'   It is `NA` for a run with noise.
#'
#' In a chaotic model rounding decides where a run ends, so rely on the means over replicates.
#' @examples
#' recipe <- niche_recipe(15, c(0.1, 0.2), tolerance = 0.1)
#' measures <- list(
#'   measure_stability(response = "type3"), measure_dynamics(duration = 200, response = "type3")
#' )
#' summary(ensemble(recipe, measures, replicates = 10, seed = 1, threads = 1))
#'
#' # Persistence against connectance and the ratio of body masses.
#' recipe <- niche_recipe(15, c(0.1, 0.15, 0.2), tolerance = 0.1)
#' measure <- measure_dynamics(1000, model = bioenergetic_model, mass_ratio = c(1, 10, 100))
#' autoplot(ensemble(recipe, measure, replicates = 10, seed = 1, threads = 1))
#' @export
measure_stability <- function(..., class_only = FALSE, model = NULL) {
  check_flag(class_only)
  new_model_measure("stability", list(class_only = class_only), model, list(...))
}

#' @rdname measure_stability
#' @export
measure_dynamics <- function(duration = 1000, ..., start = 1, displacement = 0.1, extinction = NULL,
                             rtol = 1e-6, max_steps = 1e6, model = NULL, events = NULL,
                             environmental = NULL, correlation = 0, correlation_time = 0,
                             noise_on = NULL, noise_step = NULL, demographic = FALSE, area = 1,
                             rewiring = NULL, arrivals = NULL) {
  if (has_other_names("measure_dynamics", ...names())) {
    return(with_own_names("measure_dynamics"))
  }
  settings <- list(
    time = check_number(duration, above = 0, max = 1e100),
    start = check_number(start, min = 1e-100, max = 1e100),
    noise = check_number(displacement, min = 0, max = 10),
    extinction = if (!is.null(extinction)) check_number(extinction, min = 0)
  )
  settings$environment <- uniform_noise(
    environmental, correlation, correlation_time, noise_on, noise_step, duration
  )
  settings$demography <- check_demographic(demographic, area)
  settings$rewiring <- check_rewiring(rewiring)
  settings$assembly <- if (!is.null(arrivals)) assembly_plan(arrivals)
  control <- solver_control(rtol, max_steps = max_steps)
  measure <- new_model_measure(
    "dynamics", settings, model, list(...), events, control[c("rtol", "max_steps")]
  )
  # An attribute changes no result, so a checkpoint does not take it for another study.
  structure(measure, heed = if (missing(duration)) ".unfinished")
}

#' A measure's environmental noise as C++ takes it, or `NULL`
#' @param environmental,correlation,correlation_time,noise_on,noise_step Any values.
#' @param duration Number.
#' @inheritParams refuse
#' @noRd
uniform_noise <- function(environmental, correlation, correlation_time, noise_on, noise_step,
                          duration, call = caller_env()) {
  noise <- list(
    correlation = check_number(correlation, min = 0, max = 1, call = call),
    correlation_time = check_number(correlation_time, min = 0, max = 1e100, call = call)
  )
  if (is.null(environmental)) {
    if (any(unlist(noise) != 0) || !is.null(noise_on) || !is.null(noise_step)) {
      refuse("The settings of environmental noise need its strength, {.arg environmental}.", call)
    }
    return(NULL)
  }
  noise$strength <- check_number(environmental, min = 0, max = 1e6, call = call)
  noise$rate <- if (!is.null(noise_on)) check_noisy_rate(noise_on, correlation_time, call)
  noise$step <- if (!is.null(noise_step)) {
    check_number(noise_step, min = duration / 1e7, max = duration, call = call)
  }
  noise
}
