# A web keeps the units that its source states in the species' columns `mass_unit` and
# `biomass_unit`. As columns they survive every edit, file and conversion that the table does.

unit_columns <- c(mass = "mass_unit", biomass = "biomass_unit")

grams_per_unit <- c(
  fg = 1e-15, pg = 1e-12, ng = 1e-9, ug = 1e-6, mg = 1e-3, g = 1, kg = 1e3, t = 1e6,
  oz = 28.349523125,
  lb = 453.59237
)
# The size of each unit of space, in square metres if its power is 2 and cubic metres if it is 3.
space_units <- list(
  name = c("cm2", "m2", "ha", "km2", "ml", "cm3", "l", "m3", "km3"),
  size = c(1e-4, 1, 1e4, 1e6, 1e-6, 1e-6, 1e-3, 1, 1e9), power = c(2, 2, 2, 2, 3, 3, 3, 3, 3)
)

# A unit in brackets, or at the end of a name as in "mass_kg" and "Biomass.g.m.2.".
unit_in_header <- paste0(
  "(?i)(?<=.)[(\\[\u3010\u3014](.*)|[ ._,/]+(?:in[ ._])?(",
  "(?:[kmunp\u03bc]?g|(?:kilo|milli|micro)?gram(?:me)?s?|tonnes?|t(?=[ ._/]+[kh]))",
  "(?:[ ._/]+(?:per[ ._])?(?:k?m[\\^._]*[-\u2212]?[23]|(?:ha|l)(?:[-._]1)?))?)\\.?$"
)

#' The unit that each heading states, or `NA`
#' @param names Character vector.
#' @noRd
header_unit <- function(names) {
  found <- stringi::stri_match_first_regex(stringi::stri_trans_nfkc(names), unit_in_header)
  bracketed <- stringi::stri_replace_all_regex(found[, 2], "[()\\[\\]\u3011\u3015]", " ")
  unit <- clean_names(given_or(bracketed, gsub("[._]+", " ", found[, 3])))
  if (all(is.na(unit))) {
    return(unit)
  }
  # Brackets also hold remarks, such as "(adult)".
  measures <- c(
    names(grams_per_unit), space_units$name, "j", "kj", "cal", "kcal", "mol", "mmol", "m", "cm",
    "mm",
    "um", "ton", "tons", "mt"
  )
  replace(unit, !vapply(unit_words(unit), function(words) any(words %in% measures), NA), NA)
}

#' The unit of mass that ends a heading such as "BodyMassKg" or "mass_mg_dw", or `NA`
#' @param name String.
#' @noRd
unit_among_words <- function(name) {
  words <- strsplit(gsub("(?<=[a-z]{3})(?=[A-Z])", " ", name, perl = TRUE), "[-_. ]+")[[1]][-1]
  endings <- vapply(seq_along(words), function(k) paste(words[k:length(words)], collapse = " "), "")
  # A final "t" is as likely a time as tonnes.
  starts_unit <- is_mass_unit(words, NA) & endings != "t"
  endings[starts_unit][1]
}

#' Split each unit into words, with their spellings standardised
#' @param units Character vector.
#' @noRd
unit_words <- function(units) {
  spellings <- c(
    "\\u03bc|micro|\\bmc(?=g)" = "u", "milli" = "m", "\\bkilos?\\b|\\bkgs\\b" = "kg", "kilo" = "k",
    "nano" = "n", "gram(me)?s?|\\bgr?m?s?\\b" = "g", "tonnes?" = "t", "\\b(lbs|pounds?)\\b" = "lb",
    "lit(re|er)s?" = "l", "hectares?" = "ha",
    "\\b([kmunp]?g|t)(c|n|dw|ww|dm|afdm|afdw)\\b" = "$1 $2",
    "m\\s*(\\^|\\*\\*)?\\s*[-\\u2212]?\\s*([23])\\b" = "m$2", "\\^?[-\\u2212 ]1\\b" = ""
  )
  # Only its capital tells a megagram from a milligram.
  plain <- tolower(
    gsub("\\bMg(?=\\W*(C\\W*)?ha\\b)", "t", stringi::stri_trans_nfkc(units), perl = TRUE)
  )
  plain <- stringi::stri_replace_all_regex(
    plain, names(spellings), spellings, vectorize_all = FALSE
  )
  stringi::stri_extract_all_regex(plain, "[\\p{L}\\d]+", omit_no_match = TRUE)
}

#' Interpret a unit of mass, or of mass per area or volume
#' @param unit String.
#' @return List of `grams` (`NA` if the unit is not understood), the flag `dry`, and `space`: a
#'   position in `space_units`, or `NA`.
#' @noRd
parse_unit <- function(unit) {
  words <- unit_words(unit)[[1]]
  dry <- c("dry", "dw", "dm", "afdm", "afdw", "ash", "free", "c", "carbon", "n")
  idle <- c(
    "wet", "ww", "fresh", "fw", "live", "weight", "wt", "mass", "mean", "average", "adult", "ind",
    "individual", "cell", "per", "in", "of"
  )
  space <- match(words, space_units$name)
  rest <- words[is.na(space) & !words %in% c(dry, idle)]
  known <- length(rest) == 1 && sum(!is.na(space)) < 2
  list(
    grams = if (known) unname(grams_per_unit[rest]) else NA_real_, dry = any(words %in% dry),
    space = space[!is.na(space)][1]
  )
}

#' Is each text a unit of mass?
#' @param units Character vector.
#' @param space `TRUE` if the unit must be per area or volume, `FALSE` if it must not, and `NA` for
#'   either.
#' @noRd
is_mass_unit <- function(units, space = FALSE) {
  fits <- function(unit) {
    parsed <- parse_unit(unit)
    !is.na(parsed$grams) && !identical(is.na(parsed$space), space)
  }
  known <- !is.na(units)
  replace(known, known, vapply(units[known], fits, NA))
}

