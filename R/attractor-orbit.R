#' A periodic orbit and its Floquet multipliers
#'
#' Finds a cycle by the shooting method, and its Floquet multipliers. These are the factors by which
#' small displacements from the cycle grow in one whole period. The orbit is stable if all
#' multipliers are below 1 in modulus, and neutral if the largest is within `sqrt(rtol)` of 1. An
#' unforced orbit always has one multiplier of 1, for a shift along the orbit itself. That
#' multiplier is ignored when stability is judged.
#'
#' Without `period`, the model is first run to its [attractor()], which must be periodic. With
#' `period`, the search can also find unstable orbits, such as the annual cycle inside a two-year
#' cycle. It then starts from `initial`. If you give no `initial`, it starts from the attractor: for
#' a forced model, first from its mean log biomasses and then from its last state.
#'
#' Species that are absent or constant have no multiplier, so a stable orbit may still be open to
#' invasion. Multipliers are accurate to about 100 times `rtol`; any smaller multiplier is noise.
#'
#' @param model A model, forced or not, but not in replicator form.
#' @param initial `NULL`, or biomasses at time 0, [by species][trophodyn-species].
#' @param period `NULL`, or a number. For a forced model, it is a whole multiple of the forcing's
#'   period. For an unforced model, it is a guess at the period.
#' @param ... Passed to [attractor()].
#' @inheritParams attractor
#' @param rtol,method As in [simulate()][simulate.trophodyn_model].
#' @return A list of:
#' * `class`: `"stable"`, `"neutral"` or `"unstable"`;
#' * `period`, and the `state` at time 0;
#' * `points`: a matrix of the state at the start of each cycle of forcing;
#' * `multipliers`: complex numbers, by falling modulus;
#' * `exponent`: the log of the modulus that decides `class`, divided by the period;
#' * `monodromy`: the matrix, in log biomass, whose eigenvalues are the multipliers;
#' * `run`: a run of one period, whose biomasses `as.data.frame()` gives.
#' @examples
#' model <- do.call(seasonal_model, woodland)
#' orbit <- periodic_orbit(model)
#' orbit
#' autoplot(orbit)
#' autoplot(orbit, show = "multipliers")
#' @export
periodic_orbit <- function(model, initial = NULL, period = NULL, ..., rtol = 1e-10,
                           method = "auto", events = NULL) {
  call <- environment()
  check_model(model)
  model <- with_repeating_events(model, events)
  core <- check_model(model)
  species <- model$species$species
  check_square(species)
  check_not_replicator(model, "Periodic orbits cannot be found for a model in replicator form.")
  control <- solver_control(rtol, method, max_steps = 1e6)
  request <- search_request(model, initial, ..., method = method)
  if (request$phase != 0) refuse("An orbit starts at time 0, so it takes no {.arg phase}.")
  cycle <- common_period(model)
  if (!is.null(period)) period <- check_orbit_period(period, cycle)
  guess <- orbit_guess(model, request, period, cycle, call)

  for (start in guess$starts) {
    if (!any(start != 0 & is_moving(model, core))) refuse_unmeasured("extinct")
    found <- cpp_periodic_orbit(core, c(control, list(initial = start)), guess$period, cycle == 0)
    orbit <- if (length(found) > 0) new_orbit(found, model, cycle, rtol, method)
    if (!is.null(orbit)) {
      inform(orbit$notes <- c(guess$notes, orbit$notes))
      return(orbit)
    }
  }
  refuse(c(
    "No orbit with a period {if (cycle > 0) 'of' else 'near'} {signif(guess$period, 6)} was found.",
    i = "Try another {.arg period}, or an {.arg initial} state nearer to the orbit."
  ))
}

#' Check an orbit's period, which under forcing must be a whole number of cycles
#' @param period Any value.
#' @param cycle Number: the period of the forcing, or 0.
#' @inheritParams refuse
#' @noRd
check_orbit_period <- function(period, cycle, call = caller_env()) {
  longest <- if (cycle > 0) 1000 * cycle else 1e100
  period <- check_number(period, above = 0, max = longest, call = call)
  if (cycle == 0) {
    return(period)
  }
  if (abs(period / cycle - max(1, round(period / cycle))) > 1e-6) {
    refuse("{.arg period} must be a whole multiple of the forcing's, which is {cycle}.", call)
  }
  round(period / cycle) * cycle
}

