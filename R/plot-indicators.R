# The plots of indicators().

#' @rdname indicators
#' @export
autoplot.trophodyn_indicators <- function(object, show = NULL, ...) {
  check_indicators(object)
  check_no_dots(...)
  call <- environment()
  if (!is.null(object[["system"]][["time"]])) {
    return(indicator_lines(object, show, call))
  }
  show <- show %||% if (is.null(object[["levels"]])) "diagnostics" else "spine"
  figure <- switch(check_choice(show, c("spine", "impacts", "keystones", "diagnostics")),
    spine = spine_plot(object, call),
    impacts = impacts_plot(indicator_part(object, "impacts")),
    keystones = keystone_index_plot(indicator_part(object, "species")),
    diagnostics = diagnostics_plot(object, call)
  )
  if (is.null(object[["draws"]])) {
    figure
  } else {
    figure + ggplot2::labs(subtitle = paste("Medians.", draws_lines(object$draws)[1]))
  }
}

#' A run's indicators through time
#' @param x A checked result of `indicators()`.
#' @param show Any value.
#' @inheritParams refuse
#' @noRd
indicator_lines <- function(x, show, call) {
  usual <- c("throughput", "biomass", "catch", "catch_level", "cycling", "diversity")
  shown <- unique(check_choices(show %||% usual, setdiff(names(x$system), "time"), "show", call))
  table <- tidy.trophodyn_indicators(x)
  table <- table[table$indicator %in% shown & !is.na(table$value), ]
  if (nrow(table) == 0) refuse("Those indicators have no values in this run.", call)
  table$indicator <- factor(table$indicator, shown, sentence_case(chartr("_", " ", shown)))
  ggplot2::ggplot(table, ggplot2::aes(.data$time, .data$value)) +
    ggplot2::geom_line(colour = plot_colours[["blue"]], linewidth = 0.7) +
    ggplot2::geom_blank(ggplot2::aes(y = 1.001 * .data$value)) +
    ggplot2::facet_wrap(ggplot2::vars(.data$indicator), scales = "free_y") +
    ggplot2::labs(x = "Time", y = NULL) +
    plot_theme()
}

#' The Lindeman spine: what passes through each level, and where it goes
#' @inheritParams indicator_lines
#' @noRd
spine_plot <- function(x, call) {
  spine <- indicator_part(x, "levels", call)
  spine <- spine[which(spine$throughput > 1e-6 * max(spine$throughput, na.rm = TRUE)), ]
  titles <- c(
    throughput = "all", respiration = "respired", to_detritus = "to detritus", catch = "caught"
  )
  flows <- tidy.trophodyn_indicators(x, "levels")
  flows <- flows[which(
    flows$indicator %in% names(titles) & flows$level %in% spine$level & flows$value > 0
  ), ]
  flows$indicator <- factor(titles[flows$indicator], titles)
  passing <- spine[which(spine$level > 1 & spine$efficiency > 0), ]
  ggplot2::ggplot(flows, ggplot2::aes(.data$level, .data$value, colour = .data$indicator)) +
    (if (nrow(spine) > 1) ggplot2::geom_line(
      data = flows[flows$indicator == "all", ], linewidth = 0.8
    )) +
    (if (!is.null(x[["draws"]])) ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper)
    )) +
    ggplot2::geom_point(ggplot2::aes(shape = .data$indicator), size = 2.3) +
    ggplot2::geom_text(
      ggplot2::aes(.data$level, .data$throughput, label = percent_text(.data$efficiency)), passing,
      inherit.aes = FALSE, hjust = -0.3, vjust = -0.6, size = 3.2
    ) +
    ggplot2::scale_colour_manual(
      "Flow", values = stats::setNames(c(plot_colours[["black"]], line_colours()[1:3]), titles),
      limits = unname(titles)
    ) +
    ggplot2::scale_shape_manual(
      "Flow", values = stats::setNames(c(16, 2, 0, 4), titles), limits = unname(titles)
    ) +
    scale_x_continuous(
      breaks = spine$level, expand = ggplot2::expansion(add = c(0.2, 0.5))
    ) +
    scale_y_log10(breaks = log_breaks) +
    ggplot2::labs(
      x = "Trophic level", y = "Flow",
      caption = "The numbers are the shares that are eaten or caught."
    ) +
    plot_theme()
}

#' Mixed trophic impacts, as tiles
#' @param impacts Matrix with names.
#' @noRd
impacts_plot <- function(impacts) {
  names <- rownames(impacts)
  cells <- data.frame(
    impacting = names[row(impacts)], impacted = names[col(impacts)], impact = c(impacts)
  )
  ggplot2::ggplot(cells, ggplot2::aes(.data$impacted, .data$impacting, fill = .data$impact)) +
    ggplot2::geom_tile() +
    ggplot2::scale_fill_gradient2(
      "Impact", low = plot_colours[["vermilion"]], high = plot_colours[["blue"]],
      labels = number_labels
    ) +
    species_axis("x", names, "Impacted") +
    species_axis("y", rev(names), "Impacting") +
    plot_theme() +
    ggplot2::theme(
      panel.grid = ggplot2::element_blank(),
      axis.text.y = ggplot2::element_text(size = name_size(length(names), 250))
    ) +
    names_along_bottom(names)
}

#' Each species' keystone index against its impact
#' @param species Data frame.
#' @noRd
keystone_index_plot <- function(species) {
  species <- species[is.finite(species$keystone_valls), ]
  species <- species[order(-species$keystone_valls), ]
  ggplot2::ggplot(species, ggplot2::aes(.data$relative_impact, .data$keystone_valls)) +
    ggplot2::geom_point(colour = plot_colours[["blue"]], size = 2) +
    point_names(utils::head(species, 20), FALSE) +
    scale_y_continuous(expand = ggplot2::expansion(c(0.05, 0.1))) +
    ggplot2::labs(x = "Whole impact, over the largest", y = "Keystone index of Valls et al.") +
    plot_theme()
}

#' Each input against the trophic level, with its line and the names of those furthest from it
#' @inheritParams indicator_lines
#' @noRd
diagnostics_plot <- function(x, call) {
  indicator_part(x, "diagnostics", call)
  rates <- indicator_part(x, "rates", call)
  titles <- c(
    biomass = "Biomass", PB = "Production / biomass", QB = "Consumption / biomass",
    PQ = "Production / consumption"
  )
  points <- plain_table(bind_rows(lapply(names(titles), function(name) {
    residuals <- level_trend(rates, name)$residuals
    c(rates[c("species", "level")], list(
      input = factor(rep(titles[[name]], nrow(rates)), titles), value = rates[[name]],
      line = rates[[name]] / 10^residuals, is_far = rank(-abs(residuals)) <= 3
    ))
  })))
  points <- points[is.finite(points$level + points$value), ]
  ggplot2::ggplot(points, ggplot2::aes(.data$level, .data$value)) +
    ggplot2::geom_line(ggplot2::aes(y = .data$line), colour = "grey60", na.rm = TRUE) +
    ggplot2::geom_point(colour = plot_colours[["blue"]]) +
    point_names(points[points$is_far, ], FALSE) +
    ggplot2::facet_wrap(ggplot2::vars(.data$input), scales = "free_y") +
    scale_y_log10(
      breaks = log_breaks, expand = ggplot2::expansion(c(0.05, 0.15))
    ) +
    ggplot2::labs(x = "Trophic level", y = NULL) +
    plot_theme()
}
