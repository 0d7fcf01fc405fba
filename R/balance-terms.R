# How the terms of a balanced web's model behave when the model is edited; see R/term-kinds.R.

kind_balanced_feeding <- list(
  holds_flows = TRUE,
  entries = "biomass",
  doubts = function(term, model) {
    warn_of_stanzas(model)
    warn_of_unused_scenario(term, model)
  },
  line = function(term, model) {
    values <- c(model$species[["vulnerability"]], link_vulnerabilities(model))
    if (term$arena) paste("Vulnerability:", span_text(values))
  },
  applies = function(term, model, name) {
    names <- model$species$species
    having <- model$species[[name]] != 0 & names %in% living_names(model)
    names[names %in% model$links$consumer | having]
  },
  forbids = function(term, model, name, species, value, call) {
    names <- model$species$species
    if (name == "vulnerability") {
      inform(unused_for(value, names %in% pool_names(model), names, "goes by consumer", name))
    }
    if (name %in% c("growth", "capacity", "shape")) {
      refuse_culprits(
        intersect(species, names[is_arena_producer(term, model)]),
        "A foraging arena has no {.field growth} or {.field capacity} for",
        "Use {.field enrichment} to scale a producer. To vary it in time, force its {.field intake},
         which is its production, or its {.field usual_biomass}.", call
      )
    }
  },
  producers = function(term, model) is_arena_producer(term, model),
  enrich = function(term, model, factor) {
    scale <- ifelse(is_arena_producer(term, model), factor, 1)
    if (term$arena) model$species$usual_biomass <- model$species$usual_biomass * scale
    model
  },
  # A new species that is patterned on a consumer gets none of its imported food. A producer in a
  # foraging arena keeps `imported`, because its growth comes from that parameter.
  like = function(term, model, row, pace) {
    if (row$species %in% model$links$consumer) replace(row, "imported", 0) else row
  }
)

kind_recycling <- list(
  keeps = function(term, model, present) any(pool_names(model) %in% model$species$species),
  line = function(term, model) {
    text_of("Recycling from {length(unique(term$routes$from))} compartment{?s}")
  }
)

#' Which species of a model are producers in a foraging arena
#' @param term List: its term of feeding.
#' @param model A checked model.
#' @noRd
is_arena_producer <- function(term, model) {
  term$arena & model$species$imported > 0 & !model$species$species %in% model$links$consumer
}

#' New links of a balanced model, with their consumer's median rates where none are given
#' @param model A checked model.
#' @param links Data frame of new links.
#' @inheritParams parameterise_budget
#' @noRd
with_usual_link_rates <- function(model, links, call) {
  for (name in setdiff(c("preference", "gain"), names(links))) {
    usual <- tapply(model$links[[name]], model$links$consumer, stats::median)
    links[[name]] <- as.vector(usual[match(links$consumer, names(usual))])
    refuse_culprits(
      links$consumer[is.na(links[[name]])], "There is no other link to take the rates from for",
      "Give the new links a {.field preference} and a {.field gain}.", call
    )
    inform(text_of("Each new link got the median {.field {name}} of its consumer's others."))
  }
  links
}
