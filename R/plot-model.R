#' Draw the fluxes or the Jacobian of a model
#'
#' @param object A model.
#' @param show String: `"fluxes"` draws the [flow diagram][autoplot.foodweb]. `"jacobian"` draws the
#'   sign and size of each species' direct effect on each other. `"interactions"` draws the
#'   [non-trophic links][interactions]. `NULL` takes `"fluxes"` for a model with links, and
#'   `"jacobian"` otherwise.
#' @param state The biomasses at which to draw the model, as in [fluxes()]. `NULL` takes the steady
#'   state from [equilibrium()]. If there is none, the model is drawn at its initial state. So are
#'   its fluxes if nothing is eaten at the steady state. The subtitle says when this happens.
#' @param time Number: the time at which to draw a model with periodic forcing.
#' @inheritParams autoplot.foodweb
#' @param species For the Jacobian, the names of the species to draw, in order; or `NULL` for all.
#' @param against Another model to compare with, or `NULL`. Each flux is then coloured by the ratio
#'   of its values in the two models. Jacobians are drawn side by side.
#' @return A ggplot.
#' @examples
#' model <- parameterise(benguela, self_regulation = 0.5)
#' autoplot(model)
#' autoplot(model, "jacobian")
#' fished <- set_parameters(model, harvest = c(Hakes = 0.02))
#' autoplot(fished, against = model)
#' @export
autoplot.trophodyn_model <- function(object, show = NULL, state = NULL, time = 0, labels = NULL,
                                     ..., colour = NULL, threshold = NULL, species = NULL,
                                     against = NULL, names = NULL, color = NULL) {
  colour <- either_spelling(colour, color)
  names <- compared_names(names, substitute(object), substitute(against), is.null(against))
  check_no_dots(...)
  check_model(object)
  if (!is.null(against)) check_model(against)
  show <- show %||% if (NROW(object[["links"]]) > 0) "fluxes" else "jacobian"
  if (check_choice(show, c("fluxes", "jacobian", "interactions")) == "interactions") {
    if (length(c(state, colour, threshold, species, against)) > 0 || !missing(time)) {
      refuse("The plot of non-trophic links takes no argument but {.arg labels}.")
    }
    return(interactions_plot(with_interactions(web_of(object), model_interactions(object)), labels))
  }
  is_fluxes <- show == "fluxes"
  unused <- if (is_fluxes) list(species = species) else list(colour = colour, threshold = threshold)
  unused <- base::names(Filter(Negate(is.null), unused))
  if (length(unused) > 0) {
    refuse("{.arg {unused}} {?has/have} no use with {.code show = \"{show}\"}.")
  }
  models <- c(list(object), if (!is.null(against)) list(against))
  drawn <- lapply(models, function(model) {
    if (is.null(state)) state_to_draw(model, show) else list(state = state)
  })
  states <- lapply(drawn, `[[`, "state")
  subtitles <- unlist(Map(function(one, name) {
    if (!is.null(one$subtitle)) paste0(one$subtitle, name)
  }, drawn, if (is.null(against)) "" else paste0(" (", names, ")")))
  call <- environment()
  figure <- if (is_fluxes) {
    flows <- Map(function(model, state) model_flows(model, state, time, call), models, states)
    if (is.null(against)) {
      colouring <- species_colouring(colour, object$species$species, object)
      flow_diagram(flows[[1]], labels, threshold, colouring)
    } else {
      if (!is.null(colour)) refuse("{.arg colour} is for a single model.")
      compare_flows(flows, names, labels, threshold)
    }
  } else {
    jacobian_plot(Map(jacobian, models, states, list(time)), models, names, species, labels)
  }
  figure + ggplot2::labs(subtitle = if (length(subtitles) > 0) paste(subtitles, collapse = "\n"))
}

#' The `state` at which to draw a model, with a `subtitle` unless it is the model's stored one
#' @param model A checked model.
#' @param show String, as in `autoplot()`.
#' @noRd
state_to_draw <- function(model, show) {
  steady <- tryCatch(quietly(equilibrium(model)), trophodyn_error = function(error) NULL)
  start <- model$equilibrium %||% usual_start(model)
  idle <- is.null(steady) || show == "fluxes" && !any(fluxes(model, steady) > 0)
  if (idle) {
    reason <- if (is.null(steady)) "no steady state was found" else "nothing is eaten in the end"
    return(list(state = start, subtitle = paste("At the initial state:", reason)))
  }
  lost <- sum(steady == 0)
  list(state = steady, subtitle = if (!identical(steady, model$equilibrium)) {
    paste0("At the steady state", if (lost > 0) text_of(", where {lost} species {?is/are} extinct"))
  })
}

#' What a flow diagram shows of a model, as `balanced_flows()` gives it
#' @param model A checked model.
#' @inheritParams fluxes
#' @inheritParams refuse
#' @noRd
model_flows <- function(model, state, time, call) {
  state <- model_state(model, check_model(model), state, call = call)
  links <- fluxes(model, state, time, table = TRUE)
  names <- model$species$species
  kind <- ifelse(names %in% links$consumer, "Consumer", "Producer")
  kind[names %in% pool_names(model)] <- "Non-living"
  fished <- rowSums(model$species[intersect(of_all_kinds("caught"), names(model$species))]) > 0
  list(
    nodes = data.frame(species = names, biomass = state[seq_along(names)], kind, fished),
    links = links, units = model_units(model, names)
  )
}

#' One Jacobian as a matrix of colours, or two side by side
#' @param jacobians,models Lists of matrices, and of the checked models that they belong to.
#' @inheritParams autoplot.trophodyn_model
#' @inheritParams refuse
#' @noRd
jacobian_plot <- function(jacobians, models, names, species, labels, call = caller_env()) {
  all <- unique(unlist(lapply(jacobians, rownames)))
  shown <- all[check_species(species %||% all, all, "species", call)]
  effects <- do.call(rbind, Map(function(cells, name) {
    data.frame(
      row = rownames(cells)[row(cells)], column = colnames(cells)[col(cells)], value = c(cells),
      model = factor(name, names %||% name)
    )
  }, jacobians, names %||% ""))
  named <- all[chosen_labels(labels, all, TRUE, call)]
  # An effect is a rate only between variables that share a unit, as the members of a web do.
  members <- unlist(lapply(models, nested, "web", "species", "species"))
  units <- if (all(shown %in% members)) shared_units(lapply(models, model_units))
  legend <- unit_title("Effect", "rate", units)
  titles <- c(legend = legend, x = "Effect of species", y = "On species")
  effects_plot(effects, shown, shown, named, titles, length(jacobians), call) +
    if (length(jacobians) > 1) ggplot2::facet_wrap("model")
}
