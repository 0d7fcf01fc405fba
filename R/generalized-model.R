#' Generalized models
#'
#' A generalized model (Gross and Feudel 2006) stands for all models of a web whose flows have the
#' same proportions at a steady state. It needs no functional forms, only their *exponents*. An
#' exponent is the percentage by which a flow grows when a quantity that it depends on grows by 1%.
#'
#' @section From a web:
#' Species without resources gain biomass by production, and the others by feeding. Species without
#' consumers lose biomass by mortality, and the others by predation. These flows are divided among
#' the links by `weight` if every link has a weight, and otherwise evenly. Turnover comes from the
#' species table's column `turnover`. Without that column it is mass to the power -0.3, as in
#' Awender (2023).
#'
#' A cannibal that nothing else eats counts as a top predator. So do the species of any feeding loop
#' that no other species feeds on. Their mortality takes the same share as one more consumer would:
#' a lone cannibal loses half to its own kind and half to mortality.
#'
#' A generalized model of a web is often singular. Two species with the same resources and consumers
#' can replace one another freely, which gives an eigenvalue of 0, so no state is stable. To remove
#' such eigenvalues, start from a model from [parameterise()], which gives every consumer some
#' mortality, and use a mortality exponent above 1.
#'
#' @section From a model:
#' The shares come from the model's flows at the steady state, and the exponents from the
#' elasticities of those flows. The eigenvalues are therefore the model's own. Species at 0 are left
#' out. Constant species eat and are eaten, but have no row or column in the Jacobian. Production is
#' growth minus crowding. If that leaves no production, crowding counts as quadratic mortality
#' instead.
#'
#' In a Lotka-Volterra model, a species' own terms count as production where positive, and as
#' mortality where negative. Every positive effect of another species counts as a link. A negative
#' effect that belongs to no link counts as competition.
#'
#' A [term][add_term] of your own counts as a link if it moves biomass between species, and
#' otherwise as production or mortality. Effects that the exponents cannot express, such as
#' facilitation, are in the table `$effects`. Each row has the `elasticity` of the net growth of a
#' `species` with respect to a `cause`, as a share of that species' gains. These effects are added
#' inside the square brackets of the Jacobian below. They do not change when the exponents are
#' varied.
#'
#' @section Recycling:
#' The [model of a balanced web][balanced-models] has three more shares, on which no exponent acts:
#'
#' * `inflow_share`: all the gains of detritus;
#' * `import_share`: the part of feeding that is on a constant food from outside the web;
#' * `removal_share`: the losses to harvest, accumulation and the outflow of detritus.
#'
#' `$recycling` gives the shares of the gains of each `detritus` that come from the feeding,
#' mortality and removal of each `species`. Each such gain has the elasticities of the flow that it
#' comes from. So when the exponents are varied, egestion still follows feeding, and dead matter
#' still follows mortality.
#'
#' @section Parameters:
#' | Table | Column | Symbol | Meaning |
#' |---|---|---|---|
#' | species | `turnover` | \eqn{\alpha} | gains per unit biomass, which equal the losses |
#' | | `production_share`, `feeding_share` | \eqn{\sigma}, \eqn{\phi} | shares of the gains |
#' | | `mortality_share`, `predation_share` | \eqn{\mu}, \eqn{\lambda} | shares of the losses |
#' | | `competition_share` | | the rest of the losses |
#' | | `production`, `mortality` | \eqn{S}, \eqn{M} | exponents in the species' own biomass |
#' | | `feeding` | \eqn{F} | exponent of feeding in the food available |
#' | | `consumer` | \eqn{\psi} | exponent of feeding in the consumer's own biomass |
#' | links | `diet_share` | \eqn{\gamma} | the resource's share of the food available |
#' | | `gain_share` | | its share of the consumer's gain from feeding |
#' | | `loss_share` | \eqn{\beta} | the consumer's share of the resource's loss to predation |
#' | | `switching` | \eqn{c} | exponent of the resource's availability in its biomass |
#' | competition | `loss_share` | | share of the losses of `species` due to `competitor` |
#'
#' Competition is linear in both species. With neither competition nor differences between gain and
#' diet shares, the Jacobian is
#' \deqn{J_{ij} = \alpha_i [\phi_i F_i \gamma_{ij} c_{ij} - \lambda_i \beta_{ij} \psi_j -
#'   \lambda_i \sum_k \beta_{ik} \gamma_{kj} c_{kj} (F_k - 1) + \delta_{ij} (\sigma_i S_i +
#'   \phi_i \psi_i - \mu_i M_i - \lambda_i \sum_k \beta_{ik} c_{ki})].}{
#'   J_ij = alpha_i [phi_i F_i gamma_ij c_ij - lambda_i beta_ij psi_j -
#'   lambda_i sum_k beta_ik gamma_kj c_kj (F_k - 1) + delta_ij (sigma_i S_i + phi_i psi_i -
#'   mu_i M_i - lambda_i sum_k beta_ik c_ki)].}
#'
#' @param x A web or a model; for `as.data.frame()`, a generalized model.
#' @param turnover Positive numbers, [by species][trophodyn-species], that replace the turnovers.
#' @param weighted Flag: divide flows by the links' `weight`? `NULL` does so if every link has one.
#' @param loop_mortality `NULL`, or a number from 0 to 1. For the species of a feeding loop at the
#'   top of the web, it is the share of their losses that is mortality.
#' @param state Biomasses of a steady state. `NULL` takes [equilibrium()].
#' @param model A generalized model.
#' @param production,feeding,mortality,consumer,switching Numbers: the exponents, given by species
#'   like `turnover`. `switching` is given by consumer. With `NULL`, or for a species that is not
#'   named, the exponent keeps its value. A model made from a web starts with 0.5, 1, 1.6, 1 and 1,
#'   in this order.
#' @param table String: `"species"`, `"links"` or `"competition"`.
#' @param ... For `generalise()`, any of the five exponents, by name.
#' @return `generalise()` gives a list of the data frames `species`, `links` and `competition`, and
#'   `notes`. `as.data.frame()` gives one of these tables, and `autoplot()` draws the
#'   shares. `jacobian()` gives the Jacobian in biomasses relative to the steady state, and
#'   [stability()] takes the same arguments.
#' @references Gross, T. and Feudel, U. (2006) Generalized models as a universal approach to the
#'   analysis of nonlinear dynamical systems. *Physical Review E* 73, 016205.
#'
#'   Awender, S. (2023) *Generalized Modeling of Complex Dynamical Systems: An Application to the
#'   Stability of Ecological Networks*. PhD thesis, University of Alaska Fairbanks.
#' @seealso [stability_profile()], [stability_sample()], [enrichment_path()]
#' @examples
#' chain <- generalise(rank_web(4, upper = 1, lower = 1))
#' stability(chain, production = 0.5, feeding = 0.75, mortality = 1.5)
#'
#' model <- parameterise(benguela, response = "type3")
#' general <- generalise(model)
#' head(as.data.frame(general))
#' c(stability(model)$leading, stability(general)$leading)
#' @export
generalise <- function(x, turnover = NULL, ...) {
  check_given(x)
  UseMethod("generalise")
}

