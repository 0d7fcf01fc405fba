#' A model whose attack rates and handling times follow from body masses
#'
#' Each link has its own attack rate \eqn{a} and handling time \eqn{h}, which depend on the masses
#' of both species and on the temperature. A unit of consumer \eqn{j} eats \deqn{F_{ij} = \frac{y_j
#' w_{ij} a_{ij} B_i^q}{1 + c_j B_j + \sum_k w_{kj} a_{kj} h_{kj} B_k^q}}{
#'   F_ij = y_j w_ij a_ij B_i^q / (1 + c_j B_j + sum_k w_kj a_kj h_kj B_k^q)}
#' of resource \eqn{i}, and gains \eqn{e_{ij} F_{ij}}. Producers grow logistically or on nutrients,
#' as in [bioenergetic_model()]. Runs start at a biomass of 1, and species often die out.
#'
#' # Presets
#'
#' | `rates` | `"binzer"` | `"schneider"` | `"ATNr"` |
#' |---|---|---|---|
#' | Follows | Binzer et al. (2012) | Schneider et al. (2016) | ATNr's `Unscaled` |
#' | Units | grams, seconds | those of a producer of mass 1 | grams, seconds |
#' | \eqn{y} | 1 | 1 / mass | 1 / mass |
#' | \eqn{w} | 1 | 1 / number of resources | 1 |
#' | `hill`, \eqn{q} | 1 | 1.5 | 1.2 |
#' | `efficiency` on plants, animals | 0.85, 0.85 | 0.45, 0.85 | 0.545, 0.906 |
#' | Producers | logistic | two nutrients | logistic |
#' | Extinct below | 1e-12 | 1e-6 | 1e-6 |
#'
#' Every other rate follows a scaling law of mass and temperature:
#' \deqn{b \, M^u \, M_{resource}^v \exp\left(\frac{E (T - T_0)}{k T T_0}\right),}{
#'   b M^u M_resource^v exp(E (T - T0) / (k T T0)),}
#' where \eqn{M} is the species' own mass, and \eqn{T_0} is 20 degrees Celsius. `model$laws` has
#' each law's `coefficient` \eqn{b}, its exponents `own` and `resource`, and its `energy` \eqn{E} in
#' eV. The laws are `growth`, `capacity`, `metabolism`, `producer_metabolism`, `interference`,
#' `handling_time`, `attack` on animals and `grazing`, the attack on producers.
#'
#' In Binzer's preset, handling gets quicker with warmth, as in EcologicalNetworksDynamics.jl. In
#' ATNr's preset it gets slower.
#'
#' Schneider et al. drew their constants at random, and the preset uses the means. Its producers'
#' `uptake_half` is scattered from 0.1 to 0.2. The published model has no temperature, so the preset
#' takes its activation energies from ATNr's `Unscaled_nuts`.
#'
#' Schneider's attack rates are multiplied by the chance of capture, \eqn{(x e^{1 - x})^2}. Here
#' \eqn{x} is the consumer's mass over the resource's mass, divided by `mass_ratio`. If the web's
#' links have a column `success`, it replaces that chance, in any preset. [mass_recipe()] draws webs
#' with such a column.
#'
#' The laws are those of ectotherms. They are applied to birds and mammals too, which therefore warm
#' like the rest. Schneider's preset takes the masses as they are, in any unit. Links and species
#' that are [added][edit-webs] to the model get their rates from its laws.
#'
#' # Measured rates
#'
#' The links' columns `attack` and `handling_time` replace the laws wherever they have a value. They
#' are taken as measured at `temperature`, in the model's units. Note that \eqn{y} multiplies both.
#' If you change the model's temperature later, the measured rates change with the activation
#' energies of their laws.
#'
#' You can also change `attack` and `handling_time` with [set_parameters()]. Setting them adds them
#' to any other model with Holling's feeding, except the model of a balanced web.
#'
#' @inheritParams bioenergetic_model
#' @param rates String: the preset, which is `"binzer"`, `"schneider"` or `"ATNr"`.
#' @param ... Must be empty.
#' @param temperature Number, in degrees Celsius. To change it during a run, use
#'   [`warming`][drivers]. Warming leaves interference as it is, whatever its law says.
#' @param capacity,interference Numbers: the coefficients of those two laws. For these and the later
#'   arguments, `NULL` takes the preset's value. In [set_parameters()], the same names mean each
#'   species' own capacity and interference, and not the coefficients.
#' @param hill Numbers by species: the Hill exponent \eqn{q}.
#' @param laws Named list of named numbers that replace parts of laws, as in
#'   `list(attack = c(coefficient = 1e-5, own = -0.5))`.
#' @param mass_ratio Number: if the web has no masses, the factor by which mass rises from one
#'   trophic level to the next. Producers then weigh 0.01 g, or 1 in Schneider's preset. In that
#'   preset it is also the ratio of masses at which a capture is likeliest.
#' @param nutrients As in [bioenergetic_model()]; or `FALSE` for logistic producers.
#' @param uptake_half,content As in [bioenergetic_model()]. Schneider's two nutrients have a
#'   `content` of 1 and 0.5.
#' @return A [model][trophodyn-models].
#' @references
#' Binzer, A., Guill, C., Brose, U. and Rall, B. C. (2012) The dynamics of food chains under climate
#' change and nutrient enrichment. *Philosophical Transactions of the Royal Society B* 367,
#' 2935-2944.
#'
#' Schneider, F. D., Brose, U., Rall, B. C. and Guill, C. (2016) Animal diversity and ecosystem
#' functioning in dynamic food webs. *Nature Communications* 7, 12718.
#' @examples
#' chain <- allometric_model(rank_web(3, 1, 1), temperature = 25, capacity = 3)
#' chain$links
#' day <- 86400
#' autoplot(simulate(chain, times = 0:400 * 10 * day))
#'
#' web <- draw(mass_recipe(producers = 10, consumers = 15), seed = 1)
#' autoplot(simulate(allometric_model(web, "schneider"), times = 0:200 * 25))
#' @concept ATNr
#' @export
allometric_model <- function(web, rates = "binzer", ..., temperature = 20, capacity = NULL,
                             hill = NULL, interference = NULL, efficiency = NULL, laws = list(),
                             competition = NULL, mass_ratio = 100, nutrients = NULL,
                             dilution = 0.25, uptake_half = NULL, content = NULL) {
  call <- environment()
  input <- web <- web_of(web, rebuilds = TRUE)
  check_no_dots(...)
  given <- given_arguments()
  names <- web$species$species
  warn_of_species_names(mget(c("temperature", "capacity", "interference", "mass_ratio")), names)
  settings <- allometric_settings(given, call)
  nutrients <- if (!isFALSE(nutrients)) nutrients %||% settings$nutrients
  check_producer_arguments(given, !is.null(nutrients), call)
  on_producer <- !web$links$resource %in% web$links$consumer
  settings$efficiency <- link_efficiencies(efficiency, web, settings$efficiency[2 - on_producer])
  usual_hill <- allometric_presets[[rates]]$hill
  hill <- check_per_species(hill %||% usual_hill, names, min = 1, max = 10, default = usual_hill)
  model <- with_notes({
    ready <- web_with_masses(web, settings, "mass_ratio" %in% names(given), call)
    web <- ready$web
    settings$hill <- hill[ready$kept]
    pairs <- competing_pairs(competition, names, ready$kept, call)
    model <- allometric_equations(web, c(settings, pairs), call)
    if (settings$in_seconds) add_note("Rates are per second, and a year is 3.16e7 of those.")
    if (!is.null(nutrients)) {
      if (identical(nutrients, settings$nutrients)) {
        usual <- schneider_uptake(web$species$mass[model$species$growth > 0])
        uptake_half <- uptake_half %||% usual$uptake_half
        content <- content %||% usual$content
      }
      model <- with_nutrients(model, nutrients, dilution, uptake_half, content, call)
    }
    model
  })
  values <- list(
    temperature = settings$temperature, mass_ratio = settings$mass_ratio,
    efficiency = stats::setNames(settings$efficiency, web$links$resource)
  )
  model$laws <- cbind(
    law = names(settings$laws), plain_table(bind_rows(lapply(settings$laws, as.list)))
  )
  model$physiology <- list(
    temperature = settings$temperature, energies = law_energies(settings$laws)
  )
  with_settings(model, "allometric_model", input, given, values)
}

