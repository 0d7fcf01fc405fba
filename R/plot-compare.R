# Two webs, models or runs in one figure.

#' The colours of the first and the second of two things that are compared
#' @noRd
compared_colours <- function() unname(plot_colours[c("vermilion", "blue")])

#' The legend's names for two things that are compared, or `NULL` if there is only one
#' @param names Any value: the user's argument.
#' @param first,second The expressions that gave them.
#' @param alone Flag: is there no second?
#' @inheritParams refuse
#' @noRd
compared_names <- function(names, first, second, alone, call = caller_env()) {
  if (alone) {
    if (!is.null(names)) refuse("{.arg names} is for a comparison {.arg against} another.", call)
    return(NULL)
  }
  if (is.null(names)) {
    name_of <- function(given, otherwise) if (is.name(given)) as.character(given) else otherwise
    return(make.unique(c(name_of(first, "the first"), name_of(second, "the second"))))
  }
  if (!is.character(names) || length(names) != 2 || anyNA(names) || names[1] == names[2]) {
    refuse("{.arg names} must be two different strings, not {describe(names)}.", call)
  }
  unname(names)
}

#' The links of two webs together, marked by which has them
#' @param first,second Checked webs.
#' @inheritParams autoplot.foodweb
#' @inheritParams refuse
#' @noRd
compare_webs <- function(first, second, names, show, labels, threshold, call = caller_env()) {
  if (show == "fates") refuse("Two webs are compared by their links or their flows.", call)
  if (show == "flows") {
    flows <- lapply(list(first, second), balanced_flows, call)
    return(compare_flows(flows, names, labels, threshold, call))
  }
  species <- union(first$species$species, second$species$species)
  ends <- c("resource", "consumer")
  both <- new_foodweb(unique(rbind(first$links[ends], second$links[ends])), list(species = species))
  layout <- web_layout(both, call)
  owners <- c("Both", paste("Only", names))
  owner <- function(keys, keys_of) {
    factor(owners[1 + (!keys %in% keys_of(second)) + 2 * (!keys %in% keys_of(first))], owners)
  }
  nodes <- layout$species
  nodes$owner <- owner(species, function(web) web$species$species)
  links <- layout$links
  links$owner <- owner(link_keys(links, species), function(web) link_keys(web$links, species))
  self <- links$resource == links$consumer
  colours <- stats::setNames(c("grey55", compared_colours()), owners)
  draw <- function(rows, ...) {
    mapping <- ggplot2::aes(xend = .data$x_end, yend = .data$level_end)
    rows <- rows & !self
    if (any(rows)) link_lines(mapping, links[rows, ], nrow(links), ...)
  }
  shared <- links$owner == "Both"
  faint <- function(count) min(0.9, max(0.08, 6 / sqrt(count)))
  ggplot2::ggplot(nodes, ggplot2::aes(.data$x, .data$level, colour = .data$owner)) +
    draw(shared, linewidth = 0.2, alpha = faint(sum(shared)) / 2) +
    draw(!shared, linewidth = 0.35, alpha = faint(sum(!shared))) +
    ggplot2::geom_point(size = layout$point_size) +
    ggplot2::geom_point(
      data = links[self, ],
      shape = 1, size = layout$point_size + 1.5, stroke = 0.4, show.legend = FALSE
    ) +
    ggplot2::scale_colour_manual(NULL, values = colours) +
    web_frame(layout, labels, call) +
    ggplot2::labs(caption = web_caption(any(self), FALSE, any(nodes$level == 0)))
}

#' A flow diagram of the larger of two flows on each link, coloured by their ratio
#' @param flows List of two lists as from `balanced_flows()`.
#' @inheritParams compare_webs
#' @noRd
compare_flows <- function(flows, names, labels, threshold, call = caller_env()) {
  present <- lapply(flows, function(one) one$nodes$species[one$nodes$biomass > 0])
  lacking <- unlist(Map(function(own, other, name) {
    if (!all(other %in% own)) paste0("Not in ", name, ": ", text_of("{few(setdiff(other, own))}."))
  }, present, rev(present), names))
  nodes <- rbind(flows[[1]]$nodes, flows[[2]]$nodes)
  nodes$biomass <- stats::ave(nodes$biomass, nodes$species, FUN = max)
  nodes$fished <- nodes$species %in% nodes$species[nodes$fished]
  nodes <- nodes[!duplicated(nodes$species), ]
  links <- unique(rbind(flows[[1]]$links[1:2], flows[[2]]$links[1:2]))
  flux <- lapply(flows, function(one) {
    at <- match(link_keys(links, nodes$species), link_keys(one$links, nodes$species))
    given_or(one$links$flux[at], 0)
  })
  links$flux <- pmax(flux[[1]], flux[[2]])
  change <- log(flux[[1]]) - log(flux[[2]])
  limit <- min(max(abs(change[!is.nan(change)]), log(1.01)), log(4))
  links$change <- pmin(pmax(change, -limit), limit)
  breaks <- limit * seq(-1, 1, 0.5)
  ratios <- distinct_digits(exp(breaks))
  if (limit == log(4)) ratios[c(1, 5)] <- paste(ratios[c(1, 5)], c("or less", "or more"))
  both <- list(nodes = nodes, links = links, units = shared_units(lapply(flows, `[[`, "units")))
  figure <- flow_diagram(both, labels, threshold, call = call)
  figure + ggplot2::labs(caption = paste(c(figure$labels$caption, lacking), collapse = "\n")) +
    ggplot2::scale_colour_gradient2(
      paste0(names[1], " /\n", names[2]),
      low = compared_colours()[2], mid = "grey85", high = compared_colours()[1],
      limits = c(-limit, limit), breaks = breaks, labels = ratios,
      guide = ggplot2::guide_colourbar(order = 4)
    )
}

