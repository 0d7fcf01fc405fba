# The names of a matrix's rows and columns, from however many lines of labels it has.

#' The row of labels and the column of labels that have the most species in common
#' @param rows,columns Lists of character vectors: each way in which they are labelled.
#' @return List of the positions `row` and `column` in those lists, the `count` of labels in common,
#'   and the flag `words`.
#' @noRd
best_label_match <- function(rows, columns) {
  best <- list(row = NA, column = NA, count = 0, words = FALSE)
  keys <- function(labels) setdiff(label_keys(labels), "")
  # If both sides have names, matching numbers are ignored: rows and columns may each be numbered
  # from 1 and still be different species.
  named <- any(vapply(rows, are_words, NA)) && any(vapply(columns, are_words, NA))
  for (i in seq_along(rows)) {
    for (j in seq_along(columns)) {
      words <- are_words(rows[[i]]) && are_words(columns[[j]])
      count <- sum(keys(rows[[i]]) %in% keys(columns[[j]])) * (words || !named)
      if (count > best$count) best <- list(row = i, column = j, count = count, words = words)
    }
  }
  best
}

#' Labels in the form in which they are compared; `write.csv()` turns the number 2 into "X2"
#' @param labels Character vector.
#' @noRd
label_keys <- function(labels) {
  name_key(if (all(grepl("^X[0-9]+$", labels))) substring(labels, 2) else labels)
}

#' Do most of some labels hold a letter?
#' @param labels Character vector.
#' @noRd
are_words <- function(labels) {
  isTRUE(mean(stringi::stri_detect_regex(label_keys(labels[labels != ""]), "\\p{L}")) > 0.5)
}

#' One name for each row and each column of a matrix, however many labels they have
#' @param rows,columns Named lists of character vectors: the labels, by their headings.
#' @param known Character vector: the cells of a species table, if there is one.
#' @return List of the character vectors `rows` and `columns`, either of which may be `NULL`.
#' @noRd
name_matrix_sides <- function(rows, columns, known) {
  if (length(rows) == 1 && length(columns) == 1 && are_words(rows[[1]])) {
    rows <- with_row_numbers(rows, columns[[1]])
  }
  match <- best_label_match(rows, columns)
  names <- list(
    rows = side_names(rows, match$row, known), columns = side_names(columns, match$column, known)
  )
  if (match$count == 0) {
    return(names)
  }
  # Labels in common, such as codes, say which row is which column. Both then get the fuller name.
  shared <- list(rows = rows[[match$row]], columns = columns[[match$column]])
  from <- names(shared)[!mapply(identical, names, shared)][1]
  if (!is.na(from)) {
    to <- setdiff(names(shared), from)
    keys <- lapply(shared, function(labels) make.unique(label_keys(labels)))
    at <- match(keys[[to]], keys[[from]], incomparables = "")
    names[[from]] <- number_repeats(names[[from]])
    names[[to]] <- given_or(names[[from]][at], names[[to]])
  }
  names
}

#' The labels of one side that serve best as names
#' @param labels Named list of character vectors.
#' @param shared Whole number: which of them the other side has too; or `NA`.
#' @inheritParams name_matrix_sides
#' @noRd
side_names <- function(labels, shared, known) {
  if (length(labels) < 2) {
    return(if (length(labels) == 1) labels[[1]])
  }
  measure <- function(f) vapply(labels, f, 1)
  words <- vapply(labels, are_words, NA) & !is_notes_heading(names(labels))
  distinct <- measure(function(x) length(setdiff(x, "")) / length(x))
  listed <- measure(function(x) length(intersect(name_key(x[x != ""]), known)))
  # Prefer the labels that both sides share, unless others are clearly longer, such as full names
  # beside codes.
  fullness <- measure(function(x) mean(nchar(x))) * (1 + 0.5 * (seq_along(labels) %in% shared))
  usable <- words & distinct >= 0.9 * max(distinct) | seq_along(labels) %in% shared
  best <- order(!usable, -listed, !words, -distinct * !usable, -fullness)[1]
  genus <- grep("(?i)genus", names(labels), perl = TRUE)[1]
  if (is.na(shared) && listed[best] == 0 && isTRUE(words[genus + 1])) {
    epithets <- labels[[genus + 1]]
    if (mean(grepl("^[[:lower:]]", epithets)) > 0.5) {
      return(trimws(paste(labels[[genus]], epithets)))
    }
  }
  add_note(
    "Named the species by labels such as {.val {labels[[best]][1]}}, and set the others aside."
  )
  labels[[best]]
}

#' The names of the rows, and their numbers too if the columns are headed by those alone
#' @param rows Named list of one character vector.
#' @param columns Character vector.
#' @noRd
with_row_numbers <- function(rows, columns) {
  names <- rows[[1]]
  if (!are_ids(columns)) {
    return(rows)
  }
  # Printed diet tables put the number before the name.
  parts <- stringi::stri_match_first_regex(names, "^(\\d+)[.):]?\\s+(.*)")
  if (all(columns %in% parts[, 2])) {
    return(list(number = given_or(parts[, 2], ""), name = given_or(parts[, 3], names)))
  }
  ecopath <- any(stringi::stri_detect_regex(names, import_label))
  if (ecopath && all(columns %in% seq_along(names))) {
    add_note("Took the numbers of the columns for the positions of the rows, as in Ecopath.")
    return(c(list(number = as.character(seq_along(names))), rows))
  }
  rows
}
