# The foraging arena link by link, and foraging time. A model gains each term from its web's
# columns, or when one of its parameters is first named. `?ecosim` has the public side.

least_vulnerability <- 1.000001
arena_columns <- c("search", "switching_power")
arena_link_columns <- c(
  "relative_vulnerability", "relative_search", "exposure", "handling_ratio", "switching",
  "switching_share"
)
foraging_columns <- c(
  "foraging_adjustment", "shortest_foraging", "longest_foraging", "foraging_caution", "usual_risk",
  "foraging_mortality"
)

kind_arena <- list(
  brings = c(arena_columns, arena_link_columns), rank = 7,
  made = function(model, call) {
    check_has_arena(model, call)
    values <- list(switching_share = switching_shares(model_web(model), model$links))
    with_declared_term(model, arena_term(), values, call)
  },
  applies = function(term, model, name) {
    if (name == "search") living_names(model) else consumer_names(model)
  },
  # Setting a consumer's vulnerability resets all its links to that value.
  follows = function(term, model, name, at) {
    links <- which(model$links$consumer %in% model$species$species[at])
    if (name == "vulnerability") new_edits("relative_vulnerability", links, 0, 1)
  }
)

kind_foraging_time <- list(
  inner = TRUE, brings = foraging_columns, rank = 8,
  made = function(model, call) {
    check_has_arena(model, call)
    web <- model_web(model)$species
    risk <- (web$predation + web$death) / web$biomass
    values <- list(usual_risk = given_or(risk[match(model$species$species, web$species)], 0))
    with_declared_term(model, foraging_term(consumer_names(model)), values, call)
  },
  applies = function(term, model, name) intersect(term$owners, model$species$species),
  forbids = function(term, model, name, species, value, call) {
    if (name %in% foraging_columns) {
      refuse_culprits(
        setdiff(species, term$owners), "The model follows no foraging time for",
        "Give it a {.field foraging_adjustment} above 0 in the web's species, and build anew.", call
      )
    }
    if (name %in% setdiff(foraging_columns, c("longest_foraging", "usual_risk"))) {
      check_numbers(unname(value), max = 1, arg = name, call = call)
    }
  },
  line = function(term, model) {
    adjusting <- model$species$species[model$species$foraging_adjustment > 0]
    if (length(adjusting) > 0) text_of("Foraging time adjusts in {.val {few(adjusting)}}")
  }
)

#' Make the term of the foraging arena, and the term of foraging time
#' @param species Character vector: the species whose foraging time is followed.
#' @noRd
arena_term <- function() {
  list(kind = "arena", columns = arena_columns, link_columns = arena_link_columns)
}

foraging_term <- function(species) {
  term <- list(kind = "foraging_time", columns = foraging_columns)
  inner_term(term, species, species, "log foraging time")
}

#' Refuse a model that has no foraging arena
#' @param model A checked model.
#' @inheritParams refuse
#' @noRd
check_has_arena <- function(model, call) {
  if (length(terms_of(model, "adaptive_foraging")) > 0) {
    refuse(c(
      "Adaptive foraging needs Holling's feeding or a plain foraging arena.",
      i = "Ecosim's own {.field switching_power} does much the same, without {.fn add_foraging}."
    ), call)
  }
  if (!holds_flows(model) || is.null(model$species[["vulnerability"]])) {
    refuse(c(
      "That is a parameter of the foraging arena, which this model lacks.",
      i = "Build one with {.code parameterise(mass_balance(web), \"arena\")}."
    ), call)
  }
}

#' A model with one more term, whose columns have their usual values unless others are given
#' @param term List.
#' @param values Named list.
#' @inheritParams check_has_arena
#' @noRd
with_declared_term <- function(model, term, values, call) {
  core <- check_model(model)
  core$terms <- c(core$terms, list(placed_term(term, c(variable_names(model), term$variables))))
  declared <- core_parameter_table(core)
  filled <- function(columns, table) {
    usual <- stats::setNames(declared$default[match(columns, declared$name)], columns)
    Map(function(name, value) rep_len(values[[name]] %||% value, nrow(table)), columns, usual)
  }
  check_free_names(term[["link_columns"]], model, call)
  links <- filled(as.character(term[["link_columns"]]), model$links)
  model$links[names(links)] <- links
  with_balanced_biomass(
    with_term(
      model, term, NULL, filled(as.character(term[["columns"]]), model$species), call = call
    )
  )
}

