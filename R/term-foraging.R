#' Let consumers adapt their foraging
#'
#' Gives each consumer an effort on each of its resources, which shifts towards those that pay best
#' (Kondoh 2003). A consumer with \eqn{n} resources starts with \eqn{1 / n} on each. A link's
#' preference is multiplied by \eqn{n} times its effort \eqn{e}, so nothing changes until the
#' efforts move. With \eqn{p_i} for what a unit of the consumer gains from resource \eqn{i} per unit
#' of effort, \deqn{\frac{de_i}{dt} = G e_i \left(p_i - \sum_k e_k p_k\right).}{
#'   de_i/dt = G e_i (p_i - sum_k e_k p_k).}
#'
#' The efforts are variables of the model, with names such as `"fox: effort on hare"`. A run has
#' them in `$auxiliary`, [equilibrium()] gives them after the biomasses, and `initial` may name
#' them. They count towards [stability()]. The rate \eqn{G} is the parameter `adaptation`. You can
#' set, force and fit it like any other, or vary it in [continuation()]. A measure such as
#' [measure_dynamics()] takes several values of it, and tries each.
#'
#' # Details
#'
#' * No effort falls much below \eqn{10^{-12}}, so a consumer can return to a resource that it has
#'   given up, and a steady state is well defined.
#' * A consumer's efforts return to \eqn{1 / n} while it is absent, gains nothing, or has a `rate`
#'   of 0. Efforts that do not sum to 1 return to a sum of 1. Both returns happen at twice the
#'   largest `growth` or `mortality` of any species. The negative of that rate is therefore among
#'   the Jacobian's eigenvalues.
#' * Removing a species or a link from the model acts like an extinction. The effort on it is still
#'   a variable, and \eqn{n} stays as it was. To model a consumer that never had the resource,
#'   remove the resource before you call `add_foraging()`.
#' * Consumers that share two resources can trade efforts without changing any biomass. The steady
#'   state of a large web is therefore often neutrally stable. Judge such a model by its runs.
#' * Feeding must be Holling's, or a foraging arena without Ecosim's stanzas and settings by link. A
#'   consumer spends no effort on imported food.
#'
#' Efforts move only among a consumer's own links. For new links after an extinction, see
#' [rewiring].
#'
#' @param model A model.
#' @param rate Numbers by species, 0 or more: \eqn{G}, which has no unit. At 1, efforts change about
#'   as fast as the consumer's biomass turns over. Species that a named vector leaves out keep
#'   their rate, which is 0 at first.
#' @return A model.
#' @references Kondoh, M. (2003) Foraging adaptation and the relationship between food-web
#'   complexity and stability. *Science* 299, 1388-1391.
#' @examples
#' web <- foodweb(data.frame(resource = c("hare", "vole"), consumer = "fox"))
#' model <- flow_model(
#'   web,
#'   growth = c(hare = 0.5, vole = 1), capacity = c(hare = 0.5), preference = c(0.4, 0.15),
#'   efficiency = 0.15, mortality = 0.02, self_limitation = 0.01
#' )
#' adaptive <- add_foraging(model, 0.25)
#' equilibrium(adaptive)
#' autoplot(simulate(adaptive, times = 0:300 * 10), show = "auxiliary")
#' @concept rewiring
#' @concept prey switching
#' @export
add_foraging <- function(model, rate) {
  check_model(model)
  check_given(rate)
  check_per_species(rate, model$species$species, min = 0, default = 0)
  change_parameters(model, list(adaptation = rate))
}

kind_adaptive_foraging <- list(
  inner = TRUE, free = TRUE, brings = "adaptation",
  made = function(model, call) {
    check_can_adapt(model, call)
    links <- model$links[c("resource", "consumer")]
    group <- match(links$consumer, model$species$species)
    count <- tabulate(group)[group]
    rows <- intersect(order(group), which(count > 1))
    if (length(rows) == 0) {
      refuse(
        "No consumer has more than one resource, so there are no efforts to adapt.", call,
        cause = "no choice"
      )
    }
    owners <- links$consumer[rows]
    term <- list(kind = "adaptive_foraging", links = as.list(links[rows, ]), group = group[rows])
    term <- inner_term(term, owners, owners, sprintf("effort on %s", links$resource[rows]))
    term$start <- term$scale <- 1 / count[rows]
    names <- c(variable_names(model), term$variables)
    check_species(names, names, "model", call)
    with_term(model, term, NULL, list(adaptation = numeric(nrow(model$species))), call = call)
  },
  applies = function(term, model, name) intersect(term$owners, model$species$species),
  forbids = function(term, model, name, species, value, call) {
    if (name == "adaptation" && !is.null(names(value))) {
      refuse_culprits(
        setdiff(species, term$owners), "There are no efforts to adapt for",
        "Only a consumer with several resources has them.", call
      )
    }
  },
  after_links = function(term, model, links) {
    inform(text_of("The new links have no effort that adapts. Add them before {.fn add_foraging}."))
  },
  joins = function(term, model, added, given) {
    inform(text_of("Newcomers have no efforts that adapt. Add them before {.fn add_foraging}."))
    model
  },
  like = function(term, model, row, pace) replace(row, "adaptation", 0),
  line = function(term, model) {
    adapting <- intersect(term$owners, model$species$species[model$species$adaptation > 0])
    if (length(adapting) > 0) text_of("Foraging adapts in {.val {few(adapting)}}")
  }
)

#' Refuse a model whose feeding does not tell what each link yields
#' @param model A checked model.
#' @inheritParams refuse
#' @noRd
check_can_adapt <- function(model, call) {
  by_link <- terms_of(model, c("response", "arena", "stanzas", "foraging_time"))
  if (!is_flow_model(model) || length(by_link) > 0) {
    refuse(c(
      "Adaptive foraging needs Holling's feeding or a plain foraging arena.",
      i = "It cannot be used with a Lotka-Volterra matrix, a response of your own, or Ecosim's
           stanzas and settings by link. {.fn flow_model} builds the first with links."
    ), call)
  }
}
