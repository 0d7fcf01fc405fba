#' Add your own equations to a model
#'
#' `add_term()` adds a flow, `add_pool()` a non-living variable such as a nutrient, and
#' `modify_rate()` lets a parameter depend on the state. Formulas are differentiated exactly and run
#' in C++, so the result works wherever another model does, also on the threads of [ensemble()]. For
#' a functional response on every link, see [flow_model()].
#'
#' The model's old steady state becomes its start, as with [set_parameters()].
#'
#' @section Formulas:
#' A formula may name species and pools, which stand for their biomass; its `parameters`, and those
#' of earlier terms; `time`; and `pi`. Put a name that has spaces between backticks. It may use
#' `+`, `-`, `*`, `/`, `^`, `exp()`, `expm1()`, `log()`, `log1p()`, `log2()`, `log10()`, `sqrt()`,
#' `abs()`, `min()`, `max()`, `pmin()`, `pmax()`, `sin()`, `cos()`, `tanh()` and `plogis()`, and
#' conditions (see below). It is never run as R code, so it does not see the variables of your
#' session.
#'
#' If a formula gives `NaN` or an infinite value at a state that the model must pass through, you
#' get an error that names the formula. The same happens if a `factor` takes a parameter below the
#' least value that [set_parameters()] allows, such as a harvest below 0.
#'
#' The parameters can be changed by name in [set_parameters()], [event()], [set_forcing()],
#' [continuation()] and the sweeps.
#'
#' A model whose formulas use `time` has no steady state. If `time` appears only in sines and
#' cosines, [attractor()] and [periodic_orbit()] know its period. Unless the formula is plainly
#' smooth, the solver limits its steps. No step is then longer than a two-hundredth of that period
#' or of the run, nor longer than the widest gap between the output `times`. A briefer change may be
#' missed: ask for denser `times`, or make the change an [event()].
#'
#' @section One formula for many species:
#' With a `table`, the formula applies once for each row. A column of text holds species, and its
#' name stands for that row's species in the formula and in `changes`. A column of numbers is a
#' parameter with a value for each row. To change it later, give [set_parameters()] one value, one
#' for each row, or values named by the species in the table's first column of text.
#'
#' For `modify_rate()`, the column `species` says whose parameter is multiplied. A column `other`
#' works like the argument `other`. For a link's parameter, the columns may be `resource` and
#' `consumer` instead. In [set_parameters()], name the values by `species` or `consumer`.
#'
#' When a species is removed, so are the rows whose flow takes from it. A row whose flow only added
#' to it stays. For example, animals keep emigrating towards a patch that has been lost.
#'
#' @section Conditions:
#' A formula may use `ifelse()` or `if` and `else`, with `<`, `<=`, `>`, `>=`, `&`, `|` and `!`. The
#' solver finds the time at which a condition changes, and starts again from there. A condition that
#' changes and changes back within one step is missed.
#'
#' The rates on both sides of a threshold may push the state towards it, as when fishing starts
#' above a limit and stops below. A run then stays on the threshold, with the mixture of the two
#' rates that keeps it there (Filippov 1988). [fit_model()] and [attractor()] refuse such a run.
#'
#' Analyses that follow a steady state, such as [continuation()] and [yield_curve()], refuse any
#' condition on the state. For those, write a ramp with `min()` and `max()`, or use `plogis()`.
#'
#' @section Auxiliary variables:
#' An `auxiliary` is a variable that is not a biomass, such as a trait, a price or a memory. It may
#' be negative, never dies out, and is not counted among the species. Formulas and `changes` name it
#' like a species. Its values are in a run's `$auxiliary`. In [equilibrium()], [jacobian()] and
#' `initial`, it comes after the species. The solver takes the variable's starting value as its
#' typical size, or 1 if the start is 0. Events do not act on it, and a fit does not estimate its
#' start.
#' [generalise()], [explain_stability()] and [phase_portrait()] refuse a model that has one.
#'
#' @section Variables that can be fed while empty:
#' An ordinary population that is 0 stays 0. A pool can fill again. So can a species to which a term
#' adds while it is absent, as immigration, dispersal and maturation do. Such a species counts as
#' extinct when it is down to its threshold and all the species that supply it are extinct too. It
#' returns if its supply returns, even after an [event()] has removed it. Only the removals of
#' [robustness()] are permanent. A run fails if a term would take such a variable below 0. To keep a
#' species an ordinary population, write the rate as that species' biomass times something.
#'
#' A pool has no extinction threshold, and is not counted among the species that survive or are
#' removed. A pool that nothing drains, such as a total catch, leaves the model without a steady
#' state. Use such a pool only in [simulate()].
#'
#' A flow stops once a population that it takes from is extinct, so a fixed quota can fish a stock
#' to nothing.
#'
#' The sign of a parameter may decide whether a flow can add to an absent species. Such a parameter
#' cannot be made negative later.
#'
#' @param model A model.
#' @param rate Formula without a left side: the total flow per unit time, not per unit biomass.
#' @param changes Numbers named by variable, or by a column of `table`: what one unit of the flow
#'   adds to each. With a `table` it may be a list, with a number for each row. What one species
#'   loses while another gains counts as feeding, in [fluxes()] and [generalise()].
#' @param parameters Named list of single numbers, or a named numeric vector.
#' @param table `NULL`, or a data frame with a row for each use of the formula.
#' @param movement Flag: does the flow only move biomass, as dispersal and maturation do? Then no
#'   analysis takes it for feeding.
#' @param auxiliary `NULL`, or named numbers: new auxiliary variables and their starting values.
#' @param name Character vector: the names of the new pools.
#' @param supply,outflow Numbers, 0 or more, one for all pools or one for each. A pool changes at
#'   the rate `supply - outflow * stock`, plus any terms. Species can eat it after [add_links()].
#' @param ... Must be empty.
#' @param initial Numbers, 0 or more: the pools' start. `NULL` gives `supply / outflow`, or 0 where
#'   there is no outflow.
#' @param parameter String: any parameter that [set_forcing()] can force, except a
#'   [setting][set_parameters]. A factor on a logistic producer's `"capacity"` divides its
#'   `crowding`.
#' @param factor Formula without a left side, which multiplies the parameter.
#' @param keep_capacity Flag, for a factor on `"growth"`. A logistic producer's capacity is its
#'   `growth` over its `crowding`, so such a factor also multiplies the capacity. With `TRUE` it
#'   multiplies `crowding` too, and so changes only how fast the producer grows.
#' @param species,other `NULL`, or the names of those whose parameter is multiplied, as in
#'   [set_forcing()].
#' @return A [model][trophodyn-models].
#' @references Filippov, A. F. (1988) *Differential Equations with Discontinuous Righthand Sides*.
#'   Kluwer, Dordrecht.
#' @seealso `vignette("own-equations")`
#' @examples
#' web <- foodweb(data.frame(resource = "algae", consumer = "rotifers"))
#' grazing <- flow_model(web, "type2", growth = 0, efficiency = 0.25, mortality = 0.1)
#'
#' # A chemostat: algae grow on a nutrient, and everything is washed out at the rate 0.1.
#' chemostat <- grazing |>
#'   set_parameters(mortality = c(algae = 0.1)) |>
#'   add_pool("nitrogen", supply = 0.1 * 3, outflow = 0.1) |>
#'   add_term(
#'     ~ uptake * nitrogen / (k + nitrogen) * algae, c(nitrogen = -1, algae = 1),
#'     parameters = list(uptake = 1, k = 0.5)
#'   )
#' equilibrium(chemostat)
#' autoplot(continuation(chemostat, "supply", c(0.02, 1)))
#'
#' # Rotifers arrive from outside, and die faster where algae are dense.
#' open <- chemostat |>
#'   add_term(~arrivals, c(rotifers = 1), list(arrivals = 0.001)) |>
#'   modify_rate("mortality", ~ 1 + 0.1 * algae, species = "rotifers")
#' autoplot(simulate(open, times = 0:300, initial = c(algae = 1, rotifers = 0, nitrogen = 3)))
#' @export
add_term <- function(model, rate, changes, parameters = list(), table = NULL, movement = FALSE,
                     auxiliary = NULL) {
  call <- environment()
  check_growing_model(model)
  check_given(changes)
  check_given(rate)
  is_list <- !is.null(table) && is.list(changes)
  if (!is.numeric(changes) && !is_list || !rlang::is_named(changes)) {
    refuse("{.arg changes} must be named numbers, as in {.code c(hare = -1, lynx = 0.2)}.")
  }
  if (!is.null(auxiliary)) model <- with_auxiliaries(model, auxiliary, call)
  named <- c(if (rlang::is_formula(rate)) all.vars(rate), names(changes))
  if (!is.null(table)) table <- term_table(table, named, model, call)
  check_species(names(changes), c(variable_names(model), names(table$names)), "changes")
  amount <- flow_amounts(changes, table$count %||% 1, call)
  parsed <- state_formula(rate, model, parameters, "rate", call, table)
  term <- flow_term(parsed, amount, table, call)
  if (check_flag(movement)) term$movement <- TRUE
  held <- intersect(term$species, model$species$species[model$species[["constant"]]])
  if (length(held) > 0) inform(text_of("The term does not change the constant {.val {few(held)}}."))
  change <- paste0("Added the term ", quoted_text(term$formula$text), ".")
  trust_model(with_term(model, term, change, parameters = parsed$values))
}

