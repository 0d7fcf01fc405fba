# How the unknowns of a fit become values of the model; see src/fit/slots.h.

# Parameters from 0 to 1 that a fit can move without changing any flow at the steady state.
balanced_shares <- c("saturation", "self_regulation")

# The stored parameters that change when one of these is fitted.
slot_parameters <- list(
  saturation = c("half_saturation", "handling"),
  self_regulation = c("mortality", "self_limitation"),
  capacity = "crowding"
)

#' How `saturation` or `self_regulation` is split between two stored parameters, by species
#'
#' The result has `per`, `total` and the present `share` s. The first of the `slot_parameters` is
#' `(1 - s) * total`, and the second is `s * total / per`.
#' @param model A checked flow model.
#' @param share String: one of `balanced_shares`.
#' @inheritParams refuse
#' @noRd
share_parts <- function(model, share, call) {
  species <- model$species
  biomass <- reference_state(model)
  if (is.null(biomass) || share == "saturation" && length(terms_of(model, "response")) > 0) {
    refuse(c(
      "{.field {share}} needs a model with a steady state, and with built-in feeding.",
      i = "Fit {.field {slot_parameters[[share]]}} instead."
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
  total <- ifelse(species$species %in% consumer & per > 0, parts[[1]] + parts[[2]] * per, 0)
  list(per = unname(per), total = total, share = unname(parts[[2]] * per / total))
}

#' A share's first guess by species: the model's own, or 0.2 if that is 0; 0 if it does not apply
#' @inheritParams share_parts
#' @noRd
share_guesses <- function(model, share, call) {
  parts <- share_parts(model, share, call)
  ifelse(parts$total > 0, ifelse(parts$share > 0, parts$share, 0.2), 0)
}

#' The values of the model that a fit moves, as a data frame with the fields of a `Slot`
#' @param model A checked model.
#' @param chosen List from `parameter_unknowns()`.
#' @inheritParams share_parts
#' @noRd
fitted_slots <- function(model, chosen, call) {
  values <- chosen$values
  slots <- function(name, rows, factor, offset = 0, over = rows$unknown, under = 0) {
    columns <- list(
      parameter = name, index = rows$index, column = rows$column, offset = offset, factor = factor,
      over = over, under = under
    )
    plain_table(lapply(columns, rep_len, nrow(rows)))
  }
  flow <- is_flow_model(model)
  is_share <- values$parameter %in% setdiff(balanced_shares, parameter_table(model)$name)
  logistic <- if (flow) model$species$species[is_logistic(model$species)]
  is_capacity <- values$parameter == "capacity" & values$species %in% logistic
  direct <- values[!is_share & !is_capacity, ]
  made <- list(slots(direct$parameter, direct, sign(direct$value - direct$shift), direct$shift))
  for (rows in split(values[is_share, ], values$parameter[is_share])) {
    parts <- lapply(share_parts(model, rows$parameter[1], call), `[`, rows$index)
    names <- slot_parameters[[rows$parameter[1]]]
    made <- c(made, list(
      slots(names[1], rows, -parts$total, parts$total),
      slots(names[2], rows, parts$total / parts$per)
    ))
  }
  if (flow) {
    # Crowding is growth / capacity, so it moves with a fitted capacity. It also moves with a fitted
    # growth if the capacity is fitted too, or follows a series.
    growing <- values[values$parameter == "growth" & values$species %in% logistic, ]
    rows <- values[is_capacity, ]
    over <- given_or(growing$unknown[match(rows$species, growing$species)], 0)
    factor <- ifelse(over > 0, 1, model$species$growth[rows$index])
    followed <- Filter(function(term) isTRUE(term$capacity), terms_of(model, "series"))
    growing <- growing[growing$species %in% unlist(lapply(followed, `[[`, "species")), ]
    made <- c(made, list(
      slots("crowding", rows, factor, over = over, under = rows$unknown),
      slots("crowding", growing, 1 / model$species$capacity[growing$index])
    ))
  }
  made <- plain_table(bind_rows(made))
  refuse_culprits(
    made$parameter[duplicated(made[c("parameter", "index", "column")])],
    "Two of the {.arg parameters} would both set", "Fit only one of them.", call
  )
  made
}

#' The slots, as C++ takes them
#' @param slots Data frame from `fitted_slots()`.
#' @inheritParams fitted_slots
#' @noRd
core_slots <- function(slots, model) c(list(name = core_names(slots$parameter, model)), slots[-1])

#' The values that some unknowns give to slots
#' @inheritParams with_unknowns
#' @noRd
slot_values <- function(slots, x) {
  slots$offset + slots$factor * exp(c(0, x)[slots$over + 1] - c(0, x)[slots$under + 1])
}

#' A model with the values that some unknowns stand for
#' @param x Numeric vector.
#' @inheritParams core_slots
#' @noRd
with_unknowns <- function(model, slots, x) {
  values <- slot_values(slots, x)
  for (rows in split(seq_along(values), slots$parameter)) {
    name <- slots$parameter[rows[1]]
    if (slots$column[rows[1]] > 0) {
      model$A[cbind(slots$index[rows], slots$column[rows])] <- values[rows]
    } else {
      now <- replace(parameter_values(model, name)$values, slots$index[rows], values[rows])
      model <- with_parameter_values(model, name, now)
    }
  }
  if (is_flow_model(model)) model$species <- show_capacity(model$species)
  model
}
