# How the time and memory of parameterise() and simulate() grow, and what makes a run slow.
#
# Each run starts some 20% from the steady state and lasts to time 10,000, or 100,000 steps. Each
# has a process of its own, whose peak memory is read from Linux's /proc.

library(trophodyn)
source(system.file("bench", "timing.R", package = "trophodyn"))
options(width = 120)

# Five levels, each feeding on the one below, with one link in twenty within its own level.
layered_web <- function(size) {
  set.seed(1)
  width <- size / 5
  consumer <- sample(width + seq_len(4 * width), 10 * size, replace = TRUE)
  level <- (consumer - 1) %/% width - (runif(10 * size) > 0.05)
  resource <- level * width + sample(width, 10 * size, replace = TRUE)
  names <- paste0("s", seq_len(size))
  foodweb(
    unique(data.frame(resource = names[resource], consumer = names[consumer])),
    data.frame(species = names, mass = 100^((seq_len(size) - 1) %/% width) * rlnorm(size))
  )
}

massive_niche_web <- function(size) {
  web <- suppressMessages(prune(draw(niche_recipe(size, 10 / size, tolerance = 0.1), 1)))
  web$species$mass <- 100^(trophic_levels(web) - 1)
  web
}

measure_run <- function(label, web, arguments, rtol) {
  library(trophodyn)
  source(system.file("bench", "timing.R", package = "trophodyn"))
  build <- function() do.call(parameterise, c(list(web), arguments))
  before <- peak_megabytes()
  model <- build()
  set.seed(1)
  initial <- equilibrium(model) * rlnorm(nrow(model$species), 0, 0.2)
  run <- function() {
    simulate(model, times = 0:100 * 100, initial = initial, rtol = rtol, max_steps = 1e5)
  }
  seconds <- system.time(result <- run(), gcFirst = FALSE)[["user.self"]]
  stopifnot(result$status == "completed" || result$stopped$reason == "max_steps")
  memory <- peak_megabytes() - before
  data.frame(
    web = label, species = nrow(model$species), links = nrow(model$links),
    parameterise_ms = 1000 * seconds_each(build),
    simulate_ms = 1000 * if (seconds > 1) seconds else seconds_each(run),
    steps = result$solver[["steps"]], reached = c(result$stopped$time, 1e4)[1], extra_mb = memory
  )
}

damped <- list(response = "type3", self_regulation = 0.5)
measure <- function(label, web, arguments = damped, rtol = 1e-8) {
  callr::r(measure_run, list(label, web, arguments, rtol))
}
sizes <- c(500, 2000, 5000)
real <- gateway_webs()
real <- real[intersect(c("Tuesday Lake 1984", "Gearagh", "Carpinteria"), names(real))]
rows <- c(
  Map(measure, "layered", lapply(sizes, layered_web)),
  Map(measure, "niche", lapply(sizes, massive_niche_web)),
  Map(measure, names(real), real),
  Map(measure, sprintf("%s, defaults", names(real)), real, rep(list(list()), length(real))),
  if (length(real) > 0) {
    Map(
      measure, paste("Carpinteria,", c("rtol 1e-4", "self-regulation", "type III")),
      real["Carpinteria"], list(list(), damped[2], damped[1]), c(1e-4, 1e-8, 1e-8)
    )
  }
)
print(do.call(rbind, rows), digits = 3, row.names = FALSE)
