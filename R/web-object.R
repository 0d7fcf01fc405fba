#' Make a web from tables that are known to be valid
#' @param links Data frame with character `resource` and `consumer`, and no link repeated.
#' @param species Data frame with character `species`; `mass` and `biomass` are added if absent.
#' @param notes Character vector.
#' @noRd
new_foodweb <- function(links, species, notes = character()) {
  species <- as.list(species)
  unknown <- rep(NA_real_, length(species[["species"]]))
  for (name in c("mass", "biomass")) species[[name]] <- species[[name]] %||% unknown
  tables <- list(
    links = plain_table(links, c("resource", "consumer")),
    species = plain_table(species, c("species", "mass", "biomass"))
  )
  new_object(c(tables, list(notes = notes)), "foodweb")
}

#' Replace a web's tables, keeping its notes, its scenario and its non-trophic links
#' @param web A checked web.
#' @inheritParams new_foodweb
#' @noRd
with_tables <- function(web, links = web$links, species = web$species) {
  made <- new_foodweb(links, species, web$notes)
  made$scenario <- web[["scenario"]]
  with_interactions(made, web[["interactions"]])
}

#' Check a web's class, version and parts
#' @param web Any value.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
check_web <- function(web, arg = caller_arg(web), call = caller_env()) {
  fields <- list(species = table_of(), links = table_of(), notes = is.character)
  check_object(web, "foodweb", "a web from `foodweb()` or `read_foodweb()`", fields, arg, call)
  is_names <- function(x) is.character(x) && is.null(dim(x)) && !anyNA(x)
  names <- web$species[["species"]]
  distinct <- is_names(names) && length(names) > 0 && !anyDuplicated(names)
  check_intact(distinct, "species$species", arg, call)
  for (end in c("resource", "consumer")) {
    ends <- web$links[[end]]
    check_intact(is_names(ends) && all(ends %in% names), paste0("links$", end), arg, call)
  }
  check_intact(!anyDuplicated(link_keys(web$links, names)), "links", arg, call)
  for (name in c("mass", "biomass")) {
    check_intact(!is.null(web$species[[name]]), paste0("species$", name), arg, call)
  }
  check_quantities(web, paste0(arg, "$"), call)
  invisible(upgrade(web))
}

#' Check the masses, biomasses, weights and efficiencies that are known
#' @param web List of `links` and `species` data frames.
#' @param prefix String put before a table's name in messages.
#' @inheritParams refuse
#' @noRd
check_quantities <- function(web, prefix, call) {
  # `labels` is only evaluated for a message.
  check <- function(table, column, labels, max = Inf) {
    values <- web[[table]][[column]]
    arg <- paste0(prefix, table, "$", column)
    if (is.null(values)) {
      return()
    }
    check_intact(is.atomic(values) && is.null(dim(values)), column, paste0(prefix, table), call)
    known <- !is.na(values) | is.nan(values)
    if (any(known)) {
      values <- values[known]
      check_numbers(values, above = 0, max = max, labels = labels[known], arg = arg, call = call)
    }
  }
  check("species", "mass", web$species$species)
  check("species", "biomass", web$species$species)
  check("links", "weight", link_labels(web$links))
  check("links", "efficiency", link_labels(web$links), max = 1)
}

#' A number for each link that no other pair of species has
#' @param links Data frame of `resource` and `consumer`.
#' @param names Character vector of species names.
#' @noRd
link_keys <- function(links, names) {
  pair_keys(match(links$consumer, names), match(links$resource, names), length(names))
}

#' Name links in a message
#' @param links Data frame of `resource` and `consumer`.
#' @noRd
link_labels <- function(links) {
  paste(links$resource, "->", links$consumer, recycle0 = TRUE)
}

#' The list that `read_web()` takes in C++
#' @param web A checked web.
#' @noRd
core_web <- function(web) {
  complete <- function(values) if (length(values) > 0 && !anyNA(values)) as.double(values)
  names <- web$species$species
  list(
    size = length(names),
    resource = match(web$links$resource, names), consumer = match(web$links$consumer, names),
    weight = complete(web$links[["weight"]]), mass = complete(web$species$mass),
    biomass = complete(web$species$biomass)
  )
}

