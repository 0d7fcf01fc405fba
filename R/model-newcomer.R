# Rates for a species that joins a model, from those of the residents; `?edit-webs` has the rules.

#' The known masses of a model's species, by name, or `NULL`
#' @param model A model.
#' @noRd
resident_masses <- function(model) {
  mass <- model[["mass"]]
  own <- if (is.list(model[["web"]])) model$web[["species"]]
  if (is.null(mass) && table_of("species", "mass")(own)) {
    mass <- stats::setNames(own$mass, own$species)
  }
  if (!is.numeric(mass)) {
    return(NULL)
  }
  mass <- mass[names(mass) %in% model$species$species & is.finite(mass) & mass > 0]
  if (length(mass) > 0) mass
}

#' Give newcomers their links and rates
#' @param model A model that has them, without rates.
#' @param residents The checked model before they came.
#' @param table Data frame: the user's newcomers.
#' @param diet Any value.
#' @inheritParams refuse
#' @noRd
settle_newcomers <- function(model, residents, table, diet, call) {
  if (!is_flow_model(model)) {
    refuse(c(
      "A Lotka-Volterra model has no masses or feeding rates for a newcomer to follow.",
      i = "Give its {.field r} and {.field self_effect}, and then use {.fn add_links}."
    ), call)
  }
  if (is.null(diet) || is.null(table[["mass"]])) {
    refuse(c(
      "For rates like the residents', a newcomer needs both a {.field mass} and a {.arg diet}.",
      i = "The diet of a producer is {.code character()}."
    ), call)
  }
  added <- table$species
  mass <- check_numbers(table$mass, above = 0, labels = added, arg = "mass", call = call)
  links <- diet_links(diet, added, residents$species$species, call)
  known <- model[["mass"]]
  state <- reference_state(residents) %||% 1
  state <- stats::setNames(rep_len(state, nrow(residents$species)), residents$species$species)
  fitted <- fitting_method(residents) != "none"
  notes <- character()
  usual <- numeric()
  for (k in seq_along(added)) {
    own <- links[links$consumer == added[k], ]
    alike <- of_type(residents, known, table[["metabolic_type"]][k], call)
    twin <- nearest_resident(residents, alike, mass[k], nrow(own) > 0, call)
    pace <- (mass[k] / known[[twin]])^-0.25
    model$species[model$species$species == added[k], ] <- rates_like(model, twin, added[k], pace)
    if (nrow(own) > 0) {
      own <- links_like(residents, twin, own, state, call)
      model$links <- plain_table(rbind(model$links[names(own)], own))
    }
    # Later newcomers go by the biomass that this one may reach, and not by its rare start.
    present <- Filter(function(biomass) biomass > 0, c(state[[twin]], sum(state[own$resource])))
    usual[k] <- min(if (length(present) > 0) present else 1)
    if (is.null(table[["initial"]])) model$initial[added[k]] <- usual[k] / 100
    notes[k] <- text_of(c(
      "{.val {added[k]}} has the rates of {.val {twin}}, the nearest in mass, times",
      "{signif(pace, 3)}. It starts at {signif(model$initial[[added[k]]], 3)}.",
      if (nrow(own) > 0 && fitted) "It finds as much food, whatever its diet."
    ))
  }
  if (!is.null(model$extinction)) {
    model$extinction[added] <- pmin(model$extinction[added], 1e-3 * model$initial[added])
  }
  model$reference <- c(state, stats::setNames(usual, added))
  model$mass <- c(known, stats::setNames(mass, added))
  model$notes <- c(model$notes, inform(notes))
  model
}

#' A user's diet as a table of `resource`, `consumer` and `weight`
#' @param added,residents Character vectors of species.
#' @inheritParams settle_newcomers
#' @noRd
diet_links <- function(diet, added, residents, call) {
  eaten <- if (is.data.frame(diet)) diet[["resource"]] else names(diet) %||% diet
  refuse_culprits(
    if (is.character(eaten)) intersect(eaten, added),
    "A {.arg diet} may name only residents of the model, and not the newcomer",
    "Add the newcomers one at a time, and cannibalism with {.fn add_links}.", call
  )
  if (!is.data.frame(diet)) {
    weight <- if (is.numeric(diet)) unname(diet) else 1
    resource <- if (is.numeric(diet)) names(diet) %||% diet else diet
    resource <- residents[check_species(resource, residents, "diet", call)]
    count <- length(resource) * length(added)
    diet <- data.frame(
      resource = rep_len(resource, count), consumer = rep(added, each = length(resource)),
      weight = rep_len(weight, count)
    )
    if (count == 0) {
      return(diet)
    }
  }
  diet <- new_rows(diet, c("resource", "consumer"), "weight", "diet", call)
  check_species(unique(diet$resource), residents, "diet$resource", call)
  check_species(unique(diet$consumer), added, "diet$consumer", call)
  if (anyDuplicated(diet[c("resource", "consumer")])) refuse("{.arg diet} repeats a link.", call)
  diet$weight <- check_numbers(diet[["weight"]] %||% 1, above = 0, arg = "diet", call = call)
  diet
}

