# Tables whose rows say which way each link runs: GloBI's with a verb, and Mangal's by convention.

# Verbs in the form that verb_key() gives, and their ids in GloBI's Relations Ontology.
verbs_of_eating <- c(
  "eats", "eat", "preyson", "preysupon", "feedson", "consumes", "grazes", "grazeson", "predatorof",
  "parasiteof", "parasitizes", "parasitises", "parasitoidof", "ectoparasiteof", "endoparasiteof",
  "pathogenof", "hashost", "ate", "feedsupon", "hunts", "predates", "predateson", "kills",
  "browses", "scavenges", paste0("ro000", c(2470, 2439, 2444, 2208, 2632, 2634, 2556, 2454))
)
verbs_of_being_eaten <- c(
  "eatenby", "preyeduponby", "preyedonby", "consumedby", "grazedby", "preyof", "foodof",
  "hasparasite", "parasitizedby", "parasitisedby", "hasparasitoid", "hasectoparasite",
  "hasendoparasite", "haspathogen", "hostof", "huntedby", "predatedby", "killedby", "browsedby",
  paste0("ro000", c(2471, 2458, 2445, 2209, 2633, 2635, 2557, 2453))
)
mangal_feeding <- c(
  "predation", "herbivory", "parasitism", "detritivore", "scavenger", "consumption", "unspecified"
)

#' A verb without case, spaces, a leading "is" or the address of its ontology
#' @param verbs Any atomic vector.
#' @noRd
verb_key <- function(verbs) {
  distinct <- unique(as.character(verbs))
  sub("^(is|are)", "", column_key(sub("^http.*/", "", distinct)))[match(verbs, distinct)]
}

is_feeding_verb <- function(verbs) verb_key(verbs) %in% c(verbs_of_eating, verbs_of_being_eaten)

#' The tables, with `resource` and `consumer` found if the rows say which is which
#' @param links Data frame.
#' @param species Data frame or `NULL`.
#' @param reading List from `new_reading()`.
#' @return List of `links`, `species` and `reading`. The `reading` records which steps are done.
#' @noRd
follow_rows <- function(links, species, reading) {
  ends <- filled_ends(links, reading)
  verb <- verb_column(links, reading)
  position <- ends$position
  if (all(is.na(position)) && !is.na(verb) && (verb == 2 || ncol(links) == 3)) {
    position <- seq_along(links)[-verb][1:2]
  }
  has_verbs <- !anyNA(c(position, verb)) && !verb %in% position
  # Headings such as "prey" take precedence over the verbs, unless the verbs run both ways.
  if (has_verbs && ends$settled) {
    keys <- verb_key(links[[verb]])
    has_verbs <- any(keys %in% verbs_of_eating) && any(keys %in% verbs_of_being_eaten)
    # The subject of a verb is the column of sources, or else the one further left.
    position <- position[order(!startsWith(column_key(names(links)[position]), "source"), position)]
  }
  if (!ends$settled && is_mangal_table(names(links))) {
    tables <- mangal_tables(links, species, reading)
    position <- match(c("node_to", "node_from"), names(links))
    reading$understood <- c("direction", "public", "network_id")
  } else if (has_verbs) {
    tables <- list(links = turn_by_verbs(links, position, verb, reading), species = species)
    reading$understood <- names(links)[verb]
    reading$from <- NULL
  } else {
    return(list(links = links, species = species, reading = reading))
  }
  links <- assign_role(assign_role(tables$links, position[1], "resource"), position[2], "consumer")
  reading$columns[c("resource", "consumer")] <- c("resource", "consumer")
  reading$sifted <- TRUE
  list(links = links, species = tables$species, reading = reading)
}

#' The position of the column that has the most verbs of feeding, or `NA`
#' @inheritParams follow_rows
#' @noRd
verb_column <- function(links, reading) {
  counts <- vapply(links, function(column) {
    has_few_words <- is.character(column) && count_distinct(utils::head(column, 1000)) < 100
    if (has_few_words) sum(is_feeding_verb(column)) else 0
  }, 1)
  keys <- column_key(names(links))
  headings <- c("verb", "predicate")
  if ("sourcetaxonname" %in% keys) headings <- c(headings, "interactiontype", "interactiontypename")
  counts <- counts + 0.5 * (keys %in% headings)
  if ("relation" %in% names(reading$columns)) {
    chosen <- find_column(names(links), "relation", reading$columns, reading$call)
    counts[!seq_along(counts) %in% chosen] <- 0
  }
  # GloBI gives each verb by id and then in words. Take the later column: words suit messages.
  if (any(counts > 0)) max(which(counts == max(counts))) else NA_integer_
}

