#' Ecosim's dynamics: stanzas, the arena by link, and scenarios
#'
#' `parameterise(web, "arena")` gives the model of Ecosim, in continuous time. Its basic equations
#' are in [balanced-models], and its fishing fleets in [drivers]. This page covers the rest. Time is
#' in years.
#'
#' The parameters named here can be set, forced, modified, varied in [continuation()] and fitted.
#' The columns that describe the stanzas are not parameters: change them with
#' `set_parameters(stanzas = table)`.
#'
#' @section Age stanzas:
#' A stanza is an age group of a stock. Groups with the same `StanzaGroup` belong to one stock. All
#' fish of a stanza share one mortality and one ration. The ration sets their growth, and their
#' appetite is proportional to weight to the power `VBGF_d`. Each fish spawns in proportion to its
#' weight above `Wmat`. There is no stock-recruitment curve. Density dependence arises because the
#' young compete for food in the same foraging arena.
#'
#' A web gets the columns below from its files. You can also give them to [parameterise()] as the
#' table `stanzas`, with a row for each stanza and its name in the column `species`. An `NA` in that
#' table keeps the web's own value.
#'
#' | Column | Holds | Default |
#' |---|---|---|
#' | `StanzaGroup` | the name of the stock | |
#' | `First` | the stanza's first age in months; 0 for the youngest | |
#' | `VBGF_Ksp` | von Bertalanffy's K, per year | |
#' | `Wmat` | the weight at maturity, as a share of the largest weight | 0.09 |
#' | `VBGF_d` | feeding is proportional to weight to this power | 2/3 |
#' | `RecPower` | recruitment is proportional to spawning to this power | 1 |
#' | `SpawnProp` | the share of the stanza's mature fish that spawn | 1 |
#' | `BAB` | the stock's rate of increase in the balance, offset by `accumulation` | 0 |
#'
#' The parameter `recruitment` multiplies a stock's recruits. To set it, name just one of the
#' stock's stanzas.
#'
#' Each stanza is a species of the model. Anything that changes a stanza's biomass affects all the
#' ages within it alike. A stanza whose biomass is 0 stays at 0, even while the stock's other
#' stanzas live. To fish a stanza down and let it return, leave a tiny biomass. An absent stock has
#' a single invasion growth rate, which is reported for each of its stanzas.
#'
#' @section How ages are followed:
#' Ecosim follows each month of age. Here a stanza is split into two to four age classes, and the
#' model follows the numbers and the mean age of each class. A stock then needs only about 15
#' variables. These are [auxiliary variables][add_term], and are 0 in the balance. They appear in
#' [jacobian()] and in a run's `$auxiliary`. Other results leave them out, or count them with their
#' stanza.
#'
#' If you give a state as biomasses alone, each stock gets the age structure that it would have if
#' those biomasses had long been constant. For example, `initial = equilibrium(fished)` starts with
#' the young age structure of the model `fished`. A fit starts with the model's own age structure.
#'
#' At a steady state, the age structure is exact in continuous time. The classes do smooth rapid
#' changes of recruitment. To see by how much, compare with `stanzas = 2`, which doubles the number
#' of classes. `vignette("ecopath")` gives the size of the errors.
#'
#' @section The arena by link:
#' Let \eqn{x} be the consumer's appetite and \eqn{y} the resource's biomass, both relative to their
#' values in the balance. With \eqn{Q^*}{Q*} for the flow in the balance, a link's flow is
#' \deqn{Q = Q^* \frac{x V}{V - 1 + x} \frac{y^h D}{D - 1 + y^h}.}{
#'   Q = Q* (x V / (V - 1 + x)) (y^h D / (D - 1 + y^h)).}
#'
#' | Parameter | Set for each | Meaning | Default |
#' |---|---|---|---|
#' | `vulnerability` | consumer or link | \eqn{V} | 2 |
#' | `handling_ratio` | link | \eqn{D}, the most by which intake can rise | `1e100`: no limit |
#' | `switching` | link | \eqn{h}; its excess over 1 is added to any `hill` | 1 |
#' | `search`, `relative_search` | consumer; link | factors on \eqn{x} | 1 |
#' | `exposure` | link | a factor on \eqn{y} | 1 |
#' | `switching_power` | consumer | \eqn{p}: scales \eqn{x} by \eqn{y^p} over its diet mean | 0 |
#' | `switching_share` | link | the link's weight in that mean | its share of the diet |
#'
#' To set `vulnerability` by link, give [parameterise()] or [set_parameters()] a matrix
#' `[resource, consumer]`, or a data frame of `resource`, `consumer` and `vulnerability`. The model
#' stores each link's value as `relative_vulnerability`, a factor on the consumer's \eqn{V - 1}.
#' Setting a consumer's `vulnerability` gives all its links that value. Forcing or fitting a
#' consumer's `vulnerability` keeps the ratios between its links. A producer's growth uses the
#' producer's `vulnerability`, and imported food uses the consumer's.
#'
#' For Ecosim's mediation, use [modify_rate()] on `relative_search` or `exposure`. For an anomaly of
#' primary production, force a producer's `intake` with a `relative` series in [set_forcing()].
#'
#' @section Foraging time:
#' A hungry consumer forages for longer, so it eats more and is eaten more. Its foraging time
#' \eqn{T} is 1 in the balance. \eqn{T} multiplies its \eqn{x} as a consumer and its \eqn{y} as
#' prey. With a time constant of one month, \eqn{T} moves towards \eqn{l + (1 - l) T (1 - a + a q)}.
#' Here \eqn{q} is the ration that the consumer wants, divided by the ration that it gets.
#'
#' | Parameter | Meaning | Default |
#' |---|---|---|
#' | `foraging_adjustment` | \eqn{a}, from 0 to 1 | 0 |
#' | `shortest_foraging` | \eqn{l} | 0.1 |
#' | `longest_foraging` | the most that \eqn{T} can be | 2 |
#' | `foraging_mortality` | the share of `mortality` that is in proportion to \eqn{T} | 0 |
#' | `foraging_caution` | the share of the wanted ration that scales with `usual_risk` / risk | 0 |
#'
#' The risk is the rate of death from predation and `mortality`. `usual_risk` is that rate in the
#' balance.
#'
#' @section Scenarios:
#' [read_foodweb()] reads a scenario of Ecopath with Ecosim, from an `.eiixml` file or from exported
#' tables. `as_foodweb(params, scenario = )` reads a scenario of Rpath. The scenario's settings
#' become columns of the web, with the names above, and [parameterise()] uses them. The rest of the
#' scenario is in `web$scenario`:
#'
#' | Part | Holds |
#' |---|---|
#' | `times` | the years at which it starts and ends |
#' | `forcing` | its forced effort, fishing, catch, biomass and recruitment, and other series |
#' | `mediation` | its functions of mediation |
#' | `observations` | its other time series, as a table for [fit_model()] |
#' | `pedigree` | a table for [perturb_recipe()], from an `.eiixml` file |
#' | `shapes` | forcing functions from exported tables, which do not say what each one acts on |
#' | `unused` | the parts that trophodyn does not use; reading and any affected result list them |
#'
#' `set_forcing(model, "scenario")` applies the `forcing` and the `mediation`. It also lets each
#' group rise or fall by its biomass accumulation, as Ecosim does. Without that call the model stays
#' at its balance, so that you can study its steady states.
#'
#' Ecopath with Ecosim and Rpath have different arena equations. The web's column `arena_form` says
#' which to use. The equation above is Rpath's, and `"EwE"` differs from it in three ways:
#'
#' * The 1 in \eqn{V - 1} becomes the mean of 1 and the prey's exposure.
#' * Handling depends on all that a consumer eats.
#' * Imported food is in proportion to the consumer's biomass.
#'
#' trophodyn does not copy these faults of Rpath 1.0.0:
#'
#' * A stanza's foraging time changes even in the balance.
#' * Forced recruitment comes 13 months early.
#' * A stanza ignores a forced search rate, and its age structure ignores a forced biomass.
#' @seealso `vignette("ecopath")`
#' @examples
#' example <- function(name) system.file("extdata", paste0("sound-", name), package = "trophodyn")
#' tables <- example(c("groups.csv", "stanza-groups.csv", "stanzas.csv"))
#' sound <- mass_balance(read_foodweb(example("diets.csv"), tables))
#' model <- parameterise(sound, "arena")
#'
#' # Three years of poor recruitment reach the adults later.
#' poor <- event(2, set = list(recruitment = c("Young cod" = 0.2)), duration = 3)
#' run <- simulate(model, times = 0:60 / 3, events = poor)
#' autoplot(run, species = c("Young cod", "Cod"), relative = TRUE)
#'
#' link <- data.frame(resource = "Herring", consumer = "Cod", vulnerability = 10)
#' stability(set_parameters(model, vulnerability = link))
#' stability(set_parameters(model, foraging_adjustment = c("Young cod" = 0.5)))
#' @name ecosim
NULL
