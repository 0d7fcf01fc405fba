#' Why is a steady state stable, or not?
#'
#' Finds the species, links and loops behind the leading eigenvalue, and the self-regulation that
#' stability needs. It prints the answer in sentences, and `autoplot()` draws it on the web.
#'
#' # Species and links
#'
#' Let \eqn{r} and \eqn{l} be the right and left eigenvectors of the leading eigenvalue
#' \eqn{\lambda}, scaled so that \eqn{l \cdot r = 1}{l . r = 1}. A species' `share` is
#' \eqn{|l_i r_i|} divided by the sum over all species. It does not depend on the unit of any
#' biomass.
#'
#' The `contribution` of an effect \eqn{J_{ij}}{J_ij} is the real part of \eqn{l_i J_{ij} r_j}{l_i
#' J_ij r_j}. Making that effect 1% stronger moves the leading real part by 1% of the contribution,
#' so a positive contribution destabilises. A species' contribution comes from its effect on itself.
#' A link's contribution is the sum over its two effects. All contributions add up to the leading
#' real part. For a repeated eigenvalue, the shares and contributions are means over its
#' eigenvectors, and a small change to the model may split the eigenvalue.
#'
#' # Loops
#'
#' A loop's `weight` is the geometric mean of its effects, divided by the geometric mean of its
#' species' `losses` (Neutel, Heesterbeek and de Ruiter 2002). A heavy positive loop is a feedback
#' that self-regulation must outweigh. For a species without losses, the size of its effect on
#' itself takes the place of its losses. Pools are left out.
#'
#' # Self-regulation
#'
#' For a model, the result's `self_regulation` is the least value of that argument of
#' [parameterise()] at which the model is stable. It is 0 if none is needed, or if the state is
#' neutral and any amount will do. It is `NA` if 1 is not enough. For a model that was edited, or
#' that did not come from [parameterise()], it is a share of the consumers' present mortality.
#'
#' If you give `losses` \eqn{d}, it is the least \eqn{s} for which \eqn{J - s\,\mathrm{diag}(d)}{J -
#' s diag(d)} is stable. This is Neutel's diagonal strength, which may exceed 1.
#'
#' Up to 1, values are scanned in steps of 0.025 or less, so a narrower window of stability may be
#' missed.
#'
#' @inheritParams stability
#' @param losses `NULL`, or numbers by species, 0 or more: loss rates per unit biomass, apart from
#'   predation. For a model, `NULL` takes its mortality and harvest, and so does any species that
#'   you leave out. For a matrix or a generalized model, a species that you leave out gets 0. There,
#'   `NULL` gives no `self_regulation`, and the loops are weighed with losses of 1.
#' @param loops Whole number from 2 to 12: the most species in a loop. The search can be slow beyond
#'   5 in a large web.
#' @return A list of the `class` and the `eigenvalue`, and these parts. `as.data.frame()` gives
#'   `species`.
#'
#'   | Part | Holds |
#'   |---|---|
#'   | `species` | each `species`, its `share` and its own `contribution`, by falling share |
#'   | `links` | each pair that interacts: `resource`, `consumer`, `contribution`, and `feeding` |
#'   | `loops` | the five heaviest of each `length` and `sign`: their `weight` and `species` |
#'   | `self_regulation` | the least that is needed |
#'   | `groups` | for a neutral state, the sets of species that can drift |
#'   | `assumption` | a sentence, if a default or an assumption sets the slowest mode; or `NA` |
#'
#'   `feeding` is `FALSE` for a pair that interacts without one eating the other, as two prey of a
#'   saturating consumer do. The order of the two species then means nothing.
#' @references Neutel, A.-M., Heesterbeek, J. A. P. and de Ruiter, P. C. (2002) Stability in real
#'   food webs: weak links in long loops. *Science* 296, 1120-1123.
#' @examples
#' estuary <- mass_balance(add_physiology(ythan, temperature = 10))
#' why <- explain_stability(parameterise(estuary, "type1"))
#' why
#' head(why$links)
#' autoplot(why)
#' @order 1
#' @export
explain_stability <- function(model, ..., losses = NULL, loops = 3) {
  loops <- check_count(loops, min = 2, max = 12)
  modelled <- is_model(model)
  if (modelled) {
    core <- check_model(model)
    check_square(model$species$species)
    check_no_auxiliary(
      model, "Give it the matrix {.code jacobian(model)}.", but = inner_names(model)
    )
    given <- check_named(rlang::list2(...), "state")
    state <- model_state(model, core, given[["state"]], steady = TRUE)
    slopes <- model_jacobian(model, core, state, 0)
  } else {
    slopes <- steady_jacobian(model, ...)
  }
  if (length(slopes) == 0) refuse("{.arg model} has no species that can change.")
  names <- rownames(slopes) %||% colnames(slopes) %||% paste0("sp", seq_len(nrow(slopes)))
  check_species(names, names[!is.na(names)], "model")
  dimnames(slopes) <- list(names, names)
  regulation <- if (modelled) model_regulation(model, core, state, slopes)
  # A species' inner variables, such as its ages, count as part of it.
  whole <- slopes
  owners <- if (modelled) variable_owners(model)[names] else names
  names <- intersect(names, owners)
  slopes <- whole[names, names, drop = FALSE]
  if (!is.null(losses)) {
    rates <- check_per_species(losses, names, min = 0, default = regulation$losses %||% 0)
    regulation <- diagonal_regulation(whole, rates, Inf)
  }
  rates <- regulation$losses %||% rep(1, length(names))
  if (modelled) {
    given <- names %in% (names(losses) %||% if (!is.null(losses)) names)
    usual <- ifelse(rates > 0, rates, abs(diag(slopes))) * !names %in% pool_names(model)
    rates <- ifelse(given, rates, usual)
  }

  spectrum <- cpp_spectrum(whole)
  mode <- leading_mode(whole, spectrum)
  cpp_check_interrupt()
  contributions <- Re(t(mode$projector) * whole)
  share <- Mod(diag(mode$projector))
  if (nrow(whole) > nrow(slopes)) {
    by_owner <- outer(names, owners, "==")
    contributions <- by_owner %*% contributions %*% t(by_owner)
    share <- Mod(c(by_owner %*% diag(mode$projector)))
    mode$projector <- mode$projector[seq_along(names), seq_along(names), drop = FALSE]
  }
  species <- data.frame(
    species = names, share = share / sum(share), contribution = unname(diag(contributions))
  )
  species <- plain_table(species[order(-share), ])
  feeding <- if (modelled && !is.null(model[["links"]])) {
    stats::na.omit(cbind(match(model$links$resource, names), match(model$links$consumer, names)))
  }
  assumption <- if (modelled && spectrum$class == "stable") {
    assumed_mode(model, species[1, ], spectrum$leading)
  }
  why <- new_object(list(
    class = spectrum$class, eigenvalue = if (Im(mode$value) < 0) Conj(mode$value) else mode$value,
    species = species, links = pair_contributions(slopes, contributions, feeding),
    loops = loop_table(slopes, unname(rates), loops),
    self_regulation = least_regulation(regulation),
    groups = if (mode$value == 0) neutral_groups(mode, names) else list(),
    assumption = assumption %||% NA_character_
  ), "trophodyn_explanation")
  absent <- if (modelled) setdiff(variable_names(model)[state == 0], pool_names(model))
  why$sentences <- if (species$species[1] %in% absent && why$class != "neutral") {
    invasion_sentence(why)
  } else {
    c(
      mode_sentences(why, mode, names, if (modelled) model_time_unit(model)),
      regulation_sentence(why, regulation, is.null(losses)),
      if (modelled) doubtful_species(why, model)
    )
  }
  why
}

#' Check a result of `explain_stability()`
#' @param x Any value.
#' @inheritParams refuse
#' @noRd
check_explanation <- function(x, call = caller_env()) {
  fields <- list(
    class = function(class) rlang::is_string(class, names(class_colours)),
    species = function(table) {
      table_of("species", finite = c("share", "contribution"), rows = 1)(table) &&
        !anyNA(table$species) && !anyDuplicated(table$species)
    },
    links = function(links) {
      table_of(c("resource", "consumer"), finite = "contribution")(links) &&
        rlang::is_logical(links[["feeding"]], nrow(links)) && !anyNA(links$feeding) &&
        all(c(links$resource, links$consumer) %in% x$species$species)
    },
    sentences = function(text) is.character(text) && length(text) > 0
  )
  check_object(x, "trophodyn_explanation", "a result of `explain_stability()`", fields, call = call)
}

#' @export
print.trophodyn_explanation <- function(x, ...) {
  check_explanation(x)
  writeLines(strwrap(x$sentences, cli::console_width(), exdent = 2))
  invisible(x)
}

#' @export
as.data.frame.trophodyn_explanation <- function(x, ...) {
  check_explanation(x)$species
}
