# Running the scenario that a web was read with. The help for users is `?ecosim`.

#' A web's scenario, checked; `NULL` if it has none
#' @param web A checked web, or `NULL`.
#' @inheritParams refuse
#' @noRd
web_scenario <- function(web, call = NULL) {
  scenario <- web[["scenario"]]
  if (is.null(scenario)) {
    return(NULL)
  }
  is_curve <- function(one) {
    is.list(one) && all(lengths(one[c("parameter", "species", "other")]) == 1) &&
      rlang::is_named(one[["weights"]]) && all_from(one$weights, 0, length(one$weights)) &&
      all_from(one[["x"]], 0, max(length(one[["y"]]), 1)) && all_from(one$y, 0, length(one$x))
  }
  absent_or <- function(part, test) is.null(scenario[[part]]) || isTRUE(test(scenario[[part]]))
  is_flagged <- function(table, column) is.logical(table[[column]]) && !anyNA(table[[column]])
  sound <- is.list(scenario) && absent_or("mediation", function(x) all(vapply(x, is_curve, NA))) &&
    absent_or("unused", function(x) table_of("what")(x) && is_flagged(x, "timed")) &&
    absent_or("forcing", function(x) {
      table_of(c("parameter", "species", "other"), "value", "time")(x) && is_flagged(x, "relative")
    })
  check_intact(sound, "scenario", "web", call)
  scenario
}

#' `set_forcing(model, "scenario")`
#' @param model A checked model.
#' @inheritParams refuse
#' @noRd
with_scenario <- function(model, call) {
  scenario <- web_scenario(model[["web"]], call)
  if (is.null(scenario[["times"]])) {
    refuse(c(
      "The model's web has no scenario.",
      i = "{.fn read_foodweb} reads one from Ecopath with Ecosim, and {.fn as_foodweb} from Rpath."
    ), call)
  }
  check_has_arena(model, call)
  feeding <- match("balanced_feeding", of_all_terms(model, "kind"))
  if (isTRUE(model$terms[[feeding]][["scenario"]])) {
    refuse(c("The model follows its scenario already.", i = "Start from one that does not."), call)
  }
  with_notes({
    model <- with_accumulation_released(leave_equilibrium(upgrade(model)), call)
    forcing <- scenario[["forcing"]]
    model <- with_scenario_forcing(model, forcing, call)
    for (curve in scenario[["mediation"]]) model <- with_mediation(model, curve, call)
    if (isTRUE(scenario[["lands_forced"]])) model <- with_forced_landed(model, forcing, call)
    model$terms[[feeding]]$scenario <- TRUE
    add_note("The scenario runs from {scenario$times[1]} to {scenario$times[2]}.")
    model
  })
}

#' A model with every series of a table
#' @param forcing Data frame like a scenario's, or `NULL`.
#' @inheritParams with_scenario
#' @noRd
with_scenario_forcing <- function(model, forcing, call) {
  each <- paste(forcing$parameter, value_keys(forcing))
  for (rows in if (!is.null(forcing)) split(forcing, factor(each, unique(each)))) {
    model <- with_scenario_series(model, rows, call)
  }
  model
}

#' A model whose groups accumulate biomass at their measured rates, as they do in Ecosim
#' @inheritParams with_scenario
#' @noRd
with_accumulation_released <- function(model, call) {
  held <- model$species[["accumulation"]]
  measured <- model$web$species[match(model$species$species, model$web$species$species), ]
  # The column `accumulation` also holds net immigration, and that part is kept.
  left <- given_or(pmin(measured$export, 0) / measured$biomass, 0)
  note_species(
    model$species$species[which(abs(held - left) > 1e-9)], "As in Ecosim, these now drift:"
  )
  if (!is.null(held)) model$species$accumulation <- left
  model
}

#' A model that lands all of the harvests and catches that its scenario forces
#' @param forcing Data frame, or `NULL`: the scenario's.
#' @inheritParams with_scenario
#' @noRd
with_forced_landed <- function(model, forcing, call) {
  forced <- model$species$species %in%
    forcing$species[forcing$parameter %in% c("extra_harvest", "catch")]
  if (!any(forced) || is.null(model$species[["discard_limit"]])) {
    return(model)
  }
  # Effort cannot be added to a model that has a discard limit, so it is added first. Effort ignores
  # a limit that is set afterwards.
  if (length(fleet_names(model$web$species)) > 0) {
    model <- quietly(with_drivers(model, "effort", call))
  }
  model$species$discard_limit[forced] <- model$species$harvest[forced]
  model
}

