#' Test a fit's forecasts against simple baselines
#'
#' Fits the model again to the data up to a time, called the *origin*, and forecasts the
#' observations that follow. This is repeated for several origins. Five statistical baselines get
#' the same data and the same task. A model has shown skill only if it beats them.
#'
#' # The baselines
#'
#' The baselines work on the scale of the fit's errors, which is usually the logarithm. One step for
#' them is from one time of observation to the next. They also learn from other series that have the
#' same species.
#'
#' | Baseline | Forecasts |
#' |---|---|
#' | no change | the last observation |
#' | mean | the mean of the series so far |
#' | AR(1) | a linear regression of each species on its own last value |
#' | MAR(1) | a regression on the last values of all often-observed species, if there are several |
#' | climatology | the mean at that time of the `period`; without one, the other series' mean then |
#'
#' # The scores
#'
#' | Column | Holds |
#' |---|---|
#' | `error` | the root mean squared error |
#' | `skill` | 1 - (mean squared error) / (that of "no change"); above 0 is better |
#' | `cover` | the share of observations within the prediction interval; it should be `level` |
#' | `interval_score` | the interval's width, plus a charge for any miss; lower is better |
#'
#' The interval score is that of Gneiting and Raftery (2007). If the model's forecast fails, this is
#' reported, and the "no change" forecast is scored in its place, without an interval.
#'
#' Each refit starts from the model as it was given to [fit_model()], with the same arguments and
#' seed. So nothing that was learnt from later data reaches the refit. The refit does still know any
#' series that drives the model, such as catches or covariates, and whatever you built into the
#' first guess.
#'
#' @param fit A fit from [fit_model()]. Any `holdout` is set aside: all its data are used.
#' @param origins Times. Each forecast uses the observations up to and including one of these times.
#'   With a list named by series, one series at a time is cut short, and the others are left whole.
#'   `NULL` takes up to eight times from the second half of the data.
#' @param horizon Whole number: how many times of observation to forecast from each origin.
#' @param ... Must be empty.
#' @param level Number between 0 and 1, for the prediction intervals.
#' @param period Number: the length of the seasonal cycle, or `Inf` for none. `NULL` takes the
#'   period of the model's forcing. Without periodic forcing it takes 1, if the times are calendar
#'   years with several observations in each.
#' @param threads,progress As in [ensemble()]. The result does not depend on the number of threads.
#' @param x,object A backtest.
#' @param by Character vector: any of `"horizon"`, `"species"`, `"origin"` and `"series"`; or `NULL`
#'   to pool them all.
#' @param species `NULL` to pool the species, or the names of the species to draw separately.
#' @return A backtest, whose `$forecasts` has a row for each method and observation. `tidy()` and
#'   `summary()` give the scores of each `method`; the fit's method is called `"model"`. `glance()`
#'   compares the fit with the best baseline.
#' @references Gneiting, T. and Raftery, A. E. (2007) Strictly proper scoring rules, prediction, and
#'   estimation. *Journal of the American Statistical Association* 102, 359-378.
#' @seealso `vignette("does-it-predict")`
#' @examples
#' growth <- glv_model(c(algae = 1), -1)
#' counts <- as.data.frame(
#'   simulate(growth, times = 0:40 / 2, initial = 0.1, environmental = 0.2, seed = 1)
#' )
#' counts <- counts[c("time", "species", "biomass")]
#' fit <- fit_model(growth, counts, c("r", "A"), seed = 1, process = TRUE, threads = 1)
#' tested <- backtest(fit, origins = c(10, 13, 16), horizon = 4, threads = 1)
#' tested
#' tidy(tested, by = NULL)
#' autoplot(tested)
#' @export
backtest <- function(fit, origins = NULL, horizon = 5, ..., level = 0.95, period = NULL,
                     threads = NULL, progress = interactive()) {
  fit <- check_fit(fit)
  check_no_dots(...)
  call <- environment()
  inputs <- fit_inputs(fit, "fit", call)
  horizon <- check_count(horizon)
  level <- check_number(level, above = 0, below = 1)
  period <- period %||% seasonal_period(inputs$model, inputs$rows$time)
  if (!identical(period, Inf)) period <- check_number(period, above = 0)
  cuts <- backtest_origins(origins, inputs, call)
  work <- list(threads = check_threads(threads), progress = FALSE)
  tick <- progress_ticker(check_flag(progress), "Origins", nrow(cuts))
  with_notes({
    made <- lapply(seq_len(nrow(cuts)), function(k) {
      on.exit(tick(k))
      asked <- list(horizon = horizon, level = level, period = period)
      forecasts_from(cuts[k, ], inputs, asked, work, call)
    })
    forecasts <- plain_table(bind_rows(lapply(made, `[[`, "forecasts")))
    if (nrow(forecasts) == 0) {
      refuse("No species that was seen before these {.arg origins} is seen after them.", call)
    }
    for (trouble in names(backtest_troubles)) {
      times <- cuts$time[vapply(made, function(one) trouble %in% one$troubles, NA)]
      if (length(times) > 0) warn_and_note(backtest_troubles[[trouble]])
    }
    new_object(
      list(forecasts = forecasts, level = level, error = fit$setup$error, notes = character()),
      "trophodyn_backtest"
    )
  })
}

