# A fit beside minpack.lm over deSolve with a derivative in C, on one thread.
#
# Niche webs with type III feeding are displaced, and observed 41 times with an error of 10%. Each
# consumer's intake and mortality, each producer's growth and every start are fitted, from a guess
# that is off by up to a factor of 1.5. Both sides descend once from there. They share a mild
# penalty, without which the larger webs have a ridge and no one optimum to agree on. The peer takes
# its best of four settings of its solver, among those that reach our sum of squares to 0.1%.

library(trophodyn)
source(system.file("bench", "timing.R", package = "trophodyn"))

load_c(name = "web", "
#include <math.h>
static int n, links, from[2000], to[2000];
static double p[6600];
void set_model(int *sizes, int *resource, int *consumer, double *values) {
  n = sizes[0]; links = sizes[1];
  for (int l = 0; l < links; l++) { from[l] = resource[l] - 1; to[l] = consumer[l] - 1; }
  for (int k = 0; k < 6 * n + 3 * links; k++) p[k] = values[k];
}
void rates(int *neq, double *t, double *y, double *dy, double *out, int *ip) {
  const double *r = p, *crowding = r + n, *x = crowding + n, *own = x + n, *intake = own + n,
               *half = intake + n, *w = half + n, *e = w + links, *loss = e + links;
  double b[100], food[100];
  for (int i = 0; i < n; i++) {
    b[i] = exp(y[i]);
    food[i] = half[i];
    dy[i] = r[i] - x[i] - (crowding[i] + own[i]) * b[i];
  }
  for (int l = 0; l < links; l++) food[to[l]] += w[l] * b[from[l]] * b[from[l]];
  for (int i = 0; i < n; i++) food[i] = intake[i] / food[i];
  for (int l = 0; l < links; l++) {
    const double rate = food[to[l]] * w[l] * b[from[l]];
    dy[to[l]] += e[l] * rate * b[from[l]];
    dy[from[l]] -= loss[l] * rate * b[to[l]];
  }
}")

times <- 0:40 / 2
penalty <- 0.1
fitted <- c("growth", "mortality", "intake")

# It gives up, with NA, after so many `seconds`.
with_peer <- function(guess, observed, method, tolerance, seconds) {
  deadline <- proc.time()[[1]] + seconds
  links <- guess$links
  ends <- lapply(links[c("resource", "consumer")], match, guess$species$species)
  rates <- c(fitted[1], "crowding", fitted[2], "self_limitation", fitted[3], "half_saturation")
  values <- c(unlist(guess$species[rates]), links$preference, links$gain, links$loss)
  stopifnot(guess$species$handling[guess$species$growth == 0] == 1)
  eats <- guess$species$species %in% links$consumer
  free <- which(c(!eats, 0 * eats, eats, 0 * eats, eats) == 1)
  sizes <- c(length(eats), nrow(links))
  residuals <- function(x) {
    if (proc.time()[[1]] > deadline) rlang::abort(class = "too_slow")
    values[free] <- exp(x[seq_along(free)])
    .C("set_model", sizes, ends[[1]], ends[[2]], values, PACKAGE = "web")
    run <- deSolve::ode(
      x[-seq_along(free)], times, "rates", NULL, method,
      dllname = "web", initfunc = NULL, rtol = tolerance, atol = tolerance,
      hini = 0.01, maxsteps = 500
    )
    failed <- nrow(run) < length(times) || !all(is.finite(run))
    pull <- sqrt(penalty) * (x - start)[seq_along(free)]
    c(if (failed) 100 + 0 * observed else run[, -1] - observed, pull)
  }
  control <- list(epsfcn = tolerance, maxiter = 200, maxfev = 1e5, factor = 0.1)
  start <- unname(c(log(values[free]), observed[1, ]))
  tryCatch(
    minpack.lm::nls.lm(start, fn = residuals, control = control)$deviance,
    too_slow = function(error) NA
  )
}

for (drawn in c(12, 22, 30)) {
  set.seed(drawn)
  truth <- suppressMessages(
    parameterise(draw(niche_recipe(drawn, 0.15, tolerance = 0.1), 1), "type3")
  )
  size <- nrow(truth$species)
  start <- truth$equilibrium * 4^runif(size, -1, 1)
  observed <- log(simulate(truth, times = times, initial = start)$biomass)
  observed <- observed + rnorm(41 * size, 0, 0.1)
  data <- data.frame(time = times, exp(observed))
  guess <- truth
  guess$species[fitted] <- truth$species[fitted] * 1.5^runif(3 * size, -1, 1)
  guess <- set_parameters(guess, crowding = guess$species$crowding)
  ours <- function() {
    suppressMessages(suppressWarnings(
      fit_model(guess, data, fitted, 1, penalty = penalty, starts = 1, threads = 1)
    ))
  }
  fit <- ours()
  moves <- log(unlist(fit$model$species[fitted]) / unlist(guess$species[fitted]))
  best <- deviance(fit) + penalty * sum(moves^2, na.rm = TRUE)
  settings <- list(c("lsoda", "lsoda", "lsoda", "ode45"), 10^-c(8, 6, 10, 6))
  fastest <- 20
  peer <- mapply(function(method, tolerance) {
    time <- system.time(capture.output(
      found <- suppressWarnings(with_peer(guess, observed, method, tolerance, 1.2 * fastest))
    ))[["user.self"]]
    stopifnot(!isTRUE(found < 0.999 * best))
    if (!isTRUE(found < 1.001 * best)) time <- NA
    fastest <<- min(fastest, time, na.rm = TRUE)
    time
  }, settings[[1]], settings[[2]])
  seconds <- seconds_each(ours)
  cat(sprintf(
    "%d species: sum of squares %.4f in %.0f ms; the peer takes %.1f times as long\n",
    size, best, 1000 * seconds, if (all(is.na(peer))) NA else min(peer, na.rm = TRUE) / seconds
  ))
  cat(sprintf("  the descent is %.0f%% of our time\n", 100 * share_of(ours, "cpp_fit_descend")))
}
