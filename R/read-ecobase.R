# A model from EcoBase, as the XML of its inputs. Groups and fleets refer to a group by its
# `group_seq`, and -9999 is missing.

#' Read the web of an EcoBase XML file
#' @inheritParams web_from_eiixml
#' @noRd
web_from_ecobase <- function(text, reading) {
  call <- reading$call
  if (!is.character(text)) refuse("The file is a workbook, and not EcoBase's XML.", call)
  document <- parse_xml(text, "EcoBase XML", call)
  find <- function(path) xml2::xml_find_all(document, paste0("/*/", path), ns = character())
  nodes <- find("group_descr/group")
  diets <- find("group_descr/group/diet_descr/diet")
  if (length(diets) == 0) {
    refuse(c(
      "This file from EcoBase has no diets.", i = "Download the model's input, and not its output."
    ), call)
  }
  number <- function(nodes, name) ecobase_numbers(nodes, name, call)
  nodes <- nodes[order(number(nodes, "group_seq"))]
  ids <- number(nodes, "group_seq")
  fleets <- find("fleet_descr/fleet")
  fleet_ids <- number(fleets, "fleet_seq")
  if (anyNA(c(ids, fleet_ids)) || anyDuplicated(ids) || anyDuplicated(fleet_ids)) {
    refuse("Each group and each fleet in a file from EcoBase needs a number of its own.", call)
  }
  # Spread some XML entries into a matrix, with a row for each group and a column for each owner. An
  # owner is the group or fleet under which an entry is listed.
  spread <- function(entries, group, value, owner, owners, default = 0) {
    at <- cbind(match(number(entries, group), ids), match(number(entries, owner), owners))
    if (anyNA(at)) refuse("The file names a group that its model lacks.", call)
    cells <- matrix(default, length(ids), length(owners))
    replace(cells, at, given_or(number(entries, value), default))
  }
  of_diets <- function(value) spread(diets, "prey_seq", value, "../../group_seq", ids)
  cells <- of_diets("proportion")
  groups <- with_ewe_exchanges(ecobase_groups(nodes, colSums(cells) > 0, call))
  labels <- given_or(ecobase_text(fleets, "fleet_name"), paste("Fleet", fleet_ids, recycle0 = TRUE))
  labels <- number_repeats(clean_names(labels))
  of_fleets <- function(path, value = "catch_value", ...) {
    entries <- find(paste0("fleet_descr/fleet/", path))
    `colnames<-`(spread(entries, "group_seq", value, "../../fleet_seq", fleet_ids, ...), labels)
  }
  caught <- function(type, ...) of_fleets(paste0("catch_descr/catch[catch_type='", type, "']"), ...)
  into_pools <- function(shares) t(shares[!groups$living, , drop = FALSE])
  landings <- caught("total landings")
  fates <- of_diets("detritus_fate")
  groups <- with_fishery(
    groups, if (any(fates > 0)) into_pools(fates), landings,
    caught("discards") * caught("prop mort", default = 1),
    into_pools(of_fleets("discard_fate_descr/discard_fate", "amount")),
    caught("market") * (landings > 0)
  )
  cost <- function(name) given_or(number(fleets, name), 0)
  groups <- with_fleet_costs(
    groups, labels, cost("fixed_cost"), cost("variable_cost") + cost("sailing_cost")
  )
  if (length(find("stanza_descr/*")) > 0) {
    warn_and_note("Did not use the model's age stanzas, so each is a group by itself.")
  }
  if (length(find("group_descr/group/pedigree_assignment_descr/*")) > 0) {
    add_note("Did not use the model's pedigree.")
  }
  cells[, groups$Type >= 1] <- 0
  web_from_diets(cells, with_ewe_mixotrophs(groups, colSums(cells)), reading)
}

#' The table of groups of an EcoBase XML file
#' @param nodes Set of xml2 nodes.
#' @param eats Logical vector: which have a diet.
#' @inheritParams refuse
#' @noRd
ecobase_groups <- function(nodes, eats, call) {
  inputs <- c(
    biomass = "biomass", Type = "pp", PB = "pb", QB = "qb", EE = "ee", ProdCons = "ge",
    BioAcc = "biomass_accum", accumulation_rate = "biomass_accum_rate", Unassim = "gs",
    DetInput = "detritus_import", emigration = "emigration", emigration_rate = "emigration_rate",
    immigration = "immigration", import = "diet_imp"
  )
  groups <- lapply(inputs, ecobase_numbers, nodes = nodes, call = call)
  names <- as_names(ecobase_text(nodes, "group_name"), "group", NULL, call)
  names <- number_repeats(clean_names(names))
  note_species(names[is.na(groups$Type) & !eats], "Took for producers, since they have no type:")
  groups$Type <- given_or(groups$Type, 1 - eats)
  living <- groups$Type < 2
  # The file also holds the results of the balance. For each group, the value that was solved for is
  # set to NA, so that it is solved again.
  is_result <- function(name) ecobase_text(nodes, paste0(name, "_input")) %in% "false"
  gives_ee <- ecobase_text(nodes, "ee_input") %in% "true" & living
  solved <- ifelse(!gives_ee, "EE", ifelse(is_result("b_hab_area"), "biomass", "PB"))
  solved[solved == "PB" & !is_result("pb")] <- ""
  solved[solved == "EE" & is.na(groups$biomass + groups$PB) & living] <- ""
  for (name in c("EE", "biomass", "PB")) groups[[name]][solved == name] <- NA
  groups$ProdCons[is_result("ge") | groups$Type >= 1 | !is_result("qb")] <- NA
  groups$QB[!is.na(groups$ProdCons) | groups$Type >= 1] <- NA
  for (name in c("PB", "BioAcc", "accumulation_rate")) groups[[name]][!living] <- NA
  groups$import[groups$Type >= 1] <- 0
  plain_table(c(list(species = names, living = living), groups))
}

#' One field of some elements, as text and as numbers; `NA` where it is missing
#' @param name String: the XPath from each element to the field.
#' @inheritParams ecobase_groups
#' @noRd
ecobase_text <- function(nodes, name) {
  trimws(xml2::xml_text(xml2::xml_find_first(nodes, name, ns = character())))
}

ecobase_numbers <- function(nodes, name, call) {
  text <- ecobase_text(nodes, name)
  numbers <- suppressWarnings(as.double(text))
  wrong <- !is.finite(numbers) & !text %in% c("", "NaN", NA)
  if (any(wrong)) {
    refuse("The file has {.val {text[wrong][1]}} where a {.field {basename(name)}} belongs.", call)
  }
  replace(numbers, numbers %in% missing_codes | is.nan(numbers), NA)
}
