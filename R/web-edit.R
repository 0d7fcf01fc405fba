#' Add or remove species and links
#'
#' Each function returns a changed copy of a web or a model. Removing a species removes its links.
#' In a web, a consumer that loses its last resource counts as basal from then on, and a message
#' says so.
#'
#' In a model, all other parameters stay as they are. The old steady state becomes the initial
#' state, as with [set_parameters()]. The tables of new species and links may have columns of
#' parameters, which [trophodyn-models] explains:
#'
#' * `species` may have any parameter of a flow model, or a Lotka-Volterra model's `r` and
#'   `self_effect`. It may also have the `initial` biomass, 1 by default. A new species neither
#'   grows nor dies unless you give it parameters, or a mass and a diet. It feeds linearly. If the
#'   model has its own formula for feeding, the new species uses that, with the median parameters of
#'   the other consumers.
#' * `links` may have `preference`, `gain` and `loss`, each 1 by default. In a Lotka-Volterra model,
#'   `preference` times `gain` is added to the resource's effect on the consumer. `preference` times
#'   `loss` is subtracted from the consumer's effect on the resource.
#'
#' Removing a species also removes any [added term][add_term] that takes biomass from it. In the
#' other terms, the removed species' biomass counts as 0.
#'
#' @section A newcomer like the residents:
#' If you give a `mass` and a `diet`, a new species in a flow model is patterned on one resident
#' species. That resident is the consumer nearest in mass, or for a new producer the nearest
#' producer. If you also give a `metabolic_type`, only residents of that type are considered.
#'
#' * The newcomer takes that resident's parameters. `growth`, `crowding`, `mortality`,
#'   `self_limitation` and `intake` are scaled by the ratio of the two masses to the power -1/4. Any
#'   parameters that you give replace these.
#' * Nothing eats the newcomer. The model's forcing and added terms do not apply to it.
#' * Each new link gets the median `gain` and `loss` of the existing links from the same resource.
#'   If there are none, it uses the links from resources of the same kind, basal or not basal. Other
#'   rates by link are the medians of that resident's links.
#' * The newcomer's preferences sum to 1 if the residents' preferences do. Otherwise they have the
#'   same mean as that resident's.
#' * In a model from [parameterise()], feeding was fitted to each consumer's food. There the
#'   preferences are instead scaled so that the newcomer finds as much food as that resident usually
#'   does. In the model of a balanced web, the newcomer also retains the same share of its food.
#' * The `initial` biomass is a hundredth of that resident's usual biomass, or a hundredth of the
#'   total biomass of the newcomer's resources if that is less.
#'
#' @param x A web or a model.
#' @param species Character vector of names. For `add_species()` it may be a data frame, as in
#'   [foodweb()].
#' @param diet For a model, what the new species eat. Give the names of resident species, relative
#'   preferences named by resident, or a data frame of `resource`, `consumer` and optionally
#'   `weight`. For a producer, give `character()`. With `diet`, `species` needs a column `mass`, in
#'   the same unit as the masses in the model's web.
#' @param links Data frame of `resource` and `consumer`, as in [foodweb()]. Both must be species of
#'   the web. `add_links()` needs links that the web lacks, and `remove_links()` links that it has.
#'   For [non-trophic links][interactions], give a table of `source`, `target` and `kind`.
#' @return A web or a model.
#' @seealso [prune()], [break_loops()], [trophic_species()]
#' @examples
#' web <- add_species(benguela, data.frame(species = "Orcas", mass = 4e6))
#' diet <- data.frame(resource = c("Seals", "Tunas"), consumer = "Orcas", weight = 50)
#' web <- add_links(web, diet)
#' web <- remove_links(web, data.frame(resource = "Tunas", consumer = "Orcas"))
#' remove_species(web, "Sharks")
#'
#' model <- parameterise(benguela, self_limitation = 0.1)
#' stability(remove_species(model, "Sharks"))
#'
#' invaded <- add_species(model, data.frame(species = "Orcas", mass = 4e6), c("Seals", "Tunas"))
#' autoplot(simulate(invaded, times = 0:300), species = c("Orcas", "Seals", "Tunas"))
#' @name edit-webs
NULL

