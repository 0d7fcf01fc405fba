#' Parameterise a web at a steady state
#'
#' Finds the feeding rates that make the given biomasses a steady state, by the method of Pimenov
#' (2022): from the top of the web down, each consumer assimilates just what it loses to metabolism
#' and to its own consumers, and each basal species grows logistically just fast enough. Every
#' species therefore coexists at the steady state; whether that state is stable is for [stability()]
#' to say.
#'
#' Diets are derived from the biomasses, so the web's own biomasses are used only if every species
#' has one. To keep measured diets, flows or some of the biomasses, and to recycle detritus, pass
#' the web through [mass_balance()] first. The model then keeps the balanced web's flows, as
#' [balanced-models] describes. For a balanced web, only `response`, `saturation`, `hill`,
#' `basal_fill`, `self_regulation`, `vulnerability`, `respiration` and `stanzas` apply.
#'
#' @section Loops:
#' Loops and cannibals are solved for exactly. A loop can eat more than it yields: a cannibal that
#' takes half its diet from its own kind, at an efficiency of 0.45, loses more biomass than it
#' gains. No steady state then exists, so by default the loops are damped.
#'
#' Damping weakens each link in a loop whose resource is no nearer to a basal species than its
#' consumer is. The preferences of all such links are halved together, until no loop feeds back more
#' than half of a demand for food. Precisely, the matrix of diet shares over efficiencies must have
#' a spectral radius of at most 0.5. The factors are in `$links$damping`.
#'
#' @section Self-regulation:
#' By default a consumer's losses do not depend on its density. Consumers with proportional diets
#' can then stand in for one another, so many real webs come out neutrally stable. That result says
#' more about the default than about the web. `self_regulation` \eqn{= s} turns the loss \eqn{x B}
#' into \eqn{x B (1 - s + s B / B^*)}{x B (1 - s + s B / B*)}, where \eqn{B^*}{B*} is the steady
#' state. It has no units, and changes no flow at that state.
#'
#' @section Plausible rates:
#' Animals assimilate at most some tens of times what they respire. You get a message if a consumer
#' would need over 1,000 times, and a warning if over 10,000 times. The usual cause is a
#' `self_limitation` that is too large for the size of the biomasses. `self_regulation` has no
#' units, and so avoids this trouble.
#'
#' Pimenov's method lets birds and mammals breed as fast as they respire, which is far too fast. You
#' get a warning of this if the model's unit of time is the year. The model of a
#' [balanced web][balanced-models] does not have the fault.
#'
#' @section Other methods:
#' `method = "naive"` is the paper's comparison: each consumer feeds at 2.5 times its metabolism,
#' whatever it loses, and its intrinsic rate is then chosen to fit. That rate often comes out
#' positive, as if it could live without food; [feasibility()] names such species.
#'
#' `method = "repair"` keeps every feeding rate under the ceiling `max_feeding`. It does so by
#' changing the consumers' biomasses, which may rise or fall a long way. Basal biomasses do not
#' change. The method needs linear feeding, and a web without loops, self-limitation or competition.
#' It treats all trophic levels together, because going layer by layer, as in the paper's section
#' 2.5, lets omnivores exhaust prey at lower levels. The ceiling does not apply to the growth that
#' `basal_fill` adds.
#'
#' @section Gaps in the web:
#' A species with no link is dropped. A basal species without a mass, such as detritus, gets the
#' smallest known mass. A consumer without a mass gets the geometric mean mass of the species
#' nearest in trophic level. In a web with no masses, every species gets mass 1. Each such change is
#' reported and kept in `$notes`.
#'
#' @param web A web, or a model that has one.
#' @param response String: Holling's `"type1"` (linear, as in Lotka-Volterra), `"type2"`
#'   (saturating) or `"type3"` (sigmoid); for a balanced web also Ecosim's foraging `"arena"`.
#' @param biomass Positive numbers: the steady state. `NULL` takes the web's own biomasses where all
#'   are known, and otherwise 1. This and the other values [by species][trophodyn-species] can be
#'   one number, one for each species in order, or a vector that names some or all species.
#' @param efficiency Numbers in (0, 1]: the share of what is eaten that is assimilated. One number,
#'   one for each row of `web$links`, a vector named by resource, or a matrix
#'   `[resource, consumer]`. If not given, the links' own `efficiency` is used where known.
#' @param self_limitation Numbers by species, 0 or more: a consumer loses `self_limitation * B^2`.
#'   For a basal species, `basal_fill` sets this loss instead. Whether a value is small depends on
#'   the units of biomass and time: see "Plausible rates".
#' @param self_regulation Numbers by species, from 0 to 1: the share of a consumer's metabolic loss
#'   that rises with its density. See below.
#' @param loops String: `"damp"`, or `"error"` to refuse a web whose loops allow no steady state.
#' @param ... Must be empty; the later arguments are given by name.
#' @param preference String. A consumer assimilates from each resource in proportion to the
#'   resource's `"biomass"`, to its `"numbers"` (biomass over mass), or to its biomass times the
#'   link's `"weight"`. In each case the abundance is raised to the power `hill`. The amount eaten
#'   is the amount assimilated over the link's efficiency, so a consumer eats more of a poor food.
#' @param metabolism Positive numbers by species: the biomass lost per unit biomass and time. `NULL`
#'   takes the web's `metabolic_rate`, as from [add_physiology()]; else `mass^(-1/4)`, so that the
#'   unit of time is the turnover time of a species of mass 1.
#' @param competition `NULL`, a data frame of `species`, `competitor` and `strength`, or a matrix
#'   `[species, competitor]`: a species loses `strength` times its own and the competitor's biomass.
#' @param saturation Numbers by species in (0, 1): steady-state feeding as a share of its maximum,
#'   for types 2 and 3.
#' @param max_feeding `NULL`, or positive numbers by species: the most that a consumer can
#'   assimilate per unit biomass and time, which then sets its saturation. With `method = "repair"`,
#'   it is the ceiling on assimilation, or on a basal species' gross production, and may be `Inf`.
#' @param max_ratio Number above 1: the most that a consumer may assimilate, as a multiple of its
#'   metabolism. Where more is needed, its metabolism is raised just enough.
#' @param method String: `"balance"`, `"naive"` or `"repair"`; see below.
#' @param hill Numbers by species, 1 or more: the consumers' Hill exponents. `NULL` gives 2 for type
#'   3 and otherwise 1.
#' @param basal_fill Numbers by species, from 0 to below 1: the biomass of a basal species as a
#'   share of its carrying capacity.
#' @param vulnerability Numbers by species, above 1: the largest factor by which a consumer in the
#'   foraging arena can multiply the mortality that it inflicts. It may also be given
#'   [by link][ecosim]: a matrix `[resource, consumer]`, or a data frame of `resource`, `consumer`
#'   and `vulnerability`. Where you give no value, the web's own is used if it has one, and
#'   otherwise the default.
#' @param respiration String: does a balanced web's respiration follow `"intake"` or `"biomass"`?
#'   `NULL` takes `"intake"` for Ecopath and soil webs. For other webs it takes `"biomass"`, but
#'   limits birds and mammals to their [rates of increase][balanced-models].
#' @param stanzas Flag: do a balanced web's [age stanzas][ecosim] grow up and spawn? It may instead
#'   be a data frame that says which groups are stanzas. Or it may be a number from 1 to 10, which
#'   makes the age classes that many times finer.
#' @return A [model][trophodyn-models]. Its `$balance`, and `as.data.frame()`, list by species the
#'   `mass`, the `biomass` and these rates per unit biomass: `metabolism`; `feeding` (assimilation,
#'   or gross production if basal); `predation` (the loss to consumers); and `net_growth` (growth
#'   when rare, without food or consumers).
#' @references Pimenov, A. (2022) Positive steady state in multi-species models of real food webs.
#'   Preprint, Weierstrass Institute, Berlin.
#' @examples
#' model <- parameterise(ythan, response = "type3")
#' stability(model)
#' head(model$balance)
#'
#' # Measured biomasses, without and with a little self-regulation.
#' stability(parameterise(tuesday_lake))
#' stability(parameterise(tuesday_lake, self_regulation = 0.1))
#' @export
parameterise <- function(web, response = "type1", biomass = NULL, efficiency = 0.45,
                         self_limitation = 0, loops = "damp", ..., preference = "biomass",
                         metabolism = NULL, competition = NULL, saturation = 0.5,
                         max_feeding = NULL, hill = NULL, basal_fill = 0.5, max_ratio = Inf,
                         method = "balance", self_regulation = 0, vulnerability = 2,
                         respiration = NULL, stanzas = TRUE) {
  web <- web_of(web, rebuilds = TRUE)
  check_no_dots(...)
  warn_of_species_names(list(max_ratio = max_ratio), web$species$species)
  given <- given_arguments()
  if (!is.null(balance_record(web))) {
    return(parameterise_budget(web, given, environment()))
  }
  if (!missing(vulnerability) || !is.null(respiration)) refuse_unbalanced_web()
  if (!missing(stanzas) && !isFALSE(stanzas)) refuse_unbalanced_stanzas()
  inputs <- balance_inputs(
    web, response, biomass, if (!missing(efficiency)) efficiency %||% NA, self_limitation, loops,
    preference, metabolism, competition, saturation, hill, basal_fill, max_feeding, max_ratio,
    method, self_regulation
  )
  model <- build_balanced(inputs)
  values <- lapply(
    inputs$settings[c("metabolism", "biomass", "basal_fill", "self_limitation")],
    stats::setNames, model$species$species
  )
  values$basal_fill <- values$basal_fill[model$balance$basal]
  values$efficiency <- stats::setNames(inputs$settings$efficiency, web$links$resource)
  with_settings(model, "parameterise", web, given, values)
}

