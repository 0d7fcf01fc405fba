# The first pattern that matches decides, so "jellyfish" and "fish louse" come before "fish".
metabolic_patterns <- c(
  invertebrate = paste0(
    "invert|non.?vert|(jelly|cray|craw|star|cuttle|shell|silver).?fish|lady.?bird|hopper|insect|",
    "crustace|mollus|worm|arachn|(arthro|cephalo|gastro|cope|amphi|iso)pod|nematod|cnidar|",
    "\\b(louse|lice|(bug|flea|tick|mite|beetle|spider|snail|crab|moth|wasp)s?|fly|flies)\\b"
  ),
  endotherm = "endotherm|homo?eotherm|warm.?blood|vert.endo|bird|mammal|\\baves\\b|kingfisher",
  ectotherm = "^ectotherm(s|ic)?$|vert.ecto|vertebrate|fish|amphibia|reptil",
  detritus = "detrit|dead|carrion|litter|non.?living",
  producer = "produc|autotroph|plant|alga|phytopl",
  microbe = "bacteri|fung|microb|protoz|protist|virus"
)

# What an organism feeds on does not say what it is: a detritivore is not detritus.
feeding_habit <- paste0(
  "\\w+(vor(e|es|ous)|phag(e|es|ous))\\b|\\w+[ -]?(feed|eat)(er|ers|ing)\\b|",
  "\\w+[ -]parasites?\\b|parasites? (of|on) \\w+|secondary producers?"
)

# A basal species whose name matches this pattern is dead matter.
detritus_name <- paste0(
  "(?i)detritus|litter\\b|carrion|organic (matter|material|carbon)|(?-i:\\b[CFS]?[PD]O[MC]\\b)"
)

#' The name of `metabolic_patterns` that each description stands for, or `NA`
#' @param given Character vector.
#' @noRd
read_metabolic_types <- function(given) {
  distinct <- unique(given)
  text <- gsub(feeding_habit, "", gsub("_", " ", tolower(trimws(distinct))), perl = TRUE)
  type <- rep(NA_character_, length(text))
  for (name in rev(names(metabolic_patterns))) {
    type[grepl(metabolic_patterns[[name]], text, perl = TRUE)] <- name
  }
  # What is dead is detritus, even if it also matches an earlier pattern, as "dead fish" does.
  replace(type, grepl("^dead\\b|detritus$|non.?living", text), "detritus")[match(given, distinct)]
}

#' Each species' metabolic type, as a name of `metabolic_patterns`, with a remark on each guess
#' @param web A checked web.
#' @inheritParams refuse
#' @noRd
metabolic_types <- function(web, call = caller_env()) {
  names <- web$species$species
  given <- web$species[["metabolic_type"]] %||% rep(NA, length(names))
  check_intact(is.atomic(given) && is.null(dim(given)), "species$metabolic_type", "web", call)
  given <- trimws(as.character(given))
  text <- gsub("_", " ", tolower(given))
  habit <- grepl(feeding_habit, text, perl = TRUE)
  type <- read_metabolic_types(given)
  absent <- is.na(type) & (habit | is_missing_cell(text, list()) | text %in% c("other", "others"))
  strange <- is.na(type) & !absent
  if (any(strange)) {
    refuse(c(
      "Unknown metabolic type: {.val {few(unique(given[strange]))}}.",
      x = "It is given for {.val {few(names[strange])}}.",
      i = "See {.code ?add_physiology} for the types, or set it to NA."
    ), call)
  }
  note_species(names[grepl("^ectotherm(s|ic)?$", text)], "Took the ectotherms for vertebrates:")
  basal <- !names %in% web$links$consumer
  note_species(
    names[!basal & type %in% c("producer", "detritus")],
    "These eat, but their metabolic type makes them as poor a food as plants or detritus:"
  )
  lifeless <- (web$species[["living"]] %||% TRUE) %in% FALSE
  dead <- absent & (lifeless | basal & stringi::stri_detect_regex(names, detritus_name))
  note_species(names[dead], "Took for detritus, for want of a metabolic type:")
  absent <- absent & !dead
  if (any(absent)) {
    add_note(c(
      "{sum(absent)} species without a metabolic type: consumers were taken as invertebrates, and",
      "basal species as producers ({.val {few(names[absent])}})."
    ))
  }
  type[dead] <- "detritus"
  replace(type, absent, ifelse(basal[absent], "producer", "invertebrate"))
}