#' The values of a model that a part of its scenario acts on, as `acting_values()` gives them; and
#' the `model` with their term. `NULL`, with a warning, if it has none of them
#' @param target List of a `parameter`, a `species` and an `other`.
#' @inheritParams with_scenario
#' @noRd
scenario_target <- function(model, target, call) {
  parameter <- target$parameter
  model <- quietly(with_drivers(model, parameter, call))
  owners <- if (parameter %in% variable_parameters(model)) value_owners(model, parameter)
  fits <- function(end) is.na(target[[end]]) | owners[[end]] %in% target[[end]]
  at <- which(fits("species") & fits("other"))
  if (length(at) == 0) {
    warn_and_note(c(
      "The model has no {.field {parameter}} for {.val {stats::na.omit(unlist(target[-1]))}},
       so that part of the scenario was left out.",
      i = if (parameter == "recruitment") "Only a stock that runs with its stanzas has one."
    ))
    return(NULL)
  }
  rows <- data.frame(parameter, species = owners$species[at], other = owners$other[at])
  list(model = model, rows = rows, at = at)
}

#' A model with one series of its scenario. A series that never changes is set as a plain value
#' @param series Data frame: its rows of the scenario's `forcing`.
#' @inheritParams with_scenario
#' @noRd
with_scenario_series <- function(model, series, call) {
  target <- scenario_target(model, as.list(series[1, c("parameter", "species", "other")]), call)
  if (is.null(target)) {
    return(model)
  }
  parameter <- series$parameter[1]
  relative <- series$relative[1]
  values <- values_of(target$model, parameter)
  table <- list(
    species = stats::na.omit(c(series$species, series$other))[1], time = series$time,
    value = given_or(series$value, if (relative) 1 else values[target$at[1]]),
    row = seq_len(nrow(series))
  )
  least <- if (relative) {
    least_factor(target$model, target$rows)
  } else {
    least_value(target$model, parameter)
  }
  checked <- function() check_series_rows(table, least, parameter, Inf, call)
  rlang::try_fetch(checked(), trophodyn_error = function(error) {
    refuse("The scenario's series of {.field {parameter}} cannot be used.", call, parent = error)
  })
  if (nrow(series) == 1) {
    values[target$at] <- table$value * if (relative) values[target$at] else 1
    return(with_parameter_values(with_series(target$model, target$rows, NULL), parameter, values))
  }
  term <- c(table[c("time", "value")], list(steps = TRUE, period = Inf, capacity = FALSE))
  if (relative) term$relative <- TRUE
  with_series(target$model, target$rows, term, call)
}

#' A model with one function of mediation, as a factor made of straight pieces
#' @param curve List: an item of the scenario's `mediation`.
#' @inheritParams with_scenario
#' @noRd
with_mediation <- function(model, curve, call) {
  target <- scenario_target(model, curve[c("parameter", "species", "other")], call)
  if (is.null(target) || length(curve$x) < 2) {
    return(model)
  }
  measured <- model$web$species
  balanced <- measured$biomass[match(names(curve$weights), measured$species)]
  refuse_culprits(
    names(curve$weights)[is.na(balanced)], "The scenario's mediation needs the missing group",
    "Apply the scenario before you remove it.", call
  )
  added <- function(terms) Reduce(function(x, y) bquote(.(x) + .(y)), terms)
  weights <- unname(curve$weights) / sum(curve$weights * balanced)
  level <- added(
    Map(function(w, name) bquote(.(w) * .(as.name(name))), weights, names(curve$weights))
  )
  bends <- diff(c(0, diff(curve$y) / diff(curve$x), 0))
  pieces <- Map(function(bend, x) bquote(.(bend) * max(.(level) - .(x), 0)), bends, curve$x)
  factor <- rlang::new_formula(NULL, bquote(max(.(added(c(curve$y[1], pieces))), 0)), baseenv())
  other <- if (!is.na(curve$other)) curve$other
  quietly(modify_rate(target$model, curve$parameter, factor, curve$species, other = other))
}

#' Warn of the parts of a model's scenario that a result leaves out
#' @param term List: the model's term of feeding.
#' @inheritParams with_scenario
#' @noRd
warn_of_unused_scenario <- function(term, model) {
  scenario <- if (term$arena) web_scenario(model[["web"]])
  follows <- isTRUE(term[["scenario"]])
  unused <- scenario[["unused"]]
  lacking <- c(
    unused$what[follows | !as.logical(unused$timed)],
    if (!follows && length(scenario[["mediation"]]) > 0) {
      "its mediation, which `set_forcing(model, \"scenario\")` adds"
    }
  )
  if (length(lacking) > 0) {
    warn_and_note(c(
      "This result lacks parts of the web's Ecosim scenario: {paste(lacking, collapse = '; ')}.",
      i = "Once you have supplied them, or accept that, drop them from {.code web$scenario$unused}."
    ))
  }
}

#' Say which of a web's settings of Ecosim a new model has, and which it has not
#' @param web A checked web.
#' @param arena Flag.
#' @inheritParams refuse
#' @noRd
tell_of_scenario <- function(web, arena, call) {
  stated <- ecosim_columns_of(web)
  if (length(stated) > 0) {
    add_note(if (arena) {
      "Took the web's own {.field {stated}}."
    } else {
      "Did not use the web's {.field {stated}}, which only {.code \"arena\"} has."
    })
  }
  if (arena && length(web_scenario(web, call)[["forcing"]]) > 0) {
    add_note(
      "The model is without its scenario's series.
       {.code set_forcing(model, \"scenario\")} adds them."
    )
  }
}
