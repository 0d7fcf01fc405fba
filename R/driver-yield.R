#' The yield of a harvest, and its maximum
#'
#' Follows the steady state by [continuation()] as the harvest of some species rises from 0 until
#' they collapse. The rest of the web responds, and every other species keeps its own harvest. The
#' yield is all that a run would catch of the harvested species in a unit of time. It includes
#' discards and any fixed `catch`. It also allows for any [factor][modify_rate] on the harvest, such
#' as a control rule or an `effort`.
#'
#' The maximum is taken over the states that are not unstable, since a web does not stay at an
#' unstable state. The maximum ignores the cost to other species; see `$lost` and `$continuation`
#' for that.
#'
#' @param model A model without periodic forcing.
#' @param species Character vector: the species to harvest, all at the same rate. It may instead
#'   name some [fleets][drivers]. The yield is then all that those fleets catch, and `effort` takes
#'   the place of `harvest`. If a fleet has the same name as a species, write
#'   `c(fleet = "herring")`.
#' @param range `NULL`, or two numbers: the least and the greatest harvest.
#' @param ... Passed to [continuation()], such as `steps` or `state`. Not used by `autoplot()`.
#' @param object A result of `yield_curve()`.
#' @param labels The names of the species whose loss is marked, or a flag for all or none. `NULL`
#'   marks up to 24: the harvested species, and then the first to be lost.
#' @return A list of:
#' * `curve`: a data frame of `harvest`, `yield`, the `biomass` of the harvested species, and the
#'   stability `class` of the state;
#' * `maximum`: one such row, at the largest yield;
#' * `lost`: a data frame of each `species` that dies out, and the `harvest` at which it does;
#' * `continuation`: the result of [continuation()].
#'
#' `as.data.frame()` gives the curve, and `autoplot()` draws it.
#' @examples
#' example <- function(name) system.file("extdata", name, package = "trophodyn")
#' bay <- mass_balance(read_foodweb(example("bay-diets.csv"), example("bay-groups.csv")))
#' cod <- yield_curve(parameterise(bay, "arena"), "Cod")
#' cod
#' autoplot(cod)
#' @concept maximum sustainable yield
#' @concept MSY
#' @concept fishing
#' @export
yield_curve <- function(model, species, range = NULL, ...) {
  core <- check_steady_model(model, "model")
  target <- yield_target(model, species, environment())
  chosen <- target$species
  names <- model$species$species
  follow <- function(range, ..., state = state_under_quota(model, core, chosen)) {
    without_doubts(continuation(model, target$parameter, range, target$names, ..., state = state))
  }
  if (!is.null(range)) check_range(range, min = 0)
  find_range <- if (target$parameter == "harvest") collapsing_harvest else excessive_effort
  range <- range %||% c(0, find_range(model, target, follow))
  branch <- follow(range, ...)
  points <- branch$points
  curve <- data.frame(
    harvest = points$value, yield = branch_yields(branch, target),
    biomass = rowSums(branch$biomass[, chosen, drop = FALSE]), class = points$class
  )
  changes <- boundary_changes(branch)
  lost <- data.frame(species = changes$species, harvest = changes$value)[changes$lost, ]
  own <- unique(target$core$values[[target$value]][target$at])
  with_notes({
    maximum <- largest_yield(curve, branch, target, range)
    warn_of_pace(model, names[chosen])
    harvests <- if (target$parameter == "harvest") maximum$harvest else 0
    note_species(
      names[chosen][which(harvests > growth_ceilings(model, NULL)[chosen])],
      "The model lets a fished stock breed faster as its food recovers. A real one may not bear
       this harvest, which is above the largest rate of increase of"
    )
    efforts <- if (length(terms_of(model, "fleets")) > 0) model$parameters$effort
    if (target$parameter == "harvest" && any(efforts != 1)) {
      warn_and_note(
        "The model's {.field effort} multiplies this {.field harvest}. At the largest yield, the
         catch over the biomass is {three_digits(maximum$yield / maximum$biomass)}."
      )
    }
    warn_of_terms(model)
    tables <- list(
      curve = curve, maximum = maximum,
      lost = plain_table(lost[!duplicated(paste(lost$species, signif(lost$harvest, 6))), ])
    )
    new_object(c(
      list(species = target$names), lapply(tables, renamed_column, "harvest", target$parameter),
      list(
        now = if (length(own) == 1 && own > 0) own else NA_real_, continuation = branch,
        notes = branch$notes
      )
    ), "trophodyn_yield")
  })
}

