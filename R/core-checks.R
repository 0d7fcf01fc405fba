# Checks of the arguments that users give. Each returns its argument in the form that the rest of
# the code expects. In all of them, `arg` (string) is the name to blame and `call` (environment) is
# the function that the user called.

#' Refuse an argument that was not given
#' @param x The argument.
#' @noRd
check_given <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (missing(x)) refuse("{.arg {arg}} is missing, and has no default.", call)
}

#' Which numbers lie in a range, and that range in words
#' @param x Numeric vector.
#' @param min,max Numbers: bounds that are allowed.
#' @param above,below Numbers: bounds that are not.
#' @param whole,infinite Flags: must the values be whole, and may they be infinite?
#' @noRd
in_range <- function(x, min = -Inf, max = Inf, above = -Inf, below = Inf, whole = FALSE,
                     infinite = FALSE) {
  inside <- if (infinite) !is.na(x) else is.finite(x)
  if (min > -Inf) inside <- inside & x >= min
  if (max < Inf) inside <- inside & x <= max
  if (above > -Inf) inside <- inside & x > above
  if (below < Inf) inside <- inside & x < below
  if (whole) inside & x == round(x) else inside
}

range_text <- function(min = -Inf, max = Inf, above = -Inf, below = Inf, whole = FALSE,
                       infinite = FALSE) {
  bounds <- c("at least" = min, above = above, "at most" = max, below = below)
  bounds <- bounds[is.finite(bounds)]
  kind <- if (whole) "whole" else if (!infinite) "finite" else "not missing"
  limits <- vapply(bounds, format, "", big.mark = ",", scientific = 8)
  paste(c(kind, paste(names(bounds), limits)), collapse = " and ")
}

#' One number
#' @param x Any value.
#' @param ... Bounds, as in `in_range()`.
#' @noRd
check_number <- function(x, ..., arg = caller_arg(x), call = caller_env()) {
  check_given(x, arg, call)
  if (!is.numeric(x) || length(x) != 1 || !in_range(x, ...)) {
    refuse("{.arg {arg}} must be one number, {range_text(...)}, not {describe(x)}.", call)
  }
  as.double(x)
}

#' One whole number, as an integer
#' @param x Any value.
#' @param min,max Numbers: bounds that are allowed.
#' @noRd
check_count <- function(x, min = 1, max = .Machine$integer.max, arg = caller_arg(x),
                        call = caller_env()) {
  as.integer(check_number(x, min = min, max = max, whole = TRUE, arg = arg, call = call))
}

#' One or more numbers
#' @param x Any value.
#' @param ... Bounds, as in `in_range()`.
#' @param labels Character vector naming each element for the message, or `NULL` for positions.
#' @noRd
check_numbers <- function(x, ..., labels = NULL, arg = caller_arg(x), call = caller_env()) {
  check_given(x, arg, call)
  if (!is.numeric(x) || length(x) == 0) {
    refuse("{.arg {arg}} must be one or more numbers, not {describe(x)}.", call)
  }
  wrong <- !in_range(x, ...)
  if (any(wrong)) {
    refuse(c(
      "Every value of {.arg {arg}} must be {range_text(...)}.",
      x = if (is.null(labels)) {
        "Found {few(as.double(x[wrong]))} at position {few(which(wrong))}."
      } else {
        "Found {few(as.double(x[wrong]))} for {.val {few(labels[wrong])}}."
      }
    ), call)
  }
  as.double(x)
}

#' `TRUE` or `FALSE`
#' @param x Any value.
#' @noRd
check_flag <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (!rlang::is_bool(x)) refuse("{.arg {arg}} must be TRUE or FALSE, not {describe(x)}.", call)
  x
}

#' One string
#' @param x Any value.
#' @noRd
check_string <- function(x, arg = caller_arg(x), call = caller_env()) {
  check_given(x, arg, call)
  if (!rlang::is_string(x) || !nzchar(x)) {
    refuse("{.arg {arg}} must be one string, not {describe(x)}.", call)
  }
  x
}

