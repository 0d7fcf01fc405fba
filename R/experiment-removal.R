#' Secondary extinctions and robustness
#'
#' `secondary_extinctions()` removes some species at once, and lists the species that die out as a
#' result. `robustness()` removes species one at a time, and gives R50: the share of the species
#' that must be removed before half of all are gone (Dunne, Williams and Martinez 2002). R50 is 0.5
#' or just over if there are no secondary extinctions.
#'
#' By the **topological** method, a species survives while a chain of surviving resources joins it
#' to a basal species. In a model, the chain may also end at a species that grows without food. So a
#' loop that is cut off from its food is lost whole.
#'
#' By the **dynamic** method, the model runs before the first removal and after each removal. A
#' species survives if it stays above its extinction threshold. A declining species counts as lost
#' at once if it has no chain of resources left and no other means of support.
#'
#' # The control
#'
#' Some species would die out even if nothing were removed. To find them, the dynamic method uses a
#' *control*: a run without removals.
#'
#' * If the model does not start at rest, it first runs with nothing removed. The species that it
#'   loses are listed at step 0. That run then goes on as the control.
#' * If the model starts on an unstable steady state, the first removal is made from there. There
#'   are then five controls, whose biomasses are displaced by up to 1%.
#'
#' A species that also dies out in a control is a `"background"` loss. Background losses and losses
#' at step 0 give a warning. They count neither as secondary extinctions nor towards R50. If half
#' the species are background losses, R50 is `NA`.
#'
#' # When a run has settled
#'
#' By default a run lasts until its survivors are known, so the result is the same in any units. The
#' run is doubled in length until the model is at a steady state that is not unstable, or until its
#' motion stops changing.
#'
#' The motion is judged over three successive spans of time. It has stopped changing if no mean
#' biomass shifts by 1% and no oscillation widens by 5%. The last two spans must each last at least
#' 100 turnover times of the slowest species. A cycle can hide a decline that is slower than this. A
#' run that has not settled in a million solver steps, as may happen in chaos, ends with a warning.
#'
#' @param x A web or a model.
#' @param of String: what to remove. A [spatial_model()] may lose its `"patches"` or `"connections"`
#'   as well as its `"species"`. `order` and `remove` then choose the patches, or the connections as
#'   a table of `from` and `to`. A connection is removed in both directions at once. A species
#'   counts as extinct when it is lost from the whole region. `steps` also has the mean `local`
#'   richness and the total `biomass`. An order by number of connections is fixed at the start.
#' @param remove Character vector: the species to remove.
#' @param order `NULL`, or the species to remove, in order. A species that is already lost is
#'   skipped.
#' @param by String, used when there is no `order`: always remove the `"most_connected"` or the
#'   `"least_connected"` of the survivors (the first of them, in a tie), or a `"random"` one.
#'   `"biomass"` and `"mass"` go from the largest to the smallest at the start, and
#'   `"least_biomass"` and `"least_mass"` the other way.
#' @param method String: `"topological"` or, for a model, `"dynamic"`. `NULL` is `"topological"` for
#'   a web and `"dynamic"` for a model.
#' @param duration Positive number: the length of each dynamic run; or `NULL` to run until settled.
#' @param extinction `NULL`, or thresholds as in [simulate()][simulate.trophodyn_model].
#' @param seed Whole number, or `NULL` to take one from R's generator; for `by = "random"`.
#' @param rewiring `NULL`, `"overlap"` or `"mass"`: how consumers replace a lost resource. See
#'   [rewiring].
#' @return A list of:
#'
#'   * `extinctions`: a data frame of each lost `species`, its `step` and its `cause`. The cause is
#'     `"removed"`, `"secondary"`, `"background"`, or `"initial"` at step 0.
#'   * `steps`: a data frame of the numbers `removed`, lost as `secondary` and `surviving` after
#'     each step. For the dynamic method it also says whether the step's run `settled`.
#'   * `r50`, which is `NA` if half the species were never lost.
#'   * `notes`.
#'
#'   `as.data.frame()` gives `extinctions`, and `autoplot()` draws `steps`.
#' @references Dunne, J. A., Williams, R. J. and Martinez, N. D. (2002) Network structure and
#'   biodiversity loss in food webs: robustness increases with connectance. *Ecology Letters* 5,
#'   558-567.
#' @seealso [keystones()] for every single removal, and [measure_robustness()] for ensembles.
#' @examples
#' secondary_extinctions(ythan, "Enteromorpha")
#' result <- robustness(ythan)
#' result$r50
#' autoplot(result)
#' robustness(parameterise(benguela, self_limitation = 0.1), by = "random", seed = 1)
#' @export
robustness <- function(x, order = NULL, by = "most_connected", method = NULL, duration = NULL,
                       extinction = NULL, seed = NULL, rewiring = NULL, of = "species") {
  check_choice(
    by, c(core_choices$removal_rule[-1], "biomass", "least_biomass", "mass", "least_mass")
  )
  if (!is.null(order) && !missing(by)) refuse("Give {.arg order} or {.arg by}, not both.")
  check_choice(of, c("species", "patches", "connections"))
  if (is_spatial(x)) {
    check_choice(by, c("most_connected", "least_connected", "random"))
    options <- list(by = by, seed = check_seed(seed %||% if (by != "random") 0), together = FALSE)
    return(spatial_removals(x, order, of, options, method, duration, extinction, rewiring))
  }
  if (of != "species") refuse("Only a model from {.fn spatial_model} has {of}.")
  if (!by %in% core_choices$removal_rule[-1]) order <- order_by_size(x, by)
  rule <- if (is.null(order)) match(by, core_choices$removal_rule[-1]) else 0
  random <- is.null(order) && by == "random"
  if (!random && !is.null(seed)) inform("Did not use `seed`, which is for `by = \"random\"`.")
  request <- list(rule = rule, together = FALSE, seed = check_seed(seed %||% if (!random) 0))
  run_removals(x, order %||% character(), "order", request, method, duration, extinction, rewiring)
}

