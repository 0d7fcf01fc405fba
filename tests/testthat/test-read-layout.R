test_that("random webs come back from every layout", {
  withr::local_seed(1)
  for (weighted in c(FALSE, TRUE, TRUE)) {
    diets <- random_diets(sample(4:12, 1), weighted)
    for (name in names(table_layouts)) {
      title <- sample(list(NULL, "Diets of Lake Vell in 2019", c("Table 2", "")), 1)[[1]]
      rows <- apply(table_layouts[[name]](diets), 1, paste, collapse = sample(c(",", "\t"), 1))
      web <- expect_no_warning(read_lines_as_web(c(title, rows)))
      names <- if (startsWith(name, "numbered")) paste(seq_len(nrow(diets))) else rownames(diets)
      expect_setequal(web$species$species, names)
      expect_equal(unname(as.matrix(web, weighted)[names, names]), unname(diets), label = name)
    }
  }
})

test_that("numbered matrices are told from numbered links, even in three columns", {
  expect_links(read_lines_as_web(c("55 7 9", "3 1 0", "7 0 1")), "3 -> 7", "7 -> 9")
  expect_links(read_lines_as_web(c("1 2 3", "2 3 1", "3 4 1")), "1 -> 2", "2 -> 3", "3 -> 4")
  expect_links(read_lines_as_web(c("0 1 1", "1 2 1", "0 2 1")), "0 -> 1", "1 -> 2", "0 -> 2")
  titled <- c("Web 55", " 55 2 3 4", "  1 1 0 1", "  2 0 1 0", "  3 0 0 1")
  expect_links(read_lines_as_web(titled), "1 -> 2", "1 -> 4", "2 -> 3", "3 -> 4")
})

test_that("labels, traits and totals in other places give the same web", {
  tables <- list(
    c("Prey \\ predator,2,3", "1. Alga,1,1", "2. Snail,0,1", "3. Fish,0,0"),
    c("Prey \\ predator,1,2", "Fish,0,0", "Snail,1,0", "Alga,1,1", "Import,0,0"),
    c("ID,Species,X2,X3", "1,Alga,1,1", "2,Snail,0,1", "3,Fish,0,0"),
    c(",,Snail,Fish", ",,2,3", "Alga,1,1,1", "Snail,2,0,1", "Fish,3,0,0"),
    c("Species,AphiaID,104,17,55", "Alga,104,0,1,1", "Snail,17,0,0,1", "Fish,55,0,0,0"),
    c("Snail,Fish,Prey", "1,1,Alga", "0,1,Snail"),
    c("Notes,Snail,Fish,", "seen in May,1,1,Alga", "gut contents,0,1,Snail"),
    c("Prey,Size (mm),Snail,Fish", "Alga,0.1,1,1", "Snail,8,0,1"),
    c(",Snail,Fish", "Plants,,", "Alga,1,0.2", "Animals", "Snail,0,0.8", "Total diet,1,1"),
    c(",Snail,Fish", "Alga,1,0.2", "Snail,0,0.8", "n stomachs,40,12")
  )
  for (lines in tables) {
    web <- expect_no_warning(read_lines_as_web(lines))
    expect_links(web, "Alga -> Snail", "Alga -> Fish", "Snail -> Fish")
    expect_length(web$species$species, 3)
  }
  coded <- c(",TSN,a,b,c", "a,71.5,0,1,0", "b,80,0,0,1", "c,12,0,0,0")
  expect_warning(web <- read_lines_as_web(coded), "TSN")
  expect_links(web, "a -> b", "b -> c")
  expect_length(read_lines_as_web(coded, format = "matrix")$links$weight, 5)
  expect_warning(read_lines_as_web(c("Prey,1,2", "Cod,1,0", "Sprat,1,1", "Algae,0,1")), "labels")
  expect_links(
    read_lines_as_web(c("45.0 2.0 3.0", "1.0 1.0 0.0", "2.0 0.0 1.0")), "1 -> 2", "2 -> 3"
  )
  expect_links(
    read_lines_as_web(c("1.1 2.1", "2.1 3.1", "1.1 3.1")), "1.1 -> 2.1", "2.1 -> 3.1", "1.1 -> 3.1"
  )
})

