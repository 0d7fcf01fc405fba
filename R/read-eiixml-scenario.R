# The Ecosim scenarios, time series and pedigree of an .eiixml file.

#' Add one of its file's scenarios to a web
#'
#' A damaged scenario is an error if the user chose a scenario or time series, and otherwise a
#' warning.
#' @param web A web.
#' @param table Function from `eiixml_reader()`.
#' @param ids List of the `groups` and the `fleets`: their numbers in the file, with their names.
#' @param reading List from `new_reading()`.
#' @noRd
with_eiixml_scenario <- function(web, table, ids, reading) {
  whole <- function() read_eiixml_scenario(web, table, ids, reading)
  rlang::try_fetch(whole(), trophodyn_error = function(error) {
    if (length(c(reading$scenario, reading$time_series)) > 0) {
      return(rlang::zap())
    }
    cause <- sub("[.]$", "", error_cause(error))
    lost <- list(what = paste("all of it, which cannot be read.", cause), timed = FALSE)
    with_read_scenario(web, list(), new_scenario(NA_character_, unused = list(lost)))
  })
}

read_eiixml_scenario <- function(web, table, ids, reading) {
  call <- reading$call
  listed <- table("EcosimScenario", NULL)
  matrix <- table("EcosimScenarioForcingMatrix", NULL)
  numbers <- listed[["ScenarioID"]] %||% if (nrow(matrix) > 0) unique(matrix[["ScenarioID"]] %||% 1)
  names <- as.character(listed[["ScenarioName"]] %||% numbers)
  at <- chosen_position(reading$scenario, names, "scenario", "scenarios", call)
  dataset <- eiixml_series(
    table, ids, if (!is.na(at)) reading$time_series else reading$time_series %||% FALSE, call
  )
  pedigree <- eiixml_pedigree(table, ids$groups)
  if (is.na(at)) {
    seen <- Filter(function(one) one$code %in% ewe_observed, dataset$series)
    scenario <- new_scenario(
      NA_character_, observations = ewe_observations(seen), pedigree = pedigree
    )
    return(with_read_scenario(web, list(), scenario))
  }
  own <- function(name, ...) {
    rows <- table(name, NULL)
    if (nrow(rows) > 0) rows <- table(name, c(...))
    if (is.null(rows[["ScenarioID"]])) {
      rows
    } else {
      rows[rows$ScenarioID %in% numbers[at], , drop = FALSE]
    }
  }
  about <- function(column, usual) given_or((listed[[column]] %||% NA)[at], usual)
  groups <- own("EcosimScenarioGroup", "GroupID", "EcopathGroupID")
  # A scenario gives the groups numbers of its own.
  if (nrow(groups) > 0) ids$own <- groups$GroupID[match(ids$groups, groups$EcopathGroupID)]
  ids$own <- stats::setNames(ids$own %||% ids$groups, names(ids$groups))
  in_order <- match(ids$groups[web$species$species], groups[["EcopathGroupID"]])
  by_species <- lapply(groups, `[`, in_order)
  settings <- ewe_group_settings(by_species, web, about("ForagingTimeLowerLimit", 0.01), call)
  cells <- own("EcosimScenarioForcingMatrix", "PredID", "PreyID", "vulnerability")
  pairs <- paste(ids$own[web$links$resource], ids$own[web$links$consumer])
  by_link <- match(pairs, paste(cells[["PreyID"]], cells[["PredID"]]))
  values <- as.double(cells[["vulnerability"]])[by_link]
  settings$links <- list(
    vulnerability = above_one(values, link_labels(web$links), "vulnerabilities", call)
  )

  start <- given_or(
    dataset$start, given_or((table("EcopathModel", NULL)[["FirstYear"]] %||% NA)[1], 0)
  )
  years <- about("TotalTime", 100)
  check_limit(c(12 * years, nrow(web$species)), "cells", "The scenario", "Shorten it.", call)
  months <- start + (seq_len(max(12 * years, 1)) - 1) / 12
  shape <- eiixml_shapes(table, length(months), call)
  fleets <- own("EcosimScenarioFleet", "EcopathFleetID", "FishRateShapeID")
  efforts <- lapply(fleets[["FishRateShapeID"]], shape, "EcosimShapeFishRate")
  names(efforts) <- if (length(efforts) > 0) {
    names(ids$fleets)[match(fleets$EcopathFleetID, ids$fleets)]
  }
  drivers <- ewe_drivers(dataset$series, months, do.call(cbind, efforts), NULL, web, call)
  applied <- eiixml_applications(own, table, ids, shape, months, web, call)
  unused <- c(settings$unused, drivers$unused, applied$unused, eiixml_unused(own, table, about))
  with_read_scenario(web, settings, new_scenario(
    names[at], start + c(0, years), c(drivers$forcing, applied$forcing), applied$mediation, unused,
    observations = drivers$observations, pedigree = pedigree
  ))
}

