# A grid holds a file's cells before their meaning is known. It is a list of:
#
# * `cells`, a character matrix with no empty row;
# * for each row, its `line` in the file, its count of cells (`fields`), and its count of cells that
#   are not empty (`filled`);
# * the `separator`, which is "" for a sheet.

# The number of rows at the top of a file that are searched for its header.
header_depth <- 50

#' A file's contents: a workbook, or else its text
#' @param file String: a checked path.
#' @inheritParams read_foodweb
#' @inheritParams refuse
#' @noRd
read_contents <- function(file, encoding, call) {
  if (!is.null(encoding)) check_string(encoding, call = call)
  kind <- workbook_kind(file, call)
  if (is.null(kind)) read_text(file, encoding, call) else read_workbook(file, kind, call)
}

#' Some rows of a grid
#' @param grid A grid.
#' @param rows Integer or logical vector.
#' @noRd
grid_rows <- function(grid, rows) {
  grid$cells <- grid$cells[rows, , drop = FALSE]
  for (name in c("line", "fields", "filled")) grid[[name]] <- grid[[name]][rows]
  grid
}

#' A grid from a file's contents
#' @param contents Result of `read_contents()`.
#' @param is_header Function of a row's cells: are they the names of known columns?
#' @inheritParams refuse
#' @param separator,sheet As in `read_foodweb()`; `NULL` to work it out.
#' @noRd
as_grid <- function(contents, is_header, call, separator = NULL, sheet = NULL) {
  if (is.character(contents)) {
    check_no_sheet(sheet, call)
    stated <- stringi::stri_match_first_regex(text_start(contents), "^\"?sep=([,;|\\t])")[2]
    text <- blank_comments(contents, is_header)
    separator <- separator %||% if (is.na(stated)) guess_separator(text, is_header) else stated
    grid <- split_text(text, separator, call)
  } else {
    grid <- sheet_grid(contents, sheet, call)
  }
  if (length(grid$line) == 0) refuse("The file is empty: it has no cell to read.", call)
  grid
}

#' The name of the first sheet that has one of some names, or `NULL`
#' @param contents Result of `read_contents()`.
#' @param keys Character vector of names, as `column_key()` leaves them.
#' @noRd
sheet_called <- function(contents, keys) {
  found <- names(contents)[column_key(names(contents)) %in% keys]
  if (length(found) > 0) found[1]
}

#' The start of a text, long enough to recognise its format
#' @param text String.
#' @noRd
text_start <- function(text) {
  stringi::stri_sub(text, 1, 2e5)
}

#' Blank the comments that open a text, but keep a header that is written as the last of them
#' @param text String.
#' @inheritParams as_grid
#' @noRd
blank_comments <- function(text, is_header) {
  comments <- "^(\\s*+([#%](?![,;|\\t])|\"?sep=)[^\\r\\n]*+){1,1000}"
  opening <- stringi::stri_extract_first_regex(text_start(text), comments)
  if (is.na(opening)) {
    return(text)
  }
  lines <- stringi::stri_split_lines1(opening)
  last <- sub("^\\s*[#%]+ *", "", lines[length(lines)])
  rest <- stringi::stri_sub(text, nchar(opening) + 1)
  cells <- function(line) {
    stringi::stri_split_regex(line, if (grepl("[,;|\t]", line)) "[,;|\\t]" else " +", TRUE, n = -1)
  }
  named <- cells(last)[[1]]
  first <- cells(stringi::stri_extract_first_regex(text_start(rest), "[^\\r\\n]+"))[[1]]
  if (!is_header(named) || length(named) != length(first) || is_header(first)) last <- ""
  paste0(strrep("\n", length(lines) - 1), last, rest)
}

#' Split a text into a grid
#' @param text,separator Strings.
#' @inheritParams refuse
#' @noRd
split_text <- function(text, separator, call) {
  grid <- cpp_table_shape(text, separator)
  rows <- length(grid$line)
  width <- max(grid$fields, 0L)
  check_limit(c(rows, width), "cells", "The table", "Remove columns or rows.", call)
  c(grid, list(cells = cpp_table_cells(text, separator, rows, width), separator = separator))
}

