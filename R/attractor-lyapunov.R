#' Lyapunov exponents
#'
#' Lyapunov exponents are the long-run rates at which nearby trajectories move apart. The largest is
#' positive for chaos, and 0 for an unforced cycle or a torus. It is negative for a stable steady
#' state or a stable forced cycle. The model may be forced or unforced.
#'
#' The variational equations, which follow small displacements from the run, are integrated in log
#' biomass with the analytic Jacobian. The growth of each displacement is averaged with weights that
#' fade to 0 at both ends of the run. The estimate then converges fast on an orbit that is not
#' chaotic. The standard error comes from eight blocks of the run, and on such an orbit it
#' overstates the true error.
#'
#' The exponents describe the species that survive. With `extinction = 0`, a species that declines
#' for ever is never removed, and adds an exponent of 0.
#'
#' @inheritParams attractor
#' @param transient,duration Numbers: the time to discard, and the time to average over. `NULL`
#'   discards 512 cycles and averages over 2,048. [attractor()] says how long a cycle is.
#' @param count Whole number: how many of the largest exponents to find.
#' @return A list. `exponents` and their standard `errors` are per unit time, largest first. `lost`
#'   names the species that died out. `history` is a data frame of each `exponent`'s unweighted
#'   running mean (`estimate`) by `time`, which `autoplot()` draws. `as.data.frame()` lists the
#'   exponents.
#' @examples
#' # Hastings and Powell's chaotic food chain.
#' chain <- flow_model(
#'   foodweb(data.frame(resource = c("x", "y"), consumer = c("y", "z"))), "type2",
#'   intake = c(y = 5 / 3, z = 0.05), half_saturation = c(y = 1 / 3, z = 0.5), efficiency = 1,
#'   mortality = c(y = 0.4, z = 0.01), initial = c(0.8, 0.2, 9)
#' )
#' result <- lyapunov(chain, count = 2)
#' result
#' autoplot(result)
#' @export
lyapunov <- function(model, initial = NULL, transient = NULL, duration = NULL, count = 1, ...,
                     extinction = NULL, rtol = 1e-8, method = "auto", max_steps = 1e7,
                     events = NULL) {
  check_no_dots(...)
  start <- search_start(model, initial, extinction, events)
  model <- start$model
  request <- search_request(
    model, start$initial, transient, duration,
    extinction = start$extinction, rtol = rtol, method = method, max_steps = max_steps
  )
  size <- length(variable_names(model))
  request$exponents <- check_count(count, max = size)
  check_limit(20 * size * (count + 1), "cells", "The displacements", "Lower `count`.")
  request$start <- start$time
  period <- given_or(forcing_period(model), 0)
  if (is.null(duration)) {
    request$duration <- 2048 * cpp_typical_cycle(check_model(model), request, period)
  }
  found <- search_attractors(list(model), request, keep = 0, periods = period)[[1]]
  if (length(found$exponents) == 0) refuse_unmeasured(core_choices$regime[found$regime])

  lost <- lost_species(found, model, request)
  notes <- c(
    character(),
    if (length(lost) > 0) paste0(lost_text(lost), "; the exponents are the survivors'."),
    if (length(found$exponents) < count) {
      text_of("The state has only {length(found$exponents)} dimension{?s}, and as many exponents.")
    }
  )
  rank <- order(found$exponents, decreasing = TRUE)
  rows <- unique(ceiling((nrow(found$stretch) - 1) * 10:500 / 500))
  history <- data.frame(
    exponent = rep(seq_along(rank), each = length(rows)),
    time = found$start + rows * found$interval,
    estimate = as.vector(found$stretch[rows + 1, rank] / (rows * found$interval))
  )
  new_object(list(
    exponents = found$exponents[rank], errors = found$errors[rank], history = history, lost = lost,
    notes = inform(notes)
  ), "trophodyn_lyapunov")
}

#' Refuse a run that diverged, failed or lost every species, and so has no long-term behaviour
#' @param regime String.
#' @inheritParams refuse
#' @noRd
refuse_unmeasured <- function(regime, call = caller_env()) {
  refuse(c(
    paste("There is no long-term behaviour to measure:", switch(regime,
      diverged = "the run diverged.",
      failed = "the solver failed or ran out of steps.",
      "no biomass is left that can change."
    )),
    i = "Look at {.code simulate(model, times = ...)}."
  ), call)
}

#' Check a result of `lyapunov()`
#' @param x Any value.
#' @inheritParams refuse_unmeasured
#' @noRd
check_lyapunov <- function(x, call = caller_env()) {
  fields <- list(
    exponents = function(values) length(values) > 0 && all_from(values, -Inf, length(values)),
    errors = function(errors) all_from(errors, 0, length(x$exponents)),
    history = table_of(numbers = c("exponent", "time", "estimate"), rows = 1)
  )
  check_object(x, "trophodyn_lyapunov", "a result of `lyapunov()`", fields, call = call)
}

#' @export
print.trophodyn_lyapunov <- function(x, ...) {
  check_lyapunov(x)
  count <- length(x$exponents)
  print_summary(
    x, text_of("{cli::qty(count)}Largest Lyapunov exponent{?s}, per unit time"),
    utils::head(exponent_text(x$exponents, x$errors), 10),
    if (count > 10) paste("and", count - 10, "more")
  )
}

#' @export
as.data.frame.trophodyn_lyapunov <- function(x, ...) {
  check_lyapunov(x)
  data.frame(exponent = seq_along(x$exponents), value = x$exponents, error = x$errors)
}