#' The weight of every link, or a refusal
#' @param web A checked web.
#' @inheritParams refuse
#' @noRd
link_weights <- function(web, call = caller_env()) {
  weight <- web$links[["weight"]] %||% rep(NA_real_, nrow(web$links))
  if (anyNA(weight)) {
    refuse(c(
      "The web has no {.field weight} for {.val {few(link_labels(web$links)[is.na(weight)])}}.",
      i = "Give every link a weight, or leave weights out of this call."
    ), call)
  }
  weight
}

#' @export
print.foodweb <- function(x, ...) {
  check_web(x)
  size <- nrow(x$species)
  count <- nrow(x$links)
  columns <- c(x$species[c("mass", "biomass")], x$links[names(x$links) == "weight"])
  if (!is.null(balance_record(x))) columns$biomass[x$species[["estimated"]] %in% TRUE] <- NA
  known <- vapply(columns, function(values) sum(!is.na(values)), 1)
  for (role in names(unit_columns)) {
    unit <- toString(stated_units(x$species, role))
    if (unit != "") names(known)[names(known) == role] <- paste0(role, " (", unit, ")")
  }
  print_summary(
    x, paste0("Food web: ", with_commas(size), " species, ", with_commas(count), text_of(
      " {cli::qty(count)}link{?s}"
    )),
    text_of("Basal: {.val {few(setdiff(x$species$species, x$links$consumer))}}"),
    if (any(known > 0)) {
      paste0("Known: ", toString(paste(names(known), known, "of", lengths(columns))[known > 0]))
    },
    if (!is.null(x[["interactions"]])) {
      counts <- table(web_interactions(x)$kind)
      paste("Non-trophic links:", toString(paste(with_commas(c(counts)), names(counts))))
    },
    balance_lines(x)
  )
}

#' A web as a matrix or a data frame
#'
#' @param x A web.
#' @param weighted Flag: fill the matrix with the links' `weight`, or a balanced web's `flow`,
#'   instead of 1?
#' @param ... Not used.
#' @param table String: `"links"`, `"species"`, [`"interactions"`][interactions], or for a [balanced
#'   web][mass_balance] `"fates"`.
#' @return `as.matrix()` gives a square matrix with species names, whose `[resource, consumer]` is
#'   1 for a link and otherwise 0, as in cheddar, fluxweb and ATNr. `as.data.frame()` gives the
#'   table. The table `"fates"` has each group's `production`, and the shares of it that go to
#'   `predation`, `catch`, `death`, `export` and `accumulation`. If any detritus respires, that
#'   share is `decay`. `main_consumer` names the consumer that eats most of the group, and
#'   `its_share` is the share of the group's production that this consumer takes.
#' @examples
#' as.matrix(benguela)[1:4, 5:7]
#' head(as.data.frame(benguela))
#' @export
as.matrix.foodweb <- function(x, weighted = FALSE, ...) {
  check_web(x)
  check_flag(weighted)
  check_no_dots(...)
  names <- x$species$species
  check_limit(length(names)^2, "cells", "The matrix", "Work with the table of links instead.")
  cells <- matrix(0, length(names), length(names), dimnames = list(names, names))
  cells[link_keys(x$links, names)] <- if (weighted) link_weights(weighted_by_flow(x)) else 1
  cells
}

#' @rdname as.matrix.foodweb
#' @export
as.data.frame.foodweb <- function(x, ..., table = "links") {
  check_web(x)
  switch(check_choice(table, c("links", "species", "interactions", "fates")),
    fates = fate_table(x),
    interactions = web_interactions(x) %||% refuse("The web has no non-trophic links."),
    x[[table]]
  )
}

#' A number for each ordered pair of species
#' @param first,second Integer vectors of positions.
#' @param size Whole number of species.
#' @noRd
pair_keys <- function(first, second, size) (first - 1) * size + second
