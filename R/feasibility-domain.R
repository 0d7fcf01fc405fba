#' The size of a feasibility domain
#'
#' The feasibility domain is the set of growth and death rates for which all species coexist at a
#' steady state, in a Lotka-Volterra model with given interactions. Its size is a share of all
#' rates.
#'
#' In a web of two levels, prey \eqn{N} grow at the rates \eqn{r} and have a self-limitation of 1.
#' Predators \eqn{P} die at the rates \eqn{m} and attack at the rates \eqn{\gamma}. The steady state
#' solves \eqn{A (N, P) = (r, m)}. The upper blocks of \eqn{A} are \eqn{I} and \eqn{\gamma}, and the
#' lower blocks are \eqn{e \gamma^T} and \eqn{-s I}.
#'
#' There are two measures of the size. They are not interchangeable, and both depend on the units of
#' \eqn{\gamma}.
#'
#' * `"determinant"` is the feasible share of the positive rates that sum to 1 (Saavedra et al.
#'   2016). It equals \eqn{|\det A|} divided by the product of the column sums of \eqn{A}. It is
#'   exact, and computed in logarithms. It gives an error if a row of \eqn{A} has both signs, as
#'   when predators limit themselves.
#' * `"solid_angle"` is the feasible share of all directions of the vector of rates, whatever their
#'   signs (Song et al. 2018). It is estimated with ten random shifts of a lattice, under Botev's
#'   (2017) minimax tilting. It gives an error if the standard error is over 10%, or if the estimate
#'   rests on only a few points.
#'
#' Both measures are 0 when \eqn{A} is singular. That happens with more predators than prey, with
#' proportional diets, or with an empty diet. A size of 0 describes this model only: predators that
#' limit themselves may still coexist.
#'
#' @param x One of
#'
#'   * a numeric matrix of \eqn{\gamma} for each unit of predator biomass, with prey in rows;
#'   * a web of two levels, with \eqn{\gamma} its links' `weight`, or 1 if they have none;
#'   * a model from [seasonal_model()], with \eqn{\gamma} its type I discovery rates divided by
#'     predator mass. Only the species that eat or are eaten in `season` count, and constant
#'     resources are left out;
#'   * a model from [glv_model()], whose own `A` is used.
#' @param measure String: `"determinant"` or `"solid_angle"`.
#' @param ... Must be empty.
#' @param efficiency,self_limitation Numbers: the predators' conversion efficiency \eqn{e} and
#'   self-limitation \eqn{s}. Give one number for all predators, or one for each. Not used for a
#'   Lotka-Volterra model.
#' @param season String, for a seasonal model: `"summer"` or `"winter"`.
#' @param points Whole number of lattice points for the solid angle.
#' @param seed Whole number, or `NULL` to draw one from R's generator.
#' @return A list of `measure`, `size` (which may underflow to 0), `log10`, `per_species` (the size
#'   to the power of one over the number of species), `relative_error` (the standard error over the
#'   size; 0 if exact) and the number of `species`. `as.data.frame()` gives them as one row.
#' @references
#' Saavedra, S., Rohr, R. P., Fortuna, M. A., Selva, N. and Bascompte, J. (2016) *Ecology* 97,
#' 865-873.
#'
#' Song, C., Rohr, R. P. and Saavedra, S. (2018) *Journal of Theoretical Biology* 450, 30-36.
#'
#' Botev, Z. I. (2017) *Journal of the Royal Statistical Society B* 79, 125-148.
#' @seealso [feasibility_test()]
#' @examples
#' attacks <- cbind(owl = c(1, 2, 0), fox = c(0, 1, 3))
#' feasibility_domain(attacks)
#' feasibility_domain(attacks, "solid_angle", self_limitation = 0.05, seed = 1)
#' @export
feasibility_domain <- function(x, measure = "determinant", ..., efficiency = 0.1,
                               self_limitation = 0, season = NULL, points = 1e5, seed = NULL) {
  call <- environment()
  check_given(x)
  check_no_dots(...)
  check_choice(measure, c("determinant", "solid_angle"))
  points <- check_count(points, min = 1000, max = 1e8)
  if (measure == "solid_angle" || !is.null(seed)) seed <- check_seed(seed)
  with_notes({
    if (inherits(x, "trophodyn_lv")) {
      if (check_model(x)$replicator) refuse("Give {.arg x} in Lotka-Volterra form.", call)
      system <- -as_lv_model(x, call = call)$A
      two_level <- FALSE
    } else {
      attacks <- attack_matrix(x, season, "x", call)
      predators <- colnames(attacks)
      efficiency <- check_efficiencies(efficiency, predators, call)
      limitation <- check_per_species(self_limitation, predators, min = 0, default = 0, call = call)
      two_level <- all(limitation == 0)
      system <- if (!two_level || measure == "solid_angle") {
        two_level_system(attacks, efficiency, limitation, call)
      }
    }
    size <- if (two_level) sum(dim(attacks)) else nrow(system)
    exact <- if (two_level) {
      log_two_level_share(attacks, efficiency)
    } else {
      log_simplex_share(system, strict = measure == "determinant", call)
    }
    if (exact == -Inf) add_note("The interaction matrix is singular, so the domain has size 0.")
    estimate <- if (measure == "determinant" || exact == -Inf) {
      list(log = exact, relative_error = 0)
    } else {
      log_solid_angle(system, points, seed, call)
    }
    new_object(list(
      measure = measure, size = exp(estimate$log), log10 = estimate$log / log(10),
      per_species = exp(estimate$log / size), relative_error = estimate$relative_error,
      species = size, notes = character()
    ), "trophodyn_domain")
  })
}

