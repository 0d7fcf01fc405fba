# The CSV file of time series that Ecopath with Ecosim imports, and the grid of them that it
# exports. Each has a column for each series, below rows that say what it is.

# The names that newer versions of Ecopath with Ecosim accept in place of the types' codes, in the
# form that column_key() gives.
ewe_type_names <- c(
  biomassrel = 0, biomassabs = 1, biomassforcing = -1, timeforcing = 2, fishingeffort = 3,
  fishingmortality = 4, totalmortality = 5, catches = 6, catchesforcing = -6, catchesrel = 61,
  averageweight = 7, landings = 12, discards = 13, fishingmortalityref = 104
)

#' Are these the row labels of a table of Ecosim's time series?
#' @param labels Vector: its first column.
#' @noRd
is_time_series_grid <- function(labels) {
  keys <- column_key(utils::head(as.character(labels), 12))
  "type" %in% keys && any(c("poolcode", "target") %in% keys)
}

#' Turn a data frame of Ecosim's time series back into a grid
#' @param data Data frame.
#' @noRd
table_as_grid <- function(data) {
  text <- function(x) {
    replace(if (is.double(x)) sprintf("%.17g", x) else as.character(x), is.na(x), "")
  }
  cells <- rbind(names(data), vapply(data, text, character(nrow(data))), deparse.level = 0)
  list(cells = unname(cells), line = seq_len(nrow(cells)), separator = ",")
}

#' A grid of Ecosim's time series as a long table with a column `type`
#'
#' The attribute `forcing` has the series that drive a run.
#' @param grid A grid.
#' @param model A checked model.
#' @inheritParams refuse
#' @noRd
time_series_table <- function(grid, model, call) {
  reading <- new_reading(files = TRUE, call = call)
  keys <- column_key(grid$cells[, 1])
  row_of <- function(...) stats::na.omit(c(match(c(...), keys), NA))[1]
  columns <- which(trimws(grid$cells[row_of("type"), ]) != "")[-1]
  heading <- function(...) trimws(grid$cells[row_of(...), columns])
  names <- given_or(heading("name", "title"), paste("series", seq_along(columns)))
  numbered <- function(text, pattern) as.double(stringi::stri_match_first_regex(text, pattern)[, 2])
  codes <- given_or(
    numbered(heading("type"), "(-?[0-9.]+)\\)?$"), ewe_type_names[column_key(heading("type"))]
  )
  refuse_culprits(
    names[is.na(codes)], "There is no known {.field Type} for the series",
    "Give its code, such as 0.", call
  )
  labels <- c(
    "name", "title", "index", "image", "weight", "poolcode", "poolcode2", "target", "2ndtarget",
    "type", "interval"
  )
  rows <- which(!keys %in% labels & seq_along(keys) > row_of("type"))
  strange <- !keys %in% labels & seq_along(keys) < row_of("type") & rowSums(grid$cells != "") > 1
  if (any(strange)) warn_and_note("Did not use the row{?s} {.val {few(grid$cells[strange, 1])}}.")
  time <- c(grid_numbers(grid, rows, 1, reading))
  if (length(columns) == 0 || length(time) == 0 || anyNA(time) || is.unsorted(
    time, strictly = TRUE
  )) {
    refuse("The time series need a column each, and rising years below their headings.", call)
  }
  values <- grid_numbers(grid, rows, columns, reading)
  weights <- if (is.na(row_of("weight"))) {
    1
  } else {
    given_or(c(grid_numbers(grid, row_of("weight"), columns, reading)), 1)
  }
  species <- (model[["web"]] %||% model)$species
  is_by_fleet <- codes %in% c(3, 10:13)
  pools <- numbered(heading("poolcode", "target"), "^([0-9]+)")
  pools[pools %in% 0] <- NA
  owners <- ifelse(is_by_fleet, fleet_names(species)[pools], species$species[pools])
  refuse_culprits(
    names[is.na(owners) & codes != 2],
    "The model has no group or fleet with the {.field Pool code} of",
    "A code is a position among the model's species, or among its fleets.", call
  )
  taken <- few(unique(paste(pools, "as", quoted_text(owners))[!is.na(owners)]))
  add_note(c("Took the pool codes by position:", if (length(taken) > 0) "{taken}."))
  series <- Map(function(k, weight) {
    list(
      name = names[k], code = unname(codes[k]), weight = weight, time = time, value = values[, k],
      step = min(diff(time), 1), fleet = if (is_by_fleet[k]) owners[k] else NA_character_,
      species = if (is_by_fleet[k]) model$species$species[1] else owners[k]
    )
  }, seq_along(columns), weights)
  unused <- names[!codes %in% c(ewe_observed, ewe_driving) | codes == 2]
  if (length(unused) > 0) {
    warn_and_note("Did not use the series {.val {few(unused)}}, because of {?its/their} type.")
  }
  structure(
    ewe_observations(series[codes %in% ewe_observed]) %||% data.frame(),
    forcing = series_forcing(series[codes %in% setdiff(ewe_driving, 2)], model, call)
  )
}

