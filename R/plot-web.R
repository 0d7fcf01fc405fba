#' Draw a food web by trophic level
#'
#' Each species stands at its prey-averaged trophic level, near the species it is linked to, with
#' room for its name in a figure of about 7 by 7 inches. Links that run down or level are orange,
#' and cannibals are ringed. Species with no path from a basal one stand at level 0.
#'
#' A [balanced web][mass_balance] is drawn as a flow diagram: each group at its level by diet, as a
#' circle that grows with the logarithm of its biomass, and each link as wide as that of its flow.
#' Where many groups crowd a level, they stand in rows within bands of half a level, which keeps
#' about 100 names legible at 7 by 8 inches. Flows to detritus are drawn for up to 20 groups, and
#' cannibalism is not drawn. Sizes span at most six powers of ten.
#'
#' @param object A web.
#' @param labels Flag: write the names? `NULL` does if at most 100 stand side by side. In a crowded
#'   web, long names are shortened.
#' @param colour String: a column of `object$species` to colour by; or `NULL`. `mass` and `biomass`
#'   get a log scale.
#' @param ... Not used.
#' @param show String: `"links"`; or for a balanced web `"flows"`, or `"fates"` for bars of where
#'   each group's production goes. `NULL` takes the flows where there are any, unless `colour` is
#'   given.
#' @param threshold Number from 0 to 1. The flow diagram leaves out a link that is less than this
#'   share of both the consumer's diet and what is eaten of the resource, unless it is the largest
#'   of either. `NULL` takes 0 for up to 60 links, and otherwise a share that leaves about two links
#'   for each group. The caption says which.
#' @return A ggplot, whose data are the species with their `x` and `level`.
#' @examples
#' autoplot(benguela)
#' autoplot(ythan, colour = "metabolic_type")
#' @export
autoplot.foodweb <- function(object, labels = NULL, colour = NULL, ..., show = NULL,
                             threshold = NULL) {
  check_web(object)
  check_no_dots(...)
  show <- show %||% if (is.null(colour) && is_balanced(object)) "flows" else "links"
  check_choice(show, c("links", "flows", "fates"))
  if (!is.null(labels)) check_flag(labels)
  if (show != "links" && !is.null(colour)) refuse("{.arg colour} is for {.code show = \"links\"}.")
  if (show != "flows" && !is.null(threshold)) {
    refuse("{.arg threshold} is for the flow diagram of a web from {.fn mass_balance}.")
  }
  if (show == "flows") {
    return(flow_diagram(object, labels, threshold))
  }
  if (show == "fates") {
    return(fate_plot(object, labels))
  }
  layout <- web_layout(object)
  labels <- labels %||% (layout$columns <= 100)
  nodes <- layout$species
  links <- layout$links
  if (!is.null(colour)) {
    plain <- vapply(object$species, function(column) is.atomic(column) && is.null(dim(column)), NA)
    nodes$colour <- object$species[[check_choice(colour, names(object$species)[plain])]]
  }
  self <- links$resource == links$consumer
  rising <- links$level_end > links$level
  size <- min(3, max(0.8, 80 / layout$columns))
  segments <- function(rows, ...) {
    ends <- ggplot2::aes(xend = .data$x_end, yend = .data$level_end)
    link_lines(ends, links[rows, ], nrow(links), linewidth = 0.25, ...)
  }
  faint <- min(0.8, max(0.04, 4.5 / sqrt(nrow(links))))
  ggplot2::ggplot(nodes, ggplot2::aes(.data$x, .data$level)) +
    segments(rising, colour = "grey55", alpha = faint) +
    segments(!rising & !self, colour = plot_colours[["orange"]], alpha = min(1, 2.5 * faint)) +
    species_points(nodes$colour, colour, size) +
    ggplot2::geom_point(data = links[self, ], shape = 1, size = size + 1.5, stroke = 0.4) +
    web_frame(layout, labels) +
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
#' @param values Vector to colour by, or `NULL`.
#' @param title String or `NULL`.
#' @param size Number.
#' @noRd
species_points <- function(values, title, size) {
  if (is.null(values)) {
    return(ggplot2::geom_point(colour = plot_colours[["blue"]], size = size))
  }
  if (is.numeric(values) && any(is.finite(values))) {
    scale <- if (title %in% c("mass", "biomass")) "log10" else "identity"
    return(list(
      ggplot2::geom_point(ggplot2::aes(colour = .data$colour), size = size),
      transformed_scale(
        ggplot2::scale_colour_viridis_c, scale,
        name = title, end = 0.9, guide = ggplot2::guide_colourbar(barwidth = 14)
      )
    ))
  }
  list(
    ggplot2::geom_point(ggplot2::aes(colour = factor(.data$colour)), size = size),
    ggplot2::scale_colour_manual(
      title,
      values = group_colours(length(unique(values))), na.value = "grey50",
      guide = ggplot2::guide_legend(ncol = 3)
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
#' @param labels Flag.
#' @return A list to add to a ggplot.
#' @noRd
web_frame <- function(layout, labels = TRUE) {
  nodes <- layout$species
  span <- layout$span
  upright <- layout$upright
  size <- if (upright) min(2.6, max(1.5, 150 / layout$columns)) else 3
  room <- if (upright) floor(46 / size) else max(14, floor(105 / layout$columns))
  long <- nchar(nodes$species) > room
  nodes$label <- nodes$species
  nodes$label[long] <- shorten_names(nodes$species[long], room)
  # Names hang below the basal species, where no link runs.
  below <- nodes$level == min(nodes$level)
  nodes$level <- nodes$level + ifelse(below, -1, 1) * span * if (upright) 0.017 else 0.045
  nodes$anchor <- if (upright) as.double(below) else 0.5
  text <- ggplot2::aes(.data$x, .data$level, label = .data$label, hjust = .data$anchor)
  breaks <- unique(round(pretty(layout$species$level)))
  margin <- if (labels) layout$height else 0.03 * span
  list(
    if (labels) ggplot2::geom_text(
      text, nodes, angle = 90 * upright, size = size, inherit.aes = FALSE
    ),
    ggplot2::scale_x_continuous(NULL, breaks = NULL, limits = c(0, 1), expand = c(0.01, 0)),
    ggplot2::scale_y_continuous(
      "Trophic level",
      breaks = breaks[breaks <= max(layout$species$level) + 0.5], expand = c(0, margin)
    ),
    plot_theme(), ggplot2::theme(legend.position = "bottom")
  )
}

#' Shorten names: a Latin one by its genus, then any in the middle
#' @param names Character vector.
#' @param room Whole number of characters.
#' @noRd
shorten_names <- function(names, room) {
  names <- sub(
    "^([A-Z])[a-z]+(a|us|um|is|es|on|as|x|o)[ _](?=[a-z]{4})", "\\1. ", names, perl = TRUE
  )
  cut <- paste0(substr(names, 1, room - 7), "..", stringi::stri_sub(names, -5))
  ifelse(nchar(names) > room, cut, names)
}

#' Place a web's species by trophic level
#' @param web A checked web.
#' @param call Environment of the function that the user called.
#' @return A list of `species` (`species`, `x` in (0, 1), `level`); `links`, in the web's order,
#'   with `x` and `level` of the resource and `x_end` and `level_end` of the consumer; and, for
#'   `web_frame()`, the `span` of the levels, the `height` of a name, the number of `columns` and
#'   whether names are `upright`.
#' @noRd
web_layout <- function(web, call = caller_env()) {
  core <- core_web(web)
  level <- round(web_levels(core, call = call), 9)
  level[is.na(level)] <- 0
  span <- max(diff(range(level)), 1)
  upright <- crowding(level, 0.06 * span) > 7
  height <- span * if (upright) min(0.27, 0.05 + 0.016 * max(nchar(web$species$species))) else 0.06
  columns <- crowding(level, height)
  x <- untangle(core, floor((level - min(level)) / height))
  # Beyond this many columns no name is legible, and finding a free one for each takes too long.
  if (columns <= 500) x <- free_columns(x, level, height, columns)
  list(
    species = plain_table(list(species = web$species$species, x = x, level = level)),
    links = plain_table(c(web$links[c("resource", "consumer")], list(
      x = x[core$resource], level = level[core$resource], x_end = x[core$consumer],
      level_end = level[core$consumer]
    ))),
    span = span, height = height, columns = columns, upright = upright
  )
}

#' The most species within some height of one another
#' @param level Numeric vector.
#' @param height Number.
#' @noRd
crowding <- function(level, height) {
  sorted <- sort(level)
  max(seq_along(sorted) - findInterval(sorted - height, sorted))
}

#' Spread each band of species over (0, 1), in the order of their neighbours' mean position
#' @param core List from `core_web()`.
#' @param band Numeric vector.
#' @noRd
untangle <- function(core, band) {
  spread <- function(x) {
    stats::ave(x, band, FUN = function(x) (rank(x, ties.method = "first") - 0.5) / length(x))
  }
  all <- seq_len(core$size)
  own <- c(all, core$resource, core$consumer)
  other <- c(all, core$consumer, core$resource)
  x <- spread(as.double(all))
  for (sweep in 1:12) x <- spread(group_means(x[other], own))
  x
}

#' Move each species to the nearest column in which no name from below reaches it
#' @param x,level Numeric vectors.
#' @param height Number: the levels that a name takes up.
#' @param columns Whole number: the most species within that height, so that one is always free.
#' @noRd
free_columns <- function(x, level, height, columns) {
  centres <- (seq_len(columns) - 0.5) / columns
  highest <- rep(-Inf, columns)
  for (i in order(level, x)) {
    column <- which.min(abs(centres - x[i]) + 2 * (highest > level[i] - height))
    highest[column] <- level[i]
    x[i] <- centres[column]
  }
  x
}
