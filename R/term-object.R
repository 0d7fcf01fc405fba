# The terms that a model has besides those of its kind. Each item of `$terms` is a list of
#   kind      the name under which it is registered in C++
#   species   the species that it acts on, if it has any
#   reads     the species that its formula names; NA for one that has been removed
#   columns   the parameters that it has added to `$species`
#   routes    the `share` of some loss that goes `from` a species to a `pool`, by name
# and whatever else its C++ class reads. Parameters with one value for the whole model are in
# `$parameters`.

#' A checked model with one more term
#' @param model A checked model.
#' @param term List, as above.
#' @param change String: a note of what was done.
#' @param columns Named list: the term's parameters by species.
#' @param parameters Named list: its parameters that have one value.
#' @inheritParams refuse
#' @noRd
with_term <- function(model, term, change, columns = list(), parameters = list(),
                      call = caller_env()) {
  if (isTRUE(model[["replicator"]])) {
    refuse(c("A replicator takes no terms.", i = "Use its {.fn lotka_volterra_form}."), call)
  }
  check_free_names(names(columns), model, call)
  model$species[names(columns)] <- columns
  term$columns <- names(columns)
  model$terms <- c(model[["terms"]], list(term))
  model$parameters <- utils::modifyList(as.list(model[["parameters"]]), parameters)
  changed <- rebuild_model(model, seq_len(nrow(model$species)), change, web = model[["web"]])
  check_model(changed, "model", call)
  changed
}

format_3_terms <- c(budget_terms, "warming", "series", "pulses", "catch", "nutrients")

#' A model with these terms and parameters, in the oldest format that can hold them
#' @inheritParams with_term
#' @param terms List.
#' @noRd
with_term_list <- function(model, terms, parameters) {
  recent <- any(vapply(terms, `[[`, "", "kind") %in% format_3_terms)
  newest <- function(term) {
    term$kind == "extra_harvest" || any(c("min", "max") %in% term[["formula"]]$operation)
  }
  version <- if (any(vapply(terms, newest, NA))) 4L else if (recent) 3L else 2L
  with_format(model, version, terms = terms, parameters = parameters)
}

#' Refuse names for new parameters that a model already uses
#' @param names Character vector.
#' @inheritParams with_term
#' @noRd
check_free_names <- function(names, model, call) {
  taken <- intersect(names, c(settable_parameters(model), names(model$species), "model"))
  if (NROW(model[["competition"]]) == 0) taken <- setdiff(taken, "strength")
  if (length(taken) > 0) {
    refuse(c(
      "The model already has {?a parameter/parameters} called {.val {taken}}.",
      i = "Choose another name, so that {.fn set_parameters} can tell them apart."
    ), call)
  }
}

#' A model's terms, as C++ takes them
#' @inheritParams core_forcing
#' @noRd
core_terms <- function(model, core, intact) {
  species <- model$species$species
  intact(rlang::is_bare_list(model$terms) && rlang::is_bare_list(model$parameters), "terms")
  lapply(model$terms, function(term) {
    intact(rlang::is_bare_list(term) && rlang::is_string(term[["kind"]]), "terms")
    if (!is.null(term[["parameter"]])) {
      term$index <- value_positions(term, species, core)
      term$parameter <- core_names(term$parameter, model)
      term[c("species", "other")] <- NULL
    }
    if (!is.null(term[["species"]])) term$species <- match(term$species, species)
    if (!is.null(term[["routes"]])) {
      intact(is.list(term$routes) && all(c("from", "pool") %in% names(term$routes)), "terms")
      term$routes[c("from", "pool")] <- lapply(term$routes[c("from", "pool")], match, species)
    }
    if (!is.null(term[["reads"]])) {
      intact(all(term$reads %in% c(species, NA)), "terms")
      term$reads <- match(term$reads, species, 0)
    }
    if (is.list(term[["formula"]])) {
      term$formula$parameters <- core_names(term$formula$parameters, model)
    }
    term
  })
}

#' The names that C++ knows some parameters by
#'
#' A user's own are marked, so that they are never taken for a built-in one that the model lacks.
#' @param names Character vector.
#' @param model The parts of a model.
#' @noRd
core_names <- function(names, model) {
  own <- names %in% names(model[["parameters"]])
  if (any(own)) names[own] <- paste0("own ", enc2utf8(as.character(names[own])))
  names
}

