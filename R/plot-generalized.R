exponent_labels <- c(
  production = "Production exponent, S", feeding = "Feeding exponent, F",
  mortality = "Mortality exponent, M", consumer = "Consumer exponent, psi"
)

#' The two exponents to draw: feeding and production, unless one is fixed and mortality is not
#' @param points Data frame with a column for each exponent.
#' @noRd
plane_axes <- function(points) {
  candidates <- c("feeding", "production", "mortality")
  varies <- vapply(candidates, function(name) length(unique(points[[name]])) > 1, NA)
  candidates[sort(order(!varies)[1:2])]
}

#' Tile a plane of exponents, however unevenly spaced
#' @param points Data frame with a column for each of `axes`, and `fill`.
#' @param axes Character vector: the horizontal and the vertical exponent.
#' @param fill String: the column that sets the colour.
#' @noRd
plot_plane <- function(points, axes, fill) {
  scales <- list(x = scale_x_continuous, y = scale_y_continuous)
  for (k in 1:2) {
    side <- names(scales)[k]
    values <- points[[axes[k]]]
    own <- anyNA(values)
    if (own) values[] <- 0
    ticks <- unique(values)
    points[paste0(side, c("min", "max"))] <- cell_edges(values)
    scales[[k]] <- scales[[k]](
      exponent_labels[[axes[k]]],
      expand = c(0, 0), breaks = if (length(ticks) == 1) ticks else ggplot2::waiver(),
      labels = if (own) "own" else number_labels
    )
  }
  ggplot2::ggplot(points) +
    ggplot2::geom_rect(ggplot2::aes(
      xmin = .data$xmin, xmax = .data$xmax, ymin = .data$ymin, ymax = .data$ymax,
      fill = .data[[fill]], colour = ggplot2::after_scale(.data$fill)
    ), linewidth = 0.2) +
    unname(scales) +
    plot_theme()
}

#' @export
autoplot.trophodyn_profile <- function(object, ...) {
  check_no_dots(...)
  points <- as.data.frame(object)
  axes <- plane_axes(points)
  subtitle <- stable_text(object$stable)
  if (length(object$notes) > 0) subtitle <- paste0(subtitle, ": zero is always an eigenvalue")
  layers <- if ("mortality" %in% axes) 1 else length(object$mortality)
  if (layers <= 1) {
    points$verdict <- factor(points$stable, c(TRUE, FALSE), c("stable", "not stable"))
    colours <- c(stable = class_colours[["stable"]], "not stable" = "grey88")
    return(
      plot_plane(points, axes, "verdict") +
        ggplot2::scale_fill_manual(NULL, values = colours) +
        ggplot2::labs(subtitle = subtitle)
    )
  }
  plane <- points[seq_len(nrow(points) / layers), axes]
  plane$prop_stable <- as.vector(rowMeans(object$stable, dims = 2))
  ends <- number_text(range(object$mortality))
  plot_plane(plane, axes, "prop_stable") +
    ggplot2::scale_fill_gradient(
      paste("Share stable,\nM from", paste(ends, collapse = " to ")),
      low = "grey88", high = class_colours[["stable"]], limits = c(0, 1)
    ) +
    ggplot2::labs(subtitle = subtitle)
}

#' @export
autoplot.trophodyn_difference <- function(object, show = "change", ...) {
  if (has_other_names("autoplot.trophodyn_difference", ...names())) {
    return(with_own_names("autoplot.trophodyn_difference"))
  }
  check_no_dots(...)
  check_choice(show, intersect(c("change", "leading_change"), c("change", names(object))))
  is_axis <- function(values) is.double(values) && (all(is.na(values)) || all(is.finite(values)))
  fields <- list(production = is_axis, feeding = is_axis, mortality = is_axis, change = is.factor)
  check_result(
    object, "trophodyn_difference", "a result of `profile_difference()`",
    finite = setdiff(show, "change"), fields = fields
  )
  axes <- plane_axes(object)
  colours <- c(plot_colours[c("sky", "blue", "vermilion")], "grey88")
  plot_plane(plain_table(object), axes, show) +
    list(
      if (show == "change") {
        ggplot2::scale_fill_manual(NULL, values = stats::setNames(colours, profile_changes))
      } else {
        ggplot2::scale_fill_gradient2(
          "Change in leading\nreal part",
          low = class_colours[["stable"]], high = class_colours[["unstable"]],
          labels = number_labels
        )
      },
      if (!"mortality" %in% axes && length(unique(object$mortality)) > 1) {
        ggplot2::facet_wrap(
          ggplot2::vars(M = signif(.data$mortality, 6)),
          labeller = ggplot2::as_labeller(function(m) paste("M:", number_text(as.numeric(m), 6)))
        )
      }
    )
}

#' @export
autoplot.trophodyn_generalized <- function(object, ...) {
  check_no_dots(...)
  species <- as.data.frame(object)
  species <- species[!species$constant, ]
  signs <- c(
    production = 1, feeding = 1, inflow = 1, mortality = -1, predation = -1, competition = -1,
    removal = -1
  )
  signs <- signs[paste0(names(signs), "_share") %in% names(species)]
  shares <- data.frame(
    species = factor(species$species, species$species[order(-species$turnover)]),
    flow = factor(rep(names(signs), each = nrow(species)), names(signs)),
    share = unlist(species[paste0(names(signs), "_share")]) * rep(signs, each = nrow(species))
  )
  colours <- c(
    production = "green", feeding = "blue", inflow = "sky", mortality = "orange",
    predation = "vermilion", competition = "purple", removal = "black"
  )
  colours <- plot_colours[colours[names(signs)]]
  ggplot2::ggplot(shares[shares$share != 0, ], ggplot2::aes(.data$share, .data$species)) +
    ggplot2::geom_col(ggplot2::aes(fill = .data$flow), orientation = "y", width = 1) +
    ggplot2::scale_fill_manual(NULL, values = stats::setNames(colours, names(signs))) +
    scale_x_continuous(labels = function(x) number_labels(abs(x))) +
    species_axis("y", levels(shares$species), "Species, by turnover") +
    ggplot2::labs(x = "Share of losses (left) and of gains (right)") +
    plot_theme() +
    ggplot2::theme(axis.text.y = ggplot2::element_text(size = name_size(nrow(species))))
}

