# The result of reference_points(): its check, its print and its plot.

#' Check a result of `reference_points()`
#' @param x Any value.
#' @inheritParams refuse
#' @noRd
check_reference <- function(x, call = caller_env()) {
  spread <- c("value", "lower", "upper")
  key <- function() if (identical(x[["parameter"]], "effort")) "fleet" else "species"
  for_goal <- function(test) function(table) is.null(x[["goal"]]) || test(table)
  fields <- list(
    parameter = function(name) rlang::is_string(name, c("harvest", "effort")),
    points = function(table) {
      table_of(c(key(), "point"), spread, rows = 1)(table) && names(table)[1] == key() &&
        all(c("now", "best") %in% table$point)
    },
    overfishing = function(table) table_of(key(), finite = "share")(table),
    level = function(level) all_from(level, 0, 1),
    draws = function(draws) is.null(draws) || is_draws_record(draws),
    goal = function(goal) is.null(goal) || rlang::is_string(goal),
    total = for_goal(table_of("point", spread, rows = 2)),
    biomass = for_goal(table_of("species", finite = c(spread, "at_limit"), rows = 1))
  )
  check_object(x, "trophodyn_reference", "a result of `reference_points()`", fields, call = call)
}

#' @export
as.data.frame.trophodyn_reference <- function(x, ...) check_reference(x)$points

#' @export
print.trophodyn_reference <- function(x, ...) {
  points <- check_reference(x)$points
  is_drawn <- !is.null(x[["draws"]])
  table <- unique(points[1])
  column <- function(point, with_interval) {
    own <- points[points$point == point, ]
    text <- three_digits(own$value)
    if (with_interval) {
      text <- paste0(text, " (", three_digits(own$lower), " to ", three_digits(own$upper), ")")
    }
    text[match(table[[1]], own[[1]])]
  }
  for (point in intersect(c("now", "best", "collapse", "best_yield"), points$point)) {
    table[[point]] <- column(point, is_drawn && point %in% c("best", "collapse"))
  }
  if (is_drawn) {
    table$overfishing <- percent_text(x$overfishing$share[match(table[[1]], x$overfishing[[1]])])
  }
  goal <- x[["goal"]]
  bound <- x[["biomass"]]$species[x[["biomass"]]$at_limit >= 0.5]
  print_summary(
    x,
    text_of(
      if (is.null(goal)) {
        "Reference points of {x$parameter}"
      } else {
        "The {x$parameter} with the largest {goal}"
      }
    ),
    table_lines(utils::head(table, 30)),
    if (nrow(table) > 30) paste("and", nrow(table) - 30, "more: see `tidy()`"),
    if (!is.null(goal)) {
      paste0("Total: ", three_digits(x$total$value[2]), ", from ", three_digits(x$total$value[1]))
    },
    if (length(bound) > 0) text_of("At their limit: {.val {few(bound)}}"),
    if (is_drawn) paste("Medians and", percent_text(x$level), "intervals.", draws_lines(x$draws)[1])
  )
}

#' @rdname reference_points
#' @export
autoplot.trophodyn_reference <- function(object, ...) {
  check_no_dots(...)
  points <- check_reference(object)$points
  names(points)[1] <- "name"
  titles <- c(
    now = "now", best = paste("largest", object[["goal"]] %||% "yield"), collapse = "collapse"
  )
  points <- points[points$point %in% names(titles) & is.finite(points$value), ]
  points$point <- factor(titles[points$point], titles)
  points$name <- factor(points$name, rev(unique(points$name)))
  apart <- ggplot2::position_dodge(0.6)
  ggplot2::ggplot(points, ggplot2::aes(.data$value, .data$name, colour = .data$point)) +
    ggplot2::geom_linerange(
      ggplot2::aes(xmin = .data$lower, xmax = .data$upper), position = apart
    ) +
    ggplot2::geom_point(ggplot2::aes(shape = .data$point), position = apart, size = 2.2) +
    ggplot2::scale_colour_manual(
      NULL,
      values = stats::setNames(plot_colours[c("black", "blue", "vermilion")], titles),
      limits = force
    ) +
    ggplot2::scale_shape_manual(
      NULL, values = stats::setNames(c(1, 16, 4), titles), limits = force
    ) +
    ggplot2::expand_limits(x = 0) +
    ggplot2::labs(
      x = sub("^Harvest$", "Harvest (fishing mortality)", sentence_case(object$parameter)),
      y = NULL,
      caption = if (!is.null(object[["draws"]])) {
        paste("Medians and", percent_text(object$level), "intervals.", draws_lines(object$draws)[1])
      }
    ) +
    plot_theme() +
    ggplot2::theme(axis.text.y = ggplot2::element_text(size = name_size(nlevels(points$name))))
}
