#' Means of an ensemble
#'
#' `summary()` gives each measure's mean for each setting, and `autoplot()` draws one measure's
#' mean, with two standard errors either side.
#'
#' @param object The result of [ensemble()]. You may filter its rows and add columns.
#' @param by Character vector: the columns to group by. `NULL` takes the settings that vary. In
#'   `autoplot()` the groups set the colour. There `NULL` leaves out `x`, and also leaves out `size`
#'   if `x` is not a setting.
#' @param bins Whole number. If `x` or a numeric column of `by` has more distinct values than
#'   `bins`, it is cut into that many intervals of equal width, named by their midpoints. `NULL`
#'   cuts nothing, except that `autoplot()` cuts `x` into 20 intervals unless `x` is a setting.
#' @param x String: the column for the horizontal axis. `NULL` takes the first setting that varies;
#'   if there is none, the plot is a histogram of `y`.
#' @param y String: the measure to draw. `NULL` takes `prop_stable`, `persistence` or `class`, or
#'   else the first measure.
#' @param ... Unused.
#' @return `summary()` gives a data frame of the `by` columns, `measure`, `mean`, its standard error
#'   `se`, and `n`, the replicates that have a value. A flag's mean is the share that is `TRUE`. A
#'   measure that is text, with up to 20 distinct values, gives the share of each, as in
#'   `"class: stable"`. `autoplot()` gives a ggplot.
#' @examples
#' measures <- list(measure_profile(), measure_topology())
#' results <- ensemble(allometric_recipe(beaufort, 4:12), measures, 20, seed = 1, threads = 1)
#' head(summary(results))
#' autoplot(results)
#' autoplot(results, x = "realised_connectance", bins = 8)
#' @export
summary.trophodyn_ensemble <- function(object, by = NULL, bins = NULL, ...) {
  check_no_dots(...)
  check_ensemble(object)
  by <- check_columns(by %||% varying_settings(object), object)
  if (!is.null(bins)) bins <- check_count(bins)
  groups <- lapply(.subset(object, by), cut_evenly, bins)
  measure_means(groups, numeric_measures(.subset(object, setdiff(measure_names(object), by))))
}

#' Check the result of `ensemble()`
#' @param results Any value.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
check_ensemble <- function(results, arg = caller_arg(results), call = caller_env()) {
  check_result(results, "trophodyn_ensemble", "the result of `ensemble()`", arg = arg, call = call)
  is_plain <- function(column) is.atomic(column) && length(column) == nrow(results)
  check_intact(all(vapply(results, is_plain, NA)), "columns", arg, call)
}

#' Names of an ensemble's columns
#' @param x Any value.
#' @param results A checked ensemble.
#' @param numeric Flag: must the columns hold numbers?
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
check_columns <- function(x, results, numeric = FALSE, arg = "by", call = caller_env()) {
  allowed <- names(if (numeric) Filter(is.numeric, results) else results)
  if (!is.character(x) || !all(x %in% allowed)) {
    refuse(c(
      "{.arg {arg}} must name {if (numeric) 'numeric ' else ''}columns, not {describe(x)}.",
      i = "Choose from {.field {allowed}}."
    ), call)
  }
  unique(x)
}

#' The names of an ensemble's settings, which stand before `replicate`
#' @param results A checked ensemble.
#' @noRd
setting_names <- function(results) {
  names(results)[seq_len(match("replicate", names(results), nomatch = 1) - 1)]
}

#' The names of an ensemble's measured columns
#' @param results A checked ensemble.
#' @noRd
measure_names <- function(results) {
  names <- setdiff(names(results), c(setting_names(results), "replicate", "error"))
  # A paired study numbers its blocks in the first of those columns.
  if (identical(names[1], "block") && is.integer(results$block)) names[-1] else names
}

#' The settings that take more than one value
#' @param results A checked ensemble.
#' @param along String, or `NULL`: leave out this column, and if it is no setting, `size` too, since
#'   a curve along a web's properties runs over webs of every size.
#' @noRd
varying_settings <- function(results, along = NULL) {
  settings <- setting_names(results)
  settings <- setdiff(settings, c(along, if (!all(along %in% settings)) "size"))
  settings[vapply(.subset(results, settings), data.table::uniqueN, 1L) > 1]
}

#' Replace numbers by the midpoints of equal intervals
#' @param x Atomic vector. It is left alone unless numeric, with more distinct values than `bins`.
#' @param bins Whole number or `NULL`.
#' @noRd
cut_evenly <- function(x, bins) {
  if (is.null(bins) || !is.numeric(x) || data.table::uniqueN(x[is.finite(x)]) <= bins) {
    return(x)
  }
  x[!is.finite(x)] <- NA
  low <- min(x, na.rm = TRUE)
  width <- (max(x, na.rm = TRUE) - low) / bins
  low + width * (pmin(floor((x - low) / width), bins - 1) + 0.5)
}

#' Measures as numbers, with an indicator for each value of a text column
#' @param columns Named list of atomic vectors.
#' @noRd
numeric_measures <- function(columns) {
  expanded <- Map(function(column, name) {
    if (is.numeric(column) || is.logical(column)) {
      return(stats::setNames(list(column), name))
    }
    column <- as.character(column)
    values <- sort(unique(column), method = "radix")
    if (length(values) %in% 1:20) {
      stats::setNames(lapply(values, `==`, column), paste0(name, ": ", values))
    }
  }, columns, names(columns))
  as.list(do.call(c, unname(expanded)))
}

#' The mean of each measure in each group, as a long table
#' @param groups Named list of atomic vectors.
#' @param measures Named list of numeric or logical vectors.
#' @inheritParams refuse
#' @noRd
measure_means <- function(groups, measures, call = caller_env()) {
  if (length(measures) == 0) {
    refuse(c("There is no measure to average.", i = "See the column {.field error}."), call)
  }
  group <- sorted_groups(groups, length(measures[[1]]))
  keys <- lapply(groups, `[`, match(seq_len(max(group)), group))
  names(keys) <- make.unique(c("measure", "mean", "se", "n", names(keys)), sep = "_")[-(1:4)]
  total <- function(values) as.vector(rowsum(as.double(values), group, na.rm = TRUE))
  plain_table(bind_rows(Map(function(values, name) {
    n <- total(!is.na(values))
    mean <- ifelse(n > 0, total(values) / n, NA_real_)
    se <- ifelse(n > 1 & is.finite(mean), total((values - mean[group])^2) / (n * (n - 1)), NA)^0.5
    c(keys, list(measure = rep(name, length(n)), mean = mean, se = se, n = as.integer(n)))
  }, measures, names(measures))))
}
