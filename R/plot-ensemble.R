#' @rdname summary.trophodyn_ensemble
#' @export
autoplot.trophodyn_ensemble <- function(object, x = NULL, y = NULL, by = NULL, bins = NULL, ...) {
  check_no_dots(...)
  check_ensemble(object)
  measured <- measure_names(object)
  if (is.null(y) && length(measured) == 0) refuse("{.arg object} has no measure to plot.")
  y <- y %||% c(intersect(c("prop_stable", "persistence", "class"), measured), measured)[1]
  check_columns(check_string(y), object, arg = "y")
  if (all(is.na(object[[y]]))) refuse("Every value of {.field {y}} is missing.")
  if (!is.null(bins)) bins <- check_count(bins)
  x <- x %||% utils::head(varying_settings(object), 1)
  if (identical(x, character())) {
    return(plot_distribution(object[[y]], y, bins))
  }
  check_columns(check_string(x), object, arg = "x")
  by <- check_columns(by %||% varying_settings(object, x), object)
  if (!x %in% setting_names(object)) bins <- bins %||% 20

  groups <- .subset(object, by)
  series <- sorted_groups(groups, nrow(object))
  means <- measure_means(
    list(x = cut_evenly(object[[x]], bins), series = series), numeric_measures(.subset(object, y))
  )
  keys <- lapply(unname(groups), function(column) {
    values <- column[match(seq_len(max(series)), series)]
    if (is.double(values)) number_text(values, 4) else values
  })
  labels <- if (length(by) > 0) do.call(paste, c(keys, sep = ", ")) else "all"
  means$series <- factor(means$series, seq_along(labels), make.unique(labels))
  unsettled <- sum(object[["settled"]] %in% FALSE)
  caption <- c(
    "Means, with two standard errors.",
    if (is.numeric(object[[x]]) && !all(means$x %in% object[[x]])) "Nearby values are pooled.",
    if (unsettled > 0) paste(unsettled, "of", nrow(object), "runs had not settled.")
  )
  plot_means(means[!is.na(means$x) & is.finite(means$mean), ], x, y, by) +
    ggplot2::labs(caption = paste(caption, collapse = " ")) +
    ggplot2::theme(panel.spacing.x = ggplot2::unit(1.5, "lines"))
}

#' A histogram of one measure, or bars if it is not numeric
#' @param values Atomic vector.
#' @param name String.
#' @param bins Whole number or `NULL`.
#' @noRd
plot_distribution <- function(values, name, bins) {
  fill <- plot_colours[["blue"]]
  if (is.numeric(values)) {
    values <- values[is.finite(values)]
    bars <- ggplot2::geom_histogram(bins = min(bins %||% 30, 1000), fill = fill)
  } else {
    bars <- ggplot2::geom_bar(fill = fill)
  }
  ggplot2::ggplot(data.frame(value = values), ggplot2::aes(.data$value)) +
    bars +
    ggplot2::labs(x = column_title(name), y = "Replicates") +
    plot_theme()
}

#' Curves of means with their errors
#' @param means Data frame from `measure_means()`, grouped by `x` and the factor `series`.
#' @param x,y Strings: the columns that were plotted.
#' @param by Character vector: the columns that make up `series`.
#' @noRd
plot_means <- function(means, x, y, by) {
  count <- nlevels(means$series)
  shares <- any(means$measure != y)
  share_titles <- function(names) paste0(column_title(y), substring(names, nchar(y) + 1))
  curves <- is.numeric(means$x) && anyDuplicated(means[c("series", "measure")]) > 0
  bounds <- if (shares) c(0, 1) else c(-Inf, Inf)
  spread <- ggplot2::aes(
    ymin = pmax(.data$mean - 2 * .data$se, bounds[1]),
    ymax = pmin(.data$mean + 2 * .data$se, bounds[2])
  )
  ggplot2::ggplot(means, ggplot2::aes(.data$x, .data$mean, colour = .data$series)) +
    (if (curves) ggplot2::geom_line()) +
    ggplot2::geom_linerange(spread, na.rm = TRUE) +
    ggplot2::geom_point() +
    setting_axis(means$x) +
    (if (shares) ggplot2::facet_wrap("measure", labeller = ggplot2::as_labeller(share_titles))) +
    ggplot2::scale_colour_manual(
      values = group_colours(count), guide = if (count %in% 2:40) "legend" else "none"
    ) +
    ggplot2::labs(
      x = column_title(x), y = if (shares) "Share of replicates" else column_title(y),
      colour = paste(column_title(by), collapse = ",\n")
    ) +
    plot_theme()
}

#' An axis that suits some values: logarithmic if they rise by factors, and upright for long names
#' @param values Atomic vector.
#' @noRd
setting_axis <- function(values) {
  values <- sort(unique(values))
  if (is.character(values) && sum(nchar(values, "bytes")) > 60) {
    return(ggplot2::coord_flip())
  }
  if (!is.numeric(values) || length(values) < 3 || values[1] <= 0) {
    return(NULL)
  }
  wide <- max(values) >= 100 * values[1] && stats::median(values) < max(values) / 4
  if (wide) scale_x_log10()
}

#' What an axis calls a column of an ensemble
#' @param names Character vector.
#' @noRd
column_title <- function(names) {
  titles <- c(
    size = "Number of species", species = "Number of species", links = "Number of links",
    basal = "Basal species", intermediate = "Intermediate species", top = "Top species",
    predator_ratio = "Intermediate species per top species", mean_level = "Mean trophic level",
    max_level = "Highest trophic level", prop_stable = "Share of exponents that are stable",
    class = "Stability", leading = "Leading eigenvalue (real part)",
    survivors = "Surviving species",
    persistence = "Share of species surviving", first_extinction = "Time of the first extinction",
    variability = "Variability of total biomass (CV)", r50 = "Robustness (R50)",
    secondary = "Secondary extinctions", max_amplification = "Largest amplification",
    mean_response = "Mean size of a press response", max_response = "Largest press response",
    reversed = "Share of direct effects reversed", infeasible = "Infeasible consumers",
    slope = "Allometric slope", largest_ratio = "Largest ratio of feeding to metabolism",
    persistent = "Persistent species", prop_persistent = "Share of species persisting",
    hill = "Hill exponent", noise = "Uncertainty of the measurements",
    response = "Functional response",
    attempts = "Attempts to draw the web", upper = "Upper rank", lower = "Lower rank"
  )
  unname(given_or(titles[names], sentence_case(names)))
}
