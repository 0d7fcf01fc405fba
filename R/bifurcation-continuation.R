#' Follow steady states as a parameter changes
#'
#' Traces a branch of steady states, stable or not, across a range of one parameter and around any
#' folds, and locates the bifurcations on it.
#'
#' | `type` | What happens |
#' |---|---|
#' | `"fold"` | Two steady states meet and vanish; the branch turns back. |
#' | `"hopf"` | An oscillation of angular `frequency` starts or ceases to grow. |
#' | `"boundary"` | A `species` dies out, or an absent one gains or loses the power to invade. |
#' | `"branch"` | Any other eigenvalue passes through 0. The branch that crosses is not followed. |
#'
#' Where a species dies out, the branch goes on without that species. Where an absent species
#' becomes able to invade, the branch goes on with it. A branch ends at the limits of `range`, or
#' where it closes on itself. If it ends anywhere else, a message says why.
#'
#' The method is pseudo-arclength continuation with the analytic Jacobian. Bifurcations are found
#' where the number of growing eigenvalues changes, so two that undo each other within one step are
#' missed; more `steps` find them. Branches that do not pass through a starting state are not found.
#'
#' # Two parameters
#'
#' If `range` is a list of two ranges, as in `list(warming = c(0, 6), harvest = c(0, 1))`, the
#' result is the *safe region* in the plane of the two parameters. In that region, the species of
#' the starting state have a stable steady state that no other species can invade.
#'
#' The region is found on a grid with `steps / 5` intervals along each side. The search spreads out
#' from the start, so it may miss a part that is cut off from the rest. The curves of Hopf points,
#' folds and boundaries round the region are then followed by pseudo-arclength continuation. So are
#' the Hopf points and folds that are reached by changing either parameter alone.
#'
#' With two parameters, `species` is a list of two, and `from` is two numbers. If `model` is a
#' function, it takes both values.
#'
#' @param model A model without periodic forcing, or a function from one number to such a model. A
#'   function can change anything, or several things at once, but must do so smoothly.
#' @param parameter String: for a model, a numeric parameter or setting as in [set_parameters()],
#'   such as `"mortality"`, `"enrichment"` or `"saturation"`. For logistic producers, `"capacity"`
#'   works by setting their `crowding`. If `model` is a function, this is only the name to show, and
#'   `NULL` takes the name of the function's argument.
#' @param range Two numbers: the least and the greatest value of the parameter. Or a list of two
#'   such, named after the parameters.
#' @param species Character vector: the species whose parameter changes; for a link's parameter, the
#'   consumers. `NULL` takes the producers for production, the consumers for feeding, and otherwise
#'   every species. For `"A"`, the row and the column of one cell.
#' @param ... Not used.
#' @param from Number in `range`: the value from which the branch is followed in both directions.
#'   `NULL` takes the model's own value if that is in `range`, and otherwise the lower end.
#' @param state Biomasses near a steady state at `from`; or a result of [fixed_points()], to follow
#'   every fixed point in it. `NULL` takes the steady state near the model's initial state, or all
#'   the steady states of a [four_species_model()].
#' @param steps Whole number: the fewest steps in which `range` is crossed. The steps shorten where
#'   the branch bends or biomasses change fast.
#' @param log Flag: step, and plot, on the logarithm of the parameter?
#' @param patch For a [spatial model][spatial-questions], the patches in which the parameter
#'   changes.
#' @param object A result of `continuation()`.
#' @param show String: what to draw. `"biomass"` and `"leading"` (the real part of the leading
#'   eigenvalue) are drawn against the parameter. `"exponents"` draws the path in the plane of the
#'   mean feeding and production exponents.
#' @return A list with
#' * `points`, a data frame in order along each `branch`: the parameter's `value`, and the columns
#'   of [fixed_points()] but `signature`.
#' * `biomass`, a matrix with a row for each point; and `auxiliary`, if the model has any.
#' * `bifurcations`, a data frame: `branch`, `point`, `value`, `type`, `species`, `frequency`, and
#'   the class of the steady state `before` and `after` it along the branch.
#'
#' `as.data.frame()` has a row for each point and species. `autoplot()` gives each of up to 12
#' `species` a panel, and draws more than 12 in one panel. It labels each bifurcation with what
#' happens there, and to which species.
#'
#' For two parameters, the result is a list of two data frames. `region` has the grid's values, and
#' whether each point is `safe`. `curves` has each point's `curve`, `type`, `species`, two parameter
#' values and `frequency`, and whether the curve is `bounding` stable states there.
#' `as.data.frame()` gives `curves`.
#' @examples
#' # The paradox of enrichment: the lynx invades, and then the pair starts to cycle.
#' web <- foodweb(data.frame(resource = "hare", consumer = "lynx"))
#' model <- flow_model(web, "type2", efficiency = 0.5, mortality = 0.2)
#' branch <- continuation(model, "capacity", c(0.2, 4))
#' branch
#' autoplot(branch)
#'
#' # Any function of one number will do.
#' chain <- function(K) four_species_model(half_saturation = 1, capacity = K)
#' continuation(chain, range = c(1.3, 5))$bifurcations
#'
#' plane <- list(capacity = c(0.5, 6), mortality = c(0.05, 0.4))
#' autoplot(continuation(model, range = plane, steps = 50))
#' @concept tipping point
#' @concept bifurcation
#' @concept Hopf
#' @export
continuation <- function(model, parameter = NULL, range, species = NULL, ..., from = NULL,
                         state = NULL, steps = 100, log = FALSE, patch = NULL) {
  call <- environment()
  check_no_dots(...)
  check_given(range)
  steps <- check_count(steps, min = 5, max = 1e6)
  if (is_spatial(model)) {
    return(
      continue_in_space(model, parameter, range, species, from, state, steps, log, patch, call)
    )
  }
  if (!is.null(patch)) refuse("{.arg patch} is for a model from {.fn spatial_model}.")
  if (is_model(model)) {
    check_model(model)
    warn_of_terms(model)
  }
  if (rlang::is_bare_list(range)) {
    return(continue_in_plane(model, parameter, range, species, from, state, steps, log, call))
  }
  path <- continuation_family(model, parameter, species)
  check_flag(log)
  range <- check_range(range, above = if (log) 0 else -Inf)
  own <- path$own[path$own >= range[1] & path$own <= range[2]]
  from <- check_number(from %||% c(own, range)[1], min = range[1], max = range[2], arg = "from")
  warp <- if (log) base::log else identity
  value_at <- function(position) {
    value <- (1 - position) * warp(range[1]) + position * warp(range[2])
    if (log) value <- ifelse(position %in% 0:1, range[1 + (position == 1)], exp(value))
    pmin(pmax(value, range[1]), range[2])
  }
  first <- path$member(from)
  names <- first$species$species
  core <- check_smooth_model(first)
  member_at <- function(position) check_family_member(path$member(value_at(position)), first, call)
  # A value that the parameter cannot take is better refused before the work than after it.
  for (end in 0:1) member_at(end)
  seeds <- branch_seeds(core, first, state, from)
  max_points <- steps * (20 + length(names))
  cells <- 2 * max_points * length(names)
  check_limit(cells, "cells", "A branch", "Use fewer `steps`, or fewer species.")
  branches <- cpp_continuation(member_at, list(
    seeds = seeds, start = (warp(from) - warp(range[1])) / diff(warp(range)), steps = steps,
    max_points = max_points
  ))
  result <- new_continuation(branches, first, value_at, path$name, log)
  if (!is.function(model)) result$family <- list(model = model, species = species)
  inform(result$notes)
  result
}

