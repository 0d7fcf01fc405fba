#' A flow model with functional forms and rates of your choice
#'
#' Writes down the equations of [trophodyn-models] on a web. Unlike [parameterise()], it takes the
#' rates as given, so the model may have no positive steady state or several: see [fixed_points()]
#' and [continuation()].
#'
#' An argument by species takes one value for each species, or a vector that names some and leaves
#' the rest at the default. A single unnamed `growth` goes to the basal species, and a single
#' unnamed `mortality` or `self_limitation` to the consumers.
#'
#' With one resource \eqn{B}, a consumer eats \eqn{a B / H} per unit of its own biomass under type
#' I, \eqn{a B / (H + B)} under type II and \eqn{a B^2 / (H + B^2)} under type III.
#'
#' @section Your own response:
#' A formula as `response` gives what one unit of a consumer eats of one resource in unit time. It
#' may name the biomass of that `resource` and of the `consumer`, and `food`: the sum of
#' `preference` times biomass over the consumer's diet. It is multiplied by `intake` and by
#' `preference`, unless it names them itself. It may also name `half_saturation`, `interference`,
#' `hill`, its own `parameters` and `time`, and use the functions of [add_term()].
#'
#' | Response | Formula |
#' |---|---|
#' | Holling's type II | `~ resource / (half_saturation + food)` |
#' | Ivlev's, in each resource | `~ 1 - exp(-a * resource)` |
#' | Ivlev's, in all food | `~ 1 - exp(-a * food)` |
#' | Ratio-dependent | `~ resource / (b * consumer + food)` |
#'
#' A formula in `food` without `resource` gives the whole intake, which the resources share in
#' proportion to their part of the food. Any other formula must be 0 when `resource` is 0.
#'
#' A ratio-dependent response has no derivative where a consumer and all its food are absent. The
#' [stability()] of such a state says whether each could invade alone, and not whether they collapse
#' when they arrive together.
#'
#' @param web A web, or a model that has one.
#' @param response Strings by species: `"type1"`, `"type2"` or `"type3"`, Holling's responses. Or a
#'   formula: see below.
#' @param ... Not used.
#' @param production Strings by species: `"logistic"`, `"exponential"`, `"bellows"`,
#'   `"exponential_map"`, `"bellows_map"` or `"allee"`. The forms are in [trophodyn-models].
#' @param growth,capacity,shape Numbers by species: \eqn{r}, \eqn{K} and \eqn{q} of production.
#'   Logistic production is \eqn{r B (1 - B / K)}, and is stored as `crowding` \eqn{= r / K}.
#' @param intake,half_saturation,interference Numbers by species: the feeding rate \eqn{a}, the
#'   half-saturation constant \eqn{H} and the interference among consumers \eqn{d}.
#' @param hill Numbers by species, at least 1: the power of resource biomass in feeding. `NULL`
#'   gives 2 for type III and otherwise 1.
#' @param preference Numbers: the weight of each link in its consumer's feeding. Give one number,
#'   one for each link, or a matrix `[resource, consumer]`.
#' @param efficiency Numbers above 0 and at most 1, the share of what is eaten that becomes consumer
#'   biomass: one, one for each link, a vector named by resource, or a matrix. `NULL` takes the
#'   links' own `efficiency`, and otherwise 0.45.
#' @param mortality Numbers by species: the loss per unit of biomass and time.
#' @param self_limitation,limitation_exponent Numbers by species: \eqn{s} and \eqn{p} of the
#'   power-law mortality \eqn{s B^p}.
#' @param competition `NULL`, a data frame of `species`, `competitor` and `strength`, or a matrix
#'   `[species, competitor]`.
#' @param constant `NULL`, or a character vector of the species whose biomass is held fixed.
#' @param initial Numbers by species: the biomasses that runs start from. `NULL` takes the web's
#'   own where it has them all, and otherwise 1.
#' @param parameters Named list of the numbers in a formula `response`: each is one number, one for
#'   each species, or a vector named by consumer.
#' @return A [model][trophodyn-models].
#' @examples
#' # Rosenzweig and MacArthur's model.
#' web <- foodweb(data.frame(resource = "hare", consumer = "lynx"))
#' model <- flow_model(
#'   web, "type2",
#'   capacity = 2, half_saturation = 1, efficiency = 0.5, mortality = 0.2
#' )
#' equilibrium(model)
#' stability(model)
#'
#' ivlev <- flow_model(
#'   web, ~ 1 - exp(-a * resource),
#'   capacity = 2, efficiency = 0.5, mortality = 0.2, parameters = list(a = 1)
#' )
#' autoplot(continuation(ivlev, "a", c(0.2, 4)))
#' @concept functional response
#' @concept Hill exponent
#' @export
flow_model <- function(web, response = "type1", ..., production = "logistic", growth = 1,
                       capacity = 1, shape = 1, intake = 1, half_saturation = 1, interference = 0,
                       hill = NULL, preference = 1, efficiency = NULL, mortality = 0.1,
                       self_limitation = 0, limitation_exponent = 2, competition = NULL,
                       constant = NULL, initial = NULL, parameters = list()) {
  web <- web_of(web, rebuilds = TRUE)
  check_no_dots(...)
  call <- environment()
  given <- given_arguments()
  warn_of_fed_detritus(web)
  names <- web$species$species
  eats <- names %in% web$links$consumer
  by_species <- function(x, default, ..., among = TRUE, arg = caller_arg(x)) {
    values <- check_per_species(x, names, ..., default = default * among, arg = arg, call = call)
    if (length(x) == 1 && is.null(names(x))) values * among else values
  }
  formula <- if (is.language(response)) response
  if (is.null(formula) && length(parameters) > 0) {
    refuse("{.arg parameters} are for a {.arg response} that is a formula.")
  }
  if (!is.null(formula)) response <- "type1"
  response <- choice_per_species(response, c("type1", "type2", "type3"), names)
  usual_hill <- 1 + (response == "type3")
  species <- list(
    species = names, production = choice_per_species(production, core_choices$production, names),
    growth = by_species(growth, 1, min = 0, among = !eats),
    capacity = by_species(capacity, 1, above = 0),
    shape = by_species(shape, 1, min = 0), intake = by_species(intake, 1, min = 0),
    half_saturation = by_species(half_saturation, 1, above = 0),
    interference = by_species(interference, 0, min = 0), handling = as.double(response != "type1"),
    hill = by_species(hill %||% usual_hill, usual_hill, min = 1, max = 10, arg = "hill"),
    mortality = by_species(mortality, 0.1, min = 0, among = eats),
    self_limitation = by_species(self_limitation, 0, min = 0, among = eats),
    limitation_exponent = by_species(limitation_exponent, 2, min = 1),
    constant = seq_along(names) %in% check_species(constant %||% character(), names, "constant")
  )
  crowding <- ifelse(species$production == "logistic", species$growth / species$capacity, 0)
  species$crowding <- check_numbers(crowding, labels = names, arg = "growth / capacity")
  links <- as.list(web$links[c("resource", "consumer")])
  links$gain <- link_efficiencies(efficiency, web, 0.45)
  if (!missing(preference)) {
    links$preference <- check_per_pair(preference, web, "links", 0, "preference", call)
  }
  pairs <- competing_pairs(competition, names)
  own <- if (anyNA(web$species$biomass)) 1 else web$species$biomass
  model <- new_flow_model(
    species, links,
    list(
      species = names[pairs$affected], competitor = names[pairs$competitor],
      strength = pairs$strength
    ),
    label = "Flow model", web = web,
    initial = by_species(initial %||% own, own, min = 0, arg = "initial"),
    notes = c(
      if (missing(preference) && !all(is.na(web$links[["weight"]]))) {
        text_of(
          "The links' weights were not used. To use them, set `preference = web$links$weight`."
        )
      },
      unused_columns(web, c(
        metabolic_rate = if (missing(mortality)) "{.fn parameterise} fits feeding to it.",
        biomass = if (is.null(initial) && anyNA(web$species$biomass)) {
          "It has gaps, so all start at 1; {.arg initial} chooses."
        }
      ))
    )
  )
  if (!is.null(formula)) {
    supplied <- !c(missing(half_saturation), missing(interference), is.null(hill))
    model <- with_response(model, formula, parameters, response_constants[supplied], call)
  }
  inform(model$notes)
  values <- list(efficiency = stats::setNames(links$gain, links$resource))
  with_settings(model, "flow_model", web, given, values)
}
