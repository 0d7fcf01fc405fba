#' Balance a web's flows, keeping what was measured
#'
#' Finds flows at which each compartment gains as much as it loses. The input can be metabolic
#' rates, the death rates of a soil web, an Ecopath model or measured flows. Known biomasses are
#' never changed, and missing values are estimated. Messages say what was solved, estimated and
#' changed. [parameterise()] then gives a model whose steady state has these biomasses and flows.
#'
#' # Kinds of input
#'
#' There are four methods. Unless you give `method`, the names of the columns of `web$species`
#' decide which is used. Case and units in those names do not matter.
#'
#' **`"metabolic"`** needs masses or metabolic rates, as from [add_physiology()]. Each consumer
#' assimilates enough to cover its respiration and its losses to predators. It egests the rest of
#' what it eats. The flows are those of `fluxweb::fluxing(ef.level = "prey")`.
#'
#' **`"soil"`** needs `mortality` (deaths per unit biomass and time), `assimilation` and
#' `production_efficiency`. Each consumer's production covers its deaths and what is eaten of it
#' (Hunt et al. 1987).
#'
#' Both of these methods accept known flows in the columns `catch` and `export`. They also accept
#' imported food in the column `import`, on the same scale as the diet shares in `weight`. Detritus
#' gets whatever outside input or outflow it needs to balance.
#'
#' **`"ecopath"`** takes the model that [read_foodweb()] reads, or these columns:
#'
#' | Column | Holds |
#' |---|---|
#' | `biomass`, `EE` | one of the two for each living group; the other is solved for |
#' | `PB`, `QB`, `ProdCons` | two of the three for a consumer, and `PB` for a producer |
#' | `Type` | 0 consumer, 1 producer, between them a mixotroph, 2 detritus |
#' | `Unassim` | the share of consumption that is egested |
#' | `import` | the share of the diet that comes from outside |
#' | `landings`, `discards`, `BioAcc`, `emigration`, `immigration`, `DetInput` | flows |
#' | `accumulation_rate`, `emigration_rate` | flows per unit biomass |
#' | `primary_share` | the share of its production that a consumer makes itself |
#' | `discard fate: X` | the share of the discards that reaches the detritus X |
#'
#' A model that does not balance gives an error. The error names each group at fault, its largest
#' consumers, and the changes that would balance it. The error's field `faults` has every fault as a
#' table. Other rules are:
#'
#' * A diet that sums to within 0.1% of 1 is used as it is. One within 5% is rescaled.
#' * If a group has both `biomass` and `EE`, both are kept, and any imbalance becomes accumulation.
#' * A consumer's missing `QB` is solved from a prey whose biomass, `PB` and `EE` are known.
#' * A mixotroph eats the share 1 - `Type` of its `QB`, as in Rpath.
#'
#' **`"network"`** takes measured flows as the links' weights, with the species' columns `import`,
#' `export` and `respiration`. If one of these three is `NA` or absent, it is estimated so as to
#' balance its compartment. Give flows into a detritus X as links, or as a column `to: X`. Any
#' imbalance that is left is removed by rescaling all flows as little as possible, as measured by
#' relative entropy (Osborne 1960). The largest changes are reported.
#'
#' # Age stanzas
#'
#' In an Ecopath model, groups with the same `StanzaGroup` are the age groups (stanzas) of one
#' stock. A stanza's `PB` is its total mortality. Give the biomass and `QB` of one stanza, the
#' leading one, and leave those of the other stanzas `NA`. The missing values are worked out from a
#' stable age distribution, by month, as in Rpath. The column `QB` keeps its `NA`s, so look for the
#' result in `consumption`.
#'
#' | Column | Holds |
#' |---|---|
#' | `First` | the stanza's first age in months, which is 0 for the youngest |
#' | `Leading` | `TRUE` for the leading stanza; by default the oldest that has a biomass |
#' | `VBGF_Ksp`, `VBGF_d` | von Bertalanffy's K per year, and [its exponent][ecosim] (default 2/3) |
#' | `BAB` | the stock's rate of increase; it shapes the age distribution, and enters no `EE` |
#'
#' In a model of the web, the stanzas [grow up and spawn][ecosim].
#'
#' # Detritus
#'
#' A compartment is detritus if its `living` is `FALSE`, its `Type` is 2 or its `metabolic_type`
#' says so. If those columns do not say, a compartment is detritus when it eats nothing and has a
#' name such as "Detritus" or "POM". A link into detritus is not feeding, and is moved out of
#' `$links`.
#'
#' A column `fate: X` gives the share of each group's egestion and deaths that reaches the detritus
#' X. In the row of another detritus, it gives the share of that detritus' surplus. Without such
#' columns, egestion and deaths are shared equally among the detritus compartments.
#'
#' # Missing biomasses
#'
#' With metabolic or soil input, a missing biomass is estimated by the first rule that applies:
#'
#' 1. It is `abundance` times `mass`.
#' 2. It follows the web's own regression of log biomass on log mass, if at least five species have
#'    both and their masses differ by more than a factor of e.
#' 3. It is the geometric mean of the other biomasses.
#'
#' Detritus, a basal species without a mass and any compartment of a network are treated
#' differently. Their missing biomass is their throughflow divided by `turnover`. This guess changes
#' no flow. Where diets follow preference times biomass, the share of such a resource in a diet is
#' set by its preference alone.
#'
#' # Editing a balanced web
#'
#' Edit the input columns, and call `mass_balance()` again. Until you do, [parameterise()] refuses
#' the web. Five columns look like inputs but are results. If your inputs had these names, they were
#' renamed, so edit the column on the right:
#'
#' | Result | Input |
#' |---|---|
#' | `catch` | `landings` |
#' | `import` | `given_import` |
#' | `export` | `emigration` |
#' | `accumulation` | `BioAcc` |
#' | `ecotrophic_efficiency` | `EE` |
#'
#' The method `"network"` renames nothing, and starts again from the balanced flows.
#'
#' @param web A web, or a model that has one. A web that is already balanced is balanced again from
#'   its inputs.
#' @param weights String: what the links' `weight` is. `"flow"` is the amount eaten, `"diet"` the
#'   share of what the consumer eats, and `"preference"` a factor on the resource's biomass. `NULL`
#'   works it out from the data, and gives an error if the data are ambiguous. Without weights, each
#'   resource is eaten in proportion to its biomass.
#' @param ... Must be empty; the later arguments are given by name.
#' @param method String: `"metabolic"`, `"soil"`, `"ecopath"` or `"network"`. `NULL` chooses by the
#'   web's columns.
#' @param metabolism,efficiency,loops As in [parameterise()]. For `metabolism` and `efficiency`,
#'   `NULL` takes the web's own values, or else the defaults of [parameterise()]. These two apply
#'   only to the metabolic method. `loops` applies to the soil method too.
#' @param turnover Positive numbers by species: throughflow per unit biomass, used to guess missing
#'   biomasses. With `NULL`, Ecopath's detritus uses its `PB`, or else 0.5. In the other methods,
#'   `NULL` takes the median turnover of the compartments of the same kind: producers, consumers or
#'   detritus.
#' @param unassimilated Numbers by species, from 0 to below 1: the share of its intake that a
#'   consumer egests. `NULL` takes the web's `Unassim`, or else 0.2. In a network, a consumer's flow
#'   to detritus counts as egestion up to this share of its intake, and the rest counts as death.
#' @return A web, whose balance [write_foodweb()] can save. `$links$flow` is what is eaten along
#'   each link. `$species` keeps its inputs and gains these columns, with flows per unit time:
#'
#'   | Column | Holds |
#'   |---|---|
#'   | `living`, `biomass`, `estimated` | is it alive; its biomass; was the biomass estimated? |
#'   | `import` | gross production, imported food, or an outside input of detritus |
#'   | `consumption` | all that it eats, imports included |
#'   | `egestion`, `respiration`, `production` | where consumption goes |
#'   | `predation`, `catch`, `death`, `export`, `accumulation` | where production goes |
#'   | `ecotrophic_efficiency` | the share of production that is used, or of detritus eaten |
#'   | `to: X`, `discards: X` | the egestion and death, and the discards, that reach X |
#'   | `balanced_from`, `biomass_estimate`, `input_check`, `result_check` | for internal use |
#'
#'   `catch` includes discards. For detritus, `production` is its inflow, and `death` is what it
#'   passes to other detritus. `as.data.frame(web, table = "fates")` gives the share of each group's
#'   production that goes each way. [autoplot()][autoplot.foodweb] draws the flows.
#' @references
#' Christensen, V. and Pauly, D. (1992) ECOPATH II. *Ecological Modelling* 61, 169-185.
#'
#' Gauzens, B. et al. (2019) fluxweb. *Methods in Ecology and Evolution* 10, 270-279.
#'
#' Hunt, H. W. et al. (1987) The detrital food web in a shortgrass prairie. *Biology and Fertility
#' of Soils* 3, 57-68.
#'
#' Osborne, E. E. (1960) On pre-conditioning of matrices. *Journal of the ACM* 7, 338-345.
#' @seealso `vignette("ecopath")`, and [balanced-models] for the dynamics.
#' @examples
#' estuary <- mass_balance(add_physiology(ythan, temperature = 10))
#' estuary
#'
#' example <- function(name) system.file("extdata", name, package = "trophodyn")
#' bay <- mass_balance(read_foodweb(example("bay-diets.csv"), example("bay-groups.csv")))
#' as.data.frame(bay, table = "fates")
#' autoplot(bay)
#' @concept Ecopath
#' @concept energy flux
#' @concept stanza
#' @export
mass_balance <- function(web, weights = NULL, ..., method = NULL, metabolism = NULL,
                         efficiency = NULL, turnover = NULL, unassimilated = NULL, loops = "damp") {
  call <- environment()
  web <- web_of(web, rebuilds = TRUE)
  check_no_dots(...)
  if (!is.null(weights)) check_choice(weights, c("flow", "diet", "preference"))
  if (!is.null(method)) check_choice(method, names(balance_methods))
  check_choice(loops, c("damp", "error"))
  if (nrow(web$links) == 0) refuse("{.arg web} has no links.")
  given <- list(
    metabolism = metabolism, efficiency = efficiency, unassimilated = unassimilated,
    loops = if (!missing(loops)) loops
  )
  given <- names(Filter(Negate(is.null), given))
  web <- with_notes({
    plan <- plan_balance(web, method, weights, call)
    idle <- setdiff(given, balance_methods[[plan$method]]$arguments)
    if (length(idle) > 0) {
      refuse(c(
        "{.arg {idle}} {?has/have} no part in {balance_methods[[plan$method]]$title}.",
        i = "Leave {cli::qty(idle)}{?it/them} out, or choose another {.arg method}."
      ), call)
    }
    web <- plan$web
    names <- web$species$species
    # `unassimilated` and `turnover` are stored as columns, so that balancing again gives the same
    # result.
    keep <- function(column, values, named) {
      own <- input_numbers(web$species, column, call = call)
      ifelse(names %in% (named %||% names), values, own)
    }
    if (!is.null(unassimilated)) {
      values <- check_per_species(
        unassimilated, names,
        min = 0, below = 1, default = 0, call = call
      )
      web$species <- name_inputs(web$species, "Unassim")
      web$species$Unassim <- keep("Unassim", values, names(unassimilated))
    }
    if (!is.null(turnover)) {
      values <- check_per_species(turnover, names, above = 0, default = 1, call = call)
      web$species$stated_turnover <- keep("stated_turnover", values, names(turnover))
    }
    stated <- input_numbers(web$species, "stated_turnover", above = 0, call = call)
    if (!all(is.na(stated))) plan$turnover <- stats::setNames(stated, names)[!is.na(stated)]
    solved <- switch(plan$method,
      ecopath = balance_ecopath(web, plan, call),
      network = balance_flows(web, plan, call),
      balance_demand(web, plan, metabolism, efficiency, loops, call)
    )
    with_budget(solved, plan, call)
  })
  web$notes <- unique(web$notes)
  web
}

balance_methods <- list(
  metabolic = list(
    title = "a balance of metabolic rates", arguments = c("metabolism", "efficiency", "loops"),
    weights = c("diet", "preference")
  ),
  soil = list(
    title = "the balance of a soil web", arguments = "loops", weights = c("diet", "preference")
  ),
  ecopath = list(title = "Ecopath's balance", arguments = "unassimilated", weights = "diet"),
  network = list(
    title = "a balance of measured flows", arguments = "unassimilated", weights = "flow"
  )
)