#' `check_steady_model()`, and that the rates do not jump
#' @param model Any value.
#' @inheritParams refuse
#' @noRd
check_smooth_model <- function(model, call = caller_env()) {
  core <- check_steady_model(model, "model", call)
  refuse_culprits(
    if (has_terms(model)) cpp_outline(core)$thresholds,
    "A branch of steady states cannot be followed across the jump of",
    "Make the switch gradual, with {.fn plogis} or with {.fn min} and {.fn max}.", call
  )
  core
}

#' Check that a model has the same species as the first and no forcing, and convert it for C++
#' @param member,first Models.
#' @inheritParams continuation_family
#' @noRd
check_family_member <- function(member, first, call) {
  alike <- identical(variable_names(member), variable_names(first)) &&
    identical(member$species[["constant"]], first$species[["constant"]])
  if (!alike || is_forced(member)) {
    refuse("{.arg model} must give the same species, without forcing, at every value.", call)
  }
  check_model(member, "model", call)
}

#' The models along a continuation
#' @inheritParams continuation
#' @inheritParams refuse
#' @return List of `member`, a function from a value to a model; the parameter's `name`; and the
#'   model's `own` value, which is empty unless there is just one.
#' @noRd
continuation_family <- function(model, parameter, species, call = caller_env()) {
  check_given(model, call = call)
  if (!is.function(model)) {
    check_model(model, call = call)
    model <- with_drivers(model, parameter, call)
  }
  member <- model_family(model, parameter, species, call)
  if (is.function(model)) {
    if (!is.null(species)) refuse("{.arg species} has no use if {.arg model} is a function.", call)
    name <- parameter %||% c(names(formals(model)), "parameter")[1]
    return(list(member = member, name = check_string(name, "parameter", call), own = numeric()))
  }
  own <- if (parameter == "enrichment") {
    1
  } else if (is_setting(parameter, model)) {
    values <- setting_values(model, parameter)
    if (is.null(species)) values else values[names(values) %in% species]
  } else if (table_of_parameter(model, parameter) == "species") {
    chosen <- model$species$species %in% (species %||% species_with(model, parameter))
    # A logistic producer without crowding has no capacity to start from.
    endless <- parameter == "capacity" & model$species$species %in% uncrowded_names(model$species)
    replace(values_of(model, parameter), endless, Inf)[chosen]
  } else if (goes_by_species(model, parameter)) {
    values_of(model, parameter)[chosen_positions(model, parameter, species, call)]
  } else {
    values_of(model, parameter)
  }
  shared <- length(own) > 0 && all(is.finite(own)) && diff(range(own)) <= 1e-12 * abs(own[1])
  list(member = member, name = parameter, own = unname(own[seq_len(shared)]))
}

