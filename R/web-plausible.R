#' Refuse or warn if what was read is unlikely to be a food web
#' @param web A web, which is returned.
#' @param reading List from `new_reading()`. Readers add what they know:
#' * `guessed_ends`: the first two columns were taken for links, whatever their names.
#' * `assumed`: nothing settled which way the links run.
#' * `dense`: a matrix had almost no empty cell.
#' * `strained`: a matrix's labels were doubtful, or much of its table was set aside.
#' * `flows`: flows into detritus are links, so that nothing need be basal.
#' * `skipped`: how many rows of numbers lay above the table.
#' @noRd
check_plausible <- function(web, reading) {
  names <- web$species$species
  links <- web$links
  if (all(sub(" #[0-9]+$", "", names) %in% 0:1) && nrow(links) > 1) {
    complaint <- c(
      "The only names are 0 and 1, so the entries of a matrix were taken for species.",
      i = "Give a matrix as many rows as columns, or names for both."
    )
    if (reading$stated) warn_and_note(complaint) else refuse(complaint, reading$call)
  } else if (!reading$stated) {
    warn_of_layout(web, reading)
  }
  if (isTRUE(reading$skipped > 1)) {
    warn_and_note(c(
      "{reading$skipped} lines of numbers above the table were thrown away.",
      i = "If they are a second table, move it to a file of its own. If they do not matter, give
           {.arg skip}."
    ))
  }
  basal <- setdiff(links$resource, links$consumer)
  # A web that seems upside down gets a warning of its own.
  upside_down <- function() isTRUE(reading$assumed) && length(evidence_against(web)) > 0
  if (length(basal) == 0 && !isTRUE(reading$flows) && !upside_down()) {
    self_fed <- self_feeders(web)
    warn_and_note(c(
      "The web has no basal species: everything that is eaten also eats.",
      i = if (length(self_fed) > 0) {
        "Only a link to itself feeds {.val {few(self_fed)}}. {.fn remove_links} takes it out."
      } else {
        "Check that each link is given one way only, and that no producer is missing."
      }
    ))
  }
  # A name such as "NA" that both eats and is eaten is more likely a species code than a gap.
  genuine <- c("unknown", reading$omit, intersect(links$resource, links$consumer))
  placeholders <- setdiff(names[is_missing_cell(names, list())], genuine)
  if (reading$files && length(placeholders) > 0) {
    warn_and_note(c(
      "{.val {placeholders[1]}} was read as a species.",
      i = "If it marks an empty cell, give {.code omit = {quoted_text(placeholders[1])}}."
    ))
  }
  web
}

#' Warn if a web shows signs that its table was read in the wrong layout
#' @inheritParams check_plausible
#' @noRd
warn_of_layout <- function(web, reading) {
  links <- web$links
  guessed <- isTRUE(reading$guessed_ends)
  others <- links[!names(links) %in% c("resource", "consumer", "weight", "efficiency")]
  unused <- sum(vapply(others, is.numeric, NA))
  apart <- !any(links$resource %in% links$consumer)
  binary_end <- all(links$consumer %in% 0:1) && are_words(links$resource)
  sign <- if (nrow(links) > 2 - guessed && !anyDuplicated(c(links$resource, links$consumer))) {
    "every species is in exactly one link"
  } else if (guessed && nrow(links) > 2 && binary_end) {
    "its only consumers are called 0 and 1"
  } else if (guessed && unused > 2) {
    text_of("{unused} columns of numbers beside the first two were not used")
  } else if (isTRUE(reading$dense) && apart) {
    "rows and columns share no species, and nearly every cell is filled, as in a table of traits"
  } else if (isTRUE(reading$strained) && apart) {
    "rows and columns share no species, and their labels are in doubt"
  }
  if (!is.null(sign)) {
    warn_and_note(c(
      "This may not be a food web, or not read in the right layout: {sign}.",
      i = if (reading$files) {
        "Look at {.code $links}. Giving the {.arg format}, {.val links} or {.val matrix}, chooses
         the layout and ends this warning."
      } else {
        "Look at {.code $links}. Give a matrix as a matrix, and a list of links to {.fn foodweb}."
      }
    ))
  }
}
