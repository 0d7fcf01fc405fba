# The forms that `patches` may take in spatial_model(). Each becomes a list of two tables:
# `patches`, and the one-way `connections` between their rows.

#' A user's patches as the tables `patches` and `connections`
#' @param patches Any value.
#' @param kernel,reach Any values: for a table of coordinates.
#' @inheritParams refuse
#' @noRd
as_landscape <- function(patches, kernel, reach, call) {
  has_coordinates <- is.data.frame(patches) && !all(c("from", "to") %in% names(patches))
  if (!has_coordinates && length(c(kernel, reach)) > 0) {
    refuse("{.arg kernel} and {.arg reach} are for a table of {.field x} and {.field y}.", call)
  }
  if (has_coordinates) {
    scattered_landscape(check_table(patches, "patches", call), kernel, reach, call)
  } else if (is.data.frame(patches)) {
    listed_landscape(check_table(patches, "patches", call), call)
  } else if (inherits(patches, "igraph")) {
    graph_landscape(patches, call)
  } else if (inherits(patches, "Matrix")) {
    cells <- methods::as(
      methods::as(methods::as(patches, "dMatrix"), "generalMatrix"), "TsparseMatrix"
    )
    weighted_landscape(cells@Dim, cells@Dimnames, cells@i + 1L, cells@j + 1L, cells@x, call)
  } else if (is_grid(patches)) {
    grid_landscape(patches, call)
  } else if (is.matrix(patches) && (is.numeric(patches) || is.logical(patches))) {
    at <- which(is.na(patches) | patches != 0, arr.ind = TRUE, useNames = FALSE)
    weighted_landscape(dim(patches), dimnames(patches), at[, 1], at[, 2], 1 * patches[at], call)
  } else if (is.numeric(patches) && length(patches) == 2) {
    sides <- check_numbers(patches, min = 1, whole = TRUE, call = call)
    check_patch_count(prod(sides), call)
    grid_landscape(matrix(TRUE, sides[1], sides[2]), call)
  } else {
    refuse(c(
      "{.arg patches} must be a matrix, a graph, a grid or a table, not {describe(patches)}.",
      i = "For a grid of 10 rows and 20 columns, give {.code c(10, 20)}."
    ), call)
  }
}

#' Refuse a landscape with no patch, or with more than a run could hold
#' @param count Number.
#' @param variables Number: those of the model.
#' @inheritParams refuse
#' @noRd
check_patch_count <- function(count, call, variables = 1) {
  if (count == 0) refuse("{.arg patches} has no patch.", call)
  # A stiff run holds about 50 states, and two square blocks for each patch.
  check_limit(
    c(count, variables, max(50, 2 * variables)), "cells",
    text_of("A run of {variables} variable{?s} on {with_commas(count)} patches"),
    "Use fewer patches, or merge species with `trophic_species()`.", call
  )
}

#' Make the tables `patches` and `connections`
#' @param patches List of columns; without `patch`, the patches are numbered.
#' @param count Whole number of patches.
#' @param from,to Integer vectors.
#' @param weight,distance Numeric vectors.
#' @param grid Integer vector: the rows and columns of a grid; or `NULL`.
#' @inheritParams refuse
#' @noRd
new_landscape <- function(patches, count, from, to, weight, call, distance = 1, grid = NULL) {
  check_patch_count(count, call)
  labels <- patches[["patch"]] %||% seq_len(count)
  refuse_culprits(
    labels[duplicated(labels) | is.na(labels)], "Each patch needs a name of its own, unlike",
    "Rename them.", call
  )
  patches$patch <- labels
  weight <- rep_len(weight, length(from))
  distance <- rep_len(distance, length(from))
  if (length(from) > 0) {
    check_numbers(weight, min = 0, max = 1e100, arg = "patches", call = call)
    check_numbers(distance, min = 0, arg = "distance", call = call)
  }
  if (any(from == to & weight > 0)) add_note("Ignored the connections from a patch to itself.")
  kept <- from != to & weight > 0
  connections <- list(
    from = as.integer(from), to = as.integer(to), weight = as.double(weight),
    distance = as.double(distance)
  )
  list(
    patches = plain_table(patches, "patch"),
    connections = plain_table(lapply(connections, `[`, kept)), grid = grid
  )
}

#' Is this a map of patches, and not a matrix of their connections?
#' @param x Any value.
#' @noRd
is_grid <- function(x) {
  if (!is.matrix(x) || is.numeric(x)) {
    return(FALSE)
  }
  is_named <- !is.null(rownames(x)) && identical(rownames(x), colnames(x))
  is_adjacency <- is.logical(x) && nrow(x) == ncol(x) && !anyNA(x) && (is_named || !any(diag(x)))
  if (is_adjacency) add_note("Took the matrix for connections between patches, and not for a grid.")
  (is.logical(x) || is.character(x)) && !is_adjacency
}

