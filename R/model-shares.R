# The settings `saturation` and `self_regulation` act on one consumer alone, and are worked out from
# that consumer's rates. So any flow model takes them, even after edits.

# Parameters from 0 to 1 that can move without changing any flow at the steady state.
balanced_shares <- c("saturation", "self_regulation")

# The stored parameters that change when one of these is fitted.
slot_parameters <- list(
  saturation = c("half_saturation", "handling"),
  self_regulation = c("mortality", "self_limitation"),
  capacity = "crowding"
)

#' How `saturation` or `self_regulation` is split between two stored parameters, by species
#'
#' The result has `per`, `total`, `fixed` and the present `share` s. The first of the
#' `slot_parameters` is `(1 - s) * total`, and the second is `fixed + s * total / per`.
#' @param model A checked flow model.
#' @param share String: one of `balanced_shares`.
#' @inheritParams refuse
#' @noRd
share_parts <- function(model, share, call) {
  species <- model$species
  biomass <- reference_state(model)
  if (is.null(biomass) || share == "saturation" && has_own_response(model)) {
    refuse(c(
      "{.field {share}} needs a model with a steady state, and with built-in feeding.",
      i = "Use {.field {slot_parameters[[share]]}} instead."
    ), call)
  }
  consumer <- factor(model$links$consumer, species$species)
  per <- if (share == "saturation") {
    offers <- model$links$preference * biomass[model$links$resource]^species$hill[consumer]
    vapply(split(offers, consumer), sum, 1) + species[["imported"]] %||% 0
  } else {
    biomass^(species$limitation_exponent - 1)
  }
  parts <- species[slot_parameters[[share]]]
  # The `self_limitation` that parameterise() was given comes on top of the regulation.
  given <- if (share == "self_regulation") model[["settings"]]$values$self_limitation
  fixed <- pmin(given_or(unname(given[species$species]) %||% (0 * per), 0), parts[[2]])
  parts[[2]] <- parts[[2]] - fixed
  total <- ifelse(species$species %in% consumer & per > 0, parts[[1]] + parts[[2]] * per, 0)
  list(per = unname(per), total = total, fixed = fixed, share = unname(parts[[2]] * per / total))
}

#' A model with a user's value of a share
#' @inheritParams share_parts
#' @param value Any value.
#' @noRd
with_share <- function(model, share, value, call) {
  names <- model$species$species
  parts <- share_parts(model, share, call)
  applies <- parts$total > 0 & (share != "saturation" | model$species$handling > 0)
  bounds <- if (share == "saturation") list(above = 0, below = 1) else list(min = 0, max = 1)
  values <- rlang::exec(
    check_per_species, value, names, !!!bounds,
    default = 0.5, arg = share, call = call
  )
  named <- names %in% (names(named_vector(value)) %||% names)
  if (!any(named & applies)) {
    refuse(c(
      "There is no {.field {share}} to set{if (all(named)) '' else ' for those species'}.",
      i = if (share == "saturation") {
        "It is for consumers whose feeding saturates, as with {.code response = \"type2\"}."
      } else {
        "It is for consumers with some {.field mortality}."
      }
    ), call)
  }
  inform(unused_for(value, !applies, names, "does not apply to them", share))
  at <- which(named & applies)
  parts <- lapply(c(parts, list(new = values)), `[`, at)
  rates <- model$species[at, ]
  rates[slot_parameters[[share]]] <- list(
    (1 - parts$new) * parts$total, parts$fixed + parts$new * parts$total / parts$per
  )
  if (share == "saturation") {
    # Scaling all four alike changes no rate, and leaves `handling` as parameterise() does.
    scaled <- c("intake", "half_saturation", "handling", "interference")
    rates[scaled] <- rates[scaled] * model$species$handling[at] / rates$handling
  } else if (!is.null(model[["balance"]])) {
    relief <- model$species$mortality[at] - rates$mortality
    model$balance$net_growth[at] <- model$balance$net_growth[at] + relief
  }
  for (name in names(rates)) model$species[[name]][at] <- rates[[name]]
  with_share_argument(model, share, if (is_one_number(value)) value else values, names[at])
}

#' A model that remembers a share as if `parameterise()` had been given it
#' @inheritParams share_parts
#' @param values One number for all, or a numeric vector by species.
#' @param changed Character vector: the species whose share is new.
#' @noRd
with_share_argument <- function(model, share, values, changed) {
  settings <- model[["settings"]]
  if (!identical(settings[["constructor"]], "parameterise")) {
    return(model)
  }
  if (length(values) > 1) {
    names <- settings$input$species$species
    usual <- formals(parameterise)[[share]]
    old <- check_per_species(settings$arguments[[share]] %||% usual, names, default = usual)
    new <- values[match(names, model$species$species)]
    values <- stats::setNames(ifelse(names %in% changed, new, old), names)
  }
  model$settings$arguments[[share]] <- values
  model
}
