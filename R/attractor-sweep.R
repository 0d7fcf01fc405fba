#' Bifurcation diagrams and maps of regimes
#'
#' Finds the [attractor()] of a model at each value of one parameter, or on a grid of two, in
#' parallel. Every search starts from the same biomasses, so the result does not depend on the
#' threads or on the order of the values. Where attractors coexist, a different `initial` may lead
#' to a different attractor.
#'
#' @param model A model; or a function that gives a model for one number (`bifurcation_diagram()`)
#'   or for two (`regime_map()`).
#' @param parameter String: a numeric parameter of [set_parameters()], or the `"amplitude"` or
#'   `"forcing_period"` of the model's forcing. An amplitude keeps the sign it had. If `model` is a
#'   function, `parameter` only names the axis.
#' @param values For `bifurcation_diagram()`, numbers. For `regime_map()`, a list of two vectors of
#'   numbers. Each vector is named after its parameter, as in `parameter`.
#' @param species `NULL` for all the species that have the parameter, or the names of those in which
#'   it changes. `regime_map()` also takes a list of two such choices, one for each parameter.
#' @param ... Passed to [attractor()]: `initial`, `transient`, `duration` and so on.
#' @param keep Whole number: the most samples, or maxima and minima, to keep for a species and
#'   value.
#' @param threads Whole number, or `NULL` for `getOption("trophodyn.threads")`, else all cores.
#' @return A data frame. Its first one or two columns hold the values of the parameters. `regime`,
#'   `cycles`, `period`, `lyapunov` and `lyapunov_error` are as in [attractor()], and `survivors`
#'   counts the species left.
#'
#'   `regime_map()` has a row for each cell of the grid, with the number of species `lost`.
#'   `bifurcation_diagram()` has a row for each sampled point, with its `species`, `biomass` and
#'   `kind`. These three are `NA` where there is no attractor.
#' @examples
#' model <- flow_model(
#'   foodweb(data.frame(resource = "prey", consumer = "predator")), "type2",
#'   growth = 2 * pi, intake = 4 * pi, half_saturation = 0.3, efficiency = 1, mortality = 2 * pi,
#'   initial = 0.3
#' )
#' model <- set_forcing(model, "half_saturation", 0.5)
#' autoplot(bifurcation_diagram(model, "amplitude", seq(0.1, 0.8, by = 0.1), threads = 2))
#' grid <- list(amplitude = c(0.2, 0.45, 0.7), half_saturation = c(0.3, 0.5))
#' autoplot(regime_map(model, grid, threads = 2))
#' @export
bifurcation_diagram <- function(model, parameter = NULL, values, species = NULL, ..., keep = 100,
                                threads = NULL) {
  call <- environment()
  family <- sweep_family(model, parameter, species, call)
  name <- check_axes(check_string(parameter %||% "value", "parameter"), call)
  values <- unique(check_numbers(values))
  keep <- check_count(keep)
  threads <- check_threads(threads)
  check_sweep_size(length(values), family(values[1]), call)
  models <- lapply(values, family)
  results <- sweep_attractors(models, keep, threads, call, ...)

  names <- models[[1]]$species$species
  points <- lapply(results, function(found) {
    columns <- sample_columns(found, names)[c("species", "biomass", "kind")]
    if (length(found$time) > 0) columns else lapply(columns, `[`, 1)
  })
  rows <- rep(seq_along(values), vapply(points, function(columns) length(columns$kind), 1L))
  table <- c(
    stats::setNames(list(values[rows]), name), data.table::rbindlist(points),
    lapply(regime_table(results), `[`, rows)
  )
  new_table(plain_table(table), "trophodyn_bifurcation")
}

#' @rdname bifurcation_diagram
#' @export
regime_map <- function(model, values, species = NULL, ..., threads = NULL) {
  call <- environment()
  check_given(model)
  check_given(values)
  if (!is.list(values) || length(values) != 2 || !rlang::is_named(values)) {
    refuse(c(
      "{.arg values} must be a list of two named vectors, not {describe(values)}.",
      i = "For example, {.code list(amplitude = 0:9 / 10, mortality = 1:5 / 10)}."
    ))
  }
  axes <- check_axes(names(values), call)
  values <- lapply(values, function(x) unique(check_numbers(x, arg = "values", call = call)))
  if (!is.list(species)) species <- list(species, species)
  if (length(species) != 2 || !(is.null(names(species)) || setequal(names(species), axes))) {
    refuse("A list of {.arg species} must have two elements, unnamed or named like {.arg values}.")
  }
  if (!is.null(names(species))) species <- species[axes]
  threads <- check_threads(threads)

  if (!is.function(model)) {
    check_model(model)
    model <- with_drivers(model, axes)
  }
  across <- function(second) {
    if (is.function(model)) {
      return(model_family(function(first) model(first, second), call = call))
    }
    row <- sweep_family(model, axes[2], species[[2]], call)(second)
    sweep_family(row, axes[1], species[[1]], call)
  }
  check_sweep_size(prod(lengths(values)), across(values[[2]][1])(values[[1]][1]), call)
  models <- do.call(c, lapply(values[[2]], function(second) lapply(values[[1]], across(second))))
  results <- sweep_attractors(models, 0, threads, call, ...)
  grid <- expand.grid(values, KEEP.OUT.ATTRS = FALSE)
  table <- cbind(grid, regime_table(results))
  table$lost <- replace(vapply(results, `[[`, 1L, "lost"), is.na(table$survivors), NA)
  new_table(table, "trophodyn_regime_map")
}

#' Check that the swept parameters' names do not clash with other columns of the result
#' @param names Character vector.
#' @inheritParams refuse
#' @noRd
check_axes <- function(names, call) {
  names[names == "period"] <- "forcing_period"
  taken <- c(
    "species", "biomass", "kind", "regime", "cycles", "lyapunov", "lyapunov_error", "survivors",
    "lost"
  )
  if (anyDuplicated(c(names, taken))) {
    refuse(c(
      "A parameter's name is repeated, or is that of another column of the result.",
      i = "Give each parameter a name of its own, other than {.or {.val {taken}}}."
    ), call)
  }
  names
}

#' Refuse a sweep whose models would not fit in memory
#' @param count Number of models.
#' @param model A checked model, typical of them.
#' @inheritParams check_axes
#' @noRd
check_sweep_size <- function(count, model, call) {
  # Each model is held twice, in R and in C++, and 1,000 cells are allowed for its result.
  cells <- 1000 + 2 * sum(lengths(check_model(model)))
  check_limit(count * cells, "cells", "The sweep", "Ask for fewer values at a time.", call)
}

#' Search a list of models with the user's settings
#' @inheritParams search_attractors
#' @param ... Passed to `search_request()`.
#' @noRd
sweep_attractors <- function(models, keep, threads, call, ..., events = NULL) {
  models[[1]] <- with_repeating_events(models[[1]], events, call)
  models[-1] <- quietly(lapply(models[-1], with_repeating_events, events, call))
  species <- models[[1]]$species$species
  if (!all(vapply(models, function(model) identical(model$species$species, species), NA))) {
    refuse("{.arg model} must give the same species, in the same order, for every value.", call)
  }
  request <- search_request(models[[1]], ..., call = call)
  search_attractors(models, request, keep, threads, call = call)
}
