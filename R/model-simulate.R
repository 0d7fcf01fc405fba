#' Simulate a model
#'
#' Integrates the logarithms of the biomasses, so that none turns negative and rare species are as
#' accurate as common ones. A species that starts at 0 stays there, unless a
#' [term][add_term] of your own feeds it. All the work is in C++, and
#' Ctrl-C stops it.
#'
#' The steps adapt to `rtol` and do not depend on `times`. The run starts with Dormand and Prince's
#' explicit method. It changes to Adams's formulas over long smooth stretches, and to backward
#' differentiation formulas with the analytic Jacobian wherever those cost less, as they do when
#' fast and slow species share a web. The solver stops at each extinction, each event, each jump of
#' the forcing and each change of a formula's condition.
#'
#' A run that diverges or fails gives a warning, and keeps its output up to that time.
#'
#' You also get a warning if the run starts on an unstable steady state, as a model from
#' [parameterise()] may. Nothing moves the run off that state, so the species only seem to persist.
#' Above 1,000 species, stability is checked by an iterative method, and a message says so if that
#' method cannot decide.
#'
#' Runs may have [environmental and demographic noise][chance], and [rewiring].
#'
#' @param object A model.
#' @param replicates Whole number of runs, which must be 1 without noise. `NULL` is 1.
#' @param nsim The name that R's generic gives to `replicates`. Use `replicates`.
#' @param seed Whole number: the random seed for the noise. `NULL` takes one from R's generator. The
#'   same seed gives the same runs on any number of threads.
#' @param times Rising numbers: the times of output, or dates if the model runs in years. The run
#'   starts at the first. The default suits only some models. If you use it, you get a warning when
#'   the run has not settled by the end.
#' @param initial Biomasses at the start, 0 or more, [by species][trophodyn-species]. With `NULL`,
#'   or for a species left out, the model's own initial state is used. Failing that, the steady
#'   state that the model was built at is used, and failing that, 1.
#' @param extinction Biomasses, given like `initial`: the thresholds at which species are set to 0
#'   for good. A threshold of 0 switches extinction off. `NULL` takes the model's own thresholds.
#'   Failing those, it takes \eqn{10^{-12}} of the steady state that the model was built at, or else
#'   \eqn{10^{-12}} of `initial`.
#' @param rtol Number: the relative error allowed in any biomass in one step. Errors add up over a
#'   run, and grow in a chaotic one: repeat with a smaller value to see which digits hold. With
#'   noise, the default is \eqn{10^{-5}}.
#' @param ... Must be empty.
#' @param events `NULL`, an [event()], or a list of them.
#' @param method String: `"auto"` switches between solvers as described below. `"explicit"`,
#'   `"adams"` or `"stiff"` uses that one solver for the whole run.
#' @param divergence Number: the biomass at which the run ends as diverged. `NULL` gives
#'   \eqn{10^{30}} times the largest initial or steady-state biomass. Growth that reaches infinity
#'   in finite time is recognised in any case.
#' @param max_steps Number: the run fails after so many steps.
#' @param averages Flag: also keep each species' mean biomass from the start to each time? It is
#'   integrated along the solver's steps, so it does not depend on how dense `times` is.
#' @param environmental `NULL`, or numbers by species, 0 or more: the strength of the
#'   [environmental noise][chance], per square root of time. One number applies to every species but
#'   not to non-living pools.
#' @param correlation Number from -1 to 1, or a matrix: the correlation of the noise between
#'   species.
#' @param correlation_time Number, 0 or more: the time over which the noise keeps its sign, as in
#'   Ornstein and Uhlenbeck's process. Over much longer times, such noise moves a biomass as far as
#'   white noise does.
#' @param noise_step Positive number: the time step of the noise. `NULL` takes at most a fifth of
#'   the median turnover time.
#' @param noise_on `NULL` for noise on net growth, or the name of a rate for the noise to multiply.
#' @param demographic Flag: make births and deaths of [whole individuals][chance]?
#' @param area Positive number: the size of the habitat, for demographic noise. If biomass is per
#'   square metre, give it in square metres.
#' @inheritParams robustness
#' @param level,keep,threads,progress For several runs, as for [a
#'   recipe][simulate.trophodyn_recipe].
#' @return If `replicates` is above 1, [runs with intervals][simulate.trophodyn_recipe]. Their
#'   `summary()` has the risk of extinction by species and time. Otherwise the result is a
#'   [run][as.matrix.trophodyn_run], a list with
#'
#'   | | |
#'   |---|---|
#'   | `status` | `"completed"`, `"diverged"` or `"failed"` |
#'   | `times`, `biomass` | the output reached, as a vector and a matrix of time by species |
#'   | `auxiliary` | a matrix of time by [auxiliary variable][add_term], if the model has any |
#'   | `averages` | a matrix like `biomass`, if asked for |
#'   | `catch` | a matrix like `biomass` of all that was [caught][drivers] so far; or `NULL` |
#'   | `extinctions` | a data frame of `species` and `time` |
#'   | `rewired` | with [rewiring], each `consumer`'s `lost` and `adopted` resource at the end |
#'   | `stopped` | unless completed, the `time`, the `species` at fault and the `reason` |
#'   | `extinction`, `divergence` | the thresholds used |
#'   | `notes` | any reasons to doubt the run |
#'   | `model`, `events`, `final_model` | what was run; the last parameters, if events set any |
#'   | `solver` | counts of steps, evaluations and factorisations |
#' @seealso [Continuing a run][simulate.trophodyn_run].
#' @examples
#' model <- parameterise(ythan, response = "type3")
#' run <- simulate(model, times = 0:500, initial = equilibrium(model) * 1.2)
#' run
#' autoplot(run)
#' @export
simulate.trophodyn_model <- function(object, nsim = 1, seed = NULL, times = 0:100, initial = NULL,
                                     extinction = NULL, rtol = 1e-8, ..., events = NULL,
                                     method = "auto", divergence = NULL, max_steps = 1e8,
                                     averages = FALSE, environmental = NULL, correlation = 0,
                                     correlation_time = 0, noise_step = NULL, level = 0.95,
                                     keep = 1000, threads = NULL, progress = interactive(),
                                     noise_on = NULL, demographic = FALSE, area = 1,
                                     rewiring = NULL, replicates = NULL) {
  if (has_other_names("simulate.trophodyn_model", ...names())) {
    return(with_own_names("simulate.trophodyn_model"))
  }
  core <- check_model(object)
  check_no_dots(...)
  noise <- check_noise(object, environmental, correlation, correlation_time, noise_on)
  demography <- check_demographic(demographic, area)
  is_noisy <- !is.null(noise) || !is.null(demography)
  is_random <- is_noisy || has_random_control(object)
  asked <- replicates %||% nsim
  if (!is_random && (!is.numeric(asked) || !identical(as.double(asked), 1))) {
    refuse(c(
      "{.arg replicates} must be 1, since every run of a model without noise is the same.",
      i = "Did you mean {.code simulate(model, times = ...)}?"
    ))
  }
  replicates <- check_replicates(replicates, nsim, !missing(nsim))
  if (!is.null(seed) || is_random) seed <- check_seed(seed)
  species <- object$species$species
  check_limit(c(length(times), length(species)), "cells", "The run", "Ask for fewer `times`.")
  if (is_noisy && missing(rtol)) rtol <- 1e-5
  request <- c(solver_control(rtol, method, max_steps), list(
    times = check_times(as_model_time(times, object, "times")),
    initial = check_start(initial, object),
    extinction = check_biomasses_with_gaps(extinction, species),
    divergence = if (!is.null(divergence)) check_number(divergence, above = 0, max = 1e300),
    integrals = check_flag(averages), judge_end = missing(times) && !is_random, seed = seed
  ))
  warn_outside_series(object, request$times)
  plan <- plan_events(events, object, request$times)
  request$noise <- noise_settings(noise, noise_step, object, request$initial, request$times, plan)
  if (!is.null(demography) || !is.null(rewiring)) {
    request <- c(
      request,
      chance_request(object, demography, rewiring, request$initial, request$noise, request$times)
    )
  }
  if (replicates > 1) {
    if (averages) refuse("{.arg averages} is for a single run.")
    study <- list(recipe = list(core = core), replicates = replicates, seed = seed)
    question <- c(request, plan$scenario)
    warn_of_terms(object)
    return(run_many(study, question, plan[["model"]] %||% object, level, keep, threads, progress))
  }
  if (!(missing(level) && missing(keep) && missing(threads) && missing(progress))) {
    check_many_runs(level, keep, threads, progress)
  }
  request$scenario <- plan$scenario
  request$catches <- takes_catch(core, plan$edits)
  result <- cpp_simulate(core, request)
  run <- new_run(result, request, object, plan)
  if (run$status != "completed") warn_stopped(run, request)
  ask_terms(run[["final_model"]] %||% object, "after_run", run)
  if (is.null(extinction)) {
    warn_of_lost_starts(run, (request$initial %||% usual_start(object))[seq_along(species)])
  }
  if (is_random) run$seed <- seed
  if (is_noisy) {
    run$noise <- noise
    run$notes <- inform(c(request$noise$notes, request[["demography"]]$notes))
  }
  with_notes({
    warn_of_terms(run[["final_model"]] %||% object)
    warn_of_cut_events(object)
    if (!is_noisy && is.null(run[["controls"]])) {
      # An event at the very start may already have displaced it.
      start <- list(state = state_in_row(run, 1), time = request$times[1])
      note_rest(rest_at(list(core, c(start, request[names(request) %in% c("rewiring", "mass")]))))
    }
    if (result$unfinished) {
      warn_and_note(c(
        "The run has not settled by time 100, which is only the default end.",
        i = "Give {.arg times} that suit the model's rates, or ask {.fn attractor} where it goes."
      ))
    }
    run
  })
}

