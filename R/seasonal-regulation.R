#' Sensitivity to predator regulation
#'
#' The predators' regulation, or density dependence, is the least certain estimate of a seasonal
#' model. This function multiplies the regulation by each of `factors`, and simulates the models in
#' parallel. It summarises each run as [compare_densities()] does with its default seasons.
#'
#' @param model A model from [seasonal_model()].
#' @param factors Positive numbers by which to multiply the regulation.
#' @param species `NULL` for all predators, or the names of those whose regulation changes.
#' @param ... Must be empty.
#' @param years,last Whole numbers: the years to simulate, and those at the end to average over.
#' @param rtol As in [simulate()][simulate.trophodyn_model].
#' @param threads Whole number, or `NULL` for `getOption("trophodyn.threads")`, else all cores.
#' @return A data frame of `factor`, the run's `status`, the numbers of `prey` and `predators` that
#'   survive, and `persistence`, `correlation` and `ratio` as in [compare_densities()]. The columns
#'   after `status` are `NA` unless the run was completed.
#' @examples
#' model <- do.call(seasonal_model, woodland)
#' autoplot(regulation_sensitivity(model, years = 50, threads = 2))
#' @export
regulation_sensitivity <- function(model, factors = 10^seq(-2, 2, by = 0.5), species = NULL, ...,
                                   years = 100, last = 10, rtol = 1e-8, threads = NULL) {
  call <- environment()
  check_seasonal(model)
  check_no_dots(...)
  warn_of_species_names(list(factors = factors), model$species$species)
  factors <- check_numbers(factors, min = 1e-100, max = 1e100)
  predators <- model$estimates$predators$species
  chosen <- predators[check_species(species %||% predators, predators, arg = "species")]
  seasons <- c(spring = 0, summer = 0.25)
  last <- check_count(last, max = 1e4)
  times <- census_times(check_count(years, max = 1e6), last, seasons)
  names <- model$species$species
  check_sweep_size(length(factors), model, call)
  cells <- c(length(factors), length(times), length(names))
  check_limit(cells, "cells", "The runs", "Ask for fewer `factors`, or a smaller `last`.")
  cores <- lapply(factors, function(factor) {
    scale <- ifelse(names %in% chosen, factor, 1)
    model$species$self_limitation <- model$species$self_limitation * scale
    check_model(model, "model", call)
  })
  request <- c(solver_control(rtol), list(times = times))
  runs <- cpp_simulate_each(cores, request, check_threads(threads))

  rows <- lapply(runs, function(run) {
    biomass <- matrix(exp(run$log_biomass), length(times), dimnames = list(NULL, names))
    table <- density_table(model$observed, biomass, times, last, seasons, call)
    fit <- agreement(table)
    hunters <- agreement(table[table$species %in% predators, ])$survivors
    row <- data.frame(prey = fit$survivors - hunters, predators = hunters, fit[-(1:2)])
    data.frame(status = run$status, row[if (run$status == "completed") 1L else NA_integer_, ])
  })
  new_table(data.frame(factor = factors, do.call(rbind, rows)), "trophodyn_regulation")
}

#' @export
autoplot.trophodyn_regulation <- function(object, ...) {
  check_no_dots(...)
  labels <- c(
    prey = "Prey left", predators = "Predators left", correlation = "Correlation of log biomass",
    ratio = "Simulated / observed biomass"
  )
  what <- "a result of `regulation_sensitivity()`"
  check_result(object, "trophodyn_regulation", what, NULL, c("factor", names(labels)))
  points <- data.frame(
    factor = object$factor, measure = factor(rep(labels, each = nrow(object)), labels),
    value = unlist(object[names(labels)], use.names = FALSE)
  )
  points <- points[!is.na(points$value), ]
  if (nrow(points) == 0) refuse("No run was completed, so there is nothing to draw.")
  ggplot2::ggplot(points, ggplot2::aes(.data$factor, .data$value)) +
    ggplot2::geom_vline(xintercept = 1, linetype = "dashed", colour = "grey40") +
    (if (nrow(object) > 1) ggplot2::geom_line(colour = plot_colours[["blue"]])) +
    ggplot2::geom_point(colour = plot_colours[["blue"]]) +
    scale_x_log10() +
    ggplot2::expand_limits(y = 0) +
    ggplot2::facet_wrap("measure", scales = "free_y") +
    ggplot2::labs(x = "Factor on predator regulation", y = "Value at the end of the run") +
    plot_theme()
}