#' A web that has a mass for each species, in the unit of a preset
#' @param web A checked web.
#' @param settings List from `allometric_settings()`.
#' @param ratio_given Flag.
#' @inheritParams refuse
#' @return List from `complete_web()`.
#' @noRd
web_with_masses <- function(web, settings, ratio_given, call) {
  massless <- all(is.na(web$species$mass))
  if (!massless && settings$in_seconds) {
    web$species$mass <- masses_in_grams(web, call)
    if (!is.null(web$species[["mass_unit"]])) web$species$mass_unit <- "g"
  }
  ready <- complete_web(web, needs_mass = !massless, call)
  core <- core_web(ready$web)
  check_fed(ready$web, cpp_basal_distance(core) < 0, call)
  unused <- unused_columns(web, c(
    metabolic_rate = "{.code set_parameters(model, mortality = )} sets it.",
    biomass = "To start from it, give it to {.fn simulate} as {.arg initial}.",
    weight = "{.code set_parameters(model, preference = )} sets it."
  ))
  for (text in c(ready$notes, unused_budget(web), unused)) add_note("{text}")
  warm_blooded <- web_endotherms(ready$web)
  if (length(warm_blooded) > 0) {
    warn_and_note(c(
      "{.val {few(warm_blooded)}} got the rates of ectotherms, and will warm as those do.",
      i = "{.code bioenergetic_model(metabolism = \"type\")} has rates for birds and mammals."
    ))
  }
  if (massless) {
    check_level_equations(core, call)
    ready$web$species$mass <- settings$producer_mass *
      cpp_masses_by_level(core, settings$mass_ratio)
    add_note("The web has no masses, so they rise {settings$mass_ratio}-fold a level.")
  } else if (ratio_given && !settings$captures) {
    add_note("Did not use {.arg mass_ratio}: the web has masses.")
  }
  ready
}