#' The separator that gives a known header, or else splits the most lines
#' @param text String.
#' @inheritParams as_grid
#' @noRd
guess_separator <- function(text, is_header) {
  start <- text_start(text)
  separators <- c("\t", ";", "|", ",", " ")
  shapes <- lapply(separators, function(separator) cpp_table_shape(start, separator))
  share <- vapply(shapes, function(shape) sum(shape$fields > 1) / max(length(shape$line), 1), 1)
  headed <- vapply(1:4, function(k) {
    if (share[k] == 0) {
      return(FALSE)
    }
    rows <- min(length(shapes[[k]]$line), header_depth)
    cells <- cpp_table_cells(start, separators[k], rows, min(max(shapes[[k]]$fields), 200))
    any(apply(cells, 1, function(row) sum(row != "") > 1 && is_header(row)))
  }, NA)
  blank <- lengths(lapply(shapes, `[[`, "line")) == 0
  if (any(blank)) {
    return(separators[blank][1])
  }
  best <- which.max(share[1:4] + headed * (share[1:4] > max(share[1:4]) / 2))
  only_decimals <- separators[best] == "," && share[5] >= share[best] &&
    !stringi::stri_detect_regex(start, "(?<!\\d),|,(?!\\d)|,\\d+,")
  if (!headed[best] && (share[best] < 0.5 || only_decimals)) " " else separators[best]
}

#' The first row near the top that names known columns, or `NA`
#' @param grid A grid.
#' @inheritParams as_grid
#' @noRd
find_header <- function(grid, is_header) {
  top <- seq_len(min(length(grid$line), header_depth))
  found <- top[vapply(top, function(row) is_header(grid$cells[row, ]), NA)]
  # A title such as "Predator, prey" can pass for a header. The true header has more filled cells,
  # or is separated from the title.
  set_off <- c(FALSE, diff(grid$line[top]) > 1 | grid$filled[top[-length(top)]] == 1)[found]
  fresh <- !duplicated(grid$cells[found, , drop = FALSE])
  found[order(-grid$filled[found], !(set_off & fresh & found <= found[1] + 2))][1]
}

#' Which rows are not data: titles above a table, its units or totals, comments and footnotes
#' @param grid A grid.
#' @param first Whole number: the table's first row.
#' @noRd
outside_rows <- function(grid, first) {
  rows <- seq_along(grid$line)
  lone <- grid$filled == 1 & grid$filled[first] > 1 & rows > first
  text <- character(length(rows))
  text[lone] <- row_text(grid, which(lone))
  last <- max(which(!lone))
  after_gap <- last < length(rows) && grid$line[last + 1] > grid$line[last] + 1
  footer <- rows > last & (after_gap | grepl("^(sources?|notes?|total)\\b|: ", tolower(text)))
  comment <- startsWith(text, "#") | text == "```"
  comment[comment] <- !is_spoilt_cell(text[comment])
  outside <- rows < first | footer | comment
  if (last > first + 1) {
    outside[first + 1] <- outside[first + 1] || is_units_row(grid$cells[first + 1, ])
    outside[last] <- outside[last] || is_totals_row(grid$cells[last, ])
  }
  outside
}

#' Drop the rows outside a grid's table. A row of units is kept as the grid's `units`
#' @inheritParams outside_rows
#' @noRd
trim_grid <- function(grid, first) {
  skipped <- outside_rows(grid, first)
  if (!any(skipped)) {
    return(grid)
  }
  add_note(c(
    "Skipped {sum(skipped)} line{?s} outside the table:",
    "{.val {few(substr(row_text(grid, which(skipped)), 1, 50))}}."
  ))
  if (isTRUE(skipped[first + 1]) && is_units_row(grid$cells[first + 1, ])) {
    grid$units <- gsub("^[(\\[]|[])]$", "", grid$cells[first + 1, ])
  }
  grid_rows(grid, !skipped)
}

#' Does a row hold only units, with a gap where a name would be?
#' @param cells Character vector.
#' @noRd
is_units_row <- function(cells) {
  unit <- paste0(
    "^[(\\[].*[)\\]]$|^(-|%|[kcmn\u00b5\u03bc]?[gm]|ind)([ /.].*)?$|^(t|tons?|tonnes?)[ /.]*km|",
    "^(1? ?/ ?|per )(y|yr|year|d|day)$|^(y|yr|year)\\^?-1$|^(proportion|fraction)$"
  )
  cells[tolower(cells) %in% c("unit", "units")] <- ""
  cells[1] == "" && all(stringi::stri_detect_regex(cells[cells != ""], unit))
}

#' Does a row hold only a word such as "Total", and numbers?
#' @param cells Character vector.
#' @noRd
is_totals_row <- function(cells) {
  words <- cells[stringi::stri_detect_regex(cells, "^\\p{L}")]
  length(words) == 1 && stringi::stri_detect_regex(words, totals_label)
}

totals_label <- "(?i)^\\s*(((grand|row|column) )?(totals?|sum):?|\\(1 . sum\\))\\s*$"

#' The cells of some rows, each joined into a line
#' @param grid A grid.
#' @param rows Integer vector.
#' @noRd
row_text <- function(grid, rows) {
  cells <- grid$cells[rows, , drop = FALSE]
  clean_names(do.call(paste, lapply(seq_len(ncol(cells)), function(j) cells[, j])))
}

