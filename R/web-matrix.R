# Words by which a matrix's headings say which side eats.
role_words <- "prey|resource|predator|consumer"

negative_codes_remedy <- paste(
  "In ECOWeB and GlobalWeb, -1 is a link of unknown weight and -2 is no link. To read them so,",
  "give {.code codes = c(\"-1\" = NA, \"-2\" = 0)}."
)

#' A web from a diet matrix
#' @param values Numeric matrix; its row and column names may be absent. Its attribute `coded` may
#'   say which of `reading$codes` each cell of a file held.
#' @param species Data frame or `NULL`.
#' @param reading List from `new_reading()`.
#' @param corner String: the label in the corner of a matrix in a file.
#' @noRd
web_from_matrix <- function(values, species, reading, corner = "") {
  species <- ecopath_species(species, reading)
  if (is_ecopath_species(species) && corner_direction(corner) == "resource") {
    reading$from <- reading$from %||% "resource"
  }
  if (is.null(unlist(dimnames(values))) && NROW(species) == ncol(values)) {
    species <- with_species_names(species, reading)
  }
  sides <- matrix_names(values, species, reading)
  unweighed <- FALSE
  if (!is.null(reading$codes)) {
    numbers <- suppressWarnings(as.double(names(reading$codes)))
    coded <- match(values, numbers, incomparables = NA)
    coded <- given_or(attr(values, "coded") %||% coded, coded)
    unweighed <- !is.na(coded) & is.na(reading$codes[coded])
    values[!is.na(coded)] <- given_or(reading$codes, 1)[coded[!is.na(coded)]]
  }
  refuse_wrong_entries(values, sides, reading$call)
  if (anyNA(values)) {
    add_note("Took {sum(is.na(values))} missing cell{?s} of the matrix as no link.")
  }
  present <- !is.na(values) & values > 0
  if (any(unweighed)) values[unweighed] <- NA
  from <- reading$from %||% corner_direction(corner)
  if (from == "consumer") {
    values <- t(values)
    present <- t(present)
  }
  ends <- if (from == "consumer") rev(sides) else sides
  cells <- which(present, arr.ind = TRUE, useNames = FALSE)
  links <- list(resource = ends[[1]][cells[, 1]], consumer = ends[[2]][cells[, 2]])
  if (!all(values[cells] %in% 1)) links$weight <- as.double(values[cells])
  reading$columns <- reading$columns[!names(reading$columns) %in% c("weight", "efficiency")]
  reading$assumed <- is.null(reading$from)
  reading$dense <- !is.null(links$weight) && length(present) >= 12 && mean(present) > 0.85
  web <- web_from_tables(plain_table(links), species, reading, nodes = union(ends[[1]], ends[[2]]))
  if (reading$assumed) {
    other <- setdiff(c("resource", "consumer"), from)
    note_direction(web, paste0("the rows are ", from, "s and the columns ", other, "s"), other)
  }
  web
}

