# How uncertain each input of a balanced web is, from `noise` and from a pedigree.

# What a single number of `noise` applies to.
usual_uncertain <- c("biomass", "PB", "QB", "metabolism", "mortality", "flow")

# The names under which users give each quantity, as column_key() leaves them.
quantity_keys <- c(
  biomass = "biomass", b = "biomass", pb = "PB", qb = "QB", ee = "EE", metabolism = "metabolism",
  metabolicrate = "metabolism", mortality = "mortality", diet = "diet", dc = "diet", flow = "flow",
  catch = "catch", landings = "catch", vulnerability = "vulnerability"
)

#' The inputs that are uncertain, with the `noise` and the `range` of each
#' @param inputs Data frame from `possible_inputs()`.
#' @param names Character vector of species.
#' @inheritParams measured_recipe
#' @noRd
with_uncertainty <- function(inputs, names, noise, pedigree, call) {
  # A network's flows across its boundary are as uncertain as those along its links.
  kind <- replace(inputs$quantity, inputs$quantity == "boundary", "flow")
  spread_over <- function(values, arg) {
    found <- numeric(nrow(inputs))
    for (quantity in names(values)) {
      own <- kind == quantity
      found[own] <- values[[quantity]][inputs$owner[own]]
      idle <- values[[quantity]] > 0 & !seq_along(names) %in% inputs$owner[own]
      if (!any(own) && any(idle)) {
        refuse(c(
          "{.arg {arg}} has {.field {quantity}}, which is no input of this model.",
          i = "Its inputs are {.field {unique(kind)}}."
        ), call)
      }
      if (!all(values[[quantity]] == values[[quantity]][1])) {
        note_species(names[idle], paste0(
          "Did not use the uncertainty of {.field ", quantity, "} where that is absent, cannot ",
          "vary or is solved for:"
        ))
      }
    }
    found
  }
  inputs$noise <- if (is.list(noise)) {
    spread_over(uncertainty_by_quantity(noise, names, "uncertainty", 10, call), "uncertainty")
  } else {
    as.double(!is.null(noise) & kind %in% usual_uncertain)
  }
  ranges <- if (!is.null(pedigree)) read_pedigree(pedigree, names, call)
  inputs$range <- spread_over(ranges, "pedigree")
  inputs[inputs$noise > 0 | inputs$range > 0, ]
}

#' A list of numbers by species, named by quantity
#' @param x Any list: values named by quantity, or a data frame with a column of species.
#' @param arg String: the name to blame.
#' @param most Number: the largest value allowed.
#' @inheritParams with_uncertainty
#' @noRd
uncertainty_by_quantity <- function(x, names, arg, most, call) {
  if (is.data.frame(x)) x <- columns_by_species(x, names, arg, call)
  quantities <- unname(quantity_keys[column_key(rlang::names2(x))])
  wrong <- is.na(quantities) | duplicated(quantities)
  if (any(wrong) || length(x) == 0) {
    refuse(c(
      "{.arg {arg}} must name quantities that can be uncertain, each of them once.",
      x = if (any(wrong)) "It has {.val {few(rlang::names2(x)[wrong])}}.",
      i = "Choose from {.field {unique(quantity_keys)}}."
    ), call)
  }
  checked <- Map(function(values, name) {
    label <- paste0(arg, "$", name)
    check_per_species(values, names, min = 0, max = most, default = 0, arg = label, call = call)
  }, x, names(x))
  stats::setNames(checked, quantities)
}

#' The columns of a table as vectors named by species, with 0 in the gaps
#' @param table Data frame.
#' @inheritParams uncertainty_by_quantity
#' @noRd
columns_by_species <- function(table, names, arg, call) {
  table <- check_table(table, arg, call)
  table <- table[!are_remarks(table)]
  label <- match(TRUE, is_name_column(names(table)))
  if (is.na(label) || !is.character(table[[label]])) {
    refuse("{.arg {arg}} needs the groups' names, in a column called {.field species}.", call)
  }
  rows <- table[[label]]
  # Rpath's pedigree has rows for the fleets too.
  extra <- !rows %in% names & all(names %in% rows)
  note_species(rows[extra], "Did not use the rows that are no group of the web:")
  lapply(table[-label], function(values) {
    if (!is.numeric(values) && !all(is.na(values))) {
      return(values)
    }
    stats::setNames(given_or(as.double(values), 0), rows)[!extra]
  })
}

#' A pedigree as numbers by species, named by quantity. Columns after the diet are Rpath's fleets
#' @inheritParams with_uncertainty
#' @noRd
read_pedigree <- function(pedigree, names, call) {
  if (rlang::is_string(pedigree)) pedigree <- read_pedigree_file(pedigree, call)
  if (!is.list(pedigree)) {
    refuse("{.arg pedigree} must be a table or the path of one, not {describe(pedigree)}.", call)
  }
  if (is.data.frame(pedigree)) {
    pedigree <- columns_by_species(pedigree, names, "pedigree", call)
    keys <- column_key(names(pedigree))
    if (any(c("biomassinhabitatarea", "productionbiomass") %in% keys)) {
      refuse(c(
        "This pedigree has the class numbers of Ecopath with Ecosim, which are no uncertainties.",
        i = "Replace each by its class's confidence interval, as a share such as 0.3, and call the
             columns {.field biomass}, {.field PB}, {.field QB}, {.field diet} and {.field catch}."
      ), call)
    }
    fleets <- !keys %in% names(quantity_keys) & vapply(pedigree, is.numeric, NA) &
      seq_along(keys) > match("diet", keys, length(keys))
    if (any(fleets) && !"catch" %in% quantity_keys[keys]) {
      add_note("Took the pedigree of catches from {.val {few(names(pedigree)[fleets])}}.")
      pedigree <- c(pedigree[!fleets], list(catch = do.call(pmax, unname(pedigree[fleets]))))
    }
  }
  uncertainty_by_quantity(pedigree, names, "pedigree", 1, call)
}

#' A file's table of names and numbers, as a data frame
#' @param file String.
#' @inheritParams with_uncertainty
#' @noRd
read_pedigree_file <- function(file, call) {
  reading <- new_reading(files = TRUE, call = call)
  table <- species_table(read_contents(check_file(file, call = call), NULL, call), NULL, reading)
  label <- match(TRUE, is_name_column(names(table)), 1)
  rows <- clean_names(table_names(table, label, reading))
  # Ecopath with Ecosim numbers the rows, in a column without a heading.
  columns <- stats::setNames(seq_along(table), names(table))[-label]
  columns <- columns[!are_remarks(table[-label])]
  columns <- columns[columns > label | column_key(names(columns)) %in% names(quantity_keys)]
  values <- lapply(columns, function(column) table_numbers(table, column, rows, reading))
  plain_table(c(list(species = rows), values))
}

#' Which of these headings could be that of the groups' names?
#' @param headings Character vector.
#' @noRd
is_name_column <- function(headings) {
  column_key(headings) %in% c(column_names$species, ewe_name_columns)
}
