# Fishing effort that moves among patches. The help for users is `?spatial_model`, and the equations
# are in src/space/fishing.h.

#' Is any effort somewhere other than where the local models have it?
#' @inheritParams standing_patches
#' @noRd
moves_effort <- function(space) space$mobility > 0 || any(space[["closed"]])

#' The names of a model's fleets. A model without fleets counts as one fleet that takes its harvest
#' @param model A checked model.
#' @noRd
space_fleets <- function(model) first_term(model, "fleets")$keys$species %||% "all"

#' A spatial model with the term for harvest, and with the term for fleets if its web has any
#' @inheritParams change_space
#' @noRd
with_fishing_terms <- function(space, call) {
  model <- space$model
  has_fleets <- holds_flows(model) && length(fleet_names(model[["web"]]$species)) > 0
  space$model <- with_drivers(model, c("harvest", if (has_fleets) "effort"), call)
  space
}

#' A spatial model with a new mobility; and with some patches closed or opened
#' @inheritParams with_destruction
#' @noRd
with_mobility <- function(space, value, call) {
  space$mobility <- check_number(value, min = 0, max = 50, arg = "mobility", call = call)
  if (space$mobility > 0) with_fishing_terms(space, call) else space
}

with_closure <- function(space, value, at, call) {
  space <- with_fishing_terms(space, call)
  fleets <- space_fleets(space$model)
  closed <- space[["closed"]] %||% matrix(FALSE, length(fleets), nrow(space$patches))
  if (is.character(value)) {
    closed[match(check_choices(value, fleets, "closed", call), fleets), at] <- TRUE
  } else {
    closed[, at] <- rep(flags_by_patch(value, at, "closed", call), each = length(fleets))
  }
  replace(space, "closed", list(closed))
}

#' What `Fishing` reads in C++
#' @param kept Integer vector: the standing patches.
#' @inheritParams change_space
#' @noRd
fishing_core <- function(space, kept, call) {
  model <- space$model
  driven <- c(of_all_terms(model, "parameter"), model[["forcing"]]$parameter)
  if (any(c("harvest", "effort") %in% driven) || any(model$species[["discard_limit"]] < 1e100)) {
    refuse(c(
      "Effort cannot move between patches while a series, a wave or a rule changes the fishing, or
       with a {.field discard_limit}.",
      i = "Change the fishing with events, or set {.field harvest} by patch."
    ), call)
  }
  harvest <- values_by_patch(space, "harvest")
  if (!is.null(model$species[["extra_harvest"]])) {
    harvest <- rbind(harvest, values_by_patch(space, "extra_harvest"))
  }
  has_fleets <- !is.null(first_term(model, "fleets"))
  effort <- if (has_fleets) values_by_patch(space, "effort") else matrix(1, 1, nrow(space$patches))
  open <- 1 - (space[["closed"]] %||% (0 * effort))
  takes <- fishing_takes(model)
  takes$row <- takes$from
  # A harvest that belongs to no fleet, such as an event's, is given to an extra fleet. That fleet
  # stays out of the patches that are closed to all fleets.
  others <- setdiff(which(rowSums(harvest) > 0), takes$from[takes$share < 0])
  if (length(others) > 0) {
    effort <- rbind(effort, 1)
    open <- rbind(open, colSums(open) > 0)
    caught <- (others - 1) %% nrow(space$moves) + 1
    own <- list(
      fleet = nrow(effort), from = caught, to = caught, share = -1, value = 1, row = others
    )
    takes <- Map(c, takes, lapply(own, rep_len, length(others)))
  }
  list(
    mobility = space$mobility, harvest = harvest[, kept, drop = FALSE],
    effort = effort[, kept, drop = FALSE], open = open[, kept, drop = FALSE], takes = takes
  )
}

#' Warn of a fixed catch that closures leave alone, or of closures without any fishing
#' @param spaces List of checked spatial models: the stages of a run, or one.
#' @noRd
warn_of_unmoved_fishing <- function(spaces) {
  moving <- Filter(moves_effort, spaces)
  takes <- function(space, name) any(c(space$local[[name]], space$model$species[[name]]) > 0)
  if (length(moving) == 0) {
    return()
  }
  if (!any(vapply(moving, takes, NA, "harvest")) || any(vapply(moving, takes, NA, "catch"))) {
    warn(c(
      "Closed patches and {.field mobility} move only the model's {.field harvest} and its fleets.",
      i = "They leave alone a fixed {.field catch}, and a harvest that has not been set."
    ))
  }
}

#' Warn of patches that ran out of a fixed catch
#' @param run A run on a landscape.
#' @noRd
warn_of_emptied_patches <- function(run) {
  space <- run$model
  if (is.null(space$model$species[["catch"]])) {
    return()
  }
  wanted <- values_by_patch(space, "catch") > 0
  wanted[, -standing_patches(space)] <- FALSE
  least <- 1e-5 * space_usual(space)
  emptied <- Filter(
    function(i) any(run$biomass[, wanted[i, ], i] < least[i]), which(rowSums(wanted) > 0)
  )
  if (length(emptied) > 0) {
    warn("Some patches ran out of {.val {few(space$moves$species[emptied])}}, so the rest of the
          {.field catch} could not be taken.")
  }
}

#' The catches and discards of a unit of each fleet's effort, as shares of the harvest
#' @inheritParams space_fleets
#' @noRd
fishing_takes <- function(model) {
  names <- model$species$species
  term <- first_term(model, "fleets") %||% list(
    species = names, fleet = 1, share = 1, landed = 1, price = NA,
    routes = first_term(model, "harvest")[["routes"]]
  )
  count <- length(term$species)
  fleet <- rep_len(term$fleet, count)
  # Prices count only in a fleet that has them all, and landings only in one that lands something.
  by_fleet <- function(flags) stats::ave(rep_len(flags, count), fleet, FUN = all)
  landed <- ifelse(by_fleet(term$landed == 0), 1, term$landed)
  price <- ifelse(by_fleet(!is.na(term$price) | landed == 0), given_or(term$price, 0), 1)
  routes <- term$routes
  discards <- length(routes$share)
  list(
    fleet = c(fleet, rep_len(routes[["fleet"]] %||% 1, discards)),
    from = match(c(term$species, routes$from), names),
    to = match(c(term$species, routes$pool), names),
    share = c(rep_len(-term$share, count), routes$share),
    value = c(term$share * landed * price, numeric(discards))
  )
}
