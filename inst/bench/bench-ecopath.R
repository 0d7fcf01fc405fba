# Fifty years of the Eastern Bering Sea beside Rpath, once and for many uncertain draws.
#
# Rpath (github.com/NOAA-EDAB/Rpath) is not on CRAN, and this is skipped without it. Both packages
# get its copy of the model, with a further fishing mortality of 0.2 a year on pollock, and both
# give monthly biomasses and catches. The error is the largest relative one of any group in any
# month, against that package's own converged run.

if (!requireNamespace("Rpath", quietly = TRUE)) {
  cat("Skipped: Rpath is not installed.\n")
  quit()
}
library(trophodyn)
source(system.file("bench", "timing.R", package = "trophodyn"))

inputs <- Rpath::Ecosense.EBS
files <- vapply(c("diet", "model", "pedigree"), function(part) {
  path <- tempfile(fileext = ".csv")
  utils::write.csv(inputs[[part]], path, row.names = FALSE)
  path
}, "")
web <- suppressMessages(mass_balance(read_foodweb(files[["diet"]], files[["model"]])))
model <- suppressMessages(parameterise(web, "arena"))
# Rpath's forced fishing makes no discards.
model <- set_parameters(model, discard_limit = model$species$harvest)
fishing <- event(0, harvest = c("Walleye pollock" = 0.2))
months <- 0:600 / 12
ours <- function(tolerance) simulate(model, times = months, events = fishing, rtol = tolerance)

# Our arena has no handling time by default, so Rpath's is made too short to matter.
balanced <- Rpath::rpath(inputs)
scenario <- Rpath::rsim.scenario(balanced, inputs, years = 1:50)
scenario$params <- Rpath::rsim.params(balanced, mhandle = 1e12)
scenario$fishing$ForcedFRate[, "Walleye pollock"] <- 0.2
theirs <- function(method, from = scenario) Rpath::rsim.run(from, method, years = 1:50)

truth <- as.matrix(ours(1e-14))
refined <- scenario
refined$params$RK4_STEPS <- 32
converged <- theirs("RK4", refined)$out_Biomass[, colnames(truth)]
stopifnot(abs(converged / truth[-1, ] - 1) < 1e-6)
curve <- work_precision(ours, function(run) max(abs(as.matrix(run) / truth - 1)), 10^-(3:13))
for (method in c("AB", "RK4")) {
  found <- theirs(method)$out_Biomass[, colnames(truth)]
  # RK4 gives the end of each month, and AB its start.
  ratios <- if (method == "AB") found[-1, ] / converged[-600, ] else found / converged
  error <- max(abs(ratios - 1))
  peer <- seconds_each(function() theirs(method))
  own <- seconds_at(curve, error)
  cat(sprintf(
    "Rpath's %s: error %.1e in %.0f ms; ours %.2f ms; ratio %.0f\n", method, error, 1000 * peer,
    1000 * own, peer / own
  ))
}

yearly <- seconds_each(function() simulate(model, times = 0:50, events = fishing, rtol = 1e-4))
cat(sprintf("Ours with yearly output: %.2f ms\n", 1000 * yearly))

# Rpath's draws are not balanced again, which spares it work. It is timed on a sample, with
# AB. Our tolerance gives a smaller error than that.
set.seed(1)
peer <- seconds_each(function() {
  for (draw in 1:30) {
    scenario$params <- Rpath::rsim.sense(scenario, inputs)
    utils::capture.output(invisible(theirs("AB", scenario)))
  }
}) / 30
recipe <- suppressMessages(
  perturb_recipe(web, response = "arena", pedigree = files[["pedigree"]], sweeps = 20)
)
draws <- 10000
own <- seconds_each(function() {
  runs <- simulate(
    recipe, draws,
    seed = 1, times = 0:50, events = fishing, rtol = 1e-4, threads = 1
  )
  stopifnot(runs$draws$kept == draws)
})
cat(sprintf(
  "%d draws on one thread: %.1f s; Rpath %.0f ms a draw; ratio %.0f\n", draws, own, 1000 * peer,
  peer * draws / own
))
