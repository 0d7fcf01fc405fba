# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
plot_colours <- c(
  blue = "#0072B2", vermilion = "#D55E00", green = "#009E73", orange = "#E69F00",
  purple = "#CC79A7", sky = "#56B4E9", yellow = "#F0E442", black = "#000000"
)

class_colours <- c(stable = "#0072B2", neutral = "#999999", unstable = "#D55E00")

#' The theme of every plot
#' @noRd
plot_theme <- function() {
  ggplot2::theme_bw() + ggplot2::theme(panel.grid.minor = ggplot2::element_blank())
}

#' The palette without yellow, which is too faint for a line or a small point
#' @noRd
line_colours <- function() unname(plot_colours[names(plot_colours) != "yellow"])

#' Colours for some number of groups
#' @param count Whole number.
#' @noRd
group_colours <- function(count) {
  if (count <= length(plot_colours)) {
    return(unname(plot_colours[seq_len(count)]))
  }
  grDevices::hcl.colors(count + ceiling(count / 10), "viridis")[seq_len(count)]
}

#' Draw any of the package's objects
#'
#' `plot(x)` prints `autoplot(x)`. Use `autoplot()` to get the ggplot and restyle it.
#'
#' The titles of axes and legends give a unit wherever the object records it. Time is in years after
#' [add_physiology()] and in Ecopath and seasonal models, and in seconds in two presets of
#' [allometric_model()]. Biomass is in the web's `biomass_unit` if the model kept the web's
#' biomasses. A result that does not hold its model, such as that of [stability()], has bare titles.
#' Add a unit with [ggplot2::labs()]. Very large and very small numbers are drawn as powers of ten.
#'
#' @param x An object made by trophodyn.
#' @param ... Passed to its `autoplot()` method.
#' @return The ggplot, invisibly.
#' @examples
#' plot(benguela)
#' @export
plot.trophodyn_object <- function(x, ...) {
  figure <- autoplot(x, ...)
  print(figure)
  invisible(figure)
}

#' @export
autoplot.trophodyn_object <- function(object, ...) {
  refuse(c(
    "There is no plot for {.cls {class(object)[1]}}.",
    i = "Plot a result computed from it, or the columns of {.code as.data.frame()}."
  ))
}

#' The lower and upper edge of each value's cell, on an axis that may be uneven
#' @param values Numeric vector.
#' @noRd
cell_edges <- function(values) {
  axis <- sort(unique(values))
  gaps <- if (length(axis) > 1) diff(axis) else 1
  edges <- c(axis[1] - gaps[1] / 2, axis + c(gaps, gaps[length(gaps)])[seq_along(axis)] / 2)
  position <- match(values, axis)
  list(edges[position], edges[position + 1])
}

#' Breaks that span a logarithmic axis, also one of less than a decade
#' @param limits Two positive numbers.
#' @noRd
log_breaks <- function(limits) {
  decades <- log10(pmin(pmax(limits, 1e-300), 1e300))
  if (diff(decades) < 1) pretty(limits) else grDevices::axisTicks(decades, log = TRUE)
}

#' A transformed scale, under whichever name this ggplot2 has for that argument
#' @param scale Function that makes a continuous scale.
#' @param transform String, or a transformation from scales.
#' @param ... Its other arguments.
#' @noRd
transformed_scale <- function(scale, transform, ...) {
  renamed <- "transform" %in% names(formals(ggplot2::continuous_scale))
  if (renamed) scale(..., transform = transform) else scale(..., trans = transform)
}
