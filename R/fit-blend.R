# The forecast of a fit with process error. The Kalman filter is best one step ahead. Further ahead,
# real series are often nearer to the plain run, which is fitted to the whole history without
# process error. So a fit keeps the plain run too, as its `$setup$run`, a list of
#   term, x       its unknowns, but for the starts
#   starts        a matrix [species, series]
#   gap           by species, the usual time from one observation to the next
#   memory        by species, the correlation of the run's successive residuals
#   spread        by species, their root mean square

# A forecast has run away once it is this factor beyond all that was seen of its species.
widest_forecast <- 1000

#' What `search_with_settings()` gives without process error, roughly; `NULL` if no run gets through
#' @inheritParams search_with_settings
#' @noRd
search_plain_run <- function(model, setup, rows, search, call) {
  search$control$rtol <- max(search$control$rtol, 1e-5)
  search$progress <- FALSE
  if_it_runs(search_with_settings(model, setup, rows, search, call))
}

#' The value of some code, or `NULL` if it is refused because the model cannot be run
#' @param code Expression.
#' @noRd
if_it_runs <- function(code) {
  rlang::try_fetch(code, trophodyn_error = function(error) {
    if (identical(error[["cause"]], "no_run")) NULL else rlang::zap()
  })
}

#' The record of a plain run
#' @param found List from `search_plain_run()`.
#' @param rows Data frame of the observations that it was fitted to.
#' @noRd
run_record <- function(found, rows) {
  unknowns <- found$setup$unknowns
  is_start <- unknowns$kind == "initial"
  starts <- found$setup$starts
  starts[start_cells(unknowns, found$setup)] <- exp(found$x[is_start])
  rows$residual <- log_observed(rows) - found$at$values
  rows <- rows[order(rows$series, rows$species, rows$time), ]
  follows <- c(diff(number_groups(rows$series, rows$species)) == 0, FALSE)
  owner <- factor(rows$species, rownames(starts))
  total <- function(x) as.vector(tapply(x, owner, sum))
  squares <- total(rows$residual^2)
  products <- total(follows * rows$residual * c(rows$residual[-1], 0))
  list(
    term = unknowns$term[!is_start], x = found$x[!is_start], starts = starts,
    gap = typical_steps(rows, rownames(starts))$gap,
    memory = pmax(given_or(products / squares, 0), 0),
    spread = given_or(sqrt(squares / tabulate(owner, nrow(starts))), 1)
  )
}

#' Is this a valid result of `run_record()`?
#' @param run Any value.
#' @param is_starts Function: is a value a matrix of the fit's starts?
#' @noRd
is_run_record <- function(run, is_starts) {
  is.list(run) && is_starts(run[["starts"]]) && is.character(run[["term"]]) &&
    all_from(run[["x"]], -Inf, length(run$term)) &&
    all(vapply(run[c("gap", "memory", "spread")], all_from, NA, 0, nrow(run$starts)))
}

#' The logarithms of some observations. An observation below its detection limit counts as half the
#' limit
#' @inheritParams run_record
#' @noRd
log_observed <- function(rows) log(ifelse(rows$biomass < rows$limit, rows$limit / 2, rows$biomass))

#' The log `values` that a fit with process error predicts, and their standard `errors`
#' @inheritParams predict_rows
#' @noRd
filter_predictions <- function(fit, rows, new, asked, call) {
  seen <- seen_rows(fit, new)
  track <- track_with(fit$setup, fit$model, rows, seen, asked$type, call, TRUE, asked$threads)
  slopes <- replace(track$slopes, !is.finite(track$slopes), 0)
  variances <- track$state_variances + log_errors(fit$setup$directions, slopes, fit$sigma)^2
  found <- list(values = track$values, variances = variances)
  is_wild <- runaway_test(fit, rows, seen)
  lost <- is_wild(found$values)
  if (asked$type == "forecast") {
    # Errors that were estimated beside the coefficients are too small by this factor.
    shrinkage <- if (error_freedom(fit) == Inf) 1 else stats::nobs(fit) / max(fit$df, 1)
    found$variances <- variances * shrinkage
    if (!is.null(fit$setup[["run"]])) {
      found <- blended(found, plain_forecast(fit, rows, seen, call), is_wild, fit, rows)
    }
  }
  warn_of_runaway(rows, lost | is_wild(found$values), lost & !is_wild(found$values))
  list(values = given_or(found$values, NA_real_), errors = sqrt(found$variances))
}

