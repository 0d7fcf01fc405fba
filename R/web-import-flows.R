# Converters from the objects of Rpath and enaR. They read the objects' lists, so that neither
# package need be installed.

#' @rdname as_foodweb
#' @export
as_foodweb.Rpath.params <- function(x, ..., scenario = NULL) {
  check_no_dots(...)
  reading <- new_reading()
  check_intact(is.list(x), "structure", "x")
  base <- check_table(x[["model"]], "x$model")
  diet <- check_table(x[["diet"]], "x$diet")
  check_intact(is_rpath_table(base) && ncol(diet) > 1, "model", "x")
  with_notes({
    groups <- rpath_groups(base, reading)
    labelled <- is.character(diet[[1]])
    cells <- table_matrix(diet, seq_along(diet)[seq_along(diet) > labelled], diet[[1]], reading)
    stanzas <- if (is.list(x[["stanzas"]])) x$stanzas[c("stgroups", "stindiv")]
    if (is.data.frame(stanzas$stindiv) && !all(is.na(stanzas$stindiv[["Group"]]))) {
      stanzas <- lapply(stanzas, check_table, "x$stanzas", reading$call)
      groups <- with_rpath_stanzas(groups, stanzas$stgroups, stanzas$stindiv, reading)
    }
    with_rpath_scenario(web_from_rpath(cells, groups, reading), scenario, reading$call)
  })
}

#' @rdname as_foodweb
#' @export
as_foodweb.Rpath <- function(x, ..., scenario = NULL) {
  check_no_dots(...)
  reading <- new_reading()
  check_intact(is.list(x) && is.character(x[["Group"]]), "Group", "x")
  x <- unclass(x)
  size <- length(x$Group)
  inputs <- c(
    Type = "type", biomass = "Biomass", PB = "PB", QB = "QB", BioAcc = "BA", Unassim = "Unassim"
  )
  for (name in c(inputs, "EE")) check_intact(all_from(x[[name]], -Inf, size), name, "x")
  fleet <- x$type == 3
  dead <- x$type == 2
  widths <- c(DetFate = sum(dead), Landings = sum(fleet), Discards = sum(fleet))
  for (name in names(widths)) {
    fits <- identical(dim(x[[name]]), c(size, widths[[name]]))
    check_intact(fits && all_from(x[[name]], 0, size * widths[[name]]), name, "x")
  }
  check_diet_matrix(x[["DC"]], "x$DC")
  groups <- plain_table(c(
    list(species = unname(x$Group), living = unname(x$type < 2)),
    lapply(inputs, function(name) as.double(x[[name]]))
  ))
  # Rpath does not store the outside input of detritus. The PB of detritus is its total inflow over
  # its biomass, so the outside input is that inflow less what the groups send it.
  lost <- x$Biomass * (x$PB * (1 - x$EE) + x$QB * x$Unassim) * groups$living
  lost[fleet] <- colSums(x$Discards)
  inflow <- (x$PB * x$Biomass)[dead]
  outside <- inflow - colSums(lost * x$DetFate)
  groups$DetInput <- replace(numeric(size), dead, outside * (outside > 1e-9 * inflow))
  rows <- function(name, kept) x[[name]][kept, , drop = FALSE]
  by_fleet <- function(name) `colnames<-`(rows(name, !fleet), x$Group[fleet])
  groups <- with_fishery(
    plain_table(groups[!fleet, ]), rows("DetFate", !fleet), by_fleet("Landings"),
    by_fleet("Discards"), rows("DetFate", fleet)
  )
  with_notes({
    add_note(c(
      "Rpath's balanced model does not record stanzas, so every group is a stock of its own.",
      "If the model has stanzas, convert its parameters: stanzas change the response to fishing."
    ))
    with_rpath_scenario(web_from_rpath(x$DC, groups, reading), scenario, reading$call)
  })
}