backtest_troubles <- c(
  failed = "From {cli::qty(length(times))}origin{?s} {few(times)} the fit or its forecast failed,
    and counts as no change.",
  runaway = "From {cli::qty(length(times))}origin{?s} {few(times)} the forecast ran away.",
  unsettled = "At {cli::qty(length(times))}origin{?s} {few(times)} the fit did not converge."
)

#' What a fit was made from, checked, for fitting it again
#' @param fit A checked fit.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
fit_inputs <- function(fit, arg, call) {
  inputs <- fit[["inputs"]]
  if (is.null(inputs)) {
    refuse(c(
      "{.arg {arg}} was saved by an earlier version, and does not hold its first guess.",
      i = "Call {.fn fit_model} again."
    ), call)
  }
  parts <- c("parameters", "options", "search", "chosen")
  is_rows <- table_of(c("series", "species"), "biomass", c("time", "weight", "limit"), 1)
  has_parts <- is.list(inputs) && all(vapply(inputs[parts], is.list, NA))
  check_intact(has_parts && is_rows(inputs[["rows"]]), "inputs", arg, call)
  counts <- vapply(inputs$search[c("starts", "iterations", "seed")], is_one_number, NA)
  is_same <- identical(inputs$options[["error"]], fit$setup$error)
  check_intact(all(counts) && is_same, "inputs", arg, call)
  check_model(inputs[["model"]], paste0(arg, "$inputs$model"), call)
  if (!identical(fit$model, inputs[["fitted_model"]])) {
    refuse(c(
      "The model of {.arg {arg}} was edited after the fit, and fitting it again would lose that.",
      i = "Use the fit as it was, or give the edited model to {.fn fit_model}."
    ), call)
  }
  inputs
}

#' A table of each origin's `time` and `series`, which is `NA` for all
#' @param origins Any value.
#' @param inputs List from `fit_inputs()`.
#' @inheritParams refuse
#' @noRd
backtest_origins <- function(origins, inputs, call) {
  rows <- inputs$rows[!is.na(inputs$rows$biomass), ]
  if (is.null(origins)) {
    times <- sort(unique(rows$time))
    first <- max(ceiling(length(times) / 2), 2)
    origins <- times[unique(round(seq(first, max(length(times) - 1, first), length.out = 8)))]
  }
  listed <- rlang::is_bare_list(origins)
  if (listed) by_series(origins, TRUE, unique(rows$series), "origins", call)
  cuts <- Map(function(times, series) {
    times <- as_model_time(times, inputs$model, "origins", call)
    times <- sort(unique(check_numbers(times, arg = "origins", call = call)))
    own <- if (is.na(series)) rows$time else rows$time[rows$series == series]
    if (length(times) == 0 || any(times < min(own) | times >= max(own))) {
      refuse("{.arg origins} must have data up to and after them: {span_text(own, 6)}.", call)
    }
    list(time = times, series = rep(series, length(times)))
  }, if (listed) origins else list(origins), if (listed) names(origins) else NA_character_)
  plain_table(bind_rows(unname(cuts)))
}

