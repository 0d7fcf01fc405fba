# The Bialowieza web of Sauve and Barraquand (2020), the feasibility domains of Saavedra et al.
# (2016), and the forced Rosenzweig-MacArthur model of Rinaldi et al. (1993).
#
#   TROPHODYN_REFERENCE_DATA=folder Rscript sauve.R OUTPUT
#
# The folder holds bialowieza/, as vignette("sauve-barraquand") describes. Without it, only the
# forced model is computed.

library(trophodyn)

# With TROPHODYN_QUICK set it computes a small part, which the tests compare with the stored tables.
quick <- nzchar(Sys.getenv("TROPHODYN_QUICK"))

output <- c(commandArgs(trailingOnly = TRUE), "sauve")[1]
dir.create(output, showWarnings = FALSE, recursive = TRUE)
save_table <- function(table, name, digits = 7) {
  rounded <- lapply(table, function(x) if (is.double(x)) signif(x, digits) else x)
  path <- file.path(output, paste0(name, ".csv"))
  write.csv(data.frame(rounded), path, row.names = FALSE, quote = FALSE)
}
stack_rows <- function(...) do.call(rbind, unname(Map(...)))

# The forced Rosenzweig-MacArthur model ----------------------------------------------------------

forced_pair <- function(amplitude, half_saturation) {
  model <- flow_model(
    foodweb(data.frame(resource = "prey", consumer = "predator")), "type2",
    growth = 2 * pi, intake = 4 * pi, half_saturation = half_saturation, efficiency = 1,
    mortality = 2 * pi, initial = 0.3
  )
  set_forcing(model, "half_saturation", amplitude)
}

forced_case <- function(half_saturation, amplitude) {
  model <- forced_pair(amplitude, half_saturation)
  found <- attractor(model, transient = 500, duration = 5000)
  prey <- found$samples$biomass[found$samples$species == "prey"]
  repeats <- !found$regime %in% c("quasi-periodic", "chaotic")
  data.frame(
    half_saturation, amplitude,
    regime = found$regime, lowest_prey = min(prey), highest_prey = max(prey),
    lyapunov = found$lyapunov, error = found$lyapunov_error,
    multiplier = if (repeats) format(periodic_orbit(model)$multipliers[1], digits = 6) else NA
  )
}
save_table(stack_rows(forced_case, c(0.5, 0.5, 0.3, 0.3, 0.3), c(0, 0.2, 0.2, 0.05, 0.7)), "forced")

amplitudes <- if (quick) 1:2 / 100 else 1:90 / 100
diagram <- bifurcation_diagram(forced_pair(0.5, 0.3), "amplitude", amplitudes, keep = 30)
diagram <- diagram[diagram$species == "predator", c("amplitude", "biomass", "regime")]
diagram$biomass <- signif(diagram$biomass, 3)
save_table(unique(diagram), "bifurcation")

grid <- list(amplitude = seq(0.02, 0.94, by = 0.04), half_saturation = seq(0.21, 0.55, by = 0.02))
# The quick cells avoid an amplitude of 0.7. At a half saturation of 0.25, rounding decides there
# whether the run is found to be chaotic or to have a period of 10.
if (quick) grid <- Map(`[`, grid, list(c(3, 19), c(3, 18)))
map <- regime_map(forced_pair, grid, extinction = 0)
save_table(map[c("amplitude", "half_saturation", "regime")], "regimes")

# Bialowieza ---------------------------------------------------------------------------------------

root <- file.path(Sys.getenv("TROPHODYN_REFERENCE_DATA"), "bialowieza")
if (!dir.exists(root)) {
  message("TROPHODYN_REFERENCE_DATA has no folder bialowieza, so that web is left out.")
  quit(save = "no")
}
read <- function(..., row.names = NULL) read.csv(file.path(root, ...), row.names = row.names)
tables <- sapply(c("predators", "prey", "diet", "groups"), function(name) {
  read("tidy", paste0(name, ".csv"))
})
build <- function(tables, ...) suppressMessages(do.call(seasonal_model, c(tables, list(...))))
published <- function(name) read("published", "Parameterisation", "OutputTables", name)
rates <- published("YearPopParam.csv")
rate_of <- function(species, column) rates[[column]][match(species, rates$Taxon)]

