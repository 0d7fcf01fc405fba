#' Indicators of an ecosystem's flows
#'
#' Works out the usual indices of ecological network analysis. You can get them for a balanced web,
#' at each time of a run, or with intervals over the random models that a recipe draws. A web also
#' gets the diagnostic checks of its inputs from Link (2010). An unbalanced web gets only those
#' checks.
#'
#' # The system
#'
#' | Indicator | Is |
#' |---|---|
#' | `throughput` | the sum of all flows |
#' | `consumption`, `export`, `respiration`, `to_detritus` | parts of that sum |
#' | `primary_production` | production by producers, net of their respiration |
#' | `production_over_respiration` | `primary_production` divided by `respiration` |
#' | `biomass` | the total biomass of the living groups |
#' | `diversity` | Shannon's index of the living groups' biomasses, in natural logarithms |
#' | `catch`, `catch_level` | the catch, discards included; its mean trophic level |
#' | `production_required` | how much of the producers and detritus is eaten to support the catch |
#' | `required_share` | that amount over `primary_production`; detritus can take it above 1 |
#' | `transfer_efficiency` | the geometric mean of the `efficiency` of trophic levels 2 to 4 |
#' | `omnivory` | the consumers' mean omnivory, weighted by the logarithm of their consumption |
#' | `throughflow`, `cycling`, `path_length` | the indices of Finn (1976) |
#' | `ascendency`, `capacity`, `relative_ascendency` | the indices of Ulanowicz (1986), in bits |
#'
#' `export` includes landings. In the indices of Finn and Ulanowicz, a rise in a stock counts as an
#' export, and a fall counts as an input.
#'
#' # Species, levels and impacts
#'
#' The table `species` gives each species' trophic `level`, with detritus at 1. A species'
#' `omnivory` is the variance of the trophic levels of its food.
#'
#' The matrix `impacts` holds the mixed trophic impact of each row on each column (Ulanowicz and
#' Puccia 1990). A species' overall `impact` is the square root of the sum of its squared impacts on
#' the other living species. The three keystone indices compare that `impact` with the species'
#' biomass, as in Libralato et al. (2006), Power et al. (1996) and Valls et al. (2015). To find what
#' removing a species would do in a model, use [keystones()].
#'
#' The table `levels` is the Lindeman spine: each species is divided among whole trophic levels
#' according to its diet. A level's `efficiency` is the share of its `throughput` that is `eaten` or
#' caught. Feeding loops are included, both in the spine and in `production_required`. Ecopath with
#' Ecosim and enaR remove loops first, and enaR also leaves out imported food. Their efficiencies
#' therefore differ from ours in a web with loops or imports.
#'
#' # Two conventions
#'
#' The argument `convention` chooses whose definitions to follow.
#'
#' | | `"EwE"`, as in Ecopath with Ecosim | `"network"`, as in enaR |
#' |---|---|---|
#' | `throughput` leaves out | imports to producers and detritus; accumulation | nothing |
#' | a predator's harm is its share of | all predation and catch | the prey's net production |
#' | fleets have impacts | yes | no |
#' | detritus gains from its sources | no | yes |
#' | imported food in a cannibal's `level` | lowers its share of cannibalism | is left out |
#' | imported food in `omnivory` | stays in the diet, as level 0 in the mean | is left out |
#'
#' # Diagnostics
#'
#' The checks follow Link (2010):
#'
#' * Biomass should span five to seven orders of magnitude.
#' * Biomass, `PB` and `QB` should fall with trophic level. A species is flagged if its value is a
#'   hundredfold from the regression line through the other species.
#' * Most groups turn 10% to 30% of their food into production. Birds and mammals turn far less.
#'
#' A failed check is a reason to look at an input. It does not prove an error.
#'
#' @param x A web, a run, a model, a recipe or a fit. The last three are measured at their steady
#'   states. For `tidy()` and `glance()`, a result of `indicators()`.
#' @param ... Must be empty.
#' @param convention `"EwE"` or `"network"`. `NULL` takes `"EwE"` for an Ecopath model, and
#'   `"network"` otherwise.
#' @inheritParams press_response.trophodyn_recipe
#' @param object A result of `indicators()`.
#' @param table String: `"system"`, `"species"`, `"levels"`, `"impacts"` or `"diagnostics"`.
#' @param show What to draw: `"spine"`, `"impacts"`, `"keystones"` or `"diagnostics"`. `NULL` draws
#'   the spine, or the diagnostics of an unbalanced web. For a run, give the names of the system's
#'   indicators to draw through time.
#' @return A list of the tables `system`, `species`, `levels` and `diagnostics`, and the matrix
#'   `impacts`. The result for a run has only the first three, each with a column `time`. For a
#'   recipe or a fit, the values are medians over the draws, and the lists `lower` and `upper` hold
#'   the ends of the intervals. `tidy()` gives any part in long form, and `glance()` gives the last
#'   row of `system`.
#' @references Finn, J. T. (1976) *Journal of Theoretical Biology* 56, 363-380.
#'
#'   Libralato, S., Christensen, V. and Pauly, D. (2006) *Ecological Modelling* 195, 153-171.
#'
#'   Link, J. S. (2010) *Ecological Modelling* 221, 1580-1591.
#'
#'   Power, M. E. and others (1996) *BioScience* 46, 609-620.
#'
#'   Ulanowicz, R. E. (1986) *Growth and Development: Ecosystems Phenomenology*. Springer.
#'
#'   Ulanowicz, R. E. and Puccia, C. J. (1990) *Coenoses* 5, 7-16.
#'
#'   Valls, A., Coll, M. and Christensen, V. (2015) *Ecological Monographs* 85, 29-47.
#' @examples
#' example <- function(name) system.file("extdata", name, package = "trophodyn")
#' bay <- mass_balance(read_foodweb(example("bay-diets.csv"), example("bay-groups.csv")))
#' found <- indicators(bay)
#' found
#' autoplot(found, show = "keystones")
#'
#' fishing <- event(5, harvest = c(Cod = 0.4))
#' run <- simulate(parameterise(bay, "arena"), times = 0:20, events = fishing)
#' autoplot(indicators(run), show = c("catch", "catch_level", "diversity"))
#' @export
indicators <- function(x, ..., convention = NULL, replicates = 200, seed = NULL, level = 0.95,
                       threads = NULL, progress = interactive()) {
  call <- environment()
  check_given(x)
  check_no_dots(...)
  if (!is.null(convention)) check_choice(convention, c("EwE", "network"))
  is_drawn <- inherits(x, c("trophodyn_recipe", "trophodyn_fit"))
  asked <- check_draws_request(replicates, seed, level, threads, progress, !is_drawn)
  with_notes({
    found <- if (inherits(x, "trophodyn_run")) {
      run_indicators(check_run(x), convention, call)
    } else if (is_drawn || is_model(x, arg = "x")) {
      steady_indicators(steady_source(x, call), convention, asked, call)
    } else {
      web_indicators(web_of(x), convention, call)
    }
    new_object(c(found, list(notes = character())), "trophodyn_indicators")
  })
}

