# Makes the five webs of data/ that come from cheddar. Run from the package's root, with trophodyn
# and cheddar installed.
library(trophodyn)

metabolic_types <- c(
  producer = "producer", invertebrate = "invertebrate",
  vert.ecto = "ectotherm vertebrate", vert.endo = "endotherm vertebrate"
)

bundle <- function(name, source, grams_per_unit = NA, space = NULL, weight = NULL) {
  community <- get(utils::data(list = source, package = "cheddar", envir = environment()))
  nodes <- cheddar::NPS(community)
  links <- cheddar::TLPS(community)
  species <- data.frame(species = nodes$node)
  if (!is.null(nodes[["M"]])) species$mass <- nodes$M * grams_per_unit
  if (!is.null(nodes[["N"]])) {
    species$biomass <- species$mass * nodes$N
    species$abundance <- nodes$N
  }
  if (!is.null(nodes[["category"]])) {
    # cheddar has no category for particulate organic matter.
    dead <- grepl("POM", nodes$node)
    species$metabolic_type <- replace(unname(metabolic_types[nodes$category]), dead, "detritus")
  }
  if (!is.null(nodes[["M"]])) species$mass_unit <- "g"
  if (!is.null(nodes[["N"]])) species$biomass_unit <- paste("g", space)
  names(links)[names(links) %in% weight] <- "weight"
  assign(name, foodweb(links, species))
  save(list = name, file = file.path("data", paste0(name, ".rda")), compress = "xz")
}

# cheddar says that the Ythan masses are kilograms, but they are grams. Its abundances are those of
# the whole estuary, such as two otters.
bundle("ythan", "YthanEstuary", 1, "per estuary")
bundle("tuesday_lake", "TL84", 1000, "m^-3")
bundle("benguela", "Benguela", 1000, weight = "diet.fraction")
bundle("broadstone", "BroadstoneStream", 0.001, "m^-2")
bundle("chesapeake", "ChesapeakeBay", weight = "biomass.flow")
