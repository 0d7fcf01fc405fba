#' Read a database of many food webs
#'
#' Reads a table that has a row for each link of many webs, and splits it into those webs. Two
#' databases are recognised as they are published: the body-size database of Brose et al. (2005),
#' and GATEWAy (Brose 2018). For any other table of links, name the columns that identify the web in
#' `by`. The function also reads every network of a SCOR, Pajek, GraphML or GML file. File types and
#' size limits are as in [read_foodweb()].
#'
#' In the two databases:
#'
#' * Webs are told apart by `foodweb.name` in GATEWAy, and by the link reference in Brose et al.
#'   (2005). The reference's last page number is ignored, because for Skipwith Pond it changes from
#'   row to row.
#' * A species is named by its taxonomy, or else by its common name. Where a web has several life
#'   stages of it, the stage follows in brackets. "adult", "adults" and "adults." are one stage.
#' * Repeated links become one link, whose `records` is the number of rows merged.
#' * A species' `mass` (grams) and `length` (metres) are geometric means over the rows that give a
#'   positive mean for it, as consumer or as resource.
#' * A species' `metabolic_type` is the first that its rows give. Types and life stages are put in
#'   lower case.
#'
#' Each web's `$notes` say what was merged or estimated in it. One warning names the webs that look
#' misread or have no link.
#'
#' @inheritParams read_foodweb
#' @param file String: the path of the file.
#' @param by Character vector: the columns that tell the webs apart. Leave it `NULL` for the two
#'   databases.
#' @param life_stages String: `"keep"` the life stages of a taxon as separate species, or `"merge"`
#'   them.
#' @param mass Character vector: where to get a species' mass, in order of preference. `"recorded"`
#'   is the mass in the table. `"length"` works it out from body length with `allometry`. `"ratio"`
#'   works it out from the masses of the species' consumers and resources, and the column of mass
#'   ratios in Brose et al. (2005).
#' @param allometry Two positive numbers, `a` and `b` of mass = `a` length^`b`, in grams and metres.
#' @param trim String: which stray spaces to remove from names: `"all"`, those at the `"ends"`, or
#'   `"none"`. It decides whether names that differ only in spaces are one species.
#' @return A named list of webs, in order of appearance.
#' @references
#' Brose, U. et al. (2005) Body sizes of consumers and their resources. *Ecology* 86, 2545.
#' Ecological Archives E086-135.
#'
#' Brose, U. (2018) GlobAL daTabasE of traits and food Web Architecture (GATEWAy) version 1.0. iDiv
#' Data Repository, data set 283.
#' @examples
#' file <- system.file("extdata", "two-ponds.csv", package = "trophodyn")
#' webs <- read_foodwebs(file, mass = c("recorded", "length"))
#' webs[["North pond"]]$species
#' @export
read_foodwebs <- function(file, ..., by = NULL, life_stages = "keep", mass = "recorded",
                          allometry = c(1e4, 3), trim = "all", columns = NULL, from = NULL,
                          sheet = NULL, decimal = NULL, na = NULL, encoding = NULL,
                          recycling = FALSE, relation = NULL) {
  file <- check_file(file)
  check_no_dots(...)
  reading <- new_reading(columns, from, decimal, na, recycling, relation = relation, files = TRUE)
  if (!is.null(by) && (!is.character(by) || length(by) == 0 || anyNA(by))) {
    refuse("{.arg by} must be the names of columns, not {describe(by)}.")
  }
  check_choices(mass, c("recorded", "length", "ratio"))
  if (length(check_numbers(allometry, above = 0)) != 2) {
    refuse("{.arg allometry} must be two numbers, as in {.code c(1e4, 3)}.")
  }
  choices <- list(
    stages = check_choice(life_stages, c("keep", "merge")) == "keep", mass = mass,
    allometry = as.double(allometry), trim = check_choice(trim, c("all", "ends", "none")),
    given = intersect(names(match.call()), c("life_stages", "mass", "allometry", "trim"))
  )
  # The remarks on the file as a whole are said once, and kept in every web.
  whole <- with_notes({
    contents <- read_contents(file, encoding, reading$call)
    format <- if (is.null(by) && is.null(sheet)) graph_format(contents, file)
    if (is.null(format)) {
      table_webs(read_database_table(contents, sheet, reading), by, choices, reading)
    } else {
      note_unused_choices(choices)
      graph_webs(parse_graphs(contents, format, reading$call), reading)
    }
  })
  webs <- whole$webs
  changed <- sum(lengths(lapply(webs, `[[`, "notes")) > 0)
  inform(text_of(c(
    "Read {length(webs)} web{?s} from {whole$source}.",
    if (changed > 0) "The `$notes` of {changed} of them say what was merged or assumed."
  )))
  lapply(webs, function(web) replace(web, "notes", list(c(whole$notes, web$notes))))
}

