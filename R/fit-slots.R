# How the unknowns of a fit become values of the model. A slot is one value of the model that the
# fit moves; see src/fit/slots.h.

#' The values of the model that a fit moves, as a data frame with the fields of a `Slot`
#' @param model A checked model.
#' @param chosen List from `parameter_unknowns()`.
#' @inheritParams share_parts
#' @noRd
fitted_slots <- function(model, chosen, call) {
  values <- chosen$values[!is_rebuilding(chosen$values$parameter, model), ]
  slots <- function(name, rows, factor, offset = 0, over = rows$unknown, under = 0) {
    columns <- list(
      parameter = name, index = rows$index, column = rows$column, offset = offset, factor = factor,
      over = over, under = under, linear = rows$linear
    )
    plain_table(lapply(columns, rep_len, nrow(rows)))
  }
  is_share <- values$parameter %in% setdiff(balanced_shares, parameter_table(model)$name)
  logistic <- logistic_names(model$species)
  is_capacity <- values$parameter == "capacity" & values$species %in% logistic
  is_link <- values$parameter == "vulnerability" & !is.na(values$other)
  direct <- values[!is_share & !is_capacity & !is_link, ]
  places <- ifelse(is_wave_value(direct$parameter, model), "wave ", "")
  made <- list(slots(
    paste0(places, direct$parameter), direct, chosen$unknowns$sign[direct$unknown], direct$shift
  ))
  if (any(is_link)) {
    # A link's vulnerability is kept as its excess over 1, relative to that of its consumer.
    links <- values[is_link, ]
    consumers <- direct[direct$parameter == "vulnerability", ]
    under <- given_or(consumers$unknown[match(links$species, consumers$species)], 0)
    excess <- model$species$vulnerability[match(links$species, model$species$species)] - 1
    made <- c(
      made,
      list(slots("relative_vulnerability", links, ifelse(under > 0, 1, 1 / excess), under = under))
    )
  }
  for (rows in split(values[is_share, ], values$parameter[is_share])) {
    parts <- lapply(share_parts(model, rows$parameter[1], call), `[`, rows$index)
    names <- slot_parameters[[rows$parameter[1]]]
    made <- c(made, list(
      slots(names[1], rows, -parts$total, parts$total),
      slots(names[2], rows, parts$total / parts$per, parts$fixed)
    ))
  }
  if (length(logistic) > 0) {
    # Crowding is growth / capacity, so it moves with a fitted capacity. It also moves with a fitted
    # growth if the capacity is fitted too, or follows a series.
    growing <- values[values$parameter == "growth" & values$species %in% logistic, ]
    rows <- values[is_capacity, ]
    over <- given_or(growing$unknown[match(rows$species, growing$species)], 0)
    factor <- ifelse(over > 0, 1, model$species$growth[rows$index])
    followed <- Filter(function(term) isTRUE(term$capacity), terms_of(model, "series"))
    growing <- growing[growing$species %in% unlist(lapply(followed, `[[`, "species")), ]
    refuse_culprits(
      chosen$unknowns$term[intersect(over, which(chosen$unknowns$linear))],
      "A fitted capacity needs a growth that keeps its sign, unlike",
      "Fit {.field crowding} in its place.", call
    )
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

#' A fit's slots and powers, as C++ takes them
#' @param setup List: the `$setup` of a fit.
#' @inheritParams fitted_slots
#' @noRd
core_slots <- function(setup, model) {
  named <- function(table) c(list(name = core_names(table$parameter, model)), table[-1])
  c(named(setup$slots), if (NROW(setup[["powers"]]) > 0) list(powers = named(setup$powers)))
}

#' The values that some unknowns give to slots
#' @param slots Data frame from `fitted_slots()`.
#' @inheritParams with_unknowns
#' @noRd
slot_values <- function(slots, x) {
  position <- c(0, x)[slots$over + 1] - c(0, x)[slots$under + 1]
  slots$offset + slots$factor * ifelse(slots$linear, position, exp(position))
}

#' The values that a model has in some places, `NA` where it has none; and a model with new ones
#' @param places Data frame of `parameter`, `index` and `column`.
#' @param values Numeric vector.
#' @inheritParams fitted_slots
#' @noRd
values_in_places <- function(model, places) {
  values <- wave_values(model, places)
  for (name in intersect(places$parameter, parameter_table(model)$name)) {
    own <- places$parameter == name
    values[own] <- values_of(model, name)[place_positions(model, places)[own]]
  }
  values
}

with_values_in_places <- function(model, places, values) {
  model <- with_wave_values(model, places, values)
  for (name in setdiff(places$parameter, core_choices$wave_value)) {
    own <- places$parameter == name
    now <- replace(values_of(model, name), place_positions(model, places)[own], values[own])
    model <- with_parameter_values(model, name, now)
  }
  equations_of(model)$refreshed(model)
}

place_positions <- function(model, places) {
  places$index + pmax(places$column - 1, 0) * nrow(model$species)
}

#' A model with the values that some unknowns stand for, as `Slots::filled()` makes it in C++
#' @inheritParams core_slots
#' @param x Numeric vector.
#' @noRd
with_unknowns <- function(model, setup, x) {
  model <- with_values_in_places(model, setup$slots, slot_values(setup$slots, x))
  for (unknown in unique(setup[["powers"]]$unknown)) {
    powers <- setup$powers[setup$powers$unknown == unknown, ]
    scale <- exp(powers$power * (x[unknown] - powers$centre))
    model <- with_values_in_places(model, powers, values_in_places(model, powers) * scale)
  }
  model
}
