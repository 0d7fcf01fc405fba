# A fit with process error. Its `$setup$filter` is a list of
#   starts, start_errors    matrices [species, series]: the normal distribution of each log start
#   process, observation    by species, the `known` size of each error, or the `term` that it is
# Its `$setup$starts` are the smoothed starts, and its `$setup$run` is described in fit-blend.R.

#' Has a fit process error?
#' @param setup List: a fit's `$setup`.
#' @noRd
has_process <- function(setup) !is.null(setup[["filter"]])

#' A user's `process`: `NULL` for none, `"species"`, `"shared"`, or numbers by species
#' @param process Any value.
#' @param model A checked model.
#' @param error String.
#' @inheritParams refuse
#' @noRd
check_process <- function(process, model, error, call) {
  if (is.logical(process) && !check_flag(process, call = call)) {
    return(NULL)
  }
  if (error != "lognormal") {
    refuse(c(
      "A fit with {.arg process} error needs lognormal observation errors.",
      i = "Leave out {.arg error}. For zeros, give a {.arg detection_limit}."
    ), call)
  }
  if (isTRUE(model[["replicator"]])) {
    refuse(c(
      "A replicator has only shares, and {.arg process} error is in biomass.",
      i = "Fit its Lotka-Volterra form."
    ), call)
  }
  if (is.logical(process)) {
    return("species")
  }
  if (is.character(process)) {
    return(check_choice(process, c("species", "shared"), call = call))
  }
  names <- model$species$species
  check_per_species(process, names, min = 0, max = 1e6, default = 0, call = call)
  unname(check_noise(model, process, 0, 0, call = call)$strength)
}

#' The best fit with process error: what `search_with_settings()` gives
#' @inheritParams search_with_settings
#' @noRd
search_with_filter <- function(model, setup, rows, search, call) {
  unknowns <- setup$unknowns
  is_start <- unknowns$kind == "initial"
  is_error <- unknowns$kind %in% c("process", "sigma")
  setup[c("penalty", "sigma")] <- list(0, "shared")
  # The plain run serves long forecasts, and gives the filter's search good points to start from.
  plain <- replace(setup, "unknowns", list(unknowns[!is_error, ]))
  run <- search_plain_run(model, plain, rows, search, call)
  if (!is.null(run)) {
    points <- matrix(unknowns$x, nrow(unknowns), ncol(run$points))
    points[!is_error, ] <- run$points
    search$points <- points[!is_start, , drop = FALSE]
  }
  # The starts are not unknowns of the filter. Their priors are its initial distribution.
  errors <- 0 * setup$starts
  errors[start_cells(unknowns, setup)] <- pmin(unknowns$prior[is_start], 100)
  setup$filter <- c(list(starts = setup$starts, start_errors = errors), setup$error_terms)
  setup$unknowns <- plain_table(unknowns[!is_start, ])
  setup$sizes$sigma <- 1
  found <- search_with_settings(model, setup, rows, search, call)
  core <- check_model(found$model)
  exact <- evaluate_fit(core, found$problem, found$x, search$control, slopes = FALSE)
  found$at$deviance <- exact$deviance %||% found$at$deviance
  found$setup$run <- if (!is.null(run)) run_record(run, rows)
  found
}

#' The `process` and `observation` errors of a filter, each as from `error_terms()`
#' @param rows Data frame of the observations to fit.
#' @param options List of the checked arguments of `fit_model()`.
#' @inheritParams check_process
#' @noRd
filter_error_terms <- function(model, rows, options) {
  species <- model$species$species
  steps <- typical_steps(rows, species)
  seen <- species %in% rows$species
  moves <- !(model$species[["constant"]] %||% FALSE) & (seen | !species %in% pool_names(model))
  # The first guess gives each kind of error a quarter of the variance of a step.
  process <- steps$spread / (2 * sqrt(steps$gap))
  list(
    process = error_terms("process", options$process, moves, seen, process, species),
    observation = error_terms("sigma", options$sigma, seen, seen, steps$spread / 2, species)
  )
}

#' The `sizes` of one kind of error by species, and the `unknowns` that they need
#' @param kind String.
#' @param rule What `check_process()` or `check_sigma()` gives.
#' @param has,seen Logical vectors by species: has it that error, and was it observed? Those that
#'   were not observed share one size.
#' @param guess Numeric vector by species.
#' @param species Character vector.
#' @noRd
error_terms <- function(kind, rule, has, seen, guess, species) {
  known <- if (is.numeric(rule)) rule else rep(NA_real_, length(species))
  term <- paste0(kind, "[", ifelse(seen, species, "species not observed"), "]")
  if (identical(rule, "shared")) term[] <- kind
  term[!has | !is.na(known)] <- NA
  first <- !duplicated(term) & !is.na(term)
  value <- exp(tapply(log(guess), factor(term, term[first]), mean))
  owner <- ifelse(seen & term != kind, species, NA)
  list(
    sizes = list(known = given_or(known, 0), term = term),
    unknowns = new_unknowns(kind, kind, term[first], as.vector(value), owner[first], least = 0)
  )
}

