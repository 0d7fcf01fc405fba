# Link's diagnostics of a model's inputs, which need no balance.

#' A table of each living species' `level`, `biomass`, `PB`, `QB` and `PQ`, with `NA` where unknown
#' @param web A checked web.
#' @inheritParams refuse
#' @noRd
vital_rates <- function(web, call) {
  species <- web$species
  rates <- if (is_balanced(web)) {
    lapply(list(PB = species$production, QB = species$consumption), `/`, species$biomass)
  } else {
    lapply(c(PB = "PB", QB = "QB"), input_rates, species = species, call = call)
  }
  rates <- lapply(
    c(list(biomass = as.double(species$biomass)), rates), function(x) replace(x, x <= 0, NA)
  )
  method <- if (is_balanced(web) || !anyNA(web$links$weight)) "weighted" else "prey_averaged"
  level <- unname(suppressWarnings(trophic_levels(web, method)))
  table <- plain_table(c(list(species = species$species, level = level), rates))
  table$PQ <- table$PB / table$QB
  plain_table(table[!(species[["living"]] %||% TRUE) %in% FALSE, ])
}

#' The regression of the logarithm of a rate on trophic level
#'
#' Gives the `slope`, the `residuals`, and the `misses`: each species' residual from a line fitted
#' without that species.
#' @param rates Data frame from `vital_rates()`.
#' @param name String: one of its columns.
#' @noRd
level_trend <- function(rates, name) {
  known <- which(is.finite(rates$level + log10(rates[[name]])))
  residuals <- rep(NA_real_, nrow(rates))
  if (count_distinct(rates$level[known]) < 2) {
    return(list(slope = NA_real_, residuals = residuals, misses = residuals))
  }
  line <- stats::lm.fit(cbind(1, rates$level[known]), log10(rates[[name]][known]))
  spare <- 1 - stats::hat(line$qr)
  list(
    slope = line$coefficients[[2]], residuals = replace(residuals, known, line$residuals),
    misses = replace(residuals, known, ifelse(spare > 1e-6, line$residuals / spare, NA))
  )
}

#' The table of diagnostic checks
#'
#' A check of the whole web always has a row. A check by species has a row for each species that
#' fails it.
#' @inheritParams level_trend
#' @inheritParams vital_rates
#' @noRd
balance_diagnostics <- function(rates, web, call) {
  check <- function(name, value, lower = -Inf, upper = Inf, by_species = length(value) > 1) {
    rows <- list(
      check = name, species = if (by_species) rates$species else NA_character_, value = value,
      lower = lower, upper = upper, passed = value >= lower & value <= upper
    )
    lapply(
      lapply(rows, rep_len, length(value)), `[`, which(!rows$passed | !by_species & rows$passed)
    )
  }
  trends <- lapply(c(biomass = "biomass", PB = "PB", QB = "QB"), level_trend, rates = rates)
  known <- stats::na.omit(rates$biomass)
  biomass <- as.double(web$species$biomass)[match(web$links$resource, web$species$species)]
  food <- tapply(biomass, factor(web$links$consumer, rates$species), sum)
  caught <- rowSums(vapply(
    c("landings", "discards"), input_flows, web$species$biomass, species = web$species, call = call
  ))[match(rates$species, web$species$species)]
  plain_table(bind_rows(c(
    list(
      check(
        "orders of magnitude of biomass",
        if (length(known) > 1) diff(range(log10(known))) else NA_real_, 5, 7
      )
    ),
    lapply(names(trends), function(name) {
      check(paste("slope of log10", name, "on level"), trends[[name]]$slope, upper = 0)
    }),
    lapply(names(trends), function(name) {
      check(paste(name, "over its line"), 10^trends[[name]]$misses, 0.01, 100, TRUE)
    }),
    list(
      check("production over consumption", rates$PQ, 0.1, 0.3, TRUE),
      check("biomass over that of its food", rates$biomass / as.vector(food), 0, 1, TRUE),
      check("catch over production", caught / (rates$biomass * rates$PB), 0, 1, TRUE)
    )
  )))
}
