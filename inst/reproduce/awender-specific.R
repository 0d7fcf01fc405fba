# Chapters 1 and 3 of Awender (2023): bifurcations of small models, and surveys of the four-species
# food chain and omnivorous web. It takes a few minutes and 1 to 2 GB of memory.
#
#   Rscript awender-specific.R OUTPUT_FOLDER
library(trophodyn)

# With TROPHODYN_QUICK set it computes a small part, which the tests compare with the stored tables.
quick <- nzchar(Sys.getenv("TROPHODYN_QUICK"))

folder <- commandArgs(trailingOnly = TRUE)[1]
if (is.na(folder)) stop("Give the folder for the results.")
dir.create(folder, showWarnings = FALSE, recursive = TRUE)
save_table <- function(table, name) {
  table[] <- lapply(table, function(x) if (is.double(x)) signif(x, 7) else x)
  write.csv(table, file.path(folder, paste0(name, ".csv")), row.names = FALSE)
}
stack_of <- function(items, make) do.call(rbind, lapply(items, make))

# Chapter 1: eq. 1.5, and eqs. 1.7 and 1.8 ------------------------------------------------------

pair <- foodweb(data.frame(resource = "x", consumer = "y"))
grazed <- function(r) flow_model(pair, "type3", growth = r, capacity = 10, constant = "y")
hunted <- function(h) {
  flow_model(
    pair, "type2",
    half_saturation = h, efficiency = 0.333, mortality = 0, self_limitation = 0.333
  )
}
columns <- c("type", "value")
save_table(rbind(
  cbind(model = "eq. 1.5", continuation(grazed, range = c(0.2, 0.8))$bifurcations[columns]),
  cbind(model = "eq. 1.7", continuation(hunted, range = c(0.1, 0.8))$bifurcations[columns])
), "chapter1")

# Fig. 3.6 -------------------------------------------------------------------------------------
# The thesis gives neither A nor D. With A = 1, and the D = 1/2 of its Fig. 3.1, each of its five
# contours behaves as it describes.

save_table(stack_of(c(0.25, 0.449, 0.476, 0.585, 0.818), function(H) {
  web <- function(K) four_species_model(H, 0.5, intake = 1, growth = 0.5, capacity = K)
  start <- if (H < 0.3) 3 else 1.6
  found <- continuation(web, range = c(0.8, 10), from = start, steps = 400, log = TRUE)
  cbind(half_saturation = H, found$bifurcations[c("type", "value", "species", "before", "after")])
}), "contours")

# Fig. 3.4 -------------------------------------------------------------------------------------

save_table(stack_of(c(0, 0.5), function(omnivory) {
  minimum <- stability_boundary(generalise(four_species_model(1, omnivory)))$minimum
  data.frame(omnivory, f_min = minimum[["feeding"]], s_at_f_min = minimum[["production"]])
}), "unit-point")

# Surveys: Figs. 3.5, 3.8, 3.9 and 3.11 ----------------------------------------------------------

# The thesis gives the range of H but not its spacing; the values of Fig. 3.6 suggest even steps of
# H / (H + 1).
even_saturations <- function(count) {
  share <- seq(1 / 101, 100 / 101, length.out = count)
  share / (1 - share)
}

# The production terms of Fig. 3.1.
terms <- data.frame(
  production = c(
    "logistic", "exponential", "bellows", "bellows", "exponential_map", "bellows_map", "bellows_map"
  ),
  shape = c(2, 2, 6, 10, 2, 2, 10)
)
terms$name <- paste0(
  terms$production, ifelse(startsWith(terms$production, "bellows"), paste0(" ", terms$shape), "")
)
in_figure_11 <- !terms$production %in% c("logistic", "exponential")

free_intake_survey <- function(term, omnivory, saturations) {
  count <- length(saturations)
  H <- rep(saturations, each = count)
  four_species_survey(data.frame(
    half_saturation = H, intake = 0.001 + seq(0, 1, length.out = count) * (2 * (H + 1) - 0.001),
    omnivory = omnivory, production = factor(terms$production[term]), shape = terms$shape[term]
  ))
}

# Of the production terms for A = H + 1, the one parameter that is varied and its range.
tied_terms <- list(
  logistic = list(capacity = 1 + 10^seq(log10(0.3), 2, length.out = 500)),
  exponential = list(shape = seq(0.01, 3, length.out = 500)),
  bellows = list(shape = seq(1e-4, 20, length.out = 500)),
  exponential_map = list(shape = seq(0.01, 3, length.out = 500)),
  bellows_map = list(shape = seq(1e-4, 20, length.out = 500))
)
tied_intake_survey <- function(production, varied, omnivory) {
  four_species_survey(expand.grid(c(
    list(half_saturation = even_saturations(500)), varied,
    list(omnivory = omnivory, production = production)
  )))
}
is_unit_point <- function(survey) abs(survey$x1 - 1) < 1e-6