#' @rdname robustness
#' @export
secondary_extinctions <- function(x, remove, method = NULL, duration = NULL, extinction = NULL,
                                  rewiring = NULL) {
  check_given(remove)
  if (is_spatial(x)) {
    is_species <- is.character(remove) && any(remove %in% x[["moves"]]$species)
    of <- if (is.data.frame(remove)) "connections" else if (is_species) "species" else "patches"
    options <- list(together = TRUE)
    return(
      spatial_removals(
        x, remove %||% character(), of, options, method, duration, extinction, rewiring
      )
    )
  }
  request <- list(rule = 0, together = TRUE, seed = 0)
  run_removals(x, remove, "remove", request, method, duration, extinction, rewiring)
}

#' The duration of a dynamic run as C++ takes it, in which 0 runs until settled
#' @param duration Any value.
#' @inheritParams refuse
#' @noRd
removal_duration <- function(duration, call = caller_env()) {
  if (is.null(duration)) 0 else check_number(duration, above = 0, max = 1e100, call = call)
}

#' The user's extinction thresholds, or `NULL` for the model's own
#' @param extinction Any value.
#' @param x A checked web or model.
#' @param dynamic Flag: will they be used?
#' @inheritParams removal_duration
#' @noRd
removal_thresholds <- function(extinction, x, dynamic = TRUE, call = caller_env()) {
  extinction <- check_biomasses_with_gaps(extinction, x$species$species, call = call)
  thresholds <- given_or(extinction %||% rep(NA, nrow(x$species)), x$extinction %||% 1)
  if (dynamic && all(thresholds == 0)) {
    refuse("The dynamic method needs thresholds above 0: give {.arg extinction}.", call)
  }
  extinction
}

