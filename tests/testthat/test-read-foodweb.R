resources <- c("Algues s\u00e9ch\u00e9es", "Daphnia sp.", "NA", "001")
consumers <- c("Daphnia sp.", "NA", "001", "Gr\u00fcndling")
weights <- c("0.5", "1.25", "1200", "3")
clean <- web_of(resources, consumers, weight = as.double(weights))

link_lines <- function(separator = ",", numbers = weights, wrap = identity) {
  rows <- rbind(c("prey", "predator", "weight"), cbind(resources, consumers, numbers))
  apply(matrix(wrap(rows), ncol = 3), 1, paste, collapse = separator)
}
quoted <- function(cells) paste0("\"", cells, "\"")
commas <- chartr(".", ",", weights)

test_that("every encoding and line end gives the same web", {
  marks <- list(
    "UTF-8" = c(0xef, 0xbb, 0xbf), "UTF-16LE" = c(0xff, 0xfe), "UTF-16BE" = c(0xfe, 0xff),
    "UTF-32LE" = c(0xff, 0xfe, 0, 0)
  )
  files <- c(
    Map(
      function(page, mark) file_of(link_lines(), encoding = page, mark = mark), names(marks), marks
    ),
    lapply(
      c("UTF-16LE", "UTF-16BE", "windows-1252", "macintosh", "cp850"),
      function(page) file_of(link_lines(), encoding = page)
    ),
    lapply(c("\r\n", "\r", "\r\r\n"), function(end) file_of(link_lines(), end = end)),
    file_of(stringi::stri_trans_nfd(link_lines()))
  )
  for (file in files) expect_same_web(quietly(read_foodweb(file)), clean)
  expect_message(read_foodweb(file_of(link_lines(), encoding = "macintosh")), "macintosh")
  cyrillic <- file_of(c("prey,predator", "a,\u0451\u0440\u0448"), encoding = "windows-1251")
  russian <- file_of(c("prey,predator", "a,\u0449\u0443\u043a\u0430"), encoding = "windows-1251")
  expect_refused(read_foodweb(russian), "Line 2.*encoding")
  pasted <- file_of(c(charToRaw("prey,predator\nGr\u00fcn,B"), as.raw(0xe4), charToRaw("r")))
  expect_links(quietly(read_foodweb(pasted)), "Gr\u00fcn -> B\u00e4r")
  expect_links(read_foodweb(cyrillic, encoding = "windows-1251"), "a -> \u0451\u0440\u0448")
})

test_that("every layout gives the same web", {
  lines <- link_lines()
  layouts <- list(
    link_lines("\t"), link_lines("|"), link_lines(";", commas), link_lines(wrap = quoted),
    link_lines(",", commas, quoted), link_lines("   ", wrap = quoted), link_lines(" , "),
    link_lines(";", c("0,5", "1,25", "1.200", "3")),
    link_lines(";", c("50%", "1,25", "1 200", "3")),
    link_lines(",", c("0.5", "1.25", "\"1,200\"", "3E0")), link_lines("\u00a0,\u00a0"),
    link_lines(wrap = function(cells) quoted(paste0(" ", gsub(" ", "\u00a0", cells), " "))),
    c("Pond web, 2020", "", lines), c("Predator, prey", "by A. N. Other,,", lines),
    c("sep=;", link_lines(";")), c("# prey and predator", "% more", lines),
    c(paste("#", lines[1]), lines[-1]), c(",,", lines[1:2], "", ",,", "# later", lines[3:5], ",,"),
    paste0(",", link_lines(",,"), ",,"), c(lines[1:3], lines[1], lines[4:5]),
    c(lines[1], ",,(g)", lines[-1], "Total,,1204.75"), c("```", lines, "```"),
    c(rep("", 1e5), lines),
    c(lines, "", "Counted in May"), paste0(c("\"\"", 1:4), ",", lines),
    paste0(c("", paste0(1:4, "\t")), link_lines("\t")),
    c("Weight (g/m2),PREDATOR_name,Prey species", paste(weights, consumers, resources, sep = ","))
  )
  for (layout in layouts) expect_same_web(read_lines_as_web(layout), clean)
})

test_that("packed files are read, and cut ones refused", {
  for (open in list(xzfile, bzfile, gzfile)) {
    file <- tempfile()
    connection <- open(file, "wb")
    writeLines(link_lines(), connection, useBytes = TRUE)
    close(connection)
    expect_identical(read_foodweb(file), clean)
  }
  expect_refused(read_foodweb(file_of(readBin(file, "raw", file.size(file) - 20))), "Cannot read")
})

