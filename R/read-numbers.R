missing_spellings <- c(
  "", "na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nan", "null", "none", "nd", "n.d.", "missing",
  "unknown", "?", ".", "-", "--", "\u2013", "\u2014", "\\n"
)
missing_codes <- c(-999, -9999)

# What a number looks like with a decimal point, and with a decimal comma. Some, such as 1,234,
# match both patterns.
number_patterns <- c(
  "." = paste0(
    "^[+-]?([0-9]+\\.?[0-9]*|\\.[0-9]+|[1-9][0-9]{0,2}(,[0-9]{3})+(\\.[0-9]*)?)",
    "([eE][+-]?[0-9]+)?$"
  ),
  "," = "^[+-]?([0-9]+,?[0-9]*|,[0-9]+|[1-9][0-9]{0,2}(\\.[0-9]{3})+(,[0-9]*)?)([eE][+-]?[0-9]+)?$"
)

#' Clues to how a table's numbers are written: its decimal marks, and its separator
#' @param cells Character vector: some of its cells.
#' @param separator String: what separates them, or `""` if a program wrote the numbers.
#' @param sheet Flag: is it a sheet, where numbers may also have been typed as text?
#' @noRd
number_style <- function(cells = character(), separator = "", sheet = FALSE) {
  marks <- decimal_marks(number_forms(plain_digits(unique(cells))))
  list(marks = marks, separator = separator, sheet = sheet)
}

#' Numbers without spaces between thousands, typographic minus signs or per cent signs
#' @param text Character vector.
#' @noRd
plain_digits <- function(text) {
  unusual <- which(stringi::stri_detect_charclass(text, "[^0-9.,eE+\\-]"))
  text[unusual] <- stringi::stri_replace_all_regex(
    clean_names(text[unusual]),
    c("^[\u2212\u2013](?=.)", "(?<=\\d)[ '\u2019](?=\\d{3}(\\D|$))", "(?<=\\d) ?%$", "^'"),
    c("-", "", "", ""),
    vectorize_all = FALSE
  )
  text
}

#' Whether each text is a number with a decimal point, and with a decimal comma
#' @param digits Character vector from `plain_digits()`.
#' @noRd
number_forms <- function(digits) {
  lapply(number_patterns, function(pattern) stringi::stri_detect_regex(digits, pattern) %in% TRUE)
}

#' The decimal marks for which at least one number is unambiguous
#' @param forms List from `number_forms()`.
#' @noRd
decimal_marks <- function(forms) {
  names(forms)[c(any(forms[[1]] & !forms[[2]]), any(forms[[2]] & !forms[[1]]))]
}

#' Does each cell spell a missing value?
#' @param text Character vector.
#' @param reading List from `new_reading()`.
#' @noRd
is_missing_cell <- function(text, reading) {
  spellings <- c(missing_spellings, tolower(reading$na))
  is.na(text) | stringi::stri_trans_tolower(stringi::stri_trim_both(text), "en") %in% spellings
}

#' Is each cell a number, written in any way, or missing?
#' @param cells Vector.
#' @param reading List from `new_reading()`.
#' @noRd
is_number_cell <- function(cells, reading) {
  if (!is.character(cells)) {
    return(rep(is.numeric(cells), length(cells)))
  }
  distinct <- unique(as.vector(cells))
  forms <- number_forms(plain_digits(distinct))
  (forms[[1]] | forms[[2]] | is_missing_cell(distinct, reading))[match(cells, distinct)]
}

