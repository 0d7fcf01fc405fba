# The master stability function of identical patches. The help for users is `?spatial-questions`.

#' One patch's Jacobian, as `local`; and the Jacobian of emigration along a connection of weight 1,
#' as `leaving`
#' @inheritParams space_stability
#' @noRd
patch_slopes <- function(space, state, ..., call) {
  model <- space$model
  if (is_generalized(model)) {
    if (!is.null(state)) {
      refuse("A generalized model has no {.arg state}: name its exponents.", call)
    }
    local <- jacobian(model, ...)
    rates <- space$moves$dispersal[match(rownames(local), space$moves$species)]
    return(list(local = local, leaving = diag(rates, length(rates))))
  }
  check_no_dots(..., call = call)
  if (length(space$local) > 0 || moves_effort(space) || any(space$moves$migrant_survival < 1)) {
    refuse(c(
      "The master stability function needs identical patches, migrants that all survive, and effort
       that does not move.",
      i = "Use {.fn stability} without {.arg master}."
    ), call)
  }
  own <- model_state(model, check_model(model), state, steady = TRUE, call = call)
  state <- matrix(own, length(own), nrow(space$patches))
  ask_space(space, space_core(space, call = call), state, "patch", kept = moving_variables(model))
}

#' The Laplacian of the standing patches: what leaves each on the diagonal, less what arrives
#' @inheritParams standing_patches
#' @noRd
laplacian <- function(space) {
  count <- nrow(space$patches)
  cell <- space$connections$to + count * (space$connections$from - 1)
  weights <- matrix(0, count, count)
  weights[sort(unique(cell))] <- rowsum(space$connections$weight, cell)
  weights <- weights[standing_patches(space), standing_patches(space), drop = FALSE]
  diag(colSums(weights), nrow(weights)) - weights
}

#' The Jacobian of identical patches
#' @param slopes List from `patch_slopes()`.
#' @inheritParams change_space
#' @noRd
uniform_jacobian <- function(space, slopes, call) {
  if (!treats_patches_alike(space)) {
    refuse(
      "A generalized model is at the same state in each patch, so as much must arrive as leaves.",
      call
    )
  }
  check_limit(
    (nrow(space$patches) * nrow(slopes$local))^2, "cells", "The Jacobian",
    "`master = TRUE` needs no such matrix.", call
  )
  spread <- laplacian(space)
  kronecker(diag(nrow(spread)), unname(slopes$local)) - kronecker(spread, slopes$leaving)
}

#' `stability(master = TRUE)`
#' @inheritParams uniform_jacobian
#' @noRd
master_stability <- function(space, slopes, call) {
  check_rates_finite(slopes$local, 1, call)
  rates <- abs(diag(slopes$leaving))
  if (all(rates == 0)) {
    refuse("No species disperses, so there is no function of the landscape.", call)
  }
  leading_at <- function(kappa) cpp_spectrum(slopes$local - kappa * slopes$leaving)$eigenvalues[1]
  curve_at <- function(kappa) {
    values <- vapply(kappa, leading_at, 0i)
    plain_table(list(kappa = kappa, leading = Re(values), frequency = abs(Im(values))))
  }
  # Dispersal matters from where it is felt by the slowest mode to where it swamps the fastest.
  own <- cpp_spectrum(slopes$local)
  sizes <- Mod(own$eigenvalues)
  sizes <- if (any(sizes > 0)) sizes[sizes > 1e-8 * max(sizes)] else 1
  ends <- log10(range(sizes) / rev(range(rates[rates > 0]))) + c(-2, 2)
  curve <- curve_at(c(0, 10^seq(ends[1], ends[2], length.out = max(200, 30 * diff(ends)))))
  band <- 1e-10 * max(sizes)
  grows <- curve$leading > band
  edges <- vapply(which(diff(grows) != 0), function(k) {
    between <- curve$kappa[k + 0:1]
    stats::uniroot(
      function(kappa) Re(leading_at(kappa)) - band, between, tol = 1e-10 * between[2]
    )$root
  }, 1)
  edges <- matrix(c(if (grows[1]) 0, edges, if (grows[length(grows)]) Inf), 2)
  spread <- if (nrow(space$patches) <= 2000) laplacian(space)
  modes <- if (!is.null(spread) && isSymmetric(spread)) {
    kappa <- rev(eigen(spread, symmetric = TRUE, only.values = TRUE)$values)
    kappa <- signif(replace(kappa, kappa < 1e-10 * max(kappa), 0), 12)
    curve_at(unique(kappa))[match(kappa, unique(kappa)), ]
  }
  new_object(list(
    curve = curve, unstable = data.frame(from = edges[1, ], to = edges[2, ]),
    modes = if (!is.null(modes)) plain_table(c(modes, list(grows = modes$leading > band))),
    local_class = own$class
  ), "trophodyn_master")
}

