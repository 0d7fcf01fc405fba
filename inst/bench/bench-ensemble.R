# The speed of ensemble(): Table 4.3 of Awender (2023) against eigen(), two threads against one,
# and the growth of time and memory with the replicates.
#
#   Rscript bench-ensemble.R [SHARE]
#
# SHARE, by default 1, scales every study down for a quick look.

library(trophodyn)
source(system.file("bench", "timing.R", package = "trophodyn"))

share <- as.numeric(c(commandArgs(trailingOnly = TRUE), 1)[1])
scaled <- function(count) ceiling(share * count)
# Processor time shows whether other work held up a run: on idle cores, two threads use twice the
# elapsed time.
seconds <- function(code) {
  taken <- system.time(code, gcFirst = FALSE)
  c(elapsed = taken[["elapsed"]], cpu = taken[["user.self"]] + taken[["sys.self"]])
}
shown <- function(taken) sprintf("%.2f s (%.2f s of processor time)", taken[1], taken[2])
say <- function(...) cat(sprintf(...), "\n", sep = "")

features <- list(c(FALSE, FALSE, FALSE), c(TRUE, FALSE, FALSE), c(FALSE, TRUE, FALSE))
features <- c(features, list(c(FALSE, FALSE, TRUE), c(TRUE, TRUE, TRUE)))
recipes <- lapply(features, function(on) allometric_recipe(beaufort, 3:30, on[1], on[2], on[3]))

# Table 4.3 ------------------------------------------------------------------------------------

ours <- seconds({
  tables <- lapply(recipes, ensemble, measure_profile(), scaled(1e4), seed = 2023, threads = 2)
})
webs <- sum(vapply(tables, nrow, 1L))
say("Table 4.3, %d webs on 2 threads: %s, peak %.0f MB", webs, shown(ours), peak_megabytes())
say("  mean P: %s", toString(round(vapply(tables, function(rows) mean(rows$prop_stable), 1), 4)))

# eigen() is timed on prebuilt matrices, for one web of each size and model. The Jacobian is linear
# in the two exponents, so three of them give the grid.
grid <- expand.grid(
  production = seq(-1, 1, length.out = 30), feeding = seq(0.5, 2, length.out = 30)
)
eigen_seconds <- function(recipe, table, replicate) {
  model <- generalise(draw(recipe, 2023, replicate))
  at <- function(production, feeding) {
    unname(jacobian(model, production = production, feeding = feeding, mortality = 1.6))
  }
  origin <- at(0, 1)
  slopes <- list(at(1, 1) - origin, at(0, 2) - origin)
  matrices <- Map(function(production, feeding) {
    origin + production * slopes[[1]] + (feeding - 1) * slopes[[2]]
  }, grid$production, grid$feeding)
  taken <- seconds(values <- lapply(matrices, eigen, symmetric = FALSE, only.values = TRUE))
  leading <- mapply(function(found, J) max(Re(found$values)) / max(abs(J)), values, matrices)
  stable <- round(nrow(grid) * table$prop_stable[replicate])
  stopifnot(stable >= sum(leading < -1e-9), stable <= sum(leading < -1e-14))
  taken[["cpu"]]
}
sampled <- unlist(Map(function(recipe, table) {
  vapply(1:28, function(replicate) eigen_seconds(recipe, table, replicate), 1)
}, recipes, tables))
say(
  "  eigen(): %.1f us a verdict, %.1f hours in all; the answers agree; ratio a thread %.0f",
  1e6 * mean(sampled) / nrow(grid), mean(sampled) * webs / 3600,
  mean(sampled) * webs / (2 * ours[["elapsed"]])
)
rm(tables)

# Threads and replicates -----------------------------------------------------------------------

profiles <- function(replicates, threads) {
  ensemble(recipes[[5]], measure_profile(), scaled(replicates), seed = 1, threads = threads)
}
one <- seconds(serial <- profiles(2000, 1))
two <- seconds(threaded <- profiles(2000, 2))
stopifnot(identical(serial, threaded))
say("%d webs on 1 thread: %s", nrow(serial), shown(one))
say("  on 2 threads: %s; ratio %.2f", shown(two), one[1] / two[1])
tenth <- seconds(profiles(200, 2))
say("  a tenth as many on 2 threads: %s; ratio %.1f", shown(tenth), two[1] / tenth[1])

for (replicates in scaled(c(1e5, 1e6, 1e7))) {
  taken <- seconds({
    results <- ensemble(niche_recipe(20, 0.15), measure_topology(), replicates, 1, threads = 2)
  })
  say(
    "%.0f niche webs and their topology: %s, a table of %.0f MB, peak %.0f MB",
    replicates, shown(taken), object.size(results) / 2^20, peak_megabytes()
  )
}
