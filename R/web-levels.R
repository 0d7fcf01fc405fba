#' Trophic levels
#'
#' A basal species, one without resources, has level 1. By default every other species stands one
#' above the mean of its resources (Levine 1980). The equations are solved exactly, so loops and
#' cannibals need no special care: a cannibal counts itself among its resources.
#'
#' A species with no path from a basal one has no level. It gets `NaN`, with a warning, and is left
#' out of the means of its consumers.
#'
#' @param web A web, or a model that has one.
#' @param method String. `"prey_averaged"` gives all of a species' resources equal weight.
#'   `"weighted"` weights each resource by the `weight` of its link, or by its `flow` in a balanced
#'   web. `"shortest"` and `"longest"` count the species along the shortest and the longest chain up
#'   from a basal species. `"longest"` ignores cannibalism, and gives an error if the web has any
#'   other loop.
#' @return A numeric vector named by species.
#' @references Levine, S. (1980) Several measures of trophic structure applicable to complex food
#'   webs. *Journal of Theoretical Biology* 83, 195-207.
#' @examples
#' sort(trophic_levels(benguela))
#' trophic_levels(benguela, "weighted")["Hakes"]
#' @export
trophic_levels <- function(web, method = "prey_averaged") {
  web <- web_of(web)
  check_choice(method, c("prey_averaged", "weighted", "shortest", "longest"))
  if (missing(method) && !is.null(balance_record(web))) {
    inform(text_of("Each resource counts once. {.code method = \"weighted\"} weighs them by flow."))
  }
  if (method == "weighted") {
    web <- weighted_by_flow(web)
    link_weights(web)
  }
  levels <- stats::setNames(web_levels(core_web(web), method), web$species$species)
  if (anyNA(levels)) {
    warn(c(
      "No path leads from a basal species to {.val {few(names(levels)[is.na(levels)])}}.",
      i = "Their level is NaN. Add their resources, or drop them with {.code prune(web)}."
    ))
  }
  levels
}

#' Trophic levels without names or warnings
#' @param core List from `core_web()`.
#' @param method String, as in `trophic_levels()`.
#' @inheritParams refuse
#' @noRd
web_levels <- function(core, method = "prey_averaged", call = caller_env()) {
  if (method == "shortest") {
    distance <- cpp_basal_distance(core)
    return(ifelse(distance < 0, NaN, distance + 1))
  }
  if (method == "longest" && anyDuplicated(cpp_loop_groups(core))) {
    refuse(c(
      "A web with loops has no longest chain.",
      i = "Cut them with {.code break_loops(web)}, or use another {.arg method}."
    ), call)
  }
  check_level_equations(core, call)
  cpp_trophic_levels(core, method)
}

#' Refuse a web whose loops are too large for the equations of its levels
#' @inheritParams web_levels
#' @noRd
check_level_equations <- function(core, call) {
  largest <- max(tabulate(cpp_loop_groups(core)))
  check_limit(
    largest^2, "cells", "The equations for the levels within this web's loops",
    "Use `trophic_levels(web, \"shortest\")`.", call
  )
}
