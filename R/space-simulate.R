#' Runs, steady states and experiments on a landscape
#'
#' These analyses work on a [spatial_model()]. Any other analysis gives an error, and runs cannot
#' have noise.
#'
#' | Call | Gives |
#' |---|---|
#' | `simulate(model)` | a run, as below |
#' | `persistence(run)` | local and regional richness, and their ratio, by time |
#' | `variability(run)` | local and regional variability, and the synchrony of the patches |
#' | `equilibrium(model)` | a matrix of patches by species |
#' | `derivatives(model, state)` | a matrix of rates of change, patches by species |
#' | `jacobian(model, state)` | a dense matrix |
#' | `stability(model, state, count = )` | the same as for one patch |
#' | `stability(model, master = TRUE)` | the master stability function |
#' | `press_response(model, state, patch = )` | each patch's response to a press in chosen patches |
#' | `continuation(model, parameter, range, patch = )` | steady states along a parameter |
#' | `robustness(model, of = )` | regional losses as species, patches or connections are removed |
#' | `secondary_extinctions(model, remove)` | regional losses after one removal |
#'
#' A state can be given as:
#'
#' * a matrix of patches by species, as `equilibrium()` gives;
#' * a table of `patch`, `species` and `biomass`;
#' * biomasses by species, which apply to every patch;
#' * a run, whose last state is used.
#'
#' Only a run records the age structure of stanzas. A matrix or a table gets the age structure of a
#' steady state within 10% of it, or else the model's own.
#'
#' # Runs
#'
#' A population dies out in a patch when it falls below its `extinction` threshold, and is then set
#' to 0. Migrants may found the population again. Below the threshold, positive growth is multiplied
#' by `2 * B / threshold - 1`, so a mere trace of migrants is not enough. The default threshold is
#' so low that almost any migrants succeed. If distance or rarity should hinder colonisation, set
#' the threshold to the biomass of a few individuals. A fixed `catch` in an empty patch takes the
#' migrants as they arrive.
#'
#' The solver keeps each biomass accurate to a relative error of about `rtol`, or to a thousandth of
#' its threshold if that is coarser. On a landscape, the solver does not stop where a condition in a
#' formula switches between true and false. A model that stays on the edge of such a condition
#' therefore runs very slowly.
#'
#' Runs are quickest if the model has plain Holling or Lotka-Volterra equations, and its patches
#' differ only in parameters that are given by species. The processor then computes several patches
#' at once.
#'
#' `variability()` gives a plain data frame, whose first row is for the biomass of all species
#' together. `local` is the sum of the patches' standard deviations, divided by the regional mean.
#' `regional` is the region's coefficient of variation. `synchrony` is `(regional / local)^2`, from
#' 0 to 1 (Wang and Loreau 2014). In `persistence()`, a patch that an event destroys counts as
#' empty.
#'
#' # Steady states and stability
#'
#' If the steady state of one patch is also steady on the landscape, it is used as the spatial
#' model's steady state, stable or not. Otherwise a steady state is searched for as in
#' [equilibrium()]. The search is also made if you give an `initial`, or if the state of one patch
#' lacks a species that a reserve or a current might keep.
#'
#' `stability()` gives all eigenvalues for up to 2,000 variables over all patches. For more, it
#' gives only the leading eigenvalue, unless `count` asks for more. It ignores the extinction
#' thresholds. Its `invasion` covers the species that are absent from all patches.
#'
#' For identical patches with two-way connections, the eigenvalues are those of \eqn{J - \kappa D}.
#' Here \eqn{J} is one patch's Jacobian, \eqn{D} holds the rates of dispersal, and \eqn{\kappa} is
#' any eigenvalue of the landscape's Laplacian. The master stability function is the leading real
#' part against \eqn{\kappa} (Brechtel et al. 2018). A spatial pattern forms on exactly those
#' landscapes that have a \eqn{\kappa} at which this function is positive. The result has the
#' function as `curve`, and the `unstable` ranges of \eqn{\kappa}. For up to 2,000 patches, `modes`
#' has the function at each \eqn{\kappa} of this landscape. Further arguments of a generalized model
#' go to [jacobian()].
#'
#' `continuation()` steps along the parameter, which may be a parameter of dispersal. It does not
#' follow a branch back round a fold, but goes on from the state to which the model then jumps. Its
#' `biomass` is the mean over the patches, and `as.data.frame()` has each patch.
#'
#' @param object A spatial model; or for `autoplot()`, its run.
#' @param nsim,seed Must be 1 and `NULL`.
#' @param times,rtol,events,method,max_steps As in [simulate()][simulate.trophodyn_model].
#' @param initial A state, or `NULL` for the model's own start.
#' @param extinction Numbers by species, or `NULL` for the model's own thresholds.
#' @param threads Whole number, as in [ensemble()]. No result depends on it.
#' @param ... Must be empty.
#' @param x A run.
#' @param table String: `"biomass"`, `"auxiliary"`, `"extinctions"` or `"colonisations"`; `"catch"`,
#'   for the catch since the previous output time; or `"effort"`, for each fleet's effort if effort
#'   moves between patches.
#' @return `simulate()` gives a run, whose `biomass` is an array of times by patches by species.
#'   `as.data.frame()` gives its tables, each with a column `patch`, and `as.matrix()` the mean over
#'   the patches.
#' @references
#' Brechtel, A., Gramlich, P., Ritterskamp, D., Drossel, B. and Gross, T. (2018) Master stability
#' functions reveal diffusion-driven pattern formation in networks. *Physical Review E* 97, 032307.
#'
#' Wang, S. and Loreau, M. (2014) Ecosystem stability in space: alpha, beta and gamma variability.
#' *Ecology Letters* 17, 891-901.
#' @examples
#' pair <- glv_model(c(prey = 1, predator = 0), rbind(c(0.5, -1), c(1, -1)))
#' chain <- spatial_model(pair, c(1, 12), c(prey = 0.1, predator = 2))
#' stability(chain)
#' autoplot(stability(chain, master = TRUE))
#'
#' stock <- spatial_model(glv_model(c(cod = 1), -1), c(1, 4), 0.25)
#' run <- simulate(stock, times = 0:30, events = event(10, harvest = c(cod = 1.5), patch = 3:4))
#' autoplot(run)
#' as.data.frame(run, table = "catch") |> tail(3)
#' @order 1
#' @name spatial-questions
#' @aliases synchrony colonisation
#' @export
simulate.trophodyn_spatial <- function(object, nsim = 1, seed = NULL, times = 0:100, initial = NULL,
                                       extinction = NULL, rtol = 1e-8, ..., events = NULL,
                                       method = "auto", max_steps = 1e8, threads = NULL) {
  call <- environment()
  space <- check_spatial(object)
  check_no_dots(...)
  if (!is.numeric(nsim) || !identical(as.double(nsim), 1)) {
    refuse("Every run of a spatial model is the same, so only one can be made.")
  }
  if (!is.null(seed)) check_seed(seed)
  times <- check_times(as_model_time(times, space$model, "times"))
  state <- space_state(initial, space, "initial")
  check_limit(c(length(times), length(state)), "cells", "The run", "Ask for fewer `times`.")
  request <- c(solver_control(rtol, method, max_steps), list(threads = check_threads(threads)))
  thresholds <- given_or(
    check_biomasses_with_gaps(extinction, space$moves$species) %||% NA_real_ +
      numeric(nrow(space$moves)),
    space_thresholds(space, state)
  )
  warn_outside_series(space$model, times)
  plan <- plan_space_events(events, space, times, call)
  warn_of_unmoved_fishing(plan$spaces)
  run <- run_stages(plan, state, times, thresholds, request, call)
  run <- new_spatial_run(run, plan$space, times, thresholds)
  if (run$status != "completed") warn_stopped(run, request)
  with_notes({
    warn_of_terms(space$model)
    warn_of_emptied_patches(run)
    if (is.null(events) && !is_forced(space$model)) note_uniform_start(space, state)
    run
  })
}

