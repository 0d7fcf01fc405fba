# A thousand runs of one real web with perturbed measurements, beside deSolve, on one thread.
#
# Each run starts from its own steady state with every biomass displaced, and has 101 outputs. Our
# time includes drawing and parameterising the models and summarising the runs. deSolve gets models
# made beforehand, a sparse derivative in C, and the better of its stiff methods on biomass or
# its logarithm. "Unkept" is with `keep = 0`, which gives the intervals but not the runs themselves.
# "Idle" is the same study over almost no time: it makes and judges the models and fills the tables,
# and solves next to nothing. Our time without it is what compares with deSolve's like for like.
# The error is the largest relative one in a sample of the runs.

library(trophodyn)
source(system.file("bench", "timing.R", package = "trophodyn"))

load_web_c(name = "type3", values_per_link = 3, "
void rates(int *neq, double *t, double *y, double *dy, double *out, int *ip) {
  const double *r = p, *crowding = r + n, *intake = crowding + n, *half = intake + n,
               *w = half + n, *gains = w + links, *losses = gains + links;
  for (int i = 0; i < n; i++) {
    biomass[i] = logarithms ? exp(y[i]) : y[i];
    power[i] = biomass[i] * biomass[i];
    food[i] = gain[i] = grazing[i] = 0;
  }
  for (int l = 0; l < links; l++) {
    food[to[l]] += w[l] * power[from[l]];
    gain[to[l]] += gains[l] * power[from[l]];
  }
  for (int i = 0; i < n; i++) {
    const double search = intake[i] / (half[i] + food[i]);
    gain[i] *= search;
    food[i] = search * biomass[i];
  }
  for (int l = 0; l < links; l++) grazing[from[l]] += losses[l] * food[to[l]];
  for (int i = 0; i < n; i++) {
    dy[i] = r[i] + gain[i] - (crowding[i] + grazing[i]) * biomass[i];
    if (!logarithms) dy[i] *= biomass[i];
  }
}")

# Returns a function of the tolerance.
with_desolve <- function(model, case, method, logarithms) {
  species <- model$species
  links <- model$links
  values <- c(
    species$growth - species$mortality, species$crowding + species$self_limitation, species$intake,
    species$half_saturation, links$preference * c(rep(1, nrow(links)), links$gain, links$loss)
  )
  ends <- lapply(links[c("resource", "consumer")], match, species$species)
  sizes <- c(nrow(species), nrow(links), logarithms)
  start <- equilibrium(model) * case$displacement
  function(tolerance) {
    .C("set_model", sizes, ends$resource, ends$consumer, values, PACKAGE = "type3")
    out <- deSolve::ode(
      if (logarithms) log(start) else start, case$times, "rates", NULL,
      dllname = "type3", initfunc = NULL, method = method, maxsteps = 1e5, hini = 1e-6,
      rtol = if (logarithms) 1e-14 else tolerance, atol = tolerance * if (logarithms) 1 else 1e-6
    )[, -1]
    if (logarithms) exp(out) else out
  }
}

compare <- function(name, web, goal = 1e-5, runs = 1000, sampled = 20) {
  recipe <- suppressMessages(perturb_recipe(web, response = "type3", self_regulation = 0.5))
  models <- lapply(seq_len(sampled), function(replicate) draw(recipe, 1, replicate))
  set.seed(1)
  species <- models[[1]]$species$species
  case <- list(
    times = 0:100 / median(models[[1]]$species$mortality[models[[1]]$species$growth == 0]),
    displacement = setNames(rlnorm(length(species), 0, 0.5), species)
  )
  peer <- function(method, logarithms) {
    solvers <- lapply(models, with_desolve, case, method, logarithms)
    function(tolerance) lapply(solvers, function(solve) solve(tolerance))
  }
  ours <- function(tolerance, count = sampled, keep = count, times = case$times) {
    simulate(
      recipe, count,
      seed = 1, times = times, events = event(0, pulse = case$displacement),
      extinction = 0, rtol = tolerance, threads = 1, keep = keep
    )
  }
  truth <- unlist(peer("lsoda", TRUE)(1e-12))
  error_of <- function(biomass) max(abs(as.vector(unlist(biomass)) / truth - 1))
  tolerances <- 10^-seq(4, 10, 0.5)
  tolerance <- Find(function(each) error_of(ours(each)$biomass) <= goal, tolerances)
  error <- error_of(ours(tolerance)$biomass)
  own <- seconds_each(function() ours(tolerance, runs))
  unkept <- seconds_each(function() ours(tolerance, runs, keep = 0))
  idle <- seconds_each(function() ours(tolerance, runs, times = 1e-9 * case$times))
  peers <- expand.grid(method = c("lsoda", "bdf"), logarithms = c(FALSE, TRUE))
  peers$seconds <- runs / sampled * mapply(function(...) {
    seconds_at(work_precision(peer(...), error_of, 10^-(4:11), error), error)
  }, as.character(peers$method), peers$logarithms)
  best <- peers[which.min(peers$seconds), ]
  data.frame(
    web = name, species = length(species), error = error, seconds = own, ratio = best$seconds / own,
    ratio_unkept = best$seconds / unkept, share_idle = idle / own,
    ratio_solving = best$seconds / (own - idle),
    peer = paste0(best$method, if (best$logarithms) ", logs")
  )
}

webs <- c(list(Benguela = benguela, `Tuesday Lake` = tuesday_lake), gateway_webs()["Skipwith Pond"])
webs <- Filter(Negate(is.null), webs)
print(do.call(rbind, Map(compare, names(webs), webs)), digits = 3, row.names = FALSE)
