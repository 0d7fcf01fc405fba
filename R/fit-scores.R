# The scores of a backtest: its tables, its summary and its plot.

#' Check a backtest
#' @inheritParams check_fit
#' @noRd
check_backtest <- function(x, arg = caller_arg(x), call = caller_env()) {
  fields <- list(
    forecasts = table_of(
      c("method", "series", "species"), c("biomass", "lower", "upper"),
      c("origin", "horizon", "time", "observed", "limit", "root_weight"), 1
    ),
    level = function(level) all_from(level, 0, 1) && level < 1,
    error = function(error) isTRUE(error %in% names(error_powers))
  )
  check_object(x, "trophodyn_backtest", "a result of `backtest()`", fields, arg, call)
  counts <- table(factor(x$forecasts$method, c("model", "no change")))
  check_intact(counts[[1]] > 0 && counts[[1]] == counts[[2]], "forecasts", arg, call)
  x
}

#' @rdname backtest
#' @method tidy trophodyn_backtest
#' @export
tidy.trophodyn_backtest <- function(x, by = "horizon", ...) {
  rows <- check_backtest(x)$forecasts
  check_no_dots(...)
  if (!is.null(by)) by <- unique(check_choices(by, c("horizon", "species", "origin", "series")))
  scaled <- lapply(rows[c("biomass", "lower", "upper", "observed")], function(biomass) {
    rows$root_weight * to_error_scale(pmax(biomass, rows$limit), x$error)
  })
  squares <- (scaled$biomass - scaled$observed)^2
  still <- rows$method == "no change"
  cell <- number_groups(rows$origin, rows$series, rows$time, rows$species, rows$observed)
  miss <- pmax(scaled$lower - scaled$observed, scaled$observed - scaled$upper, 0)
  group <- sorted_groups(c(list(number_groups(rows$method)), rows[by]), nrow(rows))
  table <- rows[match(seq_len(max(group)), group), c("method", by), drop = FALSE]
  table$forecasts <- tabulate(group)
  table$error <- sqrt(group_means(squares, group))
  still_squares <- squares[still][match(cell, cell[still])]
  table$skill <- 1 - group_means(squares, group) / group_means(still_squares, group)
  table$cover <- group_means(miss %in% 0, group)
  table$interval_score <- group_means(scaled$upper - scaled$lower + 2 * miss / (1 - x$level), group)
  plain_table(table)
}

#' @export
summary.trophodyn_backtest <- function(object, ...) tidy.trophodyn_backtest(object, ...)

#' @export
as.data.frame.trophodyn_backtest <- function(x, ...) tidy.trophodyn_backtest(x)

#' The model's scores over a whole backtest, and its skill against the best baseline
#' @param x A backtest.
#' @noRd
backtest_summary <- function(x) {
  table <- tidy.trophodyn_backtest(x, NULL)
  ours <- table[table$method == "model", ]
  others <- table[table$method != "model" & table$forecasts == ours$forecasts, ]
  best <- others[which.min(others$error), ]
  c(
    list(origins = count_distinct(x$forecasts$origin), horizon = max(x$forecasts$horizon)),
    ours[-1],
    list(best_baseline = best$method, best_skill = 1 - (ours$error / best$error)^2)
  )
}

#' @export
print.trophodyn_backtest <- function(x, ...) {
  all <- backtest_summary(x)
  pooled <- tidy.trophodyn_backtest(x, NULL)
  steps <- tidy.trophodyn_backtest(x)
  shown <- unique(steps$horizon)
  shown <- sort(shown)[unique(round(seq(1, length(shown), length.out = 6)))]
  column <- function(title, values) format(c(title, sprintf("%.2f", values)), justify = "right")
  by_step <- lapply(shown, function(step) {
    own <- steps[steps$horizon == step, ]
    column(step, own$skill[match(pooled$method, own$method)])
  })
  columns <- c(
    list(format(c("Steps ahead", encodeString(pooled$method)))), by_step,
    list(column("all", pooled$skill), column("cover", pooled$cover))
  )
  print_summary(
    x, text_of("Backtest of {all$forecasts} forecast{?s}, with their skill against no change"),
    do.call(paste, c(columns, sep = "  ")),
    paste0(
      "Skill against the best baseline, ", encodeString(all$best_baseline), ": ",
      three_digits(all$best_skill)
    )
  )
}

#' @rdname backtest
#' @export
autoplot.trophodyn_backtest <- function(object, species = NULL, ...) {
  names <- unique(check_backtest(object)$forecasts$species)
  check_no_dots(...)
  shown <- if (!is.null(species)) names[check_species(species, names)]
  if (!is.null(species) && length(shown) == 0) refuse("{.arg species} names no species.")
  table <- tidy.trophodyn_backtest(object, c("horizon", if (!is.null(shown)) "species"))
  if (!is.null(shown)) table <- table[table$species %in% shown, ]
  methods <- unique(table$method)
  scores <- c("Root mean squared error", paste("Cover of", percent_text(object$level), "intervals"))
  long <- rbind(
    data.frame(table, score = scores[1], value = table$error),
    data.frame(table, score = scores[2], value = table$cover)
  )
  long[c("method", "score")] <- list(factor(long$method, methods), factor(long$score, scores))
  marks <- data.frame(score = factor(scores, scores), value = c(0, object$level))
  panels <- ggplot2::facet_wrap(ggplot2::vars(.data$score), scales = "free_y")
  if (!is.null(shown)) {
    panels <- ggplot2::facet_grid(
      ggplot2::vars(.data$score), ggplot2::vars(species = factor(.data$species, shown)),
      scales = "free_y", labeller = wrapped_titles(max(60 %/% length(shown), 12))
    )
  }
  colours <- c(plot_colours[["black"]], line_colours())[seq_along(methods)]
  ggplot2::ggplot(long, ggplot2::aes(.data$horizon, .data$value, colour = .data$method)) +
    ggplot2::geom_hline(ggplot2::aes(yintercept = .data$value), marks, colour = "grey60") +
    (if (count_distinct(long$horizon) > 1) {
      ggplot2::geom_line(ggplot2::aes(linewidth = .data$method == "model"))
    }) +
    ggplot2::geom_point(size = 1.3) +
    panels +
    ggplot2::scale_colour_manual(NULL, values = colours) +
    ggplot2::scale_linewidth_manual(values = c("FALSE" = 0.4, "TRUE" = 1), guide = "none") +
    scale_x_continuous(breaks = function(ends) unique(round(pretty(ends)))) +
    ggplot2::labs(x = "Steps ahead", y = NULL) +
    plot_theme()
}
