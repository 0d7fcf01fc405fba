skip_if_not_installed("readxl")

workbook_file <- function(name) test_path("fixtures", "workbooks", name)
meadow <- c("R\u00e9ed -> Vole", "Vole -> Owl")

test_that("error cells and dates are refused by cell where they matter, and only there", {
  for (file in workbook_file(c("meadow.xls", "meadow.xlsx"))) {
    read <- function(...) quietly(read_foodweb(file, ...))
    web <- read()
    expect_links(web, meadow)
    expect_identical(web$species$mass, c(0.002, 0.03, 0.3))
    expect_identical(web$links$seen, c("2023-03-02", "#REF!"))
    expect_refused(read(sheet = "errors"), "B3 \\(#NUM!\\) and C2 \\(#VALUE!\\)")
    expect_refused(read(sheet = "column"), "D2 \\(#DIV/0!\\) and D3")
    expect_refused(read("dated"), "Vole.*cell B3.*date")
    expect_refused(read(sheet = "names"), "cell A3.*date")
  }
  expect_refused(read(sheet = "unrun"), "cell C2.*never calculated")
  expect_refused(read_lines_as_web(c("prey,predator", "a,b", "#REF!,c")), "line 3")
})

test_that("a number typed as text in a sheet is pointed out, and can be read as thousands", {
  file <- workbook_file("meadow.xlsx")
  expect_noted(quietly(read_foodweb(file, "typed")), "\"1.500\" as 1.5.*decimal = \",\"")
  expect_equal(quietly(read_foodweb(file, "typed", decimal = ","))$species$mass, c(0.5, 30, 1500))
})

test_that("workbooks from old Macs are read", {
  bytes <- readBin(workbook_file("meadow.xls"), "raw", 1e5)
  page <- grepRaw(as.raw(c(0x42, 0, 2, 0, 0xb0, 4)), bytes, fixed = TRUE)
  bytes[page + 4:5] <- as.raw(c(10000 %% 256, 10000 %/% 256))
  expect_links(quietly(read_foodweb(file_of(bytes, "xls"))), meadow)
  expect_links(
    quietly(read_foodweb(workbook_file("excel95-mac.xls"))),
    "Algues s\u00e9ch\u00e9es -> \u00c5rta", "\u00c5rta -> Gar\u00e7on"
  )
})

test_that("the sheets of a workbook that Excel saved are those that readxl gives", {
  for (kind in c("xls", "xlsx")) {
    file <- readxl::readxl_example(paste0("datasets.", kind))
    cells <- readxl::read_excel(file, "quakes", col_types = "text")
    expected <- unname(rbind(names(cells), as.matrix(cells)))
    expect_identical(read_workbook(file, kind, NULL)$quakes, expected)
  }
})

test_that("a damaged workbook gives a web or a refusal", {
  withr::local_seed(1)
  bytes <- readBin(workbook_file("meadow.xls"), "raw", 1e5)
  expect_refused(read_foodweb(file_of(bytes[1:900], "xls")), "Save it as CSV")
  for (trial in 1:6) {
    damaged <- replace(bytes, sample(513:3000, 20), as.raw(sample(0:255, 20)))
    result <- tryCatch(
      suppressWarnings(quietly(read_foodweb(file_of(damaged, "xls")))),
      trophodyn_error = identity
    )
    expect_s3_class(result, c("foodweb", "trophodyn_error"))
  }
})

test_that("a reader that dies takes only its own process with it", {
  folder <- withr::local_tempdir()
  file <- file.path(folder, "workbook.xls")
  file.copy(workbook_file("meadow.xls"), file)
  dies <- function(...) tools::pskill(Sys.getpid())
  expect_error(read_sheets_apart(file, 1e6, dies), "stopped readxl")
})

test_that("columns have the letters of a spreadsheet", {
  expect_identical(column_letters(c(1, 26, 27, 702, 703)), c("A", "Z", "AA", "ZZ", "AAA"))
})
