# A control rule over many draws of 50 years, beside a loop over Rpath.
#
# Each year, one fleet's effort is set from one stock's biomass. The draws differ in their
# vulnerabilities. Rpath's loop runs one year at a time from the last state, which is quicker than
# its rsim.step(), and is timed on a few draws. The difference is the largest of any group in any
# year, in a run without errors.

if (!requireNamespace("Rpath", quietly = TRUE)) {
  cat("Skipped: Rpath is not installed.\n")
  quit()
}
library(trophodyn)
source(system.file("bench", "timing.R", package = "trophodyn"))
quietly <- function(code) suppressWarnings(suppressMessages(code))

compare <- function(name, inputs, fleet, stock) {
  scenario <- Rpath::rsim.scenario(Rpath::rpath(inputs), inputs, years = 1:2)
  groups <- unname(scenario$params$spname)
  usual <- scenario$start_state$Biomass[[match(stock, groups)]]
  loop <- function(error) {
    biomass <- matrix(0, 50, length(groups), dimnames = list(NULL, groups))
    for (year in 1:50) {
      truth <- scenario$start_state$Biomass[[match(stock, groups)]]
      assessed <- truth * exp(stats::rnorm(1, 0, error))
      scenario$fishing$ForcedEffort[, fleet] <- 2 * min(1, assessed / usual)
      scenario$start_state <- Rpath::rsim.run(scenario, "AB", 1)$end_state
      biomass[year, ] <- scenario$start_state$Biomass
    }
    biomass
  }
  model <- quietly(parameterise(mass_balance(as_foodweb(inputs)), "arena"))
  rule <- stats::as.formula(bquote(~ 2 * min(1, .(as.name(stock)) / .(usual))))
  managed <- function(error) add_control(model, "effort", rule, fleet, survey_error = error)
  ours <- quietly(simulate(managed(0), times = 0:50, rtol = 1e-3))$biomass[-1, ]
  difference <- max(abs(ours / loop(0)[, colnames(ours)] - 1))
  recipe <- quietly(perturb_recipe(managed(0.2), uncertainty = list(vulnerability = 0.5)))
  peer <- seconds_each(function() loop(0.2), 1)
  own <- system.time(quietly(simulate(recipe, 1000, 1, 0:50, rtol = 1e-3, threads = 1)))[[1]] / 1000
  cat(sprintf(
    "%s: Rpath %.0f ms a draw, ours %.2f ms; ratio %.1f; difference %.1e\n",
    name, 1000 * peer, 1000 * own, peer / own, difference
  ))
}

compare("Anchovy Bay", Rpath::AB.params, "trawlers", "cod")
compare("REco, with stanzas", Rpath::rpath.stanzas(Rpath::REco.params), "Trawlers", "AduRoundfish1")
bering <- Rpath::Ecosense.EBS
compare(
  "Bering Sea, 53 groups", bering, bering$model$Group[bering$model$Type == 3][1], "Pacific cod"
)
