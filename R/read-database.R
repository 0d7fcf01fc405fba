#' Read a database of many food webs
#'
#' Splits a table with a row for each link of many webs. It knows the columns of the body-size
#' database of Brose et al. (2005) and of GATEWAy (Brose 2018) as they are published, and reads any
#' other table of links given `by`. Files may take the forms, and have the limits, described in
#' [read_foodweb()].
#'
#' In the two databases:
#'
#' * Webs are told apart by `foodweb.name` in GATEWAy and by the link reference in Brose et al.
#'   (2005), ignoring the last page number, which counts up from row to row for Skipwith Pond.
#' * A species is named by its taxonomy, or else by its common name. Where a web has several life
#'   stages of it, the stage follows in brackets.
#' * Repeated links become one, and `records` counts their rows.
#' * A species' `mass` (grams) and `length` (metres) are geometric means over the rows that give a
#'   positive mean for it, as consumer or as resource.
#' * `metabolic_type` is the first that is given. It and the life stage are put in lower case.
#'
#' Each web's `$notes` say what was merged or estimated in it.
#'
#' @inheritParams read_foodweb
#' @param file String: the path of the table.
#' @param by Character vector: the columns that tell the webs apart; or `NULL` for the above.
#' @param life_stages String: `"keep"` the life stages of a taxon as separate species, or `"merge"`
#'   them.
#' @param mass Character vector: the sources of a species' mass, each tried where those before it
#'   give none. `"recorded"` is the mass in the table; `"length"` is worked out with `allometry`;
#'   `"ratio"` is worked out from the masses of its partners and the column of mass ratios in Brose
#'   et al. (2005).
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
                          sheet = NULL, decimal = NULL, na = NULL, encoding = NULL) {
  file <- check_file(file)
  check_no_dots(...)
  reading <- new_reading(columns, from, decimal, na, files = TRUE)
  if (!is.null(by) && (!is.character(by) || length(by) == 0 || anyNA(by))) {
    refuse("{.arg by} must be the names of columns, not {describe(by)}.")
  }
  check_choices(mass, c("recorded", "length", "ratio"))
  if (length(check_numbers(allometry, above = 0)) != 2) {
    refuse("{.arg allometry} must be two numbers, as in {.code c(1e4, 3)}.")
  }
  choices <- list(
    stages = check_choice(life_stages, c("keep", "merge")) == "keep", mass = mass,
    allometry = as.double(allometry), trim = check_choice(trim, c("all", "ends", "none"))
  )
  # The remarks on the file as a whole are said once, and kept in every web.
  whole <- with_notes(list(table = read_database_table(file, sheet, encoding, reading)))
  table <- whole$table
  names <- web_names(table, by, reading)
  webs <- if (is.null(columns) && is_body_size_database(names(table))) {
    database_webs(table, names, choices, reading)
  } else {
    plain_webs(table, names, reading)
  }
  changed <- sum(lengths(lapply(webs, `[[`, "notes")) > 0)
  report(note(c(
    "Read {length(webs)} web{?s} from {with_commas(nrow(table))} rows.",
    if (changed > 0) "The `$notes` of {changed} of them say what was merged or assumed."
  )))
  lapply(webs, function(web) replace(web, "notes", list(c(whole$notes, web$notes))))
}

# The columns of the two databases, without case or punctuation; END is the end of the link.
database_columns <- list(
  taxon = c("ENDtaxonomy", "taxonomyEND"), common = c("ENDcommon", "commonnamesEND"),
  stage = c("ENDlifestage", "lifestageEND"), type = c("ENDmetabolictype", "metaboliccategoryEND"),
  mass = c("ENDmassmeang", "meanmassgEND"), metres = "meanlengthmEND",
  centimetres = "ENDlengthmeancm", ratio = "consumerresourcebodymassratio",
  interaction = c("interactiontype", "typeoffeedinginteraction"),
  web = c("foodwebname", "linkreference", "foodweb", "web", "webname", "network")
)

#' The position of one of the databases' columns, or `NA`
#' @param names Character vector of column names.
#' @param field String: a name in `database_columns`.
#' @param end String: `"resource"` or `"consumer"`.
#' @noRd
database_column <- function(names, field, end = "resource") {
  spellings <- lapply(
    c(end, substr(end, 1, 3)), sub, pattern = "END", x = database_columns[[field]]
  )
  found <- match(unlist(spellings), gsub("[^a-z]", "", tolower(names)))
  found[!is.na(found)][1]
}

