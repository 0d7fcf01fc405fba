# Checking and completing the web and the arguments from which a model is built.

#' Check the arguments of `parameterise()`, and fill the gaps in the web
#' @inheritParams parameterise
#' @param efficiency As in `parameterise()`, or `NULL` for the links' own and otherwise its default.
#' @inheritParams refuse
#' @return List of the completed `web`, the `core` and `settings` that C++ takes, the `response`,
#'   the `method` and `notes`.
#' @noRd
balance_inputs <- function(web, response, biomass, efficiency, self_limitation, loops, preference,
                           metabolism, competition, saturation, hill, basal_fill, max_feeding,
                           max_ratio, method, self_regulation, call = caller_env()) {
  usual <- formals(parameterise)
  methods <- core_choices$balance
  check_choice(method, methods, call = call)
  if (rlang::is_formula(response)) {
    refuse("A formula as {.arg response} is for {.fn flow_model}, where you give the rates.", call)
  }
  if (identical(response, "arena")) refuse_unbalanced_web(call)
  check_choice(response, c("type1", "type2", "type3"), call = call)
  check_choice(loops, c("damp", "error"), call = call)
  check_choice(preference, c("biomass", "numbers", "weight"), call = call)
  names <- web$species$species
  efficiency <- link_efficiencies(efficiency, web, usual$efficiency, call)
  own_rates <- web$species[["metabolic_rate"]]
  named <- names %in% (names(metabolism) %||% if (!is.null(metabolism)) names)
  if (!all(named) && is.numeric(own_rates)) {
    check_numbers(
      own_rates[!named],
      above = 0, labels = names[!named], arg = "web$species$metabolic_rate", call = call
    )
    metabolism <- check_per_species(
      metabolism %||% own_rates, names,
      above = 0, default = own_rates, arg = "metabolism", call = call
    )
    named[] <- TRUE
  }
  linked <- names %in% c(web$links$resource, web$links$consumer)
  needs_mass <- any(linked & !named) || preference == "numbers"
  ready <- complete_web(web, needs_mass, call)
  web <- ready$web
  per_species <- function(x, ..., arg = caller_arg(x)) {
    check_per_species(x, names, ..., arg = arg, call = call)[ready$kept]
  }
  usual_hill <- if (response == "type3") 2 else 1
  own_biomass <- web$species$biomass
  core <- core_web(web)
  implied <- cpp_usual_balance(core)
  settings <- list(
    biomass = if (!is.null(biomass)) {
      # Measured biomasses stay. Beside them, a biomass of 1 would mean nothing.
      if (!is.null(names(biomass)) && !all(is.na(own_biomass))) {
        refuse_culprits(
          setdiff(web$species$species[is.na(own_biomass)], names(biomass)),
          "Neither the web nor {.arg biomass} has a biomass for",
          "Name them too, or let {.fn mass_balance} estimate them.", call
        )
      }
      unnamed <- replace(rep(1, length(names)), ready$kept, given_or(own_biomass, 1))
      per_species(biomass, above = 0, default = unnamed)
    } else {
      implied$biomass
    },
    metabolism = if (is.null(metabolism)) {
      implied$metabolism
    } else {
      from_mass <- if (needs_mass) implied$metabolism else 1
      unnamed <- replace(rep(1, length(names)), ready$kept, from_mass)
      per_species(metabolism, above = 0, default = unnamed)
    },
    self_limitation = per_species(self_limitation, min = 0, default = usual$self_limitation),
    basal_fill = per_species(basal_fill, min = 0, below = 1, default = usual$basal_fill),
    saturation = per_species(saturation, above = 0, below = 1, default = usual$saturation) *
      (response != "type1"),
    hill = per_species(hill %||% usual_hill, min = 1, max = 10, default = usual_hill, arg = "hill"),
    efficiency = efficiency, damp_loops = loops == "damp", method = match(method, methods),
    max_ratio = check_number(max_ratio, above = 1, infinite = TRUE, call = call),
    max_feeding = if (!is.null(max_feeding)) {
      per_species(max_feeding, above = 0, infinite = TRUE, default = Inf)
    }
  )
  regulated <- if (!identical(self_regulation, 0)) {
    per_species(self_regulation, min = 0, max = 1, default = usual$self_regulation)
  }
  # A `self_regulation` of 0 is left out, so that the settings match those of saved checkpoints that
  # do not have it.
  if (any(regulated > 0)) settings$self_regulation <- regulated
  core["weight"] <- list(switch(preference,
    weight = link_weights(web, call),
    numbers = core$mass[core$resource]^-settings$hill[core$consumer]
  ))
  unknown <- is.na(own_biomass)
  notes <- c(
    ready$notes,
    if (is.null(biomass) && any(unknown) && !all(unknown)) {
      text_of(c(
        "Every biomass was set to 1, because the web has none for",
        "{.val {few(web$species$species[unknown])}}. `mass_balance(web)` keeps the known ones.",
        "Or give `biomass`."
      ))
    },
    if (response == "type1" && !identical(saturation, usual$saturation)) {
      text_of("Linear feeding has no `saturation`. To use it, set `response = \"type2\"`.")
    },
    if (preference != "weight" && !all(is.na(web$links[["weight"]]))) {
      text_of(c(
        "The links' weights were not used. If they are diets or flows, `mass_balance(web)` keeps",
        "them; if preferences, set `preference = \"weight\"`."
      ))
    } else if (preference == "weight") {
      text_of("The weights were taken as preferences. `mass_balance(web)` keeps diets and flows.")
    },
    unused_budget(web),
    if (is.null(metabolism)) {
      unused_columns(web, c(
        metabolic_rate = "It must hold numbers.",
        metabolic_type = "{.fn add_physiology} turns it into rates."
      ))
    },
    unused_for(self_limitation, !names %in% web$links$consumer, names, "is set by `basal_fill`"),
    unused_for(self_regulation, !names %in% web$links$consumer, names, "is set by `basal_fill`"),
    unused_for(basal_fill, names %in% web$links$consumer, names, "is for basal species")
  )
  inputs <- list(
    web = web, core = core, response = response, method = method, notes = as.character(notes),
    settings = c(settings, competing_pairs(competition, names, ready$kept, call))
  )
  check_method_fits(inputs, call)
  inputs
}

