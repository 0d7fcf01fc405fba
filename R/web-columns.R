# The usual names of columns, in the form that column_key() gives. Earlier names take precedence.

#' The possible headings of the column of resources, or of consumers
#' @param ... Strings: words for that end.
#' @noRd
end_names <- function(...) {
  short <- c("name", "species", "taxon", "taxonomy", "sp", "node", "item", "group", "code", "id")
  long <- c("nodeid", "speciesname", "taxonname", "scientificname", "speciesid", "taxonid")
  joined <- function(kinds) c(outer(c(...), kinds, paste0), t(outer(kinds, c(...), paste0)))
  c(..., joined(short), joined(long))
}

column_names <- list(
  resource = end_names("resource", "prey", "resources", "res", "food", "eats", "host"),
  consumer = end_names(
    "consumer", "predator", "consumers", "predators", "con", "pred", "eater", "eatenby", "parasite"
  ),
  from = c(end_names("from", "source"), "tail", "subject"),
  to = c(end_names("to", "target"), "head", "object"),
  weight = c(
    "weight", "linkweight", "flow", "flux", "biomassflow", "strength", "interactionstrength",
    "dietfraction", "dietproportion", "proportion", "value", "freq", "diet", "dietshare",
    "dietpercent", "dietpercentage", "percent", "percentage", "share"
  ),
  efficiency = c("efficiency", "assimilationefficiency"),
  flag = c(
    "feedinglink", "trophiclink", "islink", "link", "linked", "present", "presence", "feeding",
    "interaction", "exists"
  ),
  relation = c(
    "relation", "linktype", "interactiontype", "interactiontypename", "interaction", "type"
  ),
  species = c(
    "species", "node", "name", "taxon", "speciesname", "scientificname", "taxonomy", "label",
    "group", "id", "nodeid", "speciesid", "code", "focalspecies"
  ),
  mass = c("mass", "bodymass", "meanmass", "meanbodymass", "m", "bodyweight", "weight"),
  biomass = c("biomass", "biomasses", "biomassdensity"),
  metabolic_type = c("metabolictype", "metaboliccategory", "mettype", "mettypes")
)

#' A column's name without case, punctuation or units
#' @param names Character vector.
#' @noRd
column_key <- function(names) {
  key <- stringi::stri_trans_tolower(stringi::stri_trans_nfkc(names), "en")
  key <- stringi::stri_replace_first_regex(key, unit_in_header, "")
  stringi::stri_replace_all_regex(key, "[^\\p{L}\\p{N}]", "")
}

#' The position of the column that plays a role, or `NA`
#' @param names Character vector of column names.
#' @param role String: a name in `column_names`.
#' @param columns Named character vector: the user's choice of column for some roles.
#' @inheritParams refuse
#' @noRd
find_column <- function(names, role, columns, call) {
  if (role %in% names(columns)) {
    return(named_column(names, columns[[role]], call))
  }
  rank <- match(column_key(names), column_names[[role]])
  if (role %in% c("mass", "biomass")) {
    units <- header_unit(names)
    # A "size" counts as a mass only if it has a unit of mass. A column of logarithms never does.
    sized <- role == "mass" & column_key(names) %in% c("bodysize", "size") & is_mass_unit(units)
    rank[sized] <- length(column_names[[role]]) + 1
    rank[grepl("(?i)[^a-z](log|ln)(?![a-z])", names, perl = TRUE)] <- NA
  }
  rank[names == role] <- 0
  rank[names %in% columns] <- NA
  if (all(is.na(rank))) {
    return(NA_integer_)
  }
  best <- which(rank == min(rank, na.rm = TRUE))
  if (length(best) > 1) {
    refuse(c(
      "The columns {.val {few(names[best])}} could each be the {.field {role}}.",
      i = "Rename all but one, or choose with {.code columns = c({role} = ...)}."
    ), call)
  }
  best
}

#' The position of a column that the user named
#' @inheritParams find_column
#' @param wanted String, or `NA` for no column.
#' @noRd
named_column <- function(names, wanted, call) {
  if (is.na(wanted)) {
    return(NA_integer_)
  }
  found <- which(names == wanted)
  if (length(found) == 0) found <- which(name_key(names) == name_key(wanted))
  if (length(found) != 1) {
    refuse(c(
      "{if (length(found) == 0) 'No' else 'More than one'} column is called {.val {wanted}}.",
      i = "The columns are {.val {few(names)}}."
    ), call)
  }
  found
}

#' The columns at the two ends of the links, as far as their names tell
#' @inheritParams find_column
#' @return A list of `position` (two, possibly `NA`) and `settled`: is the first surely the
#'   resource?
#' @noRd
find_ends <- function(names, columns, call) {
  find <- function(role) find_column(names, role, columns, call)
  position <- c(find("resource"), find("consumer"))
  if (all(is.na(position))) {
    return(list(position = c(find("from"), find("to")), settled = FALSE))
  }
  if (anyNA(position)) {
    # Only one end is named, as in a table with the columns "species" and "eats".
    others <- setdiff(seq_along(names), position)
    if (length(others) > 1) others <- others[column_key(names[others]) %in% column_names$species]
    if (length(others) == 1) position[is.na(position)] <- others
  }
  list(position = position, settled = TRUE)
}

#' Give a column the name of its role, and rename any other column that already has that name
#' @param table Data frame.
#' @param position Whole number, or `NA` if no column has the role.
#' @param role String.
#' @noRd
assign_role <- function(table, position, role) {
  displaced <- setdiff(which(names(table) == role), position)
  if (length(displaced) > 0) {
    renamed <- utils::tail(make.unique(c(names(table), paste0(role, "_original"))), 1)
    names(table)[displaced] <- renamed
    add_note("Kept the column {.val {role}} as {.val {renamed}}; it is not used.")
  }
  if (!is.na(position)) names(table)[position] <- role
  table
}