#' The species by falling or rising mass or biomass
#' @inheritParams robustness
#' @inheritParams removal_duration
#' @noRd
order_by_size <- function(x, by, call = caller_env()) {
  modelled <- is_model(x, call)
  core <- if (modelled) check_model(x, call = call) else check_web(x, call = call)
  names <- x$species$species
  column <- sub("least_", "", by)
  sizes <- if (!modelled) {
    x$species[[column]]
  } else if (column == "biomass") {
    x$equilibrium %||% x$initial %||% steady_state(x, core, call = call)[names]
  } else if (!is.null(x[["web"]])) {
    measured <- check_web(x$web, call = call)$species
    measured$mass[match(names, measured$species)]
  }
  counts <- if (modelled) !names %in% pool_names(x) else !declared_detritus(x$species)
  known <- counts & !is.na(sizes %||% NA)
  if (length(unique(sizes[known])) < 2) {
    refuse(c(
      "The species of {.arg x} have no {.field {column}} that differs, to order them by.",
      i = "Give the web one, or give {.arg order}."
    ), call)
  }
  if (!all(known)) {
    inform(text_of("Not removed, as detritus or for want of a size: {.val {few(names[!known])}}."))
  }
  names[known][order(sizes[known], decreasing = column == by)]
}

#' Remove species in C++, and tabulate the losses
#' @inheritParams robustness
#' @param targets Any value: the names given as the argument `arg` (string).
#' @param request List of `rule`, `together` and `seed`.
#' @inheritParams refuse
#' @noRd
run_removals <- function(x, targets, arg, request, method, duration, extinction, rewiring,
                         call = caller_env()) {
  modelled <- is_model(x, call)
  subject <- if (modelled) check_model(x, call = call) else core_web(check_web(x, call = call))
  species <- x$species$species
  method <- method %||% if (modelled) "dynamic" else "topological"
  dynamic <- check_choice(method, c("topological", "dynamic"), call = call) == "dynamic"
  if (dynamic && !modelled) {
    refuse(c("The dynamic method needs a model.", i = "Use {.code parameterise(web)}."), call)
  }
  extinction <- removal_thresholds(extinction, x, dynamic, call)
  if (dynamic) {
    warn_of_sinks(x)
    warn_of_terms(x)
  }
  lost <- cpp_remove_in_turn(subject, c(request, rewiring_request(rewiring, x, call), list(
    is_model = modelled, dynamic = dynamic, order = check_species(targets, species, arg, call),
    time = removal_duration(duration, call), extinction = extinction
  )))
  cause <- core_choices$removal_cause[lost$cause]
  steps <- max(0, lost$step)
  counted <- !species[lost$species] %in% if (modelled) pool_names(x)
  so_far <- function(why) cumsum(c(0L, tabulate(lost$step[counted & cause %in% why], steps)))
  result <- new_object(list(
    extinctions = data.frame(species = species[lost$species], step = lost$step, cause = cause),
    steps = data.frame(
      step = 0:steps, removed = so_far("removed"), secondary = so_far("secondary"),
      surviving = lost$community - so_far(core_choices$removal_cause[-1])
    ),
    r50 = if (is.nan(lost$r50) || request$together) NA_real_ else lost$r50, method = method
  ), "trophodyn_removal")
  with_notes({
    if (dynamic) {
      result$steps$settled <- lost$settled
      absent <- species[rep_len(x$initial %||% 1, length(species)) == 0]
      warn_of_removals(result, as.character(targets), absent, is.null(duration))
    } else if (!is.null(duration) || !is.null(extinction)) {
      add_note("The topological method has no use for {.arg duration} or {.arg extinction}.")
    }
    result
  })
}

