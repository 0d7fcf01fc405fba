#' The chance that each species rises under a press
#'
#' Draws many models from a *recipe*, which describes a model and its uncertainty, and works out the
#' [press responses][press_response] of each. It keeps the draws that are stable and agree with what
#' you have observed. The result says how many draws were kept, and why the others were not. It is
#' an error if fewer than 20 draws are kept and they are also fewer than half of those tried.
#'
#' With the same seed, the draws are the same as in [ensemble()] and [draw()], on any number of
#' threads. Up to 1,000 kept draws, the quantiles are exact. Beyond that, memory use stops growing,
#' and each quantile is within about 0.1 percentile of the exact one.
#'
#' @param model A recipe from [perturb_recipe()] or [sign_recipe()].
#' @param pressed `NULL` to press each species upwards in turn; or the names of the species to press
#'   upwards in turn; or numbers named by species, for one press on all of them at once. Fishing
#'   hake harder is `c(Hake = -1)`.
#' @param replicates Whole number: how many draws to try.
#' @param observed `NULL`, or responses that you know to happen. Give a data frame of the `pressed`
#'   species, the responding `species` and the sign of the `response`. Add a column `press` with -1
#'   where the press was downwards. If there is only one press, you may give signs named by species
#'   instead.
#' @param ... Must be empty.
#' @param relative Flag. If `TRUE`, a press is a change in growth per unit biomass, such as a
#'   fishing mortality, and a response is a share of the species' biomass. Use that to compare
#'   species, or where biomasses are uncertain. If `FALSE`, both are in biomass, as for a model.
#' @param level Number between 0 and 1: the share of the draws that the interval holds.
#' @param keep Whole number, or `TRUE` for all: how many draws' responses to keep. They go in the
#'   attribute `"responses"`, a matrix with a row for each press and species, and a column for each
#'   kept draw.
#' @inheritParams ensemble
#' @param seed Whole number, or `NULL` to take one from R's generator.
#' @return A data frame of the `pressed` species, the responding `species`, the shares of the draws
#'   in which it would `increase` and `decrease`, and the `median`, `lower` and `upper` response.
#'   Its attribute `"draws"` has the numbers `tried` and `kept`, and a table of those `rejected`.
#'   `autoplot()` draws the intervals of one press, or the chances of several.
#' @seealso [rank_inputs()] for the measurement that would narrow an answer most.
#' @examples
#' example <- function(name) system.file("extdata", name, package = "trophodyn")
#' bay <- mass_balance(read_foodweb(example("bay-diets.csv"), example("bay-groups.csv")))
#' recipe <- perturb_recipe(
#'   bay, response = "arena", uncertainty = list(diet = 0.3, vulnerability = 1)
#' )
#' odds <- press_response(recipe, c(Cod = -1), relative = TRUE, seed = 1, threads = 1)
#' odds
#' autoplot(odds)
#' @export
press_response.trophodyn_recipe <- function(model, pressed = NULL, replicates = 1000, seed = NULL,
                                            observed = NULL, ..., relative = FALSE, level = 0.95,
                                            keep = FALSE, threads = NULL,
                                            progress = interactive()) {
  species <- recipe_species(model)
  check_no_dots(...)
  check_square(species)
  if (model$kind == "fitted") check_steady_model(model[["model"]], "model")
  presses <- press_matrix(pressed, species)
  question <- c(
    list(kind = "press", presses = presses, relative = check_flag(relative)),
    observed_matrices(observed, presses, species)
  )
  study <- list(
    recipe = model, question = question, replicates = check_count(replicates),
    seed = check_seed(seed)
  )
  width <- length(presses)
  kept <- check_keep(keep)
  found <- predict_spread(study, level, width, kept, width, threads, progress)
  spread <- found$spread
  table <- data.frame(
    pressed = rep(colnames(presses), each = length(species)), species,
    increase = spread$positive, decrease = spread$negative, spread[c("median", "lower", "upper")]
  )
  labels <- list(paste(table$pressed, "->", table$species), found$replicates)
  responses <- if (kept > 0) `dimnames<-`(found$kept[[1]], labels)
  for (member in known_members(model)) warn_of_terms(member)
  if (nrow(found$rejected) > 0) inform(paste(draws_lines(found$draws), collapse = " "))
  new_table(
    table, "trophodyn_odds",
    draws = found$draws, level = level, seed = study$seed, study = study, responses = responses
  )
}

