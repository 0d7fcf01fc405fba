# The flow diagram of a balanced web or of a model.

node_colours <- c(
  Producer = "#7CC7A8", Consumer = "#8DBBDD", Detritus = "#C9A978", "Non-living" = "#C9A978"
)

#' What a flow diagram shows of a balanced web
#' @param web A checked web.
#' @inheritParams refuse
#' @return List of the `nodes` (`species`, `biomass`, `kind`, `fished`), the `links` (`resource`,
#'   `consumer`, `flux`), any `returns` to detritus, and the `units`.
#' @noRd
balanced_flows <- function(web, call = caller_env()) {
  budget <- core_budget(web, call)
  core <- budget$web
  names <- web$species$species
  eats <- seq_len(core$size) %in% core$consumer | budget$egestion > 0
  list(
    nodes = data.frame(
      species = names, biomass = budget$biomass, fished = budget$catch > 0,
      kind = ifelse(!budget$living, "Detritus", ifelse(eats, "Consumer", "Producer"))
    ),
    links = data.frame(
      resource = names[core$resource], consumer = names[core$consumer], flux = core$weight
    ),
    returns = budget$returns, units = web_units(web)
  )
}

#' The flow diagram
#' @param flows List as from `balanced_flows()`. If the links have a `change`, it colours them.
#' @inheritParams autoplot.foodweb
#' @param colouring List from `species_colouring()`, or `NULL`.
#' @inheritParams refuse
#' @noRd
flow_diagram <- function(flows, labels, threshold, colouring = NULL, call = caller_env()) {
  nodes <- flows$nodes
  links <- flows$links
  flowing <- links$flux > 0
  if (!any(flowing)) refuse("Nothing is eaten at this state, so there are no fluxes.", call)
  if (!is.null(threshold)) threshold <- check_number(threshold, min = 0, max = 1, call = call)
  # A link without flow gets a tiny weight, so that a consumer that eats nothing still has a level.
  core <- list(
    size = nrow(nodes), resource = match(links$resource, nodes$species),
    consumer = match(links$consumer, nodes$species), weight = pmax(links$flux, 1e-200)
  )
  importance <- link_importance(core)
  threshold <- threshold %||% usual_threshold(importance[flowing], core$size)
  shown <- importance >= threshold & flowing
  strong <- list(size = core$size, resource = core$resource[shown], consumer = core$consumer[shown])
  level <- round(given_or(web_levels(core, "weighted", call), 1), 9)
  layout <- flow_layout(strong, level)
  nodes[c("x", "y", "level")] <- list(layout$x, layout$y, level)
  nodes$kind <- factor(nodes$kind, names(node_colours))
  nodes$fill <- if (is.null(colouring)) nodes$kind else colouring_values(colouring)
  through <- sum_by(rep(links$flux, 2), c(core$resource, core$consumer), core$size)
  usual <- core$size <= 120 | rank(-through, ties.method = "first") <= 30
  named <- chosen_labels(labels, nodes$species, usual, call)

  lines <- function(from, to, flow, change = NULL) {
    ends <- data.frame(x = nodes$x[from], y = nodes$y[from], xend = nodes$x[to], yend = nodes$y[to])
    ends[c("flow", "falls", "change")] <- list(flow, level[to] < level[from], change)
    ends <- ends[from != to & flow > 0, ]
    ends[order(ends$flow), ]
  }
  feeding <- lines(strong$resource, strong$consumer, links$flux[shown], links[["change"]][shown])
  returns <- if (core$size <= 20 && !is.null(flows$returns)) do.call(lines, unname(flows$returns))
  scale <- min(1, sqrt(20 / core$size))
  ggplot2::ggplot(nodes, ggplot2::aes(.data$x, .data$y)) +
    layout$frame +
    flow_lines(feeding, returns, scale, flows$units) +
    flow_nodes(nodes, scale, colouring, flows$units) +
    (if (any(named)) flow_labels(nodes, named, layout)) +
    scale_x_continuous(NULL, breaks = NULL, limits = c(0, 1), expand = c(0.02, 0)) +
    ggplot2::labs(caption = paste0(
      flow_caption(shown[flowing], threshold, nodes, feeding, returns),
      if (is.null(labels) && !all(named)) "\nThe 30 groups with the largest flows are named."
    )) +
    plot_theme() +
    ggplot2::theme(
      panel.grid.major = ggplot2::element_blank(), legend.key.height = ggplot2::unit(0.9, "lines"),
      legend.title = ggplot2::element_text(size = 9), legend.text = ggplot2::element_text(size = 8),
      plot.caption = ggplot2::element_text(size = 7.5, hjust = 0)
    )
}