# The estimates beside the authors' tables.
estimates <- build(tables, response = "type2")$estimates
hunters <- estimates$predators
grown <- estimates$prey[!estimates$prey$constant, ]
link_table <- function(response, name) {
  links <- build(tables, response = response)$estimates$links
  merge(links, published(name), by = 1:2)
}
type1 <- link_table("type1", "YearIntParam_TypeI.csv")
type2 <- link_table("type2", "YearIntParam_TypeII.csv")
intakes <- read("published", "Data", "ProcessedData", "PerCapitaIntakePreyBiomass.csv")
intakes <- merge(estimates$diet, intakes, by.x = 1:2, by.y = c("LowerTaxon", "UpperTaxon"))
intakes$published <- ifelse(intakes$season == "summer", intakes$IntakePrey_S, intakes$IntakePrey_W)
difference <- function(quantity, ours, theirs) {
  data.frame(
    quantity,
    values = length(ours), absolute = max(abs(ours - theirs)),
    relative = max(abs(ours / theirs - 1))
  )
}
save_table(rbind(
  difference("intake", intakes$intake, intakes$published),
  difference("type I discovery", type1$mean, type1$G),
  difference("type II discovery", type2$mean, type2$G),
  difference("handling time", hunters$handling_time, type2$H[match(hunters$species, type2[[2]])]),
  difference("prey growth", grown$growth_rate, rate_of(grown$species, "R")),
  difference("prey crowding", grown$crowding, rate_of(grown$species, "BETA")),
  difference("predator mortality", hunters$mortality, rate_of(hunters$species, "M")),
  difference("regulation (model)", hunters$regulation_model, rate_of(hunters$species, "DDModel"))
), "estimates", 2)
save_table(data.frame(
  species = hunters$species, recomputed = hunters$regulation_data,
  published = rate_of(hunters$species, "DDData")
), "regulation-data", 4)

# Runs from the authors' rounded rates, which enter as overrides, and from our own estimates.
rounded <- tables
rounded$prey$growth_rate <- rate_of(tables$prey$species, "R")
rounded$prey$crowding <- rate_of(tables$prey$species, "BETA")
rounded$predators$mortality <- rate_of(hunters$species, "M")
regulations <- list(
  model = rate_of(hunters$species, "DDModel"),
  "data as published" = rate_of(hunters$species, "DDData"),
  "data recomputed" = ifelse(
    hunters$regulation_data > 0, hunters$regulation_data, rate_of(hunters$species, "DDModel")
  )
)
run_case <- function(response, regulation, forcing = "sinusoidal", source = "rounded") {
  rounded$predators$regulation <- regulations[[regulation]]
  inputs <- if (source == "rounded") rounded else tables
  model <- build(inputs, response = response, forcing = forcing)
  run <- simulate(model, times = seq(0, 100, by = 0.25))
  fit <- summary(compare_densities(run))
  final <- as.matrix(run)[401, ]
  predators <- fit$survivors[fit$group == "predators"]
  data.frame(
    response, regulation, forcing,
    rates = source, prey = fit$survivors[1] - predators, predators,
    correlation = fit$correlation[1], bank_vole = final[["Clethrionomys_glareolus"]],
    tawny_owl = final[["Strix_aluco"]], wolf = final[["Canis_lupus"]]
  )
}
responses <- c("type1", "type2")
save_table(rbind(
  stack_rows(run_case, rep(responses, each = 3), names(regulations)),
  run_case("type2", "model", "rectangular"),
  stack_rows(run_case, responses, "model", source = "unrounded")
), "runs", 6)

model <- build(tables, response = "type2")
save_table(compare_densities(model)[1:5], "densities", 3)
factors <- if (quick) 10 else 10^seq(-1, 2, 0.5)
save_table(stack_rows(function(response) {
  cbind(response, regulation_sensitivity(build(tables, response = response), factors))
}, responses), "sensitivity", 4)

# Feasibility of the binary webs of summer and winter.
webs <- lapply(c("Supplement_A_summer_data.csv", "Supplement_B_winter_data.csv"), function(name) {
  as.matrix(read("saavedra2016", name, row.names = 1))
})
save_table(feasibility_test(webs[[1]], webs[[2]], seed = 2016), "feasibility", 8)
save_table(stack_rows(function(season, web) {
  cbind(season, as.data.frame(feasibility_domain(web, "solid_angle", seed = 2016)))
}, c("summer", "winter"), webs), "solid-angle", 5)
