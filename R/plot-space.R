# Maps of landscapes, and of their runs.

#' Where to draw each patch: at its coordinates, or else on a circle
#' @inheritParams standing_patches
#' @noRd
patch_places <- function(space) {
  patches <- space$patches
  if (table_of(finite = c("x", "y"))(patches)) {
    return(patches[c("x", "y")])
  }
  turn <- 2 * (seq_len(nrow(patches)) - 1) / nrow(patches)
  data.frame(x = sinpi(turn), y = cospi(turn))
}

#' A map of a table with `x`, `y` and `value`: cells for a grid, and otherwise points and
#' connections
#' @param table Data frame.
#' @param size Number: of the points.
#' @inheritParams standing_patches
#' @noRd
patch_map <- function(table, space, size) {
  places <- patch_places(space)
  ends <- space$connections[space$connections$weight > 0, ]
  ends <- utils::head(ends[order(-ends$weight), ], 4000)
  lines <- data.frame(
    places[ends$from, ], xend = places$x[ends$to], yend = places$y[ends$to],
    strength = 0.6 * sqrt(ends$weight / max(ends$weight, 0))
  )
  marks <- if (!is.null(space[["grid"]])) {
    ggplot2::geom_tile(ggplot2::aes(fill = .data$value), width = 1, height = 1)
  } else {
    list(
      ggplot2::geom_segment(
        ggplot2::aes(xend = .data$xend, yend = .data$yend, alpha = .data$strength), lines,
        colour = "grey50", linewidth = 0.3
      ),
      ggplot2::scale_alpha_identity(),
      ggplot2::geom_point(ggplot2::aes(fill = .data$value), shape = 21, size = size, stroke = 0.2)
    )
  }
  blank <- ggplot2::element_blank()
  ggplot2::ggplot(table, ggplot2::aes(.data$x, .data$y)) +
    marks +
    ggplot2::coord_fixed(clip = "off") +
    plot_theme() +
    ggplot2::theme(axis.title = blank, axis.text = blank, axis.ticks = blank, panel.grid = blank)
}

#' @rdname spatial_model
#' @export
autoplot.trophodyn_spatial <- function(object, ...) {
  check_no_dots(...)
  patches <- as.data.frame(object)
  kind <- as.character(patches[["habitat"]] %||% rep("patch", nrow(patches)))
  kind <- ifelse(patches[["closed"]] %||% FALSE & !is.na(kind), paste0(kind, ", closed"), kind)
  kind[which(patches[["destroyed"]] %||% FALSE)] <- "destroyed"
  table <- cbind(patch_places(object), value = kind)
  count <- count_distinct(kind)
  figure <- patch_map(table, object, max(1, min(4, 30 / sqrt(nrow(table))))) +
    ggplot2::scale_fill_manual(
      NULL, values = group_colours(count), guide = if (count > 1) "legend" else "none"
    )
  if (nrow(table) > 30) {
    return(figure)
  }
  figure +
    ggplot2::geom_text(
      label = patches$patch, size = 3, vjust = if (is.null(object[["grid"]])) -1.2 else 0.5
    )
}

