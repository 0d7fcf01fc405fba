# The result of a continuation in two parameters.

#' Make the result of a continuation in two parameters
#' @param curves List of lists from `trace_curve()`.
#' @param region List from `safe_region()`.
#' @param plane List from `new_plane()`.
#' @param names Character vector of species.
#' @inheritParams refuse
#' @noRd
new_curves <- function(curves, region, plane, names, call) {
  taken <- c("curve", "type", "species", "frequency", "bounding", "safe")
  taken <- intersect(plane$names, taken)
  refuse_culprits(taken, "A parameter may not be called", "Rename it.", call)
  values <- function(positions) {
    stats::setNames(lapply(1:2, function(k) plane$along(positions[, k], k)), plane$names)
  }
  rows <- Map(function(curve, number) {
    data.frame(
      curve = number, type = curve$type, species = names[curve$species], values(curve$positions),
      frequency = if (curve$type == "hopf") curve$frequency else NA_real_,
      bounding = curve$bounding, check.names = FALSE
    )
  }, curves, seq_along(curves))
  none <- c(
    list(curve = integer(), type = character(), species = character()),
    lapply(values(rbind(plane$start)), `[`, 0), list(frequency = numeric(), bounding = logical())
  )
  result <- new_object(list(
    curves = plain_table(bind_rows(c(list(none), rows))),
    region = plain_table(c(values(region$positions), list(safe = region$safe))),
    parameters = plane$names, log = plane$log, from = plane$values(plane$start), notes = character()
  ), "trophodyn_curves")
  with_notes({
    for (k in seq_along(curves)) {
      if ("slowed" %in% curves[[k]]$stopped) {
        add_note("Curve {k} ends where the oscillation becomes infinitely slow.")
      }
      if ("stalled" %in% curves[[k]]$stopped) {
        add_note("Curve {k} ends where it could not be followed further.")
      }
    }
    if (!any(region$safe)) {
      add_note("The starting community is stable at no point of the grid that could be reached.")
    }
    result
  })
}

#' Check the result of a continuation in two parameters
#' @param x Any value.
#' @inheritParams new_curves
#' @noRd
check_curves <- function(x, call = caller_env()) {
  is_flags <- function(flags, table) rlang::is_logical(flags, nrow(table)) && !anyNA(flags)
  fields <- list(
    parameters = function(names) rlang::is_character(names, 2) && !anyNA(names),
    curves = function(table) {
      table_of(c("type", "species"), finite = c("curve", x$parameters))(table) &&
        is_flags(table[["bounding"]], table) && all(table$type %in% names(bifurcation_names))
    },
    region = function(table) {
      table_of(finite = x$parameters, rows = 4)(table) && is_flags(table[["safe"]], table)
    },
    log = function(log) rlang::is_logical(log, 2) && !anyNA(log),
    from = function(from) all_from(from, -Inf, 2)
  )
  check_object(x, "trophodyn_curves", "a result of `continuation()`", fields, call = call)
}

#' A label for each row: the species of a boundary, or else the type of bifurcation
#' @param curves Data frame.
#' @noRd
curve_labels <- function(curves) {
  ifelse(curves$type == "boundary", curves$species, bifurcation_names[curves$type])
}

#' @export
print.trophodyn_curves <- function(x, ...) {
  curves <- check_curves(x)$curves
  each <- function(column) vapply(split(curves[[column]], curves$curve), span_text, "")
  first <- curves[!duplicated(curves$curve), ]
  lines <- paste0(
    ifelse(first$type == "boundary", "Boundary of ", ""), curve_labels(first), ": ",
    x$parameters[1], " ", each(x$parameters[1]), ", ", x$parameters[2], " ", each(x$parameters[2]),
    recycle0 = TRUE
  )
  print_summary(
    x, text_of("Continuation in {x$parameters}: {nrow(first)} curve{?s}"),
    paste("Safe at", percent_text(mean(x$region$safe)), "of the grid's points"),
    utils::head(lines, 10), if (length(lines) > 10) paste("and", length(lines) - 10, "more")
  )
}

#' @export
as.data.frame.trophodyn_curves <- function(x, ...) {
  check_curves(x)$curves
}

#' @export
autoplot.trophodyn_curves <- function(object, ...) {
  check_no_dots(...)
  check_curves(object)
  placed <- function(table) {
    table[c("x", "y")] <- table[object$parameters]
    table
  }
  curves <- placed(object$curves)
  curves$label <- curve_labels(curves)
  curves$label <- factor(curves$label, unique(curves$label))
  # Each stretch ends on the first point of the next, so that the line has no gap.
  joined <- which(diff(curves$curve) == 0)
  solid <- curves$bounding[joined] | curves$bounding[joined + 1]
  stretch <- cumsum(c(TRUE, diff(solid) != 0 | diff(joined) > 1))[seq_along(joined)]
  lines <- cbind(curves[c(joined, joined + 1), ], stretch = rep(stretch, 2), solid = rep(solid, 2))
  lines <- lines[order(lines$stretch, c(joined, joined + 1)), ]
  lines <- lines[!duplicated(lines[c("stretch", "x", "y")]), ]
  line <- function(rows, ...) {
    mapping <- ggplot2::aes(group = .data$stretch, colour = .data$label)
    if (any(rows)) ggplot2::geom_path(mapping, lines[rows, ], ...)
  }
  region <- placed(object$region)
  colours <- group_colours(nlevels(curves$label) + 1)
  ggplot2::ggplot(region[region$safe, ], ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_blank(data = region) +
    ggplot2::geom_point(shape = 15, size = 1.6, colour = "#A9D8C0") +
    line(!lines$solid, linewidth = 0.4, linetype = "22", show.legend = FALSE) +
    line(lines$solid, linewidth = 0.9) +
    ggplot2::annotate("point", object$from[1], object$from[2], shape = 4, size = 3) +
    (if (nrow(lines) > 0) {
      ggplot2::scale_colour_manual(NULL, values = setdiff(colours, plot_colours[["yellow"]]))
    }) +
    list(scale_x_log10(), scale_y_log10())[object$log] +
    ggplot2::labs(
      x = object$parameters[1], y = object$parameters[2],
      caption = paste(
        c(
          "Green: the community of the start (the cross) is stable.",
          if (any(curves$type == "boundary")) "A species' curve is where it is lost, or invades.",
          if (!all(lines$solid)) "Dashed: already unstable, or open to invasion."
        ),
        collapse = "\n"
      )
    ) +
    plot_theme() +
    ggplot2::theme(panel.grid.major = ggplot2::element_blank())
}
