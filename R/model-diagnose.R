#' Is a model feasible?
#'
#' A model is feasible if it passes two tests. First, it has a steady state with every species
#' present. Second, none of its consumers could live without food. Parameters chosen one by one
#' often fail the first test. Pimenov's naive method in [parameterise()] always passes the first,
#' and often fails the second. A Lotka-Volterra model does not say who is a consumer, so it gets
#' only the first test.
#'
#' If a flow model was not built at a steady state, one is searched for as in [equilibrium()]. The
#' species at fault are then those that die out during the search.
#'
#' @param model A model without periodic forcing.
#' @return A list of `feasible`, a flag, and `faults`, a data frame of each `species` at fault, the
#'   `problem`, and the `value` of its steady-state biomass or its growth rate without food.
#'   `notes` names any species whose rates are implausible, as [parameterise()] does.
#'   `as.data.frame()` gives `faults`.
#' @examples
#' feasibility(parameterise(ythan, method = "naive"))
#' feasibility(glv_model(c(grass = 1, vole = -2), rbind(c(-1, -1), c(1, 0))))
#' @export
feasibility <- function(model) {
  core <- check_model(model)
  check_unforced(model)
  species <- model$species$species
  state <- if (!is_plain_lv(model) || model$replicator) {
    quietly(steady_state(model, core))[seq_along(species)]
  } else {
    cpp_linear_solution(core)
  }
  if (length(state) == 0) refuse_singular(environment())
  absent <- !(state > 0) & !species %in% pool_names(model)
  alone <- cpp_evaluate(core, list(state = numeric(length(species)), time = 0), "growth")
  free <- species %in% model[["links"]]$consumer & !core$constant &
    (alone > 0 | alone == 0 & (model$species[["self_limitation"]] %||% 0) == 0)
  faults <- data.frame(
    species = c(species[absent], species[free]),
    problem = rep(c("no positive biomass", "lives without food"), c(sum(absent), sum(free))),
    value = unname(c(state[absent], alone[free]))
  )
  result <- new_object(list(feasible = nrow(faults) == 0, faults = faults), "trophodyn_feasibility")
  excess <- feeding_excess(model[["balance"]])
  if (length(excess) > 0) result$notes <- excess_text(excess)
  result
}

#' @export
as.data.frame.trophodyn_feasibility <- function(x, ...) {
  fields <- list(faults = table_of(c("species", "problem"), "value"))
  check_object(x, "trophodyn_feasibility", "a result of `feasibility()`", fields)$faults
}

#' @export
print.trophodyn_feasibility <- function(x, ...) {
  faults <- as.data.frame(x)
  lines <- vapply(unique(faults$problem), function(problem) {
    text_of("{problem}: {.val {few(faults$species[faults$problem == problem])}}")
  }, "")
  title <- text_of("Not feasible: {length(unique(faults$species))} species at fault")
  doubts <- as.character(x[["notes"]])
  if (nrow(faults) == 0) title <- paste0("Feasible", if (length(doubts) > 0) " in arithmetic only")
  print_summary(NULL, title, lines, doubts)
  invisible(x)
}

#' How feeding rates scale with body mass
#'
#' Regresses the logarithm of each species' steady-state feeding rate on the logarithm of its body
#' mass, by least squares. For a basal species the rate is gross production. By default, metabolism
#' has the slope -1/4. The more predation matters, the further the slope of feeding departs from
#' that value.
#'
#' @param model A model from [parameterise()].
#' @param level Number between 0 and 1: the confidence level.
#' @return A data frame of one row: the `slope`, the `lower` and `upper` ends of its interval, the
#'   `intercept` (natural logarithm) and the number of `species`. The interval treats species as
#'   independent. For the spread under uncertain rates, use [perturb_recipe()].
#' @examples
#' allometric_slope(parameterise(ythan))
#' @export
allometric_slope <- function(model, level = 0.95) {
  check_model(model)
  level <- check_number(level, above = 0, below = 1)
  rates <- model[["balance"]]
  if (is.null(rates)) refuse("{.arg model} must come straight from {.fn parameterise}.")
  known <- all_from(rates[["mass"]], 1e-300, nrow(rates)) &&
    all_from(rates[["feeding"]], 1e-300, nrow(rates))
  if (!known || nrow(rates) < 3 || diff(range(log(rates$mass))) < 1e-6) {
    refuse(c(
      "A slope needs three or more species, with masses that are known and differ.",
      i = "Give the web's species a {.field mass}."
    ))
  }
  line <- cpp_allometry(rates)
  margin <- stats::qt((1 + level) / 2, nrow(rates) - 2) * line[3]
  data.frame(
    slope = line[1], lower = line[1] - margin, upper = line[1] + margin, intercept = line[2],
    species = nrow(rates)
  )
}