#' Check a master stability function
#' @param x Any value.
#' @inheritParams refuse
#' @noRd
check_master <- function(x, call = caller_env()) {
  is_curve <- table_of(finite = c("kappa", "leading"), rows = 1)
  fields <- list(
    curve = is_curve, unstable = table_of(numbers = c("from", "to")),
    local_class = rlang::is_string,
    modes = function(modes) is.null(modes) || is_curve(modes) && is.logical(modes[["grows"]])
  )
  check_object(x, "trophodyn_master", "a master stability function", fields, call = call)
}

#' @export
print.trophodyn_master <- function(x, ...) {
  ranges <- check_master(x)$unstable
  modes <- x[["modes"]]
  print_summary(
    x, paste("Master stability function: one patch alone is", x$local_class),
    if (nrow(ranges) == 0) {
      "No pattern grows on any landscape"
    } else {
      paste(
        "Displacements grow for kappa from",
        toString(paste(signif(ranges$from, 4), "to", signif(ranges$to, 4)))
      )
    },
    if (is.null(modes)) {
      "This landscape's modes were not found: it has one-way connections, or over 2,000 patches"
    } else {
      paste0(
        "On this landscape ", sum(modes$grows), " of ", nrow(modes),
        " modes grow; the leading real part is ", signif(max(modes$leading), 6)
      )
    }
  )
}

#' @export
as.data.frame.trophodyn_master <- function(x, ...) check_master(x)$curve

#' @export
autoplot.trophodyn_master <- function(object, ...) {
  check_no_dots(...)
  curve <- check_master(object)$curve[-1, ]
  modes <- object[["modes"]]
  if (!is.null(modes)) modes <- modes[modes$kappa > 0, ]
  # Strong dispersal takes the curve far down, which would flatten the part near 0.
  depth <- 3 * max(abs(c(max(curve$leading), object$curve$leading[1])))
  curve <- curve[seq_len(min(nrow(curve), max(which(curve$leading >= -depth), 1) + 1)), ]
  if (!is.null(modes)) modes <- modes[modes$kappa <= max(curve$kappa), ]
  ggplot2::ggplot(curve, ggplot2::aes(.data$kappa, .data$leading)) +
    ggplot2::geom_hline(yintercept = 0, linetype = "dashed", colour = "grey50") +
    ggplot2::geom_line() +
    (if (NROW(modes) > 0) ggplot2::geom_point(
      ggplot2::aes(colour = .data$grows), modes, size = 2
    )) +
    ggplot2::scale_colour_manual(
      values = unname(class_colours[c(1, 3)]), limits = c(FALSE, TRUE), guide = "none"
    ) +
    scale_x_log10() +
    ggplot2::coord_cartesian(
      ylim = if (depth > 0) c(max(min(curve$leading), -depth), max(curve$leading, 0))
    ) +
    ggplot2::labs(
      x = "Eigenvalue of the Laplacian, kappa", y = "Leading real part",
      caption = if (NROW(modes) > 0) "Points: the modes of this landscape. Those above 0 grow."
    ) +
    plot_theme()
}
