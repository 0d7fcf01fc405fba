#' Webs from a species pool, linked by body size
#'
#' A recipe tells [ensemble()] and [draw()] how to make random webs. This one follows Awender (2023,
#' chapter 4). It draws `size` species from a pool, and links them at random by their ratio of
#' masses. Species and links are redrawn until they form one connected web.
#'
#' A consumer eats a resource with the probability `plogis(a + b * x + c * x^2)`, where
#' `x = log(log(d * consumer_mass / resource_mass))`. The probability is 0 where the inner
#' logarithm is not positive, and no species eats itself. The standard traits are `a = 1.41`,
#' `b = 3.73`, `c = -1.87` and `d = 1`, which give prey from 10 to 10,000 times lighter than the
#' consumer a chance above 60%.
#'
#' @param pool Data frame with a row for each species, such as [beaufort]. Its columns are:
#'   * `species` and `mass`, in any one unit;
#'   * for `traits`: `trait_a`, `trait_b`, `trait_c` and `trait_d`, with `NA` for the standard
#'     value, and optionally `inverted`, `TRUE` where the ratio of masses is turned upside down;
#'   * for `habitats`: `habitats`, such as `"shelf, sea floor"`, separated by commas or semicolons;
#'   * optionally `resident`: a species with `FALSE` is drawn only if `include` names it.
#' @param size Whole numbers: how many species a web has. The recipe covers every combination of the
#'   values of `size`, `traits`, `weights` and `habitats`.
#' @param traits Flags: use each species' own foraging traits, instead of the standard ones?
#' @param weights Flags: weight each link by its probability, instead of evenly?
#' @param habitats Flags: link only species that share a habitat?
#' @param include,exclude Character vectors: the species to put in every web, and the species never
#'   to draw.
#' @return A recipe.
#' @inherit rank_web references
#' @examples
#' full <- allometric_recipe(beaufort, 12, traits = TRUE, weights = TRUE, habitats = TRUE)
#' draw(full, seed = 1)
#' allometric_recipe(beaufort, 5:20, include = "Killer Whale", exclude = "Polar Bear")
#' @export
allometric_recipe <- function(pool, size, traits = FALSE, weights = FALSE, habitats = FALSE,
                              include = NULL, exclude = NULL) {
  pool <- check_pool(pool)
  pool <- available_species(pool, include, exclude)
  crossed <- list(
    size = check_sizes(size, min = max(2, length(include)), max = nrow(pool)),
    traits = check_flags(traits), weights = check_flags(weights), habitats = check_flags(habitats)
  )
  check_limit(3 * nrow(pool)^2, "cells", "The pool's link probabilities", "Use a smaller pool.")
  fixed <- list(species = pool$species, mass = pool$mass, forced = match(include, pool$species))
  if (!all(traits)) fixed$standard <- link_probabilities(pool$mass, standard_traits)
  if (any(traits)) {
    own_traits <- check_traits(pool)
    fixed$specialised <- link_probabilities(pool$mass, own_traits)
  }
  if (any(habitats)) fixed$meets <- shared_habitats(pool)
  new_recipe("allometric", crossed, fixed)
}

#' @export
print.trophodyn_allometric_recipe <- function(x, ...) {
  check_recipe(x)
  species <- x$fixed[["species"]]
  forced <- x$fixed[["forced"]]
  check_intact(is.character(species) && is.numeric(forced), "pool", "x")
  shown <- x
  shown$fixed <- list(pool = species, include = species[seq_along(species) %in% forced])
  print.trophodyn_recipe(shown)
  invisible(x)
}

standard_traits <- list(trait_a = 1.41, trait_b = 3.73, trait_c = -1.87, trait_d = 1)

#' Check a pool's names and masses
#' @param pool Any value.
#' @inheritParams refuse
#' @noRd
check_pool <- function(pool, call = caller_env()) {
  check_given(pool, call = call)
  is_column <- function(column) is.null(dim(column)) && length(column) == nrow(pool)
  if (!is.data.frame(pool) || !all(vapply(pool, is_column, NA))) {
    refuse("{.arg pool} must be a data frame of species, not {describe(pool)}.", call)
  }
  need_pool_columns(pool, c("species", "mass"), call)
  pool <- plain_table(pool)
  species <- if (is.atomic(pool$species)) enc2utf8(as.character(pool$species)) else NA
  if (anyNA(species) || !all(nzchar(species))) {
    refuse("Every row of {.arg pool} must have a name in its column {.field species}.", call)
  }
  check_species(species, species, arg = "pool$species", call = call)
  pool$species <- species
  pool$mass <- check_numbers(pool$mass, above = 0, labels = species, call = call)
  pool
}

