#' Recovery from a small displacement
#'
#' Gives the measures of Neubert and Caswell (1997) for a stable steady state. The size of a
#' displacement is its Euclidean length, in the model's units of biomass. So every measure but the
#' return time depends on those units. Species that are absent from the state are left out.
#'
#' # More measures, for the surviving community
#'
#' With `all = TRUE`, the model first runs from its own start until its survivors are known, as in
#' [robustness()]. The result is one row of measures of the survivors' stability, after
#' Domínguez-García et al. (2019). The row has the four numbers listed under "Value", and these:
#'
#' | Column | Holds |
#' |---|---|
#' | `survivors`, `at_rest` | how many species are left, and whether they rest at a steady state |
#' | `resilience` | 1 / `return_time` |
#' | `invariability` | 1 / (2 V), where V is the most variance that unit white noise can cause |
#' | `press_total` | the relative change in total biomass, per unit of press |
#' | `press_change` | the mean absolute relative change of a species, per unit of press |
#' | `press_tolerance` | the smallest press that drives a species extinct, to within 1% or 4e-6 |
#' | `removal_losses` | the mean number of extinctions that follow the removal of one species |
#' | `removal_total` | the mean absolute `biomass_change` of [keystones()] |
#' | `removal_change` | the mean `dissimilarity` of [keystones()] |
#' | `settled` | whether every run settled; each run but the first has at most 100,000 steps |
#'
#' The press is an added death rate for all species at once. A press of 0.1 is a tenth of each one's
#' [birth rate][chance] at the steady state, so a press has no unit and suits any model.
#' Domínguez-García et al. instead raise one of their model's rates by a tenth. Invariability is
#' defined by Arnoldi et al. (2016). For a community that cycles, only the measures of removal are
#' given.
#'
#' @inheritParams stability
#' @param all Flag: give the full row of measures for a model's surviving community?
#' @return With `all`, a data frame. Otherwise a list of
#'
#'   * `return_time`: the time in which, in the end, a displacement shrinks by a factor e;
#'   * `reactivity`: the fastest relative growth that any displacement has at first;
#'   * `max_amplification`, and its `amplification_time`: the most that any displacement grows
#'     before it decays. They are `NA`, with a warning, in the rare case that an oscillation lasts
#'     too many cycles for every peak to be examined;
#'   * `envelope`: a data frame of `time` and the largest `amplification` possible at that time.
#'
#'   `as.data.frame()` gives the four numbers as one row, and `autoplot()` draws the envelope.
#' @references Neubert, M. G. and Caswell, H. (1997) Alternatives to resilience for measuring the
#'   responses of ecological systems to perturbations. *Ecology* 78, 653-665.
#'
#'   Arnoldi, J.-F., Loreau, M. and Haegeman, B. (2016) Resilience, reactivity and variability.
#'   *Journal of Theoretical Biology* 389, 47-59.
#'
#'   Domínguez-García, V., Dakos, V. and Kéfi, S. (2019) Unveiling dimensions of stability in
#'   complex ecological networks. *PNAS* 116, 25714-25720.
#' @seealso [measure_resilience()] for ensembles.
#' @examples
#' result <- resilience(parameterise(benguela, self_limitation = 0.1))
#' result
#' autoplot(result)
#'
#' web <- niche_web(10, 0.15, seed = 2, tolerance = 0.1)
#' resilience(bioenergetic_model(web, hill = 2), all = TRUE)
#' @export
resilience <- function(model, ..., all = FALSE) {
  if (check_flag(all)) {
    check_no_dots(...)
    return(community_stability(model))
  }
  slopes <- steady_jacobian(model, ...)
  invaders <- invading_species(slopes)
  slopes <- survivors_jacobian(slopes)
  outer <- outer_rows(slopes)
  if (length(outer) == 0) refuse("No species is left at the steady state.")
  if (length(invaders) > 0) {
    inform(text_of("This is for the survivors. {.val {few(invaders)}} could invade them."))
  }
  spectrum <- cpp_spectrum(slopes)
  if (spectrum$class != "stable") {
    refuse(c(
      "The steady state is {spectrum$class}, so some displacements never decay.",
      i = "{.fn stability} gives its reactivity. Self-limitation of consumers may stabilise it;
           {.code ?parameterise} shows how to scale that."
    ))
  }
  envelope <- cpp_envelope(slopes, list(counted = outer, end_size = 0.05))
  if (!envelope$resolved) {
    warn(c(
      "An oscillation lasts too many cycles for every peak to be examined.",
      i = "The maximum amplification is at least {signif(envelope$peak, 4)}."
    ))
    envelope$peak <- envelope$peak_time <- NA_real_
  }
  new_object(list(
    return_time = -1 / spectrum$leading, reactivity = outer_reactivity(slopes, spectrum),
    max_amplification = envelope$peak, amplification_time = envelope$peak_time,
    envelope = data.frame(time = envelope$times, amplification = envelope$sizes)
  ), "trophodyn_resilience")
}