#' The terms of one kind
#' @param model A checked model.
#' @param kind String.
#' @noRd
terms_of <- function(model, kind) Filter(function(term) term$kind == kind, model[["terms"]])

#' The terms that still hold once some species or links are gone, with what they need of the model
#' @param model A model whose species and links have been edited.
#' @return List of `terms`, `parameters`, `idle` columns of `$species`, and `notes`.
#' @noRd
remaining_terms <- function(model) {
  species <- model$species$species
  keep <- function(term) {
    if (!is.null(term[["routes"]])) {
      whole <- term$routes$from %in% species & term$routes$pool %in% species
      term$routes <- lapply(term$routes, `[`, whole)
      if (term$kind == "recycling" && !any(pool_names(model) %in% species)) {
        return(NULL)
      }
    }
    if (is.null(term[["species"]])) {
      return(term)
    }
    modifies <- !is.null(term[["parameter"]])
    present <- if (modifies) has_value(term, model) else term$species %in% species
    # A flow stops with any of its sources.
    if (!any(present) || any(term[["amount"]][!present] < 0)) {
      return(NULL)
    }
    by_species <- c("other", "amount", "feeds_empty", "half", "content", "phase", "factor", "added")
    rows <- intersect(c("species", by_species), names(term))
    term[rows] <- lapply(term[rows], `[`, present)
    if (!is.null(term[["reads"]])) term$reads[!term$reads %in% species] <- NA
    term
  }
  used <- function(terms, pick) unlist(lapply(terms, pick))
  owned <- function(term) c(term[["formula"]]$parameters, term[["columns"]])
  before <- model$terms
  terms <- lapply(before, keep)
  gone <- setdiff(used(before, owned), used(terms, owned))
  terms[vapply(terms, function(term) any(term[["parameter"]] %in% gone), NA)] <- list(NULL)
  dropped <- used(before[lengths(terms) == 0], function(term) term[["formula"]]$text)
  list(
    terms = terms[lengths(terms) > 0],
    parameters = model$parameters[names(model$parameters) %in% used(terms, owned)],
    idle = setdiff(used(before, function(term) term[["columns"]]), used(terms, owned)),
    notes = if (length(dropped) > 0) note("Dropped the term{?s} {.val {dropped}} too.")
  )
}

#' A line for each of a model's terms, and one for their parameters
#' @param model A checked model.
#' @noRd
term_lines <- function(model) {
  describe_term <- function(term) {
    text <- term[["formula"]]$text
    species <- toString(unique(as.character(term[["species"]])), width = 60)
    switch(term$kind,
      flow = paste0("Term ", text, ": ", toString(sprintf("%s %+.4g", term$species, term$amount))),
      modifier = paste0(
        "Factor on ", term$parameter, if (!anyNA(term$species)) paste(" of", species), ": ", text
      ),
      response = paste("Response:", text),
      balanced_feeding = if (term$arena) {
        paste("Vulnerability:", span_text(model$species$vulnerability))
      },
      warming = if (any(model$species$warming != 0)) {
        paste("Warming:", span_text(model$species$warming), "degrees")
      },
      series = paste0(
        "Series of ", if (isTRUE(term$capacity)) "capacity" else term$parameter,
        if (!anyNA(term$species)) paste(" for", species), ": ", length(term$time), " rows"
      ),
      harvest = , extra_harvest = , catch = , accumulation = {
        having <- model$species$species[model$species[[term$kind]] != 0]
        if (length(having) > 0) note("With {term$kind} ({length(having)}): {.val {few(having)}}")
      },
      recycling = note("Recycling from {length(unique(term$routes$from))} compartment{?s}"),
      paste0(toupper(substr(term$kind, 1, 1)), substring(term$kind, 2), ": ", species)
    )
  }
  values <- unlist(model[["parameters"]])
  c(
    unlist(lapply(model[["terms"]], describe_term)),
    if (length(values) > 0) {
      paste("Parameters:", toString(paste(names(values), "=", signif(values, 4))))
    }
  )
}