#' A model whose feeding knows the biomasses of its balance, if it has a term that needs them
#' @inheritParams check_has_arena
#' @noRd
with_balanced_biomass <- function(model) {
  if (length(terms_of(model, "arena")) == 0) {
    return(model)
  }
  measured <- model$web$species
  known <- measured$species %in% model$species$species & !is.na(measured$biomass)
  at <- match("balanced_feeding", of_all_terms(model, "kind"))
  model$terms[[at]][c("species", "biomass")] <- measured[known, c("species", "biomass")]
  model
}

#' Each link's weight in its consumer's switching
#' @param web A checked, balanced web.
#' @param links Data frame of `resource` and `consumer`.
#' @param factor Numeric vector by link: the weights, over the flows.
#' @noRd
switching_shares <- function(web, links, factor = 1) {
  names <- web$species$species
  flows <- given_or(web$links$flow[match(link_keys(links, names), link_keys(web$links, names))], 0)
  given_or(flows * factor / stats::ave(flows * factor, links$consumer, FUN = sum), 0)
}

#' Is this value given by link, and not by species?
#' @param value Any value.
#' @param x A checked web or model.
#' @noRd
is_by_link <- function(value, x) {
  unnamed <- is.numeric(value) && is.null(names(value)) && length(value) == NROW(x[["links"]])
  is.data.frame(value) && all(c("resource", "consumer") %in% names(value)) ||
    is.matrix(value) && min(dim(value)) > 1 || unnamed && !length(value) %in% c(1, nrow(x$species))
}

#' A user's vulnerabilities by link, with `NA` where none is given
#' @inheritParams is_by_link
#' @inheritParams refuse
#' @noRd
check_link_vulnerabilities <- function(value, x, call) {
  names <- x$species$species
  links <- x$links
  if (is.data.frame(value)) {
    value <- model_links(value, names, "vulnerability", call)
    at <- match(link_keys(value, names), link_keys(links, names))
    refuse_culprits(link_labels(value)[is.na(at)], "There is no link", "Drop that row.", call)
    check_numbers(value[["vulnerability"]], arg = "vulnerability", call = call)
    value <- value$vulnerability[match(seq_len(nrow(links)), at)]
  } else if (is.matrix(value)) {
    ends <- Map(function(given, size, end) {
      if (is.null(given) && size != length(names)) {
        refuse(
          "Name the rows of {.arg vulnerability} by resource, and its columns by consumer.", call
        )
      }
      match(links[[end]], names[check_species(given %||% names, names, "vulnerability", call)])
    }, dimnames(value) %||% list(NULL, NULL), dim(value), c("resource", "consumer"))
    value <- value[cbind(ends[[1]], ends[[2]])]
  }
  known <- !is.na(value)
  check_numbers(
    value[known],
    min = least_vulnerability, labels = link_labels(links)[known], arg = "vulnerability",
    call = call
  )
  as.double(value)
}

#' Convert a user's vulnerabilities by link to the model's `relative_vulnerability`.
#' `link_vulnerabilities()` converts the model's values back
#' @inheritParams check_link_vulnerabilities
#' @inheritParams check_has_arena
#' @noRd
relative_vulnerabilities <- function(value, model, call) {
  own <- model$species$vulnerability[match(model$links$consumer, model$species$species)]
  relative <- (check_link_vulnerabilities(value, model, call) - 1) / (own - 1)
  given_or(relative, model$links$relative_vulnerability)
}

link_vulnerabilities <- function(model) {
  own <- model$species[["vulnerability"]][match(model$links$consumer, model$species$species)]
  1 + (own - 1) * model$links[["relative_vulnerability"]]
}