#' The presses, as a matrix `[species, press]` with named columns
#' @param pressed Any value.
#' @param species Character vector.
#' @inheritParams refuse
#' @noRd
press_matrix <- function(pressed, species, call = caller_env()) {
  if (is.numeric(pressed)) {
    if (!rlang::is_named(pressed) || !any(pressed != 0, na.rm = TRUE)) {
      refuse("{.arg pressed} must be names, or numbers such as {.code c(Hake = -1)}.", call)
    }
    sizes <- check_per_species(pressed, species, default = 0, call = call)
    label <- names(pressed)
    label[pressed != 1] <- paste0(label, " (", three_digits(pressed), ")")[pressed != 1]
    return(matrix(sizes, dimnames = list(NULL, paste(label, collapse = " and "))))
  }
  chosen <- check_species(pressed %||% species, species, "pressed", call)
  if (length(chosen) == 0) refuse("{.arg pressed} names no species.", call)
  `colnames<-`(diag(length(species))[, chosen, drop = FALSE], species[chosen])
}

#' The `observed` signs and their `observed_presses`, as matrices with a column for each press
#' @param observed Any value.
#' @param presses Matrix from `press_matrix()`.
#' @inheritParams press_matrix
#' @noRd
observed_matrices <- function(observed, presses, species, call = caller_env()) {
  signs_of <- function(values, arg) {
    check_numbers(values, arg = arg, call = call)
    if (any(values == 0)) {
      refuse(c(
        "{.arg {arg}} must be above 0 for a rise, and below 0 for a fall.",
        i = "Leave out what did not change: almost no draw has a response of exactly 0."
      ), call)
    }
    sign(values)
  }
  if (is.null(observed)) {
    none <- presses[, 0, drop = FALSE]
    return(list(observed = none, observed_presses = none))
  }
  if (is.numeric(observed) && rlang::is_named(observed) && ncol(presses) == 1) {
    signs_of(observed, "observed")
    signs <- sign(check_per_species(observed, species, default = 0, call = call))
    return(list(observed = matrix(signs), observed_presses = presses))
  }
  column <- intersect(c("response", "sign", "direction"), names(observed))
  if (!is.data.frame(observed) || !all(c("pressed", "species") %in% names(observed)) ||
    length(column) != 1) {
    refuse(c(
      "{.arg observed} must be a data frame of {.field pressed}, {.field species} and
       {.field response}.",
      i = "With one press, signs such as {.code c(Seals = -1)} will do."
    ), call)
  }
  observed <- check_table(observed, call = call)
  refuse_culprits(
    setdiff(names(observed), c("pressed", "species", "press", column)),
    "{.arg observed} has the unknown columns", "Drop them.", call
  )
  signs <- signs_of(observed[[column]], paste0("observed$", column)) *
    signs_of(observed[["press"]] %||% 1, "observed$press")
  unit_columns <- function(name) {
    check_species(unique(observed[[name]]), species, paste0("observed$", name), call)
    outer(species, observed[[name]], "==") + 0
  }
  list(
    observed = unit_columns("species") * rep(signs, each = length(species)),
    observed_presses = unit_columns("pressed")
  )
}

#' Check a result of `press_response()` for a recipe
#' @param x Any value.
#' @inheritParams press_matrix
#' @noRd
check_odds <- function(x, call = caller_env()) {
  numbers <- c("increase", "decrease", "median", "lower", "upper")
  what <- "a result of `press_response()`"
  check_result(x, "trophodyn_odds", what, c("pressed", "species"), finite = numbers, call = call)
}

