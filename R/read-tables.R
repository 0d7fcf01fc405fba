#' A web from a grid that holds links or a matrix
#' @param grid A grid.
#' @param species Data frame or `NULL`.
#' @param format String: `"links"` or `"matrix"`; or `NULL`.
#' @param header Flag or `NULL`.
#' @param reading List from `new_reading()`.
#' @noRd
web_from_grid <- function(grid, species, format, header, reading) {
  layout <- choose_layout(grid, format, header, reading)
  above <- grid$cells[seq_len(layout$first - 1), , drop = FALSE]
  numbers <- matrix(is_number_cell(above, reading) & grepl("[0-9]", above), nrow(above))
  reading$skipped <- sum(rowSums(numbers) > 1 & rowSums(numbers) >= rowSums(above != "") - 2)
  if (layout$format == "matrix") {
    if (is.character(species[["species"]])) reading$listed <- species[["species"]]
    return(rlang::try_fetch(
      web_from_matrix_grid(grid, layout, species, reading),
      trophodyn_error = function(error) blame_last_row(grid, layout, format, header, reading)
    ))
  }
  grid <- trim_grid(grid, layout$first)
  links <- if (layout$named) {
    grid_table(grid, TRUE, reading$call)
  } else {
    unlabelled_links(grid, header, reading)
  }
  refuse_swallowed_lines(links, grid$separator, reading$call)
  web <- one_of_many_webs(web_from_links(links, species, reading), links, reading)
  if (identical(setdiff(web$links$resource, web$links$consumer), "0") && !"0" %in% reading$omit) {
    add_note("All feeding starts at node 0. If that is the environment, {.code omit = 0} drops it.")
  }
  web
}

#' Refuse a matrix whose last row alone changed how its margins were read
#' @param layout List from `choose_layout()`.
#' @inheritParams web_from_grid
#' @noRd
blame_last_row <- function(grid, layout, format, header, reading) {
  last <- length(grid$line)
  rest <- if (last > 3) {
    tryCatch(
      choose_layout(grid_rows(grid, -last), format, header, reading),
      trophodyn_error = function(error) NULL
    )
  }
  if (identical(rest$format, "matrix") && rest$left > layout$left && rest$weight > layout$weight) {
    refuse(c(
      "The last row, on line {grid$line[last]}, does not fit the matrix above it.",
      x = "It reads {.val {row_text(grid, last)}}.", i = "Remove it, or label it like the others."
    ), reading$call)
  }
  rlang::zap()
}

#' Read a table as one web, and point to `read_foodwebs()` if it holds several
#' @param code Expression that gives the web.
#' @param links Data frame from `grid_table()`.
#' @param reading List from `new_reading()`.
#' @noRd
one_of_many_webs <- function(code, links, reading) {
  position <- database_column(names(links), "web")
  known <- is_body_size_database(names(links))
  # A link's reference names its web only in the body-size databases; elsewhere it is a citation.
  if (is.na(position) || !known && column_key(names(links)[position]) == "linkreference") {
    return(code)
  }
  if (length(setdiff(links[[position]], "")) < 2) {
    return(code)
  }
  many <- c(
    "The column {.val {names(links)[position]}} tells several webs apart, which were read as one.",
    i = "Use {.fn read_foodwebs} to read each by itself."
  )
  web <- withCallingHandlers(code, trophodyn_error = function(error) {
    refuse(c("The file holds several webs.", many[2]), reading$call, parent = error)
  })
  warn_and_note(many)
  web
}

