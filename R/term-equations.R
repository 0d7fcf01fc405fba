# The two kinds of equations that a model starts from; see R/term-kinds.R. Each also has
#   parameters, choices   its table of parameters, and the options of those that are no numbers
#   apart                 the parameters that are parts of the model, and in none of its tables
#   core(parts, intact)   the equations as C++ takes them
#   remade(model, forcing, ...)   a new model with its equations, and these other parts
#   blank_rows(added)     rows of `$species` without rates
#   reindexed(model, kept)   the rest of it, once `$species` has the old rows `kept`, or `NA`
#   linked(model, links, call), unlinked(model, links), link_keys(model)
#   acts(model, name)     by species: would multiplying that parameter do anything?
#   refreshed(model)      the model with its derived columns up to date

#' A flow model's species, links and competing pairs, as positions
#' @param keys List of all that the result depends on. Changing a rate leaves it the same.
#' @param parts The model, without its class.
#' @param intact Function that refuses the model unless a condition holds.
#' @noRd
flow_structure <- remembering(function(keys, parts, intact) {
  tables <- parts[c("species", "links", "competition")]
  rows <- vapply(tables, row_count, 1L)
  tables <- lapply(tables, unclass)
  positions <- function(table, column, among = tables$species$species) {
    values <- tables[[table]][[column]]
    found <- if (is.character(values)) match(values, among)
    intact(is.character(values) && length(found) == rows[[table]] && !anyNA(found), column)
    found
  }
  core <- list(
    values = list(production = positions("species", "production", core_choices$production)),
    constant = tables$species[["constant"]],
    resource = positions("links", "resource"), consumer = positions("links", "consumer"),
    affected = positions("competition", "species"),
    competitor = positions("competition", "competitor")
  )
  intact(rlang::is_logical(core$constant, rows[["species"]]) && !anyNA(core$constant), "constant")
  intact(!anyDuplicated(pair_keys(core$consumer, core$resource, rows[["species"]])), "links")
  core
})

