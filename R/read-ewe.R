# The grids that Ecopath with Ecosim exports as CSV, one to a file. Landings and discards have the
# same headings, so the tables are told apart by their names, which the program chooses.

# A name is first simplified by name_key(). The first pattern that matches it gives its table.
ewe_tables <- c(
  diet = "diet", discard_fate = "discards?-?fate", discard_mortality = "discards?-?mortality",
  fate = "detritus-?fate", discards = "discard", landings = "landing", catch = "^catch(es)?(csv)?$",
  price = "vesselprice", fleets = "definitionoffleets", growth = "growthinput",
  other = "otherproduction|accumulation|migration", basic = "basic-?input", estimates = "basic"
)
ewe_name_columns <- c("groupname", "sourcefate", "fleetname", "name")

#' Which table each file or sheet holds, or `NA`
#' @param names Character vector.
#' @noRd
ewe_roles <- function(names) {
  keys <- name_key(basename(names))
  # Files are called "<model>-<table>", and the model's name may hold any word.
  model <- stringi::stri_match_first_regex(keys, "^(.*-)basic-?(input|estimates)")[, 2]
  for (prefix in stats::na.omit(model)) {
    own <- startsWith(keys, prefix) %in% TRUE
    keys[own] <- substring(keys[own], nchar(prefix) + 1)
  }
  vapply(keys, function(key) {
    names(ewe_tables)[stringi::stri_detect_regex(key, ewe_tables)][1]
  }, "", USE.NAMES = FALSE)
}

#' Is this the table of basic input, or of basic estimates?
#' @param species Data frame or `NULL`.
#' @noRd
is_ewe_table <- function(species) {
  all(c("groupname", "productionbiomass") %in% column_key(names(species) %||% character()))
}

#' The files of an exported model in a folder, or else in the folders within it: its `diet`, its
#' other `tables`, and those of a `scenario`; or `NULL`
#' @param folder String.
#' @param deeper Flag: look in the folders within it too?
#' @noRd
ewe_files <- function(folder, deeper = FALSE) {
  folders <- c(folder, if (deeper) list.dirs(folder, recursive = FALSE))
  files <- list.files(folders, "[.]csv$", full.names = TRUE, ignore.case = TRUE)
  roles <- replace(ewe_roles(files), !is.na(ecosim_roles(files)), "scenario")
  if ("basic" %in% roles) roles[roles %in% "estimates"] <- NA
  if ("landings" %in% roles) roles[roles %in% "catch"] <- NA
  if (sum(roles %in% "diet") != 1 || !any(roles %in% c("basic", "estimates"))) {
    return(if (!deeper) ewe_files(folder, TRUE))
  }
  if (anyNA(roles)) add_note("Did not use {.file {few(basename(files[is.na(roles)]))}}.")
  list(
    diet = files[roles %in% "diet"], tables = files[!roles %in% c("diet", "scenario", NA)],
    scenario = files[roles %in% "scenario"]
  )
}

#' The groups of a model from several of its tables
#' @param tables List of data frames, whose attribute `source` is the path or sheet of each.
#' @param reading List from `new_reading()`.
#' @noRd
read_ewe_tables <- function(tables, reading) {
  names <- vapply(tables, attr, "", "source")
  roles <- ewe_roles(names)
  roles[vapply(tables, is_ewe_table, NA)] <- "basic"
  wrong <- roles %in% c(NA, "diet", "estimates") | duplicated(roles, incomparables = "other") |
    roles %in% "catch" & "landings" %in% roles
  if (any(wrong) || !"basic" %in% roles) {
    refuse(c(
      "Several tables as {.arg species} must be those of one Ecopath model.",
      x = if (any(wrong)) "Cannot place {.file {few(names[wrong])}}.",
      i = "Give its basic input, and any of the tables named landings, discards, discard mortality,
           discard fate, detritus fate, off-vessel price, definition of fleets, growth input and
           other production.",
      i = "From Rpath, give its base table, its stanza groups and its stanzas."
    ), reading$call)
  }
  ewe_groups(stats::setNames(tables, roles), reading)
}

