# Ways of fishing, compared on the same draws and the same noise.

#' `simulate()` of a recipe with `rules`
#' @param recipe A recipe that passed `recipe_species()`.
#' @param rules,limit Any values.
#' @param times Numeric vector.
#' @param run Function of a recipe and of the settings of its scores, which gives its runs.
#' @inheritParams refuse
#' @noRd
compare_rules <- function(recipe, rules, limit, times, run, call) {
  if (!rlang::is_bare_list(rules) || length(rules) == 0 || !rlang::is_dictionaryish(rules)) {
    refuse(c(
      "{.arg rules} must be a list with distinct names, of models or of functions of a model.",
      i = "For example, {.code list(now = identity, managed = function(m) add_control(m, ...))}."
    ), call)
  }
  base <- representative_model(recipe, call)
  species <- base$species$species
  models <- Map(function(rule, name) {
    model <- if (is.function(rule)) rule(base) else rule
    check_model(model, paste0("rules$", name), call)
    model
  }, rules, names(rules))
  starts <- unlist(lapply(models, function(model) lapply(terms_of(model, "control"), `[[`, "from")))
  first <- findInterval(if (length(starts) > 0) max(min(starts), times[1]) else times[1], times)
  if (first == length(times)) {
    refuse("The runs end before any rule begins. Extend {.arg times}.", call)
  }
  alive <- species %in% living_names(base)
  limit <- check_per_species(limit, species, min = 0, max = 1, default = 0, call = call) * alive
  runs <- Map(function(model, name) {
    money <- money_weights(model)
    scores <- list(first = first, limit = limit, alive = alive, money = given_or(money, 0))
    made <- run(recipe_with_model(recipe, model, paste0("rules$", name), call), scores)
    made$scores[4 * length(species) + 4 + which(is.na(colSums(money))), ] <- NA
    made
  }, models, names(models))
  shared <- Reduce(intersect, lapply(runs, function(one) colnames(one$scores)))
  if (length(shared) == 0) refuse("No draw could be run under all of the {.arg rules}.", call)
  level <- runs[[1]]$level
  scores <- Map(function(one, name) {
    rule_scores(one$scores[, shared, drop = FALSE], name, species, level)
  }, runs, names(runs))
  with_notes({
    lost <- max(vapply(runs, function(one) one$draws$kept, 1)) - length(shared)
    gone <- runs[[1]]$scores[4 * seq_along(species) - 2, , drop = FALSE] == 0
    if (any(gone)) {
      warn_and_note(c(
        "In {percent_text(mean(colSums(gone) > 0))} of the draws,
         {.val {few(species[rowSums(gone) > 0])}} died out before the rules began. That counts as a
         fall under every rule.",
        i = "A forced catch can empty a stock that noise or a draw has made smaller."
      ))
    }
    if (lost > 0) add_note("The scores leave out {lost} draw{?s} that failed under some rule.")
    new_object(list(
      scores = plain_table(bind_rows(unname(scores))), runs = lapply(runs, `[[<-`, "scores", NULL),
      from = times[first], level = level, draws = length(shared), notes = character()
    ), "trophodyn_rules")
  })
}

#' One rule's rows of the table of scores
#' @param cells Matrix `[score, draw]`, in the order of src/ensemble/scores.h.
#' @param name String: the rule.
#' @param species Character vector.
#' @param level Number.
#' @noRd
rule_scores <- function(cells, name, species, level) {
  score <- c(
    rep(c("risk", "biomass", "catch", "variability"), length(species) + 1), "revenue", "cost"
  )
  table <- c(
    list(rule = rep(name, length(score)), species = c(rep(c(species, NA), each = 4), NA, NA)),
    list(score = score), draws_spread(cells, level)
  )
  # A steady catch varies only by the solver's error.
  table[c("value", "lower", "upper")] <- lapply(table[c("value", "lower", "upper")], function(x) {
    replace(x, score == "variability" & x < 1e-6, 0)
  })
  is_risk <- score == "risk"
  table$value[is_risk] <- rowMeans(cells[is_risk, , drop = FALSE])
  # A risk is a share of the draws, so its interval is Jeffreys's for that share.
  fell <- table$value[is_risk] * ncol(cells)
  ends <- lapply((1 + c(-1, 1) * level) / 2, stats::qbeta, fell + 0.5, ncol(cells) - fell + 0.5)
  table$lower[is_risk] <- pmin(ends[[1]], table$value[is_risk])
  table$upper[is_risk] <- pmax(ends[[2]], table$value[is_risk])
  lapply(table, `[`, !is.na(table$value))
}

