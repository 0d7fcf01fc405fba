test_that("a file that was cut anywhere is not taken for whole", {
  bytes <- serialize(ythan, NULL)
  file <- withr::local_tempfile()
  for (packed in c(FALSE, TRUE)) {
    write_whole(file, bytes, packed)
    expect_identical(readRDS(file), ythan)
    stored <- readBin(file, "raw", 1e7)
    for (lost in c(1, 4, 8, 9, 100, length(stored) - 5)) {
      writeBin(utils::head(stored, -lost), file)
      expect_false(holds_bytes(file, bytes, packed))
    }
  }
})

test_that("on a full disk, a write is refused and the earlier file stays", {
  skip_on_cran()
  skip_on_os("windows")
  folder <- withr::local_tempdir()
  files <- file.path(folder, c("web.csv", "web.csv.gz"))
  for (file in files) write_foodweb(benguela, file)
  script <- withr::local_tempfile(lines = c(
    "library(trophodyn)", "paths <- commandArgs(TRUE)",
    "try_it <- function(x) cat(tryCatch(class(x), trophodyn_error = function(e) 'refused'), '')",
    "for (file in paths[1:2]) try_it(write_foodweb(niche_web(200, 0.2, seed = 1), file))",
    "try_it(ensemble(niche_recipe(9, 0.2), function(web) list(a = runif(1), b = rnorm(1)), 2000,",
    "  1, 1, checkpoint = paths[3], batch_size = 2000))"
  ))
  study <- file.path(folder, "study")
  command <- shQuote(c(file.path(R.home("bin"), "Rscript"), script, files, study))
  said <- system(paste("trap '' XFSZ; ulimit -f 8;", paste(command, collapse = " ")), intern = TRUE)
  expect_identical(said, "refused refused refused ")
  for (file in files) expect_identical(read_foodweb(file), benguela)
  expect_setequal(list.files(folder, recursive = TRUE), c(basename(files), "study/study.rds"))
})