#' `resilience()` of the community that a run leaves
#' @param model Any value.
#' @inheritParams refuse
#' @noRd
community_stability <- function(model, call = caller_env()) {
  core <- check_model(model, call = call)
  check_square(model$species$species, call)
  check_not_replicator(model, "A replicator has only shares, so it cannot be pressed.", call)
  warn_of_terms(model)
  table <- plain_table(
    cpp_community_stability(core, list(extinction = removal_thresholds(NULL, model, call = call)))
  )
  if (!table$at_rest) {
    inform("The survivors do not rest at a steady state, so only removals were tried.")
  }
  if (!table$settled) {
    warn(c(
      "Some runs had not settled, so more species may yet be lost.",
      i = "{.fn attractor} shows how the model moves."
    ))
  }
  table
}

#' @export
as.data.frame.trophodyn_resilience <- function(x, ...) {
  numbers <- c("return_time", "reactivity", "max_amplification", "amplification_time")
  fields <- c(
    sapply(numbers, function(name) rlang::is_scalar_double),
    envelope = table_of(numbers = c("time", "amplification"), rows = 3)
  )
  check_object(x, "trophodyn_resilience", "a result of `resilience()`", fields)
  plain_table(unclass(x)[numbers])
}

#' @export
print.trophodyn_resilience <- function(x, ...) {
  shown <- signif(as.data.frame(x), 4)
  print_summary(
    x, paste("Return time:", shown$return_time), paste("Reactivity:", shown$reactivity),
    paste("Maximum amplification:", shown$max_amplification, "at time", shown$amplification_time)
  )
}

#' @export
autoplot.trophodyn_resilience <- function(object, ...) {
  check_no_dots(...)
  peak <- as.data.frame(object)
  peak <- peak[which(peak$amplification_time > 0), ]
  ggplot2::ggplot(object$envelope[-1, ], ggplot2::aes(.data$time, .data$amplification)) +
    ggplot2::geom_hline(yintercept = 1, linetype = "dashed", colour = "grey50") +
    ggplot2::geom_line(colour = plot_colours[["blue"]]) +
    ggplot2::geom_point(
      ggplot2::aes(.data$amplification_time, .data$max_amplification), peak,
      colour = plot_colours[["vermilion"]]
    ) +
    scale_x_log10() +
    ggplot2::labs(x = "Time since the displacement", y = "Largest size, relative to the start") +
    plot_theme()
}

