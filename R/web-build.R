#' Make a food web
#'
#' Builds a web from a table of who eats whom and, optionally, a table of species. For files see
#' [read_foodweb()], and for matrices and other packages' objects [as_foodweb()].
#'
#' | Table | Column | Holds |
#' |---|---|---|
#' | links | `resource`, `consumer` | names; `prey` and `predator` and the like will do |
#' | | `weight` | optional: a positive preference, share of the diet or flow |
#' | | `efficiency` | optional: the part of what is eaten that is assimilated, in (0, 1] |
#' | species | `species` | distinct names, among them all that the links use |
#' | | `mass`, `biomass` | optional: positive, each in any one unit; `NA` where unknown |
#' | | `mass_unit`, `biomass_unit` | optional text, such as `"kg"` and `"g/m2"` |
#' | | `metabolic_type` | optional text, such as `"invertebrate"` |
#'
#' Other columns are kept, and factors become text. The following changes are reported and kept in
#' `$notes`:
#'
#' * Repeated links become one. Their weights are added and their efficiencies averaged. Other
#'   columns take the value in the first of the rows.
#' * A weight of 0 means no link, as in a matrix, so the row is dropped. A missing weight leaves the
#'   link in place, but weights can only be used when every link has one. If your column `weight` is
#'   not a preference, a diet share or a flow, rename it.
#' * Masses in several units are converted to the unit of the first species, and so are biomasses. A
#'   species whose unit is `NA` is taken to have the same unit as the others.
#' * A biomass of 0 becomes `NA`, since every species needs a positive biomass at the steady state.
#' * A name in the links that differs from one in the species table only by case or spacing, or
#'   by the dots that `read.csv()` puts in a header, takes the table's spelling.
#'
#' @param links Data frame with a row for each link.
#' @param species Data frame with a row for each species, or `NULL` to take the species from the
#'   links in order of appearance.
#' @return A web: a list of the data frames `links` and `species`, and the character vector `notes`.
#' @seealso [summary.foodweb()], [autoplot.foodweb()], [edit-webs], [bundled-webs]
#' @examples
#' links <- data.frame(resource = c("Algae", "Daphnia"), consumer = c("Daphnia", "Perch"))
#' species <- data.frame(species = c("Algae", "Daphnia", "Perch"), mass = c(1e-9, 1e-4, 150))
#' foodweb(links, species)
#' @export
foodweb <- function(links, species = NULL) {
  reading <- new_reading(synonyms = FALSE)
  links <- check_table(links)
  if (!is.null(species)) species <- check_table(species)
  with_notes(web_from_links(links, species, reading))
}

#' A web from a table of links whose resource and consumer columns are yet to be identified
#' @param links Data frame.
#' @param species Data frame or `NULL`.
#' @param reading List from `new_reading()`.
#' @noRd
web_from_links <- function(links, species, reading) {
  if (reading$synonyms && !isTRUE(reading$sifted)) {
    found <- follow_rows(links, species, reading)
    links <- found$links
    species <- found$species
    reading <- found$reading
  }
  ends <- filled_ends(links, reading)
  position <- ends$position
  if (all(is.na(position)) && reading$synonyms && is_pair_list(links, reading)) position <- 1:2
  if (anyNA(position)) {
    refuse(c(
      "Cannot tell which of the columns {.val {few(names(links))}} hold the links.",
      i = "Call them {.field resource} and {.field consumer}, or name them in {.fn read_foodweb} or
           {.fn as_foodweb} with {.code columns = c(resource = ..., consumer = ...)}."
    ), reading$call)
  }
  if (ends$settled && !is.null(reading$from)) {
    add_note(
      "Did not use {.arg from}: the column {.val {names(links)[position[1]]}} is the resource."
    )
  }
  if (!ends$settled && identical(reading$from, "consumer")) position <- rev(position)
  if (!is.null(reading$codes)) add_note("Did not use {.arg codes}, which is for a matrix.")
  reading$assumed <- !ends$settled && is.null(reading$from)
  reading$guessed_ends <- all(is.na(ends$position))
  given <- quoted_text(names(links)[position])
  links <- assign_role(assign_role(links, position[1], "resource"), position[2], "consumer")
  web <- web_from_tables(links, species, reading)
  if (reading$assumed) {
    assumed <- paste("column", given[1], "holds resources and", given[2], "consumers")
    note_direction(web, assumed, "consumer")
  }
  web
}