#' @rdname parameterise
#' @export
parameterize <- parameterise

#' Build the model from checked inputs, and report its notes and any implausible rates
#' @inheritParams solve_balance
#' @noRd
build_balanced <- function(inputs, call = caller_env()) {
  model <- balanced_model(inputs, solve_balance(inputs, call))
  inform(model$notes)
  excess <- feeding_excess(model$balance)
  with_notes({
    if (length(excess) > 0) flag_excess(excess, inputs$settings)
    warn_of_pace(model, call = call)
    model
  })
}

#' Solve the balance in C++, or refuse with the species at fault
#' @param inputs List from `balance_inputs()`.
#' @inheritParams refuse
#' @noRd
solve_balance <- function(inputs, call = caller_env()) {
  rates <- cpp_parameterise(inputs$core, inputs$settings)
  if (is.null(rates$fault)) {
    return(rates)
  }
  at <- rates$culprits
  culprits <- inputs$web$species$species[at]
  if (rates$fault == "unreachable") check_fed(inputs$web, at, call)
  refuse(switch(rates$fault,
    loops = c(
      "No steady state exists: the loop of {.val {few(culprits)}} eats more than it yields.",
      i = "Use {.code loops = \"damp\"}, or raise {.arg efficiency}."
    ),
    ratio = c(
      "No metabolic rate keeps the feeding of {.val {few(culprits)}} within {.arg max_ratio}.",
      i = "Raise {.arg max_ratio}, or cut the web's loops with {.code break_loops(web)}."
    ),
    ceiling = c(
      "{.arg max_feeding} is too low for {.val {few(culprits)}}.",
      i = if (inputs$method == "repair") {
        "It must exceed the metabolism of {few(signif(inputs$settings$metabolism[at], 4))}."
      } else {
        "It must exceed the steady-state feeding of {few(signif(rates$feeding[at], 4))}."
      }
    ),
    c(
      "The rates of {.val {few(culprits)}} are too large or too small to be represented.",
      i = "Give masses, biomasses and rates in units nearer to 1."
    )
  ), call, species = culprits)
}

