# Adding and removing the species and links of a model; `?edit-webs` has the public side.

#' A copy of a model with other species or links, which keeps only what still holds of it
#' @param model A checked model, whose equations have been edited.
#' @param kept Index into the old species for each new one; `NA` for a newcomer.
#' @param initial Numeric vector: the newcomers' initial biomass.
#' @param change String: a note of what was done.
#' @param web The copy's web, or `NULL` for none.
#' @noRd
rebuild_model <- function(model, kept, change, initial = numeric(), web = edited_web(model)) {
  model <- leave_equilibrium(model)
  added <- is.na(kept)
  start <- model$initial %||% if (any(added)) rep(1, sum(!added))
  shared <- list(
    label = model$label, notes = c(model$notes, change), method = fitting_method(model),
    initial = if (!is.null(start)) replace(start[kept], added, initial),
    extinction = if (!is.null(model$extinction)) {
      usual <- stats::median(model$extinction)
      replace(model$extinction[kept], added, ifelse(initial > 0, pmin(usual, initial / 1e3), usual))
    }
  )
  extended <- function(x, values) {
    if (!is.null(x)) stats::setNames(replace(x[kept], added, values), model$species$species)
  }
  shared$reference <- extended(model[["reference"]], initial)
  shared$enrichment <- extended(model[["enrichment"]], 1)
  shared$settings <- model[["settings"]]
  shared$unfitted <- model[["unfitted"]]
  shared$mass <- resident_masses(model)
  shared$physiology <- model_physiology(model)
  forcing <- model[["forcing"]]
  left <- if (has_terms(model)) remaining_terms(model)
  if (!is.null(left)) {
    report(left$notes)
    shared$notes <- c(shared$notes, left$notes)
    model$species[left$idle] <- NULL
    gone <- c(left$idle, setdiff(names(model$parameters), names(left$parameters)))
    forcing <- forcing[!forcing$parameter %in% gone, ]
  }
  if (!is.null(forcing)) forcing <- plain_table(forcing[has_value(forcing, model), ])
  if (is_flow_model(model)) {
    tables <- unname(model[c("species", "links", "competition")])
    rebuilt <- rlang::exec(new_flow_model, !!!tables, forcing, !!!shared)
  } else {
    equations <- model[c("r", "A", "replicator")]
    rebuilt <- rlang::exec(new_lv_model, model$species$species, !!!equations, !!!shared)
    rebuilt$species <- plain_table(model$species)
    if (NROW(forcing) > 0) rebuilt <- with_format(rebuilt, 2L, forcing = forcing)
  }
  if (length(left$terms) > 0) rebuilt <- with_term_list(rebuilt, left$terms, left$parameters)
  rebuilt$web <- web
  rebuilt
}

#' A model with further species that have no rates
#' @param model A checked model.
#' @param added Character vector of names.
#' @param initial Numeric vector: their initial biomass.
#' @param change String, or `NULL`: a note of what was done.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @param ... Passed to `rebuild_model()`.
#' @noRd
with_blank_species <- function(model, added, initial, change, arg, call, ...) {
  declared <- parameter_table(model)
  names <- c(model$species$species, added)
  check_species(names, names, arg, call)
  model <- leave_equilibrium(model)
  kept <- c(seq_len(nrow(model$species)), rep(NA, length(added)))
  blank <- plain_table(list(species = added))
  if (is_flow_model(model)) {
    blank <- new_flow_model(blank, NULL, label = "")$species
  } else {
    model$r <- c(model$r, numeric(length(added)))
    model$A <- model$A[kept, kept]
    model$A[is.na(model$A)] <- 0
  }
  columns <- as.character(unlist(lapply(model[["terms"]], `[[`, "columns")))
  blank[columns] <- as.list(given_or(declared$default[match(columns, declared$name)], 0))
  if (length(terms_of(model, "warming")) > 0) {
    climate <- c("warming", "usual_temperature")
    blank[climate] <- lapply(model$species[climate], stats::median)
  }
  feeding <- response_parameters(model)
  blank[feeding] <- lapply(consumers_rates(model, feeding), stats::median)
  model$species <- rbind(model$species[names(blank)], blank)
  rebuild_model(model, kept, change, initial, ...)
}

#' The edits of `?edit-webs`, on a model
#' @param model,species,links Any values.
#' @inheritParams refuse
#' @noRd
remove_model_species <- function(model, species, call = caller_env()) {
  check_model(model, "x", call)
  names <- model$species$species
  gone <- check_species(species, names, call = call)
  kept <- setdiff(seq_along(names), gone)
  if (length(kept) == 0) refuse("That would remove every species.", call)
  model <- leave_equilibrium(model)
  model$species <- model$species[kept, , drop = FALSE]
  if (is_flow_model(model)) {
    among_kept <- function(pairs) pairs[pairs[[1]] %in% names[kept] & pairs[[2]] %in% names[kept], ]
    model[c("links", "competition")] <- lapply(model[c("links", "competition")], among_kept)
  } else {
    model[c("r", "A")] <- list(model$r[kept], model$A[kept, kept])
  }
  rebuild_model(model, kept, note("Removed {.val {few(names[gone])}}."))
}

