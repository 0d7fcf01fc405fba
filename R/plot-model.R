#' Draw the fluxes or the Jacobian of a model
#'
#' @param object A model.
#' @param show String: `"fluxes"` draws the web with each link as wide as the logarithm of its flux,
#'   and `"jacobian"` the sign and size of each effect. `NULL` takes the first for a model with
#'   links.
#' @param state Biomasses, as in [fluxes()]. `NULL` takes [equilibrium()], as that does. A model
#'   that has no steady state, or none at which anything is eaten, is drawn at its initial state.
#'   The subtitle says which.
#' @param time Number: the time, under periodic forcing.
#' @param labels Flag: name the species? `NULL` does so where the names would be legible.
#' @param ... Not used.
#' @return A ggplot.
#' @examples
#' model <- parameterise(benguela)
#' autoplot(model)
#' autoplot(model, "jacobian")
#' @export
autoplot.trophodyn_model <- function(object, show = NULL, state = NULL, time = 0, labels = NULL,
                                     ...) {
  check_no_dots(...)
  check_model(object)
  if (!is.null(labels)) check_flag(labels)
  show <- show %||% if (NROW(object[["links"]]) > 0) "fluxes" else "jacobian"
  check_choice(show, c("fluxes", "jacobian"))
  shown <- if (is.null(state)) state_to_draw(object, show)
  state <- state %||% shown$state
  if (show == "fluxes") {
    figure <- flux_plot(object, fluxes(object, state, time), labels)
    return(figure + ggplot2::labs(subtitle = shown$subtitle))
  }
  cells <- jacobian(object, state, time)
  effects_plot(rownames(cells)[row(cells)], colnames(cells)[col(cells)], cells, "Effect", labels) +
    ggplot2::labs(x = "Effect of species", y = "On species", subtitle = shown$subtitle)
}

#' The `state` at which to draw a model, and a `subtitle` unless it is the one it was built at
#' @param model A checked model.
#' @param show String, as in `autoplot()`.
#' @noRd
state_to_draw <- function(model, show) {
  steady <- tryCatch(quietly(equilibrium(model)), trophodyn_error = function(error) NULL)
  start <- model$equilibrium %||% model$initial
  idle <- is.null(steady) || show == "fluxes" && !any(fluxes(model, steady) > 0)
  if (idle && !is.null(start)) {
    reason <- if (is.null(steady)) "no steady state was found" else "nothing is eaten in the end"
    return(list(state = start, subtitle = paste("At the initial state:", reason)))
  }
  lost <- sum(steady == 0)
  list(state = steady, subtitle = if (!identical(steady, model$equilibrium)) {
    paste0("At the steady state", if (lost > 0) note(", where {lost} species {?is/are} extinct"))
  })
}

#' A web with its fluxes
#' @param model A checked model.
#' @param cells Matrix from `fluxes()`.
#' @param labels Flag or `NULL`.
#' @param call Environment of the function that the user called.
#' @noRd
flux_plot <- function(model, cells, labels, call = caller_env()) {
  species <- rownames(cells)
  at <- which(cells > 0, arr.ind = TRUE)
  if (nrow(at) == 0) refuse("Nothing is eaten at this state, so there are no fluxes.", call)
  flowing <- data.frame(resource = species[at[, 1]], consumer = species[at[, 2]])
  links <- unique(rbind(model[["links"]][names(flowing)], flowing))
  layout <- web_layout(new_foodweb(links, list(species = species)), call)
  links <- layout$links
  links$flux <- cells[cbind(match(links$resource, species), match(links$consumer, species))]
  links <- links[links$flux > 0, ]
  links <- links[order(links$flux), ]
  self <- links$resource == links$consumer
  key <- function(scale, ...) {
    scale("Flux", ..., labels = function(power) signif(10^power, 2), guide = "legend")
  }
  ggplot2::ggplot(layout$species, ggplot2::aes(.data$x, .data$level)) +
    link_lines(
      ggplot2::aes(
        xend = .data$x_end, yend = .data$level_end, colour = log10(.data$flux),
        linewidth = log10(.data$flux)
      ),
      links[!self, ], nrow(links),
      alpha = 0.75
    ) +
    ggplot2::geom_point(
      ggplot2::aes(colour = log10(.data$flux)), links[self, ],
      shape = 1, size = 4, show.legend = FALSE
    ) +
    ggplot2::geom_point(size = min(2.5, max(0.8, 70 / layout$columns))) +
    key(ggplot2::scale_colour_gradientn, colours = c("#DCCB7A", "#6CC3B0", "#2F8FCB", "#08306B")) +
    key(ggplot2::scale_linewidth, range = c(0.2, 1) * min(2, 20 / sqrt(nrow(links)))) +
    web_frame(layout, labels %||% (layout$columns <= 100)) +
    ggplot2::labs(caption = if (any(self)) "Rings: cannibalism")
}

#' Signed effects between species, as a matrix
#' @param row,column Character vectors of species.
#' @param value Numeric vector.
#' @param title String.
#' @param labels Flag or `NULL`.
#' @noRd
effects_plot <- function(row, column, value, title, labels = NULL) {
  effects <- data.frame(
    row = factor(row, rev(unique(row))), column = factor(column, unique(column)),
    sign = ifelse(c(value) > 0, "positive", "negative"), size = log10(abs(c(value)))
  )
  # What is smaller still is rounding error.
  effects <- effects[which(effects$size > max(effects$size) - 13), ]
  breaks <- if (labels %||% (length(unique(row)) <= 50)) ggplot2::waiver()
  ggplot2::ggplot(effects, ggplot2::aes(.data$column, .data$row)) +
    ggplot2::geom_tile(ggplot2::aes(fill = .data$sign, alpha = .data$size)) +
    ggplot2::scale_x_discrete(drop = FALSE, breaks = breaks) +
    ggplot2::scale_y_discrete(drop = FALSE, breaks = breaks) +
    ggplot2::scale_fill_manual(
      title,
      values = c(positive = plot_colours[["blue"]], negative = plot_colours[["vermilion"]])
    ) +
    ggplot2::scale_alpha("Size (log10)", range = c(0.1, 1)) +
    ggplot2::coord_fixed() +
    plot_theme() +
    ggplot2::theme(
      axis.text = ggplot2::element_text(size = 7), panel.grid = ggplot2::element_blank(),
      axis.text.x = ggplot2::element_text(angle = 90, hjust = 1, vjust = 0.5)
    )
}