#' The filter's forecast, moved towards the plain run's
#' @param filter List of the log `values` and their `variances`.
#' @param run List from `plain_forecast()`.
#' @param is_wild Function from `runaway_test()`.
#' @inheritParams predict_rows
#' @noRd
blended <- function(filter, run, is_wild, fit, rows) {
  whole <- filter$variances + species_sigma(fit, rows$species)^2
  apart <- run$values - filter$values
  apart[!is.finite(apart)] <- 0
  # The plain run has no weight one step ahead, and half the weight three steps ahead. Its weight
  # fades where it lies beyond the filter's 95% interval, since it is then the likelier to be wrong.
  weight <- pmax(run$steps - 1, 0) / (run$steps + 1) / (1 + (apart^2 / (4 * whole))^2)
  saved <- is_wild(filter$values) & !is_wild(run$values)
  list(
    values = ifelse(saved, run$values, filter$values + weight * apart),
    # Where the two disagree, neither is as sure as it seems.
    variances = ifelse(saved, run$variances, filter$variances + pmin(apart^2, whole) * run$doubt)
  )
}

#' The plain run's forecast: its log `values`, with what is left of the last residual; their
#' `variances`; the `steps` since that residual; and the share of its `doubt` that has built up
#' @param seen Data frame from `seen_rows()`.
#' @inheritParams predict_rows
#' @noRd
plain_forecast <- function(fit, rows, seen, call) {
  setup <- fit$setup
  run <- setup$run
  seen <- seen[seen$series %in% rows$series, ]
  x <- given_or(run$x[match(setup$unknowns$term, run$term)], setup$unknowns$x)
  setup$filter <- NULL
  setup$starts <- run$starts
  core <- check_model(fit$model)
  both <- plain_table(bind_rows(list(observed_keys(rows), observed_keys(seen))))
  values <- rep(NA_real_, nrow(both))
  for (own in split(seq_along(values), both$series)) {
    problem <- core_problem(setup, fit$model, both[own, ], call)
    values[own] <- evaluate_fit(core, problem, x, setup$control, slopes = FALSE)$values %||% NA
  }
  asked <- seq_len(nrow(rows))
  last <- last_before(rows, seen, log_observed(seen) - values[-asked])
  species <- match(rows$species, rownames(run$starts))
  since <- given_or(last$time, setup$first_times[match(rows$series, setup$series)])
  steps <- (rows$time - since) / run$gap[species]
  left <- ifelse(is.finite(last$value), last$value * run$memory[species]^steps, 0)
  list(
    values = values[asked] + left, variances = run$spread[species]^2, steps = steps,
    doubt = pmin(steps / 2, 1)
  )
}

#' For each row, the `time` and the mean `value` of its species' last observations before it. For a
#' species without any, the `time` is that of its series' last
#' @param values Numeric vector by row of `seen`.
#' @inheritParams plain_forecast
#' @noRd
last_before <- function(rows, seen, values) {
  last <- list(time = rep(NA_real_, nrow(rows)), value = rep(NA_real_, nrow(rows)))
  for (asked in split(seq_len(nrow(rows)), number_groups(rows$series, rows$species))) {
    in_series <- seen$series == rows$series[asked[1]]
    own <- in_series & seen$species == rows$species[asked[1]]
    times <- sort(unique(seen$time[if (any(own)) own else in_series]))
    at <- findInterval(rows$time[asked], times, left.open = TRUE) + 1
    last$time[asked] <- c(NA, times)[at]
    if (any(own)) {
      last$value[asked] <- c(NA, group_means(values[own], match(seen$time[own], times)))[at]
    }
  }
  last
}

#' A function that tells which log predictions of some rows have run away. A biomass of 0 has not
#' @inheritParams plain_forecast
#' @noRd
runaway_test <- function(fit, rows, seen) {
  starts <- fit$setup$starts
  unseen <- starts > 0 & !rownames(starts) %in% seen$species
  known <- split(
    c(log_observed(seen), log(starts[unseen])),
    factor(c(seen$species, rownames(starts)[row(starts)[unseen]]), rownames(starts))
  )
  ranges <- vapply(known, function(x) if (length(x) > 0) range(x) else c(-Inf, Inf), c(0, 0))
  ranges <- ranges[, match(rows$species, rownames(starts)), drop = FALSE]
  reach <- log(widest_forecast)
  function(x) is.na(x) | x > ranges[2, ] + reach | x > -Inf & x < ranges[1, ] - reach
}

#' Say which predictions ran away
#' @param lost,saved Logical vectors by row: did the prediction run away, and does the plain run
#'   stand in for it?
#' @inheritParams predict_rows
#' @noRd
warn_of_runaway <- function(rows, lost, saved) {
  if (!any(lost)) {
    return()
  }
  warn_and_note(c(
    "The forecast runs away from time {signif(min(rows$time[lost]), 6)}: for
     {.val {few(unique(rows$species[lost]))}} it diverges, or goes over {widest_forecast} times
     beyond what was seen.",
    i = if (any(saved)) "The plain run stands in for {sum(saved)} of these {sum(lost)} values.",
    i = if (any(lost & !saved)) "Do not believe it that far. Look for species that nothing limits."
  ), runaway = TRUE)
}