#' The parts of a scenario that would change its results, but that are not used
#' @param own,about Functions that give the scenario's rows of a table, and one of its settings.
#' @inheritParams with_eiixml_scenario
#' @noRd
eiixml_unused <- function(own, table, about) {
  stocks <- table("Stanza", NULL)
  hatcheries <- table("EcosimStanzaShape", NULL)
  hatched <- stocks[["StanzaID"]] %in%
    hatcheries[["StanzaID"]][which(hatcheries[["HatchCodeShapeID"]] > 0)]
  arenas <- own("EcosimScenarioArena")
  list(
    unused_input("the limit of nutrients", about("NutBaseFreeProp", 1) < 0.999),
    unused_input("the forcing of nutrients", about("NutForcingShapeID", 0) > 0, timed = TRUE),
    unused_input(
      "the shared arenas",
      any(arenas[["PredID"]] != arenas[["PredSharedID"]] & arenas[["PeatArena"]] > 0)
    ),
    unused_input(
      "the responses to the environment", nrow(own("EcosimScenarioCapacityDrivers")) > 0, TRUE
    ),
    unused_input("the prices that follow landings", nrow(own("EcosimScenarioLandingsShape")) > 0),
    unused_input("the hatchery of", stocks[["StanzaName"]][hatched], timed = TRUE),
    unused_input(
      "the fixed fecundity of", stocks[["StanzaName"]][stocks[["FixedFecundity"]] %in% c("True", 1)]
    )
  )
}

#' The numbers in a cell that holds many
#' @param text String.
#' @param table String: its table.
#' @inheritParams refuse
#' @noRd
spaced_numbers <- function(text, table, call) {
  text <- stringi::stri_trim_both(as.character(text))
  words <- stringi::stri_split_regex(text, "[\\s+]+(?<![eE]\\+)")[[1]]
  numbers <- suppressWarnings(as.double(words[words != ""]))
  if (!all(is.finite(numbers))) {
    refuse(c(
      "The file's table {.field {table}} is damaged: a series holds text.",
      i = "Export the model again from Ecopath with Ecosim."
    ), call)
  }
  replace(numbers, numbers %in% missing_codes, NA)
}

#' Make a function that gives a shape's monthly values, or `NULL`, from its number and its tables
#'
#' A "shape" is Ecosim's name for a forcing or mediation function.
#' @param count Whole number of months.
#' @inheritParams with_eiixml_scenario
#' @inheritParams refuse
#' @noRd
eiixml_shapes <- function(table, count, call) {
  listed <- table("EcosimShape", NULL)
  function(id, tables = c("EcosimShapeTime", "EcosimShapeEggProd")) {
    for (name in tables) {
      rows <- table(name, NULL)
      at <- match(id, rows[["ShapeID"]], incomparables = NA)
      values <- if (!is.na(at)) spaced_numbers(rows[["zScale"]][at] %||% "", name, call)
      if (length(values) == 0) next
      seasonal <- any(listed[["IsSeasonal"]][listed[["ShapeID"]] %in% id] %in% c("True", 1))
      if (seasonal) values <- rep_len(utils::head(values, 12), count)
      # Past the end of its values, a shape of effort returns to 1. Other shapes keep their last
      # value.
      after <- if (name == "EcosimShapeFishRate") 1 else values[length(values)]
      return(structure(c(values, rep(after, count))[seq_len(count)], seasonal = seasonal))
    }
  }
}

# The parameters that a shape multiplies, by Ecosim's code for its use. A power of -1 divides.
eiixml_targets <- list(
  "1" = c(relative_search = 1), "2" = c(exposure = 1), "3" = c(relative_search = -1),
  "4" = c(relative_search = -1, exposure = 1), "8" = c(mortality = 1)
)

