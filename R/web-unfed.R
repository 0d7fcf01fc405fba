# Species that nothing can feed, and the advice on them.

#' Refuse a web with species that nothing can feed
#' @param web A checked web.
#' @param unfed Logical or integer vector: the species with no path from a basal one.
#' @inheritParams refuse
#' @noRd
check_fed <- function(web, unfed, call = caller_env()) {
  names <- web$species$species
  unfed <- names[unfed]
  if (length(unfed) == 0) {
    return()
  }
  selves <- self_feeders(web)
  drawn <- all(grepl("^s[0-9]+$", names))
  refuse(c(
    "{.arg web} has {length(unfed)} species with no path from a basal species:
     {.val {few(unfed)}}.",
    x = if (length(selves) > 0) "The only food of {.val {few(selves)}} is a link to itself.",
    i = if (drawn) {
      "A random web may have such species. With {.code tolerance = 0.1}, {.fn niche_web} and the
       recipes draw again until it has none."
    },
    i = if (length(selves) > 0 && !drawn) {
      "If that is a plant, take the link out: {.code remove_links(web, data.frame(resource =
       {quoted_text(selves[1])}, consumer = {quoted_text(selves[1])}))}."
    },
    i = if (length(unfed) < length(names) && needs_pruning(web)) {
      "Add their resources, or drop them with {.code prune(web)}."
    } else if (length(selves) == 0) {
      "Add the producers on which the web rests."
    }
  ), call, species = unfed)
}

#' The species that eat themselves and nothing else
#' @param web A checked web.
#' @noRd
self_feeders <- function(web) {
  links <- web$links
  setdiff(links$consumer, links$consumer[links$resource != links$consumer])
}

#' Would some species be unfed even if those that eat only themselves were plants?
#' @param web A checked web.
#' @noRd
needs_pruning <- function(web) {
  web$links <- web$links[!web$links$consumer %in% self_feeders(web), ]
  any(cpp_basal_distance(core_web(web)) < 0)
}
