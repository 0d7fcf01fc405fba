# Environmental noise: its settings for a run.

#' The noise of each species, and how it is correlated
#' @param model A checked model.
#' @param noise,correlation,correlation_time,rate Any values; the last is `noise_on`.
#' @inheritParams refuse
#' @return List of the `strength` by species, the `correlation` matrix or `NULL`, the
#'   `correlation_time` and any `rate`; or `NULL` without noise.
#' @noRd
check_noise <- function(model, noise, correlation, correlation_time, rate = NULL,
                        call = caller_env()) {
  warn_of_species_names(mget(c("correlation", "correlation_time")), model$species$species)
  correlation_time <- check_number(correlation_time, min = 0, max = 1e100, call = call)
  if (is.null(noise)) {
    if (!identical(correlation, 0) || correlation_time > 0) {
      refuse("A correlation needs {.arg environmental} noise to apply to.", call)
    }
    if (!is.null(rate)) refuse("{.arg noise_on} needs {.arg environmental} noise.", call)
    return(NULL)
  }
  names <- model$species$species
  strength <- check_per_species(
    noise, names,
    min = 0, max = 1e6, default = 0, arg = "environmental", call = call
  )
  if (!is.null(rate)) {
    strength <- noise_on_rate(
      model, check_noisy_rate(rate, correlation_time, call), strength, !is_one_number(noise), call
    )
  } else {
    if (is_one_number(noise)) strength[names %in% pool_names(model)] <- 0
    strength[model$species[["constant"]] %||% FALSE] <- 0
  }
  if (!identical(correlation, 0)) check_square(names, call)
  cells <- if (is.matrix(correlation)) {
    correlation_matrix(correlation, names, call)
  } else if (check_number(correlation, min = -1, max = 1, call = call) != 0) {
    as.double(correlation) * outer(strength > 0, strength > 0)
  }
  if (!is.null(cells)) {
    diag(cells) <- 1
    if (min(eigen(cells, TRUE, only.values = TRUE)$values) < -1e-8) {
      refuse(c(
        "No set of species can have that {.arg correlation}.",
        i = "Use weaker correlations, so that their matrix is positive semi-definite. Many species
             cannot all be strongly negatively correlated with one another."
      ), call)
    }
  }
  c(
    list(strength = strength, correlation = cells, correlation_time = correlation_time), rate = rate
  )
}

#' The name of a rate that noise is to multiply
#' @inheritParams check_noise
#' @noRd
check_noisy_rate <- function(rate, correlation_time, call) {
  check_string(rate, "noise_on", call)
  if (correlation_time == 0) {
    refuse(c(
      "Noise on a rate needs a {.arg correlation_time} above 0.",
      i = "That is how long a good or a bad spell lasts, in the model's unit of time."
    ), call)
  }
  rate
}

#' The strength of that noise by species, with 0 for those that lack the rate
#' @param strength Numeric vector by species.
#' @param is_named Flag: did the user choose the species?
#' @inheritParams check_noise
#' @noRd
noise_on_rate <- function(model, rate, strength, is_named, call) {
  declared <- parameter_table(model)
  rates <- declared$name[declared$variable & declared$table %in% c("species", "links")]
  now <- parameter_values(model, check_choice(rate, rates, "noise_on", call))
  names <- model$species$species
  has_rate <- names %in% now$species[now$values != 0]
  if (rate == "capacity") has_rate <- is_producer(model)
  if (rate == "shape") has_rate <- has_rate & model$species$production != "logistic"
  if (!any(has_rate & strength > 0) && any(strength > 0)) {
    refuse(c(
      "The noise multiplies {.field {rate}}, which is 0 or unused for all of its species.",
      i = "Set that rate first, or choose another. Producers on nutrients have {.field max_growth}."
    ), call)
  }
  if (is_named && any(strength > 0 & !has_rate)) {
    inform(
      text_of(
        "{.val {few(names[strength > 0 & !has_rate])}} {?has/have} no {.field {rate}} for noise
         to act on."
      )
    )
  }
  strength * has_rate
}

#' Extend a user's matrix of correlations to all species; those it leaves out are uncorrelated
#' @param names Character vector.
#' @inheritParams check_noise
#' @noRd
correlation_matrix <- function(correlation, names, call) {
  check_numbers(correlation, min = -1, max = 1, call = call)
  at <- check_species(rownames(correlation) %||% names, names, "correlation", call)
  fits <- identical(dim(correlation), rep(length(at), 2)) && isSymmetric(correlation) &&
    all(abs(diag(correlation) - 1) < 1e-8)
  if (!fits) {
    refuse(c(
      "{.arg correlation} must be a symmetric matrix with 1 on its diagonal.",
      i = "Give a row and a column for each species, or the same names to its rows and columns."
    ), call)
  }
  cells <- diag(length(names))
  cells[at, at] <- correlation
  cells
}

#' What `Noise` takes in C++, with `notes`
#' @param noise List from `check_noise()`, or `NULL`.
#' @param step Any value.
#' @param start Numeric vector by species, or `NULL` for the model's own.
#' @param times Numeric vector.
#' @param plan List from `plan_events()`, or `NULL`.
#' @inheritParams check_noise
#' @noRd
noise_settings <- function(noise, step, model, start, times, plan, call = caller_env()) {
  if (is.null(noise)) {
    if (!is.null(step)) refuse("{.arg noise_step} needs {.arg environmental} noise.", call)
    return(NULL)
  }
  names <- model$species$species
  start <- model$equilibrium %||% start %||% usual_start(model)
  cores <- lapply(c(list(model), lapply(plan$edits, with_edits, model = plan$model)), check_model)
  pace <- do.call(pmax, lapply(cores, cpp_evaluate, list(state = start, time = times[1]), "pace"))
  pace <- pmax(ifelse(is.finite(pace), pace, 0), noise$strength^2)
  shaken <- noise$strength > 0
  span <- diff(range(times))
  if (is.null(step)) {
    longest <- min(0.2 / stats::median(pace[shaken]), span / 100, na.rm = TRUE)
    if (!is.null(noise[["rate"]])) longest <- min(noise$correlation_time / 5, span / 100)
    # A whole number of steps between outputs keeps every output at the same point of a step.
    gap <- span / (length(times) - 1)
    step <- max(gap / ceiling(gap / longest), span * length(names) / 2e7)
  }
  check_number(step, above = 0, max = span, arg = "noise_step", call = call)
  check_limit(c(span / step, length(names)), "cells", "The noise", "Raise `noise_step`.", call)
  fast <- names[shaken & pace * step > 1 & noise$correlation_time < step]
  mixing <- if (!is.null(noise[["correlation"]])) {
    parts <- eigen(noise[["correlation"]], TRUE)
    # The symmetric root does not depend on which eigenvectors a library happens to choose.
    parts$vectors %*% (sqrt(pmax(parts$values, 0)) * t(parts$vectors))
  }
  list(
    strength = noise$strength, mixing = mixing, correlation_time = noise$correlation_time,
    rate = noise[["rate"]], turnover = pace / 2, step = step,
    notes = as.character(if (length(fast) > 0) {
      text_of(c(
        "{length(fast)} species turn{?s/} over within one {.arg noise_step} of {signif(step, 3)},",
        "so their own quick fluctuations are understated: {.val {few(fast)}}."
      ))
    })
  )
}
