#' Plots of long-term behaviour
#'
#' @param object A result of [attractor()], [lyapunov()], [periodic_orbit()],
#'   [bifurcation_diagram()] or [regime_map()].
#' @param species `NULL`, or the names of the species to draw. By default, an attractor shows the
#'   two species that vary most, a bifurcation diagram up to four, and an orbit all.
#' @param show String: what to draw. The default is the first that is listed for the object:
#'
#'   | Object | `show` |
#'   |---|---|
#'   | attractor | `"section"`: one species against another, or each sample against the next |
#'   | | `"time"`: the samples through time |
#'   | orbit | `"cycle"`, or `"multipliers"` with the unit circle |
#'   | diagram | `"biomass"` or `"lyapunov"` |
#'   | map | `"regime"`, `"lyapunov"` or `"survivors"`; a cross marks a cell that lost species |
#' @param log Flag: put biomass on a logarithmic axis?
#' @param ... Must be empty.
#' @return A ggplot.
#' @examples
#' found <- attractor(do.call(seasonal_model, woodland), phase = 0.25)
#' autoplot(found, species = c("Vole", "Owl"), show = "time")
#' @name attractor-plots
#' @export
autoplot.trophodyn_attractor <- function(object, species = NULL, show = "section", log = FALSE,
                                         ...) {
  if (has_other_names("autoplot.trophodyn_attractor", ...names())) {
    return(with_own_names("autoplot.trophodyn_attractor"))
  }
  points <- check_attractor(object)$samples
  check_choice(show, c("section", "time"))
  check_no_dots(...)
  shown <- shown_species(points, species, 2)
  choice <- if (length(species) == 0) choice_caption(shown, points$species, "that vary most")
  points <- points[points$species %in% shown, ]
  figure <- if (show == "time") {
    ggplot2::ggplot(points, ggplot2::aes(.data$time, .data$biomass)) +
      species_panels(shown) +
      ggplot2::labs(x = "Time", y = biomass_label(points))
  } else {
    section_plot(points, shown) + if (check_flag(log)) scale_x_log10()
  }
  few_points <- show == "section" && object$regime %in% "steady" || !is.na(object$period)
  remarks <- c(choice, if (show == "section" && !is.na(object$period)) {
    "Each cycle gives one point here; periodic_orbit() gives its whole course."
  })
  figure +
    ggplot2::geom_point(size = if (few_points) 2 else 0.6, colour = plot_colours[["blue"]]) +
    (if (check_flag(log)) scale_y_log10()) +
    # A lone point gives its axes no range.
    (if (few_points && show == "section" && !log) ggplot2::expand_limits(x = 0, y = 0)) +
    ggplot2::labs(
      subtitle = paste("Long-term behaviour:", object$regime),
      caption = if (length(remarks) > 0) paste(remarks, collapse = "\n")
    ) +
    plot_theme()
}

#' The species asked for, or else those that vary most
#' @param points Data frame with `species` and `biomass`.
#' @param species Any value.
#' @param count Whole number: how many to choose.
#' @inheritParams refuse
#' @noRd
shown_species <- function(points, species, count, call = caller_env()) {
  points <- points[which(points$biomass > 0 & !is.na(points$species)), ]
  names <- unique(points$species)
  if (length(names) == 0) {
    refuse(c("There are no samples to draw.", i = "Print the result to see why."), call)
  }
  if (length(species) > 0) {
    return(names[check_species(species, names, call = call)])
  }
  spread <- tapply(log(points$biomass), factor(points$species, names), function(x) diff(range(x)))
  names[sort(utils::head(order(-spread), count))]
}

#' The axis title that says what an attractor's points are
#' @param points Data frame with `kind`.
#' @noRd
biomass_label <- function(points) {
  if (all(points$kind %in% "sample")) "Sampled biomass" else "Biomass at maxima and minima"
}

#' The axes of a stroboscopic section, or else of a return map
#' @param points Data frame of an attractor's samples.
#' @param shown Character vector of species.
#' @noRd
section_plot <- function(points, shown) {
  points <- points[points$kind != "minimum", ]
  series <- split(points$biomass, factor(points$species, shown))
  sampled <- all(points$kind == "sample")
  if (sampled && length(shown) == 2 && length(unique(lengths(series))) == 1) {
    # Rounded, so that the axes of a single point do not span the solver's noise.
    pairs <- data.frame(x = signif(series[[1]], 4), y = signif(series[[2]], 4))
    return(ggplot2::ggplot(pairs, ggplot2::aes(.data$x, .data$y)) +
      ggplot2::labs(x = paste("Biomass of", shown[1]), y = paste("Biomass of", shown[2])))
  }
  later <- lapply(series, function(values) c(values[-1], if (length(values) == 1) values else NA))
  pairs <- data.frame(
    species = factor(rep(shown, lengths(later)), shown),
    x = signif(unlist(Map(`[`, series, lapply(later, seq_along))), 4), y = signif(unlist(later), 4),
    row.names = NULL
  )
  what <- if (sampled) "sample" else "maximum"
  ggplot2::ggplot(pairs[!is.na(pairs$y), ], ggplot2::aes(.data$x, .data$y)) +
    ggplot2::facet_wrap("species", scales = "free", labeller = wrapped_titles(16)) +
    ggplot2::labs(x = paste("Biomass at one", what), y = paste("Biomass at the next", what))
}

