# Age stanzas: groups that are the ages of one stock. They are columns of the species table, with
# Rpath's names. A stable distribution of ages ties each stanza's biomass and QB to the leading
# one's.

# Ecosim's weight at maturity, as a share of the largest, for a stock that states none.
usual_maturity <- 0.09

#' For each stock, the rows of its stanzas in order of age; an empty list if the web has none
#' @param species Data frame.
#' @noRd
stanza_rows <- function(species) {
  stock <- species[["StanzaGroup"]]
  if (is.null(stock) || !is.atomic(stock) || !is.null(dim(stock))) {
    return(list())
  }
  rows <- which(!stock %in% c(NA, ""))
  first <- species[["First"]]
  if (is.numeric(first)) rows <- rows[order(first[rows])]
  split(rows, factor(stock[rows], unique(stock[sort(rows)])))
}

#' One stock's inputs, checked
#' @param rows Integer vector: its stanzas, in order of age.
#' @param name String: the stock.
#' @inheritParams stanza_rows
#' @inheritParams refuse
#' @return List of each stanza's `first` age in months and its total `mortality`; the `leading`
#'   one's position; and the stock's `growth`, `exponent`, `increase`, `maturity` and `power`.
#' @noRd
stanza_inputs <- function(species, rows, name, call) {
  own <- species[rows, , drop = FALSE]
  fault <- function(lacking, remedy) {
    said <- c(paste("The stanzas of {.val {name}} need", lacking), i = remedy)
    refuse(said, call, .envir = parent.frame())
  }
  one_value <- function(column, default, ...) {
    values <- unique(stats::na.omit(input_numbers(own, column, ..., call = call)))
    if (length(values) > 1 && diff(range(values)) > 1e-3 * max(abs(values))) {
      fault("one {.field {column}}.", "They have {span_text(values)}.")
    }
    c(values, default)[1]
  }
  first <- input_numbers(own, "First", min = 0, max = 2400, whole = TRUE, call = call)
  if (anyNA(first) || first[1] != 0 || anyDuplicated(first)) {
    fault("each its own {.field First}.", "That is its first age in months; the youngest's is 0.")
  }
  stock <- list(
    first = first, mortality = input_numbers(own, "PB", above = 0, max = 1e3, call = call),
    leading = which(own[["Leading"]] %in% c(TRUE, 1)),
    growth = one_value("VBGF_Ksp", NA, above = 0, below = 4),
    exponent = one_value("VBGF_d", 2 / 3, above = 0, below = 1), increase = one_value("BAB", 0),
    maturity = one_value("Wmat", NA, min = 0, below = 1),
    power = one_value("RecPower", 1, above = 0, max = 10)
  )
  if (length(stock$leading) == 0) stock$leading <- max(which(!is.na(own$biomass)), 1)
  if (length(stock$leading) > 1) fault("one that is {.field Leading}.", "Mark no more than that.")
  if (is.na(stock$growth)) fault("a {.field VBGF_Ksp}.", "That is von Bertalanffy's K, per year.")
  if (anyNA(stock$mortality)) fault("each a {.field PB}.", "That is its total mortality, per year.")
  if (utils::tail(stock$mortality, 1) + stock$increase <= 0) {
    fault("a higher {.field BAB}.", "Their oldest fish would otherwise outnumber the young.")
  }
  stock
}

#' A stock's stable age distribution
#'
#' For each month of age, gives the `stanza`, the `numbers` per recruit, and the `weight` as a share
#' of the largest weight.
#' @param stock List from `stanza_inputs()`.
#' @noRd
stable_ages <- function(stock) {
  weight_at <- function(age, growth) {
    (1 - exp(-growth * (1 - stock$exponent) * age))^(1 / (1 - stock$exponent))
  }
  decline <- (stock$mortality + stock$increase) / 12
  # This is Rpath's rule for the oldest age. It uses K per year, although the ages are in months.
  old <- max(stock$first):5999
  mass <- exp(-utils::tail(decline, 1) * (old - old[1])) * weight_at(old, stock$growth)
  oldest <- 12 * ceiling(old[which(cumsum(mass) > 0.99999 * sum(mass))[1]] / 12) - 1
  age <- 0:max(oldest, old[1])
  stanza <- findInterval(age, stock$first)
  list(
    stanza = stanza, numbers = exp(-c(0, cumsum(decline[stanza]))[seq_along(age)]),
    weight = weight_at(age, stock$growth / 4)
  )
}

#' The biomass and `QB` of each stanza that follow from those of the leading one, as two columns
#' @param given Matrix like the result, with gaps.
#' @inheritParams stable_ages
#' @noRd
implied_rates <- function(stock, given) {
  ages <- stable_ages(stock)
  sums <- rowsum(ages$numbers * cbind(ages$weight, ages$weight^stock$exponent), ages$stanza)
  shares <- cbind(sums[, 1], sums[, 2] / sums[, 1])
  t(t(shares) * given[stock$leading, ] / shares[stock$leading, ])
}

#' A species table in which each stanza's missing biomass or `QB` follows from the stable ages
#' @inheritParams stanza_inputs
#' @noRd
with_stanza_rates <- function(species, call) {
  stocks <- stanza_rows(species)
  if (length(stocks) == 0) {
    return(species)
  }
  given <- cbind(input_rates(species, "biomass", call), input_rates(species, "QB", call))
  implied <- given
  # Where an EE or a ProdCons is given, Ecopath's own balance solves for the missing value.
  stated <- vapply(c("EE", "ProdCons"), input_flows, given[, 1], species = species, call = call)
  wanted <- is.na(given) & stated == 0
  for (name in names(stocks)) {
    rows <- stocks[[name]]
    # A stock with no missing values can be balanced even if its ages are incomplete or invalid.
    implied[rows, ] <- rlang::try_fetch(
      implied_rates(stanza_inputs(species, rows, name, call), given[rows, , drop = FALSE]),
      trophodyn_error = function(error) {
        if (any(wanted[rows, ]) && !all(is.na(species[["First"]][rows]))) rlang::zap() else NA
      }
    )
  }
  gaps <- rowSums(wanted & !is.na(implied)) > 0
  note_species(species$species[gaps], "Worked out from its leading stanza the biomass or QB of")
  apart <- rowSums(abs(given / implied - 1) > 0.05, na.rm = TRUE) > 0
  note_species(
    species$species[apart],
    "Kept a biomass or QB that is over 5% from what its stock's ages imply, for"
  )
  species[c("biomass", "QB")] <- as.data.frame(ifelse(wanted, implied, given))
  species
}