#' @export
print.trophodyn_odds <- function(x, digits = 3, ...) {
  check_object(x, "trophodyn_odds", "a result of `press_response()`")
  print(plain_table(x), digits = digits, ...)
  if (is_draws_record(attr(x, "draws"))) {
    writeLines(strwrap(draws_lines(attr(x, "draws")), cli::console_width(), exdent = 2))
  }
  invisible(x)
}

#' @rdname press_response.trophodyn_recipe
#' @param object A result of this method.
#' @param species The names of the responding species to draw, or `NULL` for the 40 whose direction
#'   is surest.
#' @export
autoplot.trophodyn_odds <- function(object, ..., species = NULL) {
  check_no_dots(...)
  check_odds(object)
  draws <- attr(object, "draws")
  odds <- plain_table(object)
  # A response that is 0 in every draw is as undecided as one that goes either way.
  odds$chance <- (1 + odds$increase - odds$decrease) / 2
  # Among those that are equally sure, the largest responses come first.
  sureness <- abs(odds$chance - 0.5) + 1e-6 * rank(abs(odds$median)) / nrow(odds)
  shown <- leading_species(species, odds$species, sureness)
  if (length(shown) == 0) refuse("{.arg species} names no species.")
  choice <- if (is.null(species)) choice_caption(shown, odds$species, "whose direction is surest")
  odds <- odds[odds$species %in% shown, ]
  colours <- ggplot2::scale_fill_gradientn(
    "Chance\nof a rise",
    colours = c(plot_colours[["vermilion"]], "grey95", plot_colours[["blue"]]), limits = c(0, 1),
    labels = percent_text
  )
  one_press <- count_distinct(odds$pressed) == 1
  size <- if (one_press) name_size(length(shown)) else name_size(length(shown), 250)
  figure <- if (one_press) {
    interval_plot(odds, attr(object, "level"))
  } else {
    odds$species <- factor(odds$species, rev(unique(odds$species)))
    odds$pressed <- factor(odds$pressed, unique(odds$pressed))
    ggplot2::ggplot(odds, ggplot2::aes(.data$pressed, .data$species, fill = .data$chance)) +
      ggplot2::geom_tile(colour = "white") +
      species_axis("x", levels(odds$pressed), "Pressed upwards") +
      ggplot2::labs(y = "Responding species") +
      plot_theme() +
      ggplot2::theme(panel.grid = ggplot2::element_blank(), legend.position = "top") +
      ggplot2::guides(fill = ggplot2::guide_colourbar(barwidth = 10, barheight = 0.6)) +
      ggplot2::theme(legend.title = ggplot2::element_text(margin = ggplot2::margin(r = 10))) +
      names_along_bottom(levels(odds$pressed))
  }
  kept <- if (is_draws_record(draws)) draws_lines(draws)[1]
  figure + colours + ggplot2::theme(axis.text.y = ggplot2::element_text(size = size)) +
    ggplot2::labs(caption = paste(c(kept, choice), collapse = " "))
}

#' The responses to one press, in order
#' @param odds Data frame with the `chance` of a rise.
#' @param level Number, or `NULL` if the table has lost it.
#' @noRd
interval_plot <- function(odds, level) {
  odds$species <- factor(odds$species, unique(odds$species[order(odds$median)]))
  ggplot2::ggplot(odds, ggplot2::aes(.data$median, .data$species)) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey50") +
    ggplot2::geom_linerange(ggplot2::aes(xmin = .data$lower, xmax = .data$upper)) +
    ggplot2::geom_point(
      ggplot2::aes(fill = .data$chance),
      shape = 21, size = min(3, 110 / nrow(odds))
    ) +
    ggplot2::labs(
      x = paste("Response: median and", if (is.numeric(level)) percent_text(level), "interval"),
      y = NULL, subtitle = paste("Press on", odds$pressed[1])
    ) +
    plot_theme()
}