#' The model of such a web, with its measured rates
#' @inheritParams web_with_masses
#' @noRd
allometric_equations <- function(web, settings, call) {
  core <- core_web(web)
  measured <- function(column) {
    values <- web$links[[column]] %||% NA
    known <- !is.na(values)
    if (any(known)) {
      labels <- link_labels(web$links)[known]
      check_numbers(
        values[known], min = 0, labels = labels, arg = paste0("web$links$", column), call = call
      )
    }
    rep_len(as.double(values), nrow(web$links))
  }
  ratio <- core$mass[core$consumer] / (settings$mass_ratio * core$mass[core$resource])
  core$weight <- given_or(
    measured("success"), if (settings$captures) (ratio * exp(1 - ratio))^2 else 1
  )
  missed <- settings$captures & core$weight < 0.01 & is.na(measured("success")) &
    is.na(measured("attack"))
  if (any(missed)) {
    add_note(
      "{sum(missed)} of {length(missed)} links are so far from the {.arg mass_ratio} that under 1%
       of their attacks succeed."
    )
  }
  made <- cpp_allometric_model(core, settings)
  model <- model_from_core(made, web$species$species, label = "Allometric model", web = web)
  for (name in attack_columns) model$links[[name]] <- given_or(measured(name), made[[name]])
  model[c("terms", "parameters")] <- list(list(attack_term()), list())
  rates <- c(
    model$links[attack_columns], model$species[c("growth", "crowding", "mortality", "intake")]
  )
  refuse_culprits(
    names(Filter(function(values) !all(is.finite(values)), rates)),
    "With these masses and laws, there is no finite value of", "Check the unit of the masses.", call
  )
  model
}
