#' @rdname add_term
#' @export
modify_rate <- function(model, parameter, factor, species = NULL, ..., other = NULL,
                        parameters = list(), table = NULL, keep_capacity = FALSE) {
  call <- environment()
  check_growing_model(model)
  check_no_dots(...)
  check_given(parameter)
  check_given(factor)
  model <- with_drivers(model, parameter)
  check_modifiable(parameter, model, call)
  if (!is.null(table)) {
    if (!is.null(species) || !is.null(other)) {
      refuse("Name the species in {.arg table} or in {.arg species} and {.arg other}, not in both.")
    }
    table <- modifier_table(table, if (rlang::is_formula(factor)) all.vars(factor), model, call)
    species <- unique(table$targets$species)
    other <- unique(table$targets$other)
  }
  parsed <- state_formula(factor, model, parameters, "factor", call, table)
  if (parameter %in% names(parsed$values)) {
    refuse("{.arg factor} may not name {.field {parameter}}, which it multiplies.")
  }
  if (parameter == "growth") {
    is_chosen <- !missing(keep_capacity)
    model <- with_modifier(model, parameter, species, other, parsed, table, call)
    keeps <- if (is_chosen) check_flag(keep_capacity)
    return(trust_model(with_kept_capacity(model, keeps, species, parsed, table, call)))
  }
  if (check_flag(keep_capacity)) refuse("{.arg keep_capacity} is for a factor on {.field growth}.")
  logistic <- if (parameter == "capacity") logistic_names(model$species)
  if (length(logistic) > 0) {
    names <- model$species$species
    chosen <- names[check_species(species %||% species_with(model, "capacity"), names, "species")]
    species <- setdiff(chosen, logistic)
    logistic <- intersect(chosen, logistic)
  }
  if (length(logistic) > 0) {
    if (length(species) > 0 && !is.null(table)) {
      refuse(
        "Give logistic producers a {.arg table} of their own, since they store {.field crowding}."
      )
    }
    inverse <- parsed
    inverse$formula <- rlang::new_formula(
      NULL, rlang::call2("/", 1, rlang::call2("(", factor[[2]]))
    )
    inverse$tree <- node("/", 1, parsed$tree)
    model <- with_modifier(model, "crowding", logistic, other, inverse, table, call)
    if (length(species) == 0) {
      return(trust_model(model))
    }
  }
  trust_model(with_modifier(model, parameter, species, other, parsed, table, call))
}

#' Apply a factor on `growth` to `crowding` too, so that a logistic producer keeps its capacity
#' @param keeps Flag; or `NULL` if the user did not choose, and should be told of the choice.
#' @inheritParams with_modifier
#' @noRd
with_kept_capacity <- function(model, keeps, species, parsed, table, call) {
  crowded <- setdiff(logistic_names(model$species), uncrowded_names(model$species))
  chosen <- intersect(as.character(species %||% crowded), crowded)
  if (length(chosen) == 0 || isFALSE(keeps)) {
    return(model)
  }
  if (is.null(keeps)) {
    inform(text_of(c(
      "A capacity is growth over crowding, so the factor also multiplies the capacity of",
      "{.val {few(chosen)}}. Give {.code keep_capacity = TRUE} to change only how fast they grow,",
      "or {.code FALSE} to accept this."
    )))
    return(model)
  }
  if (!is.null(table) && length(chosen) < length(species)) {
    refuse("With {.arg keep_capacity}, give logistic producers a {.arg table} of their own.", call)
  }
  competes <- intersect(chosen, model$competition$species[model$competition$strength != 0])
  refuse_culprits(
    competes, "Competition also sets the capacity of",
    "Give {.field growth}, {.field crowding} and {.field strength} the same factor in turn.", call
  )
  with_modifier(model, "crowding", chosen, NULL, parsed, table, call)
}

#' Refuse a parameter that cannot change in a run, or that is itself part of a factor
#' @param parameter Any value.
#' @inheritParams with_term
#' @noRd
check_modifiable <- function(parameter, model, call) {
  of_factors <- unlist(lapply(terms_of(model, "modifier"), function(term) term$formula$parameters))
  check_choice(parameter, setdiff(variable_parameters(model), of_factors), call = call)
}

#' `term_table()` for a factor, with the `targets` that its rows multiply
#' @inheritParams term_table
#' @noRd
modifier_table <- function(table, named, model, call) {
  table <- check_table(table, "table", call)
  by_link <- !"species" %in% names(table) && "consumer" %in% names(table)
  ends <- intersect(if (by_link) c("consumer", "resource") else c("species", "other"), names(table))
  if (!any(c("species", "consumer") %in% ends)) {
    refuse(c(
      "{.arg table} needs a column {.field species}, of those whose parameter is multiplied.",
      i = "For links, give {.field resource} and {.field consumer}."
    ), call)
  }
  table <- term_table(table[order(match(names(table), ends))], c(ends, named), model, call)
  if (!all(ends %in% names(table$names))) {
    refuse("The column{?s} {.field {ends}} of {.arg table} must name species.", call)
  }
  table$targets <- stats::setNames(table$names[ends], c("species", "other")[seq_along(ends)])
  if (by_link) table$by_link <- TRUE
  table
}

#' A model with a factor on some values of a parameter
#' @param parsed List from `state_formula()`.
#' @param table List from `modifier_table()`, or `NULL`.
#' @inheritParams acting_values
#' @noRd
with_modifier <- function(model, parameter, species, other, parsed, table, call) {
  values <- acting_values(model, parameter, species, other, "Modifying", call)
  row <- NULL
  if (!is.null(table)) {
    key <- if (is.null(other)) function(x) x$species else value_keys
    found <- split(seq_len(nrow(values)), key(values))[key(table$targets)]
    idle <- which(lengths(found) == 0)
    if (length(idle) > 0) {
      refuse(c(
        "{cli::qty(length(idle))}Row{?s} {few(idle)} of {.arg table} would do nothing.",
        i = "The model has no {.field {parameter}} for that pair, or it is 0."
      ), call)
    }
    values <- values[unlist(found), ]
    row <- rep(seq_along(found), lengths(found))
  }
  check_factor(model, values, parsed, call)
  names <- rlang::names2(parsed$values)
  term <- list(
    kind = "modifier",
    formula = compile_formula(parsed$tree, parsed$formula, parsed$reads, names, -Inf, call),
    reads = row_by_row(parsed$reads, table), parameter = parameter, species = values$species,
    other = values$other
  )
  change <- paste0("Multiplied ", parameter, " by ", quoted_text(term$formula$text), ".")
  with_term(model, with_table(term, table, row), change, parameters = parsed$values, call = call)
}

kind_modifier <- list(
  timed = formula_timing,
  line = function(term, model) {
    whose <- if (!anyNA(term$species)) paste(" of", species_text(term))
    paste0("Factor on ", term$parameter, whose, ": ", term$formula$text)
  }
)
