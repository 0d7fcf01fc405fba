# The terms that a model has besides its own equations. Each item of `$terms` is a list of
#   kind        the name under which it is registered in C++, and described in R/term-kinds.R
#   species     its entries: the variables that it acts on, if it has any
#   parameter   with `other`, makes its entries values of that parameter
#   reads       the variables that its formula names, row after row; NA for one that was removed
#   links       the `resource` and `consumer` of some links, which C++ gets as their positions
#   row, row_count, keys   if it has a table: each entry's row, and the `value_owners()` of the rows
#   columns     the parameters that it has added to `$species`
#   link_columns   and those that it has added to `$links`
#   own         those of a built-in term that are in `$parameters`, with a value for each of `keys`
#   variables   the auxiliaries that it has added, with their `start`
#   routes      the `share` of some loss that goes `from` a species to a `pool`, by name
# and whatever else its C++ class reads. A user's own parameters are in `$parameters`.

#' A model with one more term
#' @param model A checked model.
#' @param term List, as above, that is valid for it.
#' @param change String: a note of what was done.
#' @param columns Named list: the term's parameters by species.
#' @param parameters Named list: its own parameters.
#' @inheritParams refuse
#' @noRd
with_term <- function(model, term, change, columns = list(), parameters = list(),
                      call = caller_env()) {
  check_not_replicator(model, "A replicator takes no terms.", call)
  check_free_names(names(columns), model, call)
  model <- upgrade(model)
  # Only the first term needs the model to be rebuilt. So adding a further term costs the same
  # however many came before.
  is_first <- !has_terms(model) || !is.null(model$equilibrium)
  if (length(columns) > 0) model$species[names(columns)] <- columns
  term$columns <- names(columns)
  model$terms <- c(model[["terms"]], list(term))
  model$parameters <- replace(as.list(model[["parameters"]]), names(parameters), parameters)
  model$notes <- c(model$notes, change)
  if (!is_first) {
    return(model)
  }
  rebuild_model(model, seq_len(nrow(model$species)), NULL, web = model[["web"]])
}

#' Refuse names for new parameters that a model already uses
#' @param names Character vector.
#' @inheritParams with_term
#' @noRd
check_free_names <- function(names, model, call) {
  taken <- names[names %in% c(taken_names(model), "model")]
  if (length(taken) > 0 && NROW(model[["competition"]]) == 0) taken <- setdiff(taken, "strength")
  if (length(taken) > 0) {
    refuse(c(
      "The model already has {?a parameter/parameters} called {.val {taken}}.",
      i = "Choose another name, so that {.fn set_parameters} can tell them apart."
    ), call)
  }
}

#' A model's terms, as C++ takes them
#' @param model A model whose equations have been checked.
#' @inheritParams core_values
#' @noRd
core_terms <- function(model, intact) {
  parts <- unclass(model)
  pairs <- lapply(parts[c("links", "competition")], .subset, 1:2)
  names <- list(parts$species$species, names(parts$parameters))
  intact(rlang::is_bare_list(parts$terms) && rlang::is_bare_list(parts$parameters), "terms")
  indexed_terms(list(parts$terms, pairs, names), model, intact)
}

indexed_terms <- remembering(function(question, model, intact) {
  is_term <- function(term) rlang::is_bare_list(term) && rlang::is_string(term[["kind"]])
  intact(all(vapply(model$terms, is_term, NA)), "terms")
  names <- variable_names(model)
  own <- names(model$parameters)
  lapply(model$terms, function(term) {
    if (!is.null(term[["parameter"]])) {
      intact(rlang::is_string(term$parameter), "terms")
      term$index <- value_positions(term, model)
      term$parameter <- core_names(term$parameter, own = own)
      term[c("species", "other")] <- NULL
    }
    if (!is.null(term[["species"]])) term$species <- match(term$species, names)
    if (!is.null(term[["routes"]])) {
      intact(is.list(term$routes) && all(c("from", "pool") %in% names(term$routes)), "terms")
      term$routes[c("from", "pool")] <- lapply(term$routes[c("from", "pool")], match, names)
    }
    if (!is.null(term[["reads"]])) {
      intact(all(term$reads %in% c(names, NA)), "terms")
      term$reads <- match(term$reads, names, 0)
    }
    if (!is.null(term[["links"]])) {
      intact(is.list(term$links) && is.data.frame(model[["links"]]), "terms")
      term$links <- match(link_keys(term$links, names), link_keys(model$links, names), 0)
    }
    if (is.list(term[["formula"]])) {
      term$formula$parameters <- core_names(term$formula$parameters, own = own)
    }
    term
  })
})

