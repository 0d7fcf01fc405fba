# The plots of a fit.

#' @rdname predict.trophodyn_fit
#' @export
autoplot.trophodyn_fit <- function(object, species = NULL, ..., show = NULL,
                                   interval = "confidence", level = 0.95) {
  if (has_other_names("autoplot.trophodyn_fit", ...names())) {
    return(with_own_names("autoplot.trophodyn_fit"))
  }
  object <- check_fit(object)
  setup <- object$setup
  check_no_dots(...)
  show <- show %||% if (has_process(setup)) "smoothed" else "forecast"
  check_prediction_type(show, object, environment(), c("residuals", "anomaly"))
  if (show == "anomaly") {
    if (!is.null(species)) refuse("The producers share one anomaly, so it takes no {.arg species}.")
    return(anomaly_plot(object, level))
  }
  names <- rownames(setup$starts)
  seen <- object$data
  seen$panel <- track_names(seen)
  panels <- seen[!duplicated(seen$panel), c(
    "panel", setdiff(names(observed_keys(seen)), c("series", "time"))
  )]
  panels <- panels[order(match(panels$species, names)), ]
  if (is.null(species)) {
    misfit <- tapply(seen$residual^2, factor(seen$panel, panels$panel), mean, na.rm = TRUE)
    panels <- panels[sort(utils::head(order(-misfit), 20)), ]
  } else {
    asked <- names[check_species(species, names)]
    unseen <- setdiff(asked, panels$species)
    panels <- plain_table(bind_rows(list(panels, list(panel = unseen, species = unseen))))
    panels <- panels[order(match(panels$species, asked), na.last = NA), ]
  }
  shown <- panels$panel
  if (length(shown) == 0) refuse("{.arg species} names no species.")
  choice <- if (is.null(species)) choice_caption(shown, seen$panel, "that are fitted worst")
  if (!identical(seen$panel, seen$species)) choice <- sub("species", "series", choice)
  if (show == "residuals") {
    return(residuals_plot(object, shown, choice))
  }
  lines <- fitted_lines(object, panels, show, interval, level)
  seen$species <- seen$panel
  logarithmic <- setup$error == "lognormal"
  lines <- lines[which(lines$biomass > 0), ]
  seen <- seen[seen$species %in% shown, ]
  seen$kind <- ifelse(
    seen$biomass < seen$limit, "below the limit", ifelse(seen$held_out, "held out", "fitted")
  )
  seen$biomass <- pmax(seen$biomass, seen$limit)
  # Very wide intervals are clipped, or they would squash the lines and points in their panel.
  reach <- lapply(split(c(lines$biomass, seen$biomass), c(lines$species, seen$species)), range)
  lines$lower <- pmax(lines$lower, vapply(reach, `[`, 1, 1)[lines$species] / 5 * logarithmic)
  highest <- vapply(reach, `[`, 1, 2) * if (logarithmic) 5 else 2
  lines$upper <- pmin(lines$upper, highest[lines$species])
  lines$species <- factor(lines$species, shown)
  seen$species <- factor(seen$species, shown)
  colours <- stats::setNames(group_colours(length(setup$series)), setup$series)
  units <- model_units(object$model, panels$species)
  legend <- function(several) if (several) "legend" else "none"
  ggplot2::ggplot(lines, ggplot2::aes(.data$time, .data$biomass, colour = .data$series)) +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper, fill = .data$series),
      alpha = 0.2, colour = NA, na.rm = TRUE, show.legend = FALSE
    ) +
    ggplot2::geom_line() +
    ggplot2::geom_point(ggplot2::aes(shape = .data$kind), seen, size = 1.4) +
    species_panels(shown) +
    ggplot2::scale_colour_manual("Series", values = colours, guide = legend(length(colours) > 1)) +
    ggplot2::scale_fill_manual(values = colours, guide = "none") +
    ggplot2::scale_shape_manual(
      NULL,
      values = c(fitted = 16, "held out" = 1, "below the limit" = 6), limits = force,
      guide = legend(any(seen$kind != "fitted"))
    ) +
    (if (logarithmic) scale_y_log10(breaks = log_breaks)) +
    ggplot2::labs(
      x = time_title(units), y = observed_title(seen, setup, units),
      caption = paste(
        if (has_process(setup)) paste0("Lines: ", filter_lines[[show]], "."),
        "Bands:", percent_text(level), interval, "intervals.", choice
      )
    ) +
    plot_theme() +
    if (length(shown) > 12) ggplot2::theme(axis.text = ggplot2::element_text(size = 6.5))
}

