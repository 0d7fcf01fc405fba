#' The steady state that no species can invade
#'
#' Finds, without simulating, which species of a Lotka-Volterra model persist, and their mean
#' biomasses in the long run. At the saturated point \eqn{p} the growth rates \eqn{r + A p} are 0
#' for the species present, and at most 0 for the rest.
#'
#' The model must be dissipative: for some positive weights \eqn{d}, the symmetric part of
#' \eqn{\mathrm{diag}(d) A}{diag(d) A} has no positive eigenvalue. If all its eigenvalues are
#' negative, every run that starts with all species ends at \eqn{p}. If `A` is antisymmetric, runs
#' keep moving and their time averages tend to \eqn{p}.
#'
#' The function looks for the weights itself. It first tries equal weights, then weights that make
#' `A` symmetric or antisymmetric. It searches for other weights only if there are at most 300
#' species and all limit themselves. If it finds no weights, it gives an error. That is the case for
#' most webs that have omnivores and losses in assimilation.
#'
#' The method is Andersen and Ye's (1999) homogeneous interior-point algorithm. The growth rates at
#' its answer are checked against the definition above, to within \eqn{10^{-11}} times each species'
#' gains and losses.
#'
#' @param model A Lotka-Volterra model, such as one from [glv_model()] or [hierarchy_recipe()]; its
#'   replicator form; or a flow model that has a [lotka_volterra_form()].
#' @param details Flag: return the list described below, instead of the biomasses alone?
#' @return A numeric vector of biomasses named by species, with 0 for the species that die out. If
#'   there is no saturated point, that is an error. If there are many, the function warns. It then
#'   returns a point in which every species is present that is present in any of them.
#'
#'   With `details = TRUE` there is neither error nor warning, and the result is a list with
#'   `as.data.frame()` and `autoplot()` methods:
#'
#'   | | |
#'   |---|---|
#'   | `status` | `"unique"`, `"not unique"` or `"none"` |
#'   | `biomass` | the biomasses at the point; all `NA` if there is no point |
#'   | `invasion` | each species' growth per unit biomass at the point |
#'   | `persistent` | the names of the species present |
#'   | `unbounded` | if there is no point: species of which at least one grows without bound |
#'   | `weights` | \eqn{d}, for the species of the Lotka-Volterra form |
#' @references Andersen, E. D. and Ye, Y. (1999). On a homogeneous algorithm for the monotone
#'   complementarity problem. *Mathematical Programming* 84, 375-399.
#' @examples
#' model <- draw(hierarchy_recipe(10), seed = 1)
#' saturated_point(model)
#' point <- saturated_point(model, details = TRUE)
#' point
#' as.data.frame(point)
#' autoplot(point)
#' @export
saturated_point <- function(model, details = FALSE) {
  model <- as_lv_model(model)
  check_flag(details)
  point <- find_saturation(model)
  if (details) {
    return(point)
  }
  check_saturated(point)
  if (point$status == "not unique") {
    warn(c(
      "The saturated point is not unique: this is one of a continuum.",
      i = "Where a run ends up, or its time average, depends on where it starts."
    ))
  }
  point$biomass
}

#' The whole result of `saturated_point()`
#' @param model A checked Lotka-Volterra model.
#' @inheritParams refuse
#' @noRd
find_saturation <- function(model, call = caller_env()) {
  species <- model$species$species
  system <- if (model$replicator) model_from_shares(model, call) else model
  found <- cpp_saturated_point(check_model(system, "model", call))
  exists <- found$status != "none"
  biomass <- if (exists) found$biomass else rep(NA_real_, length(species))
  invasion <- if (exists) found$invasion else biomass
  if (exists && model$replicator) {
    total <- 1 + sum(biomass)
    biomass <- c(biomass, 1) / total
    invasion <- c(invasion, 0) / total
  }
  new_object(list(
    status = found$status, biomass = stats::setNames(biomass, species),
    invasion = stats::setNames(invasion, species), persistent = species[which(biomass > 0)],
    unbounded = species[which(!exists & found$biomass > 0)], weights = found$weights
  ), "trophodyn_saturation")
}

#' Refuse to go on without a saturated point
#' @param point Result of `find_saturation()`.
#' @inheritParams refuse
#' @noRd
check_saturated <- function(point, call = caller_env()) {
  if (point$status == "none") {
    refuse(c(
      "No saturated point exists: the model is unbounded.",
      x = "At least one of these grows without limit: {.val {few(point$unbounded)}}.",
      i = "Give them self-limitation, or lower their growth rates."
    ), call, species = point$unbounded)
  }
}

#' Check the whole result of `saturated_point()`
#' @param x Any value.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
check_saturation <- function(x, arg = caller_arg(x), call = caller_env()) {
  by_species <- function(values) {
    rlang::is_bare_double(values, length(x$biomass)) && is.null(dim(values)) &&
      rlang::is_dictionaryish(values) && length(values) > 0 &&
      (x$status == "none" || all(is.finite(values)))
  }
  fields <- list(
    status = function(status) rlang::is_string(status, c("unique", "not unique", "none")),
    biomass = by_species, invasion = by_species, persistent = is.character, unbounded = is.character
  )
  check_object(x, "trophodyn_saturation", "a result of `saturated_point()`", fields, arg, call)
}

#' @export
print.trophodyn_saturation <- function(x, ...) {
  check_saturation(x)
  print_summary(x, paste("Saturated point:", x$status), if (x$status == "none") {
    text_of("At least one of these grows without limit: {.val {few(x$unbounded)}}")
  } else {
    text_of(c(
      "{length(x$persistent)} of {length(x$biomass)} species persist",
      if (length(x$persistent) > 0) "({.val {few(x$persistent)}})"
    ))
  })
}

#' @export
as.data.frame.trophodyn_saturation <- function(x, ...) {
  check_saturation(x)
  data.frame(
    species = names(x$biomass), biomass = unname(x$biomass), persistent = unname(x$biomass > 0),
    invasion = unname(x$invasion)
  )
}

#' @export
autoplot.trophodyn_saturation <- function(object, ...) {
  check_no_dots(...)
  check_saturation(object)
  check_saturated(object)
  rows <- as.data.frame(object)
  panels <- c("Biomass, if persistent", "Invasion rate, if not")
  rows$panel <- panels[2 - rows$persistent]
  rows$value <- ifelse(rows$persistent, rows$biomass, rows$invasion)
  rows$species <- factor(rows$species, rows$species)
  species <- levels(rows$species)
  ggplot2::ggplot(rows, ggplot2::aes(.data$species, .data$value, fill = .data$panel)) +
    ggplot2::geom_col(show.legend = FALSE) +
    ggplot2::facet_grid(panel ~ ., scales = "free_y", switch = "y") +
    species_axis("x", species, "Species") +
    ggplot2::scale_fill_manual(values = stats::setNames(group_colours(2), panels)) +
    ggplot2::labs(y = NULL) +
    plot_theme() +
    names_along_bottom(species) +
    ggplot2::theme(strip.placement = "outside", strip.background = ggplot2::element_blank())
}
