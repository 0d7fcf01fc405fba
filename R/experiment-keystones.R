#' Which species matter most?
#'
#' Removes each species in turn from the whole community, runs the model until the outcome has
#' settled, and compares that with a control from which nothing is removed. The runs and controls
#' are those of [secondary_extinctions()]. The result also has two *press measures*, `influence` and
#' `sensitivity`. They show how much each species matters under a small, lasting change in growth
#' rate, or press (after Aufderheide et al. 2013).
#'
#' @param model A model.
#' @param species The names of the species to remove, or `NULL` for all except non-living pools. For
#'   `autoplot()`, the species to draw.
#' @inheritParams robustness
#' @inheritParams ensemble
#' @return A data frame with a row for each `species`, by falling `secondary` and then
#'   `dissimilarity`. `autoplot()` draws the first 25.
#'
#'   | Column | Holds |
#'   |---|---|
#'   | `secondary`, `lost` | how many species its removal costs beyond the control, and which |
#'   | `biomass_change` | the relative change in the other living species' total biomass |
#'   | `dissimilarity` | the others' mean `abs(B - C) / (B + C)`, with `C` the control; 0 to 1 |
#'   | `biomass_share` | its share of the living biomass |
#'   | `influence` | the sum of the others' relative responses to a press on its growth rate |
#'   | `sensitivity` | the sum of its relative responses to such a press on each of the others |
#'   | `settled` | whether the outcome had settled |
#'
#'   If the community cycles, biomasses are means over time. The press measures are sums of absolute
#'   values, in the model's unit of time. They are `NA` unless the community rests at a stable
#'   steady state. The effects of a removal are `NA` if the species died out before it could be
#'   removed, or if the run diverges.
#' @references Aufderheide, H., Rudolf, L., Gross, T. and Lafferty, K. D. (2013) How to predict
#'   community responses to perturbations in the face of imperfect knowledge and network complexity.
#'   *Proceedings of the Royal Society B* 280, 20132355.
#' @examples
#' model <- parameterise(benguela, "type3", self_regulation = 0.1)
#' ranked <- keystones(model, threads = 1)
#' head(ranked)
#' autoplot(ranked)
#' @export
keystones <- function(model, species = NULL, duration = NULL, extinction = NULL, threads = NULL,
                      progress = interactive(), rewiring = NULL) {
  core <- check_model(model)
  names <- model$species$species
  check_square(names)
  living <- !names %in% pool_names(model)
  targets <- check_species(species %||% names[living], names, "species")
  if (length(targets) == 0) refuse("{.arg species} names no species.")
  request <- list(
    targets = targets, time = removal_duration(duration),
    extinction = removal_thresholds(extinction, model)
  )
  request <- c(request, rewiring_request(rewiring, model))
  threads <- check_threads(threads)
  warn_of_sinks(model)
  tick <- progress_ticker(check_flag(progress), "Removals", length(targets))
  found <- cpp_keystones(core, request, threads, tick)
  found$biomass <- found$state[seq_along(names)]

  impacts <- rows_to_table(
    found$impacts,
    list(biomass_change = 1, dissimilarity = 1, settled = NA, error = "")
  )
  lost <- lapply(found$impacts, function(impact) names[impact$lost])
  tried <- is.na(impacts$error) & (found$biomass > 0)[targets]
  table <- data.frame(
    species = names[targets], secondary = ifelse(tried, lengths(lost), NA_integer_),
    impacts[c("biomass_change", "dissimilarity")],
    biomass_share = ifelse(living, found$biomass / sum(found$biomass[living]), NA)[targets]
  )
  table[is.na(table)] <- NA
  result <- with_notes({
    warn_of_terms(model)
    warn_of_keystones(table$species, impacts, tried, names[living & !found$survives], duration)
    table <- cbind(table, press_measures(model, core, found$state)[targets, ])
    table$settled <- ifelse(tried, impacts$settled, NA)
    table$lost <- vapply(lost, toString, "")
    list(table = table[order(-table$secondary, -table$dissimilarity), ])
  })
  new_table(result$table, "trophodyn_keystones", notes = result$notes)
}

