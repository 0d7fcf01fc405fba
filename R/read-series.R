# Tables by time, from files or data frames. Forcing and fitting both read theirs here.

# The names by which each column is known, as from `column_key()`.
observation_columns <- list(
  time = c(
    "time", "date", "year", "day", "week", "hour", "years", "days", "weeks", "hours", "month",
    "months"
  ),
  species = c("species", "taxon", "group", "groupname"),
  biomass = c(
    "biomass", "value", "abundance", "density", "count", "mass", "individuals", "counts", "number"
  ),
  series = c("series", "experiment", "replicate", "site")
)

#' The position in a table of each of the `observation_columns`, or 0 if it is absent
#' @param table Data frame.
#' @param owners Character vector: the species or fleets that the table may have data on.
#' @inheritParams read_observations
#' @noRd
series_columns <- function(table, owners, arg, call) {
  names <- names(table)
  # read.csv() turns a second "Cod" into "Cod.1".
  stems <- ifelse(names %in% owners, names, sub("([.]| #)[0-9]+$", "", names))
  is_read <- stems %in% owners | column_key(stems) %in% unlist(observation_columns)
  is_repeat <- duplicated(names) | stems != names & stems %in% intersect(names, owners)
  refuse_culprits(
    unique(stems[is_read & is_repeat]), paste0("{.arg ", arg, "} has more than one column called"),
    "Keep one, or give the table a row for each observation.", call
  )
  position <- function(known, keys) stats::na.omit(c(match(known, keys), 0))[1]
  at <- vapply(observation_columns, position, 1, replace(column_key(names), names %in% owners, ""))
  # In a long table, "value" heads the values even if a species is called that.
  if (at[["species"]] > 0) {
    at[["biomass"]] <- position(observation_columns$biomass, column_key(names))
  }
  at
}

#' A user's observations as a data frame. A string is taken as the path of a file
#' @param any_name Flag: may a column of numbers have any name, as that of a driver does?
#' @inheritParams read_observations
#' @noRd
observation_table <- function(data, model, arg, call, any_name = FALSE) {
  if (is.numeric(data)) {
    refuse(c(
      "{.arg {arg}} must be a data frame with a column {.field time}, not {describe(data)}.",
      i = if (arg == "newdata") "For times alone, use {.arg times}."
    ), call)
  }
  is_table <- function(x) is.data.frame(x) || rlang::is_string(x)
  is_several <- rlang::is_bare_list(data) || is.character(data) && length(data) > 1
  if (is_several && length(data) > 0 && all(vapply(data, is_table, NA))) {
    return(joined_tables(lapply(data, observation_table, model, arg, call), arg, call))
  }
  if (is.data.frame(data) && ncol(data) > 1 && is_time_series_grid(data[[1]])) {
    return(time_series_table(table_as_grid(check_table(data, arg, call)), model, call))
  }
  if (!rlang::is_string(data)) {
    return(data)
  }
  reading <- c(new_reading(files = TRUE, call = call), list(takes_no_hints = TRUE))
  is_header <- function(cells) any(column_key(cells) %in% observation_columns$time)
  contents <- read_contents(check_file(data, arg, call), NULL, call)
  grid <- as_grid(contents, is_header, call)
  if (is_time_series_grid(grid$cells[, 1])) {
    return(time_series_table(grid, model, call))
  }
  header <- find_header(grid, is_header)
  if (is.na(header)) {
    refuse("The file of {.arg {arg}} has no row of names with a column {.field time}.", call)
  }
  grid <- trim_grid(grid, header)
  # A row may be longer than the header only if it starts with write.table()'s row number. Otherwise
  # its first cell, perhaps a time, would be dropped as a row name.
  is_long <- grid$fields > grid$fields[1] & grid$cells[, ncol(grid$cells)] != ""
  if (any(is_long) && (grid$separator == "," || !are_counted(grid$cells[-1, 1], 3))) {
    refuse_ragged(grid, which(is_long)[1], call)
  }
  table <- grid_table(grid, TRUE, call)
  refuse_swallowed_lines(table, grid$separator, call)
  at <- series_columns(table, model$species$species, arg, call)
  numeric <- c("time", "date", "year", "value", column_key(names(table))[at[c("time", "biomass")]])
  if (is_typed_table(table)) numeric <- c(numeric, "scale", "stdev", "weight")
  plain_table(Map(function(name, column) {
    text <- table[[column]]
    key <- if (name %in% model$species$species) "value" else column_key(name)
    is_value <- any_name && !key %in% observation_columns$species &&
      mean(is_number_cell(text, reading)) > 0.5 && any(grepl("[0-9]", text))
    if (!key %in% numeric && !is_value) {
      return(replace(clean_names(text), !nzchar(trimws(text)), NA))
    }
    if (all(grepl("^ *[0-9]{4}-[0-9]{2}-[0-9]{2} *$", text))) {
      return(as.Date(trimws(text), "%Y-%m-%d"))
    }
    lines <- paste("row", seq_along(text))
    column_numbers(table, column, name, lines, table_places(table, column), reading)
  }, names(table), seq_along(table)))
}

