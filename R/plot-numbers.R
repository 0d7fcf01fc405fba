# The numbers on axes and in legends. Powers of ten are drawn by plotmath, which needs no character
# outside ASCII, and so works on any device and in any locale.

#' Label the breaks of a scale: plainly if all are of moderate size, or else with powers of ten
#' @param x Numeric vector, which may have `NA`.
#' @return Character vector, or an expression vector.
#' @noRd
number_labels <- function(x) {
  known <- is.finite(x)
  steps <- diff(x[known])
  is_even <- length(steps) > 1 && all(abs(steps - steps[1]) < 1e-6 * abs(steps[1]))
  # Rounding can leave a break beside 0, as in seq(-0.3, 0.3, 0.1).
  if (is_even) x[known & abs(x) < 1e-9 * abs(steps[1])] <- 0
  tells_apart <- function(digits) !anyDuplicated(signif(unique(x[known]), digits - 1))
  digits <- Find(tells_apart, 7:15, nomatch = 15)
  if (all(is_moderate(x))) {
    plain <- format(
      signif(x, digits),
      digits = digits, scientific = FALSE, trim = TRUE, drop0trailing = !is_even
    )
    return(replace(plain, is.na(x), NA))
  }
  as.expression(lapply(x, power_label, digits))
}

#' Is each number short enough to write in full?
#' @param x Numeric vector.
#' @noRd
is_moderate <- function(x) {
  size <- signif(abs(x), 12)
  !is.finite(x) | size == 0 | size >= 1e-4 & size < 1e6
}

#' A number's `sign` and `factor`, as text, and its `power` of ten
#' @param x Finite number.
#' @param digits Whole number: the most significant digits.
#' @noRd
power_parts <- function(x, digits) {
  parts <- as.numeric(strsplit(sprintf("%.*e", digits - 1L, abs(x)), "e", fixed = TRUE)[[1]])
  list(sign = if (x < 0) "-", factor = format(parts[1], digits = digits), power = parts[2])
}

#' A number as a power of ten, for plotmath
#' @param x Number.
#' @inheritParams power_parts
#' @noRd
power_label <- function(x, digits) {
  if (!is.finite(x) || x == 0) {
    return(as.character(x))
  }
  parts <- power_parts(x, digits)
  label <- call("^", 10, parts$power)
  if (parts$factor != "1") label <- call("%*%", parts$factor, label)
  if (x < 0) call("-", label) else label
}

#' Label the classes between some numbers, as "1 to 10"
#' @param edges Rising numeric vector.
#' @noRd
class_labels <- function(edges) {
  ends <- number_labels(edges)
  if (is.character(ends)) {
    return(paste(ends[-length(ends)], "to", ends[-1]))
  }
  as.expression(lapply(seq_along(edges[-1]), function(k) {
    call("paste", ends[[k]], " to ", ends[[k + 1]])
  }))
}

#' Write numbers that stand among words, where plotmath cannot be used, as "2.5 x 10^9"
#' @param x Numeric vector.
#' @inheritParams power_parts
#' @noRd
number_text <- function(x, digits = 3) {
  vapply(signif(x, digits), function(one) {
    if (is_moderate(one)) {
      return(format(one, digits = digits, scientific = FALSE))
    }
    parts <- power_parts(one, digits)
    paste0(parts$sign, if (parts$factor != "1") paste(parts$factor, "x "), "10^", parts$power)
  }, "")
}

#' The continuous axes of every plot
#'
#' ggplot2 looks for a plot's default scales by these names, starting where `ggplot()` was called.
#' So a plot that adds no scale gets them too, and a user can still add one without a message.
#' @param ... Passed to ggplot2's scale of the same name.
#' @param labels Function, or character vector.
#' @noRd
scale_x_continuous <- function(..., labels = number_labels) {
  ggplot2::scale_x_continuous(..., labels = labels)
}

scale_y_continuous <- function(..., labels = number_labels) {
  ggplot2::scale_y_continuous(..., labels = labels)
}

scale_x_log10 <- function(...) ggplot2::scale_x_log10(..., labels = number_labels)

scale_y_log10 <- function(...) ggplot2::scale_y_log10(..., labels = number_labels)
