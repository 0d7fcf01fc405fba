# When a fit should not be believed.

#' Say what may make a fit wrong
#' @param fit A fit.
#' @param threads Whole number.
#' @inheritParams refuse
#' @noRd
warn_of_fit <- function(fit, threads, call) {
  unknowns <- fit$setup$unknowns
  if (!fit$converged) {
    warn_and_note(c(
      "The fit did not converge, so neither its values nor its intervals should be believed.",
      i = "Raise {.arg iterations} or {.arg starts}, fit fewer parameters, or add a {.arg prior}."
    ))
  }
  if (any(unknowns$wrong_sign)) {
    warn_and_note(c(
      "The data ask for the other sign of {.val {few(unknowns$term[unknowns$wrong_sign])}}, and
       keeping it biases the rest.",
      i = "Free the sign with {.arg any_sign}, or change the first guess."
    ))
  }
  warn_of_undetermined(fit, threads, call)
  pressed <- unknowns$term[unknowns$at_bound & unknowns$determined]
  if (length(pressed) > 0) warn_and_note("The best value is at a bound for {.val {few(pressed)}}.")
  warn_of_priors(unknowns)
  sums <- fit$starts$sum_of_squares
  if (length(sums) > 2 && best_starts(fit) == 1) {
    warn_and_note(c(
      "Only one of {length(sums)} starts found this optimum, so there may be a better one.",
      i = "Raise {.arg starts}."
    ))
  }
  warn_of_residuals(fit)
}

#' How many starts came within the noise of the best
#' @inheritParams warn_of_fit
#' @noRd
best_starts <- function(fit) {
  sums <- fit$starts$sum_of_squares
  noise <- if (has_process(fit$setup)) 1 else 0.01 * min(sums) + 1e-6 * nrow(fit$data)
  sum(sums <= min(sums) + noise)
}

#' Name the coefficients that the data do not determine. That is a warning if they cannot be told
#' apart at all, or if they matter to the forecast
#' @inheritParams warn_of_fit
#' @noRd
warn_of_undetermined <- function(fit, threads, call) {
  unknowns <- fit$setup$unknowns
  # An anomaly is meant to depend on its prior, so it is not reported as undetermined.
  is_error <- unknowns$kind %in% c("process", "sigma") |
    unknowns$parameter == "anomaly" & length(terms_of(fit$model, "anomaly")) > 0
  loose <- !unknowns$determined & !unknowns$wrong_sign & !is_error
  if (!any(loose)) {
    return()
  }
  said <- "The data do not determine {sum(loose)} of {sum(!is_error)} coefficient{?s}:
    {.val {few(unknowns$term[loose])}}."
  # A value that has run to 0 moves nothing any more, which is no fault of the model.
  vanished <- !unknowns$linear & unknowns$x < unknowns$centre - log(100)
  confounded <- loose & !vanished & rowSums(fit$setup$directions$null^2) > 1e-6
  weighty <- unknowns$term[loose & forecast_effects(fit, threads, call) > 1]
  # With nothing determined, the forecast's own errors are too wide for any one effect to show.
  if (all(loose | is_error) && sum(loose) > 1) weighty <- unknowns$term[loose]
  if (length(weighty) == 0 && !any(confounded)) {
    return(add_note(paste(said, "That matters little to the forecast.")))
  }
  warn_and_note(c(
    paste(said, if (length(weighty) > 0) {
      "The forecast depends on {.val {few(weighty)}}."
    } else {
      "The forecast of what was observed does not depend on that."
    }),
    i = if (fit$setup$penalty > 0 || all(unknowns$prior[loose] < Inf)) {
      "What is known of them comes from the {.arg prior} or {.arg penalty}."
    } else {
      "Fit fewer, make some {.arg shared}, give known {.arg initial} values, or add a {.arg prior}."
    },
    i = "{.code confint(method = \"profile\")} may still bound them on one side."
  ))
}

