#' Links that are not feeding
#'
#' A web may have a table of non-trophic links, `web$interactions`. In each row the biomass of a
#' `source` changes a rate of a `target`. The row's `kind` says which rate, and its `strength` is 1
#' unless you give one.
#'
#' | `kind` | Parameter | For a producer as target | For a consumer |
#' |---|---|---|---|
#' | `"facilitation"` | `facilitation` | production times \eqn{1 + z} | mortality / \eqn{(1 + z)} |
#' | `"refuge"` | `refuge` | attacks on it divided by \eqn{1 + z} | the same |
#' | `"interference"` | `cross_interference` | | `half_saturation` times \eqn{1 + z} |
#' | `"competition"` | `space_competition` | production times \eqn{1 - z} | gain times \eqn{1 - z} |
#'
#' To get \eqn{z}, sum `strength` times the source's biomass over the target's links of that kind.
#' Then multiply by the target's value of the parameter. The factor \eqn{1 - z} never goes below 0.
#' A link acts one way, so two species that compete need two rows.
#'
#' These are the equations of Kéfi et al. (2012), as EcologicalNetworksDynamics.jl has them, with
#' one difference. In that package, competition for space multiplies a producer's growth minus its
#' metabolism, and only while this net growth is positive. The two packages agree for a producer
#' that has no metabolism and is below its carrying capacity.
#'
#' # Getting them into a web
#'
#' * [add_links()] takes a data frame of `source`, `target`, `kind` and perhaps `strength`.
#'   [remove_links()] takes the same.
#' * `read_foodweb(interactions = )` takes the path of such a table. It also takes several paths,
#'   each named by the kind of link in it. Each of those files is a list of `source` and `target`,
#'   or a matrix with the targets in its rows.
#' * The Chilean rocky-shore web of Kéfi et al. (2016) has only the signs of its links, so the files
#'   may be named `positive` and `negative`. For a sessile target these become facilitation and
#'   competition, and for a mobile one refuge and interference. The basal species are taken as
#'   sessile, unless the species have a column such as `sessile`.
#' * In [niche_recipe()] and [mass_recipe()], the argument `interactions` adds such links at random.
#'
#' `autoplot(web, show = "interactions")` draws them, and `as.data.frame(web, table =
#' "interactions")` gives the table. Both also take a model.
#'
#' # Getting them into a model
#'
#' The links have no effect until you set their parameter, as in
#' `set_parameters(model, facilitation = 0.5)`. A single number applies to all targets, and a named
#' vector to the targets that it names. The parameters can be forced, varied in [continuation()] and
#' fitted. A measure such as [measure_dynamics()] can try every combination of their values.
#'
#' Links that you add to a model with [add_links()] act at once. Their parameter becomes 1, unless
#' it is already set.
#'
#' @references
#' Kéfi, S. et al. (2012) More than a meal: integrating non-feeding interactions into food webs.
#' *Ecology Letters* 15, 291-300.
#'
#' Kéfi, S., Miele, V., Wieters, E. A., Navarrete, S. A. and Berlow, E. L. (2016) How structured is
#' the entangled bank? *PLoS Biology* 14, e1002527.
#' @examples
#' shore <- foodweb(data.frame(
#'   resource = c("kelp", "turf", "turf", "limpet", "urchin"),
#'   consumer = c("urchin", "urchin", "limpet", "crab", "crab")
#' ))
#' shore <- add_links(shore, data.frame(
#'   source = c("kelp", "kelp", "turf"), target = c("limpet", "turf", "kelp"),
#'   kind = c("refuge", "competition", "competition")
#' ))
#' autoplot(shore, show = "interactions")
#' model <- bioenergetic_model(shore)
#' equilibrium(set_parameters(model, refuge = 2, space_competition = 0.1))
#' @name interactions
#' @aliases non-trophic facilitation refuge
NULL

interaction_keys <- c("source", "target", "kind")

#' Is this a user's table of non-trophic links?
#' @param links Any value.
#' @noRd
is_interaction_table <- function(links) {
  is.data.frame(links) && "kind" %in% names(links) &&
    !any(c("resource", "consumer") %in% names(links))
}

