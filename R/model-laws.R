# The presets of allometric_model(), and the term of its rates by link.

#' One law; `?allometric_model` has the formula
#' @param coefficient,own,resource,energy Numbers.
#' @noRd
law <- function(coefficient, own = 0, resource = 0, energy = 0) {
  c(coefficient = coefficient, own = own, resource = resource, energy = energy)
}

binzer_preset <- list(
  laws = list(
    growth = law(exp(-15.68), -0.25, energy = 0.84), capacity = law(3, 0.28, energy = -0.71),
    metabolism = law(exp(-16.54), -0.31, energy = 0.69), producer_metabolism = law(0),
    interference = law(0), handling_time = law(exp(9.66), 0.47, -0.45, -0.26),
    attack = law(exp(-13.1), -0.8, 0.25, 0.38), grazing = law(exp(-13.1), -0.8, 0.25, 0.38)
  ),
  hill = 1, efficiency = c(0.85, 0.85), extinction = 1e-12, producer_mass = 0.01,
  per_individual = FALSE, shares_effort = FALSE, captures = FALSE, in_seconds = TRUE,
  boltzmann = 8.617333262e-5
)

allometric_presets <- list(
  binzer = binzer_preset,
  schneider = utils::modifyList(binzer_preset, list(
    laws = list(
      growth = law(1, -0.25), capacity = law(10),
      metabolism = law(0.314, -0.25, energy = 0.69),
      producer_metabolism = law(0.138, -0.25, energy = 0.69),
      interference = law(0.8, energy = 0.65), handling_time = law(0.4, -0.48, -0.66, -0.26),
      attack = law(50, 0.47, 0.15, 0.38), grazing = law(50 * 20, 0.47, 0, 0.38)
    ),
    hill = 1.5, efficiency = c(0.45, 0.85), extinction = 1e-6, producer_mass = 1,
    per_individual = TRUE, shares_effort = TRUE, captures = TRUE, in_seconds = FALSE,
    nutrients = c(`nutrient 1` = 10, `nutrient 2` = 10)
  )),
  ATNr = utils::modifyList(binzer_preset, list(
    laws = list(
      capacity = law(40, 0.28, energy = -0.71), interference = law(0.8, energy = 0.65),
      producer_metabolism = binzer_preset$laws$metabolism,
      handling_time = law(exp(9.66), 0.47, -0.45, 0.26)
    ),
    hill = 1.2, efficiency = c(0.545, 0.906), extinction = 1e-6, per_individual = TRUE,
    boltzmann = 8.6173324e-5
  ))
)

#' The `uptake_half` and `content` of Schneider's two nutrients, as matrices
#'
#' The authors drew `uptake_half` at random. Here it is scattered by the last digits of the masses.
#' So each web gets its own order of competitors, and the same web always gets the same order.
#' @param mass Numeric vector by producer.
#' @noRd
schneider_uptake <- function(mass) {
  scattered <- outer(c(0.7548776662, 0.5698402910), seq_along(mass) + 1000 * log(mass)) %% 1
  list(uptake_half = 0.1 + 0.1 * scattered, content = matrix(c(1, 0.5), 2, length(mass)))
}

#' What C++ takes for some arguments of `allometric_model()`
#' @param given Named list. The arguments by species or by link are left to the caller.
#' @inheritParams refuse
#' @noRd
allometric_settings <- function(given, call) {
  argument <- function(name) given[[name]] %||% formals(allometric_model)[[name]]
  preset <- check_choice(argument("rates"), names(allometric_presets), "rates", call)
  settings <- allometric_presets[[preset]]
  settings$laws <- with_users_laws(settings$laws, given[["laws"]], call)
  for (name in intersect(c("capacity", "interference"), names(given))) {
    if ("coefficient" %in% names(given[["laws"]][[name]])) {
      refuse("Give {.arg {name}} or the coefficient of its law, not both.", call)
    }
    least <- if (name == "capacity") 1e-300 else 0
    settings$laws[[name]][1] <- check_number(given[[name]], min = least, arg = name, call = call)
  }
  degrees <- check_number(
    argument("temperature"), min = -30, max = 60, arg = "temperature", call = call
  )
  c(settings, list(
    temperature = degrees, thaw = (1 / 293.15 - 1 / (273.15 + degrees)) / settings$boltzmann,
    mass_ratio = check_number(argument("mass_ratio"), above = 0, arg = "mass_ratio", call = call)
  ))
}

