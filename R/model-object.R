#' Models
#'
#' A model is a sum of terms, each of which adds to the rates of change of the biomasses \eqn{B}.
#' This page gives the terms that models start with. [Drivers][drivers],
#' [age stanzas][ecosim], [adaptive foraging][add_foraging] and [your own terms][add_term] add more.
#' Simulation, stability, experiments and plots take any model.
#'
#' @section Flow models:
#' [parameterise()] and the other constructors that start from a web give a flow model. Consumer
#' \eqn{j} feeds on resource \eqn{i} at the rate
#' \deqn{R_{ij} = \frac{a_j B_j w_{ij} B_i^{n_j}}{H_j + d_j B_j + h_j \sum_k w_{kj} B_k^{n_j}}}{
#'   R_ij = a_j B_j w_ij B_i^n_j / (H_j + d_j B_j + h_j sum_k w_kj B_k^n_j)}
#' and
#' \deqn{\frac{dB_j}{dt} = P_j(B_j) - m_j B_j - s_j B_j^{p_j} - B_j \sum_k c_{jk} B_k +
#'   \sum_i g_{ij} R_{ij} - \sum_k l_{jk} R_{jk}.}{dB_j/dt = P_j(B_j) - m_j B_j - s_j B_j^p_j -
#'   B_j sum_k c_jk B_k + sum_i g_ij R_ij - sum_k l_jk R_jk.}
#'
#' | Table | Columns |
#' |---|---|
#' | `$species` | `intake` \eqn{a}, `half_saturation` \eqn{H}, `interference` \eqn{d} |
#' | | `handling` \eqn{h}, `hill` \eqn{n}, `mortality` \eqn{m} |
#' | | `self_limitation` \eqn{s}, `limitation_exponent` \eqn{p} |
#' | | `production`, `growth` \eqn{r}, `crowding` \eqn{b}, `capacity` \eqn{K}, `shape` \eqn{q} |
#' | | `constant`: is the biomass held fixed? |
#' | `$links` | `resource`, `consumer`, `preference` \eqn{w}, `gain` \eqn{g}, `loss` \eqn{l} |
#' | `$competition` | `species` \eqn{j}, `competitor` \eqn{k}, `strength` \eqn{c} |
#' | `$forcing` | the parameters that vary periodically, if any |
#'
#' \eqn{H} is in units of biomass to the power \eqn{n}. Production per unit biomass, \eqn{P / B}, is
#'
#' | `production` | \eqn{P / B} |
#' |---|---|
#' | `"logistic"` | \eqn{r - b B}, so that \eqn{K = r / b} |
#' | `"exponential"` | \eqn{r (\exp(q (K - B)) - 1)} |
#' | `"bellows"` | \eqn{r (2 K^q / (K^q + B^q) - 1)} |
#' | `"exponential_map"` | \eqn{r \exp(q (K - B))} |
#' | `"bellows_map"` | \eqn{r / (K^q + B^q)} |
#' | `"allee"` | \eqn{r (1 - B / K) B / (B + q)} |
#'
#' @section Lotka-Volterra models:
#' [glv_model()] gives \eqn{dB_i/dt = B_i (r_i + \sum_j A_{ij} B_j)}, and holds `$r` and `$A`.
#'
#' @section Other parts:
#' A model may carry its own `$equilibrium`, `$initial` state and `$extinction` thresholds, which
#' [simulate()] then uses. It may also carry the `$web` that it was made from. A function that needs
#' a web, and is given a model, uses this one. The web changes when you add or remove species or
#' links. Its measurements do not change when you change parameters.
#'
#' `$settings` holds the arguments that the model was built with, which [set_parameters()] can
#' change. After an edit, `$reference` holds the steady state that the model was built at. `$terms`
#' holds your own terms. Their parameters are in `$parameters`, or in `$species` if they have a
#' value for each species. `$notes` records what was dropped or assumed.
#'
#' `as.data.frame()` gives the parameters by species. With `table = "variables"` it gives each
#' variable's `role`: a population, a pool or an [auxiliary][add_term].
#' [autoplot()][autoplot.trophodyn_model] draws the fluxes or the Jacobian.
#'
#' @examples
#' model <- parameterise(benguela, response = "type2")
#' model
#' head(as.data.frame(model))
#' autoplot(model)
#' @name trophodyn-models
NULL

#' Make a model of either kind
#' @param equations Named list: `species` and the other parts that hold the parameters.
#' @param class Character vector.
#' @param label String: what kind of model it is, for printing.
#' @param equilibrium,initial,extinction Numeric vectors by species, or empty for none.
#' @param notes Character vector.
#' @param method String, as from `fitting_method()`.
#' @param ... Further named parts, such as `web`.
#' @noRd
new_model <- function(equations, class, label, equilibrium = NULL, initial = NULL,
                      extinction = NULL, notes = character(), method = "none", ...) {
  by_species <- function(x) {
    if (length(x) > 0) stats::setNames(as.double(x), equations$species$species)
  }
  states <- list(equilibrium = equilibrium, initial = initial, extinction = extinction)
  about <- list(label = label, notes = notes, method = method, ...)
  parts <- c(equations, lapply(states, by_species), about)
  new_object(parts, c(class, "trophodyn_model"))
}