#' The efficiency of each predator
#' @param efficiency Any value.
#' @param predators Character vector.
#' @inheritParams refuse
#' @noRd
check_efficiencies <- function(efficiency, predators, call = caller_env()) {
  usual <- formals(feasibility_domain)$efficiency
  check_per_species(efficiency, predators, above = 0, max = 1, default = usual, call = call)
}

#' A checked matrix of attack rates, prey by predator, with names
#' @param x,season Any values.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
attack_matrix <- function(x, season, arg, call) {
  if (inherits(x, "trophodyn_seasonal")) {
    return(seasonal_attacks(x, season, arg, call))
  }
  if (!is.null(season)) refuse("Only a seasonal model has a {.arg season}.", call)
  if (inherits(x, "foodweb")) {
    links <- check_web(x, arg, call)$links
    refuse_culprits(
      intersect(links$resource, links$consumer), "The web must have two levels, but these both eat
      and are eaten:", "For other webs, give a model from {.fn glv_model}.", call
    )
    weight <- if (all(is.na(links[["weight"]]))) 1 else link_weights(x, call)
    return(link_matrix(links, weight, setdiff(x$species$species, links$consumer), call))
  }
  if (!is.matrix(x)) {
    refuse(c(
      "{.arg {arg}} must be a matrix of prey by predators, a web or a seasonal model, not
       {describe(x)}.",
      i = "See {.code ?feasibility_domain}."
    ), call)
  }
  if (is.logical(x)) x <- x + 0
  values <- check_numbers(x, min = 0, max = 1e100, arg = arg, call = call)
  names <- list(
    rownames(x) %||% paste("prey", seq_len(nrow(x))),
    colnames(x) %||% paste("predator", seq_len(ncol(x)))
  )
  for (side in names) check_species(side, side, arg, call)
  matrix(values, nrow(x), dimnames = names)
}

#' One season's attack rates
#' @inheritParams attack_matrix
#' @noRd
seasonal_attacks <- function(x, season, arg, call) {
  check_seasonal(x, arg, call)
  check_choice(season, c("summer", "winter"), call = call)
  diet <- x$estimates$diet
  diet <- diet[which(diet$season == season & diet$discovery_type1 > 0), ]
  dynamic <- diet$resource %in% x$observed$species
  note_species(diet$resource[!dynamic], "Left out the constant")
  diet <- diet[dynamic, ]
  predators <- x$estimates$predators
  rates <- diet$discovery_type1 / predators$mass[match(diet$consumer, predators$species)]
  check_intact(all_from(rates, 0, nrow(diet)), "estimates", arg, call)
  link_matrix(diet, rates, unique(diet$resource), call)
}