#' The masses of the residents that have some metabolic type
#' @param known Named numeric vector of masses, or `NULL`.
#' @param type Any value: a newcomer's type; `NULL` or `NA` takes all.
#' @inheritParams settle_newcomers
#' @noRd
of_type <- function(residents, known, type, call) {
  if (is.null(type) || identical(is.na(type), TRUE)) {
    return(known)
  }
  check_string(type, "metabolic_type", call)
  species <- residents[["web"]]$species
  types <- read_metabolic_types(as.character(species[["metabolic_type"]]))
  same <- species$species[which(types == read_metabolic_types(type))]
  if (!any(same %in% names(known))) {
    refuse(c(
      "No resident of known mass has the {.field metabolic_type} {.val {type}}.",
      i = "Leave that column out, or give the newcomer's parameters as columns."
    ), call)
  }
  known[names(known) %in% same]
}

#' The resident consumer, or producer, that is nearest to a mass
#' @param known Named numeric vector of masses, or `NULL`.
#' @param mass Number.
#' @param eats Flag.
#' @inheritParams settle_newcomers
#' @noRd
nearest_resident <- function(residents, known, mass, eats, call) {
  species <- residents$species
  feeds <- species$species %in% residents$links$consumer
  alike <- species$species[!species$constant & if (eats) feeds else !feeds & is_producer(residents)]
  known <- known[names(known) %in% alike]
  if (length(known) == 0) {
    refuse(c(
      "The model has no {if (eats) 'consumer' else 'producer'} of known mass to follow.",
      i = if (holds_flows(residents)) {
        "Add the group to the web, with its rates and diet. Then balance and parameterise that."
      } else {
        "Build it from a web with masses. Or leave out {.field mass} and {.arg diet}, give the
         newcomer's parameters as columns, and link it with {.fn add_links}."
      }
    ), call)
  }
  names(known)[which.min(abs(log(known / mass)))]
}

#' A resident's row of `$species` for a newcomer
#' @param model A flow model.
#' @param twin,name Strings: the resident and the newcomer.
#' @param pace Number: the factor on rates.
#' @noRd
rates_like <- function(model, twin, name, pace) {
  row <- model$species[model$species$species == twin, ]
  for (term in terms_with(model, "like")) {
    row <- term_kinds[[term$kind]]$like(term, model, row, pace)
  }
  replace(row, "species", name)
}

#' A newcomer's rows of `$links`
#' @param twin String: the resident that it follows.
#' @param diet Data frame from `diet_links()`, for one newcomer.
#' @param state Numeric vector named by resident: their usual biomass.
#' @inheritParams settle_newcomers
#' @noRd
links_like <- function(residents, twin, diet, state, call) {
  links <- residents$links
  theirs <- links[links$consumer == twin, ]
  share <- diet$weight / sum(diet$weight)
  # Where feeding was fitted to a steady state, the twin's rates hold only for its amount of food.
  if (fitting_method(residents) != "none") {
    hill <- residents$species$hill[residents$species$species == twin]
    total <- sum(theirs$preference * state[theirs$resource]^hill) /
      sum(share * state[diet$resource]^hill)
    if (!is.finite(total) || total == 0) {
      refuse("The diet of {.val {diet$consumer[1]}} or of {.val {twin}} has no biomass.", call)
    }
  } else if (all(abs(rowsum(links$preference, links$consumer) - 1) < 1e-9)) {
    total <- 1
  } else {
    total <- mean(theirs$preference) * nrow(diet)
  }
  # Each consumer of a balanced web retains its own share of its food. The newcomer gets the share
  # of the resident that it copies.
  kept <- residents$species[["import_gain"]]
  if (holds_flows(residents)) {
    names(kept) <- residents$species$species
    links <- links[kept[links$consumer] > 0, ]
    links$gain <- links$gain / kept[links$consumer] * kept[[twin]]
  }
  is_basal <- function(names) !names %in% links$consumer
  typical <- function(column) {
    vapply(diet$resource, function(resource) {
      same <- list(links$resource == resource, is_basal(links$resource) == is_basal(resource), TRUE)
      stats::median(links[[column]][Find(any, same)])
    }, 1, USE.NAMES = FALSE)
  }
  made <- data.frame(
    diet[c("resource", "consumer")],
    preference = total * share, gain = typical("gain"), loss = typical("loss")
  )
  further <- as.character(of_all_terms(residents, "link_columns"))
  made[further] <- lapply(theirs[further], stats::median)
  made
}