filter_lines <- c(
  forecast = "forecasts from the data before", filtered = "states from the data so far",
  smoothed = "states from all the data"
)

#' The title of the axis of what was observed
#' @param rows Data frame: the observations that are drawn.
#' @param setup List: the fit's `$setup`.
#' @inheritParams unit_title
#' @noRd
observed_title <- function(rows, setup, units) {
  quantities <- union("biomass", rows[["quantity"]])
  indexed <- "scale" %in% setup$unknowns$kind
  title <- sentence_case(paste0(toString(quantities), if (indexed) ", or its index"))
  # Panels of indices, or of several quantities, share no unit.
  if (indexed || length(quantities) > 1) title else unit_title(title, "biomass", units)
}

#' The predictions to draw. After the last fitted observation they are the forecast
#' @param fit A checked fit.
#' @param panels Data frame of each `panel`, with its `species` and any other `observed_keys()`.
#' @inheritParams predict.trophodyn_fit
#' @inheritParams refuse
#' @noRd
fitted_lines <- function(fit, panels, type, interval, level, call = caller_env()) {
  fit$setup <- setup <- edited_setup(fit)
  asked <- list(
    width = interval_width(fit, level, call = call), threads = check_threads(NULL),
    for_new = check_choice(interval, c("confidence", "prediction"), call = call) == "prediction"
  )
  # A forecast that fails has no line.
  seen <- fit$data[!is.na(fit$data$fitted), ]
  grid <- plain_table(bind_rows(lapply(split(seen, seen$series), function(own) {
    times <- seq(setup$first_times[setup$series == own$series[1]], max(own$time), length.out = 200)
    if (has_process(setup)) times <- sort(union(times, own$time))
    c(lapply(panels, rep, each = length(times)), list(
      series = rep(own$series[1], length(times) * nrow(panels)), time = rep(times, nrow(panels)),
      type = rep(ifelse(times > max(own$time[!own$held_out]), "forecast", type), nrow(panels))
    ))
  })))
  plain_table(bind_rows(lapply(split(grid, grid$type), function(own) {
    predicted <- predict_rows(fit, own, NULL, c(asked, type = own$type[1]), call)
    c(own[c("series", "time")], list(species = own$panel), predicted)
  })))
}

#' The residuals of a fit through time, in standard deviations
#' @param shown Character vector: the panels.
#' @param choice `NULL`, or a string for the caption.
#' @inheritParams fitted_lines
#' @noRd
residuals_plot <- function(fit, shown, choice) {
  rows <- cbind(fit$data, panel = track_names(fit$data))
  rows <- rows[!rows$held_out & rows$panel %in% shown, ]
  if (nrow(rows) == 0) refuse("None of these species has a residual.", caller_env())
  filtered <- has_process(fit$setup)
  if (!filtered) {
    relative <- fit$setup$sizes$relative[match(rows$species, rownames(fit$setup$starts))]
    rows$residual <- rows$residual * relative / species_sigma(fit, rows$species)
  }
  rows$species <- rows$panel
  colours <- stats::setNames(group_colours(length(fit$setup$series)), fit$setup$series)
  ggplot2::ggplot(rows, ggplot2::aes(.data$time, .data$residual, colour = .data$series)) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey60") +
    ggplot2::geom_hline(yintercept = c(-1.96, 1.96), colour = "grey60", linetype = "dashed") +
    ggplot2::geom_segment(ggplot2::aes(xend = .data$time, yend = 0), alpha = 0.4) +
    ggplot2::geom_point(size = 1.2) +
    species_panels(intersect(shown, rows$species)) +
    ggplot2::scale_colour_manual(
      "Series",
      values = colours, guide = if (length(colours) > 1) "legend" else "none"
    ) +
    ggplot2::labs(
      x = time_title(model_units(fit$model)),
      y = if (filtered) "One-step residual (SD)" else "Residual (SD)",
      caption = paste("They should form no runs, and 95% should lie between the dashes.", choice)
    ) +
    plot_theme()
}
