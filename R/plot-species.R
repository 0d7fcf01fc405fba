# How the figures name and colour species.

#' Which species a figure names
#' @param labels Any value: the user's flag, names or `NULL`.
#' @param species Character vector.
#' @param usual Flag, or logical vector by species: those to name if `labels` is `NULL`.
#' @inheritParams refuse
#' @return Logical vector by species.
#' @noRd
chosen_labels <- function(labels, species, usual, call = caller_env()) {
  if (is.character(labels) || is.factor(labels)) {
    return(seq_along(species) %in% check_species(labels, species, call = call))
  }
  if (!is.null(labels) && !rlang::is_bool(labels)) {
    refuse("{.arg labels} must be TRUE, FALSE or species names, not {describe(labels)}.", call)
  }
  rep_len(labels %||% usual, length(species))
}

#' Break long names into lines, between words. No letter is lost.
#' @param names Character vector.
#' @param room Whole number of characters in a line.
#' @noRd
wrap_names <- function(names, room) {
  line <- sprintf("(.{1,%d}|\\S+?)(?: +|(?<=[/_-])|$)", max(as.integer(room), 1L))
  long <- which(stringi::stri_length(names) > room)
  wrapped <- stringi::stri_replace_all_regex(names[long], line, "$1\n")
  replace(names, long, stringi::stri_replace_last_regex(wrapped, "\n$", ""))
}

#' The axis of a figure that has a row or a column for each species. If their names cannot all be
#' read, it has every second or third, and its title says so.
#' @param side String: `"x"` or `"y"`.
#' @param species Character vector, in the order of the axis.
#' @param title String.
#' @param named Logical vector by species.
#' @param most Number of names that fit.
#' @noRd
species_axis <- function(side, species, title, named = TRUE, most = most_names) {
  breaks <- species[named]
  every <- max(ceiling(length(breaks) / most), 1)
  if (every > 1) title <- paste0(title, " (1 in ", every, " named)")
  scale <- if (side == "x") ggplot2::scale_x_discrete else ggplot2::scale_y_discrete
  list(
    scale(limits = species, breaks = breaks[(seq_along(breaks) - 1) %% every == 0]),
    do.call(ggplot2::labs, rlang::set_names(list(title), side))
  )
}

# The most names that fit along a page in legible type.
most_names <- 100

#' The size of type, in points, at which some names fit along an axis
#' @param count Whole number.
#' @param length Number: of the axis, in points, on a figure of 7 by 6 inches.
#' @noRd
name_size <- function(count, length = 380) min(8.5, max(3.8, length / count))

#' A layer that names points
#' @param points Data frame with `species`, the most important first.
#' @param asked Flag: did the user choose them? Otherwise a name that would overlap an earlier one
#'   is left out.
#' @param ... Aesthetics, besides the label.
#' @noRd
point_names <- function(points, asked, ...) {
  ggplot2::geom_text(
    ggplot2::aes(label = .data$species, ...), points,
    size = 2.8, vjust = -0.8, hjust = "inward", check_overlap = !asked
  )
}

#' The argument `colour`, which may also be spelt `color`, as in ggplot2
#' @param colour,color Any values.
#' @inheritParams refuse
#' @noRd
either_spelling <- function(colour, color, call = caller_env()) {
  if (!is.null(colour) && !is.null(color)) {
    refuse("Give {.arg colour} or {.arg color}, not both.", call)
  }
  colour %||% color
}

