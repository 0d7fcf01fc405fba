#' A model on a landscape of patches
#'
#' Puts a copy of a model in each patch, and lets its species disperse between them. With
#' \eqn{W_{pq}}{W_pq} for the weight of the connection from patch \eqn{q} to \eqn{p}, and \eqn{d_i}
#' for a species' rate of dispersal,
#' \deqn{\frac{dB_{ip}}{dt} = \mathrm{local\ rates} + d_i \sum_q (W_{pq} B_{iq} - W_{qp} B_{ip}).}{
#'   dB_ip/dt = local rates + d_i sum_q (W_pq B_iq - W_qp B_ip).}
#' All patches have the same area. [spatial-questions] lists the analyses that take a spatial model,
#' and `vignette("space")` is a guide.
#'
#' # Patches
#'
#' | `patches` | Connections |
#' |---|---|
#' | a square matrix of numbers, dense or sparse | the matrix is `W[to, from]` |
#' | an igraph | its edges, with any `weight` and `distance` |
#' | a table of `from`, `to`, and perhaps `weight` and `distance` | one for each row, one-way |
#' | `c(rows, columns)` | a grid, in which each cell is joined to the four beside it |
#' | a matrix of `TRUE` and `FALSE` | a grid with holes |
#' | a matrix of the names of habitats, with `NA` for holes | a grid with holes and habitats |
#' | a table of `x`, `y`, and perhaps `patch` and `habitat` | by the `kernel` of their distance |
#'
#' Patches without names are numbered. In a grid, the numbers go down each column in turn. Nothing
#' crosses the edges of a grid, and its first row is at the top.
#'
#' # Dispersal
#'
#' Two factors multiply emigration from a patch. Both are 1 at the model's own steady state.
#'
#' * \eqn{((1 + B / B_0) / 2)^a}, where \eqn{a} is the `density_dependence`. \eqn{B_0} is the
#'   species' biomass at the steady state of one patch, as it was when `density_dependence` was set.
#'   If there is no such state, \eqn{B_0} is the starting biomass.
#' * \eqn{2 / (1 + e^{b g})}{2 / (1 + exp(b g))}, where \eqn{b} is the `avoidance` and \eqn{g} is
#'   the local rate of growth (Ryser et al. 2021).
#'
#' Migrants carry only biomass. They take on the age structure, the foraging and any other such
#' state of the population that they join.
#'
#' # Differences between patches
#'
#' `set_parameters(model, ..., patch = )` changes any parameter or setting in some patches. `patch`
#' takes the patches' names or numbers, a habitat, or `TRUE` or `FALSE` for each patch or cell of
#' the grid. A new value may also have one number for each chosen patch. It may also be a matrix
#' with a row for each chosen patch and columns named by species. The table `parameters` makes such
#' changes when the model is built. An [event()] makes them during a run, with one value for all of
#' its patches.
#'
#' `set_parameters()` also takes `dispersal`, `migrant_survival`, `density_dependence` and
#' `avoidance`, and these:
#'
#' | Parameter | Means |
#' |---|---|
#' | `initial` | the biomasses at the start of a run; 0 leaves a patch to be colonised |
#' | `destroyed` | `TRUE` takes the patch and its connections away |
#' | `closed` | `TRUE` closes the patch to fishing; names of fleets close it to those fleets alone |
#' | `mobility` | how strongly fishing effort moves to where it pays; for all patches at once |
#'
#' Each fleet keeps its total effort, which it shares among its open patches in proportion to
#' (revenue per unit of effort)^`mobility`, as in Ecospace. At the default `mobility` of 0, the
#' effort of closed patches is spread over the open patches. Fish without a price count by weight.
#' In a model without fleets, the whole `harvest` counts as one fleet. To remove effort instead of
#' moving it, set `effort` or `harvest` to 0 in those patches.
#'
#' `remove_links(model, data.frame(from = , to = ))` removes connections, one way for each row.
#'
#' # Size
#'
#' The number of patches times the number of the model's variables may be at most 5 million. The
#' limit is lower for a model of over 25 variables; see [trophodyn-limits]. Replicator models and
#' models with control rules are refused.
#'
#' @param model A model; or a generalized model, which takes only `dispersal` and [stability()].
#' @param patches The landscape, in one of the forms above.
#' @param dispersal Numbers [by species][trophodyn-species], 0 or more, per unit of time; or a
#'   formula in `mass`, such as `~ 0.1 * mass^0.25`. A single number applies to all living species.
#'   Species that a named vector leaves out do not move.
#' @param ... Must be empty.
#' @param parameters `NULL`, or a data frame of values by place. It has a column `patch` or
#'   `habitat`, optionally a column `species`, and a column for each parameter to set. `NA` leaves a
#'   value as it is.
#' @param migrant_survival Numbers by species, from 0 to 1: the share of migrants that arrive. Where
#'   connections have a distance, it is the share that survives each unit of distance.
#' @param density_dependence,avoidance Numbers by species: see "Dispersal".
#' @param mobility Number, 0 or more: how strongly fishing effort moves to where it pays.
#' @param kernel For patches with coordinates: a function from distances to weights, or a number. A
#'   number gives the weights `exp(-distance / kernel)`. `NULL` takes half the mean spacing of the
#'   patches.
#' @param reach Number, for patches with coordinates: the length of the longest connection. `NULL`
#'   takes 7 times `kernel`, or no limit if `kernel` is a function.
#' @param current `NULL`, or two numbers: a current along `x` and `y`, for patches that have those
#'   coordinates. On a grid, a species then drifts at its `dispersal` times the current.
#' @param x,object A spatial model.
#' @param table String: `"patches"`, `"connections"`, `"dispersal"`, or the `"parameters"` that
#'   differ between patches.
#' @return A spatial model. Its `$model` is the model of one patch. `autoplot()` draws the
#'   landscape.
#' @references
#' Ryser, R., Hirt, M. R., Häussler, J., Gravel, D. and Brose, U. (2021) Landscape heterogeneity
#' buffers biodiversity of simulated meta-food-webs under global change through rescue and drainage
#' effects. *Nature Communications* 12, 4716.
#'
#' Walters, C., Pauly, D. and Christensen, V. (1999) Ecospace: prediction of mesoscale spatial
#' patterns in trophic relationships of exploited ecosystems. *Ecosystems* 2, 539-554.
#' @seealso [landscape_recipe()] for random landscapes.
#' @examples
#' web <- foodweb(data.frame(resource = "hare", consumer = "lynx"))
#' model <- flow_model(web, "type2", capacity = 2, efficiency = 0.5, mortality = 0.2)
#' map <- matrix("forest", 12, 20)
#' map[, 15:20] <- "heath"
#' map[4:9, 7:9] <- NA
#' land <- spatial_model(model, map, c(hare = 0.05, lynx = 0.5)) |>
#'   set_parameters(capacity = 0.8, patch = "heath") |>
#'   set_parameters(initial = c(lynx = 0), patch = 13:222)
#' land
#' autoplot(simulate(land, times = 0:4 * 15, threads = 1))
#' @aliases dispersal metacommunity patches space Ecospace
#' @concept dispersal
#' @concept metacommunity
#' @concept marine reserve
#' @order 1
#' @export
spatial_model <- function(model, patches, dispersal, ..., parameters = NULL, migrant_survival = 1,
                          density_dependence = 0, avoidance = 0, mobility = 0, kernel = NULL,
                          reach = NULL, current = NULL) {
  call <- environment()
  check_given(model)
  check_given(patches)
  check_given(dispersal)
  check_no_dots(...)
  model <- check_local_model(model)
  given <- intersect(c(dispersal_parameters, "mobility"), names(match.call()))
  with_notes({
    landscape <- as_landscape(patches, kernel, reach, call)
    if (!is.null(current)) landscape <- with_current(landscape, current, call)
    check_patch_count(nrow(landscape$patches), call, length(variable_names(model)))
    names <- model$species$species
    moves <- list(dispersal = 0, migrant_survival = 1, density_dependence = 0, avoidance = 0)
    space <- new_object(c(landscape, list(
      model = model,
      moves = plain_table(c(list(species = names), lapply(moves, rep, length(names)))),
      local = list(), mobility = 0, notes = character()
    )), "trophodyn_spatial")
    space <- change_space(space, mget(given), NULL, call)
    further <- setdiff(names(space$patches), c("patch", "x", "y", "habitat"))
    own <- intersect(further, settable_in_space(space))
    note_species(setdiff(further, own), "Kept, but did not use, the patches' columns")
    if (length(own) > 0) space <- with_parameter_table(space, space$patches[c("patch", own)], call)
    if (!is.null(parameters)) space <- with_parameter_table(space, parameters, call)
    space
  })
}

