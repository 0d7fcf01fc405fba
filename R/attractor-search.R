#' The long-term behaviour of a model
#'
#' Finds whether a model settles on a steady state, a cycle, quasi-periodic motion or chaos. The
#' model is run past its transient and then sampled, and its largest Lyapunov exponent is measured.
#' A forced model is sampled once in each cycle of the forcing. An unforced model is sampled at each
#' species' maxima and minima. A model may have several attractors, so try other starts too.
#'
#' | `regime` | Meaning, with \eqn{\lambda} the exponent and \eqn{T} the duration |
#' |---|---|
#' | `"steady"` | no log biomass moves by as much as `tolerance` |
#' | `"period-1"`, `"period-2"`, ... | the samples repeat after that many cycles of the forcing; |
#' | | without forcing, after that many maxima of the species that has fewest |
#' | `"quasi-periodic"` | the samples fill a fixed band, and \eqn{\lambda T} is within 4 of 0 |
#' | `"chaotic"` | \eqn{\lambda T > 10}, and \eqn{\lambda} is over three standard errors above 0 |
#' | `"unresolved"` | none of these yet, as near a bifurcation or while a species slowly dies out |
#' | `"extinct"` | no species is left |
#' | `"diverged"`, `"failed"` | as in [simulate()][simulate.trophodyn_model] |
#'
#' Default times are counted in cycles. For a forced model, a cycle is the period of the forcing.
#' Otherwise it is \eqn{2 \pi} divided by the geometric mean of the species' turnover rates at the
#' start.
#'
#' The search discards 64 cycles and observes 64 more. While the regime is unresolved, it tries
#' again and discards twice as long, up to 8,192 cycles. It then observes for a quarter of that
#' time, if that is longer than before. Chaos and quasi-periodicity are observed for at least 512
#' cycles. A steady state or a cycle is observed until two observations agree on its exponent.
#'
#' An extinction starts the observation afresh, so the result describes the survivors. A start that
#' is exactly a steady state is moved by up to 1%, so that the run can leave an unstable state.
#'
#' The exponent of an unforced cycle, and of quasi-periodic motion, is 0 in theory and is reported
#' as 0. The reported error is then at least as large as the exponent that was measured.
#'
#' @param model A model, or a completed run. For a run, the search goes on from its end, with the
#'   model as the run's events left it. The run's repeating events (those with an `every`) continue,
#'   unless you give `events`.
#' @param initial,extinction,rtol,method As in [simulate()][simulate.trophodyn_model].
#' @param transient Number: the time to discard. `NULL` is 64 cycles, or 512 if `duration` is given.
#' @param duration Number: a fixed time to observe, or `NULL` to extend it as needed. Under forcing,
#'   `transient` and `duration` are rounded up to whole cycles, and `duration` to at least 8 cycles.
#' @param ... Must be empty.
#' @param phase Number from 0 to 1: when in the cycle of forcing to sample.
#' @param tolerance Number: the relative difference below which biomasses count as the same.
#' @param max_steps Number: the most steps of the solver in any one transient or observation.
#' @param events `NULL`, or [events][event] that repeat for ever, such as a yearly cull. Each event
#'   needs its `every`, unless its times are evenly spaced or lie within one cycle of the forcing. A
#'   model with such events counts as forced. A sample at the exact time of a pulse shows the state
#'   after the pulse.
#' @return A list with
#'
#'   | | |
#'   |---|---|
#'   | `regime` | as above |
#'   | `cycles`, `period` | if periodic, the number of cycles and the time that they take |
#'   | `lyapunov`, `lyapunov_error` | the largest exponent per unit time: see [lyapunov()] |
#'   | `samples` | `time`, `species`, `biomass` and `kind`: `"sample"`, `"maximum"` or `"minimum"` |
#'   | `state`, `time` | the biomasses at the end, and when that was |
#'   | `lost` | the species that died out |
#'   | `duration` | the time observed |
#'
#'   `as.data.frame()` gives `samples`.
#' @seealso [periodic_orbit()], [bifurcation_diagram()]
#' @examples
#' # Rosenzweig and MacArthur's model, with a seasonal half-saturation.
#' model <- flow_model(
#'   foodweb(data.frame(resource = "prey", consumer = "predator")), "type2",
#'   growth = 2 * pi, intake = 4 * pi, half_saturation = 0.3, efficiency = 1, mortality = 2 * pi,
#'   initial = 0.3
#' )
#' attractor(set_forcing(model, "half_saturation", 0.2))
#' chaos <- attractor(set_forcing(model, "half_saturation", 0.7))
#' chaos
#' autoplot(chaos)
#' @export
attractor <- function(model, initial = NULL, transient = NULL, duration = NULL, ..., phase = 0,
                      extinction = NULL, tolerance = 1e-4, rtol = 1e-8, method = "auto",
                      max_steps = 1e7, events = NULL) {
  check_no_dots(...)
  start <- search_start(model, initial, extinction, events)
  request <- search_request(
    start$model, start$initial, transient, duration,
    phase = phase, extinction = start$extinction, tolerance = tolerance, rtol = rtol,
    method = method, max_steps = max_steps
  )
  request$start <- start$time
  found <- search_attractors(list(start$model), request, keep = .Machine$integer.max)[[1]]
  new_attractor(found, start$model, request)
}