#' Responses to press perturbations
#'
#' Gives the shift in the steady state when biomass of one species is added at a small constant rate
#' (a *press*), once all direct and indirect effects have played out. The responses are minus the
#' inverse of the Jacobian (Yodzis 1988). For a press on growth per unit biomass, multiply them by
#' the pressed species' biomass. You get a warning if the steady state is not stable, since the
#' model would then not go to the shifted state.
#'
#' @inheritParams stability
#' @param state,patch For a [spatial_model()]: a steady state, and the patches that are pressed. The
#'   result then has the response in each `patch`, and the plot shows the mean over patches.
#' @return A data frame of the `pressed` species, the responding `species`, the `response` (biomass
#'   per unit of biomass added per unit time) and the `direct` effect, which is the Jacobian's
#'   entry. `autoplot()` draws it as a matrix.
#' @references Yodzis, P. (1988) The indeterminacy of ecological interactions as perceived through
#'   perturbation experiments. *Ecology* 69, 508-515.
#' @seealso The [method for a recipe][press_response.trophodyn_recipe] says how sure each response
#'   is. [measure_press()] is for ensembles.
#' @examples
#' responses <- press_response(parameterise(benguela, self_limitation = 0.1))
#' responses[responses$pressed == "Seals", ]
#' autoplot(responses)
#' @export
press_response <- function(model, ...) {
  check_given(model)
  UseMethod("press_response")
}

#' @export
press_response.default <- function(model, ...) {
  first <- if (...length() > 0 && !nzchar(rlang::names2(list(...))[1])) ..1
  is_press <- is.character(first) || is.numeric(first) && isTRUE(any(first < 0))
  if (is_model(model) && is_press && setequal(auxiliary_names(model), inner_names(model))) {
    refuse(c(
      "For a model, the second argument is a steady {.arg state}, and not a press.",
      i = "Leave it out. The result has every press, and its column {.field pressed} picks one."
    ))
  }
  slopes <- steady_jacobian(model, ...)
  if (is_model(model)) {
    check_not_replicator(model, "A replicator has only shares, so nothing can be added to it.")
    warn_of_terms(model)
  }
  found <- cpp_press_responses(slopes)
  if (found$class != "stable") {
    invaders <- invading_species(slopes)
    warn(c(
      "The steady state is {found$class}, so the model would not settle at the shifted one.",
      i = if (length(invaders) > 0) {
        "The absent {.val {few(invaders)}} could invade. To press the survivors alone, drop the
         absent species with {.fn remove_species}."
      }
    ))
  }
  species <- rownames(slopes) %||% paste0("sp", seq_len(nrow(slopes)))
  outer <- outer_rows(slopes)
  if (length(outer) < length(species)) {
    species <- species[outer]
    found$responses <- found$responses[outer, outer, drop = FALSE]
    slopes <- slopes[outer, outer, drop = FALSE]
  }
  new_table(plain_table(list(
    pressed = rep(species, each = length(species)), species = rep(species, length(species)),
    response = as.vector(found$responses), direct = as.vector(slopes)
  )), "trophodyn_press")
}

#' @rdname press_response
#' @param object A result of `press_response()`.
#' @param species,pressed The names of the responding and the pressed species to draw, in order.
#'   With `NULL`, the plot has the 40 species that respond most to others, and the 40 that affect
#'   others most.
#' @export
autoplot.trophodyn_press <- function(object, ..., species = NULL, pressed = NULL) {
  check_no_dots(...)
  what <- "a result of `press_response()`"
  check_result(object, "trophodyn_press", what, c("pressed", "species"), "response")
  if (!is.null(object[["patch"]])) {
    pair <- number_groups(object$pressed, object$species)
    object <- replace(
      object[!duplicated(pair), ], "response", list(group_means(object$response, pair))
    )
  }
  size <- abs(object$response) * (object$pressed != object$species)
  rows <- leading_species(species, object$species, size)
  columns <- leading_species(pressed, object$pressed, size)
  caption <- c(
    if (is.null(species)) choice_caption(rows, object$species, "that respond most"),
    if (is.null(pressed)) choice_caption(columns, object$pressed, "with most effect")
  )
  effects <- data.frame(row = object$species, column = object$pressed, value = object$response)
  titles <- c(legend = "Response", x = "Pressed species", y = "Responding species")
  effects_plot(effects, rows, columns, c(rows, columns), titles) +
    ggplot2::labs(caption = if (length(caption) > 0) paste(caption, collapse = " "))
}
