# A workbook is a list of its sheets by name. Each is a character matrix of cells from A1 on, or a
# string that says why it could not be read. Dates and errors are spelt out, so that they are
# refused wherever a CSV file with the same text would be.

# What a spreadsheet shows in a cell whose formula failed. "#N/A" counts as a missing value.
spreadsheet_error <- "^#(NULL!|DIV/0!|VALUE!|REF!|NAME\\?|NUM!|[A-Z_]{4,12}!)$|^Err:\\d{3}$"
spreadsheet_date <- "^\\d{4}-\\d\\d-\\d\\d( \\d\\d:\\d\\d:\\d\\d)?$"

#' Is each cell a spreadsheet's error, or something that it turned into a date?
#' @param cells Character vector or matrix.
#' @param dates Flag: do dates count?
#' @noRd
is_spoilt_cell <- function(cells, dates = TRUE) {
  pattern <- paste(c(spreadsheet_error, if (dates) spreadsheet_date), collapse = "|")
  stringi::stri_detect_regex(cells, pattern) %in% TRUE
}

#' How to mend the first of some cells if a spreadsheet spoilt it, else `NULL`
#' @param cells Character vector.
#' @noRd
spoilt_remedy <- function(cells) {
  if (is_spoilt_cell(cells[1], dates = FALSE)) {
    "A formula has failed there, or was never calculated. Mend it, or type the value."
  } else if (is_spoilt_cell(cells[1])) {
    "The spreadsheet took it for a date. Format the cell as a number or text, and type it again."
  }
}

#' The letters of a sheet's columns
#' @param column Integer vector.
#' @noRd
column_letters <- function(column) {
  before <- (column - 1) %/% 26
  first <- character(length(column))
  if (any(before > 0)) first[before > 0] <- column_letters(before[before > 0])
  paste0(first, LETTERS[(column - 1) %% 26 + 1])
}

#' `"xlsx"`, `"xls"` or `NULL`, from a file's first bytes, since extensions are often wrong
#' @param file String: a checked path.
#' @inheritParams refuse
#' @noRd
workbook_kind <- function(file, call) {
  start <- or_refuse(readBin(file, "raw", 4), text_of("Cannot read {.file {file}}."), call)
  if (starts_with_bytes(start, 0x50, 0x4b, 3, 4)) {
    "xlsx"
  } else if (starts_with_bytes(start, 0xd0, 0xcf, 0x11, 0xe0)) {
    "xls"
  }
}

#' The sheets of a workbook
#' @param kind String from `workbook_kind()`.
#' @inheritParams workbook_kind
#' @noRd
read_workbook <- function(file, kind, call) {
  need_package("readxl", "read Excel files", call)
  failure <- text_of(
    "{.file {file}} is not an Excel workbook that can be read. Save it as CSV or anew as .xlsx."
  )
  folder <- tempfile()
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  # readxl trusts the extension.
  copy <- file.path(folder, paste0("workbook.", kind))
  inspect <- if (kind == "xlsx") inspect_xlsx else inspect_xls
  found <- or_refuse(inspect(file, copy, call), failure, call)
  sheets <- or_refuse(read_sheets_apart(copy, current_limit("cells", call)), failure, call)
  for (k in which(vapply(sheets, is.matrix, NA))) {
    if (!is.null(found$decode)) sheets[[k]][] <- found$decode(sheets[[k]])
    if (k <= length(found$errors)) sheets[[k]] <- write_errors(sheets[[k]], found$errors[[k]], call)
  }
  if (!is.null(found$decode)) names(sheets) <- found$decode(names(sheets))
  structure(sheets, class = "workbook")
}

#' Put back the error cells, which readxl gives as empty
#' @param cells Character matrix.
#' @param errors List of the vectors `row`, `column` and `text`.
#' @inheritParams workbook_kind
#' @noRd
write_errors <- function(cells, errors, call) {
  shape <- c(max(nrow(cells), errors$row), max(ncol(cells), errors$column))
  check_limit(shape, "cells", "The sheet", "Remove columns or rows.", call)
  whole <- matrix("", shape[1], shape[2])
  whole[seq_len(nrow(cells)), seq_len(ncol(cells))] <- cells
  replace(whole, cbind(errors$row, errors$column), errors$text)
}

#' Run readxl in an R process of its own, since some workbooks crash it
#' @param file String: a path with the right extension, in a folder that can be written to.
#' @param limit Number: the most cells that a sheet may have.
#' @param job Function: what that process runs.
#' @noRd
read_sheets_apart <- function(file, limit, job = save_sheets) {
  path <- function(name) file.path(dirname(file), name)
  environment(job) <- baseenv()
  saveRDS(list(job, list(file, .libPaths(), limit)), path("job"))
  writeLines("do.call(do.call, readRDS(commandArgs(TRUE)))", path("job.R"))
  # R CMD check sets R_TESTS to a start-up file that a second process cannot find.
  startup <- Sys.getenv("R_TESTS")
  Sys.setenv(R_TESTS = "")
  on.exit(Sys.setenv(R_TESTS = startup))
  suppressWarnings(system2(
    file.path(R.home("bin"), "Rscript"), c("--vanilla", shQuote(path(c("job.R", "job")))),
    stdout = FALSE, stderr = FALSE, timeout = 120 + file.size(file) %/% 1e5
  ))
  result <- function(name) {
    tryCatch(suppressWarnings(readRDS(path(name))), error = function(e) "It stopped readxl.")
  }
  listed <- result("names")
  if (!is.list(listed)) stop(listed)
  stats::setNames(lapply(seq_along(listed), result), unlist(listed))
}

