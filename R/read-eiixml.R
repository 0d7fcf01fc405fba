# Ecopath with Ecosim's export of a whole model. Each <Table> names its columns, and holds rows of
# comma-separated values.

#' The web of an .eiixml file
#' @param text Result of `read_contents()`.
#' @param reading List from `new_reading()`.
#' @noRd
web_from_eiixml <- function(text, reading) {
  call <- reading$call
  if (!is.character(text)) refuse("The file is a workbook, and not EIIXML.", call)
  table <- eiixml_reader(parse_xml(text, "EIIXML", call), call)
  needed <- c("GroupID", "GroupName", "Sequence", "Type", "Biomass", "ProdBiom")
  rows <- table("EcopathGroup", needed)
  if (nrow(rows) == 0) refuse("The model has no groups.", call)
  rows <- rows[order(rows$Sequence), ]
  groups <- with_eiixml_stanzas(eiixml_groups(rows, reading), rows, table)
  groups <- with_ewe_exchanges(groups)
  listed <- table("EcopathFleet", NULL)
  fleets <- listed[["FleetID"]]
  spread <- function(part, row, column, value, row_ids, column_ids, name = NULL) {
    cells <- matrix(0, length(row_ids), length(column_ids))
    at <- cbind(match(part[[row]], row_ids), match(part[[column]], column_ids))
    known <- !is.na(at[, 1]) & !is.na(at[, 2])
    lost <- which(!known & value != 0)
    if (!is.null(name) && length(lost) > 0) {
      refuse(c(
        "The file's table {.field {name}} names a group or a fleet that the model lacks, in
         {cli::qty(length(lost))}row{?s} {few(lost)}.",
        i = "Export the model again from Ecopath with Ecosim."
      ), call)
    }
    cells[at[known, , drop = FALSE]] <- given_or(value[known], 0)
    cells
  }
  ids <- rows$GroupID
  pools <- ids[!groups$living]
  diets <- table("EcopathDietComp", c("PredID", "PreyID", "Diet", "DetritusFate"))
  catch <- table("EcopathCatch", if (length(fleets) > 0) c("GroupID", "FleetID", "Landing"))
  dying <- given_or(catch[["DiscardMortality"]] %||% 1, 1)
  thrown <- table("EcopathDiscardFate", NULL)
  fleet_labels <- listed[["FleetName"]] %||% paste("Fleet", fleets, recycle0 = TRUE)
  fleet_labels <- number_repeats(clean_names(fleet_labels))
  by_fleet <- function(value, name = NULL) {
    `colnames<-`(spread(catch, "GroupID", "FleetID", value, ids, fleets, name), fleet_labels)
  }
  landings <- by_fleet(catch[["Landing"]], "EcopathCatch")
  groups <- with_fishery(
    groups, spread(diets, "PredID", "PreyID", diets$DetritusFate, ids, pools), landings,
    by_fleet(catch[["Discards"]] * dying, "EcopathCatch"),
    spread(thrown, "FleetID", "GroupID", thrown[["DiscardFate"]], fleets, pools),
    if (!is.null(catch[["Price"]])) by_fleet(catch$Price) * (landings > 0)
  )
  cost <- function(name) given_or(listed[[name]] %||% numeric(length(fleets)), 0)
  groups <- with_fleet_costs(
    groups, fleet_labels, cost("FixedCost"), cost("VariableCost") + cost("SailingCost")
  )
  cells <- spread(diets, "PreyID", "PredID", diets$Diet, ids, ids, "EcopathDietComp")
  # Ecopath with Ecosim keeps the old diet of a group whose type was changed, but does not use it.
  cells[, groups$Type >= 1] <- 0
  web <- web_from_diets(cells, with_ewe_mixotrophs(groups, colSums(cells)), reading)
  numbers <- list(
    groups = stats::setNames(ids, groups$species),
    fleets = stats::setNames(as.double(fleets), fleet_labels)
  )
  with_eiixml_scenario(web, table, numbers, reading)
}

#' Treat mixotrophs as Ecopath with Ecosim does
#'
#' A mixotroph whose diet sums to 1 eats all of its QB. Its `Type` is then the share of its
#' production that it makes itself, and is moved to `primary_share`.
#' @param groups Data frame.
#' @param diets Numeric vector by group: the sum of its diet, without imports.
#' @noRd
with_ewe_mixotrophs <- function(groups, diets) {
  total <- diets + given_or(groups$import, 0)
  whole <- groups$Type > 0 & groups$Type < 1 & abs(total - 1) < abs(total - (1 - groups$Type))
  if (any(whole)) {
    groups$primary_share <- groups$Type * whole
    groups$Type[whole] <- 0
  }
  groups
}

