#' Trajectories with intervals
#'
#' Simulates many draws from a *recipe*, which describes a model and its uncertainty. Each draw
#' starts from its own steady state, and all get the same events. The draws of a [fit][fit_model]
#' instead start from their own fitted state, at the data's first time. They also get the fit's
#' events, unless you give `initial`.
#'
#' An event's `harvest` is added to each draw's own harvest, and `enrichment` multiplies each draw's
#' own capacities. Any other parameter in `set` replaces the draw's value.
#'
#' A draw that does not balance, or whose run diverges or fails, is left out and counted. It is an
#' error if fewer than 20 draws are kept and they are also fewer than half of those tried. The
#' draws, the threads and the quantiles are as in
#' [press_response()][press_response.trophodyn_recipe].
#'
#' With `method = "auto"`, runs of plain Holling models (Holling's feeding, logistic growth and
#' fixed rates) are worked out several at a time, by a Rosenbrock method. They therefore agree with
#' single runs to within the tolerance `rtol`, and not to the last digit. Name another `method` to
#' use the same solver as a single run.
#'
#' # Comparing rules
#'
#' With `rules`, you can compare several ways of fishing. Each is tried on the same draws, with the
#' same noise and errors. Scoring starts at the first time at which any [control rule][add_control]
#' begins. The scores use the output `times`, so make those yearly.
#'
#' | `score` | Is, for each species and for all together |
#' |---|---|
#' | `risk` | the share of draws in which the species (for all, any) ever falls below its `limit` |
#' | `biomass` | the mean biomass, divided by the biomass at the first time scored |
#' | `catch` | the mean catch per unit of time |
#' | `variability` | the mean absolute change in catch between periods, divided by the mean catch |
#' | `revenue`, `cost` | for all together, in a unit of time, if the [fleets][drivers] have prices |
#'
#' `tidy()` of the result gives each score with its interval. Every score but `risk` is a median
#' over the draws. `summary()` gives the scores side by side, and `autoplot()` draws the trade-off
#' with risk; both take `species`. `$runs` has each rule's intervals through time.
#'
#' @param rules `NULL`, or a named list. Each item is the recipe's model with some edits, such as
#'   [add_control()]. An item may instead be a function that makes the edits; use `identity` for no
#'   change.
#' @param limit For `rules`, numbers by species: the biomass below which a species counts towards
#'   `risk`, as a share of its biomass at the first time scored.
#' @param object A recipe from [perturb_recipe()]; for `summary()` and `autoplot()`, the runs.
#' @param x The runs.
#' @param replicates Whole number: how many draws to try. `NULL` is 100.
#' @param nsim The name that R's generic gives to `replicates`. Use `replicates`.
#' @param times Rising numbers: the times of output. Each run starts at the first.
#' @param environmental,correlation,correlation_time,noise_step,noise_on,demographic,area,rewiring
#'   As in [simulate()][simulate.trophodyn_model].
#' @param initial,extinction,rtol,events,method,max_steps As in
#'   [simulate()][simulate.trophodyn_model]. To displace each draw from its own state, use an
#'   event's `pulse`.
#' @param stable_only Flag: reject the draws whose steady state is unstable? Otherwise they are
#'   kept, with a warning.
#' @param keep Whole number, or `TRUE` for all: how many runs to keep in full. The intervals use all
#'   the runs in any case.
#' @param relative Flag: divide each biomass by its value at the start of its run? A species that
#'   starts at 0 is divided by its steady-state biomass.
#' @param species `NULL`, or the species to summarise, or to draw in panels. A plot takes up to
#'   12 whose relative biomass moves most.
#' @inheritParams as.matrix.trophodyn_run
#' @param show String: `"biomass"`; `"extinct"` for the share of the runs in which each species is
#'   extinct; or each fleet's `"catch"`, `"landings"`, `"discards"` or `"revenue"`.
#' @inheritParams press_response.trophodyn_recipe
#' @return The runs: a list whose `draws` has the numbers `tried` and `kept` and a table of those
#'   `rejected`.
#'
#'   `summary()` gives a data frame of `time`, `species`, the `median`, `lower` and `upper` biomass,
#'   and the shares of the runs in which it has had an `increase` or a `decrease` since the start,
#'   or is `extinct`. `autoplot()` draws that as ribbons. `as.data.frame()` gives the runs that were
#'   kept whole, as `replicate`, `time`, `species` and `biomass`.
#'
#'   With `table = "extinctions"`, `as.data.frame()` has the `time` at which each species first died
#'   out in each kept run, or `NA`. `summary()` then has each species' `risk` of extinction, with
#'   its standard error `risk_se`. It also has the `median`, `lower` and `upper` time of extinction.
#'   These three quantiles include the runs in which the species survived, so they are `Inf` if they
#'   lie beyond the end. The `mean` time is `NA` unless the species died out in every run.
#'   `mean_if_lost` is the mean over the runs in which it did die out.
#' @param table String: `"biomass"`; `"extinctions"`; or `"fleets"` for the spread of each `amount`
#'   that a [fleet][drivers] takes in each period. Its `species` is `NA` for a fleet's total.
#' @examples
#' example <- function(name) system.file("extdata", name, package = "trophodyn")
#' bay <- mass_balance(read_foodweb(example("bay-diets.csv"), example("bay-groups.csv")))
#' recipe <- perturb_recipe(
#'   bay, response = "arena", uncertainty = list(diet = 0.3, vulnerability = 1)
#' )
#' fishing <- event(2, harvest = c(Cod = 0.3))
#' runs <- simulate(recipe, 100, seed = 1, times = 0:20, events = fishing, threads = 1)
#' runs
#' autoplot(runs, species = c("Cod", "Whiting", "Seals"), relative = TRUE)
#' @order 1
#' @export
simulate.trophodyn_recipe <- function(object, nsim = 100, seed = NULL, times = 0:100, ...,
                                      events = NULL, initial = NULL, extinction = NULL, rtol = 1e-6,
                                      method = "auto", max_steps = 1e6, stable_only = FALSE,
                                      level = 0.95, keep = 1000, threads = NULL,
                                      progress = interactive(), environmental = NULL,
                                      correlation = 0,
                                      correlation_time = 0, noise_step = NULL, rules = NULL,
                                      limit = 0.5, noise_on = NULL, demographic = FALSE, area = 1,
                                      rewiring = NULL, replicates = NULL) {
  if (has_other_names("simulate.trophodyn_recipe", ...names())) {
    return(with_own_names("simulate.trophodyn_recipe"))
  }
  call <- environment()
  species <- recipe_species(object)
  check_no_dots(...)
  times <- check_times(as_model_time(times, representative_model(object), "times"))
  if (object$kind == "fitted") events <- fitted_run_events(object, events, times, initial)
  common <- c(solver_control(rtol, method, max_steps), list(
    times = times, stable_only = check_flag(stable_only),
    initial = check_biomasses_with_gaps(initial, species),
    extinction = check_biomasses_with_gaps(extinction, species)
  ))
  replicates <- check_replicates(replicates, nsim, !missing(nsim))
  draws <- list(replicates = replicates, seed = check_seed(seed))
  run <- function(recipe, scores = NULL) {
    model <- representative_model(recipe, call)
    plan <- plan_drawn_events(events, model, times, call)
    question <- c(common, plan$scenario)
    noise <- check_noise(model, environmental, correlation, correlation_time, noise_on, call)
    start <- check_start(initial, model, call = call)
    if (!is.null(start)) {
      inner <- auxiliary_names(model) %in% inner_names(model)
      question$initial <- c(question$initial, replace(start[-seq_along(species)], !inner, NA))
    }
    question$noise <- noise_settings(noise, noise_step, model, start, times, plan, call = call)
    demography <- check_demographic(demographic, area, call)
    question <- c(
      question, chance_request(model, demography, rewiring, start, question$noise, times, call)
    )
    question$scores <- scores
    warn_of_terms(model)
    study <- c(list(recipe = recipe), draws)
    run_many(study, question, plan[["model"]] %||% model, level, keep, threads, progress, call)
  }
  if (is.null(rules)) {
    if (!missing(limit)) refuse("{.arg limit} is for {.arg rules}.")
    return(run(object))
  }
  compare_rules(object, rules, limit, times, run, call)
}

