# Stability verdicts of stability_profile() on one thread, against eigen() on prebuilt matrices, and
# the kernel's arithmetic beside the processor's peak.
#
#   Rscript bench-verdicts.R
#
# eigen() is told `symmetric = FALSE`, which spares it a test. The GATEWAy webs are read from the
# folder that TROPHODYN_REFERENCE_DATA names, and the peak needs a C++ compiler.

library(trophodyn)
source(system.file("bench", "timing.R", package = "trophodyn"))
set.seed(1)
options(width = 100)
instruction_sets <- trophodyn:::cpp_instruction_sets()

cpu_seconds <- function(work) seconds_each(function() suppressMessages(work()))
spectrum <- function(cells) eigen(cells, symmetric = FALSE, only.values = TRUE)$values

# `sampled` points of each model's 30 by 30 grid are given to eigen().
compare <- function(label, models, sampled, repeats = 1) {
  profile_all <- function() lapply(models, stability_profile, threads = 1)
  rows <- replicate(length(models), sample(900, sampled), simplify = FALSE)
  grid <- as.data.frame(suppressMessages(stability_profile(models[[1]], threads = 1)))
  matrices <- unlist(recursive = FALSE, Map(function(model, chosen) {
    Map(jacobian, list(model), grid$production[chosen], grid$feeding[chosen], 1.6)
  }, models, rows))
  matrices <- lapply(matrices, unname)
  leading <- vapply(matrices, function(cells) {
    max(Re(spectrum(cells))) / max(abs(cells))
  }, 1)
  peer <- cpu_seconds(function() for (cells in matrices) spectrum(cells)) / length(matrices)
  do.call(rbind, lapply(instruction_sets, function(simd) {
    options(trophodyn.simd = simd)
    on.exit(options(trophodyn.simd = NULL))
    profiles <- suppressMessages(profile_all())
    stable <- unlist(Map(function(profile, chosen) profile$stable[chosen], profiles, rows))
    stopifnot(all(stable[leading < -1e-9]), !any(stable[leading > -1e-14]))
    ours <- cpu_seconds(function() replicate(repeats, profile_all())) /
      (900 * repeats * length(models))
    data.frame(
      webs = label, species = nrow(matrices[[length(matrices)]]), simd = simd,
      us_per_verdict = 1e6 * ours, us_eigen = 1e6 * peer, ratio = peer / ours
    )
  }))
}

beaufort_models <- function(sizes, each) {
  recipes <- lapply(sizes, allometric_recipe, pool = beaufort)
  unlist(lapply(recipes, function(recipe) {
    lapply(seq_len(each), function(replicate) generalise(draw(recipe, 1, replicate)))
  }), recursive = FALSE)
}

from_model <- function(web) list(generalise(suppressWarnings(suppressMessages(parameterise(web)))))
ranks <- Map(rank_web, 60, c(2, 6, 6, 10, 15, 25), c(5, 9, 40, 18, 45, 40))

print(digits = 3, row.names = FALSE, rbind(
  compare("Beaufort, 3 to 30", beaufort_models(3:30, 20), sampled = 6, repeats = 3),
  compare("Benguela", from_model(benguela), sampled = 300, repeats = 5),
  compare("Ythan", from_model(ythan), sampled = 100, repeats = 5),
  compare("Rank webs of 60", lapply(ranks, generalise), sampled = 40)
))

gateway <- gateway_webs()
print(digits = 3, row.names = FALSE, do.call(rbind, Map(function(name, web) {
  compare(name, from_model(web), sampled = 100)
}, names(gateway), gateway)))

# Twelve independent chains of multiply-adds keep every arithmetic unit busy.
peak_gflops <- function(simd) {
  lanes <- c(avx512 = 8, avx2 = 4, baseline = 2)[[simd]]
  target <- c(avx512 = "avx512f", avx2 = "avx2,fma", baseline = NA)[[simd]]
  spin <- Rcpp::cppFunction("double spin(double b) { return chains(b); }", includes = c(
    sprintf("typedef double Lanes __attribute__((vector_size(%d)));", 8 * lanes),
    if (!is.na(target)) sprintf("__attribute__((target(\"%s\")))", target),
    "double chains(double b) {",
    "  Lanes x[12], sum = {}, factor = b - sum;",
    "  for (int i = 0; i < 12; ++i) x[i] = factor * (i + 1.0);",
    "  for (int round = 0; round < 100000000; ++round) {",
    "    _Pragma(\"GCC unroll 12\") for (int i = 0; i < 12; ++i) x[i] = x[i] * factor + factor;",
    "  }",
    "  for (int i = 0; i < 12; ++i) sum += x[i];",
    sprintf("  return %s;", paste0("sum[", seq_len(lanes) - 1, "]", collapse = " + ")),
    "}"
  ))
  2 * 12 * 1e8 * lanes / cpu_seconds(function() spin(0.5)) / 1e9
}

# Only the characteristic polynomials are counted: 2 n^3 operations each, and two more than there
# are producers for each feeding exponent. Routh's tables, which stop early, are timed but not
# counted, so the rate is a lower bound.
kernel_gflops <- function(models, simd) {
  options(trophodyn.simd = simd)
  on.exit(options(trophodyn.simd = NULL))
  feeding <- seq(0.5, 2, length.out = 960)
  profile_all <- function() lapply(models, stability_profile, feeding = feeding, threads = 1)
  models <- models[suppressMessages(lengths(lapply(profile_all(), `[[`, "notes")) == 0)]
  operations <- vapply(models, function(model) {
    2 * nrow(model$species)^3 * (sum(model$species$production_share) + 2) * length(feeding)
  }, 1)
  sum(operations) / cpu_seconds(profile_all) / 1e9
}

rates <- data.frame(simd = instruction_sets, peak_gflops = vapply(instruction_sets, peak_gflops, 1))
for (size in c(10, 20, 30)) {
  models <- beaufort_models(size, 30)
  rates[[paste(size, "species")]] <- vapply(instruction_sets, kernel_gflops, 1, models = models)
}
cat("\nGFLOP/s\n")
print(rates, digits = 3, row.names = FALSE)