#' Check a comparison of rules
#' @param x Any value.
#' @inheritParams refuse
#' @noRd
check_rules <- function(x, call = caller_env()) {
  fields <- list(
    scores = table_of(
      c("rule", "species", "score"), finite = c("value", "lower", "upper"), rows = 1
    ),
    from = function(from) all_from(from, -Inf, 1), draws = function(draws) all_from(draws, 1, 1),
    level = function(level) all_from(level, 0, 1)
  )
  check_object(x, "trophodyn_rules", "a comparison of rules", fields, call = call)
}

#' @export
as.data.frame.trophodyn_rules <- function(x, ...) check_rules(x)$scores

#' @export
summary.trophodyn_rules <- function(object, species = NULL, ...) {
  scores <- check_rules(object)$scores
  check_no_dots(...)
  names <- unique(stats::na.omit(scores$species))
  chosen <- if (is.null(species)) NA else names[check_species(species, names)]
  if (length(chosen) == 0) refuse("{.arg species} names no species.")
  scores <- scores[scores$species %in% chosen, ]
  row <- number_groups(scores$rule, scores$species)
  table <- scores[!duplicated(row), c("rule", if (!is.null(species)) "species"), drop = FALSE]
  for (score in unique(scores$score)) {
    own <- scores$score == score
    table[[score]] <- scores$value[own][match(unique(row), row[own])]
  }
  plain_table(table)
}

#' @export
print.trophodyn_rules <- function(x, ...) {
  table <- summary(x)
  print_summary(
    x, text_of("{nrow(table)} rule{?s} on the same {x$draws} draw{?s}, from time {x$from}"),
    table_lines(table), "These are for all species together. `summary()` takes `species`."
  )
}

#' @rdname simulate.trophodyn_recipe
#' @export
autoplot.trophodyn_rules <- function(object, species = NULL, ...) {
  check_no_dots(...)
  shown <- unique(summary(object, species)[["species"]]) %||% NA
  scores <- object$scores[object$scores$species %in% shown, ]
  scores$species <- given_or(scores$species, "All species")
  units <- shared_units(lapply(object[["runs"]], run_units))
  titles <- c(
    catch = unit_title("Mean catch", "flow", units, "\n"),
    variability = "Change of the catch, as a share",
    revenue = unit_title("Revenue", "flow", units["time"])
  )
  risks <- scores[scores$score == "risk", ]
  points <- scores[scores$score %in% names(titles), ]
  at <- match(paste(points$rule, points$species), paste(risks$rule, risks$species))
  points[c("risk", "least", "most")] <- risks[at, c("value", "lower", "upper")]
  points$rule <- factor(points$rule, unique(scores$rule))
  panels <- paste0(points$species, "\n", titles[points$score])
  points$panel <- factor(panels, unique(panels))
  ggplot2::ggplot(points, ggplot2::aes(.data$risk, .data$value, colour = .data$rule)) +
    ggplot2::geom_linerange(ggplot2::aes(xmin = .data$least, xmax = .data$most), alpha = 0.6) +
    ggplot2::geom_linerange(ggplot2::aes(ymin = .data$lower, ymax = .data$upper), alpha = 0.6) +
    ggplot2::geom_point(size = 2.5) +
    ggplot2::facet_wrap(
      ggplot2::vars(.data$panel),
      scales = "free_y", ncol = count_distinct(points$score)
    ) +
    ggplot2::expand_limits(x = 0, y = 0) +
    scale_x_continuous("Risk of falling below the limit", labels = percent_text) +
    ggplot2::scale_colour_manual("Rule", values = group_colours(nlevels(points$rule))) +
    ggplot2::labs(
      y = "Score",
      caption = paste(
        "Medians and", percent_text(object$level), "intervals of", object$draws, "draws."
      )
    ) +
    plot_theme()
}
