#' A web from the nodes and arrows of a graph
#'
#' A node column `ECO` marks an ecosystem flow network, as in Ulanowicz's collection: 1 is living,
#' 2 non-living, and 3 to 5 are input, output and respiration.
#' @param graph List of:
#'   * `nodes`, a data frame whose first column holds the names;
#'   * `edges`, a data frame whose first two columns are the rows of `nodes` at each edge's ends;
#'   * `directed`, a flag;
#'   * `settled`, a flag: are the arrows known to run from resource to consumer?
#'   * `relations`, a flag: does the column `relation` separate several networks?
#' @param species Data frame or `NULL`.
#' @param reading List from `new_reading()`, with the flag `may_be_empty` if a flow network need
#'   have no feeding link.
#' @noRd
web_from_graph <- function(graph, species, reading) {
  nodes <- graph$nodes
  links <- graph$edges
  if (nrow(links) == 0) refuse("The web is empty: the graph has no edge.", reading$call)
  kinds <- unique(if (isTRUE(graph$relations)) links[["relation"]])
  if (length(kinds) > 1 && length(reading$relation) == 0) {
    kinds <- kinds[order(stringi::stri_detect_regex(kinds, other_relations))]
    refuse(c(
      "The network has {length(kinds)} relations, not all of which need be feeding:
       {.val {few(kinds)}}.",
      i = "Choose one or more, as in {.code {relation_example(kinds[1])}}."
    ), reading$call)
  }
  names <- as_names(nodes[[1]], "node", NULL, reading$call)
  nodes[[1]] <- names <- number_repeats(if (reading$files) clean_names(names) else names)
  nodes <- assign_role(nodes, 1L, "species")
  reversed <- identical(reading$from, "consumer")
  links <- assign_role(assign_role(links, 1L + reversed, "resource"), 2L - reversed, "consumer")
  kind <- as.character(nodes[["ECO"]])
  flows <- length(kind) > 0 && all(kind %in% 1:5)
  if (flows) {
    others <- other_flows(links, kind, names, reading)
    links <- links[feeding_flows(links, kind, names, reading$recycling), , drop = FALSE]
    nodes$living <- kind == "1"
    nodes <- nodes[kind %in% 1:2, names(nodes) != "ECO", drop = FALSE]
    reading$flows <- reading$recycling
    if (nrow(links) == 0) {
      empty <- c(
        "The web is empty: no flow enters a living compartment from another.",
        i = if (!reading$recycling) "{.code recycling = TRUE} keeps the flows into non-living ones."
      )
      if (isTRUE(reading$may_be_empty)) warn_and_note(empty) else refuse(empty, reading$call)
    }
  }
  for (end in c("resource", "consumer")) links[[end]] <- names[links[[end]]]
  if (reading$files) attr(nodes, "style") <- attr(links, "style") <- number_style()
  if (is.null(species)) reading$columns["species"] <- "species"
  reading$assumed <- is.null(reading$from) && !flows && !isTRUE(graph$settled)
  web <- web_from_tables(links, species %||% nodes, reading, nodes = nodes$species)
  if (flows) {
    rows <- match(name_key(web$species$species), name_key(names))
    rows <- given_or(match(web$species$species, names), rows)
    others <- others[!names(others) %in% names(web$species)]
    web$species[names(others)] <- lapply(others, `[`, rows)
  }
  if (reading$assumed) {
    if (!graph$directed) {
      warn_and_note(c(
        "The graph has undirected edges, so it need not record who eats whom.",
        i = "If the first node of every edge is the resource, say {.code from = \"resource\"}."
      ))
    }
    note_direction(web, "arrows run from resource to consumer", "consumer")
  }
  web
}

#' Which flows of an ecosystem network are links of its web
#' @param links Data frame of `resource` and `consumer`, as node numbers.
#' @param kind Character vector: the `ECO` code of each node.
#' @param names Character vector of node names.
#' @param recycling Flag: keep flows into non-living compartments?
#' @noRd
feeding_flows <- function(links, kind, names, recycling) {
  outside <- !kind %in% 1:2
  inside <- !outside[links$resource] & !outside[links$consumer]
  if (any(outside)) {
    add_note(c(
      "{.val {few(names[outside])}} {?is/are} not species. Their {sum(!inside)} flow{?s} {?is/are}",
      "kept in {.code $species}."
    ))
  }
  returning <- inside & kind[links$consumer] == "2" & !recycling
  if (any(returning)) {
    add_note(c(
      "Kept {sum(returning)} flow{?s} into the non-living {.val {few(names[kind == '2'])}} in",
      "{.code $species} for {.fn mass_balance}, and not as links, since that is not feeding."
    ))
  }
  inside & !returning
}

#' The flows of an ecosystem network that are not links of its web, as columns by node
#' @inheritParams feeding_flows
#' @param reading List from `new_reading()`.
#' @noRd
other_flows <- function(links, kind, names, reading) {
  column <- find_column(names(links), "weight", reading$columns, reading$call)
  if (is.na(column)) {
    return(list())
  }
  if (reading$files) attr(links, "style") <- number_style()
  labels <- paste(names[links$resource], "->", names[links$consumer])
  flow <- table_numbers(links, column, labels, reading)
  total <- function(chosen, end) sum_by(flow[chosen], links[[end]][chosen], length(names))
  into <- function(nodes) total(links$consumer %in% nodes, "resource")
  pools <- if (!reading$recycling) which(kind == "2")
  c(
    if (any(kind %in% 3:5)) {
      list(
        import = total(kind[links$resource] == "3", "consumer"), export = into(which(kind == "4")),
        respiration = into(which(kind == "5"))
      )
    },
    stats::setNames(lapply(pools, into), passage_columns("to", names[pools]))
  )
}
