#' Read a food web from a file
#'
#' Reads a list of links, a diet matrix, a graph or an Ecopath model, and says what it had to
#' assume.
#' `vignette("your-data")` has examples.
#'
#' # Formats
#'
#' The format is recognised from the file's contents. Text may be compressed with gzip, bzip2 or xz.
#'
#' | `format` | File |
#' |---|---|
#' | `"links"` | a row for each link, in delimited text or an Excel sheet (needs readxl) |
#' | `"matrix"` | a diet matrix in text or Excel, square or not: binary, weighted or marked x |
#' | `"pajek"` | `.net` or `.paj`, one-mode or two-mode, with its vectors and partitions |
#' | `"graphml"`, `"gml"` | a graph with its attributes; GraphML needs xml2 |
#' | `"scor"` | an ecosystem flow network in the SCOR format of NETWRK |
#' | `"eiixml"` | a whole model from Ecopath with Ecosim; needs xml2 |
#' | `"ecobase"` | the XML of a model's input from EcoBase, without its stanzas; needs xml2 |
#' | `"json"` | a list of links, such as Mangal's (give its nodes as `species`); needs jsonlite |
#'
#' `file` may also be a cheddar folder (see [as_foodweb()]), or a file from [write_foodweb()]. If a
#' file has several networks, the first is read; [read_foodwebs()] gives them all.
#'
#' A workbook is opened in a second R process, so that a damaged file cannot crash your R session.
#' If a cell holds an error or a date where a name or a number is needed, reading stops and gives
#' the cell's address.
#'
#' Some files are flow networks: SCOR files, foodwebviz's matrices with a column `IsAlive`, and
#' graphs whose nodes have an `ECO` type. In these, input, output and respiration are not read as
#' species, and flows into detritus are not read as feeding. Those flows are kept for
#' [mass_balance()] in the species' columns `import`, `export`, `respiration` and `to: X`, for each
#' detritus X.
#'
#' # Ecopath models
#'
#' Give the diets as `file` and the groups as `species`, and pass the web to [mass_balance()].
#'
#' * **Rpath:** `species` is Rpath's base table. The columns after `DetInput` are read by position,
#'   unless the discard columns are named after the fleets with the ending `.disc`. For stanzas, add
#'   Rpath's two tables, as in `species = c("model.csv", "stanza_groups.csv", "stanzas.csv")`. As in
#'   Rpath, the leading stanza then decides the biomass and QB of the other stanzas.
#' * **Ecopath with Ecosim:** `species` is the table of basic input or basic estimates. Catches and
#'   fates are exported separately, so `species` may name several files or sheets. Alternatively,
#'   `file` may be a folder that has them all, directly or in its subfolders. The tables are
#'   recognised by these words in their names: basic input, diet, landings or catch, discards,
#'   discard mortality, discard fate, detritus fate, off-vessel price, definition of fleets, growth
#'   input, and other production, migration or accumulation.
#' * An `.eiixml` file holds the whole model, and needs no `species`.
#'
#' Each [fleet][drivers] keeps its landings, prices, costs and the discards that die. An
#' [Ecosim scenario][ecosim] is read too. Where Rpath and Ecopath with Ecosim interpret an input
#' differently, each file is read as its own program would read it.
#'
#' # Matrices
#'
#' The contents show whether a table is a matrix or a list of links, unless you give `format`. A
#' matrix may be labelled with names, numbers or both, in several rows and columns. Rows are matched
#' to columns by the labels that they share. The species get the fullest names among the labels, or
#' the names that the species table uses. Repeated names are numbered. Totals, trophic levels and
#' columns of remarks are set aside. A column of masses or biomasses is used.
#'
#' Ecopath's "Import" is not read as a species. Each consumer's imported food is kept in the
#' species' column `import`, on the same scale as the links' weights.
#'
#' # Signs of a misreading
#'
#' A web whose only species are called 0 and 1 is refused. You get a warning, also kept in `$notes`,
#' if:
#'
#' * no species is basal;
#' * every species is in exactly one link;
#' * rows or columns of numbers went unused;
#' * a matrix looks like a table of traits; or
#' * links of a kind such as pollination were taken for feeding.
#'
#' # Columns
#'
#' A column's name decides its role. Case, order, punctuation and units do not matter.
#'
#' | Role | Names |
#' |---|---|
#' | `resource` | resource, prey, res, food, eats, host; also with name, species, id and the like |
#' | `consumer` | consumer, predator, con, pred, eaten by, parasite; likewise |
#' | either end | from and to, source and target, tail and head, or the first two columns |
#' | `weight` | weight, flow, flux, strength, diet fraction, proportion, value, freq |
#' | `efficiency` | efficiency, assimilation efficiency |
#' | `flag` | feeding link, link, present: rows with 0 or no are left out |
#' | `relation` | relation, link type, interaction type, type; or any column of verbs |
#' | `species` | species, node, name, taxon, label, id: whichever holds the names in the links |
#' | `mass` | mass, body mass, mean mass, M, body weight, weight; body size in a unit of mass |
#' | `biomass` | biomass, biomass density |
#' | `metabolic_type` | metabolic type, metabolic category |
#'
#' Other columns are kept, with a note if one looks like a mass. You get a warning if such a column
#' could change what the rows mean. That is so if it holds only yes and no, if it holds unknown
#' verbs, or if it splits the rows into a few groups that repeat the same links, as sites or years
#' would.
#'
#' Repeated links, and weights or biomasses of 0, are treated as in [foodweb()]. A species that the
#' species table lacks is added and reported. A row with a consumer and no resource names a species
#' that eats nothing.
#'
#' Units are kept in `mass_unit` or `biomass_unit`, and the numbers stay as they are. A unit may be
#' in the heading, as in "Body mass (kg)" or "biomass_g_m2", in the row below the heading, or in a
#' column of its own.
#'
#' # Direction
#'
#' Column names such as prey and predator settle who eats whom, and so does a flow network.
#' So does a verb in each row, as in GloBI: "eats", "preysOn", "parasite of" and "has host", or
#' "eaten by", "host of" and the like. Rows with other verbs are left out, with a warning. In
#' Mangal's tables `node_from` eats `node_to`, and kinds such as mutualism are left out too.
#'
#' Otherwise the resource is assumed to come first, and a note says so. The resource is then in the
#' first or `from` column, in the rows of a matrix, or at the tail of an arrow. A label such as
#' "predator / prey" in the corner of a matrix reverses that.
#'
#' You get a warning if the web then looks upside down: if most resources are heavier than their
#' consumers, if detritus, algae or other producers are at the top, or if diet shares add up by
#' resource and not by consumer. Give `from` to state the direction yourself.
#'
#' # Text and numbers
#'
#' UTF-8, UTF-16 and UTF-32 are recognised. Other text is read as the likeliest of windows-1252,
#' macintosh, cp850 and windows-1250, with a note. Titles, comments and empty rows and columns are
#' skipped. Names lose stray spaces and nothing else, so `NA` and `001` are names.
#'
#' Numbers may have decimal commas, marks between thousands, or a per cent sign, which divides them
#' by 100. The comma in `1,234` could mark decimals or thousands. If nothing in the file shows
#' which, an error asks you for `decimal`. In a file separated by semicolons, both `1,234` and
#' `1.234` are then read as decimals, with a note. These all count as missing values: an empty cell,
#' `NA`, `N/A`, `#N/A`, `NaN`, `NULL`, `n.d.`, `?`, `-`, `.`, -999 and -9999.
#'
#' # Limits
#'
#' A file may hold 1 GB once unpacked; the option `trophodyn.max_file_bytes` raises that as far as
#' `2e9`. A web may have 100,000 species and a table 250 million cells: see [trophodyn-limits].
#'
#' @param file String: the path of a file, or of the folder of a cheddar community or Ecopath model.
#' @param species The species table: a path, a data frame, the name of another sheet of the same
#'   workbook, or `NULL`. With `NULL`, a sheet called "species" or "nodes" is used if there is one.
#'   For an Ecopath model, you may give several paths or sheets.
#' @param ... Not used; give the other arguments by name.
#' @param columns Named character vector giving the column for any of the roles above, as in
#'   `c(resource = "Beute", consumer = "Fisch")`. `NA` gives the role to no column. Without a header
#'   the columns are `"V1"`, `"V2"` and so on.
#' @param from String: `"resource"` or `"consumer"`. It says which of the two is in the first column
#'   of a list, in the rows of a matrix, or at the tails of a graph's arrows.
#' @param format String: one of the formats in the table under "Formats".
#' @param sheet String or number: the sheet of a workbook. The default is a sheet called "links",
#'   "edges" or "diet". Failing that, it is the first sheet that holds a table and is not a title
#'   sheet.
#' @param header Flag: does a list of links start with column names?
#' @param skip Whole number: lines to ignore at the top of a table.
#' @param separator String: what separates the cells. `","`, `";"`, `"\t"`, `"|"`, or `" "` for any
#'   white space.
#' @param decimal String: the decimal mark, `"."` or `","`.
#' @param na Character or numeric vector: further values that mean a missing number, such as `0` for
#'   an unknown mass.
#' @param encoding String: the text's encoding, such as `"windows-1251"`.
#' @param omit Character vector: nodes to leave out because they are not species, such as an
#'   "environment".
#' @param recycling Flag: keep a flow network's flows into non-living compartments as links? By
#'   default they become columns of the species table.
#' @param codes Named numeric vector: the weight that each code in a matrix stands for, with 0 for
#'   no link and `NA` for a link of unknown weight. ECOWeB and GlobalWeb need
#'   `c("-1" = NA, "-2" = 0)`.
#' @param relation Character or numeric vector: the kinds of link to keep. The kinds are a Pajek
#'   file's relations, or the values in the column with the role `relation`.
#' @param scenario Which Ecosim [scenario][ecosim] to read. For an `.eiixml` file, give its name or
#'   number; the default is the first. For exported tables, give the scenario's folder or files, if
#'   they are not with the model's files. `FALSE` reads no scenario.
#' @param time_series The name or number of one of an `.eiixml` file's sets of time series. The
#'   default is the first, and `FALSE` reads none.
#' @param interactions The path of a table of [non-trophic links][interactions]. Or several paths,
#'   each named by the kind of link in it, as in `c(refuge = "refuge.csv")`.
#' @return A web, as from [foodweb()]. Arguments left `NULL` are worked out from the file.
#' @seealso [read_foodwebs()] for a database of many webs.
#' @examples
#' example <- function(name) system.file("extdata", name, package = "trophodyn")
#' read_foodweb(example("pond-links.csv"), species = example("pond-species.csv"))
#' read_foodweb(example("pond-diets.csv"), from = "consumer")
#' @concept spreadsheet
#' @concept Excel
#' @concept Ecopath
#' @export
read_foodweb <- function(file, species = NULL, ..., columns = NULL, from = NULL, format = NULL,
                         sheet = NULL, header = NULL, skip = 0, separator = NULL, decimal = NULL,
                         na = NULL, encoding = NULL, omit = NULL, recycling = FALSE, codes = NULL,
                         relation = NULL, scenario = NULL, time_series = NULL,
                         interactions = NULL) {
  check_string(file)
  check_no_dots(...)
  reading <- new_reading(columns, from, decimal, na, recycling, codes, relation, files = TRUE)
  formats <- c("links", "matrix", names(graph_signatures), "eiixml", "ecobase", "json")
  if (!is.null(format)) check_choice(format, formats)
  if (!is.null(header)) check_flag(header)
  if (!is.null(separator)) check_choice(separator, c(",", ";", "\t", "|", " "))
  reading$stated <- reading$stated || !is.null(format)
  reading[c("scenario", "time_series")] <- list(scenario, time_series)
  reading$omit <- omit <- if (is.numeric(omit)) as.character(omit) else omit
  if (length(omit) > 0) check_species(omit, as.character(if (is.atomic(omit)) omit))
  layout <- list(
    format = format, sheet = sheet, header = header, skip = check_count(skip, min = 0),
    separator = separator, encoding = encoding
  )
  with_notes({
    exported <- if (dir.exists(file) && is.null(species)) ewe_files(file)
    web <- if (!is.null(exported)) {
      read_web_file(exported$diet, exported$tables, layout, reading)
    } else if (dir.exists(file)) {
      read_cheddar_folder(file, species, encoding, reading)
    } else {
      read_web_file(check_file(file, call = reading$call), species, layout, reading)
    }
    if (!isTRUE(attr(web, "is_whole"))) {
      web <- with_scenario_files(web, exported$scenario, encoding, reading)
    }
    attr(web, "is_whole") <- NULL
    if (!is.null(interactions)) web <- with_interaction_files(web, interactions, encoding, reading)
    if (length(omit) > 0) {
      web <- drop_species(web, check_species(omit, web$species$species, call = reading$call))
      add_note("Left out {.val {few(omit)}}.")
    }
    web
  })
}

