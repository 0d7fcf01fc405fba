# The variability that small noise causes about a stable state, and early warnings of a tipping
# point.

#' How a model fluctuates about a steady state; `NULL` if that is not stable
#' @param model A checked model.
#' @param state Numeric vector by variable.
#' @param noise List from `check_noise()`, or `NULL`.
#' @param time,lag Numbers; `lag` may be `NULL`.
#' @param individual Numeric vector by species, as a run's `$demography` has it; or `NULL`.
#' @inheritParams refuse
#' @return List of the `biomass` of the species that are present and can change, their `covariance`,
#'   their `autocorrelation` at that lag, and the `recovery` rate.
#' @noRd
small_fluctuations <- function(model, state, noise, time = 0, lag = NULL, individual = NULL,
                               call = caller_env()) {
  core <- check_model(model)
  names(state) <- variable_names(model)
  # An auxiliary has no noise of its own, and is not taken relative to its value.
  sizes <- replace(state, auxiliary_names(model), 1)
  kept <- which(sizes > 0 & is_moving(model, core))
  sizes <- sizes[kept]
  slopes <- cpp_evaluate(core, list(state = state, time = time), "jacobian")
  rows <- match(kept, which(is_moving(model, core)))
  slopes <- check_rates_finite(slopes[rows, rows, drop = FALSE], state, call) *
    outer(1 / sizes, sizes)
  spectrum <- if (length(kept) > 0) cpp_spectrum(slopes)
  if (!identical(spectrum$class, "stable")) {
    return(NULL)
  }
  size <- length(kept)
  species <- kept[kept <= nrow(model$species)]
  own <- seq_along(species)
  shocks <- births <- matrix(0, size, size)
  if (!is.null(noise)) {
    correlation <- noise[["correlation"]] %||% diag(length(state))
    check_intact(
      is.matrix(correlation) && all(species <= min(dim(correlation))), "noise", "run", call
    )
    correlation <- correlation[species, species]
    shocks[own, own] <- correlation * tcrossprod(noise$strength[species])
  }
  if (!is.null(individual)) {
    gains <- cpp_evaluate(core, list(state = state, time = time), "gains")
    diag(births)[own] <- (2 * gains * individual)[species] / state[species]^2
  }
  if (isTRUE(noise$correlation_time > 0)) {
    # Noise that is correlated in time is modelled as extra variables, which decay towards 0.
    relax <- diag(1 / noise$correlation_time, size)
    slopes <- rbind(cbind(slopes, diag(size)), cbind(0 * relax, -relax))
    shocks <- kronecker(diag(0:1), shocks / noise$correlation_time^2)
    births <- kronecker(diag(1:0), births)
  }
  covariance <- cpp_covariance(slopes, shocks + births)
  list(
    biomass = state[species], recovery = -spectrum$leading,
    covariance = covariance[own, own] * outer(state[species], state[species]),
    autocorrelation = if (!is.null(lag)) {
      (rowSums(cpp_propagator(slopes, lag) * covariance) / diag(covariance))[own]
    }
  )
}

#' `variability()` of a model under small noise
#' @inheritParams small_fluctuations
#' @noRd
model_variability <- function(model, noise, call = caller_env()) {
  core <- check_model(model, "x", call)
  check_square(model$species$species, call)
  found <- small_fluctuations(
    model, steady_state(model, core, call = call), noise, call = call
  ) %||%
    refuse(c(
      "The steady state is not stable, so even small noise carries the model far from it.",
      i = "Use {.code simulate(model, environmental = ...)}; {.fn explain_stability} says why."
    ), call)
  biomass <- found$biomass
  covariance <- found$covariance
  living <- !names(biomass) %in% pool_names(model)
  table <- data.frame(
    species = c(names(biomass), NA), mean = c(biomass, sum(biomass[living])),
    sd = sqrt(pmax(c(diag(covariance), sum(covariance[living, living])), 0))
  )
  table$cv <- table$sd / table$mean
  wide <- names(biomass)[table$cv[seq_along(biomass)] > 0.3]
  if (length(wide) > 0) {
    warn(c(
      "The noise is not small for {.val {few(wide)}}, whose {.field cv} is over 0.3.",
      i = "Their values are only rough. A run from {.fn simulate} has no such limit."
    ))
  }
  new_table(table, "trophodyn_variability", covariance = covariance)
}

