# Carrying a model's edits over to the same model built with other settings.

#' Apply the effect of new settings to an edited model, and keep the edits
#'
#' A value that the user has set stays as it is. A value that was enriched is rebuilt and enriched
#' again.
#' @param model,before,after Checked models: as edited, and as built with the old and new settings.
#' @inheritParams refuse
#' @noRd
with_same_edits <- function(model, before, after, call) {
  form <- function(x) {
    list(variable_names(x), model_shape(x), parameter_table(x)$name, of_all_terms(x, "kind"))
  }
  waves <- lapply(list(model, before, after), `[[`, "forcing")
  if (!identical(form(before), form(after)) || length(unique(waves)) == 3 && !is.null(waves[[2]])) {
    refuse(c(
      "That changes the form of the model, so its edits cannot be made again.",
      i = "Change the setting first, and then edit the model."
    ), call)
  }
  names <- before$species$species
  factor <- given_or(unname(model[["enrichment"]][names]) %||% rep(1, length(names)), 1)
  richer <- lapply(list(before, after), function(x) {
    equations_of(x)$refreshed(through_terms(x, "enrich", factor))
  })
  edits <- edits_between(richer[[1]], richer[[2]])
  kept <- character()
  acts <- FALSE
  for (name in unique(edits$parameter)) {
    at <- edits$index[edits$parameter == name]
    old <- lapply(parameter_values(richer[[1]], name), `[`, at)
    place <- value_positions(c(old, parameter = name), model)
    values <- values_of(model, name)
    follows <- is_unchanged(values[place], old$values, 1e-9)
    values[place[follows]] <- values_of(richer[[2]], name)[at[follows]]
    model <- with_parameter_values(model, name, values)
    if (any(!follows & !is.na(place))) kept <- c(kept, name)
    used <- if (table_of_parameter(model, name) == "species") equations_of(model)$acts(model, name)
    acts <- acts || any(follows & rep_len(used %||% TRUE, length(values))[place])
  }
  if (length(kept) > 0 && !acts) {
    refuse(c(
      "That would do nothing, since every {.field {kept}} that it decides has been set or fitted.",
      i = "Change {.field {kept}} itself, or start from the model before that edit."
    ), call)
  }
  newcomers <- setdiff(living_names(model), names)
  inform(c(
    if (length(kept) > 0) {
      text_of("Kept the values of {.field {kept}} that had been set or fitted.")
    },
    if (length(newcomers) > 0) text_of("Kept the rates of the added {.val {few(newcomers)}}.")
  ))
  equations_of(model)$refreshed(with_rebuilt_parts(model, before, after))
}

#' An edited model with the rest that new settings change: its states, routes, forcing and web
#' @inheritParams with_same_edits
#' @noRd
with_rebuilt_parts <- function(model, before, after) {
  # An edit has made the steady state into the start and the reference.
  left <- lapply(list(before, after), leave_equilibrium)
  for (part in c("equilibrium", "initial", "reference", "extinction")) {
    old <- left[[1]][[if (part == "equilibrium") "reference" else part]]
    new <- left[[2]][[if (part == "equilibrium") "reference" else part]]
    if (is.null(model[[part]]) || is.null(old) || is.null(new)) next
    follows <- names(model[[part]])[is_unchanged(model[[part]], old[names(model[[part]])])]
    model[[part]][follows] <- new[follows]
  }
  if (!is.null(model[["balance"]])) model$balance <- after$balance
  if (identical(model[["forcing"]], before[["forcing"]])) {
    model["forcing"] <- list(after[["forcing"]])
  }
  kinds <- of_all_terms(model, "kind")
  for (term in Filter(function(term) !is.null(term[["routes"]]), after[["terms"]])) {
    own <- match(term$kind, kinds)
    left <- remaining_term(term, model, model$species$species)
    if (!is.na(own)) model$terms[[own]]$routes <- left$routes
  }
  for (k in seq_along(before[["terms"]])) {
    own <- match(before$terms[[k]]$kind, kinds)
    if (!is.na(own)) {
      model$terms[[own]] <- with_rebuilt_fields(
        model$terms[[own]], before$terms[[k]], after$terms[[k]]
      )
    }
  }
  warmer <- input_temperature(after$settings) - input_temperature(before$settings)
  if (isTRUE(warmer != 0)) model <- with_usual_temperature_moved(model, warmer)
  if (!is.null(model[["physiology"]]$temperature)) {
    model$physiology$temperature <- model$physiology$temperature + sum(warmer)
  }
  same_shape <- identical(model_shape(model), model_shape(after))
  model[c("settings", "method")] <- after[c("settings", "method")]
  if (!is.null(model[["web"]])) model$web <- after$web
  if (!same_shape && !is.null(model[["web"]])) model$web <- edited_web(model)
  model
}

#' A built term, with the new value of each field that no edit has changed
#' @param term,before,after Lists: as edited, and as built with the old and the new settings.
#' @noRd
with_rebuilt_fields <- function(term, before, after) {
  fields <- setdiff(intersect(names(before), names(after)), "routes")
  follows <- fields[vapply(fields, function(name) identical(term[[name]], before[[name]]), NA)]
  replace(term, follows, after[follows])
}