#' The rows of a scenario's `forcing` that some series give; `NULL` if there are none
#' @param series List, as for `ewe_drivers()`.
#' @inheritParams time_series_table
#' @noRd
series_forcing <- function(series, model, call) {
  if (length(series) == 0) {
    return(NULL)
  }
  if (!holds_flows(model) || is.null(model[["web"]])) {
    refuse(c(
      "Series of effort, fishing or forced biomass need the model of a balanced web.",
      i = "Leave them out, and give them to {.fn set_forcing} one at a time."
    ), call)
  }
  # After its last period, each series gives way to the model's own value.
  times <- sort(unique(unlist(lapply(series, function(one) c(one$time, one$time + one$step)))))
  rows <- Filter(length, ewe_drivers(series, times, NULL, NULL, model$web, call)$forcing)
  if (length(rows) > 0) plain_table(bind_rows(rows))
}

#' `set_forcing(model, "scenario", series = )`
#' @param series Any value.
#' @inheritParams time_series_table
#' @noRd
with_time_series <- function(model, series, call) {
  with_notes({
    table <- observation_table(series, model, "series", call)
    forcing <- attr(table, "forcing")
    if (is.null(forcing) && is.data.frame(table) && is_typed_table(table)) {
      forcing <- series_forcing(catch_series(table, model, call), model, call)
    }
    if (is.null(forcing)) {
      refuse(c(
        "{.arg series} has nothing that drives a run.",
        i = "Give Ecosim's time series, or a table of Rpath's whose {.field Type} is {.val catch}."
      ), call)
    }
    with_scenario_forcing(leave_equilibrium(upgrade(model)), forcing, call)
  })
}

#' The catches in a table with a `type`, as series that force them
#' @param table Data frame.
#' @inheritParams time_series_table
#' @noRd
catch_series <- function(table, model, call) {
  keys <- column_key(names(table))
  table <- table[column_key(as.character(table[[match("type", keys)]])) %in% "catch", !keys %in% c(
    "stdev", "weight"
  )]
  value <- match(TRUE, column_key(names(table)) %in% observation_columns$biomass)
  if (nrow(table) == 0 || is.na(value)) {
    return(NULL)
  }
  # A catch of 0 is a real value here. It is stored as a tiny number, since 0 would count as
  # missing.
  table[[value]][table[[value]] %in% 0] <- 1e-100
  rows <- typed_observations(table, model, "series", call)
  rows <- rows[!is.na(rows$biomass), ]
  repeated <- duplicated(number_groups(rows$species, rows$time))
  refuse_rows(
    rows, repeated, "a second catch of one species and time", "Add them up.", "series", call
  )
  refuse_culprits(
    intersect(rows$species, pool_names(model)), "A catch cannot be forced for the pool",
    "Drop its rows.", call
  )
  note_species(unique(rows$species), "Forced the catch, in place of any harvest, of")
  lapply(split(rows, factor(rows$species, unique(rows$species))), function(own) {
    step <- if (own$span[1] > 0) own$span[1] else 1
    periods <- round((own$time - min(own$time)) / step) + 1
    list(
      name = own$species[1], code = ewe_driving[["catch"]], species = own$species[1], step = step,
      time = min(own$time) - own$span[1] / 2 + step * (seq_len(max(periods)) - 1),
      value = own$biomass[match(seq_len(max(periods)), periods)]
    )
  })
}
