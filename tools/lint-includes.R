# Fails if a C++ file includes a header from a later layer, or if areas include one another.

layers <- list(
  "core",
  c("web", "read", "stability"),
  "solver",
  "formula",
  "model",
  "terms",
  "run",
  c("parameterise", "generalized"),
  "balance",
  c(
    "attractor", "bifurcation", "experiment", "fit", "hierarchy", "projection", "seasonal", "space"
  ),
  "ensemble",
  "glue"
)
layer_of <- stats::setNames(rep(seq_along(layers), lengths(layers)), unlist(layers))
area_of <- function(path) sub("^glue.*", "glue", sub("/.*", "", path))

files <- list.files("src", "[.](cpp|h)$", recursive = TRUE)
files <- files[!grepl("^(RcppExports|units/)", files)]
includes <- do.call(rbind, lapply(files, function(file) {
  lines <- grep("^#include \"", readLines(file.path("src", file)), value = TRUE)
  header <- sub("^#include \"(.*)\".*", "\\1", lines)
  data.frame(file = rep(file, length(header)), header = header)
}))
from <- area_of(includes$file)
to <- area_of(includes$header)

unplaced <- setdiff(c(area_of(files), to), names(layer_of))
if (length(unplaced) > 0) stop("Give a layer in tools/lint-includes.R to: ", toString(unplaced))

# Which areas each one reaches through a chain of includes.
reaches <- table(factor(from, names(layer_of)), factor(to, names(layer_of))) > 0
for (step in seq_along(layer_of)) reaches <- reaches | reaches %*% reaches > 0

wrong <- from != to & (layer_of[to] > layer_of[from] | reaches[cbind(to, from)])
if (any(wrong)) {
  writeLines(paste0("src/", includes$file, " may not include ", includes$header)[wrong])
  stop("Includes must run one way; see the layers in tools/lint-includes.R.")
}