# A model that add_term() or modify_rate() has just made is valid, so the next such call does not
# check it. Otherwise the time for a loop of calls would grow with the square of their number.
trusted <- new.env()

#' Check a model unless it is the `trusted` one. `trust_model()` makes a model the trusted one
#' @param model Any value.
#' @inheritParams refuse
#' @noRd
check_growing_model <- function(model, call = caller_env()) {
  check_given(model, call = call)
  if (is.null(model) || !identical(model, trusted$model)) check_model(model, call = call)
}

trust_model <- function(model) {
  trusted$model <- model
  model
}

#' A user's changes as a matrix, with a named row for each and a column for each row of the table
#' @param changes Named vector or list.
#' @param count Whole number of rows.
#' @inheritParams refuse
#' @noRd
flow_amounts <- function(changes, count, call) {
  if (!all(lengths(changes) %in% c(1, count))) {
    refuse("Each of {.arg changes} must be one number, or one for each row of {.arg table}.", call)
  }
  numbers <- function(x) rep_len(check_numbers(x, arg = "changes", call = call), count)
  amount <- do.call(rbind, lapply(changes, numbers))
  if (any(colSums(amount != 0) == 0)) {
    refuse("Every value of {.arg changes} is 0, so the term would do nothing.", call)
  }
  amount
}