#' The model, state, thresholds and time from which to search
#' @inheritParams attractor
#' @inheritParams refuse
#' @noRd
search_start <- function(model, initial, extinction, events = NULL, call = caller_env()) {
  check_given(model, call = call)
  if (!inherits(model, "trophodyn_run")) {
    check_model(model, call = call)
    model <- with_repeating_events(model, events, call)
    return(list(model = model, initial = initial, extinction = extinction, time = 0))
  }
  run <- check_run(model, call = call)
  model <- run[["final_model"]] %||% run$model
  check_model(model, "model$model", call)
  if (run$status != "completed" || !is.null(initial)) {
    refuse(c(
      "To go on from a run, it must be completed, and {.arg initial} left out.",
      i = "Otherwise give a model, and the biomasses to start from as {.arg initial}."
    ), call)
  }
  model <- going_on_from(run, model, events, call)
  last <- length(run$times)
  list(
    model = model, initial = state_in_row(run, last),
    extinction = check_per_species(
      extinction %||% run$extinction, colnames(run$biomass),
      min = 0, default = run$extinction, arg = "extinction", call = call
    ),
    time = run$times[last]
  )
}

#' The checked settings that `cpp_attractors()` takes
#' @param model A checked model.
#' @inheritParams attractor
#' @inheritParams search_start
#' @noRd
search_request <- function(model, initial = NULL, transient = NULL, duration = NULL, ..., phase = 0,
                           extinction = NULL, tolerance = 1e-4, rtol = 1e-8, method = "auto",
                           max_steps = 1e7, call = caller_env()) {
  check_no_dots(..., call = call)
  species <- model$species$species
  # In C++, a negative time asks for the default.
  time <- function(x, arg, ...) {
    if (is.null(x)) -1 else check_number(x, ..., max = 1e100, arg = arg, call = call)
  }
  c(solver_control(rtol, method, max_steps, call), list(
    initial = check_start(initial, model, call = call),
    extinction = check_biomasses_with_gaps(extinction, species, call = call),
    transient = time(transient, "transient", min = 0),
    duration = time(duration, "duration", above = 0),
    phase = check_number(phase, min = 0, max = 1, call = call),
    tolerance = check_number(tolerance, min = 1e-12, max = 0.01, call = call),
    start = 0, exponents = 1
  ))
}

#' The period of a model's forcing, which must have one; 0 if it is not forced
#' @param model A checked model.
#' @inheritParams search_start
#' @noRd
common_period <- function(model, call = caller_env()) {
  period <- forcing_period(model)
  if (is.na(period)) {
    periods <- forcing_periods(model)
    refuse(c(
      if (any(periods == Inf)) {
        "The forcing never repeats: it has a series, or {.field time} outside a sine or a cosine."
      } else {
        "The forcing never repeats: its periods are {few(periods)}."
      },
      i = "Use periods in a ratio of small whole numbers, or study it with {.fn lyapunov}."
    ), call)
  }
  period
}

#' Search for each model's attractor, in parallel
#' @param models List of checked models with the same species.
#' @param request List from `search_request()`.
#' @param keep Whole number: the most points of each kind and species to bring back.
#' @param threads Whole number.
#' @param periods Numeric vector: the period of each model's forcing.
#' @inheritParams search_start
#' @noRd
search_attractors <- function(models, request, keep, threads = 1L,
                              periods = vapply(models, common_period, 1, call),
                              call = caller_env()) {
  force(call)
  warn_of_sinks(models[[1]])
  warn_of_terms(models[[1]])
  samples <- max(2048, request$duration / periods[periods > 0])
  size <- nrow(models[[1]]$species)
  check_limit(
    max(samples, length(models) * 2 * min(keep, samples)) * size, "cells", "The samples",
    "Ask for a shorter `duration`, or fewer values.", call
  )
  request <- c(request, list(forcing_periods = periods, keep = keep))
  cpp_attractors(lapply(models, check_model), request, threads)
}

