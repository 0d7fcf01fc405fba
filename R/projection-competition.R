#' A competition model from a web's projections
#'
#' The model of Palamara, Zlatic and Caldarelli (2011):
#' \deqn{dN_i/dt = r_i N_i (1 - \sum_j \alpha_{ij} N_j / K_i).}{
#'   dN_i/dt = r_i N_i (1 - sum_j alpha_ij N_j / K_i).}
#' The matrix of competition coefficients \eqn{\alpha}, called the kernel, is the [projection()] on
#' consumers minus the projection on resources, with 1 on its diagonal. So species that share
#' resources compete, and species that share consumers benefit each other. Predation itself does not
#' enter. The web is used as it is; the paper first merges it into [trophic_species()].
#'
#' @param web A web, or a model that has one.
#' @param growth,capacity Positive numbers: the growth rates \eqn{r} and the carrying capacities
#'   \eqn{K}. Give one number for all species, one for each, or a vector named by species.
#' @param consumption Numbers, 0 or more, given like `growth`: how fast a basal species uses the
#'   external resource. It is ignored for other species. It affects only the `renewability` that
#'   [competition_verdict()] gives.
#' @return A Lotka-Volterra [model][trophodyn-models] that starts from the capacities. With the
#'   default `growth` and `capacity`, \eqn{\alpha} is `-model$A`.
#' @inherit projection references
#' @examples
#' model <- competition_model(chesapeake)
#' competition_verdict(model)
#' autoplot(simulate(model, times = 0:20), log = FALSE)
#' @export
competition_model <- function(web, growth = 1, capacity = 1, consumption = 0.1) {
  web <- web_of(web, rebuilds = TRUE)
  check_square(web$species$species)
  species <- web$species$species
  growth <- check_per_species(growth, species, min = 1e-100, max = 1e100, default = 1)
  capacity <- check_per_species(capacity, species, min = 1e-100, max = 1e100, default = 1)
  consumption <- check_per_species(consumption, species, min = 0, max = 1e100, default = 0.1)
  values <- lapply(mget(c("growth", "capacity", "consumption")), stats::setNames, species)
  model <- new_lv_model(
    species, growth, -growth / capacity * cpp_competition_kernel(core_web(web)),
    label = "Competition model", initial = capacity, web = web,
    consumption = stats::setNames(consumption * !species %in% web$links$consumer, species)
  )
  with_settings(model, "competition_model", web, values, values[c("growth", "capacity")])
}

