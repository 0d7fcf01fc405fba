# How the time and memory of parameterise() and simulate() grow, at ten links a species.
#
# Each size runs in a process of its own, whose peak memory is read from Linux's /proc.

measure_size <- function(size) {
  library(trophodyn)
  source(system.file("bench", "timing.R", package = "trophodyn"))
  set.seed(1)
  # Five levels, each feeding on the one below, with one link in twenty within its own level.
  width <- size / 5
  consumer <- sample(width + seq_len(4 * width), 10 * size, replace = TRUE)
  level <- (consumer - 1) %/% width - (runif(10 * size) > 0.05)
  resource <- level * width + sample(width, 10 * size, replace = TRUE)
  names <- paste0("s", seq_len(size))
  web <- foodweb(
    unique(data.frame(resource = names[resource], consumer = names[consumer])),
    data.frame(species = names, mass = 100^((seq_len(size) - 1) %/% width) * rlnorm(size))
  )
  build <- function() suppressMessages(parameterise(web, "type3", self_limitation = 0.01))
  before <- peak_megabytes()
  model <- build()
  initial <- rlnorm(nrow(model$species), 0, 0.2)
  run <- function() simulate(model, times = 0:100 * 100, initial = initial)
  result <- run()
  stopifnot(result$status == "completed")
  memory <- peak_megabytes() - before
  data.frame(
    species = size, links = nrow(web$links), parameterise_ms = 1000 * seconds_each(build),
    simulate_ms = 1000 * seconds_each(run), steps = result$solver[["steps"]], extra_mb = memory
  )
}

rows <- lapply(c(500, 1000, 2000, 5000), function(size) callr::r(measure_size, list(size)))
print(do.call(rbind, rows), digits = 3, row.names = FALSE)
