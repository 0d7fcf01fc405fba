#' Models of balanced webs
#'
#' [parameterise()] turns a web from [mass_balance()] into a model whose steady state has the web's
#' biomasses and flows. The result is a [flow model][trophodyn-models] with detritus, imports and
#' catches, and it works in every analysis.
#'
#' @section Feeding:
#' With functional responses of types I to III, feeding is the same as for an unbalanced web, and
#' producers grow logistically. The response `"arena"` is the foraging arena of Ecosim (Walters,
#' Christensen and Pauly 1997). Let a star mark a value in the balance, and let
#' \eqn{y = B / B^*}{y = B / B*} be relative biomass. The flow from resource \eqn{i} to consumer
#' \eqn{j} is then
#' \deqn{Q_{ij} = Q^*_{ij} y_i \phi_j, \quad \phi_j = \frac{V_j y_j}{V_j - 1 + y_j},}{
#'   Q_ij = Q*_ij y_i phi_j,  phi_j = V_j y_j / (V_j - 1 + y_j),}
#' and producers gain their net production times \eqn{\phi}. The `vulnerability` \eqn{V} is the
#' largest factor by which a growing consumer can raise the mortality that it inflicts. Near 1, prey
#' control predators. At large values, feeding is linear. This is Rpath's model with
#' `mhandle = 1e12`. See [ecosim] for age stanzas, rates by link, handling, switching and foraging
#' time.
#'
#' Imported food never runs out. Its flow depends on the consumer's biomass as the consumer's other
#' food does. A link from [add_links()] gets the median `preference` and `gain` of its consumer's
#' other links, unless you give them.
#'
#' @section Losses:
#' Egestion is proportional to intake. Death and export are proportional to biomass. Respiration
#' depends on how the web was balanced:
#'
#' * For Ecopath and soil webs, it is proportional to intake.
#' * For other webs, it is proportional to biomass, except in the species of the next section.
#'
#' The argument `respiration` of [parameterise()] sets one of these rules for all species. A
#' producer's growth is net of its respiration. The losses that are proportional to biomass make up
#' the parameter `mortality`. The argument `self_regulation` makes a share of that mortality
#' density-dependent.
#'
#' Detritus is a non-living [pool][add_pool]. It receives discards, its `supply` from outside, and
#' fixed shares of each group's egestion and mortality. It loses what is eaten of it, and `outflow`
#' times its stock. Some of the outflow may go to other detritus. Mass is conserved: it enters only
#' as imports, and leaves as respiration, landings, exports and accumulation.
#'
#' @section How fast populations grow:
#' Birds and mammals turn only 1 to 3% of what they assimilate into young. If all extra food became
#' biomass, they would breed some 80 times too fast. The model therefore has them respire most of
#' any extra food. With \eqn{A} for what is assimilated and a star for the balanced value,
#' respiration is
#' \deqn{R = R^* y + (1 - p)(A - A^* y).}{R = R* y + (1 - p) (A - A* y).}
#' This changes no flow at the steady state. The share \eqn{p} is chosen so that an unfished
#' population on twice its usual food grows at its maximum rate of increase. Twice the usual food is
#' what a rare consumer eats in the default arena, and what a sated consumer eats at the default
#' `saturation`.
#'
#' | Maximum rate of increase | Used for |
#' |---|---|
#' | the web's column `rate_of_increase`, or `rmax`, in the web's unit of time | any consumer |
#' | \eqn{0.85 M^{-0.32}}{0.85 M^-0.32} a year, for mass \eqn{M} in kg | other birds and mammals |
#'
#' The formula is used only if the web has a `metabolic_type` and was balanced from a
#' `metabolic_rate`. If you supplied the metabolic rates yourself, their unit of time is not known.
#' The rate of increase is then taken in proportion to the metabolic rate.
#'
#' The formula is our regression on the 69 mammals of Hutchings et al. (2012). It predicts 65% of
#' them to within a factor of 3. No birds were tested, and long-lived seabirds are slower still, so
#' give measured rates where you can. If you give [parameterise()] a `respiration`, such as
#' `"biomass"`, no rate of increase is used.
#'
#' The rate of increase is not a hard limit. A population can grow faster if its food more than
#' doubles, if `vulnerability` is below 2, if `saturation` is below 0.5, or if its production per
#' unit biomass in the balance is above that rate. A population that breeds slowly also starves
#' slowly. Any model in years warns if a bird or a mammal, when rare or on twice its food, can grow
#' over 5 times as fast as its rate of increase.
#'
#' @section Further parameters:
#' Each of these has a value for each species. They work in [set_parameters()], the `set` of an
#' [event()], [set_forcing()] and [continuation()].
#'
#' | Parameter | Meaning |
#' |---|---|
#' | `harvest` | fishing mortality: the whole catch divided by biomass |
#' | `discard_limit` | fishing beyond this rate is all landed; by default `1e100`, for no limit |
#' | `accumulation` | net accumulation per unit biomass, removed as a loss; 0 lets a group drift |
#' | `vulnerability`, `usual_biomass` | \eqn{V} and \eqn{B^*}{B*} of the arena |
#' | `imported`, `import_gain` | the food available outside, and the share of it that is gained |
#' | `supply`, `outflow` | the input of detritus from outside, and its rate of loss |
#'
#' Discards stay a constant share of each group's catch, whether the catch comes from `harvest`,
#' from an event or from a fixed [`catch`][drivers]. A `catch` therefore means landings and discards
#' together. An event's `harvest` is added to the model's own. To close a fishery, use
#' `event(time, set = list(harvest = c(Cod = 0)))`.
#'
#' A stock that is rising or falling in the balance has an accumulation. The model removes the
#' accumulation as a loss, so that the stock stays steady. Results warn of this where the
#' accumulation is over 2% of the group's production. Net immigration is treated as a negative
#' accumulation.
#'
#' A producer in the arena has no `growth` or `capacity`. Use `enrichment` to scale its production
#' and biomass. The producer's `intake` is its rate of production. Only its `mortality` limits it
#' once its grazers are gone, and a balance from metabolic rates gives it none. Such a model says
#' so. To ask what the loss of a grazer does in such a web, choose another `response`.
#'
#' @references Hutchings, J. A., Myers, R. A., Garcia, V. B., Lucifora, L. O. and Kuparinen, A.
#'   (2012) Life-history correlates of extinction risk and recovery potential. *Ecological
#'   Applications* 22, 1061-1067.
#'
#'   Walters, C., Christensen, V. and Pauly, D. (1997) Structuring dynamic models of
#'   exploited ecosystems from trophic mass-balance assessments. *Reviews in Fish Biology and
#'   Fisheries* 7, 139-172.
#' @examples
#' example <- function(name) system.file("extdata", name, package = "trophodyn")
#' bay <- mass_balance(read_foodweb(example("bay-diets.csv"), example("bay-groups.csv")))
#' model <- parameterise(bay, "arena")
#' stability(model)
#' closed <- set_parameters(model, harvest = c(Cod = 0))
#' round(equilibrium(closed) / equilibrium(model), 2)
#' @name balanced-models
NULL

