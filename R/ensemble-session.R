# What a user's function needs of this R session to give the same answer in another. A closure takes
# its own variables with it, but not the global environment, attached packages or options.

#' What some measures need of this session
#' @param measures List of measures and functions.
#' @return List of `globals`, registered S3 `methods`, `packages` to attach in order, and `options`.
#' @noRd
session_needs <- function(measures) {
  functions <- Filter(is.function, measures)
  found <- rlang::env(globals = list(), packages = "trophodyn", seen = list())
  methods <- list()
  if (length(functions) > 0) {
    # Dispatch finds a method by its name, so no code need mention it.
    dotted <- Filter(is.function, mget(ls(globalenv(), pattern = ".[.]."), globalenv()))
    is_method <- function(name) isTRUE(try(utils::isS3method(name, envir = globalenv()), TRUE))
    methods <- registered_methods()
    find_variables(Filter(is_method, names(dotted)), globalenv(), found)
    find_needs(list(functions, methods), found)
  }
  list(
    globals = found$globals, methods = methods,
    packages = union(rev(intersect(.packages(), found$packages)), "trophodyn"),
    options = options()[startsWith(names(options()), "trophodyn.")]
  )
}

#' The S3 methods that the user registered, as lists of functions named by the generic's namespace
#' @noRd
registered_methods <- function() {
  tables <- lapply(rlang::set_names(loadedNamespaces()), function(name) {
    table <- methods_table(name)
    # A package's methods wait as promises, which are not worth forcing.
    ready <- if (!is.null(table)) names(which(!rlang::env_binding_are_lazy(table)))
    is_own <- function(method) is.function(method) && is_users(environment(method))
    Filter(is_own, mget(as.character(ready), table %||% emptyenv()))
  })
  tables[lengths(tables) > 0]
}

#' The S3 methods of a namespace's generics: an environment, or `NULL`
#' @param name String.
#' @noRd
methods_table <- function(name) asNamespace(name)[[".__S3MethodsTable__."]]

#' Is this the global environment, or one that the user's code made under it?
#' @param scope Environment or `NULL`.
#' @noRd
is_users <- function(scope) !is.null(scope) && identical(topenv(scope), globalenv())

#' Note the global variables and packages that a value needs, at any depth
#' @param x Any value.
#' @param found Environment with `globals`, `packages`, and the functions and environments `seen`.
#' @noRd
find_needs <- function(x, found) {
  if (is.function(x) || is.environment(x)) {
    scope <- if (is.function(x)) environment(x) else x
    # Packages, and the global environment as a whole, stay where they are.
    stays <- is.null(scope) || isNamespace(scope) || is.environment(x) && identical(topenv(x), x)
    if (stays || any(vapply(found$seen, identical, NA, x))) {
      return(invisible())
    }
    found$seen <- c(found$seen, x)
  }
  if (is.function(x)) {
    find_variables(names_used(x), scope, found)
  } else if (is.environment(x)) {
    find_variables(names(x), x, found)
  } else if (inherits(x, "formula") && !is.null(environment(x))) {
    find_variables(all.names(x), environment(x), found)
  } else if (is.list(x)) {
    for (part in unclass(x)) if (!missing(part) && !is.atomic(part)) find_needs(part, found)
  }
}

#' Look up some names as R would, and note what they need
#' @param names Character vector.
#' @param scope Environment.
#' @inheritParams find_needs
#' @noRd
find_variables <- function(names, scope, found) {
  global <- FALSE
  while (length(names) > 0 && !identical(scope, emptyenv()) && !isNamespace(scope)) {
    global <- global || identical(scope, globalenv())
    here <- names[vapply(names, exists, NA, envir = scope, inherits = FALSE)]
    package <- sub("^package:", "", grep("^package:", environmentName(scope), value = TRUE))
    if (length(here) > 0) found$packages <- union(found$packages, package)
    functions <- here
    for (name in if (length(package) == 0 && !identical(scope, baseenv())) here) {
      # Reading it also forces a promise, which could not be kept in the other session.
      code <- if (name == "...") quote(list(...)) else as.name(name)
      value <- tryCatch(eval(code, scope), error = function(error) NULL)
      if (global && !name %in% names(found$globals)) found$globals[name] <- list(value)
      find_needs(value, found)
      if (!global && !is.function(value)) functions <- setdiff(functions, name)
    }
    # A call passes over a variable that is no function, so its name may be needed further out.
    names <- setdiff(names, if (global) here else functions)
    scope <- parent.env(scope)
  }
}

#' The names that a function may look up outside itself
#' @param fun A closure.
#' @noRd
names_used <- function(fun) {
  strings <- function(code) {
    if (is.character(code)) code else if (is.call(code)) unlist(lapply(as.list(code), strings))
  }
  certain <- suppressWarnings(codetools::findGlobals(fun))
  # A name may also be read in a formula, by `get()`, or before it is assigned. Most of these are
  # only namesakes of a global variable, so a large one is not sent on their account.
  possible <- c(all.names(body(fun)), strings(body(fun)))
  possible <- possible[!is.na(possible) & nzchar(possible) & nchar(possible, "bytes") < 256]
  is_small <- function(name) utils::object.size(globalenv()[[name]]) < 1e7
  union(certain, Filter(is_small, setdiff(possible, c(certain, names(formals(fun))))))
}

#' Set up what `session_needs()` found, until the calling function returns
#' @param session List from `session_needs()`.
#' @param frame Environment of that function.
#' @noRd
local_session <- function(session, frame = caller_env()) {
  rlang::local_options(!!!session$options, .frame = frame)
  rlang::local_bindings(!!!session$globals, .env = globalenv(), .frame = frame)
  for (name in names(session$methods)) {
    # A worker that lacks a package cannot be calling its generics.
    if (requireNamespace(name, quietly = TRUE)) {
      rlang::local_bindings(!!!session$methods[[name]], .env = methods_table(name), .frame = frame)
    }
  }
}