#' The groups of a model from its tables
#' @param tables List of data frames, named as in `ewe_tables`.
#' @inheritParams read_ewe_tables
#' @noRd
ewe_groups <- function(tables, reading) {
  groups <- in_table(tables$basic, reading, ewe_basic(tables$basic, reading))
  names <- groups$species
  pools <- names[!groups$living]
  read <- function(role, rows, columns = NULL, table = tables[[role]]) {
    if (!is.null(table)) in_table(table, reading, ewe_matrix(table, rows, columns, reading))
  }
  for (table in tables[names(tables) == "other"]) {
    inputs <- c("BioAcc", "accumulation_rate", "emigration", "emigration_rate", "immigration")
    cells <- name_inputs(as.data.frame(read("other", names, table = table)), inputs)
    groups[intersect(inputs, names(cells))] <- cells[intersect(inputs, names(cells))]
    unused <- setdiff(names(cells)[colSums(cells != 0) > 0], inputs)
    if (length(unused) > 0) warn_and_note("Did not use the column{?s} {.val {few(unused)}}.")
  }
  thrown <- read("discards", names)
  fleets <- colnames(thrown)
  discards <- if (!is.null(thrown)) thrown * (read("discard_mortality", names, fleets) %||% 1)
  landings <- read("landings", names) %||% ewe_landed(read("catch", names, fleets), discards)
  if (is.null(landings) && is.null(discards)) {
    add_note(c(
      "Ecopath with Ecosim keeps catches in tables of their own. If the model has any, give their",
      "files too, as in {.code species = c(basic, landings, discards)}, or give their folder."
    ))
  }
  groups <- with_fishery(
    with_ewe_exchanges(groups), read("fate", names, pools), landings, discards,
    if (!is.null(discards)) read("discard_fate", fleets, pools), read("price", names)
  )
  # The tables of growth and of fleets have rows and columns that are not needed, so pick by name.
  column <- function(role, rows, pattern) {
    table <- tables[[role]]
    label <- match(TRUE, column_key(names(table)) %in% ewe_name_columns)
    at <- grep(pattern, tolower(names(table)))
    if (is.na(label) || length(at) == 0) {
      return(rep(0, length(rows)))
    }
    values <- in_table(table, reading, rowSums(table_matrix(table, at, table[[label]], reading)))
    given_or(c(tapply(values, name_key(table[[label]]), max)[name_key(rows)], use.names = FALSE), 0)
  }
  growth <- column("growth", names, "^k in vbgf")
  staged <- growth > 0 & !is.na(groups[["StanzaGroup"]] %||% NA)
  if (any(staged)) groups$VBGF_Ksp <- ifelse(staged, growth, NA)
  fleets <- fleet_names(groups)
  with_fleet_costs(
    groups, fleets, column("fleets", fleets, "^fixed cost"),
    column("fleets", fleets, "related cost")
  )
}

#' Run code that reads a table, so that any error names the table's file or sheet
#' @param table Data frame, perhaps with the attribute `source`.
#' @param code Expression.
#' @inheritParams read_ewe_tables
#' @noRd
in_table <- function(table, reading, code) {
  rlang::try_fetch(code, trophodyn_error = function(error) {
    source <- attr(table, "source")
    if (is.null(source)) {
      return(rlang::zap())
    }
    refuse("{.file {basename(source)}} cannot be used.", reading$call, parent = error)
  })
}

#' The landings, from a table of catches that also counts the discards that die
#' @param catches,discards Matrices `[group, fleet]`, or `NULL`.
#' @noRd
ewe_landed <- function(catches, discards) {
  if (is.null(catches)) {
    return(NULL)
  }
  if (is.null(discards)) add_note("Took all of the table of catches as landings.")
  pmax(catches - (discards %||% 0), 0)
}

#' Interpret the groups' accumulation and emigration as Ecopath with Ecosim does
#'
#' That program uses a rate only where the matching flow is 0. A stanza's accumulation is not part
#' of its total mortality, and only shapes its age distribution. It is therefore moved to `BAB`.
#' @param groups Data frame.
#' @noRd
with_ewe_exchanges <- function(groups) {
  for (pair in list(c("BioAcc", "accumulation_rate"), c("emigration", "emigration_rate"))) {
    if (all(pair %in% names(groups))) groups[[pair[2]]][!groups[[pair[1]]] %in% c(0, NA)] <- 0
  }
  value <- function(column) given_or(groups[[column]] %||% rep(0, nrow(groups)), 0)
  rate <- given_or(value("BioAcc") / groups$biomass, 0) + value("accumulation_rate")
  rising <- !is.na(groups[["StanzaGroup"]] %||% NA) & rate != 0
  if (any(rising)) {
    groups$BAB <- ifelse(rising & value("BAB") == 0, rate, value("BAB"))
    groups[rising, intersect(c("BioAcc", "accumulation_rate"), names(groups))] <- 0
    note_species(
      groups$species[rising], "Kept the accumulation as {.field BAB}, outside the EE, of"
    )
  }
  groups
}

#' The EE that Ecopath with Ecosim uses: 1 minus the "other mortality" if that is above 0
#' @param efficiency,other Numeric vectors.
#' @noRd
ewe_efficiency <- function(efficiency, other) ifelse((other > 0) %in% TRUE, 1 - other, efficiency)

