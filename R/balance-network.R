# The balance of measured flows.

#' Balance a network of measured flows
#' @inherit balance_demand
#' @noRd
balance_flows <- function(web, plan, call) {
  boundary <- c("import", "export", "respiration", "catch")
  web$species <- name_inputs(web$species, c(boundary, "Unassim"))
  measured <- web$links[["weight"]] %||% rep(NA_real_, nrow(web$links))
  if (plan$again) {
    # The boundary flows are already balanced, so start from the links' balanced flows to match.
    web$links$given_weight <- measured
    web$links$weight <- given_or(web$links[["flow"]] %||% measured, measured)
    add_note(
      "Started from the balanced {.field flow} of each link that has one, and not its weight."
    )
  }
  link_weights(web, call)
  web <- separate_detritus(web, call)
  names <- web$species$species
  living <- web$species$living
  core <- core_web(web)
  eats <- names %in% web$links$consumer
  unassimilated <- input_numbers(web$species, "Unassim", min = 0, below = 1, call = call)
  unassimilated <- given_or(unassimilated, usual_unassimilated)
  flows <- close_boundaries(measured_flows(web, core, call), core, web$species, unassimilated)
  flows <- rescale_flows(flows, core, web$species, call)

  intake <- sum_by(flows$flow, core$consumer, core$size) + flows$import
  returned <- rowSums(flows$returns)
  egestion <- pmin(returned, unassimilated * intake) * eats
  budget <- c(flows[c("flow", "import", "export", "respiration", "catch")], list(
    egestion = egestion + flows$egestion, death = returned - egestion,
    accumulation = numeric(core$size), returns = as_passages(flows$returns, living)
  ))
  through <- intake + replace(numeric(core$size), !living, colSums(flows$returns))
  biomass <- as.double(web$species$biomass)
  if (all(biomass %in% 1)) {
    add_note(c(
      "Every biomass is 1, which often means not measured. The flows do not depend on it, but a",
      "model's stability and speed do."
    ))
  }
  budget$biomass <- biomass_from_turnover(biomass, through, names, eats + 2 * living, plan$turnover)
  if (plan$again) {
    web$links$weight <- web$links$given_weight
    web$links[c("given_weight", "flow")] <- NULL
  }
  inputs <- names(web$species) %in% c(boundary, "kept_egestion")
  web$species[inputs | is_passage_column(names(web$species), "to")] <- NULL
  list(web = web, budget = budget, eats = eats)
}

#' A network's flows, with `NA` for the boundary flows that are not known
#' @param web A web from `separate_detritus()`.
#' @param core List from `core_web()`.
#' @inheritParams balance_demand
#' @return List of the links' `flow`, the matrix of `returns`, and vectors by species.
#' @noRd
measured_flows <- function(web, core, call) {
  species <- web$species
  stored <- passage_matrix(species, "to", species$living, call)
  boundary <- rlang::set_names(c("import", "export", "respiration"))
  flows <- lapply(boundary, function(name) input_numbers(species, name, min = 0, call = call))
  stray <- attr(stored, "stray")
  flows$export[stray > 0] <- given_or(flows$export, 0)[stray > 0] + stray[stray > 0]
  returns <- unname(stored[, , drop = FALSE]) + web$returned
  own <- cbind(which(!species$living), seq_len(ncol(returns)))
  note_species(
    species$species[own[, 1]][returns[own] > 0], "Left out the flow into itself of the detritus"
  )
  returns[own] <- 0
  c(flows, list(
    flow = core$weight, returns = returns, catch = input_flows(species, "catch", call = call),
    egestion = input_flows(species, "kept_egestion", call = call)
  ))
}

#' Estimate the unknown imports, exports and respiration so that their compartments balance
#' @param flows List from `measured_flows()`.
#' @param species Data frame with `living`.
#' @param unassimilated Numeric vector by species.
#' @inheritParams measured_flows
#' @noRd
close_boundaries <- function(flows, core, species, unassimilated) {
  living <- species$living
  unknown <- lapply(flows[c("import", "export", "respiration")], is.na)
  flows[names(unknown)] <- lapply(flows[names(unknown)], given_or, 0)
  eats <- sum_by(flows$flow, core$consumer, core$size)
  inflow <- eats + flows$import + replace(numeric(core$size), !living, colSums(flows$returns))
  outflow <- sum_by(flows$flow, core$resource, core$size) + rowSums(flows$returns) +
    Reduce(`+`, flows[c("export", "respiration", "catch", "egestion")])
  gap <- ifelse(abs(inflow - outflow) > 1e-13 * inflow, inflow - outflow, 0)

  respires <- unknown$respiration & (living | !unknown$export)
  closing <- list(
    import = pmax(-gap, 0) * unknown$import, respiration = pmax(gap, 0) * respires,
    export = pmax(gap, 0) * (unknown$export & !respires)
  )
  # Where nothing is known of a consumer's losses, some of them are egestion.
  blank <- rowSums(flows$returns) == 0 & unknown$export
  closing$egestion <- pmin(closing$respiration, unassimilated * eats) * blank
  closing$respiration <- closing$respiration - closing$egestion
  for (name in names(closing)) {
    flows[[name]] <- flows[[name]] + closing[[name]]
    note_species(
      species$species[closing[[name]] > 1e-3 * pmax(inflow, outflow)],
      paste0("Estimated the missing {.field ", name, "} from the balance of")
    )
  }
  overdrawn <- species$species[eats > 0 & closing$import > 0.05 * eats]
  if (length(overdrawn) > 0) {
    warn_and_note(c(
      "{.val {few(overdrawn)}} lose{?s/} more than {?it eats/they eat}; an import closes the gap.",
      i = "Look for missing links, or for flows in different units."
    ))
  }
  flows
}

