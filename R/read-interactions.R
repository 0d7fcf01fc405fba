# Files of non-trophic links; `?interactions` describes them for users.

#' A web with the non-trophic links of some files
#' @param web A web.
#' @param files Any value.
#' @param encoding String or `NULL`.
#' @param reading List from `new_reading()`.
#' @noRd
with_interaction_files <- function(web, files, encoding, reading) {
  call <- reading$call
  if (!is.character(files) || length(files) == 0) {
    refuse("{.arg interactions} must be the paths of files, not {describe(files)}.", call)
  }
  kinds <- c(core_choices$effect, "positive", "negative")
  tables <- Map(function(file, kind) {
    if (kind != "") check_choice(kind, kinds, "names(interactions)", call)
    links <- read_interaction_file(check_file(file, "interactions", call), web, encoding, reading)
    if (is.null(links[["kind"]]) == (kind == "")) {
      refuse(c(
        "{.file {file}} needs either a column {.field kind} or a name that gives its kind.",
        i = "For example, {.code interactions = c(refuge = \"file.csv\")}."
      ), call)
    }
    links$kind <- check_choices(
      tolower(links[["kind"]] %||% rep(kind, nrow(links))), kinds, "kind", call
    )
    links
  }, files, rlang::names2(files))
  links <- plain_table(bind_rows(unname(tables)))
  names <- web$species$species
  links[c("source", "target")] <- lapply(links[c("source", "target")], match_names, names)
  links$strength <- given_or(links[["strength"]] %||% NA_real_, 1)
  links$kind <- kinds_from_signs(links, web)
  with_interactions(web, check_interactions(links, names, web$links$consumer, call))
}

#' The `source`, `target` and any `kind` and `strength` in one file
#' @param file String: a checked path.
#' @inheritParams with_interaction_files
#' @noRd
read_interaction_file <- function(file, web, encoding, reading) {
  call <- reading$call
  is_header <- function(cells) all(c("source", "target") %in% column_key(cells))
  grid <- as_grid(read_contents(file, encoding, call), is_header, call)
  row <- find_header(grid, is_header)
  if (is.na(row)) {
    return(interactions_in_matrix(grid, web, reading))
  }
  table <- grid_table(trim_grid(grid, row), TRUE, call)
  roles <- c(
    source = "source", target = "target", kind = "kind", type = "kind", strength = "strength",
    weight = "strength"
  )
  found <- roles[column_key(names(table))]
  used <- !is.na(found) & !duplicated(found)
  note_species(names(table)[!used], "Of the non-trophic links, did not use")
  links <- plain_table(stats::setNames(lapply(table[used], clean_names), found[used]))
  if (!is.null(links[["strength"]])) {
    numbers <- as_numbers(links$strength, attr(table, "style"), reading)
    refuse_culprits(
      links$strength[attr(numbers, "unread")], "A strength must be a number, unlike", "Correct it.",
      call
    )
    links$strength <- as.vector(numbers)
  }
  links
}

#' The non-trophic links in a matrix, which is read like a diet matrix
#' @param grid A grid.
#' @inheritParams with_interaction_files
#' @noRd
interactions_in_matrix <- function(grid, web, reading) {
  reading[c("columns", "codes")] <- list(NULL)
  reading$from <- reading$from %||% "resource"
  # What would be odd in a food web, such as having no basal species, is usual here.
  links <- withCallingHandlers(
    web_from_grid(grid, web$species["species"], "matrix", NULL, reading)$links,
    trophodyn_warning = rlang::cnd_muffle, trophodyn_remark = rlang::cnd_muffle
  )
  sides <- if (reading$from == "resource") c("targets", "sources") else c("sources", "targets")
  add_note(
    sprintf(
      "Took the rows of a non-trophic matrix as %s, and its columns as %s.", sides[1], sides[2]
    )
  )
  plain_table(list(
    source = links$consumer, target = links$resource,
    strength = links[["weight"]] %||% rep(1, nrow(links))
  ))
}

#' The kinds of some links. `"positive"` and `"negative"` depend on whether the target is sessile
#' @param links Data frame.
#' @inheritParams with_interaction_files
#' @noRd
kinds_from_signs <- function(links, web) {
  signed <- links$kind %in% c("positive", "negative")
  if (!any(signed)) {
    return(links$kind)
  }
  species <- web$species
  sessile <- !species$species %in% web$links$consumer
  column <- grep("sessile", tolower(names(species)))[1]
  if (!is.na(column)) {
    sessile <- sessile | tolower(species[[column]]) %in% c("s", "sessile", "true", "yes", "y", "1")
  }
  add_note(c(
    "Positive and negative links became facilitation and competition for the {sum(sessile)}",
    "sessile species, and refuge and interference for the rest.",
    if (is.na(column)) {
      "Only basal species were taken as sessile; a column {.field sessile} can name more."
    }
  ))
  is_sessile <- links$target %in% species$species[sessile]
  helps <- ifelse(is_sessile, "facilitation", "refuge")
  harms <- ifelse(is_sessile, "competition", "interference")
  ifelse(signed, ifelse(links$kind == "positive", helps, harms), links$kind)
}