dispersal_parameters <- c("dispersal", "migrant_survival", "density_dependence", "avoidance")

is_spatial <- function(x) !missing(x) && inherits(x, "trophodyn_spatial")
is_generalized <- function(x) inherits(x, "trophodyn_generalized")

#' Check a model that is to be put in each patch
#' @param model Any value.
#' @inheritParams refuse
#' @noRd
check_local_model <- function(model, call = caller_env()) {
  if (is_generalized(model)) {
    cpp_check_generalized(check_generalized(model, call = call))
    return(model)
  }
  check_model(model, call = call)
  check_not_replicator(model, "A replicator has only shares, which cannot disperse.", call)
  check_uncontrolled(model, call)
  upgrade(model)
}

#' Check a spatial model
#' @param x Any value.
#' @param specific Flag: refuse a spatial model that was made from a generalized model?
#' @inheritParams check_object
#' @noRd
check_spatial <- function(x, specific = TRUE, arg = caller_arg(x), call = caller_env()) {
  count <- NROW(x[["patches"]])
  is_by_patch <- function(cells) is.matrix(cells) && !anyNA(cells) && ncol(cells) == count
  fields <- list(
    model = function(model) is.list(check_local_model(model, call)),
    patches = function(table) table_of(rows = 1)(table) && length(table[["patch"]]) == count,
    connections = function(table) {
      table_of(finite = c("from", "to", "weight", "distance"))(table) &&
        all(c(table$from, table$to) %in% seq_len(count), table$weight >= 0)
    },
    moves = function(table) {
      table_of("species", finite = dispersal_parameters)(table) &&
        identical(table$species, x$model$species$species)
    },
    local = function(local) is.list(local) && all(vapply(local, is_by_patch, NA)),
    start = function(start) {
      is.null(start) || is_by_patch(start) && all_from(start, 0, count * nrow(x$moves))
    },
    closed = function(closed) is.null(closed) || is_by_patch(closed) && is.logical(closed),
    destroyed = function(lost) is.null(lost) || rlang::is_logical(lost, count) && !anyNA(lost),
    mobility = function(mobility) all_from(mobility, 0, 1), notes = is.character
  )
  check_object(x, "trophodyn_spatial", "a model from `spatial_model()`", fields, arg, call)
  if (specific && is_generalized(x$model)) {
    refuse("A generalized model on a landscape takes only {.fn stability}.", call)
  }
  invisible(x)
}

