# What may be set, and how far. These rules serve every way of changing a parameter: setting it, a
# wave, a series, a factor and a fit. The least values come from C++, which also rejects any state
# at which a factor passes them.

#' Refuse to change a parameter for species that do not have its process
#' @param model A checked model.
#' @param name String: a parameter.
#' @param changed Character vector of species.
#' @param value Any value: what the user gave, if it is being set.
#' @inheritParams refuse
#' @noRd
check_has_parameter <- function(model, name, changed, call, value = NULL) {
  if (table_of_parameter(model, name) %in% "species") {
    ask_terms(model, "forbids", name, changed, value, call)
  }
}

#' The least value of a parameter
#' @inheritParams check_has_parameter
#' @noRd
least_value <- function(model, name) {
  declared <- unclass(parameter_table(model))
  declared$least[match(name, declared$name)]
}

#' For each value of a parameter, the smallest factor by which periodic forcing multiplies it
#' @inheritParams check_has_parameter
#' @noRd
wave_troughs <- function(model, name) {
  now <- parameter_values(model, name)
  waves <- model[["forcing"]][model[["forcing"]]$parameter == name, ]
  at <- match(value_keys(waves), value_keys(now))
  troughs <- rep(1, length(now$values))
  for (k in seq_along(at)) troughs[at[k]] <- troughs[at[k]] * (1 - abs(waves$amplitude[k]))
  troughs
}

#' Refuse waves that take some parameters below their least values
#' @param names Character vector of parameters.
#' @inheritParams check_has_parameter
#' @noRd
check_waves <- function(model, names, call) {
  for (name in unique(names[names %in% .subset2(model, "forcing")$parameter])) {
    now <- parameter_values(model, name)
    for (term in series_terms(model, name)) {
      follows <- value_keys(now) %in% value_keys(term)
      unit <- if (isTRUE(term[["relative"]])) now$values[follows] else 1
      if (is.null(term[["curves"]])) now$values[follows] <- unit * min(term$value)
    }
    troughs <- wave_troughs(model, name)
    widest <- min((1 - least_value(model, name) / now$values)[troughs < 1], 1, na.rm = TRUE)
    remedy <- paste0("Use an {.arg amplitude} below ", signif(widest, 3), ".")
    check_reach(model, name, now$species, now$values * troughs, remedy, call)
  }
}

#' Refuse a factor that takes a parameter below its least value at every state
#' @param rows Data frame from `acting_values()`.
#' @param parsed List from `state_formula()`.
#' @inheritParams check_has_parameter
#' @noRd
check_factor <- function(model, rows, parsed, call) {
  name <- rows$parameter[1]
  now <- parameter_values(model, name)
  ranges <- c(rlang::rep_named(parsed$amounts, list(c(0, 1e100))), lapply(parsed$values, range))
  factors <- tree_range(parsed$tree, ranges)
  chosen <- value_keys(now) %in% value_keys(rows) & now$values != 0
  highest <- pmax(now$values * factors[1], now$values * factors[2])
  remedy <- "Keep {.arg factor} in range, as with {.fn max}."
  check_reach(model, name, now$species[chosen], highest[chosen], remedy, call)
}

#' Refuse values that a parameter would reach, if they are below its least
#' @param species,values Character and numeric vectors of one length.
#' @param remedy String of ours: a cli template.
#' @inheritParams check_has_parameter
#' @noRd
check_reach <- function(model, name, species, values, remedy, call) {
  least <- least_value(model, name)
  below <- which(values < least)
  if (length(below) == 0) {
    return()
  }
  bound <- if (least > 0 && least < 1e-300) "above 0" else paste("at least", signif(least, 7))
  whose <- stats::na.omit(unique(species[below]))
  refuse(c(
    paste0(
      "{.field {name}} would reach {signif(min(values[below]), 4)}",
      if (length(whose) > 0) " for {.val {few(whose)}}", ", but must be ", bound, "."
    ),
    i = remedy
  ), call)
}
