#' @rdname as.matrix.trophodyn_run
#' @export
autoplot.trophodyn_run <- function(object, species = NULL, log = TRUE, ..., relative = FALSE,
                                   labels = NULL, colour = NULL, against = NULL, names = NULL,
                                   color = NULL, show = "biomass") {
  colour <- either_spelling(colour, color)
  compared <- compared_names(names, substitute(object), substitute(against), is.null(against))
  check_run(object)
  check_flag(log)
  check_flag(relative)
  check_no_dots(...)
  if (check_choice(show, c("biomass", "auxiliary", fleet_shown)) != "biomass") {
    if (relative || !missing(log) && log || length(c(labels, colour, against)) > 0) {
      refuse("The plot of {show} takes no argument but {.arg species}.")
    }
    return(
      if (show == "auxiliary") {
        auxiliary_plot(object, species)
      } else {
        fleets_plot(object, show, species)
      }
    )
  }
  if (!is.null(against)) {
    if (!is.null(labels) || !is.null(colour)) {
      refuse("{.arg labels} and {.arg colour} are for a single run.")
    }
    return(compare_runs(list(object, against), compared, species, log, relative))
  }
  names <- colnames(object$biomass)
  shown <- names[check_species(species %||% names, names, arg = "species")]
  labelled <- intersect(shown, names[chosen_labels(labels, names, FALSE)])
  points <- run_points(object, shown, relative)
  moving <- if (is.null(labels) && length(shown) > 16) moving_most(object$biomass[, shown], 8)
  labelled <- c(labelled, moving)
  points$species <- factor(points$species, shown)
  named <- length(shown) <= 16 && is.null(colour) && is.null(labels)
  model <- if (inherits(object$model, "trophodyn_model")) object$model
  if (!named && !is.null(model[["web"]])) colour <- colour %||% "level"
  units <- model_units(model, shown)
  colouring <- species_colouring(colour, names, model)
  colours <- run_colours(shown, named)
  if (!is.null(colouring)) {
    points$colour <- colouring_values(colouring)[match(points$species, names)]
    colours <- list(ggplot2::aes(colour = .data$colour), colouring_scale(colouring))
  }
  opacity <- if (length(labelled) %in% c(0, length(shown))) 1 else 0.25
  last <- last_seen(points, "species")
  last <- last[last$species %in% object$extinctions$species, ]
  points <- points[!log | points$biomass > 0, ]
  # A species seen at one time only has no line.
  lines <- points[points$species %in% points$species[duplicated(points$species)], ]

  ggplot2::ggplot(points, ggplot2::aes(.data$time, .data$biomass, group = .data$species)) +
    ggplot2::geom_line(data = lines, linewidth = if (named) 0.7 else 0.4, alpha = opacity) +
    ggplot2::geom_point(data = last, shape = 4, show.legend = FALSE) +
    colours +
    (if (length(labelled) > 0) line_names(lines, labelled, last$species, log)) +
    least_range(points) +
    (if (log && nrow(points) > 0) scale_y_log10(breaks = log_breaks)) +
    ggplot2::labs(
      x = time_title(units), y = biomass_title(relative, units),
      subtitle = if (object$status != "completed") stop_summary(object),
      caption = if (length(moving) > 0) choice_caption(moving, shown, "that move most are named")
    ) +
    plot_theme()
}

#' The names of the species whose biomass ranges over the largest factor, if that is over 1%
#' @param biomass Matrix `[time, species]`, or one row of it as a vector.
#' @param count Whole number: the most to give.
#' @noRd
moving_most <- function(biomass, count) {
  factors <- apply(rbind(biomass), 2, function(own) max(own) / min(own))
  utils::head(names(sort(factors[which(factors > 1.01)], decreasing = TRUE)), count)
}

#' The table of a run to draw
#' @param run A checked run.
#' @param shown Character vector of species, or `NULL` for all that can be drawn.
#' @param relative Flag.
#' @inheritParams refuse
#' @noRd
run_points <- function(run, shown, relative, call = caller_env()) {
  start <- stats::setNames(run$biomass[1, ], colnames(run$biomass))
  shown <- shown %||% names(start)[!relative | start > 0]
  points <- as.data.frame(run)
  points <- points[points$species %in% shown, ]
  if (relative) {
    refuse_culprits(
      shown[start[shown] == 0], "There is no biomass at the start to compare with for",
      "Leave them out of {.arg species}, or use {.code relative = FALSE}.", call
    )
    points$biomass <- points$biomass / unname(start[points$species])
  }
  points
}

#' The last point above 0 of each line that ends at 0
#' @param points Data frame with `biomass`, in order of time within each line.
#' @param by Character vector: the columns that tell the lines apart.
#' @noRd
last_seen <- function(points, by) {
  line <- do.call(number_groups, unname(as.list(points[by])))
  ends_at_zero <- line[!duplicated(line, fromLast = TRUE) & points$biomass == 0]
  seen <- which(points$biomass > 0 & line %in% ends_at_zero)
  points[seen[!duplicated(line[seen], fromLast = TRUE)], ]
}