#' Groups with the columns of their age stanzas
#' @inheritParams eiixml_groups
#' @inheritParams with_ewe_mixotrophs
#' @param table Function from `eiixml_reader()`.
#' @noRd
with_eiixml_stanzas <- function(groups, rows, table) {
  stages <- table("StanzaLifeStage", NULL)
  stage <- match(rows$GroupID, stages[["GroupID"]])
  if (all(is.na(stage))) {
    return(groups)
  }
  stocks <- table("Stanza", NULL)
  of_stage <- function(name) (stages[[name]] %||% rep(NA, nrow(stages)))[stage]
  stock <- match(of_stage("StanzaID"), stocks[["StanzaID"]])
  of_stock <- function(name) (stocks[[name]] %||% rep(NA, nrow(stocks)))[stock]
  label <- given_or(of_stock("StanzaName"), paste("stanzas", of_stage("StanzaID")))
  # Ecopath with Ecosim uses each group's own K. The K in the table of stanzas is often left at 0.3.
  own <- rows[["vbK"]] %||% rep(NA, nrow(rows))
  growth <- ifelse(!is.na(stage) & (own > 0) %in% TRUE, own, of_stage("vbK"))
  columns <- list(
    StanzaGroup = replace(label, is.na(stage), NA), First = of_stage("AgeStart"),
    Leading = of_stage("Sequence") == of_stock("LeadingLifeStage"), VBGF_Ksp = growth,
    Wmat = of_stock("WmatWinf"), BAB = of_stock("BABsplit"), RecPower = of_stock("RecPower")
  )
  if (any(of_stage("SpawnProp") > 0, na.rm = TRUE)) columns$SpawnProp <- of_stage("SpawnProp")
  replace(groups, names(columns), columns)
}

#' A function that gives a table of the file, with numbers in its numeric columns
#' @param document An xml2 document.
#' @inheritParams refuse
#' @return A function of the table's name and of the columns that it must have.
#' @noRd
eiixml_reader <- function(document, call) {
  tables <- xml_elements(document, "/*/", "Table")
  function(name, needed) {
    damaged <- function(cause) {
      refuse(c(
        "The file's table {.field {name}} is damaged: {cause}.",
        i = "Export the model again from Ecopath with Ecosim."
      ), call)
    }
    at <- match(tolower(name), tolower(xml2::xml_attr(tables, "Name")))
    declared <- if (!is.na(at)) strsplit(xml2::xml_attr(tables[[at]], "Columns"), ",")[[1]]
    columns <- sub(":.*", "", declared)
    lacking <- setdiff(needed, columns)
    if (length(lacking) > 0) damaged(paste("it lacks", toString(lacking)))
    lines <- if (!is.na(at)) xml2::xml_text(xml_elements(tables[[at]], "./", "Row"))
    grid <- split_text(paste(lines, collapse = "\n"), ",", call)
    if (any(grid$fields != length(columns))) damaged("a row does not fit its columns")
    values <- lapply(seq_along(columns), function(j) {
      text <- if (length(grid$line) > 0) grid$cells[, j] else character()
      if (!grepl(":.*(Single|Double|Int|Byte)", declared[j])) {
        return(text)
      }
      numbers <- suppressWarnings(as.double(text))
      # Ecopath with Ecosim writes the infinity symbol for settings that it has not worked out.
      blank <- c("", "NaN", if (startsWith(name, "Ecosim")) c("\u221e", "-\u221e"))
      if (any(is.na(numbers) & !text %in% blank)) damaged(paste(columns[j], "holds text"))
      replace(numbers, numbers %in% missing_codes, NA)
    })
    plain_table(stats::setNames(values, columns))
  }
}

#' The groups of the table EcopathGroup
#' @param rows Data frame: that table.
#' @inheritParams web_from_eiixml
#' @noRd
eiixml_groups <- function(rows, reading) {
  inputs <- c(
    biomass = "Biomass", Type = "Type", PB = "ProdBiom", QB = "ConsBiom", EE = "EcoEfficiency",
    ProdCons = "ProdCons", BioAcc = "BiomAcc", accumulation_rate = "BiomAccRate",
    Unassim = "Unassim", DetInput = "DtImports", emigration = "Emigration",
    emigration_rate = "EmigRate", immigration = "Immigration", import = "ImpVar",
    other = "OtherMort"
  )
  groups <- lapply(inputs, function(name) as.double(rows[[name]] %||% rep(NA, nrow(rows))))
  # In these columns any negative number means that the value is to be solved for.
  for (name in c("biomass", "PB", "QB", "EE", "ProdCons", "other")) {
    groups[[name]][which(groups[[name]] < 0)] <- NA
  }
  groups$EE <- ewe_efficiency(groups$EE, groups$other)
  groups$other <- NULL
  names <- number_repeats(clean_names(as_names(rows$GroupName, "group", NULL, reading$call)))
  refuse_culprits(
    names[is.na(groups$Type)], "The file gives no type for", "Export it again.", reading$call
  )
  groups <- plain_table(c(list(species = names, living = groups$Type < 2), groups))
  groups$import[groups$Type >= 1] <- 0
  groups
}
