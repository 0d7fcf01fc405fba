#' A seasonal predator-prey model from field data
#'
#' Estimates every rate of a year-round model from diets, daily intakes and densities in summer and
#' winter, after Sauve and Barraquand (2020). Time is in years from the onset of summer, masses are
#' in grams, and biomasses in g/ha. Prey \eqn{N} and predators \eqn{P} of mass \eqn{M} follow
#' \deqn{f_{ki} = \frac{a_{ki}(t) N_k}{1 + h_i \sum_j a_{ji}(t) N_j}}{
#'   f_ki = a_ki(t) N_k / (1 + h_i sum_j a_ji(t) N_j)}
#' \deqn{\frac{dN_k}{dt} = N_k (r_k(t) - \beta_k N_k) - \sum_i f_{ki} P_i / M_i}{
#'   dN_k/dt = N_k (r_k(t) - beta_k N_k) - sum_i f_ki P_i / M_i}
#' \deqn{\frac{dP_i}{dt} = P_i (-m_i - g_i P_i + e_i \sum_k f_{ki} / M_i)}{
#'   dP_i/dt = P_i (-m_i - g_i P_i + e_i sum_k f_ki / M_i)}
#' The handling time \eqn{h} is 0 for a type I response. \eqn{a} is the discovery rate, \eqn{r} and
#' \eqn{\beta} are the prey's growth rate and crowding, and \eqn{m}, \eqn{g} and \eqn{e} are the
#' predator's mortality, regulation (density dependence) and efficiency.
#'
#' @section Tables:
#' Rows are joined by name. A column, or a cell, may be left out if no estimate needs it.
#'
#' | Table | Columns |
#' |---|---|
#' | `predators` | `species`, `mass`, `daily_intake` \eqn{D}, `juvenile_intake` \eqn{D_j} (g/day) |
#' | | `young_per_adult` \eqn{B}, `summer_days` and `winter_days` present, `longevity` (years) |
#' | | `pre_breeding_biomass` \eqn{C_0}, `post_breeding_biomass` \eqn{C_1}, `initial_biomass` |
#' | `prey` | `species`, `group`, `mass`, `summer_biomass`, `winter_biomass` |
#' | | `spring_biomass`, `max_biomass`, `initial_biomass` |
#' | | `migratory`: gives no food in winter; `constant`: held at 1, like carrion |
#' | `diet` | `resource`, `consumer`, `season` (`"summer"` or `"winter"`), `share` of biomass |
#' | `groups` | `group`, `max_young` per pair and year, or `reference_rate`; `reference_mass` |
#'
#' @section Estimates:
#' Every estimate is kept in `$estimates`. To override an estimate, add its column to the table
#' named below. An `NA` in that column keeps the estimate. Other estimates that depend on the value
#' then use yours. \eqn{\eta} is a season's share of the year.
#'
#' | Table | Column | Estimate |
#' |---|---|---|
#' | `diet` | `intake` | \eqn{G = D} times days present times share (shares rescaled to sum to 1) |
#' | `diet` | `discovery` | type I: \eqn{G / (\eta N)}; type II: the same divided by \eqn{1 - u} |
#' | | | with the saturation \eqn{u = h \sum G / \eta} |
#' | `predators` | `handling_time` | \eqn{h = 1 / (365 (D + B D_j))} |
#' | `predators` | `mortality` | \eqn{m} = 1 / longevity |
#' | `predators` | `regulation` | from the model: \eqn{g = (e / (h M) - m) / (c C_1)} |
#' | | | from the data: \eqn{g = \log(C_1 / C_0) / (\eta C_0)}, with summer's \eqn{\eta} |
#' | `predators` | `efficiency` | the argument `efficiency` |
#' | `prey` | `growth_rate` | the reference rate times (mass / reference mass) to the power -1/4 |
#' | `prey` | `crowding` | growth rate / maximum biomass |
#'
#' The reference rate defaults to log(1 + `max_young` / 2), and the reference mass to the group's
#' arithmetic mean, which one large species can dominate.
#'
#' @section Forcing:
#' Each discovery rate swings between its summer and its winter value. Prey growth swings between
#' twice its mean and 0. The argument `forcing` sets the shape of the swing:
#'
#' * `"sinusoidal"` reaches those values at times 0.25 and 0.75. Its half-year means therefore keep
#'   only \eqn{2 / \pi} of the contrast between the seasons.
#' * `"rectangular"` keeps each value for half a year.
#' * `"seasons"` keeps each value for the season's true length, with all the year's growth in
#'   summer. Only this shape reproduces the observed intakes exactly.
#'
#' @param predators,prey,diet,groups Data frames, or paths of text files or workbooks, which are
#'   read as tolerantly as by [read_foodweb()]. One workbook can hold all four, in sheets of these
#'   names. `groups` may be `NULL` if every prey has a `growth_rate`.
#' @param response String: `"type1"` or `"type2"`.
#' @param ... Must be empty, except in the plots that `show` describes.
#' @param regulation `"model"` or `"data"`: which estimate of \eqn{g} to use. Further elements,
#'   named by predator, make exceptions: `c("data", Otter = "model")`.
#' @param forcing String: `"sinusoidal"`, `"rectangular"` or `"seasons"`.
#' @param efficiency Number: the share \eqn{e} of intake that becomes predator biomass.
#' @param headroom Number \eqn{c}, used when `regulation` is `"model"`. A predator that always eats
#'   its fill settles at this multiple of its post-breeding biomass.
#' @param summer_days Number: the length of summer, in days. Winter has the rest of 365 days.
#' @param extinction Number: the biomass, in g/ha, at which a species is lost for good.
#' @param decimal,encoding For files, as in [read_foodweb()].
#' @param object A seasonal model.
#' @param show String: `"intake"` draws what each predator eats in each season. `"fluxes"` and
#'   `"jacobian"` are the [plots of any model][autoplot.trophodyn_model], which take `...`.
#' @param labels The names of the species to label, or a flag for all or none. `NULL` is all.
#' @return A [flow model][trophodyn-models] with two more parts. `$observed` has the field
#'   biomasses. `$estimates` records the estimates as they were when the model was built, in four
#'   data frames: `predators`, `prey`, `diet` (by link and season) and `links` (each discovery
#'   rate's mean and signed amplitude).
#' @references Sauve, A. M. C. and Barraquand, F. (2020) From winter to summer and back: lessons
#'   from the parameterization of a seasonal food web model for the Bialowieza forest. *Journal of
#'   Animal Ecology*.
#' @examples
#' model <- seasonal_model(woodland$predators, woodland$prey, woodland$diet, woodland$groups)
#' model$estimates$predators
#' autoplot(model)
#' autoplot(simulate(model, times = seq(0, 10, by = 0.05)))
#' @export
seasonal_model <- function(predators, prey, diet, groups = NULL, response = "type1", ...,
                           regulation = "model", forcing = "sinusoidal", efficiency = 0.1,
                           headroom = 1.5, summer_days = 168, extinction = 1e-6, decimal = NULL,
                           encoding = NULL) {
  call <- environment()
  check_given(predators)
  check_given(prey)
  check_given(diet)
  check_no_dots(...)
  given <- list(predators = predators, prey = prey, diet = diet, groups = groups)
  reading <- new_reading(decimal = decimal)
  if (!is.null(encoding)) check_string(encoding)
  with_notes(seasonal_from_tables(
    seasonal_tables(given, encoding, reading), response, regulation, forcing, efficiency, headroom,
    summer_days, extinction, call
  ))
}

