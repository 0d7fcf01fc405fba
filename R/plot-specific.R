class_shapes <- c(stable = 19, neutral = 10, unstable = 1)
class_lines <- c(stable = "solid", neutral = "dotted", unstable = "22")

#' @export
autoplot.trophodyn_fixed_points <- function(object, ...) {
  check_no_dots(...)
  check_fixed_points(object)
  if (nrow(object$points) == 0) refuse("There is no fixed point to draw.")
  states <- long_states(object)
  species <- colnames(object$biomass)
  states$species <- factor(states$species, species)
  many <- length(species) > 30
  ggplot2::ggplot(states, ggplot2::aes(.data$species, .data$biomass, colour = .data$class)) +
    ggplot2::geom_line(ggplot2::aes(group = .data$point), alpha = 0.5) +
    ggplot2::geom_point(ggplot2::aes(shape = .data$class), size = if (many) 1 else 2.5) +
    ggplot2::scale_colour_manual(NULL, values = class_colours) +
    ggplot2::scale_shape_manual(NULL, values = class_shapes) +
    species_axis("x", species, "Species") +
    biomass_scale(states$biomass) +
    ggplot2::labs(y = "Biomass", subtitle = "Each line joins one fixed point") +
    plot_theme() +
    names_along_bottom(species)
}

#' A logarithmic axis for biomasses that span decades, unless some are 0
#' @param biomass Numeric vector.
#' @noRd
biomass_scale <- function(biomass) {
  if (min(biomass) > 0 && max(biomass) > 1000 * min(biomass)) scale_y_log10()
}

