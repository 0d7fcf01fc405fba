# Any function that takes a web also takes a model, and uses the model's web.

#' A checked web, from a web or a model
#' @param x Any value.
#' @param rebuilds Flag: does the caller build something new from the web? If so, a message says
#'   that the model's rates are not carried over.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
web_of <- function(x, rebuilds = FALSE, arg = caller_arg(x), call = caller_env()) {
  if (!is_model(x, call, arg)) {
    return(check_web(x, arg, call))
  }
  check_model(x, arg = arg, call = call)
  web <- model_web(x)
  if (is.null(web)) {
    refuse(c(
      "{.arg {arg}} is a model that has no web.",
      i = "Make one with {.fn foodweb}; {.code fluxes(model, table = TRUE)} lists who eats whom."
    ), call)
  }
  if (rebuilds) inform("Used the model's web, and none of its rates or settings.")
  check_web(web, paste0(arg, "$web"), call)
}

#' A model's web, with the masses of any added species. A model without a web gets one made from its
#' links, or `NULL` if it has no links
#' @param model A checked model.
#' @noRd
model_web <- function(model) {
  web <- model[["web"]]
  if (is.null(web) && NROW(model[["links"]]) > 0) {
    web <- new_foodweb(model$links[c("resource", "consumer")], list(species = web_members(model)))
  }
  if (is.numeric(model[["mass"]]) && table_of("species", "mass")(web[["species"]])) {
    web$species$mass <- given_or(web$species$mass, unname(model$mass[web$species$species]))
  }
  web
}

#' The variables of a model that belong in its web: all but the pools that nothing eats
#' @param model A checked model.
#' @param known Character vector: any that belong there anyway.
#' @noRd
web_members <- function(model, known = NULL) {
  setdiff(model$species$species, setdiff(pool_names(model), c(model$links$resource, known)))
}

#' A model's web after an edit, with the measurements of the species and links that remain
#' @param model A model whose equations have been edited, and whose `$web` has not.
#' @param added,removed `NULL`, or data frames of the links that the edit concerned. A
#'   Lotka-Volterra model has no table of links to tell them from.
#' @noRd
edited_web <- function(model, added = NULL, removed = NULL) {
  if (is.null(model[["web"]])) {
    return(NULL)
  }
  web <- check_web(model$web, "x$web", NULL)
  names <- web_members(model, web$species$species)
  species <- web$species[match(names, web$species$species), ]
  species$species <- names
  ends <- c("resource", "consumer")
  kept <- model[["links"]][ends]
  if (is.null(kept)) {
    kept <- unique(rbind(web$links[ends], added[ends]))
    # Two species that eat each other share their cells of the matrix, so both links go.
    cut <- list(
      resource = c(removed$resource, removed$consumer),
      consumer = c(removed$consumer, removed$resource)
    )
    kept <- kept[!link_keys(kept, names) %in% link_keys(cut, names), ]
  }
  kept <- kept[kept$resource %in% names & kept$consumer %in% names, ]
  links <- web$links[match(link_keys(kept, names), link_keys(web$links, names)), ]
  links[ends] <- kept
  with_tables(web, links, species)
}

#' @export
as_foodweb.trophodyn_model <- function(x, ...) {
  check_no_dots(...)
  web_of(x)
}

#' @export
as.matrix.trophodyn_model <- function(x, ...) as.matrix(web_of(x), ...)

#' @export
summary.trophodyn_model <- function(object, ...) summary(web_of(object), ...)
