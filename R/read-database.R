# The column names of two body-size databases, Brose et al. (2005) and GATEWAy, without case or
# punctuation. END stands for "resource" or "consumer", or for "res" or "con".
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

#' Text without stray spaces, and with `NA` for a database's codes for a missing value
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

#' Split one of the two databases into webs
#' @param table Data frame from `grid_table()`.
#' @param web Factor: the web of each row.
#' @param reading List from `new_reading()`.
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
  refuse_spoilt_names(taxon, records("taxon", function(j) table_places(table, j)), reading$call)
  ratio_column <- database_column(names(table), "ratio")
  used <- records("mass", identity)
  unused <- setdiff(mass_like_columns(table), names(table)[used])
  if ("ratio" %in% choices$mass) unused <- setdiff(unused, names(table)[ratio_column])
  if (length(unused) > 0) {
    inform(text_of("Masses come from the columns of means in grams, and not {.val {few(unused)}}."))
  }
  word <- function(j) stringi::stri_trans_tolower(text(j), "en")
  stage <- if (choices$stages) records("stage", word) else rep(NA_character_, length(taxon))
  home <- rep(as.integer(web), each = 2)
  spelt <- stage
  stage <- unify_stages(stage, number_groups(home, taxon))
  respelt <- which(spelt != stage)
  respelt <- split(spelt[respelt], factor(home[respelt], seq_len(nlevels(web))))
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
  masses <- choose_masses(species, ends, sizes(ratio_column), choices)
  species$mass <- masses$mass
  species$mass_unit <- rep("g", sum(first))
  link <- number_groups(ends[1, ], ends[2, ])
  kept <- !duplicated(link)
  links <- list(
    resource = species$species[ends[1, kept]], consumer = species$species[ends[2, kept]],
    interaction_type = group_firsts(text(database_column(names(table), "interaction")), link),
    records = tabulate(link)
  )
  species <- species[lengths(species) > 0]
  alike <- duplicated(number_groups(home[first], name_key(species$species)))
  Map(function(link_rows, species_rows, stages) {
    check_limit(length(species_rows), "species", "A web", "Check `by`.", reading$call)
    notes <- database_notes(links$records[link_rows], masses$source[species_rows])
    twins <- species$species[species_rows][alike[species_rows]]
    if (length(twins) > 0) {
      notes <- c(notes, text_of("Kept apart from a name that is spelt alike: {.val {few(twins)}}."))
    }
    if (length(stages) > 0) {
      notes <- c(
        notes, text_of("Life stages whose spelling was mended: {.val {few(unique(stages))}}.")
      )
    }
    new_foodweb(lapply(links, `[`, link_rows), lapply(species, `[`, species_rows), notes)
  }, split(seq_len(sum(kept)), web[kept]), split(seq_len(sum(first)), home[first]), respelt)
}

#' A database's column of sizes, with `NA` for any that is not positive
#' @param table Data frame from `grid_table()`.
#' @param position Whole number, or `NA` if there is no such column.
#' @param reading List from `new_reading()`.
#' @noRd
database_sizes <- function(table, position, reading) {
  # A row's label already gives its line, so addresses are needed only for a workbook's cells.
  values <- column_numbers(
    table, position, "size", paste("line", attr(table, "lines")),
    if (!is.null(attr(table, "letters"))) table_places(table, position), reading
  )
  replace(values, !is.finite(values) | values <= 0, NA)
}

#' Life stages without final punctuation, and with one spelling for a taxon's singular and plural
#' @param stage Character vector.
#' @param taxon Integer vector from `number_groups()`.
#' @noRd
unify_stages <- function(stage, taxon) {
  distinct <- unique(stage)
  unpunctuated <- function(text) sub("(.)[.,;: ]+$", "\\1", text)
  clean <- unpunctuated(distinct)
  # NFKC folds full-width letters and stops into plain ones.
  stem <- sub("(.{3})(s|e|es)$", "\\1", unpunctuated(stringi::stri_trans_nfkc(distinct)))
  position <- match(stage, distinct)
  group <- number_groups(taxon, stem[position])
  clean[position][match(group, group)]
}

#' Species names: the taxon, and its stage where the web has several
#' @param web Integer vector.
#' @param taxon,stage Character vectors.
#' @noRd
stage_names <- function(web, taxon, stage) {
  group <- number_groups(web, taxon)
  staged <- tabulate(group)[group] > 1 & !is.na(stage)
  names <- replace(taxon, staged, paste0(taxon[staged], " (", stage[staged], ")"))
  # A taxon called "Cod (adult)" would clash with the adult stage of "Cod", so repeats are numbered.
  unsplit(lapply(split(names, web), make.unique, sep = " #"), web)
}

#' Each species' mass from the first source that has one, and the name of that source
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
