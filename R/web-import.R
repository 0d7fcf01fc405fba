#' Convert to a food web
#'
#' Makes a web from a matrix, a data frame or another package's object. For the way back see
#' [as.matrix.foodweb()] and [as_igraph()].
#'
#' * A numeric or logical matrix, or a two-way table, has resources in rows and consumers in
#'   columns. Values other than 0 and 1 are weights.
#' * A data frame, tibble or character matrix lists links, with the column names that
#'   [read_foodweb()] knows. A data frame that holds only numbers, apart from the names of its rows,
#'   is read as a matrix.
#' * An igraph graph has arrows from resource to consumer. Its attributes become columns.
#' * In a cheddar community, `M` is the mass and `M` times `N` the biomass, with their units in
#'   `mass_unit` and `biomass_unit`; `category` gives `metabolic_type`.
#' * A fluxweb list has `mat` and may have `names`, `bodymasses`, `biomasses` and `efficiencies`.
#'   Each link gets the efficiency of its resource. Any other vector with a value for each species
#'   becomes a column of the species table.
#' * rglobi's tables and rmangal's networks state who eats whom; see [read_foodweb()].
#' * Rpath's parameters or balanced model, and enaR's flow networks, become webs that are ready for
#'   [mass_balance()]. Only Rpath's parameters hold the stanzas. Any other object of the network
#'   package is taken as a graph.
#'
#' Unless you give `from`, the direction of the links in a matrix or graph has to be assumed. The
#' assumption is reported and checked as in [read_foodweb()]. The web is also checked for the signs
#' of a misreading that are listed there.
#'
#' @param x The object to convert.
#' @param species Data frame of species, as in [foodweb()], or `NULL`.
#' @param ... Arguments of the method.
#' @param scenario `NULL`, or a result of Rpath's `rsim.scenario()` for that model; see [ecosim].
#' @inheritParams read_foodweb
#' @return A web, as from [foodweb()].
#' @examples
#' diets <- rbind(Algae = c(Daphnia = 1, Perch = 0), Daphnia = c(0, 1))
#' as_foodweb(diets, from = "resource")
#' as_foodweb(data.frame(Predator = "Perch", Prey = c("Daphnia", "Roach")))
#' @order 1
#' @export
as_foodweb <- function(x, ...) {
  check_given(x)
  UseMethod("as_foodweb")
}

#' @export
as_foodweb.default <- function(x, ...) {
  refuse(c(
    "Cannot make a web from {describe(x)}.",
    i = "Give a matrix, a data frame, an igraph graph, or an object of cheddar, fluxweb, rmangal,
         Rpath or enaR. Files go to {.fn read_foodweb}."
  ))
}

#' @export
as_foodweb.foodweb <- function(x, ...) {
  check_no_dots(...)
  check_web(x)
  x
}

#' @rdname as_foodweb
#' @export
as_foodweb.matrix <- function(x, species = NULL, ..., columns = NULL, from = NULL, codes = NULL,
                              relation = NULL) {
  check_no_dots(...)
  reading <- new_reading(columns, from, codes = codes, relation = relation)
  if (!is.character(x)) check_diet_matrix(x)
  headed <- ncol(x) %in% 2:3 && link_header_test(columns)(colnames(x) %||% "")
  if (is.character(x) || headed && is.null(rownames(x))) {
    return(as_foodweb(
      as.data.frame(x), species,
      columns = columns, from = from, codes = codes, relation = relation
    ))
  }
  if (!is.null(species)) species <- check_table(species)
  with_notes(web_from_matrix(unclass(x), species, reading, names(dimnames(x))[1] %||% ""))
}

#' @export
as_foodweb.table <- as_foodweb.matrix

#' Refuse what cannot be a diet matrix
#' @param x Any value.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
check_diet_matrix <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (!is.matrix(x) || length(x) == 0 || !(is.numeric(x) || is.logical(x))) {
    refuse("{.arg {arg}} must be a matrix of numbers, not {describe(x)}.", call)
  }
}

#' @rdname as_foodweb
#' @export
as_foodweb.data.frame <- function(x, species = NULL, ..., columns = NULL, from = NULL,
                                  codes = NULL, relation = NULL) {
  check_no_dots(...)
  reading <- new_reading(columns, from, codes = codes, relation = relation)
  table <- check_table(x)
  if (!is.null(species)) species <- check_table(species)
  numeric <- vapply(table, function(v) is.null(dim(v)) && (is.numeric(v) || is.logical(v)), NA)
  rows <- if (is.character(table[[1]])) table[[1]] else if (.row_names_info(x) > 0) rownames(x)
  all_cells <- numeric[1] && (is.character(attr(x, "row.names")) || ncol(table) > 3)
  is_matrix <- ncol(table) > 1 && all(numeric[-1]) && (is.character(table[[1]]) || all_cells) &&
    !link_header_test(columns)(names(table))
  if (!is_matrix) {
    return(with_notes(web_from_links(table, species, reading)))
  }
  values <- do.call(cbind, table[numeric])
  dimnames(values) <- list(rows, names(x)[numeric])
  with_notes(web_from_matrix(values, species, reading, if (numeric[1]) "" else names(table)[1]))
}

