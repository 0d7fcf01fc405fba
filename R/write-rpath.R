# A balanced Ecopath model as the tables that Rpath's read.rpath.params() takes.

#' Write a balanced Ecopath model as Rpath's CSV files
#' @param web A checked web.
#' @param prefix String: the start of each file's path.
#' @inheritParams refuse
#' @noRd
write_rpath <- function(web, prefix, call) {
  if (!identical(balance_record(web)$method, "ecopath") || all(web$species$living)) {
    refuse(c(
      "Rpath's tables are for a balanced Ecopath model that has some detritus.",
      i = "Give the web its {.field PB} and {.field QB}, and pass it through {.fn mass_balance}."
    ), call)
  }
  core_budget(web, call)
  # Rpath wants the living groups first.
  web$species <- plain_table(web$species[order(!web$species$living), ])
  tables <- c(
    list(model = rpath_base(web, call), diet = rpath_diets(web)), rpath_stanzas(web$species, call)
  )
  for (name in names(tables)) {
    cells <- unname(lapply(tables[[name]], write_cells))
    header <- paste(write_cells(names(tables[[name]])), collapse = ",")
    lines <- c(header, do.call(paste, c(cells, sep = ",")))
    file <- paste0(prefix, "_", name, ".csv")
    or_refuse(write_web_lines(lines, file), text_of("Cannot write {.file {file}}."), call)
  }
}

#' Rpath's base table
#' @inheritParams write_rpath
#' @noRd
rpath_base <- function(web, call) {
  species <- web$species
  living <- species$living
  eats <- species$consumption > 0
  note_species(
    species$species[living & species$export != 0], "Rpath has no migration, so it is BioAcc for"
  )
  if (any(species$import[!living] > 0)) {
    warn_and_note("Rpath counts a {.field DetInput} only along its own detritus' fates.")
  }
  groups <- list(
    Group = species$species, Type = ifelse(living, as.double(!eats), 2), Biomass = species$biomass,
    PB = ifelse(living, species$production / species$biomass, NA_real_),
    QB = ifelse(eats, species$consumption / species$biomass, NA_real_), EE = NA_real_,
    ProdCons = NA_real_, BioAcc = (species$accumulation + species$export) * living,
    Unassim = ifelse(eats, species$egestion / species$consumption, 0),
    DetInput = ifelse(living, NA_real_, species$import)
  )
  fleets <- fleet_parts(species, call)
  reached <- do.call(rbind, lapply(fleet_discards(species, fleets, call), colSums))
  fates <- suppressWarnings(passage_matrix(species, "fate", living, call))
  if (!has_passages(web, "fate")) {
    lost <- species$egestion + species$death
    fates <- given_or(passage_matrix(species, "to", living, call) / lost, 0)
  }
  count <- length(fleets$names)
  groups <- lapply(groups, function(x) c(rep_len(x, nrow(species)), rep(NA, count)))
  groups$Group[nrow(species) + seq_len(count)] <- fleets$names
  groups$Type[nrow(species) + seq_len(count)] <- 3
  catches <- rbind(cbind(fleets$landed, fleets$discarded), matrix(NA, count, 2 * count))
  cells <- cbind(rbind(fates, given_or(reached / colSums(fleets$discarded), 0)), catches)
  headings <- c(species$species[!living], fleets$names, paste0(fleets$names, ".disc"))
  c(groups, stats::setNames(lapply(seq_along(headings), function(k) cells[, k]), headings))
}

#' Rpath's table of diets
#' @inheritParams write_rpath
#' @noRd
rpath_diets <- function(web) {
  species <- web$species
  prey <- c(species$species, "Import")
  diets <- lapply(which(species$living), function(k) {
    own <- web$links[web$links$consumer == species$species[k], ]
    eaten <- c(given_or(own$flow[match(species$species, own$resource)], 0), species$import[k])
    if (species$consumption[k] > 0) eaten / species$consumption[k] else 0 * eaten
  })
  c(list(Group = prey), stats::setNames(diets, species$species[species$living]))
}

#' Rpath's tables `stanza_groups` and `stanzas`; `NULL` if no stock's ages are known
#' @inheritParams stanza_inputs
#' @noRd
rpath_stanzas <- function(species, call) {
  stocks <- stanza_rows(species)
  ageless <- vapply(stocks, function(rows) all(is.na(species[["First"]][rows])), NA)
  note_species(names(stocks)[ageless], "Wrote as separate groups the stanzas without ages of")
  stocks <- stocks[!ageless]
  if (length(stocks) == 0) {
    return(NULL)
  }
  tables <- Map(function(rows, name, number) {
    stock <- stanza_inputs(species, rows, name, call)
    given <- cbind(species$biomass, species$consumption / species$biomass)[rows, , drop = FALSE]
    apart <- species$species[rows][rowSums(abs(given / implied_rates(stock, given) - 1) > 0.01) > 0]
    if (length(apart) > 0) {
      warn("Rpath will replace the biomass and QB of {.val {apart}} with what their ages imply.")
    }
    list(
      list(
        StGroupNum = number, StanzaGroup = name, nstanzas = length(rows), VBGF_Ksp = stock$growth,
        VBGF_d = stock$exponent, Wmat = given_or(stock$maturity, usual_maturity),
        BAB = stock$increase, RecPower = stock$power
      ),
      list(
        StGroupNum = rep(number, length(rows)), StanzaNum = seq_along(rows), GroupNum = rows,
        Group = species$species[rows], First = stock$first,
        Last = c(stock$first[-1], length(stable_ages(stock)$stanza)) - 1, Z = stock$mortality,
        Leading = seq_along(rows) == stock$leading
      )
    )
  }, unname(stocks), names(stocks), seq_along(stocks))
  lapply(c(stanza_groups = 1, stanzas = 2), function(k) bind_rows(lapply(tables, `[[`, k)))
}