#' @rdname generalise
#' @export
generalize <- generalise

#' @export
generalise.default <- function(x, turnover = NULL, ...) {
  if (is_spatial(x)) refuse_spatial("x", environment())
  refuse(c(
    "{.arg x} must be a web or a model, not {describe(x)}.",
    i = "Make a web with {.fn foodweb}, {.fn read_foodweb} or {.fn as_foodweb}."
  ))
}

#' @rdname generalise
#' @export
generalise.foodweb <- function(x, turnover = NULL, weighted = NULL, ..., loop_mortality = NULL) {
  check_web(x)
  loop_mortality <- check_loop_mortality(loop_mortality)
  rates <- web_turnover(x, turnover)
  sharing <- web_sharing(x, weighted)
  core <- core_web(x)
  core["weight"] <- list(sharing$weight)
  model <- new_generalized(
    cpp_generalise_web(core, rates$turnover, loop_mortality %||% NaN), x$species$species,
    notes = c(
      rates$notes, sharing$notes, warn_of_fed_detritus(x),
      if (!is.null(balance_record(x))) {
        text_of("Only the web's shape was used. `generalise(parameterise(web))` keeps its flows.")
      }
    )
  )
  model <- with_exponents(model, ...)
  inform(model$notes)
  model
}

#' @rdname generalise
#' @export
generalise.trophodyn_model <- function(x, turnover = NULL, state = NULL, ...) {
  core <- check_model(x)
  check_no_auxiliary(x, "Use {.fn stability} on the model itself.")
  state <- model_state(x, core, state, steady = TRUE)
  names <- x$species$species
  present <- state > 0
  notes <- if (!all(present)) {
    text_of(c(
      "Left out {sum(!present)} species absent from this state: {.val {few(names[!present])}}.",
      "The generalized model does not tell whether they could invade."
    ))
  }
  parts <- cpp_generalise_model(core, state)
  model <- new_generalized(parts, names[present], core$constant[present], notes)
  if (!is.null(turnover)) {
    own <- replace(rep(1, length(names)), present, model$species$turnover)
    model$species$turnover <- check_per_species(turnover, names, above = 0, default = own)[present]
  }
  model <- with_exponents(model, ...)
  inform(model$notes)
  model
}

