#' Write a food web to a file
#'
#' Writes one table in UTF-8 from which [read_foodweb()] gives back the identical web: names,
#' numbers to the last bit, column types, species without links, and notes. Two things are left out,
#' each with a warning: [non-trophic links][interactions], and an Ecosim [`$scenario`][ecosim]. Save
#' `web$interactions` to a file of its own, or use [saveRDS()] to keep everything.
#'
#' The first column, `record`, says what each row is. A `link` row fills the columns of the links,
#' and a `species` row fills the columns of the species. The other rows use only the last column,
#' `text`. A `note` row holds one note, and the rows `link types` and `species types` hold the types
#' of the columns. A missing value is an empty cell.
#'
#' Text that starts with `=`, `+`, `-` or `@` gets an apostrophe in front, so that no spreadsheet
#' runs it as a formula. Text that is empty, or starts with a space or an apostrophe, gets one too.
#' [read_foodweb()] removes the added apostrophe. Columns that are not text, numbers, flags or dates
#' are written as text, with a message.
#'
#' For other programs, write `web$links` or `as.matrix(web)` with [write.csv()], or see
#' [as_igraph()] and [as_cheddar()].
#'
#' @param web A web, or a model that has one.
#' @param file String: the path. An existing file is overwritten. Cells are separated by tabs if the
#'   name ends in `.tsv`, and otherwise by commas. Add `.gz` to the name to compress the file.
#' @param format String: `"trophodyn"` writes the table described above. `"rpath"` writes a balanced
#'   Ecopath model, with its solved values, for Rpath's `read.rpath.params()`. `file` is then the
#'   prefix of several paths, which end in `_model.csv`, `_diet.csv` and, for stanzas,
#'   `_stanza_groups.csv` and `_stanzas.csv`. Rpath's files leave out prices and the settings of
#'   Ecosim, such as vulnerabilities.
#' @return `web`, invisibly.
#' @examples
#' file <- tempfile(fileext = ".csv")
#' write_foodweb(benguela, file)
#' identical(read_foodweb(file), benguela)
#' @export
write_foodweb <- function(web, file, format = "trophodyn") {
  call <- environment()
  if (is_model(web, arg = "web")) inform("Wrote the model's web, without the model's parameters.")
  web <- web_of(web)
  check_string(file)
  if (!is.null(web[["scenario"]])) {
    warn(c(
      "The web's {.field $scenario} is not written: its series, observations and pedigree.",
      i = "{.fn saveRDS} keeps a web whole."
    ))
  }
  if (!is.null(web[["interactions"]])) {
    warn(c(
      "The web's non-trophic links are not written.",
      i = "Write {.code web$interactions} to a file of its own, which {.fn read_foodweb} takes as
           {.arg interactions}."
    ))
  }
  if (check_choice(format, c("trophodyn", "rpath")) == "rpath") {
    with_notes({
      settings <- ecosim_columns_of(web)
      note_species(settings, "Rpath's files have no place for")
      list(write_rpath(web, file, call))
    })
    return(invisible(web))
  }
  extension <- tolower(tools::file_ext(sub("\\.gz$", "", file)))
  if (extension %in% c("xls", "xlsx", "net", "paj", "graphml", "gml", "scor", "rds", "zip")) {
    refuse(c(
      "{.fn write_foodweb} writes delimited text, not {.val {extension}}.",
      i = "End the name in {.file .csv} or {.file .tsv}. For graph formats, use {.fn as_igraph}."
    ))
  }
  separator <- if (extension == "tsv") "\t" else ","
  tables <- lapply(web[c("links", "species")], writable_table, call)
  types <- vapply(tables, function(table) paste(vapply(table, column_type, ""), collapse = " "), "")
  cells <- lapply(tables, function(table) {
    do.call(paste, c(unname(lapply(table, write_cells)), sep = separator))
  })
  gaps <- strrep(separator, lengths(tables))
  text <- function(record, text) {
    paste0(record, gaps[1], gaps[2], separator, write_cells(text), recycle0 = TRUE)
  }
  header <- write_cells(c(names(tables$links), names(tables$species)))
  lines <- c(
    paste(c("record", header, "text"), collapse = separator),
    paste0("link", separator, cells$links, gaps[2], separator, recycle0 = TRUE),
    paste0("species", gaps[1], separator, cells$species, separator),
    text("note", web$notes), text(c("link types", "species types"), types)
  )
  or_refuse(write_web_lines(lines, file), text_of("Cannot write {.file {file}}."), call)
  invisible(web)
}

saved_types <- c("character", "numeric", "integer", "logical", "Date")

#' The type under which a column is saved
#' @param column Vector.
#' @noRd
column_type <- function(column) {
  class(column)[1]
}

#' A table with only the types of column that can be saved
#' @param table Data frame.
#' @inheritParams refuse
#' @noRd
writable_table <- function(table, call) {
  for (j in which(!vapply(table, column_type, "") %in% saved_types)) {
    if (!is.atomic(table[[j]]) || !is.null(dim(table[[j]]))) {
      refuse(c(
        "The column {.val {names(table)[j]}} is a list or a matrix, which a table cannot hold.",
        i = "Remove it, or save the web with {.fn saveRDS}."
      ), call)
    }
    table[[j]] <- as.character(table[[j]])
    inform(text_of("Wrote the column {.val {names(table)[j]}} as text."))
  }
  table
}

#' A column as the cells of a file
#' @param column Vector of one of the `saved_types`.
#' @noRd
write_cells <- function(column) {
  if (is.character(column)) {
    text <- sub("^(?=[-=+@'\\s\u00a0]|$)", "'", enc2utf8(column), perl = TRUE)
    cells <- paste0("\"", gsub("\"", "\"\"", text, fixed = TRUE), "\"", recycle0 = TRUE)
  } else if (column_type(column) == "numeric") {
    cells <- sprintf("%.15g", column)
    # R does not read every 17-digit decimal to the nearest double, but hexadecimal is exact.
    for (form in c("%.17g", "%a")) {
      inexact <- which(suppressWarnings(as.double(cells)) != column)
      cells[inexact] <- sprintf(form, column[inexact])
    }
    return(replace(cells, cells == "NA", ""))
  } else {
    cells <- as.character(column)
  }
  replace(cells, is.na(column), "")
}

#' Write the lines of a web's file, compressed if its name ends in .gz
#' @param lines Character vector.
#' @param file String.
#' @noRd
write_web_lines <- function(lines, file) {
  if (dir.exists(file) || !dir.exists(dirname(file))) stop("Give a file in a folder that exists.")
  if (file.exists(file)) file <- normalizePath(file)
  if (file.exists(file) && file.access(file, 2) != 0) stop("It is read-only.")
  # Excel takes a file for UTF-8 only if it has a byte-order mark.
  if (!all(stringi::stri_enc_isascii(lines))) lines[1] <- paste0("\ufeff", lines[1])
  connection <- rawConnection(raw(), "wb")
  on.exit(close(connection))
  writeLines(lines, connection, useBytes = TRUE)
  write_whole(file, rawConnectionValue(connection), endsWith(file, ".gz"))
}