#' Check the arguments that only several runs have a use for
#' @inheritParams simulate.trophodyn_recipe
#' @inheritParams refuse
#' @noRd
check_many_runs <- function(level, keep, threads, progress, call = caller_env()) {
  check_number(level, above = 0, below = 1, call = call)
  check_keep(keep, call)
  check_threads(threads, call)
  check_flag(progress, call = call)
}

#' Make the runs of a recipe, or those of one model under noise
#' @param study List of the `recipe`, and the numbers `replicates` and `seed`.
#' @param question List: what `RunQuestion` takes in C++, but for the size.
#' @param model A checked model like those that are run, with the terms that the events add.
#' @inheritParams check_many_runs
#' @noRd
run_many <- function(study, question, model, level, keep, threads, progress, call = caller_env()) {
  check_many_runs(level, keep, threads, progress, call)
  keep <- check_keep(keep, call)
  species <- model$species$species
  sums <- fleet_sums(model)
  question$sums <- sums$weights
  question[c("kind", "size")] <- list("run", length(species))
  question$stable_only <- isTRUE(question$stable_only)
  study$question <- question
  times <- question$times
  cells <- as.double(length(times)) * length(species)
  # Each run gives its biomasses, and then how long each species lasted.
  own <- cells + length(species)
  width <- own + cells + 1 + if (is.null(sums)) 0 else (length(times) - 1) * ncol(sums$weights)
  # The scores come first, and are kept for every draw. With scores, the runs are either all kept
  # or, if there are more than `keep`, all dropped.
  scored <- if (is.null(question[["scores"]])) 0 else 4 * length(species) + 6
  is_whole <- scored == 0 || study$replicates <= keep
  widths <- c(scored, is_whole * c(cells, length(species)))
  found <- predict_spread(
    study, level, scored + width, if (scored > 0) Inf else keep, widths, threads, progress, call
  )
  kept <- stats::setNames(found$kept, c("scores", "biomass", "lasted"))
  if (scored > 0) {
    colnames(kept$scores) <- found$replicates
    found$spread <- found$spread[-seq_len(scored), ]
    study$question$scores <- NULL
  }
  if (!is_whole) {
    found$replicates <- integer()
    kept[-1] <- list(matrix(0, cells, 0), matrix(0, length(species), 0))
  }
  ends <- c("median", "lower", "upper")
  biomass <- found$spread[seq_len(cells), ]
  change <- found$spread[own + seq_len(cells), ]
  table <- function(values) {
    plain_table(c(
      list(time = rep(times, length(species)), species = rep(species, each = length(times))),
      values,
      list(increase = change$positive, decrease = change$negative, extinct = 1 - biomass$positive)
    ))
  }
  individual <- question[["demography"]]$individual
  if (!is.null(individual)) {
    individual <- rep_len(rep(individual, each = length(times)), length(kept$biomass))
    kept$biomass <- in_whole_individuals(kept$biomass, individual)
  }
  runs <- new_object(list(
    absolute = table(biomass[ends]), relative = table(change[ends] + 1), level = level,
    replicates = found$replicates, draws = found$draws, seed = study$seed, study = study,
    biomass = kept$biomass, lasted = replace(kept$lasted, kept$lasted < 0, NA),
    notes = inform(as.character(c(question$noise$notes, question[["demography"]]$notes)))
  ), "trophodyn_runs")
  runs$fleets <- fleet_spread(sums, found$spread[-seq_len(own + cells + 1), ends], times)
  runs$scores <- if (scored > 0) kept$scores
  if (nrow(found$rejected) > 0) inform(paste(draws_lines(found$draws), collapse = " "))
  with_notes({
    warn_of_runs(found, unstable = found$spread$positive[own + cells + 1])
    causes <- c(
      question[c("events", "initial", "noise", "demography")], study$recipe[c("setup", "edits")]
    )
    if (all(lengths(causes) == 0) && scored == 0 && !is_forced(model)) {
      add_note("Without events, noise or {.arg initial}, each run stays at its steady state.")
    }
    runs
  })
}

