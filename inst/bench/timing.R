# What the benchmarks share. Each sources this from the installed package.

# Processor seconds for one call: the best of three rounds, each long enough for the clock.
seconds_each <- function(work, round_seconds = 0.05) {
  round <- function(calls) {
    sum(system.time(for (call in seq_len(calls)) work(), FALSE)[c("user.self", "sys.self")]) / calls
  }
  first <- round(1)
  if (first > 1) {
    return(first)
  }
  min(replicate(3, round(ceiling(round_seconds / max(first, 5e-4)))))
}

# The share of a call's time that is spent in one function.
share_of <- function(work, name, seconds = 2) {
  path <- tempfile()
  end <- proc.time()[["elapsed"]] + seconds
  utils::Rprof(path, interval = 0.005)
  while (proc.time()[["elapsed"]] < end) work()
  utils::Rprof(NULL)
  utils::summaryRprof(path)$by.total[paste0("\"", name, "\""), "total.pct"] / 100
}

# Compiles C source, as R would a package's, and loads it under `name` for deSolve.
load_c <- function(source, name) {
  path <- file.path(tempdir(), name)
  writeLines(source, paste0(path, ".c"))
  stopifnot(tools::Rcmd(c("SHLIB", shQuote(paste0(path, ".c"))), stdout = FALSE) == 0)
  dyn.load(paste0(path, .Platform$dynlib.ext))
}

# The `error` of solve(tolerance), and its `seconds`, at finer tolerances until `goal` is met.
work_precision <- function(solve, error_of, tolerances, goal = 0) {
  curve <- NULL
  for (tolerance in tolerances) {
    failed <- function(condition) NA
    seconds <- system.time(
      error <- tryCatch(error_of(solve(tolerance)), warning = failed, error = failed), FALSE
    )[["user.self"]]
    if (!is.finite(error)) next
    if (seconds < 0.5) seconds <- seconds_each(function() solve(tolerance))
    curve <- rbind(curve, data.frame(error, seconds))
    if (error <= goal) break
  }
  curve
}

# The time to reach an error, interpolated along the runs that no faster run beats. A solver that is
# always more accurate gets its fastest time, and one that never is gets NA.
seconds_at <- function(curve, error) {
  if (is.null(curve) || min(curve$error) > error) {
    return(NA_real_)
  }
  curve <- curve[order(curve$seconds), ]
  curve <- curve[curve$error == cummin(curve$error), ]
  if (curve$error[1] <= error) {
    return(curve$seconds[1])
  }
  exp(approx(log(curve$error), log(curve$seconds), log(error), ties = min)$y)
}

# The most memory that this process has held, where the system tells.
peak_megabytes <- function() {
  status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
  as.numeric(gsub("\\D", "", grep("^VmHWM", status, value = TRUE)))[1] / 1024
}

# Real webs from GATEWAy (Brose et al. 2019), or none where the reference data are absent.
gateway_webs <- function() {
  path <- file.path(Sys.getenv("TROPHODYN_REFERENCE_DATA"), "gateway", "sample.csv.gz")
  if (file.exists(path)) suppressWarnings(suppressMessages(read_foodwebs(path))) else list()
}

# The same for a derivative of a sparse web. `p` holds four values for each species, and then so
# many for each link. Five more vectors by species are scratch space.
load_web_c <- function(rates, name, values_per_link) {
  load_c(name = name, paste0("#define PER_LINK ", values_per_link, "
#include <math.h>
#include <stdlib.h>
static int n, links, logarithms, *from, *to;
static double *p, *biomass, *power, *food, *gain, *grazing;
void set_model(int *sizes, int *resource, int *consumer, double *values) {
  n = sizes[0]; links = sizes[1]; logarithms = sizes[2];
  from = realloc(from, 2 * links * sizeof(int)); to = from + links;
  p = realloc(p, (9 * n + PER_LINK * links) * sizeof(double));
  biomass = p + 4 * n + PER_LINK * links; power = biomass + n; food = power + n; gain = food + n;
  grazing = gain + n;
  for (int l = 0; l < links; l++) { from[l] = resource[l] - 1; to[l] = consumer[l] - 1; }
  for (int k = 0; k < 4 * n + PER_LINK * links; k++) p[k] = values[k];
}", rates))
}