#' `balance_inputs()` for some arguments of `parameterise()`, with its defaults for the rest
#' @param web A checked web.
#' @param given Named list.
#' @inheritParams refuse
#' @noRd
given_balance_inputs <- function(web, given, call) {
  arguments <- as.list(formals(parameterise))
  if (any(c("vulnerability", "respiration") %in% names(given))) refuse_unbalanced_web(call)
  if (!isFALSE(given[["stanzas"]] %||% FALSE)) refuse_unbalanced_stanzas(call)
  given$stanzas <- NULL
  arguments[c("web", "...", "vulnerability", "respiration", "stanzas")] <- NULL
  arguments["efficiency"] <- list(NULL)
  arguments[names(given)] <- given
  do.call(balance_inputs, c(list(web), arguments, call = call), quote = TRUE)
}

#' Refuse the arguments that only a balanced web takes
#' @inheritParams refuse
#' @noRd
refuse_unbalanced_web <- function(call = caller_env()) {
  refuse(c(
    "The foraging arena, {.arg vulnerability} and {.arg respiration} need a balanced web.",
    i = "Use {.code parameterise(mass_balance(web), ...)}."
  ), call)
}

#' Refuse settings that the chosen method cannot honour
#' @param inputs List from `balance_inputs()`.
#' @inheritParams refuse
#' @noRd
check_method_fits <- function(inputs, call) {
  settings <- inputs$settings
  if (inputs$method != "balance" && settings$max_ratio < Inf) {
    refuse("{.arg max_ratio} needs {.code method = \"balance\"}.", call)
  }
  if (inputs$method != "repair") {
    if (inputs$response == "type1" && !is.null(settings$max_feeding)) {
      refuse(c(
        "Linear feeding has no {.arg max_feeding}.",
        i = "Use {.code response = \"type2\"}, or {.code method = \"repair\"} for a ceiling."
      ), call)
    }
    return()
  }
  if (is.null(settings$max_feeding)) refuse("The repair needs {.arg max_feeding}.", call)
  crowded <- any(settings$self_limitation > 0, settings$strength > 0)
  if (inputs$response != "type1" || any(settings$hill != 1) || crowded) {
    refuse(c(
      "The repair is only defined for linear feeding without self-limitation or competition.",
      i = "Leave those arguments out, or use {.arg max_ratio} with {.code method = \"balance\"}."
    ), call)
  }
  groups <- cpp_loop_groups(inputs$core)
  looped <- groups[inputs$core$resource] == groups[inputs$core$consumer]
  if (any(looped)) {
    refuse(c(
      "The repair needs a web without loops: {.val {few(link_labels(inputs$web$links)[looped])}}.",
      i = "Cut them with {.code break_loops(web)}."
    ), call)
  }
}

#' Drop the species without links, and fill in missing masses
#' @param web A checked web.
#' @param needs_mass Flag.
#' @inheritParams refuse
#' @return List of the `web`, which species are `kept`, and `notes`.
#' @noRd
complete_web <- function(web, needs_mass = TRUE, call = caller_env()) {
  if (nrow(web$links) == 0) {
    refuse(c("{.arg web} has no links.", i = "A model needs at least one feeding link."), call)
  }
  names <- web$species$species
  kept <- names %in% web$links$resource | names %in% web$links$consumer
  notes <- as.character(warn_of_fed_detritus(web))
  if (!all(kept)) {
    web$species <- plain_table(web$species[kept, , drop = FALSE])
    dropped <- text_of("Dropped {sum(!kept)} species with no link: {.val {few(names[!kept])}}.")
    notes <- c(notes, dropped)
  }
  if (needs_mass && anyNA(web$species$mass)) {
    filled <- fill_masses(web, call)
    web$species$mass <- filled$mass
    notes <- c(notes, filled$notes)
  }
  list(web = web, kept = kept, notes = notes)
}

