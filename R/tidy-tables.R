#' Results as data frames
#'
#' Webs, models and results all give plain data frames, for dplyr and ggplot2.
#'
#' * `tidy()` has a row for each part of the object: a link of a web, a species of a model, a
#'   species at one time of a run, or an eigenvalue from [stability()]. The table is the same as
#'   from `as.data.frame()`, which each object's help page describes. For a set of many runs,
#'   `tidy()` gives their `summary()`, and for a [fit][fit_model] it gives the coefficients. A model
#'   from [parameterise()] also has the columns of its balance, such as `biomass` and `feeding`,
#'   until an edit ends that balance.
#' * `glance()` has one row for the whole object, so that the rows of several objects can be
#'   stacked.
#' * `ggplot(x)` draws from the table of `as.data.frame()`.
#'
#' @section The columns of `glance()`:
#' Most columns are parts of the object, under the same name. The other columns are:
#'
#' * For a web: the columns of its [summary()][summary.foodweb].
#' * For a model: the counts of living `species`, `pools` and `links`, and whether it is `forced`.
#'   `steady_biomass` is the total living biomass, if the model was built at a steady state.
#' * For a run: its `start` and `end`; the number of living `species`; their `survivors` and
#'   `total_biomass` at the end; and the counts of `extinctions` and of the solver's `steps`.
#' * For a prediction from a recipe: the numbers of draws `tried` and `kept`. For presses, `sure`
#'   counts the responses that have the same sign in at least 95% of draws.
#' * For a result of `stability()`: the real part (`leading`) and the `imaginary` part of the
#'   leading eigenvalue.
#' * For press responses: the size of the largest, and the share of direct effects that are
#'   `reversed`.
#' * For keystones: the `first` species, and the number of species whose removal causes secondary
#'   extinctions (`with_secondary`).
#' * For a table that has no summary: its number of `rows`.
#'
#' @param x,model An object made by trophodyn.
#' @param data Not used.
#' @param table String: which table, as in the object's own `as.data.frame()`. A web has `"links"`,
#'   `"species"`, `"fates"` and `"interactions"`. A model has `"species"`, `"links"` and `"fluxes"`,
#'   and a run `"biomass"`, `"auxiliary"` and `"fleets"`. See also [assemble()].
#' @param relative Flag: divide each biomass by its value at the start of its own run?
#' @param ... Not used.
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
  check_no_dots(...)
  plain_table(as.data.frame(x))
}

#' @rdname trophodyn-tables
#' @method tidy trophodyn_runs
#' @export
tidy.trophodyn_runs <- function(x, relative = FALSE, ...) summary(x, relative, ...)

#' @rdname trophodyn-tables
#' @method tidy trophodyn_run
#' @export
tidy.trophodyn_run <- function(x, table = "biomass", ...) {
  check_no_dots(...)
  as.data.frame(x, table = table)
}

#' @rdname trophodyn-tables
#' @method tidy trophodyn_assembly
#' @export
tidy.trophodyn_assembly <- function(x, table = "history", ...) {
  check_no_dots(...)
  as.data.frame(x, table = table)
}

#' @rdname trophodyn-tables
#' @method tidy trophodyn_spatial
#' @export
tidy.trophodyn_spatial <- function(x, table = "patches", ...) tidy.trophodyn_run(x, table, ...)

#' @rdname trophodyn-tables
#' @method tidy trophodyn_spatial_run
#' @export
tidy.trophodyn_spatial_run <- tidy.trophodyn_run

#' @rdname trophodyn-tables
#' @method tidy foodweb
#' @export
tidy.foodweb <- function(x, table = "links", ...) {
  check_no_dots(...)
  as.data.frame(x, table = table)
}

#' @rdname trophodyn-tables
#' @method tidy trophodyn_model
#' @export
tidy.trophodyn_model <- function(x, table = "species", ...) {
  check_no_dots(...)
  plain_table(as.data.frame(x, table = table))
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
  # Making the table also checks the object.
  table <- tidy(x)
  if (length(kind) == 0) {
    return(plain_table(list(rows = nrow(table))))
  }
  # An object that was edited by hand may lack a part that its table does not need.
  call <- environment()
  row <- tryCatch(suppressWarnings(glances[[kind[1]]](x, table)), simpleError = function(error) {
    refuse(c(
      "{.arg x} cannot be summarised.",
      i = "If its parts were edited, build it again."
    ), call, parent = error)
  })
  check_intact(length(row) > 0 && all(lengths(row) == 1), "summary", "x")
  plain_table(lapply(row, unname))
}