#' The patches that are not destroyed
#' @param space A checked spatial model.
#' @noRd
standing_patches <- function(space) which(!space[["destroyed"]] %||% logical(nrow(space$patches)))

#' Where a run starts, as a matrix of variables by patches
#' @inheritParams standing_patches
#' @noRd
space_start <- function(space) {
  start <- matrix(
    usual_state(space$model), length(variable_names(space$model)), nrow(space$patches)
  )
  if (!is.null(space[["start"]])) start[seq_len(nrow(space$start)), ] <- space$start
  start
}

#' By species, a usual biomass, which is never 0; and the threshold of local extinction
#' @param state Matrix of variables by patches.
#' @inheritParams standing_patches
#' @noRd
space_usual <- function(space) {
  usual <- reference_state(space$model)[seq_len(nrow(space$moves))] %||% NA
  usual <- given_or(
    replace(usual, usual == 0, NA) + numeric(nrow(space$moves)), highest(space, space_start(space))
  )
  unname(replace(usual, usual == 0, min(usual[usual > 0], 1)))
}

highest <- function(space, state) apply(state[seq_len(nrow(space$moves)), , drop = FALSE], 1, max)

space_thresholds <- function(space, state) {
  unname(
    space$model[["extinction"]] %||% cpp_usual_thresholds(highest(space, state), space_usual(space))
  )
}