#' @rdname continuation
#' @export
autoplot.trophodyn_continuation <- function(object, show = "biomass", species = NULL, ...) {
  if (has_other_names("autoplot.trophodyn_continuation", ...names())) {
    return(with_own_names("autoplot.trophodyn_continuation"))
  }
  check_no_dots(...)
  check_continuation(object)
  check_choice(show, c("biomass", "leading", "exponents"))
  names <- colnames(object$biomass)
  shown <- check_species(species %||% names, names, arg = "species")
  if (length(shown) == 0) refuse("{.arg species} must name at least one species.")
  points <- object$points
  x <- if (show == "exponents") points$feeding_exponent else points$value
  y <- switch(show,
    biomass = object$biomass[, shown, drop = FALSE],
    leading = cbind(leading = points$leading),
    exponents = cbind(exponent = points$production_exponent)
  )
  crowded <- ncol(y) > 12
  if (crowded) y[y == 0] <- NA
  at <- function(rows, ...) {
    columns <- lapply(list(x = x[rows], ...), rep, ncol(y))
    columns$species <- factor(rep(colnames(y), each = length(rows)), colnames(y))
    columns$y <- as.vector(y[rows, ])
    plain_table(columns)
  }
  runs <- stability_runs(object)
  lines <- at(runs$row, run = runs$run, class = runs$class)
  lines <- lines[!is.na(lines$x + lines$y), ]
  if (nrow(lines) == 0) refuse("This continuation has no {show} to draw.")
  found <- object$bifurcations[!duplicated(object$bifurcations$point), ]
  if (nrow(found) > 20) found <- found[which(found$before != found$after), ]
  kinds <- factor(bifurcation_names[found$type], bifurcation_names)
  marks <- at(found$point, type = kinds)
  figure <- ggplot2::ggplot(lines, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_path(ggplot2::aes(
      group = interaction(.data$run, .data$species), colour = .data$class, linetype = .data$class
    ), linewidth = if (crowded) 0.3 else 0.7) +
    ggplot2::scale_colour_manual(NULL, values = class_colours) +
    ggplot2::scale_linetype_manual(NULL, values = class_lines) +
    plot_theme()
  axes <- continuation_axes(object, show, lines$y, colnames(y))
  # With many species, the events are named on a second x axis, whose scale replaces the first.
  marks <- if (crowded) crowd_marks(object, lines) else bifurcation_marks(marks)
  suppressMessages(figure + axes + marks)
}

#' The layers that mark the events in a continuation of many species, and name the species
#' @param x A checked continuation.
#' @param lines Data frame of the lines drawn.
#' @noRd
crowd_marks <- function(x, lines) {
  changes <- boundary_changes(x)
  others <- x$bifurcations[x$bifurcations$type != "boundary", ]
  turned <- which(others$before != others$after)
  verb <- ifelse(changes$lost, "lost", ifelse(changes$gained, "invades", "could invade"))
  marks <- data.frame(
    value = c(others$value[turned], changes$value),
    label = c(
      paste0(bifurcation_names[others$type[turned]], ": stability changes", recycle0 = TRUE),
      paste(changes$species, verb, recycle0 = TRUE)
    )
  )
  marks <- marks[order(seq_len(nrow(marks)) > length(turned), marks$value), ]
  named <- lines[lines$species %in% changes$species, ]
  list(
    if (nrow(named) > 0) {
      each <- ggplot2::aes(group = interaction(.data$run, .data$species), linetype = .data$class)
      ggplot2::geom_path(each, named, show.legend = FALSE, colour = "black", linewidth = 0.4)
    },
    labelled_lines(utils::head(marks, 24), range(x$points$value), x$log, above = TRUE),
    ggplot2::labs(caption = if (nrow(named) > 0 || nrow(marks) > 24) {
      paste0("Black: the species named.", if (nrow(marks) > 24) " Only 24 events are shown.")
    })
  )
}

#' Vertical lines with upright labels, which are moved apart where they would overlap
#' @param marks Data frame of `value` and `label`.
#' @param limits Two numbers: the range of the axis.
#' @param log Flag: is that logarithmic?
#' @param above Flag: write them above the panel, and not in it?
#' @noRd
labelled_lines <- function(marks, limits, log = FALSE, above = FALSE) {
  if (nrow(marks) == 0) {
    return(NULL)
  }
  marks <- marks[order(marks$value), ]
  warp <- if (log) base::log else identity
  gaps <- 0.026 * diff(warp(limits)) * seq_len(nrow(marks))
  # Move the labels as little as possible, while keeping their order and these gaps.
  place <- stats::isoreg(warp(marks$value) - gaps)$yf
  place <- pmin(pmax(place, warp(limits[1]) - gaps[1]), warp(limits[2]) - max(gaps)) + gaps
  marks$place <- if (log) exp(place) else place
  lines <- ggplot2::geom_vline(xintercept = marks$value, colour = "grey55", linewidth = 0.3)
  if (above) {
    axis <- ggplot2::dup_axis(name = NULL, breaks = marks$place, labels = marks$label)
    return(list(
      lines, (if (log) scale_x_log10 else scale_x_continuous)(sec.axis = axis),
      ggplot2::theme(
        axis.text.x.top = ggplot2::element_text(angle = 90, hjust = 0, vjust = 0.5, size = 7),
        axis.ticks.x.top = ggplot2::element_blank()
      )
    ))
  }
  list(lines, ggplot2::geom_text(
    ggplot2::aes(.data$place, Inf, label = .data$label), marks,
    angle = 90, hjust = 1.05, vjust = -0.4, size = 2.8, colour = "grey30"
  ))
}

#' Cut a continuation's branches into stretches ("runs") of one stability class, with shared ends
#' @param x A checked continuation.
#' @return List of each vertex's `row` of `x$points`, its `run` and that run's `class`.
#' @noRd
stability_runs <- function(x) {
  points <- x$points
  from <- which(diff(points$branch) == 0)
  # A segment that starts at a bifurcation takes the class of its other end, because the class at a
  # bifurcation belongs to neither side.
  class <- points$class[from + from %in% x$bifurcations$point]
  run <- cumsum(c(TRUE, class[-1] != class[-length(class)] | diff(from) > 1))[seq_along(from)]
  closing <- which(!duplicated(run, fromLast = TRUE))
  vertex <- c(seq_along(from), closing)
  list(row = c(from, from[closing] + 1L), run = run[vertex], class = class[vertex])
}

#' The layers that mark bifurcations
#' @param marks Data frame of `x`, `y` and the factor `type`.
#' @noRd
bifurcation_marks <- function(marks) {
  marks <- marks[!is.na(marks$x + marks$y), ]
  if (nrow(marks) == 0) {
    return(NULL)
  }
  list(
    ggplot2::geom_point(ggplot2::aes(shape = .data$type), marks, size = 2.2),
    ggplot2::scale_shape_manual(NULL, values = stats::setNames(c(1, 19, 0, 4), bifurcation_names))
  )
}

#' The scales, labels and panels of a continuation's plot
#' @param x A checked continuation.
#' @param type String: what is drawn.
#' @param heights Numeric vector: the vertical coordinates.
#' @param shown Character vector: the species drawn.
#' @noRd
continuation_axes <- function(x, type, heights, shown) {
  if (type == "exponents") {
    return(mean_exponent_axes(heights))
  }
  units <- continuation_units(x, shown)
  list(
    if (x$log) scale_x_log10(),
    ggplot2::labs(
      x = unit_title(sentence_case(x$parameter), parameter_kinds[x$parameter], units),
      y = if (type == "biomass") {
        biomass_title(FALSE, units)
      } else {
        unit_title("Leading real part", "rate", units)
      }
    ),
    if (type == "biomass" && length(shown) <= 12) {
      ggplot2::facet_wrap("species", scales = "free_y", labeller = wrapped_titles(16))
    },
    if (type == "biomass") biomass_scale(heights)
  )
}

#' Axes for mean exponents: production falls without bound, so its axis turns logarithmic
#' @param production Numeric vector: the exponents drawn.
#' @noRd
mean_exponent_axes <- function(production) {
  list(
    ggplot2::labs(x = "Mean feeding exponent, F", y = exponent_labels[["production"]]),
    if (min(production) < -3) {
      decades <- pretty(c(0, log10(-min(production))))
      breaks <- c(1, 0, -10^unique(round(decades)), if (max(decades) <= 2) c(-3, -30))
      transformed_scale(scale_y_continuous, "pseudo_log", breaks = breaks)
    }
  )
}

#' @export
autoplot.trophodyn_boundary <- function(object, ...) {
  check_no_dots(...)
  check_boundary(object)
  cells <- as.data.frame(object$profile)
  cells$verdict <- factor(cells$stable, c(TRUE, FALSE), c("stable", "not stable"))
  edge <- object$boundary
  edge$type <- c(hopf = "Hopf", zero = "Zero eigenvalue")[edge$type]
  place <- ggplot2::aes(.data$feeding, .data$production)
  lowest <- as.data.frame(as.list(object$minimum))
  colours <- c(stable = plot_colours[["sky"]], "not stable" = "grey92")
  plot_plane(cells, c("feeding", "production"), "verdict") +
    ggplot2::scale_fill_manual(NULL, values = colours) +
    list(
      if (nrow(edge) > 0) {
        list(
          ggplot2::geom_point(
            ggplot2::aes(.data$feeding, .data$production, shape = .data$type), edge,
            size = 0.9
          ),
          ggplot2::scale_shape_manual(NULL, values = c(Hopf = 19, "Zero eigenvalue" = 1))
        )
      },
      if (!anyNA(lowest)) {
        list(
          ggplot2::geom_point(place, lowest, size = 3, colour = plot_colours[["vermilion"]]),
          ggplot2::labs(subtitle = paste("The large dot is F_min =", signif(lowest$feeding, 4)))
        )
      }
    )
}

#' @export
autoplot.trophodyn_portrait <- function(object, ...) {
  check_no_dots(...)
  check_portrait(object)
  limits <- object$limits
  pair <- object$species
  arrows <- object$field
  stretch <- 0.035 / sqrt((arrows$dx / limits[1])^2 + (arrows$dy / limits[2])^2)
  arrows$xend <- arrows$x + stretch * arrows$dx
  arrows$yend <- arrows$y + stretch * arrows$dy
  found <- object$fixed_points
  steady <- data.frame(
    x = found$biomass[, pair[1]], y = found$biomass[, pair[2]], class = found$points$class
  )
  paths <- object$trajectories
  paths <- paths[which(paths$x < 100 * limits[1] & paths$y < 100 * limits[2]), ]
  ggplot2::ggplot(object$nullclines, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$xend, yend = .data$yend),
      arrows[is.finite(arrows$xend + arrows$yend), ],
      colour = "grey70", linewidth = 0.3, arrow = ggplot2::arrow(length = ggplot2::unit(1, "mm"))
    ) +
    ggplot2::geom_path(ggplot2::aes(group = .data$trajectory), paths, linewidth = 0.3) +
    ggplot2::geom_path(ggplot2::aes(group = .data$piece, colour = .data$species), linewidth = 0.9) +
    ggplot2::geom_point(ggplot2::aes(shape = .data$class), steady, size = 3, stroke = 1) +
    ggplot2::scale_colour_manual("Nullcline", values = group_colours(2), limits = pair) +
    ggplot2::scale_shape_manual("Fixed point", values = class_shapes) +
    ggplot2::coord_cartesian(xlim = c(0, limits[1]), ylim = c(0, limits[2])) +
    ggplot2::labs(x = paste("Biomass of", pair[1]), y = paste("Biomass of", pair[2])) +
    plot_theme() +
    ggplot2::theme(panel.grid.major = ggplot2::element_blank())
}
