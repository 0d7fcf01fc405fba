#' Fit a model to time series
#'
#' Finds the parameters, and each series' starting state, that make your observations likeliest. The
#' model's own values are the first guess. For real series, use `process = TRUE`, which allows for
#' chance in the populations themselves. Then judge the fit with [backtest()].
#'
#' # What is fitted
#'
#' You can fit `A`, `hill`, the activation energies of [warming][drivers], the `amplitude` and
#' `phase` of periodic forcing, and any parameter that can be [forced][set_forcing]. That includes
#' the parameters of your own terms. The fit works on the logarithm of each absolute value, so signs
#' and zeros stay as they are. For `vulnerability`, it works on the logarithm of the excess over 1.
#' You get a warning if the data favour the other sign; use `any_sign` to allow it.
#'
#' If you have no first guess, give 0. A parameter whose values are all 0, or a value of 0 that you
#' name, is fitted on a linear scale, in units that come from the data. So `glv_model(c(a = 0, b =
#' 0), matrix(0, 2, 2))` is a model to start from. A species' effect on itself then stays at 0 or
#' below, unless `any_sign` frees it. Even a rough guess of who eats whom usually forecasts better.
#'
#' You can also fit the [settings][set_parameters] that the model was built with, such as
#' `saturation`, `self_regulation`, `efficiency` or `temperature`. The fitted model is the one that
#' would be built with the fitted values. Fitting `vulnerability` or a setting of [parameterise()]
#' keeps the measured steady state. Fitting any other parameter moves the model off that state.
#'
#' A fit's `$model` can be fitted again. Its fitted values are then only the first guess. Three
#' things stay as they were before the first fit: the steady state that `saturation` refers to, the
#' starting biomasses that are not estimated, and the centre of a `penalty`.
#'
#' # Starting states
#'
#' A series starts at the time of its first row, even if that row is a gap. It may start earlier if
#' the model is that of a balanced web, or if `initial` is `"model"`. It then starts with the
#' model's history: its scenario, or its first forcing series or event.
#'
#' By default, each species' starting biomass is estimated, whether or not the species was observed.
#' There are two exceptions:
#'
#' * In the model of a [balanced web][mass_balance], a species starts at its measured biomass,
#'   unless it was observed in the first quarter of the series.
#' * A species is taken as absent from a series in which it is always 0. It is also absent if it has
#'   no observations there but has some in another series, as in a monoculture.
#'
#' # Surveys and catches
#'
#' A long table with a column `type` is read as fisheries data. Examples are Rpath's tables, a
#' scenario's `observations`, and Ecosim's CSV file of time series. The efforts, fishing mortalities
#' and forced catches in Ecosim's file then drive the model. All rows belong to one run.
#'
#' | Column | Holds |
#' |---|---|
#' | `Year`, `Group`, `Value` | as `time`, `species` and `biomass`; a value of 0 is a gap |
#' | `Type` | `"absolute"`, `"index"`, `"catch"`, `"total mortality"` or `"fishing mortality"` |
#' | `Series` or `survey` | the name of the survey; each index has its own `scale` |
#' | `Scale` | a factor that brings the value to the model's units |
#' | `Stdev`, `Weight` | its standard deviation, in its own units; a factor on its weight |
#'
#' A time that is a whole year stands for all of that year. A biomass is compared with the model's
#' at the middle of the year, and a rate with the model's mean over the year. The rows therefore get
#' times such as 1990.5; allow for this in `holdout` and in the `origins` of [backtest()]. `Stdev`
#' sets only the rows' relative weights, since the model's own errors are usually the larger.
#'
#' The model of a balanced web starts from its balanced biomasses, at the start of its history. To
#' force Rpath's catches, see [set_forcing()]. To fit `vulnerability`, name some consumers or give a
#' table of links in `parameters`. `PB`, `QB` and `EE` can be fitted for groups without stanzas,
#' where they were inputs to the balance. The web is then balanced again at each step of the search.
#'
#' An `anomaly` is a factor on the production of all producers, which varies with time. Its
#' logarithm starts at 0. Under its default prior, the logarithm is expected to change by 0.1 from
#' one time of observation to the next. Set another size of step with `prior = c(anomaly = )`. After
#' the last observation the anomaly stays level, so forecasts leave out its future changes.
#'
#' # Without process error
#'
#' All error is taken to lie in the observations, and to be independent. The sum of squares is
#' minimised by Levenberg and Marquardt's method (Eigen's port of MINPACK), with derivatives from
#' the sensitivity equations. Population cycles give the sum of squares false minima. To avoid them,
#' the early stages of the search nudge the run towards each observation, and the last stage lets it
#' run freely.
#'
#' The search is repeated from several starting points (`starts`). The first two are the model's own
#' values, without and with the nudging. The others are drawn within a factor of 4 of those values.
#' A trial whose run diverges or fails is rejected. Extinction thresholds do not apply.
#'
#' If chance also moves the populations, the intervals of such a fit are far too narrow. Successive
#' residuals are then correlated, and you get a warning.
#'
#' # With process error
#'
#' Each log biomass also takes a random walk, whose size is like the `environmental` noise of
#' [simulate()]. As in `simulate()`, the model's rates apply to the mean biomass. The logarithm of
#' biomass grows more slowly, by `process^2 / 2`. So `r` exceeds the trend that `arima()` or MARSS
#' would report.
#'
#' An extended Kalman filter follows the mean and covariance of the log biomasses through any events
#' and drivers, and corrects them at each observation. The filter's likelihood is maximised by
#' Fisher's scoring. The search starts from the first guess, and from the best points of a fit
#' without process error. The filter is exact for a model that is linear in the logarithms. It is a
#' poor guide if a species can change tenfold by chance between two observations.
#'
#' The starting biomasses are then not coefficients, because the filter infers them. The sizes of
#' the errors are coefficients, named `process` and `sigma`. Species that were not observed share
#' one process error, and pools that were not observed have none. Process and observation error are
#' hard to tell apart in a short series, so give `sigma` if you have measured it. A fit with process
#' error has these weak priors unless you change them:
#'
#' | Coefficient | Centre | Standard deviation of its logarithm |
#' |---|---|---|
#' | parameters | the first guess | 1.5; on a linear scale, 1.5 units |
#' | `initial` | the first observation, or the model's own | 1 |
#' | `sigma`, `process` | each a quarter of the variance between successive observations | 1 |
#'
#' # Warnings
#'
#' A coefficient is *undetermined* if other coefficients can make up for any change in it, or if its
#' 95% interval would span more than a factor of 100. Its interval is then unbounded, unless a prior
#' bounds it. An undetermined coefficient gives a warning if it matters to the forecast, and
#' otherwise a note. A fit also warns if it did not converge, lies at a bound, is at odds with a
#' prior, was found from only one starting point, or does worse than a constant.
#'
#' @param model A model.
#' @param data A data frame of `time`, `species` and `biomass`; or of `time` and a column named
#'   after each observed species. A column `series` tells experiments or sites apart. Times may be
#'   irregular, repeated or, for a model that runs in years, dates. `NA` is a gap. A string
#'   names a CSV or Excel file of such a table, and several files or a list of tables are joined. A
#'   column `survey` tells several indices of one series apart. See also below.
#' @param parameters A character vector of parameters, to fit each of their values that is not 0. Or
#'   a list, whose named elements narrow a parameter to some species or to a table of pairs:
#'   `list("growth", mortality = "Hake", gain = data.frame("Krill", "Hake"))`. A pair is a resource
#'   and its consumer. For `A` and `strength`, it is the affected species and the one that affects
#'   it.
#' @param seed Whole number for the random starts, or `NULL` to take one from R's generator.
#' @param ... Must be empty.
#' @param process `FALSE` for no process error; `TRUE` to estimate it for each species; `"shared"`
#'   to estimate one size for all; or known sizes by species, given like the `environmental` noise
#'   of [simulate()].
#' @param sigma The size of the observation errors: `"species"` to estimate it for each species,
#'   `"shared"` to estimate one size for all, or known numbers by species. With process error,
#'   `NULL` means `"species"`. Without process error, `NULL` weights all species alike in the fit.
#'   If their errors then clearly differ, the intervals use each species' own error.
#' @param shared `NULL`, or the names of those `parameters` that have one value for all their chosen
#'   species or pairs.
#' @param by_series `NULL`, or the names of parameters or coefficients that have a value of their
#'   own in each series.
#' @param any_sign `NULL`, or the names of parameters or coefficients that may change sign, such as
#'   `"A"` or `"A[hare, lynx]"`.
#' @param lower,upper `NULL`, or numbers named by parameter or by coefficient, such as
#'   `c(growth = 2, "mortality[Hake]" = 0.5)`.
#' @param prior `NULL`; or the standard deviations of normal priors centred on the first guesses.
#'   Give one number for all parameters, or numbers named like `lower`. They apply to the logarithm
#'   of a value, so 0.35 means "within a factor of 2". For a value fitted on a linear scale, a named
#'   standard deviation is in the value's own units. `Inf` means no prior.
#' @param initial `NULL`; `"model"` to start every series at the model's own state; `"fit"` to
#'   estimate every start; the known starts of some species, as named numbers; or a list of those,
#'   named by series.
#' @param events `NULL`, an [event()] or a list of them; or a list of those, named by series.
#' @param covariates `NULL`, or a data frame of `time` and a column of numbers for each covariate,
#'   such as `temperature`. The covariate's departure from its mean is multiplied by a fitted
#'   coefficient, here `effect_temperature`, and added to the growth rate of each observed species.
#'   To choose the species, name them for that coefficient in `parameters`. The covariate's values
#'   are joined by straight lines. Give future values to `predict()`.
#' @param index `NULL`, or the names of species whose observations are only proportional to biomass.
#'   For each survey, such a species gets a coefficient `scale`: its index per unit of biomass.
#'   Series that have the same known start and the same events count as separate surveys, each with
#'   its own `scale`. To give them one `scale`, put `"scale"` in `shared`.
#' @param anomaly `NULL`; `"walk"` to fit an anomaly of production as a random walk; or a whole
#'   number, to fit it as a cubic spline of that many pieces.
#' @param from `NULL`, or the time at which every series starts. It may be no later than the
#'   earliest row of `data`.
#' @param error String: errors have a constant variance in the logarithm of biomass if
#'   `"lognormal"`, in its square root if `"sqrt"`, as for counts with zeros, or in biomass itself
#'   if `"normal"`. The last two are taken relative to each species' mean.
#' @param detection_limit Numbers by species, for lognormal errors. An observation below its limit,
#'   such as 0, says only that it was below.
#' @param weights `NULL`, or positive numbers, one for each row of `data`: the inverses of their
#'   relative variances.
#' @param penalty Number, 0 or more, in place of a `prior`. It adds `penalty * log(fitted / own)^2`
#'   for each parameter to the sum of squares, where `own` is the model's own value. With errors of
#'   size \eqn{\sigma}{sigma}, this equals a prior with the standard deviation
#'   \eqn{\sigma / \sqrt{penalty}}{sigma / sqrt(penalty)}.
#' @param holdout `NULL`, or a time. Later observations are not fitted, but used to judge the
#'   forecast.
#' @param starts,iterations Whole numbers: how many starting points the search has, and the most
#'   steps that it takes from each. With process error, only the likeliest quarter of the starting
#'   points are used.
#' @param rtol,method,max_steps As in [simulate()][simulate.trophodyn_model], for each run.
#' @param threads,progress As in [ensemble()]. The result does not depend on the threads.
#' @return A fit, with [these methods][predict.trophodyn_fit]. Give it to [perturb_recipe()] to pass
#'   its uncertainty on to other analyses. It is a list of:
#'
#'   | Element | Holds |
#'   |---|---|
#'   | `model` | the fitted model, which starts where the series with most species does |
#'   | `data` | the observations, with their `fitted` values and `residual`s |
#'   | `errors` | by species, `sigma` for its observations, and its `process` error |
#'   | `converged`, `sigma` | a flag; without process error, the size of all errors together |
#'   | `starts` | the sum of squares that each start reached, or with process error its deviance |
#'   | `anomaly` | by `time`, any anomaly's `factor` and its 95% interval |
#'   | `skill` | with a `holdout`, the errors of the forecast and of [simple baselines][backtest] |
#'
#'   A skill is 1 minus the ratio of two mean squared errors, so it is above 0 if the model does
#'   better. `skill` compares the model with a forecast of no change, and `best_skill` compares it
#'   with the `best_baseline`.
#' @seealso `vignette("fitting")`
#' @examples
#' truth <- glv_model(c(hare = 0.6, lynx = -0.8), rbind(c(0, -0.03), c(0.02, 0)))
#' counts <- as.data.frame(simulate(truth, times = 0:20, initial = c(30, 5)))
#' set.seed(1)
#' counts$biomass <- counts$biomass * rlnorm(nrow(counts), sdlog = 0.15)
#'
#' guess <- glv_model(c(hare = 1, lynx = -1), rbind(c(0, -0.1), c(0.1, 0)))
#' fit <- fit_model(guess, counts, c("r", "A"), seed = 1, threads = 1)
#' fit
#' autoplot(fit)
#'
#' # Chance moves these populations too, and nothing is known of their rates.
#' counts <- simulate(truth, times = 0:30, initial = c(30, 5), environmental = 0.1, seed = 1)
#' counts <- as.data.frame(counts)[c("time", "species", "biomass")]
#' blank <- glv_model(c(hare = 0, lynx = 0), matrix(0, 2, 2))
#' fit_model(blank, counts, c("r", "A"), seed = 1, process = TRUE, threads = 1)
#' @concept forecast
#' @concept calibration
#' @concept time series
#' @export
fit_model <- function(model, data, parameters, seed = NULL, ..., process = FALSE, sigma = NULL,
                      shared = NULL, by_series = NULL, any_sign = NULL, lower = NULL, upper = NULL,
                      prior = NULL, initial = NULL, events = NULL, covariates = NULL, index = NULL,
                      error = "lognormal", detection_limit = 0, weights = NULL, penalty = 0,
                      holdout = NULL, starts = 8, iterations = 100, rtol = 1e-8, method = "auto",
                      max_steps = 1e5, threads = NULL, progress = interactive(), anomaly = NULL,
                      from = NULL) {
  check_model(model)
  check_uncontrolled(model)
  check_no_dots(...)
  call <- environment()
  species <- model$species$species
  is_alone <- !is.null(anomaly) && (missing(parameters) || is.null(parameters))
  parameters <- check_fitted_parameters(if (is_alone) "anomaly" else parameters, call)
  search <- list(
    starts = check_count(starts, max = 1e5), iterations = check_count(iterations, max = 1e6),
    seed = check_seed(seed), control = solver_control(rtol, method, max_steps)
  )
  work <- list(threads = check_threads(threads), progress = check_flag(progress))
  options <- list(
    shared = shared, by_series = by_series, any_sign = any_sign, lower = lower, upper = upper,
    prior = prior, initial = initial, events = events,
    index = if (!is.null(index)) species[check_species(index, species)],
    error = check_choice(error, names(error_powers)), sigma = check_sigma(sigma, species, call),
    process = check_process(process, model, error, call),
    penalty = check_number(penalty, min = 0, max = 1e12)
  )
  limits <- check_per_species(detection_limit, species, min = 0, max = 1e300, default = 0)
  with_notes({
    data <- observation_table(data, model, "data", call)
    rows <- read_observations(data, model, "data", call)
    rows$weight <- row_weights(weights, nrow(data), call)[rows$row] * (rows[["precision"]] %||% 1)
    rows$limit <- limits[match(rows$species, species)] * is_of_biomass(rows)
    model <- with_drivers(upgrade(model), fitted_drivers(parameters))
    if (!is.null(attr(data, "forcing"))) {
      add_note(
        "The data's series of {.field {unique(attr(data, 'forcing')$parameter)}} drive the model."
      )
      model <- with_scenario_forcing(leave_equilibrium(model), attr(data, "forcing"), call)
    }
    rows <- fittable_rows(rows, model, options$process, call)
    rows$held_out <- is_held_out(rows, holdout, model, call)
    options <- with_history(options, from, model, rows, call)
    if (!is.null(anomaly)) {
      model <- with_anomaly(model, anomaly, rows$time, min(options[["from"]], rows$time), call)
      parameters$anomaly <- parameters[["anomaly"]] %||% TRUE
    }
    options$anomaly_step <- unlist(lapply(terms_of(model, "anomaly"), `[[`, "step"))
    covariates <- check_covariates(covariates, model, call)
    inputs <- c(
      with_covariates(model, parameters, covariates, rows, call),
      list(rows = rows, options = options, search = search, limits = unname(limits))
    )
    warn_outside_series(model, range(rows$time))
    warn_beyond_covariates(inputs$model, names(covariates), rows$time)
    fit <- rlang::try_fetch(fit_of(inputs, work, call), trophodyn_error = function(error) {
      if (identical(error$cause, "no_run")) refuse_emptied_stocks(inputs, call)
      rlang::zap()
    })
    if (any(rows$held_out)) fit <- with_holdout(fit, call)
    if (length(terms_of(fit$model, "anomaly")) > 0) fit$anomaly <- anomaly_table(fit, 0.95)
    warn_of_fit(fit, work$threads, call)
    warn_of_pace(fit$model, before = inputs$model, call = call)
    warn_of_terms(fit$model)
    fit
  })
}

