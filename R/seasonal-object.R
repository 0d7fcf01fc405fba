#' Check a seasonal model, and give what `check_model()` gives
#' @inheritParams check_model
#' @noRd
check_seasonal <- function(model, arg = caller_arg(model), call = caller_env()) {
  fields <- list(
    observed = function(x) {
      table_of(c("species", "group"), c("spring", "summer", "winter"), rows = 1)(x) &&
        all(x$species %in% model$species$species)
    },
    estimates = function(x) {
      is_diet <- table_of(c("resource", "consumer", "season"), c("intake", "discovery_type1"))
      is.list(x) && is_diet(x[["diet"]]) && table_of("species", "mass")(x[["predators"]])
    }
  )
  core <- check_model(model, arg, call)
  check_object(model, "trophodyn_seasonal", "a model from `seasonal_model()`", fields, arg, call)
  invisible(core)
}

#' @export
autoplot.trophodyn_seasonal <- function(object, ...) {
  check_seasonal(object)
  check_no_dots(...)
  diet <- object$estimates$diet
  diet <- diet[which(diet$intake > 0), ]
  prey <- object$observed$species[order(object$observed$group)]
  diet$resource <- factor(diet$resource, rev(union(prey, diet$resource)))
  legend <- "Intake\n(g a predator\nand season)"
  count <- length(unique(diet$resource))
  ggplot2::ggplot(diet, ggplot2::aes(.data$consumer, .data$resource, fill = .data$intake)) +
    ggplot2::geom_tile() +
    ggplot2::facet_wrap("season") +
    transformed_scale(ggplot2::scale_fill_viridis_c, "log10", name = legend) +
    ggplot2::labs(x = "Predator", y = if (count > 40) paste(count, "prey, by group") else "Prey") +
    plot_theme() +
    ggplot2::theme(
      axis.text.x = ggplot2::element_text(angle = 90, hjust = 1, vjust = 0.5),
      panel.grid = ggplot2::element_blank()
    ) +
    if (count > 40) {
      ggplot2::scale_y_discrete(breaks = NULL)
    }
}
