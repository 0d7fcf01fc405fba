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
#' fast and slow species share a web. The solver stops at each extinction, each event and each jump
#' of the forcing.
#'
#' A run that diverges or fails warns, and keeps the output that it had reached. There is a
#' warning too if it starts on an unstable steady state, as a model from [parameterise()] may:
#' nothing moves it away, so it looks persistent. Above 1,000 species a message says that this was
#' not checked.
#'
#' @param object A model.
#' @param nsim,seed Not used: the models are deterministic. They are arguments of the generic, so
#'   give `times` and the rest by name.
#' @param times Rising numbers: the times of output. The run starts at the first. The default suits
#'   only some models, and warns if the run has not settled by its end.
#' @param initial Biomasses at the start, 0 or more: one number, one for each species, or a vector
#'   named by species. `NULL` takes the model's own start, else the steady state it was built at,
#'   else 1.
#' @param extinction Biomasses, given like `initial`, at which a species is set to 0 for good; 0
#'   switches this off. `NULL` takes the model's own thresholds, else \eqn{10^{-12}} of the steady
#'   state it was built at, else \eqn{10^{-12}} of `initial`.
#' @param rtol Number: the relative error allowed in any biomass in one step. Errors add up over a
#'   run, and grow in a chaotic one: repeat with a smaller value to see which digits hold.
#' @param ... Must be empty.
#' @param events `NULL`, an [event()], or a list of them.
#' @param method String: `"auto"`, or one of `"explicit"`, `"adams"` and `"stiff"` throughout.
#' @param divergence Number: the biomass at which the run ends as diverged. `NULL` gives
#'   \eqn{10^{30}} times the largest initial or steady-state biomass. Growth that reaches infinity
#'   in finite time is recognised in any case.
#' @param max_steps Number: the run fails after so many steps.
#' @param averages Flag: also keep each species' mean biomass from the start to each time? It is
#'   integrated along the solver's steps, so it does not depend on how dense `times` is.
#' @return A [run][as.matrix.trophodyn_run], a list with
#'
#'   | | |
#'   |---|---|
#'   | `status` | `"completed"`, `"diverged"` or `"failed"` |
#'   | `times`, `biomass` | the output reached, as a vector and a matrix of time by species |
#'   | `averages` | a matrix like `biomass`, if asked for |
#'   | `extinctions` | a data frame of `species` and `time` |
#'   | `stopped` | unless completed, the `time`, the `species` at fault and the `reason` |
#'   | `extinction`, `divergence` | the thresholds used |
#'   | `notes` | if there are any, the reasons to doubt it |
#'   | `model`, `events`, `final_model` | what was run; the last parameters, if events set any |
#'   | `solver` | counts of steps, evaluations and factorisations |
#' @examples
#' model <- parameterise(ythan, response = "type3")
#' run <- simulate(model, times = 0:500, initial = equilibrium(model) * 1.2)
#' run
#' autoplot(run)
#' @export
simulate.trophodyn_model <- function(object, nsim = 1, seed = NULL, times = 0:100, initial = NULL,
                                     extinction = NULL, rtol = 1e-8, ..., events = NULL,
                                     method = "auto", divergence = NULL, max_steps = 1e8,
                                     averages = FALSE) {
  core <- check_model(object)
  check_no_dots(...)
  if (!is.numeric(nsim) || !identical(as.double(nsim), 1)) {
    refuse(c(
      "{.arg nsim} must be 1, since every run of a model is the same.",
      i = "Did you mean {.code simulate(model, times = ...)}?"
    ))
  }
  if (!is.null(seed)) check_seed(seed)
  species <- object$species$species
  check_limit(c(length(times), length(species)), "cells", "The run", "Ask for fewer `times`.")
  request <- c(solver_control(rtol, method, max_steps), list(
    times = check_times(times),
    initial = if (!is.null(initial)) check_per_species(initial, species, min = 0),
    extinction = if (!is.null(extinction)) check_per_species(extinction, species, min = 0),
    divergence = if (!is.null(divergence)) check_number(divergence, above = 0, max = 1e300),
    integrals = check_flag(averages), judge_end = missing(times)
  ))
  plan <- plan_events(events, object, request$times)
  request$events <- plan$table
  result <- cpp_simulate(core, request, plan$models)
  run <- new_run(result, request, object, plan)
  if (run$status != "completed") warn_stopped(run, request)
  if (result$rest %in% c("moving", "holding") && !result$unfinished) {
    return(run)
  }
  with_notes({
    remark_rest(result$rest)
    if (result$unfinished) {
      doubt(c(
        "The run has not settled by time 100, which is only the default end.",
        i = "Give {.arg times} that suit the model's rates, or ask {.fn attractor} where it goes."
      ))
    }
    run
  })
}

#' Say that a run starts on a steady state which it would leave if displaced
#' @param rest String from `cpp_judge_rest()`.
#' @noRd
remark_rest <- function(rest) {
  if (rest == "unstable") {
    doubt(c(
      "The run starts on an unstable steady state, which any displacement would leave.",
      i = "Its calm is no sign of persistence. Start beside it, as with
           {.code initial = equilibrium(model) * 1.01}."
    ))
  } else if (rest == "unjudged") {
    remark(c(
      "The run starts on a steady state, and will stay there even if that is unstable.",
      "With so many species this was not checked; {.fn stability} tells."
    ))
  }
}

#' @export
simulate.trophodyn_object <- function(object, nsim = 1, seed = NULL, ...) {
  refuse(c(
    "Only a model or a recipe can be simulated, not {.cls {class(object)[1]}}.",
    i = "Make one from a web with {.fn parameterise}."
  ))
}

#' The list that `read_control()` takes in C++
#' @inheritParams simulate.trophodyn_model
#' @param call Environment of the function that the user called.
#' @noRd
solver_control <- function(rtol = 1e-8, method = "auto", max_steps = 1e8, call = caller_env()) {
  methods <- c("auto", "explicit", "stiff", "adams")
  list(
    rtol = check_number(rtol, min = 1e-14, max = 0.1, call = call),
    method = match(check_choice(method, methods, call = call), methods),
    max_steps = check_number(max_steps, min = 1, infinite = TRUE, call = call)
  )
}

#' Two or more rising times
#' @param times Any value.
#' @param call Environment of the function that the user called.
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
  caution(c(
    "{stop_summary(run)} The output so far is kept.",
    i = switch(run$stopped$reason,
      unbounded = "Nothing limits its growth: add self-limitation, or raise {.arg divergence}.",
      overdrawn = "Make that term's rate fall to 0 as it empties, as with {.code x / (k + x)}.",
      max_steps = paste(
        "Raise {.arg max_steps} (now {request$max_steps}) or {.arg rtol} (now {request$rtol}), and",
        "leave {.arg method} at {.val auto}."
      ),
      "Check the rates of that species, or raise {.arg rtol} (now {request$rtol})."
    )
  ))
}