#' `find_ends()`, but skipping empty columns if it can. GloBI may have ids beside empty names
#' @inheritParams web_from_links
#' @noRd
filled_ends <- function(links, reading) {
  find <- function(names) find_ends(names, reading$columns, reading$call)
  is_blank <- vapply(links, function(x) is.atomic(x) && all(is.na(x) | x %in% ""), NA)
  may_skip <- any(is_blank) && reading$synonyms && !reading$stated
  ends <- if (may_skip) find(replace(names(links), is_blank, ""))
  if (is.null(ends) || anyNA(ends$position)) find(names(links)) else ends
}

#' Are the first two columns the only ones that can be names?
#' @param table Data frame.
#' @param reading List from `new_reading()`.
#' @noRd
is_pair_list <- function(table, reading) {
  holds_numbers <- function(column) all(is_number_cell(utils::head(column, 1000), reading))
  ncol(table) >= 2 && all(vapply(table[-(1:2)], holds_numbers, NA)) &&
    (ncol(table) == 2 || holds_numbers(table[[1]]) == holds_numbers(table[[2]]))
}

#' A web from tables in which `resource` and `consumer` are named
#' @inheritParams web_from_links
#' @param nodes Character vector of species to include even if they have no link, in order; or
#'   `NULL`.
#' @noRd
web_from_tables <- function(links, species, reading, nodes = NULL) {
  call <- reading$call
  if (reading$synonyms) {
    rows <- feeding_rows(flagged_rows(choose_relation(links, reading), reading), reading)
    links <- rows$links
    nodes <- c(nodes, rows$unlinked)
  }
  ends <- lapply(c("resource", "consumer"), function(end) {
    table_names(links, match(end, names(links)), reading)
  })
  ends <- c(nodes, rbind(ends[[1]], ends[[2]]))
  given <- unique(ends)
  check_limit(length(given), "species", "The web", "Are these the right columns?", call)
  if (!is.null(species)) species <- tidy_species(species, given, reading)
  spelt <- if (reading$files) tidy_names(given, species[["species"]]) else given
  if (!is.null(species)) spelt <- match_names(spelt, species$species)
  for (end in c("resource", "consumer")) {
    first <- length(nodes) + if (end == "resource") -1 else 0
    links[[end]] <- spelt[match(ends[first + 2 * seq_len(nrow(links))], given)]
  }
  if (reading$synonyms) warn_of_unused_columns(links, reading)
  links <- assign_quantities(links, c("weight", "efficiency"), link_labels(links), reading)
  species <- complete_species(species, unique(spelt), reading)
  note_lookalikes(species$species)
  web <- assemble_web(apply_weights(plain_table(links), !reading$synonyms), species, call)
  if (nrow(web$links) == 0) {
    if (isTRUE(reading$may_be_empty)) {
      return(web)
    }
    refuse("The web is empty: it has no link.", call)
  }
  if (reading$synonyms) check_plausible(set_import_aside(web, reading), reading) else web
}

#' The names in a column of a table
#' @param table Data frame, perhaps from `grid_table()`.
#' @param column Whole number.
#' @param reading List from `new_reading()`.
#' @noRd
table_names <- function(table, column, reading) {
  lines <- attr(table, "lines")
  names <- as_names(table[[column]], names(table)[column], lines, reading$call)
  if (!is.null(lines)) refuse_spoilt_names(names, table_places(table, column), reading$call)
  names
}

#' Find and check the columns of a species table
#' @param species Data frame.
#' @param linked Character vector of the names that the links use.
#' @param reading List from `new_reading()`.
#' @noRd
tidy_species <- function(species, linked, reading) {
  species <- assign_role(species, find_species_column(species, linked, reading), "species")
  names <- table_names(species, match("species", names(species)), reading)
  if (reading$files) {
    # Two rows told apart by a space alone are still two species.
    clean <- clean_names(names)
    names <- ifelse(clean %in% clean[duplicated(clean)], names, clean)
  }
  check_species(names, names, arg = "species", call = reading$call)
  species[["species"]] <- names
  species <- assign_quantities(species, c("mass", "biomass", "metabolic_type"), names, reading)
  absent <- which(species[["biomass"]] == 0)
  if (length(absent) > 0) {
    species[["biomass"]][absent] <- NA
    add_note("Took the biomass of {.val {few(names[absent])}} as unknown, since it is given as 0.")
  }
  unify_units(plain_table(species))
}

