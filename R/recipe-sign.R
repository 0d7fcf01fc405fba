#' A recipe for a web of which only the signs are known
#'
#' This recipe draws random Jacobians, in which each effect is its sign times a number that is
#' uniform between 0 and 1 (Melbourne-Thomas et al. 2012). Give the recipe to
#' [press_response()][press_response.trophodyn_recipe] to learn which responses follow from the
#' links alone.
#'
#' In a web, each consumer gains from its resources, each resource loses to its consumers, and every
#' species limits itself. Where two species eat one another, both effects are drawn and added.
#' Cannibalism is part of the self-limitation.
#'
#' Few such Jacobians are stable once a web has more than about 20 species. A higher
#' `self_limitation` or a lower `efficiency` helps, and should be reported with the result.
#'
#' @param x One of
#'   * a web, or a data frame of links as for [foodweb()];
#'   * a data frame of `affecting`, `affected` and `sign`, in which each species limits itself
#'     unless a row says otherwise;
#'   * a square matrix of signs `[affected, affecting]`, whose diagonal says which species limit
#'     themselves.
#' @param self_limitation Numbers by species, 0 or more: the largest size of a species' effect on
#'   itself. For a matrix, 0 on the diagonal stays 0.
#' @param efficiency Positive number: the largest size of a positive effect on another species.
#' @return A recipe for models. Each model is the Lotka-Volterra model that has the drawn Jacobian
#'   at a steady state where all biomasses are 1. `jacobian(draw(recipe))` gives one such Jacobian.
#' @references Melbourne-Thomas, J., Wotherspoon, S., Raymond, B. and Constable, A. (2012)
#'   Comprehensive evaluation of model uncertainty in qualitative network analyses. *Ecological
#'   Monographs* 82, 505-519.
#' @examples
#' links <- data.frame(
#'   resource = c("Kelp", "Urchin", "Kelp", "Abalone"),
#'   consumer = c("Urchin", "Otter", "Abalone", "Otter")
#' )
#' press_response(sign_recipe(links), pressed = "Otter", seed = 1, threads = 1)
#' @export
sign_recipe <- function(x, self_limitation = 1, efficiency = 1) {
  check_given(x)
  check_number(efficiency, above = 0, max = 1e6)
  call <- environment()
  with_notes({
    if (is.data.frame(x) && "sign" %in% column_key(names(x))) x <- listed_signs(x, call)
    signs <- if (is.matrix(x)) matrix_signs(x, call) else web_signs(x, call)
    names <- signs$species
    warn_of_species_names(list(efficiency = efficiency), names)
    check_square(names, call)
    own <- check_per_species(self_limitation, names, min = 0, max = 1e6, default = 1, call = call)
    effects <- signs$effects
    self <- effects$affected == effects$affecting
    idle <- if (!missing(self_limitation)) own > 0 & !seq_along(names) %in% effects$affected[self]
    note_species(names[idle], "Did not use {.arg self_limitation} where the diagonal is 0:")
    effects$limit <- effects$sign *
      ifelse(self, own[effects$affected], ifelse(effects$sign > 0, efficiency, 1))
    effects <- effects[effects$limit != 0, ]
    inputs <- data.frame(
      quantity = ifelse(effects$limit > 0, "positive effect", "negative effect"),
      species = names[effects$affected], other = names[effects$affecting]
    )
    fixed <- c(list(species = enc2utf8(names), web = signs$web), effects[names(effects) != "sign"])
    new_recipe("sign", fixed = fixed, inputs = inputs)
  })
}

#' A table of signed effects as a matrix, in which a species limits itself unless a row says
#' otherwise
#' @param x Data frame with a column of signs.
#' @inheritParams web_signs
#' @noRd
listed_signs <- function(x, call) {
  x <- check_table(x, "x", call)
  column <- function(...) as.list(x)[match(TRUE, column_key(names(x)) %in% c(...))][[1]]
  ends <- list(column("affected", "to"), column("affecting", "from"))
  if (!all(vapply(ends, is.character, NA)) || anyNA(unlist(ends))) {
    refuse(c(
      "A table with a {.field sign} needs names under {.field affecting} and {.field affected}.",
      i = "Feeding is two rows there. For feeding links alone, drop the column {.field sign}."
    ), call)
  }
  if (anyDuplicated(do.call(cbind, ends))) refuse("{.arg x} lists an effect twice.", call)
  names <- unique(c(rbind(ends[[2]], ends[[1]])))
  check_square(names, call)
  signs <- `dimnames<-`(-diag(length(names)), list(names, names))
  replace(signs, do.call(cbind, ends), check_numbers(column("sign"), arg = "x$sign", call = call))
}

#' The `species`, the feeding links as a core `web`, and a table of the `effects`
#' @param x Any value, or a matrix.
#' @inheritParams refuse
#' @noRd
web_signs <- function(x, call) {
  if (is.data.frame(x) && !inherits(x, "foodweb")) x <- foodweb(x)
  x <- web_of(x, rebuilds = TRUE, call = call)
  core <- core_web(x)
  if (!is.null(core$weight) || !is.null(core$biomass)) {
    add_note("Only the web's links were used. {.fn perturb_recipe} keeps its measurements.")
  }
  other <- core$resource != core$consumer
  all <- seq_len(core$size)
  effects <- data.frame(
    affected = c(core$consumer[other], core$resource[other], all),
    affecting = c(core$resource[other], core$consumer[other], all),
    sign = rep(c(1, -1, -1), c(sum(other), sum(other), core$size))
  )
  links <- core[c("size", "resource", "consumer")]
  list(species = x$species$species, web = links, effects = effects)
}

matrix_signs <- function(x, call) {
  x <- steady_jacobian(x, call = call)
  names <- rownames(x) %||% colnames(x) %||% paste0("sp", seq_len(nrow(x)))
  if (anyNA(names) || !identical(names, colnames(x) %||% names)) {
    refuse("The rows and the columns of {.arg x} must have the same names.", call)
  }
  check_species(names, names, "x", call)
  if (!all(x %in% c(-1, 0, 1))) add_note("Only the signs of the matrix were used.")
  at <- which(x != 0, arr.ind = TRUE, useNames = FALSE)
  feeds <- which(x < 0 & t(x) > 0, arr.ind = TRUE, useNames = FALSE)
  list(
    species = names, web = list(size = nrow(x), resource = feeds[, 1], consumer = feeds[, 2]),
    effects = data.frame(affected = at[, 1], affecting = at[, 2], sign = sign(x[at]))
  )
}

#' @export
print.trophodyn_sign_recipe <- function(x, ...) {
  check_recipe(x)
  print_summary(x, text_of("Recipe: signs of {NROW(x$inputs)} effect{?s}"), text_of(
    "Species: {.val {few(as.character(x$fixed[['species']]))}}"
  ))
}
