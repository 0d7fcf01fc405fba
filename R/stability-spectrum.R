#' Local stability of a steady state
#'
#' Classes a steady state by the eigenvalues of its Jacobian.
#'
#' With \eqn{\lambda} the largest real part of the eigenvalues, the state is **neutral** when
#' \eqn{|\lambda|} is at most \eqn{10^{-12}} times the largest Jacobian entry, and otherwise
#' **stable** or **unstable** by the sign of \eqn{\lambda}. Exact zeros are common in real webs,
#' because consumers that share a diet can replace one another, and rounding gives such a zero an
#' arbitrary sign. Self-limitation of consumers removes such zeros.
#'
#' Where species have died out, there are two questions. Do the survivors return after any small
#' displacement of their own? And can an absent species grow if it is brought back? `class` and
#' `leading` cover both questions. `survivor_class` and `survivor_leading` cover only the first.
#'
#' # Large webs
#'
#' With a `count`, the eigenvalues of a model of over 400 variables are found without a dense
#' matrix. The method is Arnoldi iteration, which in its plain form would miss the slow modes of a
#' stiff web. It is therefore run on the inverse of the Jacobian at a series of shifts, and then
#' again near each estimate that might be the leading eigenvalue. A repeated eigenvalue may be
#' listed only once, and the `reactivity` is `NA`.
#'
#' This is quicker than the whole spectrum for a sparse, well-damped web of thousands of species.
#' For a web of a thousand that is little damped, or a random matrix, it can be many times slower.
#'
#' If the search does not finish, a model of up to 3,000 variables has all its eigenvalues computed
#' from the dense matrix. A larger model gets a warning, and the result's `doubt` says how much
#' larger a real part might be. No such search can prove that it has missed nothing.
#'
#' @param count `NULL` for all eigenvalues, or a whole number: how many leading eigenvalues to give.
#' @param master Flag: for a [spatial_model()], give the [master stability
#'   function][spatial-questions]?
#' @param model A model, a generalized model, or a square numeric matrix taken as the Jacobian.
#' @param ... Passed to [jacobian()]: `state` for a model; `production`, `feeding` and `mortality`
#'   for a generalized model.
#' @return A list of:
#' * `class`: `"stable"`, `"neutral"` or `"unstable"`;
#' * `leading`: \eqn{\lambda};
#' * `eigenvalues`: complex numbers, by falling real part;
#' * `reactivity`: the largest eigenvalue of the Jacobian's symmetric part, in the model's units of
#'   biomass. When it is positive, some displacements grow at first;
#' * `survivor_class` and `survivor_leading`: the class and \eqn{\lambda} of the survivors alone;
#' * `invasion`: each absent species' growth rate when rare.
#'
#' `as.data.frame()` lists the eigenvalues and [autoplot()][autoplot.trophodyn_stability] draws
#' them.
#' @seealso [explain_stability()] for the causes.
#' @examples
#' result <- stability(parameterise(benguela, self_limitation = 0.1))
#' result
#' autoplot(result)
#' @concept eigenvalue
#' @export
stability <- function(model, ..., count = NULL, master = FALSE) {
  if (is_spatial(model)) {
    return(space_stability(model, ..., count = count, master = master))
  }
  if (check_flag(master)) refuse("{.arg master} is for a model from {.fn spatial_model}.")
  if (!is.null(count)) count <- check_count(count)
  if (!is.null(count) && is_model(model, arg = "model") && nrow(model$species) > 400) {
    return(leading_stability(model, ..., count = count, call = environment()))
  }
  slopes <- steady_jacobian(model, ...)
  whole <- survivors <- cpp_spectrum(slopes)
  invasion <- invasion_rates(slopes)
  whole$reactivity <- outer_reactivity(slopes, whole)
  if (length(invasion) == length(outer_rows(slopes))) {
    survivors <- list(class = NA_character_, leading = NA_real_)
  } else if (length(invasion) > 0) {
    survivors <- cpp_spectrum(survivors_jacobian(slopes))
  }
  whole$eigenvalues <- utils::head(whole$eigenvalues, count %||% Inf)
  if (!is.null(count)) whole$doubt <- 0
  new_object(c(whole, list(
    survivor_class = survivors$class, survivor_leading = survivors$leading, invasion = invasion
  )), "trophodyn_stability")
}