#' How much each species' log biomass changes from one observation to the next
#' @param rows Data frame of observations.
#' @inheritParams error_terms
#' @return List of vectors by species: the `spread` of the changes, their root mean square `size`,
#'   and the usual `gap` in time. A species with under three changes gets those typical of the rest.
#' @noRd
typical_steps <- function(rows, species) {
  rows <- rows[rows$biomass > 0 | rows$limit > 0, ]
  rows <- rows[order(rows$series, track_names(rows), rows$time), ]
  pairs <- which(diff(number_groups(rows$series, track_names(rows))) == 0 & diff(rows$time) > 0)
  changes <- diff(log_observed(rows))[pairs]
  owner <- factor(rows$species[pairs], species)
  by_species <- function(values, summary, otherwise) {
    found <- as.vector(tapply(values, owner, summary))
    found[tabulate(owner, length(species)) < 3 | !found > 0] <- NA
    given_or(found, given_or(exp(mean(log(found), na.rm = TRUE)), otherwise))
  }
  size <- by_species(changes, function(x) sqrt(mean(x^2)), 0.3)
  list(
    spread = pmax(by_species(changes, stats::sd, 0.3), size / 10), size = size,
    gap = by_species(diff(rows$time)[pairs], stats::median, diff(range(rows$time)) / 2)
  )
}

#' The filter's log predictions for some rows, with their variances and perhaps their slopes
#' @param rows Data frame as for `core_problem()`, with `NA` for the biomasses that were not seen.
#' @param given String: one of `core_choices$given`.
#' @param slopes Flag.
#' @param threads Whole number.
#' @inheritParams core_problem
#' @noRd
filter_track <- function(setup, model, rows, given, call, slopes = FALSE, threads = 1) {
  track <- function(rtol, slopes) {
    request <- list(
      rtol = rtol, max_steps = 10 * setup$control$max_steps, x = setup$unknowns$x,
      given = match(given, core_choices$given), slopes = slopes, threads = threads
    )
    cpp_fit_track(core, problem, utils::modifyList(setup$control, request))
  }
  core <- check_model(model)
  problem <- core_problem(setup, model, rows, call)
  found <- track(setup$control$rtol, FALSE)
  if (slopes) found$slopes <- track(slope_tolerance(setup$control$rtol), TRUE)$slopes
  found
}

#' The start of each series, estimated from all its observations: a matrix `[species, series]`
#' @inheritParams core_problem
#' @noRd
smoothed_starts <- function(setup, model, rows, call) {
  starts <- setup$filter$starts
  asked <- plain_table(list(
    series = setup$series[col(starts)], time = setup$first_times[col(starts)],
    species = rownames(starts)[row(starts)]
  ))
  # Events at the first time would act on the start a second time.
  moved <- track_with(setup, model, asked, rows, "smoothed", call)$values -
    track_with(setup, model, asked, rows[0, ], "smoothed", call)$values
  starts * exp(given_or(moved, 0) * (setup$filter$start_errors > 0))
}

#' What `filter_track()` gives for some rows, from some observations
#' @param asked Data frame of `series`, `time` and `species`.
#' @param seen Data frame of observations.
#' @param ... Passed to `filter_track()`.
#' @inheritParams filter_track
#' @noRd
track_with <- function(setup, model, asked, seen, given, call, ...) {
  asked <- cbind(observed_keys(asked), biomass = NA_real_, limit = 0, root_weight = 1)
  rows <- plain_table(bind_rows(list(asked, seen[seen$series %in% asked$series, ])))
  own <- seq_len(nrow(asked))
  track <- filter_track(setup, model, rows, given, call, ...)
  lapply(track, function(part) if (is.matrix(part)) part[own, , drop = FALSE] else part[own])
}

#' A table of each `species`, with its `sigma` and its `process` error
#' @inheritParams has_process
#' @noRd
filter_errors <- function(setup) {
  sizes <- lapply(setup$filter[c("observation", "process")], function(sizes) {
    given_or(unknown_values(setup$unknowns)[match(sizes$term, setup$unknowns$term)], sizes$known)
  })
  sigma <- replace(sizes$observation, sizes$observation == 0, NA)
  plain_table(list(species = rownames(setup$starts), sigma = sigma, process = sizes$process))
}
