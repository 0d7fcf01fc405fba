# A user may edit a fit's `$model` before predicting from it. Any value that the user has set then
# replaces the fitted value.

#' A fit's `$setup`, in which no unknown controls a value that the user has set since the fit
#' @param fit A checked fit.
#' @return The setup. An unknown that no longer moves anything has the `kind` `"set"`.
#' @noRd
edited_setup <- function(fit) {
  setup <- fit$setup
  setup$slots <- edited_slots(fit$model, setup$slots, setup$unknowns$x)
  if (!is.null(setup[["powers"]])) {
    holds <- held_scale(fit$model, setup$powers, setup$powers$value)
    setup$powers <- setup$powers[!is.na(holds), ]
  }
  moving <- c(setup$slots$over, setup$slots$under, setup[["powers"]]$unknown)
  used <- seq_len(nrow(setup$unknowns)) %in% moving
  main <- own_unknowns(setup$unknowns, setup$series[main_series(setup$starts)])
  replaced <- which(setup$unknowns$kind == "parameter" & !used[main])

  start <- main_start(setup)
  own <- fit$model$initial
  moved <- if (!is.null(own)) !is_unchanged(own, start_biomass(start, setup$unknowns$x))
  setup$starts[moved, start$series] <- own[moved]
  if (has_process(setup)) {
    setup$filter$starts[moved, start$series] <- own[moved]
    setup$filter$start_errors[moved, start$series] <- 0
    if (!is.null(setup[["run"]])) setup$run$starts[moved, start$series] <- own[moved]
  }
  replaced <- c(replaced, setdiff(start$unknown[moved], 0))

  powers <- setup[["start_powers"]]
  setup$start_powers <- powers[!powers$unknown %in% replaced & !powers$index %in% which(
    as.logical(moved)
  ), ]
  setup$unknowns$kind[replaced] <- "set"
  setup$unknowns$series[replaced] <- NA
  terms <- setup$unknowns$term[replaced]
  if (length(terms) > 0) {
    inform(text_of("Took {.val {few(terms)}} from the edited model, with no uncertainty."))
  }
  setup
}

#' The slots that a fit still controls in an edited model, scaled by any enrichment
#' @param model A checked model.
#' @param slots Data frame from `fitted_slots()`.
#' @param x Numeric vector: the fitted unknowns.
#' @noRd
edited_slots <- function(model, slots, x) {
  slots <- slots[!is.na(values_in_places(model, slots)), ]
  now <- values_in_places(model, slots)
  scale <- held_scale(model, slots, slot_values(slots, x))
  kept <- !is.na(scale)
  slots[c("offset", "factor")] <- lapply(slots[c("offset", "factor")], `*`, given_or(scale, 1))
  # Crowding is growth over capacity. With the capacity set, it still follows a fitted growth.
  follows <- !kept & slots$under > 0 & slots$over %in% slots$over[kept]
  slots$factor[follows] <- now[follows] / exp(x[slots$over[follows]])
  slots$under[follows] <- 0
  plain_table(slots[kept | follows, ])
}

#' By how much enrichment has scaled some fitted values; `NA` for those that have been set since
#' @inheritParams values_in_places
#' @param fitted Numeric vector.
#' @noRd
held_scale <- function(model, places, fitted) {
  now <- values_in_places(model, places)
  enriched <- fitted
  if (!is.null(model[["enrichment"]])) {
    unenriched <- with_values_in_places(model, places[!is.na(now), ], fitted[!is.na(now)])
    enriched <- values_in_places(enrich(unenriched, unname(model$enrichment), NULL), places)
  }
  ifelse(is_unchanged(now, enriched), ifelse(fitted == 0, 1, enriched / fitted), NA)
}

#' A setup with only some of its unknowns, which are numbered anew
#' @param setup List from `edited_setup()`.
#' @param kept Integer vector.
#' @noRd
with_only_unknowns <- function(setup, kept) {
  setup$unknowns <- plain_table(setup$unknowns[kept, ])
  for (end in c("over", "under")) setup$slots[[end]] <- match(setup$slots[[end]], kept, 0)
  for (part in intersect(c("powers", "start_powers"), names(setup))) {
    setup[[part]]$unknown <- match(setup[[part]]$unknown, kept)
  }
  for (part in c("root", "null")) {
    setup$directions[[part]] <- setup$directions[[part]][kept, , drop = FALSE]
  }
  setup
}