#' A grid, whose cells are joined to the four beside them
#' @param map Logical matrix; or a character one of habitats, with `NA` for no patch.
#' @inheritParams refuse
#' @noRd
grid_landscape <- function(map, call) {
  is_patch <- if (is.logical(map)) map & !is.na(map) else !is.na(map) & map != ""
  number <- replace(array(NA_integer_, dim(map)), is_patch, seq_len(sum(is_patch)))
  pairs <- rbind(
    cbind(c(number[-1, ]), c(number[-nrow(map), ])), cbind(c(number[, -1]), c(number[, -ncol(map)]))
  )
  pairs <- pairs[!is.na(pairs[, 1] + pairs[, 2]), , drop = FALSE]
  # The first row is at the top, as when the matrix is printed.
  patches <- list(x = col(map)[is_patch], y = nrow(map) + 1L - row(map)[is_patch])
  if (is.character(map)) patches$habitat <- map[is_patch]
  new_landscape(patches, sum(is_patch), c(pairs), c(pairs[, 2:1]), 1, call, grid = dim(map))
}

#' The cells of a matrix `W[to, from]`
#' @param sides Integer vector: its dimensions.
#' @param names List: its dimnames.
#' @inheritParams new_landscape
#' @noRd
weighted_landscape <- function(sides, names, to, from, weight, call) {
  if (sides[1] != sides[2] || anyNA(weight)) {
    refuse(c(
      "A matrix of numbers holds the connections, so it must be square and have no NA.",
      i = "A grid is a matrix of TRUE and FALSE, or of the names of habitats."
    ), call)
  }
  labels <- names[[1]] %||% names[[2]]
  if (!is.null(names[[1]]) && !is.null(names[[2]])) {
    if (!setequal(names[[1]], names[[2]])) {
      refuse("The rows and columns of {.arg patches} must name the same patches.", call)
    }
    from <- match(names[[2]], labels)[from]
  }
  new_landscape(list(patch = labels), sides[1], from, to, weight, call)
}

#' An igraph
#' @inheritParams as_landscape
#' @noRd
graph_landscape <- function(patches, call) {
  need_package("igraph", "to read a graph", call)
  ends <- igraph::as_edgelist(patches, names = FALSE)
  edges <- igraph::edge_attr(patches)
  if (!igraph::is_directed(patches)) ends <- rbind(ends, ends[, 2:1, drop = FALSE])
  own <- igraph::vertex_attr(patches)
  columns <- c(list(patch = own[["name"]]), own[intersect(c("x", "y", "habitat"), names(own))])
  new_landscape(
    columns, igraph::vcount(patches), ends[, 1], ends[, 2], edges[["weight"]] %||% 1, call,
    edges[["distance"]] %||% 1
  )
}

#' A table of one-way connections
#' @param table Data frame with `from` and `to`.
#' @inheritParams refuse
#' @noRd
listed_landscape <- function(table, call) {
  refuse_culprits(
    setdiff(names(table), c("from", "to", "weight", "distance")),
    "A table of connections has no use for the column", "It may have a weight and a distance.", call
  )
  labels <- unique(c(table$from, table$to))
  if (is.numeric(labels)) labels <- sort(labels, na.last = TRUE)
  from <- match(table$from, labels)
  to <- match(table$to, labels)
  one_way <- !pair_keys(to, from, length(labels)) %in% pair_keys(from, to, length(labels))
  if (any(one_way)) {
    add_note("{sum(one_way)} connection{?s} lead{?s/} one way only, with no row for the way back.")
  }
  new_landscape(
    list(patch = labels), length(labels), from, to, table[["weight"]] %||% 1, call,
    table[["distance"]] %||% 1
  )
}

