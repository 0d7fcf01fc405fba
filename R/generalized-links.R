#' The effect of single links on stability
#'
#' One link can decide whether a web has any stable steady state (Awender 2023, section 2.5).
#' `link_effects()` removes each link in turn, and `link_sequence()` adds links one at a time.
#'
#' Each changed web is made into a generalized model from its topology (see [generalise()]), and the
#' species keep their turnovers. So a species that loses its last resource becomes a producer. A
#' species that loses its last consumer has its losses as mortality instead of predation.
#'
#' @param web A web, or a model that has one.
#' @param links The links to add: a data frame of `resource` and `consumer`, and of `weight` if the
#'   web's links have weights; or a web. Those already in `web` are skipped.
#' @param from String: the order in which links are added. `"top"` starts with the consumer of
#'   slowest turnover, which is the largest. `"bottom"` starts with the fastest. In a tie, the
#'   species that is listed later counts as nearer the top. `"given"` keeps the order of `links`.
#' @inheritParams generalise
#' @param ... Passed to [stability_profile()]: the grid, and `threads`.
#' @return A data frame with an `autoplot()` method. `prop_stable` is the share of the grid's points
#'   that are stable.
#'
#'   `link_effects()` gives each link's `resource` and `consumer`, and `prop_stable` without that
#'   link. `effect` is the whole web's share minus `prop_stable`, and so is positive for a link that
#'   stabilises. `sole` says whether the link is a species' only resource or only consumer. The
#'   largest effects come first, whatever their sign.
#'
#'   `link_sequence()` gives the `step` (0 for `web` itself), the `resource` and `consumer` of the
#'   link added, and `prop_stable`.
#' @inherit generalise references
#' @examples
#' effects <- link_effects(rank_web(8, upper = 2, lower = 4), threads = 1)
#' head(effects)
#' autoplot(effects)
#'
#' steps <- link_sequence(rank_web(30, 4, 9), rank_web(30, 4, 10), from = "top", threads = 1)
#' autoplot(steps)
#' @export
link_effects <- function(web, turnover = NULL, weighted = NULL, ...) {
  web <- web_of(web, rebuilds = TRUE)
  links <- web$links
  if (nrow(links) == 0) refuse("{.arg web} has no links.")
  rates <- web_turnover(web, turnover)
  sharing <- web_sharing(web, weighted)
  share_with <- subweb_profiler(web, sharing$weight, rates$turnover, ...)
  rows <- seq_len(nrow(links))
  whole <- share_with(rows)
  without <- vapply(-rows, share_with, 1)
  alone <- function(ends) !ends %in% ends[duplicated(ends)]
  table <- data.frame(
    links[c("resource", "consumer")],
    prop_stable = without, effect = whole - without,
    sole = alone(links$resource) | alone(links$consumer)
  )
  notes <- inform(as.character(c(rates$notes, sharing$notes)))
  if (whole == 0 && all(without == 0)) {
    unstable <- "No point is stable with or without any one link, so every effect is 0."
    notes <- c(notes, unstable)
    warn(c(
      unstable,
      i = "That does not show that no link matters. For the cause, see
           {.code stability_profile(generalise(web))}."
    ))
  }
  new_table(table[order(-abs(table$effect)), ], "trophodyn_link_effects", notes = notes)
}

#' @rdname link_effects
#' @export
link_sequence <- function(web, links, from = "top", turnover = NULL, weighted = NULL, ...) {
  web <- web_of(web, rebuilds = TRUE)
  added <- new_links(web, links)
  check_choice(from, c("top", "bottom", "given"))
  rates <- web_turnover(web, turnover)
  if (from != "given") {
    names <- web$species$species
    height <- stats::setNames(order(order(-rates$turnover)), names)
    ends <- lapply(added[c("consumer", "resource")], function(end) height[match(end, names)])
    added <- added[order(ends$consumer, ends$resource, decreasing = from == "top"), ]
  }
  own <- nrow(web$links)
  weight <- c(web$links[["weight"]] %||% rep(NA_real_, own), added$weight)
  web$links <- rbind(web$links[c("resource", "consumer")], added[c("resource", "consumer")])
  web$links$weight <- weight
  sharing <- web_sharing(web, weighted)
  share_with <- subweb_profiler(web, sharing$weight, rates$turnover, ...)
  steps <- c(0L, seq_len(nrow(added)))
  table <- data.frame(
    step = steps, resource = c(NA, added$resource), consumer = c(NA, added$consumer),
    prop_stable = vapply(steps, function(step) share_with(seq_len(own + step)), 1)
  )
  notes <- inform(as.character(c(rates$notes, sharing$notes)))
  new_table(table, "trophodyn_link_sequence", notes = notes)
}

#' The links that a web lacks, as a data frame of `resource`, `consumer` and `weight`
#' @param web A checked web.
#' @param links Any value: the user's argument.
#' @inheritParams refuse
#' @noRd
new_links <- function(web, links, call = caller_env()) {
  check_given(links, call = call)
  if (inherits(links, "foodweb")) links <- check_web(links, call = call)$links
  if (!table_of()(links) || !all(c("resource", "consumer") %in% names(links))) {
    refuse("{.arg links} must be a web or a data frame of resource and consumer.", call)
  }
  names <- web$species$species
  ends <- lapply(c(resource = "resource", consumer = "consumer"), function(end) {
    check_intact(is.null(dim(links[[end]])), end, "links", call)
    check_species(unique(links[[end]]), names, arg = paste0("links$", end), call = call)
    as.character(links[[end]])
  })
  weight <- links[["weight"]] %||% rep(NA_real_, nrow(links))
  table <- plain_table(c(ends, list(weight = weight)))
  check_quantities(list(links = table), "", call)
  table$weight <- as.double(weight)
  keys <- link_keys(table, names)
  table <- table[!duplicated(keys) & !keys %in% link_keys(web$links, names), ]
  if (nrow(table) == 0) refuse("{.arg links} has no link that {.arg web} lacks.", call)
  table
}

#' A function that gives the share of stable points of a web with only some of its links
#' @param web A checked web.
#' @param weight Numeric vector by link, or `NULL`.
#' @param turnover Numeric vector by species.
#' @param ... Arguments of `stability_profile()`.
#' @inheritParams refuse
#' @return A function of an index into the links.
#' @noRd
subweb_profiler <- function(web, weight, turnover, ..., call = caller_env()) {
  grid <- check_named(list(...), c(exponent_axes, "threads"), call)
  warn_of_species_names(grid, web$species$species)
  grid <- lapply(grid, function(values) if (is.numeric(values)) unname(values) else values)
  core <- core_web(web)
  function(kept) {
    part <- list(
      size = core$size, resource = core$resource[kept], consumer = core$consumer[kept],
      weight = weight[kept]
    )
    model <- new_generalized(cpp_generalise_web(part, turnover, NaN), web$species$species)
    mean(quietly(do.call("stability_profile", c(list(model), grid), quote = TRUE))$stable)
  }
}
