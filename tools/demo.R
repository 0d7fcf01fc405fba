# Installs trophodyn and whatever it lacks, runs the README's example, and saves its plots.
# From the top of the source:  Rscript tools/demo.R [folder for the plots]

if (!file.exists("tools/setup.R")) stop("Run this from the top of trophodyn's source.")
source("tools/setup.R")
install_trophodyn()

library(trophodyn)
estuary <- mass_balance(add_physiology(ythan, temperature = 10))
model <- parameterise(estuary, response = "arena")
print(stability(model))
dredging <- event(2, harvest = c("Mytilus edulis" = 1))
run <- simulate(model, times = 0:200 / 10, events = dredging)
shown <- c("Mytilus edulis", "Somateria mollissima", "Larus argentatus", "Ciliata mustela")
biomass <- as.matrix(run)[, shown]
cat("Biomass after 18 years of dredging mussels, relative to the start:\n")
print(round(biomass[nrow(biomass), ] / biomass[1, ], 2))

folder <- c(commandArgs(trailingOnly = TRUE), "demo-output")[1]
dir.create(folder, recursive = TRUE, showWarnings = FALSE)
save_plot <- function(figure, name, height) {
  ggplot2::ggsave(file.path(folder, name), figure, width = 7, height = height, dpi = 120)
}
save_plot(autoplot(run, species = shown, relative = TRUE), "run.png", 4.5)
save_plot(autoplot(estuary), "flows.png", 8)
cat("The plots are in", normalizePath(folder), "\n")