#' The `forecasts` of the model and the baselines from one origin, and the names of any `troubles`
#' @param cut One row from `backtest_origins()`.
#' @param asked List of the `horizon`, `level` and `period`.
#' @inheritParams fit_of
#' @noRd
forecasts_from <- function(cut, inputs, asked, work, call) {
  inputs <- inputs_until(cut, inputs, asked$horizon)
  troubles <- character()
  hush <- function(condition) {
    if (isTRUE(condition$runaway)) troubles <<- "runaway"
    rlang::cnd_muffle(condition)
  }
  blame <- function(error) {
    refuse("The data up to the origin {cut$time} cannot be fitted.", call, parent = error)
  }
  withCallingHandlers(
    {
      fit <- rlang::try_fetch(if_it_runs(fit_of(inputs, work, call)), trophodyn_error = blame)
      data <- fit$data %||% observed_rows(inputs, call)$rows
      rows <- data[data$held_out, ]
      ours <- if (!is.null(fit) && nrow(rows) > 0) {
        width <- interval_width(fit, asked$level)
        request <- list(type = "forecast", width = width, for_new = TRUE, threads = work$threads)
        if_it_runs(predict_rows(fit, rows, NULL, request, call))
      }
    },
    trophodyn_remark = hush, trophodyn_warning = hush, trophodyn_message = hush
  )
  error <- inputs$options$error
  width <- stats::qnorm((1 + asked$level) / 2)
  made <- lapply(held_out_baselines(data, inputs, asked$period), function(own) {
    moves <- list(biomass = 0, lower = -width * own$errors, upper = width * own$errors)
    lapply(moves, function(move) from_error_scale(own$values + move, error))
  })
  if (length(made) == 0) {
    return(list())
  }
  still <- made[["no change"]]$biomass
  ours <- ours %||% list(biomass = NA * still, lower = NA * still, upper = NA * still)
  failed <- !is.finite(ours$biomass) | ours$biomass == 0 & error == "lognormal"
  ours <- Map(function(own, other) ifelse(failed, other, own), ours, list(still, NA, NA))
  rows$horizon <- inputs$rows$step[match(rows$row, inputs$rows$row)]
  forecasts <- Map(function(method, own) {
    table <- plain_table(c(
      list(method = rep(method, nrow(rows)), origin = rep(cut$time, nrow(rows))),
      rows[intersect(c("horizon", "series", "time", "species", "survey"), names(rows))], own,
      list(observed = rows$biomass), rows[c("limit", "root_weight")]
    ))
    table[!is.na(still), ]
  }, c("model", names(made)), c(list(ours), made))
  if (any(failed & !is.na(still))) troubles <- c(troubles, "failed")
  if (isFALSE(fit$converged)) troubles <- c(troubles, "unsettled")
  list(forecasts = bind_rows(unname(forecasts)), troubles = troubles)
}

#' A fit's inputs with the rows after an origin held out, each with its `step`, up to the horizon
#' @param horizon Whole number.
#' @inheritParams forecasts_from
#' @noRd
inputs_until <- function(cut, inputs, horizon) {
  rows <- inputs$rows
  rows$held_out <- rows$time > cut$time & (is.na(cut$series) | rows$series == cut$series)
  rows$step <- 0
  rows$step[rows$held_out] <- stats::ave(
    rows$time[rows$held_out], rows$series[rows$held_out],
    FUN = function(time) match(time, sort(unique(time)))
  )
  # A series or an index with no observation before the origin cannot be forecast, so it is dropped.
  seen <- rows[which(!rows$held_out & rows$biomass > 0), ]
  options <- inputs$options
  unseen <- setdiff(options$index, seen$species)
  known <- rows$series %in% seen$series & !rows$species %in% unseen
  if (!is.null(rows[["survey"]])) {
    known <- known & paste(rows$species, rows$survey) %in% paste(seen$species, seen$survey)
  }
  inputs$rows <- rows[known & rows$step <= horizon, ]
  options["index"] <- list(setdiff(options$index, unseen))
  for (name in c("initial", "events")) {
    given <- options[[name]]
    dropped <- names(given) %in% setdiff(rows$series, seen$series)
    if (rlang::is_bare_list(given) && any(dropped)) {
      options[name] <- list(if (!all(dropped)) given[!dropped])
    }
  }
  replace(inputs, "options", list(options))
}
