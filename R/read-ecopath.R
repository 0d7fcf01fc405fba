# The tables of groups that Rpath and Ecopath with Ecosim write, as a species table for
# mass_balance(). Their diet tables are ordinary matrices.

#' A species table, in our columns if it is one of Ecopath's
#' @param species Data frame or `NULL`.
#' @param reading List from `new_reading()`.
#' @noRd
ecopath_species <- function(species, reading) {
  if (is_rpath_table(species)) {
    rpath_groups(species, reading)
  } else if (is_ewe_table(species)) {
    ewe_groups(list(basic = species), reading)
  } else {
    species
  }
}

#' Does a species table come from an Ecopath model, whose diets have prey in rows?
#' @inheritParams ecopath_species
#' @noRd
is_ecopath_species <- function(species) all(c("living", "PB", "QB") %in% names(species))

#' A column of a table as numbers, or `NA` where there is no such column
#' @param table Data frame, perhaps from `grid_table()`.
#' @param column Whole number or `NA`.
#' @param labels Character vector that names each row.
#' @inheritParams ecopath_species
#' @noRd
table_numbers <- function(table, column, labels, reading) {
  name <- names(table)[column]
  values <- column_numbers(table, column, name, labels, table_places(table, column), reading)
  replace(values, values %in% missing_codes, NA)
}

#' Several columns as a matrix, with 0 for missing values
#' @inheritParams table_numbers
#' @param columns Integer vector.
#' @noRd
table_matrix <- function(table, columns, labels, reading) {
  values <- unlist(lapply(columns, function(j) table_numbers(table, j, labels, reading)))
  matrix(given_or(as.double(values), 0), nrow(table), length(columns))
}

#' Add columns for each group's landings and discards, and for the shares that reach each detritus
#' @param groups Data frame with `species` and `living`.
#' @param fates Matrix `[group, detritus]` of shares, or `NULL`.
#' @param landings,discards Matrices `[group, fleet]`, with the fleets' names; or `NULL`.
#' @param discard_fates Matrix `[fleet, detritus]` of shares, or `NULL`.
#' @param prices Matrix `[group, fleet]`, or `NULL`.
#' @noRd
with_fishery <- function(groups, fates, landings, discards, discard_fates, prices = NULL) {
  pools <- groups$species[!groups$living]
  if (!is.null(landings)) groups$landings <- unname(rowSums(landings))
  if (!is.null(discards)) groups$discards <- unname(rowSums(discards))
  if (!is.null(fates)) groups <- with_passages(groups, "fate", pools, fates)
  if (any(discards > 0) && !is.null(discard_fates)) {
    discard_fates <- discard_fates / pmax(rowSums(discard_fates), 1)
    # A group without discards gets the mean fates of all discards, in case discards are added
    # later.
    by_fleet <- discards
    idle <- rowSums(discards) == 0
    by_fleet[idle, ] <- rep(colSums(discards), each = sum(idle))
    shares <- by_fleet %*% discard_fates / rowSums(by_fleet)
    groups <- with_passages(groups, "discard fate", pools, shares)
    groups <- with_fleet_fates(groups, discard_fates, discards)
  }
  by_fleet <- list(landed = landings, discarded = discards, price = prices)
  for (kind in names(Filter(Negate(is.null), by_fleet))) {
    cells <- by_fleet[[kind]][, colSums(by_fleet[[kind]]) > 0, drop = FALSE]
    groups <- with_passages(groups, fleet_kinds[[kind]], colnames(cells), cells)
  }
  groups
}

#' Add columns for each fleet's own fates of discards, if the fleets' fates differ
#' @inheritParams with_fishery
#' @noRd
with_fleet_fates <- function(groups, discard_fates, discards) {
  used <- which(colSums(discards) > 0)
  if (nrow(unique(discard_fates[used, , drop = FALSE])) == 1) {
    return(groups)
  }
  for (k in used) {
    shares <- discard_fates[rep(k, nrow(groups)), , drop = FALSE]
    kind <- paste("fate of", colnames(discards)[k])
    groups <- with_passages(groups, kind, groups$species[!groups$living], shares)
  }
  groups
}

rpath_columns <- c("Type", "Biomass", "PB", "QB", "EE", "ProdCons", "BioAcc", "Unassim", "DetInput")

#' Is this Rpath's base table, whose last columns are known by their position alone?
#' @inheritParams ecopath_species
#' @noRd
is_rpath_table <- function(species) {
  keys <- column_key(names(species) %||% character())
  if (!all(column_key(rpath_columns) %in% keys) || "living" %in% keys) {
    return(FALSE)
  }
  type <- suppressWarnings(as.double(as.character(species[[match("type", keys)]])))
  rest <- keys[-seq_len(match("detinput", keys))]
  any(type %in% 3) || length(rest) == sum(type %in% 2) &&
    !any(rest %in% unlist(balance_inputs_by_name) | startsWith(rest, "fate"))
}

