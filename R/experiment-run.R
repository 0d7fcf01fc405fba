#' Persistence and variability of a run
#'
#' `persistence()` gives the share of species that survive, and `variability()` how much their
#' biomasses fluctuate. Both leave out constant species. Both warn if the run ended early or started
#' on an unstable steady state. A non-living [pool][add_pool] counts neither as a survivor nor
#' towards the total biomass.
#'
#' In place of a run, `variability()` also takes a stable model and its `environmental` noise. It
#' then solves \eqn{J C + C J' + Q = 0} for the covariance \eqn{C} of the biomasses. Here \eqn{J} is
#' the Jacobian, and \eqn{Q} is the covariance of the noise. The result has \eqn{C} as its attribute
#' `"covariance"`. The method is exact for small noise, and you get a warning if a coefficient of
#' variation passes 0.3.
#'
#' # Early warnings
#'
#' Near a tipping point a model recovers slowly, so its fluctuations grow and last longer. With a
#' `window`, `variability()` tracks these signs along a noisy run, in up to 50 windows of time. It
#' removes each species' linear trend within the window, and gives the `cv`, `autocorrelation` and
#' `skewness` of the residuals. The lag of the autocorrelation is the spacing of the run's times.
#'
#' The result also has the values that theory predicts: `exact_cv`, `exact_autocorrelation` and the
#' rate of `recovery`. These come from the Jacobian at the steady state near the run, with the
#' parameters fixed as they were at the middle of the window. They are `NA` where that state is not
#' stable. A window must be many times longer than 1 / `recovery`, or its estimates are too low.
#'
#' Given a branch from [continuation()] and `environmental` noise, `variability()` gives the exact
#' values at each stable point.
#'
#' `summary()` gives each indicator's trend as Kendall's tau. The windows overlap, so tau is not a
#' test of significance.
#'
#' @param run A run from [simulate()][simulate.trophodyn_model].
#' @param x A run, a model, or a branch from [continuation()].
#' @param ... Must be empty.
#' @param window `NULL`, or a positive number: the length of time that each window spans.
#' @param lag Positive number: for a branch, the lag of the autocorrelation.
#' @inheritParams simulate.trophodyn_model
#' @param from Number: the time from which output is used. `NULL` leaves out the first half of the
#'   run as a transient; with a `window`, it uses the whole run. Each output time has the same
#'   weight, so give the run evenly spaced `times`.
#' @return Data frames that `autoplot()` draws.
#'
#'   `persistence()` has a row for the first and the last output `time`, and for each at which the
#'   number of `survivors` changed. `persistence` is their share of all species that the run ever
#'   had, so its last value is the usual measure.
#'
#'   `variability()` has a row for each `species` that is present at the end, with the `mean`, the
#'   `sd` and the coefficient of variation `cv` of its biomass, and a last row, whose `species` is
#'   `NA`, for the total biomass.
#' @seealso [measure_dynamics()] for ensembles.
#' @examples
#' model <- parameterise(benguela, "type2")
#' run <- simulate(model, times = 0:200, initial = equilibrium(model) * 1.2)
#' persistence(run)
#' autoplot(variability(run))
#'
#' # A harvest that rises towards a collapse.
#' stock <- glv_model(c(cod = 1), -1)
#' fished <- set_forcing(stock, "harvest", series = data.frame(time = c(0, 4000), cod = c(0, 0.9)))
#' noisy <- simulate(fished, seed = 1, times = 0:4000, environmental = 0.02)
#' autoplot(variability(noisy, window = 600))
#' @export
persistence <- function(run) {
  if (!missing(run) && inherits(run, "trophodyn_spatial_run")) {
    return(space_diversity(run))
  }
  present <- dynamic_columns(run, log = TRUE) > -Inf
  present <- present[, !colnames(present) %in% pool_names(run$model), drop = FALSE]
  ever <- union(colnames(present)[colSums(present) > 0], run$extinctions$species)
  survivors <- as.integer(rowSums(present))
  shown <- c(TRUE, diff(survivors) != 0) | run$times == max(run$times)
  table <- data.frame(time = run$times, survivors, persistence = survivors / length(ever))
  new_table(table[shown, ], "trophodyn_persistence")
}

