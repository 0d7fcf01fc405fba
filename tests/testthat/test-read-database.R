test_that("a database is split, with stages, masses and repeats dealt with", {
  file <- example_file("two-ponds.csv")
  webs <- quietly(read_foodwebs(file))
  expect_named(webs, c("North pond", "South pond"))
  north <- check_web(webs[[1]])
  perch <- paste("Perca fluviatilis", c("(juveniles)", "(adults)"))
  expect_identical(north$species$species, c("Algae", "Daphnia sp.", perch))
  expect_equal(north$species$mass, c(1e-9, NA, 2, 200))
  expect_identical(north$species$metabolic_type[1:2], c("primary producer", "invertebrate"))
  expect_identical(north$links$records, c(1L, 1L, 2L))
  merged <- quietly(read_foodwebs(file, life_stages = "merge", mass = c("recorded", "length")))[[1]]
  expect_equal(merged$species$mass[2:3], c(1e4 * 0.002^3, (2^3 * 100 * 400)^(1 / 5)))
  expect_noted(merged, "from lengths: 1")
  expect_refused(read_foodwebs(file, mass = "guess"), "length")
  expect_refused(read_foodwebs(file_of(c(readLines(file), "Esox,adults"))), "Line 8")
})

test_that("spellings of a life stage are one stage", {
  file <- file_of(c(
    "foodweb.name,res.taxonomy,res.lifestage,con.taxonomy,con.lifestage", "x,Algae,,Perch,adults",
    "x,Perch,larva,Perch,Adults.", "x,Algae,,Perch,larvae"
  ))
  web <- quietly(read_foodwebs(file))$x
  expect_identical(web$species$species, c("Algae", "Perch (adults)", "Perch (larva)"))
  expect_noted(web, "\"adults.\" and \"larvae\"")
  full_width <- stringi::stri_trans_general("adults.", "Halfwidth-Fullwidth")
  file <- file_of(c(readLines(file), paste0("x,Algae,,Perch,", full_width)))
  expect_identical(quietly(read_foodwebs(file))$x$species$species, web$species$species)
})

test_that("any table of links can be split", {
  file <- file_of(c("site;year;predator;prey;weight", "x;1;b;a;0,5", "x;2;c;a;2", "x;1;c;b;1"))
  webs <- quietly(read_foodwebs(file, by = c("site", "year")))
  expect_named(webs, c("x / 1", "x / 2"))
  expect_links(webs[[1]], "a -> b", "b -> c")
  expect_identical(webs[[1]]$links$weight, c(0.5, 1))
  expect_refused(read_foodwebs(file), "by")
  expect_noted(quietly(read_foodwebs(file, by = "site", mass = "length"))$x, "not use `mass`")
})

test_that("GATEWAy matches a plain reading, and each web parameterises or names its fault", {
  file <- reference_file("gateway", "sample.csv.gz")
  webs <- quietly(read_foodwebs(file))
  tables <- split(utils::read.csv(file), ~foodweb.name)
  expect_setequal(names(webs), names(tables))
  for (name in names(webs)) {
    web <- webs[[name]]
    resource <- paste(tables[[name]]$res.taxonomy, tables[[name]]$res.lifestage)
    consumer <- paste(tables[[name]]$con.taxonomy, tables[[name]]$con.lifestage)
    expect_identical(nrow(web$species), length(union(resource, consumer)))
    expect_identical(nrow(web$links), length(unique(paste(resource, consumer))))
    unfed <- web$species$species[is.na(suppressWarnings(trophic_levels(web)))]
    if (length(unfed) > 0) expect_refused(parameterise(web), sub(" .*", "", unfed[1]))
    expect_true(all(equilibrium(quietly(parameterise(prune(web)))) > 0))
  }
})

