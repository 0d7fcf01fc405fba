# What a fit assumes before it has seen the data: priors, and the units of values that may be 0.

# With process error, these are the priors' standard deviations, by kind of unknown.
usual_priors <- c(parameter = 1.5, initial = 1, process = 1, sigma = 1, scale = Inf)

#' The standard deviation of each unknown's prior; infinite for none
#' @param unknowns Data frame, with the units of those that are linear.
#' @inheritParams filter_error_terms
#' @inheritParams refuse
#' @noRd
prior_spreads <- function(unknowns, rows, options, call) {
  prior <- options$prior
  is_parameter <- unknowns$kind == "parameter"
  spreads <- if (is.null(options$process)) Inf else unname(usual_priors[unknowns$kind])
  spreads <- rep_len(spreads, nrow(unknowns))
  if (options$penalty > 0 && !is.null(prior)) {
    refuse("Give a {.arg prior} or a {.arg penalty}, not both.", call)
  }
  if (options$penalty > 0 && !is.null(options$process)) {
    error <- exp(mean(log(typical_steps(rows, unique(rows$species))$spread)))
    prior <- max(error / sqrt(options$penalty), 1e-6)
    add_note("Took the {.arg penalty} as a {.arg prior} of {signif(prior, 2)}.")
  }
  if (is.numeric(prior) && !isTRUE(all(prior > 0))) {
    refuse("{.arg prior} must be standard deviations above 0, or {.code Inf} for none.", call)
  }
  # An anomaly always has a prior, since that is what makes it smooth.
  is_anomaly <- is_parameter & unknowns$parameter == "anomaly" & !is.null(options[["anomaly_step"]])
  spreads[is_anomaly] <- options[["anomaly_step"]] / unknowns$sign[is_anomaly]
  if (is_one_number(prior)) {
    is_parameter <- is_parameter & !is_anomaly
    return(replace(spreads, is_parameter, max(prior, 1e-9)))
  }
  given <- by_unknown(prior, unknowns, NA, "prior", call)
  pmax(given_or(given / ifelse(unknowns$linear, unknowns$sign, 1), spreads), 1e-9)
}

#' A setup whose linear unknowns have their units
#'
#' A change of one unit moves the prediction, from one observation to the next, by as much as the
#' data usually change. The unit is no smaller than the first guess. One unit of a linear unknown
#' then matters about as much as a factor of e in a logarithmic unknown.
#' @param setup List from `fit_setup()`.
#' @param control List from `solver_control()`.
#' @inheritParams core_problem
#' @noRd
with_units <- function(setup, model, rows, control, call) {
  unknowns <- setup$unknowns
  linear <- unknowns$linear
  if (!any(linear)) {
    return(setup)
  }
  request <- utils::modifyList(control, list(rtol = 1e-3, x = unknowns$x, guidance = 1))
  at <- cpp_fit_evaluate(check_model(model), core_problem(setup, model, rows, call), request)
  species <- model$species$species
  size <- typical_steps(rows, species)$size[match(rows$species, species)]
  slopes <- (at$slopes %||% matrix(NA, nrow(rows), nrow(unknowns))) / size
  units <- sqrt(nrow(rows) / count_distinct(rows$species) / colSums(slopes^2))
  units <- pmax(ifelse(is.finite(units), units, 0), abs(unknowns$x), abs(unknowns$centre))
  is_wave <- is_wave_value(unknowns$parameter, model)
  units[is_wave] <- wave_units[unknowns$parameter[is_wave]]
  if (length(terms_of(model, "anomaly")) > 0) units[unknowns$parameter == "anomaly"] <- 1
  # A value has one unit in all series, since they share its slot.
  units <- stats::ave(units, number_groups(unknowns$parameter, value_keys(unknowns)), FUN = max)
  units <- ifelse(linear & units > 0, units, 1)

  positions <- c("x", "centre", "lower", "upper")
  unknowns[positions] <- lapply(unknowns[positions], `/`, units)
  unknowns$sign <- unknowns$sign * units
  unknowns$lower[linear] <- pmax(unknowns$lower, unknowns$x - widest_move)[linear]
  unknowns$upper[linear] <- pmin(unknowns$upper, unknowns$x + widest_move)[linear]
  setup$unknowns <- unknowns
  setup$chosen$unknowns$sign <- unknowns$sign[seq_len(nrow(setup$chosen$unknowns))]
  setup$slots <- fitted_slots(model, setup$chosen, call)
  setup
}
