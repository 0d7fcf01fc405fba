# A user may edit a fit's `$model` before predicting from it. What was set then holds in place of
# what was fitted.

#' A fit's `$setup`, without the unknowns' hold on the values that the user has since set
#' @param fit A checked fit.
#' @return The setup. An unknown that no longer moves anything has the `kind` `"set"`.
#' @noRd
edited_setup <- function(fit) {
  setup <- fit$setup
  setup$slots <- edited_slots(fit$model, setup$slots, setup$unknowns$x)
  used <- seq_len(nrow(setup$unknowns)) %in% c(setup$slots$over, setup$slots$under)
  replaced <- which(setup$unknowns$kind == "parameter" & !used)

  start <- main_start(setup)
  own <- fit$model$initial
  moved <- if (!is.null(own)) !is_unchanged(own, start_biomass(start, setup$unknowns$x))
  setup$starts[moved, start$series] <- own[moved]
  replaced <- c(replaced, setdiff(start$unknown[moved], 0))

  setup$unknowns$kind[replaced] <- "set"
  setup$unknowns$series[replaced] <- NA
  terms <- setup$unknowns$term[replaced]
  if (length(terms) > 0) {
    report(note("Took {.val {few(terms)}} from the edited model, with no uncertainty."))
  }
  setup
}

#' The slots that still hold in an edited model. Those that enrichment has scaled are scaled too
#' @param model A checked model.
#' @param slots Data frame from `fitted_slots()`.
#' @param x Numeric vector: the fitted unknowns.
#' @noRd
edited_slots <- function(model, slots, x) {
  slots <- slots[!is.na(model_slot_values(model, slots)), ]
  fitted <- enriched <- slot_values(slots, x)
  if (!is.null(model[["enrichment"]])) {
    richer <- enrich(with_unknowns(model, slots, x), unname(model$enrichment), NULL)
    enriched <- model_slot_values(richer, slots)
  }
  now <- model_slot_values(model, slots)
  kept <- is_unchanged(now, enriched)
  scale <- ifelse(fitted == 0, 1, enriched / fitted)
  slots[c("offset", "factor")] <- list(slots$offset * scale, slots$factor * scale)
  # Crowding is growth over capacity. With the capacity set, it still follows a fitted growth.
  follows <- !kept & slots$under > 0 & slots$over %in% slots$over[kept]
  slots$factor[follows] <- now[follows] / exp(x[slots$over[follows]])
  slots$under[follows] <- 0
  plain_table(slots[kept | follows, ])
}

#' The values that a model has in some slots; `NA` for one that it no longer has
#' @inheritParams edited_slots
#' @noRd
model_slot_values <- function(model, slots) {
  values <- rep(NA_real_, nrow(slots))
  for (rows in split(seq_along(values), slots$parameter)) {
    name <- slots$parameter[rows[1]]
    if (slots$column[rows[1]] > 0) {
      values[rows] <- model$A[cbind(slots$index[rows], slots$column[rows])]
    } else if (!is.na(table_of_parameter(model, name))) {
      values[rows] <- parameter_values(model, name)$values[slots$index[rows]]
    }
  }
  values
}

#' A setup without the unknowns that were set, and with the others numbered anew
#' @param setup List from `edited_setup()`.
#' @noRd
without_set_unknowns <- function(setup) {
  kept <- which(setup$unknowns$kind != "set")
  setup$unknowns <- plain_table(setup$unknowns[kept, ])
  for (end in c("over", "under")) setup$slots[[end]] <- match(setup$slots[[end]], kept, 0)
  for (part in c("root", "null")) {
    setup$directions[[part]] <- setup$directions[[part]][kept, , drop = FALSE]
  }
  setup
}
