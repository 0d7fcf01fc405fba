#' Reference points for fishing, with intervals
#'
#' Finds the fishing that gives each stock or fleet its largest yield, and the fishing at which
#' stocks collapse. With a `goal`, it finds the best fishing of all stocks or fleets at once. For a
#' recipe from [perturb_recipe()] or for a fit, it does so for each random draw of the model. All
#' results are steady states, which are found without long runs.
#'
#' # One stock or fleet at a time
#'
#' The `harvest` of one stock, or the `effort` of one fleet, is varied while all other fishing stays
#' as it is. The results agree with [yield_curve()].
#'
#' | `point` | Is |
#' |---|---|
#' | `now`, `now_yield`, `now_biomass` | the model's own harvest or effort, its yield and biomass |
#' | `best`, `best_yield`, `best_biomass` | the same three at the largest yield |
#' | `now_over_best` | `now` divided by `best`, which is above 1 in overfishing |
#' | `unfished_biomass` | the biomass without this fishing |
#' | `collapse` | the fishing at which the stock, or a fleet's first stock, is lost; or `Inf` |
#'
#' A fleet's biomass is that of all the species that it catches. Its largest yield can lie far
#' beyond `collapse`, where only the most productive of them are left. For the best effort that
#' keeps every stock, give `goal = "yield"` and a `limit`.
#'
#' # All at once
#'
#' The search starts from the model's own fishing and climbs towards the `goal`, keeping every
#' species above its `limit`. It finds the nearest peak, which need not be the highest. Profit is
#' revenue less any costs; see [drivers]. The points are `now`, `best` and `best_yield`.
#'
#' @param x A model that has a steady state, a recipe from [perturb_recipe()], or a fit. A fit's
#'   forcing series and its anomaly of production describe the past, and are left out.
#' @param species `NULL`, or the names of stocks. `NULL` takes the stocks that are fished, and of a
#'   stock with stanzas only the stanza that is caught most. If there is a `goal` and the model has
#'   fleets, `NULL` takes the fleets instead.
#' @param fleets `NULL`, the names of fleets, or `TRUE` for all; in place of `species`.
#' @param ... Must be empty.
#' @param others String: do the other species `"respond"`, or are they `"held"` at their biomasses,
#'   as in an assessment of a single stock?
#' @param goal `NULL`, or the total to maximise over all the stocks or fleets: `"yield"` or
#'   `"profit"`.
#' @param limit For a `goal`, numbers by species, below 1: the least biomass allowed, as a share of
#'   the species' biomass in the model's steady state. A species that is left out must keep a
#'   thousandth.
#' @inheritParams press_response.trophodyn_recipe
#' @param object A result of `reference_points()`.
#' @return A list of these tables, in which a `value` is the median of the draws, with its `lower`
#'   and `upper` bounds. `tidy()` gives the first, and `autoplot()` draws it.
#'
#'   | Table | Holds |
#'   |---|---|
#'   | `points` | each `point` of each `species` or `fleet` |
#'   | `overfishing` | for each stock or fleet, the `share` of the draws with `now` above `best` |
#'   | `lost` | without a `goal`: each species `lost` in most draws, and at what fishing |
#'   | `total` | with a `goal`: the total yield or profit, `now` and at `best` |
#'   | `biomass` | with a `goal`: each biomass at `best`, as a share of its present value |
#' @seealso `vignette("advice")`
#' @examples
#' example <- function(name) system.file("extdata", name, package = "trophodyn")
#' bay <- mass_balance(read_foodweb(example("bay-diets.csv"), example("bay-groups.csv")))
#' model <- parameterise(bay, "arena")
#' reference_points(model, goal = "yield", limit = 0.5)
#' recipe <- perturb_recipe(model, uncertainty = list(PB = 0.1, vulnerability = 0.5))
#' points <- reference_points(recipe, c("Cod", "Herring"), replicates = 30, seed = 1, threads = 1)
#' points
#' autoplot(points)
#' @concept MSY
#' @concept fishing
#' @order 1
#' @export
reference_points <- function(x, species = NULL, fleets = NULL, ..., others = "respond", goal = NULL,
                             limit = 0.5, replicates = 200, seed = NULL, level = 0.95,
                             threads = NULL, progress = interactive()) {
  call <- environment()
  check_given(x)
  check_no_dots(...)
  is_held <- check_choice(others, c("respond", "held")) == "held"
  if (!is.null(goal)) check_choice(goal, c("yield", "profit"))
  if (is.null(goal) && !missing(limit)) refuse("{.arg limit} is for a {.arg goal}.")
  if (!is.null(goal) && is_held) refuse("With a {.arg goal}, the other species always respond.")
  asked <- check_draws_request(replicates, seed, level, threads, progress, is_model(x, arg = "x"))
  with_notes({
    source <- steady_source(x, call)
    target <- fishing_targets(source$model, species, fleets, goal, call)
    source <- source_with_model(source, target$model, call)
    names <- target$model$species$species
    question <- list(
      size = length(names), parameter = core_names(target$parameter, target$model),
      index = target$at
    )
    found <- if (is.null(goal)) {
      separate_points(source, target, question, is_held, asked, call)
    } else {
      limit <- check_per_species(limit, names, min = 0, below = 1, default = 0, call = call)
      question$limit <- pmax(limit, 1e-3) * (names %in% living_names(target$model))
      joint_points(source, target, question, goal, asked, call)
    }
    efforts <- if (length(terms_of(target$model, "fleets")) > 0) target$model$parameters$effort
    if (target$parameter == "harvest" && any(efforts != 1)) {
      warn_and_note(
        "The model's {.field effort} multiplies these harvests. A fishing mortality is a yield over
         its biomass."
      )
    }
    warn_of_pace(target$model, names[rowSums(target$caught) > 0])
    warn_of_terms(target$model)
    about <- list(parameter = target$parameter, goal = goal, level = level, notes = character())
    new_object(c(found, about), "trophodyn_reference")
  })
}

