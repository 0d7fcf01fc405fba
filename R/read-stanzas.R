# Rpath's two tables of age stanzas, as columns of the species table; see R/balance-stanzas.R.

#' The groups of a model from Rpath's base table and its tables of stanzas
#' @inheritParams read_ewe_tables
#' @noRd
read_rpath_tables <- function(tables, reading) {
  role <- vapply(tables, function(table) {
    keys <- column_key(names(table))
    match(TRUE, c(is_rpath_table(table), "vbgfksp" %in% keys, "first" %in% keys))
  }, 1L)
  if (!identical(sort(role, na.last = TRUE), 1:3)) {
    refuse(c(
      "With Rpath's base table, {.arg species} takes both of its tables of stanzas and no other.",
      i = "One has the column {.field VBGF_Ksp}, and the other {.field First}."
    ), reading$call)
  }
  tables <- tables[order(role)]
  groups <- in_table(tables[[1]], reading, rpath_groups(tables[[1]], reading))
  with_rpath_stanzas(groups, tables[[2]], tables[[3]], reading)
}

#' Groups with the columns of their age stanzas
#' @param groups Data frame from `rpath_groups()`.
#' @param stocks,stages Data frames: Rpath's stanza groups, and its stanzas.
#' @inheritParams read_ewe_tables
#' @noRd
with_rpath_stanzas <- function(groups, stocks, stages, reading) {
  optional <- c("VBGF_d", "Wmat", "BAB", "RecPower")
  stocks <- in_table(stocks, reading, {
    stanza_table(stocks, "StanzaGroup", c("StGroupNum", "VBGF_Ksp"), optional, reading)
  })
  own <- in_table(stages, reading, {
    own <- stanza_table(stages, "Group", c("StGroupNum", "First"), "Z", reading)
    own$row <- match(name_key(own$Group), name_key(groups$species))
    own$stock <- match(own$StGroupNum, stocks$StGroupNum)
    refuse_culprits(
      own$Group[is.na(own$row) | duplicated(own$row)], "A stanza is repeated, or is no group:",
      "Name each once, as the base table does.", reading$call
    )
    refuse_culprits(
      own$Group[is.na(own$stock)], "No stanza group has the {.field StGroupNum} of",
      "Add it to the table of stanza groups.", reading$call
    )
    own
  })
  leading <- as.list(stages)[[match("leading", column_key(names(stages)))]] %||% NA
  own$Leading <- toupper(trimws(leading)) %in% c("TRUE", "T", "1")
  at <- match(seq_len(nrow(groups)), own$row)
  columns <- cbind(stocks[own$stock, names(stocks) != "StGroupNum"], own[c("First", "Leading")])
  groups[names(columns)] <- columns[at, ]
  total <- own$Z[at]
  apart <- groups$species[which(abs(groups$PB / total - 1) > 1e-3)]
  if (length(apart) > 0) {
    warn_and_note(c(
      "The {.field Z} of {.val {few(apart)}} differs from its {.field PB}, and was not used.",
      i = "A stanza's production is its total mortality, so give the two one value."
    ))
  }
  groups$PB <- given_or(groups$PB, total)
  with_rpath_rates(groups, reading)
}

#' Replace the stanzas' biomass and QB with the values that Rpath would work out
#'
#' Rpath takes only the leading stanza's values as inputs. The base table's values for the other
#' stanzas may therefore be out of date.
#' @inheritParams with_rpath_stanzas
#' @noRd
with_rpath_rates <- function(groups, reading) {
  given <- implied <- as.matrix(groups[c("biomass", "QB")])
  stocks <- stanza_rows(groups)
  for (name in names(stocks)) {
    rows <- stocks[[name]]
    implied[rows, ] <- rlang::try_fetch(
      implied_rates(stanza_inputs(groups, rows, name, reading$call), given[rows, , drop = FALSE]),
      trophodyn_error = function(error) NA
    )
  }
  stale <- which(abs(given / implied - 1) > 1e-4)
  note_species(
    groups$species[sort(unique(row(given)[stale]))],
    "As Rpath does, replaced by what their leading stanza implies the biomass or QB of"
  )
  groups[c("biomass", "QB")] <- as.data.frame(replace(given, stale, implied[stale]))
  groups
}

#' Some columns of one of Rpath's two tables of stanzas
#' @param table Data frame.
#' @param label String: the column of names.
#' @param needed,optional Character vectors: columns of numbers.
#' @inheritParams read_ewe_tables
#' @noRd
stanza_table <- function(table, label, needed, optional, reading) {
  position <- function(name) match(column_key(name), column_key(names(table)))
  refuse_culprits(
    c(label, needed)[is.na(position(c(label, needed)))], "A table of stanzas lacks the column",
    "Use Rpath's headings.", reading$call
  )
  names <- clean_names(table_names(table, position(label), reading))
  numbers <- lapply(position(c(needed, optional)), table_numbers, table = table, names, reading)
  plain_table(stats::setNames(c(list(names), numbers), c(label, needed, optional)))
}