#' @rdname edit-webs
#' @concept invasion
#' @export
add_species <- function(x, species, diet = NULL) {
  if (is_model(x)) {
    return(add_model_species(x, species, diet))
  }
  web <- check_web(x)
  if (!is.null(diet)) refuse("{.arg diet} is for a model. In a web, use {.fn add_links}.")
  check_given(species)
  reading <- new_reading(synonyms = FALSE)
  if (is.character(species)) species <- data.frame(species = as.vector(species))
  species <- check_table(species, "species")
  with_notes({
    species <- tidy_species(species, character(), reading)
    present <- intersect(species$species, web$species$species)
    if (length(present) > 0) refuse("The web already has {.val {few(present)}}.", reading$call)
    species <- or_refuse(stack_tables(web$species, species), stack_failure, reading$call)
    added <- assemble_web(web$links, unify_units(species), reading$call, web$notes)
    with_tables(web, added$links, added$species)
  })
}

stack_failure <- "The new rows do not fit the web's columns."

#' @rdname edit-webs
#' @export
remove_species <- function(x, species) {
  if (is_model(x)) {
    return(remove_model_species(x, species))
  }
  web <- check_web(x)
  position <- check_species(species, web$species$species)
  call <- environment()
  with_notes(note_new_basal(web, drop_species(web, position, call)))
}

#' @rdname edit-webs
#' @export
add_links <- function(x, links) {
  check_given(links)
  if (is_interaction_table(links)) {
    return(edit_interactions(x, links, added_interactions))
  }
  if (is_model(x)) {
    return(add_model_links(x, links))
  }
  web <- check_web(x)
  reading <- new_reading(synonyms = FALSE)
  with_notes({
    links <- links_among(links, web, reading)
    present <- link_keys(links, web$species$species) %in% link_keys(web$links, web$species$species)
    if (any(present)) {
      refuse("The web already has {.val {few(link_labels(links[present, ]))}}.", reading$call)
    }
    links <- or_refuse(stack_tables(web$links, links), stack_failure, reading$call)
    with_tables(web, apply_weights(links))
  })
}

#' @rdname edit-webs
#' @export
remove_links <- function(x, links) {
  check_given(links)
  if (is_spatial(x)) {
    return(remove_connections(x, links))
  }
  if (is_interaction_table(links)) {
    return(edit_interactions(x, links, removed_interactions))
  }
  if (is_model(x)) {
    return(remove_model_links(x, links))
  }
  web <- check_web(x)
  reading <- new_reading(synonyms = FALSE)
  with_notes({
    links <- links_among(links, web, reading)
    names <- web$species$species
    rows <- match(link_keys(links, names), link_keys(web$links, names))
    if (anyNA(rows)) {
      refuse("The web has no link {.val {few(link_labels(links[is.na(rows), ]))}}.", reading$call)
    }
    note_new_basal(web, with_tables(web, web$links[-rows, ]))
  })
}

#' A web without some species and their links
#' @param web A checked web.
#' @param position Integer vector: their rows.
#' @inheritParams refuse
#' @noRd
drop_species <- function(web, position, call = caller_env()) {
  species <- web$species[!seq_len(nrow(web$species)) %in% position, ]
  if (nrow(species) == 0) refuse("That would leave the web empty.", call)
  kept <- web$links$resource %in% species$species & web$links$consumer %in% species$species
  with_tables(web, web$links[kept, ], species)
}

#' Point out the consumers that an edit left without resources
#' @param before,after Webs; `after` is returned.
#' @noRd
note_new_basal <- function(before, after) {
  starved <- setdiff(intersect(before$links$consumer, after$species$species), after$links$consumer)
  if (length(starved) > 0) {
    add_note("No resource is left to {.val {few(starved)}}, which will now count as basal.")
  }
  after
}

#' A user's table of links among the species of a web
#' @param links Any value.
#' @param web A checked web.
#' @param reading List from `new_reading()`.
#' @noRd
links_among <- function(links, web, reading) {
  web_from_links(check_table(links, "links", reading$call), web$species["species"], reading)$links
}
