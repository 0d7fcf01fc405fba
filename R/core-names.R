#' One name for each idea
#'
#' An argument has the same name in every function that takes it. These are the commonest:
#'
#' | Argument | Meaning |
#' |---|---|
#' | `web`, `model`, `run`, `recipe`, `fit` | the object to work on; `x` if several kinds will do |
#' | `species` | the species to choose. When reading a file, the table that describes the species |
#' | `initial` | the biomasses at which a run or a search starts |
#' | `state` | the biomasses at which something is worked out |
#' | `times`, `duration` | the times of output; a length of time |
#' | `events` | one or more [events][event] |
#' | `environmental`, `demographic` | the two kinds of [noise][chance] during a run |
#' | `uncertainty` | how far the true values of the measurements may be from those given |
#' | `replicates` | how many random draws or runs to make |
#' | `keep` | how many draws or runs to keep in full. `TRUE` is all, and `FALSE` is none |
#' | `seed`, `threads` | the random seed; the number of threads, which never changes a result |
#' | `level` | the share that an interval covers |
#' | `efficiency` | the share of what is eaten that the consumer gains |
#' | `self_limitation` | \eqn{s} in the density-dependent loss \eqn{s B^p} |
#' | `limitation_exponent` | \eqn{p} in that loss |
#' | `self_regulation` | a density-dependent loss, given as a multiple of metabolism |
#' | `extinction` | the biomass at which a species is lost |
#' | `rtol`, `max_steps` | the solver's tolerance, and the most steps that it may take |
#' | `show` | what a plot draws |
#'
#' # Older names
#'
#' Scripts that use the older names still work, and give the same results.
#'
#' | Function | Older name | Name now |
#' |---|---|---|
#' | [simulate()][simulate.trophodyn_model], [variability()] | `noise` | `environmental` |
#' | [perturb_recipe()] | `noise` | `uncertainty` |
#' | [measure_dynamics()] | `noise` | `displacement` |
#' | `simulate()`, [assemble()] | `nsim` | `replicates` |
#' | [measure_sample()] | `draws` | `replicates` |
#' | `variability()` | `run` | `x`, or `model` |
#' | [four_species_model()] | `assimilation` | `efficiency` |
#' | | `mortality_exponent` | `limitation_exponent` |
#' | `autoplot()` | `type`, `fill` | `show` |
#'
#' @name trophodyn-arguments
NULL

# For each function, the other argument names that it accepts, and the present name that each stands
# for.
other_names <- c(
  list(
    simulate.trophodyn_model = c(noise = "environmental"),
    simulate.trophodyn_recipe = c(noise = "environmental"),
    variability = c(run = "x", model = "x", noise = "environmental"),
    perturb_recipe = c(noise = "uncertainty"), measure_dynamics = c(noise = "displacement"),
    assemble = c(nsim = "replicates"), measure_sample = c(draws = "replicates"),
    four_species_model = c(assimilation = "efficiency", mortality_exponent = "limitation_exponent"),
    autoplot.trophodyn_difference = c(fill = "show")
  ),
  rlang::rep_named(
    paste0("autoplot.trophodyn_", c(
      "attractor", "bifurcation", "continuation", "densities", "fit", "orbit", "regime_map",
      "survey"
    )),
    list(c(type = "show"))
  )
)

#' Replace any older argument names in a call by the present ones
#' @param given Character vector of the names in a call.
#' @param name String: the function, as in `other_names`.
#' @noRd
own_names <- function(given, name) {
  others <- other_names[[name]]
  at <- match(given, names(others))
  # R lets a name be shortened if it comes before the dots.
  formals <- names(formals(get(name)))
  shortened <- pmatch(given, names(others), duplicates.ok = TRUE)
  is_short <- others[shortened] %in% formals[seq_len(match("...", formals))] &
    is.na(pmatch(given, formals, duplicates.ok = TRUE))
  at[is_short] <- shortened[is_short]
  unname(given_or(others[at], given))
}

#' A constructor's arguments under their older names, which is how saved models hold them
#' @inheritParams own_names
#' @noRd
stored_names <- function(given, name) {
  others <- other_names[[name]]
  given_or(as.character(names(others))[match(given, others)], given)
}

#' Do a function's dots hold an older name of one of its arguments?
#' @inheritParams own_names
#' @param given Character vector of the names of its dots, or `NULL`.
#' @noRd
has_other_names <- function(name, given) {
  given <- given[!is.na(given)]
  length(given) > 0 && !identical(own_names(given, name), given)
}

#' Call the calling function again, with the present argument names. No argument is evaluated twice
#' @inheritParams own_names
#' @noRd
with_own_names <- function(name) {
  frame <- parent.frame()
  call <- match.call(function(...) NULL, sys.call(sys.parent()), envir = parent.frame(2))
  given <- rlang::names2(call)[-1]
  # Numbering the arguments shows which of the function's variables each has become.
  numbered <- rlang::call2(name, !!!stats::setNames(as.list(seq_along(given)), given))
  matched <- as.list(match.call(get(name), numbered, expand.dots = FALSE))[-1]
  dots <- unlist(matched[["..."]])
  places <- unlist(matched[names(matched) != "..."])
  variables <- c(names(places), paste0("..", seq_along(dots)))[order(c(places, dots))]
  own <- own_names(given, name)
  twice <- own[nzchar(own) & duplicated(own) & own %in% other_names[[name]]]
  if (length(twice) > 0) {
    refuse(c(
      "{.arg {given[own == twice[1]]}} are two names of one argument.",
      i = "Give only {.arg {twice[1]}}."
    ), frame)
  }
  eval(rlang::call2(name, !!!stats::setNames(rlang::syms(variables), own)), frame)
}

#' The number of runs that `simulate()` is asked for, whose generic calls it `nsim`
#' @param replicates,nsim Any values.
#' @param has_nsim Flag: was `nsim` given?
#' @inheritParams refuse
#' @noRd
check_replicates <- function(replicates, nsim, has_nsim, call = caller_env()) {
  if (is.null(replicates)) {
    return(check_count(nsim, call = call))
  }
  # A run that is continued passes on the default of 1.
  if (has_nsim && !identical(nsim, 1)) {
    refuse(c("{.arg nsim} is another name of {.arg replicates}.", i = "Give only one."), call)
  }
  check_count(replicates, call = call)
}

#' How many draws to keep whole
#' @param keep Any value: a count, `Inf` or a flag.
#' @inheritParams refuse
#' @noRd
check_keep <- function(keep, call = caller_env()) {
  if (rlang::is_bool(keep)) {
    return(if (keep) Inf else 0)
  }
  check_number(keep, min = 0, whole = TRUE, infinite = TRUE, call = call)
}
