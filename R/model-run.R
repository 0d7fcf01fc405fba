#' Make a run from what `cpp_simulate()` gives
#' @param result List.
#' @param request List: the checked settings.
#' @param model The model that was run.
#' @param plan List from `plan_events()`, or `NULL`.
#' @noRd
new_run <- function(result, request, model, plan) {
  species <- model$species$species
  by_species <- function(cells) if (length(cells) > 0) `dimnames<-`(cells, list(NULL, species))
  biomass <- by_species(result$biomass)
  individual <- request[["demography"]]$individual
  if (!is.null(individual)) {
    biomass <- in_whole_individuals(biomass, rep(individual, each = nrow(biomass)))
    result$extinction <- pmax(result$extinction, individual / 2)
  }
  times <- request$times[seq_len(nrow(biomass))]
  averages <- if (request$integrals) {
    rbind(biomass[1, ], result$integrals[-1, , drop = FALSE] / (times[-1] - times[1]))
  }
  reasons <- c(overdrawn = result$overdrawn, max_steps = result$out_of_steps, step_size = TRUE)
  counts <- c("steps", "stiff_steps", "rejections", "evaluations", "factorisations")
  run <- new_object(list(
    status = result$status, times = times, biomass = biomass, averages = averages,
    log_biomass = by_species(result$log_biomass), catch = by_species(result$catch),
    extinctions = plain_table(list(
      species = species[result$extinct], time = result$extinction_times
    )),
    stopped = if (result$status != "completed") {
      list(
        time = result$end_time, species = variable_names(model)[result$culprit][1],
        reason = if (result$status == "diverged") "unbounded" else names(which(reasons))[1]
      )
    },
    extinction = stats::setNames(result$extinction, species), divergence = result$divergence,
    solver = stats::setNames(result$counts, counts), model = model, events = plan[["events"]],
    final_model = final_model(plan)
  ), "trophodyn_run")
  run$fleets <- fleet_catches(result$itemised, run, plan[["model"]] %||% model)
  run$controls <- decisions_table(result[["decisions"]], model)
  run$demography <- request[["demography"]][c("area", "individual")]
  if (!is.null(request[["rewiring"]])) {
    run$rewiring <- stats::setNames(request$rewiring$similarity, request$rewiring$rule)
    run$rewired <- rewired_links(result$resources, model)
  }
  if (length(result$auxiliary) > 0) {
    run$auxiliary <- `colnames<-`(result$auxiliary, auxiliary_names(model))
  }
  run
}

#' Check a run's class, version and parts
#' @param run Any value.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
check_run <- function(run, arg = caller_arg(run), call = caller_env()) {
  is_output <- function(x) {
    is.matrix(x) && is.double(x) && nrow(x) == length(.subset2(run, "times")) &&
      !is.null(dimnames(x)[[2]]) && !anyNA(x)
  }
  optional <- function(x) is.null(x) || (is_output(x) && ncol(x) == ncol(run$biomass))
  fields <- list(
    status = function(x) rlang::is_string(x, c("completed", "diverged", "failed")),
    times = function(x) length(x) > 0 && all_from(x, -Inf, length(x)),
    biomass = function(x) is_output(x) && min(x) >= 0, averages = optional, log_biomass = optional,
    auxiliary = function(x) is.null(x) || is_output(x),
    extinctions = function(x) {
      is.data.frame(x) && is.character(.subset2(x, "species")) &&
        all_from(.subset2(x, "time"), -Inf, row_count(x))
    },
    stopped = function(x) {
      run$status == "completed" || (is.list(x) && rlang::is_string(x[["reason"]]) &&
        all_from(x[["time"]], -Inf, 1) && is.character(x[["species"]]))
    }
  )
  check_object(run, "trophodyn_run", "a run from `simulate()`", fields, arg, call)
}

#' One sentence on why a run ended early
#' @param run A checked run that was not completed.
#' @noRd
stop_summary <- function(run) {
  paste0("The run ", run$status, " at time ", signif(run$stopped$time, 6), ": ", text_of(switch(
    run$stopped$reason,
    unbounded = "{.val {run$stopped$species}} grew without bound.",
    overdrawn = "a term would take {.val {run$stopped$species}} below 0.",
    max_steps = "it ran out of steps.",
    "no step was short enough to follow {.val {run$stopped$species}}."
  )))
}