test_that("the Brose workbook gives the webs of Pimenov (2022)", {
  skip_if_not_installed("readxl")
  file <- reference_file("brose2005", "bodysizes_2008.xlsx")
  expect_refused(read_foodweb(file), "read_foodwebs")
  expect_rebuilt <- function(references, ...) {
    webs <- quietly(read_foodwebs(file, ...))
    expect_length(webs, 20)
    expect_equal(sum(vapply(webs, function(web) sum(web$links$records), 1)), 16866)
    for (name in names(references)) {
      web <- quietly(break_loops(webs[[grep(references[[name]], names(webs))]]))
      stem <- reference_file("brose2005", "webs", name)
      table <- function(part) utils::read.csv(paste0(stem, part))
      expect_relative(sort(web$species$mass), sort(table("_nodes.csv")$mass), 1e-12)
      expect_identical(nrow(web$links), sum(table("_links.csv")$kept))
    }
  }
  expect_rebuilt(c(Dell = "Dell", Silwood = "Cohen"), mass = c("length", "ratio"))
  expect_rebuilt(c(Celtic = "Pinnegar", Tuesday = "Jonsson"), life_stages = "merge")
  expect_rebuilt(
    c(Mulgrave = "Rayner", Weddell = "Jacob"),
    life_stages = "merge", mass = "length", trim = "ends"
  )
  expect_rebuilt(
    c(Sheffield = "Warren, unp"), life_stages = "merge", mass = "length", trim = "none"
  )
})

test_that("published matrices match read.csv()", {
  files <- c(
    reference_file("formats", c("FW_001.csv", "FW_002.csv", "ythan_spnames.csv")),
    Sys.glob(reference_file("bialowieza", "saavedra2016", "*.csv"))
  )
  expect_length(files, 5)
  for (file in files) {
    table <- utils::read.csv(file, check.names = FALSE)
    web <- quietly(read_foodweb(file))
    imported <- table[[1]] == "Import"
    if (any(imported)) {
      eaters <- match(names(table)[-1], web$species$species)
      expect_equal(web$species$import[eaters], unname(unlist(table[imported, -1])))
    }
    table <- table[!imported, ]
    cells <- as.matrix(table[-1])
    expect_equal(web$links[["weight"]] %||% rep(1, nrow(web$links)), cells[cells > 0])
    expect_identical(sub(" #.$", "", web$links$resource), table[[1]][row(cells)[cells > 0]])
    expect_identical(sub(" #.$", "", web$links$consumer), names(table)[-1][col(cells)[cells > 0]])
  }
})

test_that("published graphs match igraph's reading and one another", {
  skip_if_not_installed("igraph")
  skip_if_not_installed("xml2")
  path <- function(name) reference_file("formats", name)
  read <- function(name, ...) quietly(read_foodweb(path(name), ...))
  expect_warning(read("stmarks.gml"), "upside down")
  marks <- igraph::read_graph(path("stmarks.gml"), "gml")
  expect_equal(
    unname(as.matrix(read("stmarks.gml", from = "consumer"))),
    t(igraph::as_adjacency_matrix(marks, sparse = FALSE))
  )
  bay <- "Chesapeake Bay Mesohaline.graphml"
  flows <- suppressWarnings(igraph::read_graph(path(bay), "graphml"))
  flows <- igraph::as_adjacency_matrix(flows, attr = "weight", sparse = FALSE)
  for (name in c(bay, "Chesapeake.paj", "Chesapeake.scor")) {
    expect_equal(
      unname(as.matrix(read(name, recycling = TRUE), TRUE)), unname(flows), tolerance = 1e-6
    )
    expect_identical(nrow(read(name)$links), sum(flows[, 1:33] > 0))
  }
  # The Pajek copy lacks the first flow of the SCOR original.
  expect_equal(read("CrystalC.scor")$links[-1, ], read("CrystalC.paj")$links, ignore_attr = TRUE)
  pairs <- utils::read.table(path("St_Martin_Island.txt"))
  expect_links(
    read("St_Martin_Island.txt", omit = 0), paste(pairs$V1, "->", pairs$V2)[pairs$V1 > 0]
  )
})

test_that("names that a species table tells apart by a space stay apart", {
  files <- reference_file("brose2005", "webs", c("Sheffield_links.csv", "Sheffield_nodes.csv"))
  web <- quietly(read_foodweb(files[1], files[2]))
  expect_identical(web$species$mass, utils::read.csv(files[2])$mass)
  expect_identical(nrow(web$links), 166L)
})
