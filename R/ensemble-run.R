#' Measure many random webs or models
#'
#' Draws many webs or models, measures each, and returns one row for each. A *recipe* says what to
#' draw, and a *measure* says what to record. A *setting* is one combination of the values that you
#' gave the recipe, such as one size with one connectance.
#'
#' The webs are not kept, but [draw()] rebuilds any of them. A seed gives the same table on any
#' number of threads or workers, and whether or not the run was interrupted.
#'
#' Recipes and built-in measures run in C++, on all the `threads`. A measure that is an R function
#' runs on one thread of each R process. The function is given what [draw()] returns, and R's
#' generator is seeded for each replicate. It may return a vector, a list of single values, or a
#' data frame of one row.
#'
#' If a [future::plan()] is set, batches of replicates go to its workers. In a forked process, as
#' under [parallel::mclapply()], the batches instead run in that process, on one thread. See
#' `vignette("large-studies")` for clusters, Slurm and checkpoints.
#'
#' # A function as the recipe
#'
#' R's generator is seeded for each replicate. The function is given its `settings` by name. It is
#' also given the replicate's number, if its first argument is not a setting and has no default.
#'
#' The function may return a web, a model or a matrix. A matrix without negative entries is read as
#' a web, with its resources in the rows. Any other matrix is read as a community matrix: the
#' Jacobian of a Lotka-Volterra model at biomasses of 1. Given a model, [measure_profile()] uses its
#' steady state, and the other measures of webs use its links.
#'
#' # Paired designs
#'
#' By default every row has its own random numbers. With `paired = TRUE`, the rows come in blocks of
#' one row for each setting, numbered in the column `block`. The rows of a block share their random
#' numbers. The settings of a measure then get the same web, the same start and the same noise, so
#' far fewer replicates are needed to compare them. The settings of a recipe get webs that are as
#' alike as possible.
#'
#' `summary()` ignores the blocks, so take differences within blocks yourself. To rebuild a row's
#' web, give [draw()] the table itself.
#'
#' @param recipe What to draw: [niche_recipe()], [allometric_recipe()], [rank_recipe()] or another
#'   recipe. It may also be a list of webs or models, such as [read_foodwebs()] gives. Each item of
#'   the list is then one setting, named in the column `member`. Or it may be a function, as below.
#' @param measure What to record: [measure_topology()], [measure_profile()] or another built-in
#'   measure; an R function of one web or model; or a list of these. A name in the list becomes the
#'   prefix of that measure's columns.
#' @param replicates Whole number: the draws **for each setting**. A setting is one combination of
#'   the recipe's values and of those that a measure [crosses][measure_stability] with them.
#' @param seed Whole number. `NULL` takes the checkpoint's seed, or else a seed from R's generator.
#' @param threads Whole number: the threads of this process, or of each worker. `NULL` takes the
#'   option `trophodyn.threads`, or else the cores available.
#' @param checkpoint String: a folder in which each batch is saved as it finishes. Repeat the same
#'   call to resume from the folder, or raise `replicates` to extend the study. A folder that holds
#'   a different study is refused.
#' @param batch_size Whole number: the replicates in a batch. `NULL` chooses the size from how fast
#'   the replicates run.
#' @param progress Flag: show a progress bar with the time remaining?
#' @param settings For a function as the recipe, a named list of values. Every combination is a
#'   setting.
#' @param paired Flag: do the settings share their random numbers?
#' @return A data frame of the settings, `replicate`, the measures and `error`. `replicate` numbers
#'   the rows, which cycle through the settings. A replicate that fails has its message in `error`,
#'   and `NA` for what could not be measured. One warning counts the failures. A measured column
#'   with the same name as an earlier column gets a suffix, as in `size_1`.
#'
#'   The table has the attribute `"seed"`. It also has `"notes"` if R built models and had to assume
#'   something.
#'   [summary()][summary.trophodyn_ensemble] and `autoplot()` give means by setting.
#' @examples
#' recipe <- allometric_recipe(beaufort, size = c(5, 10, 15), habitats = c(FALSE, TRUE))
#' results <- ensemble(recipe, measure_profile(), replicates = 20, seed = 1, threads = 1)
#' summary(results)
#' autoplot(results)
#'
#' # Any function of a web is a measure.
#' height <- function(web) max(trophic_levels(web))
#' ensemble(recipe, list(height = height), seed = 1)
#'
#' # Three ratios of body mass on the same ten webs.
#' measure <- measure_dynamics(500, model = bioenergetic_model, mass_ratio = c(1, 10, 100))
#' webs <- niche_recipe(15, 0.15, tolerance = 0.1)
#' ensemble(webs, measure, 10, seed = 1, threads = 1, paired = TRUE)
#'
#' # Your own random matrices.
#' may <- function(size, sd) matrix(rnorm(size^2, 0, sd), size) - diag(size)
#' crossed <- list(size = c(10, 30), sd = c(0.1, 0.3))
#' verdict <- measure_stability(class_only = TRUE)
#' summary(ensemble(may, verdict, 10, seed = 1, threads = 1, settings = crossed))
#'
#' # Your own webs, each with its own measurements.
#' webs <- list(Benguela = benguela, `Tuesday Lake` = tuesday_lake)
#' ensemble(webs, measure_stability(response = c("type1", "type3")), threads = 1)
#' @export
ensemble <- function(recipe, measure, replicates = 1, seed = NULL, threads = NULL,
                     checkpoint = NULL, batch_size = NULL, progress = interactive(),
                     settings = NULL, paired = FALSE) {
  recipe <- as_recipe(recipe, settings)
  measures <- check_measures(measure)
  replicates <- check_count(replicates)
  own_threads <- check_threads(threads)
  if (!is.null(checkpoint)) checkpoint <- check_string(checkpoint)
  if (!is.null(batch_size)) batch_size <- check_count(batch_size)
  check_flag(progress)
  saved <- if (!is.null(checkpoint)) read_manifest(checkpoint)
  seed <- check_seed(seed %||% saved$study$seed)
  study <- list(recipe = recipe, measures = measures, seed = seed)
  # The plan is an attribute so that checkpoints, which ignore attributes, do not compare it.
  attr(study, "plan") <- survey_plan(study)
  total <- replicates * study_size(study)
  if (check_flag(paired)) study$recipe$paired <- as.integer(min(study_size(study), 2e9))

  restore_generator <- generator_restorer()
  on.exit(restore_generator())
  check_study(study, total)
  warn_of_terms_in_study(study)
  warn_of_idle_interactions(study)
  store <- if (!is.null(checkpoint)) open_checkpoint(checkpoint, study, saved)
  ledger <- new_ledger(total, store, progress)
  if (has_plan()) {
    run_on_workers(study, ledger, threads %||% getOption("trophodyn.threads"), batch_size)
  } else {
    run_here(study, ledger, own_threads, batch_size)
  }
  results <- bind_batches(study, ledger$batches)
  warn_of_failures(results)
  # The recipe and the seed alone would not give these members again.
  if (paired || !is.null(settings)) attr(results, "recipe") <- study$recipe
  results
}

