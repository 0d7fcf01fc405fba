#' Predictions, intervals and plots of a fit
#'
#' A fit from [fit_model()] has methods for `coef()`, `confint()`, `vcov()`, `fitted()`,
#' `residuals()`, `deviance()`, `logLik()`, `AIC()`, `sigma()`, `nobs()` and `df.residual()`.
#' `tidy()` and `summary()` give a row for each coefficient, `glance()` one for the fit, and
#' `augment()` and `as.data.frame()` one for each observation.
#'
#' Coefficients and their covariance are in the model's own units. Intervals come from the linear
#' approximation in logarithms, with Student's quantiles. Residuals and the likelihood are on the
#' scale of the errors, so compare by `AIC()` only fits with the same `error` and data. The deviance
#' is the sum of squares, without any penalty.
#'
#' Predictions are made with `object$model`, so you may first give that a longer series or another
#' harvest. A fitted value or start that you set there is used as it is, without uncertainty, while
#' `enrichment` scales a fitted capacity and its interval. A species that was an `index` is
#' predicted in the units of its index.
#'
#' @param object,x A fit.
#' @param newdata `NULL` for the fit's own observations, or a data frame like its `data`.
#' @param ... Must be empty.
#' @param times `NULL`, or times at which to predict every species of every series, in place of
#'   `newdata`. Times before a series starts are left out for that series.
#' @param events `NULL`, or further [events][event] for every series, such as a future harvest.
#' @param interval String: `"confidence"` for the model's run, or `"prediction"` for a new
#'   observation of weight 1.
#' @param level,conf.level Number between 0 and 1.
#' @param parm `NULL` for all coefficients, or their names or positions.
#' @param species The names of any species to draw, or `NULL` for those observed: if they are more
#'   than 20, the 20 that are fitted worst.
#' @return `predict()` gives a data frame of `series`, `time`, `species`, the predicted `biomass`,
#'   its `lower` and `upper` bounds and, unless `times` is given, what was `observed`.
#' @examples
#' growth <- data.frame(time = 0:8, algae = c(1, 2.6, 5.9, 13, 26, 36, 47, 48, 52))
#' fit <- fit_model(glv_model(c(algae = 1), -0.1), growth, c("r", "A"), seed = 1, threads = 1)
#' tidy(fit)
#' predict(fit, times = 10:12, events = event(10, harvest = c(algae = 0.5)))
#' @export
predict.trophodyn_fit <- function(object, newdata = NULL, ..., times = NULL, events = NULL,
                                  interval = "confidence", level = 0.95) {
  setup <- edited_setup(check_fit(object))
  check_no_dots(...)
  call <- environment()
  for_new <- check_choice(interval, c("confidence", "prediction")) == "prediction"
  width <- interval_width(object, level)
  rows <- prediction_rows(object, newdata, times, call)
  setup$events <- lapply(setup$events, function(own) {
    c(check_events(own, call), check_events(events, call))
  })
  problem <- core_problem(setup, object$model, rows[c("series", "time", "species")], call)
  at <- evaluate_fit(check_model(object$model), problem, setup$unknowns$x, setup$control)
  if (is.null(at)) {
    refuse(c(
      "The fitted model diverges or fails before time {max(rows$time)}.",
      i = "{.code simulate(object$model)} shows where."
    ))
  }
  errors <- log_errors(setup$directions, at$slopes, object$sigma)
  biomass <- exp(at$values)
  ends <- if (for_new) {
    observation_interval(object, rows$species, biomass, errors, width)
  } else {
    lapply(c(-width, width), function(side) ifelse(biomass > 0, exp(at$values + side * errors), 0))
  }
  plain_table(c(
    rows[c("series", "time", "species")],
    list(biomass = biomass, lower = ends[[1]], upper = ends[[2]]),
    if (is.null(times)) list(observed = rows$biomass)
  ))
}

