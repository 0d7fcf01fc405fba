#' Predictions, intervals and plots of a fit
#'
#' A fit from [fit_model()] has methods for `coef()`, `confint()`, `vcov()`, `fitted()`,
#' `residuals()`, `deviance()`, [logLik()][logLik.trophodyn_fit], `AIC()`, `sigma()`, `nobs()` and
#' `df.residual()`. `tidy()` and `summary()` give a row for each coefficient, `glance()` one for the
#' fit, and `augment()` and `as.data.frame()` one for each observation.
#'
#' Coefficients and their covariance are in the model's own units. Intervals use the quantiles of
#' Student's t. With process error, the degrees of freedom are divided among the error sizes that
#' were estimated. The likelihood is on the scale of the errors, so use `AIC()` only to compare fits
#' with the same `error` and data.
#'
#' | | Without process error | With it |
#' |---|---|---|
#' | `fitted()` | the run | each observation's forecast from earlier times |
#' | `residuals()` | on the scale of the errors | that forecast's miss, in standard deviations |
#' | `deviance()` | the sum of squares | -2 times the log likelihood |
#'
#' # Forecasts
#'
#' Without process error, a prediction is the fitted run, and later observations do not change it.
#' With process error, each prediction starts from all the observations before its time, both in the
#' fitted data and in `newdata`. The coefficients stay as they were fitted.
#'
#' With process error, the Kalman filter forecasts best one step ahead. Further ahead, real series
#' are often nearer to the *plain run*: the model fitted to the whole history without process error.
#' So the forecast is a weighted mean of the two. The plain run's weight is \eqn{(h - 1) / (h + 1)},
#' where \eqn{h} is the time ahead, counted in typical gaps between observations. That weight fades
#' where the plain run lies outside the filter's 95% interval. The forecast's interval widens where
#' the two disagree. Beyond the data, `type = "filtered"` gives the filter's forecast alone.
#'
#' You get a warning if a forecast diverges, or goes a thousand times above or below all that was
#' observed of a species.
#'
#' Predictions are made with `object$model`. You may edit that model first, for example to give it a
#' longer forcing series or another harvest. If you set a fitted value or a starting biomass there,
#' your value is used without uncertainty. `enrichment` instead scales a fitted capacity and its
#' interval.
#'
#' A species that was an `index` is predicted in the units of its index. To predict a survey's
#' index, a catch or a mortality, give `newdata` a column `survey` or `type`, as in the fitted data.
#'
#' @param object,x A fit.
#' @param newdata `NULL` for the fit's own observations, or a table like its `data`. Give `NA` for
#'   the biomasses to be forecast. A `series` with a new name starts at its first observations.
#' @param ... Must be empty.
#' @param times `NULL`, or times at which to predict every species of every series, in place of
#'   `newdata`. Times before a series starts are left out for that series.
#' @param events `NULL`, or further [events][event] for every series, such as a future harvest.
#' @param initial `NULL`, or the starting biomasses of a new series, as for [fit_model()]. The new
#'   series begins at the first of the `times`, or at the first time in `newdata`.
#' @param covariates `NULL`, or further values of the fit's covariates, such as those of the future.
#' @param type String. A `"forecast"` uses the observations before each time. With process error,
#'   `"filtered"` also uses those at that time, and `"smoothed"` uses them all.
#' @param show String: what the plot draws. It is any `type`, the `"residuals"`, or an `"anomaly"`.
#'   `NULL` is `"smoothed"` for a fit with process error, and otherwise `"forecast"`.
#' @param method String. `"quadratic"` intervals come from the curvature at the optimum.
#'   `"profile"` fits the other coefficients again at each trial value. It is slower, but is also
#'   right where an interval is lopsided or open on one side.
#' @param threads As in [ensemble()].
#' @param interval String: `"confidence"` for the true biomass, or `"prediction"` for a new
#'   observation of weight 1.
#' @param level,conf.level Number between 0 and 1.
#' @param parm `NULL` for all coefficients, or their positions, or the names of coefficients or
#'   parameters.
#' @param species The names of the species to draw, or `NULL` for those observed. If more than 20
#'   were observed, `NULL` draws the 20 that are fitted worst.
#' @return `predict()` gives a data frame of `series`, `time`, `species`, the predicted `biomass`,
#'   its `lower` and `upper` bounds and, unless `times` is given, what was `observed`.
#' @examples
#' growth <- data.frame(time = 0:8, algae = c(1, 2.6, 5.9, 13, 26, 36, 47, 48, 52))
#' fit <- fit_model(glv_model(c(algae = 1), -0.1), growth, c("r", "A"), seed = 1, threads = 1)
#' tidy(fit)
#' confint(fit, "r[algae]", method = "profile", threads = 1)
#' predict(fit, times = 10:12, events = event(10, harvest = c(algae = 0.5)))
#' predict(fit, times = 0:3, initial = 80)
#'
#' # With process error, a new count moves the forecast after it.
#' fit <- fit_model(fit$model, growth, c("r", "A"), seed = 1, process = TRUE, threads = 1)
#' predict(fit, data.frame(time = 9:11, algae = c(35, NA, NA)), threads = 1)
#' autoplot(fit, show = "residuals")
#' @concept forecast
#' @order 1
#' @export
predict.trophodyn_fit <- function(object, newdata = NULL, ..., times = NULL, events = NULL,
                                  initial = NULL, covariates = NULL, type = "forecast",
                                  interval = "confidence", level = 0.95, threads = NULL) {
  object <- check_fit(object)
  object$setup <- edited_setup(object)
  check_no_dots(...)
  call <- environment()
  asked <- list(
    type = check_prediction_type(type, object, call), width = interval_width(object, level),
    for_new = check_choice(interval, c("confidence", "prediction")) == "prediction",
    threads = check_threads(threads)
  )
  rows <- prediction_rows(object, newdata, times, !is.null(initial), call)
  object$model <- with_new_covariates(object, covariates, call)
  warn_beyond_covariates(object$model, names(object[["inputs"]][["covariates"]]), rows$time)
  new <- if (!is.null(newdata)) new_observations(object, rows, call)
  object <- with_new_series(object, rows, initial, call)
  object$setup$events <- lapply(object$setup$events, function(own) {
    c(check_events(own, call), check_events(events, call))
  })
  predicted <- predict_rows(object, rows, new, asked, call)
  plain_table(c(
    observed_keys(rows)[setdiff(names(observed_keys(rows)), "span")], predicted,
    if (is.null(times)) list(observed = rows$biomass)
  ))
}

