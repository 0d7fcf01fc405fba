#' Hierarchies of omnivores
#'
#' A recipe tells [ensemble()] and [draw()] how to make random models. This one makes Tokita's
#' (2015) Lotka-Volterra models, in which every species eats all species of lower rank and gains
#' what they lose. `A` is antisymmetric, and its entries below the diagonal are the absolute values
#' of standard normal draws. `measure_saturation()` finds the [saturated_point()] of each model in
#' an ensemble.
#'
#' Every species starts at a biomass of 1 / `size`. The models have no extinction threshold, since
#' persistent species can recover from biomasses below \eqn{10^{-40}}. A saturated point exists
#' exactly when the top species' growth rate is not positive.
#'
#' @param size Whole numbers of species. The recipe covers every combination of the values of its
#'   three arguments.
#' @param growth Strings: the distribution of the intrinsic growth rates. With `"uniform"`, from -1
#'   to 1, half of the species of a sorted hierarchy persist, at any size. With `"normal"`, as in
#'   the paper, the share that persists falls as the hierarchy grows.
#' @param sorted Flags: do the growth rates fall with rank? If not, few species persist.
#' @return A recipe, from which [draw()] gives a [model][trophodyn-models] with the species `s1`
#'   (the lowest), `s2`, ...; or a measure with these columns:
#' * `saturation`: `"unique"`, `"not unique"` or `"none"`;
#' * `persistent` and `prop_persistent`: the number and share of species present at the saturated
#'   point, or `NA` if there is no such point.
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