#' The function `of`, which gives a network's indicators, and the `species` and `names` of its rows
#' @param web A checked web, or `NULL`.
#' @param names Character vector: the species.
#' @inheritParams indicators
#' @noRd
indicator_gauge <- function(web, names, convention) {
  is_ecopath <- identical(balance_record(web)$method, "ecopath")
  like_ewe <- if (is.null(convention)) is_ecopath else convention == "EwE"
  fleets <- if (like_ewe) fleet_shares(web, names)
  list(
    of = function(network) network_indicators(network, fleets, like_ewe), species = names,
    names = make.unique(c(names, colnames(fleets$caught)))
  )
}

#' Turn the matrices from `network_indicators()` into the tables of a result
#' @param found List of matrices.
#' @param gauge List from `indicator_gauge()`.
#' @noRd
indicator_tables <- function(found, gauge) {
  table <- function(keys, cells) plain_table(c(keys, as.data.frame(cells)))
  list(
    system = table(NULL, found$system),
    species = table(list(species = gauge$species), found$species),
    levels = table(list(level = seq_len(spine_length)), found$levels),
    impacts = `dimnames<-`(found$impacts, list(gauge$names, gauge$names))
  )
}

#' The parts of the result for a web, for a run, and for steady states
#' @param run A checked run.
#' @inheritParams indicator_gauge
#' @inheritParams separate_points
#' @noRd
web_indicators <- function(web, convention, call) {
  rates <- vital_rates(web, call)
  if (all(is.na(rates$biomass))) {
    refuse(
      c("The web has no biomasses or flows.", i = "Give them, and use {.fn mass_balance}."), call
    )
  }
  inputs <- list(rates = rates, diagnostics = balance_diagnostics(rates, web, call))
  if (is.null(balance_record(web))) {
    add_note(
      "The web is not balanced, so it has only diagnostics. {.fn mass_balance} gives the rest."
    )
    return(inputs)
  }
  gauge <- indicator_gauge(web, web$species$species, convention)
  c(indicator_tables(gauge$of(web_network(web, call)), gauge), inputs)
}