#' Refuse a pool without some columns
#' @param pool Data frame.
#' @param columns Character vector.
#' @inheritParams refuse
#' @noRd
need_pool_columns <- function(pool, columns, call) {
  absent <- setdiff(columns, names(pool))
  if (length(absent) > 0) {
    refuse(c(
      "{.arg pool} lacks the column{?s} {.field {absent}}.",
      i = "See {.code ?allometric_recipe} for the columns, and {.code beaufort} for an example."
    ), call)
  }
}

#' The rows of a pool that may be drawn
#' @param pool A checked pool.
#' @param include,exclude Any values.
#' @inheritParams refuse
#' @noRd
available_species <- function(pool, include, exclude, call = caller_env()) {
  wanted <- check_species(include %||% character(), pool$species, "include", call)
  unwanted <- check_species(exclude %||% character(), pool$species, "exclude", call)
  both <- pool$species[intersect(wanted, unwanted)]
  if (length(both) > 0) {
    refuse("{.arg include} and {.arg exclude} both name {.val {few(both)}}.", call)
  }
  available <- check_flags(pool[["resident"]] %||% !logical(nrow(pool)), "pool$resident", call)
  available[wanted] <- TRUE
  available[unwanted] <- FALSE
  pool[available, ]
}

#' Each species' foraging traits, as a list of columns
#' @param pool A checked pool.
#' @inheritParams refuse
#' @noRd
check_traits <- function(pool, call = caller_env()) {
  need_pool_columns(pool, names(standard_traits), call)
  traits <- Map(function(name, standard) {
    values <- pool[[name]]
    if (is.numeric(values) || all(is.na(values))) values <- ifelse(is.na(values), standard, values)
    check_numbers(
      values,
      above = if (name == "trait_d") 0 else -Inf, labels = pool$species,
      arg = paste0("pool$", name), call = call
    )
  }, names(standard_traits), standard_traits)
  inverted <- pool[["inverted"]] %||% FALSE
  if (is.logical(inverted)) inverted[is.na(inverted)] <- FALSE
  c(traits, list(inverted = check_flags(inverted, "pool$inverted", call)))
}

#' The probability of each link, as a `[resource, consumer]` matrix
#' @param mass Numeric vector.
#' @param traits List like `standard_traits`, with one value or one for each consumer, and perhaps
#'   `inverted`.
#' @noRd
link_probabilities <- function(mass, traits) {
  # Consumers are the rows here, so that their traits recycle down the columns.
  direction <- ifelse(traits$inverted %||% FALSE, -1, 1)
  log_ratio <- log(traits$trait_d) + direction * outer(log(mass), log(mass), "-")
  edible <- log_ratio > 0 & row(log_ratio) != col(log_ratio)
  x <- log(ifelse(edible, log_ratio, 1))
  t(edible * stats::plogis(traits$trait_a + traits$trait_b * x + traits$trait_c * x^2))
}

#' Whether each pair of species shares a habitat, as a logical matrix
#' @param pool A checked pool.
#' @inheritParams refuse
#' @noRd
shared_habitats <- function(pool, call = caller_env()) {
  need_pool_columns(pool, "habitats", call)
  listed <- lapply(pool$habitats, function(text) {
    parts <- stringi::stri_split_charclass(as.character(if (is.atomic(text)) text), "[,;]")
    setdiff(stringi::stri_trim_both(unlist(parts)), c("", NA))
  })
  homeless <- pool$species[lengths(listed) == 0]
  if (length(homeless) > 0) {
    refuse(c(
      "{.arg pool} gives no habitat for {.val {few(homeless)}}.",
      i = "List at least one for every species, separated by commas."
    ), call)
  }
  owner <- rep(seq_along(listed), lengths(listed))
  unname(tcrossprod(table(owner, unlist(listed))) > 0)
}