#' Patches with coordinates, whose connections weaken with distance
#' @param table Data frame.
#' @inheritParams as_landscape
#' @noRd
scattered_landscape <- function(table, kernel, reach, call) {
  if (!all(c("x", "y") %in% names(table))) {
    refuse(c(
      "A table of {.arg patches} needs the columns {.field x} and {.field y}.",
      i = "A table of connections has {.field from} and {.field to}."
    ), call)
  }
  check_patch_count(nrow(table), call)
  x <- check_numbers(table$x, min = -1e100, max = 1e100, arg = "patches$x", call = call)
  y <- check_numbers(table$y, min = -1e100, max = 1e100, arg = "patches$y", call = call)
  if (!is.function(kernel)) {
    sides <- c(diff(range(x)), diff(range(y)))
    spacing <- max(sqrt(prod(sides) / length(x)), max(sides) / max(length(x) - 1, 1), 1e-100)
    scale <- check_number(kernel %||% (spacing / 2), above = 0, arg = "kernel", call = call)
    if (is.null(kernel)) {
      add_note("Connections weaken e-fold in a distance of {signif(scale, 3)}: see {.arg kernel}.")
    }
    reach <- reach %||% (7 * scale)
    kernel <- function(distance) exp(-distance / scale)
  }
  pairs <- pairs_within(
    x, y, check_number(reach %||% 1e200, above = 0, arg = "reach", call = call), call
  )
  weight <- if (length(pairs$from) > 0) kernel(pairs$distance) else numeric()
  if (!is.numeric(weight) || length(weight) != length(pairs$from) || !all(is.finite(weight))) {
    refuse("{.arg kernel} must give one finite number for each distance that it is given.", call)
  }
  new_landscape(c(table), nrow(table), pairs$from, pairs$to, weight, call, pairs$distance)
}

#' The ordered pairs of points that are within some distance, as `from`, `to` and `distance`
#'
#' The points are sorted into squares of that size, so only those in nine squares are compared.
#' @param x,y Numeric vectors.
#' @param reach Number.
#' @inheritParams refuse
#' @noRd
pairs_within <- function(x, y, reach, call) {
  side <- max(reach, diff(range(x)) / 1e6, diff(range(y)) / 1e6)
  square <- floor((x - min(x)) / side) * 2e6 + floor((y - min(y)) / side)
  by_square <- order(square)
  # The three squares of one column are next to each other in that order.
  middle <- rep(square, 3) + rep(c(-2e6, 0, 2e6), each = length(x))
  first <- findInterval(middle - 1.5, square[by_square]) + 1
  counts <- findInterval(middle + 1.5, square[by_square]) - first + 1
  check_limit(c(sum(counts), 10), "cells", "The connections", "Give a shorter `reach`.", call)
  from <- rep(rep(seq_along(x), 3), counts)
  to <- by_square[sequence(counts, first)]
  distance <- sqrt((x[from] - x[to])^2 + (y[from] - y[to])^2)
  lapply(list(from = from, to = to, distance = distance), `[`, from != to & distance <= reach)
}

#' A landscape whose connections are stronger along a current, and weaker against it
#' @param landscape List from `as_landscape()`.
#' @param current Any value.
#' @inheritParams refuse
#' @noRd
with_current <- function(landscape, current, call) {
  current <- check_numbers(current, call = call)
  places <- landscape$patches
  if (length(current) != 2 || !is.numeric(places[["x"]]) || !is.numeric(places[["y"]])) {
    refuse(
      "{.arg current} must be two numbers, for patches that have {.field x} and {.field y}.", call
    )
  }
  ends <- landscape$connections
  along <- current[1] * (places$x[ends$to] - places$x[ends$from]) +
    current[2] * (places$y[ends$to] - places$y[ends$from])
  # This keeps the difference of the two directions equal to the current, however strong that is.
  factor <- ifelse(along == 0, 1, -along / expm1(-along))
  landscape$connections$weight <- ends$weight * factor
  landscape
}

#' The rows of the patches that a user chose
#' @param patch Any value: names or numbers of patches, habitats, or a logical vector or grid.
#' @param space A checked spatial model.
#' @inheritParams check_object
#' @noRd
check_patches <- function(patch, space, arg = "patch", call = caller_env()) {
  patches <- space$patches
  if (is.null(patch)) {
    return(seq_len(nrow(patches)))
  }
  if (is.factor(patch)) patch <- as.character(patch)
  if (is.logical(patch) && identical(dim(patch), space[["grid"]]) && is.matrix(patch)) {
    patch <- patch[cbind(nrow(patch) + 1 - patches$y, patches$x)]
  }
  if (is.logical(patch) && length(patch) == nrow(patches) && !anyNA(patch) && !is.matrix(patch)) {
    return(which(patch))
  }
  if (!is.character(patch) && !is.numeric(patch)) {
    refuse(c(
      "{.arg {arg}} must choose patches, and cannot be {describe(patch)}.",
      i = "Give their names or numbers, a habitat, or TRUE or FALSE for each."
    ), call)
  }
  by_row <- is.numeric(patch) && is.character(patches$patch)
  rows <- match(patch, if (by_row) seq_len(nrow(patches)) else patches$patch)
  habitats <- intersect(patch[is.na(rows)], patches[["habitat"]])
  refuse_culprits(
    setdiff(patch[is.na(rows)], habitats), "There is no patch or habitat called",
    "They are listed in {.code as.data.frame(model)}.", call
  )
  unique(c(rows[!is.na(rows)], which(patches[["habitat"]] %in% habitats)))
}
