# The indicators of one network. `?indicators` defines them.

# The number of trophic levels in the Lindeman spine.
spine_length <- 8

#' The matrices `system`, `species`, `levels` and `impacts` of a network
#' @param network List; see indicator-network.R.
#' @param fleets List from `fleet_shares()`, or `NULL`.
#' @param like_ewe Flag: use the conventions of Ecopath with Ecosim?
#' @noRd
network_indicators <- function(network, fleets, like_ewe) {
  net <- with_totals(network)
  size <- length(net$living)
  diets <- net$diets
  # Ecopath with Ecosim rescales a diet that is partly imported, except for its cannibalism.
  if (like_ewe) diag(diets) <- ifelse(net$eats, diag(net$flows) / net$consumption, 0)
  level <- solution_of(diag(size) - t(diets), rep(1, size))
  omnivory <- omnivory_index(net, level, like_ewe)
  spine <- lindeman_spine(net)
  impacts <- mixed_impacts(net, if (like_ewe) fleets, like_ewe)
  species <- cbind(level, omnivory, keystone_indices(net, impacts))
  species[net$biomass == 0 & net$living, ] <- NA
  shares <- net$biomass[net$living & net$biomass > 0] / sum(net$biomass[net$living])
  weights <- log(net$consumption[net$eats] / min(net$consumption[net$eats], Inf))
  required <- production_required(net)
  system <- c(
    flow_totals(net, like_ewe), biomass = sum(net$biomass[net$living]), catch = sum(net$catch),
    catch_level = sum(net$catch * level) / sum(net$catch), production_required = required,
    required_share = required / sum(net$primary),
    transfer_efficiency = exp(mean(log(spine[2:4, "efficiency"]), na.rm = TRUE)),
    omnivory = sum(weights * omnivory[net$eats]) / sum(weights),
    diversity = -sum(shares * log(shares)),
    cycling_indices(net), information_indices(net)
  )
  found <- list(system = t(system), species = species, levels = spine, impacts = impacts)
  lapply(found, function(cells) replace(cells, !is.finite(cells), NA))
}

#' The solution of a linear system, or `NA`s if it has none
#' @param slopes Square matrix.
#' @param right Numeric vector or matrix.
#' @noRd
solution_of <- function(slopes, right = diag(nrow(slopes))) {
  tryCatch(solve(slopes, right, tol = 1e-30), error = function(error) NA * right)
}

#' The sums of a network's flows
#' @param net List from `with_totals()`.
#' @inheritParams network_indicators
#' @noRd
flow_totals <- function(net, like_ewe) {
  sums <- vapply(net[c("consumption", "export", "respiration", "to_detritus")], sum, 1)
  # Ecopath with Ecosim leaves out accumulation, and outside inputs to producers and detritus.
  rest <- sum(net$input[!net$eats], abs(net$stored))
  c(
    throughput = sum(sums) + if (like_ewe) 0 else rest, sums,
    primary_production = sum(net$primary),
    production_over_respiration = sum(net$primary) / sums[["respiration"]]
  )
}

#' By compartment, the variance of the trophic levels of its food
#' @param level Numeric vector.
#' @inheritParams flow_totals
#' @noRd
omnivory_index <- function(net, level, like_ewe) {
  # Here Ecopath with Ecosim does not rescale a partly imported diet, and gives detritus a diet too.
  diets <- net$diets
  if (like_ewe) {
    diets <- given_or(t(t(net$flows) / ifelse(net$living, net$inflow, colSums(net$flows))), 0)
  }
  colSums(diets * outer(level, colSums(diets * level), "-")^2)
}

#' The flows of each whole trophic level. Compartments are divided among levels by their diets
#' @inheritParams flow_totals
#' @noRd
lindeman_spine <- function(net) {
  shares <- matrix(0, spine_length, length(net$living))
  shares[1, ] <- !net$eats
  for (k in 2:spine_length) shares[k, ] <- shares[k - 1, ] %*% net$diets
  spine <- shares %*% cbind(
    throughput = net$inflow, eaten = net$predation, catch = net$catch,
    respiration = net$respiration,
    to_detritus = net$to_detritus * net$living, biomass = net$biomass * net$living
  )
  cbind(spine, efficiency = (spine[, "eaten"] + spine[, "catch"]) / spine[, "throughput"])
}

