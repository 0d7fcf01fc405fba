#' A column of species names as text
#' @param values Any column.
#' @param what String: the column, for messages.
#' @param lines Integer vector: each row's line in its file; or `NULL`.
#' @inheritParams refuse
#' @noRd
as_names <- function(values, what, lines, call) {
  if (!is.atomic(values) || !is.null(dim(values))) {
    refuse("The {what} column must hold names, not {describe(values)}.", call)
  }
  names <- if (is.numeric(values)) sprintf("%.15g", as.double(values)) else as.character(values)
  names <- enc2utf8(names)
  distinct <- unique(names)
  if (!all(validUTF8(distinct)) || any(Encoding(distinct) == "bytes")) {
    refuse(c(
      "The {what} column has text in an unknown encoding.",
      i = "Convert it with {.fn iconv}, or load the file with {.fn read_foodweb}."
    ), call)
  }
  blank <- is.na(values) | names %in% distinct[clean_names(distinct) %in% c("", "-999")]
  if (any(blank)) {
    refuse(c(
      if (is.null(lines)) {
        "The {what} name is missing in row {few(which(blank))}."
      } else {
        "The {what} name is missing on line {few(lines[blank])}."
      },
      i = "Fill in the name, or remove the row."
    ), call)
  }
  names
}

#' Refuse names that are a spreadsheet's errors, or that it turned into dates
#' @param names Character vector.
#' @param places Character vector: where each is in its file.
#' @inheritParams refuse
#' @param dates Flag: refuse dates too? In a sheet, a date is a name that the spreadsheet converted.
#' @noRd
refuse_spoilt_names <- function(names, places, call, dates = startsWith(places[1], "cell")) {
  distinct <- unique(names)
  suspects <- distinct[is_spoilt_cell(distinct) | distinct == "#N/A"]
  if (length(suspects) > 0 && !dates) suspects <- suspects[startsWith(suspects, "#")]
  if (length(suspects) > 0) {
    refuse(c(
      "{.val {suspects[1]}} is no name of a species: see {few(places[names %in% suspects])}.",
      i = spoilt_remedy(suspects) %||% "Fill in the name."
    ), call)
  }
}

#' Names without stray or invisible spaces, and with accents in one form
#' @param names Character vector.
#' @noRd
clean_names <- function(names) {
  names <- stringi::stri_replace_all_regex(names, "[\\u200b\\u2060\\ufeff\\u00ad]", "")
  names <- stringi::stri_replace_all_charclass(names, "\\p{WHITE_SPACE}", " ", merge = TRUE)
  stringi::stri_trans_nfc(stringi::stri_trim_both(names))
}

#' A name for comparing: without case, spaces, underscores, quotes, or dots outside numbers
#' @param names Character vector.
#' @noRd
name_key <- function(names) {
  folded <- stringi::stri_trans_nfkc_casefold(clean_names(names))
  stringi::stri_replace_all_regex(folded, "[ _\"'\u2019]|(?<!\\d)\\.|\\.(?!\\d)", "")
}

#' Clean the names read from a file, and say if that merges any
#' @param names Character vector.
#' @param keep Character vector of names to leave as they are.
#' @noRd
tidy_names <- function(names, keep = character()) {
  distinct <- unique(names)
  clean <- ifelse(distinct %in% keep, distinct, clean_names(distinct))
  merged <- unique(clean[duplicated(clean)])
  if (length(merged) > 0) {
    add_note("Merged spellings of {.val {few(merged)}} that differ only in spaces or invisibly.")
  }
  clean[match(names, distinct)]
}

#' Respell each name that matches exactly one known name but for case, spacing or `read.csv()` dots
#' @param names,known Character vectors.
#' @noRd
match_names <- function(names, known) {
  strangers <- setdiff(names, known)
  if (length(strangers) == 0) {
    return(names)
  }
  by_key <- function(keys) {
    keys[keys %in% keys[duplicated(keys)] | keys == ""] <- NA
    known[match(name_key(strangers), keys)]
  }
  respelt <- by_key(name_key(known))
  # read.csv() writes a dot for each hyphen, slash or bracket of a header.
  dotted <- is.na(respelt) & grepl(".", strangers, fixed = TRUE)
  if (any(dotted)) {
    syntactic <- stringi::stri_replace_all_regex(known, "[^\\p{L}\\p{N}_]", ".")
    respelt[dotted] <- by_key(name_key(syntactic))[dotted]
  }
  strangers <- strangers[!is.na(respelt)]
  respelt <- respelt[!is.na(respelt)]
  if (length(respelt) > 0) {
    add_note(
      "Matched {.val {few(strangers)}} to {.val {few(respelt)}}, ignoring case, spacing and dots."
    )
  }
  position <- match(names, strangers)
  replace(names, !is.na(position), respelt[position[!is.na(position)]])
}

#' Point out species whose names are so alike that one may be a misspelling of the other
#' @param names Character vector of distinct names.
#' @noRd
note_lookalikes <- function(names) {
  keys <- name_key(names)
  alike <- keys %in% keys[duplicated(keys)]
  if (any(alike)) {
    add_note(c(
      "Kept as separate species, though they differ only by case or spacing:",
      "{.val {few(names[alike][order(match(keys[alike], keys))])}}."
    ))
  }
}

#' Tell apart nodes that share a label, by numbering the later ones
#' @param names Character vector.
#' @noRd
number_repeats <- function(names) {
  if (anyDuplicated(names)) {
    add_note(c(
      "Several nodes are called {.val {few(unique(names[duplicated(names)]))}}.",
      "They stay separate, and the later ones are numbered."
    ))
  }
  make.unique(names, sep = " #")
}
