#' Did `write_foodweb()` write this grid?
#' @param grid A grid.
#' @noRd
is_saved_web <- function(grid) {
  !is.na(saved_header(grid))
}

#' The row that heads a saved web, or `NA`
#' @param grid A grid.
#' @noRd
saved_header <- function(grid) {
  find_header(grid, function(cells) {
    cells <- tolower(trimws(cells[cells != ""]))
    identical(cells[1], "record") && all(c("resource", "consumer", "species", "text") %in% cells)
  })
}

#' The web in a file from `write_foodweb()`, which may since have been edited
#' @param grid A grid.
#' @param reading List from `new_reading()`.
#' @noRd
read_saved_web <- function(grid, reading) {
  call <- reading$call
  grid <- align_grid(trim_grid(grid, saved_header(grid)), call, row_names = FALSE)
  cells <- grid$cells[, grid$cells[1, ] != "", drop = FALSE]
  record <- cells[, 1]
  text <- function(kind) read_cells(cells[record == kind, ncol(cells)], "character")
  types <- lapply(
    c("link types", "species types"), function(kind) unlist(strsplit(text(kind), " "))
  )
  strange <- which(!record[-1] %in% c("link", "species", "note", "link types", "species types"))
  if (length(strange) > 0) {
    refuse(c(
      "Line {grid$line[strange[1] + 1]} is no known record.",
      i = "Start it with {.val link}, {.val species} or {.val note}, or remove it."
    ), call)
  }
  if (sum(lengths(types)) != ncol(cells) - 2 || !all(unlist(types) %in% saved_types)) {
    refuse(c(
      "The rows {.val link types} and {.val species types} do not match the file's columns.",
      i = "The file may be cut short. If you added a column, add its type there."
    ), call)
  }
  read <- function(kind, types, offset) {
    positions <- offset + seq_along(types)
    columns <- Map(function(j, type) {
      written <- cells[record == kind, j]
      # A spreadsheet that separates cells with semicolons writes decimal commas.
      if (type == "numeric" && grid$separator == ";") written <- chartr(",", ".", written)
      values <- read_cells(written, type)
      unread <- which(is.na(values) & !written %in% c("", "NA", "NaN"))
      if (length(unread) > 0) {
        refuse(c(
          "Line {grid$line[record == kind][unread[1]]} has {.val {written[unread[1]]}}.",
          i = "That column is of type {type}. Correct the cell, or leave it empty."
        ), call)
      }
      values
    }, positions, types)
    plain_table(stats::setNames(columns, read_cells(cells[1, positions], "character")))
  }
  links <- read("link", types[[1]], 1)
  species <- read("species", types[[2]], 1 + length(types[[1]]))
  names <- as_names(species[["species"]], "species", grid$line[record == "species"], call)
  check_species(names, names, arg = "species", call = call)
  check_species(unique(c(links[["resource"]], links[["consumer"]])), names, "links", call)
  check_web(assemble_web(links, species, call, text("note")), "file", call)
}

#' The inverse of `write_cells()`
#' @param cells Character vector.
#' @param type String: one of the `saved_types`.
#' @noRd
read_cells <- function(cells, type) {
  cells[cells == ""] <- NA
  switch(type,
    character = sub("^'", "", cells),
    Date = as.Date(substr(cells, 1, 20), "%Y-%m-%d"),
    suppressWarnings(as.vector(cells, type))
  )
}
