# Where the species of a web stand in a figure.

#' Place a web's species by trophic level
#' @param web A checked web.
#' @inheritParams refuse
#' @return A list of `species` (`species`, `x` in (0, 1), `level`); `links`, in the web's order,
#'   with `x` and `level` of the resource and `x_end` and `level_end` of the consumer; and, for
#'   `web_frame()`, the `span` of the levels, the `height` of a name, the number of `columns`,
#'   whether names are `upright`, and the `point_size`.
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
    span = span, height = height, columns = columns, upright = upright,
    point_size = min(3, max(0.8, 80 / columns))
  )
}

#' The largest number of species whose levels lie within `height` of one another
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

#' Move each species to the nearest column in which it does not overlap the name of a lower one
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

#' Place each name as near to its species as it can be without covering another
#'
#' Adds the columns `height` and `anchor`, which is the name's horizontal justification.
#' @param named Data frame of `species`, `x` and `level`, the most important first.
#' @param span Number: the range of the levels.
#' @noRd
place_names <- function(named, span) {
  width <- 0.014 * nchar(named$species) + 0.02
  named$anchor <- pmin(pmax(0.5, 1 - (1 - named$x) / width), named$x / width)
  left <- named$x - named$anchor * width
  named$height <- named$level
  row <- 0.042 * span
  for (i in seq_len(nrow(named))) {
    earlier <- seq_len(i - 1)
    beside <- earlier[left[earlier] < left[i] + width[i] & left[i] < (left + width)[earlier]]
    under <- named$x > left[i] - 0.02 & named$x < left[i] + width[i] + 0.02
    taken <- c(named$height[beside], named$level[under])
    heights <- named$level[i] + row * c(rbind(1:30 + 0.3, -(1:30 + 0.3)))
    is_free <- function(height) all(abs(height - taken) > 0.95 * row)
    named$height[i] <- Find(is_free, heights, nomatch = heights[1])
  }
  named
}
