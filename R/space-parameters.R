# Changing a spatial model. `$local` has a matrix of values by patches for each parameter that
# differs between them; every other parameter is that of `$model`.

landscape_parameters <- c(dispersal_parameters, "mobility", "closed", "destroyed")

#' The names that `set_parameters()` takes for a spatial model
#' @inheritParams standing_patches
#' @noRd
settable_in_space <- function(space) {
  model <- space$model
  if (is_generalized(model)) {
    return("dispersal")
  }
  unique(c(
    landscape_parameters, stored_parameters(model), model_settings(model), of_all_kinds("brings")
  ))
}

#' `set_parameters()` for a checked spatial model
#' @param changes Named list.
#' @inheritParams check_patches
#' @noRd
change_space <- function(space, changes, patch, call) {
  check_named(changes, settable_in_space(space), call)
  at <- check_patches(patch, space, call = call)
  for (name in names(changes)[setting_order(names(changes))]) {
    value <- changes[[name]]
    if (!is.null(patch) && name %in% c(dispersal_parameters, "mobility", "extinction")) {
      refuse(c(
        "{.arg {name}} is the same in all patches.",
        i = "Leave out {.arg patch}.",
        i = if (name == "dispersal") "To make a patch harder to leave, weaken its connections."
      ), call)
    }
    space <- if (name %in% dispersal_parameters) {
      with_moves(space, name, value, call)
    } else {
      switch(name,
        mobility = with_mobility(space, value, call),
        closed = with_closure(space, value, at, call),
        destroyed = with_destruction(space, value, at, call),
        extinction = replace(
          space, "model", list(change_parameter(space$model, name, value, call))
        ),
        with_local_change(space, name, value, at, !is.null(patch), call)
      )
    }
  }
  space
}

#' A spatial model with one of the parameters of dispersal changed
#' @param name String.
#' @param value Any value.
#' @inheritParams change_space
#' @noRd
with_moves <- function(space, name, value, call) {
  model <- space$model
  names <- space$moves$species
  fixed <- names[model$species[["constant"]] %||% FALSE]
  movers <- setdiff(living_names(model), fixed)
  if (name == "dispersal" && rlang::is_formula(value)) {
    value <- rates_by_mass(value, model, movers, call)
  }
  if (is_one_number(value)) value <- rlang::rep_named(movers, value)
  bounds <- switch(name,
    dispersal = c(0, 1e100), migrant_survival = 0:1, density_dependence = c(-10, 10),
    avoidance = c(-1e100, 1e100)
  )
  space$moves[[name]] <- unname(check_per_species(
    value, names, min = bounds[1], max = bounds[2], default = space$moves[[name]], arg = name,
    call = call
  ))
  if (name == "density_dependence") {
    steady <- own_steady_state(model)[seq_along(names)] %||% numeric(length(names))
    space$moves$B0 <- unname(ifelse(steady > 0, steady, space_usual(space)))
  }
  refuse_culprits(
    intersect(names[space$moves$dispersal > 0], fixed),
    "A constant species cannot disperse, such as",
    "Give it a {.arg dispersal} of 0.", call
  )
  space
}

#' The rates of some species by a formula in their mass
#' @param formula A formula.
#' @param model A checked model.
#' @param movers Character vector of species.
#' @inheritParams refuse
#' @noRd
rates_by_mass <- function(formula, model, movers, call) {
  mass <- resident_masses(model)
  refuse_culprits(
    setdiff(movers, names(mass)), "Dispersal by mass needs a mass for",
    "Give the web its masses, or give {.arg dispersal} by species.", call
  )
  rates <- or_refuse(
    rlang::eval_tidy(rlang::f_rhs(formula), list(mass = mass[movers]), rlang::f_env(formula)),
    "The formula of {.arg dispersal} could not be worked out.", call
  )
  if (!is.numeric(rates) || !length(rates) %in% c(1, length(movers))) {
    refuse("The formula of {.arg dispersal} must give one number for each {.field mass}.", call)
  }
  stats::setNames(rep_len(rates, length(movers)), movers)
}

#' A spatial model with some patches destroyed, or restored
#' @param at Integer vector: the patches.
#' @inheritParams with_moves
#' @noRd
with_destruction <- function(space, value, at, call) {
  lost <- space[["destroyed"]] %||% logical(nrow(space$patches))
  space$destroyed <- replace(lost, at, flags_by_patch(value, at, "destroyed", call))
  space
}

flags_by_patch <- function(value, at, name, call) {
  if (!length(check_flags(value, name, call)) %in% c(1, length(at))) {
    refuse("{.arg {name}} has {length(value)} values for {length(at)} patches.", call)
  }
  value
}

