#' Which measurement would settle a prediction?
#'
#' Ranks the uncertain inputs of a [recipe][perturb_recipe] by the share of one prediction's spread
#' that each explains. Knowing an input exactly would remove about that share of the spread.
#'
#' The function repeats the draws behind `x`. It replaces each draw's prediction by its rank among
#' the draws, since a few nearly unstable draws would otherwise account for all the variance. An
#' input's share is the adjusted \eqn{R^2} from a regression of that rank on the input and its
#' square. This estimates a first-order Sobol index. A diet is one measurement, so the shares of its
#' links are added.
#'
#' The shares add up to less than 1 where inputs act together. They can add up to more where the
#' rejection of draws ties inputs to one another, or where few draws leave many small shares to
#' chance.
#'
#' @param x A result of [press_response()][press_response.trophodyn_recipe] or
#'   [simulate()][simulate.trophodyn_recipe] for a recipe.
#' @param species String: the responding species.
#' @param pressed String: the press, as in `x$pressed`; `NULL` if there is only one.
#' @param time Number: for runs, the time of output; `NULL` takes the last.
#' @param relative Flag: for runs, explain the biomass relative to the start, and not the biomass?
#' @inheritParams ensemble
#' @return A data frame by falling `share`, of each input's `quantity`, its `species`, the `other`
#'   species of a link, and the standard `error` of the share. `correlation` is positive if more of
#'   the input raises the prediction. For a diet, `correlation` and `other` refer to the link with
#'   the largest share. `autoplot()` draws the first 15 inputs.
#' @examples
#' example <- function(name) system.file("extdata", name, package = "trophodyn")
#' bay <- mass_balance(read_foodweb(example("bay-diets.csv"), example("bay-groups.csv")))
#' recipe <- perturb_recipe(
#'   bay, response = "arena", uncertainty = list(diet = 0.3, vulnerability = 1)
#' )
#' odds <- press_response(recipe, c(Cod = -1), relative = TRUE, seed = 1, threads = 1)
#' ranked <- rank_inputs(odds, "Seals", threads = 1)
#' head(ranked)
#' autoplot(ranked)
#' @export
rank_inputs <- function(x, species, pressed = NULL, time = NULL, relative = TRUE, threads = NULL,
                        progress = interactive()) {
  check_given(x)
  check_string(species)
  runs <- inherits(x, "trophodyn_runs")
  study <- if (runs) check_runs(x)[["study"]] else attr(check_odds(x), "study")
  if (!is.list(study) || !is.list(study[["question"]]) || !all_from(study[["replicates"]], 1, 1)) {
    refuse("{.arg x} has lost its record of the draws. Give the whole result, as it came.")
  }
  if (is.list(study[["recipe"]]) && !is.null(study$recipe[["core"]])) {
    refuse("These runs differ only in their noise, so there is no input to rank.")
  }
  names <- recipe_species(study[["recipe"]])
  given <- c(pressed = !is.null(pressed), time = !is.null(time), relative = !missing(relative))
  idle <- intersect(names(which(given)), if (runs) "pressed" else c("time", "relative"))
  if (length(idle) > 0) refuse("{.arg {idle}} {?does/do} not apply to this kind of result.")
  position <- check_species(species, names)
  target <- if (runs) {
    run_cell(study$question, position, time, check_flag(relative))
  } else {
    press_cell(study$question, position, pressed)
  }
  found <- ask_draws(study, cpp_attribute, target["cell"], threads, progress)
  if (found$accepted < 20) refuse("Ranking needs 20 draws or more, and has {found$accepted}.")
  if (length(found$explained) == 0 || anyNA(found$explained)) {
    refuse("That prediction is the same in every draw, so no input explains any of it.")
  }
  inputs <- recipe_inputs(study$recipe)
  labelled <- table_of(c("quantity", "species", "other"))(inputs)
  check_intact(labelled && nrow(inputs) == length(found$explained), "inputs", "recipe")
  table <- input_shares(inputs, found)
  if (table$share[1] < 3 * table$error[1]) {
    warn(c("No input stands out from chance in {found$accepted} draws.", i = "Make more."))
  } else if (sum(table$share) > 1.5) {
    warn(c(
      "{found$accepted} draws are few for {nrow(table)} inputs, so the smaller shares are chance.",
      i = "Compare each with its {.field error}, or make more draws."
    ))
  }
  new_table(table, "trophodyn_inputs", prediction = paste0(species, target$label))
}

