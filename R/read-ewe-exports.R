# The grids of an Ecosim scenario that Ecopath with Ecosim exports as CSV.

ecosim_tables <- c(
  vulnerabilities = "vulnerabilities", groups = "group-?info", effort = "effortfunctions",
  mortality = "mortalityfunctions", shapes = "forcingfunctions", series = "timeseries",
  catchability = "catchability", mediation = "mediation", eggs = "eggproduction"
)
# Ecosim's internal names for its group settings, each with the start of its exported heading.
ecosim_headings <- c(
  Pbmaxs = "maxrelpb", FtimeMax = "maxrelfeedingtime", FtimeAdjust = "feedingtimeadjust",
  MoPred = "fractionofothermort", RiskTime = "predatoreffect", QmQo = "densitydep",
  CmCo = "qbmaxqbo", SwitchPower = "switchingpower", AdditivePredMort = "additive"
)

#' Which table of a scenario each file holds, or `NA`
#' @param files Character vector.
#' @noRd
ecosim_roles <- function(files) {
  vapply(name_key(sub("^.*-", "", basename(files))), function(key) {
    names(ecosim_tables)[stringi::stri_detect_regex(key, ecosim_tables)][1]
  }, "", USE.NAMES = FALSE)
}

#' Add a scenario to a web: the one that the user's `scenario` names, or else the one in its folder
#' @param found Character vector: the scenario files in the model's folder, if any.
#' @inheritParams with_exported_scenario
#' @noRd
with_scenario_files <- function(web, found, encoding, reading) {
  call <- reading$call
  chosen <- reading$scenario
  if (!is.null(reading$time_series)) {
    refuse("{.arg time_series} chooses among those of an {.file .eiixml} file.", call)
  }
  if (isFALSE(chosen) || is.null(chosen) && length(found) == 0) {
    return(web)
  }
  if (!is.null(chosen)) {
    if (!is.character(chosen) || anyNA(chosen) || !is_ecopath_species(web$species)) {
      refuse(
        "{.arg scenario} must be the folder or the files of an Ecopath model's scenario.", call
      )
    }
    is_folder <- length(chosen) == 1 && dir.exists(chosen)
    found <- if (is_folder) {
      list.files(chosen, "[.]csv$", full.names = TRUE, ignore.case = TRUE)
    } else {
      chosen
    }
    if (all(is.na(ecosim_roles(found)))) {
      refuse(c(
        "{.arg scenario} has no table that Ecosim exports.",
        i = "Their names end in words such as {.val Vulnerabilities} or {.val Group info}."
      ), call)
    }
  }
  with_exported_scenario(web, found, encoding, reading)
}

#' A web with the scenario in some exported files
#' @param web A web.
#' @param files Character vector of paths.
#' @param encoding String or `NULL`.
#' @param reading List from `new_reading()`.
#' @noRd
with_exported_scenario <- function(web, files, encoding, reading) {
  call <- reading$call
  roles <- ecosim_roles(files)
  if (anyNA(roles)) add_note("Did not use {.file {few(basename(files[is.na(roles)]))}}.")
  refuse_culprits(
    files[duplicated(roles, incomparables = NA)], "There is a second export of the same table in",
    "Give the folder of one scenario as {.arg scenario}.", call
  )
  read <- function(role, reader, ...) {
    file <- files[roles %in% role]
    if (length(file) == 0) {
      return(NULL)
    }
    in_table(structure(NA, source = file), reading, {
      text <- read_contents(check_file(file, call = call), encoding, call)
      if (!is.character(text)) refuse("It is a workbook, and not text.", call)
      grid <- split_text(text, guess_separator(text, function(cells) FALSE), call)
      if (length(grid$line) < 2 || ncol(grid$cells) < 2) refuse("It holds no table.", call)
      reader(grid, ..., reading = reading)
    })
  }
  names <- web$species$species
  settings <- ewe_group_settings(read("groups", exported_groups, names), web, 0.1, call)
  settings$links <- list(vulnerability = read("vulnerabilities", exported_vulnerabilities, web))
  grids <- list(
    effort = read("effort", exported_shapes), mortality = read("mortality", exported_shapes, names),
    shapes = read("shapes", exported_shapes)
  )
  series <- as.list(read("series", exported_series, web))
  times <- c(lapply(grids, attr, "times"), lapply(series, function(x) range(x$time) + c(0, x$step)))
  times <- if (length(unlist(times)) > 0) Find(length, times)
  months <- if (!is.null(times)) times[1] + (seq_len(round(12 * diff(times))) - 1) / 12
  grids <- lapply(
    grids, function(x) if (!is.null(x)) x[pmin(seq_along(months), nrow(x)), , drop = FALSE]
  )
  fleets <- fleet_names(web$species)
  if (!is.null(grids$effort)) {
    known <- fleets[match(name_key(colnames(grids$effort)), name_key(fleets))]
    colnames(grids$effort) <- given_or(known, colnames(grids$effort))
  }
  drivers <- ewe_drivers(series, months, grids$effort, grids$mortality, web, call)
  shapes <- grids$shapes[, colSums(as.matrix(grids$shapes %||% 1) != 1, TRUE) > 0, drop = FALSE]
  strays <- setdiff(
    colnames(grids$effort)[colSums(as.matrix(grids$effort %||% 1) != 1, TRUE) > 0], fleets
  )
  unplaced <- roles %in% c("mediation", "eggs", if (is.null(grids$mortality)) "catchability")
  unused <- c(settings$unused, drivers$unused, list(
    unused_input("the forcing functions, which an export does not place:", colnames(shapes), TRUE),
    unused_input("the effort of what is no fleet with a catch:", strays, TRUE),
    unused_input("the files", basename(files[unplaced]), TRUE)
  ))
  with_read_scenario(web, settings, new_scenario(
    NA_character_, times, drivers$forcing,
    unused = unused, observations = drivers$observations,
    shapes = if (length(shapes) > 0) plain_table(c(list(time = months), as.data.frame(shapes)))
  ))
}

