#' Stability over a grid of exponents
#'
#' Finds where a generalized model is stable on a grid of the exponents of production, feeding and
#' mortality. At each point of the grid, all species have the same exponents. The default grid is
#' that of Awender (2023, chapter 4).
#'
#' Neutral points (see [stability()]) do not count as stable. If zero is an eigenvalue on the whole
#' grid, a message says so and names the species that can replace one another.
#'
#' @section Method:
#' Three methods share the work:
#'
#' * Routh's test classes several points at once, using the processor's vector instructions. The
#'   characteristic polynomial is computed repeatedly with different rounding, to measure its error.
#'   The answer is accepted only if it holds for every polynomial within 1,000 times that error.
#' * For large webs, whole regions of the grid are classed at once. The Jacobian is linear in the
#'   exponents, so a Lyapunov matrix that proves two points stable also proves every point between
#'   them stable. To show that a point is unstable, one growing mode is enough. That mode is found
#'   by correcting the mode of a neighbouring point until the residual is negligible.
#' * The QR algorithm takes every point that is still in doubt.
#'
#' The classes agree with [stability()], with one exception. A leading real part between
#' \eqn{-10^{-10}} and \eqn{-10^{-12}} times the largest Jacobian entry may count as neutral.
#'
#' [trophodyn-options] says how to choose the instruction set.
#'
#' @param model A generalized model from [generalise()]; or an ordinary model, which is generalised
#'   at its steady state.
#' @param production,feeding,mortality Numbers: the values of each exponent. Every combination is
#'   judged. `NULL` leaves every species its own value, and the exponent's column is then `NA`.
#' @param threads Whole number. `NULL` takes the option `trophodyn.threads`, or else the cores
#'   available. Small jobs use one thread. The result does not depend on the number of threads.
#' @param x A result of `stability_profile()` or [stability_sample()].
#' @return `stability_profile()` gives a list of the three axes; `stable`, a logical array
#'   `[production, feeding, mortality]`; `model`; and `notes`. `as.data.frame()` has a row for each
#'   point. `autoplot()` draws the plane of feeding and production, with the planes of several
#'   mortalities superimposed.
#'
#'   `prop_stable()` gives the share of the points that are stable, Awender's \eqn{P}.
#' @inherit generalise references
#' @seealso [profile_difference()], [link_effects()], and [measure_profile()] for many webs.
#' @examples
#' profile <- stability_profile(generalise(parameterise(benguela)), threads = 1)
#' prop_stable(profile)
#' autoplot(profile)
#'
#' layers <- stability_profile(
#'   generalise(rank_web(30, upper = 5, lower = 13)),
#'   production = seq(0, 1, 0.05), feeding = seq(0, 2, 0.05), mortality = seq(1, 2, 0.25),
#'   threads = 1
#' )
#' autoplot(layers)
#' @export
stability_profile <- function(model, production = seq.int(-1, 1, length.out = 30),
                              feeding = seq.int(0.5, 2, length.out = 30), mortality = 1.6,
                              threads = NULL) {
  model <- as_generalized(model)
  core <- check_generalized(model)
  warn_of_species_names(
    list(production = production, feeding = feeding, mortality = mortality), model$species$species
  )
  axes <- list(
    production = check_axis(production), feeding = check_axis(feeding),
    mortality = check_axis(mortality)
  )
  shape <- lengths(axes, use.names = FALSE)
  shape[shape == 0] <- 1L
  threads <- verdict_threads(prod(shape), model, threads)
  found <- cpp_profile(core, axes, threads)
  dim(found$stable) <- shape
  notes <- if (found$singular) singular_note(core) else character()
  # This bypasses inform(), whose formatting takes fifty times as long as a small profile.
  for (text in notes) message(rlang::message_cnd("trophodyn_message", message = paste0(text, "\n")))
  new_object(
    c(axes, list(stable = found$stable, model = model, notes = notes)), "trophodyn_profile"
  )
}

#' The values of one exponent on a grid
#' @param x Any value.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
check_axis <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (is.null(x) || (is.double(x) && is.null(attributes(x)) && length(x) && is.finite(sum(x)))) {
    return(x)
  }
  check_numbers(x, arg = arg, call = call)
}

