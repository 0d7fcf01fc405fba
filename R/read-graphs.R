# Each parser gives the list that web_from_graph() takes. They start from decoded text, which
# igraph's readers cannot, so that every format has the same encodings, limits and refusals.

# How each format begins. Possessive quantifiers keep a long run of blanks from taking minutes.
graph_signatures <- c(
  graphml = "^\\s*<(\\?xml|graphml|!--)",
  pajek = "(?im)^\\h*\\*vertices\\h+\\d",
  gml = "(?m)^\\h*graph\\s*\\[",
  scor = "^\\s*+\\V*+\\s++\\d++\\h++\\d\\V*+\\s++[\\V--\\p{L}]*+\\p{L}(?s:.*)\\R\\h*+-1\\s"
)

#' The graph format that a text is in, or `NULL`
#' @param text String.
#' @noRd
graph_format <- function(text) {
  found <- names(graph_signatures)[stringi::stri_detect_regex(text_start(text), graph_signatures)]
  if (length(found) > 0) found[1]
}

#' Parse a graph
#' @param text Result of `read_contents()`.
#' @param format String: a name in `graph_signatures`.
#' @param call Environment of the function that the user called.
#' @noRd
parse_graph <- function(text, format, call) {
  damaged <- function(cause, .envir = parent.frame()) {
    cause <- note(cause, .envir)
    refuse(c("The file is not valid {toupper(format)}.", x = "{cause}"), call)
  }
  if (!is.character(text)) damaged("It is a workbook.")
  switch(format,
    graphml = parse_graphml(text, damaged, call),
    gml = parse_gml(text, damaged, call),
    pajek = parse_pajek(text, damaged, call),
    scor = parse_scor(text, damaged, call)
  )
}

#' A table of text from the keys and values of its rows
#' @param row Integer vector: the row that each value belongs to.
#' @param key,value Character vectors.
#' @param rows Whole number.
#' @param call Environment of the function that the user called.
#' @noRd
spread_values <- function(row, key, value, rows, call) {
  positions <- split(seq_along(key), factor(key, unique(key)))
  check_limit(c(rows, length(positions)), "cells", "The graph", "Drop attributes.", call)
  lapply(positions, function(at) replace(character(rows), row[at], value[at]))
}

#' A graph from nodes with an `id`, and edges with a `source` and a `target`
#' @param nodes,edges Named lists of character vectors.
#' @param directed Flag.
#' @param damaged Function of a cli template, which refuses the file.
#' @noRd
link_by_ids <- function(nodes, edges, directed, damaged) {
  ids <- nodes[["id"]]
  if (length(ids) == 0 || !all(c("source", "target") %in% names(edges))) {
    damaged("It has no nodes with an id, or no edges with a source and a target.")
  }
  if (anyDuplicated(ids)) damaged("Two nodes have the id {.val {ids[duplicated(ids)][1]}}.")
  unknown <- setdiff(c(edges[["source"]], edges[["target"]]), ids)
  if (length(unknown) > 0) damaged("An edge names the unknown node {.val {unknown[1]}}.")
  labels <- match(c("name", "label", "species"), tolower(names(nodes)))
  label <- labels[!is.na(labels)][1]
  names <- if (is.na(label)) ids else ifelse(nodes[[label]] == "", ids, nodes[[label]])
  ends <- match(c("source", "target"), names(edges))
  list(
    nodes = plain_table(
      c(list(name = names), nodes[names(nodes) != "id" & !seq_along(nodes) %in% label])
    ),
    edges = plain_table(c(lapply(edges[ends], match, ids), edges[-ends])), directed = directed
  )
}

