# Fitting a setting of a model's constructor, which may move any of the model's values. Near a given
# point, each value is approximated as a power of the setting. The exponents are a fit's
# `$setup$powers`. The search runs in C++ on that approximation, and the model is rebuilt where the
# search ends. This repeats until the approximation and the rebuilt model agree.

#' Which of some names are settings that the model must be built anew for
#' @param names Character vector.
#' @param model A checked model.
#' @noRd
is_rebuilding <- function(names, model) names %in% setdiff(model_settings(model), balanced_shares)

#' Which unknowns are settings that the model must be rebuilt for
#' @param unknowns Data frame.
#' @inheritParams is_rebuilding
#' @noRd
is_fitted_setting <- function(unknowns, model) {
  is_rebuilding(unknowns$parameter, model) & unknowns$kind == "parameter"
}

#' A setting's first guesses, with the fields of `fittable_values()`
#' @inheritParams fittable_values
#' @noRd
setting_guesses <- function(model, parameter, call) {
  if (parameter %in% balanced_shares) {
    parts <- share_parts(model, parameter, call)
    value <- ifelse(parts$total > 0, ifelse(parts$share > 0, parts$share, 0.2), 0)
    return(list(value = value, species = model$species$species, least = 0, most = 1 - 1e-6))
  }
  values <- setting_values(model, parameter)
  species <- intersect(model$species$species, names(values))
  if (!is.null(names(values))) values <- as.vector(tapply(values, names(values), mean)[species])
  c(
    list(value = values, species = if (length(species) > 0) species else NA_character_),
    switch(parameter,
      temperature = list(shift = -50, least = -30, most = 60),
      efficiency = ,
      assimilation = list(least = 0, most = 1),
      basal_fill = ,
      omnivory = list(least = 0, most = 1 - 1e-6),
      list(least = 0)
    )
  )
}

#' The `model` and the `slots` at some unknowns, with the model built for their settings
#' @param model A checked model.
#' @param chosen List from `parameter_unknowns()`.
#' @param x Numeric vector.
#' @inheritParams refuse
#' @noRd
built_at <- function(model, chosen, x, call) {
  rows <- chosen$values[is_rebuilding(chosen$values$parameter, model), ]
  if (nrow(rows) > 0) {
    rows$value <- unknown_values(chosen$unknowns, x[seq_len(nrow(chosen$unknowns))])[rows$unknown]
    rows$value <- pmin(pmax(rows$value, rows$least), rows$most)
    changes <- lapply(split(rows, rows$parameter), function(own) {
      all <- setequal(own$species, species_with(model, own$parameter[1]) %||% NA)
      if (all && all(own$unknown == own$unknown[1])) {
        own$value[1]
      } else {
        stats::setNames(own$value, own$species)
      }
    })
    model <- with_settings_in_run(model, changes, call, may_reroute = TRUE)
  }
  slots <- fitted_slots(model, chosen, call)
  list(model = with_unknowns(model, list(slots = slots), x), slots = slots)
}

#' The model from `built_at()`, and a fit's `setup` with the `powers` of the settings at that point
#' @param setup List from `fit_setup()`.
#' @inheritParams built_at
#' @noRd
near_point <- function(model, setup, x, call) {
  chosen <- setup$chosen
  here <- built_at(model, chosen, x, call)
  setup$slots <- here$slots
  setup$start_powers <- NULL
  setup$unknowns$x <- x
  for (k in which(is_rebuilding(chosen$unknowns$parameter, model))) {
    nudge <- if (x[k] + 1e-6 > setup$unknowns$upper[k]) -1e-6 else 1e-6
    nudged <- built_at(model, chosen, replace(x, k, x[k] + nudge), call)$model
    setup <- with_following_starts(setup, list(model, here$model, nudged), k, nudge)
    edits <- edits_between(here$model, nudged)
    places <- plain_table(
      list(parameter = edits$parameter, index = edits$index, column = 0 * edits$index)
    )
    value <- values_in_places(here$model, places)
    power <- log(edits$amount / value) / nudge
    places <- cbind(places, unknown = k + 0 * value, power, centre = x[k] + 0 * value, value)
    setup$powers <- rbind(setup[["powers"]], places[is.finite(places$power), ])
  }
  list(model = here$model, setup = setup[!names(setup) %in% c("chosen", "held", "error_terms")])
}

#' A setup whose held starts follow the steady state, as one setting moves it
#' @param models List of three models: as given, as built here, and as built a little further.
#' @param k Whole number: the setting's unknown.
#' @param nudge Number: how much further.
#' @inheritParams near_point
#' @noRd
with_following_starts <- function(setup, models, k, nudge) {
  states <- lapply(models, reference_state)
  if (is.null(states[[1]])) {
    return(setup)
  }
  moves <- !is_unchanged(states[[3]], states[[2]], 1e-11)
  own <- is_unchanged(c(setup$starts), states[[1]]) | is_unchanged(c(setup$starts), states[[2]])
  held <- which(
    own & moves & rownames(setup$starts) %in% setup$held & setup$starts > 0, arr.ind = TRUE
  )
  setup$starts[held] <- states[[2]][held[, 1]]
  if (has_process(setup)) setup$filter$starts[held] <- setup$starts[held]
  if (nrow(held) > 0) {
    setup$start_powers <- rbind(setup[["start_powers"]], data.frame(
      index = unname(held[, 1]), series = unname(held[, 2]), unknown = k,
      centre = setup$unknowns$x[k],
      power = unname(log(states[[3]] / states[[2]])[held[, 1]] / nudge)
    ))
  }
  setup
}