test_that("a host-parasite table is named by genus and species, without its sample sizes", {
  web <- read_lines_as_web(c(
    ",,Parasite genus,Alo,Alo,Bex", ",,Parasite species,prima,sp.,sp.",
    "Host species,Sample size,No.,1,2,3", "Ide,40,1,12.5,0,0", "Rudd,7,2,0,50,3", "Orfe,9,3,0,0,8"
  ))
  expect_links(web, "Ide -> Alo prima", "Rudd -> Alo sp.", "Rudd -> Bex sp.", "Orfe -> Bex sp.")
  expect_noted(web, "Sample size")
})

test_that("a matrix takes the labels that its species table uses, and masses from beside it", {
  lines <- c("Name,Code,RD,VL", "Common reed,RD,0,1", "Field vole,VL,0,0")
  expect_links(read_lines_as_web(lines), "Common reed -> Field vole")
  species <- data.frame(code = c("RD", "VL"), mass = 1:2)
  expect_identical(read_lines_as_web(lines, species)$species$species, c("RD", "VL"))
  web <- read_lines_as_web(c("Species,Mass (kg),a,b", "a,2,0,1", "b,30,0,0"))
  expect_links(web, "a -> b")
  expect_identical(as.list(web$species[c(2, 4)]), list(mass = c(2, 30), mass_unit = c("kg", "kg")))
})

test_that("only a label of the axes turns a matrix round", {
  first <- function(corner) {
    read_lines_as_web(c(paste0(corner, ",b"), "a,1", "c,1"))$links$resource[1]
  }
  upright <- c("Consumers of Vell Marsh", "Predator-prey", "predator (columns) / prey (rows)")
  for (corner in upright) expect_identical(first(corner), "a")
  turned <- c(
    "Predator", "consumer / resource", "Prey \u2192", "Predators in rows and prey in columns",
    "Prey (across) and predators (down)", "Predator fish \\ Food", "Consumer (i) / Resource (j)"
  )
  expect_links(
    read_lines_as_web(c(",,Prey,", ",,a,b", "Predator,b,1,0", ",c,0,1")), "a -> b", "b -> c"
  )
  expect_identical(first("Food \\ Predator"), "a")
  for (corner in turned) expect_identical(first(corner), "b")
})

test_that("diets that leave out a remainder still show a web to be upside down", {
  diets <- c("Eater,a,b,c", "x,0.5,0.3,0", "y,0.1,0.9,0", "z,0.7,0.1,0.08")
  expect_warning(read_lines_as_web(diets), "upside down")
  expect_no_warning(read_lines_as_web(c("Food,x,y,z", "a,0.5,0.1,0.7", "b,0.3,0.9,0", "c,0,0,0.2")))
})

test_that("Ecopath's import is kept by consumer, in every form of table", {
  forms <- list(
    c(",Cod,Krill", "Krill,75,", "Algae,,100", "Imports,25,0", "Sum,100,100"),
    c(",Prey \\ predator,1,2", "1,Cod,,", "2,Krill,75,", "3,Algae,,100", "4,Import,25,",
      ",Sum,100,100", ",(1 - Sum),0,-1e-7"),
    c("prey,predator,diet", "Krill,Cod,75", "Algae,Krill,100", "import,Cod,25")
  )
  for (lines in forms) {
    web <- read_lines_as_web(lines)
    expect_links(web, "Krill -> Cod", "Algae -> Krill")
    expect_identical(web$species$import, 25 * (web$species$species == "Cod"))
    expect_noted(web, "from outside")
  }
  expect_named(
    read_lines_as_web(forms[[1]], omit = "Imports")$species, c("species", "mass", "biomass")
  )
  expect_noted(read_lines_as_web(c(",a,b", "a,0,1", "Import,1,0")), "No resource is left to \"a\"")
})

test_that("repeated names are numbered on each side", {
  web <- read_lines_as_web(c(",fly,fly,bat", "sap,1,1,0", "sap,0,1,0", "fly,0,0,1"))
  expect_links(web, "sap -> fly", "sap -> fly #1", "sap #1 -> fly #1", "fly -> bat")
  expect_noted(web, "Paired.*\"fly\"")
})

