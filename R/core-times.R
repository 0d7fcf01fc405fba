# Times that differ only by rounding, as 0.9 and 3 * 0.3 do, are the same time.
time_rounding <- 1e-13

#' Replace each time by the nearest of some other times, if the two differ only by rounding
#' @param x Numeric vector.
#' @param anchors Rising numeric vector.
#' @noRd
snap_times <- function(x, anchors) {
  nearest <- anchors[findInterval(x, (anchors[-1] + anchors[-length(anchors)]) / 2) + 1]
  ifelse(are_same_time(x, nearest, anchors[1]), nearest, x)
}

#' Are times equal within the rounding of a sequence such as `seq(start, end, 0.3)`?
#' @param x,y Numeric vectors; `y` is finite.
#' @param start Number.
#' @noRd
are_same_time <- function(x, y, start) abs(x - y) <= time_rounding * pmax(abs(y), abs(start))

#' The output times of a run, plus other times. Times that differ only by rounding are kept once
#' @param x,times Numeric vectors: the other times, and the checked output times.
#' @noRd
distinct_times <- function(x, times) {
  x <- snap_times(x, times)
  x <- x[!x %in% times]
  if (length(x) == 0) {
    return(times)
  }
  x <- sort(unique(x))
  repeated <- are_same_time(x, c(times[1], x)[seq_along(x)], times[1])
  sort(c(times, x[!repeated]))
}

#' Dates as years with a fraction, such as 2001.5; anything else as it is
#' @param time Any value.
#' @param arg String: the name to blame.
#' @inheritParams with_drivers
#' @noRd
as_model_time <- function(time, model, arg, call = caller_env()) {
  if (!is_date(time)) {
    return(time)
  }
  if (!isTRUE(model_physiology(model)$in_years)) {
    refuse(c(
      "{.arg {arg}} has dates, but the model's unit of time is not known.",
      i = "Give numbers. Models after {.fn add_physiology}, Ecopath models and seasonal ones run in
           years, and take dates."
    ), call)
  }
  decimal_years(time)
}

is_date <- function(time) inherits(time, c("Date", "POSIXt"))

decimal_years <- function(time) {
  parts <- as.POSIXlt(time)
  year <- parts$year + 1900
  leap <- year %% 4 == 0 & (year %% 100 != 0 | year %% 400 == 0)
  day <- parts$yday + (parts$hour + (parts$min + parts$sec / 60) / 60) / 24
  year + day / (365 + leap)
}