#' How many threads should class some number of points, after checking that the results fit in
#' memory
#' @param count Number of points.
#' @param model A checked generalized model.
#' @param threads Any value: the user's argument.
#' @inheritParams refuse
#' @noRd
verdict_threads <- function(count, model, threads, call = caller_env()) {
  names <- .subset2(.subset2(model, "species"), "species")
  # Starting threads, or even counting cores, would take longer than such a job.
  if (count * length(names)^2 < 1e6 && count < 1e4) {
    if (!is.null(threads) && !identical(threads, 1)) check_threads(threads, call)
    return(1L)
  }
  check_limit(count, "cells", "The grid", "Give fewer exponents.", call)
  check_square(names, call)
  check_threads(threads, call)
}

#' Explain why a profile has an eigenvalue of zero throughout
#' @param core List from `check_generalized()`.
#' @noRd
singular_note <- function(core) {
  species <- unclass(core$species)
  neighbours <- matrix(0L, core$size, core$size)
  neighbours[cbind(core$resource, core$consumer)] <- 1L
  neighbours <- rbind(neighbours, t(neighbours))
  # These species only eat and are eaten, so two with the same neighbours can replace each other.
  free <- which(species$mortality_share == 0 & species$production_share == 0 & !species$constant)
  sets <- lapply(free, function(i) neighbours[, i])
  second <- anyDuplicated(sets)
  cause <- if (second > 0) {
    first <- Position(function(set) identical(set, sets[[second]]), sets)
    pair <- quoted_text(species$species[free[c(first, second)]])
    paste(pair[1], "and", pair[2], "have the same resources and consumers, so either can")
  } else {
    "Some species draw on the same resources and consumers, so one set can"
  }
  paste(
    "No point is stable, because zero is an eigenvalue at all of them.", cause,
    "replace the other freely. Mortality with an exponent above 1 in every consumer removes such",
    "zeros, as in `stability_profile(generalise(parameterise(web)))`."
  )
}

exponent_axes <- c("production", "feeding", "mortality")

#' Check a result of `stability_profile()`
#' @param x Any value.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
check_profile <- function(x, arg = caller_arg(x), call = caller_env()) {
  is_axis <- function(values) is.null(values) || all_from(values, -Inf, length(values))
  fields <- list(
    production = is_axis, feeding = is_axis, mortality = is_axis, notes = is.character,
    stable = function(stable) is.logical(stable) && !anyNA(stable)
  )
  check_object(x, "trophodyn_profile", "a result of `stability_profile()`", fields, arg, call)
  shape <- lengths(profile_axes(x), use.names = FALSE)
  check_intact(identical(dim(x$stable), shape) && all(shape > 0), "stable", arg, call)
}

#' A profile's three axes, with `NA` for one that was left to the species
#' @param profile A profile.
#' @noRd
profile_axes <- function(profile) {
  lapply(rlang::set_names(exponent_axes), function(name) profile[[name]] %||% NA_real_)
}

#' @rdname stability_profile
#' @export
prop_stable <- function(x) {
  check_given(x)
  if (inherits(x, "trophodyn_sample")) check_sample(x) else check_profile(x)
  mean(x$stable)
}

#' Say how many points are stable
#' @param stable Logical vector or array.
#' @noRd
stable_text <- function(stable) {
  paste0(
    "P = ", format(mean(stable), digits = 3), " (", with_commas(sum(stable)), " of ",
    with_commas(length(stable)), " points stable)"
  )
}

#' @export
print.trophodyn_profile <- function(x, ...) {
  check_profile(x)
  axes <- vapply(profile_axes(x), function(values) {
    if (anyNA(values)) {
      return("each species' own")
    }
    paste0(span_text(values), if (length(values) > 1) paste0(" (", length(values), " values)"))
  }, "")
  print_summary(
    NULL, paste("Stability profile:", stable_text(x$stable)),
    paste0(c("Production: ", "Feeding: ", "Mortality: "), axes), strwrap(x$notes, 78)
  )
  invisible(x)
}

#' @export
as.data.frame.trophodyn_profile <- function(x, ...) {
  check_profile(x)
  points <- expand.grid(profile_axes(x), KEEP.OUT.ATTRS = FALSE)
  points$stable <- as.vector(x$stable)
  points
}
