#' Feasibility domains against null models, and between seasons
#'
#' Compares the determinant measure of [feasibility_domain()] for a web with the same measure for
#' randomised webs of the same species. Given two seasons, it tests each season and the change
#' between them.
#'
#' A larger web has a smaller domain, so the raw change mostly reflects the number of species. Look
#' instead at `per_species`, and at how the change compares with its null model.
#'
#' | Null model | Holds fixed |
#' |---|---|
#' | `"links"` | the number of links |
#' | `"predator_degrees"` | each predator's number of prey |
#' | `"both_degrees"` | each species' number of prey or of predators (by the curveball algorithm) |
#' | `"shared_links"` | the whole summer web, and the winter links that also occur in summer |
#'
#' A link keeps its attack rate when it is moved. Under `"predator_degrees"` and `"both_degrees"` it
#' also keeps its predator.
#'
#' @param x A matrix or a two-level web, as in [feasibility_domain()]. If you give `winter`, `x` is
#'   the summer web. `x` may also be a model from [seasonal_model()], which has both seasons.
#' @param winter `NULL`, or a second matrix or web. Species are matched by name.
#' @param nulls `NULL` for all that apply, or some of the strings above.
#' @param replicates Whole number of draws from each null model.
#' @param ... Must be empty.
#' @param efficiency Number: the conversion efficiency of all predators, or a vector named by
#'   predator.
#' @param seed Whole number, or `NULL` to draw one from R's generator.
#' @return A data frame with a row for each `web` (`"web"`, or `"summer"`, `"winter"` and
#'   `"change"`, which is winter minus summer) and `null`:
#'
#'   | | |
#'   |---|---|
#'   | `species`, `links` | the web's size |
#'   | `observed`, `per_species` | log10 of the measure, and that log divided by `species` |
#'   | `mean`, `sd` | of log10 of the measure, over the draws that are not singular |
#'   | `singular` | the number of draws whose domain has size 0 (for a change, in either season) |
#'   | `p_lower` | (1 + draws at or below the observed value) / (1 + all draws) |
#'   | `p_upper` | (1 + draws at or above the observed value) / (1 + all draws) |
#'
#'   The p-values of a change compare its absolute size, so a small `p_lower` says that the seasons
#'   are more alike than by chance. `autoplot()` draws each null's mean and two standard deviations.
#' @examples
#' result <- feasibility_test(do.call(seasonal_model, woodland), replicates = 199, seed = 1)
#' result[c("web", "null", "observed", "mean", "p_lower")]
#' autoplot(result)
#' @export
feasibility_test <- function(x, winter = NULL, nulls = NULL, replicates = 999, ...,
                             efficiency = 0.1, seed = NULL) {
  call <- environment()
  check_given(x)
  check_no_dots(...)
  replicates <- check_count(replicates, max = 1e7)
  webs <- with_notes(list(attacks = if (inherits(x, "trophodyn_seasonal")) {
    if (!is.null(winter)) {
      refuse("A seasonal model has its own winter, so leave {.arg winter} out.", call)
    }
    lapply(c(summer = "summer", winter = "winter"), attack_matrix, x = x, arg = "x", call = call)
  } else if (is.null(winter)) {
    list(web = attack_matrix(x, NULL, "x", call))
  } else {
    list(
      summer = attack_matrix(x, NULL, "x", call),
      winter = attack_matrix(winter, NULL, "winter", call)
    )
  }))
  attacks <- webs$attacks
  if (!is.null(winter)) check_named_seasons(x, winter)
  paired <- length(attacks) == 2
  allowed <- core_choices$null_model[seq_len(3 + paired)]
  nulls <- check_choices(nulls %||% allowed, allowed, "nulls")
  predators <- unique(unlist(lapply(attacks, colnames)))
  efficiency <- check_efficiencies(efficiency, predators)
  efficiencies <- lapply(attacks, function(web) efficiency[match(colnames(web), predators)])
  observed <- unlist(Map(log_two_level_share, attacks, efficiencies)) / log(10)
  if (any(observed == -Inf)) {
    refuse(c(
      "The {names(attacks)[observed == -Inf][1]} matrix is singular, so its domain has size 0.",
      i = "Look for an empty diet, proportional diets, or more predators than prey."
    ))
  }
  seed <- check_seed(seed)

  rows <- lapply(unique(nulls), function(null) {
    draws <- lapply(seq_along(attacks), function(season) {
      if (null == "shared_links" && season == 1) {
        return(rep(observed[[1]], replicates))
      }
      null_shares(attacks, season, efficiencies[[season]], null, replicates, seed)
    })
    null_rows(attacks, observed, draws, null)
  })
  table <- do.call(rbind, rows)
  table <- table[order(match(table$web, c(names(attacks), "change"))), ]
  new_table(table, "trophodyn_feasibility_test", seed = seed, notes = webs$notes)
}