#' A web from Rpath's diet matrix, whose rows and columns are matched to groups by position
#' @param cells Matrix with a row for each group and perhaps for imports, and a column for each
#'   living group.
#' @inheritParams web_from_diets
#' @noRd
web_from_rpath <- function(cells, groups, reading) {
  size <- nrow(groups)
  fits <- nrow(cells) %in% (size + 0:1) && ncol(cells) == sum(groups$living)
  check_intact(fits, "table of diets", "x", reading$call)
  whole <- matrix(0, size + 1, size)
  whole[seq_len(nrow(cells)), groups$living] <- given_or(cells, 0)
  groups$import <- whole[size + 1, ]
  web_from_diets(whole[seq_len(size), , drop = FALSE], groups, reading)
}

#' A web from the diets and groups of an Ecopath model
#' @param cells Square matrix `[resource, consumer]`, in the order of the groups.
#' @param groups Data frame.
#' @param reading List from `new_reading()`.
#' @noRd
web_from_diets <- function(cells, groups, reading) {
  names <- groups$species
  refuse_wrong_entries(cells, list(rows = names, columns = names), reading$call)
  at <- which(cells > 0, arr.ind = TRUE, useNames = FALSE)
  links <- list(resource = names[at[, 1]], consumer = names[at[, 2]], weight = cells[at])
  reading$synonyms <- FALSE
  web_from_tables(plain_table(links), groups, reading, nodes = names)
}

#' @rdname as_foodweb
#' @export
as_foodweb.network <- function(x, ..., from = NULL, recycling = FALSE) {
  check_no_dots(...)
  reading <- new_reading(from = from, recycling = recycling)
  check_intact(is.list(x), "structure", "x")
  graph <- or_refuse(network_graph(unclass(x)), "`x` is not a valid network.", reading$call)
  with_notes(web_from_graph(graph, NULL, reading))
}

#' An object of the network package as `web_from_graph()` takes it
#' @param x List.
#' @noRd
network_graph <- function(x) {
  table <- function(items) {
    names <- setdiff(unique(unlist(lapply(items, names))), "na")
    column <- function(name) unlist(lapply(items, function(item) (item[[name]] %||% NA)[1]))
    lapply(rlang::set_names(names), column)
  }
  # A deleted edge leaves a gap in the list.
  edges <- Filter(length, x$mel)
  ends <- lapply(c(from = "outl", to = "inl"), function(end) vapply(edges, `[[`, 1, end))
  stopifnot(length(x$val) > 0, unlist(ends) %in% seq_along(x$val))
  nodes <- table(x$val)
  links <- table(lapply(edges, `[[`, "atl"))
  names <- nodes[["vertex.names"]] %||% seq_along(x$val)
  nodes$vertex.names <- NULL
  if (!is.null(links[["flow"]]) && !is.null(nodes[["input"]])) {
    names(links)[names(links) == "flow"] <- "weight"
    nodes <- ena_nodes(nodes)
  }
  list(
    nodes = plain_table(c(list(name = names), nodes)), edges = plain_table(c(ends, links)),
    directed = isTRUE(x$gal$directed)
  )
}

#' The attributes of enaR's compartments, under our names
#' @param nodes Named list of vectors.
#' @noRd
ena_nodes <- function(nodes) {
  known <- function(name) as.double(nodes[[name]] %||% rep(NA, length(nodes$input)))
  export <- known("export")
  respiration <- known("respiration")
  # Some networks give only `output`, which is the sum of export and respiration.
  rest <- pmax(known("output") - given_or(export, 0) - given_or(respiration, 0), 0)
  living <- given_or(as.logical(known("living")), TRUE)
  own <- list(
    biomass = known("storage"), import = known("input"), export = given_or(export, rest),
    respiration = given_or(respiration, ifelse(is.na(export), 0 * rest, rest)),
    ECO = ifelse(living, "1", "2")
  )
  c(own, nodes[!names(nodes) %in% c(names(own), "storage", "input", "output", "living")])
}
