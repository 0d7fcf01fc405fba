# The cost of many events should be in proportion to their number.

example <- function(name) system.file("extdata", name, package = "trophodyn")
bay <- suppressMessages(
  mass_balance(read_foodweb(example("bay-diets.csv"), example("bay-groups.csv")))
)
model <- parameterise(bay, "arena")

seconds <- function(events, end) {
  min(replicate(3, system.time(simulate(model, times = c(0, end), events = events))[["elapsed"]]))
}
for (count in c(25, 100, 600)) {
  events <- lapply(seq_len(count), function(k) {
    event(k / 10, set = list(harvest = c(Cod = 0.2 + 0.1 * sin(k))))
  })
  cat(sprintf("%d events that set a harvest: %.2f s\n", count, seconds(events, count / 10)))
}
season <- event(0, harvest = c(Cod = 0.3), duration = 0.005, every = 0.01)
cat(sprintf("20,000 repeats of a harvest: %.2f s\n", seconds(season, 200)))