#' The fit for some checked inputs, without any judgement of it
#' @param inputs List of the `model`, `parameters`, `rows` with their gaps, other `options`,
#'   `search`, and the `limits` of detection by species.
#' @param work List of `threads` and `progress`.
#' @inheritParams refuse
#' @noRd
fit_of <- function(inputs, work, call) {
  model <- inputs$model
  options <- inputs$options
  search <- c(inputs$search, work)
  made <- observed_rows(inputs, call)
  rows <- made$rows
  seen <- rows[!rows$held_out, ]
  check_rates_observable(made$setup, model, seen, search$control, call)
  setup <- with_units(made$setup, model, seen, search$control, call)
  setup$unknowns$prior <- prior_spreads(setup$unknowns, seen, options, call)
  found <- if (is.null(options$process)) {
    search_with_settings(model, with_known_sizes(setup, seen, call), seen, search, call)
  } else {
    search_with_filter(model, setup, seen, search, call)
  }
  fit <- new_fit(rows, found, search, call)
  fit$model <- with_unfitted(fit$model, model, fit$setup)
  inputs[c("chosen", "fitted_model")] <- list(setup$chosen, fit$model)
  fit$inputs <- inputs
  fit
}

#' The `setup` of some inputs, and their `rows` without gaps
#' @inheritParams fit_of
#' @noRd
observed_rows <- function(inputs, call) {
  setup <- fit_setup(inputs$model, inputs$rows, inputs$parameters, inputs$options, call)
  rows <- with_error_model(used_rows(inputs$rows, setup, call), inputs$options$error, call)
  list(setup = setup, rows = rows)
}