#' The `forcing` and `mediation` that a scenario applies to links and groups, and what is `unused`
#' @param shape Function from `eiixml_shapes()`.
#' @inheritParams eiixml_unused
#' @inheritParams with_eiixml_scenario
#' @inheritParams ewe_drivers
#' @noRd
eiixml_applications <- function(own, table, ids, shape, months, web, call) {
  rows <- own("EcosimScenarioPredPreyShape", "PredID", "PreyID", "ShapeID", "FunctionType")
  named <- function(numbers) names(ids$own)[match(numbers, ids$own)]
  factors <- mediation <- list()
  lost <- character()
  for (k in seq_len(nrow(rows))) {
    link <- list(resource = named(rows$PreyID[k]), consumer = named(rows$PredID[k]))
    powers <- eiixml_powers(rows$FunctionType[k], link, web)
    values <- shape(rows$ShapeID[k])
    curve <- if (is.null(values)) eiixml_mediation(rows$ShapeID[k], own, table, named, call)
    if (is.null(powers) || is.null(values %||% curve)) {
      lost <- c(lost, link_labels(link))
      next
    }
    for (parameter in names(powers)) {
      other <- if (parameter %in% arena_link_columns) link$resource else NA_character_
      target <- list(parameter = parameter, species = link$consumer, other = other)
      raised <- function(x) if (powers[[parameter]] > 0) c(x) else 1 / (c(x) + 1e-10)
      if (is.null(values)) {
        mediation <- c(mediation, list(c(target, replace(curve, "y", list(raised(curve$y))))))
      } else {
        key <- paste(parameter, value_keys(target))
        factors[[key]] <- c(target, list(values = (factors[[key]]$values %||% 1) * raised(values)))
      }
    }
  }
  forcing <- lapply(unname(factors), function(one) {
    scenario_series(
      one$parameter, one$species, months, one$values, relative = TRUE, other = one$other
    )
  })
  list(
    forcing = c(forcing, eiixml_recruitment(table, ids, shape, months)), mediation = mediation,
    unused = list(unused_input("the shapes applied to", lost, timed = TRUE))
  )
}

#' The entry of `eiixml_targets` for a link or a group; `NULL` if the model has no equivalent
#' @param code Number.
#' @param link List of a `resource` and a `consumer`, which are the same for a group.
#' @inheritParams with_eiixml_scenario
#' @noRd
eiixml_powers <- function(code, link, web) {
  names <- web$species$species
  at <- match(link$consumer, names)
  if (is.na(at)) {
    return(NULL)
  }
  if (!link$consumer %in% web$links$consumer && code %in% c(1, 6, 7)) {
    return(if (web$species$living[at]) c(intake = 1) else c(supply = 1))
  }
  is_link <- link_keys(link, names) %in% link_keys(web$links, names)
  if (is_link || code %in% 8) eiixml_targets[[as.character(code)]]
}

#' The series of recruitment that the stocks' egg production gives
#' @inheritParams eiixml_applications
#' @noRd
eiixml_recruitment <- function(table, ids, shape, months) {
  shaped <- table("EcosimStanzaShape", NULL)
  stages <- table("StanzaLifeStage", NULL)
  lapply(seq_along(shaped[["EggprodShapeID"]]), function(k) {
    values <- shape(shaped$EggprodShapeID[k])
    own <- which(stages[["StanzaID"]] %in% shaped[["StanzaID"]][k])
    youngest <- stages[["GroupID"]][own[which.min(stages[["AgeStart"]][own])]]
    if (isTRUE(attr(values, "seasonal"))) values <- values / mean(utils::head(values, 12))
    if (length(youngest) > 0) {
      scenario_series("recruitment", names(ids$groups)[match(youngest, ids$groups)], months, values)
    }
  })
}

#' A mediation function, as its `weights` and a curve from `x` to `y`
#'
#' `NULL` if the shape is not a usable mediation function, or if a fleet is the mediator.
#' @param id Number: its shape.
#' @param named Function from the scenario's numbers of groups to their names.
#' @inheritParams eiixml_applications
#' @noRd
eiixml_mediation <- function(id, own, table, named, call) {
  of_shape <- function(rows) rows[rows[["ShapeID"]] %in% id, , drop = FALSE]
  shape <- of_shape(table("EcosimShapeMediation", NULL))
  groups <- of_shape(own("EcosimScenarioshapeMedWeightsGroup", "GroupID", "MedWeights"))
  groups <- groups[which(groups[["MedWeights"]] > 0), , drop = FALSE]
  by_fleet <- any(of_shape(own("EcosimScenarioShapeMedWeightsFleet"))[["MedWeights"]] > 0)
  y <- if (nrow(shape) > 0) {
    spaced_numbers(shape[["zScale"]][1] %||% "", "EcosimShapeMediation", call)
  }
  base <- given_or((shape[["IMedBase"]] %||% NA)[1], 400)
  usable <- base %in% seq_along(y) && !anyNA(y) && y[base] > 0 && nrow(groups) > 0
  if (!usable || isTRUE(by_fleet) || anyNA(named(groups$GroupID))) {
    return(NULL)
  }
  kept <- curve_corners(y / y[base], base)
  list(
    weights = stats::setNames(groups$MedWeights, named(groups$GroupID)), x = kept / base,
    y = y[kept] / y[base]
  )
}