#' Put a solved balance into a model
#' @param inputs List from `balance_inputs()`.
#' @param rates List from `solve_balance()`.
#' @noRd
balanced_model <- function(inputs, rates) {
  web <- inputs$web
  damped <- rates$damping < 1
  naming <- function(changed, text) {
    if (any(changed)) text_of("{text}: {.val {few(web$species$species[changed])}}.")
  }
  notes <- c(
    inputs$notes,
    if (any(damped)) {
      text_of(c(
        "Loops ate more than they yield, so the preference of {sum(damped)} link{?s} in them was",
        "divided by {1 / min(rates$damping)}: {.val {few(link_labels(web$links)[damped])}}."
      ))
    },
    naming(rates$metabolism > inputs$settings$metabolism, "Metabolism was raised for `max_ratio`"),
    naming(rates$biomass != inputs$settings$biomass, "Biomass was moved by the repair"),
    naming(!rates$basal & rates$net_growth >= 0, "Infeasible, as they would live without food")
  )
  regulated <- !rates$basal & rates$net_growth < 0
  rates$net_growth[regulated] <- -rates$model$mortality[regulated]
  balance <- plain_table(c(
    web$species[c("species", "mass")],
    rates[c("basal", "biomass", "metabolism", "feeding", "predation", "net_growth")]
  ), c("species", "basal"))
  numeral <- c(type1 = "I", type2 = "II", type3 = "III")[[inputs$response]]
  naive <- inputs$method == "naive"
  model <- model_from_core(
    rates$model, web$species$species,
    label = paste0(if (naive) "Naive" else "Steady-state", " model, Holling type ", numeral),
    notes = notes, method = if (naive) "naive" else "balanced", web = web, balance = balance
  )
  model$links$damping <- rates$damping
  model
}