#' The names that C++ knows some parameters by
#'
#' A user's own are marked, so that they are never taken for a built-in one that the model lacks.
#' @param names,own Character vectors.
#' @param model The parts of a model.
#' @noRd
core_names <- function(names, model, own = base::names(model[["parameters"]])) {
  marked <- names %in% own
  if (any(marked)) names[marked] <- paste0("own ", enc2utf8(as.character(names[marked])))
  names
}

#' A term with only some of its entries; `NULL` if none is left
#' @inheritParams with_term
#' @param kept Index into its entries.
#' @noRd
with_entries <- function(term, kept) {
  fields <- intersect(c("species", "other", "row", term_kinds[[term$kind]]$entries), names(term))
  term[fields] <- lapply(term[fields], function(x) {
    if (is.matrix(x)) x[kept, , drop = FALSE] else x[kept]
  })
  if (length(term$species) > 0) term
}

#' A model with only the terms, and the parts of them, that hold once some species or links are gone
#' @param model A model whose species and links have been edited.
#' @noRd
with_remaining_terms <- function(model) {
  names <- variable_names(model)
  before <- model$terms
  owned <- function(terms) {
    unlist(lapply(terms, function(x) c(x[["formula"]]$parameters, x$columns, x[["own"]])))
  }
  gone <- NULL
  for (k in seq_along(before)) {
    term <- if (!any(before[[k]][["parameter"]] %in% gone)) {
      remaining_term(before[[k]], model, names)
    }
    if (!is.null(term[["row_count"]])) {
      rows <- sort(unique(term$row))
      own <- row_parameters(term)
      model$parameters[own] <- lapply(model$parameters[own], `[`, rows)
      term <- with_rows(term, rows)
    }
    model$terms[k] <- list(term)
    if (is.null(term)) gone <- c(gone, setdiff(owned(before[k]), owned(model$terms)))
  }
  dropped <- unlist(lapply(before[lengths(model$terms) == 0], function(x) x[["formula"]]$text))
  model$terms <- model$terms[lengths(model$terms) > 0]
  model$parameters <- model$parameters[!names(model$parameters) %in% gone]
  model$species[setdiff(unlist(lapply(before, `[[`, "columns")), owned(model$terms))] <- NULL
  if (!is.null(model[["forcing"]])) {
    model$forcing <- model$forcing[!model$forcing$parameter %in% gone, ]
  }
  said <- if (length(dropped) > 0) text_of("Dropped the term{?s} {.val {dropped}} too.")
  model$notes <- c(model$notes, inform(said))
  model
}

#' What is left of one term, or `NULL`
#' @inheritParams with_term
#' @param names Character vector: the variables that are left.
#' @noRd
remaining_term <- function(term, model, names) {
  if (!is.null(term[["routes"]])) {
    whole <- term$routes$from %in% names & term$routes$pool %in% names
    term$routes <- lapply(term$routes, `[`, whole)
  }
  if (!is.null(term[["reads"]])) term$reads[!term$reads %in% names] <- NA
  present <- if (!is.null(term[["parameter"]])) {
    !is.na(value_positions(term, model))
  } else if (!is.null(term[["species"]])) {
    term$species %in% names
  } else {
    !identical(term[["variables"]], character())
  }
  keeps <- term_kinds[[term$kind]][["keeps"]]
  if (!is.null(keeps)) present <- keeps(term, model, present)
  if (all(present)) term else if (any(present)) with_entries(term, present)
}

#' A line for each of a model's terms, and one for their parameters
#' @inheritParams with_term
#' @noRd
term_lines <- function(model) {
  lines <- unique(unlist(ask_terms(model, "line")))
  if (length(lines) > 24) lines <- c(lines[1:20], paste("and", length(lines) - 20, "more terms"))
  values <- vapply(model[["parameters"]], span_text, "", 4)
  c(lines, if (length(values) > 0) {
    paste("Parameters:", toString(paste(names(values), "=", values), width = 500))
  })
}

#' The species of a term, for printing
#' @inheritParams with_term
#' @noRd
species_text <- function(term) toString(unique(as.character(term[["species"]])), width = 60)
