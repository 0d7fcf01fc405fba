#' Hierarchies of omnivores
#'
#' A recipe for Tokita's (2015) Lotka-Volterra models, in which every species eats all those of
#' lower rank and gains what they lose. `A` is antisymmetric, and its entries below the diagonal are
#' the sizes of standard normal draws. `measure_saturation()` finds the [saturated_point()] of each
#' member of an [ensemble()].
#'
#' The models start from 1 / `size` of each species. They have no extinction threshold, since
#' persistent species come back from below \eqn{10^{-40}}. A saturated point exists exactly when the
#' top species' growth rate is not positive.
#'
#' @param size Whole numbers of species. The recipe crosses all values of its three arguments.
#' @param growth Strings: the distribution of the intrinsic growth rates. With `"uniform"`, from -1
#'   to 1, half of a sorted hierarchy persists at any size. With `"normal"`, the paper's, that share
#'   falls as the hierarchy grows.
#' @param sorted Flags: do the growth rates fall with rank? If not, few species persist.
#' @return A recipe, from which [draw()] gives a [model][trophodyn-models] with the species `s1`
#'   (the lowest), `s2`, ...; or a measure with these columns:
#' * `saturation`: `"unique"`, `"not unique"` or `"none"`;
#' * `persistent` and `prop_persistent`: the number and share of species in the point, `NA` without
#'   one.
#' @references Tokita, K. (2015). Dynamic stability and chaotic multispecies-coexistence in a food
#'   web model.
#' @examples
#' draw(hierarchy_recipe(15), seed = 1)
#' recipe <- hierarchy_recipe(c(15, 31), sorted = c(TRUE, FALSE))
#' summary(ensemble(recipe, measure_saturation(), 20, seed = 1, threads = 1))
#' @export
hierarchy_recipe <- function(size, growth = "uniform", sorted = TRUE) {
  size <- check_sizes(size)
  check_link_count(max(size)^2 / 2)
  check_choices(growth, c("uniform", "normal"))
  crossed <- list(size = size, growth = as.character(growth), sorted = check_flags(sorted))
  new_recipe("hierarchy", crossed)
}

#' @rdname hierarchy_recipe
#' @export
measure_saturation <- function() {
  new_measure("saturation")
}

#' @export
member_object.trophodyn_hierarchy_recipe <- function(recipe, drawn, settings) {
  web <- member_web(drawn)
  model_from_core(drawn$model, web$species$species, label = "Hierarchical model", web = web)
}
