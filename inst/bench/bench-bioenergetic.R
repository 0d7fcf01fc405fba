# Bioenergetic runs beside ATNr and deSolve, at equal achieved error.
#
# Niche webs of connectance 0.15, masses rising 100-fold a level, t = 0 to 5000 by 50. deSolve gets
# a sparse derivative in C, on biomass and on log biomass, and its best of three methods. No solver
# applies an extinction threshold, since each does so in its own way. The error is the largest
# relative one at any output, among biomasses above 1e-6.

# ATNr's threads would add their waiting to its processor time.
if (Sys.getenv("OMP_NUM_THREADS") != "1") stop("Set OMP_NUM_THREADS=1, as run.R does.")
library(trophodyn)
suppressPackageStartupMessages(library(ATNr))
source(system.file("bench", "timing.R", package = "trophodyn"))

times <- seq(0, 5000, by = 50)
load_web_c(name = "bioenergetic", values_per_link = 2, "
void rates(int *neq, double *t, double *y, double *dy, double *out, int *ip) {
  const double *r = p, *crowding = r + n, *x = crowding + n, *intake = x + n, *w = intake + n,
               *we = w + links, half = pow(0.5, 1.2);
  for (int i = 0; i < n; i++) {
    biomass[i] = logarithms ? exp(y[i]) : fmax(y[i], 0);
    dy[i] = logarithms ? exp(0.2 * y[i]) : pow(biomass[i], 0.2);
    power[i] = dy[i] * biomass[i];
    food[i] = gain[i] = grazing[i] = 0;
  }
  for (int l = 0; l < links; l++) {
    food[to[l]] += w[l] * power[from[l]];
    gain[to[l]] += we[l] * power[from[l]];
  }
  for (int i = 0; i < n; i++) {
    const double search = intake[i] / (half + 0.8 * biomass[i] + food[i]);
    gain[i] *= search;
    food[i] = search * biomass[i];
  }
  for (int l = 0; l < links; l++) grazing[from[l]] += w[l] * food[to[l]];
  for (int i = 0; i < n; i++) {
    dy[i] = r[i] - x[i] - crowding[i] * biomass[i] + gain[i] - dy[i] * grazing[i];
    if (!logarithms) dy[i] *= biomass[i];
  }
}")

# ATNr wants the producers first.
make_case <- function(size, seed) {
  web <- draw(niche_recipe(size, 0.15, tolerance = 0.1), seed)
  web$species$mass <- 0.01 * 100^(trophic_levels(web) - 1)
  web <- foodweb(web$links, web$species[order(web$species$mass), ])
  set.seed(seed)
  list(web = web, model = bioenergetic_model(web), initial = runif(nrow(web$species), 2, 3))
}

# Without `hini`, ode45 starts with a step so long that it overflows.
with_desolve <- function(case, method, logarithms) {
  species <- case$model$species
  links <- case$model$links
  values <- c(
    unlist(species[c("growth", "crowding", "mortality", "intake")]), links$preference,
    links$preference * links$gain
  )
  ends <- lapply(links[c("resource", "consumer")], match, species$species)
  sizes <- c(nrow(species), nrow(links), logarithms)
  function(tolerance) {
    .C("set_model", sizes, ends$resource, ends$consumer, values, PACKAGE = "bioenergetic")
    out <- deSolve::ode(
      if (logarithms) log(case$initial) else case$initial, times, "rates", NULL,
      dllname = "bioenergetic", initfunc = NULL, method = method, maxsteps = 1e5, hini = 1e-4,
      rtol = if (logarithms) 1e-14 else tolerance, atol = tolerance * if (logarithms) 1 else 1e-6
    )[, -1]
    if (logarithms) exp(out) else out
  }
}

with_atnr <- function(case) {
  links <- unname(as.matrix(case$web))
  peer <- initialise_default_Scaled(
    create_model_Scaled(nrow(links), sum(colSums(links) == 0), case$web$species$mass, links)
  )
  peer$ext <- 0
  function(tolerance) {
    lsoda_wrapper(times, case$initial, peer, rtol = tolerance, atol = 1e-6 * tolerance)[, -1]
  }
}

with_trophodyn <- function(case) {
  function(tolerance) {
    as.matrix(simulate(
      case$model,
      times = times, initial = case$initial, extinction = 0, rtol = tolerance
    ))
  }
}

goal <- 1e-5
for (size in c(50, 200)) {
  for (seed in 1:3) {
    case <- make_case(size, seed)
    truth <- with_desolve(case, "lsoda", TRUE)(1e-12)
    error_of <- function(biomass) max(abs(biomass / truth - 1)[truth > 1e-6])
    stopifnot(error_of(with_trophodyn(case)(1e-12)) < 1e-7)
    time_of <- function(solve, tolerances = 10^-(4:11)) {
      seconds_at(work_precision(solve, error_of, tolerances, goal), goal)
    }
    peers <- expand.grid(method = c("lsoda", "bdf", "ode45"), logarithms = c(FALSE, TRUE))
    peers$seconds <- mapply(
      function(...) time_of(with_desolve(case, ...)), as.character(peers$method), peers$logarithms
    )
    best <- peers[which.min(peers$seconds), ]
    own <- time_of(with_trophodyn(case))
    atnr <- time_of(with_atnr(case), 10^-c(5, 7, 9, 11))
    cat(sprintf(
      "%3d species, web %d, error %.0e: %.1f ms; deSolve (%s%s) %.1f times; ATNr %.0f times\n",
      size, seed, goal, 1000 * own, best$method, if (best$logarithms) ", logs" else "",
      best$seconds / own, atnr / own
    ))
  }
}
