# Columns that change what a row of links means: a flag that says whether it is a link at all, and
# any column of few values that we do not understand.

#' Yes and no in their usual spellings, as flags; `NA` for anything else
#' @param column Any atomic vector.
#' @noRd
flag_values <- function(column) {
  distinct <- unique(column)
  text <- sub("^([01])([.,]0*)?(e[+-]?0+)?$", "\\1", tolower(trimws(distinct)))
  spellings <- c("0", "false", "no", "n", "1", "true", "yes", "y", "x")
  (match(text, spellings) > 4)[match(column, distinct)]
}

#' Does a column hold only yes, no and gaps?
#' @param column Any value.
#' @noRd
is_flag_column <- function(column) {
  if (!is.atomic(column) || !is.null(dim(column))) {
    return(FALSE)
  }
  given <- as.character(unique(column))
  length(given) < 12 && any(!is.na(flag_values(given))) &&
    all(!is.na(flag_values(given)) | is_missing_cell(given, list()))
}

#' Drop the rows that record the absence of a link, such as GloBI's refuted records
#' @param links Data frame.
#' @noRd
affirmed_rows <- function(links) {
  keys <- column_key(names(links))
  denies <- keys %in% c("argumenttypeid", "isnegated", "negated") & vapply(links, is.atomic, NA)
  for (j in which(denies)) {
    is_denied <- grepl("refute", links[[j]]) | flag_values(links[[j]]) %in% TRUE
    if (!any(is_denied)) next
    add_note("Left out {sum(is_denied)} row{?s} that {.val {names(links)[j]}} marks as no link.")
    links <- table_rows(links, !is_denied)
  }
  links
}

#' The rows that no flag marks as absent
#' @inheritParams choose_relation
#' @noRd
flagged_rows <- function(links, reading) {
  is_chosen <- "flag" %in% names(reading$columns)
  names <- names(links)
  could_be <- function(column, key) {
    key == "feedinglink" || is_flag_column(column) || key != "interaction" && is.atomic(column) &&
      count_distinct(column) < min(7, length(column)) && any(!is.na(flag_values(column)))
  }
  if (!is_chosen) {
    links <- affirmed_rows(links)
    keys <- column_key(names)
    for (j in which(keys %in% column_names$flag)) if (!could_be(links[[j]], keys[j])) names[j] <- ""
  }
  position <- find_column(names, "flag", reading$columns, reading$call)
  if (is.na(position)) {
    return(links)
  }
  flags <- if (is.atomic(links[[position]])) flag_values(links[[position]])
  if (all(is.na(flags))) {
    refuse(c(
      "The column {.val {names[position]}} must hold 1 and 0, or yes and no.",
      i = "If it does not say which rows are links, give {.code columns = c(flag = NA)}."
    ), reading$call)
  }
  if (any(!flags, na.rm = TRUE)) {
    add_note(c(
      "Left out {sum(!flags, na.rm = TRUE)} row{?s} that the column {.val {names[position]}}",
      "marks as no link; {.code columns = c(flag = NA)} keeps them."
    ))
  }
  if (anyNA(flags)) {
    warn_and_note(c(
      "Kept {sum(is.na(flags))} link{?s} whose {.val {names[position]}} is neither yes nor no:
       {.val {few(unique(links[[position]][is.na(flags)]))}}.",
      i = "Write 1 or 0 there."
    ))
  }
  table_rows(links, !flags %in% FALSE)
}

#' What each of some unused columns could be: `"flag"`, `"verb"`, `"group"` or `NA`
#' @param columns List of columns.
#' @param subject Integer vector that numbers what each row is about, such as its link.
#' @noRd
possible_meanings <- function(columns, subject) {
  vapply(seq_along(columns), function(j) {
    column <- columns[[j]]
    values <- if (is.atomic(column) && is.null(dim(column))) setdiff(unique(column), c(NA, ""))
    if (!length(values) %in% 1:12 || is_notes_heading(names(columns)[j])) {
      return(NA_character_)
    }
    is_verb <- stringi::stri_detect_regex(values, "^\\p{Ll}+( |_|(?=\\p{Lu}))(?i:by|of|on|upon)$")
    may_group <- !all(is_number_cell(values, list())) ||
      column_key(names(columns)[j]) %in% unlist(observation_columns[c("time", "series")])
    if (is_flag_column(column) && all(c(TRUE, FALSE) %in% flag_values(values))) {
      "flag"
    } else if (all(is_verb)) {
      "verb"
    } else if (may_group && mean(duplicated(subject)) > 0.1 &&
      !anyDuplicated(number_groups(subject, column))) {
      "group"
    } else {
      NA_character_
    }
  }, "")
}

#' Warn of the first unused column of a table of links that could change what its rows mean
#' @param links Data frame with `resource` and `consumer`.
#' @inheritParams choose_relation
#' @noRd
warn_of_unused_columns <- function(links, reading) {
  if ("flag" %in% names(reading$columns) || isTRUE(reading$is_one_of_many)) {
    return()
  }
  known <- unlist(column_names[c("weight", "efficiency", "flag", "relation")])
  is_used <- names(links) %in% c("resource", "consumer", reading$columns, reading$understood) |
    column_key(names(links)) %in% known
  meanings <- possible_meanings(links[!is_used], number_groups(links$resource, links$consumer))
  if ("relation" %in% names(reading$columns)) meanings[meanings %in% "verb"] <- NA
  first <- match(TRUE, !is.na(meanings))
  if (!is.na(first)) warn_of_meaning(names(links)[!is_used][first], meanings[first])
}

#' Warn that one unused column may be a flag, a verb or a grouping
#' @param name,meaning Strings.
#' @noRd
warn_of_meaning <- function(name, meaning) {
  advice <- switch(meaning,
    flag = c(
      "Every row was taken as a link, though the column {.val {name}} holds yes and no.",
      i = "If it says which rows are links, give {.code columns = c(flag = {quoted_text(name)})}."
    ),
    verb = c(
      "The column {.val {name}} looks like verbs, but none that says who eats whom is known.",
      i = "Write {.val eats} or {.val eaten by} there."
    ),
    group = c(
      "Links are repeated for each {.val {name}}, and were pooled into one web.",
      i = "For a web of each, use {.code read_foodwebs(by = {quoted_text(name)})}."
    )
  )
  warn_and_note(c(advice, i = "{.code columns = c(flag = NA)} ends this warning."))
}
