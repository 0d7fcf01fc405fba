# How often do 95% intervals hold the true coefficients, if chance also moves the populations?
#
#   Rscript cover.R FOLDER
#
# writes its table to FOLDER. The bay's cod and whiting are fished for eight years. Three of its 14
# groups are surveyed for 26 years with an error of 10%, the herring as an index. It takes
# about 20 minutes.

library(trophodyn)

arguments <- commandArgs(trailingOnly = TRUE)
if (length(arguments) == 0) stop("Usage: Rscript cover.R FOLDER")
dir.create(arguments[1], showWarnings = FALSE, recursive = TRUE)

example <- function(name) system.file("extdata", name, package = "trophodyn")
bay <- mass_balance(read_foodweb(example("bay-diets.csv"), example("bay-groups.csv")))
model <- parameterise(bay, "arena")
fishing <- event(2, harvest = c(Cod = 0.5, Whiting = 0.4), duration = 8)
truth <- set_parameters(model, vulnerability = c(Cod = 5, Whiting = 1.5))
values <- c("vulnerability[Cod]" = 5, "vulnerability[Whiting]" = 1.5, "scale[Herring]" = 100)

trial <- function(seed, noise, process) {
  run <- simulate(truth, times = 0:25, events = fishing, environmental = noise, seed = seed)
  set.seed(seed)
  seen <- run$biomass[, c("Cod", "Whiting", "Herring")] * rlnorm(78, sdlog = 0.1)
  surveys <- data.frame(year = 0:25, seen)
  surveys$Herring <- 100 * surveys$Herring
  fit <- fit_model(
    model, surveys, list(vulnerability = c("Cod", "Whiting")),
    seed = 1, events = fishing, index = "Herring", initial = "model", process = process, threads = 1
  )
  ends <- confint(fit, names(values))
  covers <- setNames(ends[, 1] < values & values < ends[, 2], c("cod", "whiting", "herring"))
  c(covers, warned = any(grepl("too narrow to be trusted", fit$notes)))
}

table <- expand.grid(noise = c(0, 0.1, 0.2), process = c(FALSE, TRUE))
shares <- Map(function(noise, process) {
  rowMeans(suppressWarnings(suppressMessages(sapply(1:200, trial, noise, process))))
}, table$noise, table$process)
table <- cbind(table, do.call(rbind, shares))
print(table)
write.csv(table, file.path(arguments[1], "cover.csv"), row.names = FALSE)
