# Which balance a web's columns call for, and what its weights are.

#' Choose the `method` and the meaning of the `weights`, and strip the `web` of earlier results
#' @inheritParams mass_balance
#' @inheritParams refuse
#' @noRd
plan_balance <- function(web, method, weights, call) {
  before <- balance_record(web)
  if (!is.null(before)) {
    web <- without_budget(web, before$method)
    if (is.null(method) && (is.null(weights) || weights == before$weights)) method <- before$method
    if (identical(method, before$method)) weights <- weights %||% before$weights
  } else if (is.null(web$links[["weight"]]) && !is.null(web$links[["flow"]])) {
    web$links$weight <- web$links$flow
    web$links$flow <- NULL
    check_quantities(web, "web$", call)
    weights <- weights %||% "flow"
  } else if (is.null(web$links[["weight"]])) {
    web <- with_any_weight_column(web, call)
  }
  if (is_rpath_table(web$species)) {
    web$species <- rpath_groups(web$species, new_reading(call = call))
  }
  web <- with_any_biomass_column(web, call)
  method <- method %||% detect_method(web, weights, call)
  allowed <- balance_methods[[method]]$weights
  weights <- weights %||% if (length(allowed) == 1) allowed else detect_weights(web, method, call)
  if (!weights %in% allowed) {
    refuse(c(
      "In {balance_methods[[method]]$title}, {.arg weights} must be {.or {.val {allowed}}}.",
      i = "Leave it out, or choose another {.arg method}."
    ), call)
  }
  list(web = web, method = method, weights = weights, again = !is.null(before))
}

#' The method that a web's columns call for
#' @inheritParams plan_balance
#' @noRd
detect_method <- function(web, weights, call) {
  has <- function(...) any(!is.na(input_positions(web$species, c(...))))
  weighed <- !is.null(web$links[["weight"]])
  if (identical(weights, "flow")) {
    "network"
  } else if (has("PB", "QB")) {
    "ecopath"
  } else if (has("production_efficiency") || has("mortality") && has("assimilation")) {
    "soil"
  } else if (is.null(weights) && weighed && has_passages(web, "to")) {
    "network"
  } else if (is.null(weights) && weighed && has("respiration")) {
    if (!is.na(diet_total(web))) {
      refuse(c(
        "The weights look like shares of diets, but {.field respiration} suggests measured flows.",
        i = "Give {.code weights = \"diet\"} or {.code \"flow\"}."
      ), call)
    }
    add_note("Took the weights as flows, since the species have a {.field respiration}.")
    "network"
  } else {
    "metabolic"
  }
}

#' What the weights of a metabolic or soil web are
#' @inheritParams plan_balance
#' @noRd
detect_weights <- function(web, method, call) {
  links <- web$links
  weight <- links[["weight"]]
  if (all(is.na(weight)) || all(weight %in% 1) && anyDuplicated(links$consumer) > 0) {
    return("preference")
  }
  whole <- diet_total(web)
  if (!is.na(whole)) {
    add_note("Took the weights as shares of the diet, since each consumer's add up to {whole}.")
    return("diet")
  }
  if (method == "soil") {
    add_note("Took the weights as preferences; if they are diets, give {.code weights = \"diet\"}.")
    return("preference")
  }
  refuse(c(
    "Cannot tell what the links' weights are.",
    i = "Give {.code weights = \"flow\"} for amounts eaten, {.code \"diet\"} for shares of each
         consumer's food, or {.code \"preference\"} for factors on the resources' biomass."
  ), call)
}

#' 1 or 100, if every consumer's weights and import add up to about that number; otherwise `NA`
#' @inheritParams plan_balance
#' @noRd
diet_total <- function(web) {
  links <- web$links
  totals <- c(rowsum(links$weight, links$consumer, reorder = FALSE))
  imported <- web$species[["import"]]
  if (is.numeric(imported)) {
    totals <- totals + given_or(imported[match(unique(links$consumer), web$species$species)], 0)
  }
  Find(function(whole) isTRUE(all(abs(totals / whole - 1) <= 0.05)), c(1, 100), nomatch = NA)
}

#' Take a column such as "diet" as the weights, since `foodweb()` does not rename it
#' @inheritParams plan_balance
#' @noRd
with_any_weight_column <- function(web, call) {
  names <- names(web$links)
  words <- c(column_names$weight, "diet", "share", "fraction", "dc", "preference")
  other <- which(column_key(names) %in% words & vapply(web$links, is.numeric, NA))[1]
  if (!is.na(other)) {
    names(web$links)[other] <- "weight"
    check_quantities(web, "web$", call)
    add_note("Took the links' column {.val {names[other]}} as their {.field weight}.")
  }
  web
}

#' Take a column such as "Biomass" as the biomasses, since `foodweb()` does not rename it
#' @inheritParams plan_balance
#' @noRd
with_any_biomass_column <- function(web, call) {
  names <- names(web$species)
  other <- which(column_key(names) %in% c("biomass", "b") & names != "biomass")[1]
  if (is.na(other) || !all(is.na(web$species$biomass))) {
    return(web)
  }
  biomass <- input_numbers(web$species, other, min = 0, call = call)
  web$species$biomass <- replace(biomass, biomass %in% 0, NA)
  web$species[[other]] <- NULL
  add_note("Took the column {.val {names[other]}} as {.field biomass}.")
  web
}
