# Species that are held at a given biomass. The help for users is `?drivers`.

kind_forced_biomass <- list(
  brings = c("forced_biomass", "forced_biomass_rate"), rank = 10,
  # The pull towards the forced biomass is so much faster than a species' turnover that the biomass
  # stays within about 0.01% of it.
  columns = function(term, model, call) {
    start <- usual_start(model)
    pace <- cpp_evaluate(check_model(model), list(state = start, time = 0), "pace")
    pace[!(pace > 0 & pace < Inf)] <- max(pace[pace < Inf], 1e-100)
    list(forced_biomass = 0 * unname(start), forced_biomass_rate = signif(1e4 * pace, 2))
  },
  applies = function(term, model, name) model$species$species[model$species$forced_biomass > 0],
  like = function(term, model, row, pace) replace(row, "forced_biomass", 0),
  line = function(term, model) {
    followed <- lapply(series_terms(model, "forced_biomass"), `[[`, "species")
    held <- union(model$species$species[model$species$forced_biomass > 0], unlist(followed))
    if (length(held) > 0) text_of("Biomass forced in {.val {few(held)}}")
  }
)