#' @rdname parse_graph
#' @param damaged Function of a cli template, which refuses the file.
#' @noRd
parse_graphml <- function(text, damaged, call) {
  need_package("xml2", "read GraphML", call)
  # The text is UTF-8 by now, whatever it declares.
  text <- stringi::stri_replace_first_regex(text, "^\\s*(<\\?xml[^>]*>)?", "")
  if (grepl("<!ENTITY", text, fixed = TRUE)) damaged("It defines entities of its own.")
  document <- or_refuse(
    xml2::read_xml(charToRaw(text), encoding = "UTF-8", options = "NONET"),
    "The file is not valid GraphML.", call
  )
  find <- function(...) {
    path <- paste0("/*", paste0("/*[local-name()='", c(...), "']", collapse = ""))
    xml2::xml_find_all(document, path, ns = character())
  }
  graph <- find("graph")
  if (length(graph) != 1 || length(find("graph", "node", "graph")) > 0) {
    damaged("It must hold exactly one graph.")
  }
  keys <- find("key")
  ids <- xml2::xml_attr(keys, "id")
  titles <- xml2::xml_attr(keys, "attr.name")
  # yEd keeps a node's label as the only text within its drawing.
  titles[xml2::xml_attr(keys, "yfiles.type") %in% "nodegraphics"] <- "label"
  titles[titles %in% c("id", "source", "target")] <- NA
  defaults <- trimws(xml2::xml_text(keys))
  read <- function(element, attributes) {
    items <- find("graph", element)
    data <- find("graph", element, "data")
    counts <- xml2::xml_find_num(items, "count(*[local-name()='data'])", ns = character())
    title <- titles[match(xml2::xml_attr(data, "key"), ids)]
    known <- !is.na(title)
    values <- trimws(xml2::xml_text(data))[known]
    row <- rep(seq_along(items), counts)[known]
    columns <- spread_values(row, title[known], values, length(items), call)
    for (k in which(xml2::xml_attr(keys, "for") == element & defaults != "" & !is.na(titles))) {
      column <- columns[[titles[k]]] %||% character(length(items))
      columns[[titles[k]]] <- replace(column, column == "", defaults[k])
    }
    own <- function(attribute) xml2::xml_attr(items, attribute, default = "")
    c(sapply(attributes, own, simplify = FALSE), columns)
  }
  directed <- !identical(xml2::xml_attr(graph, "edgedefault"), "undirected")
  link_by_ids(read("node", "id"), read("edge", c("source", "target")), directed, damaged)
}

#' @rdname parse_graphml
#' @noRd
parse_gml <- function(text, damaged, call) {
  pattern <- "\"[^\"]*+\"|#[^\\r\\n]*+|[\\[\\]]|[^\\s\\[\\]]++"
  tokens <- stringi::stri_extract_all_regex(text, pattern, omit_no_match = TRUE)[[1]]
  tokens <- tokens[!startsWith(tokens, "#")]
  depth <- cumsum((tokens == "[") - (tokens == "]"))
  if (length(tokens) == 0 || any(depth < 0) || depth[length(depth)] != 0) {
    damaged("Its brackets do not match; it may be cut short.")
  }
  # Without the closing brackets, keys and values alternate.
  pairs <- which(tokens != "]")
  at <- pairs[c(TRUE, FALSE)]
  key <- tokens[at]
  wrong <- !stringi::stri_detect_regex(key, "^[A-Za-z_][\\w.]*$") | tokens[at + 1] %in% c("]", NA)
  if (any(wrong)) {
    damaged("{.val {key[wrong][1]}} is no key with a value; check the quotes near it.")
  }
  value <- tokens[at + 1]
  depth <- depth[at]
  if (sum(key == "graph" & depth == 0) != 1) damaged("It must hold exactly one graph.")
  block <- cummax(seq_along(key) * (depth <= 1))
  read <- function(element) {
    items <- which(key == element & depth == 1 & value == "[")
    own <- depth == 2 & value != "[" & block %in% items
    spread_values(match(block[own], items), key[own], gml_text(value[own]), length(items), call)
  }
  directed <- any(key == "directed" & depth == 1 & value == "1")
  link_by_ids(read("node"), read("edge"), directed, damaged)
}

#' GML's values without their quotes and entities
#' @param values Character vector.
#' @noRd
gml_text <- function(values) {
  values <- stringi::stri_replace_all_regex(values, "^\"|\"$", "")
  coded <- grep("&", values, fixed = TRUE)
  places <- gregexpr("&(#[0-9]{1,6}|#x[0-9A-Fa-f]{1,5}|quot|amp|lt|gt|apos);", values[coded])
  regmatches(values[coded], places) <- lapply(regmatches(values[coded], places), function(found) {
    name <- gsub("[&#;]", "", found)
    code <- c(quot = 34, amp = 38, lt = 60, gt = 62, apos = 39)[name]
    code[is.na(code)] <- as.double(sub("^x", "0x", name[is.na(code)]))
    letter <- intToUtf8(code, multiple = TRUE)
    ifelse(is.na(letter), found, letter)
  })
  values
}