#' For a file that needs no hints on how to read it: refuse `species`, and say if any were given
#' @inheritParams read_web_file
#' @noRd
has_idle_hints <- function(species, reading) {
  if (!is.null(species)) {
    refuse("This file has its own species; leave out {.arg species}.", reading$call)
  }
  length(c(reading$columns, reading$from, reading$codes, reading$relation, reading$na)) > 0
}

#' A web from one file
#' @param file String: a checked path.
#' @param species As in `read_foodweb()`.
#' @param layout List of the arguments of `read_foodweb()` that say where the cells are.
#' @param reading List from `new_reading()`.
#' @noRd
read_web_file <- function(file, species, layout, reading) {
  call <- reading$call
  contents <- read_contents(file, layout$encoding, call)
  format <- layout$format %||% stated_format(contents) %||% graph_format(contents, file)
  if (isTRUE(format %in% c("eiixml", "ecobase"))) {
    check_no_sheet(layout$sheet, call)
    if (has_idle_hints(species, reading)) {
      add_note("The file is a whole Ecopath model, so the hints on how to read it were not used.")
    }
    reading$columns <- NULL
    if (format == "ecobase") {
      return(web_from_ecobase(contents, reading))
    }
    return(structure(web_from_eiixml(contents, reading), is_whole = TRUE))
  }
  species <- ecopath_species(read_species(species, contents, layout$encoding, reading), reading)
  if (identical(format, "json")) {
    check_no_sheet(layout$sheet, call)
    links <- json_table(contents, c("interactions", "links", "edges"), call)
    return(web_from_links(links, species %||% json_table(contents, "nodes", call, TRUE), reading))
  }
  if (isTRUE(format %in% names(graph_signatures))) {
    check_no_sheet(layout$sheet, call)
    graphs <- parse_graphs(contents, format, call)
    if (length(graphs) > 1) {
      add_note(c(
        "Read the first of the file's {length(graphs)} networks, {.val {names(graphs)[1]}};",
        "{.fn read_foodwebs} gives them all."
      ))
    }
    return(web_from_graph(graphs[[1]], species, reading))
  }
  if (length(contents) == 1 || !is.null(layout$sheet)) {
    return(read_web_table(contents, species, layout, reading))
  }
  name_sheets <- function(error) {
    refuse(c(
      "The sheet {.val {likeliest_sheet(contents)}} cannot be read as a web.",
      i = "{.arg sheet} chooses among {.val {utils::head(names(contents), 30)}}."
    ), call, parent = error)
  }
  rlang::try_fetch(
    read_web_table(contents, species, layout, reading), trophodyn_error = name_sheets
  )
}

