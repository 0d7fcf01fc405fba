# Installs trophodyn and whatever it lacks, runs the README's example, and saves its plots.
# From the top of the source:  Rscript tools/demo.R [folder for the plots]

if (!file.exists("tools/setup.R")) stop("Run this from the top of trophodyn's source.")
source("tools/setup.R")
install_trophodyn()

library(trophodyn)
tables <- system.file("extdata", c("bay-diets.csv", "bay-groups.csv"), package = "trophodyn")
bay <- mass_balance(read_foodweb(tables[1], species = tables[2]))
model <- parameterise(bay, response = "arena")
fishing <- event(5, harvest = c(Cod = 0.2))
run <- simulate(model, times = 0:120 / 4, events = fishing)
shown <- c("Cod", "Whiting", "Flatfish", "Herring")
biomass <- as.matrix(run)[, shown]
cat("Biomass after 25 years of fishing cod harder, relative to the start:\n")
print(round(biomass[nrow(biomass), ] / biomass[1, ], 2))

folder <- c(commandArgs(trailingOnly = TRUE), "demo-output")[1]
dir.create(folder, recursive = TRUE, showWarnings = FALSE)
save_plot <- function(figure, name, height) {
  ggplot2::ggsave(file.path(folder, name), figure, width = 7, height = height, dpi = 120)
}
save_plot(autoplot(run, species = shown, relative = TRUE), "run.png", 4.5)
save_plot(autoplot(bay), "flows.png", 5.5)
cat("The plots are in", normalizePath(folder), "\n")
