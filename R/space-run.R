# A run on a landscape: the object, its tables, and its diversity and synchrony.

#' Make a run on a landscape
#' @param result List from `run_stages()`.
#' @inheritParams run_stages
#' @inheritParams standing_patches
#' @noRd
new_spatial_run <- function(result, space, times, thresholds) {
  model <- space$model
  names <- variable_names(model)
  labels <- space$patches$patch
  columns <- list(
    biomass = space$moves$species, auxiliary = auxiliary_names(model), catch = space$moves$species,
    effort = space_fleets(model)
  )
  cells <- lapply(rlang::set_names(names(columns)), function(name) {
    if (length(result[[name]]) > 0) {
      `dimnames<-`(result[[name]], list(NULL, labels, columns[[name]]))
    }
  })
  turnovers <- result$turnovers
  passed <- function(colonised) {
    rows <- order(turnovers$time)
    rows <- rows[turnovers$colonised[rows] == colonised]
    at <- turnovers$position[rows] - 1
    plain_table(list(
      time = turnovers$time[rows], patch = labels[at %/% length(names) + 1],
      species = names[at %% length(names) + 1]
    ))
  }
  counts <- c("steps", "stiff_steps", "rejections", "evaluations", "factorisations")
  times <- times[seq_len(nrow(cells$biomass))]
  new_object(c(list(status = result$status, times = times), cells, list(
    extinctions = passed(FALSE), colonisations = passed(TRUE),
    stopped = if (result$status != "completed") {
      list(
        time = result$end_time, species = names[(result$culprit - 1) %% length(names) + 1],
        reason = if (result$status == "diverged") {
          "unbounded"
        } else {
          if (result$out_of_steps) "max_steps" else "step_size"
        }
      )
    },
    extinction = stats::setNames(thresholds, space$moves$species),
    solver = stats::setNames(result$counts, counts), model = space
  )), "trophodyn_spatial_run")
}

#' Check a run on a landscape
#' @param x Any value.
#' @inheritParams check_object
#' @noRd
check_spatial_run <- function(x, arg = caller_arg(x), call = caller_env()) {
  is_output <- function(cells) {
    is.double(cells) && length(dim(cells)) == 3 && is.character(dimnames(cells)[[3]]) &&
      all(dim(cells)[1:2] == c(length(x$times), nrow(x$model$patches)))
  }
  optional <- function(cells) is.null(cells) || is_output(cells)
  fields <- list(
    model = function(space) is.list(check_spatial(space, arg = arg, call = call)),
    status = function(status) rlang::is_string(status, c("completed", "diverged", "failed")),
    times = function(times) length(times) > 0 && all_from(times, -Inf, length(times)),
    biomass = function(cells) {
      is_output(cells) && identical(dimnames(cells)[[3]], x$model$moves$species)
    },
    auxiliary = optional, catch = optional, effort = optional,
    extinctions = table_of("species", "time"), colonisations = table_of("species", "time"),
    extinction = function(thresholds) all_from(thresholds, 0, nrow(x$model$moves))
  )
  check_object(x, "trophodyn_spatial_run", "a run of a spatial model", fields, arg, call)
}

#' One time of an array of times by patches by names, as a matrix; and the state at a run's end
#' @param cells Array, or `NULL`.
#' @param row Integer.
#' @param run A checked run.
#' @noRd
at_time <- function(cells, row) {
  if (!is.null(cells)) array(cells[row, , ], dim(cells)[-1], dimnames(cells)[-1])
}

last_space_state <- function(run) {
  cbind(at_time(run$biomass, length(run$times)), at_time(run[["auxiliary"]], length(run$times)))
}

#' By patch and living species: is it there at one time?
#' @inheritParams at_time
#' @noRd
occupancy <- function(run, row) {
  biomass <- at_time(run$biomass, row)
  present <- biomass > 0 & biomass >= rep(run$extinction, each = nrow(biomass))
  present[, living_names(run$model$model), drop = FALSE]
}

#' @export
print.trophodyn_spatial_run <- function(x, ...) {
  check_spatial_run(x)
  present <- occupancy(x, length(x$times))
  lost <- intersect(x$extinctions$species, colnames(present)[colSums(present) == 0])
  print_summary(
    NULL, text_of(c(
      "Run of {ncol(present)} species on {with_commas(nrow(present))}",
      "{cli::qty(nrow(present))}patch{?es} from time {signif(x$times[1], 6)} to",
      "{signif(max(x$times), 6)}: {x$status}"
    )),
    if (x$status != "completed") stop_summary(x),
    paste0(
      "Local extinctions: ", with_commas(nrow(x$extinctions)), "; colonisations: ",
      with_commas(nrow(x$colonisations))
    ),
    if (length(lost) > 0) text_of("{length(lost)} extinct in all patches: {.val {few(lost)}}"),
    as.character(x[["notes"]])
  )
  invisible(x)
}

