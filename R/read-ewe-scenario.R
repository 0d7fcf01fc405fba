# What a scenario of Ecopath with Ecosim means, whether it comes from an .eiixml file or from CSV.

#' Turn Ecosim's group settings into columns of the species table, and list the `unused` settings
#' @param groups Named list of vectors by species, under Ecosim's own names. A setting that is
#'   absent is `NULL`.
#' @param web A web.
#' @param shortest Number: the least foraging time.
#' @inheritParams refuse
#' @noRd
ewe_group_settings <- function(groups, web, shortest, call) {
  names <- web$species$species
  eats <- names %in% web$links$consumer
  of <- function(column, whom) ifelse(whom, groups[[column]] %||% NA_real_, NA_real_)
  bounded <- function(column, whom) above_one(of(column, whom), names, "group settings", call)
  most <- bounded("Pbmaxs", web$species$living & !eats)
  columns <- list(
    arena_form = rep("EwE", length(names)),
    vulnerability = pmax(most / (most - 1), least_vulnerability),
    handling_ratio = bounded("CmCo", eats), switching_power = of("SwitchPower", eats),
    foraging_adjustment = of("FtimeAdjust", eats), longest_foraging = of("FtimeMax", eats),
    shortest_foraging = ifelse(eats, shortest, NA_real_), foraging_mortality = of("MoPred", eats),
    foraging_caution = of("RiskTime", eats)
  )
  differs <- function(column, whom) names[which(of(column, whom) != 1)]
  list(species = columns, unused = list(
    unused_input("the density-dependent catchability of", differs("QmQo", web$species$living)),
    unused_input(
      "the partly additive predation on", differs("AdditivePredMort", web$species$living)
    )
  ))
}

# Ecosim's codes for the types of time series: those that are observed, and those that drive a run.
ewe_observed <- c(
  "relative biomass" = 0, biomass = 1, "total mortality" = 5, catch = 6, "relative catch" = 61,
  "mean weight" = 7, landings = 12, discards = 13, "fishing mortality" = 104
)
ewe_driving <- c(biomass = -1, shape = 2, effort = 3, harvest = 4, catch = -6)

#' Sort time series into `observations`, `forcing` and `unused`. Efforts become forcing too
#' @param series List of lists with a `name`, a `code`, a `species`, a `fleet`, a `weight`, and
#'   `time` and `value` at intervals of `step` years.
#' @param months Numeric vector: the times at which the scenario's months start.
#' @param effort,mortality Matrices `[month, fleet]` and `[month, species]` with names, or `NULL`.
#' @inheritParams ewe_group_settings
#' @noRd
ewe_drivers <- function(series, months, effort, mortality, web, call) {
  codes <- vapply(series, `[[`, 1, "code")
  placed <- function(role, owner = "species", cells = NULL) {
    for (one in series[codes == ewe_driving[[role]]]) {
      at <- findInterval(months + 1e-9, c(one$time, max(one$time) + one$step))
      values <- one$value[match(at, seq_along(one$time))]
      # Ecosim treats 0 as missing, except in an effort or a fishing mortality.
      if (role %in% c("biomass", "catch")) values[which(values <= 0)] <- NA
      if (!one[[owner]] %in% colnames(cells)) {
        cells <- cbind(cells, matrix(NA_real_, length(months), dimnames = list(NULL, one[[owner]])))
      }
      cells[, one[[owner]]] <- given_or(values, cells[, one[[owner]]])
    }
    cells
  }
  effort <- placed("effort", "fleet", effort)
  effort <- effort[, colnames(effort) %in% fleet_names(web$species), drop = FALSE]
  catch <- placed("catch")
  fishing <- ewe_fishing(placed("harvest", cells = mortality), catch, effort, web, call)
  forcing <- c(
    column_series("effort", effort, months), column_series("catch", catch, months, 0),
    column_series("harvest", fishing$harvest, months, NA),
    column_series("extra_harvest", fishing$extra, months, 0),
    column_series("forced_biomass", placed("biomass"), months, 0)
  )
  strange <- vapply(series[!codes %in% c(ewe_observed, ewe_driving)], `[[`, "", "name")
  list(
    forcing = forcing, observations = ewe_observations(series[codes %in% ewe_observed]),
    unused = list(
      unused_input("the forced mortalities, discards or other series", strange, timed = TRUE)
    )
  )
}

#' The `harvest` and `extra` harvest that give the wanted fishing mortalities at the given efforts
#' @param catch Matrix like `mortality`. A forced catch takes the place of a fishing mortality.
#' @inheritParams ewe_drivers
#' @noRd
ewe_fishing <- function(mortality, catch, effort, web, call) {
  for (name in colnames(catch)) {
    if (!name %in% colnames(mortality)) {
      mortality <- cbind(mortality, catch[, name, drop = FALSE] * NA)
    }
    mortality[!is.na(catch[, name]), name] <- 0
  }
  if (length(mortality) == 0) {
    return(list())
  }
  parts <- fleet_parts(web$species, call)
  rows <- match(colnames(mortality), web$species$species)
  caught <- (parts$landed + parts$discarded)[rows, , drop = FALSE]
  fleets <- match(colnames(effort), parts$names)
  shares <- given_or(caught / rowSums(caught), 0)[, fleets, drop = FALSE]
  factor <- 1 + 0 * given_or(mortality, 0)
  if (length(effort) > 0) factor <- factor + (given_or(effort, 1) - 1) %*% t(shares)
  harvest <- ifelse(factor > 1e-9, mortality / factor, NA)
  # Ecosim stores a fishing mortality for every group. Most only reflect the efforts, and need no
  # forcing of their own.
  own <- given_or(rowSums(caught) / web$species$biomass[rows], harvest[1, ])
  harvest[which(abs(sweep(harvest, 2, own)) <= 1e-5 * harvest)] <- NA
  list(harvest = harvest, extra = ifelse(factor > 1e-9, 0, mortality))
}

#' Time series as one long table, without their missing values; `NULL` if there are none
#' @inheritParams ewe_drivers
#' @noRd
ewe_observations <- function(series) {
  rows <- lapply(series, function(one) {
    seen <- which(one$value > 0)
    about <- list(
      series = one$name, type = names(ewe_observed)[match(one$code, ewe_observed)],
      species = one$species, fleet = one$fleet, weight = one$weight
    )
    c(lapply(about, rep_len, length(seen)), list(time = one$time[seen], value = one$value[seen]))
  })
  if (length(rows) > 0) plain_table(bind_rows(rows))
}

#' Groups with each fleet's costs, as shares of what it earns in the balance
#' @param groups Data frame.
#' @param fleets Character vector.
#' @param fixed,variable Numeric vectors by fleet, in per cent.
#' @noRd
with_fleet_costs <- function(groups, fleets, fixed, variable) {
  own <- match(name_key(fleet_names(groups)), name_key(fleets))
  costs <- list(fixed = given_or(fixed[own], 0), variable = given_or(variable[own], 0))
  for (kind in names(costs)) {
    paying <- costs[[kind]] > 0
    cells <- matrix(costs[[kind]][paying] / 100, nrow(groups), sum(paying), byrow = TRUE)
    groups <- with_passages(groups, fleet_kinds[[kind]], fleet_names(groups)[paying], cells)
  }
  groups
}
