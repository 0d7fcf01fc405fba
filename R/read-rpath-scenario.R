# A scenario of Rpath, from `rsim.scenario()`. Its tables count "Outside" first.

#' Add an Rpath scenario to a web; the web is unchanged if `scenario` is `NULL`
#' @param web A web, from Rpath's parameters or balanced model.
#' @param scenario Any value.
#' @inheritParams refuse
#' @noRd
with_rpath_scenario <- function(web, scenario, call) {
  if (is.null(scenario)) {
    return(web)
  }
  check_rpath_scenario(scenario, web, call)
  params <- scenario$params
  names <- web$species$species
  ends <- lapply(params[c("PreyFrom", "PreyTo")], function(at) unname(params$spname[at[-1] + 1]))
  pairs <- list(resource = replace(ends[[1]], params$PreyFrom[-1] == 0, NA), consumer = ends[[2]])
  by_link <- function(name) {
    params[[name]][-1][match(link_keys(web$links, names), link_keys(pairs, names))]
  }
  outside <- which(is.na(pairs$resource))
  outside <- outside[match(names, pairs$consumer[outside])]
  labels <- link_labels(web$links)
  switching <- by_link("HandleSwitch")
  adjustment <- unname(params$FtimeAdj[match(names, params$spname)])
  settings <- list(
    species = list(
      vulnerability = above_one(params$VV[-1][outside], names, "vulnerabilities", call),
      foraging_adjustment = if (any(adjustment > 0)) adjustment
    ),
    links = list(
      vulnerability = above_one(by_link("VV"), labels, "vulnerabilities", call),
      handling_ratio = above_one(by_link("DD"), labels, "handling", call),
      switching = if (any(switching > 1, na.rm = TRUE)) pmax(switching, 1)
    )
  )
  years <- suppressWarnings(as.double(rownames(scenario$fishing$ForcedFRate)))
  years <- if (length(years) > 0 && !anyNA(years)) {
    years
  } else {
    seq_len(nrow(scenario$fishing$ForcedFRate))
  }
  unused <- c(rpath_unused(scenario, web), list(
    unused_input("the switching exponents below 1 of", labels[which(switching < 1)])
  ))
  with_read_scenario(web, settings, new_scenario(
    NA_character_, years[1] + c(0, length(years)), rpath_forcing(scenario, web, years[1]),
    unused = unused, lands_forced = TRUE
  ))
}

#' Refuse a value that is not an Rpath scenario for this web
#' @inheritParams with_rpath_scenario
#' @noRd
check_rpath_scenario <- function(scenario, web, call) {
  if (!inherits(scenario, "Rsim.scenario") || !is.list(scenario)) {
    refuse("{.arg scenario} must be a result of Rpath's {.fn rsim.scenario}.", call)
  }
  intact <- function(holds, field) check_intact(isTRUE(holds), field, "scenario", call)
  for (part in c("params", "forcing", "fishing", "start_state")) {
    intact(is.list(scenario[[part]]), part)
  }
  params <- scenario$params
  intact(is.character(params[["spname"]]), "params$spname")
  refuse_culprits(
    setdiff(web$species$species, params$spname), "The scenario has no group",
    "Make it from the same parameters.", call
  )
  for (name in c("PreyFrom", "PreyTo", "QQ", "VV", "DD", "HandleSwitch")) {
    intact(all_from(params[[name]], 0, max(length(params[["PreyTo"]]), 1)), paste0("params$", name))
  }
  for (name in c("FtimeAdj", "B_BaseRef", "MzeroMort")) {
    intact(all_from(params[[name]], -Inf, length(params$spname)), paste0("params$", name))
  }
  for (part in c("forcing", "fishing")) {
    for (name in rpath_tables[[part]]) {
      cells <- scenario[[part]][[name]]
      named <- name == "ForcedEffort" || all(web$species$species %in% colnames(cells))
      intact(
        is.matrix(cells) && nrow(cells) > 0 && named && all_from(cells, -Inf, length(cells)),
        paste0(part, "$", name)
      )
    }
  }
}

rpath_tables <- list(
  forcing = paste0("Forced", c("Prey", "Mort", "Recs", "Search", "Actresp", "Migrate", "Bio")),
  fishing = paste0("Forced", c("Effort", "FRate", "Catch"))
)

#' A scenario's series
#' @param start Number: its first year.
#' @inheritParams with_rpath_scenario
#' @noRd
rpath_forcing <- function(scenario, web, start) {
  names <- web$species$species
  series <- function(parameter, cells, whose = names, step = 1 / 12, ...) {
    cells <- cells[, intersect(colnames(cells), whose), drop = FALSE]
    column_series(parameter, cells, start + step * (seq_len(nrow(cells)) - 1), ...)
  }
  of_resources <- function(parameter, cells) {
    lapply(series(parameter, cells, web$links$resource, relative = TRUE), function(rows) {
      if (!is.null(rows)) replace(rows, c("species", "other"), rows[c("other", "species")])
    })
  }
  forcing <- scenario$forcing
  living <- names[web$species$living]
  c(
    series("effort", scenario$fishing$ForcedEffort, fleet_names(web$species)),
    series("extra_harvest", scenario$fishing$ForcedFRate, step = 1, usual = 0),
    series("catch", scenario$fishing$ForcedCatch, living, step = 1, usual = 0),
    of_resources("exposure", forcing$ForcedPrey), of_resources("loss", forcing$ForcedMort),
    series("mortality", forcing$ForcedMort, living, relative = TRUE),
    series("recruitment", forcing$ForcedRecs, oldest_stanzas(web)),
    series("search", forcing$ForcedSearch, living),
    series("emigration", forcing$ForcedMigrate, usual = 0),
    series("forced_biomass", pmax(forcing$ForcedBio, 0), usual = 0)
  )
}