#' Thin a curve to a few points, so that straight lines between them stay within 0.2% of its height
#' @param y Numeric vector, at equal steps.
#' @param fixed Whole number: a point that must be among them.
#' @noRd
curve_corners <- function(y, fixed) {
  kept <- unique(c(1, fixed, length(y)))
  while (length(kept) > 1 && length(kept) < 40) {
    miss <- abs(stats::approx(kept, y[kept], seq_along(y))$y - y)
    if (max(miss) <= 0.002 * max(y)) break
    kept <- sort(c(kept, which.max(miss)))
  }
  kept
}

#' One of a file's sets of time series: its `start`, and the `series` that `ewe_drivers()` takes
#' @param chosen Any value: the user's `time_series`.
#' @inheritParams eiixml_applications
#' @noRd
eiixml_series <- function(table, ids, chosen, call) {
  sets <- table("EcosimTimeSeriesDataset", NULL)
  names <- as.character(sets[["DatasetName"]])
  at <- chosen_position(chosen, names, "time_series", "sets of time series", call)
  if (is.na(at)) {
    return(list(start = NA_real_, series = list()))
  }
  sets <- table("EcosimTimeSeriesDataset", c("DatasetID", "FirstYear"))
  rows <- table(
    "EcosimTimeSeries", c("DatasetID", "DatName", "DatType", "TimeSeriesID", "TimeValues")
  )
  step <- if (isTRUE(sets[["DataInterval"]][at] == 1)) 1 / 12 else 1
  start <- given_or(sets$FirstYear[at], 0)
  groups <- table("EcosimTimeSeriesGroup", NULL)
  fleets <- table("EcosimTimeSeriesFleet", NULL)
  series <- lapply(which(rows$DatasetID == sets$DatasetID[at]), function(k) {
    target <- function(part, column, known) {
      number <- part[[column]][match(rows$TimeSeriesID[k], part[["TimeSeriesID"]])]
      names(known)[match(c(number, NA)[1], known)] %||% NA_character_
    }
    value <- spaced_numbers(rows$TimeValues[k], "EcosimTimeSeries", call)
    one <- list(
      name = rows$DatName[k], code = rows$DatType[k], weight = rows[["WtType"]][k] %||% 1,
      species = given_or(
        target(groups, "GroupID", ids$groups), target(fleets, "GroupID", ids$groups)
      ),
      fleet = target(fleets, "FleetID", ids$fleets), step = step,
      time = start + step * (seq_along(value) - 1), value = value
    )
    owner <- if (one$code %in% 3) one$fleet else if (one$code %in% 2) "" else one$species
    if (is.na(owner) || is.na(one$code)) {
      refuse(c(
        "The file's time series {.val {one$name}} has no type, or is for no group or fleet of the
         model.",
        i = "Correct it in Ecopath with Ecosim, or leave the series out with
             {.code time_series = FALSE}."
      ), call)
    }
    one
  })
  list(start = start, series = Filter(function(one) length(one$value) > 0, series))
}

#' A file's pedigree as `perturb_recipe()` takes it, or `NULL`
#' @param groups Numeric vector: the groups' numbers in the file, with their names.
#' @inheritParams with_eiixml_scenario
#' @noRd
eiixml_pedigree <- function(table, groups) {
  rows <- table("EcopathGroupPedigree", NULL)
  levels <- table("Pedigree", NULL)
  if (!all(c("GroupID", "VarName") %in% names(rows)) || nrow(rows) == 0) {
    return(NULL)
  }
  usual <- (levels[["Confidence"]] %||% NA)[match(rows[["LevelID"]] %||% NA, levels[["LevelID"]])]
  own <- rep_len(rows[["Confidence"]] %||% NA, nrow(rows))
  range <- pmin(ifelse((own > 0) %in% TRUE, own, usual) / 100, 1)
  inputs <- c(biomass = "^Biomass", PB = "^PB", QB = "^QB", diet = "^Diet", catch = "Catch")
  columns <- lapply(inputs, function(pattern) {
    at <- grep(pattern, rows$VarName)
    given_or(range[at][match(groups, rows$GroupID[at])], 0)
  })
  plain_table(c(list(species = names(groups)), columns))
}
