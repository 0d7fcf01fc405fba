# The term that makes stanzas the ages of one stock. It has a value for each stanza, stock by stock
# and in order of age. `?ecosim` has the public side, and src/terms/stock.h the method.

kind_stanzas <- list(
  inner = TRUE,
  line = function(term, model) text_of("Stocks with age stanzas: {.val {few(unique(term$name))}}"),
  keeps = function(term, model, present) !all(is.na(stanza_names(term))),
  applies = function(term, model, name) stats::na.omit(stanza_names(term)[!duplicated(term$stock)]),
  forbids = function(term, model, name, species, value, call) {
    if (name != "recruitment") {
      return()
    }
    refuse_culprits(
      setdiff(species, stanza_names(term)),
      "Only a stock with stanzas has a {.field recruitment}, unlike",
      "To vary another group's production, force its {.field intake} or its {.field gain}.", call
    )
    named <- term$name[stanza_names(term) %in% species]
    refuse_culprits(
      unique(named[duplicated(named)]), "There is one {.field recruitment} for all the stanzas of",
      "Name only one of them.", call
    )
  },
  # A stock's recruitment is the product of its stanzas' values, so setting one resets the others.
  follows = function(term, model, name, at) {
    rows <- match(stanza_names(term), model$species$species)
    others <- setdiff(rows[term$stock %in% term$stock[rows %in% at]], c(at, NA))
    if (name == "recruitment") new_edits(name, others, 0, 1)
  },
  after_run = function(term, model, run) warn_of_broken_stocks(term, run)
)

#' The species that a term's stanzas are; `NA` for one that was removed
#' @param term List.
#' @noRd
stanza_names <- function(term) term$reads[seq_along(term$stock)]

#' The term of a balanced web's stanzas, but for what the balance itself gives; or `NULL`
#' @param web A checked, balanced web.
#' @param given Any value: the user's `stanzas`, or `NULL`.
#' @inheritParams refuse
#' @noRd
stanza_term <- function(web, given, call) {
  fineness <- if (is.null(given) || is.data.frame(given)) TRUE else given
  if (!rlang::is_bool(fineness)) {
    check_number(fineness, min = 1, max = 10, arg = "stanzas", call = call)
  }
  species <- web$species
  stocks <- if (fineness > 0) stanza_rows(species)
  # Ecopath with Ecosim exports no ages as CSV. Results then warn of these stocks.
  is_aged <- function(rows) length(rows) > 1 && !all(is.na(species[["First"]][rows]))
  stocks <- Filter(is_aged, stocks)
  entries <- Map(function(rows, name, k) {
    rlang::try_fetch(
      {
        own <- stock_entries(web, rows, name, fineness, call)
        lapply(c(list(stanzas = rows, stock = k, name = name), own), rep_len, length(rows))
      },
      # If a stock is badly described, it runs without stanzas. That is an error only if the user
      # asked for stanzas.
      trophodyn_error = function(error) {
        if (!is.null(given)) {
          return(rlang::zap())
        }
        warn_and_note("Left the stanzas of {.val {name}} apart. {error_cause(error)}")
        NULL
      }
    )
  }, stocks, names(stocks), seq_along(stocks))
  entries <- Filter(length, entries)
  if (length(entries) == 0) {
    return(NULL)
  }
  term <- bind_rows(entries)
  tell_of_implied_rates(species$species[term$stanzas], term$over_implied)
  term$over_implied <- NULL
  is_youngest <- !duplicated(term$stock)
  is_oldest <- !duplicated(term$stock, fromLast = TRUE)
  roles <- Map(function(classes, youngest, oldest) {
    c(
      paste("numbers", seq_len(classes + oldest)), paste("tilt", seq_len(classes)),
      if (!youngest) "kept weight"
    )
  }, term$classes, is_youngest, is_oldest)
  names <- species$species[term$stanzas]
  inner_term(lapply(term, unname), names, rep(names, lengths(roles)), unlist(roles))
}

