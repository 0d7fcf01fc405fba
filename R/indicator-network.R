# The flows from which indicators are worked out. A network is a list of
#   flows        a matrix [from, to] of feeding, and of what reaches the pools
#   living       flags; and the vectors `biomass`, `input`, `respiration` and `catch`
#   stored       what a compartment gains, or loses, that no flow accounts for

#' The network of a balanced web
#' @param web A checked web.
#' @inheritParams refuse
#' @noRd
web_network <- function(web, call) {
  budget <- core_budget(web, call)
  size <- nrow(web$species)
  check_square(web$species$species, call)
  as_cells <- function(from, to, amount) {
    matrix(sum_by(amount, from + size * (to - 1), size^2), size)
  }
  passed <- lapply(budget[c("returns", "discards")], function(x) as_cells(x$from, x$pool, x$amount))
  feeding <- as_cells(budget$web$resource, budget$web$consumer, budget$web$weight)
  c(budget[c("living", "biomass", "respiration", "catch")], list(
    flows = feeding + passed$returns + passed$discards, input = budget$import,
    stored = budget$accumulation + pmin(budget$export, 0)
  ))
}

#' A function that turns a snapshot of a model (see src/balance/snapshot.h) into a network
#'
#' A model's rates do not say which of its losses are respiration. The losses that reach no pool are
#' therefore split between respiration and export as they were in the model's balance. If the model
#' has no balance, a living species' losses all count as respiration.
#' @param model A checked model.
#' @noRd
snapshot_reader <- function(model) {
  names <- model$species$species
  size <- length(names)
  living <- names %in% living_names(model)
  respired <- as.double(living)
  gross <- rep(1, size)
  if (holds_flows(model) && !is.null(model[["web"]]) && is_balanced(model$web)) {
    species <- model$web$species
    at <- match(names, species$species)
    returned <- returned_to_pools(species)
    lost <- species$respiration + species$egestion + species$death + pmax(species$export, 0) -
      returned
    respired <- given_or(pmin(species$respiration / lost, 1)[at], respired)
    net <- species$import - species$respiration - species$egestion
    gross <- given_or(ifelse(species$living & net > 0, species$import / net, 1)[at], 1)
  }
  function(snapshot) {
    cells <- matrix(snapshot, size)
    flows <- cells[, seq_len(size), drop = FALSE]
    own <- stats::setNames(asplit(cells[, size + 1:8, drop = FALSE], 2), c(
      "biomass", "gain", "production", "imported", "losses", "catch", "returned", "discarded"
    ))
    own <- lapply(own, as.vector)
    arriving <- colSums(flows)
    imported <- ifelse(own$imported < 1, arriving * own$imported / (1 - own$imported), own$gain)
    input <- imported + own$production * ifelse(arriving > 0, 1, gross)
    kept <- own$production + ifelse(living, own$gain, arriving)
    lost <- arriving + input - kept + own$losses
    eaten <- rowSums(flows) - own$returned - own$discarded
    c(own[c("biomass", "catch")], list(
      living = living, flows = flows, input = input,
      respiration = pmax(lost - own$returned, 0) * respired,
      stored = kept - own$losses - eaten - own$catch
    ))
  }
}

#' A network with its totals and diets by compartment added
#' @param network List, as above.
#' @noRd
with_totals <- function(network) {
  living <- network$living
  flows <- network$flows
  arriving <- colSums(flows)
  eats <- living & arriving > 0
  inflow <- arriving + network$input
  c(network, list(
    eats = eats, inflow = inflow, predation = c(flows %*% living),
    to_detritus = c(flows %*% !living),
    consumption = inflow * eats, primary = (inflow - network$respiration) * (living & !eats),
    export = pmax(inflow - rowSums(flows) - network$respiration - network$stored, 0),
    # Each column is a diet, without any food from outside.
    diets = flows * rep(ifelse(eats, 1 / arriving, 0), each = length(living))
  ))
}

#' By species and fleet, the shares of the species' catch that the fleet has `landed` and `caught`
#'
#' `NULL` if the web has no balance or no catch.
#' @param web A checked web, or `NULL`.
#' @param names Character vector: the species wanted.
#' @noRd
fleet_shares <- function(web, names) {
  species <- web[["species"]]
  if (is.null(web) || is.null(balance_record(web)) || !any(species$catch > 0)) {
    return(NULL)
  }
  parts <- fleet_parts(species, NULL)
  caught <- parts$landed + parts$discarded
  active <- colSums(caught) > 0
  lapply(list(landed = parts$landed, caught = caught), function(cells) {
    cells <- (cells / rowSums(caught))[match(names, species$species), active, drop = FALSE]
    `dimnames<-`(given_or(cells, 0), list(names, parts$names[active]))
  })
}
