# 100 years of the Bialowieza web beside deSolve, at equal achieved error.
#
#   TROPHODYN_REFERENCE_DATA=folder Rscript bench-seasonal.R
#
# The folder holds bialowieza/tidy, as vignette("sauve-barraquand") describes. deSolve gets its best
# case: a sparse derivative in C on log biomass, and no extinctions to handle. The error is the
# largest in log biomass, over yearly outputs and the species above 1e-6 g/ha.

library(trophodyn)
source(system.file("bench", "timing.R", package = "trophodyn"))

folder <- file.path(Sys.getenv("TROPHODYN_REFERENCE_DATA"), "bialowieza", "tidy")
if (!dir.exists(folder)) stop("Set TROPHODYN_REFERENCE_DATA to the folder that holds bialowieza.")
names <- c("predators", "prey", "diet", "groups")
tables <- lapply(file.path(folder, paste0(names, ".csv")), read.csv)
times <- 0:100

derivative <- "
#include <math.h>
#include <stdlib.h>
static int n, links, *from, *to;
static double *p, *biomass, *food, *pressure, *rate;
void set_model(int *sizes, int *resource, int *consumer, double *values) {
  n = sizes[0]; links = sizes[1];
  from = realloc(from, 2 * links * sizeof(int)); to = from + links;
  p = realloc(p, (10 * n + 3 * links) * sizeof(double));
  biomass = p + 7 * n + 2 * links; food = biomass + n; pressure = food + n; rate = pressure + n;
  for (int l = 0; l < links; l++) { from[l] = resource[l] - 1; to[l] = consumer[l] - 1; }
  for (int k = 0; k < 7 * n + 2 * links; k++) p[k] = values[k];
}
void rates(int *neq, double *t, double *u, double *du, double *out, int *ip) {
  const double *r = p, *m = r + n, *g = m + n, *intake = g + n, *h = intake + n, *e = h + n,
               *moves = e + n, *mean = moves + n, *swing = mean + links, s = sin(2 * M_PI * *t);
  for (int i = 0; i < n; i++) { biomass[i] = exp(u[i]); food[i] = 0; }
  for (int l = 0; l < links; l++) {
    rate[l] = mean[l] + swing[l] * s;
    food[to[l]] += rate[l] * biomass[from[l]];
  }
  for (int i = 0; i < n; i++) {
    const double search = intake[i] / (1 + h[i] * food[i]);
    pressure[i] = search * biomass[i];
    du[i] = r[i] * (1 + s) - m[i] - g[i] * biomass[i] + e[i] * search * food[i];
  }
  for (int l = 0; l < links; l++) du[from[l]] -= rate[l] * pressure[to[l]];
  for (int i = 0; i < n; i++) du[i] *= moves[i];
}"
load_c(derivative, "peer")

load_peer <- function(model) {
  species <- model$species
  links <- model$estimates$links
  position <- function(names) match(names, species$species)
  efficiency <- replace(numeric(nrow(species)), position(links$consumer), model$links$gain)
  values <- c(
    species$growth, species$mortality, species$crowding + species$self_limitation, species$intake,
    species$handling, efficiency, !species$constant, links$mean, links$mean * links$amplitude
  )
  sizes <- c(nrow(species), nrow(links))
  .C("set_model", sizes, position(links$resource), position(links$consumer), values)
}

# Without `hini`, the Runge-Kutta methods start with a step so long that it overflows.
peer <- function(model, method, tolerance) {
  deSolve::ode(
    log(model$initial), times, "rates", NULL,
    dllname = "peer", initfunc = NULL, method = method, rtol = 1e-15, atol = tolerance,
    maxsteps = 1e5, hini = 1e-4
  )[, -1]
}

ours <- function(model, method, tolerance) {
  run <- simulate(model, times = times, extinction = 0, rtol = tolerance, method = method)
  as.matrix(run, log = TRUE)
}

curve_of <- function(solve, model, method, truth) {
  error_of <- function(logs) max(abs(logs - truth)[truth > log(1e-6)])
  work_precision(function(tolerance) solve(model, method, tolerance), error_of, 10^-(3:11))
}

for (response in c("type1", "type2")) {
  model <- suppressMessages(do.call(seasonal_model, c(tables, response = response)))
  load_peer(model)
  truth <- peer(model, "ode45", 1e-12)
  gap <- max(abs(ours(model, "auto", 1e-12) - truth)[truth > log(1e-6)])
  stopifnot(gap < 1e-7)
  cat(sprintf("%s: the two agree within %.0e\n", response, gap))

  methods <- c("lsoda", "adams", "ode45")
  peers <- lapply(methods, function(method) curve_of(peer, model, method, truth))
  own <- curve_of(ours, model, "auto", truth)
  for (error in 10^-c(4, 6, 8)) {
    theirs <- vapply(peers, seconds_at, 1, error)
    cat(sprintf(
      "  error %.0e: trophodyn %.0f ms; deSolve's best, %s, %.0f ms (%.1f times); lsoda %.0f ms\n",
      error, 1000 * seconds_at(own, error), methods[which.min(theirs)][1],
      1000 * min(theirs, na.rm = TRUE), min(theirs, na.rm = TRUE) / seconds_at(own, error),
      1000 * theirs[1]
    ))
  }
}
