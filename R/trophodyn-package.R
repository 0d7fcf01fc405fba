#' @keywords internal
#' @useDynLib trophodyn, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom RcppParallel RcppParallelLibs
#' @importFrom rlang .data %||% caller_arg caller_env
#' @importFrom stats coef confint deviance df.residual fitted logLik nobs predict residuals sigma
#' @importFrom stats vcov
"_PACKAGE"

#' @importFrom ggplot2 autoplot
#' @export
ggplot2::autoplot

#' @importFrom stats simulate
#' @export
stats::simulate

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' Options
#'
#' | Option | Default | Sets |
#' |---|---|---|
#' | `trophodyn.threads` | the cores available | the `threads` of any call that is not given them |
#' | `trophodyn.simd` | `"auto"`, the fastest there is | the instruction set of the vector code |
#'
#' The instruction set may be `"avx512"`, `"avx2"` or `"baseline"`, if the processor has it; Windows
#' and ARM have only the last. It changes the speed, and the rounding of a simulation. An
#' [ensemble()] passes it on to its workers, so setting it keeps unlike machines to the same one.
#'
#' The options that limit the size of a request are in [trophodyn-limits].
#'
#' @name trophodyn-options
NULL

#' Arguments that go by species
#'
#' Wherever an argument holds a value for each species, it takes any of these:
#'
#' * one unnamed value, for all;
#' * an unnamed vector, in the order of `$species`;
#' * a vector named by species, in any order.
#'
#' A species that a named vector leaves out keeps what it would have had without the argument: its
#' measurement, its value in the model, or else the default. A name that is no species is an error.
#'
#' An argument that holds one value for all, such as an exponent of [stability_profile()], warns if
#' it is given a species' name.
#'
#' @examples
#' model <- parameterise(benguela, self_regulation = c(Seals = 0.5))
#' # Every other species starts at its steady state.
#' run <- simulate(model, times = 0:10, initial = c(Hakes = 0.5))
#' @name trophodyn-species
NULL
