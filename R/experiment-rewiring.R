#' Rewiring after extinctions
#'
#' With `rewiring`, a consumer that loses a resource takes another species in its place.
#' [robustness()], [secondary_extinctions()], [keystones()], [simulate()][simulate.trophodyn_model],
#' [measure_robustness()] and [measure_dynamics()] have this argument.
#'
#' The consumer takes the species most similar to the lost one, among those that are left and that
#' it does not eat yet. A basal species replaces only a basal one, and a consumer only a consumer.
#' No species becomes a cannibal. There are two measures of similarity, both from 0 to 1:
#'
#' | `rewiring` | Similarity of two resources |
#' |---|---|
#' | `"overlap"` | of the other consumers that eat either, the share that eat both |
#' | `"mass"` | the smaller body mass over the larger |
#'
#' A substitute needs a similarity of at least 0.5. If there is no such species, the link is simply
#' lost. A named number sets another limit, as in `rewiring = c(mass = 0.1)`. With a low limit
#' hardly any consumer starves, so try several limits.
#'
#' In a model, the new link has all the rates of the one that it replaces. The links depend only on
#' which species are present, and not on the order of their loss. So a species that is absent from
#' the start is replaced too, and one that returns gets its consumers back. A run lists the links
#' that differ at its end in `$rewired`. A Lotka-Volterra model has no table of links, and cannot be
#' rewired.
#'
#' @examples
#' sapply(list(NULL, "overlap", "mass"), function(rule) robustness(ythan, rewiring = rule)$r50)
#'
#' model <- parameterise(benguela, "type3", self_regulation = 0.2)
#' loss <- event(10, remove = "Anchovy")
#' run <- simulate(model, times = 0:100, events = loss, rewiring = "overlap")
#' run$rewired
#' @name rewiring
NULL

#' A user's rule of rewiring as C++ takes it, or `NULL`
#' @param rewiring Any value.
#' @inheritParams refuse
#' @noRd
check_rewiring <- function(rewiring, call = caller_env()) {
  if (is.null(rewiring)) {
    return(NULL)
  }
  is_limit <- is.numeric(rewiring) && length(rewiring) == 1 && rlang::is_named(rewiring)
  list(
    rule = check_choice(
      if (is_limit) names(rewiring) else rewiring, c("overlap", "mass"), "rewiring", call
    ),
    similarity = if (is_limit) check_number(rewiring, min = 0, max = 1, call = call) else 0.5
  )
}

#' The parts of a request to C++ that turn rewiring on: the rule `rewiring`, and `mass` if the rule
#' is by mass
#' @param x A checked web or model.
#' @inheritParams check_rewiring
#' @noRd
rewiring_request <- function(rewiring, x, call = caller_env()) {
  rule <- check_rewiring(rewiring, call)
  if (!is.null(rule) && is_model(x) && !is_flow_model(x)) {
    refuse(c(
      "A Lotka-Volterra model has no table of links to rewire.",
      i = "Build it with {.fn flow_model}."
    ), call)
  }
  if (!identical(rule$rule, "mass")) {
    return(list(rewiring = rule))
  }
  mass <- if (is_model(x)) individual_masses(x) else as.double(x$species$mass)
  if (is.null(mass) || all(is.na(mass))) {
    refuse(
      c("Rewiring by mass needs the species' masses.", i = "Give them, or use {.val overlap}."),
      call
    )
  }
  unknown <- intersect(x$species$species[is.na(mass)], x$links$resource)
  if (length(unknown) > 0) {
    inform(
      text_of("For want of a mass, {.val {few(unknown)}} can neither replace nor be replaced.")
    )
  }
  list(rewiring = rule, mass = mass)
}

#' The links that differ at the end of a run
#' @param resources Integer vector by link, from C++.
#' @param model A checked model.
#' @noRd
rewired_links <- function(resources, model) {
  adopted <- model$species$species[resources]
  table <- plain_table(
    list(consumer = model$links$consumer, lost = model$links$resource, adopted = adopted)
  )
  plain_table(table[table$lost != table$adopted, ])
}
