#' Experiments as measures of an ensemble
#'
#' Measures for [ensemble()] that do what [robustness()], [resilience()] and [press_response()] do.
#' A web is first made into a model, as in [measure_stability()], unless only its topology is
#' needed. To measure the effect of an [event()], use [measure_dynamics()].
#'
#' @inheritParams measure_stability
#' @param by,duration,rewiring As in [robustness()].
#' @param all Flag: measure the surviving community, as [resilience()] does with `all = TRUE`?
#' @param method String: `"topological"` or `"dynamic"`.
#' @return A measure, with these columns:
#' * `measure_robustness()`: `r50`, and the number of `secondary` extinctions by the time that no
#'   species is left. [ensemble()] warns of models that lost species with nothing removed, or whose
#'   runs did not settle.
#' * `measure_resilience()`: `return_time`, `reactivity`, `max_amplification` and
#'   `amplification_time`. Unless the state is stable, only the reactivity is known. With
#'   `all = TRUE`, the columns are those of the table from [resilience()].
#' * `measure_press()`: the `mean_response` and `max_response`, ignoring sign. `reversed` is the
#'   share of direct effects between species whose sign is opposite to the response. All three are
#'   `NA` if the state is unstable.
#' @examples
#' recipe <- perturb_recipe(benguela, self_limitation = 0.1)
#' measures <- list(measure_robustness(), measure_resilience(), measure_press())
#' ensemble(recipe, measures, replicates = 3, seed = 1, threads = 1)
#' @export
measure_robustness <- function(by = "most_connected", method = "topological", duration = NULL,
                               ..., model = NULL, rewiring = NULL) {
  dynamic <- check_choice(method, c("topological", "dynamic")) == "dynamic"
  settings <- list(
    rule = match(check_choice(by, core_choices$removal_rule[-1]), core_choices$removal_rule[-1]),
    dynamic = dynamic,
    time = removal_duration(duration)
  )
  settings$rewiring <- check_rewiring(rewiring)
  if (!dynamic && (!is.null(duration) || ...length() > 0 || !is.null(model))) {
    inform("The topological method has no use for `duration` or the settings of a model.")
  }
  new_model_measure("robustness", settings, model, list(...))
}

#' @rdname measure_robustness
#' @export
measure_resilience <- function(..., model = NULL, all = FALSE) {
  new_model_measure(
    "resilience", if (check_flag(all)) list(all = TRUE) else list(), model, list(...)
  )
}

#' @rdname measure_robustness
#' @export
measure_press <- function(..., model = NULL) {
  new_model_measure("press", list(), model, list(...))
}