#' Find and name the optional columns of a table, turn text into numbers, and keep their units
#' @param table Data frame.
#' @param roles Character vector of names in `column_names`.
#' @param labels Character vector that names each row in messages.
#' @param reading List from `new_reading()`.
#' @noRd
assign_quantities <- function(table, roles, labels, reading) {
  style <- attr(table, "style")
  of_links <- "weight" %in% roles
  for (role in roles) {
    names <- names(table)
    if (!reading$synonyms) names[names != role] <- ""
    position <- find_column(names, role, reading$columns, reading$call)
    name <- names[position]
    chosen <- role %in% names(reading$columns) || identical(column_key(name), column_key(role))
    if (!is.na(position) && role != "metabolic_type") {
      text <- table[[position]]
      values <- as_numbers(text, style, reading)
      unread <- attr(values, "unread")
      # A column under a mere synonym, such as "value", is left unused if it mostly holds words.
      mostly_numbers <- !is.null(style) && sum(!is.na(values)) >= length(unread)
      if (chosen || mostly_numbers || any(is_spoilt_cell(if (is.character(text)) text[unread]))) {
        refuse_unread(values, text, name, role, labels, table_places(table, position), reading$call)
      }
      if (length(unread) > 0) {
        add_note("Did not take the column {.val {name}} as {.field {role}}: it holds text.")
        next
      }
      table[[position]] <- as.vector(values)
      table <- keep_unit(table, position, role, reading)
    }
    if (!is.na(position) && !chosen) {
      add_note(c(
        "Took the column {.val {name}} as {.field {role}};",
        "{.code columns = c({role} = NA)} leaves it unused."
      ))
    }
    table <- assign_role(table, position, role)
  }
  if (!is.null(style)) {
    names_of_species <- if (of_links) c("resource", "consumer") else "species"
    others <- !names(table) %in% names_of_species & vapply(table, is.character, NA)
    table[others] <- lapply(table[others], guess_type, style, reading)
  }
  note_unused_masses(table, of_links, reading)
  table
}

#' The columns that look like masses or biomasses, by their names and by holding numbers
#' @param table Data frame.
#' @noRd
mass_like_columns <- function(table) {
  names <- names(table)
  words <- "mass|weight|gewicht|^(wt|bw|m|meanb)$"
  alike <- grepl(words, column_key(names)) | is_mass_unit(header_unit(names), space = NA)
  numeric <- function(column) {
    is.atomic(column) && any(
      grepl("^[^[:alpha:]]*[0-9]", utils::head(stats::na.omit(column), 1000))
    )
  }
  names[alike][vapply(table[alike], numeric, NA)]
}

#' Mention the columns that look like masses or biomasses and were not used
#' @param table Data frame whose columns have their roles.
#' @param of_links Flag: is it the table of links?
#' @param reading List from `new_reading()`.
#' @noRd
note_unused_masses <- function(table, of_links, reading) {
  used <- if (of_links) c("weight", "weight_original") else c(names(unit_columns), unit_columns)
  unused <- setdiff(mass_like_columns(table), used)
  # Flows such as catches have units of mass too, but mass_balance() uses them, so they get no note.
  if (!of_links) unused <- unused[!column_key(unused) %in% unlist(balance_inputs_by_name)]
  declined <- names(reading$columns)[is.na(reading$columns)]
  unused <- unused[!column_key(unused) %in% c(unlist(column_names[declined]), "massoriginal")]
  if (length(unused) == 0) {
    return()
  }
  by_space <- is_mass_unit(header_unit(unused[1]), space = TRUE)
  role <- if (by_space || grepl("biomass|meanb", column_key(unused[1]))) "biomass" else "mass"
  add_note(c(
    "Kept but did not use {.val {few(unused)}}.",
    if (of_links) {
      "Masses belong in the table of {.arg species}; {.fn read_foodwebs} takes those of GATEWAy."
    } else if (role %in% names(table)) {
      "Another column is the {.field {role}}."
    } else if (reading$synonyms) {
      "To use one, give {.code columns = c({role} = {quoted_text(unused[1])})}."
    } else {
      "Only columns called {.field mass} and {.field biomass} are used."
    }
  ))
}

#' A column of a table as numbers; all `NA` if there is no such column
#' @param table Data frame, perhaps from `grid_table()`.
#' @param column Whole number or `NA`.
#' @inheritParams refuse_unread
#' @param reading List from `new_reading()`.
#' @noRd
column_numbers <- function(table, column, role, labels, places, reading) {
  if (is.na(column)) {
    return(rep(NA_real_, nrow(table)))
  }
  text <- table[[column]]
  values <- as_numbers(text, attr(table, "style"), reading)
  refuse_unread(values, text, names(table)[column], role, labels, places, reading$call)
  as.vector(values)
}

#' Refuse a column of numbers that holds something else
#' @param values Result of `as_numbers()`.
#' @param text Vector that it was given.
#' @param name,role Strings: the column's name and role.
#' @param labels Character vector that names each row.
#' @param places Character vector from `table_places()`, or `NULL`.
#' @inheritParams refuse
#' @noRd
refuse_unread <- function(values, text, name, role, labels, places, call) {
  unread <- attr(values, "unread")
  if (length(unread) == 0) {
    return()
  }
  refuse(c(
    "The column {.val {name}} must hold numbers, but has {.val {format(text[unread[1]])}} for
     {.val {labels[unread[1]]}}.",
    x = if (!is.null(places)) "See {few(places[unread])}.",
    i = attr(values, "remedy") %||% spoilt_remedy(format(text[unread[1]])) %||%
      "Correct it, or rename the column if it is not the {.field {role}}."
  ), call)
}
