#' Draw the eigenvalues of a steady state
#'
#' @param object A result of [stability()].
#' @param log Flag: use logarithmic axes? Each axis then shows both signs, and is linear close to 0.
#'   `NULL` uses them when a few large eigenvalues would crowd the rest into one spot.
#' @param ... Not used.
#' @return A ggplot, in which the leading eigenvalue is ringed.
#' @examples
#' autoplot(stability(parameterise(ythan, self_limitation = 0.01)))
#' @export
autoplot.trophodyn_stability <- function(object, log = NULL, ...) {
  check_no_dots(...)
  points <- as.data.frame(object)
  above_noise <- function(sizes) sizes[sizes > 1e-9 * max(Mod(object$eigenvalues))]
  sizes <- above_noise(Mod(object$eigenvalues))
  log <- if (is.null(log)) isTRUE(max(0, sizes) > 20 * stats::median(sizes)) else check_flag(log)
  leads <- points$real == object$leading
  ggplot2::ggplot(points, ggplot2::aes(.data$real, .data$imaginary)) +
    ggplot2::geom_vline(xintercept = 0, linetype = "dashed", colour = "grey40") +
    ggplot2::geom_point(alpha = 0.6) +
    ggplot2::geom_point(
      data = points[leads, ], shape = 21, size = 4, stroke = 1,
      colour = class_colours[[object$class]]
    ) +
    (if (log) signed_log_axis(scale_x_continuous, above_noise(abs(points$real)))) +
    (if (log) signed_log_axis(scale_y_continuous, above_noise(abs(points$imaginary)))) +
    ggplot2::labs(
      x = "Real part of eigenvalue (per unit time)", y = "Imaginary part (per unit time)",
      subtitle = wrap_names(paste0(
        "The steady state is ", stability_verdict(object), "; the leading eigenvalue is ringed"
      ), 70)
    ) +
    plot_theme()
}

#' An axis that is logarithmic over some sizes, of either sign, and linear below them
#' @param scale Function that makes a continuous scale.
#' @param sizes Positive numbers; if there are none, the axis is left as it is.
#' @noRd
signed_log_axis <- function(scale, sizes) {
  if (length(sizes) == 0) {
    return(NULL)
  }
  decades <- seq(floor(log10(min(sizes))), ceiling(log10(max(sizes))))
  ticks <- 10^decades[seq(1, length(decades), by = ceiling(length(decades) / 6))]
  shown <- c(-rev(ticks), 0, ticks)
  transformed_scale(scale, scales::pseudo_log_trans(ticks[1] / 50), breaks = shown)
}
