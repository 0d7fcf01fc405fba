# The line-based graph formats: Pajek and SCOR.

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
#' @param call Environment of the function that the user called.
#' @noRd
declared_size <- function(text, damaged, call) {
  if (!grepl("^0*[1-9][0-9]*$", text)) damaged("Found {.val {text}} for the number of nodes.")
  check_limit(as.double(text), "species", "The web", "Check the file's count of nodes.", call)
  as.integer(text)
}

#' @rdname parse_graphml
#' @noRd
parse_pajek <- function(text, damaged, call) {
  lines <- text_lines(text)
  lines <- lines[!startsWith(lines, "%")]
  starts <- startsWith(lines, "*")
  heads <- lines[starts]
  bodies <- split(lines[!starts], factor(cumsum(starts)[!starts], seq_along(heads)))
  kinds <- tolower(sub("^\\*([A-Za-z]*).*", "\\1", heads))
  attribute <- c("", kinds)[seq_along(kinds)] %in% c(
    "partition", "vector", "permutation", "cluster"
  )
  networks <- which(kinds == "vertices" & !attribute)
  if (length(networks) == 0) damaged("It has no *Vertices.")
  if (length(networks) > 1) remark("Read the first of the project's {length(networks)} networks.")
  size <- declared_size(first_words(heads[networks[1]], 2)[2], damaged, call)
  nodes <- list(name = pajek_labels(bodies[[networks[1]]], size, damaged))
  # A project may put a network's attributes on either side of it, so with several none is sure.
  for (k in which(attribute & kinds == "vertices" & length(networks) == 1)) {
    if (length(bodies[[k]]) != size) damaged("{.val {heads[k - 1]}} does not have {size} values.")
    title <- sub("^\\S+\\s*\"?([^/\"]*).*", "\\1", heads[k - 1])
    title <- if (startsWith(title, "ECO")) "ECO" else trimws(title)
    if (column_key(title) %in% column_names$biomass) title <- "biomass"
    nodes <- c(nodes, stats::setNames(bodies[k], if (title == "") kinds[k - 1] else title))
  }
  unknown <- !kinds %in% c(
    "network", "vertices", "arcs", "edges", "arcslist", "edgeslist", "matrix", "partition",
    "vector",
    "permutation", "cluster", "description"
  )
  if (any(unknown)) damaged("It has the unknown section {.val {heads[unknown][1]}}.")
  own <- which(seq_along(kinds) > networks[1] & seq_along(kinds) < c(networks[-1], Inf)[1])
  own <- own[grepl("^(arcs|edges|matrix)", kinds[own]) & lengths(bodies[own]) > 0]
  if (length(own) == 0) damaged("It has no *Arcs, *Edges or *Matrix.")
  edges <- do.call(
    rbind, lapply(own, function(k) pajek_edges(bodies[[k]], kinds[k], size, damaged))
  )
  edges$weight[edges$weight == ""] <- "1"
  if (all(edges$weight == "1")) edges$weight <- NULL
  list(nodes = plain_table(nodes), edges = edges, directed = !any(startsWith(kinds[own], "edges")))
}

#' The label of each Pajek vertex: its number if it has none
#' @param lines Character vector: the section `*Vertices`.
#' @inheritParams node_numbers
#' @noRd
pajek_labels <- function(lines, size, damaged) {
  parts <- stringi::stri_match_first_regex(lines, "^(\\S+)\\s*(?:\"([^\"]*)\"|(\\S*))(.*)")
  numbers <- node_numbers(parts[, 2], size, damaged)
  if (anyDuplicated(numbers)) damaged("Vertex {numbers[duplicated(numbers)][1]} is listed twice.")
  unclosed <- which(startsWith(parts[, 4], "\""))
  if (length(unclosed) > 0) damaged("{.val {lines[unclosed[1]]}} has an unclosed quote.")
  labels <- ifelse(is.na(parts[, 3]), parts[, 4], parts[, 3])
  replace(as.character(seq_len(size)), numbers[labels != ""], labels[labels != ""])
}

#' The edges of one Pajek section, with their weights as text
#' @param lines Character vector.
#' @param kind String: the section's name.
#' @inheritParams node_numbers
#' @noRd
pajek_edges <- function(lines, kind, size, damaged) {
  if (kind %in% c("arcs", "edges")) {
    words <- first_words(lines, 3)
    # A word in place of the weight starts the drawing options.
    words[grepl("^[A-Za-z]", words[, 3]), 3] <- ""
  } else if (kind == "matrix") {
    cells <- unlist(stringi::stri_split_regex(lines, "\\s+"))
    if (length(cells) != size^2) damaged("Its *Matrix does not have {size} by {size} cells.")
    at <- which(!suppressWarnings(as.double(cells)) %in% 0) - 1
    words <- cbind(at %/% size + 1, at %% size + 1, cells[at + 1])
  } else {
    lists <- stringi::stri_split_regex(lines, "\\s+")
    from <- rep(vapply(lists, `[`, "", 1), lengths(lists) - 1)
    words <- cbind(from, unlist(lapply(lists, `[`, -1)), character(length(from)))
  }
  plain_table(list(
    from = node_numbers(words[, 1], size, damaged), to = node_numbers(words[, 2], size, damaged),
    weight = unname(words[, 3])
  ))
}

#' @rdname parse_graphml
#' @noRd
parse_scor <- function(text, damaged, call) {
  # A title; the numbers of all and of living compartments; their names; then five lists that each
  # end in -1: biomasses, imports, exports, respiration and flows.
  lines <- text_lines(text)[-1]
  if (length(lines) < 2) damaged("It is cut short.")
  counts <- first_words(lines[1], 2)
  size <- declared_size(counts[1], damaged, call)
  living <- node_numbers(counts[2], size, damaged)
  # Fortran may write an exponent with D.
  words <- first_words(sub("([0-9])[Dd]([+-])", "\\1E\\2", lines[-seq_len(size + 1)]), 3)
  ends <- words[, 1] == "-1"
  if (sum(ends) < 5) damaged("It has {sum(ends)} of the five lists that end in -1.")
  section <- ifelse(ends, 0, cumsum(ends) + 1)
  nodes <- list(name = lines[1 + seq_len(size)], ECO = ifelse(seq_len(size) <= living, "1", "2"))
  for (k in 1:4) {
    rows <- words[section == k, , drop = FALSE]
    unlisted <- rep(if (k == 1) "" else "0", size)
    nodes[[c("biomass", "import", "export", "respiration")[k]]] <-
      replace(unlisted, node_numbers(rows[, 1], size, damaged), rows[, 2])
  }
  flows <- words[section == 5, , drop = FALSE]
  edges <- list(
    from = node_numbers(flows[, 1], size, damaged), to = node_numbers(flows[, 2], size, damaged),
    weight = flows[, 3]
  )
  list(nodes = plain_table(nodes), edges = plain_table(edges), directed = TRUE)
}
