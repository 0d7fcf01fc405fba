#' Assemble a community from a pool of invaders
#'
#' Starts from an empty habitat. Absent species from the species pool arrive one at a time, in small
#' numbers. After each arrival the model runs until its survivors are known, as in [robustness()]. A
#' species that fails or dies out may arrive again. The assembly ends early once the community is
#' *closed*: it rests at a steady state that no absent species can invade.
#'
#' Non-living [pools][add_pool], constant species and species that a term brings in from outside are
#' present from the start. A community that cycles takes long to settle, so give a `duration` if
#' cycles are common. An invader then counts as failed unless it has grown by the end of that time.
#'
#' @param pool A model, whose species are the invaders; a web; or a recipe, from which each
#'   replicate draws its own pool. Webs are made into models as in [measure_dynamics()].
#' @param arrivals Whole number: the most invaders that arrive.
#' @param ... Named arguments for the function `model`, or drivers such as `adaptation`. Unlike
#'   [measure_dynamics()], this function does not try several values of each in turn.
#' @param order `NULL` for arrivals at random, or the names of the species in the order of their
#'   arrival. A name may be repeated.
#' @param residents `NULL`, or the names of the species that are there at first.
#' @param duration Positive number: the time between arrivals; or `NULL` to wait until settled.
#' @param propagule Positive number: an invader's biomass on arrival, as a share of its usual
#'   biomass in the model. An invader always arrives with at least ten times its extinction
#'   threshold.
#' @param replicates Whole number: how many communities to assemble.
#' @inheritParams measure_stability
#' @inheritParams ensemble
#' @return A list of three data frames, each with the column `replicate`, and the `seed`.
#'   `as.data.frame()` gives the one that `table` names.
#'
#'   * `history` has a row for each `arrival`: the `species`, its `growth` per unit of biomass as it
#'     arrived, whether it `established`, the species `lost`, and then the `richness`, the total
#'     `biomass` and whether the run had `settled`.
#'   * `biomass` has the biomass of each `species` that is present after each arrival.
#'   * `communities` has the final `richness`, the numbers of `arrivals` and of `invasions` that
#'     succeeded, whether it is `closed`, and the `status` of its last run.
#'
#'   `autoplot()` draws who was present when, or for several replicates their richness.
#' @seealso `measure_dynamics(arrivals = )`, which assembles a community from each draw of an
#'   ensemble.
#' @examples
#' pool <- bioenergetic_model(niche_web(25, 0.12, seed = 1, tolerance = 0.1), hill = 2)
#' built <- assemble(pool, 80, seed = 1)
#' built
#' autoplot(built)
#'
#' recipe <- niche_recipe(20, 0.12, tolerance = 0.1)
#' assemble(
#'   recipe, 60, model = bioenergetic_model, hill = 2, replicates = 5, seed = 1, threads = 1
#' ) |>
#'   autoplot()
#' @concept invasion
#' @concept assembly
#' @concept colonisation
#' @export
assemble <- function(pool, arrivals = 100, ..., model = NULL, order = NULL, residents = NULL,
                     duration = NULL, propagule = 1e-3, replicates = 1, seed = NULL,
                     threads = NULL) {
  if (has_other_names("assemble", ...names())) {
    return(with_own_names("assemble"))
  }
  call <- environment()
  check_given(pool)
  if (!is.null(order) && !missing(arrivals)) {
    refuse("Give {.arg arrivals} or {.arg order}, not both.")
  }
  request <- assembly_plan(arrivals, duration, propagule)
  request$replicates <- seq_len(check_count(replicates, max = 1e6))
  request$seed <- check_seed(seed)
  threads <- check_threads(threads)
  pools <- assembly_pools(pool, new_builder(model, list(...), NULL, call), request, call)
  names <- pools[[1]]$species$species
  if (length(c(order, residents)) > 0 && length(pools) > 1) {
    refuse(
      "{.arg order} and {.arg residents} name species, so they need one web or model as the pool."
    )
  }
  request$residents <- check_species(residents %||% character(), names, "residents")
  if (!is.null(order)) {
    check_species(unique(order), names, "order")
    request$order <- match(order, names)
  }
  check_limit(
    c(replicates, max(arrivals, length(order)), length(names)), "cells", "The histories",
    "Ask for fewer."
  )
  warn_of_terms(pools[[1]])
  made <- cpp_assemble(lapply(pools, check_model), request, threads)
  parts <- Map(assembly_tables, made, rep_len(pools, replicates), request$replicates)
  tables <- lapply(
    rlang::set_names(names(parts[[1]])),
    function(name) plain_table(bind_rows(lapply(parts, `[[`, name)))
  )
  if (inherits(pool, "trophodyn_recipe")) {
    settings <- replicate_settings(pool, request$replicates)
    tables$communities <- plain_table(c(settings, tables$communities))
  }
  with_notes({
    warn_of_assembly(tables, is.null(duration))
    new_object(c(tables, list(seed = request$seed)), "trophodyn_assembly")
  })
}

#' What C++ takes for an assembly at random from an empty habitat
#' @param arrivals,duration,propagule Any values.
#' @inheritParams refuse
#' @noRd
assembly_plan <- function(arrivals, duration = NULL, propagule = 1e-3, call = caller_env()) {
  list(
    arrivals = check_count(arrivals, max = 1e6, call = call),
    time = removal_duration(duration, call),
    propagule = check_number(propagule, above = 0, max = 1e100, call = call), residents = numeric()
  )
}