#' A preset's laws, with a user's changes
#' @param laws Named list of laws.
#' @param changes Any value.
#' @inheritParams refuse
#' @noRd
with_users_laws <- function(laws, changes, call) {
  if (length(changes) > 0 && !rlang::is_bare_list(changes)) {
    refuse("{.arg laws} must be a list, such as {.code list(attack = c(own = -0.5))}.", call)
  }
  for (name in names(check_named(changes, names(laws), call))) {
    arg <- paste0("laws$", name)
    values <- check_numbers(changes[[name]], arg = arg, call = call)
    is_by_link <- name %in% c("attack", "grazing", "handling_time")
    parts <- setdiff(names(laws[[name]]), if (!is_by_link) "resource")
    laws[[name]][names(check_named(changes[[name]], parts, call))] <- values
    check_number(laws[[name]][[1]], min = 0, arg = paste(arg, "coefficient"), call = call)
  }
  laws
}

#' The activation energies with which `warming` follows some laws
#' @inheritParams with_users_laws
#' @noRd
law_energies <- function(laws) {
  energy <- function(name) laws[[name]][["energy"]]
  c(
    energy_metabolism = energy("metabolism"), energy_growth = energy("growth"),
    energy_capacity = energy("capacity"), energy_intake = -energy("handling_time"),
    energy_attack = energy("attack")
  )
}

attack_columns <- c("attack", "handling_time")

attack_term <- function() list(kind = "attack_rates", link_columns = attack_columns)

kind_attack_rates <- list(
  brings = attack_columns,
  made = function(model, call) {
    if (!is_flow_model(model) || holds_flows(model) || has_own_response(model)) {
      refuse(c(
        "Only Holling's feeding has an {.field attack} and a {.field handling_time} by link.",
        i = "Build the model with {.fn allometric_model}, or with a {.arg response} such as
             {.val type2}, from a web that is not balanced."
      ), call)
    }
    linear <- intersect(consumer_names(model), model$species$species[model$species$handling == 0])
    if (length(linear) > 0) {
      inform(text_of(c(
        "{.val {few(linear)}} feed{?s/} linearly, and so ignore{?s/} {.field handling_time} until",
        "{.field handling} is set to 1."
      )))
    }
    with_declared_term(model, attack_term(), list(), call)
  },
  fills_links = function(term, model, links, call) {
    if (!is.null(model[["laws"]]) && !all(attack_columns %in% names(links))) {
      made <- by_laws(model, links, call)
      lacking <- setdiff(c(link_rates, attack_columns), names(links))
      replace(links, lacking, utils::tail(made$links, nrow(links))[lacking])
    }
  },
  scales_newcomers = function(term, model, added, call) {
    if (is.null(model[["laws"]])) {
      return(model)
    }
    made <- by_laws(model, NULL, call)
    own <- model$links$consumer %in% added
    model$links[own, attack_columns] <- made$links[own, attack_columns]
    rows <- model$species$species %in% added
    rates <- c("mortality", "interference", "intake")
    if (any(model$species$growth[rows] > 0)) rates <- c(rates, "growth", "crowding")
    model$species[rows, rates] <- made$species[rows, rates]
    model$notes <- c(model$notes, inform(text_of(
      "The model's {.field laws} then replaced those of their rates that they cover."
    )))
    model
  }
)

#' The model that an allometric model's laws alone would give for its web plus some further links
#' @param model A checked model from `allometric_model()`.
#' @param links Data frame of `resource` and `consumer`, or `NULL`.
#' @inheritParams refuse
#' @noRd
by_laws <- function(model, links, call) {
  ends <- c("resource", "consumer")
  all <- rbind(model$links[ends], links[ends])
  names <- model$species$species
  mass <- unname(resident_masses(model)[names])
  refuse_culprits(
    intersect(names[is.na(mass)], unlist(links[ends])), "The model's laws need a mass for",
    "Give the links their {.field attack} and {.field handling_time}.", call
  )
  settings <- allometric_settings(model$settings$arguments, call)
  settings$efficiency <- settings$efficiency[1 + all$resource %in% all$consumer]
  web <- new_foodweb(all, list(species = names, mass = given_or(mass, 1)))
  quietly(allometric_equations(web, c(settings, competing_pairs(NULL)), call))
}

#' A web whose measured rates have followed an allometric model's laws to another temperature
#' @param settings List: the model's `settings`.
#' @param temperature Any value.
#' @inheritParams refuse
#' @noRd
with_measured_rates_at <- function(settings, temperature, call) {
  web <- settings$input
  before <- allometric_settings(settings$arguments, call)
  thaw <- allometric_settings(
    replace(settings$arguments, "temperature", list(temperature)), call
  )$thaw
  factor <- function(law) exp(before$laws[[law]][["energy"]] * (thaw - before$thaw))
  factors <- list(
    attack = ifelse(
      web$links$resource %in% web$links$consumer, factor("attack"), factor("grazing")
    ),
    handling_time = factor("handling_time")
  )
  for (name in intersect(attack_columns, names(web$links))) {
    web$links[[name]] <- web$links[[name]] * factors[[name]]
  }
  web
}