#' The weight of each row of the user's table
#' @param count Whole number of rows.
#' @inheritParams fit_model
#' @inheritParams refuse
#' @noRd
row_weights <- function(weights, count, call) {
  if (is.null(weights)) {
    return(rep(1, count))
  }
  if (length(check_numbers(weights, min = 1e-12, max = 1e12, call = call)) != count) {
    refuse("{.arg weights} must have one number for each of the {count} rows of {.arg data}.", call)
  }
  as.double(weights)
}

#' Which rows come after the `holdout`
#' @param rows Data frame from `read_observations()`.
#' @inheritParams row_weights
#' @noRd
is_held_out <- function(rows, holdout, model, call) {
  if (is.null(holdout)) {
    return(logical(nrow(rows)))
  }
  holdout <- as_model_time(holdout, model, "holdout", call)
  later <- rows$time > check_number(holdout, call = call)
  if (length(unique(later[!is.na(rows$biomass)])) < 2) {
    refuse("{.arg holdout} must lie within the data's times, {span_text(rows$time)}.", call)
  }
  later
}

#' Everything that defines a fit but the observations
#' @param options List of the other arguments of `fit_model()`.
#' @inheritParams is_held_out
#' @noRd
fit_setup <- function(model, rows, parameters, options, call) {
  rows$is_index <- (rows[["is_index"]] %||% FALSE) |
    rows$species %in% options$index & is_of_biomass(rows)
  seen <- rows[which(rows$biomass > 0 & !rows$held_out), ]
  if (length(unique(seen$time)) < 2) {
    refuse("{.arg data} needs biomasses above 0 at two times or more.", call)
  }
  labels <- unique(rows$series)
  refuse_culprits(
    setdiff(labels, seen$series), "There is no biomass above 0 to fit in the series",
    "Drop its rows.", call
  )
  refuse_culprits(
    setdiff(options$index, seen$species), "There is no biomass above 0 to fit for the {.arg index}",
    "Leave it out.", call
  )
  chosen <- parameter_unknowns(model, parameters, options, call)
  starts <- series_starts(rows, model, options$initial, options$index, call)
  chosen$unknowns <- series_unknowns(
    chosen$unknowns, options$by_series, starts$biomass, model, call
  )
  errors <- if (!is.null(options$process)) filter_error_terms(model, seen, options)
  cells <- which(starts$estimated, arr.ind = TRUE)
  species <- rownames(starts$biomass)[cells[, 1]]
  series <- labels[cells[, 2]]
  events <- series_events(options$events, labels, call)
  # Series with the same known start and the same events are surveys of one run. They are not
  # separate experiments.
  is_known <- holds_flows(model) || is.numeric(options$initial) ||
    identical(options$initial, "model")
  shares_scale <- "scale" %in% options$shared || !is_known || count_distinct(events) > 1
  unknowns <- plain_table(bind_rows(list(
    chosen$unknowns,
    new_unknowns(
      "initial", "initial", start_terms(species, series, labels), starts$biomass[cells], species,
      series = series
    ),
    scale_unknowns(
      seen[order(match(seen$species, options$index)), ], starts$biomass, shares_scale
    ),
    errors$process$unknowns, errors$observation$unknowns
  )))
  unknowns$prior <- Inf
  cells <- c(nrow(rows) + 30 * nrow(model$species), nrow(unknowns))
  check_limit(cells, "cells", "The sensitivities", "Fit fewer parameters.", call)
  fixed <- setdiff(chosen$values$parameter, variable_parameters(model))
  refuse_culprits(
    intersect(fixed, unlist(lapply(events, names_set_by))),
    "Events cannot set the fitted parameter", "Leave it out of the fit.", call
  )
  list(
    unknowns = with_bounds(unknowns, options$lower, options$upper, call),
    slots = fitted_slots(model, chosen, call), series = labels, starts = starts$biomass,
    first_times = unname(
      vapply(split(rows$time, factor(rows$series, labels)), min, 1, options[["from"]])
    ),
    events = events, error = options$error, penalty = options$penalty,
    sigma = options$sigma %||% "test", sizes = first_error_sizes(model$species$species),
    values = chosen$values[c("term", "centre", "unknown")],
    # These serve only the search.
    error_terms = lapply(errors, `[[`, "sizes"),
    chosen = chosen, held = rownames(starts$biomass)[rowSums(starts$held) > 0]
  )
}

#' The rows without gaps, and without the zeros of a species that is absent from its series
#' @param setup List from `fit_setup()`.
#' @inheritParams is_held_out
#' @noRd
used_rows <- function(rows, setup, call) {
  arrivals <- vapply(seq_along(setup$series), function(k) {
    arrival <- rep(Inf, nrow(setup$starts))
    for (event in setup$events[[k]]) {
      added <- rownames(setup$starts) %in% names(event$introduce)
      time <- if (is_date(event$time)) decimal_years(event$time) else event$time
      arrival[added] <- pmin(arrival[added], min(time))
    }
    ifelse(setup$starts[, k] > 0, -Inf, arrival)
  }, numeric(nrow(setup$starts)))
  cells <- cbind(match(rows$species, rownames(setup$starts)), match(rows$series, setup$series))
  absent <- rows$time < matrix(arrivals, ncol = length(setup$series))[cells]
  idle <- absent & rows$biomass %in% 0
  if (any(idle)) add_note("Did not fit {sum(idle)} zero{?s} of species that were absent.")
  plain_table(rows[!is.na(rows$biomass) & !idle, ])
}