#' Warn of the species that the model's own thresholds took for extinct at the start
#' @param run A run.
#' @param start Numeric vector by species.
#' @noRd
warn_of_lost_starts <- function(run, start) {
  lost <- start > 0 & start < run$extinction & run$biomass[1, ] == 0
  if (any(lost)) {
    warn(c(
      "{.val {few(colnames(run$biomass)[lost])}} started below the model's extinction threshold, and
       so died out at once.",
      i = "Start higher, or give a lower {.arg extinction}."
    ))
  }
}

#' Is a state steady, and if so, is it stable?
#'
#' The answer is cached. The eigenvalues can take longer than a run, and a loop over events asks for
#' the same ones each time.
#' @param question List of a model's core, and a list of the `state`, `time` and any `rewiring`.
#' @noRd
rest_at <- remembering(function(question) cpp_judge_rest(question[[1]], question[[2]]))

#' Say that a run starts on a steady state which it would leave if displaced
#' @param rest String from `rest_at()`.
#' @noRd
note_rest <- function(rest) {
  if (rest == "unstable") {
    warn_and_note(c(
      "The run starts on an unstable steady state, which any displacement would leave.",
      i = "Constant biomasses here do not show that the species persist. Start beside it, as with
           {.code initial = equilibrium(model) * 1.01}."
    ))
  } else if (rest == "unjudged") {
    add_note(c(
      "The run starts on a steady state, and will stay there even if that is unstable.",
      "With so many species this was not checked; {.fn stability} tells."
    ))
  }
}