#' The importance of each link, from 0 to 1
#'
#' This is the larger of two shares: of the consumer's diet, and of all that is eaten of the
#' resource. It is 1 for the largest link of a consumer or of a resource.
#' @param core List from `core_web()`, whose weights are flows.
#' @noRd
link_importance <- function(core) {
  shares <- lapply(core[c("resource", "consumer")], function(end) {
    # Of equal flows only one counts as the largest, or an even diet would keep all its links.
    falling <- order(-core$weight)
    largest <- seq_along(end) %in% falling[!duplicated(end[falling])]
    ifelse(largest, 1, core$weight / sum_by(core$weight, end, core$size)[end])
  })
  do.call(pmax, unname(shares))
}

#' The smallest round threshold that leaves few enough links for the eye to follow
#' @param importance Numeric vector by link.
#' @param size Whole number of groups.
#' @noRd
usual_threshold <- function(importance, size) {
  candidates <- c(0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.33)
  few_enough <- function(least) sum(importance >= least) <= max(60, 2.5 * size)
  Find(few_enough, candidates, nomatch = 0.5)
}

#' The layers of the flows
#' @param feeding,returns Data frames of `x`, `y`, `xend`, `yend`, `flow` and `falls`; or `NULL`.
#' @param scale Number: 1 in a small web, and less in a large one.
#' @inheritParams unit_title
#' @noRd
flow_lines <- function(feeding, returns, scale, units) {
  edges <- flow_edges(c(feeding$flow, returns$flow))
  classes <- paste(three_digits(edges[-length(edges)]), "to", three_digits(edges[-1]))
  rank <- if (length(classes) > 1) seq(0, 1, length.out = length(classes)) else 0.6
  by_class <- function(scale, values) {
    key <- ggplot2::guide_legend(order = 3, reverse = TRUE)
    title <- unit_title("Flow", "flow", units, "\n")
    scale(title, values = values, limits = classes, labels = class_labels(edges), guide = key)
  }
  draw <- function(links, geom, mapping = NULL, ...) {
    if (NROW(links) == 0) {
      return(NULL)
    }
    links$class <- classes[findInterval(links$flow, edges, all.inside = TRUE)]
    ends <- ggplot2::aes(xend = .data$xend, yend = .data$yend, linewidth = .data$class)
    ends[names(mapping)] <- mapping
    geom(ends, links, lineend = "round", ...)
  }
  # Downward links and returns to detritus are curved, so that they do not hide an upward link.
  bent <- function(links, ...) {
    draw(links, ggplot2::geom_curve, curvature = 0.1, show.legend = FALSE, ...)
  }
  widths <- by_class(ggplot2::scale_linewidth_manual, (0.15 + 0.2 * scale) * (8 * sqrt(scale))^rank)
  if (!is.null(feeding[["change"]])) {
    by_change <- ggplot2::aes(colour = .data$change)
    return(list(draw(feeding, ggplot2::geom_segment, by_change, alpha = 0.85), widths))
  }
  by_flow <- ggplot2::aes(colour = .data$class)
  shades <- scales::colour_ramp(c("#93A8BC", "#22405F"))(rank)
  list(
    bent(returns, colour = node_colours[["Detritus"]], alpha = 0.25),
    draw(
      feeding[!feeding$falls, ], ggplot2::geom_segment, by_flow,
      alpha = 0.6, show.legend = c(colour = TRUE, linewidth = TRUE, size = FALSE, fill = FALSE)
    ),
    bent(feeding[feeding$falls, ], colour = plot_colours[["purple"]], alpha = 0.6),
    widths, by_class(ggplot2::scale_colour_manual, shades)
  )
}

#' The boundaries of at most six classes of flow, which together cover every flow
#' @param flows Positive numbers, perhaps none.
#' @noRd
flow_edges <- function(flows) {
  ends <- if (length(flows) > 0) range(flows) else c(1, 1)
  if (ends[2] < 100 * ends[1]) {
    round_numbers <- c(outer(c(1, 3), 10^(floor(log10(ends[1])) + 0:3)))
    at <- findInterval(ends, round_numbers, all.inside = TRUE)
    return(round_numbers[at[1]:(at[2] + 1)])
  }
  powers <- c(floor(log10(ends[1])), ceiling(log10(ends[2])))
  step <- ceiling(diff(powers) / 6)
  10^(powers[2] - step * (ceiling(diff(powers) / step):0))
}