#' @rdname as_foodweb
#' @export
as_foodweb.igraph <- function(x, species = NULL, ..., columns = NULL, from = NULL,
                              recycling = FALSE, relation = NULL) {
  check_no_dots(...)
  need_package("igraph", "convert a graph")
  reading <- new_reading(columns, from, recycling = recycling, relation = relation)
  if (!is.null(species)) species <- check_table(species)
  # igraph reads the parts of a graph without checking that they exist.
  check_intact(is.list(x) && length(unclass(x)) >= 9, "structure", "x")
  parts <- function() {
    nodes <- igraph::vertex_attr(x)
    label <- intersect(c("name", "label"), c(names(nodes), ""))[1]
    names <- if (is.na(label)) seq_len(igraph::vcount(x)) else nodes[[label]]
    ends <- igraph::as_edgelist(x, names = FALSE)
    list(
      nodes = plain_table(c(list(name = names), nodes[!names(nodes) %in% label])),
      edges = plain_table(c(list(from = ends[, 1], to = ends[, 2]), igraph::edge_attr(x))),
      directed = igraph::is_directed(x),
      settled = identical(igraph::graph_attr(x, "arrows_from"), "resource")
    )
  }
  graph <- or_refuse(parts(), "`x` is not a valid graph.", reading$call)
  with_notes(web_from_graph(graph, species, reading))
}

cheddar_categories <- c(
  producer = "producer", invertebrate = "invertebrate", vert.ecto = "ectotherm vertebrate",
  vert.endo = "endotherm vertebrate"
)

#' @rdname as_foodweb
#' @export
as_foodweb.Community <- function(x, ..., columns = NULL, relation = NULL) {
  check_no_dots(...)
  reading <- new_reading(columns, relation = relation)
  x <- unclass(x)
  check_intact(is.list(x) && is.list(x[["properties"]]), "properties", "x")
  links <- check_table(x[["trophic.links"]] %||% data.frame(), "x$trophic.links")
  nodes <- check_table(x[["nodes"]], "x$nodes")
  with_notes(web_from_cheddar(links, nodes, x$properties, reading))
}

#' A web from the tables of a cheddar community
#' @param links,nodes Data frames.
#' @param properties List or data frame of the community's properties; or `NULL`.
#' @param reading List from `new_reading()`.
#' @noRd
web_from_cheddar <- function(links, nodes, properties, reading) {
  usual <- c(species = "node", mass = "M")
  usual <- usual[usual %in% names(nodes) & !names(usual) %in% names(reading$columns)]
  reading$columns <- c(reading$columns, usual)
  if ("node" %in% names(nodes)) {
    # cheddar's own `species` is the second half of a Latin name.
    names(nodes)[names(nodes) == "species"] <- "epithet"
  }
  web <- web_from_links(links, nodes, reading)
  species <- web$species
  stated <- function(name) {
    unit <- properties[[name]]
    if (rlang::is_string(unit) && nzchar(unit)) unit
  }
  unit <- if (identical(unname(reading$columns["mass"]), "M")) stated("M.units")
  if (!is.null(unit)) {
    species$mass_unit <- unit
    add_note("Masses are in {.val {unit}}, as the community states.")
  }
  if (identical(unit, "kg") && 12000 %in% species$mass[species$species == "Lutra lutra"]) {
    warn_and_note(c(
      "An otter of 12,000 kg: cheddar labels the Ythan Estuary's grams as kilograms.",
      i = "Use the bundled {.code ythan}, or set {.code web$species$mass_unit} to {.val g}."
    ))
  }
  if (is.numeric(species[["N"]]) && all(is.na(species$biomass))) {
    biomass <- species$mass * species$N
    species$biomass <- replace(biomass, !is.finite(biomass) | biomass <= 0, NA)
    if (!is.null(unit)) species$biomass_unit <- paste(c(unit, stated("N.units")), collapse = " ")
    add_note("Biomass is {.field M} times {.field N}.")
  }
  if (is.character(species[["category"]]) && is.null(species[["metabolic_type"]])) {
    species$metabolic_type <- unname(cheddar_categories[species$category])
  }
  new_foodweb(web$links, species)
}

#' @rdname as_foodweb
#' @export
as_foodweb.list <- function(x, ...) {
  check_no_dots(...)
  call <- environment()
  if (is.null(x[["mat"]])) {
    refuse(c(
      "{.arg x} is a list without the matrix {.field mat} that fluxweb's lists have.",
      i = "For tables of links and species, use {.fn foodweb}."
    ))
  }
  values <- x[["mat"]]
  check_diet_matrix(values, "x$mat")
  size <- nrow(values)
  if (ncol(values) != size) refuse("{.arg x$mat} must be square.")
  roles <- c(names = "species", bodymasses = "mass", biomasses = "biomass")
  fits <- vapply(
    x, function(part) is.atomic(part) && is.null(dim(part)) && length(part) == size, NA
  )
  misfit <- names(x)[!fits & names(x) %in% c(names(roles), "efficiencies") & lengths(x) > 0]
  if (length(misfit) > 0) refuse("{.field {misfit}} must have a value for each of {size} species.")
  species <- lapply(x[fits & names(x) != ""], as.vector)
  names(species) <- ifelse(names(species) %in% names(roles), roles[names(species)], names(species))
  names <- species[["species"]] %||% rownames(values) %||% colnames(values) %||% seq_len(size)
  with_notes({
    species$species <- number_repeats(as_names(names, "species", NULL, call))
    dimnames(values) <- list(species$species, species$species)
    reading <- new_reading(from = "resource", synonyms = FALSE, call = call)
    web <- web_from_matrix(values, plain_table(species), reading)
    if (!is.null(species[["efficiencies"]])) {
      web$links$efficiency <- species$efficiencies[match(web$links$resource, species$species)]
      add_note("Each link has the efficiency of its resource, as fluxweb assumes by default.")
      check_quantities(web, "", call)
    }
    web
  })
}
