#' Manage a fishery by a rule
#'
#' Adds a control rule to a model. At the start of a run, and then at intervals of `every`, the
#' stocks are assessed. A formula then turns the assessed biomasses into advice: a new value for one
#' parameter. The parameter keeps that value until the next decision.
#'
#' The formula is written as in [add_term()]. A species' name stands for its assessed biomass, and
#' `time` for the time of the decision. The parameter's own name stands for the previous advice, so
#' `~ min(1.2 * catch, 0.2 * Cod)` lets a quota rise by a fifth at most. At the first decision, that
#' name stands for the parameter's value just before; for a quota, it stands for all that was being
#' caught. Advice below 0 counts as 0.
#'
#' The survey error and the implementation error are both lognormal, with a mean of 1. They depend
#' only on the seed, the draw, the time and the species. Rules that are run with the same seed
#' therefore get the same errors and the same noise.
#'
#' Once a rule has begun, it replaces any series of its parameter. So a model can follow its
#' history, and then follow a rule `from` some year. A `harvest` is still multiplied by any
#' `effort`, and a fixed `catch` comes on top of a `harvest`.
#'
#' Only [simulate()] applies a rule, either to a model or to its [recipe][perturb_recipe]. To find
#' the steady state under a rule without delays, give the formula to [modify_rate()].
#'
#' @param model A model.
#' @param parameter String: `"harvest"`, `"effort"`, `"catch"` for a quota, or any other parameter
#'   that can be [forced][set_forcing].
#' @param rule A one-sided formula.
#' @param species The names of the species, or of the fleets, whose parameter is set. Leave it
#'   `NULL` if you give a `table`, or if the parameter does not belong to species.
#' @param every Number above 0: the time from one decision to the next.
#' @param ... Must be empty.
#' @param from `NULL` for the start of each run, or the time of the first decision.
#' @param lag Number: how long before a decision its survey is taken. A survey that would fall
#'   before the start of the run uses the starting biomasses.
#' @param survey_error Numbers by species: the standard deviation of the logarithm of each
#'   assessment.
#' @param implementation_error Number: the standard deviation of the logarithm of the applied value,
#'   around the advised value.
#' @param parameters A list of numbers that the rule names. [set_parameters()] can change them.
#' @param table `NULL`, or a data frame with a row for each `species` that is managed, and columns
#'   of numbers that the rule names. In the rule, `species` then stands for that row's assessed
#'   biomass.
#' @return The model. `tidy(run, table = "controls")` gives what a run `advised` and `applied`.
#' @seealso [simulate()][simulate.trophodyn_recipe] with `rules` compares several rules, and
#'   `vignette("advice")` is a guide.
#' @examples
#' example <- function(name) system.file("extdata", name, package = "trophodyn")
#' bay <- mass_balance(read_foodweb(example("bay-diets.csv"), example("bay-groups.csv")))
#' model <- parameterise(bay, "arena") |>
#'   add_control("harvest", ~ 0.5 * min(1, Cod / 2), "Cod", lag = 1, survey_error = 0.2)
#' run <- simulate(model, times = 0:20, seed = 1)
#' head(tidy(run, table = "controls"))
#' @concept harvest control rule
#' @concept management strategy evaluation
#' @export
add_control <- function(model, parameter, rule, species = NULL, every = 1, ..., from = NULL,
                        lag = 0, survey_error = 0, implementation_error = 0, parameters = list(),
                        table = NULL) {
  call <- environment()
  check_model(model)
  check_no_dots(...)
  check_given(parameter)
  check_given(rule)
  model <- with_drivers(model, parameter)
  check_choice(parameter, setdiff(variable_parameters(model), "capacity"))
  if (!is.null(table)) {
    if (!is.null(species)) {
      refuse("Name the species in {.arg table} or in {.arg species}, not both.")
    }
    table <- modifier_table(table, if (rlang::is_formula(rule)) all.vars(rule), model, call)
    if (!is.null(table$targets[["other"]]) || anyDuplicated(table$targets$species)) {
      refuse("{.arg table} must have one row for each {.field species}.")
    }
    species <- table$targets$species
  }
  if (is.null(species) && !anyNA(value_owners(model, parameter)$species)) {
    refuse("Name the {.arg species} or the fleets whose {.field {parameter}} the rule sets.")
  }
  values <- acting_values(model, parameter, species, NULL, "Controlling", call, any_value = TRUE)
  refuse_controlled(model, parameter, values$species, call)
  parsed <- state_formula(rule, model, parameters, "rule", call, table, parameter)
  reads <- row_by_row(parsed$reads, table)
  reads[!reads %in% variable_names(model)] <- NA
  names <- model$species$species
  errors <- check_per_species(survey_error, names, min = 0, max = 5, default = 0)
  refuse_culprits(
    setdiff(names(survey_error), reads),
    "A {.arg survey_error} would do nothing, since the rule does not name",
    "Leave it out.", call
  )
  own <- rlang::names2(parsed$values)
  term <- list(
    kind = "control", formula = compile_formula(parsed$tree, rule, parsed$reads, own, -Inf, call),
    reads = reads, parameter = parameter, species = values$species, other = values$other,
    last_input = match(parameter, parsed$reads, 0),
    survey_error = given_or(unname(errors)[match(reads, names)], 0),
    every = check_number(every, min = 1e-100, max = 1e100), lag = check_number(lag, min = 0),
    implementation_error = check_number(implementation_error, min = 0, max = 5)
  )
  if (!is.null(from)) term$from <- check_number(as_model_time(from, model, "from"), arg = "from")
  change <- paste0("Set ", parameter, " by the rule ", quoted_text(term$formula$text), ".")
  term <- with_table(term, table, match(values$species, species))
  with_term(model, term, change, parameters = parsed$values, call = call)
}

