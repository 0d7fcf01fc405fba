#' The graphs of a GML file
#' @inheritParams parse_graphml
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
  opens <- tokens[at + 1] == "["
  value <- decode_entities(stringi::stri_replace_all_regex(tokens[at + 1], "^\"|\"$", ""))
  depth <- depth[at]
  enclosing <- function(level) cummax(seq_along(key) * (depth <= level))
  graph <- enclosing(0)
  block <- enclosing(1)
  starts <- which(key == "graph" & depth == 0)
  if (length(starts) == 0) damaged("It holds no graph.")
  property <- function(start, names) value[graph == start & depth == 1 & key %in% names][1]
  graphs <- lapply(starts, function(start) {
    read <- function(element) {
      items <- which(graph == start & key == element & depth == 1 & opens)
      own <- depth == 2 & !opens & block %in% items
      spread_values(match(block[own], items), key[own], value[own], length(items), call)
    }
    link_by_ids(read("node"), read("edge"), property(start, "directed") %in% "1", damaged)
  })
  stats::setNames(graphs, vapply(starts, property, "", c("label", "name")))
}