#' A `type` of prediction that a fit can make
#' @param type Any value.
#' @param fit A checked fit.
#' @param others Character vector: further types that are allowed.
#' @inheritParams refuse
#' @noRd
check_prediction_type <- function(type, fit, call, others = NULL) {
  check_choice(type, c("forecast", "filtered", "smoothed", others), caller_arg(type), call)
  if (type %in% c("filtered", "smoothed") && !has_process(fit$setup)) {
    refuse(c(
      "Only a fit with process error has {type} states.",
      i = "Fit with {.code process = TRUE}."
    ), call)
  }
  type
}

#' The `biomass` of some rows, with its `lower` and `upper` bounds
#' @param rows Data frame of `series`, `time` and `species`.
#' @param new `NULL`, or a data frame from `new_observations()`.
#' @param asked List of the `type`, the `width`, whether it is `for_new` observations, and
#'   `threads`.
#' @inheritParams check_prediction_type
#' @noRd
predict_rows <- function(fit, rows, new, asked, call) {
  precision <- rows[["precision"]] %||% 1
  rows <- observed_keys(rows)
  if (has_process(fit$setup) && !all(is_of_biomass(rows))) {
    refuse("A fit with process error predicts only biomasses and their indices.", call)
  }
  found <- if (has_process(fit$setup)) {
    filter_predictions(fit, rows, new, asked, call)
  } else {
    run_predictions(fit, rows, call)
  }
  biomass <- exp(found$values)
  ends <- if (asked$for_new) {
    observation_interval(fit, rows, biomass, found$errors, asked$width, precision)
  } else {
    lapply(c(-1, 1) * asked$width, function(side) {
      ifelse(biomass > 0, exp(found$values + side * found$errors), 0)
    })
  }
  list(biomass = biomass, lower = ends[[1]], upper = ends[[2]])
}

#' The log `values` of a fit without process error, and their standard `errors`
#' @inheritParams predict_rows
#' @noRd
run_predictions <- function(fit, rows, call) {
  setup <- fit$setup
  problem <- core_problem(setup, fit$model, rows, call)
  at <- evaluate_fit(check_model(fit$model), problem, setup$unknowns$x, setup$control)
  if (is.null(at)) {
    refuse(c(
      "The fitted model diverges or fails before time {max(rows$time)}.",
      i = "{.code simulate(object$model)} shows where."
    ), call, cause = "no_run")
  }
  list(values = at$values, errors = log_errors(setup$directions, at$slopes, fit$sigma))
}