#' Warn of what makes the intervals of some runs too narrow
#' @param found List from `predict_spread()`.
#' @param unstable Number: the share of the kept draws whose steady state is unstable.
#' @noRd
warn_of_runs <- function(found, unstable) {
  if (unstable > 0) {
    warn_and_note(c(
      "{percent_text(unstable)} of the draws have an unstable steady state, which any displacement
       would leave.",
      i = "{.code stable_only = TRUE} rejects them."
    ))
  }
  stopped <- sum(found$rejected$draws[found$rejected$cause == "stopped"])
  if (stopped > 0) {
    warn_and_note(c(
      "{stopped} run{?s} diverged or failed, so the intervals leave out some extreme outcomes.",
      i = "Raise {.arg max_steps}, or add {.arg self_regulation}."
    ))
  }
}

#' Check the runs of a recipe
#' @param x Any value.
#' @inheritParams refuse
#' @noRd
check_runs <- function(x, call = caller_env()) {
  numbers <- c("time", "median", "lower", "upper", "increase", "decrease", "extinct")
  is_summary <- table_of("species", finite = numbers, rows = 2)
  fields <- list(
    absolute = is_summary, relative = is_summary, level = function(level) all_from(level, 0, 1),
    replicates = is.integer, draws = is_draws_record,
    biomass = function(cells) {
      is.double(cells) && identical(dim(cells), c(nrow(x$absolute), length(x$replicates)))
    }
  )
  check_object(x, "trophodyn_runs", "the runs of a recipe", fields, call = call)
}

