# The result of indicators(): its check, its tables and its print.

#' Check a result of `indicators()`
#' @param x Any value.
#' @inheritParams refuse
#' @noRd
check_indicators <- function(x, call = caller_env()) {
  absent_or <- function(test) function(part) is.null(part) || test(part)
  fields <- list(
    system = absent_or(table_of(numbers = c("throughput", "cycling", "catch_level"), rows = 1)),
    species = absent_or(
      table_of("species", c("level", "relative_impact", "keystone_valls"), rows = 1)
    ),
    levels = absent_or(table_of(numbers = c("level", "throughput", "efficiency"), rows = 1)),
    impacts = absent_or(
      function(x) {
        is.matrix(x) && is.double(x) && !is.null(rownames(x)) && identical(rownames(x), colnames(x))
      }
    ),
    rates = absent_or(table_of("species", c("level", "biomass", "PB", "QB", "PQ"))),
    diagnostics = function(table) {
      is.null(table) && !is.null(x[["system"]]) ||
        table_of(c("check", "species"), "value")(table) && is.logical(table[["passed"]])
    },
    draws = absent_or(function(draws) {
      shape <- function(parts) {
        lapply(c("system", "species", "levels", "impacts"), function(name) dimnames(parts[[name]]))
      }
      is_alike <- function(end) is.list(x[[end]]) && identical(shape(x[[end]]), shape(x))
      is_draws_record(draws) && all_from(x[["level"]], 0, 1) && is_alike("lower") &&
        is_alike("upper")
    })
  )
  check_object(x, "trophodyn_indicators", "a result of `indicators()`", fields, call = call)
}

#' One part of a result of `indicators()`, or an error if the result lacks it
#' @param x A checked result.
#' @param name String.
#' @inheritParams refuse
#' @noRd
indicator_part <- function(x, name, call = caller_env()) {
  x[[name]] %||% refuse(c(
    "These indicators have no {name}.",
    i = "A balanced web has all parts. A run has no impacts, and only a web has diagnostics."
  ), call)
}

#' @rdname indicators
#' @method tidy trophodyn_indicators
#' @export
tidy.trophodyn_indicators <- function(x, table = NULL, ...) {
  check_indicators(x)
  check_no_dots(...)
  table <- table %||% if (is.null(x[["system"]])) "diagnostics" else "system"
  part <- indicator_part(
    x, check_choice(table, c("system", "species", "levels", "impacts", "diagnostics"))
  )
  if (table == "diagnostics") {
    return(part)
  }
  keys <- intersect(c("time", switch(table, species = "species", levels = "level")), names(part))
  values <- function(part) {
    if (is.matrix(part)) c(part) else unlist(part[setdiff(names(part), keys)], use.names = FALSE)
  }
  labels <- if (is.matrix(part)) {
    list(impacting = rownames(part)[row(part)], impacted = colnames(part)[col(part)])
  } else {
    names <- setdiff(names(part), keys)
    c(lapply(part[keys], rep, length(names)), list(indicator = rep(names, each = nrow(part))))
  }
  ends <- if (!is.null(x[["draws"]])) {
    lapply(x[c("lower", "upper")], function(end) values(end[[table]]))
  }
  plain_table(c(labels, list(value = values(part)), ends))
}

#' @export
as.data.frame.trophodyn_indicators <- function(x, ...) tidy.trophodyn_indicators(x)

#' @export
print.trophodyn_indicators <- function(x, ...) {
  system <- check_indicators(x)[["system"]]
  shown <- intersect(c(
    "throughput", "primary_production", "catch", "catch_level", "required_share",
    "transfer_efficiency", "omnivory", "cycling", "relative_ascendency", "diversity"
  ), names(system))
  row <- function(table, k) unlist(table[k, shown], use.names = FALSE)
  table <- if (!is.null(system[["time"]])) {
    list(indicator = shown, start = row(system, 1), end = row(system, nrow(system)))
  } else if (!is.null(x[["draws"]])) {
    c(
      list(indicator = shown, median = row(system, 1)),
      lapply(x[c("lower", "upper")], function(end) row(end$system, 1))
    )
  } else if (!is.null(system)) {
    list(indicator = shown, value = row(system, 1))
  }
  failed <- x[["diagnostics"]][x[["diagnostics"]]$passed %in% FALSE, ]
  doubts <- vapply(unique(failed$check), function(check) {
    own <- failed[failed$check == check, ]
    usual <- if (own$lower[1] > -Inf) {
      paste(own$lower[1], "to", own$upper[1])
    } else {
      paste("below", own$upper[1])
    }
    found <- if (anyNA(own$species)) {
      three_digits(own$value[1])
    } else {
      text_of("{.val {few(own$species)}}")
    }
    paste0("Unusual ", check, " (usually ", usual, "): ", found)
  }, "")
  print_summary(
    x, "Indicators", if (!is.null(table)) table_lines(table),
    if (!is.null(x[["draws"]])) paste(percent_text(x$level), "intervals.", draws_lines(x$draws)[1]),
    unname(doubts)
  )
}