#' One of some strings
#' @param x Any value.
#' @param choices Character vector.
#' @noRd
check_choice <- function(x, choices, arg = caller_arg(x), call = caller_env()) {
  check_given(x, arg, call)
  if (!rlang::is_string(x) || !x %in% choices) {
    refuse("{.arg {arg}} must be {.or {.val {choices}}}, not {describe(x)}.", call)
  }
  x
}

#' Refuse what fell into `...`, where a misspelt argument would otherwise be ignored
#' @param ... The caller's dots.
#' @noRd
check_no_dots <- function(..., call = caller_env()) {
  if (...length() == 0) {
    return(invisible())
  }
  given <- ...names() %||% character(...length())
  given[is.na(given) | !nzchar(given)] <- "(unnamed)"
  # A helper that passes on its caller's `call` does not know all that the caller takes.
  known <- if (missing(call)) setdiff(names(formals(rlang::caller_fn())), "...")
  refuse(c(
    "Unknown argument{?s}: {.arg {given}}.",
    i = "Check the spelling, and give optional arguments by name.",
    i = if (length(known) > 0) "It takes {.arg {known}}."
  ), call)
}

#' The number of threads to use
#' @param threads Whole number, or `NULL` for the option `trophodyn.threads`, else the cores
#'   available.
#' @noRd
check_threads <- function(threads, call = caller_env()) {
  threads <- threads %||% getOption("trophodyn.threads") %||% unname(parallelly::availableCores())
  threads <- check_count(threads, max = 1024, arg = "threads", call = call)
  # TBB's threads do not survive a fork.
  if (parallelly::isForkedChild()) 1L else threads
}

#' The seed to use. `NULL` draws one from R's generator; otherwise the generator is left untouched
#' @param seed Whole number or `NULL`.
#' @noRd
check_seed <- function(seed, call = caller_env()) {
  if (is.null(seed)) {
    return(sample.int(.Machine$integer.max, 1))
  }
  check_count(seed, min = -.Machine$integer.max, call = call)
}

#' One or more of `TRUE` and `FALSE`
#' @param x Any value.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
check_flags <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (!is.logical(x) || length(x) == 0 || anyNA(x)) {
    refuse("{.arg {arg}} must hold only TRUE and FALSE, not {describe(x)}.", call)
  }
  as.vector(x)
}

#' Two different numbers, in rising order
#' @param x Any value.
#' @param ... Bounds, as in `in_range()`.
#' @inheritParams check_object
#' @noRd
check_range <- function(x, ..., arg = caller_arg(x), call = caller_env()) {
  ends <- sort(check_numbers(x, ..., arg = arg, call = call))
  if (length(ends) != 2 || !is.finite(diff(ends)) || diff(ends) <= 1e-8 * max(abs(ends))) {
    refuse("{.arg {arg}} must be two different numbers, the least and the greatest.", call)
  }
  ends
}

#' One or more of some strings
#' @param x Any value.
#' @param choices Character vector.
#' @noRd
check_choices <- function(x, choices, arg = caller_arg(x), call = caller_env()) {
  check_given(x, arg, call)
  each <- if (is.character(x) && length(x) > 0) unique(x) else list(x)
  for (value in each) check_choice(value, choices, arg, call)
  x
}

#' Refuse arguments that are unnamed, repeated or unknown
#' @param given List of the arguments in `...`.
#' @param allowed Character vector.
#' @noRd
check_named <- function(given, allowed, call = caller_env()) {
  labels <- rlang::names2(given)
  wrong <- labels[!labels %in% allowed | duplicated(labels)]
  if (length(wrong) > 0) {
    refuse(c(
      "Unnamed, repeated or unknown argument{?s}: {.val {wrong}}.",
      i = "Choose from {toString(allowed)}, and give each by name."
    ), call)
  }
  given
}