#' The factor that turns numbers in one unit into another, or `NA`
#' @param from,to Strings.
#' @noRd
unit_factor <- function(from, to) {
  if (from == to) {
    return(1)
  }
  from <- parse_unit(from)
  to <- parse_unit(to)
  if (from$dry == to$dry) from$grams / to$grams * space_factor(from$space, to$space) else NA
}

#' The factor that converts a density from one unit of area or volume to another, or `NA`
#' @param from,to Positions in `space_units`, or `NA` for none.
#' @noRd
space_factor <- function(from, to) {
  if (!identical(space_units$power[as.integer(from)], space_units$power[as.integer(to)])) {
    return(NA)
  }
  if (is.na(from)) 1 else space_units$size[to] / space_units$size[from]
}

#' Keep the unit that a table states for the column that is about to get a role
#' @param table Data frame, perhaps from `grid_table()`.
#' @param position Whole number.
#' @param role String.
#' @param reading List from `new_reading()`.
#' @noRd
keep_unit <- function(table, position, role, reading) {
  name <- names(table)[position]
  unit <- header_unit(c(name, paste0(role, " (", attr(table, "units")[position], ")")))
  unit <- given_or(unit[!is.na(unit)][1], unit_among_words(name))
  column <- unit_columns[role]
  if (is.na(column)) {
    if (!is.na(unit) && role == "weight") add_note("The weights are in {.val {unit}}.")
    return(table)
  }
  if (!is.na(unit) && grepl("(?i)dry|afdm|carbon", name, perl = TRUE) && !parse_unit(unit)$dry) {
    unit <- paste(unit, "dry")
  }
  if (reading$synonyms && !column %in% names(table)) {
    keys <- column_key(names(table))
    states_unit <- function(j) {
      stated <- setdiff(table[[j]], c("", NA))
      is.character(stated) && length(stated) > 0 &&
        (!keys[j] %in% c("unit", "units") || mean(is_mass_unit(stated, role == "biomass")) >= 0.5)
    }
    headings <- outer(c(role, column_key(name), ""), c("unit", "units"), paste0)
    found <- Filter(states_unit, which(keys %in% headings))
    if (length(found) > 0) table[[column]] <- table[[found[1]]]
  }
  if (!is.na(unit)) {
    own <- table[[column]] %||% rep(NA, nrow(table))
    table[[column]] <- ifelse(own %in% c("", NA), unit, own)
  } else if (grepl("[([]", name) && !column %in% names(table)) {
    add_note("Found no unit in {.val {name}}; set {.code $species${column}} if it states one.")
  }
  table
}

#' The distinct units of a species table's known masses or biomasses
#' @param species Data frame.
#' @param role String: `"mass"` or `"biomass"`.
#' @noRd
stated_units <- function(species, role) {
  units <- species[[unit_columns[[role]]]]
  if (is.character(units)) setdiff(units[!is.na(species[[role]])], c("", NA)) else character()
}

#' Convert all masses to the first unit that is stated, and likewise all biomasses
#' @param species Data frame.
#' @noRd
unify_units <- function(species) {
  for (role in names(unit_columns)) {
    units <- stated_units(species, role)
    column <- unit_columns[[role]]
    for (unit in units[-1]) {
      rows <- species[[column]] %in% unit
      factor <- unit_factor(unit, units[1])
      if (is.na(factor)) {
        warn_and_note(c(
          "The {.field {role}} of {.val {few(species$species[rows])}} is in {.val {unit}}, which
           cannot be converted to the {.val {units[1]}} of the others.",
          i = "Give all in one unit."
        ))
        next
      }
      species[[role]][rows] <- species[[role]][rows] * factor
      species[[column]][rows] <- units[1]
      add_note(c(
        "Converted the {.field {role}} of {.val {few(species$species[rows])}} from {.val {unit}}",
        "to the {.val {units[1]}} of the others."
      ))
    }
  }
  species
}

#' A web's masses in grams, with a note if that took a conversion or an assumption
#' @param web A checked web.
#' @inheritParams refuse
#' @noRd
masses_in_grams <- function(web, call = caller_env()) {
  units <- stated_units(web$species, "mass")
  mend <- "Convert {.code web$species$mass}, and set {.code web$species$mass_unit} to {.val g}."
  if (length(units) == 0) {
    # Version 0.2.0 kept a cheddar community's unit only as a note.
    noted <- stringi::stri_match_first_regex(web$notes, "community's own unit, \"(.*)\"")[, 2]
    noted <- setdiff(noted, c(NA, "g"))
    if (length(noted) > 0) {
      warn_and_note(c(
        "Masses were taken as grams, but the web's notes say they were read in {.val {noted}}.",
        i = "Set {.code web$species$mass_unit} to the unit that they are in now."
      ))
    }
    return(web$species$mass)
  }
  known <- is_mass_unit(units)
  if (!all(known)) {
    refuse(c("Cannot convert masses in {.val {units[!known][1]}} to grams.", i = mend), call)
  }
  parsed <- lapply(units, parse_unit)
  if (any(vapply(parsed, `[[`, NA, "dry"))) {
    warn_and_note(
      c("The masses are in {.val {units}}, but the rates are for wet masses.", i = mend)
    )
  }
  grams <- vapply(parsed, `[[`, 1, "grams")
  if (any(grams != 1)) add_note("Masses were converted from {.val {units}} to grams for the rates.")
  web$species$mass * grams[match(web$species$mass_unit, units, nomatch = 1)]
}