#' A spatial model with one parameter of the local model changed in some patches
#' @param are_chosen Flag: did the user name the patches?
#' @inheritParams with_destruction
#' @noRd
with_local_change <- function(space, name, value, at, are_chosen, call) {
  names <- space$moves$species
  is_by_species <- is.matrix(value) && nrow(value) == length(at) && !is.null(colnames(value)) &&
    !name %in% c("A", link_rates, attack_columns, "strength", "vulnerability")
  if (is_by_species) {
    rows <- match(space$patches$patch[at], rownames(value) %||% space$patches$patch[at])
    if (anyNA(rows)) {
      refuse("The rows of {.arg {name}} must name the patches, or have no names.", call)
    }
    for (column in colnames(value)) {
      space <- with_patch_values(space, name, value[rows, column], column, at, call)
    }
    return(space)
  }
  is_by_patch <- is.numeric(value) && is.null(attributes(value)) && length(at) > 1 &&
    length(value) == length(at)
  if (is_by_patch && (are_chosen || length(at) != length(names))) {
    if (length(at) == length(names)) {
      inform(
        text_of("Took {.arg {name}} as one value for each patch. To set it by species, name them.")
      )
    }
    return(with_patch_values(space, name, value, NULL, at, call))
  }
  with_one_change(space, name, value, at, call)
}

#' `with_local_change()` for one value, as `set_parameters()` takes it for a model
#' @inheritParams with_destruction
#' @noRd
with_one_change <- function(space, name, value, at, call) {
  model <- space$model
  if (name == "initial") {
    names <- space$moves$species
    given <- rep_len(check_biomasses_with_gaps(value %||% NA, names, name, call), length(names))
    space$start <- space_start(space)[seq_along(names), , drop = FALSE]
    space$start[!is.na(given), at] <- given[!is.na(given)]
    return(space)
  }
  change <- stats::setNames(list(value), name)
  changed <- change_parameters(model, change, call)
  if (length(at) == nrow(space$patches) && length(space$local) == 0) {
    return(replace(space, "model", list(changed)))
  }
  if (is_setting(name, model) || name == "vulnerability" && is_by_link(value, model)) {
    return(with_rebuilt_patches(space, change, at, call))
  }
  space$model <- quietly(with_drivers(model, name, call))
  with_patch_edits(space, local_edits(space$model, name, value, call), at, call)
}

#' The edits that one change makes to a model, whatever its values
#' @param model A checked model.
#' @inheritParams with_moves
#' @noRd
local_edits <- function(model, name, value, call) {
  if (name != "enrichment") {
    return(parameter_edits(model, name, value, call))
  }
  factor <- check_per_species(
    value, model$species$species, above = 0, default = 1, arg = name, call = call
  )
  enrichment_edits(model, unname(factor), call)
}

#' Set a different number in each patch, without calling `change_parameters()` for each patch
#' @param values Any value.
#' @param species String, or `NULL` for all that have the parameter.
#' @inheritParams with_destruction
#' @noRd
with_patch_values <- function(space, name, values, species, at, call) {
  values <- unname(check_numbers(values, arg = name, call = call))
  as_change <- function(value) if (is.null(species)) value else stats::setNames(value, species)
  if (is_setting(name, space$model) || length(unique(values)) == 1) {
    for (value in unique(values)) {
      space <- with_one_change(space, name, as_change(value), at[values == value], call)
    }
    return(space)
  }
  # This checks the values at both ends of their range.
  for (value in range(values)) {
    space <- quietly(with_one_change(space, name, as_change(value), at[values == value][1], call))
  }
  if (name == "initial") {
    rows <- match(species %||% space$moves$species, space$moves$species)
    space$start[rows, at] <- rep(values, each = length(rows))
    return(space)
  }
  edits <- local_edits(
    space$model, name, as_change(if (name == "enrichment") 2 else max(values)), call
  )
  by_patch <- function(part) matrix(part, length(part), length(at))
  if (name == "enrichment") {
    # Each value is multiplied or divided by the factor. The check above has already enriched two
    # patches, so their factor is now 1.
    values[match(range(values), values)] <- 1
    edits$factor <- outer(log2(edits$factor), values, function(power, value) value^power)
  } else {
    edits$amount <- by_patch(edits$amount)
    edits$amount[edits$parameter == name, ] <- rep(values, each = sum(edits$parameter == name))
  }
  with_patch_edits(space, edits, at, call)
}

#' A parameter's values, with a column for each patch
#' @inheritParams with_moves
#' @noRd
values_by_patch <- function(space, name) {
  own <- editable_values(space$model, name)
  space$local[[name]] %||% matrix(own, length(own), nrow(space$patches))
}

