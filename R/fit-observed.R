# What each row of a fit observes, and how a run is read for it. fit-surveys.R has the columns.

#' The columns of some rows that say what was observed
#' @param rows Data frame.
#' @noRd
observed_keys <- function(rows) {
  rows[intersect(c("series", "time", "species", "survey", "quantity", "span"), names(rows))]
}

#' By row: the quantity observed, which is a biomass unless it is stated
#' @inheritParams observed_keys
#' @noRd
row_quantities <- function(rows) {
  given_or(rep_len(rows[["quantity"]] %||% "biomass", nrow(rows)), "biomass")
}

#' For each row, is the observation a biomass? `track_names()` gives each row's species, with its
#' survey if there are several
#' @inheritParams observed_keys
#' @noRd
is_of_biomass <- function(rows) row_quantities(rows) == "biomass"

track_names <- function(rows) {
  surveys <- rows[["survey"]]
  if (count_distinct(surveys) < 2) {
    rows$species
  } else {
    ifelse(is.na(surveys), rows$species, paste0(rows$species, ": ", surveys))
  }
}

#' Some rows without those that the model cannot be fitted to, or that it is driven by
#' @param process Any value: `NULL` for a fit without process error.
#' @inheritParams observed_keys
#' @inheritParams read_observations
#' @noRd
fittable_rows <- function(rows, model, process, call) {
  seen <- !is.na(rows$biomass)
  of <- function(quantities) seen & row_quantities(rows) %in% quantities
  forced <- logical(nrow(rows))
  for (term in series_terms(model, "catch")) {
    taken <- c(0, term$value)[findInterval(rows$time, term$time) + 1] > 0
    forced <- forced | of("catch") & rows$species %in% term$species & taken
  }
  note_species(
    unique(rows$species[forced]), "Did not fit the catches that the model is made to take, of"
  )
  seen <- seen & !forced
  if (!is.null(process) && any(seen & !is_of_biomass(rows))) {
    refuse(c(
      "A fit with {.arg process} error takes only biomasses and their indices.",
      i = "Leave the catches and mortalities out, or fit without it."
    ), call)
  }
  method <- if (holds_flows(model)) balance_record(model[["web"]])$method
  follows_biomass <- identical(model[["settings"]]$arguments[["respiration"]], "biomass")
  has_deaths <- isTRUE(method %in% methods_with_production) && !follows_biomass
  if (any(of("total mortality")) && !has_deaths) {
    refuse(c(
      "A total mortality cannot be fitted, since this model's {.field mortality} includes
       respiration.",
      i = "Leave those rows out, or use the model of an Ecopath web."
    ), call)
  }
  plain_table(rows[!forced, ])
}

#' The unknowns that turn a quantity into its index: one for each species, survey and series
#' @param rows Data frame: the observations to fit, with `is_index`.
#' @param starts Matrix `[species, series]` of biomasses.
#' @param is_shared Flag: has a survey one scale in all series?
#' @noRd
scale_unknowns <- function(rows, starts, is_shared) {
  rows <- rows[rows$is_index, ]
  rows$survey <- rep_len(rows[["survey"]] %||% NA_character_, nrow(rows))
  index <- number_groups(rows$species, rows$survey)
  is_apart <- !is_shared &
    stats::ave(match(rows$series, rows$series), index, FUN = count_distinct) > 1
  rows$series[!is_apart] <- NA
  own <- number_groups(index, rows$series)
  first <- rows[!duplicated(own), ]
  usual <- pmax(apply(starts, 1, max)[first$species], 1e-100)
  inside <- ifelse(is.na(first$survey), first$species, paste0(first$species, ", ", first$survey))
  terms <- paste0(
    "scale[", inside, "]", ifelse(is.na(first$series), "", paste(" in", first$series)),
    recycle0 = TRUE
  )
  typical <- exp(as.double(tapply(log(rows$biomass), own, mean)))
  new_unknowns(
    "scale", "scale", terms, unname(typical / usual), first$species, first$survey, first$series
  )
}

#' By row, the position of its scale among the unknowns, or 0. A new series takes the first one's
#' @param unknowns Data frame.
#' @inheritParams observed_keys
#' @noRd
scale_positions <- function(unknowns, rows) {
  own <- which(unknowns$kind == "scale")
  keys <- value_keys(unknowns[own, ])
  wanted <- value_keys(list(species = rows$species, other = rows[["survey"]] %||% NA_character_))
  at <- given_or(
    match(paste(wanted, rows$series), paste(keys, unknowns$series[own])), match(wanted, keys)
  )
  given_or(own[at], 0)
}

#' The times at which a run is read for some rows, in order: each one's `row`, `time` and `share`
#' @param chosen Integer vector: the rows of one series.
#' @param start Number: its first time.
#' @inheritParams fittable_rows
#' @noRd
reading_times <- function(rows, chosen, start, model) {
  spans <- given_or(rep_len(rows[["span"]] %||% 0, nrow(rows)), 0)[chosen] *
    !is_of_biomass(rows)[chosen]
  # Three-point Gaussian quadrature gives the mean of a smooth year. A year with seasons or steps is
  # read in every month instead.
  steps <- unlist(
    lapply(
      terms_of(model, "series"), function(term) c(term$time, term$period[term$period < Inf] / 2)
    )
  )
  is_rough <- NROW(model[["forcing"]]) > 0 || any(abs((steps + 0.5) %% 1 - 0.5) > 1e-6)
  offsets <- if (is_rough) (1:12 - 6.5) / 12 else c(-1, 0, 1) * sqrt(0.15)
  shares <- if (is_rough) rep(1 / 12, 12) else c(5, 8, 5) / 18
  is_mean <- spans > 0
  found <- list(
    row = c(chosen[!is_mean], rep(chosen[is_mean], each = length(offsets))),
    share = c(rep(1, sum(!is_mean)), rep(shares, sum(is_mean)))
  )
  found$time <- pmax(
    rows$time[found$row] + c(spans[!is_mean], outer(offsets, spans[is_mean])), start
  )
  lapply(found, `[`, order(found$time))
}

#' Refuse an observed catch or mortality where the model has none, whose logarithm cannot be fitted
#' @param setup List from `fit_setup()`.
#' @param control List from `solver_control()`.
#' @inheritParams fittable_rows
#' @noRd
check_rates_observable <- function(setup, model, rows, control, call) {
  if (all(is_of_biomass(rows))) {
    return()
  }
  problem <- core_problem(setup, model, rows, call)
  control$rtol <- 1e-3
  at <- evaluate_fit(check_model(model), problem, setup$unknowns$x, control, slopes = FALSE)
  idle <- which(at$values == -Inf & !is_of_biomass(rows))
  if (length(idle) > 0) {
    refuse(c(
      "The model takes no catch of {.val {few(unique(rows$species[idle]))}} at time
       {few(unique(rows$time[idle]))}, when one was observed.",
      i = "Give it a harvest then, force its catch, or leave those rows out."
    ), call)
  }
}
