# The one place that decides a table's layout. Each possible reading (a list of links, or a matrix
# with some number of rows and columns of labels) gets a weight from the evidence for it. The
# reading with the highest weight is used. Only differences between weights matter:
#
#   8 or more  known column names, or the same species along both sides of a matrix
#   1 to 7     signs such as zeros in a matrix, or ids that recur in a list of links
#   below 0    the reading fits badly, and serves only to word the refusal

whole_number <- "^[0-9]+([.]0*)?$"

# The number of rows that are examined to decide the layout.
layout_depth <- 250

#' The likeliest reading of a grid
#' @param grid A grid.
#' @param format String: `"links"` or `"matrix"`; or `NULL`.
#' @param header Flag or `NULL`, as in `read_foodweb()`.
#' @param reading List from `new_reading()`.
#' @return List of the `format`, the table's `first` row and the `weight`. Links have the flag
#'   `named` if that row holds known column names. A matrix has `top` and `left`: how many rows from
#'   `first` on, and how many columns, are labels.
#' @noRd
choose_layout <- function(grid, format, header, reading) {
  if (any(c("resource", "consumer") %in% names(reading$columns))) format <- format %||% "links"
  readings <- c(
    if (!identical(format, "matrix")) {
      named <- if (!isFALSE(header)) named_links_reading(grid, reading)
      list(named %||% plain_links_reading(grid, reading))
    },
    if (!identical(format, "links")) matrix_readings(grid, reading)
  )
  if (length(readings) == 0) {
    refuse(c(
      "The file has no block of numbers that could be a matrix.",
      i = "For a list of links, leave out {.arg format}."
    ), reading$call)
  }
  readings[[which.max(vapply(readings, `[[`, 1, "weight"))]]
}

#' A test of whether some cells head a list of links
#' @param columns Named character vector: the user's choice of columns.
#' @noRd
link_header_test <- function(columns) {
  chosen <- name_key(columns[names(columns) %in% c("resource", "consumer") & !is.na(columns)])
  function(cells) {
    cells <- cells[cells != ""]
    keys <- column_key(cells)
    has <- function(role) any(keys %in% column_names[[role]])
    if (length(chosen) > 0) {
      return(all(chosen %in% name_key(cells)))
    }
    has("resource") && has("consumer") || has("from") && has("to") ||
      length(keys) == 2 && has("species") && (has("resource") || has("consumer"))
  }
}

#' Weigh the reading as a list of links under known column names; `NULL` if there are none
#' @inheritParams choose_layout
#' @noRd
named_links_reading <- function(grid, reading) {
  is_header <- link_header_test(reading$columns)
  row <- find_header(grid, is_header)
  if (is.na(row)) {
    return(NULL)
  }
  # "Prey" and "Predator" may be species and not column names, as in a textbook web. They are taken
  # for species if they also occur in other rows.
  above <- Filter(function(k) grid$filled[k] > 1 && !is_header(grid$cells[k, ]), seq_len(row - 1))
  own <- setdiff(grid$cells[row, ], "")
  below <- grid$cells[row + seq_len(min(length(grid$line) - row, 1000)), , drop = FALSE]
  recurs <- apply(below, 1, function(cells) any(cells %in% own) && !all(own %in% cells))
  are_species <- any(recurs) || any(grid$cells[above, ] %in% own)
  if (are_species) row <- which.max(grid$filled > 1)
  if (is_header(grid$cells[row, ])) {
    list(format = "links", first = row, named = TRUE, weight = if (are_species) 3 else 8)
  }
}

#' Weigh the reading as a list of links whose ends are the first two columns
#' @inheritParams choose_layout
#' @noRd
plain_links_reading <- function(grid, reading) {
  first <- find_start(grid, reading)
  cells <- grid$cells[first:min(length(grid$line), layout_depth), , drop = FALSE]
  cells <- cells[rowSums(cells != "") > 1, colSums(cells != "") > 0, drop = FALSE]
  weight <- 0
  if (nrow(cells) > 1) {
    # write.csv() numbers the rows.
    numbered <- cells[1, 1] == "" && ncol(cells) > 2 && are_ids(cells[-1, 1])
    weight <- weigh_links(cells[-1, seq_len(ncol(cells)) > numbered, drop = FALSE], reading)
  }
  list(format = "links", first = first, named = FALSE, weight = weight)
}

