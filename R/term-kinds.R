# R describes each kind of term once, in a list called `kind_<name>`, and no other code knows a
# kind. A model's own equations are described alike, as a first term. Every entry may be left out.
#
# Facts:
#   brings     the parameters that add the term to any model, when one of them is first named
#   caught     those of its parameters that take a catch, and `losses` those that are rates of loss
#   rank       its place among the terms that are brought at once; last if it has none
#   entries    its fields that have a value for each of its `species`
#   by_read    its fields that have a value for each of its `reads`
#   scales     the parameters of other terms whose effect it multiplies
#   inner      whether its `variables` tell what some species are like; a user's state need not
#              give those. Each belongs to one of its `owners`
#   free       whether those variables do not follow from the biomasses. A steady state then keeps
#              them, and a start without them has the model's own
#   holds_flows   whether it keeps the measured flows of a balanced web
#
# Functions of the term, the model and more:
#   columns(call)                    its new columns of `$species`, with the attribute `notes`
#   made(model, call)                the model with the term, if columns alone do not make it
#   applies(name)                    the species that one unnamed value of its parameter is for
#   forbids(name, species, value, call)   refuses to change some parameter for those species
#   follows(name, at)                the edits that come with setting some values of a parameter
#   producers(), enrich(factor)      which species it lets grow alone; the model enriched
#   keeps(present)                   which entries still act, given whose species are left
#   blank()                          a newcomer's values, where the declared ones would not do
#   like(row, pace)                  a newcomer's row of `$species`, from that of a resident
#   joins(added, given)              the model, once newcomers with some given columns are in it
#   scales_newcomers(added, call)    the model, with the rates that newcomers' masses give them
#   fills_links(links, call)         a user's new links, with the rates that they lack; or `NULL`
#   after_links(links)               says what it lacks for some new links
#   timed()                          a template on how it varies with time, if it does
#   line()                           what is printed of it
#   doubts(), after_run(run)         warn of any result, and of a run
#
# A model's own equations also have `parameters`, `choices` and the functions in R/term-equations.R.
term_kinds <- NULL
# For each entry above, the kinds of term that have it.
kinds_with <- NULL

#' The description of a model's own equations
#' @param model A model.
#' @noRd
equations_kind <- function(model) {
  if (inherits(model, "trophodyn_flow")) "flow_equations" else "lotka_volterra"
}

equations_of <- function(model) term_kinds[[equations_kind(model)]]

#' A model's terms of some kinds, and those whose description has an entry
#' @param model A checked model.
#' @param kinds Character vector.
#' @param entry String.
#' @noRd
terms_of <- function(model, kinds) {
  terms <- .subset2(model, "terms")
  terms[vapply(terms, .subset2, "", "kind") %in% kinds]
}

terms_with <- function(model, entry) {
  kinds <- kinds_with[[entry]]
  own <- equations_kind(model)
  c(if (own %in% kinds) list(list(kind = own)), terms_of(model, kinds))
}

#' A model's first term of some kinds, or `NULL`
#' @inheritParams terms_of
#' @noRd
first_term <- function(model, kinds) c(terms_of(model, kinds), list(NULL))[[1]]

#' Call the function `entry` of each of a model's terms that has one, and list the results
#' @inheritParams terms_of
#' @param ... Passed on.
#' @noRd
ask_terms <- function(model, entry, ...) {
  lapply(
    terms_with(model, entry), function(term) term_kinds[[term$kind]][[entry]](term, model, ...)
  )
}

#' Pass a model through the function `entry` of each of its terms that has one
#' @inheritParams ask_terms
#' @noRd
through_terms <- function(model, entry, ...) {
  for (term in terms_with(model, entry)) model <- term_kinds[[term$kind]][[entry]](term, model, ...)
  model
}

#' One fact of every kind, such as all the parameters that take a catch
#' @inheritParams terms_of
#' @noRd
of_all_kinds <- remembering(count = 4, function(entry) {
  unlist(lapply(term_kinds[kinds_with[[entry]]], `[[`, entry), use.names = FALSE)
})

#' One field of all a model's terms
#' @inheritParams terms_of
#' @param field String.
#' @noRd
of_all_terms <- function(model, field) {
  unlist(lapply(.subset2(model, "terms"), .subset2, field), use.names = FALSE)
}

#' Does a model keep the flows of a balanced web? `warn_of_terms()` gives any warnings that the
#' model's terms have about results
#' @param model A checked model, or `NULL`.
#' @noRd
holds_flows <- function(model) length(terms_with(model, "holds_flows")) > 0

warn_of_terms <- skipping_if_silent(function(model) ask_terms(model, "doubts"))

#' Add to a model the terms that bring any of some parameters
#' @inheritParams terms_of
#' @param names Any value: the names of some parameters.
#' @inheritParams refuse
#' @noRd
with_drivers <- function(model, names, call = caller_env()) {
  wanted <- if (is.character(names)) names[names %in% of_all_kinds("brings")]
  # If the user has a parameter of their own with that name, no driver is added for it.
  if (length(wanted) > 0) wanted <- setdiff(wanted, taken_names(model))
  for (kind in if (length(wanted) > 0) driver_order(kinds_with$brings)) {
    described <- term_kinds[[kind]]
    if (!any(described$brings %in% wanted)) next
    if (!is.null(described[["made"]])) {
      model <- described$made(model, call)
      next
    }
    term <- list(kind = kind)
    columns <- if (is.null(described[["columns"]])) {
      rlang::rep_named(described$brings, list(numeric(nrow(model$species))))
    } else {
      described$columns(term, model, call)
    }
    model <- with_term(model, term, inform(attr(columns, "notes")), c(columns), call = call)
  }
  model
}

#' Drivers that come together are added in the order that saved checkpoints have
#' @param kinds Character vector.
#' @noRd
driver_order <- function(kinds) {
  kinds[order(vapply(term_kinds[kinds], function(x) x$rank %||% Inf, 1))]
}
