# Which parameters a model has. C++ declares them, and R asks it.

# The `parameter_table()` of a flow model and of a Lotka-Volterra model, without added terms.
flow_parameters <- NULL
lv_parameters <- NULL

.onLoad <- function(libname, pkgname) {
  none <- integer()
  flow_parameters <<- core_parameter_table(list(
    constant = FALSE, resource = none, consumer = none, affected = none, competitor = none
  ))
  lv_parameters <<- core_parameter_table(list(
    constant = FALSE, r = 0, A = diag(1), replicator = FALSE
  ))
}

#' The parameters of a model
#' @param model A checked model.
#' @param core List: its variables and terms, as C++ takes them.
#' @return Data frame of `name`; the `table` that holds its values; its `default` and `least` value;
#'   and whether it is `variable`, so that it may change during a run.
#' @noRd
parameter_table <- function(model) {
  if (!has_terms(model)) {
    return(if (is_flow_model(model)) flow_parameters else lv_parameters)
  }
  table_with_terms(model)
}

# The same terms are often asked about many times in a row, so the last answer is kept.
table_with_terms <- local({
  last <- NULL
  function(model) {
    question <- list(model[["terms"]], class(model))
    if (!identical(question, last$question)) {
      table <- check_model(model)$declared
      own <- table$table == "parameters"
      # A user's own parameter hides a built-in one of the same name that has no values.
      hidden <- !own & table$name %in% c(table$name[own], idle_parameters(model))
      last <<- list(question = question, table = table[!hidden, ])
    }
    last$table
  }
})

# The same model is often checked many times in a row, so the last answer is kept.
core_parameter_table <- local({
  last <- NULL
  function(core) {
    question <- list(core[["terms"]], is.null(core[["A"]]))
    if (!identical(question, last$question)) {
      last <<- list(question = question, table = plain_table(cpp_parameter_table(core)))
    }
    last$table
  }
})

#' The names of a model's parameters: those that go by species, all that can be set, and those that
#' can change during a run
#' @inheritParams parameter_table
#' @noRd
species_parameters <- function(model) {
  table <- parameter_table(model)
  c(table$name[table$table == "species"], "enrichment")
}

settable_parameters <- function(model) {
  others <- if (is_flow_model(model)) c("production", "constant") else "A"
  union(species_parameters(model), c(others, parameter_table(model)$name, "initial", "extinction"))
}

variable_parameters <- function(model) {
  table <- parameter_table(model)
  table$name[table$variable]
}

#' The part of a model that holds a parameter; `NA` for one that is not in `parameter_table()`
#' @inheritParams parameter_table
#' @param parameter String.
#' @noRd
table_of_parameter <- function(model, parameter) {
  table <- parameter_table(model)
  table$table[match(parameter, table$name)]
}

#' A parameter's `values`, with the `species` and the `other` species that each belongs to
#'
#' For a link these are the consumer and the resource, and for competition the species that suffers
#' and its competitor. They are `NA` where there is none.
#' @inheritParams table_of_parameter
#' @noRd
parameter_values <- function(model, parameter) {
  table <- table_of_parameter(model, parameter)
  rows <- model[[table]]
  values <- unname(rows[[parameter]] %||% model[[parameter]])
  ends <- switch(table,
    species = list(rows$species, NA), links = list(rows$consumer, rows$resource),
    competition = list(rows$species, rows$competitor), list(NA, NA)
  )
  ends <- lapply(ends, function(end) rep_len(as.character(end), length(values)))
  list(values = values, species = ends[[1]], other = ends[[2]])
}

#' One string for each value, to match by. The quotes keep apart names that have spaces
#' @param x List with `species` and `other`, as from `parameter_values()`.
#' @noRd
value_keys <- function(x) paste(quoted_text(x$species), quoted_text(x$other))

#' A model with new `values` of a parameter, unchecked
#' @param values Numeric vector.
#' @inheritParams table_of_parameter
#' @noRd
with_parameter_values <- function(model, parameter, values) {
  table <- table_of_parameter(model, parameter)
  if (is.null(model[[table]][[parameter]])) {
    model[[parameter]][] <- values
  } else {
    model[[table]][[parameter]] <- values
  }
  model
}

#' The species to which a parameter applies
#' @inheritParams table_of_parameter
#' @noRd
species_with <- function(model, parameter) {
  names <- model$species$species
  consumers <- intersect(names, model[["links"]]$consumer)
  owner <- Find(function(term) parameter %in% term[["columns"]], model[["terms"]])
  if (identical(owner$kind, "warming")) {
    # An endotherm's activation energies are 0, and one unnamed number must leave them at 0.
    cold <- Reduce(`|`, lapply(model$species[energy_parameters], `!=`, 0))
    names[!names %in% pool_names(model) & (cold | !any(cold) | !parameter %in% energy_parameters)]
  } else if (identical(owner$kind, "nutrients")) {
    names[model$species$max_growth != 0]
  } else if (isTRUE(owner$kind %in% c(catching_parameters, "accumulation")) &&
    length(consumers) == 0) {
    setdiff(names, pool_names(model))
  } else if (isTRUE(owner$kind %in% c(budget_terms, catching_parameters))) {
    having <- model$species[[parameter]] != 0 & !names %in% pool_names(model)
    if (parameter == "accumulation") having <- model$species$accumulation != 0
    names[names %in% consumers | having]
  } else if (!is.null(owner)) {
    owner[["species"]] %||% consumers
  } else if (parameter %in% c("growth", "crowding", "capacity", "shape")) {
    names[model$species$growth != 0]
  } else if (parameter %in% c("intake", "half_saturation", "interference", "handling", "hill")) {
    consumers
  } else if (parameter %in% c("mortality", "self_limitation") && length(consumers) > 0) {
    names[names %in% consumers | model$species[[parameter]] > 0]
  } else {
    setdiff(names, pool_names(model))
  }
}

#' The names of a model's pools
#' @inheritParams parameter_table
#' @noRd
pool_names <- function(model) unlist(lapply(terms_of(model, "pool"), `[[`, "species"))

#' Where in its table each of some values lies; `NA` for one that the model lacks
#' @param rows List of `parameter`, `species` and `other`, as in `parameter_values()`.
#' @param names Character vector of the model's species.
#' @param core List: the model's links and competing pairs, as C++ takes them.
#' @param model A model whose species and links may have been edited.
#' @noRd
value_positions <- function(rows, names, core) {
  size <- length(names)
  index <- match(rows$species, names)
  pair <- pair_keys(index, match(rows$other, names), size)
  paired <- !is.na(rows$other)
  on_link <- paired & rows$parameter != "strength"
  index[on_link] <- match(pair[on_link], pair_keys(core$consumer, core$resource, size))
  on_pair <- paired & !on_link
  index[on_pair] <- match(pair[on_pair], pair_keys(core$affected, core$competitor, size))
  replace(index, is.na(rows$species), 1L)
}

has_value <- function(rows, model) {
  names <- model$species$species
  find <- function(table, column) match(model[[table]][[column]], names)
  !is.na(value_positions(rows, names, list(
    resource = find("links", "resource"), consumer = find("links", "consumer"),
    affected = find("competition", "species"), competitor = find("competition", "competitor")
  )))
}