#' Where one prediction lies among a question's answers, as its `cell` and a `label`
#' @param question List.
#' @param position Whole number: the species.
#' @inheritParams rank_inputs
#' @inheritParams refuse
#' @noRd
press_cell <- function(question, position, pressed, call = caller_env()) {
  labels <- colnames(question[["presses"]])
  check_intact(is.character(labels), "presses", "x", call)
  if (is.null(pressed) && length(labels) > 1) {
    refuse("{.arg x} has {length(labels)} presses: say which with {.arg pressed}.", call)
  }
  # One press may be called by its species alone.
  bare <- sub(" [(][^(]*[)]$", "", labels)
  if (length(labels) == 1 && rlang::is_string(pressed, bare)) pressed <- NULL
  pressed <- check_choice(pressed %||% labels, labels, "pressed", call)
  list(
    cell = (match(pressed, labels) - 1) * nrow(question$presses) + position,
    label = paste(", under a press on", pressed)
  )
}

run_cell <- function(question, position, time, relative, call = caller_env()) {
  times <- check_times(question[["times"]], call)
  check_intact(all_from(question[["size"]], 1, 1), "size", "x", call)
  time <- check_number(time %||% max(times), arg = "time", call = call)
  at <- match(snap_times(time, times), times)
  if (is.na(at)) refuse("{.arg time} must be one of the runs' times, such as {max(times)}.", call)
  list(
    cell = (position - 1) * length(times) + at + relative * question$size * (length(times) + 1),
    label = paste0(if (relative) ", relative to the start,", " at time ", times[at])
  )
}

#' The table of shares, with each diet as one input
#' @param inputs Data frame from `recipe_inputs()`.
#' @param found List from `cpp_attribute()`.
#' @noRd
input_shares <- function(inputs, found) {
  inputs$correlation <- found$correlation
  row <- seq_len(nrow(inputs))
  diet <- inputs$quantity == "diet"
  group <- replace(row, diet, row[diet][match(inputs$species[diet], inputs$species[diet])])
  by_share <- order(-found$explained)
  inputs <- inputs[by_share[match(unique(group), group[by_share])], ]
  share <- pmin(pmax(c(rowsum(found$explained, group, reorder = FALSE)), 0), 1)
  terms <- 2 * tabulate(match(group, unique(group)))
  count <- found$accepted
  # The first term is the usual variance of an R squared. The second is the variance that chance
  # alone gives a regression with so many terms.
  error <- sqrt(4 * share * (1 - share)^2 / count + 2 * terms / count^2)
  table <- cbind(inputs[c("quantity", "species", "other")], share, error, inputs["correlation"])
  table[order(-share), ]
}

#' @export
autoplot.trophodyn_inputs <- function(object, ...) {
  check_no_dots(...)
  what <- "a result of `rank_inputs()`"
  text <- c("quantity", "species", "other")
  check_result(object, "trophodyn_inputs", what, text, finite = c("share", "error"))
  check_intact(!anyNA(object$quantity), "quantity", "object")
  shown <- plain_table(utils::head(object, 15))
  effect <- endsWith(shown$quantity, "effect")
  labels <- paste(shown$quantity, "of", ifelse(effect, shown$other, shown$species))
  linked <- effect | shown$quantity == "flow"
  labels[linked] <- paste0(
    shown$quantity, ": ", shown$other, " -> ", shown$species
  )[linked]
  labels <- make.unique(wrap_names(labels, 45))
  prediction <- attr(object, "prediction")
  shown$input <- factor(labels, rev(labels))
  ggplot2::ggplot(shown, ggplot2::aes(.data$share, .data$input)) +
    ggplot2::geom_col(fill = plot_colours[["blue"]], width = 0.7) +
    ggplot2::geom_linerange(ggplot2::aes(
      xmin = pmax(.data$share - 2 * .data$error, 0), xmax = .data$share + 2 * .data$error
    )) +
    scale_x_continuous("Share of the spread explained", labels = percent_text) +
    ggplot2::labs(
      y = NULL, subtitle = if (rlang::is_string(prediction)) wrap_names(prediction, 80),
      caption = paste0(
        if (nrow(object) > 15) paste0("The first 15 of ", nrow(object), " inputs. "),
        "Lines: two standard errors."
      )
    ) +
    plot_theme() +
    ggplot2::theme(plot.title.position = "plot")
}
