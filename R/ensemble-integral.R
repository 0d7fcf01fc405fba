#' The area under a curve of mean stability
#'
#' Awender's (2023) integral web stability. The mean of `prop_stable` is plotted against some
#' property of the webs, and the area under that curve is found by the trapezium rule. Use it to
#' compare ways of making webs, when their webs differ in that property.
#'
#' @param results The result of [ensemble()] with [measure_profile()]. You may filter its rows and
#'   add columns.
#' @param x String: the numeric column to integrate over, such as `"size"`, or
#'   `"realised_connectance"` or `"predator_ratio"` from [measure_topology()].
#' @param y String: the numeric column to average.
#' @param by Character vector: the columns whose values define each curve. `NULL` takes the
#'   ensemble's settings that vary, except `x`. If `x` is not a setting, `size` is left out too.
#' @param bins Whole numbers. If `x` is not a setting, it is cut into equal intervals, once for each
#'   number in `bins`. The resulting areas are averaged.
#' @return A data frame with a row for each curve. It has the `by` columns; `from` and `to`, the
#'   range of `x` that the curve's webs cover; and the `integral`. `change` is the integral divided
#'   by the first row's integral, minus 1. A wider range alone makes an integral larger, so filter
#'   the rows to a common range for a fair comparison.
#' @inherit rank_web references
#' @examples
#' recipe <- allometric_recipe(beaufort, 3:12, habitats = c(FALSE, TRUE))
#' integral_stability(ensemble(recipe, measure_profile(), 20, seed = 1, threads = 1))
#' @export
integral_stability <- function(results, x = "size", y = "prop_stable", by = NULL, bins = 10:30) {
  check_ensemble(results)
  check_columns(check_string(x), results, numeric = TRUE, arg = "x")
  check_columns(check_string(y), results, numeric = TRUE, arg = "y")
  by <- check_columns(by %||% varying_settings(results, x), results)
  bins <- check_numbers(bins, min = 2, whole = TRUE)
  if (x %in% setting_names(results)) bins <- Inf
  known <- which(is.finite(results[[x]]) & !is.na(results[[y]]))
  if (length(known) == 0) refuse("No row has a value of both {.field {x}} and {.field {y}}.")

  groups <- lapply(.subset(results, by), `[`, known)
  models <- lapply(split(known, sorted_groups(groups, length(known))), function(rows) {
    along <- results[[x]][rows]
    area <- function(bins) {
      curve <- measure_means(list(x = cut_evenly(along, bins)), list(y = results[[y]][rows]))
      sum(diff(curve$x) * (curve$mean[-1] + curve$mean[-nrow(curve)]) / 2)
    }
    c(
      lapply(.subset(results, by), `[`, rows[1]),
      list(from = min(along), to = max(along), integral = mean(vapply(bins, area, 1)))
    )
  })
  table <- plain_table(bind_rows(models))
  table$change <- table$integral / table$integral[1] - 1
  table
}