#' A table of links whose first row may be a link or a header in words that are not known
#' @inheritParams web_from_grid
#' @noRd
unlabelled_links <- function(grid, header, reading) {
  if (is.null(header)) {
    first <- grid$cells[1, ]
    used <- which(first != "")
    ends <- utils::head(used, 2)
    numeric <- is_number_cell(first[used], reading)
    recurs <- any(name_key(first[ends]) %in% name_key(unique(c(grid$cells[-1, ends]))))
    second <- grid$cells[min(2, length(grid$line)), used]
    unlike <- any(numeric != is_number_cell(second, reading) & second != "")
    has_verb <- any(is_feeding_verb(first))
    header <- length(grid$line) > 1 && !recurs && !has_verb && (unlike || !any(numeric))
    if (header) {
      add_note(
        "Took {.val {few(first[used])}} as column names; if not, give {.code header = FALSE}."
      )
    }
  }
  links <- grid_table(grid, header, reading$call)
  if (!header && ncol(links) == 3 && is.null(reading$columns) && is_pair_list(links, reading)) {
    add_note(
      "Took the third column as {.field weight}; if not, give {.code columns = c(weight = NA)}."
    )
    names(links)[3] <- "weight"
  }
  links
}

#' Refuse a cell in which an unclosed quote has swallowed whole rows
#' @param table Data frame from `grid_table()`.
#' @param separator String.
#' @inheritParams refuse
#' @noRd
refuse_swallowed_lines <- function(table, separator, call) {
  if (separator %in% c("", " ")) {
    return()
  }
  for (j in seq_along(table)) {
    broken <- which(stringi::stri_detect_charclass(table[[j]], "[\\r\\n]"))
    text <- table[[j]][broken]
    # A quoted cell may rightly hold line ends and separators. Swallowed rows differ from such text
    # in two ways: their last line has the cells that come before this column, and they do not read
    # like prose.
    last_line <- stringi::stri_extract_last_regex(text, "[\\r\\n][^\\r\\n]*")
    swallowed <- stringi::stri_count_fixed(text, separator) >= max(ncol(table) - 1, 1) &
      stringi::stri_count_fixed(last_line, separator) >= j - 1
    for (k in which(swallowed)) {
      pieces <- stringi::stri_split_fixed(stringi::stri_split_lines1(text[k])[-1], separator)
      prose <- all(startsWith(unlist(lapply(pieces, `[`, -1)), " ")) && any(lengths(pieces) > 1)
      known <- setdiff(trimws(unlist(pieces)), "") %in% unlist(table[-j], use.names = FALSE)
      if (!prose || any(known)) {
        refuse(c(
          "A quote on line {attr(table, 'lines')[broken[k]]} runs over the next rows.",
          i = "Close or remove it."
        ), call)
      }
    }
  }
}

#' A table of species from a file's contents
#' @param contents Result of `read_contents()`.
#' @param sheet String or `NULL`.
#' @param reading List from `new_reading()`.
#' @noRd
species_table <- function(contents, sheet, reading) {
  roles <- c("species", "mass", "biomass", "metabolic_type")
  known <- c(
    unlist(column_names[roles]), column_key(reading$columns[roles]), ewe_name_columns,
    "stgroupnum"
  )
  is_header <- function(cells) {
    keys <- column_key(cells[cells != ""])
    # In a row that also has numbers, a word such as "M" or "Group" is a species and not a heading.
    any(keys %in% known) && !any(is_number_cell(cells[cells != ""], reading))
  }
  grid <- as_grid(contents, is_header, reading$call, sheet = sheet)
  if (grid$separator == " " && grid$fields[1] == 1 && is_header(grid$cells[1, ])) {
    # A single column, whose names may have spaces.
    grid <- as_grid(contents, is_header, reading$call, "\t")
  }
  top <- seq_len(min(length(grid$line), header_depth))
  score <- vapply(top, function(row) {
    is_header(grid$cells[row, ]) * sum(column_key(grid$cells[row, ]) %in% known)
  }, 1)
  if (all(score == 0)) {
    refuse(c(
      "The species table has no row of known column names.",
      i = "Call its columns {.field species}, {.field mass} and so on, or name them as in
           {.code columns = c(species = \"Art\", mass = \"Gewicht\")}."
    ), reading$call)
  }
  row <- order(-score, -grid$filled[top] * (score > 0))[1]
  table <- grid_table(trim_grid(grid, row), TRUE, reading$call)
  refuse_swallowed_lines(table, grid$separator, reading$call)
  table
}