#' `NULL`, or a share
#' @param loop_mortality Any value.
#' @inheritParams refuse
#' @noRd
check_loop_mortality <- function(loop_mortality, call = caller_env()) {
  if (!is.null(loop_mortality)) check_number(loop_mortality, min = 0, max = 1, call = call)
}

#' The turnovers of a web's species, and notes on what was assumed
#' @param web A checked web.
#' @param turnover Any value: the user's argument.
#' @inheritParams refuse
#' @noRd
web_turnover <- function(web, turnover, call = caller_env()) {
  names <- web$species$species
  given <- function(...) check_per_species(turnover, names, above = 0, ..., call = call)
  if (!is.null(turnover) && (is.null(names(turnover)) || all(names %in% names(turnover)))) {
    return(list(turnover = given()))
  }
  own <- web$species[["turnover"]]
  notes <- NULL
  if (is.null(own)) {
    filled <- if (anyNA(web$species$mass)) fill_masses(web, call) else web$species["mass"]
    own <- filled$mass^-0.3
    advice <- c(metabolic_rate = "Turnovers follow from mass; to use it, give it as `turnover`.")
    notes <- c(filled$notes, unused_columns(web, advice))
  }
  if (!is.null(turnover)) {
    return(list(turnover = given(default = if (is.numeric(own)) own), notes = notes))
  }
  check_intact(length(own) == length(names), "turnover", "species", call)
  own <- check_numbers(own, above = 0, labels = names, arg = "species$turnover", call = call)
  list(turnover = own, notes = notes)
}

#' The weights by which a web's links share flows, or `NULL`, and notes on what was assumed
#' @param weighted Any value: the user's argument.
#' @inheritParams web_turnover
#' @noRd
web_sharing <- function(web, weighted, call = caller_env()) {
  if (!is.null(weighted)) {
    return(list(weight = if (check_flag(weighted, call = call)) link_weights(web, call)))
  }
  unknown <- is.na(web$links[["weight"]])
  if (all(unknown)) {
    return(list())
  }
  if (any(unknown)) {
    return(list(notes = text_of(c(
      "Links share flows evenly, because there is no weight for",
      "{.val {few(link_labels(web$links)[unknown])}}."
    ))))
  }
  list(weight = web$links$weight)
}

#' A generalized model with other exponents
#' @inheritParams generalise
#' @inheritParams refuse
#' @noRd
with_exponents <- function(model, ..., production = NULL, feeding = NULL, mortality = NULL,
                           consumer = NULL, switching = NULL, call = caller_env()) {
  check_no_dots(..., call = call)
  names <- model$species$species
  given <- list(
    production = production, feeding = feeding, mortality = mortality, consumer = consumer
  )
  for (name in names(Filter(Negate(is.null), given))) {
    model$species[[name]] <- check_per_species(
      given[[name]], names,
      default = model$species[[name]], arg = name, call = call
    )
  }
  if (!is.null(switching)) {
    values <- check_per_species(switching, names, default = 1, call = call)
    changed <- model$links$consumer %in% (names(switching) %||% names)
    model$links$switching[changed] <- values[match(model$links$consumer[changed], names)]
  }
  model
}

#' @rdname generalise
#' @export
jacobian.trophodyn_generalized <- function(model, production = NULL, feeding = NULL,
                                           mortality = NULL, consumer = NULL, switching = NULL,
                                           ...) {
  check_no_dots(...)
  cpp_check_generalized(check_generalized(model))
  check_square(model$species$species)
  model <- with_exponents(
    model,
    production = production, feeding = feeding, mortality = mortality, consumer = consumer,
    switching = switching
  )
  cells <- cpp_generalized_jacobian(check_generalized(model))
  if (!all(is.finite(cells))) {
    refuse(c("The Jacobian overflows.", i = "Use smaller exponents or turnovers."))
  }
  variables <- model$species$species[!model$species$constant]
  dimnames(cells) <- list(variables, variables)
  cells
}

#' A function that gives a generalized model's spectrum at one point
#' @param model Any value.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @return A function of a numeric vector named by exponent, where `NA` leaves the species their own
#'   values. It gives the list from `cpp_spectrum()`, and the half-width `band` of the neutral band.
#' @noRd
spectrum_finder <- function(model, arg = caller_arg(model), call = caller_env()) {
  core <- check_generalized(model, arg, call)
  check_square(model$species$species, call)
  core$species <- unclass(core$species)
  function(point) {
    for (name in names(point)[!is.na(point)]) core$species[[name]] <- rep(point[[name]], core$size)
    cells <- cpp_generalized_jacobian(core)
    c(cpp_spectrum(cells), band = 1e-12 * max(abs(cells)))
  }
}
