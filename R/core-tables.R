#' A base data frame without row names or other attributes
#' @param columns Data frame, or named list of columns of one length.
#' @param first Character vector: the columns to put first.
#' @noRd
plain_table <- function(columns, first = character()) {
  order <- if (length(first) > 0) order(match(names(columns), first)) else seq_along(columns)
  columns <- .subset(columns, order)
  rows <- if (length(columns) > 0) NROW(columns[[1]]) else 0L
  `class<-`(`attr<-`(columns, "row.names", .set_row_names(rows)), "data.frame")
}

#' A data frame from a list of rows
#' @param rows List of named lists.
#' @param columns Named list with an example value for each column.
#' @noRd
rows_to_table <- function(rows, columns) {
  column <- function(example, name) vapply(rows, `[[`, example, name)
  plain_table(Map(column, columns, names(columns)))
}

#' Stack lists of columns, filling with `NA` where one lacks a column
#' @param pieces List of named lists.
#' @noRd
bind_rows <- function(pieces) {
  as.list(data.table::rbindlist(pieces, use.names = TRUE, fill = TRUE))
}

#' Given values where there are any, else estimates
#' @param given,estimate Vectors of one length, or one `estimate` for all.
#' @noRd
given_or <- function(given, estimate) ifelse(is.na(given), estimate, given)

#' Number the distinct combinations of some vectors, in order of appearance
#' @param ... Vectors of one length.
#' @noRd
number_groups <- function(...) {
  number <- function(values) match(values, unique(values))
  combine <- function(group, within) number((group - 1) * length(group) + within)
  Reduce(combine, lapply(list(...), number))
}

#' The mean of the known values in each group, or `NA`
#' @param values Numeric vector.
#' @param group Integer vector from `number_groups()`.
#' @noRd
group_means <- function(values, group) {
  sums <- rowsum(cbind(as.double(values), !is.na(values)), group, na.rm = TRUE)
  unname(ifelse(sums[, 2] > 0, sums[, 1] / sums[, 2], NA_real_))
}

#' The first known value in each group, or `NA`
#' @param values Vector.
#' @param group Integer vector from `number_groups()`.
#' @noRd
group_firsts <- function(values, group) {
  known <- !is.na(values)
  values[known][match(seq_len(max(group)), group[known])]
}

#' The geometric mean of the known values in each group, exact where they are all the same
#' @inheritParams group_means
#' @noRd
group_geometric_means <- function(values, group) {
  first <- group_firsts(values, group)
  first * exp(group_means(log(values) - log(first[group]), group))
}

#' One table above another, with `NA` for the columns that either lacks
#' @param upper,lower Data frames.
#' @noRd
stack_tables <- function(upper, lower) {
  widen <- function(table, other) {
    for (name in setdiff(names(other), names(table))) {
      table[[name]] <- other[rep(NA_integer_, nrow(table)), name]
    }
    table
  }
  plain_table(rbind(widen(upper, lower), widen(lower, upper), make.row.names = FALSE))
}

#' Number the distinct combinations of some columns, in sorted order
#' @param groups List of atomic vectors, perhaps of none.
#' @param rows Whole number: their length.
#' @noRd
sorted_groups <- function(groups, rows) {
  if (length(groups) == 0) rep(1L, rows) else data.table::frankv(groups, ties.method = "dense")
}

#' A user's data frame as a plain one, with text for factors
#' @param x Any value.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
check_table <- function(x, arg = caller_arg(x), call = caller_env()) {
  check_given(x, arg, call)
  if (!is.data.frame(x)) {
    refuse(c(
      "{.arg {arg}} must be a data frame, not {describe(x)}.",
      i = "Files go to {.fn read_foodweb}, and matrices and graphs to {.fn as_foodweb}."
    ), call)
  }
  if (nrow(x) == 0 || ncol(x) == 0) refuse("{.arg {arg}} is empty: it has no rows to use.", call)
  check_intact(table_of()(x) && !is.null(names(x)), "columns", arg, call)
  columns <- lapply(x, function(column) if (is.factor(column)) as.character(column) else column)
  plain_table(stats::setNames(columns, name_columns(names(x))))
}

#' Names for all columns: `V3` for an unnamed third
#' @param names Character vector.
#' @noRd
name_columns <- function(names) {
  ifelse(is.na(names) | names == "", paste0("V", seq_along(names)), names)
}

#' `nrow()` without its dispatch, for the checks that every call passes through
#' @param table Data frame.
#' @noRd
row_count <- function(table) .row_names_info(table, 2L)

#' How many different values there are
#' @param x Atomic vector.
#' @noRd
count_distinct <- function(x) length(unique(x))
