# The columns of a species table that a balance reads.

# The headings by which each input is recognised, in the form that column_key() gives.
balance_inputs_by_name <- list(
  Type = "type", PB = c("pb", "productionbiomass", "prodbiom"),
  QB = c("qb", "consumptionbiomass", "consbiom"), EE = c("ee", "ecotrophicefficiency"),
  ProdCons = c("prodcons", "pq", "ge", "productionconsumption"),
  Unassim = c("unassim", "unassimilated", "unassimconsumption", "unassimilconsumption", "gs"),
  BioAcc = c("bioacc", "ba", "biomassaccumulation", "biomaccumul", "accumulation"),
  accumulation_rate = c("accumulationrate", "biomassaccumulationrate", "biomaccrate", "barate"),
  DetInput = c("detinput", "detritusimport"),
  landings = c("landings", "landing", "catch", "catches", "yield"),
  discards = c("discards", "discard"), emigration = c("emigration", "export"),
  emigration_rate = c("emigrationrate", "emigrate"), immigration = "immigration",
  given_import = c("givenimport", "dietimport", "import"),
  mortality = c("mortality", "deathrate"),
  assimilation = c("assimilation", "assimilationefficiency"),
  production_efficiency = "productionefficiency", abundance = c("abundance", "density", "n"),
  rate_of_increase = c(
    "rateofincrease", "maxrateofincrease", "intrinsicrateofincrease", "rmax", "maxgrowth",
    "maxgrowthrate"
  ),
  import = c("import", "imports", "input"), export = c("export", "exports"),
  respiration = "respiration", catch = c("catch", "landings", "catches", "yield")
)

#' The position of each input's column, or `NA`. Only columns of numbers count
#' @param species Data frame.
#' @param inputs Character vector of names in `balance_inputs_by_name`.
#' @noRd
input_positions <- function(species, inputs) {
  keys <- column_key(names(species))
  # These words have other uses too, as in a type of habitat.
  keys[keys %in% c("type", "n", "density") & !vapply(species, is.numeric, NA)] <- ""
  keys[names(species) == "n"] <- ""
  first <- function(names) stats::na.omit(match(names, keys))[1]
  vapply(balance_inputs_by_name[inputs], first, 1L)
}

#' Give input columns their standard names, so that a result such as `catch` cannot overwrite one
#' @inheritParams input_positions
#' @noRd
name_inputs <- function(species, inputs) {
  position <- stats::na.omit(input_positions(species, inputs))
  renamed <- position[names(species)[position] %in% names(inputs_behind)]
  renamed <- renamed[names(renamed) != names(species)[renamed] & names(renamed) != "given_import"]
  if (length(renamed) > 0) {
    add_note("Kept {.field {names(species)[renamed]}} as the input {.field {names(renamed)}}.")
  }
  names(species)[position] <- names(position)
  species
}

#' A checked column of numbers, which may hold `NA`s
#' @inheritParams input_positions
#' @param column String or position. A column that is absent gives all `NA`s.
#' @param ... Bounds, as in `in_range()`.
#' @inheritParams refuse
#' @noRd
input_numbers <- function(species, column, ..., call) {
  values <- species[[column]] %||% rep(NA, nrow(species))
  name <- if (is.character(column)) column else names(species)[column]
  check_intact(is.atomic(values) && is.null(dim(values)), name, "web$species", call)
  known <- !is.na(values)
  if (any(known)) {
    arg <- paste0("web$species$", name)
    check_numbers(values[known], ..., labels = species$species[known], arg = arg, call = call)
  }
  replace(rep(NA_real_, length(values)), known, as.double(values[known]))
}

#' A checked column of numbers, with 0 for missing values
#' @inheritParams input_numbers
#' @noRd
input_flows <- function(species, column, min = 0, call) {
  given_or(input_numbers(species, column, min = min, call = call), 0)
}

#' A column of rates, with `NA` in place of 0: tables put 0 where a rate is not known
#' @inheritParams input_numbers
#' @noRd
input_rates <- function(species, column, call) {
  values <- input_numbers(species, column, min = 0, call = call)
  replace(values, values %in% 0, NA)
}

# A "passage" is a share or a flow that goes from a species to a detritus. Each is stored in a
# column such as "fate: Sediment".

#' The names of the columns for what passes to each detritus, and whether a web has any
#' @param kind String: `"fate"` or `"discard fate"` for shares, and `"to"` or `"discards"` for
#'   flows.
#' @param pools Character vector.
#' @param web A checked web.
#' @noRd
passage_columns <- function(kind, pools) paste0(kind, ": ", pools, recycle0 = TRUE)
is_passage_column <- function(names, kind) startsWith(names, paste0(kind, ": "))
has_passages <- function(web, kind) any(is_passage_column(names(web$species), kind))

#' The columns of one kind of passage as a matrix `[species, detritus]`, with 0 for missing values
#' @inheritParams passage_columns
#' @inheritParams input_numbers
#' @param living Logical vector by species.
#' @return The matrix. Its attribute `stray` is each species' total in the columns that name no
#'   detritus of the web.
#' @noRd
passage_matrix <- function(species, kind, living, call) {
  wanted <- passage_columns(kind, species$species[!living])
  read <- function(columns) {
    values <- lapply(columns, function(column) input_flows(species, column, call = call))
    matrix(as.double(unlist(values)), nrow(species), dimnames = list(NULL, columns))
  }
  strays <- read(setdiff(names(species)[is_passage_column(names(species), kind)], wanted))
  used <- colnames(strays)[colSums(strays) > 0]
  if (length(used) > 0) {
    warn_and_note(c(
      "What is in {.val {few(used)}} leaves the web, since it has no detritus of that name.",
      i = "Correct the name, or set that compartment's {.field living} to FALSE."
    ))
  }
  structure(read(wanted), stray = rowSums(strays))
}

#' Turn a `[species, detritus]` matrix into the list that C++ takes, and back
#' @param cells Matrix `[species, detritus]`.
#' @param passages List of `from`, `pool` and `amount`.
#' @inheritParams passage_matrix
#' @noRd
as_passages <- function(cells, living) {
  at <- which(cells > 0, arr.ind = TRUE, useNames = FALSE)
  list(from = at[, 1], pool = which(!living)[at[, 2]], amount = cells[at])
}

passages_to_matrix <- function(passages, living) {
  cells <- matrix(0, length(living), sum(!living))
  cells[cbind(passages$from, match(passages$pool, which(!living)))] <- passages$amount
  cells
}

#' Add a `[species, detritus]` matrix to a species table, as one column for each detritus
#' @inheritParams passage_columns
#' @inheritParams as_passages
#' @param species Data frame.
#' @noRd
with_passages <- function(species, kind, pools, cells) {
  columns <- lapply(seq_along(pools), function(k) unname(cells[, k]))
  species[passage_columns(kind, pools)] <- columns
  species
}

#' For each species, the sum of a value over the links that have that species at a given end
#' @param values Numeric vector.
#' @param ends Integer vector of positions.
#' @param size Whole number of species.
#' @noRd
sum_by <- function(values, ends, size) {
  c(rowsum(c(values, numeric(size)), c(ends, seq_len(size))))
}

#' What each species of a balanced web returns to all pools together
#' @param species Data frame: the web's species.
#' @noRd
returned_to_pools <- function(species) {
  Reduce(`+`, species[is_passage_column(names(species), "to")], 0)
}
