# Removing species, patches or connections from a landscape, and what the region then loses.

#' `robustness()` and `secondary_extinctions()` of a spatial model
#' @param method,duration,extinction,rewiring Any values.
#' @inheritParams remove_in_space
#' @noRd
spatial_removals <- function(space, targets, of, options, method, duration, extinction, rewiring,
                             call = caller_env()) {
  if (!is.null(rewiring) || !identical(method %||% "dynamic", "dynamic")) {
    refuse("On a landscape the {.arg method} is dynamic, and there is no {.arg rewiring}.", call)
  }
  remove_in_space(
    space, targets, of, c(options, list(duration = duration, extinction = extinction)), call
  )
}

#' `spatial_removals()`, once the method is checked
#' @param targets Any value: what to remove; or `NULL` to go `by` a rule.
#' @param of String: `"species"`, `"patches"` or `"connections"`.
#' @param options List of `by`, `seed`, `duration`, `extinction`, and whether all go `together`.
#' @inheritParams change_space
#' @noRd
remove_in_space <- function(space, targets, of, options, call) {
  check_spatial(space, arg = "x", call = call)
  check_unforced(space$model, call)
  if (!is.null(options$extinction)) space <- change_space(space, options["extinction"], NULL, call)
  duration <- removal_duration(options$duration, call)
  warn_of_terms(space$model)
  names <- space$moves$species
  living <- names %in% living_names(space$model)
  items <- removal_items(space, targets, of, options, call)
  groups <- if (options$together) list(unlist(items$order)) else items$order
  now <- settled_region(space, space_start(space), duration, call)
  present <- function(state) living & highest(space, state) > 0
  had <- present(space_start(space))
  lost_at <- function(step, gone, cause) {
    list(species = names[gone], step = rep(step, sum(gone)), cause = rep(cause, sum(gone)))
  }
  lost <- list(lost_at(0L, had & !present(now$state), "initial"))
  steps <- list(c(list(step = 0L, removed = 0L), region_summary(space, now, present(now$state))))
  for (group in groups) {
    before <- present(now$state)
    if (!any(before) || of == "species" && !any(before[group])) next
    state <- now$state
    taken <- of == "species" & before & seq_along(names) %in% group
    state[which(taken), ] <- 0
    # This keeps out a species that a term would bring back.
    space$model <- with_edits(space$model, new_edits("constant", which(taken), 0, 1))
    if (of == "patches") space <- with_destruction(space, TRUE, group, call)
    if (of == "connections") space$connections$weight[group] <- 0
    now <- settled_region(space, state, duration, call)
    step <- length(steps)
    secondary <- before & !taken & !present(now$state)
    lost <- c(lost, list(lost_at(step, taken, "removed"), lost_at(step, secondary, "secondary")))
    count <- if (!options$together) 1L else if (of == "species") sum(taken) else length(items$order)
    so_far <- list(step = step, removed = steps[[step]]$removed + count)
    steps[[step + 1]] <- c(so_far, region_summary(space, now, present(now$state)))
  }
  lost <- plain_table(bind_rows(lost))
  steps <- plain_table(bind_rows(steps))
  steps$secondary <- cumsum(c(0L, tabulate(lost$step[lost$cause == "secondary"], nrow(steps) - 1)))
  total <- if (of == "species") steps$surviving[1] else items$total
  half <- steps$removed[steps$surviving <= steps$surviving[1] / 2][1] / total
  result <- new_object(list(
    extinctions = lost, steps = plain_table(steps, c("step", "removed", "secondary", "surviving")),
    r50 = if (options$together) NA_real_ else half, method = "dynamic", of = of, total = total
  ), "trophodyn_removal")
  with_notes({
    warn_of_removals(result, character(), character(), is.null(options$duration))
    result
  })
}

#' What can be removed: the `total`, and their `order` as a list of positions
#' @inheritParams remove_in_space
#' @noRd
removal_items <- function(space, targets, of, options, call) {
  ends <- space$connections
  count <- nrow(space$patches)
  # The two directions between a pair of patches go together.
  pair <- number_groups(pmin(ends$from, ends$to), pmax(ends$from, ends$to))
  items <- switch(of,
    species = as.list(which(space$moves$species %in% living_names(space$model))),
    patches = as.list(standing_patches(space)),
    connections = unname(split(seq_along(pair), pair))
  )
  arg <- if (options$together) "remove" else "order"
  order <- if (!is.null(targets)) {
    switch(of,
      species = as.list(check_species(targets, space$moves$species, arg, call)),
      patches = as.list(check_patches(targets, space, arg, call)),
      connections = items[unique(pair[connection_rows(targets, space, arg, call)])]
    )
  } else if (options$by == "random") {
    restore_generator <- generator_restorer()
    on.exit(restore_generator())
    set.seed(options$seed, "Mersenne-Twister", "Inversion", "Rejection")
    items[sample.int(length(items))]
  } else {
    links <- if (of == "species") fluxes(space$model, usual_state(space$model), table = TRUE)
    size <- switch(of,
      species = tabulate(
        match(c(links$resource, links$consumer), space$moves$species), nrow(space$moves)
      ),
      patches = c(
        rowsum(c(ends$weight, ends$weight, numeric(count)), c(ends$from, ends$to, seq_len(count)))
      ),
      connections = ends$weight
    )
    size <- vapply(items, function(at) sum(size[at]), 1)
    items[order(size, decreasing = options$by == "most_connected")]
  }
  list(order = order, total = length(items))
}

#' The `state` in which a run ends, and whether it had `settled`
#' @param duration Number; 0 to run until the model has settled.
#' @inheritParams settle_space
#' @noRd
settled_region <- function(space, state, duration, call) {
  if (length(standing_patches(space)) == 0) {
    return(list(state = 0 * state, settled = TRUE))
  }
  # A slight displacement lets the run leave an unstable steady state, or a uniform one.
  species <- row(state) <= nrow(space$moves) & row(state) %in% moving_variables(space$model)
  state <- state * (1 + 0.01 * species * sin(seq_along(state)^2))
  if (duration > 0) {
    initial <- `colnames<-`(t(state), variable_names(space$model))
    run <- quietly(
      without_doubts(simulate(space, times = c(0, duration), initial = initial, rtol = 1e-6))
    )
    state <- unname(t(last_space_state(run)))
    return(list(
      state = state,
      settled = ask_space(space, space_core(space, call = call), state, "imbalance") < 1e-4
    ))
  }
  found <- settle_space(space, state, TRUE, call)
  if (found$outcome == "diverged") {
    refuse("A biomass grows without bound. Add self-limitation.", call)
  }
  if (found$outcome == "settled") {
    return(list(state = found$state, settled = TRUE))
  }
  # The steady state of a model that keeps moving may have species that its runs lose.
  list(
    state = replace(state, col(state) %in% standing_patches(space), found$average), settled = FALSE
  )
}

#' One step's row of a removal
#' @param now List from `settled_region()`.
#' @param present Logical vector by species.
#' @inheritParams standing_patches
#' @noRd
region_summary <- function(space, now, present) {
  biomass <- now$state[which(present), standing_patches(space), drop = FALSE]
  least <- space_thresholds(space, now$state)[present]
  list(
    surviving = sum(present), local = sum(biomass > least) / max(ncol(biomass), 1),
    biomass = sum(biomass), settled = now$settled
  )
}