#' Links as a matrix of prey by predator
#' @param links Data frame of `resource` and `consumer`.
#' @param values Numeric vector by link, or one number.
#' @param prey Character vector.
#' @inheritParams attack_matrix
#' @noRd
link_matrix <- function(links, values, prey, call) {
  if (nrow(links) == 0) refuse("There is no feeding link, so there is no domain to measure.", call)
  predators <- unique(links$consumer)
  check_square(c(prey, predators), call)
  cells <- matrix(0, length(prey), length(predators), dimnames = list(prey, predators))
  cells[cbind(match(links$resource, prey), match(links$consumer, predators))] <- values
  cells
}

#' The whole matrix A of a two-level web
#' @param attacks Matrix from `attack_matrix()`.
#' @param efficiency,limitation Numeric vectors by predator.
#' @inheritParams attack_matrix
#' @noRd
two_level_system <- function(attacks, efficiency, limitation, call) {
  names <- unlist(dimnames(attacks))
  check_square(names, call)
  system <- rbind(
    cbind(diag(nrow(attacks)), attacks),
    cbind(efficiency * t(attacks), diag(-limitation, ncol(attacks)))
  )
  matrix(system, length(names), dimnames = list(names, names))
}

#' The log of the product of a matrix's singular values; -Inf if its columns are dependent
#' @param x Numeric matrix.
#' @noRd
log_volume <- function(x) {
  # The columns are scaled first, so that one in small units is not mistaken for a dependent one.
  scale <- colSums(abs(x))
  if (ncol(x) > nrow(x) || any(scale == 0)) {
    return(-Inf)
  }
  values <- La.svd(x / rep(scale, each = nrow(x)), 0, 0)$d
  dependent <- min(values) <= nrow(x) * .Machine$double.eps * max(values)
  if (dependent) -Inf else sum(log(c(values, scale)))
}

#' The log of the determinant measure of a two-level web, from the attack rates alone
#' @inheritParams two_level_system
#' @noRd
log_two_level_share <- function(attacks, efficiency) {
  volume <- log_volume(attacks)
  if (volume == -Inf) {
    return(-Inf)
  }
  sum(log(efficiency)) + 2 * volume - sum(log1p(attacks %*% efficiency), log(colSums(attacks)))
}

#' The log of the determinant measure of any square matrix
#' @param system Numeric matrix with names.
#' @param strict Flag: refuse a matrix with both signs in a row, for which the measure is not a
#'   share of the rates? If `FALSE`, the result only tells whether the matrix is singular.
#' @inheritParams attack_matrix
#' @noRd
log_simplex_share <- function(system, strict, call) {
  # A row may be all positive or all negative: its sign only says whether that species' rate is one
  # of growth or of death.
  refuse_culprits(
    rownames(system)[strict & rowSums(system > 0) > 0 & rowSums(system < 0) > 0],
    "The determinant measure does not apply, because effects of both signs fall on",
    "Use {.code measure = \"solid_angle\"}, or leave out the predators' self-limitation.", call
  )
  rows <- rowSums(abs(system))
  volume <- if (all(rows > 0)) log_volume(system / rows) else -Inf
  if (volume == -Inf) -Inf else min(0, volume + sum(log(rows)) - sum(log(colSums(abs(system)))))
}

#' @export
as.data.frame.trophodyn_domain <- function(x, ...) {
  numbers <- c("size", "log10", "per_species", "relative_error", "species")
  fields <- lapply(rlang::set_names(numbers), function(name) {
    function(value) is.numeric(value) && length(value) == 1 && !is.na(value)
  })
  fields$measure <- rlang::is_string
  check_object(x, "trophodyn_domain", "a result of `feasibility_domain()`", fields)
  data.frame(unclass(x)[c("measure", numbers)])
}

#' @export
print.trophodyn_domain <- function(x, ...) {
  row <- as.data.frame(x)
  print_summary(
    x, paste0("Feasibility domain of ", row$species, " species, by ", sub("_", " ", row$measure)),
    sprintf("Size: %.6g (log10 %.6g); per species: %.4g", row$size, row$log10, row$per_species),
    if (row$relative_error > 0) sprintf("Standard error: %.2g%%", 100 * row$relative_error)
  )
}