#' Some cells of an exported grid as a matrix of numbers, with `NA` for missing values
#' @param grid List from `split_text()`.
#' @param rows,columns Integer vectors.
#' @inheritParams with_exported_scenario
#' @noRd
grid_numbers <- function(grid, rows, columns, reading) {
  text <- trimws(grid$cells[rows, columns, drop = FALSE])
  if (grid$separator != "," && !identical(reading$decimal, ".")) text[] <- chartr(",", ".", text)
  numbers <- array(suppressWarnings(as.double(text)), dim(text))
  wrong <- which(!is.finite(numbers) & !text %in% c("", "NaN"))[1]
  if (!is.na(wrong)) {
    refuse(c(
      "Line {grid$line[rows[row(text)[wrong]]]} has {.val {text[wrong]}} where a number belongs.",
      i = "Correct the cell, or export the table again."
    ), reading$call)
  }
  replace(numbers, numbers %in% missing_codes | is.nan(numbers), NA)
}

#' The web's names for the groups that an export names
#' @param labels,names Character vectors.
#' @inheritParams with_exported_scenario
#' @noRd
exported_names <- function(labels, names, reading) {
  found <- given_or(match(clean_names(labels), names), match(name_key(labels), name_key(names)))
  refuse_culprits(
    labels[is.na(found)], "The model has no group", "Export all tables from the same model.",
    reading$call
  )
  names[found]
}

#' The rows of a grid that have a group's number and name, named by species
#' @inheritParams grid_numbers
#' @inheritParams exported_names
#' @noRd
numbered_rows <- function(grid, names, reading) {
  rows <- which(grepl("^[0-9]+$", trimws(grid$cells[, 1])))
  if (length(rows) == 0) {
    refuse("No row starts with a group's number, as those of an export do.", reading$call)
  }
  species <- exported_names(grid$cells[rows, 2], names, reading)
  refuse_culprits(species[duplicated(species)], "There are two rows for", "Drop one.", reading$call)
  stats::setNames(rows, species)
}

#' The tables of group settings, and of vulnerabilities
#' @inheritParams numbered_rows
#' @inheritParams with_exported_scenario
#' @noRd
exported_groups <- function(grid, names, reading) {
  rows <- numbered_rows(grid, names, reading)
  keys <- gsub("[^a-z]", "", tolower(grid$cells[1, ]))
  columns <- vapply(ecosim_headings, function(start) match(TRUE, startsWith(keys, start)), 1L)
  others <- setdiff(which(keys != "")[-1], columns)
  if (length(others) > 0) {
    warn_and_note("Did not use the group setting{?s} {.val {few(grid$cells[1, others])}}.")
  }
  lapply(columns[!is.na(columns)], function(column) {
    grid_numbers(grid, rows, column, reading)[match(names, names(rows))]
  })
}