#' A user's table of distinct non-trophic links, with a strength for each
#' @param links Any value.
#' @param names Character vector of species.
#' @param consumers Character vector: those that eat.
#' @inheritParams refuse
#' @noRd
check_interactions <- function(links, names, consumers, call) {
  links <- check_table(links, "links", call)
  is_names <- function(x) is.character(x) && !anyNA(x)
  if (!all(vapply(interaction_keys, function(key) is_names(links[[key]]), NA))) {
    refuse("Non-trophic links need names under {.field {interaction_keys}}.", call)
  }
  check_choices(links$kind, core_choices$effect, "kind", call)
  check_species(unique(c(links$source, links$target)), names, "links", call)
  labels <- interaction_labels(links)
  refuse_culprits(
    labels[duplicated(interaction_ids(links))], "There is more than one row for", "Give each once.",
    call
  )
  refuse_culprits(
    setdiff(links$target[links$kind == "interference"], consumers),
    "Interference slows a consumer's feeding, so it cannot act on",
    "Between producers, use the kind {.val competition}.", call
  )
  strength <- links[["strength"]] %||% rep(1, nrow(links))
  links$strength <- check_numbers(strength, min = 0, labels = labels, arg = "strength", call = call)
  plain_table(links, c(interaction_keys, "strength"))
}

#' For each non-trophic link, its name in a message; and a string that no other link has
#' @param links Data frame or list.
#' @noRd
interaction_labels <- function(links) {
  paste(links$kind, "of", links$target, "by", links$source, recycle0 = TRUE)
}

interaction_ids <- function(links) {
  paste(links$kind, value_keys(list(species = links$target, other = links$source)), recycle0 = TRUE)
}

#' A web's checked table of non-trophic links, or `NULL`
#' @param web A checked web, or `NULL`.
#' @inheritParams refuse
#' @noRd
web_interactions <- function(web, call = caller_env()) {
  links <- web[["interactions"]]
  if (!is.null(links)) {
    sound <- table_of(interaction_keys, finite = "strength")(links) &&
      all(
        links$kind %in% core_choices$effect, c(links$source, links$target) %in% web$species$species
      )
    check_intact(sound, "interactions", "web", call)
  }
  links
}

#' Replace a web's non-trophic links, dropping any link whose species the web lacks
#' @param links Data frame, or `NULL`.
#' @inheritParams web_interactions
#' @noRd
with_interactions <- function(web, links) {
  kept <- links[["source"]] %in% web$species$species & links[["target"]] %in% web$species$species
  web$interactions <- if (any(kept)) plain_table(links[kept, ])
  web
}

#' Add rows to a table of non-trophic links, or remove rows from it
#' @param old Data frame, or `NULL`.
#' @param links Data frame from `check_interactions()`.
#' @inheritParams refuse
#' @noRd
added_interactions <- function(old, links, call) {
  known <- interaction_ids(links) %in% interaction_ids(old)
  refuse_culprits(
    interaction_labels(links)[known], "There is already the", "Remove it first.", call
  )
  if (is.null(old)) links else or_refuse(stack_tables(old, links), stack_failure, call)
}

removed_interactions <- function(old, links, call) {
  known <- interaction_ids(links) %in% interaction_ids(old)
  refuse_culprits(
    interaction_labels(links)[!known], "There is no", "Check its kind and direction.", call
  )
  old[!interaction_ids(old) %in% interaction_ids(links), ]
}

#' `add_links()` or `remove_links()` for non-trophic links
#' @param x Any value.
#' @param links Data frame.
#' @param change Function: `added_interactions()` or `removed_interactions()`.
#' @inheritParams refuse
#' @noRd
edit_interactions <- function(x, links, change, call = caller_env()) {
  modelled <- is_model(x, call)
  if (modelled) check_model(x, "x", call) else x <- check_web(x, "x", call)
  links <- check_interactions(links, x$species$species, x[["links"]]$consumer, call)
  if (modelled) {
    return(with_model_interactions(x, change(model_interactions(x), links, call), links, call))
  }
  with_interactions(x, change(web_interactions(x, call), links, call))
}
