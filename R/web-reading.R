#' The user's choices on how to read a web, checked
#' @inheritParams read_foodweb
#' @param synonyms Flag: is this a file or another package's object, and not a table in our own
#'   form? Its optional columns may then go by other names than their own, and the web is checked
#'   for signs of a misreading.
#' @param files Flag: is this a file, whose names are cleaned and whose species table may have gaps?
#' @inheritParams refuse
#' @return List of the arguments, and of the flag `stated`: did the user say what the layout is?
#'   Readers may add `omit`, and the fields that `check_plausible()` lists.
#' @noRd
new_reading <- function(columns = NULL, from = NULL, decimal = NULL, na = NULL, recycling = FALSE,
                        codes = NULL, relation = NULL, synonyms = TRUE, files = FALSE,
                        call = caller_env()) {
  check_column_roles(columns, call)
  if (!is.null(from)) check_choice(from, c("resource", "consumer"), call = call)
  if (!is.null(decimal)) check_choice(decimal, c(".", ","), call = call)
  is_text <- function(x) is.numeric(x) || is.character(x) && all(validEnc(x))
  if (!is.null(na) && !is_text(na)) {
    refuse("{.arg na} must be the spellings of a missing number, not {describe(na)}.", call)
  }
  if (!is.null(relation) && !(is_text(relation) && length(relation) > 0 && !anyNA(relation))) {
    refuse("{.arg relation} must name kinds of link, not {describe(relation)}.", call)
  }
  list(
    columns = columns, from = from, decimal = decimal, na = as.character(na),
    recycling = check_flag(recycling, call = call), codes = check_codes(codes, call),
    relation = as.character(relation), synonyms = synonyms, files = files,
    stated = any(c("resource", "consumer") %in% names(columns)), call = call
  )
}

#' Refuse a `columns` that does not give distinct columns for known roles
#' @inheritParams new_reading
#' @noRd
check_column_roles <- function(columns, call) {
  roles <- setdiff(names(column_names), c("from", "to"))
  named <- (is.character(columns) || is.logical(columns) && all(is.na(columns))) &&
    rlang::is_named(columns) && all(names(columns) %in% roles) &&
    !anyDuplicated(names(columns)) && !anyDuplicated(columns, incomparables = NA)
  if (!is.null(columns) && !named) {
    refuse(c(
      "{.arg columns} must give distinct columns for some of {.field {roles}}.",
      i = "For example, {.code columns = c(resource = \"Food\", consumer = \"Fish\")}."
    ), call)
  }
}

#' The weights of a matrix's codes as a named numeric vector, or `NULL`
#' @inheritParams new_reading
#' @noRd
check_codes <- function(codes, call) {
  if (is.null(codes)) {
    return(NULL)
  }
  valid <- (is.numeric(codes) || is.logical(codes)) && length(codes) > 0 &&
    rlang::is_named(codes) && !anyDuplicated(names(codes)) &&
    all(is.na(codes) | in_range(codes, min = 0))
  if (!valid) {
    refuse(c(
      "{.arg codes} must give a weight of 0 or more, or NA, for each code by name.",
      i = "For example, {.code codes = c(\"-1\" = NA, \"trace\" = 0.001)}."
    ), call)
  }
  stats::setNames(as.double(codes), names(codes))
}