#' Are these the columns of one of the two databases?
#' @param names Character vector.
#' @noRd
is_body_size_database <- function(names) {
  !anyNA(c(database_column(names, "taxon"), database_column(names, "taxon", "consumer")))
}

#' The table of a database, as text
#' @inheritParams read_foodwebs
#' @param reading List from `new_reading()`.
#' @noRd
read_database_table <- function(file, sheet, encoding, reading) {
  call <- reading$call
  is_header <- link_header_test(reading$columns)
  grid <- as_grid(read_contents(file, sheet, encoding, call), is_header, call)
  row <- find_header(grid, is_header)
  if (is.na(row)) {
    refuse(c(
      "{.file {file}} has no columns of resources and consumers under names that are known.",
      i = "Name them with {.code columns = c(resource = ..., consumer = ...)}."
    ), call)
  }
  grid <- trim_grid(grid, row)
  # A download that broke off ends in a short row.
  last <- length(grid$line)
  if (grid$fields[last] < min(grid$fields[-last], grid$fields[1])) refuse_ragged(grid, last, call)
  grid_table(grid, TRUE, call)
}

#' Text without stray spaces, and `NA` where a database marks it missing
#' @param text Character vector.
#' @param trim String, as in `read_foodwebs()`.
#' @noRd
database_text <- function(text, trim = "all") {
  distinct <- unique(text)
  clean <- clean_names(distinct)
  missing <- grepl("^(|NA|N/A|#N/A|[-\u2212]999([.,]0+)?)$", clean)
  kept <- switch(trim,
    all = clean,
    ends = stringi::stri_trim_both(distinct),
    none = distinct
  )
  replace(kept, missing, NA)[match(text, distinct)]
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

#' Split a plain table of links into webs
#' @param table Data frame from `grid_table()`.
#' @param web Factor: the web of each row.
#' @param reading List from `new_reading()`.
#' @noRd
plain_webs <- function(table, web, reading) {
  if (!find_ends(names(table), reading$columns, reading$call)$settled && is.null(reading$from)) {
    report("Assumed that links run from resource to consumer. If not, use `from = \"consumer\"`.")
  }
  lapply(split(seq_len(nrow(table)), web), function(rows) {
    links <- structure(
      table[rows, ], lines = attr(table, "lines")[rows], style = attr(table, "style")
    )
    quietly(with_notes(web_from_links(links, NULL, reading)))
  })
}

#' Split one of the two databases into webs
#' @inheritParams plain_webs
#' @param choices List of `stages`, `mass`, `allometry` and `trim`.
#' @noRd
database_webs <- function(table, web, choices, reading) {
  # Each row gives two records of a species: its resource, then its consumer.
  records <- function(field, read) {
    ends <- lapply(c("resource", "consumer"), function(end) {
      read(database_column(names(table), field, end))
    })
    c(rbind(ends[[1]], ends[[2]]))
  }
  text <- function(j, trim = "all") {
    if (is.na(j)) rep(NA_character_, nrow(table)) else database_text(table[[j]], trim)
  }
  sizes <- function(j) database_sizes(table, j, reading)
  taxon <- records("taxon", function(j) text(j, choices$trim))
  unnamed <- is.na(taxon)
  if (any(unnamed)) taxon[unnamed] <- records("common", function(j) text(j, choices$trim))[unnamed]
  taxon <- as_names(taxon, "taxon", rep(attr(table, "lines"), each = 2), reading$call)
  word <- function(j) stringi::stri_trans_tolower(text(j), "en")
  stage <- if (choices$stages) records("stage", word) else rep(NA_character_, length(taxon))
  home <- rep(as.integer(web), each = 2)
  node <- number_groups(home, taxon, stage)
  first <- !duplicated(node)
  metres <- records("metres", sizes)
  if (all(is.na(metres))) metres <- records("centimetres", sizes) / 100
  species <- list(
    species = stage_names(home[first], taxon[first], stage[first]),
    mass = group_geometric_means(records("mass", sizes), node),
    length = group_geometric_means(metres, node),
    metabolic_type = group_firsts(records("type", word), node),
    taxon = taxon[first], life_stage = if (choices$stages) stage[first]
  )
  ends <- matrix(node, nrow = 2)
  masses <- choose_masses(species, ends, sizes(database_column(names(table), "ratio")), choices)
  species$mass <- masses$mass
  link <- number_groups(ends[1, ], ends[2, ])
  kept <- !duplicated(link)
  links <- list(
    resource = species$species[ends[1, kept]], consumer = species$species[ends[2, kept]],
    interaction_type = group_firsts(text(database_column(names(table), "interaction")), link),
    records = tabulate(link)
  )
  species <- species[lengths(species) > 0]
  alike <- duplicated(number_groups(home[first], name_key(species$species)))
  Map(function(link_rows, species_rows) {
    check_limit(length(species_rows), "species", "A web", "Check `by`.", reading$call)
    notes <- database_notes(links$records[link_rows], masses$source[species_rows])
    twins <- species$species[species_rows][alike[species_rows]]
    if (length(twins) > 0) {
      notes <- c(notes, note("Kept apart from a name that is spelt alike: {.val {few(twins)}}."))
    }
    new_foodweb(lapply(links, `[`, link_rows), lapply(species, `[`, species_rows), notes)
  }, split(seq_len(sum(kept)), web[kept]), split(seq_len(sum(first)), home[first]))
}

#' A database's column of sizes, with `NA` for any that is not positive
#' @param table Data frame from `grid_table()`.
#' @param position Whole number, or `NA` if there is no such column.
#' @param reading List from `new_reading()`.
#' @noRd
database_sizes <- function(table, position, reading) {
  if (is.na(position)) {
    return(rep(NA_real_, nrow(table)))
  }
  text <- table[[position]]
  values <- as_numbers(text, attr(table, "style"), reading)
  name <- names(table)[position]
  refuse_unread(values, text, name, "size", paste("line", attr(table, "lines")), reading$call)
  replace(as.vector(values), !is.finite(values) | values <= 0, NA)
}

#' Species names: the taxon, and its stage where the web has several
#' @param web Integer vector.
#' @param taxon,stage Character vectors.
#' @noRd
stage_names <- function(web, taxon, stage) {
  group <- number_groups(web, taxon)
  staged <- tabulate(group)[group] > 1 & !is.na(stage)
  names <- replace(taxon, staged, paste0(taxon[staged], " (", stage[staged], ")"))
  # A taxon may itself be spelt like another's stage.
  unsplit(lapply(split(names, web), make.unique, sep = " #"), web)
}

#' Each species' mass from the first source that has one, and that source
#' @param species List with the numeric vectors `mass` and `length`.
#' @param ends Integer matrix: the resource and the consumer of each row, as a column.
#' @param ratio Numeric vector: each row's consumer mass over its resource mass.
#' @param choices List with `mass` and `allometry`.
#' @noRd
choose_masses <- function(species, ends, ratio, choices) {
  mass <- rep(NA_real_, length(species$mass))
  source <- rep(NA_character_, length(mass))
  for (name in choices$mass) {
    offered <- switch(name,
      recorded = species$mass,
      length = choices$allometry[1] * species$length^choices$allometry[2],
      ratio = group_geometric_means(
        c(rbind(mass[ends[2, ]] / ratio, mass[ends[1, ]] * ratio)), c(ends)
      )
    )
    fill <- is.na(mass) & is.finite(offered) & offered > 0
    mass[fill] <- offered[fill]
    source[fill] <- name
  }
  list(mass = mass, source = source)
}

#' The notes of one web from a database
#' @param records Integer vector: the rows behind each link.
#' @param source Character vector: where each species' mass came from.
#' @noRd
database_notes <- function(records, source) {
  counts <- c(
    sum(records - 1), sum(source %in% "length"), sum(source %in% "ratio"), sum(is.na(source))
  )
  paste0(c(
    "Rows merged into links that they repeat: ", "Masses worked out from lengths: ",
    "Masses worked out from mass ratios: ", "Species without a mass (see the argument `mass`): "
  ), with_commas(counts), ".")[counts > 0]
}
