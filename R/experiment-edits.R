# What lasting events do to a model. An edit replaces one value by `factor` times that value plus
# `amount`. The same edit therefore suits any draw of a model: setting replaces the value,
# enrichment multiplies it, and a harvest adds to it.

#' A list of edits
#' @param parameter Character vector: parameters, or `"production"` or `"constant"`.
#' @param index Integer vector: the positions among their values.
#' @param factor,amount Numeric vectors.
#' @noRd
new_edits <- function(parameter = character(), index = integer(), factor = 0, amount = 0) {
  columns <- list(parameter = parameter, index = index, factor = factor, amount = as.double(amount))
  lapply(columns, rep_len, length(index))
}

#' Combine lists of edits into one list that has the same effect, and edits each value once
#' @param parts List of lists from `new_edits()`, each with no value twice; or of `NULL`.
#' @noRd
chain_edits <- function(parts) {
  parts <- parts[lengths(lapply(parts, .subset2, "index")) > 0]
  if (length(parts) <= 1) {
    return(if (length(parts) == 1) parts[[1]] else new_edits())
  }
  all <- do.call(Map, c(list(c), unname(parts)))
  value <- match(all$parameter, all$parameter) + length(all$index) * as.double(all$index)
  if (!anyDuplicated(value)) {
    return(all)
  }
  # Setting a value makes all earlier edits of it idle.
  sets <- rev(which(all$factor == 0))
  heeded <- seq_along(value) >= given_or(sets[match(value, value[sets])], 0)
  all <- lapply(all, `[`, heeded)
  first <- match(value[heeded], value[heeded])
  for (k in which(first < seq_along(first))) {
    all$amount[first[k]] <- all$factor[k] * all$amount[first[k]] + all$amount[k]
    all$factor[first[k]] <- all$factor[k] * all$factor[first[k]]
  }
  lapply(all, `[`, first == seq_along(first))
}

#' The values that edits can change, as numbers; and a model with new ones
#' @param model A checked model.
#' @param name String.
#' @param values Numeric vector.
#' @noRd
editable_values <- function(model, name) {
  if (!is.na(table_of_parameter(model, name))) {
    return(values_of(model, name))
  }
  option_codes(model$species[[name]], equations_of(model)$choices()[[name]])
}

with_editable_values <- function(model, name, values) {
  if (!is.na(table_of_parameter(model, name))) {
    return(with_parameter_values(model, name, values))
  }
  options <- equations_of(model)$choices()[[name]]
  model$species[[name]] <- options[match(values, option_codes(options, options))]
  model
}

#' Options as C++ numbers them: flags as 0 and 1, and text by its position
#' @param values,options Logical or character vectors.
#' @noRd
option_codes <- function(values, options) as.double(match(values, options) - is.logical(options))

#' A model after some edits, as `apply()` makes it in C++
#' @param edits List from `new_edits()`.
#' @inheritParams editable_values
#' @noRd
with_edits <- function(model, edits) {
  if (length(edits$index) == 0) {
    return(model)
  }
  model <- leave_equilibrium(model)
  for (name in unique(edits$parameter)) {
    rows <- edits$parameter == name
    values <- editable_values(model, name)
    at <- edits$index[rows]
    values[at] <- edits$factor[rows] * values[at] + edits$amount[rows]
    model <- with_editable_values(model, name, values)
  }
  model$settings <- attr(edits, "settings") %||% model[["settings"]]
  equations_of(model)$refreshed(model)
}

#' The edits that give some columns of `$species` the values that a model has
#' @param columns Character vector.
#' @inheritParams editable_values
#' @noRd
column_edits <- function(model, columns) {
  size <- nrow(model$species)
  values <- unlist(.subset(model$species, columns), use.names = FALSE)
  new_edits(rep(as.character(columns), each = size), rep(seq_len(size), length(columns)), 0, values)
}

#' What one event does: its `settings`, the edits that it `sets` and `adds`, and its `enrichment`
#' @param event A checked event.
#' @inheritParams editable_values
#' @inheritParams refuse
#' @noRd
event_edits <- function(event, model, call) {
  set <- check_settable(as_run_changes(as.list(event$set), model, call), model, call)
  rebuilds <- vapply(names(set), is_setting, NA, model)
  stored <- set[!rebuilds & names(set) != "enrichment"]
  list(
    settings = set[rebuilds], set = stored, sets = set_edits(stored, model, call),
    adds = harvest_edits(event, model, call), enrichment = set[["enrichment"]]
  )
}