#' @rdname attractor-plots
#' @export
autoplot.trophodyn_lyapunov <- function(object, ...) {
  history <- check_lyapunov(object)$history
  check_no_dots(...)
  count <- length(unique(history$exponent))
  ggplot2::ggplot(history, ggplot2::aes(.data$time, .data$estimate)) +
    ggplot2::geom_hline(yintercept = 0, linetype = "dashed", colour = "grey40") +
    ggplot2::geom_line(ggplot2::aes(colour = factor(.data$exponent))) +
    ggplot2::scale_colour_manual(
      "Exponent",
      values = group_colours(count), guide = if (count %in% 2:8) "legend" else "none"
    ) +
    ggplot2::labs(
      x = "Time", y = "Running mean of exponent (per unit time)",
      subtitle = paste("Largest exponent:", exponent_text(object$exponents[1], object$errors[1]))
    ) +
    plot_theme()
}

#' @rdname attractor-plots
#' @export
autoplot.trophodyn_orbit <- function(object, species = NULL, show = "cycle", log = TRUE, ...) {
  if (has_other_names("autoplot.trophodyn_orbit", ...names())) {
    return(with_own_names("autoplot.trophodyn_orbit"))
  }
  check_orbit(object)
  check_choice(show, c("cycle", "multipliers"))
  check_no_dots(...)
  title <- ggplot2::labs(
    subtitle = paste("The orbit of period", number_text(object$period, 5), "is", object$class)
  )
  if (show == "cycle") {
    moving <- intersect(rownames(object[["monodromy"]]), colnames(object$run$biomass))
    return(autoplot(object$run, species = species %||% moving, log = log) + title)
  }
  parts <- function(z) data.frame(real = Re(z), imaginary = Im(z))
  circle <- parts(exp(1i * seq(0, 2 * pi, length.out = 200)))
  ggplot2::ggplot(parts(object$multipliers), ggplot2::aes(.data$real, .data$imaginary)) +
    ggplot2::geom_path(data = circle, linetype = "dashed", colour = "grey40") +
    ggplot2::geom_point(colour = class_colours[[object$class]], size = 2, alpha = 0.7) +
    ggplot2::coord_equal() +
    ggplot2::labs(x = "Real part of Floquet multiplier", y = "Imaginary part") +
    title +
    plot_theme()
}

regime_colours <- c(
  steady = "#999999", "period-1" = "#56B4E9", "period-2" = "#0072B2", "period-3" = "#009E73",
  "period-4" = "#CC79A7", "longer period" = "#332288", "quasi-periodic" = "#E69F00",
  chaotic = "#A63603", unresolved = "#F0E442", extinct = "#000000", diverged = "#555555",
  failed = "#DDDDDD"
)

#' A checked bifurcation diagram or regime map as a plain data frame
#'
#' The parameters become the columns `x` and `y`. Long periods are pooled into one regime.
#' @param x Any value.
#' @param class,what Strings, as in `check_object()`.
#' @param axes Whole number of parameters.
#' @param text,numbers Character vectors of further columns that it must have.
#' @inheritParams shown_species
#' @noRd
sweep_points <- function(x, class, what, axes, text = NULL, numbers = NULL, call = caller_env()) {
  text <- c(text, "regime")
  numbers <- c(numbers, "lyapunov", "survivors")
  parameters <- names(x)[seq_len(axes)]
  check_result(x, class, what, text, c(parameters, numbers), arg = "object", call = call)
  intact <- !any(parameters %in% numbers) && all(is.finite(unlist(x[parameters])))
  check_intact(intact, "first column", "object", call)
  points <- plain_table(.subset(x, c(parameters, text, numbers)))
  names(points)[seq_len(axes)] <- c("x", "y")[seq_len(axes)]
  pooled <- replace(points$regime, !points$regime %in% names(regime_colours), "longer period")
  points$regime <- factor(pooled, intersect(names(regime_colours), pooled))
  points
}