#' Say how far some stanzas' biomasses or `QB`s are from those that their ages imply
#' @param names Character vector.
#' @param ratios Numeric vector by stanza: its biomass or its `QB` over the implied value, whichever
#'   ratio is further from 1.
#' @noRd
tell_of_implied_rates <- function(names, ratios) {
  apart <- which(abs(ratios - 1) > 0.05)
  said <- "The model keeps a biomass or QB of {.val {few(names[apart])}} that is
    {span_text(ratios[apart], 2)} times what the ages of its stock imply."
  if (any(abs(log(ratios)) > log(3), na.rm = TRUE)) {
    warn_and_note(c(said, i = "Check that {.field First} is in months, and 0 for the youngest."))
  } else if (length(apart) > 0) {
    add_note(said)
  }
}

#' A web with the stanzas of a user's table, if that is what `stanzas` is
#' @param table Any value.
#' @inheritParams stanza_term
#' @noRd
with_given_stanzas <- function(web, table, call) {
  if (!is.data.frame(table)) {
    return(web)
  }
  table <- check_table(table, "stanzas", call)
  derived <- column_key(names(table)) %in% c("last", "z", "stgroupnum", "stanzanum", "groupnum")
  note_species(names(table)[derived], "The ages and the balance decide these, so did not use")
  table <- table[!derived]
  known <- stanza_headings[column_key(names(table))]
  if (anyNA(known) || anyDuplicated(known) || !"species" %in% known) {
    refuse(c(
      "{.arg stanzas} must have a column {.field species}, and each of its others once.",
      x = if (anyNA(known)) "It has {.val {few(names(table)[is.na(known)])}}.",
      i = "The others may be {.field {setdiff(stanza_headings, 'species')}}."
    ), call)
  }
  names(table) <- known
  core_budget(web, call)
  at <- check_species(table$species, web$species$species, "stanzas$species", call)
  for (name in setdiff(known, "species")) {
    old <- web$species[[name]] %||% rep(NA, nrow(web$species))
    web$species[[name]] <- replace(old, at, given_or(table[[name]], old[at]))
  }
  stocks <- Filter(function(rows) length(rows) > 1, stanza_rows(web$species))
  refuse_culprits(
    table$species[!at %in% unlist(stocks) | is.na(web$species[["First"]][at] %||% NA)],
    "A stanza needs its {.field First} age, and a {.field StanzaGroup} that it shares, unlike",
    "The first is in months, and the second names its stock.", call
  )
  # The web keeps the flows that it was balanced with, and must not pass for one that was edited.
  checksums <- balance_checksums(web, balance_record(web)$method)
  web$species[names(checksums)] <- checksums
  web
}

# The columns that such a table may have, by their keys.
stanza_headings <- c(
  species = "species", group = "species", stanzagroup = "StanzaGroup", stock = "StanzaGroup",
  first = "First", leading = "Leading", vbgfksp = "VBGF_Ksp", k = "VBGF_Ksp", vbgfd = "VBGF_d",
  wmat = "Wmat", bab = "BAB", recpower = "RecPower", spawnprop = "SpawnProp"
)

#' A term with inner variables
#' @param term List: its other fields.
#' @param species Character vector: the species that it reads.
#' @param owners,roles Character vectors by variable.
#' @noRd
inner_term <- function(term, species, owners, roles) {
  variables <- paste0(owners, ": ", roles)
  c(term, list(
    reads = c(species, variables), variables = variables, owners = owners,
    start = numeric(length(owners)), scale = rep(1, length(owners))
  ))
}