#' A first guess at an orbit's period, and the states from which to search for it
#' @param model A checked model.
#' @param request List from `search_request()`.
#' @param period Number or `NULL`.
#' @inheritParams check_orbit_period
#' @noRd
orbit_guess <- function(model, request, period, cycle, call) {
  if (!is.null(period) && !is.null(request$initial)) {
    return(list(starts = list(request$initial), period = period))
  }
  found <- search_attractors(list(model), request, keep = 1000, call = call)[[1]]
  regime <- core_choices$regime[found$regime]
  if (length(found$exponents) == 0) refuse_unmeasured(regime, call)
  lost <- lost_species(found, model, request)
  guess <- list(starts = list(c(exp(found$end), found$auxiliary)), period = period)
  if (length(lost) > 0) guess$notes <- paste0(lost_text(lost), "; the orbit is the survivors'.")
  if (is.null(period)) {
    if (regime != "periodic" && !(regime == "steady" && cycle > 0)) {
      refuse(c(
        "The model does not settle on a cycle: its long-term behaviour is {regime}.",
        i = "To look for an unstable orbit, give its {.arg period}."
      ), call)
    }
    guess$period <- if (cycle > 0) max(1, round(found$period / cycle)) * cycle else found$period
  } else if (cycle > 0 && found$period != period) {
    middle <- tapply(found$log_biomass, found$species, mean)
    middle <- replace(found$end, as.integer(names(middle)), middle)
    guess$starts <- c(list(c(exp(middle), found$auxiliary)), guess$starts)
  }
  guess
}

#' Make an orbit; `NULL` if an unforced search only found a steady state
#' @param found List from `cpp_periodic_orbit()`.
#' @inheritParams orbit_guess
#' @inheritParams periodic_orbit
#' @noRd
new_orbit <- function(found, model, cycle, rtol, method) {
  species <- variable_names(model)
  cycles <- if (cycle > 0) round(found$period / cycle) else 1
  steps <- if (cycle > 0) 200 else 1000
  run <- simulate(model,
    times = found$period * (0:(steps * cycles)) / (steps * cycles), initial = found$biomass,
    extinction = 0, rtol = rtol, method = method
  )
  hidden <- auxiliary_names(model)
  moving <- (found$biomass > 0 | species %in% hidden) & is_moving(model, check_model(model))
  logs <- cbind(log(run$biomass), if (!is.null(hidden)) asinh(run$auxiliary))
  logs <- logs[, moving, drop = FALSE]
  distance <- apply(abs(t(logs) - logs[1, ]), 2, max)
  noise <- sqrt(rtol)
  if (run$status != "completed" || (cycle == 0 && max(distance) < 10 * noise)) {
    return(NULL)
  }
  starts <- 1 + steps * (seq_len(cycles) - 1)
  shorter <- which(distance[starts[-1]] < noise)[1]

  multipliers <- as.complex(eigen(found$monodromy, FALSE, only.values = TRUE)$values)
  counted <- if (cycle > 0) multipliers else multipliers[-which.min(Mod(multipliers - 1))]
  leading <- max(Mod(counted), 0)
  # A cycle in a continuous family has two multipliers of 1. Numerical error moves them apart by
  # about its square root, so the band that counts as neutral is widened to cover them.
  band <- if (cycle > 0) noise else max(noise, 2 * min(Mod(multipliers - 1)))
  new_object(list(
    class = if (abs(leading - 1) <= band) "neutral" else if (leading < 1) "stable" else "unstable",
    period = found$period, state = stats::setNames(found$biomass, species),
    points = run$biomass[starts, , drop = FALSE], multipliers = multipliers,
    exponent = log(leading) / found$period,
    monodromy = matrix(found$monodromy, sum(moving), dimnames = rep(list(species[moving]), 2)),
    run = run,
    notes = c(character(), if (!is.na(shorter)) {
      text_of("This orbit already repeats after a time of {shorter * cycle}.")
    })
  ), "trophodyn_orbit")
}

#' Check a result of `periodic_orbit()`
#' @param x Any value.
#' @inheritParams check_orbit_period
#' @noRd
check_orbit <- function(x, call = caller_env()) {
  fields <- list(
    class = function(class) rlang::is_string(class, names(class_colours)),
    period = rlang::is_scalar_double, exponent = rlang::is_scalar_double,
    multipliers = function(values) is.complex(values) && all(is.finite(values))
  )
  check_object(x, "trophodyn_orbit", "a result of `periodic_orbit()`", fields, call = call)
  check_run(x$run, call = call)
  invisible(x)
}

#' @export
print.trophodyn_orbit <- function(x, ...) {
  check_orbit(x)
  shown <- utils::head(x$multipliers, 4)
  text <- vapply(shown, function(z) format(if (Im(z) == 0) Re(z) else z, digits = 4), "")
  print_summary(
    x, paste0("Periodic orbit of period ", signif(x$period, 7), ": ", x$class),
    paste0("Floquet multipliers: ", toString(text), if (length(x$multipliers) > 4) ", ..."),
    paste("Displacements grow at", signif(x$exponent, 4), "per unit time")
  )
}

#' @export
as.data.frame.trophodyn_orbit <- function(x, ...) {
  as.data.frame(check_orbit(x)$run)
}
