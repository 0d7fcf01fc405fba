# What lasting events do to a model. An edit makes one value `factor` times itself plus `amount`, so
# it suits any values: setting replaces, enrichment multiplies, and a harvest adds.

#' A list of edits
#' @param parameter Character vector: parameters, or `"production"`, `"constant"` or `"A"`.
#' @param index Integer vector: the positions among their values.
#' @param factor,amount Numeric vectors.
#' @noRd
new_edits <- function(parameter = character(), index = integer(), factor = 0, amount = 0) {
  columns <- list(parameter = parameter, index = index, factor = factor, amount = as.double(amount))
  lapply(columns, rep_len, length(index))
}

#' Lists of edits as one that does them in turn, and has each value once
#' @param parts List of lists from `new_edits()`, each with no value twice; or of `NULL`.
#' @noRd
chain_edits <- function(parts) {
  parts <- parts[lengths(lapply(parts, `[[`, "index")) > 0]
  if (length(parts) <= 1) {
    return(if (length(parts) == 1) parts[[1]] else new_edits())
  }
  all <- do.call(Map, c(list(c), unname(parts)))
  value <- match(all$parameter, all$parameter) + length(all$index) * as.double(all$index)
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
    return(parameter_values(model, name)$values)
  }
  switch(name,
    production = match(model$species$production, production_forms),
    constant = as.double(model$species$constant),
    A = as.vector(model$A)
  )
}

with_editable_values <- function(model, name, values) {
  if (!is.na(table_of_parameter(model, name))) {
    return(with_parameter_values(model, name, values))
  }
  switch(name,
    production = model$species$production <- production_forms[values],
    constant = model$species$constant <- values != 0,
    A = model$A[] <- values
  )
  model
}

#' A model after some edits, as `Scenario::apply()` makes it in C++
#' @param edits List from `new_edits()`.
#' @inheritParams editable_values
#' @noRd
with_edits <- function(model, edits) {
  if (length(edits$index) == 0) {
    return(model)
  }
  model <- leave_equilibrium(model)
  for (rows in split(seq_along(edits$index), edits$parameter)) {
    name <- edits$parameter[rows[1]]
    values <- editable_values(model, name)
    at <- edits$index[rows]
    values[at] <- edits$factor[rows] * values[at] + edits$amount[rows]
    model <- with_editable_values(model, name, values)
  }
  if (is_flow_model(model)) model$species <- show_capacity(model$species)
  model
}

#' The edits that give some columns of `$species` the values that a model has
#' @param columns Character vector.
#' @inheritParams editable_values
#' @noRd
column_edits <- function(model, columns) {
  size <- nrow(model$species)
  values <- unlist(model$species[columns], use.names = FALSE)
  new_edits(rep(as.character(columns), each = size), rep(seq_len(size), length(columns)), 0, values)
}

#' The parameter that an event's harvest is added to
#'
#' That is `harvest`, unless a series, a wave or a factor moves it: they are not meant for the
#' event. A replicator has only shares, of which nothing can be caught, and so it grows less.
#' @inheritParams editable_values
#' @noRd
harvest_parameter <- function(model) {
  if (isTRUE(model[["replicator"]])) {
    return("r")
  }
  driven <- c(unlist(lapply(model[["terms"]], `[[`, "parameter")), model[["forcing"]]$parameter)
  users <- length(terms_of(model, "harvest")) == 0 && "harvest" %in% settable_parameters(model)
  if ("harvest" %in% driven || users) "extra_harvest" else "harvest"
}

#' A model with the terms that some events need
#' @param events List of checked events.
#' @inheritParams refuse
#' @inheritParams editable_values
#' @noRd
with_event_drivers <- function(model, events, call) {
  harvests <- length(unlist(lapply(events, `[[`, "harvest"))) > 0
  with_drivers(model, c(names_set_by(events), if (harvests) harvest_parameter(model)), call)
}

#' What one event does: the edits that it `sets` and that it `adds`, and its `enrichment`
#' @param event A checked event.
#' @inheritParams with_event_drivers
#' @noRd
event_edits <- function(event, model, call) {
  set <- as.list(event$set)
  adds <- if (!is.null(event$harvest)) {
    name <- harvest_parameter(model)
    at <- check_species(names(event$harvest), model$species$species, "harvest", call)
    new_edits(name, at, 1, if (name == "r") -event$harvest else event$harvest)
  }
  check_named(set, settable_parameters(model), call)
  enrichment <- set[["enrichment"]]
  set$enrichment <- NULL
  list(set = set, sets = set_edits(set, model, call), adds = adds, enrichment = enrichment)
}

#' The edits that do what `set_parameters()` would
#' @param set Named list of new values, without `enrichment`.
#' @inheritParams with_event_drivers
#' @noRd
set_edits <- function(set, model, call) {
  species <- model$species$species
  changed <- model
  parts <- list()
  for (name in names(set)[setting_order(names(set))]) {
    value <- set[[name]]
    changed <- change_parameter(changed, name, value, call)
    values <- editable_values(changed, name)
    table <- table_of_parameter(model, name)
    at <- if (table %in% "species" && is_one_number(value)) {
      match(species_with(model, name), species)
    } else if (table %in% "species" || is.na(table) && name != "A") {
      match(names(named_vector(value)) %||% species, species)
    } else {
      seq_along(values)
    }
    parts[[name]] <- new_edits(name, at, 0, values[at])
    if (name == "capacity" && table == "species") {
      at <- at[is_logistic(changed$species)[at]]
      parts[["its crowding"]] <- new_edits("crowding", at, 0, changed$species$crowding[at])
    }
  }
  check_not_following(model, changed, set, call)
  check_waves(changed, names(set), call)
  chain_edits(parts)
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
    # A state often has the events of the one before, and one more.
    if (!identical(which[seq_along(joint$events)], joint$events)) joint <<- none
    for (k in which[seq_along(which) > length(joint$events)]) {
      joint <<- joined_by(joint, own[[k]], model, call)
    }
    joint$events <<- which
    richer <- if (any(joint$enrichment != 1)) {
      enrichment_edits(with_edits(model, joint$sets), joint$enrichment, call)
    }
    chain_edits(list(joint$sets, richer, joint$adds))
  })
}

#' What some events do together, once another has started
#' @param joint List of what they `sets` and `adds`, and their `enrichment` by species.
#' @param own List from `event_edits()`.
#' @inheritParams with_event_drivers
#' @noRd
joined_by <- function(joint, own, model, call) {
  # A capacity is stored as growth over capacity, so it depends on any growth that is set by then.
  if (!is.null(own$set[["capacity"]])) {
    own$sets <- set_edits(own$set, with_edits(model, joint$sets), call)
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
  names <- c(parameter_table(model)$name, if (!is_flow_model(model)) "A")
  chain_edits(lapply(names, function(name) {
    ratio <- editable_values(richer, name) / editable_values(model, name)
    at <- which(ratio != 1)
    new_edits(name, at, ratio[at])
  }))
}
