#' Graphs of shared resources and shared consumers
#'
#' Makes the projections of Palamara, Zlatic and Caldarelli (2011). In the projection on
#' `"consumers"`, the nodes are the species that eat something, and two are linked if they share a
#' resource. A link's weight is the number of shared resources, divided by the number of species
#' that are eaten. In the projection on `"resources"`, the roles are swapped. A cannibal is its own
#' resource and consumer. The web's own weights are not used.
#'
#' The paper first merges species that have the same resources and consumers, but this function does
#' not. To compare with the paper, apply [trophic_species()] first.
#'
#' @param web A web, or a model that has one.
#' @param on String: `"consumers"` or `"resources"`.
#' @return A projection: a list of `on`, `species` and the symmetric matrix of `weights`, whose
#'   diagonal is 0. `as.matrix()` gives the weights, `as.data.frame()` the links as `from`, `to` and
#'   `weight`, [as_igraph()] an undirected graph, and `autoplot()` a ring of the species
#'   with similar ones side by side.
#' @references Palamara, G. M., Zlatic, V. and Caldarelli, G. (2011). Population dynamics on complex
#'   food webs.
#' @seealso [projection_metrics()], [competition_model()]
#' @examples
#' rivals <- projection(benguela, "consumers")
#' rivals
#' head(as.data.frame(rivals))
#' autoplot(rivals)
#' @export
projection <- function(web, on = "consumers") {
  web <- web_of(web)
  check_square(web$species$species)
  check_choice(on, projection_sides)
  consumers <- on == "consumers"
  species <- intersect(web$species$species, web$links[[if (consumers) "consumer" else "resource"]])
  weights <- cpp_projection(core_web(web), consumers)
  dimnames(weights) <- list(species, species)
  new_object(list(on = on, species = species, weights = weights), "trophodyn_projection")
}

projection_sides <- c("consumers", "resources")

#' The structure of a web's projections
#'
#' The measures of Table 1 of Palamara, Zlatic and Caldarelli (2011), for both [projection()]s of
#' one web, or of each web in an [ensemble()]. Only `mean_weight` uses the weights, and paths are
#' counted in links. The web is used as it is; the paper first merges it into [trophic_species()].
#'
#' @inheritParams projection
#' @return A data frame with a row for each projection, named in `on`. For \eqn{n} species and
#'   \eqn{m} links it has
#'
#'   | Column | In the paper | |
#'   |---|---|---|
#'   | `species`, `links` | S, L | \eqn{n} and \eqn{m} |
#'   | `links_per_species` | z | \eqn{m / n}, which is half the mean degree |
#'   | `connectance` | C | the share of pairs that are linked |
#'   | `clustering` | Cl | the mean local clustering; a species with under two links scores 0 |
#'   | `mean_weight` | w | the mean weight of the links |
#'   | `diameter` | D | the longest of the shortest paths |
#'   | `path_all` | lG | the mean shortest path, taken as 0 for a pair that no path joins |
#'   | `path_connected` | lR | the same, over the pairs that a path joins |
#'   | `prop_connected` | lG / lR | the share of pairs that a path joins |
#'
#'   A mean or a maximum of no values is `NA`. `measure_projection()` gives a measure that has these
#'   columns twice, with the prefixes `consumers_` and `resources_`.
#' @inherit projection references
#' @examples
#' projection_metrics(chesapeake)
#' recipe <- niche_recipe(30, c(0.05, 0.1, 0.2))
#' results <- ensemble(recipe, measure_projection(), 20, seed = 1, threads = 1)
#' autoplot(results, y = "consumers_clustering")
#' @export
projection_metrics <- function(web) {
  web <- web_of(web)
  check_square(web$species$species)
  rows <- lapply(c(TRUE, FALSE), cpp_projection_metrics, web = core_web(web))
  plain_table(c(list(on = projection_sides), Map(c, rows[[1]], rows[[2]])))
}

#' @rdname projection_metrics
#' @export
measure_projection <- function() {
  new_dense_measure("projection")
}

#' A measure that refuses webs whose matrices would not fit in memory
#' @param kind String.
#' @inheritParams refuse
#' @noRd
new_dense_measure <- function(kind, call = caller_env()) {
  new_measure(kind, list(most_species = floor(sqrt(current_limit("cells", call)))))
}