#' Refuse a matrix with a negative or infinite entry
#' @inheritParams web_from_matrix
#' @param sides List from `matrix_names()`.
#' @inheritParams refuse
#' @noRd
refuse_wrong_entries <- function(values, sides, call) {
  wrong <- which(values < 0 | is.infinite(values), arr.ind = TRUE)
  if (nrow(wrong) > 0) {
    mirrored <- identical(sides$rows, sides$columns) &&
      all(sign(values) == -t(sign(values)), na.rm = TRUE)
    refuse(c(
      "The matrix has {values[wrong][1]} in row {.val {sides$rows[wrong[1, 1]]}}, column
       {.val {sides$columns[wrong[1, 2]]}}.",
      i = if (!all(values[wrong] %in% c(-1, -2))) {
        "A diet matrix holds 0 for no link and a finite, positive number for a link."
      } else if (mirrored) {
        "Each negative entry mirrors a positive one, as in a matrix of signs. To keep the positive
         ones, give {.code codes = c(\"-1\" = 0, \"-2\" = 0)}."
      } else {
        negative_codes_remedy
      }
    ), call)
  }
}

#' What the rows of a matrix are: `"resource"`, unless its corner says `"consumer"`
#' @param corner String.
#' @noRd
corner_direction <- function(corner) {
  find <- function(pattern) {
    stringi::stri_extract_all_regex(tolower(corner), pattern, omit_no_match = TRUE)[[1]]
  }
  roles <- find(role_words)
  axes <- find("\\b(rows?|columns?|cols?|down|across)\\b|\\([ij]\\)|\u2193|\u2192")
  # A title such as "Predators and their prey" or "Predator-prey matrix" says nothing of the rows.
  paired <- grepl("[/\\|]", corner) && lengths(words_of(corner)) <= 5 &&
    length(find("matri|table|web|data|interaction|link|relation")) == 0
  plain <- is_label_heading(corner) && length(find("\\p{L}-\\p{L}")) == 0
  if (length(roles) == 0 || !(length(axes) > 0 || paired || plain)) {
    return("resource")
  }
  # In a label such as "predator \ prey" the rows come first, unless it says otherwise.
  across <- isTRUE(grepl("col|across|j|\u2192", axes[1]))
  eaters_first <- roles[1] %in% c("predator", "consumer") &&
    !grepl("(?i)^\\W*(food|diet|item)\\w*\\W*[/\\\\|]", corner, perl = TRUE)
  if (xor(eaters_first, across)) "consumer" else "resource"
}

#' The species of a matrix's rows and columns, spelt alike
#' @inheritParams web_from_matrix
#' @noRd
matrix_names <- function(values, species, reading) {
  call <- reading$call
  rows <- rownames(values)
  columns <- colnames(values)
  square <- nrow(values) == ncol(values)
  if (!square && (is.null(rows) || is.null(columns))) {
    refuse("A matrix that is not square needs both row and column names.", call)
  }
  numbers <- as.character(seq_len(ncol(values)))
  if (square && !is.null(rows) && identical(sub("^[VX]", "", columns), numbers)) {
    if (!any(columns %in% rows)) columns <- NULL
  }
  if (is.null(rows) && is.null(columns)) rows <- unnamed_species(numbers, species, reading)
  checked <- function(names, side) {
    blank <- which(is.na(names) | names == "")
    if (length(blank) > 0) {
      refuse(c("In the matrix, {side} {blank[1]} has no name.", i = "Name it, or remove it."), call)
    }
    as_names(names, side, NULL, call)
  }
  rows <- checked(rows %||% columns, if (is.null(rows)) "column" else "row")
  columns <- checked(columns %||% rows, "column")
  if (reading$files) {
    rows <- clean_names(rows)
    columns <- clean_names(columns)
  }
  # read.csv() makes a header syntactic, but not the row names.
  if (identical(columns, make.names(rows, unique = TRUE))) columns <- rows
  columns <- match_names(columns, unique(rows))
  unequal <- Filter(
    function(name) name %in% rows && name %in% columns && sum(rows == name) != sum(columns == name),
    unique(c(rows[duplicated(rows)], columns[duplicated(columns)]))
  )
  if (length(unequal) > 0) {
    add_note("Paired the rows and columns called {.val {few(unequal)}} in their order.")
  }
  rows <- number_repeats(rows)
  columns <- number_repeats(columns)
  if (square && !setequal(rows, columns)) {
    add_note(c(
      "The matrix is square, but only its rows have {.val {few(setdiff(rows, columns))}} and",
      "only its columns {.val {few(setdiff(columns, rows))}}. All are separate species."
    ))
  }
  list(rows = rows, columns = columns)
}

#' Names for an unlabelled matrix: from a species table of the same size, or else numbers
#' @param numbers Character vector: `"1"`, `"2"` and so on.
#' @inheritParams web_from_matrix
#' @noRd
unnamed_species <- function(numbers, species, reading) {
  if (NROW(species) != length(numbers)) {
    return(numbers)
  }
  names <- species[[find_species_column(species, character(), reading)]]
  if (setequal(names, numbers)) {
    return(numbers)
  }
  add_note("The matrix has no names, so its species are those of the species table, in order.")
  names
}

#' A species table with names. One that holds only measurements gets the numbers of its rows
#' @inheritParams web_from_matrix
#' @noRd
with_species_names <- function(species, reading) {
  position <- find_species_column(species, character(), reading)
  key <- column_key(names(species)[position])
  values <- species[[position]]
  is_chosen <- "species" %in% names(reading$columns) || key %in% column_names$species
  is_measured <- key %in% c(column_names$mass, column_names$biomass) ||
    is.numeric(values) && any(values != round(values), na.rm = TRUE)
  if (is_chosen || !is_measured) {
    return(species)
  }
  add_note("Neither the matrix nor the species table has names, so the species are numbered.")
  plain_table(c(list(species = as.character(seq_along(values))), species))
}
