# The term of a web's fleets, which a model gains when `effort` is first named; and the tables of
# fleets in runs. The help for users is `?drivers`.

kind_fleets <- list(
  brings = "effort", rank = 6, scales = "harvest",
  entries = c("fleet", "share", "landed", "price", "fixed_cost", "effort_cost"),
  made = function(model, call) with_fleets(model, call),
  forbids = function(term, model, name, species, value, call) {
    if (name == "discard_limit") refuse_discard_limit(call)
  },
  line = function(term, model) text_of("Fleets: {.val {few(term$keys$species)}}")
)

#' Refuse a limit on discards beside effort
#' @inheritParams refuse
#' @noRd
refuse_discard_limit <- function(call) {
  refuse(c(
    "A model cannot have both {.field effort} and a {.field discard_limit}.",
    i = "Leave the limit at {.code 1e100}, so that discards follow effort."
  ), call)
}

#' A model with the term of its web's fleets, each at an effort of 1
#' @param model A checked model.
#' @inheritParams refuse
#' @noRd
with_fleets <- function(model, call) {
  species <- if (holds_flows(model)) model[["web"]]$species
  parts <- if (length(fleet_names(species)) > 0) fleet_parts(species, call)
  fleets <- parts$names
  present <- species$species %in% model$species$species
  at <- if (!is.null(parts)) which(parts$landed + parts$discarded > 0 & present, arr.ind = TRUE)
  if (NROW(at) == 0) {
    refuse(c(
      "The model has no fleets, and so no {.field effort}.",
      i = "Give its web a column such as {.val landings: Trawlers} for each, and balance it."
    ), call)
  }
  if (any(model$species[["discard_limit"]] < 1e100)) refuse_discard_limit(call)
  if (!identical(fleets, fleet_names(species))) {
    inform(text_of("The catch that no fleet takes is that of {.val {utils::tail(fleets, 1)}}."))
  }
  check_intact(is.numeric(species[["catch"]]), "web", "model", call)
  caught <- (parts$landed + parts$discarded)[at]
  term <- list(
    kind = "fleets", species = species$species[at[, 1]], fleet = unname(at[, 2]),
    share = caught / species$catch[at[, 1]], landed = parts$landed[at] / caught,
    price = parts$price[at], routes = fleet_routes(model, parts, call),
    own = "effort", keys = list(species = fleets, other = rep(NA_character_, length(fleets)))
  )
  if (!all(is.na(c(parts$fixed[at], parts$variable[at])))) {
    earned <- given_or(parts$landed[at] * parts$price[at], 0)
    term$fixed_cost <- earned * given_or(parts$fixed[at], 0)
    term$effort_cost <- earned * given_or(parts$variable[at], 0)
  }
  with_term(model, term, NULL, parameters = list(effort = rep(1, length(fleets))), call = call)
}

#' The `routes` of each fleet's discards, as shares of their species' harvest
#' @inheritParams with_fleets
#' @inheritParams fleet_discards
#' @noRd
fleet_routes <- function(model, parts, call) {
  species <- model$web$species
  pools <- species$species[!species$living]
  routes <- bind_rows(Map(function(reached, k) {
    share <- reached / species$catch
    at <- which(share > 0, arr.ind = TRUE)
    list(
      from = species$species[at[, 1]], pool = pools[at[, 2]], share = share[at],
      fleet = rep(k, nrow(at))
    )
  }, fleet_discards(species, parts, call), seq_along(parts$names)))
  names <- model$species$species
  lapply(routes, `[`, routes$from %in% names & routes$pool %in% names)
}