#' The exact early warnings of some species, as columns; `NA` where there are none
#' @param found Result of `small_fluctuations()`.
#' @param species Character vector.
#' @noRd
exact_signals <- function(found, species) {
  at <- match(species, names(found$biomass))
  known <- function(values) {
    if (is.null(found)) at + NA_real_ else unname(ifelse(is.finite(values), values, NA)[at])
  }
  list(
    exact_cv = known(sqrt(pmax(diag(found$covariance), 0)) / found$biomass),
    exact_autocorrelation = known(found$autocorrelation),
    recovery = rep(found$recovery %||% NA_real_, length(species))
  )
}

#' `variability()` along a branch of steady states
#' @param branch Any value.
#' @param noise_of Function from a model to its checked noise.
#' @inheritParams small_fluctuations
#' @noRd
branch_signals <- function(branch, noise_of, lag, call = caller_env()) {
  check_continuation(branch, "x", call)
  if (is.null(branch[["family"]])) {
    refuse(c(
      "The branch does not hold its model.",
      i = "Make it again, with {.fn continuation} of a model and not of a function."
    ), call)
  }
  member <- continuation_family(
    branch$family[["model"]], branch$parameter, branch$family[["species"]], call
  )$member
  points <- branch$points
  rows <- lapply(which(points$class == "stable"), function(k) {
    model <- member(points$value[k])
    state <- state_in_row(branch, k)
    found <- small_fluctuations(model, state, noise_of(model), 0, lag, call = call)
    species <- names(found$biomass)
    c(
      lapply(points[k, c("branch", "value")], rep, length(species)),
      list(species = species, mean = unname(found$biomass)), exact_signals(found, species)
    )
  })
  table <- plain_table(bind_rows(Filter(function(row) length(row$species) > 0, rows)))
  if (nrow(table) == 0) refuse("The branch has no stable steady state with a species in it.", call)
  new_table(table, "trophodyn_signals", along = branch$parameter, lag = lag)
}

#' `variability()` in windows along a run
#' @param run A checked run.
#' @param biomass Matrix from `dynamic_columns()`.
#' @param window,from Numbers.
#' @inheritParams refuse
#' @noRd
run_signals <- function(run, biomass, window, from, call = caller_env()) {
  times <- run$times[run$times >= from]
  biomass <- biomass[run$times >= from, , drop = FALSE]
  lag <- diff(range(times)) / (length(times) - 1)
  if (any(abs(diff(times) - lag) > 1e-6 * lag)) {
    refuse("Early warnings need a run with evenly spaced {.arg times}.", call)
  }
  width <- floor(window / lag + 1e-9) + 1
  if (width < 10 || width > length(times)) {
    refuse(
      "The {.arg window} must span from {signif(9 * lag, 3)} to {signif(diff(range(times)), 3)}.",
      call
    )
  }
  exact_at <- exact_signals_of_run(run, lag, call)
  rows <- lapply(unique(round(seq(0, length(times) - width, length.out = 50))), function(before) {
    inside <- before + seq_len(width)
    series <- biomass[inside, colSums(biomass[inside, , drop = FALSE] > 0) == width, drop = FALSE]
    if (ncol(series) == 0) {
      return(NULL)
    }
    time <- mean(times[inside])
    c(
      list(time = rep(time, ncol(series)), species = colnames(series)), window_signals(series),
      exact_signals(exact_at(time, times[inside]), colnames(series))
    )
  })
  table <- plain_table(bind_rows(Filter(length, rows)))
  if (nrow(table) == 0) refuse("No species lasts through a whole {.arg window}.", call)
  new_table(table, "trophodyn_signals", along = "time", lag = lag)
}

#' The early warnings in one window, about each species' straight line through it
#' @param series Matrix of time by species.
#' @noRd
window_signals <- function(series) {
  rest <- qr.resid(qr(cbind(1, seq_len(nrow(series)))), unname(series))
  mean <- unname(colMeans(series))
  # If a biomass does not move, its residuals are only rounding error.
  squares <- replace(colSums(rest^2), colSums(rest^2) < 1e-24 * nrow(rest) * mean^2, NA)
  list(
    mean = mean, cv = sqrt(given_or(squares, 0) / (nrow(rest) - 2)) / mean,
    autocorrelation = colSums(rest[-1, , drop = FALSE] * rest[-nrow(rest), , drop = FALSE]) /
      squares,
    skewness = colMeans(rest^3) / (squares / nrow(rest))^1.5
  )
}

