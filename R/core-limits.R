#' Size limits
#'
#' A request that would exhaust memory is refused before anything is allocated.
#'
#' | Option | Default | Limits |
#' |---|---|---|
#' | `trophodyn.max_cells` | 250 million (2 GB of numbers) | any one matrix, grid or table |
#' | `trophodyn.max_species` | 100,000 | the species of one web or model |
#' | `trophodyn.max_file_bytes` | 1 GB; it can be raised to 2 GB | one file, once unpacked |
#'
#' The default `trophodyn.max_cells` allows dense Jacobians and their eigenvalues up to 15,811
#' species, or a run of 100 species with 2.5 million output times. Raise any limit with [options()]
#' if your machine has the memory.
#'
#' @name trophodyn-limits
NULL

default_limits <- c(cells = 2.5e8, species = 1e5, file_bytes = 1e9)

#' The value of one of the limits
#' @param unit String: a name in `default_limits`.
#' @inheritParams refuse
#' @noRd
current_limit <- function(unit, call) {
  option <- paste0("trophodyn.max_", unit)
  limit <- getOption(option)
  if (is.null(limit)) {
    return(default_limits[[unit]])
  }
  most <- if (unit == "file_bytes") 2e9 else .Machine$integer.max
  check_number(limit, min = 1, max = most, arg = option, call = call)
}

#' Refuse a request over one of the limits
#' @param factors Numbers whose product is the size asked for. Multiplied here, integers cannot
#'   overflow.
#' @param unit String: `"cells"` or `"species"`.
#' @param what String: the thing that would be too large, as the subject of a sentence.
#' @param remedy String: a sentence on how to ask for less.
#' @inheritParams refuse
#' @noRd
check_limit <- function(factors, unit, what, remedy, call = caller_env()) {
  amount <- prod(factors)
  limit <- current_limit(unit, call)
  if (amount > limit) {
    refuse(c(
      "{what} would have {with_commas(amount)} {unit}; the limit is {with_commas(limit)}.",
      i = "{remedy}",
      i = "If the memory is there, raise the option {.code trophodyn.max_{unit}}."
    ), call)
  }
}

#' Refuse a matrix of species by species that would not fit in memory
#' @param species Character vector.
#' @inheritParams check_limit
#' @noRd
check_square <- function(species, call = caller_env()) {
  check_limit(
    length(species)^2, "cells", "A matrix of all species by all species",
    "Merge species with `trophic_species()`, or drop some. `simulate()` needs no such matrix.", call
  )
}
