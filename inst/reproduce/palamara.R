# Palamara, Zlatic and Caldarelli (2011): projections of food webs, and the stability of the
# competition model built from them.
#
#   Rscript palamara.R FOLDER [WEBS]
#
# writes its tables to FOLDER. WEBS is the number for each point of a curve, by default 300; the
# paper has 100. The variable TROPHODYN_REFERENCE_DATA must name a folder that holds
# classic_webs/BBL_raw.csv and so on: vignette("projections") says where to get them.

library(trophodyn)

# With TROPHODYN_QUICK set it computes a small part, which the tests compare with the stored tables.
quick <- nzchar(Sys.getenv("TROPHODYN_QUICK"))

arguments <- commandArgs(trailingOnly = TRUE)
sources <- file.path(Sys.getenv("TROPHODYN_REFERENCE_DATA"), "classic_webs")
if (length(arguments) == 0) stop("Usage: Rscript palamara.R FOLDER [WEBS]")
if (!dir.exists(sources)) stop("Set TROPHODYN_REFERENCE_DATA to the folder above classic_webs.")
replicates <- if (length(arguments) > 1) as.numeric(arguments[2]) else 300
dir.create(arguments[1], showWarnings = FALSE, recursive = TRUE)

keep <- function(name, rows) {
  rows <- rapply(rows, signif, "numeric", how = "replace", digits = 5)
  write.csv(rows, file.path(arguments[1], paste0(name, ".csv")), row.names = FALSE, quote = FALSE)
}

# Table 1, as text, since the digits printed say how closely a cell can be checked.
printed <- read.table(header = TRUE, colClasses = "character", text = "
  on        metric            BBL   SWP   CDE   CPB   SMI   YE    LRL
  web       species           25    25    29    31    42    78    92
  web       links             107   197   262   68    205   374   997
  web       connectance       0.171 0.32  0.31  0.072 0.12  0.061 0.12
  consumers species           17    24    26    26    36    71    80
  consumers links             61    169   278   83    296   989   1129
  consumers links_per_species 3.58  7.04  10.69 3.19  8.22  13.9  14.11
  consumers connectance       0.448 0.61  0.85  0.25  0.47  0.4   0.35
  consumers clustering        0.75  0.93  0.9   0.86  0.79  0.89  0.84
  consumers mean_weight       0.17  0.22  0.18  0.07  0.06  0.05  0.07
  consumers diameter          4     2     2     3     3     3     3
  consumers path_all          1.51  1.39  1.14  0.7   1.56  1.76  1.63
  consumers path_connected    1.72  1.39  1.14  1.5   1.56  1.76  1.72
  consumers prop_connected    0.87  1     1     0.46  1     1     0.95
  resources species           25    25    29    21    35    49    91
  resources links             132   255   318   51    363   694   3133
  resources links_per_species 5.28  10.62 10.9  2.42  10.37 14.16 34.4
  resources connectance       0.44  0.92  0.78  0.24  0.61  0.59  0.756
  resources clustering        0.9   0.96  0.92  0.67  0.87  0.85  0.92
  resources mean_weight       0.19  0.21  0.2   0.06  0.07  0.04  0.06
  resources diameter          4     2     2     4     3     3     4
  resources path_all          1.59  1.08  1.22  0.81  1.43  1.42  1.25
  resources path_connected    1.73  1.08  1.22  1.62  1.43  1.42  1.25
  resources prop_connected    0.91  1     1     0.5   1     1     0.97
")

webs <- sapply(names(printed)[-(1:2)], simplify = FALSE, function(name) {
  file <- file.path(sources, paste0(name, "_raw.csv"))
  links <- read.csv(file, colClasses = "character", col.names = c("resource", "consumer"))
  suppressMessages(trophic_species(foodweb(links)))
})

keep("table1", do.call(rbind, lapply(names(webs), function(name) {
  size <- nrow(webs[[name]]$species)
  links <- nrow(webs[[name]]$links)
  measured <- c(size, links, links / size^2, t(projection_metrics(webs[[name]])[-1]))
  published <- printed[[name]]
  decimals <- nchar(sub("^[0-9]*[.]?", "", published))
  # The paper often truncates, so anything under one unit of the last digit agrees.
  agrees <- abs(measured - as.numeric(published)) < ifelse(decimals == 0, 1e-9, 10^-decimals)
  data.frame(web = name, printed[1:2], published, measured, agrees)
})))

keep("verdicts", do.call(rbind, lapply(names(webs), function(name) {
  model <- competition_model(webs[[name]])
  data.frame(
    web = name, complexity = nrow(model$web$links) / nrow(model$species),
    least_eigenvalue = min(eigen(-model$A)$values), competition_verdict(model)
  )
})))

# Figure 6.
keep("figure6", do.call(rbind, lapply(c("niche", "random"), function(kind) {
  recipe <- get(paste0(kind, "_recipe"))(100, c(1:6, 4:6 * 2) / 100)
  means <- summary(ensemble(recipe, measure_projection(), replicates, seed = 1))
  data.frame(
    kind,
    complexity = 100 * means$connectance, on = sub("_.*", "", means$measure),
    metric = sub("^[a-z]*_", "", means$measure), mean = means$mean
  )
})))

# Figure 7.
set.seed(1)
bay <- competition_model(webs$CPB, growth = runif(nrow(webs$CPB$species), 0, 0.5))
keep("figure7", as.data.frame(simulate(bay, times = c(0, 10^seq(-0.5, 3.5, by = 0.1)))))

# Figures 8 and 9 are the same shares, against complexity and against connectance.
sweep_complexity <- function(size) {
  recipe <- competition_recipe(size, complexity = seq(0.5, 8, by = 0.5), filter = c(TRUE, FALSE))
  clock <- system.time(results <- ensemble(recipe, measure_competition(), replicates, seed = 1))
  message(sprintf(
    "%d models of %s species: %.1f s, %.1f s of CPU", nrow(results), toString(size),
    clock[["elapsed"]], clock[["user.self"]]
  ))
  shares <- data.frame(
    steady = results$verdict == "steady", undecided = results$verdict == "undecided",
    results[c("definite", "attempts")]
  )
  aggregate(shares, results[c("complexity", "size", "filter")], mean)
}
keep("figure8", rbind(sweep_complexity(c(20, 40, 60)), if (!quick) sweep_complexity(c(100, 200))))
