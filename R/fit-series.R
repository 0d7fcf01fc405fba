# The series of a fit: their starting states, their events, and the list that describes them to C++.

#' How each species starts in each series
#' @param rows Data frame from `read_observations()`, with `held_out`.
#' @param model A checked model.
#' @param initial Any value.
#' @param index Character vector of species.
#' @inheritParams refuse
#' @return List of matrices `[species, series]`: the `biomass`, whether it is `estimated`, and
#'   whether it is `held` at the model's own.
#' @noRd
series_starts <- function(rows, model, initial, index, call) {
  species <- model$species$species
  labels <- unique(rows$series)
  note_auxiliary_starts(model, initial, call)
  own <- model$initial %||% model$equilibrium
  seen <- rows[!is.na(rows$biomass) & !rows$held_out, ]
  seen <- seen[order(seen$time), ]
  # An index of a survey, or a catch, shows only that a species was there.
  is_indirect <- !is.null(seen[["quantity"]]) &
    (seen[["is_index"]] %||% FALSE | !is_of_biomass(seen))
  usual <- own[match(seen$species, species)] %||% 0
  seen$biomass <- ifelse(is_indirect & usual > 0, usual, seen$biomass)
  by_cell <- function(values, summary) {
    tapply(values, list(factor(seen$species, species), factor(seen$series, labels)), summary)
  }
  observed <- !is.na(by_cell(seen$biomass, length))
  first <- by_cell(seen$biomass, function(x) x[x > 0][1])
  guess <- first
  if (!is.null(own)) guess[species %in% index & own > 0, ] <- NA
  typical <- exp(mean(log(seen$biomass[seen$biomass > 0])))
  guess[] <- given_or(guess, ifelse(own %||% 0 > 0, own, typical))

  rule <- if (is.character(initial)) check_choice(initial, c("fit", "model"), call = call) else ""
  if (rule == "") own <- unfitted_start(model)
  measured <- holds_flows(model)
  ends <- vapply(split(seen$time, factor(seen$series, labels)), range, numeric(2))
  early <- t(t(by_cell(seen$time, min)) <= ends[1, ] + (ends[2, ] - ends[1, ]) / 4) & observed
  idle <- model$species[["constant"]] %||% FALSE | own %||% 1 == 0
  held <- rule == "model" | rule == "" & !is.null(own) & (measured & !early | idle & !observed)
  if (any(held) && is.null(own)) {
    refuse("The model has no steady state or start of its own, so give {.arg initial}.", call)
  }
  absent <- rule == "" & !held & is.na(first) & (observed | rowSums(observed) > 0)
  biomass <- guess
  biomass[] <- ifelse(held, own, ifelse(absent, 0, guess))
  known <- if (rule == "") known_starts(initial, species, labels, call) else guess * NA
  absent <- absent & is.na(known)
  if (any(absent)) {
    cells <- which(absent, arr.ind = TRUE)
    note_absent(start_terms(species[cells[, 1]], labels[cells[, 2]], labels, ""))
  }
  biomass[] <- given_or(known, biomass)
  list(biomass = biomass, estimated = !held & !absent & is.na(known), held = held & is.na(known))
}

#' Say that auxiliaries start where the model has them, and refuse other starts
#' @inheritParams series_starts
#' @noRd
note_auxiliary_starts <- function(model, initial, call) {
  names <- auxiliary_names(model)
  given <- if (rlang::is_bare_list(initial)) unlist(lapply(initial, names)) else names(initial)
  refuse_culprits(
    intersect(given, names), "{.arg initial} is for species, and not for the auxiliary variable",
    "Give it in {.code set_parameters(model, initial = ...)}.", call
  )
  inner <- names %in% inner_names(model)
  note_species(names[!inner], "Did not estimate the start of")
  note_species(
    variable_owners(model)[names[inner]],
    "Whatever their biomass, these start with the model's own ages or foraging:"
  )
}

#' Say which species were left out of which series
#' @param absent Character vector.
#' @noRd
note_absent <- function(absent) {
  add_note("Never seen, and so taken to be absent: {.val {few(absent)}}. See {.arg initial}.")
}

