#' Results as data frames
#'
#' Webs, models and results all give plain data frames, for dplyr and ggplot2.
#'
#' * `tidy()` has a row for each part: a link of a web, a species of a model, a species at one time
#'   of a run, an eigenvalue of a [stability()]. It is the table of `as.data.frame()`, which each
#'   object's help page describes. For many runs it is their `summary()`, and for a
#'   [fit][fit_model] its coefficients.
#' * `glance()` has one row for the whole, so that those of several can be stacked.
#' * `ggplot(x)` draws from the table of `as.data.frame()`.
#'
#' @param x,model An object made by trophodyn.
#' @param data Not used.
#' @param ... For `tidy()`, the `table` to give: `"links"`, `"species"` or `"fates"` of a web, and
#'   `"species"`, `"links"` or `"fluxes"` of a model. For many runs, the flag `relative`.
#' @return A data frame.
#' @examples
#' model <- parameterise(benguela, self_regulation = 0.5)
#' head(tidy(model, table = "fluxes"))
#' rbind(glance(benguela), glance(ythan))
#' glance(stability(model))
#'
#' run <- simulate(model, times = 0:50, initial = c(Hakes = 0.1))
#' ggplot2::ggplot(run, ggplot2::aes(time, biomass, group = species)) +
#'   ggplot2::geom_line()
#' @name trophodyn-tables
#' @method tidy trophodyn_object
#' @export
tidy.trophodyn_object <- function(x, ...) {
  if (inherits(x, "trophodyn_runs")) {
    return(summary(x, ...))
  }
  # Unlike as.data.frame(), whose callers pass options of their own, this ignores no argument.
  has_tables <- inherits(x, c("foodweb", "trophodyn_model"))
  if (has_tables) check_named(rlang::list2(...), "table") else check_no_dots(...)
  plain_table(as.data.frame(x, ...))
}

#' @rdname trophodyn-tables
#' @importFrom ggplot2 fortify
#' @export
fortify.trophodyn_object <- function(model, data, ...) plain_table(as.data.frame(model))

#' @rdname trophodyn-tables
#' @method glance trophodyn_object
#' @export
glance.trophodyn_object <- function(x, ...) {
  check_no_dots(...)
  kind <- intersect(sub("^trophodyn_", "", class(x)), names(glances))
  table <- tidy(x)
  if (length(kind) == 0) {
    return(plain_table(list(rows = nrow(table))))
  }
  row <- tryCatch(suppressWarnings(glances[[kind[1]]](x, table)), simpleError = function(error) NULL)
  check_intact(length(row) > 0 && all(lengths(row) == 1), "summary", "x")
  plain_table(lapply(row, unname))
}