#' Warn of species that die out without any removal, and of runs that did not settle
#' @param result A result of `robustness()`.
#' @param targets Character vector: the species that the user named.
#' @param absent Character vector: those that the model starts without.
#' @param until_settled Flag: was no duration given?
#' @noRd
warn_of_removals <- function(result, targets, absent, until_settled) {
  causes <- result$extinctions$cause
  early <- setdiff(result$extinctions$species[causes == "initial"], absent)
  anyway <- length(early) + sum(causes == "background")
  if (anyway > 0) {
    warn_and_note(c(
      "With nothing removed the model loses {anyway} of these species too; no removal is blamed.",
      x = if (any(targets %in% early)) {
        "{.val {few(intersect(targets, early))}} died out before any removal."
      },
      i = "{.fn stability} tells whether it starts on an unstable steady state."
    ))
  }
  unsettled <- result$steps$step[!result$steps$settled]
  if (length(unsettled) > 0 && until_settled) {
    warn_and_note(c(
      "The outcome had not settled after {cli::qty(length(unsettled))}step{?s} {few(unsettled)}, so
       more species may yet be lost.",
      i = "{.fn attractor} shows how the model moves. A {.arg duration} fixes the time allowed."
    ))
  } else if (length(unsettled) > 0) {
    add_note(
      "The model was not at rest at the end of {length(unsettled)} run{?s} of {.arg duration}."
    )
  }
}

#' Check a result of `robustness()`
#' @param x Any value.
#' @inheritParams refuse
#' @noRd
check_removal <- function(x, call = caller_env()) {
  fields <- list(
    extinctions = table_of(text = c("species", "cause"), numbers = "step"),
    steps = table_of(numbers = c("removed", "secondary", "surviving"), rows = 1),
    r50 = rlang::is_scalar_double, method = rlang::is_string,
    of = function(of) is.null(of) || rlang::is_string(of) && all_from(x[["total"]], 0, 1)
  )
  check_object(x, "trophodyn_removal", "a result of `robustness()`", fields, call = call)
}

#' @export
print.trophodyn_removal <- function(x, ...) {
  check_removal(x)
  last <- x$steps[nrow(x$steps), ]
  line <- function(cause, title) {
    species <- x$extinctions$species[x$extinctions$cause == cause]
    if (length(species) > 0) text_of("{title} ({length(species)}): {.val {few(species)}}")
  }
  print_summary(
    x, paste0(
      "Removal of ", last$removed, " of ", x[["total"]] %||% x$steps$surviving[1], " ",
      x[["of"]] %||% "species", ", ", x$method
    ),
    line("initial", "Lost before any removal"),
    line("secondary", "Secondary extinctions") %||% "No secondary extinctions",
    line("background", "Lost in the control too"),
    if (!all(x$steps[["settled"]])) "Not every run had settled.",
    if (!is.na(x$r50)) paste("R50:", signif(x$r50, 3))
  )
}

#' @export
as.data.frame.trophodyn_removal <- function(x, ...) {
  check_removal(x)$extinctions
}

#' @export
autoplot.trophodyn_removal <- function(object, ...) {
  check_no_dots(...)
  steps <- check_removal(object)$steps
  size <- max(1, steps$surviving[1])
  of <- object[["of"]] %||% "species"
  total <- max(1, object[["total"]] %||% size)
  ggplot2::ggplot(steps, ggplot2::aes(.data$removed / total, .data$surviving / size)) +
    ggplot2::geom_abline(
      intercept = 1, slope = -(of == "species"), linetype = "dashed", colour = "grey50"
    ) +
    (if (nrow(steps) > 1) ggplot2::geom_step(colour = plot_colours[["blue"]])) +
    ggplot2::geom_point(colour = plot_colours[["blue"]], size = 1) +
    ggplot2::coord_fixed(xlim = c(0, 1), ylim = c(0, 1)) +
    ggplot2::labs(
      x = paste("Share of", of, "removed"), y = "Share of species surviving",
      subtitle = if (!is.na(object$r50)) paste("R50 =", signif(object$r50, 3)),
      caption = "Dashed: no secondary extinctions"
    ) +
    plot_theme()
}