#' The term for a flow
#' @param parsed List from `state_formula()`.
#' @param amount Matrix from `flow_amounts()`.
#' @param table List from `term_table()`, or `NULL`.
#' @inheritParams refuse
#' @noRd
flow_term <- function(parsed, amount, table, call) {
  tree <- parsed$tree
  amount <- amount[rowSums(amount != 0) > 0, , drop = FALSE]
  conclude <- function(ranges) {
    bounds <- vapply(rownames(amount), range_without, c(0, 0), tree = tree, ranges = ranges)
    list(
      feeds = as.vector(bounds[1, ] * amount > 0 | bounds[2, ] * amount > 0),
      vanishes = all(bounds == 0)
    )
  }
  proved <- conclude_from_ranges(conclude, parsed$amounts, parsed$values)
  formula <- compile_formula(
    tree, parsed$formula, parsed$reads, rlang::names2(parsed$values), proved$least, call
  )
  term <- list(
    kind = "flow", formula = formula, reads = row_by_row(parsed$reads, table),
    species = row_by_row(rownames(amount), table), amount = as.vector(amount),
    feeds_empty = proved$found$feeds,
    linear = proved$found$vanishes && !formula$timed && tree_degree(tree, parsed$reads) <= 2
  )
  term <- with_table(term, table, as.vector(col(amount)))
  if (all(amount != 0)) term else with_entries(term, term$amount != 0)
}

#' How a formula varies with time, if it does
#' @param term,model Lists.
#' @noRd
formula_timing <- function(term, model) {
  if (term$formula$timed) "A formula of {.arg model} uses {.field time}"
}

kind_flow <- list(
  entries = c("amount", "feeds_empty"),
  timed = formula_timing,
  # A flow stops with any of its sources.
  keeps = function(term, model, present) {
    row <- term[["row"]] %||% rep(1, length(present))
    present & !row %in% row[!present & term$amount < 0]
  },
  line = function(term, model) {
    changes <- if (is.null(term[["row_count"]])) {
      toString(sprintf("%s %+.4g", term$species, term$amount))
    } else {
      text_of("{term$row_count} row{?s}, for {species_text(term)}")
    }
    paste0(if (isTRUE(term$movement)) "Movement " else "Term ", term$formula$text, ": ", changes)
  }
)
