# A balanced web is an ordinary web with further columns, so every operation on a web keeps the
# balance's results. The species' column `balanced_from` records the method and the meaning of the
# weights. In the code, a "budget" is the list of a balanced web's flows and biomasses.

budget_flows <- c("import", "egestion", "respiration", "death", "catch", "export", "accumulation")
budget_columns <- c(
  "estimated", "consumption", "production", "respiration", "ecotrophic_efficiency", "import",
  "egestion", "predation", "catch", "death", "export", "accumulation", "biomass_estimate",
  "balanced_from", "input_check", "result_check"
)

#' The `method` and `weights` by which a web was balanced, or `NULL`
#' @param web A checked web.
#' @noRd
balance_record <- function(web) {
  record <- .subset2(.subset2(web, "species"), "balanced_from")
  if (!is.character(record)) {
    return(NULL)
  }
  words <- strsplit(record[!is.na(record)][1], ", ", fixed = TRUE)[[1]]
  if (length(words) == 2 && words[2] %in% balance_methods[[words[1]]]$weights) {
    list(method = words[1], weights = words[2])
  }
}

#' A web with the flows that a balance has found
#' @param solved List of the `web`, its `budget` and which species `eats`.
#' @param plan List from `plan_balance()`.
#' @inheritParams refuse
#' @noRd
with_budget <- function(solved, plan, call) {
  web <- solved$web
  budget <- solved$budget
  species <- web$species
  names <- species$species
  living <- species$living
  core <- core_web(web)
  refuse_culprits(
    web$links$consumer[which(budget$flow <= 0)],
    "A consumer with no losses would eat nothing, as is the case for",
    "Give a mortality above 0.", call
  )
  check_flows_finite(budget, call)
  budget$predation <- sum_by(budget$flow, core$resource, core$size)
  production <- Reduce(`+`, budget[c("predation", "death", "catch", "export", "accumulation")]) +
    budget$respiration * !living
  used <- ifelse(living, production - budget$death, budget$predation)
  negative <- names[living & used < -1e-9 * production]
  if (length(negative) > 0) {
    warn_and_note(c(
      "The ecotrophic efficiency is negative for {.val {few(negative)}}: more dies than is
       produced.",
      i = "Check the negative accumulation or the immigration that makes up the difference."
    ))
  }
  estimated <- is.na(species$biomass)
  results <- c(budget, list(
    estimated = estimated, production = production,
    consumption = (sum_by(budget$flow, core$consumer, core$size) + budget$import) * solved$eats,
    ecotrophic_efficiency = ifelse(production > 0, used / production, NA_real_),
    biomass_estimate = ifelse(estimated, budget$biomass, NA_real_),
    balanced_from = rep(paste0(plan$method, ", ", plan$weights), length(names))
  ))
  results <- results[intersect(budget_columns, names(results))]

  note_unused_inputs(web, plan$method)
  for (name in c(budget_columns, passage_columns("to", names[!living]))) {
    species <- assign_role(species, NA, name)
  }
  species$biomass <- budget$biomass
  species[names(results)] <- results
  returns <- passages_to_matrix(budget$returns, living)
  species <- with_passages(species, "to", names[!living], returns)
  still <- production == 0 & results$consumption == 0 & budget$import == 0
  note_species(names[still], "Dropped the compartments through which nothing flows:")
  species[passage_columns("to", names[still])] <- NULL
  first <- c("species", "mass", "biomass", "living", utils::head(budget_columns, -4))
  links <- assign_role(web$links, NA, "flow")
  links$flow <- budget$flow
  web <- with_tables(web, links, plain_table(species[!still, ], first))
  checksums <- balance_checksums(web, plan$method)
  web$species[names(checksums)] <- checksums
  note_estimated_share(web, plan)
  web
}

#' Refuse flows that have overflowed
#' @param budget List, as C++ gives it.
#' @inheritParams with_budget
#' @noRd
check_flows_finite <- function(budget, call) {
  if (!all(is.finite(unlist(budget[c("flow", budget_flows)])))) {
    refuse(c(
      "The flows are too large to be represented.",
      i = "Check the largest biomasses and rates, or use units nearer to 1."
    ), call)
  }
}

#' A balanced web with the results of the balance removed, so that only its inputs are left
#' @inheritParams balance_record
#' @param method String: how it was balanced.
#' @noRd
without_budget <- function(web, method) {
  species <- web$species
  # A biomass that differs from the stored estimate was put in by the user, and is kept.
  species$biomass[which(species$biomass == species[["biomass_estimate"]])] <- NA
  results <- names(species) %in% budget_columns
  if (method == "network") {
    results <- results & !names(species) %in% c("import", "export", "respiration", "catch")
    # Egestion that reaches no detritus is known only from these columns.
    returned <- returned_to_pools(species)
    unseen <- species[["egestion"]] + species[["death"]] - returned
    species[results] <- NULL
    if (any(unseen > 1e-9 * returned, na.rm = TRUE)) species$kept_egestion <- pmax(unseen, 0)
  } else {
    warn_of_edited_results(web, method)
    species[results | grepl("^(to|discards): ", names(species))] <- NULL
    web$links$flow <- NULL
  }
  web$species <- species
  web
}

