# Intervals from the profile of the likelihood. One unknown is fixed at a value, and the others are
# fitted again. The interval ends where the square root of the rise in deviance reaches the usual
# quantile.

#' The ends of some unknowns' intervals, as a matrix of x with two columns
#' @param fit A checked fit.
#' @param asked Integer vector: which unknowns.
#' @param width Number from `interval_width()`.
#' @param threads Whole number.
#' @inheritParams refuse
#' @noRd
profile_ends <- function(fit, asked, width, threads, call) {
  parts <- search_parts(fit, call)
  unknowns <- fit$setup$unknowns
  # The sizes of the errors stay as they are, as they do in the quadratic.
  parts$setup$sigma <- parts$setup$sizes$sigma * parts$setup$sizes$relative
  search <- list(
    starts = 1, seed = 1, iterations = 100, threads = threads, progress = FALSE,
    control = utils::modifyList(fit$setup$control, list(rtol = max(fit$setup$control$rtol, 1e-6)))
  )
  refit <- function(x, held) {
    setup <- parts$setup
    setup$unknowns$x <- pmin(pmax(x, unknowns$lower), unknowns$upper)
    setup$unknowns[held, c("lower", "upper")] <- x[held]
    found <- if_it_runs(quietly(search_with_settings(parts$model, setup, parts$rows, search, call)))
    list(x = found$x %||% x, deviance = found$at$deviance %||% Inf)
  }
  best <- refit(unknowns$x, integer())
  unit <- if (has_process(fit$setup)) 1 else fit$sigma
  root <- capped_root(fit)
  errors <- sqrt(rowSums(root^2))
  ends <- vapply(asked, function(k) {
    # The other unknowns start where the quadratic has them for the first step.
    along <- (root %*% root[k, ])[, 1] / errors[k]^2
    along[k] <- 1
    # If the species' errors differ, the profile is widened as the quadratic was.
    scale <- unit * unknowns$widening[k]
    rise <- function(found) sqrt(max(found$deviance - best$deviance, 0)) / scale
    vapply(c(-1, 1), function(side) {
      bound <- if (side < 0) unknowns$lower[k] else unknowns$upper[k]
      side * profile_side(refit, rise, best$x, k, side * along, width * errors[k], bound, width)
    }, 1)
  }, numeric(2))
  t(ends) + best$x[asked]
}

#' How far one unknown can move before the profile rises to `width`; infinite if it never does
#' @param refit Function of the unknowns and of the one to hold.
#' @param rise Function of its result.
#' @param x,along Numeric vectors: the best unknowns, and their direction.
#' @param reach,bound Numbers: the first distance to try, and the unknown's bound.
#' @param k Whole number: which unknown.
#' @inheritParams profile_ends
#' @noRd
profile_side <- function(refit, rise, x, k, along, reach, bound, width) {
  most <- abs(bound - x[k])
  inner <- list(distance = 0, rise = 0, x = x)
  outer <- NULL
  distance <- min(reach, most)
  for (attempt in 1:30) {
    from <- inner$x + along * (distance - inner$distance)
    found <- refit(from, k)
    if (rise(found) > width) {
      # A curved valley can leave that start far from its floor.
      plain <- refit(replace(inner$x, k, from[k]), k)
      if (plain$deviance < found$deviance) found <- plain
    }
    point <- list(distance = distance, rise = rise(found), x = found$x)
    if (abs(point$rise - width) < 0.002) break
    if (point$rise < width && distance >= most) {
      return(if (most > log(widest_move) / 2) Inf else most)
    }
    if (point$rise > width) outer <- point
    if (point$rise < width && distance > inner$distance) {
      along <- (point$x - inner$x) / (distance - inner$distance)
      inner <- point
    }
    if (!is.null(outer) && outer$distance - inner$distance < 1e-4 * reach) break
    distance <- min(next_distance(inner, outer, width), most)
  }
  distance
}

#' The distance to try next, from the nearest points within the interval and beyond it
#' @param inner,outer Lists of `distance` and `rise`; `outer` is `NULL` if there is none yet.
#' @inheritParams profile_ends
#' @noRd
next_distance <- function(inner, outer, width) {
  if (is.null(outer)) {
    return(inner$distance * min(1.05 * width / inner$rise, 3))
  }
  share <- (width - inner$rise) / (outer$rise - inner$rise)
  inner$distance + min(max(share, 0.1), 0.95) * (outer$distance - inner$distance)
}