#' The regime, cycles, period, exponent and survivors of each result of `cpp_attractors()`
#' @param results List.
#' @noRd
regime_table <- function(results) {
  first <- function(name) vapply(results, function(found) as.double(found[[name]][1]), 1)
  regime <- core_choices$regime[first("regime")]
  if_periodic <- function(values) replace(values, regime != "periodic", NA)
  cycles <- if_periodic(as.integer(first("cycles")))
  neutral <- first("neutral") == 1
  survivors <- as.integer(first("survivors"))
  data.frame(
    regime = ifelse(is.na(cycles), regime, paste0("period-", cycles)), cycles = cycles,
    period = if_periodic(first("period")), lyapunov = replace(first("exponents"), neutral, 0),
    lyapunov_error = pmax(first("errors"), neutral * abs(first("exponents"))),
    survivors = replace(survivors, regime %in% c("diverged", "failed"), NA)
  )
}

#' The points of one result of `cpp_attractors()`, as a list of columns
#' @param found List.
#' @param species Character vector.
#' @noRd
sample_columns <- function(found, species) {
  list(
    time = found$time, species = species[found$species], biomass = exp(found$log_biomass),
    kind = found$kind
  )
}

#' Make an attractor
#' @inheritParams sample_columns
#' @inheritParams search_request
#' @inheritParams search_attractors
#' @noRd
new_attractor <- function(found, model, request) {
  species <- model$species$species
  verdict <- as.list(regime_table(list(found)))
  new_object(c(verdict[names(verdict) != "survivors"], list(
    samples = plain_table(sample_columns(found, species)),
    state = stats::setNames(c(exp(found$end), found$auxiliary), variable_names(model)),
    time = found$end_time,
    lost = lost_species(found, model, request), duration = max(found$duration, 0)
  )), "trophodyn_attractor")
}

#' The species that were there at the start of a search and not at its end
#' @inheritParams new_attractor
#' @noRd
lost_species <- function(found, model, request) {
  started <- (request$initial %||% usual_start(model))[seq_along(found$end)] > 0
  setdiff(model$species$species[found$end == -Inf & started], pool_names(model))
}

#' Check a result of `attractor()`
#' @param x Any value.
#' @inheritParams search_start
#' @noRd
check_attractor <- function(x, call = caller_env()) {
  number <- rlang::is_scalar_double
  fields <- list(
    regime = rlang::is_string, period = number, lyapunov = number, lyapunov_error = number,
    samples = function(table) {
      table_of(c("species", "kind"), c("time", "biomass"))(table) && !anyNA(table$kind)
    },
    lost = is.character, time = number, duration = number
  )
  check_object(x, "trophodyn_attractor", "a result of `attractor()`", fields, call = call)
}

#' Lines of a summary: an exponent with its error, and the species lost
#' @param value,error Numeric vectors.
#' @param lost Character vector.
#' @noRd
exponent_text <- function(value, error) {
  sprintf("%.4g (standard error %.2g)", value, error)
}

lost_text <- function(lost) {
  if (length(lost) > 0) text_of("{length(lost)} species died out: {.val {few(lost)}}")
}

#' @export
print.trophodyn_attractor <- function(x, ...) {
  check_attractor(x)
  print_summary(
    x, paste("Long-term behaviour:", x$regime),
    if (!is.na(x$period)) paste("Repeats after a time of", signif(x$period, 6)),
    if (!is.na(x$lyapunov)) {
      c(
        paste("Largest Lyapunov exponent:", exponent_text(x$lyapunov, x$lyapunov_error)),
        paste("Observed from time", signif(x$time - x$duration, 6), "to", signif(x$time, 6))
      )
    },
    lost_text(x$lost),
    switch(x$regime,
      unresolved = "It has not settled. Give a longer `transient` or `duration`.",
      diverged = ,
      failed = "Use `simulate()` to see when, and which species is at fault."
    )
  )
}

#' @export
as.data.frame.trophodyn_attractor <- function(x, ...) {
  check_attractor(x)$samples
}