#' One stock's entries in the term of stanzas
#' @param fineness Number.
#' @inheritParams stanza_term
#' @inheritParams stanza_inputs
#' @noRd
stock_entries <- function(web, rows, name, fineness, call) {
  species <- web$species
  refuse_culprits(
    setdiff(species$species[rows], web$links$consumer), "A stanza must eat, unlike",
    "Give it a diet, or take it out of its {.field StanzaGroup}.", call
  )
  # The balance's own production counts, whether or not that was given as PB.
  species$PB <- species$production / species$biomass
  stock <- stanza_inputs(species, rows, name, call)
  if (is.na(stock$maturity)) {
    stock$maturity <- usual_maturity
    add_note("Took Ecosim's usual {.field Wmat} of {usual_maturity} for {.val {name}}.")
  }
  ages <- stable_ages(stock)
  if (!any(ages$weight > stock$maturity)) {
    refuse(c(
      "No fish of {.val {name}} lives to reach its {.field Wmat} of {stock$maturity}.",
      i = "That is a share of the largest weight. Check it, and {.field VBGF_Ksp} and {.field PB}."
    ), call)
  }
  given <- cbind(species$biomass, species$consumption / species$biomass)[rows, ]
  spawning <- given_or(
    input_numbers(species[rows, ], "SpawnProp", min = 0, max = 1, call = call), 1
  )
  ratios <- given / implied_rates(stock, given)
  if (!any(spawning[ages$stanza[ages$weight > stock$maturity]] > 0)) {
    refuse(c(
      "No mature fish of {.val {name}} spawns.",
      i = "Give a {.field SpawnProp} above 0 to a stanza whose fish pass {.field Wmat}."
    ), call)
  }
  # The oldest fish share one weight, from the age at which they are few or have stopped growing.
  mass <- (ages$numbers * ages$weight)[ages$stanza == length(rows)]
  older <- rev(cumsum(rev(mass))) / sum(mass)
  growing <- 1 - ages$weight[ages$stanza == length(rows)]
  months <- max(12, match(TRUE, sqrt(older) * growing < 0.01, length(mass)))
  spans <- diff(stock$first)
  list(
    end = c(stock$first[-1], max(stock$first) + months) / 12,
    classes = ceiling(fineness * c(pmin(pmax(ceiling(spans / 9), 2), 4), 3)),
    growth = stock$growth, exponent = stock$exponent, maturity = stock$maturity,
    over_implied = ifelse(abs(log(ratios[, 1])) > abs(log(ratios[, 2])), ratios[, 1], ratios[, 2]),
    increase = stock$increase, power = stock$power, spawning = spawning
  )
}

#' Refuse `stanzas` for a web that is not balanced
#' @inheritParams refuse
#' @noRd
refuse_unbalanced_stanzas <- function(call = caller_env()) {
  refuse(c(
    "{.arg stanzas} needs a balanced web.", i = "Pass the web through {.fn mass_balance} first."
  ), call)
}

#' Warn that a model runs some of its web's stanzas as separate groups, unless it was told to
#' @param model A checked model.
#' @noRd
warn_of_stanzas <- function(model) {
  stocks <- Filter(function(rows) length(rows) > 1, stanza_rows(model[["web"]][["species"]]))
  stocks <- setdiff(names(stocks), unlist(lapply(terms_of(model, "stanzas"), `[[`, "name")))
  if (length(stocks) > 0 && !isFALSE(model[["settings"]]$arguments[["stanzas"]])) {
    warn_and_note(c(
      "The age stanzas of {.val {few(stocks)}} run as separate groups: the young do not grow up, and
       the adults do not spawn.",
      i = "The harvest that gives such a stock's largest yield can then be twice too high.",
      i = "Give {.fn parameterise} their {.field First} ages in a table of {.arg stanzas}. Or accept
           this, with {.code stanzas = FALSE}."
    ))
  }
}

#' Warn of a stanza that a run lacks, although no event removed it and its stock lives on
#' @param term List.
#' @param run A run.
#' @noRd
warn_of_broken_stocks <- function(term, run) {
  names <- stanza_names(term)
  end <- run$biomass[nrow(run$biomass), match(names, colnames(run$biomass))]
  removed <- unlist(lapply(run[["events"]], `[[`, "remove"))
  held <- term$stock %in% term$stock[names %in% c(removed, NA)]
  thriving <- term$stock %in% term$stock[which(end > 1e-6 * term$biomass)]
  lost <- names[end %in% 0 & thriving & !held]
  if (length(lost) > 0) {
    warn(c(
      "{.val {few(lost)}} is at 0 while the rest of its stock lives. A stanza that is at 0 stays
       out, so none of its stock grows into it.",
      i = "To let it return, leave a trace of it, or lower {.arg extinction}."
    ))
  }
}
