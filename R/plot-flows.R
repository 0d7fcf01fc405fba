# The flow diagram of a balanced web, and the bars of where its production goes.

kind_colours <- c(Producer = "#7CC7A8", Consumer = "#8DBBDD", Detritus = "#C9A978")

#' The flow diagram
#' @inheritParams autoplot.foodweb
#' @param web A checked web.
#' @param call Environment of the function that the user called.
#' @noRd
flow_diagram <- function(web, labels, threshold, call = caller_env()) {
  budget <- core_budget(web, call)
  core <- budget$web
  if (!is.null(threshold)) check_number(threshold, min = 0, max = 1, call = call)
  weight <- link_importance(core)
  threshold <- threshold %||% usual_threshold(weight, core$size)
  shown <- weight >= threshold
  strong <- list(size = core$size, resource = core$resource[shown], consumer = core$consumer[shown])
  level <- round(given_or(web_levels(core, "weighted", call), 1), 9)
  layout <- flow_layout(strong, level)

  eats <- seq_len(core$size) %in% core$consumer | budget$egestion > 0
  kind <- ifelse(!budget$living, "Detritus", ifelse(eats, "Consumer", "Producer"))
  nodes <- data.frame(
    species = web$species$species, x = layout$x, y = layout$y, level = level,
    biomass = budget$biomass, kind = factor(kind, names(kind_colours)), fished = budget$catch > 0
  )
  lines <- function(from, to, flow) {
    ends <- data.frame(x = nodes$x[from], y = nodes$y[from], xend = nodes$x[to], yend = nodes$y[to])
    ends$flow <- with_floor(flow, max(core$weight))
    ends$falls <- level[to] < level[from]
    ends <- ends[from != to, ]
    ends[order(ends$flow), ]
  }
  feeding <- lines(strong$resource, strong$consumer, core$weight[shown])
  returns <- if (core$size <= 20) do.call(lines, unname(budget$returns))
  scale <- min(1, sqrt(20 / core$size))
  ggplot2::ggplot(nodes, ggplot2::aes(.data$x, .data$y)) +
    layout$frame +
    flow_lines(feeding, returns, scale) +
    flow_nodes(nodes, scale) +
    (if (labels %||% (core$size <= 150)) flow_labels(nodes, layout)) +
    ggplot2::scale_x_continuous(NULL, breaks = NULL, limits = c(0, 1), expand = c(0.02, 0)) +
    ggplot2::labs(caption = flow_caption(shown, threshold, nodes, feeding, returns)) +
    plot_theme() +
    ggplot2::theme(
      panel.grid.major = ggplot2::element_blank(), legend.key.height = ggplot2::unit(0.9, "lines"),
      legend.title = ggplot2::element_text(size = 9), legend.text = ggplot2::element_text(size = 8),
      plot.caption = ggplot2::element_text(size = 7.5, hjust = 0)
    )
}

#' By link, the larger of its shares in its consumer's diet and its resource's loss to consumers; 1
#' for the largest link of either
#' @param core List from `core_web()`, whose weights are flows.
#' @noRd
link_importance <- function(core) {
  shares <- lapply(core[c("resource", "consumer")], function(end) {
    largest <- core$weight == stats::ave(core$weight, end, FUN = max)
    ifelse(largest, 1, core$weight / sum_by(core$weight, end, core$size)[end])
  })
  do.call(pmax, unname(shares))
}

#' The least of some round thresholds that leaves few enough links to follow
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
#' @noRd
flow_lines <- function(feeding, returns, scale) {
  opacity <- 0.2 + 0.3 * scale
  ends <- ggplot2::aes(xend = .data$xend, yend = .data$yend, linewidth = .data$flow)
  draw <- function(links, geom, ...) if (NROW(links) > 0) geom(ends, links, lineend = "round", ...)
  # The lines that are no ordinary feeding bend, so that they do not hide one that is.
  bent <- function(links, ...) {
    draw(links, ggplot2::geom_curve, curvature = 0.1, show.legend = FALSE, ...)
  }
  list(
    bent(returns, colour = kind_colours[["Detritus"]], alpha = 0.25),
    draw(feeding[!feeding$falls, ], ggplot2::geom_segment, colour = "#38506B", alpha = opacity),
    bent(feeding[feeding$falls, ], colour = plot_colours[["purple"]], alpha = opacity + 0.25),
    size_scale(ggplot2::scale_linewidth, "Flow", c(0.15, 3 * scale), order = 3)
  )
}

# Widths and radii show at most this many powers of ten, or all would look alike.
decades_shown <- 6

