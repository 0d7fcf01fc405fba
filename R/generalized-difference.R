profile_changes <- c("stays stable", "becomes stable", "loses stability", "never stable")

#' The difference between two stability profiles
#'
#' Shows where a change to a web, such as a new link, gains or loses stability.
#'
#' @param before,after Results of [stability_profile()] on the same grid.
#' @param leading Flag: also find the change in the real part of the leading eigenvalue at each
#'   point? That needs all the eigenvalues, and so takes far longer than the profiles did.
#' @return A data frame with a row for each point of the grid. It has the exponents `production`,
#'   `feeding` and `mortality`; the flags `before` and `after`, which are `TRUE` where the point is
#'   stable; and the factor `change`. With `leading = TRUE` it also has `leading_change`, which is
#'   after minus before. `autoplot(x)` draws `change`, and `autoplot(x, show = "leading_change")`
#'   draws that column instead.
#' @examples
#' profile <- function(web) {
#'   stability_profile(generalise(web), seq(0, 1, 0.04), seq(0, 1, 0.04), mortality = 2)
#' }
#' omnivory <- profile_difference(profile(rank_web(3, 1, 1)), profile(rank_web(3, 1, 2)))
#' table(omnivory$change)
#' autoplot(omnivory)
#' @export
profile_difference <- function(before, after, leading = FALSE) {
  check_profile(before)
  check_profile(after)
  check_flag(leading)
  same <- mapply(function(a, b) isTRUE(all.equal(a, b)), profile_axes(before), profile_axes(after))
  if (!all(same)) {
    refuse(c(
      "{.arg before} and {.arg after} have different values of {.field {exponent_axes[!same]}}.",
      i = "Compute both profiles on one grid."
    ))
  }
  points <- as.data.frame(before)[exponent_axes]
  points$before <- as.vector(before$stable)
  points$after <- as.vector(after$stable)
  points$change <- factor(4 - 2 * points$after - points$before, 1:4, profile_changes)
  if (leading) {
    call <- environment()
    real_parts <- function(profile, arg) {
      spectrum <- spectrum_finder(profile[["model"]], arg, call)
      apply(as.matrix(points[exponent_axes]), 1, function(point) spectrum(point)$leading)
    }
    points$leading_change <- real_parts(after, "after$model") - real_parts(before, "before$model")
  }
  new_table(points, "trophodyn_difference")
}
