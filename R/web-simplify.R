#' Drop the species that a web cannot sustain
#'
#' Removes species without links, and species with no path from a basal one, such as two that eat
#' only each other. What is left can be given to [parameterise()].
#'
#' @param web A web, or a model that has one.
#' @return A web. What was dropped is reported and kept in `$notes`.
#' @examples
#' links <- data.frame(prey = c("Algae", "Pike", "Perch"), predator = c("Roach", "Perch", "Pike"))
#' prune(foodweb(links))
#' @export
prune <- function(web) {
  web <- web_of(web, rebuilds = TRUE)
  call <- environment()
  names <- web$species$species
  core <- core_web(web)
  isolated <- !seq_along(names) %in% c(core$resource, core$consumer)
  unfed <- cpp_basal_distance(core) < 0
  with_notes({
    if (any(isolated)) {
      add_note("Dropped {sum(isolated)} species without links: {.val {few(names[isolated])}}.")
    }
    note_species(
      self_feeders(web), "If these are plants, use {.fn remove_links} on their links to themselves:"
    )
    if (all(isolated | unfed) && any(unfed)) check_fed(web, unfed, call)
    if (any(unfed)) {
      add_note(
        "Dropped {sum(unfed)} species with no path from a basal one: {.val {few(names[unfed])}}."
      )
    }
    drop_species(web, which(isolated | unfed), call)
  })
}

#' Cut a web's loops
#'
#' Removes cannibalism, and then removes one link at a time until no loop is left. The link removed
#' is the one on a loop whose resource is heaviest relative to its consumer. Ties go to the first
#' link in the table. If any species on a loop has no mass, every species' shortest-chain trophic
#' level is used in place of its mass.
#'
#' You need not do this before [parameterise()], which solves loops exactly. It weakens the links of
#' a loop only if the loop cannot be balanced otherwise.
#'
#' @param web A web, or a model that has one.
#' @param cannibals Flag: remove links from a species to itself too?
#' @return A web. What was cut is reported and kept in `$notes`.
#' @examples
#' max(trophic_levels(break_loops(benguela), "longest"))
#' @export
break_loops <- function(web, cannibals = TRUE) {
  web <- web_of(web, rebuilds = TRUE)
  check_flag(cannibals)
  core <- core_web(web)
  group <- cpp_loop_groups(core)
  self <- core$resource == core$consumer
  looped <- which(group[core$resource] == group[core$consumer] & !self)
  size <- web$species$mass
  by_mass <- !anyNA(size[core$resource[looped]])
  if (!by_mass) size <- web_levels(core, "shortest")
  looped <- looped[order(-size[core$resource[looped]] / size[core$consumer[looped]])]
  loops <- list(
    size = core$size, resource = core$resource[looped], consumer = core$consumer[looped]
  )
  cut <- looped[cpp_cut_loops(loops)]
  self <- self & cannibals
  with_notes({
    if (any(self)) add_note("Removed the cannibalism of {.val {few(web$links$resource[self])}}.")
    if (length(cut) > 0) {
      add_note(c(
        "Cut {length(cut)} link{?s} on loops, by {if (by_mass) 'body mass' else 'chain length'}:",
        "{.val {few(link_labels(web$links[cut, ]))}}."
      ))
    }
    kept <- !self & !seq_along(self) %in% cut
    note_new_basal(web, with_tables(web, web$links[kept, ]))
  })
}

#' Merge species with the same resources and consumers
#'
#' Species whose rows and columns of [as.matrix.foodweb()] are identical become one trophic species.
#' Cannibal links count like any other, and are kept.
#'
#' A merged species takes the name of the first species in it, and the column `members` lists them
#' all. Its mass is the geometric mean of their known masses. Its biomass is the sum of their
#' biomasses, or `NA` if any is unknown. Other columns keep a value only where the merged species
#' agree. Links are merged as in [foodweb()], so weights are added.
#'
#' @param web A web, or a model that has one.
#' @return A web.
#' @examples
#' merged <- trophic_species(tuesday_lake)
#' head(merged$species[c("species", "members")])
#' @export
trophic_species <- function(web) {
  web <- web_of(web, rebuilds = TRUE)
  core <- core_web(web)
  group <- cpp_trophic_groups(core)
  first <- !duplicated(group)
  names <- web$species$species
  species <- web$species[first, ]
  for (j in which(!names(species) %in% c("species", "mass", "biomass"))) {
    column <- web$species[[j]]
    if (!is.atomic(column) || !is.null(dim(column))) next
    species[[j]][tabulate(group[!duplicated(number_groups(group, column))]) > 1] <- NA
  }
  species$mass <- group_geometric_means(as.double(web$species$mass), group)
  species$biomass <- c(rowsum(as.double(web$species$biomass), group))
  members <- split(as.character(web$species[["members"]] %||% names), group)
  species$members <- unname(vapply(members, paste, "", collapse = "; "))
  links <- web$links
  for (end in c("resource", "consumer")) links[[end]] <- species$species[group[core[[end]]]]
  with_notes({
    if (!all(first)) add_note("Merged {core$size} species into {sum(first)} trophic species.")
    if (nrow(links) > 0) links <- merge_links(links, species$species)
    merged <- with_tables(web, links, species)
    lost <- NROW(web[["interactions"]]) - NROW(merged[["interactions"]])
    if (lost > 0) {
      add_note("Each kept the non-trophic links of its first member, and {lost} were dropped.")
    }
    merged
  })
}