#' A logarithmic scale of widths or radii, for values that went through `with_floor()`
#' @param scale Function that makes a continuous scale.
#' @param name String.
#' @param range Two numbers.
#' @param order Whole number: the place of its legend.
#' @noRd
size_scale <- function(scale, name, range, order) {
  transformed_scale(
    scale, "log10",
    name = name, range = range, breaks = log_breaks, labels = three_digits,
    guide = ggplot2::guide_legend(order = order, reverse = TRUE)
  )
}

#' Values raised to the least that such a scale shows
#' @param x Numeric vector.
#' @param largest Number.
#' @noRd
with_floor <- function(x, largest = max(x)) pmax(x, largest / 10^decades_shown)

#' The layers of the groups, and of their names
#' @inheritParams flow_lines
#' @param nodes Data frame of groups.
#' @param layout List from `flow_layout()`.
#' @noRd
flow_nodes <- function(nodes, scale) {
  largest <- max(nodes$biomass)
  circles <- function(rows, ...) {
    mapping <- ggplot2::aes(size = with_floor(.data$biomass, largest), fill = .data$kind)
    if (any(rows)) ggplot2::geom_point(mapping, nodes[rows, ], shape = 21, ...)
  }
  ring <- plot_colours[["vermilion"]]
  list(
    circles(rep(TRUE, nrow(nodes)), colour = "grey20", stroke = 0.3),
    circles(nodes$fished, colour = ring, stroke = scale, show.legend = FALSE),
    ggplot2::scale_fill_manual(
      NULL,
      values = kind_colours, guide = ggplot2::guide_legend(order = 1, override.aes = list(size = 4))
    ),
    size_scale(ggplot2::scale_radius, "Biomass", c(2.5, 10) * scale, order = 2)
  )
}

flow_labels <- function(nodes, layout) {
  size <- min(3, 15 / layout$columns, 27 * layout$height / max(diff(range(nodes$y)), 1e-9) + 0.4)
  room <- floor(245 / layout$columns / size)
  long <- nchar(nodes$species) > room
  nodes$label <- replace(nodes$species, long, shorten_names(nodes$species[long], room))
  # The argument that hides a label's border was renamed in ggplot2 4.
  renamed <- utils::packageVersion("ggplot2") >= "4"
  borderless <- if (renamed) list(linewidth = 0) else list(label.size = NA)
  below <- ggplot2::aes(y = .data$y - 0.4 * layout$height, label = .data$label)
  rlang::exec(
    ggplot2::geom_label, below, nodes,
    size = size, fill = "#FFFFFFD0", label.padding = ggplot2::unit(0.08, "lines"), !!!borderless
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
    "Feeding runs upwards", if (any(feeding$falls)) "purple: downwards",
    if (NROW(returns) > 0) "brown: to detritus", if (any(nodes$fished)) "red ring: fished"
  )
  if (min(nodes$biomass) < with_floor(0, max(nodes$biomass))) {
    marks <- c(marks, "the smallest sizes stand for all below")
  }
  paste0(paste(marks, collapse = "; "), ".", if (!all(shown)) {
    paste0(
      "\n", sum(shown), " of ", length(shown), " links: each group's largest, and any that is ",
      percent_text(threshold), " of a diet or of a group's predation."
    )
  })
}

#' Bars of where each compartment's production goes
#' @inheritParams flow_diagram
#' @noRd
fate_plot <- function(web, labels, call = caller_env()) {
  table <- fate_table(web, call)
  level <- web_levels(core_web(weighted_by_flow(web)), "weighted", call)
  table <- table[order(level), ]
  table <- table[table$production > 0, ]
  colours <- c(
    predation = "#0072B2", catch = "#D55E00", export = "#E69F00", accumulation = "#009E73",
    decay = "#CC79A7", death = "#BBBBBB"
  )
  fates <- Filter(function(fate) any(abs(table[[fate]] %||% 0) > 1e-6), names(colours))
  labels <- labels %||% (nrow(table) <= 150)
  bars <- data.frame(
    species = factor(table$species, table$species),
    fate = factor(rep(fates, each = nrow(table)), fates),
    share = unlist(table[fates], use.names = FALSE)
  )
  ggplot2::ggplot(bars, ggplot2::aes(.data$share, .data$species, fill = .data$fate)) +
    ggplot2::geom_col(position = ggplot2::position_stack(reverse = TRUE), width = 0.8) +
    ggplot2::scale_fill_manual(NULL, values = colours) +
    ggplot2::scale_x_continuous("Share of production", labels = percent_text, expand = c(0.01, 0)) +
    ggplot2::scale_y_discrete(NULL, breaks = if (labels) ggplot2::waiver()) +
    plot_theme() +
    ggplot2::theme(axis.text.y = ggplot2::element_text(size = min(9, 480 / nrow(table))))
}