#' What is fished
#' @param model A checked model.
#' @inheritParams reference_points
#' @inheritParams refuse
#' @return List of the `model` with its term of fishing; the `parameter`; the targets' `names`,
#'   where they are `at` and the `key` that tells their kind; and matrices with a column for each:
#'   which species are `caught`, and the `weights` of its yield, as in `money_weights()`.
#' @noRd
fishing_targets <- function(model, species, fleets, goal, call) {
  if (!is.null(species) && !is.null(fleets)) {
    refuse("Give {.arg species} or {.arg fleets}, not both.", call)
  }
  has_fleets <- holds_flows(model) && length(fleet_names(model[["web"]]$species)) > 0
  if (is.null(species) && is.null(fleets) && !is.null(goal) && has_fleets) fleets <- TRUE
  parameter <- if (is.null(fleets)) "harvest" else "effort"
  model <- quietly(with_drivers(model, parameter, call))
  if (length(terms_of(model, if (is.null(fleets)) "harvest" else "fleets")) == 0) {
    refuse("The model's {.field {parameter}} is a parameter of your own. Rename it.", call)
  }
  names <- model$species$species
  weights <- 0 * money_weights(model)[, 1]
  if (is.null(fleets)) {
    if (has_fleets && is.character(species) && any(
      setdiff(species, names) %in% fleet_names(model$web$species)
    )) {
      refuse("Name a fleet in {.arg fleets}, and not in {.arg species}.", call)
    }
    at <- check_species(species %||% fished_stocks(model), names, "species", call)
    caught <- outer(seq_along(names), at, "==")
    counted <- outer(seq_along(weights), at, "==")
  } else {
    term <- terms_of(model, "fleets")[[1]]
    chosen <- if (isTRUE(fleets)) term$keys$species[sort(unique(term$fleet))] else fleets
    at <- check_owners(chosen, model, "effort", "fleets", call)
    caught <- outer(names, term$species, "==") %*% outer(term$fleet, at, "==") > 0
    counted <- outer(c(0 * seq_along(names), term$fleet, 0 * term[["fixed_cost"]]), at, "==")
  }
  if (length(at) == 0) refuse("Nothing is fished. Name the {.arg species} to harvest.", call)
  list(
    model = model, parameter = parameter, names = owner_names(model, parameter)[at], at = at,
    key = if (is.null(fleets)) "species" else "fleet", caught = caught + 0, weights = counted + 0
  )
}

#' The living species that have a harvest, with only the stanza of each stock that is caught most
#' @inheritParams fishing_targets
#' @noRd
fished_stocks <- function(model) {
  names <- model$species$species
  caught <- model$species$harvest * usual_start(model) * (names %in% living_names(model))
  first <- !duplicated(stock_numbers(model)[order(-caught)])
  intersect(names[caught > 0], names[order(-caught)][first])
}

#' By species, a number that the stanzas of one stock share
#' @inheritParams fishing_targets
#' @noRd
stock_numbers <- function(model) {
  numbers <- seq_len(nrow(model$species))
  for (term in terms_of(model, "stanzas")) {
    numbers <- given_or(-term$stock[match(model$species$species, stanza_names(term))], numbers)
  }
  numbers
}