test_that("a workbook's sheets are found", {
  skip_if_not_installed("readxl")
  file <- example_file("pond.xlsx")
  web <- quietly(read_foodweb(file))
  text <- quietly(read_foodweb(example_file("pond-links.csv"), example_file("pond-species.csv")))
  expect_same_web(web, text)
  expect_same_web(quietly(read_foodweb(file_of(readBin(file, "raw", 1e5), "xls"))), text)
  expect_refused(read_foodweb(file, sheet = "Lake"), "Links")
})

test_that("an unsettled direction is said, checked and can be flipped", {
  species <- data.frame(species = c("a", "b", "c"), mass = 1:3)
  for (header in list("from,to", "Source,Target", "Beute,Fisch", NULL)) {
    file <- file_of(c(header, "b,a", "c,b"))
    expect_warning(web <- quietly(read_foodweb(file, species)), "larger body mass in 2 of 2")
    expect_noted(web, "Assumed.*from = \"consumer\"")
    expect_links(quietly(read_foodweb(file, species, from = "consumer")), "a -> b", "b -> c")
  }
  expect_links(read_lines_as_web(c("to,from", "b,a")), "a -> b")
  expect_links(read_lines_as_web(c("species,eats", "b,a")), "a -> b")
  expect_links(read_lines_as_web(c("source,predator,prey", "Elton,b,a")), "a -> b")
  expect_links(read_lines_as_web(c("# consumer resource", "b a", "c b")), "a -> b", "b -> c")
  chosen <- c(resource = "Beute", consumer = "Fisch")
  expect_links(read_lines_as_web(c("Ort,Fisch,Beute", "x,b,a"), columns = chosen), "a -> b")
  expect_warning(quietly(read_foodweb(example_file("pond-diets.csv"))), "Algae.*whole diet")
  textbook <- c("Grass -> Prey", "Prey -> Predator")
  expect_links(read_lines_as_web(c("Grass,Prey", "Prey,Predator")), textbook)
  expect_links(read_lines_as_web(c("prey,predator", "Grass,Prey", "Prey,Predator")), textbook)
  expect_links(read_lines_as_web(c("resource,consumer", "Prey,Predator")), textbook[2])
  expect_links(read_lines_as_web(c(",Prey,Predator", "Grass,1,0", "Prey,0,1")), textbook)
  expect_links(read_lines_as_web(c(",Prey,Predator", "Prey,0,1", "Predator,0,0")), textbook[2])
})

test_that("matrices are read in every shape", {
  shapes <- list(
    c(",a,b,c", "a,0,1,1", "b,0,0,1", "c,0,0,0"), c("species,b,c", "a,1,1", "b,0,1"),
    c("a b c", "a 0 1 1", "b 0 0 1", "c 0 0 0"), c("a,b,c", "0,1,1", "0,0,1", "0,0,0"),
    c("a,0,1,1", "b,0,0,1", "c,0,0,0"), c(";c;b", "b;x;", "a;X;x"),
    c("Diets, pond, May, 2020", ",b,c", "a,TRUE,TRUE", "b,FALSE,TRUE"),
    c("predator \\ prey,a,b", "b,1,-999", "c,1,1"),
    c(",B,c,Total", "a,1,1,2", "b,0,1,1", "Sum,1,2,3"),
    c(",Prey \\ predator,2,3", "1,a,1,1", "2,b,,1", "3,c,,"), c(",,,", ",,b,c", ",a,1,1", ",b,0,1"),
    c(",1,2,3", "a,0,1,1", "b,0,0,1", "c,0,0,0")
  )
  for (shape in shapes) {
    web <- read_lines_as_web(shape)
    expect_links(web, "a -> b", "a -> c", "b -> c")
    expect_named(web$links, c("resource", "consumer"))
  }
  expect_links(read_lines_as_web(c("0 1 0", "0 0 1", "0 0 0")), "1 -> 2", "2 -> 3")
  expect_links(read_lines_as_web(c(",1,2", "1,0,1", "2,0,0")), "1 -> 2")
  expect_identical(read_lines_as_web(c("1 2 0.5", "2 3 2", "1 3 1"))$links$weight, c(0.5, 2, 1))
  expect_identical(
    read_lines_as_web(c(";b;c", "a;1;0,25", "b;0;0,75"))$links$weight, c(4, 1, 3) / 4
  )
  twins <- read_lines_as_web(c(",a,a,b", "a,0,1,0", "a,0,0,1", "b,0,0,0"))
  expect_links(twins, "a -> a #1", "a #1 -> b")
})

