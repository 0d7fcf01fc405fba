# What makes two studies the same, so that a checkpoint never mixes them.

#' A value as plain data that can be saved and compared
#' @param x Any value.
#' @param seen List of the functions and environments that are being described, which ends
#'   recursion.
#' @param thorough Flag: if not, leave out what versions before 0.7.0 overlooked.
#' @noRd
plain_value <- function(x, seen = list(), thorough = TRUE) {
  within <- function(parts) lapply(parts, plain_value, c(seen, x), thorough)
  if (is.function(x) || is.environment(x)) {
    again <- any(vapply(seen, identical, NA, x))
  }
  if (is.function(x)) {
    variables <- if (!again) within(own_variables(x, thorough))
    return(list(code = deparse(x, control = "digits17"), variables = variables))
  }
  if (is.list(x)) {
    # These two vary with the version and the locale, and change no result.
    incidental <- if (inherits(x, "trophodyn_object")) c("format_version", "notes")
    return(lapply(.subset(x, !rlang::names2(x) %in% incidental), plain_value, seen, thorough))
  }
  if (is.null(x) || is.atomic(x)) {
    return(x)
  }
  parts <- if (!thorough) {
    NULL
  } else if (is.environment(x)) {
    if (!again && !nzchar(environmentName(x))) by_name(as.list.environment(x, all.names = TRUE))
  } else if (isS4(x)) {
    attributes(x)
  } else if (inherits(x, "formula") && !any(vapply(seen, identical, NA, x))) {
    variables_in(environment(x), all.names(x))
  }
  outline <- if (is.language(x)) deparse(x) else class(x)
  if (length(parts) == 0) outline else list(outline, within(parts))
}

#' A named list in the order of its names, in any locale
#' @param x List.
#' @noRd
by_name <- function(x) x[order(rlang::names2(x), method = "radix")]

#' The user's variables that a function reads from outside itself, as a named list
#' @param fun Function.
#' @inheritParams plain_value
#' @noRd
own_variables <- function(fun, thorough) {
  if (is.primitive(fun)) {
    return(list())
  }
  found_in <- function(code, pick) {
    if (is.call(code)) c(pick(code), unlist(lapply(as.list(code), found_in, pick)))
  }
  calls <- function(code, names) rlang::is_call(code, names)
  is_store <- function(name) !is.na(name) && is.environment(get0(name, environment(fun)))
  # Variables that the function changes, such as counters, do not define the study.
  assigned <- found_in(body(fun), function(code) {
    into_part <- thorough && calls(code, c("<-", "=")) && is.call(code[[2]]) &&
      is_store(all.vars(code[[2]])[1])
    if (calls(code, "<<-") || into_part) {
      all.vars(code[[2]])[1]
    } else if (thorough && calls(code, "assign")) {
      Filter(is_store, all.vars(code))
    }
  })
  wanted <- suppressWarnings(codetools::findGlobals(fun))
  if (thorough) {
    # findGlobals() does not look into formulas or quoted code, nor at dots.
    quoted <- found_in(body(fun), function(code) {
      if (calls(code, c("~", "quote", "bquote", "substitute", "expression"))) all.names(code)
    })
    locals <- c(names(formals(fun)), codetools::findFuncLocals(formals(fun), body(fun)))
    dots <- if (any(grepl("^[.][.]([.]|[0-9]+$)", all.names(body(fun))))) "..."
    wanted <- c(wanted, setdiff(c(quoted, dots), locals))
  } else {
    wanted <- setdiff(wanted, "...")
  }
  variables_in(environment(fun), setdiff(wanted, assigned))
}

#' The values of those named variables that are found between an environment and the global one
#' @param scope Environment or `NULL`.
#' @param names Character vector, which may hold `"..."`.
#' @noRd
variables_in <- function(scope, names) {
  found <- list()
  while (is.environment(scope) && !isNamespace(scope) && !identical(scope, emptyenv()) &&
    !identical(scope, baseenv())) {
    here <- setdiff(intersect(names, names(scope)), names(found))
    found <- c(found, mget(setdiff(here, "..."), scope))
    if ("..." %in% here) found$... <- eval(quote(list(...)), scope)
    scope <- if (identical(scope, globalenv())) emptyenv() else parent.env(scope)
  }
  by_name(found)
}

#' Are two plain values the same?
#'
#' Numbers that a recipe computes may differ in their last bits from machine to machine. Each is
#' judged by its own size, however small.
#' @param x,y Values from `plain_value()`.
#' @noRd
is_same_value <- function(x, y) {
  if (length(x) != length(y) || is.list(x) != is.list(y)) {
    return(FALSE)
  }
  if (is.list(x)) {
    return(identical(rlang::names2(x), rlang::names2(y)) && all(unlist(Map(is_same_value, x, y))))
  }
  if (!isTRUE(all.equal(x, y, tolerance = 1e-13))) {
    return(FALSE)
  }
  if (!is.double(x) && !is.complex(x)) {
    return(!is.numeric(x) || all(x == y, na.rm = TRUE))
  }
  all(x == y | abs(unclass(x) - unclass(y)) <= 1e-13 * abs(unclass(y)), na.rm = TRUE)
}

#' A plain value without the parts that follow from the others, which versions keep differently
#' @param x Any value from `plain_value()`.
#' @noRd
comparable <- function(x) {
  if (!is.list(x)) {
    return(x)
  }
  if (all(c("species", "label") %in% names(x))) {
    x <- by_name(x[!names(x) %in% c("settings", "mass", "physiology")])
  }
  if (all(c("kind", "fixed") %in% names(x))) {
    x$fitted_core <- NULL
    if (is.list(x[["edits"]])) x$edits$core <- NULL
  }
  lapply(x, comparable)
}