#' What the user has chosen to colour species by
#' @param colour Any value: `NULL`, `"level"`, the name of a column, or values named by species.
#' @param species Character vector.
#' @param x A checked web or model, whose tables hold the columns.
#' @inheritParams refuse
#' @return `NULL`, or a list of `values` by species and a `title`.
#' @noRd
species_colouring <- function(colour, species, x, call = caller_env()) {
  if (is.null(colour)) {
    return(NULL)
  }
  in_order <- length(colour) == length(species) && length(species) > 1
  if (is.atomic(colour) && is.null(dim(colour)) && (in_order || !is.null(names(colour)))) {
    given <- check_species(names(colour) %||% species, species, "colour", call)
    return(list(values = unname(colour)[match(seq_along(species), given)], title = NULL))
  }
  modelled <- inherits(x, "trophodyn_model")
  web <- if (modelled) model_web(x) else x
  by_species <- function(table) {
    plain <- Filter(function(column) is.atomic(column) && is.null(dim(column)), as.list(table))
    lapply(plain, `[`, match(species, table$species))
  }
  levels <- if (!is.null(web)) {
    web <- check_web(web, call = call)
    method <- if (is_balanced(web)) "weighted" else "prey_averaged"
    list(species = web$species$species, level = web_levels(core_web(weighted_by_flow(web)), method))
  }
  tables <- c(if (modelled) list(as.data.frame(x)), list(web$species, levels))
  columns <- do.call(c, lapply(tables, by_species))
  check_choice(colour, unique(names(columns)), call = call)
  own <- colour %in% names(web$species)
  of_model <- modelled && colour %in% names(tables[[1]])
  title <- if (colour == "level" && !own) "Trophic level" else colouring_title(colour, x, of_model)
  list(values = columns[[colour]], title = title)
}

#' The colour scale for species. Numbers that span three powers of ten get a logarithmic scale.
#' @param colouring List from `species_colouring()`.
#' @param aesthetic String.
#' @noRd
colouring_scale <- function(colouring, aesthetic = "colour") {
  values <- colouring$values
  given <- sort(unique(values))
  is_colour <- function(x) x %in% grDevices::colours() | grepl("^#([[:xdigit:]]{2}){3,4}$", x)
  are_colours <- is.character(given) && length(given) > 0 && all(is_colour(given))
  if (is.null(colouring$title) && are_colours) {
    return(ggplot2::scale_colour_manual(
      values = stats::setNames(given, given), na.value = "grey70", aesthetics = aesthetic,
      breaks = NULL
    ))
  }
  known <- values[is.finite(values)]
  if (!is.numeric(values) || length(known) == 0) {
    return(ggplot2::scale_colour_manual(
      colouring$title,
      values = group_colours(length(unique(values))), na.value = "grey70", aesthetics = aesthetic,
      labels = function(labels) replace(labels, is.na(labels), "Not given")
    ))
  }
  wide <- min(known) > 0 && max(known) > 1000 * min(known)
  transformed_scale(
    ggplot2::scale_colour_viridis_c, if (wide) "log10" else "identity",
    name = colouring$title, end = 0.9, na.value = "grey70", aesthetics = aesthetic,
    labels = number_labels
  )
}

#' The values of a colouring as ggplot2 should see them: numbers, or else a factor
#' @inheritParams colouring_scale
#' @noRd
colouring_values <- function(colouring) {
  values <- colouring$values
  if (is.numeric(values) && any(is.finite(values))) values else factor(values)
}

#' A panel for each species, under its whole name
#' @param shown Character vector of species, in order.
#' @noRd
species_panels <- function(shown) {
  columns <- min(ceiling(length(shown) / 4), max(floor(sqrt(length(shown))), 3))
  labeller <- wrapped_titles(max(66 %/% columns, 12))
  panel <- ggplot2::vars(species = factor(.data$species, shown))
  ggplot2::facet_wrap(panel, ncol = columns, scales = "free_y", labeller = labeller)
}

#' A labeller that fits names into the strips of panels
#' @inheritParams wrap_names
#' @noRd
wrapped_titles <- function(room) ggplot2::as_labeller(function(names) wrap_names(names, room))

#' The theme of species' names along the bottom of a figure, upright unless they are few and short
#' @param species Character vector.
#' @noRd
names_along_bottom <- function(species) {
  if (sum(stringi::stri_length(species) + 2) <= 50) {
    return(NULL)
  }
  size <- name_size(length(species))
  text <- ggplot2::element_text(size = size, angle = 90, hjust = 1, vjust = 0.5)
  ggplot2::theme(axis.text.x = text)
}
