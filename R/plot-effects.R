# Signed effects between species, as a matrix of colours.

#' Draw a matrix of signed effects
#' @param effects Data frame of the species `row` and `column`, and their `value`.
#' @param rows,columns Character vectors: the species to draw, in order.
#' @param named Character vector: the species to name.
#' @param titles Strings for the `legend` and the axes `x` and `y`.
#' @param panels Whole number of matrices that will stand side by side.
#' @inheritParams refuse
#' @noRd
effects_plot <- function(effects, rows, columns, named, titles, panels = 1, call = caller_env()) {
  if (length(rows) == 0 || length(columns) == 0) refuse("There are no species to draw.", call)
  effects <- effects[effects$row %in% rows & effects$column %in% columns, ]
  sizes <- abs(effects$value)
  # Effects below 1e-13 of the largest are rounding error.
  effects <- effects[which(sizes > 1e-13 * max(sizes, 0, na.rm = TRUE) & sizes < Inf), ]
  scale <- signed_scale(effects$value, titles[["legend"]])
  effects$shade <- scale$shade
  # The names along each axis leave less room for the other axis.
  row_size <- name_size(sum(rows %in% named), 235)
  column_size <- min(name_size(panels * sum(columns %in% named), 340), row_size + 0.5)
  ggplot2::ggplot(effects, ggplot2::aes(.data$column, .data$row, fill = .data$shade)) +
    ggplot2::geom_tile() +
    species_axis("x", columns, titles[["x"]], columns %in% named, most_names / panels) +
    species_axis("y", rev(rows), titles[["y"]], rev(rows) %in% named) +
    scale$fill +
    plot_theme() +
    ggplot2::theme(
      panel.grid = ggplot2::element_blank(), axis.ticks = ggplot2::element_line(linewidth = 0.2),
      axis.text.y = ggplot2::element_text(size = row_size),
      axis.text.x = ggplot2::element_text(size = column_size, angle = 90, hjust = 1, vjust = 0.5),
      legend.position = "top", legend.text = ggplot2::element_text(size = 7.5)
    )
}

#' Blue for positive values and red for negative, darker by the logarithm of their size
#' @param values Numeric vector without zeros.
#' @param title String.
#' @return List of each value's `shade`, from -1 to 1, and the `fill` scale for those.
#' @noRd
signed_scale <- function(values, title) {
  powers <- log10(abs(values))
  highest <- ceiling(max(powers, if (length(values) == 0) 0))
  # A few tiny values should not take up most of the scale. They get its palest shade.
  lowest <- min(floor(stats::quantile(powers, 0.05, names = FALSE)), highest - 1, na.rm = TRUE)
  shade <- function(power) 0.12 + 0.88 * pmax(power - lowest, 0) / (highest - lowest)
  ticks <- unique(round(seq(lowest, highest, length.out = 3)))
  labels <- number_labels(c(-rev(10^ticks), 10^ticks))
  list(shade = sign(values) * shade(powers), fill = ggplot2::scale_fill_gradientn(
    title,
    colours = c("#8C2D04", "#F08A3C", "#FDE6CE", "#DCEAF6", "#5BA3D0", "#08306B"),
    values = (1 + c(-1, -0.56, -0.001, 0.001, 0.56, 1)) / 2, limits = c(-1, 1),
    breaks = c(-rev(shade(ticks)), shade(ticks)), labels = labels,
    guide = ggplot2::guide_colourbar(barwidth = 16, barheight = 0.6, title.vjust = 1)
  ))
}

#' Which species of a table of press responses to draw: the user's, or else the 40 with the largest
#' @param chosen Any value: the user's names, or `NULL`.
#' @param species Character vector by row of the table.
#' @param size Numeric vector by row.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
leading_species <- function(chosen, species, size, arg = caller_arg(chosen), call = caller_env()) {
  all <- unique(species)
  if (!is.null(chosen)) {
    return(all[check_species(chosen, all, arg, call)])
  }
  totals <- rowsum(size, match(species, all), na.rm = TRUE)
  all[sort(utils::head(order(-totals), 40))]
}

#' A caption that says how many of the species are drawn, or `NULL` if all are
#' @param shown,all Character vectors, the second perhaps with repeats.
#' @param which String: a clause that describes the species drawn, such as "that vary most".
#' @noRd
choice_caption <- function(shown, all, which) {
  count <- count_distinct(all)
  if (length(shown) < count) paste0("The ", length(shown), " of ", count, " species ", which, ".")
}
