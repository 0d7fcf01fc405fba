#' Convert a food web for another package
#'
#' [as_foodweb()] reverses each of these.
#'
#' @param x A web or a [projection()].
#' @param web A web.
#' @param title String: the community's title.
#' @param mass_unit String: the unit that the web's masses are in.
#' @param density_unit String: the space that its biomasses refer to, as cheddar writes it.
#' @return
#' `as_igraph()`: a directed graph with arrows from resource to consumer, and the columns of the two
#' tables as attributes; for a projection, an undirected graph with its weights.
#'
#' `as_cheddar()`: a community with `M` from the masses, `N` from biomass over mass, and `category`
#' from `metabolic_type`.
#'
#' `as_fluxweb()`: a list like fluxweb's examples, of `mat` (weights if every link has one, else 1),
#' `names`, and what is known of `bodymasses`, `biomasses` and `efficiencies`. fluxweb has one
#' efficiency for each resource, so these are left out, with a message, if a resource's links
#' differ.
#' @examples
#' str(as_fluxweb(tuesday_lake))
#' @examplesIf requireNamespace("igraph", quietly = TRUE)
#' igraph::diameter(as_igraph(ythan))
#' @examplesIf requireNamespace("cheddar", quietly = TRUE)
#' as_cheddar(tuesday_lake, "Tuesday Lake", density_unit = "m^-3")
#' @export
as_igraph <- function(x) {
  check_given(x)
  need_package("igraph", "make a graph")
  if (inherits(x, "trophodyn_projection")) {
    return(projection_graph(x))
  }
  web <- check_web(x)
  nodes <- with_notes(list(table = assign_role(known_columns(web$species), 1L, "name")))$table
  graph <- or_refuse(
    igraph::graph_from_data_frame(web$links, vertices = nodes), "igraph refused the web.",
    environment()
  )
  igraph::set_graph_attr(graph, "arrows_from", "resource")
}

#' A species table without `mass` or `biomass` if no species has one
#' @param species Data frame.
#' @noRd
known_columns <- function(species) {
  empty <- vapply(species, function(column) all(is.na(column)), NA)
  plain_table(species[!(empty & names(species) %in% c("mass", "biomass"))], "species")
}

#' @rdname as_igraph
#' @export
as_cheddar <- function(web, title = "Food web", mass_unit = "g", density_unit = "m^-2") {
  check_web(web)
  properties <- list(
    title = check_string(title), M.units = check_string(mass_unit),
    N.units = check_string(density_unit)
  )
  need_package("cheddar", "make a community")
  nodes <- known_columns(web$species)
  if (!is.null(nodes[["mass"]]) && !is.null(nodes[["biomass"]])) {
    nodes$N <- nodes$biomass / nodes$mass
    if (identical(is.na(nodes$N), is.na(nodes$biomass))) nodes$biomass <- NULL
  }
  if (!is.null(nodes[["metabolic_type"]]) && is.null(nodes[["category"]])) {
    category <- names(cheddar_categories)[match(nodes$metabolic_type, cheddar_categories)]
    category[nodes$metabolic_type %in% c("primary producer", "photo-autotroph")] <- "producer"
    nodes$category <- replace(category, is.na(category), "")
  }
  renamed <- c(species = "node", mass = "M", epithet = "species")
  names(nodes) <- ifelse(names(nodes) %in% names(renamed), renamed[names(nodes)], names(nodes))
  properties <- properties[c(TRUE, c("M", "N") %in% names(nodes))]
  or_refuse(
    cheddar::Community(nodes, properties, if (nrow(web$links) > 0) web$links),
    "cheddar refused the web.", environment()
  )
}

#' @rdname as_igraph
#' @export
as_fluxweb <- function(web) {
  check_web(web)
  core <- core_web(web)
  species <- known_columns(web$species)
  efficiency <- web$links[["efficiency"]]
  efficiencies <- if (!is.null(efficiency)) efficiency[match(seq_len(core$size), core$resource)]
  if (anyNA(efficiency) || any(efficiency != efficiencies[core$resource])) {
    report("Left out the efficiencies: fluxweb needs the same one on all links from a resource.")
    efficiencies <- NULL
  }
  # fluxweb wants a value even for a species that nothing eats, and makes no use of it.
  uneaten <- is.na(efficiencies)
  if (any(uneaten)) efficiencies[uneaten] <- species[["efficiencies"]][uneaten] %||% 1
  parts <- list(
    mat = as.matrix(web, weighted = !is.null(core$weight)), biomasses = species[["biomass"]],
    bodymasses = species[["mass"]], efficiencies = efficiencies, met.rate = species[["met.rate"]],
    names = species$species
  )
  parts[lengths(parts) > 0]
}
