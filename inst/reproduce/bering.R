# The Eastern Bering Sea (Whitehouse and Aydin 2020): fishing pollock, and where the model tips.
#
#   TROPHODYN_REFERENCE_DATA=DATA Rscript bering.R FOLDER
#
# writes its tables to FOLDER. DATA/ecopath must hold the files Ecosense_EBS_base.csv and
# Ecosense_EBS_diet.csv of the Rpath package, without "Ecosense_" in their names.

library(trophodyn)

arguments <- commandArgs(trailingOnly = TRUE)
if (length(arguments) == 0) stop("Usage: Rscript bering.R FOLDER")
dir.create(arguments[1], showWarnings = FALSE, recursive = TRUE)
data <- function(name) file.path(Sys.getenv("TROPHODYN_REFERENCE_DATA"), "ecopath", name)
tables <- list()

web <- mass_balance(read_foodweb(data("EBS_diet.csv"), species = data("EBS_base.csv")))
model <- parameterise(web, "arena")
pollock <- "Walleye pollock"

fishing <- event(0, harvest = stats::setNames(0.2, pollock))
# Rpath lands all of a forced fishing rate.
landed <- set_parameters(model, discard_limit = model$species$harvest)
run <- as.matrix(simulate(landed, times = c(0, 10, 50), events = fishing, rtol = 1e-9))
tables$fished <- data.frame(
  species = colnames(run), year_10 = run[2, ] / run[1, ], year_50 = run[3, ] / run[1, ]
)

collapse <- function(vulnerability) {
  changed <- set_parameters(model, vulnerability = vulnerability)
  points <- continuation(changed, "harvest", c(0.1, 4), species = pollock)$bifurcations
  first <- points[which.min(points$value), ]
  data.frame(
    vulnerability,
    return_time = resilience(changed)$return_time,
    harvest = model$species$harvest[model$species$species == pollock], first_lost = first$species,
    at = first$value, pollock_lost_at = points$value[points$species %in% pollock][1]
  )
}
tables$collapse <- do.call(rbind, lapply(c(1.5, 2, 3, 5), collapse))

points <- continuation(model, "vulnerability", c(2, 30))$bifurcations
tables$hopf <- data.frame(vulnerability = points$value[1], period = 2 * pi / points$frequency[1])

for (name in names(tables)) {
  rounded <- rapply(tables[[name]], signif, "numeric", how = "replace", digits = 6)
  write.csv(rounded, file.path(arguments[1], paste0(name, ".csv")), row.names = FALSE)
}