#' The column of a species table that holds the names which the links use
#' @inheritParams tidy_species
#' @noRd
find_species_column <- function(species, linked, reading) {
  if (!is.na(reading$columns["species"] %||% NA)) {
    return(named_column(names(species), reading$columns[["species"]], reading$call))
  }
  if (!reading$synonyms && "species" %in% names(species)) {
    return(match("species", names(species)))
  }
  rank <- match(column_key(names(species)), column_names$species)
  keys <- name_key(linked)
  shared <- vapply(seq_along(species), function(j) {
    column <- species[[j]]
    found <- if (is.atomic(column)) sum(keys %in% name_key(as.character(column))) else 0
    # A column that is neither the first nor named like a species column must hold every species,
    # since a few numbers can match by chance.
    if (j == 1 || !is.na(rank[j])) found else 0.5 * (found > 0 && found == length(keys))
  }, 1)
  if (length(linked) > 0 && all(shared == 0)) {
    refuse(c(
      "No column of the species table holds the names in the links, such as {.val {linked[1]}}.",
      i = "Its columns are {.val {few(names(species))}}. Call the right one {.field species}."
    ), reading$call)
  }
  order(-shared, rank)[1]
}

#' A species table with a row for every name in use
#' @param species Data frame or `NULL`.
#' @param used Character vector of distinct names.
#' @param reading List from `new_reading()`.
#' @noRd
complete_species <- function(species, used, reading) {
  if (is.null(species)) {
    return(plain_table(list(species = used)))
  }
  if (!reading$files) check_species(used, species$species, arg = "links", call = reading$call)
  unlisted <- setdiff(used, species$species)
  if (length(unlisted) == 0) {
    return(species)
  }
  # Ecopath's "Import" is set aside later, with a note of its own.
  strange <- unlisted[!stringi::stri_detect_regex(unlisted, import_label)]
  if (length(strange) > 0) {
    add_note("Added {.val {few(strange)}}, which the species table lacks, with nothing known.")
  }
  unused <- setdiff(species$species, used)
  if (length(unused) > 0 && length(strange) > 0) {
    warn(c(
      "The links have {.val {few(strange)}}, which the species table lacks, and the table has
       {.val {few(unused)}}, which no link uses.",
      i = "If these are the same species, spell them alike."
    ))
  }
  stack_tables(species, plain_table(list(species = unlisted)))
}

#' Drop the links of weight 0, and note missing weights and columns that may mark absent links
#' @param links Data frame.
#' @param notes_flags Flag: point out such a column? Readers have already done so.
#' @noRd
apply_weights <- function(links, notes_flags = TRUE) {
  weight <- links[["weight"]]
  others <- links[!names(links) %in% c("resource", "consumer", "weight", "efficiency")]
  if (notes_flags && is.null(weight) && length(others) == 1 && is.atomic(others[[1]])) {
    if (!is.character(others[[1]]) && setequal(as.double(others[[1]]), 0:1)) {
      add_note("Every row is a link, even where the column {.val {names(others)}} is 0 or FALSE.")
    }
  }
  absent <- which(weight == 0)
  if (length(absent) > 0) {
    add_note(c(
      "Dropped {length(absent)} row{?s} of {.field weight} 0, which means no link:",
      "{.val {few(link_labels(links[absent, ]))}}. To keep such links, rename the column."
    ))
    links <- links[-absent, , drop = FALSE]
  }
  if (anyNA(weight)) {
    add_note(c(
      "Kept {sum(is.na(weight))} link{?s} without a {.field weight}.",
      "Weights can only be used once every link has one."
    ))
  }
  links
}

#' Check the numbers of tidy tables and merge their repeated links
#' @param links,species Data frames with their columns named and every species listed once.
#' @inheritParams refuse
#' @param notes Character vector.
#' @noRd
assemble_web <- function(links, species, call, notes = character()) {
  check_limit(nrow(species), "species", "The web", "Split it into separate webs.", call)
  check_quantities(list(links = links, species = species), "", call)
  repeated <- duplicated(link_keys(links, species$species))
  if (any(repeated)) {
    add_note(c(
      "Merged {sum(repeated)} repeated link{?s}: {.val {few(link_labels(links[repeated, ]))}}.",
      if (!is.null(links[["weight"]])) "Their weights were added."
    ))
    links <- merge_links(links, species$species)
  }
  new_foodweb(links, species, notes)
}

#' One row for each link: weights added, efficiencies averaged, the rest from the first row
#' @param links Data frame.
#' @param names Character vector of species names.
#' @noRd
merge_links <- function(links, names) {
  group <- number_groups(link_keys(links, names))
  merged <- links[!duplicated(group), , drop = FALSE]
  if (!is.null(links[["weight"]])) merged$weight <- c(rowsum(links$weight, group))
  if (!is.null(links[["efficiency"]])) merged$efficiency <- group_means(links$efficiency, group)
  merged
}