#' The evidence that the first two columns of some rows are the ends of links
#' @param cells Character matrix, without the first row, which may be a header.
#' @param reading List from `new_reading()`.
#' @noRd
weigh_links <- function(cells, reading) {
  ends <- cells[, 1:2, drop = FALSE]
  numeric <- colMeans(matrix(is_matrix_cell(ends, reading), ncol = 2)) >= 0.5
  shared <- any(ends[, 1] != ends[, 2] & ends[, 1] %in% ends[, 2])
  if (!any(numeric)) {
    repeated <- anyDuplicated(ends[, 1]) > 0 && anyDuplicated(ends[, 2]) > 0
    return(3 + 2 * shared + 2 * repeated - 2 * (ncol(cells) > 4))
  }
  if (!all(numeric)) {
    return(-1)
  }
  entries <- all(sub("[.]0*$", "", ends[, 2]) %in% c(0, 1, -1, -2)) &&
    (nrow(ends) > 1 || all(ends %in% 0:1))
  if (entries || !all(grepl(whole_number, ends))) {
    return(-2 - entries)
  }
  2 + 2 * shared - 3 * any(is_absent_cell(cells[, -(1:2)])) - 3 * (mean(duplicated(ends)) > 0.1)
}

#' The first row below the titles of a table whose column names are not known
#' @inheritParams choose_layout
#' @noRd
find_start <- function(grid, reading) {
  top <- seq_len(min(length(grid$line), header_depth))
  typical <- stats::median(utils::tail(grid$fields, max(length(grid$line) %/% 2, 1)))
  # A header is the last row of words above the numbers.
  body <- grid$cells[top, -1, drop = FALSE]
  words <- rowSums(matrix(!is_matrix_cell(body, reading), length(top)))
  wordy <- which(words > pmax(grid$filled[top] - 1, 1) / 2)
  numbers <- words == 0 & grid$filled[top] > 2 - is_number_cell(grid$cells[top, 1], reading)
  last <- max(wordy[wordy < c(which(numbers), Inf)[1]], 0)
  if (last > 1 && last < length(top) && words[last] >= max(2, grid$filled[top] - 2)) {
    return(last)
  }
  misfit <- grid$filled[top] == 1 & grid$cells[top, 1] != "" | grid$filled[top] == 1 & typical > 2
  before_gap <- top <= max(which(diff(grid$line[top]) > 1)[1], 0, na.rm = TRUE)
  which.min(misfit | before_gap & !grid$fields[top] %in% (typical - 0:1))
}

#' The ways to read a grid as a matrix, with or without a row and a column of numbers as labels
#' @inheritParams choose_layout
#' @noRd
matrix_readings <- function(grid, reading) {
  margins <- word_margins(grid, reading)
  if (is.null(margins)) {
    return(list())
  }
  readings <- Map(
    function(row, column) weigh_matrix(margins, row, column, reading),
    c(FALSE, TRUE, FALSE, TRUE), c(FALSE, FALSE, TRUE, TRUE)
  )
  readings[lengths(readings) > 0]
}

#' Weigh one reading as a matrix; `NULL` if the labels that it needs are not there
#' @param margins List from `word_margins()`.
#' @param number_row,number_column Flags: is the first row, or column, of numbers one of labels?
#' @param reading List from `new_reading()`.
#' @noRd
weigh_matrix <- function(margins, number_row, number_column, reading) {
  parts <- matrix_parts(margins, number_row, number_column, reading)
  if (is.null(parts)) {
    return(NULL)
  }
  body <- parts$body
  absent <- is_absent_cell(body)
  sparse <- mean(absent) >= 0.1
  entries <- sub("[.]0*$", "", tolower(unique(body[!absent])))
  binary <- all(entries %in% c(1, -1, -2, names(matrix_marks)))
  square <- margins$rows - parts$top == ncol(body)
  overlap <- best_label_match(parts$row_labels, parts$column_labels)
  weight <- if (parts$top == 0 || parts$left == 0) {
    if (square) 3 * (ncol(body) > 3) + 2 * sparse + (parts$top > 0) - 0.5 else 2 * sparse - 2.5
  } else if (overlap$count > 0 && overlap$words) {
    6 + 4 * overlap$count / min(dim(body)) + number_row + number_column
  } else if (margins$top == 0 && number_row && margins$left == 0) {
    # Three columns of numbers are usually links with a weight. A 0 in the second column suggests a
    # matrix instead, since that column would hold the numbers of species.
    open <- if (ncol(body) > 2) sparse || binary && number_column else any(absent[, 1])
    1 + 5 * open + binary + (overlap$count > 0) + 2 * all(parts$corner == "")
  } else {
    # Columns with few zeros may be measurements of links and not a matrix, if the row labels could
    # be the links' resources and consumers.
    labels <- parts$row_labels[[1]]
    link_like <- parts$left > 1 || !are_words(labels) || anyDuplicated(labels) > 0
    dense <- link_like && !sparse && !binary && nrow(body) > 2
    signs <- c(sparse, all(is_label_heading(parts$corner)), overlap$count > 0)
    0.5 + 2 * sum(signs) + number_row + number_column - 4 * dense
  }
  if (parts$top > 0 && any(parts$column_labels[[parts$top]] == "")) weight <- weight - 2
  # One column of numbers beside two columns of names is a list of weighted links.
  if (ncol(body) == 1 && parts$left > 1) weight <- -2
  list(
    format = "matrix", first = margins$first, top = parts$top, left = parts$left, weight = weight
  )
}

