#' A web from a grid that is a matrix
#' @param grid A grid.
#' @param layout List from `choose_layout()`.
#' @param species Data frame or `NULL`.
#' @param reading List from `new_reading()`.
#' @noRd
web_from_matrix_grid <- function(grid, layout, species, reading) {
  grid <- align_grid(trim_grid(grid, layout$first), reading$call, row_names = TRUE)
  cells <- grid$cells
  block <- matrix_block(cells, layout, reading)
  short <- which(grid$fields < max(block$columns))
  # Where zeros are written out, a short row has lost a cell, and the rest may have shifted.
  if (length(short) > 0 && any(cells[block$rows, block$columns] == "0")) {
    refuse_ragged(grid, short[1], reading$call)
  }
  labels <- block_labels(cells, layout, block)
  known <- if (!is.null(species)) name_key(unlist(Filter(is.character, species), use.names = FALSE))
  names <- name_matrix_sides(labels$rows, labels$columns, known)
  check_matrix_labels(names, grid, block, reading$call)
  species <- matrix_species(grid, layout, block, names, species, reading)
  values <- matrix_entries(grid, block, names, reading)
  # Tables of other things can pass for a matrix, but seldom without one of these.
  set_aside <- block$notes > 0 || length(labels$rows) > 1 && layout$top == 1
  half_named <- !is.null(names$rows) && !are_words(names$rows) && are_words(names$columns)
  reading$strained <- (set_aside || half_named) && !all(values %in% c(0, 1, NA)) ||
    isTRUE(mean(duplicated(names$rows)) > 0.5)
  corner <- cells[layout$top, seq_len(layout$left)]
  web_from_matrix(values, species, reading, paste(corner[corner != ""], collapse = " "))
}

#' The rows and columns of a grid that hold the entries of its matrix
#' @param cells Character matrix that starts with the labels.
#' @inheritParams web_from_matrix_grid
#' @return List of the integer vectors `rows` and `columns`; `traits`, the columns that describe
#'   species; and `notes`, the count of columns that were taken for remarks by their contents alone.
#' @noRd
matrix_block <- function(cells, layout, reading) {
  rows <- which(seq_len(nrow(cells)) > layout$top)
  columns <- which(seq_len(ncol(cells)) > layout$left & colSums(cells != "") > 0)
  top <- cells[seq_len(layout$top), columns, drop = FALSE]
  left <- cells[rows, seq_len(layout$left), drop = FALSE]
  # Whether any label of each row, or of each column, passes a test.
  row_is <- function(test) rowSums(matrix(test(c(left)), length(rows))) > 0
  column_is <- function(test) colSums(matrix(test(c(top)), ncol = length(columns))) > 0
  is_total <- function(labels) stringi::stri_detect_regex(labels, totals_label)
  among <- function(others) function(labels) labels != "" & name_key(labels) %in% name_key(others)

  totals <- list(rows = row_is(is_total), columns = column_is(is_total))
  if (any(unlist(totals))) remark("Left out the totals of the matrix.")
  trait_rows <- row_is(is_trait_heading) & !row_is(among(top))
  strangers <- !column_is(among(left))
  trait_columns <- which(seq_len(layout$left) > 0 & layout$top > 0)
  trait_columns <- c(
    trait_columns[is_trait_heading(cells[max(layout$top, 1), trait_columns])],
    columns[column_is(is_trait_heading) & strangers]
  )
  if (any(trait_rows)) {
    remark("Set aside the row{?s} {.val {few(left[trait_rows, ncol(left)])}}: not species.")
  }
  rows <- rows[!totals$rows & !trait_rows]

  body <- cells[rows, columns, drop = FALSE]
  words <- matrix(!is_matrix_cell(body, reading), length(rows))
  numbers <- colSums(!words & matrix(!is_missing_cell(body, reading), length(rows)))
  # A column of words can be remarks only at the edge, or under a heading that says so. Elsewhere it
  # is a species whose entries were mistyped.
  announced <- column_is(function(labels) is_notes_heading(labels, all)) |
    column_is(is_notes_heading) & colSums(!matrix(is_number_cell(body, reading), length(rows))) > 0
  prose <- numbers == 0 & colSums(words & nchar(body) > 2) > 0
  at_edge <- rev(cumprod(rev(prose | announced | totals$columns | columns %in% trait_columns))) == 1
  notes <- strangers & (announced | prose & at_edge)
  if (any(notes)) {
    headings <- if (layout$top > 0) top[layout$top, notes] else character(sum(notes))
    headings[headings == ""] <- paste("column", columns[notes][headings == ""])
    remark("Set aside the text in {.val {few(headings)}}, which is no part of the matrix.")
  }
  columns <- setdiff(columns[!totals$columns & !notes], trait_columns)
  if (length(rows) == 0 || length(columns) == 0) refuse_species_table(reading$call)
  list(rows = rows, columns = columns, traits = trait_columns, notes = sum(notes & !announced))
}

#' Refuse a table of species that was given in place of the links
#' @param call Environment of the function that the user called.
#' @noRd
refuse_species_table <- function(call) {
  refuse(c(
    "The file looks like a table of species, with their masses or other traits, and not a matrix.",
    i = "Give the links as {.arg file} and this table as {.arg species}."
  ), call)
}

