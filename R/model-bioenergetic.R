#' The bioenergetic food-web model
#'
#' The allometric model of Yodzis and Innes (1992) and Brose, Williams and Martinez (2006), in the
#' form and with the defaults of the scaled model of the ATNr package. Consumer \eqn{j} removes
#' \deqn{F_{ij} = \frac{x_j y_j B_j w_{ij} B_i^q}{B_0^q + c B_j + \sum_k w_{kj} B_k^q}}{
#'   F_ij = x_j y_j B_j w_ij B_i^q / (B0^q + c B_j + sum_k w_kj B_k^q)}
#' of resource \eqn{i} and gains \eqn{e_{ij} F_{ij}}. Every species loses \eqn{x B}, and a producer
#' grows by \eqn{r_i B_i (1 - \sum_k a_{ik} B_k / K)}. The rates \eqn{r} and \eqn{x} are
#' \eqn{(M / M_0)^{-1/4}} times `growth` and `metabolism`, where \eqn{M_0} is the mass of the
#' lightest producer, whose growth therefore sets the unit of time.
#'
#' Unlike a model from [parameterise()], this one is not built at a steady state, and species often
#' die out. Runs start at biomass 1, with an extinction threshold of \eqn{10^{-6}}. Gaps in the web
#' are treated as in [parameterise()], except that a web with no masses gets them from `mass_ratio`.
#' The web's biomasses and metabolic rates are not used, and the function says so. A temperature
#' given to [add_physiology()] therefore changes only the efficiencies. To warm the model, set
#' [`warming`][drivers].
#'
#' # Nutrients
#'
#' With `nutrients`, producers grow as in Schneider et al. (2016) and ATNr's `Unscaled_nuts`:
#' \deqn{G_i = \min_n \frac{N_n}{K_{ni} + N_n}, \quad
#'   \frac{dN_n}{dt} = D (S_n - N_n) - \sum_i V_{ni} r_i G_i B_i,}{
#'   G_i = min_n N_n / (K_ni + N_n),  dN_n/dt = D (S_n - N_n) - sum_i V_ni r_i G_i B_i,}
#' and producer \eqn{i} gains \eqn{r_i G_i B_i}. Each nutrient is a [pool][add_pool], whose `supply`
#' is \eqn{D S} and whose `outflow` is \eqn{D}. For a nutrient called N, the producers' parameters
#' are `max_growth`, `uptake_half_N` and `content_N`. Where the scarcest nutrient changes, the
#' Jacobian jumps, and a [continuation()] may stop there.
#'
#' @param web A web, or a model that has one. Its basal species are the producers.
#' @param ... Must be empty; the later arguments are given by name. An argument "by species" can be
#'   one number, one for each species, or a vector that names the species to change.
#' @param growth,metabolism Numbers by species: the coefficients of \eqn{r} and \eqn{x}. `metabolism
#'   = "type"` gives 0.88 to vertebrate ectotherms, 21 to endotherms and 0.314 to the rest, by the
#'   web's `metabolic_type`.
#' @param capacity Numbers by species: \eqn{K}.
#' @param max_intake,half_density,hill,interference Numbers by species: \eqn{y}, \eqn{B_0},
#'   \eqn{q} and \eqn{c}. The model holds \eqn{x y} as `intake` and \eqn{B_0^q} as
#'   `half_saturation`. `max_intake = "type"` gives 4 to vertebrate ectotherms, 1.6 to endotherms
#'   and 8 to the rest.
#' @param efficiency Numbers: the assimilation efficiency \eqn{e}, given as in [parameterise()].
#'   `NULL` takes the links' own where known, else 0.545 on producers and 0.906 on animals.
#' @param preference String. A consumer's preferences \eqn{w} add up to 1. They are equal if this is
#'   `"even"`, and proportional to the links' weights if it is `"weight"`.
#' @param competition `NULL`, or the competition \eqn{a_{ik}} between different species: a data
#'   frame or a matrix, as in [parameterise()]. \eqn{a_{ii}} is 1.
#' @param mass_ratio Number: if the web has no masses, the factor by which mass rises from one
#'   trophic level to the next.
#' @param nutrients `NULL` for logistic producers; a count of nutrients, each with the supply
#'   concentration \eqn{S = 10}; or each nutrient's \eqn{S} by name, as in `c(N = 10, P = 2)`.
#' @param dilution Positive numbers by nutrient: the turnover rate \eqn{D}.
#' @param uptake_half,content The half-saturation \eqn{K} of uptake, and the producers' nutrient
#'   content \eqn{V}. Each is one number, numbers by producer, or a matrix `[nutrient, producer]`.
#'   `NULL` spreads \eqn{K} evenly from 0.1 to 0.2 over the producers, in opposite orders for
#'   alternate nutrients. It shares a content of 1 equally among the nutrients.
#' @return A [model][trophodyn-models].
#' @references
#' Brose, U., Williams, R. J. and Martinez, N. D. (2006) Allometric scaling enhances stability in
#' complex food webs. *Ecology Letters* 9, 1228-1236.
#'
#' Schneider, F. D., Brose, U., Rall, B. C. and Guill, C. (2016) Animal diversity and ecosystem
#' functioning in dynamic food webs. *Nature Communications* 7, 12718.
#'
#' Yodzis, P. and Innes, S. (1992) Body size and consumer-resource dynamics. *The American
#' Naturalist* 139, 1151-1175.
#' @examples
#' model <- bioenergetic_model(niche_web(20, 0.15, seed = 1, tolerance = 0.1))
#' autoplot(simulate(model, times = 0:1000))
#' equilibrium(model)
#' @concept ATNr
#' @concept Hill exponent
#' @export
bioenergetic_model <- function(web, ..., growth = 1, metabolism = 0.314, capacity = 10,
                               max_intake = 8, half_density = 0.5, hill = 1.2,
                               interference = 0.8, efficiency = NULL, preference = "even",
                               competition = NULL, mass_ratio = 100, nutrients = NULL,
                               dilution = 0.25, uptake_half = NULL, content = NULL) {
  call <- environment()
  web <- web_of(web, rebuilds = TRUE)
  check_no_dots(...)
  input <- web
  given <- given_arguments()
  check_choice(preference, c("even", "weight"))
  check_producer_arguments(given, !is.null(nutrients), call)
  by_type <- with_notes(list(
    metabolism = by_metabolic_type(metabolism, "metabolism", web, call),
    max_intake = by_metabolic_type(max_intake, "max_intake", web, call)
  ))
  typed <- identical(metabolism, "type") || identical(max_intake, "type")
  metabolism <- by_type$metabolism
  max_intake <- by_type$max_intake
  ratio_given <- !missing(mass_ratio)
  warn_of_species_names(list(mass_ratio = mass_ratio), web$species$species)
  mass_ratio <- check_number(mass_ratio, above = 0)
  names <- web$species$species
  on_producer <- !web$links$resource %in% web$links$consumer
  efficiency <- link_efficiencies(efficiency, web, usual_assimilation[2 - on_producer])
  massless <- all(is.na(web$species$mass))
  ready <- complete_web(web, needs_mass = !massless)
  web <- ready$web
  core <- core_web(web)
  check_fed(web, cpp_basal_distance(core) < 0)
  eats <- names %in% web$links$consumer
  notes <- c(
    ready$notes, unused_budget(web),
    unused_columns(web, c(
      metabolic_type = if (!typed) "To use it, set {.code metabolism = \"type\"}.",
      biomass = "To start from it, give it to {.fn simulate} as {.arg initial}.",
      weight = if (preference != "weight") "To use it, set {.code preference = \"weight\"}."
    )),
    if (ratio_given && !massless) text_of("Did not use {.arg mass_ratio}: the web has masses."),
    unused_for(growth, eats, names, "is for producers"),
    unused_for(capacity, eats, names, "is for producers"),
    unused_for(max_intake, !eats, names, "is for consumers")
  )
  if (massless) {
    check_level_equations(core, call)
    web$species$mass <- cpp_masses_by_level(core, mass_ratio)
    notes <- c(notes, text_of("The web has no masses, so they rise {mass_ratio}-fold a level."))
  }

  per_species <- function(x, ..., arg = caller_arg(x)) {
    usual <- formals(bioenergetic_model)[[arg]]
    check_per_species(x, names, ..., default = usual, arg = arg, call = call)[ready$kept]
  }
  settings <- list(
    growth = per_species(growth, min = 0), metabolism = per_species(metabolism, min = 0),
    capacity = per_species(capacity, above = 0), hill = per_species(hill, min = 1, max = 10),
    max_intake = per_species(max_intake, min = 0),
    interference = per_species(interference, min = 0),
    half_density = per_species(half_density, above = 0), efficiency = efficiency
  )
  core$mass <- web$species$mass
  core["weight"] <- list(if (preference == "weight") link_weights(web))
  pairs <- competing_pairs(competition, names, ready$kept)
  model <- model_from_core(
    cpp_bioenergetic_model(core, c(settings, pairs)), web$species$species,
    label = "Bioenergetic model", notes = c(by_type$notes, notes), web = web
  )
  check_model(model)
  inform(notes)
  values <- lapply(
    settings[c("metabolism", "max_intake", "half_density")],
    stats::setNames, web$species$species
  )
  values[-1] <- lapply(values[-1], `[`, eats[ready$kept])
  values$efficiency <- stats::setNames(efficiency, web$links$resource)
  if (massless) values$mass_ratio <- mass_ratio
  if (!is.null(nutrients) && is_one_number(dilution)) values$dilution <- dilution
  with_notes({
    if (!all(is.na(web$species[["metabolic_rate"]]))) {
      warn_and_note(c(
        "The web's {.field metabolic_rate} was not used: these rates follow from mass alone.",
        x = "A temperature given to {.fn add_physiology} changes the efficiencies alone.",
        i = "{.fn parameterise} uses both, and {.code set_parameters(model, warming = )} warms it."
      ))
    }
    if (!is.null(nutrients)) {
      model <- with_nutrients(model, nutrients, dilution, uptake_half, content, call)
    }
    with_settings(model, "bioenergetic_model", input, given, values)
  })
}

# The default assimilation efficiencies when eating producers, and when eating animals.
usual_assimilation <- c(0.545, 0.906)
