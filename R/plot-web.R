#' Draw a food web by trophic level
#'
#' Each species is drawn at its prey-averaged trophic level, near the species it is linked to. The
#' names are spaced for a figure of about 7 by 7 inches. A link is orange if its consumer is no
#' higher than its resource. Cannibals are ringed. Species with no path from a basal species are
#' drawn at level 0.
#'
#' A [balanced web][mass_balance] is drawn as a flow diagram, with trophic levels weighted by diet.
#' Each group is a circle that grows with the logarithm of its biomass, over at most six powers of
#' ten. Larger flows are wider and darker. Where many groups crowd a level, they are set in rows
#' within bands of half a level. This keeps about 100 names legible at 7 by 8 inches. Flows to
#' detritus are drawn only in webs of up to 20 groups. Cannibalism is not drawn.
#'
#' @param object A web.
#' @param labels The names of the species to label; a flag, for all or none; or `NULL`, which labels
#'   as many as there is room for.
#' @param colour,color What to colour the species by. Give the name of a column of the species
#'   table, `"level"` for trophic level, or values [by species][trophodyn-species], which may
#'   themselves be colours. `NULL` keeps the usual colours.
#' @param ... Not used.
#' @param show String: what to draw. `"links"` draws the web, and `"interactions"` a panel for each
#'   kind of [non-trophic link][interactions]. For a balanced web, `"flows"` draws the flow diagram,
#'   and `"fates"` draws bars of where each group's production goes. `NULL` takes `"flows"` for a
#'   balanced web, unless `colour` or `against` is given, and `"links"` otherwise.
#' @param threshold Number from 0 to 1, which thins the flow diagram. A link is left out if it is
#'   less than this share of the consumer's diet, and also of all that is eaten of the resource.
#'   Each group's largest link in and largest link out are always drawn. `NULL` takes 0 for up to 60
#'   links. In a larger web it takes a share, up to 0.5, that leaves at most 60 links or 2.5 for
#'   each group, whichever is more. The caption gives the share.
#' @param against Another web to compare with, or `NULL`. The figure then marks the species and
#'   links that only one of the webs has. With `show = "flows"`, it shows how each flow differs.
#' @param names Two strings: what the legend calls `object` and `against`. `NULL` takes the names of
#'   the R variables that you passed.
#' @return A ggplot, whose data are the species with their `x` and `level`.
#' @examples
#' autoplot(benguela)
#' autoplot(ythan, colour = "metabolic_type", labels = c("Mytilus edulis", "Lutra lutra"))
#' without_hakes <- remove_species(benguela, "Hakes")
#' autoplot(without_hakes, against = benguela)
#' @export
autoplot.foodweb <- function(object, labels = NULL, colour = NULL, ..., show = NULL,
                             threshold = NULL, against = NULL, names = NULL, color = NULL) {
  colour <- either_spelling(colour, color)
  names <- compared_names(names, substitute(object), substitute(against), is.null(against))
  check_web(object)
  check_no_dots(...)
  plain <- is.null(colour) && is.null(against)
  show <- show %||% if (plain && is_balanced(object)) "flows" else "links"
  check_choice(show, c("links", "interactions", "flows", "fates"))
  if (show != "flows" && !is.null(threshold)) {
    refuse("{.arg threshold} is for the flow diagram of a web from {.fn mass_balance}.")
  }
  if (!is.null(colour) && (show %in% c("fates", "interactions") || !is.null(against))) {
    refuse("{.arg colour} is for the links or the flows of a single web.")
  }
  if (show == "flows" && inherits(against, "trophodyn_model")) {
    refuse(c(
      "The flows of a web cannot be compared with those of a model.",
      i = "Compare two models, as in {.code autoplot(changed, against = parameterise(web))}."
    ))
  }
  if (show == "interactions") {
    if (!is.null(against)) refuse("Non-trophic links are drawn for one web at a time.")
    return(interactions_plot(object, labels))
  }
  if (!is.null(against)) {
    return(compare_webs(object, web_of(against), names, show, labels, threshold))
  }
  if (show == "fates") {
    return(fate_plot(object, labels))
  }
  colouring <- species_colouring(colour, object$species$species, object)
  if (show == "flows") {
    return(flow_diagram(balanced_flows(object), labels, threshold, colouring))
  }
  layout <- web_layout(object)
  nodes <- layout$species
  links <- layout$links
  if (!is.null(colouring)) nodes$colour <- colouring_values(colouring)
  self <- links$resource == links$consumer
  rising <- links$level_end > links$level
  size <- layout$point_size
  segments <- function(rows, ...) {
    ends <- ggplot2::aes(xend = .data$x_end, yend = .data$level_end)
    link_lines(ends, links[rows, ], nrow(links), linewidth = 0.25, ...)
  }
  faint <- min(0.8, max(0.04, 4.5 / sqrt(nrow(links))))
  ggplot2::ggplot(nodes, ggplot2::aes(.data$x, .data$level)) +
    segments(rising, colour = "grey55", alpha = faint) +
    segments(!rising & !self, colour = plot_colours[["orange"]], alpha = min(1, 2.5 * faint)) +
    species_points(colouring, size) +
    ggplot2::geom_point(data = links[self, ], shape = 1, size = size + 1.5, stroke = 0.4) +
    web_frame(layout, labels, environment()) +
    ggplot2::labs(caption = web_caption(any(self), any(!rising & !self), any(nodes$level == 0)))
}

