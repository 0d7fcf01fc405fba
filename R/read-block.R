# Which rows and columns of a matrix's table are species, and which are totals, traits or remarks.

#' The rows and columns of a grid that hold the entries of its matrix
#' @param cells Character matrix that starts with the labels.
#' @inheritParams web_from_matrix_grid
#' @return List of the integer vectors `rows` and `columns`; the columns of `labels` and of
#'   `traits`; and `notes`, the count of columns that were taken for remarks by their contents
#'   alone.
#' @noRd
matrix_block <- function(cells, layout, reading) {
  rows <- which(seq_len(nrow(cells)) > layout$top)
  columns <- which(seq_len(ncol(cells)) > layout$left & colSums(cells != "") > 0)
  top <- t(cells[seq_len(layout$top), columns, drop = FALSE])
  left <- cells[rows, seq_len(layout$left), drop = FALSE]
  body <- cells[rows, columns, drop = FALSE]
  by_row <- sort_lines(left, top, body)
  by_column <- sort_lines(top, left, t(body))
  if (any(by_row$total, by_column$total)) add_note("Left out the totals of the matrix.")
  # Where zeros are written out, a row that is all blank only heads the rows below it, unless the
  # species table lists it.
  heading <- by_row$stranger & rowSums(body != "") == 0 & any(body == "0") &
    !name_key(by_row$name) %in% name_key(reading$listed %||% character())
  if (any(by_row$trait | heading)) {
    add_note(
      "Set aside the row{?s} {.val {few(by_row$name[by_row$trait | heading])}}: not species."
    )
  }
  kept <- !by_row$total & !by_row$trait & !heading
  body <- body[kept, , drop = FALSE]
  text <- text_columns(body, top, by_column, reading)
  if (any(text$notes)) {
    headings <- ifelse(by_column$name == "", paste("column", columns), by_column$name)
    note_species(headings[text$notes], "Set aside text that is no part of the matrix:")
  }
  entries <- !by_column$total & !by_column$trait & !text$notes & !text$labels
  if (!reading$stated && !any(by_row$stranger[kept])) {
    entries <- entries & !full_columns(body, by_column, entries)
  }
  if (!any(kept) || !any(entries)) refuse_species_table(reading$call)
  margin <- seq_len(layout$left)
  trait <- is_trait_heading(cells[layout$top, margin]) %in% TRUE
  list(
    rows = rows[kept], columns = columns[entries], notes = sum(text$notes & !text$announced),
    labels = c(setdiff(margin, margin[trait]), columns[text$labels]),
    traits = c(margin[trait], columns[by_column$trait])
  )
}

#' Classify each row of a matrix, or each column, by its labels
#' @param own Character matrix with a row of labels for each.
#' @param opposite Character matrix: the labels of the other side.
#' @param body Character matrix with a row of entries for each.
#' @return List of its `name`, and of the flags `stranger` (the other side lacks it), `total` and
#'   `trait`.
#' @noRd
sort_lines <- function(own, opposite, body) {
  any_label <- function(passes) rowSums(matrix(passes, nrow(own))) > 0
  stranger <- !any_label(own != "" & name_key(own) %in% name_key(opposite))
  total <- any_label(stringi::stri_detect_regex(own, totals_label))
  # "Total diet" is a total but "Total litter" is a food. Such a row or column counts as a total
  # only if its numbers are the sum of the others.
  for (k in which(stranger & !total & any_label(grepl("^(total|sum)\\b", tolower(own))))) {
    numbers <- matrix(suppressWarnings(as.double(chartr(",", ".", body))), nrow(body))
    others <- colSums(numbers[-c(k, which(total)), , drop = FALSE], na.rm = TRUE)
    total[k] <- isTRUE(all.equal(given_or(numbers[k, ], 0), others, tolerance = 0.02))
  }
  list(
    name = if (ncol(own) > 0) own[, ncol(own)] else character(nrow(own)), stranger = stranger,
    total = total, trait = stranger & any_label(is_trait_heading(own))
  )
}

#' The columns right of the row labels that hold remarks, or further names for the rows
#' @param body Character matrix.
#' @param top Character matrix with a row of labels for each column.
#' @param by_column List from `sort_lines()`.
#' @param reading List from `new_reading()`.
#' @return List of the logical vectors `notes`, `labels`, and `announced` by the heading.
#' @noRd
text_columns <- function(body, top, by_column, reading) {
  distinct <- unique(as.vector(body))
  position <- match(body, distinct)
  count <- function(passes) colSums(matrix(passes[position], ncol = ncol(body)))
  headed <- function(which) rowSums(matrix(is_notes_heading(c(top), which), ncol(body))) > 0
  words <- !is_matrix_cell(distinct, reading)
  # A column of words can be remarks only at the edge, or under a heading that says so. Elsewhere it
  # is a species whose entries were mistyped.
  announced <- headed(all) | headed(any) & count(!is_number_cell(distinct, reading)) > 0
  prose <- count(!words & !is_missing_cell(distinct, reading)) == 0 &
    count(words & nchar(distinct) > 2) > 0
  at_edge <- rev(cumprod(rev(prose | announced | by_column$total | by_column$trait))) == 1
  labels <- prose & at_edge & count(words) == nrow(body) & count(words & distinct %in% top) > 0
  notes <- by_column$stranger & (announced | prose & at_edge) & !labels
  list(notes = notes, labels = labels, announced = announced)
}

#' Find and warn of extra columns beside a square matrix that look like traits, having no zero
#' @inheritParams text_columns
#' @param entries Logical vector: the columns that are still in the matrix.
#' @noRd
full_columns <- function(body, by_column, entries) {
  full <- entries & by_column$stranger & nrow(body) > 2 & sum(!by_column$stranger) == nrow(body)
  for (j in which(full)) full[j] <- !any(is_absent_cell(body[, j])) && !all(body[, j] == body[1, j])
  if (any(full)) {
    warn_and_note(c(
      "Set aside {.val {few(by_column$name[full])}}: a column with a number for every species, and
       no row of its own, is more likely a trait than a consumer.",
      i = "To keep it, give {.code format = \"matrix\"}."
    ))
  }
  full
}
