# Observations as fisheries keep them: Rpath's tables and Ecosim's time series. Their rows gain
#   survey      the name of their index or source; one run has them all
#   quantity    what was observed: one of `core_choices$observed`
#   span        the period, centred on their `time`, over which a rate is a mean
#   is_index    whether the value is only proportional to that quantity
#   precision   the inverse of their relative variance, with a geometric mean of 1

# What each `type` stands for, by its key. The first three are Rpath's.
observed_types <- data.frame(
  key = c(
    "absolute", "index", "catch", "biomass", "relativebiomass", "relative", "relativecatch",
    "totalmortality", "fishingmortality"
  ),
  quantity = c(
    "biomass", "biomass", "catch", "biomass", "biomass", "biomass", "catch", "total mortality",
    "fishing mortality"
  ),
  is_index = c(FALSE, TRUE, FALSE, FALSE, TRUE, TRUE, TRUE, FALSE, FALSE)
)

# The keys of the further columns of a table of fisheries data.
survey_columns <- c("type", "survey", "scale", "stdev", "weight", "fleet")

#' Is this a long table with a column `type`, some of whose entries are known ones?
#' @param data Data frame.
#' @noRd
is_typed_table <- function(data) {
  keys <- column_key(names(data))
  known <- c(observed_types$key, column_key(names(ewe_observed)))
  any(keys %in% observation_columns$species) && "type" %in% keys &&
    any(column_key(as.character(data[[match("type", keys)]])) %in% known)
}

#' Read a table with a column `type` into rows like those of `read_observations()`
#' @inheritParams read_observations
#' @noRd
typed_observations <- function(data, model, arg, call) {
  keys <- column_key(names(data))
  find <- function(known) if (any(known %in% keys)) data[[stats::na.omit(match(known, keys))[1]]]
  numbers <- function(name, usual) {
    values <- find(name) %||% usual
    if (!is.null(dim(values)) || !is.numeric(values) && !all(is.na(values))) {
      refuse("The column {.field {name}} of {.arg {arg}} must be numbers.", call)
    }
    values <- rep_len(as.double(values), nrow(data))
    wrong <- values < 0 | values == Inf
    refuse_rows(
      list(row = seq_along(values)), wrong, paste("a negative or infinite", name), "Correct it.",
      arg, call
    )
    values
  }
  is_plain <- !keys %in% c(survey_columns, observation_columns$series)
  rows <- read_observations(
    data[is_plain], model, arg, call, is.na(find(observation_columns$biomass) %||% NA)
  )
  type <- as.character(find("type"))[rows$row]
  kind <- observed_types[match(column_key(type), observed_types$key), ]
  unfitted <- is.na(kind$key) & column_key(type) %in% column_key(names(ewe_observed))
  refuse_culprits(
    type[is.na(kind$key) & !unfitted], paste0("{.arg ", arg, "} has the unknown type"),
    "Use {.val absolute}, {.val index}, {.val catch}, {.val total mortality} or
     {.val fishing mortality}.", call
  )
  label <- given_or(as.character(find(c("survey", "series")) %||% NA)[rows$row], type)
  types <- stats::ave(match(type, type), number_groups(label, rows$species), FUN = count_distinct)
  rows$survey <- ifelse(types > 1, paste(label, type), label)
  rows[c("quantity", "is_index")] <- kind[c("quantity", "is_index")]
  if (any(unfitted)) {
    warn_and_note(
      "Did not fit the series of {unique(type[unfitted])}: {.val {few(unique(label[unfitted]))}}."
    )
  }
  variances <- log1p((numbers("stdev", NA)[rows$row] / rows$biomass)^2)
  rows$biomass <- rows$biomass * given_or(numbers("scale", 1), 1)[rows$row]
  weights <- given_or(numbers("weight", 1), 1)[rows$row]
  # Rpath and Ecosim both take a 0 for a gap.
  idle <- rows$biomass %in% 0 | weights == 0 & !is.na(rows$biomass)
  if (any(idle)) add_note("Took for gaps {sum(idle)} value{?s} of 0, or with a weight of 0.")
  rows$biomass[idle] <- NA
  rows$precision <- row_precisions(variances, weights, !is.na(rows$biomass) & !unfitted)
  is_dated <- is_date(find(observation_columns$time))
  plain_table(with_periods(rows, is_dated)[!unfitted, ])
}

#' The precision of each row
#' @param variances,weights Numeric vectors by row. A variance may be missing.
#' @param used Logical vector.
#' @noRd
row_precisions <- function(variances, weights, used) {
  stated <- used & is.finite(variances) & variances > 0
  if (any(stated) && any(used & !stated)) {
    add_note(
      "Gave {sum(used & !stated)} row{?s} without a {.field Stdev} the typical one of the rest."
    )
  }
  typical <- given_or(exp(mean(log(variances[stated]))), 1)
  precisions <- ifelse(used, weights / ifelse(stated, variances, typical), 1)
  ifelse(used, precisions / exp(mean(log(precisions[used]))), 1)
}

#' Rows whose times are the middles of the years, or the months, that they start
#' @param rows Data frame of observations.
#' @param is_dated Flag: were the times dates? They are then moments, as are any that are irregular.
#' @noRd
with_periods <- function(rows, is_dated) {
  is_whole <- function(x) stats::ave(abs(x - round(x)) < 1e-6, rows$survey, FUN = all)
  rows$span <- if (is_dated) 0 else ifelse(is_whole(rows$time), 1, is_whole(12 * rows$time) / 12)
  rows$time <- rows$time + rows$span / 2
  rows
}