kind_control <- list(
  by_read = "survey_error",
  timed = function(term, model) "{.arg model} has a control rule",
  forbids = function(term, model, name, species, value, call) {
    if (!is.null(value) && is.null(term[["from"]]) && term$last_input == 0) {
      refuse_controlled(model, name, species, call)
    }
  },
  doubts = function(term, model) warn_of_other_fishing(term, model),
  after_run = function(term, model, run) {
    if (run$status == "completed" && (term[["from"]] %||% -Inf) >= max(run$times)) {
      warn("The run ends before its rule begins, at {term$from}.")
    }
  },
  line = function(term, model) {
    whose <- if (!anyNA(term$species)) paste(" of", species_text(term))
    paste0("Rule for ", term$parameter, whose, ", every ", term$every, ": ", term$formula$text)
  }
)

#' Refuse to change values that a rule sets
#' @param model A checked model.
#' @param parameter String.
#' @param species Character vector: their owners.
#' @inheritParams refuse
#' @noRd
refuse_controlled <- function(model, parameter, species, call) {
  if (any(species %in% controlled_owners(model, parameter))) {
    refuse(c(
      "A control rule sets that {.field {parameter}} already.",
      i = "Start from the model without the rule."
    ), call)
  }
}

#' The species or fleets whose parameter some rule sets
#' @inheritParams refuse_controlled
#' @noRd
controlled_owners <- function(model, parameter) {
  rules <- Filter(function(term) term$parameter == parameter, terms_of(model, "control"))
  unlist(lapply(rules, `[[`, "species"))
}

#' Refuse a model with a rule, in an analysis that has no run in which to carry it out
#' @inheritParams refuse_controlled
#' @noRd
check_uncontrolled <- function(model, call = caller_env()) {
  if (length(terms_of(model, "control")) > 0) {
    refuse(c(
      "The model has a control rule, whose decisions depend on a whole run.",
      i = "Only {.fn simulate} from the start carries it out. Here, use the model without the rule."
    ), call)
  }
}

#' Do a model's rules have errors, so that its runs differ?
#' @inheritParams refuse_controlled
#' @noRd
has_random_control <- function(model) {
  errors <- lapply(terms_of(model, "control"), `[`, c("survey_error", "implementation_error"))
  any(unlist(errors) > 0)
}

#' Warn that a rule for fishing is not all that decides the catch
#' @param term List: the rule.
#' @inheritParams refuse_controlled
#' @noRd
warn_of_other_fishing <- function(term, model) {
  fleets <- first_term(model, "fleets")
  is_effort <- term$parameter == "effort" && !is.null(fleets)
  if (!term$parameter %in% of_all_kinds("caught") && !is_effort) {
    return()
  }
  fished <- term$species
  if (is_effort) fished <- fleets$species[fleets$keys$species[fleets$fleet] %in% fished]
  own <- c(term$parameter, if (is_effort) "harvest")
  for (name in setdiff(intersect(of_all_kinds("caught"), names(model$species)), own)) {
    values <- stats::setNames(model$species[[name]], model$species$species)
    for (series in series_terms(model, name)) {
      later <- series$time > (term[["from"]] %||% -Inf) | series$period < Inf
      values[series$species] <- max(series$value[later], utils::tail(series$value, 1))
    }
    twice <- setdiff(
      intersect(fished, names(which(values > 0))), controlled_owners(model, name)
    )
    if (length(twice) > 0) {
      warn_and_note(c(
        "The rule's {.field {term$parameter}} comes on top of a {.field {name}} of
         {.val {few(twice)}}.",
        i = if (name == "harvest" && length(series_terms(model, name)) > 0) {
          "The model's own harvest returns when its series of catches ends."
        },
        i = "If the rule is all of the fishing, set that to 0, or give it the rule {.code ~ 0}."
      ))
    }
  }
}

#' The table of a run's decisions; `NULL` if it has none
#' @param decisions List by rule, from C++; or `NULL`.
#' @inheritParams refuse_controlled
#' @noRd
decisions_table <- function(decisions, model) {
  if (is.null(decisions)) {
    return(NULL)
  }
  plain_table(bind_rows(Map(function(made, term) {
    count <- length(made$applied)
    list(
      time = rep(made$times, each = length(term$species)), parameter = rep(term$parameter, count),
      species = rep_len(term$species, count), advised = made$advised, applied = made$applied
    )
  }, decisions, terms_of(model, "control"))))
}

#' A run's table of decisions, checked
#' @param run A checked run.
#' @inheritParams refuse
#' @noRd
run_controls <- function(run, call = caller_env()) {
  if (is.null(run[["controls"]])) refuse("The run's model has no control rule.", call)
  is_table <- table_of(c("parameter", "species"), finite = c("time", "advised", "applied"))
  check_intact(is_table(run$controls), "controls", "x", call)
  run$controls
}

#' A run's model, whose rules repeat the decisions of that run
#' @inheritParams run_controls
#' @noRd
replayed_model <- function(run, call) {
  model <- run$model
  is_rule <- of_all_terms(model, "kind") == "control"
  if (any(is_rule)) {
    table <- run_controls(run, call)
    model$terms <- c(model$terms[!is_rule], lapply(model$terms[is_rule], function(term) {
      own <- table[table$parameter == term$parameter & table$species %in% term$species, ]
      c(term, list(record = list(times = unique(own$time), applied = own$applied)))
    }))
  }
  model
}
