# foodwebviz's networks: a matrix of flows from rows to columns, with a column `IsAlive`. Its CSV
# has the nodes' values beside the matrix, and their imports in a last row. Its workbooks have those
# on a sheet of their own.

#' Is this grid one of foodwebviz's matrices?
#' @inheritParams web_from_grid
#' @noRd
is_flow_table <- function(grid, species) {
  is_square <- all(grid$cells[-1, 1] %in% c(grid$cells[1, ], "Import"))
  is_beside <- "isalive" %in% column_key(grid$cells[1, ]) &&
    mean(grid$cells[-1, 1] %in% grid$cells[1, ]) > 0.3
  is_beside || is_square && "isalive" %in% column_key(as.character(names(species)))
}

#' A web from one of foodwebviz's matrices
#' @inheritParams web_from_grid
#' @noRd
web_from_flow_table <- function(grid, species, reading) {
  call <- reading$call
  table <- grid_table(grid, TRUE, call)
  labels <- clean_names(table[[1]])
  rows <- which(labels %in% names(table))
  names <- labels[rows]
  refuse_culprits(names[duplicated(names)], "The matrix has two rows for", "Keep one.", call)
  refuse_culprits(
    setdiff(labels, c(names, "Import")), "The matrix of flows has no column for",
    "Spell each name alike in its row and its column.", call
  )
  flows <- table_matrix(table, match(names, names(table)), labels, reading)
  if ("isalive" %in% column_key(names(table))) {
    nodes <- lapply(table[-c(1, match(names, names(table)))], `[`, rows)
    if ("Import" %in% labels[-rows]) nodes$import <- flows[match("Import", labels), ]
  } else {
    nodes <- lapply(species[-1], `[`, match(names, clean_names(as.character(species[[1]]))))
    species <- NULL
  }
  keys <- column_key(names(nodes))
  alive <- flag_values(nodes[[match("isalive", keys)]])
  refuse_culprits(names[is.na(alive)], "{.field IsAlive} is not given for", "Give 1 or 0.", call)
  is_amount <- keys %in% c("biomass", "import", "export", "respiration")
  names(nodes)[is_amount] <- keys[is_amount]
  nodes <- c(list(name = names, ECO = ifelse(alive, "1", "2")), nodes[keys != "isalive"])
  flows <- flows[rows, , drop = FALSE]
  at <- which(flows != 0, arr.ind = TRUE, useNames = FALSE)
  edges <- plain_table(list(from = at[, 1], to = at[, 2], weight = flows[at]))
  web_from_graph(list(nodes = plain_table(nodes), edges = edges, directed = TRUE), species, reading)
}