#' Biomasses with a floor at a millionth of the largest. A wider range makes circles look alike
#' @param x Numeric vector.
#' @param largest Number.
#' @noRd
with_floor <- function(x, largest = max(x)) pmax(x, largest / 1e6)

#' The layers of the groups, and of their names
#' @inheritParams flow_lines
#' @inheritParams flow_diagram
#' @param nodes Data frame of groups.
#' @param named Logical vector by group.
#' @param layout List from `flow_layout()`.
#' @noRd
flow_nodes <- function(nodes, scale, colouring, units) {
  largest <- max(nodes$biomass)
  # Widen a narrow scale, so that nearly equal biomasses get nearly equal circles.
  narrow <- min(nodes$biomass) > largest / 10
  circles <- function(rows, ...) {
    mapping <- ggplot2::aes(size = with_floor(.data$biomass, largest), fill = .data$fill)
    if (any(rows)) ggplot2::geom_point(mapping, nodes[rows, ], shape = 21, ...)
  }
  ring <- plot_colours[["vermilion"]]
  list(
    circles(rep(TRUE, nrow(nodes)), colour = "grey20", stroke = 0.3),
    circles(nodes$fished, colour = ring, stroke = max(scale, 0.9), show.legend = FALSE),
    if (is.null(colouring)) {
      ggplot2::scale_fill_manual(NULL, values = node_colours)
    } else {
      colouring_scale(colouring, "fill")
    },
    if (is.factor(nodes$fill)) {
      ggplot2::guides(fill = ggplot2::guide_legend(order = 1, override.aes = list(size = 4)))
    },
    transformed_scale(
      ggplot2::scale_radius, "log10",
      name = unit_title("Biomass", "biomass", units, "\n"), range = c(2.5, 10) * scale,
      breaks = log_breaks, labels = number_labels,
      limits = range(with_floor(nodes$biomass), largest * if (narrow) c(1 / 3, 3)),
      guide = ggplot2::guide_legend(order = 2, reverse = TRUE)
    )
  )
}

flow_labels <- function(nodes, named, layout) {
  size <- min(3, 15 / layout$columns, 27 * layout$height / max(diff(range(nodes$y)), 1e-9) + 0.4)
  longest_word <- max(stringi::stri_length(unlist(strsplit(nodes$species[named], "[ /_-]"))), 1)
  fitting <- max(220 / layout$columns / longest_word, 1.8)
  size <- if (sum(named) <= 15) max(size, 2.4) else min(size, fitting)
  nodes$label <- wrap_names(nodes$species, max(14, floor(215 / layout$columns / size)))
  # The argument that hides a label's border was renamed in ggplot2 4.
  renamed <- utils::packageVersion("ggplot2") >= "4"
  borderless <- if (renamed) list(linewidth = 0) else list(label.size = NA)
  below <- ggplot2::aes(y = .data$y - 0.2 * layout$height, label = .data$label)
  rlang::exec(
    ggplot2::geom_label, below, nodes[named, ],
    size = size, fill = "#FFFFFFD8", label.padding = ggplot2::unit(0.06, "lines"), vjust = 1,
    lineheight = 0.8, !!!borderless
  )
}

#' The key to a flow diagram
#' @param shown Logical vector by link.
#' @param threshold Number.
#' @inheritParams flow_lines
#' @inheritParams flow_nodes
#' @noRd
flow_caption <- function(shown, threshold, nodes, feeding, returns) {
  marks <- c(
    "Feeding runs upwards",
    if (any(feeding$falls) && is.null(feeding[["change"]])) "purple: downwards",
    if (NROW(returns) > 0) "brown: to detritus", if (any(nodes$fished)) "red ring: fished"
  )
  if (min(nodes$biomass) < with_floor(0, max(nodes$biomass))) {
    marks <- c(marks, "the smallest circle stands for all below")
  }
  paste0(paste(marks, collapse = "; "), ".", if (!all(shown)) {
    paste0(
      "\n", sum(shown), " of ", length(shown), " links: each group's largest, and any that is ",
      percent_text(threshold), " of a diet or of a group's predation."
    )
  })
}
