# A survey has millions of rows, so its plots are binned before ggplot2 sees them.

#' @rdname four_species_survey
#' @export
autoplot.trophodyn_survey <- function(object, show = "class", ...) {
  if (has_other_names("autoplot.trophodyn_survey", ...names())) {
    return(with_own_names("autoplot.trophodyn_survey"))
  }
  check_no_dots(...)
  check_choice(show, c("class", "signature", "coexisting", "feeding", "weights"))
  numbers <- switch(show,
    feeding = paste0("feeding", 2:4),
    weights = c("loss_share23", "diet_share42"),
    c("feeding_exponent", "production_exponent")
  )
  check_result(object, "trophodyn_survey", "a result of `four_species_survey()`", finite = numbers)
  panel <- survey_panels(object)
  histogram <- show %in% c("feeding", "weights")
  figure <- if (histogram) {
    survey_histogram(as.list(object)[numbers], panel, show)
  } else {
    colour <- object[[show]]
    sound <- is.atomic(colour) && length(colour) == nrow(object) && !anyNA(colour)
    check_intact(sound && length(unique(colour)) < 100, show, "object")
    survey_plane(object, factor(colour), panel, show)
  }
  scales <- if (histogram) "free_y" else "fixed"
  figure + scale_x_continuous(breaks = 0:2 / 2, labels = c("0", "0.5", "1")) +
    plot_theme() + if (nlevels(panel) > 1) ggplot2::facet_wrap("panel", scales = scales)
}

#' The panel of each row of a survey
#' @param survey A survey.
#' @noRd
survey_panels <- function(survey) {
  is_label <- function(x) is.atomic(x) && !anyNA(x) && length(unique(x)) %in% 2:12
  columns <- Filter(is_label, as.list(survey)[c("production", "omnivory")])
  columns <- lapply(columns, as.factor)
  if (!is.null(columns$omnivory)) {
    levels(columns$omnivory) <- paste("omnivory", levels(columns$omnivory))
  }
  panel <- if (length(columns) > 0) interaction(columns, drop = TRUE, sep = ", ")
  if (nlevels(panel) %in% 2:12) panel else factor(integer(nrow(survey)))
}

#' Which of some equal bins each value is in
#' @param values Numeric vector.
#' @param ends Two numbers that take in all the values.
#' @param bins Whole number.
#' @noRd
bin_of <- function(values, ends, bins) {
  findInterval(values, seq(ends[1], ends[2], length.out = bins + 1), all.inside = TRUE)
}

#' The plane of exponents, each cell in the colour that is commonest there
#' @param survey A survey with at least one row.
#' @param colour,panel Factors over its rows.
#' @param type String: the column from which `colour` comes.
#' @noRd
survey_plane <- function(survey, colour, panel, type) {
  bins <- min(150, ceiling(sqrt(nrow(survey) / nlevels(panel)) / 5) + 20)
  # States close to the carrying capacity have extreme values, which would flatten the rest.
  floor <- -30
  height <- asinh(pmax(survey$production_exponent, floor) / 2)
  ends <- range(height) + c(0, 1e-6)
  cell <- bin_of(survey$feeding_exponent, 0:1, bins) - 1 +
    bins * (bin_of(height, ends, bins) - 1 + bins * (as.integer(panel) - 1))
  kinds <- nlevels(colour)
  counts <- tabulate(cell * kinds + as.integer(colour), kinds * bins^2 * nlevels(panel))
  counts <- matrix(counts, ncol = kinds, byrow = TRUE)
  filled <- which(rowSums(counts) > 0)
  place <- arrayInd(filled, c(bins, bins, nlevels(panel)))
  edges <- 2 * sinh(seq(ends[1], ends[2], length.out = bins + 1))
  cells <- data.frame(
    xmin = (place[, 1] - 1) / bins, xmax = place[, 1] / bins, ymin = edges[place[, 2]],
    ymax = edges[place[, 2] + 1], panel = factor(levels(panel)[place[, 3]], levels(panel)),
    fill = factor(levels(colour)[max.col(counts[filled, , drop = FALSE], "first")], levels(colour))
  )
  colours <- if (type == "class") class_colours else group_colours(length(unique(cells$fill)))
  titles <- c(class = "Class", signature = "Eigenvalues", coexisting = "Fixed points")
  ggplot2::ggplot(cells, ggplot2::aes(
    xmin = .data$xmin, xmax = .data$xmax, ymin = .data$ymin, ymax = .data$ymax, fill = .data$fill
  )) +
    ggplot2::geom_rect(ggplot2::aes(colour = ggplot2::after_scale(.data$fill)), linewidth = 0.1) +
    ggplot2::scale_fill_manual(titles[[type]], values = colours) +
    mean_exponent_axes(edges) +
    ggplot2::labs(caption = if (min(survey$production_exponent) < floor) {
      paste("The lowest row takes in all S below", floor)
    })
}

#' Histograms of some columns whose values lie between 0 and 1
#' @param columns Named list of numeric vectors.
#' @param panel Factor over their rows.
#' @param type String: `"feeding"` or `"weights"`.
#' @noRd
survey_histogram <- function(columns, panel, type) {
  bins <- 100
  labels <- c(
    feeding2 = "x2", feeding3 = "x3", feeding4 = "x4",
    loss_share23 = "x3 in the losses of x2", diet_share42 = "x2 in the diet of x4"
  )
  counts <- expand.grid(
    value = (seq_len(bins) - 0.5) / bins, panel = levels(panel), of = unname(labels[names(columns)])
  )
  counts$count <- unlist(lapply(columns, function(values) {
    tabulate(bin_of(values, 0:1, bins) + bins * (as.integer(panel) - 1), bins * nlevels(panel))
  }), use.names = FALSE)
  feeding <- type == "feeding"
  legend <- if (feeding) "Consumer" else "Share of"
  axis <- if (feeding) exponent_labels[["feeding"]] else "Link weight"
  ggplot2::ggplot(counts, ggplot2::aes(.data$value, .data$count, colour = .data$of)) +
    ggplot2::geom_step(direction = "mid") +
    ggplot2::scale_colour_manual(legend, values = group_colours(3)) +
    ggplot2::labs(x = axis, y = "Fixed points")
}