#' The format that a file declares at its start, or `NULL`
#' @param contents Result of `read_contents()`.
#' @noRd
stated_format <- function(contents) {
  if (!is.character(contents)) {
    return(NULL)
  }
  roots <- c(eiixml = "EwEModel", ecobase = "EcoBaseModel")
  starts <- paste0("^\\s*+(<\\?xml[^>]*+>)?\\s*+<", roots, "\\b")
  found <- names(roots)[stringi::stri_detect_regex(text_start(contents), starts)]
  if (length(found) > 0) found else if (is_json(contents)) "json"
}

#' A web from delimited text or a sheet
#' @param species Data frame or `NULL`.
#' @inheritParams read_web_file
#' @inheritParams stated_format
#' @noRd
read_web_table <- function(contents, species, layout, reading) {
  call <- reading$call
  is_header <- link_header_test(reading$columns)
  grid <- as_grid(contents, is_header, call, layout$separator, layout$sheet)
  if (layout$skip > 0) {
    if (layout$skip >= max(grid$line)) refuse("{.arg skip} leaves no line to read.", call)
    grid <- grid_rows(grid, grid$line > layout$skip)
  }
  if (is_saved_web(grid)) {
    if (has_idle_hints(species, reading)) {
      inform("The file is from `write_foodweb()`, so the hints on how to read it were not used.")
    }
    return(read_saved_web(grid, reading))
  }
  if (!identical(layout$format, "links") && is_flow_table(grid, species)) {
    return(web_from_flow_table(grid, species, reading))
  }
  web_from_grid(grid, species, layout$format, layout$header, reading)
}