#' The steady states to start from, as the columns of a matrix
#' @param core List from `check_model()`.
#' @param model That model.
#' @param state Any value: the user's argument.
#' @param from Number: the parameter's value.
#' @inheritParams refuse
#' @noRd
branch_seeds <- function(core, model, state, from, call = caller_env()) {
  names <- variable_names(model)
  as_guess <- function(x) check_start(x, model, "state", call)
  guesses <- if (inherits(state, "trophodyn_fixed_points")) {
    check_fixed_points(state, call = call)
    if (nrow(state$biomass) == 0) refuse("{.arg state} holds no fixed point to start from.", call)
    matrix(apply(cbind(state$biomass, state[["auxiliary"]]), 1, as_guess), length(names))
  } else if (!is.null(state)) {
    matrix(as_guess(state))
  }
  seeds <- cpp_branch_seeds(core, guesses)
  if (any(lengths(seeds) == 0)) {
    refuse(c(
      "No steady state was found to start from, at {signif(from, 6)}.",
      i = "Choose another {.arg from}, or give a {.arg state} from {.fn fixed_points}."
    ), call)
  }
  if (!all(vapply(seeds, `[[`, NA, "isolated"))) {
    refuse(c(
      "The steady state at {signif(from, 6)} is not isolated, so it has no one branch to follow.",
      i = "If consumers share a diet, give them some {.arg self_limitation}, or use
           {.code parameterise(web, self_regulation = 0.1)}, which also suits a balanced web.",
      i = "If this is a bifurcation point, choose another {.arg from}."
    ), call)
  }
  matrix(unlist(lapply(seeds, `[[`, "biomass")), length(names))
}

#' Put the branches from C++ into one object
#' @param branches List from `cpp_continuation()`.
#' @param model A checked model on one of them.
#' @param value_at Function from positions to values of the parameter.
#' @param parameter String.
#' @param log Flag.
#' @noRd
new_continuation <- function(branches, model, value_at, parameter, log) {
  each <- function(name) lapply(branches, `[[`, name)
  all_of <- function(name) unlist(each(name))
  sizes <- lengths(each("position"))
  last <- cumsum(sizes)
  first <- last - sizes + 1L
  points <- plain_table(c(
    list(branch = rep(seq_along(sizes), sizes), point = seq_len(sum(sizes))),
    list(value = value_at(all_of("position"))), do.call(Map, c(list(c), each("states")))
  ))
  branch <- rep(seq_along(sizes), lengths(each("row")))
  row <- all_of("row") + first[branch] - 1L
  sides <- classes_beside(points, row)
  bifurcations <- plain_table(list(
    branch = branch, point = row, value = points$value[row], type = all_of("type"),
    species = model$species$species[all_of("species")], frequency = all_of("frequency"),
    before = sides$before, after = sides$after
  ))
  causes <- c(
    diverged = "a biomass grows without bound", exhausted = "it has taken too many steps",
    stalled = "no isolated steady state continues it"
  )[all_of("ends")]
  notes <- paste0(
    "Branch ", rep(seq_along(sizes), each = 2), " ends at ",
    signif(points$value[c(rbind(first, last))], 6), ", where ", causes, "."
  )
  new_object(c(with_states(list(points = points), all_of("biomass"), model), list(
    bifurcations = bifurcations, parameter = parameter, log = log,
    notes = unique(notes[!is.na(causes)])
  )), "trophodyn_continuation")
}