#' The series, times and species to predict
#' @param has_start Flag: was `initial` given?
#' @inheritParams predict.trophodyn_fit
#' @inheritParams check_prediction_type
#' @noRd
prediction_rows <- function(fit, newdata, times, has_start, call) {
  setup <- fit$setup
  first_time <- function(rows) setup$first_times[match(rows$series, setup$series)]
  unused_label <- make.unique(c(setup$series, "new"))[length(setup$series) + 1]
  if (is.null(times)) {
    if (is.null(newdata)) {
      return(fit$data)
    }
    newdata <- observation_table(newdata, fit$model, "newdata", call)
    rows <- with_notes(list(rows = read_observations(newdata, fit$model, "newdata", call)))$rows
    if (!is.null(attr(newdata, "forcing"))) {
      warn(c(
        "The series in {.arg newdata} that drive a run were not used.",
        i = "Give them to {.code set_forcing(object$model, \"scenario\", series = )}."
      ))
    }
    if (!is.null(rows[["quantity"]]) || !any(
      column_key(names(newdata)) %in% observation_columns$series
    )) {
      if (length(setup$series) > 1 && !has_start && !"1" %in% setup$series) {
        refuse(c(
          "{.arg newdata} does not say which series it belongs to.",
          i = "Give a column {.field series}, with those of the fit or with a new name."
        ), call)
      }
      if (has_start || length(setup$series) == 1) {
        rows$series <- if (has_start) unused_label else setup$series
      }
    }
    is_index <- rows[["is_index"]] %||% (rows$species %in% fit[["inputs"]]$options$index)
    refuse_culprits(
      rows[["survey"]][is_index & scale_positions(setup$unknowns, rows) == 0],
      "The fit has no scale for the survey", "Use the names that were fitted.", call
    )
    early <- rows$time < first_time(rows)
    refuse_rows(rows, early, "a time before its series starts", "Drop it.", "newdata", call)
    return(rows)
  }
  if (!is.null(newdata)) refuse("Give {.arg newdata} or {.arg times}, not both.", call)
  times <- check_numbers(as_model_time(times, fit$model, "times", call), arg = "times", call = call)
  if (length(times) == 0 || !has_start && min(times) < min(setup$first_times)) {
    refuse("{.arg times} must be from {min(setup$first_times)} on, when the data start.", call)
  }
  cells <- c(length(times), length(setup$starts), nrow(setup$unknowns))
  check_limit(cells, "cells", "The prediction", "Ask for fewer `times`.", call)
  rows <- expand.grid(
    time = as.double(times), species = rownames(setup$starts),
    series = if (has_start) unused_label else setup$series,
    KEEP.OUT.ATTRS = FALSE, stringsAsFactors = FALSE
  )
  plain_table(rows[has_start | rows$time >= first_time(rows), ])
}

#' The lower and upper ends for new observations; `NA` where their errors are not known
#' @param precision Numbers by row.
#' @param biomass,errors Numeric vectors: predictions, and the standard errors of their logarithms.
#' @param width Number from `interval_width()`.
#' @inheritParams predict_rows
#' @noRd
observation_interval <- function(fit, rows, biomass, errors, width, precision) {
  error <- fit$setup$error
  power <- error_powers[[error]]
  centre <- to_error_scale(biomass, error)
  sigma <- species_sigma(fit, rows$species) / sqrt(precision)
  if (power == 0) {
    spread <- ifelse(biomass > 0, sqrt(errors^2 + sigma^2), 0)
  } else {
    track <- function(x) paste(quoted_text(x$species), x[["survey"]])
    scale <- (sqrt(fit$data$weight) / fit$data$root_weight)[match(track(rows), track(fit$data))]
    spread <- sqrt((power * centre * errors)^2 + (sigma * scale)^2)
  }
  lapply(c(-width, width), function(side) from_error_scale(centre + side * spread, error))
}

#' The size of some species' observation errors. A species that was not observed gets the fit's
#' overall `sigma`
#' @param species Character vector.
#' @inheritParams observation_interval
#' @noRd
species_sigma <- function(fit, species) {
  own <- fit[["errors"]]$sigma[match(species, fit[["errors"]]$species)]
  given_or(own %||% rep(NA, length(species)), fit$sigma)
}