#' A table with another name for one column
#' @param table Data frame.
#' @param from,to Strings.
#' @noRd
renamed_column <- function(table, from, to) stats::setNames(table, sub(from, to, names(table)))

#' What a yield curve varies, and what it counts
#' @param model A checked model.
#' @param species Any value.
#' @inheritParams refuse
#' @return List of the `parameter`, its `value` in C++ and the `core` model; the `names` that were
#'   chosen, and where they are `at`; the `species` that are caught; and the `quantity` of
#'   `cpp_evaluate()` whose `items` add up to the yield.
#' @noRd
yield_target <- function(model, species, call) {
  names <- model$species$species
  fleets <- fleet_names(model[["web"]]$species)
  marked <- is.character(species) && identical(unique(names(species)), "fleet")
  if (marked || is.character(species) && any(species %in% setdiff(fleets, names))) {
    model <- quietly(with_drivers(model, "effort", call))
    term <- terms_of(model, "fleets")
    if (length(term) == 0) refuse("The model's {.field effort} is a parameter of your own.", call)
    at <- check_owners(unname(species), model, "effort", "species", call)
    items <- which(term[[1]]$fleet %in% at)
    return(list(
      parameter = "effort", value = core_names("effort", model), core = check_model(model),
      names = term[[1]]$keys$species[at], at = at, quantity = "itemised catch", items = items,
      species = which(names %in% term[[1]]$species[items])
    ))
  }
  at <- check_species(species, names, call = call)
  if (length(at) == 0) refuse("{.arg species} names no species.", call)
  if (any(names[at] %in% fleets)) {
    inform(text_of(
      "Took {.val {intersect(names[at], fleets)}} as a species. For a fleet, give
       {.code c(fleet = ...)}."
    ))
  }
  if (is_own_parameter("harvest", model)) {
    refuse(c(
      "The model's {.field harvest} is a parameter of your own, so its yield cannot be computed.",
      i = "Give your parameter another name, so that the built-in harvest can be used."
    ), call)
  }
  list(
    parameter = "harvest", value = "harvest", names = names[at], at = at, species = at, items = at,
    core = check_model(quietly(with_drivers(model, "harvest", call))), quantity = "catch"
  )
}

#' Where a model with a fixed catch settles, if some species are still there; else `NULL`
#'
#' A fixed catch adds an unstable steady state, which a search near the start might find instead.
#' @param core List from `check_model()`.
#' @param chosen Integer vector of species.
#' @inheritParams yield_target
#' @noRd
state_under_quota <- function(model, core, chosen) {
  if (!any(core$values[["catch"]] > 0)) {
    return(NULL)
  }
  state <- tryCatch(quietly(steady_state(model, core)), trophodyn_error = function(error) NULL)
  if (any(state[chosen] > 0)) state
}

#' The core model at one harvest or effort, and its yield in a unit of time, as a run would count it
#' @param target List from `yield_target()`.
#' @param harvest Number.
#' @param state Numeric vector by variable.
#' @noRd
fished_at <- function(target, harvest) {
  core <- target$core
  core$values[[target$value]][target$at] <- harvest
  core
}

yield_at <- function(target, harvest, state) {
  point <- list(state = state, time = 0)
  sum(cpp_evaluate(fished_at(target, harvest), point, target$quantity)[target$items])
}

#' The yield at each point of a continuation
#' @param branch A continuation.
#' @inheritParams fished_at
#' @noRd
branch_yields <- function(branch, target) {
  vapply(seq_len(nrow(branch$points)), function(k) {
    yield_at(target, branch$points$value[k], state_in_row(branch, k))
  }, 1)
}