#' The labels and the body of a matrix under one reading, or `NULL` if it does not fit
#' @inheritParams weigh_matrix
#' @noRd
matrix_parts <- function(margins, number_row, number_column, reading) {
  cells <- margins$cells
  top <- margins$top + number_row
  left <- margins$left + number_column
  if (top >= nrow(cells) || left >= ncol(cells)) {
    return(NULL)
  }
  # A row of ids may start further right, after headings such as "Sample size".
  if (number_row) left <- max(left, min(sum(cumprod(margins$words[top, ])), margins$left + 3))
  rows <- seq_len(nrow(cells)) > top
  columns <- seq_len(ncol(cells)) > left & margins$entries
  if (!any(columns)) {
    return(NULL)
  }
  labelling <- Filter(function(j) any(cells[rows, j] != ""), seq_len(left))
  parts <- list(
    top = top, left = left, corner = cells[top, labelling],
    body = cells[rows, columns, drop = FALSE],
    row_labels = lapply(labelling, function(j) cells[rows, j]),
    column_labels = lapply(seq_len(top), function(i) cells[i, columns])
  )
  if (left > 0 && length(labelling) == 0) {
    return(NULL)
  }
  ids <- if (number_row) cells[top, columns & !margins$words[top, ]]
  fits <- (!number_row || is_label_row(parts, ids, margins)) &&
    (left == margins$left || is_label_column(parts, number_row, margins))
  if (fits) parts
}

#' Can the last of a matrix's top rows, which holds numbers, be one of labels?
#' @param parts List, as `matrix_parts()` builds it.
#' @param ids Character vector: those numbers.
#' @param margins List from `word_margins()`.
#' @noRd
is_label_row <- function(parts, ids, margins) {
  headed <- parts$left > 0 && all(is_label_heading(parts$corner))
  if (margins$top > 0) {
    unnamed <- parts$left > 0 && all(parts$corner == "")
    return(unnamed && are_ids(ids) || are_counted(ids, 3) && any(is_id_heading(parts$corner)))
  }
  if (identical(parts$corner[1], "") && all(ids != "")) {
    return(TRUE)
  }
  numbered_rows <- any(vapply(parts$row_labels, are_ids, NA))
  are_counted(ids, 3) || are_ids(ids) && length(ids) > 1 && (headed || numbered_rows)
}

#' Can the last of a matrix's left columns, which holds numbers, be one of labels?
#' @inheritParams is_label_row
#' @param number_row Flag: do numbers label the columns too?
#' @noRd
is_label_column <- function(parts, number_row, margins) {
  ids <- parts$row_labels[[length(parts$row_labels)]]
  heading <- utils::tail(parts$corner, 1)
  headed <- length(heading) == 1 && is_label_heading(heading)
  if (margins$left > 0) {
    numbered <- length(heading) == 1 && is_id_heading(heading)
    mirrored <- number_row && all(parts$column_labels[[parts$top]] %in% ids)
    return(are_ids(ids) && (mirrored || numbered && (heading != "" || are_counted(ids, 3))))
  }
  ids <- ids[!stringi::stri_detect_regex(ids, totals_label)]
  identical(heading, "") || are_counted(ids, 3) ||
    are_ids(ids) && length(ids) > 1 && (number_row || headed)
}

#' Are these distinct whole numbers? Blanks are ignored, since a row of totals has no id
#' @param cells Character vector.
#' @noRd
are_ids <- function(cells) {
  cells <- cells[cells != ""]
  length(cells) > 0 && all(grepl(whole_number, cells)) && !anyDuplicated(cells)
}

#' Do these count up from 0 or 1?
#' @param cells Character vector.
#' @param least Whole number: how many there must be.
#' @noRd
are_counted <- function(cells, least) {
  counts <- function(start) identical(unname(cells), as.character(seq_along(cells) - 1L + start))
  length(cells) >= least && (counts(0L) || counts(1L))
}