#' The oldest stanza of each stock, in whose column Rpath reads a forced recruitment
#' @inheritParams with_rpath_scenario
#' @noRd
oldest_stanzas <- function(web) {
  web$species$species[vapply(stanza_rows(web$species), utils::tail, 1L, 1)]
}

#' The parts of a scenario that would change its results, but that are not used
#' @inheritParams with_rpath_scenario
#' @noRd
rpath_unused <- function(scenario, web) {
  names <- web$species$species
  params <- scenario$params
  at <- match(names, params$spname)
  moved <- function(cells, usual) colnames(cells)[colSums(cells != usual) > 0]
  stanzas <- if (isTRUE(scenario[["stanzas"]][["Nsplit"]] > 0)) scenario$stanzas
  usual <- c(SpawnX = 1e4, SpawnEnergy = 1, RscaleSplit = 1)
  changed <- vapply(names(usual), function(name) any(stanzas[[name]][-1] != usual[[name]]), NA)
  start <- as.double(scenario$start_state[["Biomass"]])[at] / params$B_BaseRef[at]
  dredged <- intersect(moved(scenario$fishing$ForcedCatch, 0), names[!web$species$living])
  ageless <- length(stanza_rows(web$species)) == 0 && !is.null(stanzas)
  list(
    unused_input(
      "the shared arenas or handling of",
      names[which((params$ScrambleSelf + params$HandleSelf)[at] != 0)]
    ),
    unused_input(
      "the stanzas' settings",
      c(names(usual)[changed %in% TRUE], rpath_edited_stocks(scenario, web))
    ),
    unused_input(
      "the forced recruitment that Rpath ignores too, of",
      setdiff(moved(scenario$forcing$ForcedRecs, 1), oldest_stanzas(web)), TRUE
    ),
    unused_input("the uncoupling of the groups", any(params[["COUPLED"]] != 1)),
    unused_input("the starting foraging times", any(scenario$start_state[["Ftime"]] != 1), TRUE),
    unused_input("the stanzas, which only Rpath's parameters hold", ageless),
    unused_input("the rates that differ from the balance, of", rpath_edited(params, web)),
    unused_input("the starting biomass of", names[which(abs(start - 1) > 1e-6)], TRUE),
    unused_input("the forced respiration of", moved(scenario$forcing$ForcedActresp, 1), TRUE),
    unused_input(
      "the forcing of food from outside", "Outside" %in% moved(scenario$forcing$ForcedPrey, 1), TRUE
    ),
    unused_input("the forced catch of", dredged, TRUE)
  )
}

#' The groups whose biomass or flows in a scenario are not those of the web's balance
#' @param params List: the scenario's `$params`.
#' @inheritParams with_rpath_scenario
#' @noRd
rpath_edited <- function(params, web) {
  balanced <- tryCatch(
    suppressWarnings(quietly(mass_balance(web))), trophodyn_error = function(error) NULL
  )
  own <- balanced$species[balanced$species$living, ]
  at <- match(own$species, params$spname)
  summed <- function(values, by) {
    vapply(at, function(k) sum(as.double(params[[values]])[params[[by]] == k - 1]), 1)
  }
  params$QQ[params$PreyFrom == 0] <- 0
  of <- function(name) as.double(params[[name]])[at]
  eats <- own$species %in% web$links$consumer
  returned <- returned_to_pools(own)
  # Each column has the scenario's flow less the balance's.
  gaps <- cbind(
    summed("QQ", "PreyFrom") - own$predation, of("MzeroMort") * own$biomass - own$death,
    summed("FishQ", "FishFrom") * own$biomass - own$catch,
    summed("DetFrac", "DetFrom") * (own$egestion + own$death) - returned,
    eats * (summed("QQ", "PreyTo") - own$consumption + own$import),
    eats * (of("UnassimRespFrac") * own$consumption - own$egestion),
    eats * (of("ActiveRespFrac") * own$consumption - own$respiration)
  )
  # Rpath gives a mixotroph other flows than ours, although it has the same balance.
  gaps[eats & given_or(own[["Type"]] %||% 0, 0) > 0, -(1:3)] <- 0
  present <- c(TRUE, TRUE, c("FishQ", "DetFrac") %in% names(params), TRUE, TRUE, TRUE)
  units <- cbind(own$production, pmax(own$consumption, own$production))[, rep(1:2, 3:4)]
  apart <- (abs(gaps) > 1e-3 * units)[, present, drop = FALSE]
  own$species[which(rowSums(apart, TRUE) > 0 | abs(of("B_BaseRef") / own$biomass - 1) > 1e-3)]
}

#' The names of the settings of stocks that a scenario has changed from the web's
#' @inheritParams with_rpath_scenario
#' @noRd
rpath_edited_stocks <- function(scenario, web) {
  stanzas <- scenario[["stanzas"]]
  codes <- stanzas[["EcopathCode"]]
  if (!is.matrix(codes) || ncol(codes) < 2) {
    return(character())
  }
  rows <- match(scenario$params$spname[codes[, 2] + 1], web$species$species)
  stated <- lapply(c(Wmat = "Wmat", RecPower = "RecPower", vBGFd = "VBGF_d"), function(column) {
    web$species[[column]][rows]
  })
  usual <- c(stated, list(
    recruits = stanzas[["RzeroS"]], baseNageS = scenario$start_state[["NageS"]],
    baseWageS = scenario$start_state[["WageS"]]
  ))
  differs <- function(name) {
    length(usual[[name]]) == length(stanzas[[name]]) &&
      any(abs(stanzas[[name]] / usual[[name]] - 1) > 1e-6, na.rm = TRUE)
  }
  Filter(differs, names(usual))
}