#' An effort well beyond that of the largest yield. A fleet's rarest bycatch may never collapse
#' @inheritParams collapsing_harvest
#' @noRd
excessive_effort <- function(model, target, follow) {
  for (top in 4^(1:4)) {
    branch <- quietly(follow(c(0, top), steps = 10))
    best <- branch$points$value[which.max(branch_yields(branch, target))]
    if (best < 0.9 * top) break
  }
  min(max(2.5 * best, 1.5), 256)
}

#' A harvest a little above that at which the last of some species collapses
#'
#' Under a control rule the species may never collapse. The result is then a few times the harvest
#' of the largest yield.
#' @param follow Function from a range to a continuation.
#' @inheritParams yield_target
#' @inheritParams fished_at
#' @noRd
collapsing_harvest <- function(model, target, follow) {
  chosen <- target$species
  start <- rep_len(model$equilibrium %||% model$initial %||% 1, nrow(model$species))
  pace <- cpp_evaluate(target$core, list(state = start, time = 0), "pace")[chosen]
  top <- if (any(pace > 0)) 2 * max(pace) else 1
  for (attempt in 1:5) {
    branch <- quietly(follow(c(0, top), steps = 10))
    present <- rowSums(branch$biomass[, chosen, drop = FALSE]) > 0
    if (!any(present)) refuse("The species dies out without any harvest.", caller_env())
    beside <- c(present[-1], FALSE) | c(FALSE, utils::head(present, -1))
    last <- max(branch$points$value[present | beside])
    if (last < top) {
      return(min(1.05 * last, top))
    }
    top <- 4 * top
  }
  best <- branch$points$value[which.max(branch_yields(branch, target))]
  min(top / 4, 5 * max(best, top / 4^6))
}

#' The row of the curve with the largest yield, refined between its neighbouring points
#' @param curve Data frame with a row for each of those points.
#' @param range Two numbers.
#' @inheritParams branch_yields
#' @noRd
largest_yield <- function(curve, branch, target, range) {
  held <- curve$class != "unstable"
  if (!any(held & curve$yield > 0)) {
    warn_and_note("No state with a yield is stable, so the web would not stay at this maximum.")
    held[] <- TRUE
  }
  top <- which.max(ifelse(held, curve$yield, -Inf))
  best <- plain_table(curve[top, ])
  around <- top + -1:1
  if (!all(around %in% which(held & branch$points$branch == branch$points$branch[top]))) {
    if (any(abs(best$harvest - range) <= 1e-9 * max(range))) {
      add_note("The largest yield is at the edge of the {.arg range}.")
    } else if (best$harvest == max(curve$harvest) && !best$harvest %in% branch$bifurcations$value) {
      warn_and_note(
        "The steady state could not be followed beyond the largest yield, which may be higher."
      )
    } else {
      add_note("The largest yield is at the edge of the stable states.")
    }
    return(best)
  }
  guess <- matrix(state_in_row(branch, top))
  state_at <- function(harvest) cpp_branch_seeds(fished_at(target, harvest), guess)[[1]]$biomass
  steady_yield <- function(harvest) yield_at(target, harvest, state_at(harvest))
  if (diff(curve$harvest[around[-2]]) != 0 && prod(diff(curve$harvest[around])) > 0) {
    ends <- curve$harvest[around[-2]]
    found <- stats::optimize(steady_yield, ends, maximum = TRUE, tol = 1e-9 * best$harvest)
    if (found$objective > best$yield) {
      biomass <- sum(state_at(found$maximum)[target$species])
      best[1:3] <- list(found$maximum, found$objective, biomass)
    }
  }
  best
}

#' Check a result of `yield_curve()`
#' @param x Any value.
#' @inheritParams refuse
#' @noRd
check_yield <- function(x, call = caller_env()) {
  varied <- yield_parameter(x)
  is_curve <- table_of("class", finite = c(varied, "yield", "biomass"), rows = 1)
  fields <- list(
    species = is.character, curve = is_curve, maximum = is_curve, now = rlang::is_scalar_double,
    lost = table_of("species", finite = varied)
  )
  check_object(x, "trophodyn_yield", "a result of `yield_curve()`", fields, call = call)
}

