# Tables 1 to 3 of Pimenov (2022), from the body-size database of Brose et al. (2005).
#
#   TROPHODYN_REFERENCE_DATA=folder Rscript pimenov.R output-folder
#
# The folder holds brose2005/bodysizes_2008.xlsx; vignette("pimenov") says where to get it.

library(trophodyn)

# With TROPHODYN_QUICK set it computes a small part, which the tests compare with the stored tables.
quick <- nzchar(Sys.getenv("TROPHODYN_QUICK"))

output <- c(commandArgs(trailingOnly = TRUE), ".")[1]
workbook <- file.path(Sys.getenv("TROPHODYN_REFERENCE_DATA"), "brose2005", "bodysizes_2008.xlsx")
if (!file.exists(workbook)) stop("Set TROPHODYN_REFERENCE_DATA to the folder that holds brose2005.")
dir.create(output, recursive = TRUE, showWarnings = FALSE)

# The studies need different readings to give the paper's counts of species and links.
read_studies <- function(patterns, ...) {
  webs <- read_foodwebs(workbook, ...)
  lapply(patterns, function(pattern) webs[[grep(pattern, names(webs))]])
}
by_length <- function(patterns, ...) {
  read_studies(patterns, life_stages = "merge", mass = "length", ...)
}
webs <- suppressMessages(lapply(FUN = break_loops, c(
  by_length(c(Sheffield = "Warren, unp"), trim = "none"),
  read_studies(c(Dell = "Dell", Silwood = "Cohen"), mass = c("length", "ratio")),
  read_studies(c(Frome = "Ledger")),
  read_studies(c(Celtic = "Pinnegar", Tuesday = "Jonsson"), life_stages = "merge"),
  by_length(c(Mulgrave = "Rayner", Weddell = "Jacob"), trim = "ends"),
  list(Ythan = ythan)
)))

published <- data.frame(
  web = c(
    "Sheffield", "Dell", "Frome", "Celtic", "Mulgrave", "Silwood", "Tuesday", "Weddell", "Ythan"
  ),
  species = c(60, 84, 80, 57, 62, 34, 73, 460, 87),
  links = c(166, 599, 367, 200, 213, 56, 401, 1899, 419),
  levels = c(4, 4, 2, 8, 2, 2, 8, 11, 10),
  naive_feasible = c(99.39, 0, 100, 30.15, 100, 100, 99.53, 0, 0),
  naive_infeasible = c(1, 5, 0, 1, 0, 0, 1, 13, 18),
  naive_negative = c(100, NA, 0, 100, 6.65, 24.1, 0, NA, NA),
  negative = c(100, 0, 0, 100, 7.1, 23.5, 0, 0, 0),
  type1 = c(-1e-4, 0, 0, -1e-5, 0, 0, 1e-4, 0, 1e-4), limited = -1e-3,
  type2 = c(-1e-4, 10, 1e-2, 1e-2, 0, 0, 1e-3, 0.1, 10),
  type3 = c(-1e-4, 0, 0, -1e-5, 0, 0, -1e-3, 0, 0),
  slope = c(-0.288, -0.2068, -0.236, -0.381, -0.2497, -0.054, -0.2607, -0.2126, -0.1591)
)

measure_web <- function(name) {
  web <- webs[[name]]
  leading <- function(...) {
    result <- stability(parameterise(web, biomass = 1, ...))
    if (result$class == "neutral") 0 else result$leading
  }
  runs <- function(measure, replicates, ...) {
    ensemble(perturb_recipe(web, biomass = 1, ...), measure, replicates, seed = 1)
  }
  time <- system.time(balance <- runs(measure_stability(), 1000))
  naive <- runs(measure_topology(), 1000, method = "naive")
  feasible <- if (any(naive$feasible)) runs(measure_stability(), 1000, method = "naive")
  feasible <- feasible[naive$feasible, ]
  persistence <- function(response) {
    mean(
      runs(measure_dynamics(200, displacement = 0.05), 10, response = response)$persistence
    )
  }
  cat(sprintf("%s: 1000 runs in %.1f s, %.1f s of processor\n", name, time[["elapsed"]], time[[1]]))
  data.frame(
    web = name, species = nrow(web$species), links = nrow(web$links),
    levels = max(trophic_levels(web, "longest")), naive_feasible = 100 * mean(naive$feasible),
    naive_infeasible = max(naive$infeasible),
    naive_stable = 100 * mean(feasible$class == "stable"),
    stable = 100 * mean(balance$class == "stable"),
    neutral = 100 * mean(balance$class == "neutral"),
    type1 = leading(), limited = leading(self_limitation = 1),
    weakly_limited = leading(self_limitation = 0.001), type2 = leading(response = "type2"),
    type3 = leading(response = "type3"),
    slope = allometric_slope(parameterise(web, biomass = 1))$slope,
    mean_slope = mean(balance$slope), slope_margin = 1.96 * sd(balance$slope) / sqrt(1000),
    persistence1 = persistence("type1"), persistence2 = persistence("type2"),
    persistence3 = persistence("type3")
  )
}
chosen <- if (quick) c("Sheffield", "Celtic", "Silwood") else published$web
measured <- do.call(rbind, suppressMessages(lapply(chosen, measure_web)))
measured[-1] <- signif(measured[-1], 5)

write.csv(published, file.path(output, "published.csv"), row.names = FALSE)
write.csv(measured, file.path(output, "measured.csv"), row.names = FALSE)
