#' The four-species food chain and omnivorous web
#'
#' The model of Awender (2023, eqs. 3.15 to 3.18): a producer, two intermediate consumers and a top
#' predator, all with type II feeding. [fixed_points()] finds every positive steady state of it.
#' \deqn{\dot x_1 = P(x_1) - A \frac{x_1 x_2}{H + x_1}}{dx1/dt = P(x1) - A x1 x2 / (H + x1)}
#' \deqn{\dot x_2 = r A x_2 \left(\frac{x_1}{H + x_1} - \frac{(1 - c) x_3}{H + x_2} -
#'   \frac{c x_4}{H + T}\right)}{dx2/dt = r A x2 (x1 / (H + x1) - (1 - c) x3 / (H + x2) -
#'   c x4 / (H + T))}
#' \deqn{\dot x_3 = r^2 A (1 - c) x_3 \left(\frac{x_2}{H + x_2} - \frac{x_4}{H + T}\right)}{
#'   dx3/dt = r^2 A (1 - c) x3 (x2 / (H + x2) - x4 / (H + T))}
#' \deqn{\dot x_4 = r^3 \left(A \frac{T x_4}{H + T} - x_4^p\right), \quad T = c x_2 + (1 - c) x_3}{
#'   dx4/dt = r^3 (A T x4 / (H + T) - x4^p), with T = c x2 + (1 - c) x3}
#'
#' The thesis has two scenarios. In the first \eqn{A = H + 1}, so (1, 1, 1, 1) is a steady state at
#' which all three consumers have the feeding exponent \eqn{H / (H + 1)}: leave `intake` and
#' `growth` out. In the second \eqn{A} is free: give `intake`.
#'
#' @param half_saturation Positive number: the half-saturation constant \eqn{H}.
#' @param omnivory Number from 0 to below 1: \eqn{c}, the top predator's preference for \eqn{x_2}.
#'   The thesis takes 0, which gives a chain, and 0.5.
#' @param ... Not used.
#' @param intake Positive number: \eqn{A}. `NULL` gives \eqn{H + 1}.
#' @param production String: the form of \eqn{P}, as in [trophodyn-models] with `growth` for
#'   \eqn{r}, except that logistic production is \eqn{D x_1 (K - x_1)}.
#' @param capacity Positive number: \eqn{K}. `NULL` gives 1 for `"exponential_map"` and
#'   `"bellows_map"`, and otherwise 3.
#' @param shape Positive number: the thesis's \eqn{R} or \eqn{b}. `NULL` gives 6 for `"bellows"` and
#'   otherwise 2.
#' @param growth Positive number: \eqn{D}. `NULL` gives the value at which \eqn{P(1) = 1}.
#' @param efficiency Number above 0 and at most 1: \eqn{r}.
#' @param limitation_exponent Number, at least 1: \eqn{p}.
#' @return A [model][trophodyn-models] of the species `x1` to `x4`.
#' @inherit generalise references
#' @seealso [four_species_survey()], [continuation()]
#' @examples
#' chain <- four_species_model(half_saturation = 0.1)
#' fixed_points(chain)
#' stability(four_species_model(2, omnivory = 0.5, intake = 2.5, production = "bellows"))
#' @export
four_species_model <- function(half_saturation, omnivory = 0, ..., intake = NULL,
                               production = "logistic", capacity = NULL, shape = NULL,
                               growth = NULL, efficiency = 0.3, limitation_exponent = 2) {
  if (has_other_names("four_species_model", ...names())) {
    return(with_own_names("four_species_model"))
  }
  check_given(half_saturation)
  check_no_dots(...)
  given <- Filter(Negate(is.null), mget(four_species_arguments))
  several <- names(given)[lengths(given) != 1]
  if (length(several) > 0) {
    refuse(c(
      "{.arg {several}} must have one value.",
      i = "For many models at once, use {.fn four_species_survey}."
    ))
  }
  settings <- four_species_settings(given, 1)
  names(given) <- stored_names(names(given), "four_species_model")
  core <- cpp_four_species_model(settings)
  core$initial <- rep(1, 4)
  if (is.null(intake) && is.null(growth)) core$equilibrium <- core$initial
  label <- if (settings$omnivory > 0) "Four-species omnivorous web" else "Four-species food chain"
  model <- model_from_core(core, paste0("x", 1:4), label = label)
  check_model(model, "The model")
  values <- given[c("omnivory", "assimilation", "mortality_exponent")]
  with_settings(model, "four_species_model", NULL, given, values)
}

four_species_arguments <- setdiff(names(formals(four_species_model)), "...")

#' Check the settings of four-species models, and fill in the defaults
#' @param given Named list of arguments of `four_species_model()`, with `rows` values each.
#' @param rows Whole number of models.
#' @inheritParams refuse
#' @return The list that `FourSpeciesTable` takes in C++.
#' @noRd
four_species_settings <- function(given, rows, call = caller_env()) {
  defaults <- formals(four_species_model)
  production <- given[["production"]] %||% defaults$production
  if (is.factor(production)) production <- as.character(production)
  check_choices(production, core_choices$production, call = call)
  form <- match(production, core_choices$production)
  is_map <- endsWith(core_choices$production, "_map")[form]
  numbers <- function(name, default, ...) {
    if (is.null(given[[name]]) && !is.null(default)) {
      return(default)
    }
    check_numbers(given[[name]], ..., arg = name, call = call)
  }
  half_saturation <- numbers("half_saturation", NULL, above = 0)
  settings <- list(
    production = rep_len(form, rows), half_saturation = half_saturation,
    omnivory = numbers("omnivory", defaults$omnivory, min = 0, below = 1),
    intake = numbers("intake", half_saturation + 1, above = 0),
    capacity = numbers("capacity", c(3, 1)[is_map + 1], above = 0),
    shape = numbers("shape", c(2, 6)[(production == "bellows") + 1], above = 0),
    growth = numbers("growth", NaN, above = 0),
    assimilation = numbers("efficiency", defaults$efficiency, above = 0, max = 1),
    mortality_exponent = numbers("limitation_exponent", defaults$limitation_exponent, min = 1)
  )
  if (is.null(given[["growth"]]) && any(!is_map & settings$capacity <= 1)) {
    refuse(c(
      "{.arg capacity} must be above 1 for production to be scaled to 1 at biomass 1.",
      i = "Raise it, or give {.arg growth}."
    ), call)
  }
  settings
}
