# JSON that holds a list of records, as Mangal's does.

#' Is this JSON?
#' @param contents Result of `read_contents()`.
#' @noRd
is_json <- function(contents) {
  is.character(contents) &&
    stringi::stri_detect_regex(text_start(contents), "^\\s*+(\\[\\s*+[{\\]]|\\{\\s*+\")")
}

#' The records of a JSON file as a table; `NULL` if an optional part is not there
#' @param text String.
#' @param parts Character vector: the names under which an object may hold the records.
#' @param optional Flag: take only a part of an object, and not a bare list?
#' @inheritParams refuse
#' @noRd
json_table <- function(text, parts, call, optional = FALSE) {
  if (!is.character(text)) refuse("The file is a workbook, and not JSON.", call)
  need_package("jsonlite", "read JSON", call)
  # The parser calls itself for each level, so deep nesting could exhaust the stack.
  bare <- stringi::stri_replace_all_regex(text, "\"(?:[^\"\\\\]++|\\\\.)*+\"|[^\\[\\]{}\"]++", "")
  if (any(cumsum(ifelse(utf8ToInt(bare) %in% utf8ToInt("[{"), 1, -1)) > 50)) {
    refuse("The file's JSON is nested too deeply to hold a web.", call)
  }
  whole <- or_refuse(
    jsonlite::parse_json(text, simplifyVector = TRUE, flatten = TRUE),
    "The file is not valid JSON.",
    call
  )
  records <- if (is.data.frame(whole)) {
    if (!optional) whole
  } else if (is.list(whole)) {
    Find(is.data.frame, whole[intersect(parts, names(whole))])
  }
  records <- Filter(function(column) is.atomic(column) && is.null(dim(column)), records)
  if (length(records) > 0) {
    return(structure(plain_table(records), style = number_style()))
  }
  if (!optional) {
    refuse(c(
      "The file is JSON, but has no list of {parts[1]}.",
      i = "It must be a list of records, as Mangal gives, or hold one as {.or {.field {parts}}}."
    ), call)
  }
}