#' @rdname attractor-plots
#' @export
autoplot.trophodyn_bifurcation <- function(object, species = NULL, show = "biomass", log = FALSE,
                                           ...) {
  if (has_other_names("autoplot.trophodyn_bifurcation", ...names())) {
    return(with_own_names("autoplot.trophodyn_bifurcation"))
  }
  what <- "a result of `bifurcation_diagram()`"
  points <- sweep_points(object, "trophodyn_bifurcation", what, 1, c("species", "kind"), "biomass")
  check_choice(show, c("biomass", "lyapunov"))
  check_flag(log)
  check_no_dots(...)
  layers <- if (show == "biomass") {
    shown <- shown_species(points, species, 4)
    all <- points$species[!is.na(points$species)]
    choice <- if (length(species) == 0) choice_caption(shown, all, "that vary most")
    points <- points[points$species %in% shown, ]
    size <- min(2, max(0.4, 12 / sqrt(nrow(points) / length(shown))))
    list(
      ggplot2::geom_point(ggplot2::aes(y = .data$biomass), size = size), species_panels(shown),
      if (log) scale_y_log10(), ggplot2::labs(y = biomass_label(points), caption = choice)
    )
  } else {
    points <- points[!duplicated(points$x) & !is.na(points$lyapunov), ]
    list(
      ggplot2::geom_hline(yintercept = 0, linetype = "dashed", colour = "grey40"),
      ggplot2::geom_point(ggplot2::aes(y = .data$lyapunov)),
      ggplot2::labs(y = "Largest Lyapunov exponent (per unit time)")
    )
  }
  ggplot2::ggplot(points, ggplot2::aes(.data$x, colour = .data$regime)) +
    layers +
    ggplot2::scale_colour_manual("Regime", values = regime_colours[levels(points$regime)]) +
    ggplot2::guides(colour = ggplot2::guide_legend(override.aes = list(size = 3))) +
    ggplot2::labs(x = sentence_case(names(object)[1])) +
    plot_theme()
}

#' @rdname attractor-plots
#' @export
autoplot.trophodyn_regime_map <- function(object, show = "regime", ...) {
  if (has_other_names("autoplot.trophodyn_regime_map", ...names())) {
    return(with_own_names("autoplot.trophodyn_regime_map"))
  }
  cells <- sweep_points(object, "trophodyn_regime_map", "a result of `regime_map()`", 2)
  check_choice(show, c("regime", "lyapunov", "survivors"))
  check_no_dots(...)
  cells[c("xmin", "xmax")] <- cell_edges(cells$x)
  cells[c("ymin", "ymax")] <- cell_edges(cells$y)
  ggplot2::ggplot(cells, ggplot2::aes(
    xmin = .data$xmin, xmax = .data$xmax, ymin = .data$ymin, ymax = .data$ymax, fill = .data[[show]]
  )) +
    ggplot2::geom_rect() +
    (if (show != "survivors") loss_marks(cells, object[["lost"]])) +
    switch(show,
      regime = ggplot2::scale_fill_manual("Regime", values = regime_colours[levels(cells$regime)]),
      lyapunov = ggplot2::scale_fill_gradient2(
        "Largest\nLyapunov\nexponent",
        low = plot_colours[["blue"]], high = plot_colours[["vermilion"]], labels = number_labels
      ),
      survivors = ggplot2::scale_fill_viridis_c("Species left")
    ) +
    ggplot2::coord_cartesian(expand = FALSE) +
    ggplot2::labs(x = sentence_case(names(object)[1]), y = sentence_case(names(object)[2])) +
    plot_theme()
}

#' Layers that put a cross on the map's cells that lost species; `NULL` if there are none
#' @param cells Data frame of the cells' edges and `survivors`.
#' @param lost Any value: the map's column, which a map from an early version lacks.
#' @noRd
loss_marks <- function(cells, lost) {
  if (!is.numeric(lost)) lost <- max(cells$survivors, 0, na.rm = TRUE) - cells$survivors
  marked <- cells[which(lost > 0), ]
  if (nrow(marked) == 0) {
    return(NULL)
  }
  across <- max(count_distinct(cells$x), count_distinct(cells$y))
  list(
    ggplot2::geom_point(
      ggplot2::aes(.data$x, .data$y, shape = "Species lost"), marked,
      size = min(3, 50 / across), stroke = min(0.7, 12 / across), inherit.aes = FALSE
    ),
    ggplot2::scale_shape_manual(NULL, values = 4),
    ggplot2::guides(shape = ggplot2::guide_legend(override.aes = list(size = 3, stroke = 0.7))),
    ggplot2::labs(caption = paste0(
      "Species were lost in ", nrow(marked), " of ", nrow(cells), " cells: ",
      span_text(lost[which(lost > 0)]), " in each."
    ))
  )
}