#' Does a competition model come to rest?
#'
#' Tests stability as Palamara, Zlatic and Caldarelli (2011) define it: a run reaches a steady
#' state, with extinctions allowed. `measure_competition()` makes the same test for each web in an
#' [ensemble()], using a [competition_model()] with the default arguments.
#'
#' If the kernel \eqn{\alpha}, the matrix of competition coefficients, is positive definite, the
#' model settles at its [saturated_point()] from any start. Such a model is not simulated. Any other
#' model is run until one of these is true:
#'
#' | Verdict | When, with changes per unit time |
#' |---|---|
#' | `"steady"` | no biomass changes by \eqn{10^{-6} r K}, or grows by \eqn{10^{-5} r N} |
#' | `"diverged"` | a biomass passes \eqn{10^8} times the largest capacity or initial biomass |
#' | `"undecided"` | a million steps have been taken, or the time is \eqn{10^6 / \min r} |
#'
#' @param model A model from [competition_model()] or [competition_recipe()].
#' @param initial Biomasses at the start, 0 or more: one number, one for each species, or a vector
#'   named by species. `NULL` takes the model's own.
#' @return A data frame of one row, or a measure, with these columns:
#' * `verdict`: as in the table above;
#' * `definite`: is the kernel positive definite?
#' * `renewability`: the supply of the external resource that would balance its consumption \eqn{c}
#'   at the state where all net growth is 0. It equals \eqn{c \cdot \alpha^{-1} K}{c . alpha^-1 K},
#'   and is `NA` if the kernel is singular. That state may have negative biomasses.
#' @inherit projection references
#' @examples
#' competition_verdict(competition_model(benguela))
#' ensemble(niche_recipe(20, 0.15), measure_competition(), 5, seed = 1, threads = 1)
#' @export
competition_verdict <- function(model, initial = NULL) {
  check_model(model)
  species <- model$species$species
  if (!is_plain_lv(model) || is.null(model[["consumption"]]) || model$replicator) {
    refuse("{.arg model} must come from {.fn competition_model} or {.fn competition_recipe}.")
  }
  check_intact(all_from(model$consumption, 0, length(species)), "consumption", "model")
  own <- diag(model$A)
  parts <- list(
    kernel = model$A / own, growth = model$r, capacity = -model$r / own,
    consumption = model$consumption
  )
  usable <- model$r > 0 & own < 0 & is.finite(parts$capacity + rowSums(parts$kernel))
  if (!all(usable)) {
    refuse(c(
      "{.val {few(species[!usable])}} must have positive growth and capacity.",
      i = "For other models, use {.fn simulate} or {.fn equilibrium}."
    ))
  }
  usual <- model$initial %||% parts$capacity
  initial <- initial %||% usual
  parts$initial <- check_per_species(initial, species, min = 0, max = 1e100, default = usual)
  plain_table(cpp_competition_verdict(parts))
}

#' @rdname competition_verdict
#' @export
measure_competition <- function() {
  new_dense_measure("competition")
}

#' Competition models of niche webs
#'
#' A recipe tells [ensemble()] and [draw()] how to make random models. This one is for the study of
#' stability against complexity by Palamara, Zlatic and Caldarelli (2011). It draws a simplified web
#' as [niche_recipe()] does, and makes the web's [competition_model()].
#'
#' The paper redraws each web until its [renewability][competition_verdict] is above 0 and at most
#' 10. That filter favours stable webs, so compare with `filter = FALSE`. Renewability rises with
#' the number of basal species, and a sparse web of several hundred may need a higher limit.
#'
#' @param size Whole numbers: how many species to draw, before the web is simplified.
#' @param connectance,complexity Numbers; give one of the two. Connectance must be below 0.5.
#'   Complexity is `size` times connectance.
#' @param filter Flags: redraw each web until its renewability is within the limits?
#' @param max_renewability Positive number: the largest renewability that the filter accepts.
#' @return A recipe for every combination of the values of its arguments, except `max_renewability`.
#'   In an ensemble, the column `attempts` counts the webs drawn for each row. [draw()] gives a
#'   model with its `$web`.
#' @inherit projection references
#' @examples
#' recipe <- competition_recipe(20, complexity = 1:5, filter = c(TRUE, FALSE))
#' results <- ensemble(recipe, measure_competition(), 20, seed = 1, threads = 1)
#' autoplot(results, y = "verdict")
#' @export
competition_recipe <- function(size, connectance = NULL, complexity = NULL, filter = TRUE,
                               max_renewability = 10) {
  size <- check_sizes(size)
  check_link_count(max(size)^2 / 2)
  if (is.null(connectance) == is.null(complexity)) {
    refuse("Give one of {.arg connectance} and {.arg complexity}.")
  }
  density <- if (is.null(complexity)) {
    list(connectance = check_numbers(connectance, above = 0, below = 0.5))
  } else {
    list(complexity = check_numbers(complexity, above = 0, below = min(size) / 2))
  }
  crossed <- c(density, list(size = size, filter = check_flags(filter)))
  most <- check_number(max_renewability, above = 0, infinite = TRUE)
  new_recipe("competition", crossed, list(max_renewability = most))
}

#' @export
member_object.trophodyn_competition_recipe <- function(recipe, drawn, settings) {
  competition_model(member_web(drawn))
}
