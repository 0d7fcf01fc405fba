# Saves the installed version's exports, arguments and seeded results, which every later version
# must keep. Run it once for each release, from the top of the source.

library(trophodyn)
code <- new.env(parent = asNamespace("trophodyn"))
sys.source("tests/testthat/helper-release.R", code)

folder <- file.path("tests/testthat/fixtures", paste0("release-", packageVersion("trophodyn")))
if (dir.exists(folder)) stop(folder, " exists, and a release is never rewritten.")
dir.create(folder)
promises <- list(interface = code$public_interface(), results = code$seeded_results())
saveRDS(promises, file.path(folder, "promises.rds"), compress = "xz")
invisible(code$removal_study(file.path(folder, "checkpoint"), 2))
