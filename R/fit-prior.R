# A fitted model remembers what it was before any fit, so that fitting it again starts from the same
# measurements and keeps the same centre for a penalty. Its `$unfitted` is a list of
#   values    each fitted `term`, with its value `before` the first fit and `after` the last
#   before    the model's own start then, if it had one
#   after     the fitted start

#' Is this a valid `$unfitted` record?
#' @param x Any value.
#' @noRd
is_unfitted_record <- function(x) {
  is_state <- function(state) all_from(state, 0, length(state)) && rlang::is_named(state)
  is.list(x) && table_of("term", finite = c("before", "after"))(x[["values"]]) &&
    is_state(x[["after"]]) && (is.null(x[["before"]]) || is_state(x$before))
}

#' Add the `$unfitted` record to a fitted model
#' @param fitted,model Checked models: after a fit, and as the user gave it.
#' @param setup List: the fit's `$setup`.
#' @noRd
with_unfitted <- function(fitted, model, setup) {
  chosen <- setup$values
  values <- data.frame(
    term = chosen$term, before = chosen$centre,
    after = unknown_values(setup$unknowns)[chosen$unknown]
  )
  earlier <- model[["unfitted"]]$values
  values <- plain_table(rbind(values, earlier[!earlier$term %in% values$term, ]))
  fitted$unfitted <- list(values = values, before = unfitted_start(model), after = fitted$initial)
  if (is.null(fitted$equilibrium)) fitted$reference <- reference_state(model)
  fitted$enrichment <- NULL
  fitted
}

#' Some values of a model as they were before any fit; those that the user has set since stay
#' @param values Data frame from `fittable_values()`.
#' @inheritParams with_unfitted
#' @noRd
unfitted_values <- function(model, values) {
  record <- model[["unfitted"]]$values
  if (is.null(record)) {
    return(values$value)
  }
  at <- match(values$term, record$term)
  # A share is worked out from two stored values, which costs it some digits.
  fitted <- (abs(values$value / record$after[at] - 1) < 1e-9) %in% TRUE
  ifelse(fitted, record$before[at], values$value)
}

#' A model's own start as it was before any fit, or `NULL`; what the user has set since stays
#' @inheritParams with_unfitted
#' @noRd
unfitted_start <- function(model) {
  own <- model$initial %||% model$equilibrium
  record <- model[["unfitted"]]
  if (is.null(record) || is.null(own)) {
    return(own)
  }
  names <- model$species$species
  fitted <- is_unchanged(own, record$after[names])
  if (is.null(record$before)) {
    return(if (!all(fitted)) own)
  }
  replace(own, fitted, record$before[names][fitted])
}