#' Line up a header with the rows below it, and refuse rows that do not fit
#'
#' The header is moved one cell right if it has no heading for the column of row names.
#' @param grid A grid that starts with its header, or with a row of the right length.
#' @inheritParams refuse
#' @param row_names Flag: may the first column be row names without a heading?
#' @noRd
align_grid <- function(grid, call, row_names) {
  width <- grid$fields[1]
  if (row_names && length(grid$line) > 1 && all(grid$fields[-1] == width + 1)) {
    if (any(grid$cells[, width + 1] != "") || grid$separator == " ") {
      grid <- shift_row_right(grid, 1)
      width <- width + 1
    }
  }
  ragged <- if (grid$separator == " ") grid$fields != width else grid$fields > width
  if (grid$separator != " " && any(ragged)) {
    ragged <- rowSums(grid$cells[, -seq_len(width), drop = FALSE] != "") > 0
  }
  if (any(ragged)) refuse_ragged(grid, which(ragged)[1], call)
  grid
}

#' Refuse a row with the wrong number of cells
#' @param grid A grid.
#' @param row Whole number.
#' @inheritParams refuse
#' @noRd
refuse_ragged <- function(grid, row, call) {
  refuse(c(
    "Line {grid$line[row]} has {grid$fields[row]} cell{?s}, but line {grid$line[1]} has
     {grid$fields[1]}.",
    x = "It reads {.val {stringi::stri_sub(row_text(grid, row), 1, 80)}}.",
    i = "Put quotes around any cell that holds the separator, {.val {grid$separator}}. If that is
         not the separator, give {.arg separator}; if the table starts lower down, {.arg skip}."
  ), call)
}

#' How the numbers of a grid are written
#' @param grid A grid.
#' @noRd
grid_style <- function(grid) {
  number_style(c(utils::head(grid$cells, 500)), grid$separator, sheet = grid$separator == "")
}

#' A grid as a data frame of text, with the attributes `lines` and `style`
#' @param grid A grid that starts with its table.
#' @param header Flag: is the first row one of names?
#' @inheritParams refuse
#' @noRd
grid_table <- function(grid, header, call) {
  first <- grid$cells[-1, 1]
  numbered <- header && all(grepl("^[0-9]+$", utils::head(first, 100))) && !anyDuplicated(first)
  grid <- align_grid(grid, call, row_names = numbered)
  names <- if (header) clean_names(grid$cells[1, ]) else character(ncol(grid$cells))
  rows <- seq_along(grid$line)
  if (header) {
    # Files that were joined repeat their header.
    named <- which.max(names != "")
    alike <- which(grid$cells[, named] == grid$cells[1, named])
    repeats <- colSums(t(grid$cells[alike, , drop = FALSE]) != grid$cells[1, ]) == 0
    rows <- rows[-alike[repeats]]
  }
  if (length(rows) == 0) refuse("The table is empty: it has no row below its header.", call)
  columns <- lapply(seq_along(names), function(j) grid$cells[rows, j])
  used <- names != "" | vapply(columns, function(column) any(nzchar(column)), NA)
  # write.csv() numbers the rows.
  if (numbered && names[1] == "" && sum(used) > 2) used[1] <- FALSE
  table <- plain_table(stats::setNames(columns[used], name_columns(names[used])))
  structure(
    table,
    lines = grid$line[rows], letters = if (grid$separator == "") column_letters(which(used)),
    units = grid$units[used], style = grid_style(grid)
  )
}

#' Some rows of a table, keeping the attributes that say where they are in the file
#' @param table Data frame, perhaps from `grid_table()`.
#' @param rows Integer or logical vector.
#' @noRd
table_rows <- function(table, rows) {
  structure(
    table[rows, , drop = FALSE],
    lines = attr(table, "lines")[rows], letters = attr(table, "letters"),
    units = attr(table, "units"), style = attr(table, "style")
  )
}

#' Where each cell of a column is in its file, as "cell B3" or "line 3"; `NULL` if it has no file
#' @inheritParams table_rows
#' @param column Whole number.
#' @noRd
table_places <- function(table, column) {
  letters <- attr(table, "letters")
  lines <- attr(table, "lines")
  if (!is.null(lines)) paste0(if (is.null(letters)) "line " else "cell ", letters[column], lines)
}

#' A grid with an empty cell put at the start of one row
#' @param grid A grid that has room for it.
#' @param row Whole number.
#' @noRd
shift_row_right <- function(grid, row) {
  width <- grid$fields[row]
  grid$cells[row, seq_len(width + 1)] <- c("", grid$cells[row, seq_len(width)])
  grid$fields[row] <- width + 1
  grid
}