#' A mass for every species
#' @inheritParams complete_web
#' @return List of `mass` and `notes`.
#' @noRd
fill_masses <- function(web, call = caller_env()) {
  mass <- as.double(web$species$mass)
  known <- !is.na(mass)
  if (!any(known)) {
    notes <- text_of("The web has no masses, so every species was given mass 1.")
    return(list(mass = rep(1, length(mass)), notes = notes))
  }
  names <- web$species$species
  basal <- !known & !names %in% web$links$consumer
  consumers <- !known & !basal
  mass[basal] <- min(mass[known])
  if (any(consumers)) {
    level <- round(web_levels(core_web(web), call = call))
    level[is.na(level)] <- 2
    for (own in unique(level[consumers])) {
      distance <- abs(level[known] - own)
      mass[consumers & level == own] <- exp(mean(log(mass[known][distance == min(distance)])))
    }
  }
  list(mass = mass, notes = c(
    if (any(basal)) {
      text_of(c(
        "Basal species without a mass got the smallest known, {signif(mass[basal][1], 3)}:",
        "{.val {few(names[basal])}}."
      ))
    },
    if (any(consumers)) {
      text_of(c(
        "Consumers without a mass got the geometric mean of the species nearest in trophic level:",
        "{.val {few(names[consumers])}}."
      ))
    }
  ))
}

#' An efficiency for each link
#' @param efficiency Any value; `NULL` for the links' own.
#' @param web A checked web.
#' @param usual Numbers, one or one for each link: for links whose efficiency is not given.
#' @inheritParams refuse
#' @noRd
link_efficiencies <- function(efficiency, web, usual, call = caller_env()) {
  links <- web$links
  names <- web$species$species
  values <- as.double(links[["efficiency"]] %||% rep(NA, nrow(links)))
  values[is.na(values)] <- rep_len(usual, nrow(links))[is.na(values)]
  if (is.matrix(efficiency)) {
    values <- check_species_matrix(efficiency, names, call = call)[link_keys(links, names)]
  } else if (is.numeric(efficiency) && !is.null(names(efficiency))) {
    check_species(names(efficiency), names, arg = "efficiency", call = call)
    given <- match(links$resource, names(efficiency))
    values[!is.na(given)] <- efficiency[given[!is.na(given)]]
  } else if (!is.null(efficiency)) {
    check_numbers(efficiency, above = 0, max = 1, call = call)
    if (!length(efficiency) %in% c(1, nrow(links))) {
      refuse(c(
        "{.arg efficiency} has {length(efficiency)} values for {nrow(links)} link{?s}.",
        i = "Give one value, one for each link, a vector named by resource, or a matrix."
      ), call)
    }
    values <- rep_len(efficiency, nrow(links))
  }
  if (nrow(links) == 0) {
    return(values)
  }
  check_numbers(
    values,
    above = 0, max = 1, labels = link_labels(links), arg = "efficiency", call = call
  )
}

#' Competition as `affected` and `competitor` positions among the species kept, and `strength`
#' @param competition Any value.
#' @param names Character vector: the user's species.
#' @param kept Logical vector over `names`.
#' @inheritParams refuse
#' @noRd
competing_pairs <- function(competition, names, kept = TRUE, call = caller_env()) {
  if (is.null(competition)) {
    return(list(affected = integer(), competitor = integer(), strength = numeric()))
  }
  if (is.matrix(competition)) {
    cells <- check_species_matrix(competition, names, call = call)
    at <- which(is.na(cells) | cells != 0, arr.ind = TRUE)
    competition <- data.frame(
      species = names[at[, 1]], competitor = names[at[, 2]], strength = cells[at]
    )
  }
  columns <- c("species", "competitor", "strength")
  if (!is.data.frame(competition) || !all(columns %in% names(competition))) {
    refuse("{.arg competition} must be a matrix, or a data frame of {.field {columns}}.", call)
  }
  if (nrow(competition) == 0) {
    return(competing_pairs(NULL))
  }
  ends <- lapply(competition[columns[1:2]], as.character)
  check_species(unique(unlist(ends)), names, arg = "competition", call = call)
  labels <- paste(ends$species, "with", ends$competitor)
  strength <- check_numbers(
    competition$strength,
    min = 0, labels = labels, arg = "competition", call = call
  )
  wrong <- ends$species == ends$competitor | duplicated(as.data.frame(ends))
  if (any(wrong)) {
    refuse(c(
      "{.arg competition} has repeated pairs or self-pairs: {.val {few(labels[wrong])}}.",
      i = "Give each pair once, and use {.arg self_limitation} within a species."
    ), call)
  }
  ends <- lapply(ends, match, names[kept])
  inside <- !is.na(ends$species) & !is.na(ends$competitor)
  list(
    affected = ends$species[inside], competitor = ends$competitor[inside],
    strength = strength[inside]
  )
}