#' The edits that do what `set_parameters()` would
#' @param set Named list of new values, without `enrichment` or settings.
#' @inheritParams event_edits
#' @noRd
set_edits <- function(set, model, call) {
  edits <- NULL
  if (length(set) == 0) {
    return(new_edits())
  }
  for (name in names(set)[setting_order(names(set))]) {
    own <- parameter_edits(with_edits(model, edits), name, set[[name]], call)
    edits <- chain_edits(list(edits, own))
  }
  if (is_forced(model)) {
    changed <- with_edits(model, edits)
    check_not_following(model, changed, set, call)
    check_waves(changed, names(set), call)
  }
  edits %||% new_edits()
}

#' The edits that give a model the values of another, which has the same parameters
#' @param other A checked model.
#' @inheritParams editable_values
#' @noRd
edits_between <- function(model, other) {
  chain_edits(lapply(parameter_table(model)$name, function(name) {
    values <- values_of(other, name)
    at <- which(!is_unchanged(values, values_of(model, name)))
    new_edits(name, at, 0, values[at])
  }))
}

#' The edits that hold in each of some states of a run
#' @param active List of integer vectors: the events in force in each, in the order of their starts.
#' @param events List of checked events.
#' @inheritParams with_event_drivers
#' @noRd
state_edits <- function(active, events, model, call) {
  own <- lapply(events, event_edits, model, call)
  none <- list(events = integer(), sets = new_edits(), adds = new_edits(), enrichment = 1)
  joint <- none
  lapply(active, function(which) {
    # The events in force are often those of the previous state, plus one more.
    if (!identical(which[seq_along(joint$events)], joint$events)) joint <<- none
    for (k in which[seq_along(which) > length(joint$events)]) {
      joint <<- joined_by(joint, own[[k]], model, call)
    }
    joint$events <<- which
    richer <- if (any(joint$enrichment != 1)) {
      enrichment_edits(with_edits(joint$model %||% model, joint$sets), joint$enrichment, call)
    }
    edits <- chain_edits(list(joint$built, joint$sets, richer, joint$adds))
    structure(edits, settings = if (!is.null(joint$model)) joint$model$settings)
  })
}

#' What some events do together, once another has started
#' @param joint List of what they `sets` and `adds`, and their `enrichment` by species. If they
#'   change settings, also of the `model` that has those, and the edits that have `built` it.
#' @param own List from `event_edits()`.
#' @inheritParams with_event_drivers
#' @noRd
joined_by <- function(joint, own, model, call) {
  if (length(own$settings) > 0) {
    joint$model <- with_settings_in_run(joint$model %||% model, own$settings, call)
    joint$built <- edits_between(model, joint$model)
  }
  # A capacity is stored as growth over capacity, so it depends on any growth that is set by then.
  if (!is.null(own$set[["capacity"]])) {
    own$sets <- set_edits(own$set, with_edits(joint$model %||% model, joint$sets), call)
  }
  joint$sets <- chain_edits(list(joint$sets, own$sets))
  if (!is.null(own$adds)) joint$adds <- chain_edits(list(joint$adds, own$adds))
  # The later enrichment of a species replaces the earlier, and does not compound it.
  if (!is.null(own$enrichment)) {
    joint$enrichment <- check_per_species(
      own$enrichment, model$species$species,
      above = 0, default = joint$enrichment, arg = "enrichment", call = call
    )
  }
  joint
}

#' The edits that enrich a model
#' @param factor Numeric vector by species.
#' @inheritParams with_event_drivers
#' @noRd
enrichment_edits <- function(model, factor, call) {
  richer <- enrich(model, factor, call)
  check_not_following(model, richer, list(), call)
  chain_edits(lapply(parameter_table(model)$name, function(name) {
    ratio <- editable_values(richer, name) / editable_values(model, name)
    at <- which(ratio != 1)
    new_edits(name, at, ratio[at])
  }))
}