#' The groups of Rpath's base table, without its fleets
#' @param table Data frame.
#' @inheritParams ecopath_species
#' @noRd
rpath_groups <- function(table, reading) {
  keys <- column_key(names(table))
  label <- stats::na.omit(c(match(c("species", "group"), keys), 1))[1]
  names <- table_names(table, label, reading)
  if (reading$files) names <- clean_names(names)
  # In a web, the empty column `biomass` comes before Rpath's own.
  leading <- keys[seq_len(match("detinput", keys))]
  refuse_culprits(
    rpath_columns[!column_key(rpath_columns) %in% leading],
    "In Rpath's table, {.field DetInput} must come after",
    "The columns that follow it are read by position, so restore their order.", reading$call
  )
  last <- function(name) max(which(leading == column_key(name)))
  positions <- vapply(rpath_columns, last, 1L)
  values <- lapply(positions, function(j) table_numbers(table, j, names, reading))
  type <- values$Type
  refuse_culprits(
    names[!(type %in% 2:3 | in_range(type, 0, 1))], "The {.field Type} is missing or unknown for",
    "It is 0 for a consumer, 1 for a producer, 2 for detritus and 3 for a fleet.", reading$call
  )
  fleet <- type == 3
  counts <- c(sum(type == 2), sum(fleet), sum(fleet))
  rest <- seq_along(table)[-seq_len(positions[["DetInput"]])]
  if (length(rest) < sum(counts)) {
    refuse(c(
      "Rpath's table has {length(rest)} column{?s} after {.field DetInput}, not {sum(counts)}.",
      i = "Each of the {counts[1]} detritus groups needs one of fates; then each of the {counts[2]}
           fleets one of landings; then each one of discards."
    ), reading$call)
  }
  part <- c(rep(1:3, counts), rep(4, length(rest) - sum(counts)))
  rest[part %in% 2:3] <- fleet_columns(names(table), rest[part %in% 2:3], names[fleet])
  block <- function(k, rows) {
    table_matrix(table, rest[part == k], names, reading)[rows, , drop = FALSE]
  }
  check_fate_order(names(table)[rest[part == 1]], names[type == 2], reading$call)
  names(values)[names(values) == "Biomass"] <- "biomass"
  others <- setdiff(seq_along(table), c(label, positions, rest[part < 4]))
  others <- others[!names(table)[others] %in% c("biomass", "living")]
  groups <- plain_table(c(list(species = names, living = type < 2), values, table[others]))
  by_fleet <- function(k) `colnames<-`(block(k, !fleet), number_repeats(names[fleet]))
  groups$DetInput[type == 2] <- rpath_inputs(values$DetInput[type == 2], block(1, type == 2))
  groups <- with_fishery(
    plain_table(groups[!fleet, ]), block(1, !fleet), by_fleet(2), by_fleet(3), block(1, fleet)
  )
  structure(groups, style = attr(table, "style"))
}

#' The columns of the fleets' landings, followed by those of their discards
#'
#' They are matched by name if all have Rpath's headings, and otherwise by position.
#' @param headings,fleets Character vectors.
#' @param columns Integer vector: those columns, as they stand.
#' @noRd
fleet_columns <- function(headings, columns, fleets) {
  keys <- column_key(headings[columns])
  named <- match(column_key(c(fleets, paste0(fleets, ".disc", recycle0 = TRUE))), keys)
  if (!anyNA(named) && !anyDuplicated(named)) {
    return(columns[named])
  }
  thrown <- grepl("disc(ards?)?$", keys)
  if (sum(thrown) == length(fleets)) columns[order(thrown)] else columns
}

#' The outside input that reaches each detritus
#'
#' Rpath distributes the `DetInput` of a detritus according to the fates of that detritus.
#' @param inputs Numeric vector by detritus.
#' @param fates Matrix `[detritus, detritus]`.
#' @noRd
rpath_inputs <- function(inputs, fates) {
  amounts <- given_or(inputs, 0)
  if (!any(amounts > 0)) {
    return(inputs)
  }
  kept <- rowSums(fates) == 0
  if (any(amounts[kept] > 0)) {
    add_note("Kept the {.field DetInput} of detritus without fates, which Rpath would drop.")
  }
  diag(fates)[kept] <- 1
  if (any(amounts > 0 & diag(fates) != 1)) {
    add_note("Sent each {.field DetInput} along its detritus' own fates, as Rpath does.")
  }
  colSums(amounts * fates)
}

#' Refuse columns of fates that are named after the detritus groups, but in another order
#' @param headings,pools Character vectors.
#' @inheritParams refuse
#' @noRd
check_fate_order <- function(headings, pools, call) {
  if (setequal(name_key(headings), name_key(pools)) && any(name_key(headings) != name_key(pools))) {
    refuse(c(
      "The columns of fates are in another order than the detritus groups {.val {few(pools)}}.",
      i = "Rpath goes by position, so put them in the same order."
    ), call)
  }
}