#' The starts that a user gave, as a matrix `[species, series]` with `NA` for the others
#' @param species,labels Character vectors: the species and the series.
#' @inheritParams series_starts
#' @noRd
known_starts <- function(initial, species, labels, call) {
  known <- matrix(NA_real_, length(species), length(labels))
  each <- by_series(initial, rlang::is_bare_list(initial), labels, "initial", call)
  for (k in which(!vapply(each, is.null, NA))) {
    given <- each[[k]]
    values <- check_per_species(given, species, min = 0, default = 0, arg = "initial", call = call)
    known[, k] <- ifelse(species %in% (names(given) %||% species), values, NA)
  }
  known
}

#' An argument as a list with an element for each series
#' @param x Any value.
#' @param listed Flag: is it a list named by series? Otherwise it is for all.
#' @param arg String: the name to blame.
#' @inheritParams known_starts
#' @noRd
by_series <- function(x, listed, labels, arg, call) {
  if (!listed) {
    return(rep(list(x), length(labels)))
  }
  if (!rlang::is_named(x) || !all(names(x) %in% labels) || anyDuplicated(names(x))) {
    refuse("A list of {.arg {arg}} must be named by series: {.val {few(labels)}}.", call)
  }
  unname(x[match(labels, names(x))])
}

#' Names for the starting biomasses, such as `initial[Hake]`, with the series if there are several
#' @param series Character vector, like `species`.
#' @param parameter String, or `""` for the species' names alone.
#' @inheritParams known_starts
#' @noRd
start_terms <- function(species, series, labels, parameter = "initial") {
  if (nzchar(parameter)) species <- paste0(parameter, "[", species, "]", recycle0 = TRUE)
  if (length(labels) > 1) paste(species, "in", series, recycle0 = TRUE) else species
}

#' The checked events of each series
#' @param events Any value.
#' @inheritParams known_starts
#' @noRd
series_events <- function(events, labels, call) {
  listed <- rlang::is_bare_list(events) && any(nzchar(names(events))) &&
    (length(labels) > 1 || any(names(events) %in% labels))
  lapply(by_series(events, listed, labels, "events", call), check_events, call = call)
}

#' Give each series its own copy of some unknowns. The first are those of the main series
#' @param unknowns Data frame of the parameters' unknowns.
#' @param by_series Any value.
#' @param starts Matrix `[species, series]`.
#' @inheritParams series_starts
#' @noRd
series_unknowns <- function(unknowns, by_series, starts, model, call) {
  if (is.null(by_series)) {
    return(unknowns)
  }
  check_choices(by_series, union(unknowns$parameter, unknowns$term), call = call)
  labels <- colnames(starts)
  if (length(labels) == 1) refuse("{.arg by_series} needs data with several series.", call)
  own <- unknowns$parameter %in% by_series | unknowns$term %in% by_series
  refuse_culprits(
    unknowns$parameter[own & is_fitted_setting(unknowns, model)],
    "A setting of the constructor is the same in all series, so {.arg by_series} cannot name",
    "Name the rates that it sets, or fit each series alone.", call
  )
  main <- labels[main_series(starts)]
  copies <- unknowns[rep(which(own), length(labels) - 1), ]
  copies$series <- rep(setdiff(labels, main), each = sum(own))
  unknowns$series[own] <- main
  unknowns <- plain_table(rbind(unknowns, copies))
  named <- !is.na(unknowns$series)
  unknowns$term[named] <- paste(unknowns$term, "in", unknowns$series)[named]
  unknowns
}

#' The position of the series with most species, which a fit's `$model` stands for
#' @inheritParams series_unknowns
#' @noRd
main_series <- function(starts) unname(which.max(colSums(starts > 0)))

#' For each unknown, the position of the copy that applies in one series
#' @param series String.
#' @inheritParams series_unknowns
#' @noRd
own_unknowns <- function(unknowns, series) {
  own <- seq_len(nrow(unknowns))
  apart <- which(unknowns$kind == "parameter" & !is.na(unknowns$series))
  keys <- paste(unknowns$parameter, value_keys(unknowns))[apart]
  here <- unknowns$series[apart] == series
  own[apart] <- given_or(apart[here][match(keys, keys[here])], apart)
  own
}

#' The row and the column among a setup's `$starts` of each unknown that is a start
#' @param setup List.
#' @inheritParams series_unknowns
#' @noRd
start_cells <- function(unknowns, setup) {
  own <- unknowns[unknowns$kind == "initial", ]
  cbind(match(own$species, rownames(setup$starts)), match(own$series, setup$series))
}