#' Each species' biomass through a run, or its median and interval in a set of runs
#' @param run Any value.
#' @inheritParams compare_runs
#' @return Data frame of `time`, `species`, `biomass`, `lower` and `upper`.
#' @noRd
run_course <- function(run, species, relative, call) {
  if (inherits(run, "trophodyn_runs")) {
    table <- summary(run, relative)
    return(cbind(table[c("time", "species", "lower", "upper")], biomass = table$median))
  }
  own <- colnames(check_run(run, "against", call)$biomass)
  points <- run_points(run, if (is.character(species)) intersect(species, own), relative, call)
  plain_table(c(points, list(lower = NA * points$time, upper = NA * points$time)))
}

#' The 12 species whose mean biomass differs most between two courses
#' @param courses List of two data frames from `run_course()`.
#' @param all Character vector: the species of either.
#' @noRd
most_different <- function(courses, all) {
  means <- lapply(courses, function(points) {
    tapply(points$biomass, factor(points$species, all), mean)
  })
  gap <- given_or(abs(means[[1]] - means[[2]]) / (means[[1]] + means[[2]] + 1e-300), 1)
  all[sort(utils::head(order(-gap), 12))]
}

#' What a caption must say of one of two runs, or `NULL`
#' @param run A checked run, or set of runs.
#' @param name String.
#' @noRd
run_remark <- function(run, name) {
  if (inherits(run, "trophodyn_runs")) {
    paste0(name, ": median and ", percent_text(run$level), " interval.")
  } else if (run$status != "completed") {
    paste0(name, ": ", stop_summary(run))
  }
}

#' A panel for each species, with its course in two runs, or in two sets of runs
#' @param runs List of two values; the first is checked.
#' @inheritParams autoplot.trophodyn_run
#' @inheritParams refuse
#' @noRd
compare_runs <- function(runs, names, species, log, relative, call = caller_env()) {
  courses <- lapply(runs, run_course, species, relative, call)
  all <- union(courses[[1]]$species, courses[[2]]$species)
  shown <- all[check_species(species %||% most_different(courses, all), all, "species", call)]
  if (length(shown) == 0) refuse("{.arg species} names no species.", call)
  points <- do.call(rbind, courses)
  points$run <- factor(rep(names, vapply(courses, nrow, 1L)), names)
  points <- points[points$species %in% shown, ]
  points$species <- factor(points$species, shown)
  lost <- last_seen(points, c("run", "species"))
  remarks <- c(
    unlist(Map(run_remark, runs, names)), if (nrow(lost) > 0) "Cross: extinction.",
    if (is.null(species)) choice_caption(shown, all, "that differ most")
  )
  points <- points[!log | points$biomass > 0, ]
  units <- shared_units(lapply(runs, run_units, shown))
  bands <- points[!is.na(points$lower), ]
  ggplot2::ggplot(points, ggplot2::aes(.data$time, .data$biomass, colour = .data$run)) +
    (if (nrow(bands) > 0) {
      mapping <- ggplot2::aes(ymin = .data$lower, ymax = .data$upper, fill = .data$run)
      ggplot2::geom_ribbon(mapping, bands, colour = NA, alpha = 0.2, show.legend = FALSE)
    }) +
    ggplot2::geom_line(ggplot2::aes(linetype = .data$run), linewidth = 0.7) +
    ggplot2::geom_point(data = lost, shape = 4, size = 2.5, show.legend = FALSE) +
    least_range(points, "species") +
    ggplot2::scale_colour_manual(
      NULL,
      values = stats::setNames(compared_colours(), names), aesthetics = c("colour", "fill")
    ) +
    ggplot2::scale_linetype_manual(NULL, values = c("solid", "42")) +
    (if (log && nrow(points) > 0) {
      scale_y_log10(breaks = log_breaks)
    }) +
    species_panels(shown) +
    ggplot2::labs(
      x = time_title(units), y = biomass_title(relative, units),
      caption = if (length(remarks) > 0) paste(remarks, collapse = "\n")
    ) +
    plot_theme() +
    ggplot2::theme(legend.position = "top")
}
