#' Bars of where each compartment's production goes
#' @param web A checked web.
#' @inheritParams chosen_labels
#' @noRd
fate_plot <- function(web, labels, call = caller_env()) {
  table <- fate_table(web, call)
  level <- web_levels(core_web(weighted_by_flow(web)), "weighted", call)
  table <- table[order(level), ]
  table <- table[table$production > 0, ]
  colours <- c(
    predation = "#0072B2", catch = "#D55E00", export = "#E69F00", accumulation = "#009E73",
    decay = "#CC79A7", death = "#BBBBBB"
  )
  fates <- Filter(function(fate) any(abs(table[[fate]] %||% 0) > 1e-6), names(colours))
  named <- chosen_labels(labels, web$species$species, TRUE, call)
  named <- table$species %in% web$species$species[named]
  caption <- choice_caption(table$species, web$species$species, "that have any production")
  bars <- data.frame(
    species = factor(table$species, table$species),
    fate = factor(rep(fates, each = nrow(table)), fates),
    share = unlist(table[fates], use.names = FALSE)
  )
  ggplot2::ggplot(bars, ggplot2::aes(.data$share, .data$species, fill = .data$fate)) +
    ggplot2::geom_col(position = ggplot2::position_stack(reverse = TRUE), width = 0.8) +
    ggplot2::scale_fill_manual(NULL, values = colours) +
    scale_x_continuous("Share of production", labels = percent_text, expand = c(0.01, 0)) +
    species_axis("y", table$species, "Group, by trophic level", named) +
    ggplot2::labs(caption = caption) +
    plot_theme() +
    ggplot2::theme(axis.text.y = ggplot2::element_text(size = name_size(sum(named))))
}