#' The labels of a block's `rows` and `columns`, each as a list named by the labels' headings
#' @inheritParams matrix_block
#' @param block List from `matrix_block()`.
#' @noRd
block_labels <- function(cells, layout, block) {
  left <- setdiff(seq_len(layout$left), block$traits)
  left <- left[colSums(cells[block$rows, left, drop = FALSE] != "") > 0]
  corner <- cells[seq_len(layout$top), seq_len(layout$left), drop = FALSE]
  join <- function(cells) paste(cells, collapse = " ")
  rows <- lapply(left, function(j) cells[block$rows, j])
  columns <- lapply(seq_len(layout$top), function(i) cells[i, block$columns])
  names(rows) <- vapply(left, function(j) join(corner[layout$top, j]), "")
  names(columns) <- vapply(seq_along(columns), function(i) join(corner[i, ]), "")
  list(rows = rows, columns = columns)
}

#' Refuse a matrix whose rows and columns cannot all be named
#' @param names List from `name_matrix_sides()`.
#' @inheritParams matrix_entries
#' @param call Environment of the function that the user called.
#' @noRd
check_matrix_labels <- function(names, grid, block, call) {
  shape <- lengths(block[c("rows", "columns")])
  if (any(lengths(names) == 0) && shape[1] != shape[2]) {
    refuse(c(
      "The file has {shape[1]} rows of {shape[2]} numbers, without names for both.",
      i = "Name the rows and columns of a matrix; for links, give {.code format = \"links\"}."
    ), call)
  }
  sheet <- grid$separator == ""
  places <- list(
    rows = paste(if (sheet) "row" else "line", grid$line[block$rows]),
    columns = paste("column", if (sheet) column_letters(block$columns) else block$columns)
  )
  for (side in names(places)[lengths(names) > 0]) {
    blank <- clean_names(names[[side]]) == ""
    if (any(blank)) {
      refuse(c(
        "In the matrix, {few(places[[side]][blank])} {cli::qty(sum(blank))}{?has/have} no name.",
        i = "Fill in each name, or remove those {side}."
      ), call)
    }
    refuse_spoilt_names(names[[side]], places[[side]], call, dates = sheet)
  }
}

#' The entries of a block as a numeric matrix, with `codes` applied
#' @inheritParams web_from_matrix_grid
#' @param block List from `matrix_block()`.
#' @param names List from `name_matrix_sides()`.
#' @noRd
matrix_entries <- function(grid, block, names, reading) {
  body <- grid$cells[block$rows, block$columns, drop = FALSE]
  distinct <- unique(as.vector(body))
  marked <- unname(matrix_marks[tolower(distinct)])
  marked[distinct == "" | distinct %in% names(reading$codes)] <- "0"
  values <- as_numbers(given_or(marked, distinct)[match(body, distinct)], grid_style(grid), reading)
  cell <- arrayInd(attr(values, "unread"), dim(body))
  if (nrow(cell) > 0) {
    addresses <- paste0(column_letters(block$columns[cell[, 2]]), grid$line[block$rows[cell[, 1]]])
    culprits <- paste0(addresses, " (", body[cell], ")")
    refuse(c(
      "The matrix has {.val {body[cell][1]}} in row {.val {names$rows[cell[1, 1]] %||% cell[1, 1]}},
       column {.val {names$columns[cell[1, 2]] %||% cell[1, 2]}}.",
      x = if (grid$separator == "" || length(culprits) > 1) "Not a number: {few(culprits)}.",
      i = attr(values, "remedy") %||% spoilt_remedy(body[cell]) %||%
        "Correct it, or give its weight, as in {.code codes = {code_example(body[cell][1])}}. If
         this is no matrix, give {.code format = \"links\"}."
    ), reading$call)
  }
  if ("-1" %in% intersect(reading$na, distinct)) {
    doubt(c("{.arg na} made every -1 in the matrix no link.", i = negative_codes_remedy))
  }
  values <- matrix(values, nrow(body), dimnames = unname(names))
  structure(values, coded = match(body, names(reading$codes)))
}

#' R code that gives a cell the weight 1
#' @param cell String.
#' @noRd
code_example <- function(cell) paste0("c(", quoted_text(cell), " = 1)")

#' The species table: the user's, or else the masses and biomasses beside the matrix
#' @inheritParams matrix_entries
#' @noRd
matrix_species <- function(grid, layout, block, names, species, reading) {
  headings <- grid$cells[max(layout$top, 1), block$traits]
  if (length(headings) == 0) {
    return(species)
  }
  weighed <- column_key(headings) %in% c("mass", "bodymass", "biomass", "biomasses")
  shared <- best_label_match(list(names$rows), list(names$columns))$count
  if (any(weighed) && shared < length(block$columns) / 2) refuse_species_table(reading$call)
  if (!is.null(species) || !any(weighed) || anyDuplicated(names$rows) || is.null(names$rows)) {
    remark("Set aside the column{?s} {.val {few(headings)}}: not species.")
    return(species)
  }
  remark("Took the column{?s} {.val {few(headings)}} as properties of the species in the rows.")
  columns <- lapply(block$traits, function(j) grid$cells[block$rows, j])
  structure(
    plain_table(c(list(species = names$rows), stats::setNames(columns, headings))),
    lines = grid$line[block$rows], style = grid_style(grid),
    letters = if (grid$separator == "") column_letters(c(layout$left, block$traits))
  )
}