#' `seasonal_model()` of tables that have been read
#' @param tables List from `seasonal_tables()`.
#' @inheritParams seasonal_model
#' @inheritParams refuse
#' @noRd
seasonal_from_tables <- function(tables, response, regulation, forcing, efficiency, headroom,
                                 summer_days, extinction, call = NULL) {
  given <- given_arguments()
  summer_days <- check_number(summer_days, min = 1, max = days_in_year - 1, call = call)
  settings <- list(
    response = check_choice(response, c("type1", "type2"), call = call),
    forcing = check_choice(forcing, c(core_choices$wave, "seasons"), call = call),
    efficiency = check_number(efficiency, above = 0, max = 1, call = call),
    headroom = check_number(headroom, above = 0, call = call),
    extinction = check_number(extinction, min = 0, call = call),
    season_days = c(summer = summer_days, winter = days_in_year - summer_days)
  )
  regulation <- check_regulation(regulation, tables$predators$species, call)
  predators <- estimate_predators(tables$predators, regulation, settings, call)
  estimates <- list(
    predators = predators, prey = estimate_prey(tables$prey, tables$groups, call),
    diet = estimate_diet(tables, predators$handling_time, settings, call)
  )
  model <- new_seasonal_model(estimates, observed_biomass(tables), settings, call)
  check_model(model, call = call)
  given$call <- NULL
  values <- given[c("efficiency", "headroom", "summer_days")]
  with_settings(model, "seasonal_from_tables", tables, given, values)
}

