# Installs what the tests need, builds trophodyn into .library/, and runs the tests on that build.
# From the top of the source:  Rscript tools/test.R [pattern for the test files, or --quick]
#
# --quick leaves out the three files that sweep over every function, model or paper.
# Tests on outside data are skipped unless TROPHODYN_REFERENCE_DATA names its folder.

if (!file.exists("tools/setup.R")) stop("Run this from the top of trophodyn's source.")
source("tools/setup.R")
suggested <- requirements("Suggests")
install_or_stop(c(requirements(c("Imports", "LinkingTo")), suggested[c("testthat", "withr")]))
absent <- install_missing(suggested[!names(suggested) %in% c("knitr", "rmarkdown")])
if (length(absent) > 0) message("Skipping the tests that need ", toString(absent), ".")

dir.create(".library", showWarnings = FALSE)
install_trophodyn(".library")
use_library(".library")

Sys.setenv(NOT_CRAN = "true")
# Test files run side by side, unless TESTTHAT_PARALLEL is FALSE.
Sys.setenv(TESTTHAT_PARALLEL = Sys.getenv("TESTTHAT_PARALLEL", "TRUE"))
options(Ncpus = cores())
pattern <- commandArgs(trailingOnly = TRUE)
is_quick <- identical(pattern, "--quick")
if (is_quick) pattern <- "^(hardening|combinations|reproduce)$"
results <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  filter = if (length(pattern) > 0) pattern[1], invert = is_quick, package = "trophodyn",
  load_package = "installed", reporter = "summary", stop_on_failure = FALSE
))
failed <- results$failed > 0 | results$error
passed <- !failed & !results$skipped
cat(sum(passed), "passed,", sum(failed), "failed,", sum(results$skipped), "skipped\n")
quit(status = any(failed))