#' The models that the replicates take in turn
#' @param pool Any value.
#' @param builder List from `new_builder()`.
#' @param request List with the `seed` and the `replicates`.
#' @inheritParams refuse
#' @noRd
assembly_pools <- function(pool, builder, request, call) {
  build <- function(member) {
    model <- build_model(member, builder, builder$settings, call)
    removal_thresholds(NULL, model, call = call)
    model
  }
  if (inherits(pool, c("foodweb", "trophodyn_model"))) {
    return(list(build(check_member(pool, "pool", call))))
  }
  recipe <- as_recipe(pool, call = call)
  restore_generator <- generator_restorer()
  on.exit(restore_generator())
  lapply(request$replicates, function(replicate) {
    model <- function() build(draw_member(recipe, request$seed, replicate))
    if (replicate == 1) model() else quietly(model())
  })
}

#' One replicate's rows of each table
#' @param made List from `cpp_assemble()`.
#' @param model Its checked model.
#' @param replicate Integer.
#' @noRd
assembly_tables <- function(made, model, replicate) {
  names <- model$species$species
  living <- names %in% living_names(model) & !(model$species[["constant"]] %||% FALSE)
  states <- matrix(c(made$start, made$biomass), length(names))
  present <- states > 0 & living
  steps <- seq_along(made$species)
  at <- which(states > 0, arr.ind = TRUE)
  list(
    history = list(
      replicate = rep(replicate, length(steps)), arrival = steps, species = names[made$species],
      growth = made$growth, established = made$established,
      lost = vapply(steps, function(k) toString(names[present[, k] & !present[, k + 1]]), ""),
      richness = as.integer(colSums(present))[-1], biomass = colSums(states * living)[-1],
      settled = made$settled
    ),
    biomass = list(
      replicate = rep(replicate, nrow(at)), arrival = at[, 2] - 1L, species = names[at[, 1]],
      biomass = states[at]
    ),
    communities = list(
      replicate = replicate, richness = sum(present[, ncol(present)]), arrivals = length(steps),
      invasions = sum(made$established), closed = made$closed, status = made$status
    )
  )
}

#' Warn of assemblies that ended early or did not settle
#' @param tables List of the three tables.
#' @param until_settled Flag: was no duration given?
#' @noRd
warn_of_assembly <- function(tables, until_settled) {
  stopped <- sum(tables$communities$status != "completed")
  if (stopped > 0) {
    warn_and_note(c(
      "{stopped} replicate{?s} ended early, since a run diverged or failed.",
      i = "A species that nothing limits grows without bound. Add self-limitation."
    ))
  }
  unsettled <- sum(!tables$history$settled)
  if (unsettled > 0 && until_settled) {
    warn_and_note(c(
      "The outcome had not settled after {unsettled} arrival{?s}, so more species may yet be lost.",
      i = "A {.arg duration} fixes the time allowed."
    ))
  }
}

#' Check a result of `assemble()`
#' @param x Any value.
#' @inheritParams refuse
#' @noRd
check_assembly <- function(x, call = caller_env()) {
  fields <- list(
    history = table_of("species", c("replicate", "arrival", "richness")),
    biomass = table_of("species", finite = c("replicate", "arrival", "biomass")),
    communities = table_of("status", c("richness", "arrivals", "invasions"), rows = 1)
  )
  check_object(x, "trophodyn_assembly", "a result of `assemble()`", fields, call = call)
}

#' @export
print.trophodyn_assembly <- function(x, ...) {
  ends <- check_assembly(x)$communities
  print_summary(
    x, text_of("Assembly of {nrow(ends)} communit{?y/ies}"),
    paste(span_text(ends$invasions, 6), "of", span_text(ends$arrivals, 6), "arrivals established"),
    paste("Species at the end:", span_text(ends$richness, 6)),
    paste("Closed to invasion:", sum(ends[["closed"]] %in% TRUE), "of", nrow(ends))
  )
}

#' @rdname assemble
#' @param x,object A result of `assemble()`.
#' @param table String: `"history"`, `"biomass"` or `"communities"`.
#' @export
as.data.frame.trophodyn_assembly <- function(x, ..., table = "history") {
  check_assembly(x)[[check_choice(table, c("history", "biomass", "communities"))]]
}

#' @rdname assemble
#' @export
autoplot.trophodyn_assembly <- function(object, ...) {
  check_no_dots(...)
  history <- check_assembly(object)$history
  if (nrow(history) == 0) refuse("No species arrived, so there is no history to draw.")
  if (nrow(object$communities) > 1) {
    return(
      ggplot2::ggplot(
        history, ggplot2::aes(.data$arrival, .data$richness, group = .data$replicate)
      ) +
        ggplot2::geom_step(
          colour = plot_colours[["blue"]], alpha = min(0.8, 2 / sqrt(nrow(object$communities)))
        ) +
        ggplot2::expand_limits(y = 0) +
        ggplot2::labs(
          x = "Arrival", y = "Species present", caption = "A line ends where no species can invade."
        ) +
        plot_theme()
    )
  }
  present <- object$biomass
  names <- rev(unique(c(present$species, history$species)))
  present$species <- factor(present$species, names)
  failed <- history[!history$established %in% TRUE, ]
  failed$species <- factor(failed$species, names)
  ggplot2::ggplot(present, ggplot2::aes(.data$arrival, .data$species)) +
    ggplot2::geom_tile(ggplot2::aes(fill = .data$biomass), height = 0.8) +
    ggplot2::geom_point(data = failed, shape = 4, size = 1.2, colour = "grey40") +
    ggplot2::scale_y_discrete(NULL, drop = FALSE, limits = names) +
    transformed_scale(
      ggplot2::scale_fill_viridis_c, "log10", name = "Biomass", labels = number_labels
    ) +
    ggplot2::labs(x = "Arrival", caption = if (nrow(failed) > 0) "Cross: an invader that failed.") +
    plot_theme()
}
