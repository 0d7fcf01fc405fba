#' All positive steady states of many four-species models
#'
#' Solves [four_species_model()] for each row of a table, in parallel. For every steady state it
#' gives the exponents and link weights of the [generalized model][generalise]. The method is that
#' of [fixed_points()].
#'
#' @param settings Data frame with a row for each model, such as one from [expand.grid()]. Its
#'   columns are arguments of [four_species_model()]; only `half_saturation` is needed.
#' @param threads Whole number, or `NULL` for the option `trophodyn.threads`, else the cores
#'   available. The result does not depend on it.
#' @param object A result of `four_species_survey()`, or some of its rows.
#' @param show String: what to draw. `"class"`, `"signature"` and `"coexisting"` colour the plane of
#'   the feeding and production exponents by that column, with the commonest value in each small
#'   cell. `"feeding"` and `"weights"` give histograms of the consumers' feeding exponents and of
#'   the two link weights. Each combination of production form and omnivory gets a panel, if there
#'   are at most 12.
#' @param ... Not used.
#' @return A data frame with a row for each steady state; a model that has none has no row.
#'
#' | Column | Meaning |
#' |---|---|
#' | `model`, and those of `settings` | the row of `settings` |
#' | `coexisting` | how many positive steady states that model has |
#' | `class`, `signature`, `leading` | as in [fixed_points()]; the first two are factors |
#' | `x1` to `x4` | the biomasses |
#' | `production_exponent` | \eqn{S} |
#' | `feeding2` to `feeding4`, `feeding_exponent` | each consumer's \eqn{F}, and their mean |
#' | `loss_share23` | \eqn{\beta_{23}}: the share of the losses of `x2` that goes to `x3` |
#' | `diet_share42` | \eqn{\gamma_{42}}: the share of `x2` in the diet of `x4` |
#' @inherit generalise references
#' @examples
#' settings <- expand.grid(half_saturation = 10^seq(-2, 1, 0.03), share = seq(0.01, 2, 0.02))
#' settings <- transform(settings, intake = share * (half_saturation + 1), share = NULL)
#' survey <- four_species_survey(settings, threads = 1)
#' table(survey$coexisting, survey$class)
#' autoplot(survey, "signature")
#' @export
four_species_survey <- function(settings, threads = NULL) {
  check_given(settings)
  if (!is.data.frame(settings) || !"half_saturation" %in% names(settings) || nrow(settings) == 0) {
    refuse(c(
      "{.arg settings} must be a data frame with a row for each model, not {describe(settings)}.",
      i = "It needs at least one row, and the column {.field half_saturation}."
    ))
  }
  rows <- nrow(settings)
  given <- as.list(settings)[seq_along(settings)]
  own <- given_or(other_names$four_species_model[names(given)], names(given))
  wrong <- !own %in% four_species_arguments | duplicated(own) |
    lengths(given) != rows | !vapply(given, function(x) is.null(dim(x)), NA)
  if (any(wrong)) {
    refuse(c(
      "{.arg settings} has unknown, repeated or nested columns: {.val {few(names(given)[wrong])}}.",
      i = "The columns can be {toString(four_species_arguments)}."
    ))
  }
  threads <- check_threads(threads)
  check_limit(25 * rows, "cells", "The survey", "Survey the models a part at a time.")
  core <- four_species_settings(stats::setNames(given, own), rows)
  found <- cpp_four_species_survey(core, threads)
  as_factor <- function(codes, levels) structure(codes, levels = levels, class = "factor")
  signatures <- sort(found$signatures, method = "radix")
  columns <- c(
    found["model"], lapply(given, `[`, found$model), found["coexisting"],
    list(
      class = as_factor(found$class, core_choices$stability),
      signature = as_factor(match(found$signatures, signatures)[found$signature], signatures)
    ),
    found$measures
  )
  new_table(plain_table(columns), "trophodyn_survey")
}
