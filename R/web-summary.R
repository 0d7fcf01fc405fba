#' Describe a food web
#'
#' Gives the usual descriptors of a web, and lists what [parameterise()] would have to mend or would
#' refuse.
#'
#' | Descriptor | Meaning |
#' |---|---|
#' | `species`, `links` | the numbers of species, S, and of links, L, cannibal links included |
#' | `link_density`, `connectance` | L / S and L / S^2 |
#' | `basal` | species that are eaten and eat nothing |
#' | `top` | species that eat, and that no other species eats |
#' | `intermediate`, `isolated` | the other species with links, and those without |
#' | `cannibals` | species that eat themselves |
#' | `omnivores` | species whose resources, themselves aside, differ in trophic level |
#' | `in_loops` | species on a loop of two or more |
#' | `mean_level`, `max_level` | the mean and the highest of the [trophic_levels()] |
#' | `generality` | the mean number of resources of a consumer |
#' | `vulnerability` | the mean number of consumers of a resource |
#'
#' @param object A web.
#' @param ... Not used.
#' @param weighted Flag: weight the trophic levels by diet, as Ecopath does? `FALSE` counts each
#'   resource once. `NULL` means `TRUE` for a [balanced][mass_balance] web, and `FALSE` otherwise.
#' @return A list of the descriptors and of `problems`, a character vector. `as.data.frame()` gives
#'   the descriptors as one row.
#' @examples
#' summary(ythan)
#' rbind(as.data.frame(summary(ythan)), as.data.frame(summary(benguela)))
#' @export
summary.foodweb <- function(object, ..., weighted = NULL) {
  check_web(object)
  check_no_dots(...)
  weighted <- check_flag(weighted %||% is_balanced(object), "weighted")
  core <- core_web(object)
  size <- core$size
  count <- length(core$resource)
  levels <- web_levels(core)
  self <- core$resource == core$consumer
  eats <- tabulate(core$consumer, size) > 0
  eaten <- tabulate(core$resource[!self], size) > 0
  group <- cpp_loop_groups(core)
  in_loops <- tabulate(group)[group] > 1
  diet <- levels[core$resource[!self]]
  eater <- core$consumer[!self]
  mixed <- which(abs(diet - diet[match(eater, eater)]) > 1e-9)
  known <- if (weighted) suppressWarnings(trophic_levels(object, "weighted")) else levels
  known <- if (all(is.na(known))) NaN else known[!is.na(known)]
  new_object(list(
    species = size, links = count, link_density = count / size, connectance = count / size^2,
    basal = sum(!eats & eaten), intermediate = sum(eats & eaten), top = sum(eats & !eaten),
    isolated = sum(!eats & !eaten), cannibals = sum(self), omnivores = length(unique(eater[mixed])),
    in_loops = sum(in_loops), mean_level = mean(known), max_level = max(known),
    generality = count / sum(eats), vulnerability = count / length(unique(core$resource)),
    problems = web_problems(object, !eats & !eaten, is.na(levels), any(in_loops) || any(self)),
    weighted = weighted
  ), "trophodyn_web_summary")
}

#' Sentences on what `parameterise()` would have to mend in a web, or would refuse
#' @param web A checked web.
#' @param isolated,unfed Logical vectors over the species.
#' @param loops Flag.
#' @noRd
web_problems <- function(web, isolated, unfed, loops) {
  if (!is.null(balance_record(web))) {
    return(if (is_balanced(web)) character() else balance_lines(web))
  }
  about <- function(which, consequence) {
    if (any(which)) {
      text_of("{sum(which)} species {consequence}: {.val {few(web$species$species[which])}}.")
    }
  }
  gaps <- function(column) {
    count <- sum(is.na(web$links[[column]]))
    if (count > 0) text_of("{count} link{?s} without {.field {column}}.")
  }
  no_mass <- is.na(web$species$mass)
  # Species without links are dropped before biomasses are looked at.
  no_biomass <- is.na(web$species$biomass) & !isolated
  selves <- web$species$species %in% self_feeders(web)
  as.character(c(
    about(unfed, paste0(
      "with no path from a basal one, which is refused", if (needs_pruning(web)) "; see `prune()`"
    )),
    about(selves, "fed only by a link to itself; for a plant, see `remove_links()`"),
    about(isolated, "without links, to be dropped"),
    if (all(no_mass)) "No species has a mass." else about(no_mass, "without a mass"),
    if (!all(no_biomass | isolated)) about(
      no_biomass, "without a biomass, so that no biomass is used; see `mass_balance()`"
    ),
    gaps("weight"), gaps("efficiency"),
    if (loops) "Loops or cannibals, which are damped if they cannot be balanced."
  ))
}

summary_counts <- c(
  "species", "links", "link_density", "connectance", "basal", "intermediate", "top", "isolated",
  "cannibals", "omnivores", "in_loops", "mean_level", "max_level", "generality", "vulnerability"
)

#' @export
as.data.frame.trophodyn_web_summary <- function(x, ...) {
  is_number <- function(value) is.numeric(value) && length(value) == 1
  fields <- c(sapply(summary_counts, function(name) is_number), problems = is.character)
  check_object(x, "trophodyn_web_summary", "the summary of a web", fields)
  plain_table(unclass(x)[summary_counts])
}

#' @export
print.trophodyn_web_summary <- function(x, ...) {
  shown <- lapply(as.data.frame(x), format, digits = 3, big.mark = ",")
  line <- function(template, ...) do.call(sprintf, c(template, unname(shown[c(...)])))
  print_summary(
    x, line("Food web: %s species, %s links", "species", "links"),
    line("Connectance %s; links per species %s", "connectance", "link_density"),
    line(
      "Basal %s, intermediate %s, top %s, isolated %s", "basal", "intermediate", "top", "isolated"
    ),
    line("Omnivores %s, cannibals %s, in loops %s", "omnivores", "cannibals", "in_loops"),
    paste0(
      line("Trophic level: mean %s, highest %s", "mean_level", "max_level"),
      if (isTRUE(x[["weighted"]])) ", weighted by diet"
    ),
    line("Resources per consumer %s; consumers per resource %s", "generality", "vulnerability"),
    if (length(x$problems) == 0) "Ready for `parameterise()`." else "For `parameterise()`:",
    paste("*", x$problems, recycle0 = TRUE)
  )
}