#' By unknown, how far one standard error of it moves the forecast of any observed species, in units
#' of that species' error. The forecast is for a fifth of its series' length after the data, or
#' for three steps if that is longer
#' @inheritParams warn_of_fit
#' @noRd
forecast_effects <- function(fit, threads, call) {
  setup <- fit$setup
  seen <- seen_rows(fit, NULL)
  rows <- seen[!duplicated(number_groups(seen$series, seen$species)), ]
  last <- stats::ave(seen$time, seen$series, FUN = max)[match(rows$series, seen$series)]
  span <- last - setup$first_times[match(rows$series, setup$series)]
  rows$time <- last + pmax(span / 5, 3 * stats::median(diff(sort(unique(seen$time)))))
  rows <- rows[c("series", "time", "species")]
  if (has_process(setup)) {
    at <- track_with(setup, fit$model, rows, seen, "forecast", call, TRUE, threads)
    errors <- sqrt(at$variances)
  } else {
    problem <- core_problem(setup, fit$model, rows, call)
    # Only the rough size of each effect matters.
    control <- replace(setup$control, "rtol", max(setup$control$rtol, 1e-5))
    at <- evaluate_fit(check_model(fit$model), problem, setup$unknowns$x, control)
    errors <- pmax(species_sigma(fit, rows$species), 1e-3)
  }
  if (is.null(at) || anyNA(at$slopes)) {
    return(Inf)
  }
  root <- capped_root(fit)
  effects <- abs(tcrossprod(at$slopes %*% root, root)) / errors
  given_or(apply(effects, 2, max) / sqrt(rowSums(root^2)), Inf)
}

#' Warn of estimates that the data have pulled far from the centres of their priors
#' @param unknowns Data frame.
#' @noRd
warn_of_priors <- function(unknowns) {
  far <- abs(unknowns$x - unknowns$centre) > 3 * unknowns$prior & unknowns$kind == "parameter"
  far <- far & !unknowns$wrong_sign
  if (any(far)) {
    warn_and_note(c(
      "The data are at odds with the first guess of {.val {few(unknowns$term[far])}}, whose prior
       holds the fit back.",
      i = "Give a better guess, or a wider {.arg prior}."
    ))
  }
}

#' Warn of a fit that is worse than a constant, or whose residuals come in runs
#' @inheritParams warn_of_fit
#' @noRd
warn_of_residuals <- function(fit) {
  rows <- fit$data[!fit$data$held_out & fit$data$biomass >= fit$data$limit, ]
  # Residuals this small are only the solver's error, and fewer than 10 are too few to judge.
  if (nrow(rows) < 10 || mean(rows$residual^2) < 1e-8) {
    return()
  }
  rows$species <- track_names(rows)
  rows <- rows[order(rows$series, rows$species, rows$time), ]
  run <- number_groups(rows$series, rows$species)
  scaled <- function(x) to_error_scale(x, fit$setup$error)
  squares <- function(centre) sum((rows$root_weight * (scaled(rows$biomass) - centre))^2)
  if (squares(scaled(rows$fitted)) > 1.05 * squares(stats::ave(scaled(rows$biomass), run))) {
    warn_and_note("The model fits worse than each species' own mean does.")
  }
  found <- residual_memory(rows, run)
  if (has_process(fit$setup) && found$score > 4 && found$correlation > 0.4) {
    warn_and_note(c(
      "Successive errors of the forecast are correlated ({signif(found$correlation, 2)}), so the
       model misses a part of the dynamics.",
      i = "Judge it with {.fn backtest}."
    ))
  }
  if (!has_process(fit$setup) && found$score > stats::qnorm(0.99)) {
    warn_and_note(c(
      "Successive residuals are correlated ({signif(found$correlation, 2)}), as process error makes
       them, so the intervals are too narrow to be trusted.",
      i = if (is.null(rows[["quantity"]])) {
        "Fit with {.code process = TRUE}, and judge the model with {.fn backtest}."
      } else {
        "An {.arg anomaly} may take up some of it. Judge the model with {.fn backtest}."
      }
    ))
  }
}

#' The `correlation` of successive residuals, and its `score` in standard errors: that of all
#' species together, or of the one in which it is clearest, allowing for that choice
#' @param rows Data frame of observations, in order.
#' @param run Integer vector: the series and species of each.
#' @noRd
residual_memory <- function(rows, run) {
  follows <- c(diff(run) == 0, FALSE)
  sums <- rowsum(
    cbind(follows * rows$residual * c(rows$residual[-1], 0), rows$residual^2, follows, !follows),
    rows$species
  )
  sums <- sums[sums[, 3] >= 3 & sums[, 2] > 0, , drop = FALSE]
  if (nrow(sums) == 0) {
    return(list(correlation = 0, score = 0))
  }
  own <- sums[, 1] / sums[, 2]
  # Fitting a level to each run of residuals makes their correlation negative by this much.
  scores <- (own + sums[, 4] / (sums[, 3] + sums[, 4])) * sqrt(sums[, 3])
  together <- sum(scores * sqrt(sums[, 3])) / sqrt(sum(sums[, 3]))
  chance <- min(nrow(sums) * stats::pnorm(-max(scores)), 1)
  if (together >= -stats::qnorm(chance)) {
    list(correlation = stats::weighted.mean(own, sums[, 3]), score = together)
  } else {
    list(correlation = own[[which.max(scores)]], score = -stats::qnorm(chance))
  }
}