#' Note any given arguments that apply only to GATEWAy and Brose et al. (2005)
#' @param choices List with `given`, the names of such arguments.
#' @noRd
note_unused_choices <- function(choices) {
  if (length(choices$given) > 0) {
    add_note(
      "Did not use {.arg {choices$given}}: the file is not from GATEWAy or Brose et al. (2005)."
    )
  }
}

#' Build each web without messages, and give one warning for all the webs that look misread
#' @param parts Named list.
#' @param build Function of one part, which gives a web.
#' @noRd
build_each_web <- function(parts, build) {
  doubts <- character()
  webs <- Map(function(part, name) {
    withCallingHandlers(quietly(with_notes(build(part))), trophodyn_warning = function(warning) {
      doubts <<- c(doubts, stats::setNames(conditionMessage(warning), name))
      rlang::cnd_muffle(warning)
    })
  }, parts, names(parts))
  if (length(doubts) > 0) {
    warn(c(
      "Check {.val {few(unique(names(doubts)))}}; the {.code $notes} of each say why.",
      x = "{doubts[[1]]}"
    ))
  }
  webs
}

#' The webs of a file's graphs
#' @param graphs List from `parse_graphs()`.
#' @param reading List from `new_reading()`.
#' @return List of the `webs`, and their `source` in words.
#' @noRd
graph_webs <- function(graphs, reading) {
  # One network without feeding, such as a water budget, should not keep the others from being read.
  reading$may_be_empty <- TRUE
  webs <- build_each_web(graphs, function(graph) web_from_graph(graph, NULL, reading))
  list(webs = webs, source = text_of("{length(graphs)} network{?s}"))
}

#' The webs of a table
#' @param table Data frame from `grid_table()`.
#' @param by Character vector or `NULL`.
#' @param choices List of `stages`, `mass`, `allometry`, `trim`, and the names of those `given`.
#' @inheritParams graph_webs
#' @noRd
table_webs <- function(table, by, choices, reading) {
  found <- follow_rows(table, NULL, reading)
  reading <- found$reading
  table <- flagged_rows(choose_relation(found$links, reading), reading)
  web <- web_names(table, by, reading)
  webs <- if (is.null(reading$columns) && is_body_size_database(names(table))) {
    reading$stated <- TRUE
    build_each_web(database_webs(table, web, choices, reading), function(web) {
      check_plausible(web, reading)
    })
  } else {
    note_unused_choices(choices)
    if (!find_ends(names(table), reading$columns, reading$call)$settled && is.null(reading$from)) {
      inform("Assumed that links run from resource to consumer. If not, use `from = \"consumer\"`.")
    }
    reading$sifted <- reading$is_one_of_many <- TRUE
    build_each_web(split(seq_len(nrow(table)), web), function(rows) {
      web_from_links(table_rows(table, rows), NULL, reading)
    })
  }
  list(webs = webs, source = paste(with_commas(nrow(table)), "rows"))
}

#' The table of a database, as text
#' @param contents Result of `read_contents()`.
#' @inheritParams read_foodwebs
#' @param reading List from `new_reading()`.
#' @noRd
read_database_table <- function(contents, sheet, reading) {
  call <- reading$call
  is_header <- link_header_test(reading$columns)
  grid <- as_grid(contents, is_header, call, sheet = sheet)
  row <- find_header(grid, is_header)
  if (is.na(row)) {
    refuse(c(
      "The file has no columns of resources and consumers under names that are known.",
      i = "Name them with {.code columns = c(resource = ..., consumer = ...)}."
    ), call)
  }
  grid <- trim_grid(grid, row)
  # A download that broke off ends in a short row.
  last <- length(grid$line)
  if (grid$fields[last] < min(grid$fields[-last], grid$fields[1])) refuse_ragged(grid, last, call)
  grid_table(grid, TRUE, call)
}

#' The web that each row belongs to
#' @param table Data frame from `grid_table()`.
#' @param by Character vector or `NULL`.
#' @param reading List from `new_reading()`.
#' @noRd
web_names <- function(table, by, reading) {
  call <- reading$call
  position <- vapply(by, function(name) named_column(names(table), name, call), 1)
  if (is.null(by)) position <- database_column(names(table), "web")
  if (anyNA(position)) {
    refuse(c(
      "No column says which web a row belongs to.",
      i = "Name it with {.arg by}, or read a single web with {.fn read_foodweb}."
    ), call)
  }
  parts <- lapply(position, function(j) {
    names <- tidy_names(as_names(table[[j]], "web", attr(table, "lines"), call))
    cited <- column_key(names(table)[j]) == "linkreference"
    if (cited) sub("(: [0-9]+)-[0-9]+$", "\\1", names) else names
  })
  names <- if (length(parts) == 1) parts[[1]] else do.call(paste, c(unname(parts), sep = " / "))
  factor(names, unique(names))
}
