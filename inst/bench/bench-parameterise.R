# Parameterisation beside base R and fluxweb.
#
# The Weddell Sea web is used if TROPHODYN_REFERENCE_DATA holds it (see vignette("pimenov")), and
# otherwise a cascade web of its size.

library(trophodyn)
source(system.file("bench", "timing.R", package = "trophodyn"))

# The balance, Jacobian and stability class of a web, with whole-matrix operations.
base_class <- function(links, basal, biomass, metabolism, limitation) {
  share <- links * biomass
  share <- share / rep(pmax(colSums(share), 1e-300), each = nrow(links))
  feeding <- solve(diag(nrow(links)) - share / 0.45, (metabolism + limitation * biomass) * biomass)
  gains <- share * rep(feeding, each = nrow(links))
  slopes <- (t(gains) - gains / 0.45) / rep(biomass, each = nrow(links))
  diag(slopes) <- ifelse(basal, -rowSums(gains) / 0.45 / biomass, -limitation * biomass)
  leading <- max(Re(eigen(slopes, symmetric = FALSE, only.values = TRUE)$values))
  c("stable", "neutral", "unstable")[2 + sign(leading) * (abs(leading) > 1e-12 * max(abs(slopes)))]
}

cases <- expand.grid(name = c("tuesday_lake", "ythan"), limitation = 0:1, stringsAsFactors = FALSE)
for (case in seq_len(nrow(cases))) {
  name <- cases$name[case]
  limitation <- cases$limitation[case]
  web <- suppressMessages(parameterise(break_loops(get(name)), biomass = 1))$web
  links <- unname(as.matrix(web))
  basal <- colSums(links) == 0
  size <- nrow(links)
  recipe <- perturb_recipe(web, biomass = 1, self_limitation = limitation)
  ours <- function() ensemble(recipe, measure_stability(class_only = TRUE), 1000, 1, threads = 1)
  theirs <- function() {
    noise <- function() rlnorm(size, 0, 0.3)
    replicate(1000, base_class(links, basal, noise(), noise() * web$species$mass^-0.25, limitation))
  }
  same <- vapply(1:50, function(replicate) {
    model <- draw(recipe, 1, replicate)
    base_class(links, basal, unname(equilibrium(model)), model$species$mortality, limitation)
  }, "")
  stopifnot(same == ours()$class[1:50])
  own <- seconds_each(ours)
  cat(sprintf(
    "1000 perturbed parameterisations of %s (%d species, %s): %.2f s; base R %.1f times\n",
    name, size, toString(unique(same)), own, seconds_each(theirs) / own
  ))
}

stem <- file.path(Sys.getenv("TROPHODYN_REFERENCE_DATA"), "brose2005", "webs", "Weddell")
if (file.exists(paste0(stem, "_links.csv"))) {
  links <- read.csv(paste0(stem, "_links.csv"))
  species <- setNames(read.csv(paste0(stem, "_nodes.csv")), c("species", "mass"))
  web <- suppressMessages(foodweb(links[links$kept, 1:2], species))
} else {
  web <- suppressMessages(prune(draw(cascade_recipe(459, 0.009), seed = 1)))
  web$species$mass <- seq_len(nrow(web$species))
}
links <- as.matrix(web)
size <- nrow(links)
losses <- web$species$mass^-0.25
ours <- function() fluxes(parameterise(web))
theirs <- function() {
  fluxweb::fluxing(links, rep(1, size), losses, rep(0.45, size), ef.level = "pred")
}
stopifnot(max(abs(ours() - theirs())) < 1e-10 * max(ours()))
# Long rounds, so that both pay their share of collecting the large matrices.
own <- seconds_each(ours, 1)
cat(sprintf(
  "Fluxes of %d species: %.1f ms; fluxweb %.1f times\n",
  size, 1000 * own, seconds_each(theirs, 1) / own
))
