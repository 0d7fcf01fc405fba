# A web's fleets. Each one's part of the catch is in columns such as "landings: Trawlers".

fleet_kinds <- c(
  landed = "landings", discarded = "dead discards", price = "price", fixed = "fixed cost",
  variable = "effort cost"
)
# The input columns that hold the sums over fleets of landings and of discards.
fleet_totals <- c(landed = "landings", discarded = "discards")

#' Is each of some names that of a fleet's column?
#' @param names Character vector.
#' @noRd
is_fleet_column <- function(names) {
  grepl(paste0("^(", paste(fleet_kinds, collapse = "|"), "|fate of .*): "), names)
}

#' The names of the fleets in a species table, in order
#' @param species Data frame or `NULL`.
#' @noRd
fleet_names <- function(species) {
  pattern <- paste0("^(", paste(fleet_kinds[names(fleet_totals)], collapse = "|"), "): ")
  unique(sub(pattern, "", grep(pattern, names(species), value = TRUE)))
}

#' One kind of the fleets' columns, as a matrix `[species, fleet]` that may hold `NA`s
#' @param kind String: a name in `fleet_kinds`.
#' @inheritParams fleet_names
#' @inheritParams refuse
#' @noRd
fleet_matrix <- function(species, kind, call) {
  read <- function(column) input_numbers(species, column, min = 0, call = call)
  columns <- passage_columns(fleet_kinds[[kind]], fleet_names(species))
  matrix(vapply(columns, read, numeric(nrow(species))), nrow(species))
}

#' A species table whose missing `landings` and `discards` are filled with the sums over fleets
#' @inheritParams fleet_matrix
#' @noRd
with_fleet_totals <- function(species, call) {
  fleets <- fleet_names(species)
  if (length(fleets) == 0) {
    return(species)
  }
  refuse_culprits(
    intersect(passage_columns("discards", setdiff(fleets, species$species)), names(species)),
    "The balance cannot use the column", "A fleet's is called {.val dead discards: X}.", call
  )
  columns <- sub("^fate of (.*): .*", "price: \\1", names(species))
  owners <- sub("^(price|fixed cost|effort cost): ", "", columns)
  strays <- names(species)[owners != names(species) & !owners %in% fleets]
  note_species(strays, "No fleet has the name in")
  for (kind in names(fleet_totals)) {
    sums <- rowSums(fleet_matrix(species, kind, call), na.rm = TRUE)
    total <- given_or(input_numbers(species, fleet_totals[[kind]], min = 0, call = call), sums)
    note_species(
      species$species[sums > total * (1 + 1e-9)],
      paste("The fleets' columns add up to more than the", fleet_totals[[kind]], "that count, for")
    )
    species[[fleet_totals[[kind]]]] <- total
  }
  species
}

#' The fleets' `names`, and matrices `[species, fleet]` of what is `landed` and `discarded`, of the
#' `price`, and of the `fixed` and `variable` costs
#'
#' If the fleets' catches exceed a species' own totals, they are scaled down. If they fall short, an
#' extra fleet called "Other" takes the remainder.
#' @inheritParams fleet_matrix
#' @noRd
fleet_parts <- function(species, call) {
  names <- fleet_names(species)
  totals <- lapply(fleet_totals, input_flows, species = species, call = call)
  parts <- lapply(c(landed = "landed", discarded = "discarded"), function(kind) {
    cells <- given_or(fleet_matrix(species, kind, call), 0)
    cells * pmin(given_or(totals[[kind]] / rowSums(cells), 0), 1)
  })
  # Discards that are assigned to no fleet are shared among the fleets in proportion to landings.
  unnamed <- rowSums(parts$discarded) == 0 & totals$landed > 0
  parts$discarded[unnamed, ] <- (parts$landed * totals$discarded / totals$landed)[unnamed, ]
  sums <- lapply(parts, rowSums)
  rest <- Map(function(all, own) ifelse(all > own * (1 + 1e-9), all - own, 0), totals, sums)
  for (kind in c("price", "fixed", "variable")) parts[[kind]] <- fleet_matrix(species, kind, call)
  if (length(names) == 0 || any(unlist(rest) > 0)) {
    parts <- Map(cbind, parts, c(rest, rep(NA_real_, 3)))
    names <- c(names, utils::tail(make.unique(c(species$species, names, "Other")), 1))
  }
  c(parts, list(names = names))
}

#' For each fleet, a matrix `[species, detritus]` of the discards that reach each detritus
#'
#' The entry is `NULL` for a fleet that has no fates of its own.
#' @param parts List from `fleet_parts()`.
#' @inheritParams fleet_matrix
#' @noRd
own_fleet_discards <- function(species, parts, call) {
  Map(function(kind, k) {
    if (!any(is_passage_column(names(species), kind))) {
      return(NULL)
    }
    fates <- passage_matrix(species, kind, species$living, call)
    refuse_culprits(
      parts$names[k][any(rowSums(fates) > 1 + 1e-9)], "The fates add up to more than 1 for",
      "Give them as shares. If they add up to less than 1, the rest leaves the web.", call
    )
    parts$discarded[, k] * fates
  }, paste("fate of", parts$names), seq_along(parts$names))
}

#' The matrix `[species, detritus]` of all discards that reach each detritus
#' @param fates Matrix of the same shape: the shares for fleets without fates of their own.
#' @inheritParams fleet_matrix
#' @noRd
routed_discards <- function(species, fates, call) {
  if (!any(startsWith(names(species), "fate of "))) {
    return(input_flows(species, "discards", call = call) * fates)
  }
  parts <- fleet_parts(species, call)
  own <- own_fleet_discards(species, parts, call)
  Reduce(`+`, lapply(seq_along(own), function(k) own[[k]] %||% (parts$discarded[, k] * fates)))
}

#' For each fleet of a balanced web, the matrix `[species, detritus]` of where its discards go
#' @inheritParams own_fleet_discards
#' @noRd
fleet_discards <- function(species, parts, call) {
  suppressWarnings({
    reached <- passage_matrix(species, "discards", species$living, call)
    own <- own_fleet_discards(species, parts, call)
  })
  usual <- lengths(own) == 0
  left <- pmax(reached - Reduce(`+`, own[!usual], 0), 0)
  shares <- given_or(parts$discarded / rowSums(parts$discarded[, usual, drop = FALSE]), 0)
  own[usual] <- lapply(which(usual), function(k) left * shares[, k])
  # The fates may have been edited since the balance, so rescale to the discards that it found.
  scale <- given_or(reached / Reduce(`+`, own), 0)
  lapply(unname(own), function(sent) ifelse(sent > 0, sent * scale, 0))
}