#' Refuse a study that is too large, or whose recipe draws nothing, before any long work
#' @param study List of `recipe`, `measures` and `seed`.
#' @param total Number of rows.
#' @inheritParams refuse
#' @noRd
check_study <- function(study, total, call = caller_env()) {
  recipe <- study$recipe
  empty <- run_survey(study, 1L, 0L, 1L)
  columns <- 2 + sum(lengths(c(list(study_settings(study, 1L), empty$drawn), empty$measured)))
  check_limit(total * columns, "cells", "The results", "Ask for fewer `replicates`.", call)

  tries <- max(10L, setting_count(recipe))
  for (replicate in seq_len(tries)) {
    failure <- run_survey(study, replicate, 1L, 1L, measure = FALSE)$error
    if (is.na(failure)) {
      return(invisible())
    }
  }
  refuse(c("{.arg recipe} failed to draw any of its first {tries} members.", x = "{failure}"), call)
}

#' Draw and measure a run of replicates
#' @param study List of `recipe`, `measures` and `seed`.
#' @param range Integer vector: the first and the last replicate.
#' @param threads Integer.
#' @return A batch: `range`; `parts`, the columns of the recipe and then of each measure, every
#'   part led by `.replicate`; `error`; and what was `said` while R built its models.
#' @noRd
run_batch <- function(study, range, threads) {
  replicates <- range[1]:range[2]
  in_r <- vapply(study$measures, is.function, NA)
  survey <- run_survey(study, range[1], length(replicates), threads)
  # The leading column gives a part its rows even where it has no values.
  lead <- function(columns, replicate = replicates) c(list(.replicate = replicate), columns)
  measured <- vector("list", length(in_r))
  measured[!in_r] <- lapply(survey$measured, lead)
  error <- survey$error
  if (any(in_r)) {
    rows <- lapply(
      replicates, apply_functions,
      recipe = study$recipe, functions = study$measures[in_r], seed = study$seed
    )
    measured[in_r] <- lapply(seq_len(sum(in_r)), function(k) {
      bind_rows(Map(function(row, replicate) lead(row$values[[k]], replicate), rows, replicates))
    })
    error[is.na(error)] <- vapply(rows[is.na(error)], `[[`, "", "error")
  }
  parts <- c(list(lead(survey$drawn)), measured)
  list(range = range, parts = parts, error = error, said = survey$said)
}

