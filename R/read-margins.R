# The margins of a matrix: which of its rows and columns hold words, and what those words are.

# Cells that mark a link, or its absence, in a matrix.
matrix_marks <- c(x = "1", true = "1", yes = "1", "+" = "1", false = "0", no = "0")

#' Could each cell be an entry of a matrix, even one that will be refused?
#' @param cells Character vector or matrix.
#' @param reading List from `new_reading()`.
#' @noRd
is_matrix_cell <- function(cells, reading) {
  distinct <- unique(as.vector(cells))
  entry <- is_number_cell(distinct, reading) | is_spoilt_cell(distinct) |
    tolower(distinct) %in% names(matrix_marks) | distinct %in% names(reading$codes) |
    stringi::stri_detect_regex(distinct, "^[<>~]\\s*[\\d.]|^[*+/-]+$")
  entry[match(cells, distinct)]
}

#' Does each cell of a matrix say that there is no link?
#' @param cells Character vector or matrix, whose shape is kept.
#' @noRd
is_absent_cell <- function(cells) {
  distinct <- unique(as.vector(cells))
  absent <- stringi::stri_detect_regex(distinct, "(?i)^(0*[.,]?0*(e[+-]?0+)?|-|na|no|false)$")
  `dim<-`(absent[match(cells, distinct)], dim(cells))
}

# Headings of the columns beside a matrix that give its species' masses or biomasses.
mass_headings <- c("mass", "bodymass", "biomass", "biomasses")

# Words that head a column of labels, or say which way a matrix runs.
label_words <- c(
  "species", "sp", "name", "names", "taxon", "taxa", "group", "groups", "code", "id", "no", "nr",
  "number", "node", "label", "genus", "family", "order", "class", "phylum", "guild", "type",
  "category", "functional", "common", "scientific", "latin", "abbreviation", "item", "host",
  "parasite", "prey", "resource", "resources", "predator", "predators", "consumer", "consumers",
  "row", "rows", "column", "columns", "in", "are", "by", "vs", "x"
)

#' The words of each text, in lower case
#' @param text Character vector.
#' @noRd
words_of <- function(text) {
  stringi::stri_extract_all_regex(tolower(text), "\\p{L}+|\\d+", omit_no_match = TRUE)
}

#' Is each cell blank, or made of words that head labels?
#' @param cells Character vector.
#' @noRd
is_label_heading <- function(cells) {
  vapply(words_of(cells), function(words) all(words %in% label_words), NA)
}

#' Is each cell blank, or the heading of a line of ids?
#' @param cells Character vector.
#' @noRd
is_id_heading <- function(cells) {
  last <- vapply(words_of(cells), function(words) c(rev(words), "id")[1], "")
  is_label_heading(cells) & last %in% c("id", "no", "nr", "number", "node", "code")
}

#' Does each heading announce remarks?
#' @param headings Character vector.
#' @param which Function: must `any` of its words do so, or `all`?
#' @noRd
is_notes_heading <- function(headings, which = any) {
  notes <- "^(notes?|comments?|remarks?|sources?|ref(erence)?s?|citations?|description|date)$"
  vapply(words_of(headings), function(words) length(words) > 0 && which(grepl(notes, words)), NA)
}

#' The rows and columns of words above and beside a block of entries
#' @param grid A grid.
#' @param reading List from `new_reading()`.
#' @return `NULL` if there is no such block. Else a list of the table's `first` row in the grid; its
#'   count of `rows`; some of its `cells`, and which are `words`; how many rows at the `top` and
#'   columns at the `left` are words; and which columns hold `entries`.
#' @noRd
word_margins <- function(grid, reading) {
  sample <- grid_rows(grid, seq_len(min(length(grid$line), layout_depth)))
  sample <- shift_short_header(sample, reading)
  full <- which(sample$filled > 1)
  if (length(sample$line) < 2 || length(full) == 0) {
    return(NULL)
  }
  cells <- sample$cells
  filled <- cells != ""
  words <- matrix(!is_matrix_cell(cells, reading), nrow(cells))
  count <- function(marked, rows) colSums(marked[rows, , drop = FALSE])
  wordy <- function(rows) count(words, rows) > count(filled, rows) / 2

  lower <- utils::tail(full, max(length(full) %/% 2, 1))
  headings <- heading_rows(sample, words, !wordy(lower), count(filled, lower) > 0)
  first <- if (length(headings) > 0) headings[1] else first_entry_row(sample, words, lower)
  kept <- which(!outside_rows(sample, first))
  body <- setdiff(kept, headings)
  text <- wordy(body)
  used <- count(filled, kept) > 0
  if (length(body) == 0 || !any(used & !text)) {
    return(NULL)
  }
  heading <- if (length(headings) > 0) cells[max(headings), ] else character(ncol(cells))
  long <- length(grid$line) > ncol(cells) + 2 * header_depth
  list(
    first = first, rows = if (long) length(grid$line) else sum(!outside_rows(grid, first)),
    cells = cells[kept, , drop = FALSE], words = words[kept, , drop = FALSE],
    top = sum(headings %in% kept), entries = used & !text,
    left = label_columns(cells[setdiff(body, first), , drop = FALSE], heading, text, used)
  )
}

