# The unknowns of a fit. Each is a number x, which stands for the value shift + sign * exp(x). One
# that is `linear` may pass through 0, and stands for sign * x: its `sign` is then its unit.

# A fit moves no value further than this factor from its first guess.
widest_move <- 1e6
# In a larger model, the zeros of `A` are too many to list.
most_blank_species <- 100

#' Rows of the table of unknowns
#' @param kind String: `"parameter"`, `"initial"`, `"scale"`, `"process"` or `"sigma"`.
#' @param parameter,term,species,other,series Character vectors: what each is, and its name.
#' @param value Numeric vector: the first guesses.
#' @param shift,least,most Numbers: the value at a size of 0, and the range allowed.
#' @param linear Logical vector.
#' @noRd
new_unknowns <- function(kind, parameter, term, value, species = NA, other = NA, series = NA,
                         shift = 0, least = -Inf, most = Inf, linear = FALSE) {
  text <- list(
    term = term, kind = kind, parameter = parameter, species = species, other = other,
    series = series
  )
  numbers <- list(
    shift = shift, sign = sign(value - shift), least = least, most = most, linear = linear
  )
  unknowns <- plain_table(lapply(c(lapply(text, as.character), numbers), rep_len, length(value)))
  unknowns$sign[unknowns$linear] <- 1
  unknowns$x <- unknown_positions(unknowns, value)
  unknowns
}

#' The values that unknowns stand for, their derivatives, and the unknowns for some values
#' @param unknowns Data frame.
#' @param x,values Numeric vectors by unknown, or matrices with a row for each.
#' @noRd
unknown_values <- function(unknowns, x = unknowns$x) {
  logarithmic <- rep_len(!unknowns$linear, length(x))
  x[logarithmic] <- exp(x[logarithmic])
  unknowns$shift + unknowns$sign * x
}

unknown_slopes <- function(unknowns) unknowns$sign * ifelse(unknowns$linear, 1, exp(unknowns$x))

unknown_positions <- function(unknowns, values) {
  x <- (values - unknowns$shift) / unknowns$sign
  logarithmic <- rep_len(!unknowns$linear, length(x))
  x[logarithmic] <- log(pmax(x[logarithmic], 0))
  x
}

#' The `unknowns` among a model's parameters, and the `values` of the model that each stands for
#' @param model A checked model.
#' @param parameters List from `check_fitted_parameters()`.
#' @param options List with `shared` and `any_sign`, which may be any values.
#' @inheritParams refuse
#' @noRd
parameter_unknowns <- function(model, parameters, options, call) {
  shared <- options$shared
  if (!is.null(shared)) check_choices(shared, union(names(parameters), "scale"), call = call)
  values <- Map(chosen_values, names(parameters), parameters, list(model), list(call))
  values <- plain_table(bind_rows(unname(values)))
  values <- plain_table(values[!duplicated(values$term), ])
  keys <- ifelse(values$parameter %in% shared, values$parameter, values$term)
  values$unknown <- match(keys, unique(keys))
  values$centre <- unfitted_values(model, values)
  values <- with_free_signs(values, options$any_sign, call)
  first <- values[!duplicated(values$unknown), ]
  size <- values$value - values$shift
  opposed <- sign(size) != sign(first$value - first$shift)[values$unknown]
  refuse_culprits(
    values$parameter[opposed & !values$linear],
    "Values of opposite signs cannot be shared, as in", "Name those of one sign.", call
  )
  for (k in which(tabulate(values$unknown) > 1)) {
    owners <- paste(unique(values$species[values$unknown == k]), collapse = " + ")
    first$term[k] <- paste0(first$parameter[k], "[", owners, "]")
    first[k, c("species", "other")] <- NA
  }
  columns <- c("parameter", "term", "value", "species", "other", "shift", "least", "most", "linear")
  unknowns <- rlang::exec(new_unknowns, "parameter", !!!first[columns])
  mean_position <- function(value) {
    x <- ifelse(values$linear, value, log(abs(value - values$shift)))
    as.vector(tapply(x, values$unknown, mean))
  }
  unknowns$x <- mean_position(values$value)
  unknowns$centre <- mean_position(values$centre)
  list(unknowns = unknowns, values = values)
}

