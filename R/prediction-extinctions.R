# The extinctions in many runs: their times, and their risk by time.

#' How many runs were kept whole, with a warning if that is not all
#' @param runs Checked runs.
#' @param remedy String of ours: a cli template.
#' @noRd
count_kept_runs <- function(runs, remedy) {
  count <- length(runs$replicates)
  if (count < runs$draws$kept) {
    warn(c(
      "Only the first {with_commas(count)} of {with_commas(runs$draws$kept)} runs were kept whole.",
      i = remedy
    ))
  }
  count
}

#' When each species first died out in each kept run. `extinction_summary()` summarises these times
#' by species
#' @inheritParams count_kept_runs
#' @inheritParams refuse
#' @noRd
extinction_times <- function(runs, call = caller_env()) {
  species <- unique(runs$absolute$species)
  if (is.null(runs[["lasted"]])) {
    refuse(c("These runs do not have their times of extinction.", i = "Make them again."), call)
  }
  count <- count_kept_runs(runs, "{.code keep = Inf} keeps all.")
  check_intact(
    is.double(runs$lasted) && length(runs$lasted) == count * length(species), "lasted", "x", call
  )
  plain_table(list(
    replicate = rep(runs$replicates, each = length(species)), species = rep(species, count),
    time = min(runs$absolute$time) + c(runs$lasted)
  ))
}

extinction_summary <- function(runs, call = caller_env()) {
  times <- extinction_times(runs, call)
  if (nrow(times) == 0) refuse("No run was kept whole: raise {.arg keep}.", call)
  shares <- c(median = 0.5, lower = (1 - runs$level) / 2, upper = (1 + runs$level) / 2)
  species <- unique(times$species)
  rows <- lapply(unname(split(times$time, factor(times$species, species))), function(time) {
    risk <- mean(!is.na(time))
    c(
      list(
        risk = risk, risk_se = sqrt(risk * (1 - risk) / length(time)), mean = mean(time),
        mean_if_lost = if (risk > 0) mean(time, na.rm = TRUE) else NA_real_
      ),
      lapply(shares, stats::quantile, x = given_or(time, Inf), names = FALSE, type = 1)
    )
  })
  plain_table(c(list(species = species), bind_rows(rows)))
}

#' The risk of extinction by time
#' @param table Data frame from `summary()`.
#' @param species Any value: those to draw, or `NULL` for the 12 most at risk.
#' @param draws List: the record of the draws.
#' @inheritParams unit_title
#' @inheritParams check_runs
#' @noRd
extinction_plot <- function(table, species, draws, units, call = caller_env()) {
  names <- unique(table$species)
  risk <- tapply(table$extinct, factor(table$species, names), max)
  shown <- species %||% names[utils::head(order(-risk), min(12, sum(risk > 0)))]
  shown <- names[check_species(shown, names, "species", call)]
  if (length(shown) == 0) refuse("No species dies out in any run: there is no risk to draw.", call)
  choice <- if (is.null(species)) choice_caption(shown, names, "most at risk")
  table <- table[table$species %in% shown, ]
  table$species <- factor(table$species, shown)
  ggplot2::ggplot(table, ggplot2::aes(.data$time, .data$extinct, group = .data$species)) +
    ggplot2::geom_line(linewidth = 0.7) +
    run_colours(shown, length(shown) <= 16) +
    scale_y_continuous(
      "Extinct, share of runs", labels = percent_text, limits = c(0, NA)
    ) +
    ggplot2::labs(
      x = time_title(units), caption = paste(c(draws_lines(draws)[1], choice), collapse = " ")
    ) +
    plot_theme()
}