#' Move a header one cell right if it lacks one for the row names, as `align_grid()` will
#' @param grid A grid.
#' @param reading List from `new_reading()`.
#' @noRd
shift_short_header <- function(grid, reading) {
  width <- grid$fields[max(which(grid$filled > 1), 1)]
  row <- match(width, grid$fields) - 1
  below <- seq_along(grid$line) > row & grid$filled > 1
  short <- row > 0 && grid$fields[row] == width - 1 && all(grid$fields[below] == width) &&
    (grid$filled[row] > 1 || row == 1 && width == 2) && any(grid$cells[below, width] != "")
  # Above a row that is itself a header, the short one is a title.
  next_row <- grid$cells[row + 1, seq_len(width)]
  if (short && next_row[1] != "" && mean(is_matrix_cell(next_row[-1], reading)) >= 0.5) {
    grid <- shift_row_right(grid, row)
  }
  grid
}

#' The rows of words that head a block of entries
#' @param grid A grid.
#' @param words Logical matrix: which of its cells are words.
#' @param entries,used Logical vectors: the columns that hold no words further down, and those that
#'   hold anything there.
#' @noRd
heading_rows <- function(grid, words, entries, used) {
  top <- seq_len(min(length(grid$line) - 1, header_depth))
  among_entries <- function(marked) rowSums(marked[top, entries, drop = FALSE])
  occupied <- sweep(grid$cells != "", 2, used, `|`)
  # A heading has words in over half of its cells, or in just half if its first cell is empty.
  wordy <- among_entries(words) + (grid$cells[top, 1] == "") / 4 > among_entries(occupied) / 2 &
    among_entries(words) > 0
  width <- grid$fields[max(which(grid$filled > 1))]
  # Where spaces separate cells, a title also splits into words, but seldom into one per column.
  if (grid$separator == " ") wordy <- wordy & grid$fields[top] == width
  if (!any(wordy)) {
    return(integer())
  }
  numbers <- !wordy & top > which.max(wordy) & among_entries(grid$cells != "" & !words) > 0
  last <- max(which(wordy & top < c(which(numbers), Inf)[1]))
  # Further rows of labels lie directly above, and do not start with a title.
  joins <- function(row) {
    row > 0 && wordy[row] && grid$line[row + 1] == grid$line[row] + 1 &&
      is_label_heading(grid$cells[row, 1]) && grid$fields[row] == grid$fields[last]
  }
  first <- last
  while (joins(first - 1)) first <- first - 1
  first:last
}

#' The first row below the titles of a block that has no heading of words
#' @inheritParams heading_rows
#' @param lower Integer vector: some rows far down.
#' @noRd
first_entry_row <- function(grid, words, lower) {
  top <- seq_len(min(length(grid$line), header_depth))
  width <- stats::median(grid$fields[lower])
  entries <- rowSums(grid$cells[top, , drop = FALSE] != "" & !words[top, , drop = FALSE])
  fits <- entries > 0 & (grid$filled[top] > 1 | width <= 2) & grid$fields[top] >= width - 1 &
    (grid$separator != " " | grid$fields[top] == width)
  which.max(fits)
}

#' The number of columns at the left that are labels, up to the last one that holds words
#' @param cells Character matrix: the rows below the first and below any headings.
#' @param heading Character vector: the last heading of each column.
#' @param text,used Logical vectors: the columns that hold words, and those that hold anything.
#' @noRd
label_columns <- function(cells, heading, text, used) {
  left <- 0
  for (j in utils::head(which(used & seq_along(used) < max(which(used & !text))), 12)) {
    is_species <- heading[j] != "" && heading[j] %in% cells[, seq_len(left)] &&
      !is_label_heading(heading[j])
    if (text[j] && !is_species) {
      left <- j
    } else if (is_species || !are_ids(cells[, j]) && !is_trait_heading(heading[j])) {
      break
    }
  }
  left
}

#' Does each heading name a property of species, rather than a species?
#' @param headings Character vector.
#' @noRd
is_trait_heading <- function(headings) {
  counts <- "(?i)^(n|no\\.?|number) (of |stomachs|guts|samples|fish|ind)|^p/b\\b|^q/b\\b"
  stringi::stri_detect_regex(headings, counts) | column_key(headings) %in% c(
    mass_headings, "size", "bodysize", "length", "bodylength", "abundance", "density", "tl",
    "trophiclevel", "trophicposition", "samplesize", "export", "exports", "respiration",
    "respirations"
  )
}

#' Which columns of a table are headed as remarks? A note names them
#' @param table Data frame.
#' @noRd
are_remarks <- function(table) {
  found <- is_notes_heading(names(table), all)
  note_species(names(table)[found], "Set aside the remarks in")
  found
}
