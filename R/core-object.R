# Every object is a plain list, or a data frame, that records the format it was made in. upgrade()
# brings an older one to the present format.
format_version <- 7L

#' Make one of the package's objects
#' @param fields Named list.
#' @param class Character vector.
#' @noRd
new_object <- function(fields, class) {
  `class<-`(c(fields, format_version = format_version), c(class, "trophodyn_object"))
}

#' Make a result that is a data frame with a plot of its own
#' @param table Data frame.
#' @param class String.
#' @param ... Named attributes.
#' @noRd
new_table <- function(table, class, ...) {
  rownames(table) <- NULL
  structure(
    table, ...,
    format_version = format_version, class = c(class, "trophodyn_object", "data.frame")
  )
}

#' Check an object's class, format version and fields
#' @param x Any value.
#' @param class String.
#' @param what String: the thing expected and where to get one, as "a web from `foodweb()`".
#' @param fields Named list of predicates that the fields, or columns, must meet.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
check_object <- function(x, class, what, fields = list(), arg = caller_arg(x),
                         call = caller_env()) {
  check_given(x, arg, call)
  if (!inherits(x, class) || !is.list(x)) {
    if (inherits(x, c("trophodyn_spatial", "trophodyn_spatial_run"))) refuse_spatial(arg, call)
    refuse("{.arg {arg}} must be {what}, not {describe(x)}.", call)
  }
  # Without its class, a list is many times quicker to take apart.
  parts <- unclass(x)
  # Subsetting a data frame drops its attributes, which is no damage.
  version <- if (is.data.frame(x)) attr(x, "format_version") %||% 1L else parts[["format_version"]]
  if (!identical(version, format_version)) check_version(version, arg, call)
  for (name in names(fields)) check_intact(fields[[name]](parts[[name]]), name, arg, call)
  invisible(x)
}

#' Refuse a format version that is none, or is newer than ours
#' @param version Any value.
#' @inheritParams check_object
#' @noRd
check_version <- function(version, arg, call) {
  counted <- is.numeric(version) && rlang::is_scalar_integerish(version)
  check_intact(counted && version >= 1, "format_version", arg, call)
  if (version > format_version) {
    refuse(c(
      "{.arg {arg}} has format version {version}; this trophodyn reads up to {format_version}.",
      i = "It was saved by a newer trophodyn. Update the package."
    ), call)
  }
}

#' Refuse an object that was edited into an impossible state
#' @param intact Flag; anything but `TRUE` is damage.
#' @param field String: the part at fault.
#' @inheritParams check_object
#' @noRd
check_intact <- function(intact, field, arg, call = caller_env()) {
  if (!isTRUE(intact)) {
    refuse(c(
      "{.arg {arg}} is damaged: its {.field {field}} is missing or not valid.",
      i = "Build it again, rather than editing its parts."
    ), call)
  }
}

#' Print a short summary: a title, further lines, and how many notes there are
#' @param x The object, returned invisibly.
#' @param title String.
#' @param ... Strings of plain text, a line each; `NULL` is left out.
#' @noRd
print_summary <- function(x, title, ...) {
  notes <- length(x[["notes"]])
  last <- if (notes > 0) text_of("{notes} note{?s} on what was changed or assumed: see `$notes`")
  writeLines(c(title, paste0("  ", c(..., last), recycle0 = TRUE)))
  invisible(x)
}

#' @export
as.data.frame.trophodyn_object <- function(x, ...) {
  if (!is.data.frame(x)) refuse("{.cls {class(x)[1]}} has no table to give.")
  NextMethod()
}

#' A predicate, for `check_object()`, on a data frame whose columns all have its length
#' @param text,numbers,finite Character vectors: the columns that it must have of text, of numbers
#'   and of finite numbers.
#' @param rows Number: the fewest rows.
#' @noRd
table_of <- function(text = NULL, numbers = NULL, finite = NULL, rows = 0) {
  function(x) {
    if (!is.data.frame(x)) {
      return(FALSE)
    }
    count <- row_count(x)
    x <- unclass(x)
    all_fit <- function(columns, fits) all(vapply(x[columns], fits, NA))
    is_column <- function(column) (is.atomic(column) || is.list(column)) && NROW(column) == count
    count >= rows && all_fit(seq_along(x), is_column) &&
      all(lengths(x[c(text, numbers, finite)]) == count) &&
      all_fit(text, is.character) && all_fit(numbers, is.numeric) &&
      all_fit(finite, function(column) all_from(column, -Inf, count))
  }
}

#' Check a result from `new_table()`, which may have been subset
#' @inheritParams check_object
#' @param ... Passed to `table_of()`.
#' @noRd
check_result <- function(x, class, what, ..., fields = list(), arg = caller_arg(x),
                         call = caller_env()) {
  check_object(x, class, what, fields, arg, call)
  check_intact(table_of(...)(x), "set of columns", arg, call)
  if (nrow(x) == 0) refuse("{.arg {arg}} has no rows.", call)
  invisible(x)
}

#' Is `x` a vector of `count` finite numbers, none below `least`?
#' @param x Any value.
#' @param least,count Numbers.
#' @noRd
all_from <- function(x, least, count) cpp_first_misfit(list(x), least, count) == 0