#' The source of each predator's regulation
#' @param regulation Any value.
#' @param predators Character vector of names.
#' @inheritParams refuse
#' @noRd
check_regulation <- function(regulation, predators, call) {
  valid <- is.character(regulation) && all(regulation %in% c("model", "data"))
  named <- if (valid) rlang::names2(regulation) != ""
  if (!valid || length(regulation) == 0 || sum(!named) > 1) {
    refuse(c(
      "{.arg regulation} must be {.val model} or {.val data}, not {describe(regulation)}.",
      i = "Values of your own go in a column {.field regulation} of {.arg predators}."
    ), call)
  }
  chosen <- check_species(rlang::names2(regulation)[named], predators, "regulation", call)
  replace(rep(c(regulation[!named], "model")[[1]], length(predators)), chosen, regulation[named])
}

#' The observed biomasses of the species that are not constant. A missing spring biomass is the mean
#' of summer and winter
#' @param tables List from `seasonal_tables()`.
#' @noRd
observed_biomass <- function(tables) {
  prey <- tables$prey[!tables$prey$constant, ]
  predators <- tables$predators
  annual <- (prey$summer_biomass + prey$winter_biomass) / 2
  data.frame(
    species = c(prey$species, predators$species),
    group = c(given_or(prey$group, "other prey"), rep("predators", nrow(predators))),
    spring = c(given_or(prey$spring_biomass, annual), predators$pre_breeding_biomass),
    summer = c(prey$summer_biomass, predators$post_breeding_biomass),
    winter = c(prey$winter_biomass, rep(NA_real_, nrow(predators)))
  )
}

#' Build a flow model from the estimates
#' @param estimates List of the data frames `predators`, `prey` and `diet`.
#' @param observed Data frame from `observed_biomass()`.
#' @param settings List of the checked arguments.
#' @inheritParams check_regulation
#' @noRd
new_seasonal_model <- function(estimates, observed, settings, call) {
  prey <- estimates$prey
  predators <- estimates$predators
  names <- c(prey$species, predators$species)
  check_limit(length(names), "species", "The model", "Merge or drop species.", call)
  links <- estimates$links <- seasonal_links(estimates$diet, names)
  if (nrow(links) == 0) {
    refuse(c("No predator eats anything.", i = "Check the shares and the days present."), call)
  }
  of_prey <- function(values) c(values, numeric(nrow(predators)))
  of_predators <- function(values) c(numeric(nrow(prey)), rep_len(values, nrow(predators)))
  type2 <- settings$response == "type2"
  duty <- if (settings$forcing == "seasons") settings$season_days[[1]] / days_in_year else 0.5
  growing <- prey$species[!prey$constant]
  counts <- c(length(growing), nrow(links))
  new_flow_model(
    species = list(
      species = names, constant = of_prey(prey$constant) == 1,
      growth = of_prey(prey$growth_rate / (2 * duty)), crowding = of_prey(prey$crowding),
      mortality = of_predators(predators$mortality),
      self_limitation = of_predators(predators$regulation),
      intake = of_predators(1 / predators$mass),
      handling = of_predators(if (type2) predators$handling_time else 0)
    ),
    links = list(
      resource = links$resource, consumer = links$consumer, preference = links$mean,
      gain = predators$efficiency[match(links$consumer, predators$species)]
    ),
    forcing = data.frame(
      parameter = rep(c("growth", "preference"), counts), species = c(growing, links$consumer),
      other = c(rep(NA_character_, counts[1]), links$resource),
      shape = if (settings$forcing == "sinusoidal") "sinusoidal" else "rectangular",
      amplitude = c(rep(1, counts[1]), links$amplitude), period = 1, phase = 0, duty = duty
    ),
    label = paste("Seasonal model, type", if (type2) "II" else "I"),
    initial = c(prey$initial_biomass, predators$initial_biomass),
    extinction = rep(settings$extinction, length(names)),
    web = new_foodweb(links[c("resource", "consumer")], list(species = names)),
    estimates = estimates, observed = observed, class = "trophodyn_seasonal"
  )
}
