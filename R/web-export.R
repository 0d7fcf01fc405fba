#' Convert a food web for another package
#'
#' [as_foodweb()] reverses each of these.
#'
#' @param x A web or a [projection()].
#' @param web A web, or a model that has one.
#' @param title String: the community's title.
#' @param mass_unit,density_unit Strings, as cheddar writes them: the community's unit of mass, and
#'   the area or volume that its abundances refer to. If you leave them out, they come from the
#'   web's own `mass_unit` and `biomass_unit`, where it has them. If you give them, a web that
#'   states its units is converted. A web that states none is assumed to be in these units already.
#' @return
#' `as_igraph()`: a directed graph with arrows from resource to consumer. The columns of the web's
#' species and links become attributes. A projection gives an undirected graph with its weights.
#'
#' `as_cheddar()`: a community with `M` from the masses, `N` from biomass over mass, and `category`
#' from `metabolic_type`.
#'
#' `as_fluxweb()`: a list like fluxweb's examples. The matrix `mat` holds the weights if every link
#' has one, and otherwise 1 for each link. The list also has `names` and, where known, `bodymasses`,
#' `biomasses`, their units and `efficiencies`. fluxweb has one efficiency for each resource. If the
#' links from one resource differ in efficiency, `efficiencies` is left out, with a message. The
#' weights of a balanced web are its flows, so give `fluxing()` the argument `bioms.prefs = FALSE`.
#' @examples
#' str(as_fluxweb(tuesday_lake))
#' @examplesIf requireNamespace("igraph", quietly = TRUE)
#' igraph::diameter(as_igraph(ythan))
#' @examplesIf requireNamespace("cheddar", quietly = TRUE)
#' as_cheddar(tuesday_lake, "Tuesday Lake", mass_unit = "kg")
#' @export
as_igraph <- function(x) {
  check_given(x)
  need_package("igraph", "make a graph")
  if (inherits(x, "trophodyn_projection")) {
    return(projection_graph(x))
  }
  web <- web_of(x)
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
  web <- web_of(web)
  call <- environment()
  chosen <- c(mass = !missing(mass_unit), density = !missing(density_unit))
  properties <- list(
    title = check_string(title), M.units = check_string(mass_unit),
    N.units = check_string(density_unit)
  )
  need_package("cheddar", "make a community")
  nodes <- with_notes(list(table = unify_units(known_columns(web$species))))$table
  own_unit <- stated_units(nodes, "mass")[1]
  if (!is.null(nodes[["mass"]]) && !is.null(nodes[["biomass"]])) {
    density <- cheddar_density(nodes, mass_unit, if (chosen[["density"]]) density_unit, call)
    nodes$N <- density$factor * nodes$biomass / nodes$mass
    properties$N.units <- density$unit %||% density_unit
    if (identical(is.na(nodes$N), is.na(nodes$biomass))) nodes[c("biomass", "biomass_unit")] <- NULL
  }
  if (!is.na(own_unit)) {
    if (!chosen[["mass"]]) properties$M.units <- own_unit
    nodes$mass <- nodes$mass * convertible(
      unit_factor(own_unit, properties$M.units), own_unit, call
    )
  }
  nodes$mass_unit <- NULL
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
    "cheddar refused the web.", call
  )
}

#' How biomass over mass becomes cheddar's abundance
#' @param nodes Data frame of species with `mass` and `biomass`.
#' @param mass_unit String: the unit of masses that state none.
#' @param wanted String: the unit of area or volume that the user asked for; or `NULL`.
#' @inheritParams refuse
#' @return List of the `factor` and the `unit` of area or volume, which is `NULL` if not known.
#' @noRd
cheddar_density <- function(nodes, mass_unit, wanted, call) {
  stated <- stated_units(nodes, "biomass")[1]
  if (is.na(stated)) {
    return(list(factor = 1, unit = wanted))
  }
  mass_unit <- given_or(stated_units(nodes, "mass")[1], mass_unit)
  biomass <- parse_unit(stated)
  if (is.na(biomass$grams) && startsWith(stated, paste0(mass_unit, " "))) {
    # The biomass is per something that cannot be converted, such as "per trap", so that is kept.
    return(list(factor = 1, unit = wanted %||% substring(stated, nchar(mass_unit) + 2)))
  }
  mass <- parse_unit(mass_unit)
  factor <- if (biomass$dry == mass$dry) biomass$grams / mass$grams else NA
  if (!is.na(biomass$space)) {
    space <- space_units$name[biomass$space]
    wanted <- wanted %||% if (grepl("[23]", space)) sub("(\\d)", "^-\\1", space) else paste0(
      space, "^-1"
    )
    factor <- factor * space_factor(biomass$space, parse_unit(wanted)$space)
  }
  list(factor = convertible(factor, stated, call), unit = wanted)
}

#' A factor of conversion, or a refusal if there is none
#' @param factor Number or `NA`.
#' @param unit String: the web's unit.
#' @inheritParams refuse
#' @noRd
convertible <- function(factor, unit, call) {
  if (is.na(factor)) {
    refuse(c(
      "Cannot convert the web's {.val {unit}} to the units of the community.",
      i = "Leave out {.arg mass_unit} and {.arg density_unit}, and give the web's masses and
           biomasses as the same kind of mass."
    ), call)
  }
  factor
}

#' @rdname as_igraph
#' @export
as_fluxweb <- function(web) {
  web <- web_of(web)
  core <- core_web(web)
  species <- known_columns(web$species)
  efficiency <- web$links[["efficiency"]]
  efficiencies <- if (!is.null(efficiency)) efficiency[match(seq_len(core$size), core$resource)]
  if (anyNA(efficiency) || any(efficiency != efficiencies[core$resource])) {
    inform("Left out the efficiencies: fluxweb needs the same one on all links from a resource.")
    efficiencies <- NULL
  }
  # fluxweb wants a value even for a species that nothing eats, and makes no use of it.
  uneaten <- is.na(efficiencies)
  if (any(uneaten)) efficiencies[uneaten] <- species[["efficiencies"]][uneaten] %||% 1
  if (!is.null(balance_record(web))) {
    inform(text_of(c(
      "This web is balanced, so {.field mat} holds its flows, which already allow for biomass.",
      "Call {.fn fluxing} with {.code bioms.prefs = FALSE}."
    )))
  }
  parts <- list(
    mat = as.matrix(web, weighted = !is.null(core$weight)), biomasses = species[["biomass"]],
    bodymasses = species[["mass"]], efficiencies = efficiencies, met.rate = species[["met.rate"]],
    names = species$species, mass_unit = species[["mass_unit"]],
    biomass_unit = species[["biomass_unit"]]
  )
  parts[lengths(parts) > 0]
}
