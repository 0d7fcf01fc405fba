# Code that the readers of Ecosim's scenarios share. Settings become columns of the web, and the
# rest goes in its `$scenario`. `?ecosim` describes both for users.

#' A web's `$scenario`
#' @param name String, or `NA`.
#' @param forcing List of results of `scenario_series()`.
#' @param mediation List of lists: a `parameter`, its `species` and `other`, and a curve from `x` to
#'   `y`. That `x` is the sum of some biomasses times their `weights`, over its balanced value.
#' @param unused List of results of `unused_input()`.
#' @param ... The tables `observations`, `shapes` and `pedigree`, each of which may be `NULL`; and
#'   the flag `lands_forced`, if a forced harvest or catch makes no discards.
#' @param times Two numbers, or `NULL`: the years at which it starts and ends.
#' @noRd
new_scenario <- function(name, times = NULL, forcing = list(), mediation = list(), unused = list(),
                         ...) {
  as_table <- function(rows) {
    rows <- Filter(length, rows)
    if (length(rows) > 0) plain_table(bind_rows(rows))
  }
  unused <- as_table(unused)
  if (!is.null(unused)) {
    warn_and_note("Did not use these parts of the scenario: {paste(unused$what, collapse = '; ')}.")
  }
  parts <- list(
    name = name, times = times, forcing = as_table(forcing), mediation = mediation, unused = unused
  )
  Filter(length, c(parts, list(...)))
}

#' Describe one part of a scenario that is not used; `NULL` if the scenario does not have it
#' @param what String of ours: a cli template, which the names complete.
#' @param names Character vector, or a flag if there is nothing to name.
#' @param timed Flag: does it matter only to a run of the scenario?
#' @noRd
unused_input <- function(what, names, timed = FALSE) {
  if (length(names) == 0 || identical(names, FALSE) || identical(names, NA)) {
    return(NULL)
  }
  list(
    what = text_of(c(what, if (is.character(names)) "{.val {few(unique(names))}}")), timed = timed
  )
}

#' The rows of one series of steps; `NULL` if it changes nothing
#' @param parameter,species,other Strings, as in `set_forcing()`; the last two may be `NA`.
#' @param times,values Numeric vectors. Where a value is `NA`, the model keeps its own.
#' @param usual Number: the value that changes nothing.
#' @param relative Flag.
#' @noRd
scenario_series <- function(parameter, species, times, values, usual = 1, relative = FALSE,
                            other = NA_character_) {
  values <- unname(as.double(values))
  if (all(is.na(values) | values %in% usual)) {
    return(NULL)
  }
  codes <- match(values, unique(values))
  steps <- c(TRUE, diff(codes) != 0)
  owner <- list(parameter = parameter, species = species, other = other, relative = relative)
  c(lapply(owner, rep_len, sum(steps)), list(time = times[steps], value = values[steps]))
}

#' `scenario_series()` for each column of a matrix. Columns are named after species or fleets
#' @param cells Matrix `[time, owner]`, or `NULL`.
#' @param ... Passed on.
#' @inheritParams scenario_series
#' @noRd
column_series <- function(parameter, cells, times, ...) {
  lapply(
    colnames(cells), function(name) scenario_series(parameter, name, times, cells[, name], ...)
  )
}

#' Add columns of settings to a web, and a `$scenario` if the scenario has more than a name
#' @param web A web.
#' @param settings List of the named lists `species` and `links`.
#' @param scenario List from `new_scenario()`.
#' @noRd
with_read_scenario <- function(web, settings, scenario) {
  for (table in c("species", "links")) {
    columns <- Filter(function(values) !all(is.na(values)), settings[[table]])
    web[[table]][names(columns)] <- columns
  }
  if (length(setdiff(names(scenario), "name")) > 0) web$scenario <- scenario
  web
}

#' Check vulnerabilities or handling ratios. A value of 1 is raised to the least that is allowed
#' @param values Numeric vector.
#' @param labels Character vector that names each.
#' @param table String: where they are from.
#' @inheritParams refuse
#' @noRd
above_one <- function(values, labels, table, call) {
  refuse_culprits(
    labels[which(values < 1)], paste0("The table of ", table, " has a value below 1 for"),
    "Correct it: no vulnerability, and no ratio of largest to usual feeding, can be that low.", call
  )
  pmax(values, least_vulnerability)
}

#' The position of the scenario, or set of series, that the user chose; by default the first
#' @param chosen Any value.
#' @param names Character vector.
#' @param arg,what Strings: the argument, and what it chooses among.
#' @inheritParams refuse
#' @return Whole number, or `NA` for none.
#' @noRd
chosen_position <- function(chosen, names, arg, what, call) {
  if (isFALSE(chosen) || is.null(chosen) && length(names) == 0) {
    return(NA_integer_)
  }
  if (is.null(chosen)) {
    if (length(names) > 1) {
      add_note(c(
        "Read the first of the {length(names)} {what}, {.val {names[1]}}.",
        "{.arg {arg}} chooses from {.val {few(names)}}."
      ))
    }
    return(1L)
  }
  at <- if (length(chosen) == 1 && (is.character(chosen) || is.numeric(chosen))) {
    match(chosen, if (is.character(chosen)) names else seq_along(names))
  }
  if (!isTRUE(at > 0)) {
    refuse(c(
      "{.arg {arg}} must be the name or the number of one of the file's {what}, or {.code FALSE}.",
      i = if (length(names) > 0) "It has {.val {few(names)}}." else "It has none."
    ), call)
  }
  at
}
