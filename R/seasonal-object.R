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

#' @rdname seasonal_model
#' @export
autoplot.trophodyn_seasonal <- function(object, ..., show = "intake", labels = NULL) {
  check_seasonal(object)
  if (check_choice(show, c("intake", "fluxes", "jacobian")) != "intake") {
    return(NextMethod())
  }
  check_no_dots(...)
  diet <- object$estimates$diet
  diet <- diet[which(diet$intake > 0), ]
  grouped <- object$observed$species[order(object$observed$group)]
  prey <- rev(intersect(union(grouped, diet$resource), diet$resource))
  predators <- sort(unique(diet$consumer), method = "radix")
  species <- union(object$species$species, c(prey, predators))
  named <- species[chosen_labels(labels, species, TRUE)]
  legend <- "Intake per\npredator in\na season (g)"
  ggplot2::ggplot(diet, ggplot2::aes(.data$consumer, .data$resource, fill = .data$intake)) +
    ggplot2::geom_tile() +
    ggplot2::facet_wrap("season") +
    species_axis("x", predators, "Predator", predators %in% named) +
    species_axis("y", prey, "Prey", prey %in% named) +
    transformed_scale(
      ggplot2::scale_fill_viridis_c, "log10",
      name = legend, labels = number_labels
    ) +
    plot_theme() +
    ggplot2::theme(
      axis.text.y = ggplot2::element_text(size = name_size(sum(prey %in% named), 300)),
      panel.grid = ggplot2::element_blank()
    ) +
    names_along_bottom(rep(intersect(predators, named), 2))
}
