# What a published table holds beside feeding links: other kinds of link, rows that only name a
# species, and food from outside.

other_relations <- paste0(
  "(?i)pollinat|mutualis|facilitat|commensalis|compet[ie]|dispers|transmission|non.?trophic"
)

#' Keep the rows of the kinds of link that the user chose
#'
#' If the user chose none, all rows are kept, with a warning if some kinds are not feeding.
#' @param links Data frame.
#' @param reading List from `new_reading()`, with the flag `sifted` if this was done already.
#' @noRd
choose_relation <- function(links, reading) {
  if (isTRUE(reading$sifted)) {
    return(links)
  }
  position <- if ("relation" %in% names(reading$columns)) {
    named_column(names(links), reading$columns[["relation"]], reading$call)
  } else {
    usual <- match(column_names$relation, column_key(names(links)))
    stats::na.omit(c(usual, database_column(names(links), "interaction")))[1]
  }
  if (is.na(position) || !is.atomic(links[[position]])) {
    if (length(reading$relation) == 0) {
      return(links)
    }
    refuse(c(
      "{.arg relation} was given, but nothing says of what kind each link is.",
      i = "Leave it out, or name that column with {.code columns = c(relation = ...)}."
    ), reading$call)
  }
  given <- as.character(links[[position]])
  kinds <- unique(given[!is.na(given)])
  if (length(reading$relation) == 0) {
    other <- stringi::stri_detect_regex(kinds, other_relations)
    if (any(other)) {
      warn_and_note(c(
        "Links of the kind{?s} {.val {few(kinds[other])}} were taken for feeding.",
        i = if (!all(other)) "To leave them out, give {.code {relation_example(kinds[!other])}}."
      ))
    }
    return(links)
  }
  unknown <- !name_key(reading$relation) %in% name_key(kinds)
  if (any(unknown)) {
    refuse(c(
      "No link is of the kind {.val {few(reading$relation[unknown])}}.",
      i = "{.arg relation} can be any of {.val {utils::head(kinds, 30)}}."
    ), reading$call)
  }
  kept <- given %in% kinds[name_key(kinds) %in% name_key(reading$relation)]
  if (!all(kept)) add_note("Left out {sum(!kept)} link{?s} of other kinds than {.arg relation}.")
  table_rows(links, kept)
}

#' R code that chooses some kinds of link
#' @param kinds Character vector.
#' @noRd
relation_example <- function(kinds) {
  listed <- toString(quoted_text(kinds))
  paste("relation =", if (length(kinds) > 1) paste0("c(", listed, ")") else listed)
}

#' Separate the links of a table from its rows that only name a species
#'
#' Some tables list a plant with an empty cell for its prey, or a top predator with none for its
#' predator. An empty cell can also be a name that was lost, or one that repeats the name above. It
#' is then left for `as_names()` to refuse.
#' @param links Data frame with `resource` and `consumer`.
#' @param reading List from `new_reading()`.
#' @return List of `links` and of `unlinked`, the names in the other rows.
#' @noRd
feeding_rows <- function(links, reading) {
  ends <- links[c("resource", "consumer")]
  whole <- list(links = links, unlinked = NULL)
  if (!all(vapply(ends, function(end) is.atomic(end) && is.null(dim(end)), NA))) {
    return(whole)
  }
  blank <- lapply(ends, function(end) is.na(end) | end == "")
  lone <- xor(blank$resource, blank$consumer)
  linked <- !blank$resource & !blank$consumer
  if (!any(lone) || !any(linked)) {
    return(whole)
  }
  weight <- links[column_key(names(links)) %in% column_names$weight]
  weighed <- vapply(
    weight, function(x) !all(is_absent_cell(as.character(x[lone])) %in% c(TRUE, NA)), NA
  )
  named_only <- function(end, other) {
    names <- ends[[end]][lone & blank[[other]]]
    repeats_above <- match(other, names(links)) < match(end, names(links)) &&
      !all(names %in% ends[[other]])
    !any(names %in% ends[[end]][linked]) && !repeats_above
  }
  if (any(weighed) || !named_only("consumer", "resource") || !named_only("resource", "consumer")) {
    return(whole)
  }
  names <- c(ends$consumer[lone & blank$resource], ends$resource[lone & blank$consumer])
  names <- unique(as_names(names, "species", NULL, reading$call))
  add_note("Took the rows with one name alone as species and not links: {.val {few(names)}}.")
  list(links = table_rows(links, !lone), unlinked = names)
}

#' Turn Ecopath's "Import" from a species into each consumer's `import`
#' @param web A web.
#' @param reading List from `new_reading()`.
#' @noRd
set_import_aside <- function(web, reading) {
  species <- web$species
  links <- web$links
  outside <- stringi::stri_detect_regex(species$species, import_label) & is.na(species$mass) &
    is.na(species$biomass) & !species$species %in% c(links$consumer, reading$omit)
  imported <- links$resource %in% species$species[outside]
  if (!any(outside) || all(imported)) {
    return(web)
  }
  weight <- links[["weight"]] %||% rep(1, nrow(links))
  eaters <- factor(links$consumer[imported], species$species)
  column <- utils::tail(make.unique(c(names(species), "import"), sep = "_"), 1)
  web$species[[column]] <- vapply(split(weight[imported], eaters), sum, 1, USE.NAMES = FALSE)
  add_note(c(
    "{.val {species$species[outside]}} is food from outside, and no species.",
    if (any(imported)) {
      "Its part in the diet of {sum(imported)} consumer{?s} is kept in {.code $species${column}}."
    }
  ))
  note_new_basal(web, drop_species(web, which(outside), reading$call))
}

import_label <- "(?i)^(\\d+\\W+)?(diet )?import(s|ed)?( (food|diet|prey))?$"