#' A function that gives a run's `small_fluctuations()` at a time, with its parameters held as they
#' then were. Its second argument is the times over which to average a guess of the steady state
#' @inheritParams run_signals
#' @inheritParams small_fluctuations
#' @noRd
exact_signals_of_run <- function(run, lag, call) {
  unknown <- !is.null(run[["noise"]]$rate) || !is.null(run[["rewiring"]]) ||
    !is.null(run[["controls"]])
  if (unknown) {
    inform(
      text_of("There are no exact values for a run with `noise_on`, rewiring or control rules.")
    )
    return(function(time, times) NULL)
  }
  plan <- plan_events(after_events(check_events(run[["events"]], call)), run$model, run$times, call)
  switches <- plan$scenario$events
  states <- cbind(run$biomass, run[["auxiliary"]])
  function(time, times) {
    last <- utils::tail(switches$model[switches$model > 0 & switches$time <= time], 1)
    model <- if (length(last) > 0) with_edits(plan$model, plan$edits[[last]]) else run$model
    guess <- colMeans(states[run$times %in% times, , drop = FALSE])
    state <- cpp_evaluate(check_model(model), list(state = guess, time = time), "steady")
    if (length(state) > 0) {
      small_fluctuations(
        model, state, run[["noise"]], time, lag, run[["demography"]]$individual, call
      )
    }
  }
}

#' Check a table of early warnings, and give the name of the column that they run along
#' @param x Any value.
#' @inheritParams refuse
#' @noRd
signal_axis <- function(x, call = caller_env()) {
  axis <- if (is.data.frame(x) && "time" %in% names(x)) "time" else "value"
  numbers <- c(axis, "exact_cv", "exact_autocorrelation")
  check_result(
    x, "trophodyn_signals", "early warnings from `variability()`", "species", numbers, call = call
  )
  axis
}

#' @rdname persistence
#' @export
summary.trophodyn_signals <- function(object, ...) {
  check_no_dots(...)
  along <- object[[signal_axis(object)]]
  signals <- intersect(
    c("cv", "autocorrelation", "skewness", "exact_cv", "exact_autocorrelation"), names(object)
  )
  species <- unique(object$species)
  trend <- function(name, values) {
    known <- object$species == name & !is.na(values)
    if (length(unique(values[known])) < 2) {
      NA_real_
    } else {
      stats::cor(along[known], values[known], method = "kendall")
    }
  }
  trends <- lapply(
    .subset(object, signals), function(values) vapply(species, trend, 1, values, USE.NAMES = FALSE)
  )
  plain_table(c(list(species = species), trends))
}

#' @rdname persistence
#' @param species `NULL` for the four that vary most, or the names of those to draw.
#' @export
autoplot.trophodyn_signals <- function(object, ..., species = NULL) {
  check_no_dots(...)
  axis <- signal_axis(object)
  names <- unique(object$species)
  swing <- tapply(
    given_or(object[["cv"]] %||% object$exact_cv, 0), factor(object$species, names), max
  )
  shown <- names[check_species(
    species %||% names[sort(utils::head(order(-swing), 4))], names, "species"
  )]
  if (length(shown) == 0) refuse("{.arg species} names no species.")
  rows <- plain_table(object)[object$species %in% shown, ]
  titles <- c(cv = "Coefficient of variation", autocorrelation = "Autocorrelation")
  columns <- intersect(c(names(titles), paste0("exact_", names(titles))), names(rows))
  lines <- data.frame(
    x = rows[[axis]], species = factor(rows$species, shown), branch = rows[["branch"]] %||% 1,
    signal = factor(rep(titles[sub("exact_", "", columns)], each = nrow(rows)), titles),
    source = rep(
      ifelse(startsWith(columns, "exact"), "From the Jacobian", "From the run"), each = nrow(rows)
    ),
    y = unlist(rows[columns], use.names = FALSE)
  )
  colours <- c(
    `From the run` = plot_colours[["blue"]], `From the Jacobian` = plot_colours[["vermilion"]]
  )
  ggplot2::ggplot(lines, ggplot2::aes(.data$x, .data$y, colour = .data$source)) +
    ggplot2::geom_line(ggplot2::aes(group = paste(.data$source, .data$branch)), na.rm = TRUE) +
    ggplot2::facet_grid(
      ggplot2::vars(.data$signal), ggplot2::vars(.data$species), scales = "free_y", switch = "y"
    ) +
    ggplot2::scale_colour_manual(NULL, values = colours) +
    ggplot2::labs(
      x = if (axis == "time") "Time, at the middle of the window" else attr(object, "along"),
      y = NULL,
      caption = if (is.null(species)) choice_caption(shown, names, "that vary most")
    ) +
    plot_theme() +
    ggplot2::theme(legend.position = "bottom", strip.placement = "outside")
}
