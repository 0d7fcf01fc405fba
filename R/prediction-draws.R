# What the predictions from a recipe share: asking one question of many draws, and saying how many
# of them were rejected.

#' Check a recipe whose draws are models of the same species, and give those species
#' @param recipe Any value.
#' @inheritParams refuse
#' @noRd
recipe_species <- function(recipe, call = caller_env()) {
  check_recipe(recipe, call)
  if (!recipe$kind %in% c("perturb", "measured", "fitted", "sign")) {
    refuse(c(
      "This needs a recipe whose members are models of the same species.",
      i = "Use {.fn perturb_recipe} or {.fn sign_recipe}; {.fn ensemble} measures any other."
    ), call)
  }
  if (setting_count(recipe) > 1) {
    refuse(c(
      "The recipe has {setting_count(recipe)} settings, whose draws would be mixed.",
      i = "Give one value of {.arg uncertainty}."
    ), call)
  }
  species <- recipe$fixed[["species"]]
  check_intact(is.character(species) && length(species) > 0, "species", "recipe", call)
  species
}

#' What each of a draw's inputs is, as a data frame of `quantity`, `species` and `other`
#' @param recipe A recipe that passed `recipe_species()`.
#' @noRd
recipe_inputs <- function(recipe) {
  species <- recipe$fixed$species
  recipe[["inputs"]] %||% data.frame(
    quantity = rep(c("metabolism", "biomass"), each = length(species)), species,
    other = NA_character_
  )
}

#' Ask a question of a recipe's draws
#' @param study List of the `recipe`, the `question`, and the numbers `replicates` and `seed`.
#' @param engine Function: `cpp_predict()` or `cpp_attribute()`.
#' @param request List of its further settings.
#' @param threads,progress As in `ensemble()`.
#' @inheritParams recipe_species
#' @return The engine's list, with `rejected` as a table by falling count.
#' @noRd
ask_draws <- function(study, engine, request, threads, progress, call = caller_env()) {
  request <- c(request, study[c("replicates", "seed")], threads = check_threads(threads, call))
  tick <- progress_ticker(check_flag(progress, call = call), "Draws", study$replicates)
  found <- engine(upgrade(study$recipe), study$question, request, tick)
  rejected <- plain_table(found$rejected)
  found$rejected <- plain_table(rejected[order(-rejected$draws), ])
  if (found$accepted < min(20, study$replicates / 2)) refuse_few_draws(found, study, call)
  found
}

#' A function that moves a progress bar to a count, or does nothing
#' @param shown Flag.
#' @param name String.
#' @param total Number.
#' @param frame Environment: the bar lasts as long as this function runs.
#' @noRd
progress_ticker <- function(shown, name, total, frame = caller_env()) {
  if (!shown) {
    return(function(done) NULL)
  }
  bar <- cli::cli_progress_bar(name, total = total, auto_terminate = FALSE, .envir = frame)
  function(done) cli::cli_progress_update(set = done, id = bar, .envir = frame)
}

#' The reasons for rejection, a line of plain text each; failures to balance share one
#' @param rejected Data frame of `reason`, `draws` and `cause`, by falling count.
#' @noRd
rejection_lines <- function(rejected) {
  unbalanced <- rejection_causes(rejected) == "unbalanced"
  causes <- utils::head(rejected[unbalanced, ], 3)
  causes <- paste0(sub("^No balance: (.*)[.]$", "\\1", causes$reason), " (", causes$draws, ")")
  if (sum(unbalanced) > 3) causes <- c(causes, "and others")
  counts <- c(rejected$draws[!unbalanced], sum(rejected$draws[unbalanced]))
  reasons <- c(rejected$reason[!unbalanced], paste0("No balance: ", toString(causes), "."))
  shown <- utils::head(order(-counts), min(5, sum(counts > 0)))
  paste(vapply(counts[shown], with_commas, ""), "rejected.", reasons[shown], recycle0 = TRUE)
}