#' A run's catches by period, fleet and species; `NULL` if its model has no fleets
#' @param taken Matrix `[period, entry]`: each entry's catch between the times of output.
#' @param run A run.
#' @param model A checked model, with the terms that the run's events added.
#' @noRd
fleet_catches <- function(taken, run, model) {
  term <- terms_of(model, "fleets")
  if (length(term) == 0 || is.null(run[["catch"]])) {
    return(NULL)
  }
  term <- term[[1]]
  periods <- length(run$times) - 1
  entries <- seq_along(term$share)
  # The entries' costs, if there are any, follow their catches.
  if (ncol(taken) == 0) taken <- matrix(0, periods, 2 * length(entries))
  # An event's harvest and a fixed catch belong to no fleet.
  whole <- run$catch[periods + 1, ] - run$catch[1, ]
  of_species <- outer(term$species, colnames(run$catch), "==")
  others <- which(whole - c(colSums(taken)[entries] %*% of_species) > 1e-9 * whole)
  caught <- if (ncol(taken) > length(entries)) taken[, entries, drop = FALSE] else taken
  rest <- if (length(others) > 0) diff(run$catch[, others]) - caught %*% of_species[, others]
  unfleeted <- colnames(run$catch)[others]
  measured <- model$web$species[match(unfleeted, model$web$species$species), ]
  flows <- function(column) input_flows(measured, column, call = NULL)
  kept <- 1 - given_or(flows("discards") / flows("catch"), 0)
  limits <- model$species[["discard_limit"]][others]
  kept[limits <= model$species$harvest[others]] <- 1
  # For long tables this is several times as fast as `rep(each = )`.
  repeats <- rep(periods, length(entries) + length(others))
  each <- function(own, other) rep.int(unname(c(own, rep_len(other, length(others)))), repeats)
  amounts <- pmax.int(c(caught, rest), 0)
  landings <- amounts * each(term$landed, kept)
  revenue <- landings * each(term$price, NA_real_)
  revenue[landings == 0] <- 0
  table <- plain_table(list(
    from = rep.int(run$times[seq_len(periods)], length(repeats)),
    time = rep.int(run$times[-1], length(repeats)),
    fleet = each(term$keys$species[term$fleet], NA_character_),
    species = each(term$species, unfleeted), catch = amounts, landings = landings,
    discards = amounts - landings, revenue = revenue
  ))
  if (!is.null(term[["fixed_cost"]])) {
    unpriced <- each(term$landed > 0 & is.na(term$price), FALSE)
    table$cost <- replace(c(taken[, -entries], numeric(periods * length(others))), unpriced, NA)
  }
  table
}

#' The sums of fleets' catches that many runs keep; `NULL` if their model has no fleets
#' @inheritParams fleet_catches
#' @return List of the `weights`, a matrix `[entry, sum]`; and a `table` with a row for each `sum`
#'   and `factor` that gives some `amount` of a `fleet` and `species`.
#' @noRd
fleet_sums <- function(model) {
  term <- terms_of(model, "fleets")
  if (length(term) == 0) {
    return(NULL)
  }
  term <- term[[1]]
  count <- length(term$fleet)
  revenue <- ifelse(term$landed > 0, term$landed * term$price, 0)
  factors <- cbind(1, term$landed, 1 - term$landed, revenue)
  fleets <- sort(unique(term$fleet))
  totals <- do.call(cbind, lapply(fleets, function(k) replace(factors, term$fleet != k, 0)))
  own <- list(
    fleet = rep(term$fleet, 4), species = rep(term$species, 4),
    amount = rep(fleet_amounts, each = count), sum = rep(seq_len(count), 4), factor = c(factors)
  )
  whole <- list(
    fleet = rep(fleets, each = 4), species = rep(NA_character_, ncol(totals)),
    amount = rep(fleet_amounts, length(fleets)), sum = count + seq_len(ncol(totals)),
    factor = 1 + 0 * unname(colSums(totals))
  )
  weights <- unname(cbind(diag(count), given_or(totals, 0)))
  costs <- NULL
  if (!is.null(term[["fixed_cost"]])) {
    own_fleet <- outer(term$fleet, fleets, "==")
    costs <- list(
      fleet = fleets, species = rep(NA_character_, length(fleets)),
      amount = rep("cost", length(fleets)),
      sum = ncol(weights) + seq_along(fleets), factor = whole$factor[whole$amount == "revenue"]
    )
    weights <- rbind(cbind(weights, 0 * own_fleet), cbind(0 * weights, own_fleet))
  }
  table <- plain_table(bind_rows(Filter(length, list(whole, costs, own))))
  table$fleet <- term$keys$species[table$fleet]
  list(weights = weights, table = table)
}

#' The table of many runs' fleets
#' @param sums List from `fleet_sums()`, or `NULL`.
#' @param spread Data frame with a row for each period of each sum.
#' @param times Numeric vector.
#' @noRd
fleet_spread <- function(sums, spread, times) {
  if (is.null(sums)) {
    return(NULL)
  }
  periods <- length(times) - 1
  rows <- sums$table[rep(seq_len(nrow(sums$table)), each = periods), ]
  period <- rep_len(seq_len(periods), nrow(rows))
  plain_table(c(
    list(from = times[period], time = times[period + 1]), rows[c("fleet", "species", "amount")],
    spread[(rows$sum - 1) * periods + period, ] * rows$factor
  ))
}

#' The table of fleets of a run or of many, checked
#' @param run A checked run, or runs.
#' @param finite,numbers Character vectors: the columns that it must have.
#' @inheritParams refuse
#' @noRd
run_fleets <- function(run, finite = c("from", "time", "catch"), numbers = fleet_amounts,
                       call = caller_env()) {
  if (is.null(run[["fleets"]])) {
    refuse(c(
      "There are no catches by fleet.",
      i = "If the web has fleets, run {.code set_parameters(model, effort = 1)} to get them."
    ), call)
  }
  check_intact(table_of(c("fleet", "species"), numbers, finite)(run$fleets), "fleets", "x", call)
  run$fleets
}