#' Save a workbook's sheet names, and then each sheet, to files in the workbook's folder
#'
#' Each is saved separately, so that a crash loses as little as possible. This function runs in a
#' process that has not loaded this package.
#' @param libraries Character vector: where to look for readxl.
#' @inheritParams read_sheets_apart
#' @noRd
save_sheets <- function(file, libraries, limit) {
  .libPaths(libraries)
  # One stray cell in a far corner would otherwise take all of the machine's memory.
  mem.maxVSize(512 + 32 * limit / 2^20)
  save <- function(name, code) {
    value <- tryCatch(code, error = conditionMessage, warning = conditionMessage)
    saveRDS(value, file.path(dirname(file), name), compress = FALSE)
    value
  }
  read <- function(sheet, type) {
    readxl::read_excel(
      file, sheet, readxl::cell_limits(c(1, 1), c(NA, NA)),
      col_names = FALSE, col_types = type, trim_ws = FALSE, progress = FALSE,
      .name_repair = "minimal"
    )
  }
  sheets <- save("names", as.list(readxl::excel_sheets(file)))
  for (sheet in seq_along(sheets)) {
    save(sheet, {
      table <- read(sheet, "text")
      cells <- matrix(as.character(unlist(table, use.names = FALSE)), nrow(table))
      # As text, a date is only its count of days.
      typed <- unlist(suppressWarnings(read(sheet, "list")), recursive = FALSE, use.names = FALSE)
      dated <- which(vapply(typed, is.object, NA))
      dates <- format(.POSIXct(as.double(unlist(typed[dated])), "UTC"), "%Y-%m-%d %H:%M:%S")
      cells[dated] <- ifelse(is.na(dates), "1900-02-29", sub(" 00:00:00", "", dates))
      replace(cells, is.na(cells), "")
    })
  }
}

#' The name of the sheet to read
#' @param workbook Result of `read_workbook()`.
#' @param sheet String, number or `NULL`, as in `read_foodweb()`.
#' @inheritParams workbook_kind
#' @noRd
choose_sheet <- function(workbook, sheet, call) {
  sheets <- names(workbook)
  if (is.numeric(sheet)) sheet <- sheets[check_count(sheet, max = length(sheets), call = call)]
  if (!is.null(sheet)) {
    return(check_choice(sheet, sheets, call = call))
  }
  sheet <- likeliest_sheet(workbook)
  if (length(sheets) > 1) {
    add_note("Read the sheet {.val {sheet}} of {.val {few(sheets)}}; {.arg sheet} chooses another.")
  }
  sheet
}

#' The sheet that is likeliest to hold the data
#' @inheritParams choose_sheet
#' @noRd
likeliest_sheet <- function(workbook) {
  keys <- column_key(names(workbook))
  is_usual <- keys %in% c("links", "edges", "diet", "internalflows")
  is_title <- grepl(
    "^(title|cover|readme|metadata|info|about|notes|contents|legend|description)", keys
  )
  # A sheet that could not be read is chosen like any other, so that its fault is reported.
  has_table <- vapply(
    workbook, function(cells) !is.matrix(cells) || sum(rowSums(cells != "") > 1) > 1, NA
  )
  names(workbook)[order(lengths(workbook) == 0, !is_usual, is_title, !has_table)][1]
}

#' A grid from a sheet
#' @inheritParams choose_sheet
#' @noRd
sheet_grid <- function(workbook, sheet, call) {
  sheet <- choose_sheet(workbook, sheet, call)
  cells <- workbook[[sheet]]
  if (!is.matrix(cells)) {
    refuse(c(
      "Cannot read the sheet {.val {sheet}}.",
      x = "{cells}", i = "Save it as CSV or anew as .xlsx."
    ), call)
  }
  cells[!stringi::stri_detect_charclass(cells, "\\P{WHITE_SPACE}") %in% TRUE] <- ""
  filled <- rowSums(cells != "")
  grid <- list(
    cells = cells, line = seq_along(filled), fields = rep(ncol(cells), nrow(cells)),
    filled = filled, separator = ""
  )
  grid_rows(grid, filled > 0)
}

#' Refuse the argument `sheet` for a file that is not a workbook
#' @param sheet NULL, or whatever the user gave.
#' @param call Environment of the user's call.
#' @noRd
check_no_sheet <- function(sheet, call) {
  if (!is.null(sheet)) {
    refuse(c("{.arg sheet} was given, but the file is no workbook.", i = "Leave it out."), call)
  }
}
