# Judging a fit by the observations that it was not given.

#' A fit with its forecast of the held-out rows, and the `skill` of that
#' @param fit A fit from `fit_of()`.
#' @inheritParams refuse
#' @noRd
with_holdout <- function(fit, call) {
  later <- fit$data$held_out
  asked <- list(type = "forecast", width = 0, for_new = FALSE, threads = 1)
  predicted <- if_it_runs(predict_rows(fit, fit$data[later, ], NULL, asked, call))$biomass
  if (is.null(predicted) || anyNA(predicted)) {
    warn_and_note(
      "The forecast diverges or fails before the held-out data end, so it cannot be scored."
    )
    return(fit)
  }
  fit$data$fitted[later] <- predicted
  rows <- fit$data[later, ]
  period <- seasonal_period(fit$model, fit$data$time)
  others <- lapply(held_out_baselines(fit$data, fit$inputs, period), `[[`, "values")
  if (length(others) > 0) fit$skill <- forecast_skill(rows, others, fit$setup$error)
  fit
}

#' What `baseline_forecasts()` gives for a fit's held-out rows
#' @param rows Data frame: its `$data`.
#' @inheritParams fit_of
#' @inheritParams baseline_forecasts
#' @noRd
held_out_baselines <- function(rows, inputs, period) {
  rows$value <- to_error_scale(pmax(rows$biomass, rows$limit), inputs$options$error)
  # A missing observation still counts as a step for the baselines.
  gaps <- inputs$rows[is.na(inputs$rows$biomass), ]
  # Each survey is a series of its own to the baselines.
  if (!is.null(rows[["survey"]])) {
    rows$species <- paste(rows$species, rows$survey)
    gaps$species <- paste(gaps$species, gaps$survey)
  }
  gaps[c("value", "held_out")] <- list(gaps$biomass, logical(nrow(gaps)))
  columns <- c("series", "time", "species", "held_out", "value")
  baseline_forecasts(rbind(rows[columns], gaps[columns]), period)
}

#' How a forecast compares with no change, and with the best of the baselines
#' @param rows Data frame: the held-out rows of a fit's `$data`.
#' @param others List of the baselines' forecasts, on the scale of the errors.
#' @param error String.
#' @noRd
forecast_skill <- function(rows, others, error) {
  scaled <- function(x) to_error_scale(pmax(x, rows$limit), error)
  judged <- which(!is.na(others[["no change"]]))
  groups <- unname(c(split(judged, rows$species[judged]), list(judged)))
  error_of <- function(forecast) {
    squares <- (rows$root_weight * (scaled(rows$biomass) - forecast))^2
    vapply(groups, function(group) sqrt(mean(squares[group])), 1)
  }
  errors <- matrix(given_or(vapply(others, error_of, numeric(length(groups))), Inf), length(groups))
  best <- max.col(-errors, "first")
  table <- plain_table(list(
    species = c(levels(factor(rows$species[judged])), NA), observations = lengths(groups),
    error = error_of(scaled(rows$fitted)), no_change = error_of(others[["no change"]])
  ))
  table$skill <- 1 - (table$error / table$no_change)^2
  table$best_baseline <- names(others)[best]
  table$best_skill <- 1 - (table$error / errors[cbind(seq_along(best), best)])^2
  table
}

#' The line that a fit prints of its skill
#' @param skill Data frame. One saved before format 5 knows only no change.
#' @noRd
skill_text <- function(skill) {
  all <- utils::tail(skill, 1)
  if (is.null(all[["best_skill"]])) {
    return(paste("Skill of the forecast against no change:", three_digits(all$skill)))
  }
  paste0(
    "Skill of the forecast against the best baseline, ", encodeString(all$best_baseline), ": ",
    three_digits(all$best_skill)
  )
}