#' @export
autoplot.trophodyn_sample <- function(object, ...) {
  check_no_dots(...)
  draws <- as.data.frame(object)
  drawn <- Filter(
    function(values) !anyNA(values) && diff(range(values)) > 0,
    draws[intersect(names(exponent_labels), names(draws))]
  )
  if (length(drawn) == 0) {
    refuse(c("No exponent varies in {.arg object}.", i = "Draw more replicates, from ranges."))
  }
  bins <- do.call(rbind, lapply(names(drawn), function(name) {
    tenth <- ceiling(10 * rank(drawn[[name]], ties.method = "first") / nrow(draws))
    data.frame(
      exponent = factor(exponent_labels[[name]], exponent_labels),
      mean = c(tapply(drawn[[name]], tenth, mean)),
      prop_stable = c(tapply(draws$stable, tenth, mean))
    )
  }))
  ggplot2::ggplot(bins, ggplot2::aes(.data$mean, .data$prop_stable)) +
    ggplot2::geom_line(colour = class_colours[["stable"]]) +
    ggplot2::geom_point(colour = class_colours[["stable"]]) +
    ggplot2::facet_wrap("exponent", scales = "free_x") +
    ggplot2::labs(
      x = "Mean over species, in ten groups of replicates", y = "Share stable, P",
      subtitle = stable_text(object$stable)
    ) +
    plot_theme()
}

#' @export
autoplot.trophodyn_link_effects <- function(object, ...) {
  check_no_dots(...)
  what <- "a result of `link_effects()`"
  check_result(object, "trophodyn_link_effects", what, c("resource", "consumer"), finite = "effect")
  shown <- utils::head(plain_table(object)[order(-abs(object$effect)), ], 25)
  labels <- make.unique(link_labels(shown))
  shown$link <- factor(labels, labels[order(shown$effect)])
  shown$role <- ifelse(shown$effect >= 0, "stable", "unstable")
  ggplot2::ggplot(shown, ggplot2::aes(.data$effect, .data$link, fill = .data$role)) +
    ggplot2::geom_col(orientation = "y", show.legend = FALSE) +
    ggplot2::geom_vline(xintercept = 0) +
    ggplot2::scale_fill_manual(values = class_colours) +
    ggplot2::labs(
      x = "Stable share with the link, minus that without", y = "Resource -> consumer",
      subtitle = if (all(object$effect == 0) && isTRUE(all(object[["prop_stable"]] == 0))) {
        "No point is stable, with or without any one link"
      } else if (nrow(object) > 25) {
        paste("The 25 largest effects of", nrow(object))
      }
    ) +
    plot_theme()
}

#' @export
autoplot.trophodyn_link_sequence <- function(object, ...) {
  check_no_dots(...)
  what <- "a result of `link_sequence()`"
  check_result(object, "trophodyn_link_sequence", what, finite = c("step", "prop_stable"))
  ggplot2::ggplot(plain_table(object), ggplot2::aes(.data$step, .data$prop_stable)) +
    ggplot2::geom_step(colour = "grey50") +
    ggplot2::geom_point(colour = class_colours[["stable"]]) +
    scale_x_continuous(breaks = function(limits) unique(round(pretty(limits)))) +
    ggplot2::expand_limits(y = 0) +
    ggplot2::labs(x = "Links added", y = "Share stable, P") +
    plot_theme()
}

#' @export
autoplot.trophodyn_path <- function(object, ...) {
  check_no_dots(...)
  check_path(object)
  values <- object$eigenvalues[object$eigenvalues$imaginary >= 0, ]
  values$kind <- factor(values$imaginary > 0, c(FALSE, TRUE), c("real", "complex pair"))
  changes <- stability_changes(object)
  leading <- object$path$leading
  # In the stable part of the path, the leading real part can be orders of magnitude closer to 0
  # than elsewhere. The axis is scaled to that part.
  reach <- if (nrow(changes) > 0 && min(leading) < 0) -3 * min(leading) else max(abs(leading))
  shown <- values[abs(values$real) <= 1.5 * reach, ]
  ggplot2::ggplot(shown, ggplot2::aes(.data$position, .data$real)) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey40") +
    ggplot2::geom_vline(xintercept = changes$position, linetype = "dashed", colour = "grey40") +
    ggplot2::geom_point(ggplot2::aes(colour = .data$kind), size = 0.7) +
    ggplot2::scale_colour_manual(
      "Eigenvalue",
      values = c(real = "black", "complex pair" = plot_colours[["green"]])
    ) +
    scale_x_continuous(limits = c(0, 1), sec.axis = if (nrow(changes) > 0) {
      labels <- ifelse(changes$type == "hopf", "H", "Z")
      ggplot2::dup_axis(name = "Z: zero; H: Hopf", breaks = changes$position, labels = labels)
    } else {
      ggplot2::waiver()
    }) +
    ggplot2::labs(x = "Position along the path", y = "Real part (per unit time)") +
    plot_theme()
}
