#' Stability with exponents drawn at random
#'
#' Draws every species' exponents independently and uniformly, as Gross et al. (2009) did, and
#' finds whether each draw is stable. [stability_profile()] instead gives all species the same
#' exponents.
#'
#' @inheritParams stability_profile
#' @param replicates Whole number of draws.
#' @param production,feeding,mortality,consumer The range of each exponent (see [generalise()]), as
#'   two numbers. One number fixes the exponent, and `NULL` leaves every species its own value.
#' @param seed Whole number, or `NULL` to take one from R's generator. Each draw depends only on the
#'   seed and its replicate.
#' @return A list of `stable`, a flag for each replicate; `exponents`, four matrices
#'   `[replicate, species]` with `NA` where a species lacks the process; and `seed`. [prop_stable()]
#'   gives the share that is stable. `as.data.frame()` has a row for each replicate, with each
#'   exponent's mean over the species. `autoplot()` draws the share against those means.
#' @references Gross, T., Rudolf, L., Levin, S. A. and Dieckmann, U. (2009) Generalized models
#'   reveal stabilizing factors in food webs. *Science* 325, 747-750.
#' @examples
#' draws <- stability_sample(generalise(rank_web(8, 2, 4)), 2000, seed = 1, threads = 1)
#' draws
#' cor(as.data.frame(draws)[-1])["stable", ]
#' autoplot(draws)
#' @export
stability_sample <- function(model, replicates = 1000, production = c(0, 1), feeding = c(0.5, 1.5),
                             mortality = c(1, 2), consumer = c(0.5, 1.5), seed = NULL,
                             threads = NULL) {
  model <- as_generalized(model)
  core <- check_generalized(model)
  replicates <- check_count(replicates)
  warn_of_species_names(mget(c(exponent_axes, "consumer")), model$species$species)
  ranges <- list(
    production = check_exponent_range(production), feeding = check_exponent_range(feeding),
    mortality = check_exponent_range(mortality), consumer = check_exponent_range(consumer)
  )
  seed <- check_seed(seed)
  check_limit(4 * replicates * core$size, "cells", "The exponents", "Ask for fewer replicates.")
  threads <- verdict_threads(replicates, model, threads)
  found <- cpp_stability_sample(core, ranges, replicates, seed, threads)
  scope <- exponent_scope(model)
  for (name in names(scope)) {
    found$exponents[[name]][, !scope[[name]]] <- NA
    colnames(found$exponents[[name]]) <- model$species$species
  }
  new_object(c(found, seed = seed), "trophodyn_sample")
}

#' The two bounds of an exponent, or `NULL`
#' @param x Any value.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
check_exponent_range <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (is.null(x)) {
    return(NULL)
  }
  bounds <- check_numbers(x, arg = arg, call = call)
  if (length(bounds) > 2 || is.unsorted(bounds)) {
    refuse("{.arg {arg}} must be one number, or a lower and an upper bound, in that order.", call)
  }
  range(bounds)
}

#' Check a result of `stability_sample()`
#' @inheritParams check_exponent_range
#' @noRd
check_sample <- function(x, arg = caller_arg(x), call = caller_env()) {
  is_draws <- function(draws) {
    is.matrix(draws) && is.double(draws) && nrow(draws) == length(x$stable)
  }
  fields <- list(
    stable = function(stable) is.logical(stable) && length(stable) > 0 && !anyNA(stable),
    exponents = function(exponents) {
      is.list(exponents) && rlang::is_named(exponents) && all(vapply(exponents, is_draws, NA))
    }
  )
  check_object(x, "trophodyn_sample", "a result of `stability_sample()`", fields, arg, call)
}

#' @export
print.trophodyn_sample <- function(x, ...) {
  check_sample(x)
  share <- mean(x$stable)
  print_summary(
    x, paste("Random exponents:", stable_text(x$stable)),
    paste("Standard error of P:", format(sqrt(share * (1 - share) / length(x$stable)), digits = 2))
  )
}

#' @export
as.data.frame.trophodyn_sample <- function(x, ...) {
  check_sample(x)
  means <- lapply(x$exponents, rowMeans, na.rm = TRUE)
  plain_table(c(list(replicate = seq_along(x$stable)), means, list(stable = x$stable)))
}
