# The settings of the foraging arena that a balanced web's columns hold. `budget_model()` in C++
# builds the optional terms for stanzas, the arena by link and foraging time from them.

# The columns of species or links that a model's arena takes.
ecosim_columns <- c(
  "vulnerability", "handling_ratio", "switching", "switching_power", "foraging_adjustment",
  "shortest_foraging", "longest_foraging", "foraging_caution", "foraging_mortality"
)

#' The names in `ecosim_columns` that a web has as columns
#' @param web A checked web.
#' @noRd
ecosim_columns_of <- function(web) {
  intersect(ecosim_columns, c(names(web$species), names(web$links)))
}

#' The numbers in one column of a web's table, or `NA`s if the column is absent
#' @param web A checked web.
#' @param table,column Strings.
#' @param ... The bounds, as for `check_numbers()`.
#' @inheritParams refuse
#' @noRd
stated_numbers <- function(web, table, column, ..., call) {
  values <- web[[table]][[column]] %||% rep(NA, nrow(web[[table]]))
  known <- !is.na(values)
  labels <- if (table == "links") link_labels(web$links) else web$species$species
  if (any(known)) {
    arg <- paste0("web$", table, "$", column)
    check_numbers(values[known], ..., labels = labels[known], arg = arg, call = call)
  }
  as.double(values)
}

#' Each species' vulnerability as the web states it, or else 2
#' @inheritParams stated_numbers
#' @noRd
stated_vulnerability <- function(web, call) {
  stated <- stated_numbers(web, "species", "vulnerability", min = least_vulnerability, call = call)
  given_or(stated, 2)
}

#' The arena's terms and parameter values, from a web's columns and the user's vulnerabilities
#' @param rules List: the other settings of `budget_rules()`.
#' @param by_species,by_link The user's `vulnerability`, as it was given; or `NULL`.
#' @inheritParams stated_numbers
#' @noRd
arena_settings <- function(web, rules, by_species, by_link, call) {
  names <- web$species$species
  consumer <- match(web$links$consumer, names)
  stated <- function(table, column, ...) stated_numbers(web, table, column, ..., call = call)
  of_link <- function(column, ...) {
    given_or(stated("links", column, ...), stated("species", column, ...)[consumer])
  }
  vulnerability <- stated("links", "vulnerability", min = least_vulnerability)
  replaced <- web$links$consumer %in% if (!is.null(by_species)) names(by_species) %||% names
  note_species(
    unique(web$links$consumer[replaced & !is.na(vulnerability)]),
    "Took {.arg vulnerability} in place of the web's own, for the links of"
  )
  vulnerability[replaced] <- NA
  if (!is.null(by_link)) {
    vulnerability <- given_or(check_link_vulnerabilities(by_link, web, call), vulnerability)
  }
  own <- rules$vulnerability[consumer]
  vulnerability <- given_or(vulnerability, own)
  power <- given_or(stated("species", "switching_power", min = 0, max = 10), 0)
  values <- list(
    relative_vulnerability = (vulnerability - 1) / (own - 1), switching_power = power,
    handling_ratio = given_or(of_link("handling_ratio", min = least_vulnerability), 1e100),
    switching = given_or(of_link("switching", min = 1, max = 10), 1)
  )
  ewe <- is_ewe_arena(web, call)
  # Ecopath with Ecosim weighs each resource by the rate at which it would be found.
  resources <- web$species$biomass[match(web$links$resource, names)]
  found <- if (ewe) vulnerability / (vulnerability - 1) * resources^(power[consumer] - 1) else 1
  is_usual <- !ewe && all(unlist(Map(`==`, values, list(1, 0, 1e100, 1))))
  values <- if (!is_usual) {
    c(values, list(switching_share = switching_shares(web, web$links, found)))
  }
  foraging <- stated_foraging(web, call)
  adjusting <- names[foraging$foraging_adjustment > 0]
  if (length(adjusting) > 0) values <- c(values, foraging)
  list(
    arena = if (!is_usual) arena_term(), ewe = if (ewe) TRUE,
    foraging_time = if (length(adjusting) > 0) foraging_term(adjusting),
    named = names(values), values = values
  )
}

#' A web's settings of foraging time, with defaults for missing values
#' @inheritParams stated_numbers
#' @noRd
stated_foraging <- function(web, call) {
  stated <- function(column, usual, ...) {
    given_or(stated_numbers(web, "species", column, ..., call = call), usual)
  }
  list(
    foraging_adjustment = stated("foraging_adjustment", 0, min = 0, max = 1) * web$species$living,
    shortest_foraging = stated("shortest_foraging", 0.1, above = 0, max = 1),
    longest_foraging = stated("longest_foraging", 2, min = 1),
    foraging_caution = stated("foraging_caution", 0, min = 0, max = 1),
    foraging_mortality = stated("foraging_mortality", 0, min = 0, max = 1)
  )
}

#' Does a web ask for the arena of Ecopath with Ecosim, and not for Rpath's?
#' @inheritParams stated_numbers
#' @noRd
is_ewe_arena <- function(web, call) {
  form <- unique(stats::na.omit(web$species[["arena_form"]]))
  length(form) > 0 &&
    check_choice(c(form), c("EwE", "Rpath"), "web$species$arena_form", call) == "EwE"
}

#' The optional terms in the form that C++ takes; `NULL` if there are none
#'
#' The names of the variables that each term reads are replaced by their positions.
#' @param further Named list: the terms, and other settings.
#' @param term List: one term.
#' @param names Character vector: the species, or for one term all the variables.
#' @noRd
placed_terms <- function(further, names) {
  kinds <- intersect(further_kinds, names(further))
  variables <- c(names, unlist(lapply(further[kinds], `[[`, "variables"), use.names = FALSE))
  further[kinds] <- lapply(further[kinds], placed_term, variables)
  if (length(kinds) > 0) further
}

placed_term <- function(term, names) {
  if (!is.null(term[["reads"]])) term$reads <- match(term$reads, names)
  term
}

# The kinds of optional term, in the order in which C++ adds them.
further_kinds <- c("stanzas", "arena", "foraging_time")

#' The optional terms in the form that a model stores, with names in place of positions
#' @param budget,made Lists: what `cpp_budget_model()` took, and gave.
#' @inheritParams placed_terms
#' @noRd
further_terms <- function(further, names, budget, made) {
  terms <- further[intersect(further_kinds, names(further))]
  variables <- c(names, unlist(lapply(terms, `[[`, "variables"), use.names = FALSE))
  if (!is.null(terms[["stanzas"]])) {
    at <- terms$stanzas$stanzas
    terms$stanzas <- c(
      list(kind = "stanzas", biomass = budget$biomass[at], production = made$production[at]),
      terms$stanzas[names(terms$stanzas) != "stanzas"], list(columns = "recruitment")
    )
  }
  lapply(unname(terms), function(term) {
    if (!is.null(term[["reads"]])) term$reads <- variables[term$reads]
    term
  })
}