#' @export
print.trophodyn_run <- function(x, ...) {
  check_run(x)
  lost <- intersect(x$extinctions$species, colnames(x$biomass)[x$biomass[length(x$times), ] == 0])
  print_summary(
    NULL, paste0(
      "Run of ", with_commas(ncol(x$biomass)), " species from time ", signif(x$times[1], 6), " to ",
      signif(max(x$times), 6), ": ", x$status
    ),
    if (x$status != "completed") stop_summary(x),
    if (length(lost) == 0) {
      "None extinct"
    } else {
      text_of("{length(lost)} extinct: {.val {few(lost)}}")
    },
    as.character(x[["notes"]])
  )
  invisible(x)
}

#' The trajectory of a run
#'
#' @param x,object A run from [simulate()][simulate.trophodyn_model].
#' @param log Flag. For `as.matrix()`: give natural logarithms, which stay exact where a biomass is
#'   too small for a double? For `autoplot()`: use a logarithmic axis?
#' @param species `NULL`, or the names of the species to draw. Up to 16 are named in the legend;
#'   more are coloured by trophic level, where the model has a web.
#' @param relative Flag: draw each biomass over its value at the start?
#' @param labels The names of the species whose lines to highlight and label, or a flag for all or
#'   none. If there are over 16 species, `NULL` takes the eight that change most.
#' @inheritParams autoplot.foodweb
#' @param against Another run, or a set of runs, to compare with; or `NULL`. Each species then has a
#'   panel, by default the 12 that differ most.
#' @param table String: which table to give. `"biomass"` is the default. `"auxiliary"` gives the
#'   `time`, `variable` and `value` of the model's [auxiliary variables][add_term]. `"fleets"` gives
#'   what each [fleet][drivers] took, and `"controls"` the decisions of any
#'   [control rules][add_control].
#' @param show String: what to draw. `"biomass"` is the default. `"auxiliary"` draws the auxiliary
#'   variables, such as foraging efforts. `"catch"`, `"landings"`, `"discards"` and `"revenue"` draw
#'   that amount for each fleet, per unit of time. Use `species` to narrow any of these.
#' @param ... Not used.
#' @return `as.matrix()` gives time by species; `as.data.frame()` gives the columns `time`,
#'   `species` and `biomass`; `autoplot()` gives a ggplot, in which a cross marks an extinction.
#' @examples
#' model <- parameterise(benguela, self_limitation = 0.1)
#' run <- simulate(model, times = 0:200, initial = equilibrium(model) * 1.5)
#' head(as.data.frame(run))
#' autoplot(run, species = c("Anchovy", "Hakes", "Seals"))
#' autoplot(run, labels = c("Anchovy", "Hakes"), colour = "mass")
#' fished <- simulate(model, times = 0:200, events = event(50, harvest = c(Hakes = 0.05)))
#' autoplot(fished, against = run)
#' @export
as.matrix.trophodyn_run <- function(x, log = FALSE, ...) {
  check_run(x)
  check_no_dots(...)
  if (check_flag(log)) x$log_biomass %||% base::log(x$biomass) else x$biomass
}

#' @rdname as.matrix.trophodyn_run
#' @export
as.data.frame.trophodyn_run <- function(x, ..., table = "biomass") {
  check_run(x)
  if (check_choice(table, c("biomass", "auxiliary", "fleets", "controls")) == "fleets") {
    return(run_fleets(x))
  }
  if (table == "controls") {
    return(run_controls(x))
  }
  cells <- x[[table]]
  if (is.null(cells)) refuse("The run's model has no auxiliary variable.")
  columns <- list(rep(x$times, ncol(cells)), rep(colnames(cells), each = nrow(cells)), c(cells))
  names <- if (table == "biomass") c("species", "biomass") else c("variable", "value")
  plain_table(stats::setNames(columns, c("time", names)))
}