#' Links as a layer; in a small web they bend, so that none seems to stop at a species it passes
#' @param mapping,... Passed to the geom.
#' @param links Data frame.
#' @param count Number of links in the whole web.
#' @noRd
link_lines <- function(mapping, links, count, ...) {
  if (count > 80) {
    return(ggplot2::geom_segment(mapping, links, ...))
  }
  ggplot2::geom_curve(mapping, links, curvature = 0.12, ...)
}

#' The points of the species, and their colour scale
#' @param colouring List from `species_colouring()`, or `NULL`.
#' @param size Number.
#' @noRd
species_points <- function(colouring, size) {
  if (is.null(colouring)) {
    return(ggplot2::geom_point(colour = plot_colours[["blue"]], size = size))
  }
  graded <- is.numeric(colouring_values(colouring))
  list(
    ggplot2::geom_point(ggplot2::aes(colour = .data$colour), size = size),
    colouring_scale(colouring),
    ggplot2::guides(
      colour = if (graded) {
        ggplot2::guide_colourbar(barwidth = 14)
      } else {
        ggplot2::guide_legend(ncol = 3)
      }
    )
  )
}

#' The key to a web's special marks, or `NULL`
#' @param cannibals,falling,unfed Flags: does the plot have them?
#' @noRd
web_caption <- function(cannibals, falling, unfed) {
  keys <- c(
    "Ringed: cannibal.", "Orange: the consumer is no higher.", "Level 0: no path from the base."
  )
  if (cannibals || falling || unfed) paste(keys[c(cannibals, falling, unfed)], collapse = " ")
}

#' The names, axes and theme of any plot on a web's layout
#' @param layout List from `web_layout()`.
#' @inheritParams chosen_labels
#' @return A list to add to a ggplot.
#' @noRd
web_frame <- function(layout, labels, call = caller_env()) {
  named <- chosen_labels(labels, layout$species$species, layout$columns <= most_names, call)
  few_named <- layout$upright && any(named) && sum(named) <= 15 && !all(named)
  names <- if (few_named) {
    name_tags(layout$species[named, ], layout$span)
  } else if (any(named)) {
    name_layer(layout, named)
  }
  breaks <- unique(round(pretty(layout$species$level)))
  margin <- if (any(named) && !few_named) 1.2 * layout$height else 0.03 * layout$span
  list(
    names,
    scale_x_continuous(NULL, breaks = NULL, limits = c(0, 1), expand = c(0.01, 0)),
    scale_y_continuous(
      "Trophic level",
      breaks = breaks[breaks <= max(layout$species$level) + 0.5], expand = c(0, margin)
    ),
    plot_theme(), ggplot2::theme(legend.position = "bottom")
  )
}

#' The layer of the names in a web, upright if it is crowded
#' @param layout List from `web_layout()`.
#' @param named Logical vector by species.
#' @noRd
name_layer <- function(layout, named) {
  nodes <- layout$species
  upright <- layout$upright
  size <- if (upright) min(2.6, max(1.5, 150 / layout$columns)) else 3
  room <- if (upright) floor(46 / size) else max(14, floor(105 / layout$columns))
  # A long name takes two lines where there is room beside it, and smaller type where there is none.
  wraps <- layout$columns <= 20
  nodes$label <- if (wraps) wrap_names(nodes$species, room) else nodes$species
  if (!wraps) size <- size * pmin(1, pmax(room / stringi::stri_length(nodes$label[named]), 0.7))
  # Names hang below the basal species, where no link runs.
  below <- nodes$level == min(nodes$level)
  nodes$level <- nodes$level + ifelse(below, -1, 1) * layout$span * if (upright) 0.017 else 0.025
  nodes$along <- if (upright) as.double(below) else 0.5
  nodes$across <- if (upright) 0.5 else as.double(below)
  ggplot2::geom_text(
    ggplot2::aes(
      .data$x, .data$level,
      label = .data$label, hjust = .data$along, vjust = .data$across
    ),
    nodes[named, ],
    angle = 90 * upright, size = size, lineheight = 0.8, inherit.aes = FALSE
  )
}

#' The layers of a few names in a crowded web, each boxed and tied to its species
#' @inheritParams place_names
#' @noRd
name_tags <- function(named, span) {
  named <- place_names(named, span)
  list(
    ggplot2::geom_segment(
      ggplot2::aes(.data$x, .data$level, xend = .data$x, yend = .data$height), named,
      linewidth = 0.2, linetype = "11", inherit.aes = FALSE
    ),
    ggplot2::geom_label(
      ggplot2::aes(.data$x, .data$height, label = .data$species, hjust = .data$anchor), named,
      size = 2.8, label.padding = ggplot2::unit(0.12, "lines"), alpha = 0.9, inherit.aes = FALSE
    )
  )
}