#' Join several tables of the same form. The attribute `forcing` joins their forcing series
#' @param tables List of data frames.
#' @inheritParams read_observations
#' @noRd
joined_tables <- function(tables, arg, call) {
  forcing <- do.call(rbind, lapply(tables, attr, "forcing"))
  tables <- lapply(Filter(length, tables), function(table) {
    table <- check_table(table, arg, call)
    keys <- column_key(names(table))
    for (name in if (is_typed_table(table)) names(observation_columns)) {
      keys[match(TRUE, keys %in% observation_columns[[name]], 0)] <- name
    }
    if (is_typed_table(table)) stats::setNames(table, keys) else table
  })
  if (count_distinct(vapply(tables, is_typed_table, NA)) > 1) {
    refuse("Either all the tables of {.arg {arg}} must have a column {.field type}, or none.", call)
  }
  joined <- or_refuse(
    bind_rows(tables), text_of("The tables of {.arg {arg}} cannot be joined."), call
  )
  structure(plain_table(joined), forcing = forcing)
}

#' Warn of an unused column of yes and no, which may mark rows that should not count
#' @param unused Data frame of the unused columns.
#' @param arg String: the table's name.
#' @noRd
warn_of_unused_flags <- function(unused, arg) {
  flags <- names(unused)[possible_meanings(unused, seq_len(nrow(unused))) %in% "flag"]
  if (length(flags) > 0) {
    warn(c(
      "Every row of {.arg {arg}} was used, though the column {.val {flags[1]}} holds yes and no.",
      i = "Drop the rows that should not count, and then that column."
    ))
  }
}

#' The positions of a forcing series' columns: `when`, `who` (or `NA`), its `values`, and whether
#' those are `wide`, with a column for each owner
#' @param series Data frame.
#' @inheritParams series_tables
#' @noRd
forcing_columns <- function(series, species, owners, call) {
  names <- names(series)
  is_owner <- names %in% owners & is.null(species)
  keys <- replace(column_key(names), is_owner, "")
  at <- series_columns(series, owners[is.null(species)], "series", call)
  when <- c(which(keys %in% c("time", "date", "year")), at[["time"]][at[["time"]] > 0])[1]
  # Whatever its heading, a column that holds the model's names says which owner each row is for.
  holds_owners <- vapply(
    series, function(column) is.character(column) && any(column %in% owners), NA
  )
  named <- which(
    keys %in% c(observation_columns$species, "fleet") & vapply(series, is.character, NA)
  )
  who <- c(which(keys == "species"), which(holds_owners), if (is.null(species)) named)[1]
  if (!is.na(who) && keys[who] != "species" && setequal(series[[who]], species)) who <- NA
  value <- match("value", if (is.na(who)) keys else column_key(names))
  rest <- setdiff(seq_along(names), c(when, who))
  values <- if (is.na(value)) rest[!is_notes_heading(names[rest], all)] else value
  wide <- is.na(who) && is.na(value) && all(names[values] %in% owners)
  list(when = unname(when), who = unname(who), values = values, wide = wide)
}