# The arguments of parameterise() that apply to a balanced web.
budget_arguments <- c(
  "response", "saturation", "hill", "basal_fill", "self_regulation", "vulnerability", "respiration",
  "stanzas"
)
budget_responses <- c(
  type1 = "Holling type I", type2 = "Holling type II", type3 = "Holling type III",
  arena = "foraging arena"
)
# These balances start from measured production, so their respiration follows intake.
methods_with_production <- c("ecopath", "soil")

#' `parameterise()` for a balanced web
#' @param web A checked web with a `balance_record()`.
#' @param given Named list: the arguments that the user gave.
#' @inheritParams refuse
#' @noRd
parameterise_budget <- function(web, given, call) {
  web <- with_given_stanzas(web, given[["stanzas"]], call)
  budget <- core_budget(web, call)
  with_notes({
    rules <- budget_rules(web, budget, given, call)
    made <- cpp_budget_model(budget, rules)
    tell_of_budget_model(web, budget, made$model, rules)
    tell_of_scenario(web, rules$arena, call)
    model <- model_of_budget(web, budget, made, rules, call)
    names(rules$basal_fill) <- web$species$species
    is_metabolic <- balance_record(web)$method == "metabolic"
    values <- Filter(length, list(
      basal_fill = rules$basal_fill[model$species$growth > 0],
      efficiency = if (is_metabolic && !is.null(web$links$efficiency)) {
        stats::setNames(web$links$efficiency, web$links$resource)
      }
    ))
    model <- with_settings(model, "parameterise", web, given, values)
    warn_of_pace(model, call = call)
    model
  })
}