#' Each species' `influence` and `sensitivity`, as a data frame
#' @param model A checked model.
#' @param core List from `check_model()`.
#' @param community Numeric vector: the biomasses before any removal.
#' @noRd
press_measures <- function(model, core, community) {
  table <- data.frame(influence = rep(NA_real_, length(core$constant)), sensitivity = NA_real_)
  state <- if (!is_forced(model) && length(moving_species(model, core, community)) == 0) community
  kept <- which(!core$constant & state[seq_along(core$constant)] > 0)
  if (length(kept) > 0) {
    is_auxiliary <- variable_names(model) %in% auxiliary_names(model)
    present <- (state > 0 | is_auxiliary)[is_moving(model, core)]
    slopes <- model_jacobian(model, core, state, 0)[present, present, drop = FALSE]
  }
  if (length(kept) == 0 || !cpp_is_stable(slopes)) {
    add_note("The community is at no stable steady state, so there are no press measures.")
    return(table)
  }
  responses <- cpp_press_responses(slopes)$responses[seq_along(kept), seq_along(kept), drop = FALSE]
  responses <- abs(responses * outer(1 / state[kept], state[kept]))
  diag(responses) <- 0
  table[kept, ] <- cbind(colSums(responses), rowSums(responses))
  table
}

#' Warn of species that die out without any removal, and of runs that failed or did not settle
#' @param species Character vector of those removed.
#' @param impacts Data frame with a row for each.
#' @param tried Logical vector: was its run completed?
#' @param doomed Character vector: the species that are lost with nothing removed.
#' @inheritParams keystones
#' @noRd
warn_of_keystones <- function(species, impacts, tried, doomed, duration) {
  if (length(doomed) > 0) {
    warn_and_note(c(
      "With nothing removed the model lacks or loses {length(doomed)} species, for which no removal
       is blamed: {.val {few(doomed)}}.",
      i = "If it starts on an unstable steady state, {.fn explain_stability} tells why."
    ))
  }
  failed <- !is.na(impacts$error)
  if (any(failed)) {
    warn_and_note(c(
      "There is no result for the removal of {.val {few(species[failed])}}.",
      x = "{impacts$error[failed][1]}"
    ))
  }
  unsettled <- species[tried & !impacts$settled]
  if (length(unsettled) > 0 && is.null(duration)) {
    warn_and_note(c(
      "The outcome had not settled after the removal of {.val {few(unsettled)}}.",
      i = "More species may yet be lost. A {.arg duration} fixes the time allowed."
    ))
  } else if (length(unsettled) > 0) {
    add_note("The model was not at rest after the {.arg duration} of {length(unsettled)} run{?s}.")
  }
}

#' @rdname keystones
#' @param object A result of `keystones()`.
#' @param ... Not used.
#' @export
autoplot.trophodyn_keystones <- function(object, ..., species = NULL) {
  check_no_dots(...)
  titles <- c(
    secondary = "Secondary\nextinctions", dissimilarity = "Change in\nthe others",
    influence = "Press\ninfluence", biomass_share = "Share of\nbiomass"
  )
  what <- "a result of `keystones()`"
  check_result(object, "trophodyn_keystones", what, "species", names(titles))
  rows <- seq_len(min(nrow(object), 25))
  if (!is.null(species)) rows <- check_species(species, object$species)
  shown <- plain_table(object)[rows, ]
  bars <- data.frame(
    species = factor(shown$species, rev(unique(shown$species))),
    measure = factor(rep(titles, each = nrow(shown)), titles),
    value = unlist(shown[names(titles)], use.names = FALSE)
  )
  bars <- bars[!is.na(bars$value), ]
  if (nrow(bars) == 0) refuse("{.arg object} has no numbers to draw.")
  ggplot2::ggplot(bars, ggplot2::aes(.data$value, .data$species)) +
    ggplot2::geom_col(fill = plot_colours[["blue"]], width = 0.7) +
    ggplot2::geom_blank(ggplot2::aes(pmax(.data$value, 1)), bars[bars$measure == titles[1], ]) +
    ggplot2::facet_grid(cols = ggplot2::vars(.data$measure), scales = "free_x") +
    scale_x_continuous(
      NULL,
      breaks = function(limits) pretty(limits, 2),
      expand = ggplot2::expansion(c(0, 0.08))
    ) +
    ggplot2::labs(y = NULL, caption = if (is.null(species) && nrow(object) > nrow(shown)) {
      paste("The first", nrow(shown), "of", nrow(object), "species")
    }) +
    plot_theme() +
    ggplot2::theme(panel.spacing.x = ggplot2::unit(0.9, "lines"))
}