#' The series, times and species to predict
#' @param fit A checked fit.
#' @inheritParams predict.trophodyn_fit
#' @inheritParams refuse
#' @noRd
prediction_rows <- function(fit, newdata, times, call) {
  setup <- fit$setup
  first_time <- function(rows) setup$first_times[match(rows$series, setup$series)]
  if (is.null(times)) {
    if (is.null(newdata)) {
      return(fit$data)
    }
    rows <- with_notes(list(rows = read_observations(newdata, fit$model, "newdata", call)))$rows
    if (length(setup$series) == 1 && all(rows$series == "1")) rows$series <- setup$series
    remedy <- "Give a column {.field series} with those of the fit."
    refuse_rows(rows, !rows$series %in% setup$series, "an unknown series", remedy, "newdata", call)
    early <- rows$time < first_time(rows)
    refuse_rows(rows, early, "a time before its series starts", "Drop it.", "newdata", call)
    return(rows)
  }
  if (!is.null(newdata)) refuse("Give {.arg newdata} or {.arg times}, not both.", call)
  times <- check_numbers(as_model_time(times, fit$model, "times", call), arg = "times", call = call)
  if (length(times) == 0 || min(times) < min(setup$first_times)) {
    refuse("{.arg times} must be from {min(setup$first_times)} on, when the data start.", call)
  }
  cells <- c(length(times), length(setup$starts), nrow(setup$unknowns))
  check_limit(cells, "cells", "The prediction", "Ask for fewer `times`.", call)
  rows <- expand.grid(
    time = as.double(times), species = rownames(setup$starts), series = setup$series,
    KEEP.OUT.ATTRS = FALSE, stringsAsFactors = FALSE
  )
  plain_table(rows[rows$time >= first_time(rows), ])
}

#' The lower and upper ends for new observations; `NA` where their errors are not known
#' @param species Character vector.
#' @param biomass,errors Numeric vectors: predictions, and the standard errors of their logarithms.
#' @param width Number from `interval_width()`.
#' @inheritParams prediction_rows
#' @noRd
observation_interval <- function(fit, species, biomass, errors, width) {
  error <- fit$setup$error
  power <- error_powers[[error]]
  centre <- to_error_scale(biomass, error)
  if (power == 0) {
    spread <- ifelse(biomass > 0, sqrt(errors^2 + fit$sigma^2), 0)
  } else {
    scale <- (sqrt(fit$data$weight) / fit$data$root_weight)[match(species, fit$data$species)]
    spread <- sqrt((power * centre * errors)^2 + (fit$sigma * scale)^2)
  }
  lapply(c(-width, width), function(side) from_error_scale(centre + side * spread, error))
}

#' @rdname predict.trophodyn_fit
#' @export
autoplot.trophodyn_fit <- function(object, species = NULL, ..., interval = "confidence",
                                   level = 0.95) {
  setup <- check_fit(object)$setup
  check_no_dots(...)
  names <- rownames(setup$starts)
  seen <- object$data
  shown <- if (is.null(species)) {
    misfit <- tapply(seen$residual^2, factor(seen$species, names), mean, na.rm = TRUE)
    observed <- which(names %in% seen$species)
    names[sort(utils::head(observed[order(-misfit[observed])], 20))]
  } else {
    names[check_species(species, names)]
  }
  if (length(shown) == 0) refuse("{.arg species} names no species.")
  # A forecast that fails has no line.
  ends <- tapply(seen$time[!is.na(seen$fitted)], seen$series[!is.na(seen$fitted)], max)
  grid <- bind_rows(lapply(names(ends), function(series) {
    times <- seq(setup$first_times[setup$series == series], ends[[series]], length.out = 200)
    list(
      series = rep(series, 200 * length(shown)), time = rep(times, length(shown)),
      species = rep(shown, each = 200)
    )
  }))
  lines <- stats::predict(object, plain_table(grid), interval = interval, level = level)
  logarithmic <- setup$error == "lognormal"
  lines <- lines[lines$biomass > 0, ]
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
    (if (logarithmic) ggplot2::scale_y_log10(breaks = log_breaks, labels = distinct_digits)) +
    ggplot2::labs(
      x = "Time", y = if ("scale" %in% setup$unknowns$kind) "Biomass, or its index" else "Biomass",
      caption = paste(
        "Bands:", percent_text(level), interval, "intervals.",
        if (is.null(species)) choice_caption(shown, object$data$species, "that are fitted worst")
      )
    ) +
    plot_theme() +
    if (length(shown) > 12) ggplot2::theme(axis.text = ggplot2::element_text(size = 6.5))
}
