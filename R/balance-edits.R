# A balanced web is a plain table that users may edit. Each species has two checksums, one of its
# inputs and one of its results, which show later whether it was edited. Saved webs hold these
# checksums, so the formula for them must not change.

# The inputs from which each method works out flows. A network's flows are its own inputs.
checked_inputs <- list(
  metabolic = c("metabolic_rate", "given_import", "landings", "emigration"),
  soil = c(
    "mortality", "assimilation", "production_efficiency", "given_import", "landings", "emigration"
  ),
  ecopath = c(
    "Type", "PB", "QB", "EE", "ProdCons", "Unassim", "BioAcc", "accumulation_rate", "DetInput",
    "landings", "discards", "emigration", "emigration_rate", "immigration", "given_import"
  )
)
# Further inputs of Ecopath's balance. They come last in a checksum, so that the checksums of webs
# saved without them stay valid.
later_ecopath_inputs <- c("primary_share", "First", "VBGF_Ksp", "VBGF_d", "BAB")
# The results that are easily taken for inputs, and the inputs that set them.
inputs_behind <- c(
  catch = "landings", import = "given_import", export = "emigration", accumulation = "BioAcc",
  ecotrophic_efficiency = "EE"
)

#' A checksum for each row, which changes with any value in the row. A missing value counts as 0
#' @param columns List of vectors of one length, any of which may be `NULL`.
#' @noRd
row_checksums <- function(columns) {
  term <- function(values, place) {
    if (!is.numeric(values) || !is.null(dim(values))) {
      return(0)
    }
    size <- log(abs(values)) + pi * sign(values)
    ifelse(is.finite(size), sqrt(place + 1) * size, 0)
  }
  Reduce(`+`, Map(term, columns, seq_along(columns)))
}

#' The checksums of a web as it is now, as a list of two columns
#' @param web A checked web.
#' @param method String: how it was balanced.
#' @noRd
balance_checksums <- function(web, method) {
  species <- web$species
  if (method == "network") {
    return(list())
  }
  core <- core_web(web)
  pick <- function(table, names) lapply(names, function(name) table[[name]])
  fates <- names(species)[grepl("^(discard )?fate: ", names(species))]
  own <- pick(species, c("biomass", checked_inputs[[method]], sort(fates, method = "radix")))
  own <- c(own, if (method == "ecopath") pick(species, later_ecopath_inputs))
  by_link <- pick(web$links, c("weight", if (method == "metabolic") "efficiency"))
  # Mixing in each link's flow makes the checksum change if two links swap their weights.
  by_link <- row_checksums(by_link) * (2 + sin(row_checksums(pick(web$links, "flow"))))
  diets <- sum_by(rep_len(by_link, nrow(web$links)), core$consumer, core$size)
  list(
    input_check = row_checksums(own) + diets,
    result_check = row_checksums(pick(species, names(inputs_behind))) + numeric(core$size)
  )
}

#' The species whose inputs, or whose results, were edited after the balance
#' @inheritParams balance_checksums
#' @param check String: the column of the checksum.
#' @noRd
edited_species <- function(web, method, check) {
  stored <- web$species[[check]]
  if (!is.numeric(stored)) {
    return(character())
  }
  web$species$species[which(abs(balance_checksums(web, method)[[check]] - stored) > 1e-8)]
}

#' Warn that balancing again replaces a result that the user has edited
#' @inheritParams balance_checksums
#' @noRd
warn_of_edited_results <- function(web, method) {
  edited <- edited_species(web, method, "result_check")
  if (length(edited) > 0) {
    warn_and_note(c(
      "Your edit to a result of {.val {few(edited)}} was replaced: only inputs are kept.",
      i = "For {.field {names(inputs_behind)}}, set {.field {unname(inputs_behind)}} instead."
    ))
  }
}

#' Name the columns of numbers that a balance has no use for
#' @inheritParams balance_checksums
#' @noRd
note_unused_inputs <- function(web, method) {
  has_values <- function(column) is.numeric(column) && any(column != 0, na.rm = TRUE)
  columns <- names(Filter(has_values, web$species))
  known <- c(
    "mass", "biomass", "living", "stated_turnover", "metabolic_temperature", budget_columns,
    checked_inputs[[method]],
    if (method == "network") "Unassim", if (method == "ecopath") columns[is_fleet_column(columns)],
    if (method == "ecopath") c(later_ecopath_inputs, "Leading", "Wmat", "RecPower", "SpawnProp"),
    if (method == "ecopath") ecosim_columns,
    names(web$species)[input_positions(web$species, c("abundance", "rate_of_increase"))]
  )
  unused <- c(
    setdiff(columns[!grepl("^(to|fate|discards|discard fate): ", columns)], known),
    setdiff(
      names(Filter(has_values, web$links)),
      c(
        "weight", "flow", if (method == "metabolic") "efficiency",
        if (method == "ecopath") ecosim_columns
      )
    )
  )
  if (length(unused) == 0) {
    return()
  }
  fishing <- any(grepl("catch|harvest|fishing|landing|discard|yield|^f$", column_key(unused)))
  say <- if (fishing) warn_and_note else add_note
  say(c(
    "The balance did not use the column{?s} {.val {few(unused)}}.",
    if (fishing) c(i = "Give catches as one column of flows, called {.field landings}.")
  ))
}