#' The reactivity of displacements that leave the inner variables, such as ages, unchanged
#' @param slopes Matrix from `steady_jacobian()`.
#' @param spectrum List: its `cpp_spectrum()`.
#' @noRd
outer_reactivity <- function(slopes, spectrum) {
  outer <- outer_rows(slopes)
  if (length(outer) < nrow(slopes)) spectrum <- cpp_spectrum(slopes[outer, outer, drop = FALSE])
  spectrum$reactivity
}

#' The Jacobian matrix of a model
#'
#' The analytic partial derivatives of each species' rate of change of biomass.
#'
#' @param model A model or a generalized model.
#' @param ... Arguments of the method.
#' @return A matrix with species names, whose `[i, j]` is the effect of species `j` on species `i`.
#' @examples
#' jacobian(parameterise(benguela))[1:4, 1:4]
#' @export
jacobian <- function(model, ...) {
  check_given(model)
  UseMethod("jacobian")
}

#' @export
jacobian.default <- function(model, ...) {
  refuse(c(
    "{.arg model} must be a model or a generalized model, not {describe(model)}.",
    i = "Make one from a web with {.fn parameterise} or {.fn generalise}."
  ))
}

#' Check a result of `stability()`
#' @param x Any value.
#' @inheritParams refuse
#' @noRd
check_stability <- function(x, call = caller_env()) {
  fields <- list(
    class = function(class) rlang::is_string(class, names(class_colours)),
    leading = rlang::is_scalar_double,
    eigenvalues = function(values) is.complex(values) && length(values) && all(is.finite(values)),
    reactivity = rlang::is_scalar_double,
    invasion = function(rates) {
      is.null(rates) || is.double(rates) && !anyNA(rates) &&
        rlang::is_character(x[["survivor_class"]], 1) && rlang::is_double(x$survivor_leading, 1)
    }
  )
  check_object(x, "trophodyn_stability", "a result of `stability()`", fields, call = call)
}

#' @export
print.trophodyn_stability <- function(x, ...) {
  check_stability(x)
  neutral <- x$class == "neutral"
  print_summary(
    x, paste("Stability:", stability_verdict(x)),
    paste0(
      "Leading real part",
      if (is.null(x[["doubt"]])) paste(" of", length(x$eigenvalues), "eigenvalues"), ": ",
      if (neutral) "0, within rounding" else format(x$leading, digits = 5)
    ),
    survivor_lines(x),
    if (!is.na(x$reactivity)) paste("Reactivity:", format(x$reactivity, digits = 5)),
    if (neutral) {
      c(
        "Some displacements neither grow nor decay, as when consumers share a diet.",
        "That often says more about the model than the web: slight self-limitation, as from",
        "`parameterise(web, self_regulation = 0.1)`, usually settles the verdict."
      )
    },
    if (is.null(x[["in_space"]])) "`explain_stability()` names the species and links behind this."
  )
}

#' The verdict in words, and lines on the survivors and on the species that could invade
#' @param x A checked result of `stability()`.
#' @noRd
stability_verdict <- function(x) {
  among <- x[["survivor_class"]] %||% NA
  if (is.na(among) || among == x$class) {
    return(x$class)
  }
  absent <- if (x$class == "unstable") "but open to invasion" else "and neutral to invasion"
  paste0(among, " among the survivors, ", absent)
}

survivor_lines <- function(x) {
  rates <- x[["invasion"]]
  invaders <- paste(quoted_text(rlang::names2(rates)), "at", three_digits(rates))[which(rates > 0)]
  c(
    if (length(rates) > 0 && !is.na(x$survivor_leading)) {
      paste("Without the", length(rates), "absent species:", format(x$survivor_leading, digits = 5))
    },
    if (length(invaders) > 0) text_of("Could invade: {few(invaders)}")
  )
}

#' @export
as.data.frame.trophodyn_stability <- function(x, ...) {
  check_stability(x)
  data.frame(real = Re(x$eigenvalues), imaginary = Im(x$eigenvalues))
}