#' Make a flow model from valid tables, with defaults for the parameters left out
#' @param species,links,competition Data frames, or lists of columns, as in `?trophodyn-models`.
#' @param forcing Data frame or `NULL`. A row multiplies one value of a `parameter` by 1 +
#'   `amplitude` times a wave of some `shape`, `period`, `phase` and `duty`. The value is that of
#'   `species`; for a link, `species` is the consumer and `other` the resource, and for competition
#'   `other` is the competitor.
#' @param ... Passed to `new_model()`.
#' @param class Character vector of further classes.
#' @noRd
new_flow_model <- function(species, links, competition = NULL, forcing = NULL, ..., class = NULL) {
  complete <- function(columns, table, keys, others = list()) {
    columns <- as.list(columns)
    own <- flow_parameters$table == table
    defaults <- as.list(stats::setNames(flow_parameters$default[own], flow_parameters$name[own]))
    defaults <- c(others, defaults)
    for (key in keys) columns[[key]] <- as.character(columns[[key]])
    for (name in names(defaults)) {
      columns[[name]] <- rep_len(columns[[name]] %||% defaults[[name]], length(columns[[keys[1]]]))
    }
    plain_table(columns, c(keys, names(defaults)))
  }
  forms <- list(production = "logistic", constant = FALSE)
  equations <- list(
    species = show_capacity(complete(species, "species", "species", forms)),
    links = complete(links, "links", c("resource", "consumer")),
    competition = complete(competition, "competition", c("species", "competitor")),
    forcing = forcing
  )
  new_model(equations, c(class, "trophodyn_flow"), ...)
}

#' Find the logistic producers, and set their `capacity` to growth / crowding
#'
#' That column is only for the user to read: C++ uses their `crowding`.
#' @param species Data frame of a flow model.
#' @noRd
is_logistic <- function(species) species$production == "logistic" & species$growth > 0

logistic_names <- function(species) {
  if (!is.null(species[["production"]])) species$species[is_logistic(species)]
}

uncrowded_names <- function(species) {
  intersect(logistic_names(species), species$species[species[["crowding"]] == 0])
}

show_capacity <- function(species) {
  columns <- unclass(species)
  capacity <- columns$growth / columns$crowding
  known <- which(is_logistic(columns) & capacity > 1e-300 & capacity < Inf)
  columns$capacity[known] <- capacity[known]
  `oldClass<-`(columns, oldClass(species))
}

#' Make a Lotka-Volterra model from valid parameters
#' @param species Character vector.
#' @param r Numeric vector.
#' @param A Numeric matrix.
#' @param replicator Flag: is it the replicator form, in which the state is divided by its sum and
#'   the mean growth is subtracted?
#' @inheritParams new_flow_model
#' @noRd
new_lv_model <- function(species, r, A, replicator = FALSE, ..., class = NULL) {
  equations <- list(
    species = plain_table(list(species = species)),
    r = stats::setNames(as.double(r), species),
    A = matrix(as.double(A), length(species), dimnames = list(species, species)),
    replicator = replicator
  )
  new_model(equations, c(class, "trophodyn_lv"), ...)
}

#' Is this a model?
#' @param x Any value.
#' @inheritParams refuse
#' @param arg String: the name to blame.
#' @noRd
is_model <- function(x, call = caller_env(), arg = "x") {
  check_given(x, arg, call)
  inherits(x, "trophodyn_model")
}

#' Which kind a model is, whether it has further terms, and whether its rates vary with time
#' @param model A checked model.
#' @noRd
is_flow_model <- function(model) inherits(model, "trophodyn_flow")
has_terms <- function(model) length(.subset2(model, "terms")) > 0
is_forced <- function(model) length(timing_lines(model)) > 0

#' A template for each way in which a model's rates vary with time
#' @param model A checked model.
#' @noRd
timing_lines <- function(model) {
  c(
    if (NROW(model[["forcing"]]) > 0) "{.arg model} is forced periodically",
    if (has_terms(model)) unlist(ask_terms(model, "timed"))
  )
}

#' How a model's feeding was fitted to a steady state: `"balanced"`, `"naive"` or `"none"`
#' @param model A checked model.
#' @noRd
fitting_method <- function(model) upgrade(model)[["method"]] %||% "none"

#' @export
print.trophodyn_model <- function(x, ...) {
  check_model(x)
  size <- paste(with_commas(length(living_names(x))), "species")
  links <- nrow(x[["links"]])
  print_summary(
    x, paste0(x$label, ": ", size, if (!is.null(links)) text_of(", {links} link{?s}")),
    term_lines(x),
    if (NROW(x[["forcing"]]) > 0) {
      paste("Forced periodically:", toString(unique(x$forcing$parameter)))
    },
    if (!is.null(x$equilibrium)) {
      span <- unique(vapply(range(x$equilibrium), format, "", digits = 3))
      paste("Steady-state biomass:", paste(span, collapse = " to "))
    }
  )
}

#' @export
as.data.frame.trophodyn_model <- function(x, ..., table = "species") {
  check_model(x)
  tables <- c("species", "links", "interactions", "fluxes", "variables")
  if (check_choice(table, tables) != "species") {
    return(switch(table,
      links = x[["links"]] %||% web_of(x)$links,
      interactions = model_interactions(x) %||% refuse("The model has no non-trophic links."),
      fluxes = fluxes(x, table = TRUE),
      variables = variable_table(x)
    ))
  }
  if (!is_flow_model(x)) {
    return(cbind(x$species, r = unname(x$r), self_effect = unname(diag(x$A))))
  }
  balance <- x[["balance"]]
  if (is.null(balance)) x$species else cbind(balance, x$species[-1])
}