#' A column as numbers
#' @param column Any column.
#' @param style List from `number_style()`, or `NULL` for a column that did not come from a file.
#' @param reading List from `new_reading()`.
#' @return A numeric vector. Its attribute `unread` has the positions of the cells that could not be
#'   read. Its attribute `remedy` is set if their only fault is an ambiguous decimal mark.
#' @noRd
as_numbers <- function(column, style, reading) {
  if (!is.character(column) || is.null(style)) {
    readable <- is.atomic(column) && is.null(dim(column))
    if (readable && (is.numeric(column) || all(is.na(column)))) {
      return(as.double(column))
    }
    if (!readable) return(structure(NA, unread = 1L))
    # The value to blame is the one that kept the column from being numeric, if there is one.
    return(structure(NA, unread = c(which(!is_number_cell(column, reading)), 1L)))
  }
  distinct <- unique(column)
  digits <- plain_digits(distinct)
  forms <- number_forms(digits)
  doubtful <- forms[[1]] & forms[[2]] & stringi::stri_detect_charclass(digits, "[.,]")
  mark <- ifelse(forms[[1]], ".", ifelse(forms[[2]], ",", NA))
  if (!is.null(reading$decimal)) {
    mark <- ifelse(forms[[reading$decimal]], reading$decimal, NA)
    doubtful[] <- FALSE
  } else if (any(doubtful)) {
    mark[doubtful] <- settle_marks(digits[doubtful], decimal_marks(forms), style)
  }
  # Numbers that a program wrote have a decimal point, even if other cells were typed with a comma.
  # In a sheet, the final zero of 1.230 shows that it was typed, so `decimal` applies to it.
  typed <- style$sheet & !is.null(reading$decimal) & grepl("\\.[0-9]{2}0$", digits) & forms[[2]]
  if (style$separator == "") mark[forms[[1]] & !grepl(",", digits, fixed = TRUE) & !typed] <- "."
  values <- read_digits(digits, mark)
  percent <- which(endsWith(distinct, "%"))
  values[percent] <- values[percent] / 100
  values[values %in% c(missing_codes, suppressWarnings(as.double(reading$na)))] <- NA
  unread <- is.na(mark)
  unread[unread] <- !is_missing_cell(digits[unread], reading)
  position <- match(column, distinct)
  remedy <- if (any(unread) && all(doubtful[unread])) {
    advice <- if (isTRUE(reading$takes_no_hints)) {
      "Save it with decimal points, or read it yourself and give the data frame."
    } else {
      "Give `decimal = \".\"` or `\",\"`."
    }
    paste("Its comma or point could mark decimals or thousands.", advice)
  }
  structure(values[position], unread = which(unread[position]), remedy = remedy)
}

#' The decimal mark of numbers such as 1,234 and 1.234, or `NA` where nothing settles it
#' @param digits Character vector of such numbers.
#' @param marks Character vector: the decimal marks seen in their column.
#' @param style List from `number_style()`.
#' @noRd
settle_marks <- function(digits, marks, style) {
  shown_in_column <- length(marks) > 0
  if (!shown_in_column) marks <- style$marks
  own <- ifelse(grepl(",", digits, fixed = TRUE), ",", ".")
  mark <- if (length(marks) == 1) {
    rep(marks, length(digits))
  } else if (length(marks) == 0 && length(unique(own)) == 1) {
    ifelse(own == "." | style$separator == ";", own, NA)
  } else {
    rep(NA, length(digits))
  }
  # A final zero suggests thousands: people rarely type one after a decimal mark, and a spreadsheet
  # never writes one.
  like_thousands <- endsWith(digits, "0") & (style$sheet || style$separator != "")
  unsure <- like_thousands & (!shown_in_column || style$sheet)
  if (style$separator == "") mark[own == "."] <- "." else unsure <- unsure | length(marks) == 0
  guessed <- which(!is.na(mark) & (mark != own | unsure & !grepl("[eE]", digits)))[1]
  if (!is.na(guessed)) {
    add_note(c(
      "Read {.val {digits[guessed]}} as {format(read_digits(digits[guessed], mark[guessed]))}.",
      "If that is wrong, give {.code decimal = \"{setdiff(c('.', ','), mark[guessed])}\"}."
    ))
  }
  mark
}

#' The value of each number, given its decimal mark
#' @param digits Character vector from `plain_digits()`.
#' @param mark Character vector of `"."`, `","`, or `NA` for no number.
#' @noRd
read_digits <- function(digits, mark) {
  comma <- which(mark == ",")
  digits[comma] <- chartr(",.", ".,", digits[comma])
  digits[is.na(mark)] <- NA
  as.double(stringi::stri_replace_all_fixed(digits, ",", ""))
}

#' Convert a column that has no role: to logical or numeric if all its cells allow, else to text
#' @param text Character vector.
#' @inheritParams as_numbers
#' @noRd
guess_type <- function(text, style, reading) {
  distinct <- unique(text)
  known <- distinct[!is_missing_cell(distinct, reading)]
  if (all(toupper(utils::head(known, 9)) %in% c("TRUE", "FALSE"))) {
    return(as.logical(toupper(text)))
  }
  # A leading zero, or more digits than a double holds, shows that a value is a code.
  if (all(is_number_cell(utils::head(known, 100), reading)) &&
    !any(stringi::stri_detect_regex(known, "^0\\d|^\\d{16,}$"))) {
    values <- as_numbers(text, style, reading)
    if (length(attr(values, "unread")) == 0) {
      return(as.vector(values))
    }
  }
  clean <- stringi::stri_trans_nfc(stringi::stri_trim_both(distinct))
  clean[clean %in% c("", "NA", "#N/A", missing_codes, reading$na)] <- NA
  clean[match(text, distinct)]
}