#' What a result of `yield_curve()` varies: `"harvest"` or `"effort"`
#' @inheritParams check_yield
#' @noRd
yield_parameter <- function(x) {
  if (is.list(x) && "effort" %in% names(x[["curve"]])) "effort" else "harvest"
}

#' @export
print.trophodyn_yield <- function(x, ...) {
  varied <- yield_parameter(check_yield(x))
  best <- lapply(x$maximum[1, c(varied, "yield", "biomass")], format, digits = 4)
  lost <- x$lost[order(x$lost[[varied]]), ]
  lost <- paste(quoted_text(lost$species), "at", three_digits(lost[[varied]]), recycle0 = TRUE)
  print_summary(
    x, text_of("Yield of {.val {few(x$species)}}"),
    sprintf(
      "Largest: %s, at %s of %s and a biomass of %s", best[[2]],
      c(harvest = "a harvest", effort = "an effort")[[varied]], best[[1]], best[[3]]
    ),
    if (!is.na(x$now)) paste("The model's own", varied, "is", format(x$now, digits = 4)),
    if (length(lost) > 0) text_of("Lost on the way: {few(lost)}")
  )
}

#' @export
as.data.frame.trophodyn_yield <- function(x, ...) {
  check_yield(x)$curve
}

#' @rdname yield_curve
#' @export
autoplot.trophodyn_yield <- function(object, ..., labels = NULL) {
  check_no_dots(...)
  varied <- yield_parameter(check_yield(object))
  tables <- c("curve", "maximum", "lost")
  object[tables] <- lapply(unclass(object)[tables], renamed_column, varied, "harvest")
  curve <- object$curve
  check_continuation(object[["continuation"]], "object$continuation")
  runs <- stability_runs(object$continuation)
  check_intact(all(runs$row <= nrow(curve)), "curve", "object")
  lines <- cbind(curve[runs$row, c("harvest", "yield")], run = runs$run, class = runs$class)
  lost <- object$lost
  names <- union(lost$species, colnames(object$continuation$biomass))
  first <- utils::head(lost$species[order(!lost$species %in% object$species, lost$harvest)], 24)
  lost <- lost[lost$species %in% names[chosen_labels(labels, names, names %in% first)], ]
  marks <- data.frame(
    value = c(object$now, lost$harvest),
    label = c("the model's own", paste(lost$species, "lost", recycle0 = TRUE))
  )
  best <- object$maximum[1, ]
  units <- continuation_units(object$continuation, object$species)
  ggplot2::ggplot(lines, ggplot2::aes(.data$harvest, .data$yield)) +
    plot_theme() +
    labelled_lines(marks[!is.na(marks$value), ], range(curve$harvest), above = nrow(lost) > 2) +
    ggplot2::geom_path(
      ggplot2::aes(group = .data$run, colour = .data$class, linetype = .data$class),
      linewidth = 0.7
    ) +
    ggplot2::geom_point(data = best, size = 2.5) +
    ggplot2::scale_colour_manual(NULL, values = class_colours) +
    ggplot2::scale_linetype_manual(NULL, values = class_lines) +
    scale_y_continuous(expand = ggplot2::expansion(c(0.03, 0.1))) +
    ggplot2::labs(
      x = unit_title(harvest_title(object$species, varied), parameter_kinds[varied], units),
      y = unit_title("Yield", "flow", units),
      caption = if (nrow(lost) < nrow(object$lost)) {
        paste(nrow(lost), "of the", nrow(object$lost), "species that are lost are marked.")
      },
      subtitle = paste0(
        "Largest yield ", number_text(best$yield), ", where the ", varied, " is ",
        number_text(best$harvest)
      )
    )
}

#' The title of an axis of harvest, with the species' whole names unless they are many
#' @param species Character vector.
#' @param varied String from `yield_parameter()`.
#' @noRd
harvest_title <- function(species, varied = "harvest") {
  words <- if (varied == "harvest") c("Harvest of", "species") else c("Effort of", "fleets")
  whom <- if (length(species) > 6) paste(length(species), words[2]) else toString(species)
  wrap_names(paste(words[1], whom), 60)
}