#' The settings that `read_budget_rules()` takes in C++
#' @inheritParams parameterise_budget
#' @param budget List from `core_budget()`.
#' @noRd
budget_rules <- function(web, budget, given, call) {
  idle <- setdiff(names(given), budget_arguments)
  if (length(idle) > 0) {
    refuse(c(
      "{.arg {idle}} cannot be used on a balanced web, whose biomasses and flows are settled.",
      i = "To change the flows, use {.fn mass_balance}. To add self-limitation and keep the flows,
           use {.arg self_regulation}."
    ), call)
  }
  usual <- formals(parameterise)
  value <- function(name) given[[name]] %||% usual[[name]]
  response <- check_choice(value("response"), names(budget_responses), "response", call)
  names <- web$species$species
  by_species <- function(name, ..., default = usual[[name]]) {
    values <- given[[name]] %||% default
    check_per_species(values, names, ..., default = default, arg = name, call = call)
  }
  arena <- response == "arena"
  unused <- if (arena) {
    c("saturation", "basal_fill")
  } else {
    c("vulnerability", if (response == "type1") "saturation")
  }
  unused <- intersect(unused, names(given))
  if (length(unused) > 0) {
    add_note("Did not use {.arg {unused}}: {.val {response}} feeding has none.")
  }
  eats <- names %in% web$links$consumer
  dead <- !web$species$living
  by_link <- if (is_by_link(given$vulnerability, web)) given$vulnerability
  if (!is.null(by_link)) given$vulnerability <- NULL
  for (text in c(
    unused_for(given$self_regulation, !eats, names, "is for consumers", "self_regulation"),
    unused_for(given$vulnerability, dead, names, "goes by consumer", "vulnerability"),
    unused_for(given$basal_fill, eats, names, "is for producers", "basal_fill")
  )) {
    add_note("{text}")
  }
  follows <- if (balance_record(web)$method %in% methods_with_production) "intake" else "biomass"
  follows <- given$respiration %||% follows
  check_choice(follows, c("intake", "biomass"), "respiration", call)
  rules <- list(
    response = response, arena = arena, respiration_follows_intake = follows == "intake",
    saturation = by_species("saturation", above = 0, below = 1) * response %in% c("type2", "type3"),
    hill = by_species("hill", min = 1, max = 10, default = if (response == "type3") 2 else 1),
    basal_fill = by_species("basal_fill", min = 0, below = 1),
    self_regulation = by_species("self_regulation", min = 0, max = 1),
    vulnerability = by_species(
      "vulnerability",
      min = least_vulnerability,
      default = if (arena) stated_vulnerability(web, call) else usual$vulnerability
    )
  )
  rules$rate_of_increase <- budget_increase(web, budget, given$respiration, call)
  further <- list(stanzas = stanza_term(web, given[["stanzas"]], call))
  own_pace <- identical(given$respiration, "biomass") | !is.na(measured_increase(web, call))
  note_species(
    names[intersect(which(own_pace), further$stanzas$stanzas)],
    "A stanza grows and breeds as its ages allow, whatever the {.arg respiration} or the
     {.field rate_of_increase}:"
  )
  if (arena) further <- c(further, arena_settings(web, rules, given$vulnerability, by_link, call))
  rules$further <- placed_terms(Filter(Negate(is.null), further), names)
  rules
}

