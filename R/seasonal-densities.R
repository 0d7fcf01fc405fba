#' Simulated against observed biomass
#'
#' Sets each species' simulated biomass at fixed times of year beside the field data that the model
#' was built from. Those data also enter the estimates, so agreement is a check of consistency, not
#' an independent validation.
#'
#' Prey are compared with their `spring_biomass`, `summer_biomass` and `winter_biomass`. A missing
#' spring biomass is taken as the mean of summer and winter. Predators are compared with their
#' pre-breeding biomass in spring, and their post-breeding biomass in summer. The simulated value is
#' the mean over the `last` years, or 0 for a species that has died out by the end.
#'
#' @param model A model from [seasonal_model()], or a run of such a model that has output at the
#'   times of year in `seasons`.
#' @param years Whole number of years to simulate; not used for a run.
#' @param last Whole number of years, at the end, to average over.
#' @param seasons Numbers from 0 to below 1, named `spring`, `summer` or `winter`: when each
#'   season's biomass is read, as a fraction of the year.
#' @param ... For a model, passed to [simulate()][simulate.trophodyn_model]. Not used by `summary()`
#'   or `autoplot()`.
#' @param labels The names of the species to label in the scatter plot, or a flag for all or none.
#'   `NULL` labels all if there are up to 12, and otherwise the 3 that are furthest from their
#'   observations.
#' @return A data frame of `species`, `group`, `season`, `observed` and `simulated` biomass, and the
#'   rank of each within its season.
#'
#'   `summary()` has a row for the whole comparison, then one for each season and each group. It
#'   gives the number of `species`, the number of `survivors`, and their share (`persistence`). For
#'   the survivors, it gives Pearson's `correlation` of log biomass, and the geometric mean `ratio`
#'   of simulated to observed biomass.
#' @examples
#' densities <- compare_densities(do.call(seasonal_model, woodland))
#' summary(densities)
#' autoplot(densities)
#' autoplot(densities, show = "rank")
#' @export
compare_densities <- function(model, years = 100, last = 10,
                              seasons = c(spring = 0, summer = 0.25), ...) {
  check_given(model)
  seasons <- check_seasons(seasons)
  last <- check_count(last, max = 1e4)
  if (inherits(model, "trophodyn_run")) {
    check_no_dots(...)
    run <- check_run(model)
    check_seasonal(run$model, "model$model")
    check_intact(identical(colnames(run$biomass), run$model$species$species), "biomass", "model")
  } else {
    check_seasonal(model)
    if ("times" %in% ...names()) refuse("Give {.arg years} in place of {.arg times}.")
    times <- census_times(check_count(years, max = 1e6), last, seasons)
    run <- suppressWarnings(simulate(model, times = times, ...), classes = "trophodyn_warning")
  }
  if (run$status != "completed") {
    refuse(c("{stop_summary(run)}", i = "Check that species' rates in {.code model$estimates}."))
  }
  density_table(run$model$observed, run$biomass, run$times, last, seasons)
}

#' Times of year, named by season
#' @param seasons Any value.
#' @inheritParams refuse
#' @noRd
check_seasons <- function(seasons, call = caller_env()) {
  values <- check_numbers(seasons, min = 0, below = 1, call = call)
  names <- rlang::names2(seasons)
  if (!all(names %in% c("spring", "summer", "winter")) || anyDuplicated(names)) {
    refuse(c(
      "{.arg seasons} must be named {.val spring}, {.val summer} or {.val winter}, once each.",
      i = "For example, {.code c(spring = 0, summer = 0.25, winter = 0.75)}."
    ), call)
  }
  stats::setNames(values, names)
}

#' The output times that a comparison needs
#' @inheritParams compare_densities
#' @noRd
census_times <- function(years, last, seasons) {
  sort(unique(c(0, outer(seasons, max(years - last, 0):(years - 1), "+"), years)))
}

#' Make the comparison
#' @param observed Data frame: a seasonal model's `$observed`.
#' @param biomass Numeric matrix of time by named species.
#' @param times Numeric vector.
#' @inheritParams compare_densities
#' @inheritParams check_seasons
#' @noRd
density_table <- function(observed, biomass, times, last, seasons, call = caller_env()) {
  end <- times[length(times)]
  biomass <- biomass[, observed$species, drop = FALSE]
  rank_of <- function(x) rank(-ifelse(x > 0, x, NA), na.last = "keep", ties.method = "first")
  parts <- lapply(names(seasons), function(season) {
    year <- times - seasons[[season]]
    rows <- abs(year - round(year)) < 1e-8 & times > end - last - 1e-8 & times < end - 1e-8
    if (!any(rows)) {
      refuse(c(
        "The run has no output in {season}, {seasons[[season]]} of the way through a year.",
        i = "Give the model itself, or simulate with {.code times = seq(0, 100, by = 0.25)}."
      ), call)
    }
    simulated <- unname(colMeans(biomass[rows, , drop = FALSE]) * (biomass[length(times), ] > 0))
    data.frame(
      observed[c("species", "group")],
      season = season, observed = observed[[season]], simulated = simulated,
      observed_rank = rank_of(observed[[season]]), simulated_rank = rank_of(simulated)
    )
  })
  new_table(do.call(rbind, parts), "trophodyn_densities")
}