#' A layer that keeps a biomass axis at least 0.2% wide, so that rounding errors look flat
#' @param points Data frame with `biomass`.
#' @param by String or `NULL`: the column by which it is split into panels.
#' @noRd
least_range <- function(points, by = NULL) {
  firsts <- if (is.null(by)) utils::head(points, 1) else points[!duplicated(points[[by]]), ]
  edges <- firsts[rep(seq_len(nrow(firsts)), each = 2), ]
  edges$biomass <- edges$biomass * rep_len(c(0.999, 1.001), nrow(edges))
  ggplot2::geom_blank(data = edges)
}

#' The title of an axis of biomass
#' @param relative Flag.
#' @inheritParams unit_title
#' @noRd
biomass_title <- function(relative, units) {
  if (relative) "Biomass, relative to the start" else unit_title("Biomass", "biomass", units)
}

#' The layers that highlight some lines, and name them beyond their ends
#' @param lines Data frame of `time`, `species` and `biomass`.
#' @param labelled,extinct Vectors of species.
#' @param log Flag: is the axis logarithmic?
#' @noRd
line_names <- function(lines, labelled, extinct, log) {
  stressed <- lines[lines$species %in% labelled, ]
  if (nrow(stressed) == 0) {
    return(NULL)
  }
  ends <- stressed[!duplicated(stressed$species, fromLast = TRUE), ]
  ends <- ends[order(ends$biomass), ]
  on_axis <- if (log) log10 else identity
  # Names that would overlap are pushed up, and then all are moved back by the mean push.
  extent <- max(diff(range(on_axis(lines$biomass))), 1e-3 * if (log) 1 else max(lines$biomass))
  steps <- seq_len(nrow(ends)) * min(0.04, 1 / nrow(ends)) * extent
  heights <- cummax(on_axis(ends$biomass) - steps) + steps
  heights <- heights - mean(heights - on_axis(ends$biomass))
  ends$height <- if (log) 10^heights else heights
  span <- range(lines$time)
  ends$margin <- span[2] + 0.03 * diff(span)
  ends$label <- paste0(ends$species, ifelse(ends$species %in% extinct, " (extinct)", ""))
  room <- 0.023 * min(max(stringi::stri_length(ends$label)), 34)
  ends$label <- wrap_names(ends$label, 34)
  list(
    ggplot2::geom_line(data = stressed, linewidth = 0.8),
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$margin, yend = .data$height), ends,
      linewidth = 0.2, linetype = "11", show.legend = FALSE
    ),
    ggplot2::geom_text(
      ggplot2::aes(.data$margin, .data$height, label = .data$label), ends,
      hjust = 0, size = min(3, 75 / nrow(ends)), colour = "grey15", lineheight = 0.8
    ),
    scale_x_continuous(
      breaks = Filter(function(time) time <= span[2], pretty(span)),
      expand = ggplot2::expansion(c(0.03, room))
    )
  )
}

#' A colour for each line of a run
#' @param shown Character vector of species.
#' @param named Flag: are they few enough for a legend?
#' @noRd
run_colours <- function(shown, named) {
  if (!named) {
    return(list(
      ggplot2::aes(colour = .data$species),
      ggplot2::scale_colour_manual(values = group_colours(length(shown)), guide = "none")
    ))
  }
  # When the colours run out, they are reused with dashed and then with dotted lines.
  colours <- line_colours()
  wrapped <- function(names) wrap_names(names, 30)
  dashes <- rep(c("solid", "42", "11"), each = length(colours))
  list(
    ggplot2::aes(colour = .data$species, linetype = .data$species),
    ggplot2::scale_colour_manual(
      "Species",
      values = rep_len(colours, length(shown)), labels = wrapped
    ),
    ggplot2::scale_linetype_manual("Species", values = dashes[seq_along(shown)], labels = wrapped)
  )
}

#' A run's auxiliary variables, with a panel for each species that has some
#' @param run A checked run.
#' @param species Any value: those to draw, or `NULL` for the first 12.
#' @inheritParams refuse
#' @noRd
auxiliary_plot <- function(run, species, call = caller_env()) {
  lines <- as.data.frame(run, table = "auxiliary")
  check_model(run$model, "object$model", call)
  lines$species <- unname(variable_owners(run$model)[lines$variable])
  owners <- unique(lines$species)
  shown <- owners[check_species(species %||% utils::head(owners, 12), owners, "species", call)]
  if (length(shown) == 0) refuse("{.arg species} names no species.", call)
  lines <- lines[lines$species %in% shown, ]
  # The panel's title names the species, so the legend needs only the rest of a variable's name.
  owned <- startsWith(lines$variable, paste0(lines$species, ": "))
  lines$role <- substring(lines$variable, ifelse(owned, nchar(lines$species) + 3, 1))
  roles <- unique(lines$role)
  ggplot2::ggplot(lines, ggplot2::aes(.data$time, .data$value, group = .data$variable)) +
    ggplot2::geom_line(ggplot2::aes(colour = factor(.data$role, roles))) +
    ggplot2::scale_colour_hue(NULL, l = 55, guide = if (length(roles) <= 16) "legend" else "none") +
    species_panels(shown) +
    ggplot2::labs(
      x = time_title(run_units(run)), y = NULL,
      caption = if (is.null(species)) choice_caption(shown, owners, "that come first")
    ) +
    plot_theme()
}
