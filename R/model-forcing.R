#' Make a parameter follow a wave or a measured series
#'
#' Multiplies a parameter of a model by \eqn{1 + \epsilon s(t)}, where \eqn{\epsilon} is the
#' amplitude and \eqn{s} a wave between -1 and 1. Call it again to force further parameters. Forcing
#' the same value again replaces its wave, and `amplitude = NULL` removes it.
#'
#' With a `series`, the parameter instead takes the values in a table. It keeps the first value
#' before the table starts, and the last value after the table ends. The solver stops at each row. A
#' new series replaces an earlier one, and `amplitude = NULL` removes a series too. A wave or a
#' [factor][modify_rate] on the same parameter multiplies the series. No series, wave or factor may
#' take a parameter to a value that [set_parameters()] would refuse.
#'
#' You can also force a [setting][set_parameters], that is, an argument of the function that built
#' the model. At each time, the model then has the rates that it would be built with at that value.
#' `"temperature"` is the exception: it sets [`warming`][drivers], so that a warm year moves the
#' biomasses. The rates must change smoothly over the setting's range. They may not do so if
#' [parameterise()] has damped loops. Change any other settings before you force one.
#'
#' A logistic producer's capacity is its `growth` over its `crowding`, so forcing `growth` moves the
#' capacity too. To keep the capacity, give `crowding` the same wave.
#'
#' `set_forcing(model, "scenario")` gives a model all the series of its web's
#' [Ecosim scenario][ecosim]. Add `series` to take them from a file or a table instead. It may hold
#' Ecosim's time series, or catches in Rpath's format; [fit_model()] describes both. A series of
#' catches replaces that group's harvest for as long as the series has values.
#'
#' A forced model has no steady state, so its old steady state becomes its initial state. Study it
#' with [simulate()][simulate.trophodyn_model], [attractor()] and [periodic_orbit()].
#'
#' @param model A model.
#' @param parameter String: the parameter to force, such as `"growth"`, `"mortality"` or
#'   `"half_saturation"`. It may be any number in [trophodyn-models] except the exponents `hill` and
#'   `limitation_exponent`. It may also be a parameter of your own terms, a pool's `"supply"` or
#'   `"outflow"`, one of the [drivers], a Lotka-Volterra model's `"r"` or `"A"`, a setting, or
#'   `"temperature"` in degrees Celsius.
#' @param amplitude Number between -1 and 1, or a vector of them named by the species to force, or
#'   `NULL`. For `"temperature"` it is in degrees, and may be larger.
#' @param species `NULL` for every species in which the parameter acts, or their names. For a link's
#'   parameter, the consumers; for `"strength"` and `"A"`, the species that are affected.
#' @param ... Must be empty.
#' @param other `NULL`, or species' names. For a link's parameter, only the links from these
#'   resources are forced. For `"strength"` and `"A"`, only the effects of these species are forced.
#' @param period Number: the length of a cycle, in the model's unit of time. A series repeats only
#'   if this is given.
#' @param phase Number from -1 to 1: the share of a period by which the wave is delayed.
#' @param shape String: `"sinusoidal"` for \eqn{\sin 2 \pi t}, or `"rectangular"`, which is 1 and
#'   then -1. The solver stops at each jump.
#' @param duty Number: the share of each cycle for which a rectangular wave is 1. Unless it is 0.5,
#'   the parameter's mean over a cycle changes.
#' @param series `NULL`, or a data frame or a file of `time` and `value`, by rising time. Files and
#'   the names of their columns are read as for [fit_model()]. For several species it may have a
#'   column of their names, or a column named after each. Times may be dates if the model
#'   runs in years, as after [add_physiology()]; they become years with a fraction, so that 2 July
#'   2001 is about 2001.5. A gap, a time out of order or an impossible value is an error that names
#'   the row.
#' @param interpolation String: `"linear"` joins the rows of a series by straight lines. `"steps"`
#'   keeps each value until the next row, as suits yearly catches.
#' @param relative Flag: does the series multiply the model's own values, instead of replacing them?
#'   An anomaly of production is such a series.
#' @return A model. Its `$forcing` has a row for each value that a wave moves.
#' @examples
#' model <- parameterise(benguela, self_limitation = 0.1)
#' seasonal <- set_forcing(model, "growth", 0.5, period = 20)
#' autoplot(simulate(seasonal, times = 0:100))
#'
#' effort <- data.frame(time = c(0, 20, 40), value = c(0, 0.1, 0.03))
#' fished <- set_forcing(model, "harvest", series = effort, species = "Hakes")
#' tail(simulate(fished, times = 0:60)$catch[, "Hakes"], 1)
#' @export
set_forcing <- function(model, parameter, amplitude, species = NULL, ..., other = NULL, period = 1,
                        phase = 0, shape = "sinusoidal", duty = 0.5, series = NULL,
                        interpolation = "linear", relative = FALSE) {
  check_model(model)
  check_no_dots(...)
  check_given(parameter)
  if (identical(parameter, "scenario") && !is_own_parameter(parameter, model)) {
    if (nargs() > 2 + !missing(series)) refuse("A scenario takes no argument but {.arg series}.")
    if (!is.null(series)) {
      return(with_time_series(model, series, environment()))
    }
    return(with_scenario(model, environment()))
  }
  warn_of_species_names(mget(c("period", "phase", "duty")), model$species$species)
  if (!is.null(series)) {
    if (!missing(amplitude) || !missing(phase) || !missing(shape) || !missing(duty)) {
      refuse("A series takes no {.arg amplitude}, {.arg phase}, {.arg shape} or {.arg duty}.")
    }
    period <- if (missing(period)) Inf else check_number(period, min = 1e-100, max = 1e100)
    course <- list(
      steps = check_choice(interpolation, c("linear", "steps")) == "steps", period = period
    )
    if (check_flag(relative)) course$relative <- TRUE
    return(force_by_series(model, parameter, series, species, other, course, environment()))
  }
  if (!missing(interpolation) || !missing(relative)) {
    refuse("{.arg interpolation} and {.arg relative} are for a {.arg series}.")
  }
  check_given(amplitude)
  if (is.data.frame(amplitude)) {
    refuse(c("{.arg amplitude} cannot be a table.", i = "Give a table as {.code series = ...}."))
  }
  wave <- list(
    shape = check_choice(shape, core_choices$wave),
    period = check_number(period, min = 1e-100, max = 1e100),
    phase = check_number(phase, min = -1, max = 1),
    duty = check_number(duty, above = 0, below = 1)
  )
  if (!is.null(names(amplitude))) {
    if (!is.null(species)) {
      refuse("Name the species in {.arg amplitude} or in {.arg species}, not in both.")
    }
    species <- names(amplitude)
  }
  if (rlang::is_string(parameter) && is_forced_setting(parameter, model)) {
    return(force_setting_by_wave(model, parameter, amplitude, species, other, wave, environment()))
  }
  model <- with_drivers(model, parameter)
  check_forcible(parameter, model)
  rows <- acting_values(model, parameter, species, other, "Forcing", any_value = is.null(amplitude))
  old <- model[["forcing"]]
  if (!is.null(old)) {
    keys <- c("parameter", "species", "other")
    old <- old[!duplicated(rbind(rows, old[keys]))[-seq_len(nrow(rows))], ]
  }
  if (is.null(amplitude)) {
    model <- with_series(model, rows, NULL)
    if (parameter == "capacity") model <- with_series(model, replace(rows, 1, "crowding"), NULL)
    rows <- NULL
  } else {
    rows$amplitude <- check_amplitudes(amplitude, rows$species, 1, environment())
    rows <- data.frame(rows, wave)
    model <- leave_equilibrium(model)
  }
  forcing <- rbind(if (!is.null(old)) old[names(rows %||% old)], rows)
  model["forcing"] <- list(if (NROW(forcing) > 0) plain_table(forcing))
  check_waves(model, parameter, environment())
  model
}

