# Code that the graph formats share. Each parser gives a list of the graphs in its file, named by
# their titles and in the form that web_from_graph() takes. The parsers are ours because igraph's
# readers cannot start from decoded text. This gives every format the same encodings, limits and
# errors.

positive_count <- "^0*[1-9][0-9]*$"

# How each format begins. Possessive quantifiers keep a long run of blanks from taking minutes.
graph_signatures <- c(
  graphml = "^\\s*<(\\?xml|(\\w+:)?graphml|!--|!DOCTYPE graphml)",
  pajek = "(?im)^\\h*\\*vertices\\h+\\d",
  gml = "(?m)^\\h*+((?!graph\\b)\\w++\\h++(\"[^\"]*+\"|[\\d.]++)\\h++){0,9}graph\\s*+\\[",
  # A title that may be blank, two counts that may run together, a name, and the end of a list.
  scor = paste0(
    "^\\s*+(\\V*+\\s++)?(\\d++\\h++\\d|\\d{4})\\V*+\\s++[\\V--\\p{L}]*+\\p{L}",
    "(?s:.*)\\R\\h*+-\\d++\\s"
  )
)

#' The graph format that a file is in, or `NULL`
#' @param contents Result of `read_contents()`.
#' @param file String: its path.
#' @noRd
graph_format <- function(contents, file) {
  # SCOR has no keyword, so a damaged file could pass for a table.
  if (endsWith(tolower(file), ".scor")) {
    return("scor")
  }
  found <- if (is.character(contents)) {
    names(graph_signatures)[stringi::stri_detect_regex(text_start(contents), graph_signatures)]
  }
  if (length(found) > 0) found[1]
}

#' The graphs of a file, under distinct names
#' @param text Result of `read_contents()`.
#' @param format String: a name in `graph_signatures`.
#' @inheritParams refuse
#' @noRd
parse_graphs <- function(text, format, call) {
  damaged <- function(cause, .envir = parent.frame()) {
    cause <- text_of(cause, .envir)
    refuse(c(
      "The file is not valid {toupper(format)}.",
      x = "{cause}", i = "Correct it, or give the {.arg format} if it is another."
    ), call)
  }
  if (!is.character(text)) damaged("It is a workbook.")
  graphs <- switch(format,
    graphml = parse_graphml(text, damaged, call),
    gml = parse_gml(text, damaged, call),
    pajek = parse_pajek(text, damaged, call),
    scor = parse_scor(text, damaged, call)
  )
  titles <- clean_names(rlang::names2(graphs))
  titles[titles == ""] <- which(titles == "")
  stats::setNames(graphs, make.unique(titles, sep = " #"))
}

#' A table of text from the keys and values of its rows
#' @param row Integer vector: the row that each value belongs to.
#' @param key,value Character vectors.
#' @param rows Whole number.
#' @inheritParams refuse
#' @noRd
spread_values <- function(row, key, value, rows, call) {
  positions <- split(seq_along(key), factor(key, unique(key)))
  check_limit(c(rows, length(positions)), "cells", "The graph", "Drop attributes.", call)
  lapply(positions, function(at) replace(character(rows), row[at], value[at]))
}

#' A graph from nodes with an `id`, and edges with a `source` and a `target`
#' @param nodes,edges Named lists of character vectors.
#' @param directed Flag: has every edge a direction?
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

#' The lines of a text that hold something, trimmed
#' @param text String.
#' @noRd
text_lines <- function(text) {
  lines <- stringi::stri_trim_both(stringi::stri_split_lines(text)[[1]])
  lines[lines != ""]
}

#' The first words of each line, as the columns of a matrix padded with `""`
#' @param lines Character vector.
#' @param count Whole number.
#' @noRd
first_words <- function(lines, count) {
  words <- stringi::stri_split_regex(lines, "\\s+", n = count, tokens_only = TRUE, simplify = TRUE)
  matrix(words, length(lines), count)
}

#' Node numbers from text
#' @param text Character vector.
#' @param size Whole number: the nodes there are.
#' @param damaged Function of a cli template, which refuses the file.
#' @noRd
node_numbers <- function(text, size, damaged) {
  numbers <- match(suppressWarnings(as.double(text)), seq_len(size))
  if (anyNA(numbers)) {
    damaged("Found {.val {text[is.na(numbers)][1]}} where a node from 1 to {size} should be.")
  }
  numbers
}

#' The number of nodes that a file declares
#' @param text String.
#' @inheritParams node_numbers
#' @inheritParams refuse
#' @noRd
declared_size <- function(text, damaged, call) {
  if (!grepl(positive_count, text)) damaged("Found {.val {text}} for the number of nodes.")
  check_limit(as.double(text), "species", "The web", "Check the file's count of nodes.", call)
  as.integer(text)
}

# The names that HTML and GML give to the characters 160 to 255 of ISO 8859-1.
latin_entities <- c(
  "nbsp", "iexcl", "cent", "pound", "curren", "yen", "brvbar", "sect", "uml", "copy", "ordf",
  "laquo", "not", "shy", "reg", "macr", "deg", "plusmn", "sup2", "sup3", "acute", "micro", "para",
  "middot", "cedil", "sup1", "ordm", "raquo", "frac14", "frac12", "frac34", "iquest", "Agrave",
  "Aacute", "Acirc", "Atilde", "Auml", "Aring", "AElig", "Ccedil", "Egrave", "Eacute", "Ecirc",
  "Euml", "Igrave", "Iacute", "Icirc", "Iuml", "ETH", "Ntilde", "Ograve", "Oacute", "Ocirc",
  "Otilde", "Ouml", "times", "Oslash", "Ugrave", "Uacute", "Ucirc", "Uuml", "Yacute", "THORN",
  "szlig", "agrave", "aacute", "acirc", "atilde", "auml", "aring", "aelig", "ccedil", "egrave",
  "eacute", "ecirc", "euml", "igrave", "iacute", "icirc", "iuml", "eth", "ntilde", "ograve",
  "oacute", "ocirc", "otilde", "ouml", "divide", "oslash", "ugrave", "uacute", "ucirc", "uuml",
  "yacute", "thorn", "yuml"
)
entity_codes <- c(
  quot = 34, amp = 38, lt = 60, gt = 62, apos = 39, stats::setNames(160:255, latin_entities)
)

#' Text with characters in place of entities such as `&uuml;` and `&#252;`
#' @param text Character vector.
#' @noRd
decode_entities <- function(text) {
  coded <- grep("&", text, fixed = TRUE)
  places <- gregexpr("&(#[0-9]{1,6}|#x[0-9A-Fa-f]{1,5}|[A-Za-z0-9]{2,6});", text[coded])
  regmatches(text[coded], places) <- lapply(regmatches(text[coded], places), function(found) {
    name <- gsub("[&;]", "", found)
    code <- entity_codes[name]
    numbered <- startsWith(name, "#")
    code[numbered] <- as.double(sub("#", "", sub("#x", "0x", name[numbered])))
    letter <- intToUtf8(code, multiple = TRUE)
    ifelse(is.na(letter), found, letter)
  })
  text
}