#' @export
as.matrix.trophodyn_spatial_run <- function(x, ...) {
  check_no_dots(...)
  biomass <- check_spatial_run(x)$biomass[, standing_patches(x$model), , drop = FALSE]
  means <- vapply(
    seq_len(dim(biomass)[3]), function(i) rowMeans(biomass[, , i, drop = FALSE]), x$times + 0
  )
  matrix(means, length(x$times), dimnames = list(NULL, dimnames(biomass)[[3]]))
}

#' @rdname spatial-questions
#' @export
as.data.frame.trophodyn_spatial_run <- function(x, ..., table = "biomass") {
  check_spatial_run(x)
  columns <- list(
    biomass = c("species", "biomass"), auxiliary = c("variable", "value"),
    catch = c("species", "catch"), effort = c("fleet", "effort")
  )
  cells <- x[[check_choice(table, c(names(columns), "extinctions", "colonisations"))]]
  if (is.null(cells)) refuse("The run has no {.field {table}} by patch.")
  if (is.data.frame(cells)) {
    return(cells)
  }
  times <- list(time = x$times)
  if (table == "catch") {
    times <- list(from = x$times[-length(x$times)], time = x$times[-1])
    cells <- cells[-1, , , drop = FALSE] - cells[-length(x$times), , , drop = FALSE]
  }
  by_patch_table(cells, times, x$model$patches$patch, columns[[table]])
}

#' An array of rows by patches by names as a long table
#' @param cells Array.
#' @param rows Named list of columns, with a value for each of its rows.
#' @param labels Vector: the patches.
#' @param columns Character vector: what to call its names and its values.
#' @noRd
by_patch_table <- function(cells, rows, labels, columns) {
  sides <- dim(cells)
  plain_table(c(
    lapply(rows, rep_len, length(cells)),
    list(patch = rep_len(rep(labels, each = sides[1]), length(cells))),
    stats::setNames(
      list(rep(dimnames(cells)[[3]], each = sides[1] * sides[2]), as.vector(cells)), columns
    )
  ))
}

#' @export
simulate.trophodyn_spatial_run <- function(object, nsim = 1, seed = NULL, ...) {
  refuse(c(
    "A run on a landscape is continued from its model.",
    i = "Use {.code simulate(run$model, initial = run, times = ...)}, with any lasting events."
  ))
}

#' `persistence()` of a run on a landscape
#' @param run Any value.
#' @inheritParams refuse
#' @noRd
space_diversity <- function(run, call = caller_env()) {
  check_spatial_run(run, call = call)
  standing <- standing_patches(run$model)
  counts <- vapply(seq_along(run$times), function(row) {
    colMeans(occupancy(run, row)[standing, , drop = FALSE])
  }, numeric(length(living_names(run$model$model))))
  counts <- matrix(counts, ncol = length(run$times))
  regional <- as.integer(colSums(counts > 0))
  ever <- union(living_names(run$model$model)[rowSums(counts) > 0], run$extinctions$species)
  new_table(data.frame(
    time = run$times, survivors = regional, persistence = regional / length(ever),
    local = colSums(counts), beta = regional / colSums(counts)
  ), "trophodyn_persistence")
}

#' `variability()` of a run on a landscape
#' @param from Any value.
#' @inheritParams space_diversity
#' @noRd
space_variability <- function(run, from, call = caller_env()) {
  check_spatial_run(run, call = call)
  rows <- which(
    run$times >= check_number(from %||% mean(range(run$times)), arg = "from", call = call)
  )
  if (length(rows) < 3) refuse("Variability needs three times of output from {.arg from} on.", call)
  names <- living_names(run$model$model)
  series <- lapply(names, function(name) matrix(run$biomass[rows, , name], length(rows)))
  measures <- lapply(c(list(Reduce(`+`, series)), series), function(biomass) {
    deviations <- biomass - rep(colMeans(biomass), each = length(rows))
    spread <- c(sum(sqrt(colSums(deviations^2))), sqrt(sum(rowSums(deviations)^2)))
    cv <- spread / sqrt(length(rows) - 1) / mean(rowSums(biomass))
    # In patches at rest, synchrony would measure only the solver's errors.
    synchrony <- if (isTRUE(cv[1] > 1e-7)) (cv[2] / cv[1])^2 else NA_real_
    list(mean = mean(biomass), local = cv[1], regional = cv[2], synchrony = synchrony)
  })
  plain_table(c(list(species = c(NA, names)), bind_rows(measures)))
}
