#' Warming, harvest and fleets
#'
#' Warming, harvest and catch are parameters that are added to a model when you first set them. They
#' work in [set_parameters()], the `set` of an [event()], [set_forcing()], [modify_rate()],
#' [continuation()], [bifurcation_diagram()] and [regime_map()]. `warming` and `harvest` also work
#' in the [measures of models][measure_stability]. Each takes values
#' [by species][trophodyn-species].
#'
#' @section Harvest:
#' `harvest` is a mortality, per unit biomass and time. One unnamed number applies to the consumers
#' and to any species that is harvested already. `catch` is instead a fixed amount per unit time,
#' such as an observed catch, which is taken until the stock is gone. A run's `$catch` adds up
#' `harvest`, `catch` and the harvest of its events. All three include any discards, which are a
#' fixed share in the [model of a balanced web][balanced-models].
#' [yield_curve()] finds the harvest that yields most.
#'
#' An event's harvest is added to `harvest`. If `harvest` is changed by a series, a wave, a factor
#' or an effort, the event's harvest is kept apart as `extra_harvest`. A run's `$final_model` has
#' the event's harvest under whichever name was used.
#'
#' @section Migration and forced biomass:
#' `emigration` is a further loss per unit biomass and time, which nobody catches. It is negative
#' for net immigration.
#'
#' A species whose `forced_biomass` is above 0 is held at that biomass, whatever happens to it. The
#' species is pulled towards that biomass at its `forced_biomass_rate`, by default 10,000 times the
#' sum of its gains and losses per unit biomass. It therefore stays within about 0.01%.
#' A species that has died out is not brought back.
#'
#' @section Fleets:
#' In the model of a balanced web with fleets, `effort` multiplies each fleet's share of every
#' `harvest`, and the fleet's discards too. Effort is 1 in the balanced state. It is given by fleet,
#' not by species: `set_parameters(model, effort = c(Trawlers = 2))`. A series may have a column for
#' each fleet, and [yield_curve()] takes a fleet. An event's harvest and a fixed `catch` belong to
#' no fleet.
#'
#' [read_foodweb()] keeps the fleets of an Ecopath model. To add your own fleets, add the columns
#' below to the web's table of species before you balance the web. If the table also has plain
#' `landings` and `discards`, those are the totals. The fleets' values are scaled down if they
#' exceed the totals, and a fleet "Other" takes any remainder.
#'
#' | Column | Holds, for the fleet X |
#' |---|---|
#' | `landings: X`, `dead discards: X` | its part of the species' landings and dead discards |
#' | `price: X` | what it gets for a unit of landings |
#' | `fixed cost: X` | a fixed cost, as a share of its revenue in the balanced state |
#' | `effort cost: X` | a cost that changes with effort, as a share of the same revenue |
#' | `fate of X: D` | the share of its discards that reaches the detritus D, if fleets differ |
#'
#' Once a model or an event has named `effort`, `tidy(run, table = "fleets")` gives the `catch`,
#' `landings`, `discards`, `revenue` and any `cost` of each `fleet` and `species`. Each row covers
#' the period between the output times `from` and `time`. `autoplot(run, show = "catch")` draws
#' these catches. Both functions also take a set of many runs, which keeps costs only as a total for
#' each fleet.
#'
#' @section Warming:
#' `warming` is a change of temperature \eqn{\Delta T}{dT}, in degrees. It multiplies each rate by
#' \deqn{f(E) = \exp \frac{E \Delta T}{k T (T + \Delta T)},}{f(E) = exp(E dT / (k T (T + dT))),}
#' with \eqn{k} Boltzmann's constant, \eqn{E} an activation energy from the table, and \eqn{T} the
#' `usual_temperature` in kelvin. The usual temperature is the one given to [add_physiology()], or
#' else 20 degrees Celsius. Warming scales the model's existing rates, so the steady state moves.
#' Parameterising a warmer web afresh would hide that shift, since it refits feeding to the same
#' biomasses.
#'
#' | Energy \eqn{E}, in eV | Default | Multiplies |
#' |---|---|---|
#' | `energy_metabolism` | 0.65 | `mortality` and `self_limitation` |
#' | `energy_growth` | 0.84 | producers' `growth` |
#' | `energy_capacity` | -0.71 | producers' capacity, and so divides `crowding` and competition |
#' | `energy_intake` | 0.26 | the most that a consumer can eat: `intake` |
#' | `energy_attack` | 0.38 | its rate of attack, through `half_saturation` and `interference` |
#'
#' The defaults are means over many ectotherms (Rall et al. 2012; Binzer et al. 2016). Results
#' depend strongly on the differences between the energies, so set your own where you can. Species
#' that the web calls endotherms get 0 for all five.
#'
#' Respiration responds to warming only as far as it is part of `mortality`. In an Ecopath model it
#' is not part of `mortality`, unless `respiration = "biomass"`. Harvest, pools, efficiencies and
#' the parameters of your own terms are left alone. A Lotka-Volterra model cannot be warmed,
#' because it has no separate rates of growth, feeding and metabolism.
#'
#' @references
#' Binzer, A., Guill, C., Rall, B. C. and Brose, U. (2016) Interactive effects of warming,
#' eutrophication and size structure: impacts on biodiversity and food-web structure. *Global Change
#' Biology* 22, 220-227.
#'
#' Rall, B. C. et al. (2012) Universal temperature and body-mass scaling of feeding rates.
#' *Philosophical Transactions of the Royal Society B* 367, 2923-2934.
#' @seealso `vignette("drivers")`
#' @examples
#' model <- parameterise(add_physiology(tuesday_lake, 15), "type3", self_regulation = 0.1)
#' warmer <- set_parameters(model, warming = 3, harvest = c("Umbra limi" = 0.5))
#' tail(equilibrium(warmer) / equilibrium(model))
#' @concept warming
#' @concept climate
#' @concept fishing
#' @concept enrichment
#' @name drivers
NULL
