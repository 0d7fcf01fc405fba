# The plots of what fleets took, in one run or in many.

fleet_amounts <- c("catch", "landings", "discards", "revenue")
fleet_shown <- c(fleet_amounts, "cost")

#' Plot each fleet's catch, revenue or other amount per unit of time, through a run
#' @param run A checked run.
#' @param show String: one of `fleet_shown`.
#' @param species Any value: the species to add up, or `NULL` for all.
#' @inheritParams refuse
#' @noRd
fleets_plot <- function(run, show, species, call = caller_env()) {
  rows <- run_fleets(run, call = call)
  if (is.null(rows[[show]])) refuse_costless(call)
  names <- colnames(run$biomass)
  chosen <- names[check_species(species %||% names, names, "species", call)]
  rows <- rows[rows$species %in% chosen, ]
  if (nrow(rows) == 0) refuse("No fleet catches these species in any period of the run.", call)
  rows$fleet <- given_or(rows$fleet, "no fleet")
  check_priced(rows$fleet[is.na(rows[[show]])], call)
  group <- number_groups(rows$fleet, rows$time)
  steps <- rows[!duplicated(group), c("fleet", "from", "time")]
  steps$rate <- c(rowsum(rows[[show]], group, reorder = FALSE)) / (steps$time - steps$from)
  fleets <- unique(steps$fleet)
  lines <- data.frame(
    fleet = factor(rep(steps$fleet, each = 2), fleets), time = c(rbind(steps$from, steps$time)),
    rate = rep(steps$rate, each = 2)
  )
  units <- run_units(run)
  whom <- if (length(chosen) > 4) paste(length(chosen), "species") else toString(chosen)
  ggplot2::ggplot(lines, ggplot2::aes(.data$time, .data$rate, colour = .data$fleet)) +
    ggplot2::geom_path(linewidth = 0.7) +
    ggplot2::expand_limits(y = 0) +
    ggplot2::scale_colour_manual("Fleet", values = group_colours(length(fleets))) +
    ggplot2::labs(
      x = time_title(units), y = amount_title(show, units),
      subtitle = if (!is.null(species)) wrap_names(paste("Of", whom), 70)
    ) +
    plot_theme()
}

#' Plot each fleet's amount per unit of time for many runs, with medians and intervals
#' @param runs Checked runs.
#' @param species Any value: one species, or `NULL` for all together.
#' @inheritParams fleets_plot
#' @noRd
many_fleets_plot <- function(runs, show, species, call = caller_env()) {
  ends <- c("median", "lower", "upper")
  rows <- run_fleets(runs, c("from", "time"), ends, call)
  names <- unique(runs$absolute$species)
  chosen <- if (is.null(species)) NA else names[check_species(species, names, "species", call)]
  if (length(chosen) != 1) refuse("Intervals do not add up, so name one {.arg species}.", call)
  if (!show %in% rows[["amount"]]) refuse_costless(call)
  if (show == "cost" && !is.null(species)) {
    refuse("Many runs keep only each fleet's whole cost.", call)
  }
  rows <- rows[rows[["amount"]] %in% show & rows$species %in% chosen, ]
  if (nrow(rows) == 0) refuse("No fleet catches that species.", call)
  check_priced(rows$fleet[is.na(rows$median)], call)
  rows[ends] <- rows[ends] / (rows$time - rows$from)
  steps <- rows[rep(seq_len(nrow(rows)), each = 2), ]
  steps$time <- c(rbind(rows$from, rows$time))
  steps$species <- factor(steps$fleet, unique(steps$fleet))
  colour <- plot_colours[["blue"]]
  units <- run_units(runs)
  ggplot2::ggplot(steps, ggplot2::aes(.data$time, .data$median)) +
    ggplot2::geom_rect(
      ggplot2::aes(xmin = .data$from, xmax = .data$time, ymin = .data$lower, ymax = .data$upper),
      fill = colour, alpha = 0.25
    ) +
    ggplot2::geom_path(colour = colour) +
    ggplot2::expand_limits(y = 0) +
    species_panels(levels(steps$species)) +
    ggplot2::labs(
      x = time_title(units), y = amount_title(show, units),
      subtitle = if (!is.null(species)) paste("Of", chosen),
      caption = paste("Median and", percent_text(runs$level), "interval.")
    ) +
    plot_theme()
}

#' The title of an axis of fleets' amounts. The unit of money is never known
#' @param show String: one of `fleet_shown`.
#' @inheritParams unit_title
#' @noRd
amount_title <- function(show, units) {
  units$time <- units[["time"]] %||% "unit of time"
  if (show %in% c("revenue", "cost")) units$biomass <- NULL
  unit_title(tools::toTitleCase(show), "flow", units)
}

#' Refuse to draw the revenue of fleets that lack a price
#' @param fleets Character vector: the fleets that lack a price, if any.
#' @inheritParams refuse
#' @noRd
check_priced <- function(fleets, call) {
  refuse_culprits(
    fleets, "No price is known for some landings of",
    "Give the web columns such as {.val price: Trawlers}, or choose other {.arg species}.", call
  )
}

refuse_costless <- function(call) {
  refuse(c(
    "The fleets have no costs.", i = "Give the web columns such as {.val effort cost: Trawlers}."
  ), call)
}
