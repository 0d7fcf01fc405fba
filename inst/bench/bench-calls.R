# Small calls and whole analyses that have no peer, on real webs with their measured biomasses.
#
# A call is timed in a loop, as a user would make it. eigen() of the same model's Jacobian is the
# yardstick.

library(trophodyn)
source(system.file("bench", "timing.R", package = "trophodyn"))

estuary <- suppressMessages(parameterise(mass_balance(add_physiology(ythan, 10)), "arena"))
slopes <- unname(jacobian(estuary))
count <- 0
# The value is new at each call, so that no check is remembered from the last.
changed <- function() {
  count <<- count + 1
  set_parameters(estuary, mortality = c("Mytilus edulis" = 1 + count / 1e6))
}
restarted <- function() {
  count <<- count + 1
  replace(estuary, "label", paste("Model", count))
}
moved <- function() estuary$equilibrium * (1 + 1e-12 * (count <<- count + 1) %% 100)
times <- c(0, 1e-9)
calls <- list(
  `eigen()` = function() eigen(slopes),
  `eigen(), values alone` = function() eigen(slopes, symmetric = FALSE, only.values = TRUE),
  `set_parameters()` = changed,
  `simulate(), the same model` = function() simulate(estuary, times = times),
  `simulate(), a new model` = function() simulate(restarted(), times = times),
  `simulate(), a new steady state` = function() simulate(estuary, times = times, initial = moved()),
  `keystones()` = function() suppressMessages(keystones(estuary, threads = 1))
)

lake <- suppressMessages(
  parameterise(mass_balance(add_physiology(tuesday_lake, 15)), "type3", self_regulation = 0.1)
)
calls$`continuation() of Tuesday Lake in two parameters` <- function() {
  range <- list(warming = c(0, 1.2), harvest = c(0, 2.4))
  continuation(lake, range = range, species = list(NULL, "Phoxinus eos"))
}

milliseconds <- 1000 * vapply(calls, seconds_each, 1, round_seconds = 0.2)
print(data.frame(milliseconds), digits = 3)