#' Add a note if a run starts uniform and will stay so, since no pattern can then form
#' @param state Matrix of variables by patches.
#' @inheritParams standing_patches
#' @noRd
note_uniform_start <- function(space, state) {
  if (all(state == state[, 1]) && treats_patches_alike(space) && nrow(space$connections) > 0) {
    add_note(c(
      "The patches are alike and start alike, so dispersal changes nothing. To see whether a",
      "pattern forms, vary {.arg initial} between them."
    ))
  }
}

#' Would patches that start alike stay so, and each follow the local model?
#' @inheritParams standing_patches
#' @noRd
treats_patches_alike <- function(space) {
  ends <- space$connections
  net <- rowsum(c(ends$weight, -ends$weight, 0), c(ends$to, ends$from, 1))
  length(space$local) == 0 && !moves_effort(space) && all(space$moves$migrant_survival == 1) &&
    all(abs(net) <= 1e-12 * max(ends$weight, 0))
}

#' A user's state, as a matrix of variables by patches
#' @param state Any value; `NULL` gives the start.
#' @inheritParams check_patches
#' @noRd
space_state <- function(state, space, arg, call = caller_env()) {
  start <- space_start(space)
  model <- space$model
  names <- variable_names(model)
  if (inherits(state, "trophodyn_spatial_run")) {
    state <- last_space_state(check_spatial_run(state, arg, call))
  }
  if (is.null(state)) {
    return(start)
  }
  if (is.data.frame(state)) {
    state <- check_table(state, arg, call)
    if (!all(c("patch", "species", "biomass") %in% names(state)) || anyDuplicated(
      state[c("patch", "species")]
    )) {
      refuse(
        "{.arg {arg}} must have one {.field biomass} for each {.field patch} and {.field species}.",
        call
      )
    }
    check_species(unique(state$species), space$moves$species, arg, call)
    patch <- match(state$patch, space$patches$patch)
    refuse_culprits(state$patch[is.na(patch)], "There is no patch called", "Leave it out.", call)
    start[cbind(match(state$species, names), patch)] <- check_numbers(
      state$biomass, min = 0, arg = arg, call = call
    )
    return(with_nearby_ages(start, space, call))
  }
  if (!is.matrix(state)) {
    given <- names %in% (names(state) %||% names)
    start[given, ] <- check_state(state, model, usual_state(model), arg, call)[given]
    return(start)
  }
  columns <- colnames(state) %||% names[seq_len(ncol(state))]
  if (nrow(state) != ncol(start) || is.null(colnames(state)) && !ncol(state) %in% c(
    nrow(space$moves), length(names)
  )) {
    refuse(c(
      "{.arg {arg}} must have a row for each of the {ncol(start)} patches, and a column for each
       species.",
      i = "It is {describe(state)}. Name the columns to give only some."
    ), call)
  }
  rows <- check_species(columns, names, arg, call)
  patches <- match(rownames(state) %||% space$patches$patch, space$patches$patch)
  if (anyNA(patches) || anyDuplicated(patches)) {
    refuse("The rows of {.arg {arg}} must name the patches.", call)
  }
  start[rows, patches] <- t(matrix(check_numbers(state, arg = arg, call = call), nrow(state)))
  check_numbers(start[seq_len(nrow(space$moves)), ], min = 0, arg = arg, call = call)
  if (any(implied_names(model) %in% columns)) start else with_nearby_ages(start, space, call)
}

