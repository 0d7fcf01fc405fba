# An anomaly of production that a fit estimates; see src/terms/anomaly.cpp.

# Unless a prior is given, the anomaly's logarithm is expected to change by this much from one time
# of observation to the next.
usual_anomaly_step <- 0.1

kind_anomaly <- list(
  timed = function(term, model) "{.arg model} has an anomaly of production",
  line = function(term, model) paste("Anomaly of", term$parameter, "of", species_text(term))
)

#' A model whose producers have an anomaly, at 0
#' @param model A checked model.
#' @param anomaly Any value.
#' @param times Numeric vector: those of the observations.
#' @param start Number: when the fit starts.
#' @inheritParams refuse
#' @noRd
with_anomaly <- function(model, anomaly, times, start, call) {
  is_walk <- is.character(anomaly) && check_choice(anomaly, "walk", call = call) == "walk"
  if (!is_walk) check_count(anomaly, max = 1000, call = call)
  if ("anomaly" %in% taken_names(model)) {
    refuse(
      c("The model has an {.field anomaly} already.", i = "Name it in {.arg parameters}."), call
    )
  }
  eats <- model$species$species %in% consumer_names(model)
  imports <- (model$species[["imported"]] %||% 0) > 0 & !eats
  is_producing <- (if (any(imports)) imports else is_producer(model)) &
    !model$species[["constant"]] %in% TRUE
  producers <- intersect(model$species$species[is_producing], living_names(model))
  times <- sort(unique(times))
  if (length(producers) == 0 || length(times) < 2) {
    refuse("An {.arg anomaly} needs a model with producers, and data at several times.", call)
  }
  gap <- stats::median(diff(times))
  span <- max(times) - start
  intervals <- if (is_walk) ceiling(span / gap - 1e-9) else as.double(anomaly)
  if (intervals > 1000) {
    refuse(c("A walk would have {intervals} steps.", i = "Give {.arg anomaly} a number."), call)
  }
  interval <- if (is_walk) gap else span / intervals
  # Each ramp is named after the time at which it is steepest, or for a walk at which it starts.
  moments <- start + interval * if (is_walk) seq_len(intervals) - 1 else 0:(intervals + 1) - 0.5
  term <- list(
    kind = "anomaly", species = producers, other = rep(NA_character_, length(producers)),
    parameter = if (any(imports)) "intake" else if (is_flow_model(model)) "growth" else "r",
    first = start, interval = interval, intervals = intervals, smooth = !is_walk,
    step = usual_anomaly_step * sqrt(interval / gap), own = "anomaly",
    keys = list(
      species = make.unique(as.character(signif(moments, 6))),
      other = rep(NA_character_, length(moments))
    )
  )
  with_term(model, term, NULL, parameters = list(anomaly = 0 * moments), call = call)
}

#' A table of a fit's anomaly by `time`: its `factor`, with `lower` and `upper` bounds
#' @param fit A checked fit.
#' @param level Any value.
#' @inheritParams refuse
#' @noRd
anomaly_table <- function(fit, level, call = caller_env()) {
  term <- first_term(fit$model, "anomaly")
  if (is.null(term)) refuse("The fit has no anomaly. See {.arg anomaly} in {.fn fit_model}.", call)
  time <- term$first + term$interval * seq(0, term$intervals, if (term$smooth) 0.1 else 1)
  heights <- fit$model$parameters$anomaly
  ramps <- cpp_anomaly_ramps(term[c("first", "interval", "intervals", "smooth")], time)
  unknowns <- fit$setup$unknowns
  slopes <- matrix(0, length(time), nrow(unknowns))
  slots <- fit$setup$slots[fit$setup$slots$parameter == "anomaly", ]
  slopes[, slots$over] <- ramps[, slots$index] * rep(slots$factor, each = length(time))
  spread <- interval_width(fit, level, call = call) *
    log_errors(fit$setup$directions, slopes, fit$sigma)
  centre <- c(ramps %*% heights)
  plain_table(list(
    time = time, factor = exp(centre), lower = exp(centre - spread), upper = exp(centre + spread)
  ))
}

#' Plot the table from `anomaly_table()`
#' @inheritParams anomaly_table
#' @noRd
anomaly_plot <- function(fit, level, call = caller_env()) {
  colour <- plot_colours[["blue"]]
  ggplot2::ggplot(anomaly_table(fit, level, call), ggplot2::aes(.data$time, .data$factor)) +
    ggplot2::geom_hline(yintercept = 1, colour = "grey50", linetype = "dashed") +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper), fill = colour, alpha = 0.2
    ) +
    ggplot2::geom_line(colour = colour, linewidth = 0.7) +
    ggplot2::labs(
      x = time_title(model_units(fit$model)), y = "Factor on production",
      caption = paste("Band:", percent_text(level), "interval.")
    ) +
    plot_theme()
}
