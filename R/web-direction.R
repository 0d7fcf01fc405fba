# Names of things that eat nothing, such as detritus and algae.
base_of_web <- paste0(
  "(?i)(^|[ _-])(detritus|phytoplankton|(micro|macro)?algae|diatoms|periphyton|macrophytes|",
  "epiphytes|plants?|plantae|(sea)?grass|producers?|autotroph|leaf litter|[cf]?pom)\\)?$"
)

#' Say which way the links were taken to run, and warn if the web speaks against it
#' @param web A web.
#' @param assumed String: the assumption, as plain text that completes "Assumed that".
#' @param flip String: the value of `from` that reverses it.
#' @noRd
note_direction <- function(web, assumed, flip) {
  flip <- paste0("from = \"", flip, "\"")
  add_note("Assumed that {assumed}. If it is the other way round, use {.code {flip}}.")
  evidence <- evidence_against(web)
  if (length(evidence) > 0) {
    warn_and_note(c(
      "The web may be upside down: {paste(evidence, collapse = '; ')}.",
      i = "To reverse the links use {.code {flip}}. Any {.arg from} ends this warning."
    ))
  }
}

#' Evidence that a web is upside down, as clauses, or `NULL`
#' @param web A web.
#' @noRd
evidence_against <- function(web) c(masses_against(web), names_against(web), diets_against(web))

#' @rdname evidence_against
#' @noRd
masses_against <- function(web) {
  mass <- function(end) web$species$mass[match(web$links[[end]], web$species$species)]
  excess <- mass("resource") - mass("consumer")
  heavier <- sum(excess > 0, na.rm = TRUE)
  lighter <- sum(excess < 0, na.rm = TRUE)
  if (heavier > lighter) {
    text_of("the resource has the larger body mass in {heavier} of {heavier + lighter} link{?s}")
  }
}

#' @rdname evidence_against
#' @noRd
names_against <- function(web) {
  names <- web$species$species
  food <- stringi::stri_detect_regex(names, base_of_web)
  # Only columns that say what a species is count. A column such as "diet" or "habitat" may mention
  # algae without the species being one.
  of_kind <- grepl(
    "type$|category$|^kingdom$|group$|^guild$|^role$|^trophic", column_key(names(web$species))
  )
  for (kinds in Filter(is.character, web$species[of_kind])) {
    food <- food | stringi::stri_detect_regex(kinds, base_of_web) %in% TRUE
  }
  food <- food | stringi::stri_detect_regex(names, import_label)
  eats <- names %in% web$links$consumer
  eaten <- names %in% web$links$resource
  if (sum(food & eats & !eaten) > sum(food & eaten & !eats)) {
    text_of("{.val {few(names[food & eats & !eaten])}} would be at the top")
  }
}

#' @rdname evidence_against
#' @noRd
diets_against <- function(web) {
  weight <- web$links[["weight"]]
  if (is.null(weight) || anyNA(weight) || all(weight == 1)) {
    return(NULL)
  }
  # Published diets often leave out a remainder, but never add up to much more than the whole.
  fit <- function(end) {
    total <- rowsum(weight, web$links[[end]], reorder = FALSE)
    whole <- if (max(total) > 5) 100 else 1
    share <- total / whole
    enough <- length(total) > 2 || length(total) == 2 && all(share > 0.98)
    if (enough && all(share < 1.05)) mean(share > 0.98) + mean(share > 0.75) else 0
  }
  if (fit("resource") >= 1 && fit("resource") > fit("consumer") + 0.25) {
    "the weights add up to a whole diet for each resource, and not for each consumer"
  }
}