summarise <- function(survey, candidates = TRUE) {
  stable <- survey$class == "stable"
  lowest <- which(stable & candidates)[which.min(survey$feeding_exponent[stable & candidates])][1]
  alone <- survey$coexisting == 1
  hungry <- survey$feeding_exponent > 0.5
  data.frame(
    points = nrow(survey), stable = sum(stable), alone = sum(alone),
    of_two = sum(survey$coexisting == 2), of_three = sum(survey$coexisting == 3),
    of_more = sum(survey$coexisting > 3), bistable_models = sum(duplicated(survey$model[stable])),
    coexisting_below_half = sum(!alone & !hungry), alone_above_half = sum(alone & hungry),
    alone_above_half_stable = sum(alone & hungry & stable),
    f_min = survey$feeding_exponent[lowest], s_at_f_min = survey$production_exponent[lowest]
  )
}

histogram <- function(values, low, bins) {
  tabulate(findInterval(values, seq(low, 1, length.out = bins + 1), all.inside = TRUE), bins)
}

feeding_table <- function(survey, case) {
  stable <- survey[survey$class == "stable", c("feeding2", "feeding3", "feeding4")]
  data.frame(
    case = case, points = nrow(stable), lapply(stable, stats::median),
    ranked_2_4_3 = mean(stable$feeding2 < stable$feeding4 & stable$feeding4 < stable$feeding3),
    widest_gap = max(do.call(pmax, stable) - do.call(pmin, stable))
  )
}

weight_counts <- function(survey) {
  stable <- survey$class == "stable"
  loss <- 2 * survey$loss_share23 - 1
  cbind(all = histogram(loss, -1, 200), stable = histogram(loss[stable], -1, 200))
}

if (quick) {
  survey <- tied_intake_survey("bellows", tied_terms$bellows, 0.5)
  summary <- summarise(survey, candidates = !is_unit_point(survey))
  save_table(cbind(scenario = 1, omnivory = 0.5, name = "bellows", summary), "surveys")
  quit(save = "no")
}

summaries <- list()
weights <- 0
for (omnivory in c(0, 0.5)) {
  for (term in seq_len(nrow(terms))) {
    name <- terms$name[term]
    survey <- free_intake_survey(term, omnivory, even_saturations(1000))
    summaries <- c(summaries, list(cbind(scenario = 2, omnivory, name, summarise(survey))))
    if (omnivory > 0 && in_figure_11[term]) weights <- weights + weight_counts(survey)
    if (omnivory == 0 && name == "logistic") {
      top <- survey[survey$production_exponent > 0.99, ]
      edge <- aggregate(top["feeding_exponent"], top["signature"], stats::median)
      edge$points <- as.vector(table(top$signature)[as.character(edge$signature)])
      save_table(edge[order(edge$feeding_exponent), ], "top-edge")
    }
  }
  for (name in names(tied_terms)) {
    survey <- tied_intake_survey(name, tied_terms[[name]], omnivory)
    summary <- summarise(survey, candidates = !is_unit_point(survey))
    summaries <- c(summaries, list(cbind(scenario = 1, omnivory, name, summary)))
  }
}

# How far Fig. 3.11 rests on the spacing of H.
logarithmic <- Reduce(`+`, lapply(which(in_figure_11), function(term) {
  weight_counts(free_intake_survey(term, 0.5, 10^seq(-2, 2, length.out = 400)))
}))
colnames(logarithmic) <- paste0(colnames(logarithmic), "_log_spacing")

save_table(do.call(rbind, summaries), "surveys")
save_table(data.frame(difference = (seq_len(200) - 100.5) / 100, weights, logarithmic), "weights")

# Fig. 3.10 ------------------------------------------------------------------------------------

mapped <- free_intake_survey(match("exponential_map", terms$name), 0, even_saturations(1000))
varied <- tied_intake_survey("logistic", list(limitation_exponent = 1 + seq_len(500) / 500), 0.5)
# The strip about the peak of production is narrower than a step of A above, so it has its own grid.
H <- rep(even_saturations(200), each = 1000)
peak <- four_species_survey(data.frame(
  half_saturation = H, intake = (H + 1) * seq(0.995, 1.005, length.out = 1000),
  production = "bellows_map"
))
save_table(rbind(
  feeding_table(mapped, "chain, exponential map"),
  feeding_table(varied[!is_unit_point(varied), ], "web, logistic, p varied"),
  feeding_table(peak[abs(peak$production_exponent) < 0.001, ], "chain, Bellows map, at its peak")
), "feeding")