#' Some values, with those made `linear` that may change sign or that have no first guess
#' @param values Data frame from `fittable_values()`, with each one's `unknown` and `centre`.
#' @param any_sign Any value.
#' @inheritParams parameter_unknowns
#' @noRd
with_free_signs <- function(values, any_sign, call) {
  if (!is.null(any_sign)) check_choices(any_sign, union(values$parameter, values$term), call = call)
  freed <- values$parameter %in% any_sign | values$term %in% any_sign
  refuse_culprits(
    values$term[freed & (values$least >= 0 | !values$direct)],
    "{.arg any_sign} is for values that may be negative, and not for", "Leave them out of it.", call
  )
  blank <- (values$value == 0 | values$centre == 0) & values$direct
  # A species that speeds its own growth explodes, so only `any_sign` allows that.
  own <- values$column > 0 & values$column == values$index
  values$most[blank & own & !freed] <- 0
  values$linear <- values$unknown %in% values$unknown[values$linear | freed | blank]
  values
}

#' What is to be fitted, as a list named by parameter; `TRUE` stands for all of its values
#' @param parameters Any value.
#' @inheritParams parameter_unknowns
#' @noRd
check_fitted_parameters <- function(parameters, call) {
  check_given(parameters, call = call)
  listed <- if (is.character(parameters) || rlang::is_bare_list(parameters)) as.list(parameters)
  parts <- Map(function(name, part) {
    if (nzchar(name)) {
      return(stats::setNames(list(part %||% TRUE), name))
    }
    if (is.character(part) && !anyNA(part)) rlang::rep_named(part, list(TRUE))
  }, rlang::names2(listed), listed)
  if (length(parts) == 0 || any(lengths(parts) == 0)) {
    refuse(c(
      "{.arg parameters} must name what to fit, not be {describe(parameters)}.",
      i = "For example, {.code c(\"r\", \"A\")} or {.code list(\"growth\", mortality = \"Hake\")}."
    ), call)
  }
  do.call(c, unname(parts))
}

#' The names of the parameters that a fit needs its model to have
#' @inheritParams parameter_unknowns
#' @noRd
fitted_drivers <- function(parameters) {
  by_link <- names(parameters) == "vulnerability" & !vapply(lapply(parameters, dim), is.null, NA)
  c(names(parameters), if (any(by_link)) "relative_vulnerability")
}

#' The values of one parameter that a user chose
#' @param parameter String.
#' @param choice Any value: `TRUE`, species, or a table of pairs.
#' @inheritParams parameter_unknowns
#' @noRd
chosen_values <- function(parameter, choice, model, call) {
  check_choice(parameter, fittable_parameters(model), "parameters", call)
  by_link <- parameter == "vulnerability" && (is.data.frame(choice) || is.matrix(choice))
  values <- if (by_link) {
    link_vulnerability_values(model, call)
  } else {
    fittable_values(model, parameter, call)
  }
  names <- union(variable_names(model), owner_names(model, parameter))
  guessed <- values$value != 0 | values$shift < 0 | values$linear
  # Zeros are a part of the model's structure, unless all that is asked for is 0.
  blank <- !guessed & values$direct & values$usual
  if (isTRUE(choice)) {
    wanted <- if (any(values$usual & guessed)) values$usual & guessed else blank
    missed <- if (!any(wanted)) parameter
  } else if (is.data.frame(choice) || is.matrix(choice)) {
    pairs <- lapply(as.data.frame(choice), as.character)
    if (length(pairs) < 2 || anyNA(values$other)) {
      refuse("Only a parameter of pairs takes a table, which needs two columns of species.", call)
    }
    if (column_key(names(pairs)[1]) %in% c("predator", "consumer")) pairs <- pairs[2:1]
    terms <- paste0(parameter, "[", pairs[[1]], ", ", pairs[[2]], "]")
    wanted <- values$term %in% terms & (guessed | blank)
    missed <- setdiff(terms, values$term[wanted])
  } else {
    chosen <- names[check_species(choice, names, "parameters", call)]
    wanted <- values$species %in% chosen &
      (guessed | blank & !values$species %in% values$species[guessed])
    missed <- paste0(parameter, "[", setdiff(chosen, values$species[wanted]), "]", recycle0 = TRUE)
  }
  refuse_culprits(
    c(missed, if (!any(wanted) && length(missed) == 0) parameter),
    "The model has no value that a fit can move for",
    if (parameter %in% ecopath_settings && is_setting(parameter, model)) {
      "The balance solved for that. Fit one of the inputs that it was given."
    } else {
      "Give it a first guess other than 0 with {.fn set_parameters}. A link is a resource and
       then its consumer."
    },
    call
  )
  followed <- wanted & follows_series(model, values)
  if (any(followed) && isTRUE(choice) && any(wanted & !followed)) {
    add_note("Did not fit {.val {few(values$term[followed])}}, which a series sets.")
  } else {
    refuse_culprits(values$term[followed], "A series sets", "Leave it out of the fit.", call)
  }
  plain_table(values[wanted & !followed, ])
}

