#' @rdname add_term
#' @export
add_pool <- function(model, name, supply = 0, outflow = 0, ..., initial = NULL) {
  call <- environment()
  check_model(model)
  check_no_dots(...)
  check_given(name)
  if (!is.character(name) || length(name) == 0 || anyNA(name) || !all(nzchar(name))) {
    refuse("{.arg name} must be the names of the new pools, not {describe(name)}.")
  }
  name <- as.vector(name)
  supply <- check_per_species(supply, name, min = 0, default = 0)
  outflow <- check_per_species(outflow, name, min = 0, default = 0)
  at_rest <- ifelse(outflow > 0, supply / outflow, 0)
  initial <- initial %||% at_rest
  initial <- check_per_species(initial, name, min = 0, default = at_rest, arg = "initial")

  model <- with_blank_species(model, name, initial, NULL, "name", call, web = model[["web"]])
  added <- match(name, model$species$species)
  extend <- function(column, values) {
    replace(model$species[[column]] %||% numeric(nrow(model$species)), added, values)
  }
  columns <- list(supply = extend("supply", supply), outflow = extend("outflow", outflow))
  change <- text_of("Added the pool{?s} {.val {name}}.")
  # All pools share one term.
  known <- match("pool", of_all_terms(model, "kind"))
  if (is.na(known)) {
    return(with_term(model, list(kind = "pool", species = name), change, columns))
  }
  model$terms[[known]]$species <- c(model$terms[[known]]$species, name)
  model$species[names(columns)] <- columns
  model$notes <- c(model$notes, change)
  model
}

#' The names of a model's pools
#' @param model A checked model.
#' @noRd
pool_names <- function(model) unlist(lapply(terms_of(model, "pool"), `[[`, "species"))

kind_pool <- list(
  line = function(term, model) paste("Pool:", species_text(term)),
  applies = function(term, model, name) term$species,
  forbids = function(term, model, name, species, value, call) {
    outside <- if (name %in% term$columns) setdiff(species, term$species)
    if (length(outside) > 0) {
      refuse(c(
        "{.field {name}} is only for {.val {few(term$species)}}, not {.val {few(outside)}}.",
        i = "Use {.fn add_term} for the others."
      ), call)
    }
  }
)

#' A sentence on the pools that are filled and never drained, or `NULL`. `warn_of_sinks()` gives it
#' as a warning
#' @param model A checked model.
#' @noRd
sink_text <- function(model) {
  pools <- pool_names(model)
  if (is.null(pools)) {
    return(NULL)
  }
  changed <- function(sign) {
    unlist(lapply(terms_of(model, "flow"), function(term) term$species[sign * term$amount > 0]))
  }
  read <- unlist(lapply(terms_of(model, "flow"), `[[`, "reads"))
  rates <- model$species
  routed <- unlist(lapply(model$terms, function(term) term[["routes"]]$pool))
  filled <- c(changed(1), routed, rates$species[rates$supply > 0])
  drained <- c(changed(-1), read, model[["links"]]$resource, rates$species[rates$outflow > 0])
  sinks <- setdiff(intersect(pools, filled), drained)
  if (length(sinks) > 0) {
    text_of(c(
      "Nothing drains {.val {few(sinks)}}, so the model cannot settle.",
      "Give it an `outflow`, or leave it out with `remove_species()`."
    ))
  }
}

warn_of_sinks <- function(model) {
  text <- sink_text(model)
  if (!is.null(text)) warn("{text}")
}