#' How well some rows of a comparison agree
#' @param rows Data frame.
#' @noRd
agreement <- function(rows) {
  both <- which(rows$observed > 0 & rows$simulated > 0)
  observed <- log(rows$observed[both])
  simulated <- log(rows$simulated[both])
  varies <- length(both) > 2 && isTRUE(stats::sd(observed) > 0 && stats::sd(simulated) > 0)
  species <- length(unique(rows$species))
  survivors <- length(unique(rows$species[which(rows$simulated > 0)]))
  data.frame(
    species = species, survivors = survivors, persistence = survivors / species,
    correlation = if (varies) stats::cor(observed, simulated) else NA_real_,
    ratio = if (length(both) > 0) exp(mean(simulated - observed)) else NA_real_
  )
}

#' A checked comparison as a plain data frame
#' @param object Any value.
#' @inheritParams check_seasons
#' @noRd
check_densities <- function(object, call = caller_env()) {
  numbers <- c("observed", "simulated", "observed_rank", "simulated_rank")
  text <- c("species", "group", "season")
  what <- "a result of `compare_densities()`"
  check_result(object, "trophodyn_densities", what, text, numbers, call = call)
  plain_table(object)
}

#' @rdname compare_densities
#' @export
summary.trophodyn_densities <- function(object, ...) {
  rows <- check_densities(object)
  check_no_dots(...)
  by <- function(column) {
    lapply(unique(rows[[column]]), function(level) {
      labels <- replace(list(season = "all", group = "all"), column, level)
      data.frame(labels, agreement(rows[rows[[column]] %in% level, ]))
    })
  }
  whole <- data.frame(season = "all", group = "all", agreement(rows))
  do.call(rbind, c(list(whole), by("season"), by("group")))
}

#' @rdname compare_densities
#' @param object A result of `compare_densities()`.
#' @param show String: `"scatter"` for simulated against observed, or `"rank"` for rank-abundance
#'   curves.
#' @export
autoplot.trophodyn_densities <- function(object, show = "scatter", ..., labels = NULL) {
  if (has_other_names("autoplot.trophodyn_densities", ...names())) {
    return(with_own_names("autoplot.trophodyn_densities"))
  }
  rows <- check_densities(object)
  check_choice(show, c("scatter", "rank"))
  check_no_dots(...)
  fit <- agreement(rows)
  if (is.na(fit$ratio)) refuse("No observed species survives, so there is nothing to draw.")
  rows$season <- factor(rows$season, unique(rows$season))
  figure <- if (show == "rank") {
    if (!is.null(labels)) refuse("{.arg labels} has no use with {.code show = \"rank\"}.")
    curves <- data.frame(
      season = rows$season, source = rep(c("Observed", "Simulated"), each = nrow(rows)),
      rank = c(rows$observed_rank, rows$simulated_rank), biomass = c(rows$observed, rows$simulated)
    )
    ggplot2::ggplot(curves[!is.na(curves$rank), ]) +
      ggplot2::geom_point(
        ggplot2::aes(.data$rank, .data$biomass, colour = .data$source, shape = .data$source),
        size = 1.2
      ) +
      ggplot2::scale_colour_manual(values = group_colours(2)) +
      ggplot2::labs(x = "Rank", y = "Biomass (g/ha)", colour = NULL, shape = NULL)
  } else {
    count <- length(unique(rows$group))
    seen <- rows[which(rows$observed > 0 & rows$simulated > 0), ]
    seen <- seen[order(-abs(log(seen$simulated / seen$observed))), ]
    species <- union(seen$species, rows$species)
    usual <- length(species) <= 12 | seq_along(species) <= 3
    named <- species[chosen_labels(labels, species, usual)]
    ggplot2::ggplot(seen) +
      ggplot2::geom_abline(linetype = "dashed", colour = "grey40") +
      ggplot2::geom_point(
        ggplot2::aes(.data$observed, .data$simulated, colour = .data$group, shape = .data$group)
      ) +
      point_names(
        seen[seen$species %in% named, ],
        asked = !is.null(labels), x = .data$observed, y = .data$simulated
      ) +
      ggplot2::scale_colour_manual("Group", values = rep_len(line_colours(), count)) +
      ggplot2::scale_shape_manual("Group", values = rep_len(c(16, 17, 15, 18, 1, 2, 8, 0), count)) +
      scale_x_log10() +
      ggplot2::labs(x = "Observed biomass (g/ha)", y = "Simulated biomass (g/ha)")
  }
  figure +
    scale_y_log10() +
    ggplot2::facet_wrap("season") +
    ggplot2::labs(subtitle = sprintf(
      "%d of %d species survive; their log biomasses correlate at %.2f",
      fit$survivors, fit$species, fit$correlation
    )) +
    plot_theme()
}