#' @rdname spatial-questions
#' @param show String: `"map"` draws a map of each species at several times. `"series"` draws
#'   biomass through time, with a panel for each patch. `NULL` takes `"series"` for up to 12
#'   patches, and `"map"` for more.
#' @param species Names of the species to draw, or `NULL` for those that differ most between
#'   patches.
#' @param at For `"map"`, which of the run's times to draw. For `"series"`, which patches. `NULL`
#'   picks evenly spaced ones.
#' @export
autoplot.trophodyn_spatial_run <- function(object, ..., show = NULL, species = NULL, at = NULL) {
  check_no_dots(...)
  space <- check_spatial_run(object)$model
  count <- nrow(space$patches)
  is_map <- check_choice(
    show %||% if (count > 12) "map" else "series", c("map", "series"), "show"
  ) == "map"
  names <- space$moves$species
  evenly <- function(size, most) unique(round(seq(1, size, length.out = min(size, most))))
  some <- object$biomass[evenly(length(object$times), 5), , , drop = FALSE]
  contrast <- apply(some, 3, function(cells) {
    max(apply(cells, 1, function(row) diff(range(row)))) / max(cells, 1e-300)
  })
  shown <- species %||% names[sort(utils::head(order(-contrast), if (is_map) 4 else 8))]
  shown <- names[check_species(shown, names, "species")]
  if (length(shown) == 0) refuse("{.arg species} must name at least one.")
  caption <- if (is.null(species)) choice_caption(shown, names, "that differ most between patches")
  rows <- seq_along(object$times)
  patches <- seq_len(count)
  if (is_map) {
    rows <- if (is.null(at)) {
      evenly(length(rows), 5)
    } else {
      match(snap_times(check_numbers(at), object$times), object$times)
    }
    if (anyNA(rows)) refuse("{.arg at} must be some of the run's times.")
  } else {
    patches <- if (is.null(at)) evenly(count, 12) else check_patches(at, space, "at")
  }
  cells <- object$biomass[rows, patches, shown, drop = FALSE]
  table <- by_patch_table(cells, list(time = object$times[rows]), patches, c("species", "biomass"))
  table$species <- factor(table$species, shown)
  units <- model_units(space$model, shown)
  figure <- if (is_map) run_maps(table, space, units) else patch_series(table, space, units)
  figure + ggplot2::labs(caption = caption)
}

#' Draw a spatial run as maps, or as a panel of time series for each patch
#' @param table Data frame of `time`, `species`, `biomass` and the row of each `patch`.
#' @inheritParams standing_patches
#' @inheritParams unit_title
#' @noRd
run_maps <- function(table, space, units) {
  least <- tapply(table$biomass, table$species, min)
  most <- tapply(table$biomass, table$species, max)
  # Set a least range, or differences that are only the solver's error would look like a pattern.
  span <- pmax(most - least, 1e-4 * most, 1e-300)
  table$value <- (table$biomass - least[table$species]) / span[table$species]
  levels(table$species) <- paste0(
    wrap_names(names(most), 18), "\n", number_text(least), " to ", number_text(most)
  )
  times <- unique(table$time)
  titles <- unit_title(paste("Time", number_text(times, 8)), "time", units)
  table$time <- factor(table$time, times, titles)
  table <- cbind(table, patch_places(space)[table$patch, ], row.names = NULL)
  patch_map(table, space, max(0.7, min(3, 15 / sqrt(nrow(space$patches))))) +
    ggplot2::facet_grid(ggplot2::vars(.data$species), ggplot2::vars(.data$time)) +
    ggplot2::scale_fill_viridis_c(
      unit_title("Biomass", "biomass", units, "\n"),
      limits = 0:1, breaks = 0:1, labels = c("lowest", "highest")
    ) +
    ggplot2::theme(strip.text.y = ggplot2::element_text(angle = 0))
}

patch_series <- function(table, space, units) {
  labels <- space$patches$patch
  rows <- unique(table$patch)
  table$patch <- factor(
    table$patch, rows, if (is.numeric(labels)) paste("Patch", labels[rows]) else labels[rows]
  )
  is_wide <- diff(log10(range(pmax(tapply(table$biomass, table$species, max), 1e-300)))) > 1.5
  if (is_wide) table <- table[table$biomass > 0, ]
  ggplot2::ggplot(table, ggplot2::aes(.data$time, .data$biomass, group = .data$species)) +
    ggplot2::geom_line() +
    run_colours(levels(table$species), nlevels(table$species) <= 16) +
    (if (is_wide) scale_y_log10() else ggplot2::expand_limits(y = 0)) +
    ggplot2::facet_wrap(ggplot2::vars(.data$patch)) +
    ggplot2::labs(x = time_title(units), y = biomass_title(FALSE, units)) +
    plot_theme()
}