#' Work through the ledger in this process
#' @param study List of `recipe`, `measures` and `seed`.
#' @param ledger Environment from `new_ledger()`.
#' @param threads Integer.
#' @param batch_size Integer, or `NULL` to fit it to the speed.
#' @noRd
run_here <- function(study, ledger, threads, batch_size) {
  started <- clock()
  size <- threads
  # Threads idle at the end of a batch, so each needs many replicates however slow they are.
  least <- if (threads > 1 && !any(vapply(study$measures, is.function, NA))) 16 * threads else 1
  while (length(ledger$todo) > 0) {
    range <- take_range(ledger, batch_size %||% size)
    before <- clock()
    record_batch(ledger, run_batch(study, range, threads))
    # Batches lengthen with the run, which keeps a long study's checkpoint to few files.
    target <- min(max(1, (clock() - started) / 100), 60)
    size <- max(fit_batch(range, clock() - before, target), min(least, 2 * size))
  }
}

#' Join the batches into the table of results
#' @param study List of `recipe`, `measures` and `seed`.
#' @param batches List of batches that hold every replicate once.
#' @noRd
bind_batches <- function(study, batches) {
  batches <- batches[order(vapply(batches, function(batch) batch$range[1], 1L))]
  prefixes <- c("", names(study$measures))
  parts <- lapply(seq_along(prefixes), function(k) {
    columns <- bind_rows(lapply(batches, function(batch) batch$parts[[k]]))[-1]
    columns <- heed_doubts(columns, if (k > 1) study$measures[[k - 1]])
    if (nzchar(prefixes[k]) && length(columns) > 0) {
      alone <- identical(names(columns), "value")
      names(columns) <- if (alone) prefixes[k] else paste0(prefixes[k], "_", names(columns))
    }
    columns
  })
  error <- unlist(lapply(batches, `[[`, "error"))
  replicate <- seq_along(error)
  leading <- c(study_settings(study, replicate), list(replicate = replicate))
  if (!is.null(study$recipe[["paired"]])) {
    leading <- c(leading, list(block = stream_of(study$recipe, replicate)))
  }
  measured <- do.call(c, parts)
  taken <- c("error", names(leading))
  names(measured) <- make.unique(c(taken, names(measured)), sep = "_")[-seq_along(taken)]
  table <- plain_table(c(leading, measured, list(error = error)))
  with_what_was_said(new_table(table, "trophodyn_ensemble", seed = study$seed), batches)
}

#' Warn once if a study simulates or presses models whose terms make such results doubtful
#' @param study List of `recipe`, `measures` and `seed`.
#' @noRd
warn_of_terms_in_study <- function(study) {
  kinds <- vapply(Filter(is.list, study$measures), `[[`, "", "kind")
  if (any(kinds %in% c("dynamics", "robustness", "press"))) {
    models <- Filter(is_model, known_members(study$recipe))
    for (model in models) {
      doubt <- rlang::catch_cnd(warn_of_terms(model), "trophodyn_warning")
      if (!is.null(doubt)) {
        return(warn_of_terms(model))
      }
    }
  }
}

#' Warn if a recipe draws non-trophic links that no measure's model will use
#' @inheritParams check_study
#' @noRd
warn_of_idle_interactions <- function(study) {
  drawn <- intensity_parameters[which(study$recipe$fixed[["interactions"]] > 0)]
  builders <- Filter(length, lapply(study$measures, builder_of))
  is_ours <- vapply(builders, function(builder) !is.function(builder$constructor), NA)
  idle <- setdiff(drawn, unlist(lapply(builders, function(builder) names(builder$settings))))
  if (length(idle) > 0 && length(builders) > 0 && all(is_ours)) {
    warn(c(
      "Some of the recipe's non-trophic links will do nothing: no measure sets {.arg {idle}}.",
      i = "Give it to the measure, as in {.code measure_dynamics({idle[1]} = 0.1)}."
    ))
  }
}

#' Warn once of the replicates that failed
#' @param results The table of an ensemble.
#' @noRd
warn_of_failures <- function(results) {
  failed <- which(!is.na(results$error))
  if (length(failed) > 0) {
    warn(c(
      "{with_commas(length(failed))} of {with_commas(nrow(results))} replicates failed.",
      x = "Replicate {failed[1]}: {results$error[failed[1]]}",
      i = "The column {.field error} has each message, and {.fn draw} rebuilds any member."
    ))
  }
}
