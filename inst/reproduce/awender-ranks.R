# Chapter 2 of Awender (2023): the stability of rank webs. It needs no outside data.
#
#   Rscript awender-ranks.R FOLDER
#
# vignette("awender-ranks") reads the tables written to FOLDER.

library(trophodyn)

# With TROPHODYN_QUICK set it computes a small part, which the tests compare with the stored tables.
quick <- nzchar(Sys.getenv("TROPHODYN_QUICK"))

folder <- commandArgs(trailingOnly = TRUE)[1]
if (is.na(folder)) stop("Give the folder for the results as the first argument.")
dir.create(folder, recursive = TRUE, showWarnings = FALSE)
save_table <- function(table, name) {
  utils::write.csv(table, file.path(folder, paste0(name, ".csv")), row.names = FALSE, quote = FALSE)
}

midpoints <- function(from, to, count) from + (to - from) * (seq_len(count) - 0.5) / count
grid <- list(
  production = midpoints(0, 1, 20), feeding = midpoints(0, 2, 20), mortality = midpoints(1, 2, 2)
)
on_grid <- function(analysis, ...) suppressMessages(do.call(analysis, c(list(...), grid)))
verdicts <- function(web, turnover = NULL) {
  on_grid(stability_profile, generalise(web, turnover))$stable
}

# Figures 2.11, 2.16, 2.18 and 2.19. Intermediate species over top ones is size / upper - 2.
webs <- expand.grid(lower = 2:59, upper = 2:30, size = c(2:20, if (!quick) seq(25, 60, 5)))[3:1]
webs <- subset(webs, upper < lower & lower < size & 2 * upper <= size & size < 8 * upper)
stable <- vapply(seq_len(nrow(webs)), function(row) {
  c(verdicts(do.call(rank_web, webs[row, ])))
}, logical(prod(lengths(grid))))
points <- expand.grid(grid)
webs$type2 <- colSums(stable[points$feeding < 1, ])
webs$type3 <- colSums(stable)
webs$niche <- with(webs, mapply(function(...) {
  round(max(trophic_levels(rank_web(...))) - 1, 2)
}, size, upper, lower))
save_table(webs, "webs")

few_intermediates <- webs$size < 4 * webs$upper
points$low <- rowMeans(stable[, few_intermediates])
points$high <- rowMeans(stable[, !few_intermediates])
planes <- stats::aggregate(cbind(low, high) ~ production + feeding, points, mean)
save_table(round(planes, 3), "planes")

# Figures 2.4 and 2.15, and the short chains.
counts <- rbind(
  subset(expand.grid(size = 30, upper = c(1, 3:5, 15), lower = 1:29), upper <= lower),
  subset(expand.grid(size = c(2:20, 40, 50, 60), upper = 1, lower = 1:2), lower < size)
)
counts$stable <- apply(counts, 1, function(web) sum(verdicts(do.call(rank_web, as.list(web)))))
save_table(counts, "counts")

# Figures 2.6 and 2.7: `lower` rises by one, a link at a time.
changes <- data.frame(
  upper = c(5, 5, 4, 5), lower = c(17, 17, 9, 14), from = c("top", "bottom", "top", "top")
)
steps <- Map(function(upper, lower, from) {
  added <- on_grid(link_sequence, rank_web(30, upper, lower), rank_web(30, upper, lower + 1), from)
  data.frame(upper, lower, from, added[c("step", "prop_stable")])
}, changes$upper, changes$lower, changes$from)
save_table(do.call(rbind, steps), "steps")

# The thesis does not say how it placed the body sizes, so here they are also drawn at random.
set.seed(1)
placings <- t(replicate(if (quick) 5 else 200, {
  turnover <- 0.008^sort(stats::rbeta(30, 0.5, 2))
  vapply(c(before = 17, after = 18), function(lower) {
    sum(verdicts(rank_web(30, 5, lower), turnover))
  }, 1)
}))
save_table(placings, "placings")