#' How the starts of one series follow the settings; `NULL` if they do not
#' @param k Whole number: the series.
#' @inheritParams near_point
#' @noRd
start_powers <- function(setup, k) {
  powers <- setup[["start_powers"]]
  if (any(powers$series == k)) as.list(powers[powers$series == k, ])
}

#' The best fit: what `search_fit()` gives, with the `model` and the `setup` that it holds for
#' @param rows Data frame of the observations to fit.
#' @inheritParams near_point
#' @inheritParams search_fit
#' @noRd
search_with_settings <- function(model, setup, rows, search, call) {
  at <- function(x, sizes = setup$sizes) {
    near <- near_point(model, replace(setup, "sizes", list(sizes)), x, call)
    near$core <- check_model(near$model)
    near$problem <- core_problem(near$setup, near$model, rows, call)
    near
  }
  judged <- function(near) {
    near$at <- evaluate_fit(near$core, near$problem, near$setup$unknowns$x, search$control)
    c(near, sum = if (is.null(near$at)) Inf else given_or(near$at$deviance, Inf))
  }
  here <- at(setup$unknowns$x)
  settings <- is_fitted_setting(setup$unknowns, model)
  # For the inputs of a mass balance, the approximation by powers takes the model off its balance,
  # and a search would exploit that. So these inputs are fixed during the search, and then moved by
  # one Gauss-Newton step.
  is_input <- settings & setup$unknowns$parameter %in% ecopath_settings
  for (round in 1:30) {
    found <- search_holding(here, is_input, search, call)
    here$setup$sizes <- found$problem$sizes
    if (any(is_input)) {
      here$setup$unknowns$x <- found$x
      found$x <- newton_point(found)
      search$starts <- 1
      if (round == 1) starts <- found$starts
      found$starts <- starts
    }
    if (!any(settings)) {
      return(c(found, here[c("model", "setup")]))
    }
    x <- here$setup$unknowns$x
    here <- judged(replace(here[c("model", "setup", "core")], "problem", list(found$problem)))
    # The powers may mislead far from the point where they were taken. So a step that does not
    # improve the fit is halved.
    for (share in 0.5^(0:10)) {
      there <- tryCatch(
        judged(at(x + share * (found$x - x), found$problem$sizes)),
        trophodyn_error = function(error) list(sum = Inf)
      )
      if (there$sum < here$sum) break
    }
    if (there$sum >= here$sum) break
    is_creeping <- any(is_input) && here$sum - there$sum < 1e-6 * abs(here$sum)
    here <- there
    if (is_creeping) break
    if (max(abs(found$x - x)[settings]) < 1e-6) break
  }
  if (is.null(here$at)) {
    refuse("The model cannot be run through the data with those settings.", call)
  }
  kept <- here[c("problem", "at", "model", "setup")]
  c(list(x = here$setup$unknowns$x), found[c("starts", "points")], kept)
}

#' `search_fit()` with some unknowns held where they are
#' @param here List of a `core`, a `problem` and a `setup`.
#' @param held Logical vector by unknown.
#' @inheritParams search_fit
#' @noRd
search_holding <- function(here, held, search, call) {
  unknowns <- here$setup$unknowns
  ends <- c("lower", "upper")
  unknowns[ends] <- lapply(unknowns[ends], replace, held, unknowns$x[held])
  found <- search_fit(
    here$core, replace(here$problem, ends, unknowns[ends]), unknowns, search, call
  )
  found$problem[ends] <- here$problem[ends]
  found
}

#' Where one step of Gauss and Newton's method leads, within the bounds and within an e-fold
#' @param found List from `search_fit()`.
#' @noRd
newton_point <- function(found) {
  slopes <- found$at$residual_slopes
  root <- fit_directions(slopes, 0)$root
  step <- -c(root %*% crossprod(slopes %*% root, found$at$residuals))
  pmin(pmax(found$x + step / max(abs(step), 1), found$problem$lower), found$problem$upper)
}

#' Warn if draws from a fit would be far from the models that their settings build
#' @param fit A checked fit.
#' @param setup List from `with_only_unknowns()`.
#' @param spread Numeric vector: the standard deviation of each unknown's draws.
#' @noRd
warn_of_rough_powers <- function(fit, setup, spread) {
  for (k in unique(setup[["powers"]]$unknown)) {
    unknown <- setup$unknowns[k, ]
    x <- replace(setup$unknowns$x, k, max(unknown$x - spread[k], unknown$lower))
    value <- unknown_values(unknown, x[k])
    change <- list(if (is.na(unknown$species)) value else stats::setNames(value, unknown$species))
    built <- tryCatch(
      with_settings_in_run(fit$model, stats::setNames(change, unknown$parameter), NULL, TRUE),
      trophodyn_error = function(error) NULL
    )
    places <- setup$powers[setup$powers$unknown == k, ]
    taken <- paste(setup$slots$parameter, setup$slots$index)
    places <- places[!paste(places$parameter, places$index) %in% taken, ]
    drawn <- values_in_places(with_unknowns(fit$model, setup, x), places)
    error <- if (!is.null(built)) max(abs(drawn / values_in_places(built, places) - 1), 0)
    if (isTRUE(error > 0.001)) {
      warn_and_note(c(
        "The draws follow {.field {unknown$term}} only to first order: at one standard error their
         rates are up to {percent_text(error)} from those that it would build.",
        i = "They may then drift from their steady state. {.fn predict} has no such limit."
      ))
    }
  }
}
