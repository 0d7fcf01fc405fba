# Tokita (2015): how many species of a hierarchy persist, and how they move.
#
#   Rscript tokita.R FOLDER [DRAWS]
#
# writes its tables to FOLDER. DRAWS is the number of hierarchies of each kind, by default 200;
# the largest, of 511 species, get an eighth as many.

library(trophodyn)

# With TROPHODYN_QUICK set it computes a small part, which the tests compare with the stored tables.
quick <- nzchar(Sys.getenv("TROPHODYN_QUICK"))

arguments <- commandArgs(trailingOnly = TRUE)
if (length(arguments) == 0) stop("Usage: Rscript tokita.R FOLDER [DRAWS]")
draws <- if (length(arguments) > 1) as.numeric(arguments[2]) else 200
dir.create(arguments[1], showWarnings = FALSE, recursive = TRUE)
tables <- list()

richness <- function(size, growth, sorted) {
  count <- ceiling(if (size > 255) draws / 8 else draws)
  points <- ensemble(hierarchy_recipe(size, growth, sorted), measure_saturation(), count, seed = 1)
  found <- na.omit(points$persistent)
  data.frame(size, growth, sorted, exists = length(found) / count, mean = mean(found))
}
tables$richness <- do.call(rbind, Map(
  richness, rep(c(15, 63, if (!quick) c(127, 255, 511)), each = 3),
  c("normal", "uniform", "normal"),
  c(TRUE, TRUE, FALSE)
))

many <- ensemble(hierarchy_recipe(63, "normal"), measure_saturation(), 10 * draws, seed = 3)
tables$counts <- as.data.frame(table(persistent = many$persistent))

# The paper's size and law, with two exact rules checked on each draw.
rules <- function(model) {
  biomass <- saturated_point(model, details = TRUE)$biomass
  c(top = model$r[[63]], balance = sum(model$r * biomass))
}
recipe <- hierarchy_recipe(63, "normal", c(TRUE, FALSE))
points <- ensemble(recipe, list(measure_saturation(), rules), draws, seed = 2)
tables$rules <- with(points, data.frame(
  draws = length(top), exceptions = sum((saturation == "none") != (top > 0)),
  odd = sum(persistent %% 2, na.rm = TRUE), balance = max(abs(balance[sorted]))
))

# Figure 1, for the first draw that has the paper's 28 persistent species.
example <- draw(recipe, seed = 2, points$replicate[points$sorted & points$persistent %in% 28][1])
shares <- simulate(replicator_form(example), times = 0:600 * 2, rtol = 1e-10, averages = TRUE)
tables$figure1 <- data.frame(
  lyapunov_function(shares), as.matrix(shares)[, c("s1", "s63", "environment")]
)
converted <- lotka_volterra_form(
  simulate(replicator_form(example), times = 0:200, rtol = 1e-12, averages = TRUE)
)
distance <- function(times) {
  max(abs(as.matrix(simulate(example, times = times, rtol = 1e-12)) - as.matrix(converted)))
}
tables$clock <- data.frame(changed = distance(converted$times), unchanged = distance(0:200))

tables$runs <- do.call(rbind, lapply(if (quick) 1 else 1:5, function(replicate) {
  model <- draw(hierarchy_recipe(63), seed = 1, replicate)
  point <- saturated_point(model)
  run <- simulate(model, times = 0:1e4 * 10, rtol = 1e-9, averages = TRUE)
  off <- colSums(abs(t(run$averages[match(10^(3:5), run$times), ]) - point)) / sum(point)
  start <- model$initial * (point > 0)
  core <- simulate(model, times = 0:1000 * 10, initial = start, rtol = 1e-9)
  data.frame(
    replicate,
    status = run$status, persistent = sum(point > 0),
    lowest_log = min(as.matrix(run, log = TRUE)[, point > 0]),
    off_1e3 = off[1], off_1e4 = off[2], off_1e5 = off[3],
    drift = diff(range(lyapunov_function(core)$volterra)),
    falls = mean(diff(lyapunov_function(run)$tokita) < 0),
    exponent = lyapunov(model, start, transient = 1e3, duration = 1e4)$exponents
  )
}))

for (name in names(tables)) {
  rounded <- rapply(tables[[name]], signif, "numeric", how = "replace", digits = 6)
  write.csv(rounded, file.path(arguments[1], paste0(name, ".csv")), row.names = FALSE)
}