#' Refuse a prediction from too few draws, with the remedy for the commonest reason
#' @param found List from `ask_draws()`.
#' @inheritParams ask_draws
#' @noRd
refuse_few_draws <- function(found, study, call) {
  lines <- rejection_lines(found$rejected)
  cause <- names(which.max(tapply(found$rejected$draws, found$rejected$cause, sum)))
  remedy <- if (cause == "unbalanced") {
    "Narrow the uncertainty, or use {.code perturb_recipe(sweeps = 20)}, whose draws all balance."
  } else if (cause == "contradicted") {
    "The model seldom gives what was observed: check its links, and the observations."
  } else if (cause != "unsteady") {
    "Look at a single run, to see which species is at fault."
  } else if (identical(study$recipe$kind, "sign")) {
    "Let more species limit themselves, raise {.arg self_limitation}, or lower {.arg efficiency}."
  } else {
    "{.fn explain_stability} of a {.fn draw} says why; {.arg self_regulation} often helps."
  }
  refuse(c(
    "Only {found$accepted} of {with_commas(study$replicates)} draws could be used.",
    stats::setNames(paste0("{lines[", seq_along(lines), "]}"), rep("x", length(lines))),
    i = remedy, i = if (found$accepted > 0) "More draws would also give enough."
  ), call, rejected = found$rejected)
}

#' How many draws were kept, and why the others were not, as lines of plain text
#' @param draws List of the numbers `tried` and `kept`, and the table `rejected`.
#' @noRd
draws_lines <- function(draws) {
  c(
    paste("Kept", with_commas(draws$kept), "of", with_commas(draws$tried), "draws."),
    rejection_lines(draws$rejected)
  )
}

#' Is this a valid record of draws, as `draws_lines()` takes?
#' @param x Any value.
#' @noRd
is_draws_record <- function(x) {
  is.list(x) && all_from(x[["tried"]], 0, 1) && all_from(x[["kept"]], 0, 1) &&
    table_of("reason", finite = "draws")(x[["rejected"]])
}

#' The spread of the answers to a question
#' @inheritParams ask_draws
#' @param level Any value: the share of the draws that an interval holds.
#' @param width Number of answers.
#' @param keep,keep_widths Numbers: how many draws to keep whole, and how many answers of each.
#' @return The list from `ask_draws()`, with the record of the `draws`, and `spread` as a data frame
#'   of `lower`, `median`, `upper`, `positive` and `negative`.
#' @noRd
predict_spread <- function(study, level, width, keep, keep_widths, threads, progress,
                           call = caller_env()) {
  check_number(level, above = 0, below = 1, call = call)
  remedy <- "Ask about fewer presses or times."
  check_limit(c(width, min(study$replicates, 1000)), "cells", "The summary", remedy, call)
  check_limit(c(sum(keep_widths), min(study$replicates, keep)), "cells", "The draws", remedy, call)
  request <- list(probabilities = (1 + -1:1 * level) / 2, keep = keep, keep_widths = keep_widths)
  found <- ask_draws(study, cpp_predict, request, threads, progress, call)
  colnames(found$spread) <- c("lower", "median", "upper", "positive", "negative")
  found$spread <- as.data.frame(found$spread)
  found$draws <- list(tried = study$replicates, kept = found$accepted, rejected = found$rejected)
  found
}

#' A model that stands for a recipe's draws when events are planned
#' @param recipe A recipe that passed `recipe_species()`.
#' @inheritParams recipe_species
#' @noRd
representative_model <- function(recipe, call = caller_env()) {
  if (recipe$kind == "sign") {
    refuse(c(
      "Signs alone have no rates or biomasses, so there is nothing to simulate.",
      i = "Use {.fn press_response}, or {.fn perturb_recipe}."
    ), call)
  }
  if (!is.null(recipe[["edits"]])) recipe$model <- recipe$edits[["model"]]
  if (!is.null(recipe[["edits"]]) || recipe$kind %in% c("measured", "fitted")) {
    check_model(recipe[["model"]], "recipe$model", call)
    return(recipe$model)
  }
  recipe$grid$noise <- 0
  draw_member(recipe, 1L, 1L)
}