#' Check a projection
#' @param x Any value.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
check_projection <- function(x, arg = caller_arg(x), call = caller_env()) {
  fields <- list(
    on = function(on) rlang::is_string(on, projection_sides),
    species = function(ids) rlang::is_bare_character(ids) && !anyNA(ids) && !anyDuplicated(ids),
    weights = function(weights) {
      size <- length(x$species)
      identical(dim(weights), c(size, size)) && all_from(weights, 0, size^2) && all(weights <= 1)
    }
  )
  check_object(x, "trophodyn_projection", "a result of `projection()`", fields, arg, call)
}

#' @export
print.trophodyn_projection <- function(x, ...) {
  check_projection(x)
  links <- sum(x$weights > 0) / 2
  alone <- x$species[rowSums(x$weights) == 0]
  print_summary(
    x, paste0(
      "Projection on ", x$on, ": ", with_commas(length(x$species)), " species, ",
      with_commas(links), if (links == 1) " link" else " links"
    ),
    if (length(alone) > 0) text_of("Linked to no other: {.val {few(alone)}}")
  )
}

#' @export
as.matrix.trophodyn_projection <- function(x, ...) {
  check_projection(x)
  x$weights
}

#' @export
as.data.frame.trophodyn_projection <- function(x, ...) {
  check_projection(x)
  at <- which(x$weights > 0 & lower.tri(x$weights), arr.ind = TRUE)
  data.frame(from = x$species[at[, 2]], to = x$species[at[, 1]], weight = x$weights[at])
}

#' A projection as an igraph
#' @param x A projection.
#' @noRd
projection_graph <- function(x) {
  check_projection(x)
  graph <- igraph::graph_from_adjacency_matrix(unname(x$weights), "upper", weighted = TRUE)
  igraph::set_vertex_attr(graph, "name", value = x$species)
}

#' @rdname projection
#' @param object A result of `projection()`.
#' @inheritParams autoplot.foodweb
#' @export
autoplot.trophodyn_projection <- function(object, ..., labels = NULL) {
  check_no_dots(...)
  check_projection(object)
  size <- length(object$species)
  if (size == 0) refuse("{.arg object} has no species to draw: its web has no links.")
  place <- seq_len(size)
  if (size > 2) place <- order(stats::hclust(stats::as.dist(1 - object$weights), "average")$order)
  turn <- 2 * pi * (place - 0.5) / size
  nodes <- data.frame(species = object$species, x = sin(turn), y = cos(turn))
  nodes$angle <- ifelse(nodes$x < 0, 270, 90) - turn * 180 / pi
  nodes$label <- if (size <= 60) wrap_names(nodes$species, 24) else nodes$species
  links <- as.data.frame(object)
  links <- links[order(links$weight), ]
  links[c("x", "y")] <- nodes[match(links$from, nodes$species), c("x", "y")]
  links[c("xend", "yend")] <- nodes[match(links$to, nodes$species), c("x", "y")]
  named <- nodes[chosen_labels(labels, nodes$species, size <= 200), ]
  text <- ggplot2::aes(
    1.05 * .data$x, 1.05 * .data$y,
    label = .data$label, angle = .data$angle,
    hjust = as.numeric(.data$x < 0)
  )
  longest <- max(stringi::stri_length(unlist(strsplit(named$label, "\n", fixed = TRUE))), 1)
  text_size <- min(2.8, 24 / sqrt(size), max(75 / longest, 1.3))
  reach <- c(-1, 1) * (1.1 + 0.02 * min(text_size * longest, 100))
  ggplot2::ggplot(nodes, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$xend, yend = .data$yend, colour = .data$weight), links,
      linewidth = min(1, 3 / sqrt(size))
    ) +
    ggplot2::geom_point(size = text_size / 2) +
    ggplot2::geom_text(text, named, size = text_size, lineheight = 0.8) +
    ggplot2::scale_colour_gradient(
      paste("Share of all", setdiff(projection_sides, object$on), "in common", sep = "\n"),
      low = "grey90", high = plot_colours[["blue"]], limits = c(0, NA), labels = number_labels
    ) +
    ggplot2::coord_fixed(xlim = reach, ylim = reach, clip = "off") +
    plot_theme() +
    ggplot2::theme(
      axis.title = ggplot2::element_blank(), axis.text = ggplot2::element_blank(),
      axis.ticks = ggplot2::element_blank(), panel.grid.major = ggplot2::element_blank(),
      panel.border = ggplot2::element_blank()
    )
}