#' The feeding rows of a table with a verb in each, turned so that the resource comes first
#' @param ends Integer vector: the columns of the verbs' subjects and objects.
#' @param verb Integer: the column of verbs.
#' @inheritParams verb_column
#' @noRd
turn_by_verbs <- function(links, ends, verb, reading) {
  add_note(
    "Took the direction of each link from its verb, in the column {.val {names(links)[verb]}}."
  )
  links <- feeding_kinds(links, verb, is_feeding_verb(links[[verb]]), reading)
  is_unnamed <- Reduce(`|`, lapply(links[ends], `%in%`, c("no name", "no:match")))
  if (any(is_unnamed)) {
    warn_and_note("Left out {sum(is_unnamed)} row{?s} in which GloBI has no name for a species.")
    links <- table_rows(links, !is_unnamed)
  }
  eats <- !verb_key(links[[verb]]) %in% verbs_of_being_eaten
  if (!is.null(reading$from) && all(eats != (reading$from == "consumer"))) {
    warn_and_note("Followed {.arg from}, though every verb says the opposite.")
    eats <- !eats
  } else if (!is.null(reading$from) && !all(eats == eats[1])) {
    add_note("Did not use {.arg from}, since the verbs run both ways.")
  }
  # Columns that describe the subject or the object, such as ids, must be swapped along with it.
  keys <- column_key(names(links))
  twins <- match(sub("^source", "target", keys), keys)
  pairs <- unique(rbind(ends, cbind(seq_along(keys), twins)[startsWith(keys, "source"), ]))
  pairs <- pairs[stats::complete.cases(pairs), , drop = FALSE]
  for (k in seq_len(nrow(pairs))) {
    subjects <- links[[pairs[k, 1]]]
    links[[pairs[k, 1]]][eats] <- links[[pairs[k, 2]]][eats]
    links[[pairs[k, 2]]][eats] <- subjects[eats]
  }
  links
}

#' The rows that are feeding, or of the kinds that the user chose
#' @param column Integer: the column of kinds.
#' @param is_feeding Logical vector by row.
#' @inheritParams verb_column
#' @noRd
feeding_kinds <- function(links, column, is_feeding, reading) {
  if (length(reading$relation) > 0) {
    reading$columns["relation"] <- names(links)[column]
    return(choose_relation(links, reading))
  }
  others <- unique(links[[column]][!is_feeding])
  if (!any(is_feeding)) {
    refuse(c(
      "No link is feeding: their kinds are {.val {few(others)}}.",
      i = "To take some as feeding, name them in {.arg relation}."
    ), reading$call)
  }
  if (length(others) > 0) {
    warn_and_note(c(
      "Left out {sum(!is_feeding)} row{?s} that {?is/are} not known to be feeding:
       {.val {few(others)}}.",
      i = "{.arg relation} chooses the kinds to keep. In a kind that is not known, the first eats
           the second."
    ))
  }
  table_rows(links, is_feeding)
}

#' Are these the columns of Mangal's interactions?
#' @param names Character vector.
#' @noRd
is_mangal_table <- function(names) all(c("node_from", "node_to", "direction", "type") %in% names)

#' Mangal's feeding `links` and their `species`, by name if there is a table of nodes
#' @param species Data frame or `NULL`.
#' @inheritParams verb_column
#' @noRd
mangal_tables <- function(links, species, reading) {
  add_note("In Mangal's tables, {.field node_from} eats {.field node_to}.")
  if (nrow(links) == 100) {
    warn_and_note(c(
      "There are just 100 of Mangal's interactions, which may be one page of a larger network.",
      i = "Join all of its pages, or use rmangal's network."
    ))
  }
  networks <- count_distinct(links[["network_id"]] %||% 1)
  if (networks > 1) {
    warn_and_note(c(
      "{networks} of Mangal's networks were read as one web.",
      i = "Split the table by its {.field network_id}."
    ))
  }
  links <- feeding_kinds(
    links, match("type", names(links)), links$type %in% mangal_feeding, reading
  )
  if (any(links$direction != "directed", na.rm = TRUE)) {
    warn_and_note("Some of Mangal's links are not directed, so they need not say who eats whom.")
  }
  ids <- species[["node_id"]] %||% species[["id"]]
  if (!is.null(ids) && !is.null(species[["original_name"]])) {
    names <- number_repeats(
      clean_names(as_names(species$original_name, "node", NULL, reading$call))
    )
    for (end in c("node_from", "node_to")) {
      links[[end]] <- given_or(names[match(links[[end]], ids)], as.character(links[[end]]))
    }
    species <- plain_table(c(list(species = names), species[names(species) != "original_name"]))
  }
  list(links = links, species = species)
}

#' @rdname as_foodweb
#' @export
as_foodweb.mgNetwork <- function(x, ..., columns = NULL, relation = NULL) {
  check_no_dots(...)
  reading <- new_reading(columns, relation = relation)
  check_intact(is.list(x), "structure", "x")
  table <- function(name) {
    check_table(unclass(x)[[name]], paste0("x$", name), reading$call) |>
      Filter(f = is.atomic) |>
      plain_table()
  }
  with_notes(web_from_links(table("interactions"), table("nodes"), reading))
}

#' @export
as_foodweb.mgNetworksCollection <- function(x, ...) {
  if (length(x) != 1) {
    refuse(c("{.arg x} has {length(x)} networks.", i = "Use {.code lapply(x, as_foodweb)}."))
  }
  as_foodweb(x[[1]], ...)
}