#' The tables for each target by itself
#' @param source List from `steady_source()`.
#' @param target List from `fishing_targets()`.
#' @param question List: what both questions take in C++.
#' @param is_held Flag.
#' @param asked List from `check_draws_request()`.
#' @inheritParams refuse
#' @noRd
separate_points <- function(source, target, question, is_held, asked, call) {
  names <- target$model$species$species
  stocks <- stock_numbers(target$model)
  free <- (outer(stocks, stocks, "==") %*% target$caught > 0 | !is_held) + 0
  question <- c(
    question, target[c("weights", "caught")], list(kind = "reference points", free = free)
  )
  each <- 9 + length(names)
  found <- all_answers(source, question, each * length(target$at), asked, call)
  cells <- found$answers
  cells[] <- ifelse(cells == -1, Inf, ifelse(cells == -2, NA, cells))
  rows <- function(k) cells[c(outer(k, each * (seq_along(target$at) - 1), "+")), , drop = FALSE]
  points <- c(
    "now", "now_yield", "now_biomass", "best", "best_yield", "best_biomass", "unfished_biomass",
    "collapse"
  )
  values <- c(stats::setNames(lapply(1:8, rows), points), list(now_over_best = rows(1) / rows(4)))
  doubts <- list(
    "The yield still rises where the stable states or the search end, so the best is at that edge" =
      rows(9) > 0,
    "A stock is lost before the yield is largest" = given_or(rows(8) < rows(4), FALSE),
    "The steady state could not be followed all the way" = is.na(rows(7) + rows(8))
  )
  for (doubt in names(doubts)) {
    whose <- target$names[rowMeans(doubts[[doubt]]) > 0.025]
    if (length(whose) > 0) warn_and_note("{doubt}, in some or all cases of {.val {few(whose)}}.")
  }
  lost <- plain_table(c(
    stats::setNames(list(rep(target$names, each = length(names))), target$key),
    list(lost = rep(names, length(target$at))),
    draws_spread(rows(9 + seq_along(names)), asked$level)
  ))
  lost <- lost[is.finite(lost$value), ]
  lost <- plain_table(lost[order(match(lost[[1]], target$names), lost$value), ])
  c(points_tables(values, target, asked$level), list(lost = lost, draws = found$draws))
}

#' The tables for all targets together
#' @param goal String.
#' @inheritParams separate_points
#' @noRd
joint_points <- function(source, target, question, goal, asked, call) {
  model <- target$model
  names <- model$species$species
  objective <- if (goal == "yield") rowSums(target$weights) else profit_weights(target, call)
  question <- c(question, list(kind = "best fishing", weights = cbind(target$weights, objective)))
  count <- length(target$at)
  found <- all_answers(source, question, 3 + 3 * count + length(names), asked, call)
  rows <- function(k) found$answers[k, , drop = FALSE]
  if (any(rows(3) > 0)) {
    warn_and_note(
      "The best steady state is unstable in {percent_text(mean(rows(3)))} of the cases, and the web
       would not stay there. Raise the {.arg limit}."
    )
  }
  values <- lapply(c(now = 0, best = 1, best_yield = 2), function(k) rows(3 + k * count + 1:count))
  unbounded <- target$names[rowSums(values$now > 0 & values$best > 900 * values$now) > 0]
  if (length(unbounded) > 0) {
    warn_and_note(
      "Nothing limits the best {target$parameter} of {.val {few(unbounded)}}. The search stopped at
       1,000 times the model's own."
    )
  }
  # Where a fishery is best closed, the search approaches 0 without reaching it.
  closed <- values$best < 1e-4 * values$now
  values$best[closed] <- values$best_yield[closed] <- 0
  biomass <- rows(3 + 3 * count + seq_along(names))
  c(points_tables(values, target, asked$level), list(
    total = plain_table(c(list(point = c("now", "best")), draws_spread(rows(1:2), asked$level))),
    biomass = plain_table(c(
      list(species = names), draws_spread(biomass, asked$level),
      list(at_limit = rowMeans(biomass < 1.001 * question$limit))
    )),
    draws = found$draws
  ))
}

#' The weights that give the profit of some fleets
#' @inheritParams separate_points
#' @noRd
profit_weights <- function(target, call) {
  term <- first_term(target$model, "fleets")
  chosen <- term$fleet %in% target$at
  earned <- ifelse(chosen & term$landed > 0, term$landed * term$price, 0)
  if (target$key != "fleet" || anyNA(earned)) {
    refuse(c(
      "Profit needs fleets, with a price for all that they land.",
      i = "Give the web a column such as {.val price: Trawlers} for each; see {.code ?drivers}."
    ), call)
  }
  has_costs <- !is.null(term[["fixed_cost"]])
  if (!has_costs) add_note("The fleets have no costs, so their profit is their revenue.")
  c(numeric(nrow(target$model$species)), earned, if (has_costs) -chosen)
}

#' The tables `points` and `overfishing`
#' @param values List by point, of matrices `[target, draw]`.
#' @param level Number.
#' @inheritParams separate_points
#' @noRd
points_tables <- function(values, target, level) {
  keyed <- function(names, ...) plain_table(c(stats::setNames(list(names), target$key), ...))
  points <- keyed(
    rep(target$names, length(values)), list(point = rep(names(values), each = length(target$at))),
    draws_spread(do.call(rbind, values), level)
  )
  list(
    points = plain_table(points[order(match(points[[1]], target$names)), ]),
    overfishing = keyed(target$names, list(share = rowMeans(values$now > values$best)))
  )
}
