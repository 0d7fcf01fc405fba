# The leading mode of a Jacobian: which species take part in it, and what each effect adds to it.

#' The leading eigenvalue, and the projector onto its eigenvectors
#'
#' For a simple eigenvalue the projector is r l', with l' r = 1. It is defined for a repeated one
#' too, whose eigenvectors are arbitrary.
#' @param slopes Square matrix.
#' @param spectrum List from `cpp_spectrum()`.
#' @return List of the complex `value`, the `count` of its repeats, the `projector` divided by that
#'   count, and whether the eigenvalue is `defective`: short of eigenvectors.
#' @noRd
leading_mode <- function(slopes, spectrum) {
  values <- spectrum$eigenvalues
  band <- 1e-12 * max(abs(slopes))
  value <- values[1]
  if (spectrum$class == "neutral" && any(Mod(values) <= band)) value <- 0i
  # Rounding splits a repeated eigenvalue by about this much.
  near <- Mod(values - value) <= band + 1e-7 * Mod(value)
  if (abs(Im(value)) <= 1e-7 * Mod(value)) value <- complex(real = Re(value))
  size <- nrow(slopes)
  gap <- min(Mod(values[!near] - value), Inf)
  centre <- if (Im(value) == 0) Re(value) else value
  scales <- balancing_scales(slopes)
  balanced <- unname(slopes) * outer(1 / scales, scales)
  resolvent <- function(shift) {
    cpp_check_interrupt()
    shift * solve(diag(centre + shift, size) - balanced, tol = 0)
  }
  if (all(near)) {
    projector <- diag(size)
  } else if (sum(near) == 1) {
    # Each product with this matrix shrinks every other mode a thousandfold.
    near_inverse <- resolvent(gap / 1000)
    top <- which.max(Mod(diag(near_inverse)))
    right <- near_inverse[, top]
    left <- near_inverse[top, ]
    for (round in 1:6) {
      right <- drop(near_inverse %*% right)
      left <- drop(left %*% near_inverse)
    }
    projector <- outer(right, left)
  } else {
    # Cauchy's integral round the eigenvalue, by the trapezoidal rule.
    projector <- Reduce(`+`, lapply(gap / 20 * exp(2i * pi * (1:8 - 0.5) / 8), resolvent))
  }
  defective <- sum(near) > 1 && max(Mod(balanced %*% projector - value * projector)) >
    1e-5 * max(abs(balanced)) * max(Mod(projector))
  projector <- projector / sum(diag(projector)) * outer(scales, 1 / scales)
  list(value = value, count = sum(near), projector = projector, defective = defective)
}

#' Units for the species in which each one's effects on the others are as large as theirs on it
#' @inheritParams leading_mode
#' @noRd
balancing_scales <- function(slopes) {
  sizes <- abs(unname(slopes))
  diag(sizes) <- 0
  scales <- rep(1, nrow(sizes))
  for (round in 1:20) {
    ratio <- drop(sizes %*% scales) / scales / (drop((1 / scales) %*% sizes) * scales)
    scales <- scales * ifelse(is.finite(ratio) & ratio > 0, ratio^0.25, 1)
  }
  scales
}

#' Each pair of species that interact, with what it adds to the leading real part
#' @inheritParams leading_mode
#' @param contributions Matrix like `slopes`.
#' @param feeding Two-column matrix of the positions of resources and consumers, or `NULL` to take
#'   the pairs in which one gains and the other loses.
#' @noRd
pair_contributions <- function(slopes, contributions, feeding) {
  eats <- slopes < 0 & t(slopes) > 0
  if (!is.null(feeding)) eats <- replace(array(FALSE, dim(slopes)), feeding, TRUE)
  linked <- eats | t(eats)
  # Each pair is listed once. If one eats the other and not the reverse, the resource comes first.
  first <- ifelse(eats != t(eats), eats, upper.tri(slopes))
  at <- which(first & (linked | slopes != 0 | t(slopes) != 0), arr.ind = TRUE, useNames = FALSE)
  table <- data.frame(
    resource = rownames(slopes)[at[, 1]], consumer = rownames(slopes)[at[, 2]],
    feeding = linked[at], contribution = (contributions + t(contributions))[at]
  )
  plain_table(table[order(-abs(table$contribution)), ])
}

#' The groups of species that drift in a neutral state
#' @param mode List from `leading_mode()`.
#' @param names Character vector.
#' @noRd
neutral_groups <- function(mode, names) {
  # These products, unlike the entries themselves, do not depend on any species' unit.
  ties <- Mod(mode$projector * t(mode$projector)) * mode$count^2 > 1e-12
  members <- which(diag(ties))
  at <- which(ties[members, members, drop = FALSE], arr.ind = TRUE, useNames = FALSE)
  group <- cpp_loop_groups(list(size = length(members), resource = at[, 1], consumer = at[, 2]))
  groups <- unname(split(names[members], group))
  groups[order(-lengths(groups))]
}

#' The heaviest loops of each sign, as a data frame
#' @inheritParams leading_mode
#' @param losses Numeric vector by species.
#' @param longest Whole number of species.
#' @noRd
loop_table <- function(slopes, losses, longest) {
  lengths <- seq_len(min(longest, nrow(slopes)))[-1]
  loops <- do.call(c, lapply(lengths, function(length) {
    cpp_heaviest_loops(slopes, list(losses = losses), length, 5)
  }))
  rows <- lapply(loops, function(loop) {
    list(
      length = length(loop$species), sign = if (loop$positive) "positive" else "negative",
      weight = loop$weight, species = paste(rownames(slopes)[loop$species], collapse = " -> ")
    )
  })
  rows_to_table(rows, list(length = 1L, sign = "", weight = 1, species = ""))
}
