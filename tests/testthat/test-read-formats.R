scor_lines <- function(title, names, living, flows, end = " -1") {
  size <- length(names)
  c(
    title, sprintf("%3d%3d", size, living), names, sprintf("%3d%14.7E", 1:size, 1:size),
    rep(end, 4), sprintf("%3d%3d%s", flows$from, flows$to, flows$value), " -1 -1"
  )
}

test_that("SCOR is read by its columns, with Fortran's numbers", {
  values <- c("  .2500000+003", " .25D 01", "1.5", "  .5000000-001")
  flows <- list(from = c(1, 99, 100, 120), to = c(100, 101, 111, 5), value = values)
  for (title in c("", "1988 12", "Bay")) {
    web <- read_lines_as_web(scor_lines(title, paste0("n", 1:120), 119, flows, " -7 0."))
    expect_links(web, "n1 -> n100", "n99 -> n101", "n100 -> n111", "n120 -> n5")
    expect_identical(web$links$weight, c(250, 2.5, 1.5, 0.05))
    expect_equal(web$species$biomass, 1:120)
    expect_identical(sum(web$species$living), 119L)
  }
})

test_that("every network of a file is read, and one without feeding is named", {
  flow <- list(from = 1, to = 2, value = " 4.")
  file <- file_of(c(
    scor_lines(sprintf("%-79s2", "Bay"), c("a", "b"), 2, flow),
    scor_lines("", c("c", "d"), 2, flow),
    scor_lines("Budget", c("rain", "lake"), 0, flow), "\x1a"
  ))
  expect_warning(webs <- quietly(read_foodwebs(file)), "Budget")
  expect_named(webs, c("Bay", "2", "Budget"))
  expect_identical(nrow(webs$Budget$links), 0L)
  expect_links(webs[[2]], "c -> d")
  expect_links(quietly(read_foodwebs(file, recycling = TRUE))$Budget, "rain -> lake")

  project <- file_of(c(
    "*Network one", "*Vertices 2", "*Arcs", "1 2", "*Network two", "*Vertices 3", "*Arcs", "1 2",
    "2 3", "*Vector mass (kg)", "*Vertices 3", "1", "2", "3"
  ))
  webs <- quietly(read_foodwebs(project))
  expect_named(webs, c("one", "two"))
  expect_equal(webs$two$species$mass, 1:3)
  expect_identical(stated_units(webs$two$species, "mass"), "kg")
})

test_that("Pajek's two modes, lists and relations follow its manual", {
  read <- function(...) read_lines_as_web(c(...))
  expect_links(
    read("*Vertices 5 2", "*Matrix", "1 0 1", "0 1 1"), paste(c(1, 1, 2, 2), "->", c(3, 5, 4, 5))
  )
  expect_links(read("*Vertices 3", "*Arcslist", "-1 2 -3"), "1 -> 2", "1 -> 3")
  expect_links(read("*Vertices 2", "1 \"B&#228;r\"", "*Arcs", "2 1 [1-5]"), "2 -> B\u00e4r")
  mixed <- c("*Vertices 3", "*Arcs", "1: 1 2", "1: 2 3", "2: 3 1 4")
  expect_refused(read(mixed), "2 relations")
  expect_links(read_lines_as_web(mixed, relation = 1), "1 -> 2", "2 -> 3")
  expect_refused(read_lines_as_web(mixed, relation = "eating"), "any of \"1\" and \"2\"")
  expect_refused(read_lines_as_web(c("a,b", "b,c"), relation = "eating"), "nothing says")
})

test_that("GML may start anywhere, and has the entities of ISO 8859-1", {
  web <- read_lines_as_web(paste(
    "Version 1 Creator \"a graph\" graph [ directed 1",
    "node [ id 1 label \"&Aring;l &amp;amp; &nosuch; &yuml;\" ] node [ id 2 label \"[\" ]",
    "edge [ source 1 target 2 ] ]"
  ))
  expect_links(web, "\u00c5l &amp; &nosuch; \u00ff -> [")
  skip_if_not_installed("xml2")
  entities <- paste0("&", latin_entities, ";", collapse = "")
  html <- xml2::xml_text(xml2::read_html(paste0("<p>", entities, "</p>")))
  expect_identical(decode_entities(entities), html)
})

test_that("GraphML's keys, defaults and directions follow its schema", {
  skip_if_not_installed("xml2")
  read <- function(keys, body, default = "directed") {
    read_lines_as_web(c(
      "<graphml xmlns:y='y'>", keys, sprintf("<graph edgedefault='%s'>", default), body,
      "</graph></graphml>"
    ))
  }
  nodes <- sprintf("<node id='%s'/>", c("a", "b", "c"))
  edge <- function(from, to, inner = "", more = "") {
    sprintf("<edge source='%s' target='%s' %s>%s</edge>", from, to, more, inner)
  }
  edges <- c(edge("a", "b"), edge("b", "c", "<data key='weight'>3</data>"))
  for (scope in c("", "for='all'", "for='edge'")) {
    key <- sprintf("<key id='weight' %s><desc>9</desc><default>2</default></key>", scope)
    web <- read(c(key, "<key id='mass' for='node'><desc>7</desc></key>"), c(nodes, edges))
    expect_identical(web$links$weight, c(2, 3))
    expect_identical(web$species$mass, rep(NA_real_, 3))
  }
  expect_warning(read("", c(nodes, edge("a", "b", more = "directed='false'"))), "undirected")
  expect_no_warning(read("", c(nodes, edge("a", "b", more = "directed='true'")), "undirected"))
  hyper <- "<hyperedge><endpoint node='b'/><endpoint node='c'/></hyperedge>"
  expect_warning(read("", c(nodes, edge("a", "b"), hyper)), "1 hyperedge")

  drawn <- "<data key='g'><y:NodeLabel>%s</y:NodeLabel><y:NodeLabel>x</y:NodeLabel></data>"
  yed <- read(
    c("<key id='l' attr.name='label'/>", "<key id='g' for='node' yfiles.type='nodegraphics'/>"),
    c(
      "<node id='box'><graph>", sprintf(paste0("<node id='a'>", drawn, "</node>"), "Reed"),
      "</graph></node>",
      sprintf(paste0("<node id='b'><data key='l'>Vole</data>", drawn, "</node>"), "2"),
      edge("a", "b")
    )
  )
  expect_identical(yed$species$species, c("Reed", "Vole"))
})
