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
    ends <- cbind(ends, flow = flow, falls = level[to] < level[from])[from != to, ]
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

#' Where the groups stand
#' @param core List like one from `core_web()`: the links that are drawn.
#' @param level Numeric vector by group.
#' @return List of `x` and `y`, the number of `columns`, the `height` of a row, and the `frame`.
#' @noRd
flow_layout <- function(core, level) {
  height <- 0.11 * max(diff(range(level)), 1)
  columns <- crowding(level, height)
  if (columns <= 6) {
    columns <- min(columns + 2, 7)
    x <- free_columns(untangle(core, floor((level - min(level)) / height)), level, height, columns)
    axis <- ggplot2::scale_y_continuous(
      "Trophic level",
      breaks = seq_len(max(level) + 0.5), expand = c(0, 0.8 * height)
    )
    return(list(x = x, y = level, columns = columns, height = height, frame = axis))
  }
  columns <- max(5, ceiling(0.72 * sqrt(core$size)))
  band <- floor(2 * level) / 2
  counts <- table(band)
  rows <- ceiling(c(counts) / columns)
  top <- cumsum(rows)
  own <- match(band, sort(unique(band)))
  place <- stats::ave(level, band, FUN = function(level) rank(level, ties.method = "first"))
  y <- unname((top - rows)[own] + ceiling(place * rows[own] / c(counts)[own]))
  # Alternate rows are shifted, so that a link seldom runs straight through another group.
  x <- untangle(core, y) * (1 - 0.3 / columns) + 0.3 / columns * y %% 2
  bands <- data.frame(low = top - rows + 0.4, high = top + 0.4)
  names <- vapply(split(round(level, 1), band), function(levels) span_text(levels), "")
  frame <- list(
    ggplot2::geom_rect(
      ggplot2::aes(xmin = -Inf, xmax = Inf, ymin = .data$low, ymax = .data$high),
      bands[seq_along(rows) %% 2 == 1, ],
      fill = "grey96", inherit.aes = FALSE
    ),
    ggplot2::scale_y_continuous(
      "Trophic level",
      breaks = unname(rowMeans(bands)), labels = unname(names), limits = c(0.4, max(top) + 0.4),
      expand = c(0, 0), oob = scales::squish
    )
  )
  list(x = x, y = y, columns = columns, height = 1, frame = frame)
}

#' The layers of the flows, of the groups, and of their names
#' @param feeding,returns Data frames of `x`, `y`, `xend`, `yend`, `flow` and `falls`; or `NULL`.
#' @param nodes Data frame of groups.
#' @param scale Number: 1 in a small web, and less in a large one.
#' @param layout List from `flow_layout()`.
#' @noRd
flow_lines <- function(feeding, returns, scale) {
  ends <- ggplot2::aes(xend = .data$xend, yend = .data$yend, linewidth = .data$flow)
  curves <- function(links, ...) {
    if (NROW(links) > 0) ggplot2::geom_curve(ends, links, curvature = 0.1, lineend = "round", ...)
  }
  list(
    curves(returns, colour = kind_colours[["Detritus"]], alpha = 0.3, show.legend = FALSE),
    curves(feeding[!feeding$falls, ], colour = "#38506B", alpha = 0.3 + 0.2 * scale),
    curves(feeding[feeding$falls, ], colour = plot_colours[["purple"]], show.legend = FALSE),
    transformed_scale(
      ggplot2::scale_linewidth, "log10",
      name = "Flow", range = c(0.15, 2.6 * scale), breaks = log_breaks, labels = three_digits,
      guide = ggplot2::guide_legend(order = 3, reverse = TRUE)
    )
  )
}

flow_nodes <- function(nodes, scale) {
  circles <- function(rows, ...) {
    mapping <- ggplot2::aes(size = .data$biomass, fill = .data$kind)
    if (any(rows)) ggplot2::geom_point(mapping, nodes[rows, ], shape = 21, ...)
  }
  list(
    circles(rep(TRUE, nrow(nodes)), colour = "grey20", stroke = 0.3),
    circles(nodes$fished, colour = plot_colours[["vermilion"]], stroke = scale, show.legend = FALSE),
    ggplot2::scale_fill_manual(
      NULL,
      values = kind_colours, guide = ggplot2::guide_legend(order = 1, override.aes = list(size = 4))
    ),
    transformed_scale(
      ggplot2::scale_radius, "log10",
      name = "Biomass", range = c(3, 10) * scale, breaks = log_breaks, labels = three_digits,
      guide = ggplot2::guide_legend(order = 2, reverse = TRUE)
    )
  )
}

flow_labels <- function(nodes, layout) {
  size <- min(3, 15 / layout$columns, 27 * layout$height / max(diff(range(nodes$y)), 1e-9) + 0.4)
  room <- floor(280 / layout$columns / size)
  long <- nchar(nodes$species) > room
  nodes$label <- replace(nodes$species, long, shorten_names(nodes$species[long], room))
  # The argument that hides a label's border was renamed in ggplot2 4.
  borderless <- if (utils::packageVersion("ggplot2") >= "4") list(linewidth = 0) else list(label.size = NA)
  rlang::exec(
    ggplot2::geom_label, ggplot2::aes(y = .data$y - 0.4 * layout$height, label = .data$label), nodes,
    size = size, fill = "#FFFFFFD0", label.padding = ggplot2::unit(0.08, "lines"), !!!borderless
  )
}

#' The key to a flow diagram
#' @param shown Logical vector by link.
#' @param threshold Number.
#' @inheritParams flow_lines
#' @noRd
flow_caption <- function(shown, threshold, nodes, feeding, returns) {
  marks <- c(
    "Feeding runs upwards", if (any(feeding$falls)) "purple: downwards",
    if (NROW(returns) > 0) "brown: to detritus", if (any(nodes$fished)) "red ring: fished"
  )
  paste0(paste(marks, collapse = "; "), ".", if (!all(shown)) {
    paste0(
      "\n", sum(shown), " of ", length(shown), " links: each group's largest, and those of ",
      percent_text(threshold), " or more of a diet or of what is eaten of a group."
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
  bars <- data.frame(
    species = factor(table$species, table$species),
    fate = factor(rep(fates, each = nrow(table)), fates), share = unlist(table[fates], use.names = FALSE)
  )
  ggplot2::ggplot(bars, ggplot2::aes(.data$share, .data$species, fill = .data$fate)) +
    ggplot2::geom_col(position = ggplot2::position_stack(reverse = TRUE), width = 0.8) +
    ggplot2::scale_fill_manual(NULL, values = colours) +
    ggplot2::scale_x_continuous("Share of production", labels = percent_text, expand = c(0.01, 0)) +
    ggplot2::scale_y_discrete(NULL, breaks = if (labels %||% (nrow(table) <= 150)) ggplot2::waiver()) +
    plot_theme() +
    ggplot2::theme(axis.text.y = ggplot2::element_text(size = min(9, 480 / nrow(table))))
}
