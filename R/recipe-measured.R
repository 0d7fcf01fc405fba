# The recipe for a balanced web: each draw moves its inputs, and is balanced and parameterised anew.

#' `perturb_recipe()` for a balanced web
#' @inheritParams perturb_recipe
#' @param given Named list: arguments of `parameterise()`.
#' @inheritParams refuse
#' @noRd
measured_recipe <- function(web, given, noise, pedigree, sweeps, call, diets = "uniform") {
  given <- Filter(Negate(is.null), given)
  model <- parameterise_budget(web, given, call)
  web <- model$web
  budget <- core_budget(web, call)
  rules <- quietly(budget_rules(web, budget, given, call))
  solver <- solver_inputs(web, call)
  names <- web$species$species
  crossed <- if (!is.null(noise) && !is.list(noise)) {
    if (!is.null(names(noise))) {
      refuse(
        "Name {.arg uncertainty} by quantity, as in {.code list(biomass = c(Cod = 0.3))}.", call
      )
    }
    list(noise = check_numbers(noise, min = 0, max = 10, arg = "uncertainty", call = call))
  }
  with_notes({
    inputs <- possible_inputs(budget, solver, rules$arena)
    inputs <- with_uncertainty(inputs, names, noise, pedigree, call)
    core <- c(
      list(quantity = match(inputs$quantity, core_choices$quantity)),
      inputs[c("index", "noise", "range")]
    )
    if (diets == "gamma") core$shape <- gamma_shapes(inputs, budget, call)
    fixed <- c(solver, list(
      species = enc2utf8(names), budget = budget, rules = rules, inputs = core, sweeps = sweeps
    ))
    labels <- list(
      quantity = inputs$quantity, species = names[inputs$owner], other = names[inputs$other]
    )
    new_recipe(
      "measured", as.list(crossed), fixed,
      model = model, inputs = plain_table(labels), notes = model$notes, call = call
    )
  })
}

#' By input, the shape of the gamma distribution of a diet's link, as in Rpath; 0 for any other
#' @param inputs Data frame from `with_uncertainty()`.
#' @param budget List from `core_budget()`.
#' @inheritParams refuse
#' @noRd
gamma_shapes <- function(inputs, budget, call) {
  drawn <- inputs$quantity == "diet" & inputs$range > 0
  if (!any(drawn)) refuse("{.code diets = \"gamma\"} needs a {.arg pedigree} of the diets.", call)
  links <- budget$web
  eaten <- sum_by(links$weight, links$consumer, links$size) + budget$import
  shares <- links$weight / eaten[links$consumer]
  replace(numeric(nrow(inputs)), drawn, shares[inputs$index[drawn]] / inputs$range[drawn]^2)
}

#' What C++ needs to balance a web again, as `ecopath` or `demand`; nothing for a network
#' @inheritParams measured_recipe
#' @noRd
solver_inputs <- function(web, call) {
  method <- balance_record(web)$method
  if (method == "network") {
    return(list())
  }
  # Any warning about these inputs was already given when the web was balanced.
  solved <- suppressWarnings({
    plan <- plan_balance(web, NULL, NULL, call)
    if (method == "ecopath") {
      balance_ecopath(plan$web, plan, call)
    } else {
      balance_demand(plan$web, plan, NULL, NULL, "damp", call)
    }
  })
  inputs <- solved$inputs
  biomass <- web$species$biomass
  if (method != "ecopath") {
    inputs$biomass <- biomass
    return(list(demand = inputs))
  }
  inputs$biomass[!inputs$living] <- biomass[!inputs$living]
  # If biomass, PB and EE were all fixed, every change would become accumulation, so EE is solved.
  inputs$EE[!is.na(inputs$biomass) & !is.na(inputs$PB)] <- NA
  inputs$accumulation <- inputs$accumulation + solved$unexplained
  list(ecopath = inputs)
}

#' Every input that could be uncertain
#' @param budget List from `core_budget()`.
#' @param solver List from `solver_inputs()`.
#' @param arena Flag.
#' @return Data frame of its `quantity`; its `index` among the species or the links; the position
#'   of the species that is its `owner`; and for a link that of the `other`.
#' @noRd
possible_inputs <- function(budget, solver, arena) {
  core <- budget$web
  inputs <- solver$ecopath %||% solver$demand
  network <- is.null(inputs)
  diets <- tabulate(core$consumer, core$size)
  applies <- list(
    biomass = !is.na((inputs %||% budget)$biomass), PB = inputs$PB > 0, QB = inputs$QB > 0,
    EE = inputs$EE > 0, metabolism = inputs$metabolism > 0 & diets > 0,
    mortality = inputs$mortality > 0 & budget$living, diet = !network & diets[core$consumer] > 1,
    flow = rep(network, length(core$consumer)), boundary = rep(network, core$size),
    catch = budget$catch > 0, vulnerability = arena & budget$living
  )
  index <- lapply(applies, which)
  index$diet <- index$diet[order(core$consumer[index$diet])]
  quantity <- rep(names(index), lengths(index))
  index <- unlist(index, use.names = FALSE)
  on_link <- quantity %in% c("diet", "flow")
  data.frame(
    quantity, index,
    owner = ifelse(on_link, core$consumer[index], index),
    other = ifelse(on_link, core$resource[index], NA_integer_)
  )
}

#' @export
member_object.trophodyn_measured_recipe <- function(recipe, drawn, settings) {
  check_model(recipe[["model"]], "recipe$model")
  budget <- recipe$fixed$budget
  changed <- intersect(names(budget), names(drawn$budget))
  budget[changed] <- drawn$budget[changed]
  budget$web$weight <- drawn$budget$flow
  rules <- recipe$fixed$rules
  check_intact(
    rlang::is_string(rules[["response"]], names(budget_responses)), "fixed", "recipe", NULL
  )
  rules$vulnerability <- drawn$model[["vulnerability"]] %||% rules$vulnerability
  web <- member_web(drawn)
  web$species$mass <- recipe$model$web$species$mass
  web$species$living <- budget$living
  model <- model_of_budget(web, budget, cpp_budget_model(budget, rules), rules, NULL)
  model$physiology <- model_physiology(recipe$model)
  model
}

#' @export
print.trophodyn_measured_recipe <- function(x, ...) {
  check_recipe(x)
  check_intact(table_of("quantity")(x[["inputs"]]), "inputs", "x")
  counts <- table(factor(x$inputs$quantity, unique(x$inputs$quantity)))
  print_summary(
    x, text_of("Recipe: a balanced web, with {setting_count(x)} setting{?s}"),
    setting_lines(x$grid),
    if (isTRUE(x$fixed[["sweeps"]] > 0)) paste("Sweeps:", x$fixed$sweeps),
    paste("Uncertain:", toString(paste0(names(counts), " (", counts, ")", recycle0 = TRUE)))
  )
}
