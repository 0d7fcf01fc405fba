#' Make a generalized model from the list that C++ gives
#' @param parts List from `write_generalized()` in C++.
#' @param species Character vector of names.
#' @param constant Logical vector by species, or one flag for all.
#' @param notes Character vector or `NULL`.
#' @noRd
new_generalized <- function(parts, species, constant = FALSE, notes = NULL) {
  named <- function(ends) lapply(ends, function(index) species[index])
  constant <- list(constant = rep_len(constant, length(species)))
  rivals <- list(species = parts$affected, competitor = parts$competitor)
  model <- new_object(list(
    species = plain_table(c(list(species = species), parts$scales, parts$exponents, constant)),
    links = plain_table(c(named(parts[c("resource", "consumer")]), parts$links)),
    competition = plain_table(c(named(rivals), parts$competition)),
    notes = as.character(notes)
  ), "trophodyn_generalized")
  effects <- parts$effects
  if (length(effects$species) > 0) {
    table <- plain_table(c(named(effects[c("species", "cause")]), effects["elasticity"]))
    model$effects <- table
  }
  if (any(unlist(parts$fixed) != 0)) {
    ends <- c("species", "detritus")
    returns <- parts$recycling
    model$species <- plain_table(c(model$species, parts$fixed))
    table <- plain_table(c(named(returns[ends]), returns[!names(returns) %in% ends]))
    model$recycling <- table
  }
  model
}

#' Check a generalized model, and give the list that `read_generalized()` takes in C++
#'
#' C++ checks the numbers. This avoids slow R calls, which would take longer than a small profile.
#' @param model Any value.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
check_generalized <- function(model, arg = caller_arg(model), call = caller_env()) {
  what <- "a generalized model from `generalise()`"
  check_object(model, "trophodyn_generalized", what, arg = arg, call = call)
  species <- .subset2(model, "species")
  links <- .subset2(model, "links")
  competition <- .subset2(model, "competition")
  tables <- is.data.frame(species) && is.data.frame(links) && is.data.frame(competition)
  if (!tables) check_intact(FALSE, "table of species, links or competition", arg, call)
  names <- .subset2(species, "species")
  constant <- .subset2(species, "constant")
  sound <- is.character(names) && !anyNA(names) && anyDuplicated.default(names) == 0 &&
    is.logical(constant) && length(constant) == length(names) && !anyNA(constant) && !all(constant)
  if (!sound) check_intact(FALSE, "species", arg, call)
  find <- function(ends) if (is.character(ends)) match(ends, names)
  effects <- .subset2(model, "effects")
  if (!is.null(effects)) {
    check_intact(is.data.frame(effects), "effects", arg, call)
    effects <- list(
      species = find(effects[["species"]]), cause = find(effects[["cause"]]),
      elasticity = effects[["elasticity"]]
    )
    check_intact(length(effects$species) == length(effects$elasticity), "effects", arg, call)
  }
  recycling <- .subset2(model, "recycling")
  if (!is.null(recycling)) {
    check_intact(table_of(c("species", "detritus"))(recycling), "recycling", arg, call)
    recycling <- as.list(recycling)
    recycling[c("species", "detritus")] <- lapply(recycling[c("species", "detritus")], find)
  }
  invisible(list(
    recycling = recycling, effects = effects, size = length(names),
    main = seq_along(names)[!constant],
    species = species, links = links, competition = competition,
    resource = find(.subset2(links, "resource")), consumer = find(.subset2(links, "consumer")),
    affected = find(.subset2(competition, "species")),
    competitor = find(.subset2(competition, "competitor"))
  ))
}

#' Which species each exponent acts on
#' @param model A checked generalized model.
#' @return A list of logical vectors, named by exponent.
#' @noRd
exponent_scope <- function(model) {
  species <- model$species
  feeds <- species$species %in% model$links$consumer
  list(
    production = !species$constant & species$production_share != 0, feeding = feeds,
    consumer = !species$constant & feeds,
    mortality = !species$constant & species$mortality_share != 0
  )
}

#' @export
print.trophodyn_generalized <- function(x, ...) {
  cpp_check_generalized(check_generalized(x))
  scope <- Filter(any, exponent_scope(x))
  spans <- vapply(names(scope), function(name) span_text(x$species[[name]][scope[[name]]]), "")
  print_summary(
    x, text_of("Generalized model: {nrow(x$species)} species, {nrow(x$links)} link{?s}"),
    paste("Turnover:", span_text(x$species$turnover[!x$species$constant])),
    paste("Exponents:", toString(paste(names(spans), spans))),
    if (NROW(x[["recycling"]]) > 0) {
      text_of("Recycling into {.val {few(unique(x$recycling$detritus))}}: see `$recycling`")
    },
    if (!is.null(x[["effects"]])) text_of("{nrow(x$effects)} further effect{?s}: see `$effects`")
  )
}

#' @rdname generalise
#' @export
as.data.frame.trophodyn_generalized <- function(x, ..., table = "species") {
  cpp_check_generalized(check_generalized(x))
  if (check_choice(table, c("species", "links", "competition")) != "species") {
    return(x[[table]])
  }
  species <- x$species
  species$feeding_share <- 1 - species$production_share - (species[["inflow_share"]] %||% 0)
  rivalries <- split(x$competition$loss_share, factor(x$competition$species, species$species))
  species$competition_share <- unname(vapply(rivalries, sum, 1))
  flows <- c("production", "feeding", "inflow", "mortality", "predation", "competition", "removal")
  plain_table(species, c("species", "turnover", paste0(flows, "_share")))
}

#' A generalized model, made from an ordinary one if need be
#' @param model Any value.
#' @inheritParams refuse
#' @noRd
as_generalized <- function(model, call = caller_env()) {
  if (is_model(model, call, "model")) generalise(model) else model
}