#' Remove what imbalance is left by Osborne's rescaling, and say what that changed
#' @inheritParams close_boundaries
#' @inheritParams balance_demand
#' @noRd
rescale_flows <- function(flows, core, species, call) {
  all <- seq_len(core$size)
  outside <- rep(core$size + 1, core$size)
  leaving <- c("export", "respiration", "catch", "egestion")
  parts <- c("flow", "returns", "import", leaving)
  cells <- flows$returns
  from <- c(core$resource, row(cells), outside, rep(all, length(leaving)))
  to <- c(core$consumer, which(!species$living)[col(cells)], all, rep(outside, length(leaving)))
  part <- rep(parts, lengths(flows[parts]))
  amount <- unlist(flows[parts], use.names = FALSE)
  used <- amount > 0
  network <- list(
    size = core$size + 1, resource = from[used], consumer = to[used], weight = amount[used]
  )
  check_circulation(network, species$species, call)
  balanced <- cpp_balance_network(network)
  if (length(balanced) == 0) {
    refuse(c(
      "The flows could not be balanced: they differ too much in size.",
      i = "Look for flows in different units."
    ), call)
  }
  labels <- function(at) {
    ends <- c(species$species, "outside")
    paste(ends[from[at]], "->", ifelse(part[at] %in% leaving, part[at], ends[to[at]]))
  }
  tell_of_rescaling(amount[used], balanced, part[used] %in% c("flow", "returns"), function(at) {
    labels(which(used)[at])
  })
  amount[used] <- balanced
  for (name in parts) flows[[name]][] <- amount[part == name]
  flows
}

#' Refuse compartments that nothing feeds or drains, which no rescaling can balance
#' @param network List like one from `core_web()`, whose last node is the outside.
#' @param names Character vector of the other nodes.
#' @inheritParams balance_demand
#' @noRd
check_circulation <- function(network, names, call) {
  groups <- cpp_loop_groups(network)
  across <- groups[network$resource] != groups[network$consumer]
  from <- groups[network$resource[across]]
  to <- groups[network$consumer[across]]
  inner <- groups[seq_along(names)]
  inner[inner == groups[network$size]] <- NA
  refuse_culprits(
    names[inner %in% setdiff(from, to)], "The flows cannot balance, since nothing flows into",
    "Give the missing {.field import} or link, or an import of NA to have it estimated.", call
  )
  refuse_culprits(
    names[inner %in% to], "The flows cannot balance, since nothing leaves the web from",
    "Give the missing {.field respiration} or {.field export}, or NA to have it estimated.", call
  )
}

#' Say how far flows were moved
#' @param before,after Numeric vectors.
#' @param inner Logical vector: which flows are between compartments?
#' @param labels Function from positions to names.
#' @noRd
tell_of_rescaling <- function(before, after, inner, labels) {
  factor <- after / before
  change <- abs(log(factor))
  if (max(change) < 1e-9) {
    return(add_note("The flows balance, and none was changed."))
  }
  if (max(change) < 1e-3) {
    return(add_note("The flows balance to within rounding: none was changed by over 0.1%."))
  }
  largest <- function(among, count) {
    top <- utils::head(intersect(order(-change), which(among & change >= 1e-3)), count)
    way <- ifelse(factor[top] > 1, "rose", "fell")
    size <- signif(exp(change[top]), 4)
    paste(quoted_text(labels(top)), way, "by a factor of", size, recycle0 = TRUE)
  }
  moved <- sum(abs(after - before)) / sum(before)
  say <- if (moved > 0.05 || max(change) > log(2)) warn_and_note else add_note
  say("The flows did not balance. Rescaling them changed {sum(change > log(1.05))} of
       {length(change)} by over 5%, and moved
       {if (moved < 1e-3) 'under 0.1%' else percent_text(moved)} of their total.")
  tell <- function(changes) add_note("The largest changes, inside and at the boundary: {changes}.")
  tell(c(largest(inner, 2), largest(!inner, 1)))
}