#' The class of the steady states on either side of each bifurcation
#'
#' An eigenvalue can lie within rounding of 0 for some way along a branch. So the nearest class that
#' is not `"neutral"` is used, if there is one.
#' @param points Data frame with `branch` and `class`.
#' @param rows Integer vector: the rows that are bifurcations.
#' @noRd
classes_beside <- function(points, rows) {
  marked <- seq_len(nrow(points)) %in% rows
  stretch <- cumsum(marked)
  side <- function(row, offset, nearest) {
    inside <- !marked & stretch == stretch[row] + offset & points$branch == points$branch[row]
    classes <- nearest(points$class[inside])
    c(classes[classes != "neutral"], classes)[1]
  }
  list(before = vapply(rows, side, "", -1, rev), after = vapply(rows, side, "", 0, identity))
}

#' A continuation's boundaries, and whether each species is `lost` there as the parameter rises
#' @param x A checked continuation.
#' @noRd
boundary_changes <- function(x) {
  found <- x$bifurcations[x$bifurcations$type == "boundary", ]
  column <- match(found$species, colnames(x$biomass))
  beside <- function(offset) {
    row <- pmin(pmax(found$point + offset, 1), nrow(x$points))
    present <- x$biomass[cbind(row, column)] > 0 & x$points$branch[row] == found$branch
    present * sign(x$points$value[row] - found$value)
  }
  side <- given_or(beside(-1) + beside(1), 0)
  found$lost <- side < 0
  found$gained <- side > 0
  found
}

bifurcation_names <- c(fold = "Fold", hopf = "Hopf", boundary = "Boundary", branch = "Branch point")

#' Check a result of `continuation()`
#' @inheritParams check_states
#' @noRd
check_continuation <- function(x, arg = caller_arg(x), call = caller_env()) {
  sound_bifurcations <- function(table) {
    text <- c("type", "species", "before", "after")
    table_of(text, finite = c("point", "value"))(table) &&
      all(table$point %in% seq_len(nrow(x$points))) &&
      all(table$type %in% names(bifurcation_names))
  }
  fields <- list(
    bifurcations = sound_bifurcations, parameter = rlang::is_string, log = rlang::is_bool
  )
  what <- "a result of `continuation()`"
  check_states(x, "trophodyn_continuation", what, c("branch", "value"), fields, arg, call)
  check_intact(nrow(x$points) > 0, "points", arg, call)
}

#' @export
as.data.frame.trophodyn_continuation <- function(x, ...) {
  check_continuation(x)
  if (is.null(x[["by_patch"]])) {
    return(long_states(x))
  }
  sides <- c(nrow(x$points), length(x[["patches"]]), ncol(x$biomass))
  check_intact(identical(dim(x$by_patch), sides), "by_patch", "x")
  by_patch_table(x$by_patch, x$points, x$patches, c("species", "biomass"))
}

#' @export
print.trophodyn_continuation <- function(x, ...) {
  check_continuation(x)
  found <- x$bifurcations
  changes <- which(found$before != found$after)
  # Only ten bifurcations are printed, and those that change stability are chosen first.
  shown <- sort(utils::head(union(changes, seq_len(nrow(found))), 10))
  lines <- paste0(
    bifurcation_names[found$type], ifelse(is.na(found$species), "", paste(" of", found$species)),
    " at ", signif(found$value, 7),
    ifelse(seq_len(nrow(found)) %in% changes, paste0(": ", found$before, " to ", found$after), "")
  )
  print_summary(
    x, paste0("Continuation in ", x$parameter, " from ", span_text(x$points$value), text_of(
      ": {length(unique(x$points$branch))} branch{?es}, {nrow(x$points)} point{?s}"
    )),
    if (nrow(found) == 0) text_of("No bifurcation: {.or {unique(x$points$class)}} all the way."),
    lines[shown], if (nrow(found) > 10) paste("and", nrow(found) - 10, "more: see `$bifurcations`")
  )
}
