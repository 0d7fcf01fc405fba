# A functional response given as a formula, beside the same model written in R for deSolve.
#
# Niche webs of 50 species and connectance 0.15, t = 0 to 500 by 5, at equal achieved error: the
# largest relative one at any output, among biomasses above 1e-6. There are two peers. The plain
# one is vectorised R on matrices of species by species, with deSolve's default method. The tuned
# one works out only what the response needs, on matrices or on the links alone, with the best of
# three methods.

library(trophodyn)
source(system.file("bench", "timing.R", package = "trophodyn"))

times <- seq(0, 500, by = 5)
responses <- list(
  "Ivlev" = ~ 1 - exp(-2 * resource),
  "Ivlev in all food" = ~ (1 - exp(-2 * food)) * resource / food,
  "ratio-dependent" = ~ resource / (2 * consumer + food)
)

make_model <- function(response, seed) {
  web <- draw(niche_recipe(50, 0.15, tolerance = 0.05), seed)
  diet_size <- ave(numeric(nrow(web$links)), web$links$consumer, FUN = length)
  flow_model(
    web, response,
    preference = 1 / diet_size, intake = 0.4, efficiency = 0.6, mortality = 0.02,
    self_limitation = 0.1
  )
}

plain_rates <- function(model, response) {
  species <- model$species
  size <- nrow(species)
  preference <- matrix(0, size, size, dimnames = list(species$species, species$species))
  preference[cbind(model$links$resource, model$links$consumer)] <- model$links$preference
  preference <- unname(preference)
  own <- species$growth - species$mortality
  crowding <- species$crowding + species$self_limitation
  eaten <- rlang::new_function(list(resource = 0, consumer = 0, food = 0), response[[2]])
  function(time, x, parameters) {
    resource <- matrix(x, size, size)
    consumer <- matrix(x, size, size, byrow = TRUE)
    flow <- 0.4 * preference * consumer *
      eaten(resource, consumer, matrix(colSums(preference * x) + 1e-300, size, size, byrow = TRUE))
    list(x * (own - crowding * x) + 0.6 * colSums(flow) - rowSums(flow))
  }
}

# The response is spliced into the function, and R computes only the inputs that it names.
tuned_rates <- function(model, response, dense) {
  species <- model$species
  size <- nrow(species)
  from <- match(model$links$resource, species$species)
  to <- match(model$links$consumer, species$species)
  cells <- cbind(from, to)
  preference <- replace(matrix(0, size, size), cells, model$links$preference)
  constants <- list(
    size = size, from = from, preference = preference, dense = dense,
    attack = 0.4 * if (dense) preference else model$links$preference,
    own = species$growth - species$mortality, crowding = species$crowding + species$self_limitation,
    eater = if (dense) col(preference) else to, at = (to - 1) * size + from, empty = 0 * preference
  )
  inputs <- list(
    resource = if (dense) quote(x) else quote(x[from]), consumer = quote(x[eater]),
    food = quote((c(x %*% preference) + 1e-300)[eater])
  )
  used <- intersect(names(inputs), all.vars(response))
  rates <- function(time, x, parameters) NULL
  body(rates) <- bquote(splice = TRUE, {
    ..(unname(Map(function(name, code) call("<-", as.name(name), code), used, inputs[used])))
    eaten <- attack * .(response[[2]])
    if (!dense) eaten <- `[<-`(empty, at, eaten)
    list(x * (own - crowding * x + 0.6 * .colSums(eaten, size, size)) - c(eaten %*% x))
  })
  environment(rates) <- list2env(constants, parent = baseenv())
  compiler::cmpfun(rates)
}

with_desolve <- function(model, rates, method) {
  function(tolerance) {
    # The solvers print their complaints, which work_precision() also gets as warnings.
    sink(nullfile())
    # A biomass that turns negative can stall them.
    setTimeLimit(elapsed = if (method == "lsoda") 30 else 1)
    on.exit({
      setTimeLimit()
      sink()
    })
    deSolve::ode(
      unname(model$initial), times, rates, NULL,
      method = method, rtol = tolerance, atol = 1e-6 * tolerance, maxsteps = 5e3, hini = 1e-4
    )[, -1]
  }
}

goal <- 1e-5
for (name in names(responses)) {
  for (seed in 1:3) {
    model <- make_model(responses[[name]], seed)
    ours <- function(tolerance) {
      as.matrix(simulate(model, times = times, extinction = 0, rtol = tolerance))
    }
    plain <- with_desolve(model, plain_rates(model, responses[[name]]), "lsoda")
    truth <- plain(1e-12)
    error_of <- function(biomass) max(abs(biomass / truth - 1)[truth > 1e-6])
    stopifnot(error_of(ours(1e-12)) < 1e-7)
    time_of <- function(solve) seconds_at(work_precision(solve, error_of, 10^-(4:11), goal), goal)
    peers <- expand.grid(
      method = c("lsoda", "adams", "ode45"), dense = c(FALSE, TRUE), stringsAsFactors = FALSE
    )
    tuned <- mapply(function(method, dense) {
      time_of(with_desolve(model, tuned_rates(model, responses[[name]], dense), method))
    }, peers$method, peers$dense)
    own <- time_of(ours)
    cat(sprintf(
      "%-17s web %d, error %.0e: %.2f ms; plain R %.0f times; tuned R %.0f times\n", name, seed,
      goal, 1000 * own, time_of(plain) / own, min(tuned, na.rm = TRUE) / own
    ))
  }
}