#' A state with the ages, and other variables that users do not see, of a steady state near it
#' @inheritParams settle_space
#' @noRd
with_nearby_ages <- function(state, space, call) {
  implied <- variable_names(space$model) %in% implied_names(space$model)
  if (!any(implied) || is_forced(space$model)) {
    return(state)
  }
  found <- settle_space(space, state, FALSE, call)
  is_near <- abs(found$state - state) <= 0.1 * apply(abs(state), 1, max)
  if (found$outcome == "settled" && all(is_near[!implied, standing_patches(space)])) {
    state[implied, ] <- found$state[implied, ]
  }
  state
}

#' Run through the stages between events
#' @param plan List from `plan_space_events()`.
#' @param thresholds Numeric vector by species.
#' @param request List: the solver's settings and the threads.
#' @inheritParams note_uniform_start
#' @inheritParams plan_events
#' @return List like that of `cpp_space_run()`, for all the patches and times.
#' @noRd
run_stages <- function(plan, state, times, thresholds, request, call) {
  fished <- any(vapply(plan$spaces, moves_effort, NA))
  request$catches <- any(vapply(plan$spaces, has_catch, NA))
  ends <- c(plan$starts[-1], max(times))
  parts <- list()
  for (k in seq_along(plan$starts)) {
    space <- plan$spaces[[plan$stage_space[k]]]
    kept <- standing_patches(space)
    before <- state
    state <- after_jumps(state, plan$jumps[[k]])
    state[seq_along(thresholds), -kept] <- 0
    shown <- times[times >= plan$starts[k] & (times < ends[k] | k == length(ends))]
    request$times <- unique(c(plan$starts[k], shown, ends[k]))
    request$state <- state[, kept]
    part <- cpp_space_run(space_core(space, thresholds, fished, call), request)
    position <- part$turnovers$position - 1
    part$turnovers$position <- position %% nrow(state) + 1 +
      (kept[position %/% nrow(state) + 1] - 1) * nrow(state)
    part$turnovers <- bind_rows(
      list(passings(before, state, thresholds, plan$starts[k]), part$turnovers)
    )
    if (fished) part$effort <- part$effort[, , seq_along(space_fleets(space$model)), drop = FALSE]
    rows <- match(shown, request$times)
    parts[[k]] <- c(part, list(kept = kept, rows = rows[rows <= part$reached]))
    if (part$status != "completed") break
    last <- function(cells) t(matrix(cells[part$reached, , ], length(kept)))
    if (k < length(ends)) state[, kept] <- rbind(last(part$biomass), last(part$auxiliary))
  }
  joined_stages(parts, ncol(state))
}