#' Refuse a name that is nothing to force
#' @param parameter Any value.
#' @param model A checked model.
#' @inheritParams refuse
#' @noRd
check_forcible <- function(parameter, model, call = caller_env()) {
  if (!rlang::is_string(parameter) || !parameter %in% variable_parameters(model)) {
    check_choice(parameter, c(variable_parameters(model), numeric_settings(model)), call = call)
  }
}

#' The values of a parameter that are to be forced or modified, as the first columns of `$forcing`
#' @param model A checked model.
#' @param parameter String: a parameter that can change during a run.
#' @param species,other Any values.
#' @param verb String of ours: what is to be done.
#' @inheritParams refuse
#' @param any_value Flag: take values of 0 too, as a series may?
#' @noRd
acting_values <- function(model, parameter, species, other, verb, call = caller_env(),
                          any_value = FALSE) {
  name <- table_of_parameter(model, parameter)
  names <- owner_names(model, parameter)
  now <- parameter_values(model, parameter)
  owner <- now$species
  partner <- now$other
  followed <- series_terms(model, parameter)
  acts <- now$values != 0 | owner %in% unlist(lapply(followed, `[[`, "species"))
  if (anyNA(owner) && !is.null(species)) {
    refuse("{.field {parameter}} does not go by {.arg species}.", call)
  }
  if (anyNA(partner) && !is.null(other)) {
    refuse("{.field {parameter}} has no {.arg other} species.", call)
  }
  if (any_value) {
    named <- !is.null(species) || name != "species"
    acts <- named | owner %in% species_with(model, parameter) | acts & length(followed) > 0
  } else if (name == "species") {
    acts <- acts & equations_of(model)$acts(model, parameter, !is.null(species))
  }
  if (!is.null(other)) acts <- acts & partner %in% names[check_species(other, names, call = call)]
  chosen <- if (!is.null(species)) names[check_owners(species, model, parameter, "species", call)]
  check_has_parameter(model, parameter, chosen, call)
  idle <- setdiff(chosen, owner[acts])
  if (!is.null(species)) acts <- acts & owner %in% chosen
  if (length(idle) > 0 || !any(acts)) {
    refuse(c(
      paste(
        "{verb} {.field {parameter}} would do nothing: it is 0 or unused for",
        if (length(idle) > 0) "{.val {few(idle)}}." else "every species chosen."
      ),
      i = if (parameter %in% kinds_with$brings) {
        "A wave or a factor only multiplies the value, so set it first with {.fn set_parameters}.
         Or give a {.arg series}, with a {.arg period}."
      } else if (parameter == "capacity") {
        "Logistic growth has {.field crowding} in its place."
      } else {
        "See {.code model${if (name == 'cells') parameter else name}} for its values."
      }
    ), call)
  }
  data.frame(parameter = parameter, species = owner[acts], other = partner[acts])
}

#' The time after which all of a model's forcing repeats: 0 if it has none, `NA` if it never does
#' @param model A checked model.
#' @noRd
forcing_period <- function(model) {
  if (!is_forced(model)) {
    return(0)
  }
  shared_period(forcing_periods(model))
}

#' The least time in which each of some periods fits a whole number of times, or `NA`
#' @param periods Numeric vector.
#' @noRd
shared_period <- function(periods) {
  if (any(periods == Inf)) {
    return(NA_real_)
  }
  candidates <- max(periods) * 1:100
  cycles <- outer(candidates, periods, "/")
  candidates[rowSums(abs(cycles - round(cycles)) > 1e-12 * cycles) == 0][1]
}

#' The periods of a model's forcing and formulas; `Inf` for a change that never repeats
#' @inheritParams forcing_period
#' @noRd
forcing_periods <- function(model) {
  of_terms <- if (has_terms(model)) cpp_outline(check_model(model))$periods
  unique(c(model[["forcing"]]$period, of_terms))
}
