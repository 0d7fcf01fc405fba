#' @rdname explain_stability
#' @param object A result of `explain_stability()`.
#' @param labels Whole number: the most species to name. A species is named only if it has a share
#'   of 2% or more of the mode, or is at one end of a coloured link. You can also give the names of
#'   the species to label.
#' @export
autoplot.trophodyn_explanation <- function(object, labels = 10, ...) {
  check_explanation(object)
  check_no_dots(...)
  pairs <- object$links
  web <- new_foodweb(
    pairs[pairs$feeding, c("resource", "consumer")], list(species = sort(object$species$species))
  )
  layout <- web_layout(web)
  places <- layout$species[match(object$species$species, web$species$species), c("x", "level")]
  nodes <- cbind(object$species, places)
  ends <- function(names) nodes[match(names, nodes$species), c("x", "level")]
  pairs <- cbind(pairs, ends(pairs$resource), stats::setNames(ends(pairs$consumer), c("x2", "y2")))
  # In a neutral state all contributions cancel, and any remainder is rounding error.
  largest <- max(abs(c(pairs$contribution, nodes$contribution)))
  counts <- object$class != "neutral" & abs(pairs$contribution) > 0.05 * largest
  strong <- utils::head(pairs[counts, ], 12)
  effects <- c(destabilises = plot_colours[["vermilion"]], damps = plot_colours[["blue"]])
  strong$effect <- factor(ifelse(strong$contribution > 0, "destabilises", "damps"), names(effects))
  # Names go alternately to the species with the largest shares and to the ends of the main links.
  leading <- nodes$species[nodes$share >= 0.02]
  linked <- c(rbind(strong$consumer, strong$resource))
  named <- unique(c(leading, linked)[order(c(seq_along(leading), seq_along(linked)))])
  named <- if (is.numeric(labels)) {
    utils::head(named, check_count(labels, min = 0))
  } else {
    nodes$species[chosen_labels(labels, nodes$species, nodes$species %in% utils::head(named, 10))]
  }
  lines <- ggplot2::aes(xend = .data$x2, yend = .data$y2)
  faint <- min(0.6, max(0.08, 4 / sqrt(max(sum(pairs$feeding), 1))))

  ggplot2::ggplot(nodes, ggplot2::aes(.data$x, .data$level)) +
    ggplot2::geom_segment(
      lines, pairs[pairs$feeding, ],
      colour = "grey65", alpha = faint, linewidth = 0.25
    ) +
    ggplot2::geom_point(colour = "grey55", size = 0.9) +
    contribution_lines(strong, effects) +
    ggplot2::geom_point(
      ggplot2::aes(size = .data$share), nodes[nodes$share >= 0.002, ],
      shape = 21, fill = plot_colours[["orange"]]
    ) +
    name_tags(nodes[match(named, nodes$species), ], layout$span) +
    ggplot2::scale_size_area(
      "Share of\nthe mode",
      max_size = 8, limits = c(0, NA), breaks = c(0.01, 0.03, 0.1, 0.3, 0.9), labels = percent_text
    ) +
    web_frame(layout, labels = FALSE) +
    ggplot2::labs(subtitle = paste(strwrap(object$sentences[1], 85), collapse = "\n")) +
    ggplot2::theme(legend.position = "right")
}

#' The layers of the links that matter most, or `NULL`
#' @param strong Data frame of pairs.
#' @param effects Named character vector of colours.
#' @noRd
contribution_lines <- function(strong, effects) {
  if (nrow(strong) == 0) {
    return(NULL)
  }
  list(
    ggplot2::geom_segment(
      ggplot2::aes(
        xend = .data$x2, yend = .data$y2, colour = .data$effect, linewidth = abs(.data$contribution)
      ), strong,
      linetype = ifelse(strong$feeding, "solid", "21")
    ),
    ggplot2::scale_colour_manual("Link", values = effects),
    ggplot2::scale_linewidth(limits = c(0, NA), range = c(0.3, 2), guide = "none"),
    ggplot2::labs(caption = if (!all(strong$feeding)) "Dashed: an effect that is not feeding")
  )
}