#' Put what `cpp_budget_model()` gives into a model
#' @inheritParams parameterise_budget
#' @param budget,rules,made Lists: the two arguments of `cpp_budget_model()`, and its result.
#' @noRd
model_of_budget <- function(web, budget, made, rules, call) {
  names <- web$species$species
  values <- made$model
  named <- function(routes) {
    list(from = names[routes$from], pool = names[routes$pool], share = routes$share)
  }
  pools <- names[!budget$living]
  discards <- length(made$discarded$from) > 0
  terms <- list(
    list(
      kind = "balanced_feeding", arena = rules$arena, routes = named(made$egested),
      columns = c("imported", "import_gain", if (rules$arena) c("vulnerability", "usual_biomass"))
    ),
    c(
      list(kind = "harvest", columns = c("harvest", if (discards) "discard_limit")),
      if (discards) list(routes = named(made$discarded))
    ),
    if (!is.null(values[["accumulation"]])) list(kind = "accumulation", columns = "accumulation"),
    if (length(pools) > 0) list(kind = "pool", species = pools, columns = c("supply", "outflow")),
    if (length(pools) > 0) list(kind = "recycling", routes = named(made$dead))
  )
  terms <- c(terms[lengths(terms) > 0], further_terms(rules$further, names, budget, made))
  model <- model_from_core(
    values, names,
    label = paste("Steady-state model of a balanced web,", budget_responses[[rules$response]]),
    method = "balanced", web = web, balance = budget_rates(web, budget, values)
  )
  columns <- unlist(lapply(terms, `[[`, "columns"))
  model$species[columns] <- values[columns]
  columns <- unlist(lapply(terms, `[[`, "link_columns"))
  model$links[columns] <- values[columns]
  model[c("terms", "parameters")] <- list(terms, list())
  if (isTRUE(rules$further[["ewe"]])) model$terms[[1]]$ewe <- TRUE
  model <- with_balanced_biomass(model)
  if (!all(is.finite(unlist(values))) || !all(values$preference > 0)) {
    refuse(c("The rates are too large or too small.", i = "Use units nearer to 1."), call)
  }
  model
}

#' A model's `$balance`, with the same columns as for a plain web
#' @inheritParams model_of_budget
#' @param values List: the model's parameters.
#' @noRd
budget_rates <- function(web, budget, values) {
  core <- budget$web
  eats <- sum_by(core$weight, core$consumer, core$size)
  rate <- function(flow) ifelse(budget$living & flow > 0, flow / budget$biomass, NA_real_)
  plain_table(list(
    species = web$species$species, basal = eats == 0, mass = as.double(web$species$mass),
    biomass = budget$biomass, metabolism = rate(budget$respiration),
    feeding = rate(eats + budget$import - budget$egestion),
    predation = sum_by(core$weight, core$resource, core$size) / budget$biomass,
    net_growth = values$growth - values$mortality - values$harvest
  ))
}

#' Say what a model of a balanced web assumes
#' @inheritParams budget_rates
#' @inheritParams model_of_budget
#' @noRd
tell_of_budget_model <- function(web, budget, values, rules) {
  names <- web$species$species
  through <- budget$import + sum_by(budget$web$weight, budget$web$consumer, length(names))
  drifting <- names[abs(budget$accumulation) > 1e-6 * through]
  stanzas <- rules$further[["stanzas"]]
  drifting <- union(drifting, names[stanzas$stanzas[stanzas$increase != 0]])
  if (length(drifting) > 0) {
    add_note(c(
      "Held the accumulation of {.val {few(drifting)}} as a loss, so that the model rests.",
      "Setting their {.field accumulation} to 0 with {.fn set_parameters} lets them drift."
    ))
  }
  note_species(names[budget$export < 0], "Net immigration is held as a negative accumulation in")
  if (rules$arena) {
    is_producer <- web$species$living & !seq_along(names) %in% budget$web$consumer
    note_species(
      names[is_producer & values$mortality + values$harvest + values$self_limitation == 0],
      "These producers are lost only to grazers, and without them would grow for ever. With
       {.code response = \"type2\"} they would have a capacity:"
    )
  } else {
    best <- values$intake * values$import_gain * values$imported /
      (values$half_saturation + values$handling * values$imported)
    note_species(
      names[best > values$mortality + values$harvest & values$self_limitation == 0],
      "Imported food alone could feed these without limit, which {.code \"arena\"} would prevent:"
    )
  }
}
