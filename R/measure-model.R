#' Measure the stability or the dynamics of each model
#'
#' Measures for [ensemble()]. `measure_stability()` gives what [stability()] would, and
#' `measure_dynamics()` the outcome of one [simulate()] from a displaced start.
#'
#' A member that is a model is measured as it is. One that is a web is first given to
#' [parameterise()] with the arguments in `...`. A niche, cascade, random or rank web has no masses
#' or biomasses, so all are 1; and a web with a species that has no path from a basal one fails,
#' which the `tolerance` of [niche_recipe()] prevents.
#'
#' @param ... For recipes of webs, any of the arguments `response`, `efficiency`,
#'   `self_limitation`, `loops`, `saturation`, `hill` and `basal_fill` of [parameterise()], by name
#'   and each with one value. For anything else, use an R function as the measure.
#' @param class_only Flag: give the `class` alone? That is several times quicker, because several
#'   models are then judged at once. The class is the same.
#' @param duration Positive number: the length of the run. With the default, [ensemble()] warns
#'   of the runs that have not settled by their end.
#' @param start,noise Numbers. Each species starts at `start` times its usual biomass (the model's
#'   own start, else its steady state, else 1), times a lognormal factor whose logarithm has the
#'   standard deviation `noise`. A member that would start on an unstable steady state fails.
#' @param extinction Number: the biomass at which a species is lost, or 0 for none. `NULL` takes the
#'   thresholds of [simulate()].
#' @param rtol,max_steps Numbers, as in [simulate()].
#' @return A measure. The columns of `measure_stability()` are `class`, `leading` and `reactivity`.
#'   Those of `measure_dynamics()` are:
#' * `status` (`"completed"`, `"diverged"` or `"failed"`) and `end_time`;
#' * `survivors`, `persistence` (their share of the species that started) and `total_biomass` at the
#'   end, which leave out constant species and are `NA` unless the run was completed;
#' * `first_extinction`, a time, or `NA` if no species was lost;
#' * `variability`, the coefficient of variation of total biomass at 101 even times in the second
#'   half of the run.
#'
#' In a chaotic model rounding decides where a run ends, so rely on the means over replicates.
#' @examples
#' recipe <- niche_recipe(15, c(0.1, 0.2), tolerance = 0.1)
#' measures <- list(
#'   measure_stability(response = "type3"), measure_dynamics(duration = 200, response = "type3")
#' )
#' summary(ensemble(recipe, measures, replicates = 10, seed = 1, threads = 1))
#' @export
measure_stability <- function(..., class_only = FALSE) {
  check_flag(class_only)
  parameterise <- parameterise_settings(list(...))
  new_measure("stability", list(class_only = class_only, parameterise = parameterise))
}

#' @rdname measure_stability
#' @export
measure_dynamics <- function(duration = 1000, ..., start = 1, noise = 0.1, extinction = NULL,
                             rtol = 1e-6, max_steps = 1e6) {
  settings <- list(
    time = check_number(duration, above = 0, max = 1e100),
    start = check_number(start, min = 1e-100, max = 1e100),
    noise = check_number(noise, min = 0, max = 10),
    extinction = if (!is.null(extinction)) check_number(extinction, min = 0),
    parameterise = parameterise_settings(list(...))
  )
  control <- solver_control(rtol, max_steps = max_steps)
  measure <- new_measure("dynamics", c(settings, control[c("rtol", "max_steps")]))
  # An attribute changes no result, so a checkpoint does not take it for another study.
  structure(measure, heed = if (missing(duration)) ".unfinished")
}

#' How a measure parameterises a web, as the list that `ModelSource` reads in C++
#' @param given Named list: the user's arguments for `parameterise()`.
#' @param call Environment of the function that the user called.
#' @noRd
parameterise_settings <- function(given, call = caller_env()) {
  numbers <- c("efficiency", "self_limitation", "saturation", "hill", "basal_fill")
  check_named(given, c("response", "loops", numbers), call)
  for (name in intersect(numbers, names(given))) {
    given[[name]] <- check_number(given[[name]], arg = name, call = call)
  }
  # One link is enough to have the values checked and the defaults filled in.
  pair <- foodweb(data.frame(resource = "prey", consumer = "predator"))
  settings <- do.call(balance_inputs, c(list(pair, call = call), given), quote = TRUE)$settings
  c(lapply(settings[c(numbers, "damp_loops")], `[[`, 1), customised = length(given) > 0)
}