#' A spatial model with some edits made in some patches
#' @param edits List from `new_edits()`. Its factors or amounts may have a column for each patch.
#' @inheritParams with_destruction
#' @noRd
with_patch_edits <- function(space, edits, at, call) {
  is_uniform <- length(at) == nrow(space$patches) && !is.matrix(edits$factor) &&
    !is.matrix(edits$amount)
  rows_of <- function(part, rows) if (is.matrix(part)) part[rows, , drop = FALSE] else part[rows]
  sets_capacity <- edits$index[edits$parameter == "capacity" &
    rows_of(cbind(edits$factor), TRUE)[, 1] == 0]
  for (name in unique(edits$parameter)) {
    rows <- edits$parameter == name
    is_shared <- is_uniform && is.null(space$local[[name]]) &&
      (name != "crowding" || is.null(space$local[["growth"]]))
    if (is_shared) {
      space$model <- with_edits(space$model, lapply(edits, `[`, rows))
      next
    }
    if (name == "constant") {
      refuse("A species must be {.field constant} in all patches, or in none.", call)
    }
    values <- values_by_patch(space, name)
    index <- edits$index[rows]
    values[index, at] <- rows_of(edits$factor, rows) * values[index, at] +
      rows_of(edits$amount, rows)
    # A logistic producer stores crowding (growth / capacity), so a new capacity is converted with
    # each patch's own growth.
    index <- if (name == "crowding") intersect(index, sets_capacity)
    if (length(index) > 0) {
      values[index, at] <- values_by_patch(space, "growth")[index, at] /
        values_by_patch(space, "capacity")[index, at]
    }
    space$local[[name]] <- values
  }
  space
}

#' The model of one patch
#' @param patch Integer.
#' @inheritParams standing_patches
#' @noRd
patch_model <- function(space, patch) {
  with_edits(space$model, chain_edits(lapply(names(space$local), function(name) {
    new_edits(name, seq_len(nrow(space$local[[name]])), 0, space$local[[name]][, patch])
  })))
}

#' A spatial model whose model is built anew in some patches, once for each that differs
#' @param change Named list.
#' @inheritParams with_destruction
#' @noRd
with_rebuilt_patches <- function(space, change, at, call) {
  if (is_by_link(change[["vulnerability"]], space$model)) {
    space$model <- with_drivers(space$model, "relative_vulnerability", call)
  }
  # Patches with the same values so far are built together.
  values <- rbind(0 * at, do.call(rbind, space$local)[, at, drop = FALSE])
  keys <- do.call(number_groups, lapply(asplit(values, 1), c))
  structure_of <- function(model) lapply(check_model(model)$terms, `[[<-`, "start", NULL)
  for (group in split(at, keys)) {
    before <- patch_model(space, group[1])
    after <- quietly(without_doubts(change_parameters(before, change, call)))
    if (!is_same_value(structure_of(after), structure_of(before))) {
      refuse(c(
        "Changing {.field {names(change)}} changes more of this model than its rates.",
        i = "Set it before {.fn spatial_model}. For a temperature by patch, set {.field warming}."
      ), call)
    }
    space <- with_patch_edits(space, edits_between(before, after), group, call)
  }
  space
}

#' A spatial model with a user's table of values by patch or by habitat
#' @param table Any value.
#' @inheritParams change_space
#' @noRd
with_parameter_table <- function(space, table, call) {
  table <- check_table(table, "parameters", call)
  place <- intersect(c("patch", "habitat"), names(table))
  if (length(place) != 1) {
    refuse(
      "{.arg parameters} needs a column {.field patch} or {.field habitat}, but not both.", call
    )
  }
  columns <- table[!names(table) %in% c(place, "species")]
  check_named(
    columns, setdiff(settable_in_space(space), c(dispersal_parameters, "mobility", "extinction")),
    call
  )
  check_patches(table[[place]], space, paste0("parameters$", place), call)
  species <- as.character(table[["species"]] %||% rep(NA, nrow(table)))
  if (anyDuplicated(data.frame(table[[place]], species))) {
    refuse("{.arg parameters} has two rows for one {place} and species.", call)
  }
  # A row for all species goes before one that names its species.
  for (own in split(
    seq_len(nrow(table)), factor(species, unique(c(NA, species)), exclude = NULL)
  )) {
    row <- own[match(space$patches[[place]], table[[place]][own])]
    for (name in names(columns)[setting_order(names(columns))]) {
      at <- which(!is.na(columns[[name]][row]))
      if (length(at) == 0) next
      values <- columns[[name]][row[at]]
      space <- if (name %in% c("closed", "destroyed")) {
        change_space(space, stats::setNames(list(values), name), seq_along(row) %in% at, call)
      } else {
        with_patch_values(
          space, name, values, if (!is.na(species[own[1]])) species[own[1]], at, call
        )
      }
    }
  }
  space
}

#' The values that differ between patches, as a table
#' @inheritParams standing_patches
#' @noRd
differences_table <- function(space) {
  labels <- space$patches$patch
  none <- list(
    patch = labels[0], parameter = character(), species = character(), other = character(),
    value = numeric()
  )
  plain_table(bind_rows(c(list(none), lapply(names(space$local), function(name) {
    values <- space$local[[name]]
    rows <- which(rowSums(values != values[, 1]) > 0)
    owners <- lapply(
      value_owners(space$model, name), function(owner) rep(owner[rows], length(labels))
    )
    c(
      list(patch = rep(labels, each = length(rows)), parameter = rep(name, length(owners$species))),
      owners, list(value = c(values[rows, ]))
    )
  }))))
}