#' Refuse seasons whose species cannot be matched
#' @param summer,winter Checked matrices or webs.
#' @inheritParams refuse
#' @noRd
check_named_seasons <- function(summer, winter, call = caller_env()) {
  unnamed <- function(x) is.matrix(x) && (is.null(rownames(x)) || is.null(colnames(x)))
  alike <- identical(dim(summer), dim(winter)) && identical(dimnames(summer), dimnames(winter))
  if ((unnamed(summer) || unnamed(winter)) && !alike) {
    refuse(c(
      "The species of the two seasons cannot be matched.",
      i = "Name the rows and columns of both matrices."
    ), call)
  }
}

#' log10 of the determinant measure in each draw of a null model
#' @param attacks List of one or two matrices from `attack_matrix()`.
#' @param season Whole number: which of them to randomise.
#' @param efficiency Numeric vector by its predators.
#' @param null String.
#' @param replicates,seed Whole numbers.
#' @noRd
null_shares <- function(attacks, season, efficiency, null, replicates, seed) {
  own <- attacks[[season]]
  summer <- attacks[[1]]
  cells <- which(own > 0)
  prey <- match(rownames(own), rownames(summer))
  in_summer <- summer[prey, match(colnames(own), colnames(summer))]
  web <- list(
    prey = nrow(own), predators = ncol(own), cells = cells,
    shared = as.double(given_or(in_summer[cells], 0) > 0)
  )
  empty <- array(0, dim(own))
  vapply(seq_len(replicates), function(replicate) {
    moved <- cpp_null_web(web, match(null, core_choices$null_model), seed, replicate, season)
    log_two_level_share(replace(empty, moved, own[cells]), efficiency) / log(10)
  }, 1)
}

#' The rows of one null model
#' @inheritParams null_shares
#' @param observed Numeric vector, and `draws` a list of numeric vectors, by season.
#' @noRd
null_rows <- function(attacks, observed, draws, null) {
  row <- function(web, species, links, observed, per_species, draws, size = identity) {
    regular <- draws[is.finite(draws)]
    # A change between two empty domains is NaN, and counts as a tie. So does a difference of less
    # than 1e-9, which is only rounding.
    excess <- given_or(size(draws) - size(observed), 0)
    data.frame(
      web = web, null = null, species = species, links = links, observed = observed,
      per_species = per_species, mean = if (length(regular) > 0) mean(regular) else NA_real_,
      sd = stats::sd(regular), singular = length(draws) - length(regular),
      p_lower = (1 + sum(excess <= 1e-9)) / (1 + length(draws)),
      p_upper = (1 + sum(excess >= -1e-9)) / (1 + length(draws))
    )
  }
  species <- vapply(attacks, function(web) sum(dim(web)), 1L)
  links <- vapply(attacks, function(web) sum(web > 0), 1L)
  rows <- Map(row, names(attacks), species, links, observed, observed / species, draws)
  if (length(attacks) == 2) {
    rows$change <- row(
      "change", diff(species), diff(links), diff(observed), diff(observed / species),
      draws[[2]] - draws[[1]], abs
    )
  }
  if (null == "shared_links") rows$summer <- NULL
  do.call(rbind, rows)
}

#' @export
autoplot.trophodyn_feasibility_test <- function(object, ...) {
  check_result(
    object, "trophodyn_feasibility_test", "a result of `feasibility_test()`",
    text = c("web", "null"), numbers = c("observed", "mean", "sd")
  )
  check_no_dots(...)
  rows <- plain_table(object)
  rows$web <- factor(rows$web, unique(rows$web))
  nulls <- rev(core_choices$null_model)
  rows$null <- factor(rows$null, nulls, chartr("_", " ", nulls))
  rows$reach <- 2 * given_or(rows$sd, 0)
  ggplot2::ggplot(rows[!is.na(rows$mean), ], ggplot2::aes(.data$mean, .data$null)) +
    ggplot2::geom_vline(
      ggplot2::aes(xintercept = .data$observed), rows,
      colour = plot_colours[["vermilion"]], linewidth = 0.8
    ) +
    ggplot2::geom_pointrange(
      ggplot2::aes(xmin = .data$mean - .data$reach, xmax = .data$mean + .data$reach),
      colour = plot_colours[["blue"]]
    ) +
    ggplot2::facet_wrap("web", scales = "free_x") +
    ggplot2::labs(
      x = "log10 of the feasibility domain's size", y = "Held fixed",
      subtitle = "Line: observed. Points: null mean, with two standard deviations"
    ) +
    plot_theme()
}