#' The species table that goes with a file, or `NULL`
#' @inheritParams read_web_file
#' @param contents The contents of the web's file, from `read_contents()`.
#' @param encoding String or `NULL`.
#' @noRd
read_species <- function(species, contents, encoding, reading) {
  call <- reading$call
  if (is.data.frame(species)) {
    return(check_table(species, call = call))
  }
  if (is.character(species) && length(species) > 1) {
    tables <- lapply(species, function(name) {
      table <- in_table(structure(NA, source = name), reading, {
        read_species(name, contents, encoding, reading)
      })
      structure(table, source = name)
    })
    is_rpath <- any(vapply(tables, is_rpath_table, NA))
    return(if (is_rpath) read_rpath_tables(tables, reading) else read_ewe_tables(tables, reading))
  }
  usual <- c("species", "nodes", "nodeproperties")
  if (is.null(species)) {
    species <- if (length(contents) > 1) sheet_called(contents, usual)
    if (is.null(species)) {
      return(NULL)
    }
    add_note("Took the species from the sheet {.val {species}}.")
  }
  if (check_string(species, call = call) %in% names(contents)) {
    return(species_table(contents, species, reading))
  }
  contents <- read_contents(check_file(species, call = call), encoding, call)
  if (is_json(contents)) {
    return(json_table(contents, c("nodes", "species"), call))
  }
  species_table(contents, sheet_called(contents, usual), reading)
}

