# `stability(count = )`: the leading eigenvalues alone. src/solver/rightmost.h has the method.

#' The leading eigenvalues of one Jacobian, by whichever method suits its size
#' @param size Whole number: its rows.
#' @param count Whole number, or `NULL` for all.
#' @param dense,iterated Functions that give lists as `cpp_spectrum()` and `cpp_rightmost()` do.
#' @inheritParams refuse
#' @return A list like that of `cpp_spectrum()`, which may have a `doubt`.
#' @noRd
leading_spectrum <- function(size, count, dense, iterated, call) {
  if (is.null(count) || size <= max(400, 8 * count)) {
    return(dense())
  }
  found <- iterated()
  is_sure <- length(found$eigenvalues) > 0 && found$doubt == 0
  if (!is_sure && size <= 3000 && size^2 <= current_limit("cells", call)) {
    return(dense())
  }
  if (length(found$eigenvalues) == 0) {
    refuse(c(
      "The leading eigenvalue of these {with_commas(size)} variables was not found.",
      i = "That happens where little damps a web. Add self-limitation, or leave out {.arg count}."
    ), call)
  }
  c(found, list(leading = Re(found$eigenvalues[1]), reactivity = NA_real_))
}

#' A result of `stability()` from the spectra of the survivors and of each absent species
#' @param survivors List from `leading_spectrum()`, or `NULL` if there are none.
#' @param invaders Named list of such lists.
#' @inheritParams leading_spectrum
#' @noRd
joint_stability <- function(survivors, invaders, count) {
  parts <- c(list(survivors)[!is.null(survivors)], unname(invaders))
  of_parts <- function(name) unlist(lapply(parts, `[[`, name))
  values <- of_parts("eigenvalues")
  first <- parts[[which.max(of_parts("leading"))]]
  result <- new_object(list(
    class = first$class, leading = first$leading,
    eigenvalues = utils::head(values[order(-Re(values))], count %||% Inf),
    reactivity = if (length(parts) == 1) first$reactivity else NA_real_,
    survivor_class = survivors$class %||% NA_character_,
    survivor_leading = survivors$leading %||% NA_real_,
    invasion = sort(vapply(invaders, `[[`, 1, "leading"), TRUE)
  ), "trophodyn_stability")
  if (!is.null(count)) result$doubt <- max(0, of_parts("doubt"))
  with_notes({
    if (isTRUE(result[["doubt"]] > 0)) {
      warn_and_note(c(
        "The search for the leading eigenvalues did not finish. A real part might be larger by
         {signif(result$doubt, 2)}.",
        x = if (result$leading <= 0 && result$leading + result$doubt > 0) "So it may be unstable."
      ))
    }
    result
  })
}

#' `stability(count = )` of a model
#' @param model,state Any values.
#' @param ... Must be empty.
#' @inheritParams leading_spectrum
#' @noRd
leading_stability <- function(model, state = NULL, ..., count, call) {
  check_no_dots(..., call = call)
  core <- check_model(model, call = call)
  state <- model_state(model, core, state, steady = TRUE, call = call)
  species <- seq_len(nrow(model$species))
  is_absent <- seq_along(state) %in% absent_variables(model, cbind(state))
  growth <- cpp_evaluate(core, list(state = state, time = 0), "growth")
  names(growth) <- model$species$species
  # A fixed catch removes a returning species at once, so that species has no eigenvalue.
  invaders <- lapply(
    growth[is_absent[species] & growth > -1e60], function(rate) cpp_spectrum(cbind(rate))
  )
  dense <- function() cpp_spectrum(survivors_jacobian(steady_jacobian(model, state, call = call)))
  iterated <- function() cpp_rightmost(core, list(state = state, count = count))
  size <- sum(is_moving(model, core) & !is_absent)
  joint_stability(
    if (size > 0) leading_spectrum(size, count, dense, iterated, call), invaders, count
  )
}
