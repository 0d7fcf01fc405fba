# Which compartments are detritus, and what reaches them.

#' Which species a web's own columns declare to be detritus
#' @param species Data frame.
#' @noRd
declared_detritus <- function(species) {
  living <- species[["living"]]
  type <- species[["metabolic_type"]]
  dead <- if (is.character(type)) read_metabolic_types(type) %in% "detritus" else FALSE
  if (is.numeric(species[["Type"]]) && !is.null(species[["PB"]])) dead <- dead | species$Type %in% 2
  if (is.logical(living) || is.numeric(living)) dead <- given_or(living == 0, dead)
  rep_len(dead, nrow(species))
}

#' A web with the column `living`, and without links into detritus
#' @param web A checked web.
#' @inheritParams refuse
#' @return The web, whose `returned` holds those links' weights as a matrix `[species, detritus]`.
#' @noRd
separate_detritus <- function(web, call) {
  species <- web$species
  names <- species$species
  stated <- species[["living"]] %||% rep(NA, length(names))
  if (!is.logical(stated) && !(is.numeric(stated) && all(stated %in% c(0, 1, NA)))) {
    refuse("{.code web$species$living} must hold TRUE and FALSE, not {describe(stated)}.", call)
  }
  dead <- declared_detritus(species)
  typed <- !is.na(species[["Type"]] %||% NA) & !is.null(species[["PB"]]) |
    grepl(metabolic_patterns[["producer"]], tolower(species[["metabolic_type"]] %||% ""))
  named <- is.na(stated) & !dead & !typed & stringi::stri_detect_regex(names, detritus_name)
  eats <- names %in% web$links$consumer
  note_species(names[named & !eats], "Took for detritus, by name:")
  note_species(
    names[named & eats], "Took as living, since they eat (set `living` to FALSE for detritus):"
  )
  dead <- dead | named & !eats
  web$species$living <- !dead

  core <- core_web(web)
  into <- dead[core$consumer]
  weight <- web$links[["weight"]] %||% rep(1, length(into))
  web$returned <- passages_to_matrix(
    list(from = core$resource[into], pool = core$consumer[into], amount = weight[into]), !dead
  )
  if (any(into)) {
    add_note(c(
      "Moved {sum(into)} link{?s} into {.val {few(unique(web$links$consumer[into]))}} to",
      "{.code $species}, as flows to detritus and not feeding."
    ))
    web$links <- plain_table(web$links[!into, , drop = FALSE])
    if (all(into)) refuse("{.arg web} has no feeding link: all of them enter detritus.", call)
  }
  web
}

#' The shares of each compartment's losses that reach each detritus, as a matrix
#' @param web A web from `separate_detritus()`.
#' @inheritParams separate_detritus
#' @noRd
detritus_fates <- function(web, call) {
  living <- web$species$living
  names <- web$species$species
  stated <- has_passages(web, "fate")
  fates <- passage_matrix(web$species, "fate", living, call)
  linked <- given_or(web$returned, 1)
  from_links <- rowSums(linked) > 0 & rowSums(fates) == 0
  if (!stated && ncol(fates) > 0) {
    fates[living, ] <- 1 / ncol(fates)
    if (ncol(fates) > 1 && !all(from_links[living])) {
      add_note(c(
        "Egestion and deaths were shared equally among {.val {few(names[!living])}}. Columns such",
        "as {.val {passage_columns('fate', names[!living][1])}} give other shares."
      ))
    }
  }
  fates[from_links, ] <- linked[from_links, ] / rowSums(linked)[from_links]
  totals <- rowSums(fates)
  refuse_culprits(
    names[totals > 1.02], "The fates in detritus add up to more than 1 for",
    "Give them as shares. If they add up to less than 1, the rest leaves the web.", call
  )
  fates <- fates / pmax(totals, 1)
  # Ecopath lets detritus pass its surplus to itself. In a steady state that is the same as leaving
  # the web, so that share is set to 0.
  fates[cbind(which(!living), seq_len(ncol(fates)))] <- 0
  fates
}

#' Refuse detritus whose surplus goes round in a circle
#' @param lacking Numeric vector by species, from C++.
#' @param names Character vector.
#' @inheritParams separate_detritus
#' @noRd
check_surplus_leaves <- function(lacking, names, call) {
  refuse_culprits(
    names[lacking %in% Inf], "Surplus detritus goes round without ever leaving",
    "Let the fates of one of them add up to less than 1.", call
  )
}

#' Warn that a model treats flows into detritus as feeding
#'
#' Returns the same fact as a note, or `NULL` if there are no such flows.
#' @inheritParams separate_detritus
#' @noRd
warn_of_fed_detritus <- function(web) {
  species <- web$species
  if (is.null(.subset2(species, "living")) && is.null(.subset2(species, "metabolic_type"))) {
    return(NULL)
  }
  fed <- intersect(species$species[declared_detritus(species)], web$links$consumer)
  if (length(fed) > 0) {
    warn(c(
      "Flows into the detritus {.val {few(fed)}} were taken for feeding.",
      i = "{.code parameterise(mass_balance(web))} recycles them instead."
    ))
    text_of("The detritus {.val {few(fed)}} feeds and grows as if it were alive.")
  }
}