exported_vulnerabilities <- function(grid, web, reading) {
  rows <- numbered_rows(grid, web$species$species, reading)
  columns <- which(trimws(grid$cells[1, ]) != "" & seq_len(ncol(grid$cells)) > 2)
  consumers <- names(rows)[match(trimws(grid$cells[1, columns]), trimws(grid$cells[rows, 1]))]
  refuse_culprits(
    grid$cells[1, columns][is.na(consumers)], "No row has the number that heads the column",
    "Export the table again.", reading$call
  )
  at <- cbind(match(web$links$resource, names(rows)), match(web$links$consumer, consumers))
  values <- grid_numbers(grid, rows, columns, reading)[at]
  note_species(link_labels(web$links)[is.na(values)], "The table has no vulnerability for")
  above_one(values, link_labels(web$links), "vulnerabilities", reading$call)
}

#' Find rows of a grid: the row with a given label, or the rows of values from the first year on
#' @param label String.
#' @inheritParams grid_numbers
#' @noRd
labelled_row <- function(grid, label, reading) {
  row <- match(name_key(label), name_key(grid$cells[, 1]))
  if (is.na(row)) {
    refuse(c("It has no row {.val {label}}.", i = "Export the whole grid."), reading$call)
  }
  row
}

timed_rows <- function(grid, reading) {
  first <- match(TRUE, grepl("^[0-9]+$", trimws(grid$cells[, 1])))
  if (is.na(first)) refuse("No row starts with a year.", reading$call)
  rows <- first:nrow(grid$cells)
  rows[rowSums(grid$cells[rows, , drop = FALSE] != "") > 0]
}

#' A grid of monthly functions, as a matrix with names and the attribute `times`
#' @inheritParams numbered_rows
#' @noRd
exported_shapes <- function(grid, names = NULL, reading) {
  labels <- grid$cells[labelled_row(grid, "Name", reading), ]
  columns <- which(trimws(labels) != "")[-1]
  rows <- timed_rows(grid, reading)
  years <- suppressWarnings(as.double(grid$cells[rows, 1]))
  expected <- years[1] + (seq_along(rows) - 1) / 12
  stray <- which(!is.na(years) & years != expected | is.na(years) & expected %% 1 == 0)[1]
  if (!is.na(stray)) {
    refuse(c(
      "The months are out of step at line {grid$line[rows[stray]]}.",
      i = "Export the grid with a row for every month."
    ), reading$call)
  }
  cells <- grid_numbers(grid, rows, columns, reading)
  labels <- number_repeats(clean_names(labels[columns]))
  colnames(cells) <- if (is.null(names)) labels else exported_names(labels, names, reading)
  structure(cells, times = years[1] + c(0, length(rows) / 12))
}

#' The grid of time series, as the list that `ewe_drivers()` takes
#' @inheritParams exported_vulnerabilities
#' @noRd
exported_series <- function(grid, web, reading) {
  heading <- function(label) grid$cells[labelled_row(grid, label, reading), ]
  columns <- which(trimws(heading("Name")) != "")[-1]
  rows <- timed_rows(grid, reading)
  values <- grid_numbers(grid, rows, columns, reading)
  weights <- grid_numbers(grid, labelled_row(grid, "Weight", reading), columns, reading)
  codes <- stringi::stri_match_last_regex(heading("Type")[columns], "(-?[0-9.]+)\\)?\\s*$")[, 2]
  refuse_culprits(
    heading("Name")[columns][is.na(codes)], "There is no code of a type for the series",
    "Export the grid again.", reading$call
  )
  monthly <- any(!grepl("^[0-9]+$", trimws(grid$cells[rows, 1])))
  time <- if (monthly) {
    as.double(grid$cells[rows[1], 1]) + (seq_along(rows) - 1) / 12
  } else {
    c(grid_numbers(grid, rows, 1, reading))
  }
  if (is.unsorted(time, strictly = TRUE)) refuse("Its years are out of order.", reading$call)
  targets <- lapply(c("Target", "2nd target"), function(label) {
    sub(
      "^\\s*[0-9]+:\\s*", "", grid$cells[match(name_key(label), name_key(grid$cells[, 1])), columns]
    )
  })
  fleets <- fleet_names(web$species)
  Map(function(k, code, first, second) {
    by_fleet <- code %in% c(3, 10:13)
    group <- if (by_fleet) second else first
    list(
      name = heading("Name")[columns[k]], code = code, weight = weights[k], time = time,
      value = values[, k], step = if (monthly) 1 / 12 else 1,
      fleet = if (by_fleet) {
        given_or(fleets[match(name_key(first), name_key(fleets))], first)
      } else {
        NA_character_
      },
      species = if (code %in% 2:3) {
        NA_character_
      } else {
        exported_names(group, web$species$species, reading)
      }
    )
  }, seq_along(columns), as.double(codes), targets[[1]], targets[[2]])
}