test_that("text in a matrix is set aside only where it cannot be a species' entries", {
  web <- read_lines_as_web(c(",b,Comments,c,Where", "a,1,see 4,1,pier", "b,0,,1,reef"))
  expect_links(web, "a -> b", "a -> c", "b -> c")
  expect_noted(web, "Set aside.*Comments.*Where")
  expect_refused(read_lines_as_web(c(",b,c,d", "a,1,often,0", "b,0,rare,1")), "often")
  expect_refused(read_lines_as_web(c(",c,b", "a,1,often", "b,1,")), "often")
  expect_refused(read_lines_as_web(c(",b,c", "a,1,<1", "b,0,<1")), "<1")
  expect_refused(read_lines_as_web(c(",b,,c", "a,1,1,0", "b,0,0,1")), "column 3 has no name")
  expect_refused(read_lines_as_web(c(",b,c", "a,1,0", ",1,1", "b,0,1")), "line 3 has no name")
})

test_that("links of ids find their nodes, and a size is a mass only by its unit", {
  links <- file_of(c(
    "Site,ConsumerSpeciesID,ResourceSpeciesID,ConsumerNodeID,ResourceNodeID", "1,2,1,12,11",
    "1,2,1,13,11"
  ))
  nodes <- function(size) {
    file_of(c(paste0("SpeciesID,NodeID,Name,", size), "1,11,Reed,2", "2,12,Pup,5", "2,13,Vole,30"))
  }
  web <- quietly(read_foodweb(links, nodes("BodySize(mg)")))
  expect_links(web, "11 -> 12", "11 -> 13")
  expect_identical(web$species$mass, c(2, 5, 30))
  expect_identical(
    quietly(read_foodweb(links, nodes("BodySize(mm)")))$species$mass, rep(NA_real_, 3)
  )
})

test_that("a row with one name is a species, unless it may have lost the other", {
  web <- read_lines_as_web(c("predator,prey", "Oak,", "Fern,", "Deer,Oak"))
  expect_links(web, "Oak -> Deer")
  expect_setequal(web$species$species, c("Oak", "Fern", "Deer"))
  expect_noted(web, "one name alone.*Oak")
  expect_links(quietly(as_foodweb(data.frame(prey = c(NA, "a"), predator = c("a", "b")))), "a -> b")
  # Merged cells leave the name on the first of their rows alone.
  expect_refused(read_lines_as_web(c("predator,prey", "Deer,Oak", ",Fern")), "line 3")
  expect_refused(read_lines_as_web(c("predator,prey", "Deer,Oak", "Deer,")), "line 3")
})

test_that("a quoted cell may hold lines, but not rows", {
  header <- "prey,predator,notes"
  web <- read_lines_as_web(c(header, "a,b,\"pier, May, 1999", "reef, June, 2001\"", "b,c,"))
  expect_identical(web$links$notes[1], "pier, May, 1999\nreef, June, 2001")
  expect_refused(read_lines_as_web(c(header, "a,b,\"", "c,d,\"", "d,e,")), "quote on line 2")
})

test_that("what is unlikely to be a food web is refused or doubted, in its notes too", {
  expect_refused(read_lines_as_web(c("0,1", "1,0", "1,1")), "0 and 1|names for both")
  expect_refused(as_foodweb(data.frame(x = c(0, 1, 1), y = c(1, 0, 1))), "0 and 1")
  doubts <- list(
    "exactly one link" = c("Latin,English", "Esox,Pike", "Perca,Perch", "Tinca,Tench"),
    "no basal" = c(",a,b,c", "a,0,1,0", "b,1,0,1", "c,0,1,0"),
    "itself feeds \"a\"" = c(",a,b", "a,1,1", "b,0,1"),
    "3 columns of numbers" = c("x,y,p,q,r", "a,b,1,2,3", "a,c,4,5,6", "b,c,7,8,9"),
    "table of traits" = c("Group,PB,QB,EE", paste0(letters[1:4], ",2,3,0.5")),
    "lines of numbers above" = c("a,1,1", "b,0,1", "", "prey,predator,weight", "a,b,2"),
    "\"NA\" was read as a species" = c("prey,predator", "NA,a", "a,b")
  )
  for (sign in names(doubts)) {
    pattern <- gsub(" ", "\\\\s+", sign)
    expect_warning(web <- read_lines_as_web(doubts[[sign]]), pattern, class = "trophodyn_warning")
    expect_noted(web, "may not be|no basal|thrown away|read as a species")
  }
})