#' A balanced web's flows as `read_budget()` takes them in C++, after checking that they balance
#' @inheritParams balance_record
#' @inheritParams with_budget
#' @noRd
core_budget <- function(web, call = caller_env()) {
  if (is.null(balance_record(web))) {
    refuse(c("This needs a balanced web.", i = "Make one with {.fn mass_balance}."), call)
  }
  species <- web$species
  size <- nrow(species)
  living <- species[["living"]]
  stale <- function(culprits = NULL, fault = "Gains and losses differ for") {
    refuse(c(
      "{.arg web} was edited after it was balanced, and no longer balances.",
      x = if (length(culprits) > 0) "{fault} {.val {few(culprits)}}.",
      i = "Pass it through {.fn mass_balance} again."
    ), call, species = culprits)
  }
  flow <- web$links[["flow"]]
  signed <- c("export", "accumulation")
  columns <- c("biomass", budget_flows, passage_columns("to", species$species[living %in% FALSE]))
  fits <- function(name) all_from(species[[name]], if (name %in% signed) -Inf else 0, size)
  sound <- is.logical(living) && !anyNA(living) && all_from(flow, 1e-300, nrow(web$links)) &&
    all(vapply(columns, fits, NA)) && !any(web$links$consumer %in% species$species[!living])
  if (!sound || length(flow) == 0) stale()

  core <- core_web(web)
  core$weight <- as.double(flow)
  passages <- lapply(c(returns = "to", discards = "discards"), function(kind) {
    as_passages(suppressWarnings(passage_matrix(species, kind, living, call)), living)
  })
  arriving <- function(passage) sum_by(passage$amount, passage$pool, size)
  sent <- function(passage) sum_by(passage$amount, passage$from, size)
  gains <- sum_by(flow, core$consumer, size) + species$import + arriving(passages$returns) +
    arriving(passages$discards)
  losses <- sum_by(flow, core$resource, size) + rowSums(species[budget_flows[-1]])
  wrong <- abs(gains - losses) > 1e-9 * gains | gains == 0 |
    sent(passages$returns) > (species$egestion + species$death) * (1 + 1e-9) |
    sent(passages$discards) > species$catch * (1 + 1e-9)
  if (any(wrong)) stale(species$species[wrong])
  edited <- edited_species(web, balance_record(web)$method, "input_check")
  if (length(edited) > 0) stale(edited, "The inputs have changed for")
  by_link <- balance_record(web)$method == "metabolic"
  c(
    list(web = core, assimilated = if (by_link) link_efficiencies(NULL, web, 1, call)),
    species[c("biomass", "living", budget_flows)], passages
  )
}

#' Does a web have flows that balance?
#' @inheritParams balance_record
#' @noRd
is_balanced <- function(web) {
  !is.null(balance_record(web)) &&
    tryCatch(is.list(core_budget(web)), trophodyn_error = function(error) FALSE)
}

#' What printing a web adds about its balance, or `NULL`
#' @inheritParams balance_record
#' @noRd
balance_lines <- function(web) {
  if (is.null(balance_record(web))) {
    return(NULL)
  }
  if (!is_balanced(web)) {
    return("Edited since it was balanced: pass it through `mass_balance()` again")
  }
  budget <- core_budget(web)
  names <- web$species$species
  living <- budget$living
  flow <- budget$web$weight
  method <- balance_record(web)$method
  estimated <- web$species[["estimated"]] %in% TRUE
  efficiency <- stats::setNames(as.double(web$species[["ecotrophic_efficiency"]]), NULL)
  listed <- function(title, species) text_of("{title}: {.val {few(species)}}")
  highest <- if (method == "ecopath") which.max(replace(efficiency, !living, NA))
  c(
    paste("Flows from", balance_methods[[method]]$title),
    text_of(c(
      "Living biomass {three_digits(sum(budget$biomass[living]))};",
      "eaten {three_digits(sum(flow))}; respired {three_digits(sum(budget$respiration))};",
      "caught {three_digits(sum(budget$catch))}"
    )),
    if (!all(living)) {
      share <- percent_text(sum(flow[!living[budget$web$resource]]) / sum(flow))
      listed(paste("Detritus supplies", share, "of what is eaten"), names[!living])
    },
    if (any(estimated)) listed(text_of("Estimated biomass ({sum(estimated)})"), names[estimated]),
    if (length(highest) > 0) {
      text_of("Highest EE: {three_digits(efficiency[highest])}, of {.val {names[highest]}}")
    }
  )
}

#' Where each compartment's production goes, in shares
#' @inheritParams core_budget
#' @noRd
fate_table <- function(web, call = caller_env()) {
  budget <- core_budget(web, call)
  core <- budget$web
  flows <- c(
    list(predation = sum_by(core$weight, core$resource, core$size)),
    budget[c("catch", "death", "export", "accumulation")],
    list(decay = budget$respiration * !budget$living)
  )
  production <- Reduce(`+`, flows)
  if (!any(flows$decay > 0)) flows$decay <- NULL
  by_size <- order(-core$weight)
  largest <- by_size[match(seq_len(core$size), core$resource[by_size])]
  share <- function(flow) ifelse(production > 0, flow / production, NA_real_)
  plain_table(c(
    list(species = web$species$species, production = production), lapply(flows, share),
    list(main_consumer = web$links$consumer[largest], its_share = share(core$weight[largest]))
  ))
}

#' A web whose weights are its flows, if it was balanced
#' @inheritParams balance_record
#' @noRd
weighted_by_flow <- function(web) {
  if (is_balanced(web)) web$links$weight <- web$links$flow
  web
}