#' A web from cheddar's `nodes.csv`, `trophic.links.csv` and `properties.csv`
#' @param folder String: its path.
#' @inheritParams read_species
#' @noRd
read_cheddar_folder <- function(folder, species, encoding, reading) {
  call <- reading$call
  paths <- file.path(folder, c("trophic.links.csv", "nodes.csv", "properties.csv"))
  if (!all(file.exists(paths[1:2]))) {
    refuse(c(
      "{.file {folder}} is a folder without cheddar's {.file {basename(paths[1:2])}}.",
      i = "Give the path of a file, of one community's folder, or of one that has the diet
           composition and the basic input of one Ecopath model."
    ), call)
  }
  if (!is.null(species)) {
    refuse("A cheddar folder has its own species; leave out {.arg species}.", call)
  }
  read <- function(path, column) {
    is_header <- function(cells) column %in% column_key(cells)
    grid <- as_grid(read_contents(check_file(path, call = call), encoding, call), is_header, call)
    row <- find_header(grid, is_header)
    if (is.na(row)) refuse("{.file {path}} has no column {.field {column}}.", call)
    grid_table(trim_grid(grid, row), TRUE, call)
  }
  properties <- if (file.exists(paths[3])) read(paths[3], "title")
  nodes <- read_species(paths[2], NULL, encoding, reading)
  web_from_cheddar(read(paths[1], "resource"), nodes, properties, reading)
}