#' Does any patch take a catch?
#' @inheritParams standing_patches
#' @noRd
has_catch <- function(space) {
  takes_catch(check_model(space$model), list(list(parameter = names(space$local))))
}

#' The populations that an event took across their thresholds, as C++ lists those of a run
#' @param before,after Matrices of variables by patches.
#' @param time Number.
#' @inheritParams run_stages
#' @noRd
passings <- function(before, after, thresholds, time) {
  least <- c(pmax(thresholds, 1e-300), rep(Inf, nrow(before) - length(thresholds)))
  position <- which((before >= least) != (after >= least))
  list(
    position = position, time = rep(time, length(position)),
    colonised = after[position] > before[position]
  )
}

#' The results of several stages as one
#' @param parts List.
#' @param count Whole number of patches.
#' @noRd
joined_stages <- function(parts, count) {
  whole <- parts[[length(parts)]]
  sizes <- lengths(lapply(parts, `[[`, "rows"))
  is_whole <- length(parts) == 1 && sizes == dim(whole$biomass)[1] && length(whole$kept) == count
  for (name in c("biomass", "auxiliary", "catch", "effort")[!is_whole]) {
    cells <- array(0, c(sum(sizes), count, dim(whole[[name]])[3]))
    earlier <- array(0, c(1, dim(cells)[-1]))
    for (k in seq_along(parts)) {
      part <- parts[[k]]
      rows <- sum(sizes[seq_len(k - 1)]) + seq_len(sizes[k])
      cells[rows, part$kept, ] <- part[[name]][part$rows, , ]
      if (name != "catch") next
      cells[rows, , ] <- c(cells[rows, , ]) + rep(earlier, each = sizes[k])
      earlier[1, part$kept, ] <- c(earlier[1, part$kept, ]) + c(part$catch[part$reached, , ])
    }
    whole[[name]] <- cells
  }
  whole$turnovers <- bind_rows(lapply(parts, `[[`, "turnovers"))
  whole$counts <- Reduce(`+`, lapply(parts, `[[`, "counts"))
  whole
}