run_indicators <- function(run, convention, call) {
  check_model(run[["model"]], "x$model", call)
  model <- replayed_model(run, call)
  names <- model$species$species
  check_not_replicator(model, "A replicator model has no flows.", call)
  if (!is.null(run[["rewiring"]])) {
    refuse(c("The flows of a run with rewiring are not kept.", i = "Run it without."), call)
  }
  check_limit(
    c(length(run$times), length(names), length(names) + 8), "cells", "The flows",
    "Ask for fewer `times`.", call
  )
  events <- after_events(check_events(run[["events"]], call))
  request <- list(
    times = run$times, states = c(t(cbind(run$biomass, run[["auxiliary"]]))),
    scenario = if (length(run$times) > 1) replanned_events(events, model, run, call)
  )
  gauge <- indicator_gauge(model[["web"]], names, convention)
  read <- snapshot_reader(model)
  found <- apply(
    cpp_snapshots(check_model(model), request), 2, function(flows) gauge$of(read(flows))
  )
  stacked <- function(part, keys) {
    cells <- do.call(rbind, lapply(found, `[[`, part))
    time <- rep(run$times, each = nrow(cells) / length(run$times))
    plain_table(c(list(time = time), lapply(keys, rep_len, length(time)), as.data.frame(cells)))
  }
  list(
    system = stacked("system", NULL), species = stacked("species", list(species = names)),
    levels = stacked("levels", list(level = seq_len(spine_length)))
  )
}

steady_indicators <- function(source, convention, asked, call) {
  model <- source$model
  names <- model$species$species
  check_not_replicator(model, "A replicator model has no flows.", call)
  question <- list(kind = "flows", size = length(names))
  drawn <- all_answers(source, question, length(names) * (length(names) + 8), asked, call)
  gauge <- indicator_gauge(model[["web"]], names, convention)
  read <- snapshot_reader(model)
  found <- apply(drawn$answers, 2, function(flows) gauge$of(read(flows)))
  warn_of_terms(model)
  if (is.null(drawn$draws)) {
    return(indicator_tables(found[[1]], gauge))
  }
  spread <- draws_spread(vapply(found, unlist, unlist(found[[1]]), use.names = FALSE), asked$level)
  part <- rep(seq_along(found[[1]]), lengths(found[[1]]))
  tables <- lapply(spread, function(values) {
    indicator_tables(Map(`[<-`, found[[1]], value = split(values, part)), gauge)
  })
  c(tables$value, tables[c("lower", "upper")], list(level = asked$level, draws = drawn$draws))
}

#' The plan of a run's events, for replaying it. A run that stopped early may not reach them all
#' @param events List of checked events, or `NULL`.
#' @param model A checked model.
#' @inheritParams web_indicators
#' @noRd
replanned_events <- function(events, model, run, call) {
  moments <- unlist(lapply(events, function(event) as_model_time(event$time, model, "time", call)))
  plan_events(events, model, sort(unique(c(run$times, max(moments, run$times)))), call)$scenario
}