#' @export
print.trophodyn_runs <- function(x, ...) {
  table <- check_runs(x)$relative
  last <- table[table$time == max(table$time), ]
  listed <- function(title, chosen) {
    if (any(chosen)) text_of("{title} ({sum(chosen)}): {.val {few(last$species[chosen])}}")
  }
  last <- last[order(-abs(log(last$median))), ]
  print_summary(
    x, text_of("Runs of {nrow(last)} species from time {min(table$time)} to {max(table$time)}"),
    draws_lines(x$draws),
    listed("Higher at the end in 95% of runs or more", last$increase >= 0.95),
    listed("Lower at the end in 95% of runs or more", last$decrease >= 0.95),
    listed("Extinct at the end of one run or more", last$extinct > 0)
  )
}

#' @rdname simulate.trophodyn_recipe
#' @export
summary.trophodyn_runs <- function(object, relative = FALSE, ..., table = "biomass",
                                   species = NULL) {
  check_runs(object)
  check_no_dots(...)
  if (is.character(relative)) {
    refuse(c("{.arg relative} must be TRUE or FALSE.", i = "Give names as {.code species = ...}."))
  }
  if (check_choice(table, c("biomass", "extinctions", "fleets")) != "biomass") {
    if (check_flag(relative)) refuse("{.arg relative} is for biomasses.")
  }
  rows <- switch(table,
    biomass = if (check_flag(relative)) object$relative else object$absolute,
    extinctions = extinction_summary(object),
    fleets = run_fleets(object, c("from", "time"), c("median", "lower", "upper"))
  )
  if (is.null(species)) {
    return(rows)
  }
  names <- unique(object$absolute$species)
  plain_table(rows[rows$species %in% names[check_species(species, names)], ])
}

#' @rdname simulate.trophodyn_recipe
#' @export
as.data.frame.trophodyn_runs <- function(x, ..., table = "biomass") {
  check_runs(x)
  if (identical(table, "fleets")) {
    refuse(c("Only the biomasses of each run are kept.", i = "{.fn tidy} has the fleets' spread."))
  }
  if (check_choice(table, c("biomass", "extinctions")) == "extinctions") {
    return(extinction_times(x))
  }
  count <- count_kept_runs(x, "{.fn summary} covers all of them; {.code keep = Inf} keeps all.")
  plain_table(list(
    replicate = rep(x$replicates, each = nrow(x$absolute)), time = rep(x$absolute$time, count),
    species = rep(x$absolute$species, count), biomass = as.vector(x$biomass)
  ))
}

#' @rdname simulate.trophodyn_recipe
#' @export
autoplot.trophodyn_runs <- function(object, species = NULL, relative = FALSE, ...,
                                    show = "biomass", against = NULL, names = NULL) {
  compared <- compared_names(names, substitute(object), substitute(against), is.null(against))
  check_no_dots(...)
  table <- summary(object, relative)
  if (!is.null(against)) {
    check_choice(show, "biomass")
    return(compare_runs(list(object, against), compared, species, FALSE, relative))
  }
  names <- unique(table$species)
  if (check_choice(show, c("biomass", "extinct", fleet_shown)) == "extinct") {
    return(extinction_plot(table, species, object$draws, run_units(object)))
  }
  if (show != "biomass") {
    if (relative) refuse("{.arg relative} is for biomasses.")
    return(many_fleets_plot(object, show, species))
  }
  change <- object$relative
  moved <- tapply(pmax(change$upper - 1, 1 - change$lower), factor(change$species, names), max)
  shown <- species %||% names[sort(utils::head(order(-moved), 12))]
  shown <- names[check_species(shown, names, "species")]
  if (length(shown) == 0) refuse("{.arg species} names no species.")
  table <- table[table$species %in% shown, ]
  table$species <- factor(table$species, shown)
  colour <- plot_colours[["blue"]]
  units <- run_units(object, shown)
  ggplot2::ggplot(table, ggplot2::aes(.data$time, .data$median)) +
    (if (relative) ggplot2::geom_hline(yintercept = 1, colour = "grey50", linetype = "dashed")) +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper),
      fill = colour, alpha = 0.25
    ) +
    ggplot2::geom_line(colour = colour) +
    species_panels(shown) +
    ggplot2::labs(
      x = time_title(units), y = biomass_title(relative, units),
      caption = paste0(
        "Median and ", percent_text(object$level), " interval. ", draws_lines(object$draws)[1],
        if (is.null(species) && length(shown) < length(names)) {
          paste(" The", length(shown), "of", length(names), "species that move most.")
        }
      )
    ) +
    plot_theme()
}