#' @export
simulate.trophodyn_object <- function(object, nsim = 1, seed = NULL, ...) {
  refuse(c(
    "Only a model, a run or a recipe can be simulated, not {.cls {class(object)[1]}}.",
    i = "Make one from a web with {.fn parameterise}. For a fit, use {.fn predict}."
  ))
}

#' The list that `read_control()` takes in C++
#' @inheritParams simulate.trophodyn_model
#' @inheritParams refuse
#' @noRd
solver_control <- function(rtol = 1e-8, method = "auto", max_steps = 1e8, call = caller_env()) {
  methods <- core_choices$solver
  list(
    rtol = check_number(rtol, min = 1e-14, max = 0.1, call = call),
    method = match(check_choice(method, methods, call = call), methods),
    max_steps = check_number(max_steps, min = 1, infinite = TRUE, call = call)
  )
}

#' Two or more rising times
#' @param times Any value.
#' @inheritParams refuse
#' @noRd
check_times <- function(times, call = caller_env()) {
  times <- check_numbers(times, min = -1e100, max = 1e100, call = call)
  if (length(times) < 2) {
    refuse(c(
      "{.arg times} needs a start and at least one later time.",
      i = "For example, {.code times = 0:100}."
    ), call)
  }
  if (is.unsorted(times, strictly = TRUE)) {
    refuse(c(
      "{.arg times} must rise, but does not at position {which(diff(times) <= 0)[1] + 1}.",
      i = "Use {.code sort(unique(times))}."
    ), call)
  }
  times
}

#' Warn that a run ended early, with what to change
#' @param run A run that was not completed.
#' @param request List: the checked settings.
#' @noRd
warn_stopped <- function(run, request) {
  warn(c(
    "{stop_summary(run)} The output so far is kept.",
    i = switch(run$stopped$reason,
      unbounded = paste0(
        "Nothing limits its growth: add self-limitation",
        if (!is.null(run[["divergence"]])) ", or raise {.arg divergence}", "."
      ),
      overdrawn = "Make that term's rate fall to 0 as it empties, as with {.code x / (k + x)}.",
      max_steps = paste(
        "Raise {.arg max_steps} (now {request$max_steps}) or {.arg rtol} (now {request$rtol}), and",
        "leave {.arg method} at {.val auto}."
      ),
      "Check the rates of that species, or raise {.arg rtol} (now {request$rtol})."
    )
  ))
}
