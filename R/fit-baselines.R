# Simple statistical forecasts, which a model must beat to have shown any skill. They work on the
# scale of the fit's errors, and in steps from one time of observation to the next.

#' Each baseline's forecasts of the rows that are held out
#' @param rows Data frame of `series`, `time`, `species`, `held_out` and `value`, with `NA` for
#'   gaps.
#' @param period Number: the length of the seasons' cycle, or `Inf`.
#' @return List by baseline, of lists of the `values` and their standard `errors`.
#' @noRd
baseline_forecasts <- function(rows, period) {
  species <- unique(rows$species)
  tables <- lapply(split(rows, factor(rows$series, unique(rows$series))), series_table, species)
  asked <- rows[rows$held_out, ]
  empty <- list(values = rep(NA_real_, nrow(asked)), errors = rep(NA_real_, nrow(asked)))
  found <- rlang::rep_named(names(baselines), list(empty))
  for (k in which(names(tables) %in% asked$series)) {
    own <- asked$series == names(tables)[k]
    table <- tables[[k]]
    cells <- cbind(match(asked$time[own], table$time), match(asked$species[own], species))
    # Other series count if they have the same species: a monoculture says little of a mixture.
    alike <- Filter(function(other) identical(other$present, table$present), tables[-k])
    for (name in names(baselines)) {
      made <- baselines[[name]](table, alike, period)
      for (part in names(made)) found[[name]][[part]][own] <- made[[part]][cells]
    }
  }
  Filter(function(made) !all(is.na(made$values)), found)
}

#' One series as a list of its `time`s, a matrix `[time, species]` of the `values` that were seen,
#' and which species are `present`
#' @param species Character vector.
#' @inheritParams baseline_forecasts
#' @noRd
series_table <- function(rows, species) {
  time <- sort(unique(rows$time))
  seen <- rows[!rows$held_out & !is.na(rows$value), ]
  cells <- list(factor(match(seen$time, time), seq_along(time)), factor(seen$species, species))
  values <- matrix(as.double(tapply(seen$value, cells, mean)), length(time))
  list(time = time, values = values, present = colSums(!is.na(values)) > 0)
}

# Each baseline takes a `series_table()`, a list of the other series' tables, and the period. It
# gives two matrices shaped like the table's: the `values` that it forecasts, and their standard
# `errors`.
baselines <- list(
  "no change" = function(table, alike, period) {
    step_forward(table, autoregression(c(list(table), alike), function(i) NULL))
  },
  mean = function(table, alike, period) {
    every <- matrix(TRUE, length(table$time), length(table$time))
    means_of(table$values, every)
  },
  "AR(1)" = function(table, alike, period) {
    step_forward(table, autoregression(c(list(table), alike), identity))
  },
  "MAR(1)" = function(table, alike, period) {
    if (ncol(table$values) == 1) {
      return(list())
    }
    tables <- c(list(table), alike)
    counts <- Reduce(`+`, lapply(tables, function(each) colSums(!is.na(each$values))))
    # A species that is seldom seen would cost the others most of their rows.
    dense <- which(counts >= 2 / 3 * max(counts))
    step_forward(table, autoregression(tables, function(i) if (i %in% dense) dense else i))
  },
  climatology = function(table, alike, period) {
    tables <- if (period < Inf) c(list(table), alike) else alike
    if (length(tables) == 0 || length(table$time) < 2) {
      return(list())
    }
    apart <- outer(table$time, unlist(lapply(tables, `[[`, "time")), "-")
    if (period < Inf) apart <- (apart + period / 2) %% period - period / 2
    near <- abs(apart) <= stats::median(diff(table$time)) / 2
    found <- means_of(do.call(rbind, lapply(tables, `[[`, "values")), near)
    Map(given_or, found, baselines$mean(table, alike, period))
  }
)

#' For each time, the mean of some rows of a matrix, and the error of that as a forecast
#' @param values Matrix `[row, species]`.
#' @param used Logical matrix `[time, row]`.
#' @noRd
means_of <- function(values, used) {
  counts <- used %*% !is.na(values)
  centre <- colMeans(values, na.rm = TRUE)
  values <- values - rep(centre, each = nrow(values))
  values[is.na(values)] <- 0
  means <- used %*% values / counts
  squares <- used %*% values^2 - counts * given_or(means, 0)^2
  variance <- pmax(colSums(squares), 0) / colSums(pmax(counts - 1, 0))
  by_cell <- function(x) rep(x, each = nrow(used))
  list(values = means + by_cell(centre), errors = sqrt(by_cell(variance) * (1 + 1 / counts)))
}

#' Regress each species on the step before. A species with too few rows is taken not to change
#' @param tables List of results of `series_table()`.
#' @param predictors Function of a species' position, which gives those of its predictors.
#' @return List of the `intercept`, the matrix of `slopes` and the residual `variance`.
#' @noRd
autoregression <- function(tables, predictors) {
  stacked <- function(drop) {
    do.call(rbind, lapply(tables, function(each) each$values[-drop(each), , drop = FALSE]))
  }
  before <- stacked(function(each) length(each$time))
  after <- stacked(function(each) 1)
  count <- ncol(before)
  found <- list(
    intercept = numeric(count), slopes = diag(count),
    variance = colMeans((after - before)^2, na.rm = TRUE)
  )
  for (i in seq_len(count)) {
    for (columns in if (!is.null(predictors(i))) unique(list(predictors(i), i))) {
      rows <- stats::complete.cases(before[, columns], after[, i])
      if (sum(rows) < length(columns) + 3) next
      line <- stats::lm.fit(cbind(1, before[rows, columns, drop = FALSE]), after[rows, i])
      coefficients <- given_or(line$coefficients, 0)
      found$intercept[i] <- coefficients[1]
      found$slopes[i, ] <- replace(numeric(count), columns, coefficients[-1])
      found$variance[i] <- sum(line$residuals^2) / line$df.residual
      break
    }
  }
  found
}

#' Run an autoregression through a series, from each value that was seen
#' @param table List from `series_table()`.
#' @param rule List from `autoregression()`.
#' @noRd
step_forward <- function(table, rule) {
  values <- errors <- table$values
  state <- given_or(colMeans(values, na.rm = TRUE), 0)
  covariance <- diag(0, length(state))
  noise <- diag(given_or(rule$variance, 0), length(state))
  for (k in seq_len(nrow(values))) {
    seen <- !is.na(values[k, ])
    state <- ifelse(seen, values[k, ], rule$intercept + rule$slopes %*% state)
    covariance <- rule$slopes %*% tcrossprod(covariance, rule$slopes) + noise
    covariance <- covariance * outer(!seen, !seen)
    values[k, ] <- ifelse(table$present, state, NA)
    errors[k, ] <- ifelse(is.na(rule$variance), NA, sqrt(diag(covariance)))
  }
  list(values = values, errors = errors)
}

#' The length of the seasons' cycle in a fit's data, or `Inf`
#'
#' It is that of the model's waves; or else 1, if the times are calendar years with several
#' observations in each.
#' @param model A checked model.
#' @param times Numeric vector.
#' @noRd
seasonal_period <- function(model, times) {
  times <- sort(unique(times))
  gap <- stats::median(diff(times))
  periods <- forcing_periods(model)
  in_years <- isTRUE(model_physiology(model)$in_years) || all(times > 1700 & times < 2300)
  periods <- c(sort(periods[periods < Inf], TRUE), if (in_years) 1)
  c(periods[periods >= 2 * gap & periods < diff(range(times))], Inf)[1]
}
