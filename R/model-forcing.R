#' Make a rate vary periodically
#'
#' Multiplies a parameter of a flow model by \eqn{1 + \epsilon s(t)}, where \eqn{\epsilon} is the
#' amplitude and \eqn{s} a wave between -1 and 1. Call it again to force further parameters. Forcing
#' the same value again replaces its wave, and `amplitude = NULL` removes it.
#'
#' The model no longer has a steady state, so its old one becomes its start. Study it with
#' [simulate()][simulate.trophodyn_model], [attractor()] and [periodic_orbit()].
#'
#' @param model A flow model, or any model with [terms][add_term] of your own.
#' @param parameter String: any number in [trophodyn-models] but the exponents `hill` and
#'   `limitation_exponent`; for example `"growth"`, `"mortality"` or `"half_saturation"`. It
#'   may be a parameter of your own terms, or a pool's `"supply"` or `"outflow"`.
#' @param amplitude Number between -1 and 1, or a vector of them named by the species to force, or
#'   `NULL`.
#' @param species `NULL` for every species in which the parameter acts, or their names. For a link's
#'   parameter, the consumers; for `"strength"`, the species that suffer.
#' @param ... Must be empty.
#' @param other `NULL`, or names that narrow a link's parameter to these resources, or `"strength"`
#'   to these competitors.
#' @param period Number: the length of a cycle, in the model's unit of time.
#' @param phase Number from -1 to 1: the share of a period by which the wave is delayed.
#' @param shape String: `"sinusoidal"` for \eqn{\sin 2 \pi t}, or `"rectangular"`, which is 1 and
#'   then -1. The solver stops at each jump.
#' @param duty Number: the share of its cycle for which a rectangle is 1. Unless it is 0.5, the
#'   parameter's mean over a cycle changes.
#' @return A model, whose `$forcing` has a row for each forced value.
#' @examples
#' model <- parameterise(benguela, self_limitation = 0.1)
#' seasonal <- set_forcing(model, "growth", 0.5, period = 20)
#' autoplot(simulate(seasonal, times = 0:100))
#' @export
set_forcing <- function(model, parameter, amplitude, species = NULL, ..., other = NULL, period = 1,
                        phase = 0, shape = "sinusoidal", duty = 0.5) {
  check_model(model)
  check_no_dots(...)
  check_given(amplitude)
  if (!is_flow_model(model) && !has_terms(model)) {
    refuse(c(
      "Only a flow model can be forced, and {.arg model} is a Lotka-Volterra model.",
      i = "Build it with {.fn flow_model} or {.fn parameterise}."
    ))
  }
  check_choice(parameter, variable_parameters(model))
  wave <- list(
    shape = check_choice(shape, wave_shapes),
    period = check_number(period, min = 1e-100, max = 1e100),
    phase = check_number(phase, min = -1, max = 1),
    duty = check_number(duty, above = 0, below = 1)
  )
  if (!is.null(names(amplitude))) {
    if (!is.null(species)) refuse("Name the species in {.arg amplitude} or in {.arg species}.")
    species <- names(amplitude)
  }
  rows <- acting_values(model, parameter, species, other, "Forcing")
  old <- model$forcing
  if (!is.null(old)) {
    keys <- c("parameter", "species", "other")
    old <- old[!duplicated(rbind(rows, old[keys]))[-seq_len(nrow(rows))], ]
  }
  if (is.null(amplitude)) {
    rows <- NULL
  } else {
    rows$amplitude <- if (is.null(names(amplitude))) {
      check_number(amplitude, min = -1, max = 1)
    } else {
      check_numbers(amplitude, min = -1, max = 1, labels = species)[match(rows$species, species)]
    }
    # These two divide, so they may not touch 0.
    if (parameter %in% c("half_saturation", "capacity") && any(abs(rows$amplitude) == 1)) {
      refuse(c("{.field {parameter}} would reach 0.", i = "Use an {.arg amplitude} below 1."))
    }
    rows <- data.frame(rows, wave)
    model <- leave_equilibrium(model)
  }
  forcing <- rbind(if (!is.null(old)) old[names(rows %||% old)], rows)
  model["forcing"] <- list(if (NROW(forcing) > 0) plain_table(forcing))
  model
}

#' The values of a parameter that are to be forced or modified, as the first columns of `$forcing`
#' @param model A checked model.
#' @param parameter String: a parameter that can change during a run.
#' @param species,other Any values.
#' @param verb String of ours: what is to be done.
#' @param call Environment of the function that the user called.
#' @noRd
acting_values <- function(model, parameter, species, other, verb, call = caller_env()) {
  name <- table_of_parameter(model, parameter)
  names <- model$species$species
  now <- parameter_values(model, parameter)
  owner <- now$species
  partner <- now$other
  acts <- now$values != 0
  if (name == "parameters" && !is.null(species)) {
    refuse("{.field {parameter}} does not go by {.arg species}.", call)
  }
  if (name %in% c("species", "parameters") && !is.null(other)) {
    refuse("{.field {parameter}} has no {.arg other} species.", call)
  }
  if (name == "species" && is_flow_model(model)) {
    table <- model$species
    logistic <- table$production == "logistic"
    acts <- acts & !(table$constant & !names %in% model$links$consumer) & switch(parameter,
      crowding = logistic,
      capacity = ,
      shape = !logistic & table$growth != 0,
      growth = TRUE,
      names %in% species_with(model, parameter)
    )
  }
  if (!is.null(other)) acts <- acts & partner %in% names[check_species(other, names, call = call)]
  chosen <- if (!is.null(species)) names[check_species(species, names, call = call)]
  idle <- setdiff(chosen, owner[acts])
  if (!is.null(species)) acts <- acts & owner %in% chosen
  if (length(idle) > 0 || !any(acts)) {
    refuse(c(
      paste(
        "{verb} {.field {parameter}} would do nothing: it is 0 or unused for",
        if (length(idle) > 0) "{.val {few(idle)}}." else "every species chosen."
      ),
      i = if (parameter == "capacity") {
        "Logistic growth has {.field crowding} in its place."
      } else {
        "See {.code model${name}} for its values."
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
  periods <- forcing_periods(model)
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