test_that("species tables are matched, and their gaps known", {
  links <- file_of(c("prey,predator", "a b,c", "c,d"))
  for (gap in c("-999", "-999.0", "\u2212999", "NA", "n/a", "#N/A", "", "?", "-", "NaN")) {
    species <- file_of(c("Masses", "ID,Taxon,Body mass (g)", paste0("1,A  B,", gap), "2,c,2"))
    web <- quietly(read_foodweb(links, species))
    expect_identical(web$species$species, c("A B", "c", "d"))
    expect_identical(web$species$mass, c(NA, 2, NA))
  }
  expect_noted(web, "Added \"d\"")
  zero <- file_of(c("species,weight", "a b,0", "c,1", "d,2"))
  expect_refused(read_foodweb(links, zero), "a b")
  expect_identical(quietly(read_foodweb(links, zero, na = 0))$species$mass, c(NA, 1, 2))
  expect_identical(read_foodweb(links, zero, columns = c(mass = NA))$species$weight, c(0, 1, 2))
  expect_warning(quietly(read_foodweb(links, file_of(c("species", "a b", "c", "dd")))), "spell")
})

test_that("what is ambiguous or damaged is refused with its cause", {
  header <- "prey,predator,weight"
  causes <- list(
    decimal = c(header, "a,b,\"1,234\""), heavy = c(header, "a,b,heavy"),
    "Line 3 has 4" = c(header, "a,b,1", "Smith, J,c,1"), "line 3" = c(header, "a,b,1", "c,,1"),
    "Line 2 has 3" = c("prey predator", "Daphnia magna Perch", "a b"),
    "Cannot tell" = c("Aa bb Cc dd", "Cc dd Ee ff"),
    "could each" = c("prey,Prey ,prey,predator", "a,a,a,b"),
    "quote on line 2" = c(header, "\"a,b,1", "c\",d,1"), "no row" = header, "no cell" = c(",,", ""),
    "1a.*row \"a\"" = c(",b,c,d", "a,1a,1,0", "b,0,1,1"),
    "Line 3 has 3" = c(",b,c,d", "a,1,1,0", "b,0,1"),
    "table of species" = c("species,mass", "a,1", "b,2")
  )
  for (cause in names(causes)) expect_refused(read_lines_as_web(causes[[cause]]), cause)
  expect_identical(read_lines_as_web(causes$decimal, decimal = ".")$links$weight, 1234)
  expect_identical(read_lines_as_web(causes$decimal, decimal = ",")$links$weight, 1.234)
  expect_links(read_lines_as_web(causes$heavy, columns = c(weight = NA)), "a -> b")
  expect_refused(read_foodweb(file_of(as.raw(c(1, 0, 0, 200, 0, 0, 7, 9)))), "not a workbook")
  expect_refused(read_lines_as_web(link_lines(), columns = c(weight = "flow")), "No column.*flow")
  expect_refused(read_foodweb("nowhere.csv"), "no file")
  expect_refused(read_foodweb(tempdir()), "folder")
})

test_that("the limits hold", {
  packed <- withr::local_tempfile(fileext = ".gz")
  connection <- gzfile(packed, "w")
  writeLines(rep("a,b", 5000), connection)
  close(connection)
  withr::with_options(list(trophodyn.max_file_bytes = 1000), {
    expect_refused(read_foodweb(packed), "limit of 1,000 bytes")
    expect_refused(read_lines_as_web(rep("a,b", 5000)), "max_file_bytes")
  })
  expect_refused(read_lines_as_web(c("*Vertices 2000000000", "*Arcs", "1 2")), "limit")
  withr::local_options(trophodyn.max_cells = 1000)
  expect_refused(read_foodweb(packed), "10,000 cells")
})

test_that("a column of diet percentages is taken as the weight", {
  file <- withr::local_tempfile(lines = c("Prey,Predator,Diet %", "a,c,30", "b,c,70"))
  expect_identical(quietly(read_foodweb(file))$links$weight, c(30, 70))
})