#' The groups of the table of basic input
#' @param table Data frame.
#' @inheritParams read_ewe_tables
#' @noRd
ewe_basic <- function(table, reading) {
  keys <- column_key(names(table))
  names <- clean_names(table_names(table, match("groupname", keys), reading))
  read <- function(...) table_numbers(table, stats::na.omit(match(c(...), keys))[1], names, reading)
  inputs <- c("PB", "QB", "EE", "ProdCons", "Unassim", "DetInput", "BioAcc", "accumulation_rate")
  positions <- input_positions(table, inputs)
  positions <- positions[!is.na(positions) | inputs %in% c("PB", "QB", "EE")]
  groups <- lapply(positions, function(j) table_numbers(table, j, names, reading))
  area <- read("habarea", "habitatarea")
  groups$biomass <- given_or(read("biomass"), read("biomassinhabitatarea") * given_or(area, 1))
  if (any(area != 1, na.rm = TRUE) && !"biomass" %in% keys) {
    add_note("Multiplied each biomass in habitat area by that area's share of the whole.")
    note_species(names[is.na(area) & !is.na(groups$biomass)], "Took a missing share as 1 for")
  }
  groups$EE <- ewe_efficiency(groups$EE, read("othermortality"))
  total <- read("totalmortality", "z")
  staged <- is.na(groups$PB) & !is.na(total)
  groups$PB[staged] <- total[staged]
  note_species(names[staged], "Took Z as the PB of the age stanzas")
  rates <- do.call(cbind, groups[intersect(c("PB", "QB", "ProdCons"), names(groups))])
  living <- rowSums(rates > 0, na.rm = TRUE) > 0
  # The heading of a species with stanzas is a row with a name and nothing else.
  headings <- is.na(area) & rowSums(!is.na(do.call(cbind, groups))) == 0
  unit <- header_unit(names(table)[keys %in% c("biomass", "biomassinhabitatarea")][1])
  groups <- plain_table(c(list(species = names, living = living), groups))
  if (any(staged)) {
    heading <- c("stanzas", names[headings])[cumsum(headings) + 1]
    groups$StanzaGroup <- ifelse(staged, heading, NA)
  }
  if (isTRUE(is_mass_unit(unit, space = TRUE))) groups$biomass_unit <- unit
  note_species(names[!living & !headings], "Took for detritus the groups with no PB or QB:")
  plain_table(groups[!headings, ])
}

#' The numbers of a table that has a column of names, with 0 for missing values
#' @inheritParams ewe_basic
#' @param rows Character vector: the names to give a row for, in order.
#' @param columns Character vector: the columns to give, in order; or `NULL` for all but totals.
#' @noRd
ewe_matrix <- function(table, rows, columns, reading) {
  keys <- column_key(names(table))
  label <- stats::na.omit(match(ewe_name_columns, keys))[1]
  if (is.na(label)) refuse("A table of the model has no column {.val Group name}.", reading$call)
  labels <- clean_names(as.character(table[[label]]))
  # The heading of a species with stanzas may have the name of one of its groups.
  blank <- Reduce(`&`, lapply(table[-seq_len(label)], function(x) trimws(x) %in% c("", NA)), TRUE)
  labels[blank & labels %in% labels[!blank]] <- ""
  used <- which(seq_along(table) > label & !keys %in% c("total", "sum", "export"))
  used <- used[!are_remarks(table[used])]
  # A column to the right of the total is not part of the total, so it cannot be a fleet.
  strays <- used[used > match("total", keys, length(keys)) | keys[used] %in% c("pedigree", "cv")]
  if (length(strays) > 0) {
    warn_and_note("Did not use the column{?s} {.val {few(names(table)[strays])}}.")
  }
  used <- setdiff(used, strays)
  cells <- table_matrix(table, used, labels, reading)
  colnames(cells) <- names(table)[used]
  # A fleet's heading ends in a unit in some tables and not in others.
  colnames(cells) <- sub("\\s*\\([^()]*/[^()]*\\)\\s*$", "", colnames(cells))
  pick <- function(cells, given, wanted) {
    strange <- rowSums(cells != 0) > 0 & !name_key(given) %in% name_key(wanted) &
      !stringi::stri_detect_regex(given, totals_label) & name_key(given) != "totalcatch"
    refuse_culprits(
      given[strange], "The model's tables do not agree on the name or the kind of",
      "Export them all from the same version of the model.", reading$call
    )
    given_or(cells[match(name_key(wanted), name_key(given)), , drop = FALSE], 0)
  }
  cells <- pick(cells, labels, rows)
  if (is.null(columns)) {
    return(cells)
  }
  `colnames<-`(t(pick(t(cells), colnames(cells), columns)), columns)
}
