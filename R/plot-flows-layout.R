# Where the groups of a flow diagram stand: at their levels if there is room, and else in rows.

#' Place the groups
#' @param core List like one from `core_web()`: the links that are drawn.
#' @param level Numeric vector by group.
#' @return List of `x` and `y`, the number of `columns`, the `height` of a row, and the `frame`.
#' @noRd
flow_layout <- function(core, level) {
  height <- 0.11 * max(diff(range(level)), 1)
  columns <- crowding(level, height)
  if (columns > 6) {
    return(layout_in_rows(core, level))
  }
  columns <- min(columns + 2, 7)
  x <- free_columns(untangle(core, floor((level - min(level)) / height)), level, height, columns)
  axis <- scale_y_continuous(
    "Trophic level, weighted by flow",
    breaks = seq_len(max(level) + 0.5), expand = c(0, 0.8 * height)
  )
  list(
    x = clear_of_links(x, level / height, core, columns), y = level, columns = columns,
    height = height, frame = axis
  )
}

#' Move groups sideways until few links run through a group that they do not end at
#' @param x Numeric vector in (0, 1), at which no names overlap.
#' @param y Numeric vector, in heights of a row.
#' @param columns Whole number of names that fit side by side.
#' @inheritParams flow_layout
#' @noRd
clear_of_links <- function(x, y, core, columns) {
  pairs <- expand.grid(link = which(core$resource != core$consumer), group = seq_along(x))
  from <- core$resource[pairs$link]
  to <- core$consumer[pairs$link]
  group <- pairs$group
  passes <- (y[group] - y[from]) * (y[group] - y[to]) <= 0.1 & group != from & group != to
  # The panel is about as wide as eleven rows are high.
  crossings <- function(x, rows) {
    at <- complex(real = 11 * x, imaginary = y)
    link <- at[to[rows]] - at[from[rows]]
    relative <- (at[group[rows]] - at[from[rows]]) / link
    distance <- Mod((relative - pmin(pmax(Re(relative), 0), 1)) * link)
    sum(pmax(1 - distance / 0.6, 0))
  }
  places <- seq(0.5 / columns, 1 - 0.5 / columns, length.out = 25)
  for (i in rep(order(y), 3)) {
    rows <- which(passes & (group == i | from == i | to == i))
    beside <- x[-i][abs(y[-i] - y[i]) < 1]
    free <- c(x[i], Filter(function(place) all(abs(place - beside) > 0.99 / columns), places))
    linked <- x[c(core$consumer[core$resource == i], core$resource[core$consumer == i])]
    cost <- function(place) crossings(replace(x, i, place), rows) + 0.1 * sum((place - linked)^2)
    x[i] <- free[which.min(vapply(free, cost, 1))]
  }
  (x - mean(range(x))) * max(1, (1 - 1 / columns) / max(diff(range(x)), 0.3)) + 0.5
}

#' Place the groups of a crowded web, in rows within bands of half a trophic level
#' @inheritParams flow_layout
#' @noRd
layout_in_rows <- function(core, level) {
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
  bands <- data.frame(low = ifelse(top == rows, 0.1, top - rows + 0.3), high = top + 0.3)
  names <- vapply(split(round(level, 1), band), span_text, "")
  names <- sub(" to ", "-", names, fixed = TRUE)
  frame <- list(
    ggplot2::geom_rect(
      ggplot2::aes(xmin = -Inf, xmax = Inf, ymin = .data$low, ymax = .data$high),
      bands[seq_along(rows) %% 2 == 1, ],
      fill = "grey96", inherit.aes = FALSE
    ),
    scale_y_continuous(
      "Trophic level, weighted by flow",
      breaks = unname(rowMeans(bands)), labels = unname(names), limits = c(0.1, max(top) + 0.3),
      expand = c(0, 0), oob = scales::squish
    )
  )
  list(x = x, y = y, columns = columns, height = 1, frame = frame)
}
