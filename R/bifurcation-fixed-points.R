#' The steady states of a model
#'
#' Finds the fixed points of a model, stable or not, and classes each by its eigenvalues. Where
#' [equilibrium()] gives one state, this looks for all.
#'
#' For a [four_species_model()], the basal biomass determines the other three, so all positive fixed
#' points are roots of one equation. The roots are bracketed on a grid of 577 biomasses, from
#' \eqn{10^{-15}} of the carrying capacity to within \eqn{10^{-12}} of it. Near a fold two roots lie
#' close together, so every dip between grid points is searched too. For the production forms
#' `"bellows_map"` and `"exponential_map"`, the grid spans the same 28 orders of magnitude about
#' \eqn{K} and \eqn{1 / R} respectively.
#'
#' For any other model, Newton's method starts from the model's initial state, and from random
#' states up to 8 orders of magnitude from it. Such a search can miss fixed points, and a message
#' says so. The more species there are, the more `starts` the search needs.
#'
#' @param model A model without periodic forcing.
#' @param boundary Flag: also look for fixed points at which some species are absent?
#' @param starts Whole number of starts of the search.
#' @param seed Whole number, or `NULL` to take one from R's generator.
#' @param threads Whole number, or `NULL` for the option `trophodyn.threads`, else the cores
#'   available. The result does not depend on it.
#' @return A list with
#' * `points`, a data frame: the number of the `point`; its `class` and `leading` real part, as in
#'   [stability()]; `production_exponent` and `feeding_exponent`, the means over producers and over
#'   consumers of the exponents of [generalise()]; and the `signature`. That gives the sign of each
#'   eigenvalue's real part, with `j` for a complex one, as in Table 3.1 of Awender (2023):
#'   `"+j +j - -"` is a growing oscillation and two directions of decay.
#' * `biomass` and `eigenvalues`, matrices with a row for each point. A row of `biomass` serves as
#'   the `state` of [stability()], [generalise()] and [continuation()].
#' * `complete`: is the list known to hold every fixed point asked for?
#'
#' `as.data.frame()` has a row for each point and species, and `autoplot()` draws the biomasses.
#' @inherit generalise references
#' @examples
#' model <- four_species_model(half_saturation = 0.3, omnivory = 0.5, capacity = 5)
#' found <- fixed_points(model)
#' found
#' as.data.frame(generalise(model, state = found$biomass[2, ]))
#'
#' rivals <- glv_model(c(a = 1, b = 1), -rbind(c(1, 2), c(2, 1)))
#' autoplot(fixed_points(rivals, boundary = TRUE, seed = 1, threads = 1))
#' @export
fixed_points <- function(model, boundary = FALSE, starts = 200, seed = NULL, threads = NULL) {
  core <- check_steady_model(model)
  request <- list(
    boundary = check_flag(boundary), starts = check_count(starts, max = 1e7),
    threads = check_threads(threads), seed = check_seed(seed)
  )
  species <- model$species$species
  check_limit(c(request$starts, length(species)), "cells", "The search", "Use fewer `starts`.")
  found <- cpp_fixed_points(core, request)
  count <- length(found$signature)
  notes <- c(
    if (!found$complete) {
      text_of("Searched from {request$starts} start{?s}: there may be other fixed points.")
    },
    if (found$continuum) {
      text_of(c(
        "Some fixed points are not isolated, as when consumers share a diet.",
        "One is listed for each set of species."
      ))
    }
  )
  inform(notes)
  variables <- sum(is_moving(model, core))
  points <- plain_table(c(list(point = seq_len(count)), found$states, found["signature"]))
  new_object(c(with_states(list(points = points), found$biomass, model), list(
    eigenvalues = matrix(found$eigenvalues, count, variables, byrow = TRUE),
    complete = found$complete, notes = as.character(notes)
  )), "trophodyn_fixed_points")
}

#' `check_model()` for a model whose steady states are sought
#' @inheritParams check_model
#' @noRd
check_steady_model <- function(model, arg = caller_arg(model), call = caller_env()) {
  core <- check_model(model, arg, call)
  check_unforced(model, call)
  check_square(model$species$species, call)
  if (all(core$constant)) {
    refuse(c("Every species of {.arg {arg}} is constant.", i = "Let at least one vary."), call)
  }
  core
}

#' A matrix with a row for each state
#' @param biomass Numeric vector: the states, one after another.
#' @param species Character vector.
#' @noRd
state_rows <- function(biomass, species) {
  matrix(biomass, ncol = length(species), byrow = TRUE, dimnames = list(NULL, species))
}

#' Check an object that has a table of `points` and a matrix of their `biomass`
#' @param x Any value.
#' @param class,what Strings, as in `check_object()`.
#' @param numbers Character vector: the columns of `points` that must be finite numbers.
#' @param fields Named list of predicates for further parts.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
check_states <- function(x, class, what, numbers, fields, arg, call) {
  sound_points <- function(table) {
    exponents <- c("production_exponent", "feeding_exponent")
    table_of("class", c(exponents, "leading"), c("point", numbers))(table) &&
      isTRUE(all(table$leading < Inf)) &&
      all(table$class %in% names(class_colours))
  }
  sound_biomass <- function(cells) {
    is.matrix(cells) && all_from(cells, 0, nrow(x$points) * ncol(cells)) &&
      is.character(colnames(cells)) && !anyNA(colnames(cells)) && !anyDuplicated(colnames(cells))
  }
  parts <- list(points = sound_points, biomass = sound_biomass, notes = is.character)
  check_object(x, class, what, c(parts, fields), arg, call)
}

#' Check a result of `fixed_points()`
#' @inheritParams check_states
#' @noRd
check_fixed_points <- function(x, arg = caller_arg(x), call = caller_env()) {
  what <- "a result of `fixed_points()`"
  check_states(x, "trophodyn_fixed_points", what, NULL, list(complete = rlang::is_bool), arg, call)
  check_intact(rlang::is_character(x$points[["signature"]], nrow(x$points)), "points", arg, call)
}

#' A row for each point and species
#' @param x An object that has passed `check_states()`.
#' @noRd
long_states <- function(x) {
  species <- colnames(x$biomass)
  columns <- lapply(x$points, rep, each = length(species))
  columns$species <- rep(species, nrow(x$biomass))
  columns$biomass <- as.vector(t(x$biomass))
  plain_table(columns, c("branch", "point", "value", "species", "biomass"))
}

#' @export
as.data.frame.trophodyn_fixed_points <- function(x, ...) {
  check_fixed_points(x)
  long_states(x)
}

#' @export
print.trophodyn_fixed_points <- function(x, ...) {
  check_fixed_points(x)
  count <- nrow(x$points)
  shown <- seq_len(min(count, 10))
  small <- ncol(x$biomass) <= 6
  lines <- vapply(shown, function(k) {
    state <- x$biomass[k, ]
    paste0(k, ": ", x$points$class[k], if (small) {
      paste0(" (", x$points$signature[k], ") at ", toString(paste(names(state), signif(state, 4))))
    } else {
      paste0(", ", sum(state > 0), " species, leading real part ", signif(x$points$leading[k], 4))
    })
  }, "")
  print_summary(
    x, paste0(
      text_of("{count} fixed point{?s}"),
      if (x$complete) " with all species present, and no others" else " found"
    ),
    lines, if (count > 10) paste("and", count - 10, "more: see `$points`")
  )
}