#' The mixed trophic impact of each row on each column; any fleets come after the compartments
#' @inheritParams flow_totals
#' @noRd
mixed_impacts <- function(net, fleets, like_ewe) {
  size <- length(net$living)
  per <- function(cells, totals) given_or(cells / totals, 0)
  eaten <- net$flows * rep(net$living, each = size)
  benefit <- t(per(t(if (like_ewe) eaten else net$flows), net$inflow))
  losses <- if (like_ewe) net$predation + net$catch else net$inflow - net$respiration
  losses[losses <= 0] <- NA
  direct <- benefit - t(per(eaten, losses))
  if (!is.null(fleets)) {
    landed <- fleets$landed * net$catch
    direct <- rbind(
      cbind(direct, t(per(t(landed), colSums(landed)))),
      cbind(-t(per(fleets$caught * net$catch, losses)), diag(0, ncol(landed)))
    )
  }
  impacts <- unname(solution_of(diag(nrow(direct)) - direct)) - diag(nrow(direct))
  if (like_ewe) diag(impacts)[which(!net$living)] <- 0
  impacts
}

#' For each compartment, its overall impact on the other living ones, and three keystone indices
#' @param impacts Matrix from `mixed_impacts()`.
#' @inheritParams flow_totals
#' @noRd
keystone_indices <- function(net, impacts) {
  compartments <- seq_along(net$living)
  others <- impacts[compartments, compartments, drop = FALSE] * (1 - diag(length(compartments)))
  impact <- ifelse(net$living, sqrt(c(others^2 %*% net$living)), NA)
  share <- net$biomass / sum(net$biomass[net$living])
  rank <- rank(ifelse(net$living, -net$biomass, NA), "keep", "min")
  cbind(
    impact, relative_impact = impact / max(impact, 0, na.rm = TRUE),
    keystone_libralato = log10(impact * pmax(1 - share, 0)), keystone_power = log10(impact / share),
    keystone_valls = log10(impact * rank)
  )
}

#' How much of the producers and the detritus is eaten to make the catch
#' @inheritParams flow_totals
#' @noRd
production_required <- function(net) {
  used <- net$predation + net$catch
  eaten <- net$flows * rep(net$living, each = length(used))
  # For each compartment, the share of its used production that ends in the catch. The share would
  # be undefined for a cannibal that nothing else eats or catches, so a tiny amount is added.
  ending <- solution_of(
    diag(length(used)) - eaten / pmax(used * (1 + 1e-12), 1e-300), net$catch / pmax(used, 1e-300)
  )
  sum((ending * used)[!net$eats])
}

#' Finn's throughflow, his index of cycling and the mean length of a path
#' @inheritParams flow_totals
#' @noRd
cycling_indices <- function(net) {
  entering <- net$input + pmax(-net$stored, 0)
  through <- colSums(net$flows) + entering
  visits <- diag(solution_of(diag(length(through)) - net$flows / pmax(through, 1e-300)))
  c(
    throughflow = sum(through), cycling = sum(through * (1 - 1 / visits)) / sum(through),
    path_length = sum(through) / sum(entering)
  )
}

#' Ulanowicz's ascendency and capacity, in bits times the unit of flow
#' @inheritParams flow_totals
#' @noRd
information_indices <- function(net) {
  cells <- rbind(
    cbind(net$flows, net$export + pmax(net$stored, 0), net$respiration),
    c(net$input + pmax(-net$stored, 0), 0, 0)
  )
  at <- which(cells > 0, arr.ind = TRUE)
  shares <- cells[at] / sum(cells)
  expected <- rowSums(cells)[at[, 1]] / sum(cells) * colSums(cells)[at[, 2]] / sum(cells)
  ascendency <- sum(cells[at] * log2(shares / expected))
  capacity <- -sum(cells[at] * log2(shares))
  c(ascendency = ascendency, capacity = capacity, relative_ascendency = ascendency / capacity)
}