kind_flow_equations <- list(
  core = function(parts, intact) {
    for (table in c("links", "competition")) intact(is.data.frame(parts[[table]]), table)
    keys <- c(
      .subset(parts$species, c("species", "production", "constant")),
      .subset(parts$links, c("resource", "consumer")),
      .subset(parts$competition, c("species", "competitor")),
      row_count(parts$species), row_count(parts$links), row_count(parts$competition)
    )
    flow_structure(keys, parts, intact)
  },
  choices = function() list(production = core_choices$production, constant = c(FALSE, TRUE)),
  remade = function(model, forcing, ...) {
    new_flow_model(model$species, model$links, model$competition, forcing, ...)
  },
  blank_rows = function(added) new_flow_model(list(species = added), NULL, label = "")$species,
  reindexed = function(model, kept) {
    names <- model$species$species
    among_kept <- function(pairs) pairs[pairs[[1]] %in% names & pairs[[2]] %in% names, ]
    model[c("links", "competition")] <- lapply(model[c("links", "competition")], among_kept)
    model
  },
  link_keys = function(model) link_keys(model$links, model$species$species),
  linked = function(model, links, call) {
    present <- link_keys(links, model$species$species) %in% kind_flow_equations$link_keys(model)
    if (any(present)) {
      refuse("The model already has {.val {few(link_labels(links)[present])}}.", call)
    }
    added <- as.character(of_all_terms(model, "link_columns"))
    declared <- parameter_table(model)
    blank <- setdiff(added, names(links))
    links[blank] <- as.list(declared$default[match(blank, declared$name)])
    model$links <- rbind(model$links[c("resource", "consumer", link_rates, added)], links)
    model
  },
  unlinked = function(model, links) {
    gone <- kind_flow_equations$link_keys(model) %in% link_keys(links, model$species$species)
    model$links <- model$links[!gone, ]
    model
  },
  refreshed = function(model) replace(model, "species", list(show_capacity(model$species))),
  applies = function(term, model, name) {
    names <- model$species$species
    eats <- names %in% model$links$consumer
    if (name %in% c("growth", "crowding", "capacity", "shape")) {
      names[model$species$growth != 0]
    } else if (name %in% c("intake", "half_saturation", "interference", "handling", "hill")) {
      names[eats]
    } else if (name %in% c("mortality", "self_limitation") && any(eats)) {
      names[eats | model$species[[name]] > 0]
    } else {
      living_names(model)
    }
  },
  acts = function(model, name, named = FALSE) {
    table <- model$species
    # A producer in the arena feeds on imported food. Its intake changes only if it is named.
    imports <- named & name == "intake" & (table[["imported"]] %||% 0) > 0
    logistic <- table$production == "logistic"
    !(table$constant & !table$species %in% model$links$consumer) & switch(name,
      crowding = logistic,
      capacity = ,
      shape = !logistic & table$growth != 0,
      growth = TRUE,
      table$species %in% species_with(model, name) | imports
    )
  },
  # A logistic producer stores crowding, which is growth over capacity.
  follows = function(term, model, name, at) {
    if (name == "capacity") {
      at <- at[is_logistic(model$species)[at]]
      new_edits("crowding", at, 0, model$species$growth[at] / model$species$capacity[at])
    }
  },
  producers = function(term, model) model$species$growth > 0,
  enrich = function(term, model, factor) {
    producer <- model$species$growth > 0
    factor[!producer] <- 1
    model$species$capacity <- model$species$capacity * factor
    model$species$crowding <- model$species$crowding / factor
    affected <- match(model$competition$species, model$species$species)
    by_producer <- producer[match(model$competition$competitor, model$species$species)]
    relief <- ifelse(by_producer, factor[affected], 1)
    model$competition$strength <- model$competition$strength / relief
    model
  },
  like = function(term, model, row, pace) {
    rates <- c("growth", "crowding", "mortality", "self_limitation", "intake")
    replace(row, rates, row[rates] * pace)
  }
)

link_rates <- c("preference", "gain", "loss")

kind_lotka_volterra <- list(
  apart = c("r", "A"),
  core = function(parts, intact) {
    size <- nrow(parts$species)
    intact(identical(dim(parts[["A"]]), c(size, size)), "A")
    intact(rlang::is_bool(parts[["replicator"]]), "replicator")
    list(replicator = parts$replicator, constant = logical(size))
  },
  choices = function() list(),
  remade = function(model, forcing, ...) {
    made <- new_lv_model(model$species$species, model$r, model$A, model$replicator, ...)
    made$species <- plain_table(model$species)
    if (NROW(forcing) > 0) made$forcing <- forcing
    made
  },
  blank_rows = function(added) plain_table(list(species = added)),
  reindexed = function(model, kept) {
    model[c("r", "A")] <- lapply(list(model$r[kept], model$A[kept, kept]), given_or, 0)
    model
  },
  link_keys = function(model) which(model$A < 0 & t(model$A) > 0),
  linked = function(model, links, call) {
    names <- model$species$species
    cells <- cbind(match(links$resource, names), match(links$consumer, names))
    model$A[cells] <- model$A[cells] - links$preference * links$loss
    cells <- cells[, 2:1, drop = FALSE]
    model$A[cells] <- model$A[cells] + links$preference * links$gain
    model
  },
  unlinked = function(model, links) {
    reverse <- list(resource = links$consumer, consumer = links$resource)
    model$A[unlist(lapply(list(links, reverse), link_keys, model$species$species))] <- 0
    model
  },
  refreshed = identity,
  acts = function(model, name, named = FALSE) TRUE,
  applies = function(term, model, name) living_names(model),
  producers = function(term, model) model$r > 0,
  enrich = function(term, model, factor) {
    rivals <- outer(model$r > 0, model$r > 0) & model$A < 0 & t(model$A) <= 0
    model$A <- model$A / ifelse(rivals, factor, 1)
    model
  }
)