#' The parameters in which the rates have derivatives
#' @inheritParams parameter_unknowns
#' @noRd
fittable_parameters <- function(model) {
  table <- parameter_table(model)
  own <- table$name[table$variable | table$name %in% c("hill", energy_parameters)]
  waves <- if (!is.null(model[["forcing"]])) names(wave_units)
  union(c(own, waves), setdiff(numeric_settings(model), "biomass"))
}

#' Every value of a parameter, as a table
#'
#' The columns are its `term`, `species`, `other`, `index`, `column` in `A`, `value`, `shift`,
#' `least` and `most`, and three flags. `usual` says whether the value is fitted by default, and
#' `linear` whether it is always fitted on a linear scale. `direct` says whether it can be: the
#' model must store the value as it is, and allow it to be 0.
#' @inheritParams chosen_values
#' @noRd
fittable_values <- function(model, parameter, call) {
  names <- model$species$species
  declared <- parameter_table(model)
  row <- match(parameter, declared$name)
  found <- if (is_wave_value(parameter, model)) {
    wave_guesses(model, parameter)
  } else if (is.na(row)) {
    setting_guesses(model, parameter, call)
  } else {
    now <- parameter_values(model, parameter)
    least <- declared$least[row]
    if (least > 0) least <- least / wave_troughs(model, parameter)
    direct <- least <= 0 & !parameter %in% c("capacity", "vulnerability")
    list(
      value = now$values, species = now$species, other = now$other, least = least, direct = direct
    )
  }
  defaults <- list(
    parameter = parameter, other = NA_character_, index = seq_along(found$value), column = 0,
    shift = 0, least = -Inf, most = Inf, usual = TRUE, direct = FALSE, linear = FALSE
  )
  values <- plain_table(lapply(utils::modifyList(defaults, found), rep_len, length(found$value)))
  by <- declared$table[row]
  if (by %in% "cells") {
    # A cell is given by its row and its column, and the rows come one after another.
    values[c("index", "column")] <- lapply(values[c("species", "other")], match, names)
    values <- values[order(values$index, values$column), ]
    if (length(names) > most_blank_species) values <- values[values$value != 0, ]
  }
  if (by %in% "species") values$usual <- names %in% species_with(model, parameter)
  if (by %in% "species" && parameter == "vulnerability" && "usual_biomass" %in% declared$name) {
    values$shift <- as.double(model$species$usual_biomass != 0)
    values$value <- values$value * values$shift
  }
  if (by %in% "species" && parameter == "capacity") {
    values$value[names %in% uncrowded_names(model$species)] <- 0
  }
  pair <- value_pairs(values, model, parameter)
  inside <- ifelse(is.na(values$other), values$species, paste0(pair[[1]], ", ", pair[[2]]))
  if (is_wave_value(parameter, model)) {
    inside <- paste0(model$forcing$parameter, ifelse(is.na(inside), "", paste(" of", inside)))
  }
  values$term <- ifelse(is.na(inside), parameter, paste0(parameter, "[", inside, "]"))
  values[sort(names(values))]
}

