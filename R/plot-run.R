#' @rdname as.matrix.trophodyn_run
#' @export
autoplot.trophodyn_run <- function(object, species = NULL, log = TRUE, ..., relative = FALSE) {
  check_run(object)
  check_flag(log)
  check_flag(relative)
  check_no_dots(...)
  names <- colnames(object$biomass)
  shown <- names[check_species(species %||% names, names, arg = "species")]
  points <- as.data.frame(object)
  if (relative) {
    start <- stats::setNames(object$biomass[1, ], names)
    refuse_culprits(
      shown[start[shown] == 0], "There is no biomass at the start to compare with for",
      "Leave them out of {.arg species}, or use {.code relative = FALSE}.", environment()
    )
    points$biomass <- points$biomass / unname(start[as.character(points$species)])
  }
  points <- points[points$species %in% shown & (!log | points$biomass > 0), ]
  points$species <- factor(points$species, shown)
  named <- length(shown) <= 16
  web <- if (!named && is.list(object$model)) object$model[["web"]]
  if (!is.null(web)) {
    levels <- web_levels(core_web(check_web(web)))
    points$level <- levels[match(points$species, web$species$species)]
  }
  alive <- points[points$biomass > 0, ]
  lost <- names[object$biomass[length(object$times), ] == 0]
  last <- alive[!duplicated(alive$species, fromLast = TRUE), ]
  last <- last[last$species %in% intersect(lost, object$extinctions$species), ]
  # A species seen at one time only has no line.
  lines <- points[points$species %in% points$species[duplicated(points$species)], ]

  ggplot2::ggplot(points, ggplot2::aes(.data$time, .data$biomass, group = .data$species)) +
    ggplot2::geom_line(data = lines, linewidth = if (named) 0.7 else 0.4) +
    ggplot2::geom_point(data = last, shape = 4, show.legend = FALSE) +
    run_colours(shown, named, !is.null(web)) +
    (if (log && nrow(points) > 0) ggplot2::scale_y_log10(breaks = log_breaks)) +
    ggplot2::labs(
      x = "Time", y = if (relative) "Biomass, relative to the start" else "Biomass",
      subtitle = if (object$status != "completed") stop_summary(object)
    ) +
    plot_theme()
}

#' How the lines of a run are coloured
#' @param shown Character vector of species.
#' @param named,levelled Flags: colour by species? If not, are trophic levels known?
#' @noRd
run_colours <- function(shown, named, levelled) {
  if (!named && levelled) {
    return(list(
      ggplot2::aes(colour = .data$level),
      ggplot2::scale_colour_viridis_c("Trophic level", end = 0.9)
    ))
  }
  if (!named) {
    return(list(
      ggplot2::aes(colour = .data$species),
      ggplot2::scale_colour_manual(values = group_colours(length(shown)), guide = "none")
    ))
  }
  # Yellow is too faint for a line. When the colours run out, they return dashed and then dotted.
  colours <- unname(plot_colours[names(plot_colours) != "yellow"])
  dashes <- rep(c("solid", "42", "11"), each = length(colours))
  list(
    ggplot2::aes(colour = .data$species, linetype = .data$species),
    ggplot2::scale_colour_manual("Species", values = rep_len(colours, length(shown))),
    ggplot2::scale_linetype_manual("Species", values = dashes[seq_along(shown)])
  )
}