#' @rdname persistence
#' @export
variability <- function(x, from = NULL, environmental = NULL, correlation = 0, correlation_time = 0,
                        window = NULL, lag = 1, ...) {
  if (has_other_names("variability", ...names())) {
    return(with_own_names("variability"))
  }
  check_no_dots(...)
  check_given(x)
  run <- x
  call <- environment()
  is_branch <- inherits(run, "trophodyn_continuation")
  if (!missing(lag) && !is_branch) refuse("{.arg lag} is for a branch from {.fn continuation}.")
  if (is_branch || is_model(run)) {
    if (!is_branch) check_model(x)
    if (is.null(environmental) || !is.null(from) || !is.null(window)) {
      refuse(
        "A {if (is_branch) 'branch' else 'model'} needs {.arg environmental}, and no {.arg from} or
         {.arg window}."
      )
    }
    noise_of <- function(model) {
      check_noise(model, environmental, correlation, correlation_time, call = call)
    }
    if (is_branch) {
      return(branch_signals(run, noise_of, check_number(lag, above = 0, max = 1e100)))
    }
    return(model_variability(run, noise_of(run)))
  }
  if (is_spatial(run)) refuse_spatial("x", environment())
  if (!is.null(environmental) || !missing(correlation) || !missing(correlation_time)) {
    refuse("{.arg environmental} and its correlations are for a model; a run has had its own.")
  }
  if (inherits(run, "trophodyn_spatial_run")) {
    if (!is.null(window)) refuse("{.arg window} is for a run in one patch.")
    return(space_variability(run, from))
  }
  biomass <- dynamic_columns(run)
  from <- check_number(
    from %||% if (is.null(window)) mean(range(run$times)) else run$times[1], arg = "from"
  )
  from <- snap_times(from, run$times)
  if (sum(run$times >= from) < 2) {
    refuse(c(
      "The run has fewer than two outputs from time {from}.",
      i = "Lower {.arg from}, or give the run more {.arg times}."
    ))
  }
  if (!is.null(window)) {
    return(run_signals(run, biomass, check_number(window, above = 0), from))
  }
  for (period in setdiff(forcing_periods(run$model), Inf)) {
    phases <- round(run$times[run$times >= from] / period, 6) %% 1
    if (length(unique(round(phases, 6))) < 8) {
      warn(c(
        "The output misses most of the forcing's cycle, and so the variation within it.",
        i = "Simulate with {.arg times} at most {signif(period / 8, 3)} apart."
      ))
    }
  }
  biomass <- biomass[run$times >= from, , drop = FALSE]
  kept <- biomass[, biomass[nrow(biomass), ] > 0, drop = FALSE]
  living <- biomass[, !colnames(biomass) %in% pool_names(run$model), drop = FALSE]
  series <- unname(cbind(kept, rowSums(living)))
  table <- data.frame(
    species = c(colnames(kept), NA_character_), mean = colMeans(series),
    sd = apply(series, 2, stats::sd)
  )
  table$cv <- table$sd / table$mean
  new_table(table, "trophodyn_variability")
}

#' The output of a run's species that are not constant, with a warning if it may mislead
#' @param run Any value.
#' @param log Flag.
#' @inheritParams refuse
#' @noRd
dynamic_columns <- function(run, log = FALSE, call = caller_env()) {
  check_run(run, call = call)
  core <- check_model(run$model, "run$model", call)
  check_intact(identical(run$model$species$species, colnames(run$biomass)), "model", "run", call)
  if (run$status != "completed") warn("{stop_summary(run)} Only its output so far is used.")
  # The first output is the start, unless an event changed it.
  rest <- rest_at(list(core, list(state = state_in_row(run, 1), time = 0)))
  if (is.null(run[["noise"]]) && is.null(run[["demography"]])) with_notes(list(note_rest(rest)))
  as.matrix(run, log = log)[, !core$constant, drop = FALSE]
}

#' @export
autoplot.trophodyn_persistence <- function(object, ...) {
  check_no_dots(...)
  what <- "a result of `persistence()`"
  check_result(object, "trophodyn_persistence", what, numbers = c("time", "persistence"))
  ggplot2::ggplot(object, ggplot2::aes(.data$time, .data$persistence)) +
    ggplot2::geom_step(colour = plot_colours[["blue"]]) +
    ggplot2::coord_cartesian(ylim = c(0, 1)) +
    ggplot2::labs(x = "Time", y = "Share of species surviving") +
    plot_theme()
}

#' @rdname persistence
#' @param object A result of `variability()`.
#' @inheritParams autoplot.foodweb
#' @export
autoplot.trophodyn_variability <- function(object, ..., labels = NULL) {
  check_no_dots(...)
  what <- "a result of `variability()`"
  check_result(object, "trophodyn_variability", what, "species", c("mean", "cv"))
  total <- is.na(object$species)
  named <- chosen_labels(labels, object$species[!total], rank(-object$cv[!total]) <= 15)
  points <- plain_table(object[!total, ])
  # Equal biomasses, as in a default model, would stack the points.
  ranked <- isTRUE(max(points$mean, 0) < 1.5 * min(points$mean, Inf))
  points$x <- if (ranked) rank(-points$cv, ties.method = "first") else points$mean
  # Where names would overlap, that of the more variable species is kept.
  by_falling_cv <- points[named, ][order(-points$cv[named]), ]
  ggplot2::ggplot(points, ggplot2::aes(.data$x, .data$cv)) +
    ggplot2::geom_hline(
      ggplot2::aes(yintercept = .data$cv), object[total, ],
      linetype = "dashed", colour = "grey50", na.rm = TRUE
    ) +
    ggplot2::geom_point(colour = plot_colours[["blue"]]) +
    point_names(by_falling_cv, asked = !is.null(labels)) +
    scale_x_log10(breaks = log_breaks) +
    scale_y_continuous(limits = c(0, NA), expand = ggplot2::expansion(c(0.03, 0.1))) +
    ggplot2::labs(
      x = if (ranked) "Rank" else "Mean biomass", y = "Coefficient of variation",
      caption = "Dashed: total biomass"
    ) +
    plot_theme()
}