add_model_species <- function(model, species, diet, call = caller_env()) {
  check_model(model, "x", call)
  check_given(species, call = call)
  if (is.character(species)) species <- data.frame(species = as.vector(species))
  flow <- is_flow_model(model)
  own <- setdiff(species_parameters(model), "enrichment")
  others <- if (flow) c("production", "constant", "mass", "metabolic_type") else "self_effect"
  table <- new_rows(species, "species", c(own, others, "initial"), "species", call)
  added <- table$species
  initial <- check_numbers(table[["initial"]] %||% 1, min = 0, arg = "initial", call = call)
  residents <- model
  change <- note("Added {.val {few(added)}}.")
  model <- with_blank_species(model, added, initial, change, "species", call)
  if (is.null(table[["warming"]])) model <- with_newcomers_warmed(model, added)
  if (!is.null(diet) || any(c("mass", "metabolic_type") %in% names(table))) {
    model <- settle_newcomers(model, residents, table, diet, call)
    model$web <- edited_web(model)
    model$web <- if (!is.null(model$web)) model_web(model)
    if (!is.null(table[["metabolic_type"]])) {
      at <- match(added, model$web$species$species)
      model$web$species$metabolic_type[at] <- table$metabolic_type
      model$physiology$endotherms <- web_endotherms(model$web)
    }
  } else if (flow && !any(c(own, "constant") %in% names(table))) {
    report(note(c(
      "{.val {few(added)}} will neither grow nor die.",
      "For rates like the residents', give a `mass` and a `diet`."
    )))
  }
  if (is.null(diet)) {
    values <- consumers_rates(residents, setdiff(response_parameters(residents), names(table)))
    differ <- names(Filter(function(column) any(column != column[1]), values))
    if (length(differ) > 0) report(note("Took the consumers' median {.field {differ}}."))
  }
  if (!flow) {
    self <- check_numbers(table[["self_effect"]] %||% 0, arg = "self_effect", call = call)
    diag(model$A)[added] <- self
  }
  for (name in intersect(c(own, "production", "constant"), names(table))) {
    model <- change_parameter(model, name, stats::setNames(table[[name]], added), call)
  }
  if (flow) model$species <- show_capacity(model$species)
  model
}

add_model_links <- function(model, links, call = caller_env()) {
  check_model(model, "x", call)
  names <- model$species$species
  rates <- c("preference", "gain", "loss")
  links <- model_links(links, names, rates, call)
  if (length(terms_of(model, "balanced_feeding")) > 0) {
    links <- with_usual_link_rates(model, links, call)
  }
  for (name in rates) {
    links[[name]] <- check_numbers(
      links[[name]] %||% 1,
      min = 0, labels = link_labels(links), arg = name, call = call
    )
  }
  if (is_flow_model(model)) {
    present <- link_keys(links, names) %in% link_keys(model$links, names)
    if (any(present)) {
      refuse("The model already has {.val {few(link_labels(links)[present])}}.", call)
    }
    model$links <- rbind(model$links[c("resource", "consumer", rates)], links)
  } else {
    cells <- cbind(match(links$resource, names), match(links$consumer, names))
    model$A[cells] <- model$A[cells] - links$preference * links$loss
    cells <- cells[, 2:1, drop = FALSE]
    model$A[cells] <- model$A[cells] + links$preference * links$gain
  }
  web <- edited_web(model, added = links)
  rebuild_model(model, seq_along(names), note("Added {.val {few(link_labels(links))}}."), web = web)
}

remove_model_links <- function(model, links, call = caller_env()) {
  check_model(model, "x", call)
  names <- model$species$species
  links <- model_links(links, names, names(links), call)
  keys <- link_keys(links, names)
  flow <- is_flow_model(model)
  present <- if (flow) link_keys(model$links, names) else which(model$A < 0 & t(model$A) > 0)
  absent <- !keys %in% present
  if (any(absent)) refuse("The model has no link {.val {few(link_labels(links)[absent])}}.", call)
  if (flow) {
    model$links <- model$links[!present %in% keys, ]
  } else {
    reverse <- link_keys(list(resource = links$consumer, consumer = links$resource), names)
    model$A[c(keys, reverse)] <- 0
  }
  change <- note("Removed {.val {few(link_labels(links))}}.")
  rebuild_model(model, seq_along(names), change, web = edited_web(model, removed = links))
}

#' A user's table of new rows
#' @param table Any value.
#' @param keys,allowed Character vectors: the columns of names that it must have, and the others
#'   that it may.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
new_rows <- function(table, keys, allowed, arg, call) {
  table <- check_table(table, arg, call)
  is_names <- function(x) is.character(x) && !anyNA(x) && all(nzchar(x))
  if (!all(vapply(keys, function(key) is_names(table[[key]]), NA))) {
    refuse("{.arg {arg}} needs names under {.field {keys}}.", call)
  }
  unknown <- setdiff(names(table), c(keys, allowed))
  if (length(unknown) > 0) {
    refuse(c(
      "{.arg {arg}} has columns that are not parameters of this model: {.val {few(unknown)}}.",
      i = "It may have {toString(allowed)}."
    ), call)
  }
  table
}

#' A user's table of distinct links among a model's species
#' @inheritParams new_rows
#' @param links Any value.
#' @param names Character vector of species.
#' @noRd
model_links <- function(links, names, allowed, call) {
  links <- new_rows(links, c("resource", "consumer"), allowed, "links", call)
  check_species(unique(c(links$resource, links$consumer)), names, "links", call)
  repeated <- duplicated(link_keys(links, names))
  if (any(repeated)) {
    refuse("{.arg links} repeats {.val {few(link_labels(links)[repeated])}}.", call)
  }
  links
}