#' A spatial model as C++ takes it, without its destroyed patches
#' @param threshold Numeric vector by species.
#' @param fished Flag: should it share out the effort, even if none moves?
#' @inheritParams standing_patches
#' @inheritParams refuse
#' @noRd
space_core <- function(space, threshold = 0, fished = moves_effort(space), call = caller_env()) {
  kept <- standing_patches(space)
  if (length(kept) == 0) refuse("Every patch is destroyed.", call)
  ends <- space$connections
  ends[c("from", "to")] <- lapply(ends[c("from", "to")], match, kept)
  local <- lapply(space$local, function(values) values[, kept, drop = FALSE])
  moves <- space$moves
  list(model = check_model(space$model, call = call), space = list(
    patches = length(kept), connections = lapply(ends, `[`, !is.na(ends$from + ends$to)),
    dispersal = moves$dispersal, survival = moves$migrant_survival,
    density = moves$density_dependence, avoidance = moves$avoidance, usual = space_usual(space),
    crowded = moves[["B0"]] %||% rep(1, nrow(moves)), threshold = rep_len(threshold, nrow(moves)),
    local = if (length(local) > 0) rlang::set_names(local, core_names(names(local), space$model)),
    fishing = if (fished) fishing_core(space, kept, call)
  ))
}

#' @export
print.trophodyn_spatial <- function(x, ...) {
  check_spatial(x, FALSE)
  moving <- x$moves$dispersal[x$moves$dispersal > 0]
  lost <- nrow(x$patches) - length(standing_patches(x))
  closed <- if (!is.null(x[["closed"]])) sum(colSums(x$closed) > 0) else 0
  print_summary(
    x, text_of(c(
      "Spatial model: {length(living_names(x$model))} species on",
      "{with_commas(nrow(x$patches))} {cli::qty(nrow(x$patches))}patch{?es}"
    )),
    paste("One-way connections:", with_commas(nrow(x$connections))),
    if (length(moving) > 0) {
      paste("Dispersal:", span_text(moving), "in", length(moving), "species")
    } else {
      "No species disperses"
    },
    if (length(x$local) > 0) paste("Differing by patch:", toString(names(x$local))),
    if (lost > 0) paste("Destroyed patches:", lost),
    if (closed > 0) paste("Patches closed to fishing:", closed),
    if (x$mobility > 0) paste("Mobility of effort:", x$mobility)
  )
}

#' @rdname spatial_model
#' @export
as.data.frame.trophodyn_spatial <- function(x, ..., table = "patches") {
  labels <- check_spatial(x, FALSE)$patches$patch
  switch(check_choice(table, c("patches", "connections", "dispersal", "parameters")),
    patches = plain_table(c(
      x$patches, Filter(length, list(
        destroyed = x[["destroyed"]], closed = if (!is.null(x[["closed"]])) colSums(x$closed) > 0
      ))
    )),
    connections = replace(x$connections, 1:2, lapply(x$connections[1:2], function(at) labels[at])),
    dispersal = x$moves,
    parameters = differences_table(x)
  )
}

#' A spatial model without some connections
#' @param space,links Any values.
#' @inheritParams refuse
#' @noRd
remove_connections <- function(space, links, call = caller_env()) {
  check_spatial(space, FALSE, "x", call)
  space$connections <- space$connections[-connection_rows(links, space, "links", call), ]
  space
}

#' For each row of a user's table of `from` and `to`, its row of the connections
#' @inheritParams check_patches
#' @param links Any value.
#' @noRd
connection_rows <- function(links, space, arg, call) {
  if (!is.data.frame(links) || !all(c("from", "to") %in% names(links)) || nrow(links) == 0) {
    refuse(c(
      "For a spatial model, {.arg {arg}} must be a table of {.field from} and {.field to}.",
      i = "To change who eats whom, edit the model before {.fn spatial_model}."
    ), call)
  }
  known <- as.data.frame(space, table = "connections")
  label <- function(table) paste(table$from, "->", table$to)
  rows <- match(label(links), label(known))
  refuse_culprits(
    label(links)[is.na(rows)], "There is no connection",
    "They are listed in {.code as.data.frame(model, table = \"connections\")}.", call
  )
  rows
}

#' Refuse a spatial model, or its run, where only one patch will do
#' @inheritParams check_object
#' @noRd
refuse_spatial <- function(arg, call) {
  refuse(c(
    "{.arg {arg}} is on a landscape of patches, which this does not take.",
    i = "{.code ?`spatial-questions`} lists what does. Edit or analyse the model of one patch before
         {.fn spatial_model}."
  ), call)
}