#' `fittable_values()` for each link's vulnerability, which the model stores relative to the
#' consumer's
#' @inheritParams chosen_values
#' @noRd
link_vulnerability_values <- function(model, call) {
  values <- fittable_values(model, "relative_vulnerability", call)
  values$term <- sub("^relative_", "", values$term)
  values[c("parameter", "value", "shift", "least", "direct")] <- list(
    "vulnerability", unname(link_vulnerabilities(model)), 1, least_value(model, "vulnerability"),
    FALSE
  )
  values
}

#' Which of some values does a series set?
#' @param values Data frame from `fittable_values()`.
#' @inheritParams parameter_unknowns
#' @noRd
follows_series <- function(model, values) {
  followed <- logical(nrow(values))
  for (term in terms_of(model, "series")) {
    followed <- followed | identical(term[["setting"]], values$parameter[1])
    moved <- slot_parameters[[values$parameter[1]]] %||% values$parameter[1]
    same <- value_keys(values) %in% value_keys(term)
    followed <- followed | same & term$parameter %in% c(moved, values$parameter[1])
  }
  followed
}

#' A number for each unknown, from numbers named by parameter or by coefficient
#' @param given Any value.
#' @param unknowns Data frame.
#' @param default Numeric vector.
#' @param arg String: the name to blame.
#' @inheritParams parameter_unknowns
#' @noRd
by_unknown <- function(given, unknowns, default, arg, call) {
  if (is.null(given)) {
    return(rep_len(default, nrow(unknowns)))
  }
  if (!is.numeric(given) || anyNA(given) || !rlang::is_named(given)) {
    refuse("{.arg {arg}} must be numbers named by parameter or by coefficient.", call)
  }
  unknown <- setdiff(names(given), c(unknowns$term, unknowns$parameter))
  if (length(unknown) > 0) {
    refuse(c(
      "The fit has no coefficient {.val {few(unknown)}}.",
      i = "Name a parameter, or one of {.val {few(unknowns$term)}}."
    ), call)
  }
  unname(given_or(given_or(given[unknowns$term], given[unknowns$parameter]), default))
}

#' Add the `lower` and `upper` bounds of each unknown's x, and move its first guess inside them
#' @param lower,upper Any values.
#' @inheritParams by_unknown
#' @noRd
with_bounds <- function(unknowns, lower, upper, call) {
  ends <- cbind(
    pmax(by_unknown(lower, unknowns, -Inf, "lower", call), unknowns$least),
    pmin(by_unknown(upper, unknowns, Inf, "upper", call), unknowns$most)
  )
  sizes <- unknown_positions(unknowns, ends)
  refuse_culprits(
    unknowns$term[ends[, 1] >= ends[, 2] | sizes[, 1] == sizes[, 2]],
    "The bounds leave no room for a value with the same sign as the first guess of",
    "Widen them, change its first guess, or see {.arg any_sign}.", call
  )
  low <- pmin(sizes[, 1], sizes[, 2])
  high <- pmax(sizes[, 1], sizes[, 2])
  unknowns$centre <- given_or(unknowns$centre, unknowns$x)
  unknowns$x <- pmin(pmax(unknowns$x, low), high)
  # A linear unknown has no unit yet; see with_units().
  reach <- ifelse(unknowns$linear, 1e100, log(widest_move))
  unknowns$lower <- pmax(low, unknowns$x - reach)
  unknowns$upper <- pmin(high, unknowns$x + reach)
  unknowns
}

#' The two species of each value, in the order that users give: for a link, the resource first
#' @param values Data frame with `species` and `other`.
#' @inheritParams parameter_unknowns
#' @noRd
value_pairs <- function(values, model, parameter) {
  by_link <- table_of_parameter(model, parameter) %in% "links" ||
    isTRUE(term_with_rows(model, parameter)[["by_link"]])
  values[if (by_link) c("other", "species") else c("species", "other")]
}
