# What a user's function needs of this R session to give the same answer in another. A closure takes
# its own variables with it, but not the global environment, attached packages or options.

# The options sent to workers: ours, and those of R that affect model fits or how numbers print.
shared_options <- "^(trophodyn[.].*|contrasts|na[.]action|digits|scipen|OutDec)$"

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
    s4_tables <- ls(globalenv(), all.names = TRUE, pattern = "^[.]__[CT]__")
    find_variables(c(Filter(is_method, names(dotted)), s4_tables), globalenv(), found)
    find_needs(list(functions, methods), found)
  }
  list(
    globals = found$globals, methods = methods,
    packages = union(rev(intersect(.packages(), found$packages)), "trophodyn"),
    options = options()[grepl(shared_options, names(options()))]
  )
}

#' The S3 methods that the user registered, as lists of functions named by the generic's namespace
#' @noRd
registered_methods <- function() {
  tables <- lapply(rlang::set_names(loadedNamespaces()), function(name) {
    table <- methods_table(name)
    # Methods that are still unevaluated promises belong to packages, so they are skipped.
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
  } else if (is.language(x) || rlang::is_string(x)) {
    find_variables(small_globals(if (is.character(x)) x else all.names(x)), globalenv(), found)
  } else if (is.list(x)) {
    for (part in unclass(x)) if (!missing(part) && !is.atomic(part)) find_needs(part, found)
  }
  for (part in Filter(is.function, attributes(x))) find_needs(part, found)
}

#' Look up some names as R would, and note what they need
#' @param names Character vector.
#' @param scope Environment.
#' @inheritParams find_needs
#' @noRd
find_variables <- function(names, scope, found) {
  for (name in names) {
    # R skips variables that are not functions when it looks up a call, so one name may be found in
    # two environments.
    for (home in unique(c(home_of(name, scope, "any"), home_of(name, scope, "function")))) {
      package <- grep("^package:", environmentName(home), value = TRUE)
      found$packages <- union(found$packages, sub("^package:", "", package))
      if (length(package) > 0 || identical(home, baseenv())) next
      # Reading the variable also evaluates a lazy argument, which a worker might be unable to do.
      code <- if (name == "...") quote(list(...)) else as.name(name)
      value <- tryCatch(eval(code, home), error = function(error) NULL)
      if (any(vapply(rlang::search_envs(), identical, NA, home))) {
        if (name %in% names(found$globals)) next
        found$globals[name] <- list(value)
      }
      find_needs(value, found)
    }
  }
}

#' The environment in which a name is found, as a list of one or of none
#' @param name,mode Strings, as for `exists()`.
#' @param scope Environment.
#' @noRd
home_of <- function(name, scope, mode) {
  # What a package's own code reaches is the same in every session.
  while (!identical(scope, emptyenv()) && !isNamespace(scope)) {
    if (isTRUE(try(exists(name, scope, mode = mode, inherits = FALSE), silent = TRUE))) {
      return(list(scope))
    }
    scope <- parent.env(scope)
  }
  list()
}

#' The names that a function may look up outside itself
#' @param fun A closure.
#' @noRd
names_used <- function(fun) {
  gather <- function(code, pick) {
    c(pick(code), if (is.call(code)) unlist(lapply(as.list(code), gather, pick)))
  }
  in_formulas <- gather(body(fun), function(code) if (rlang::is_call(code, "~")) all.names(code))
  strings <- gather(body(fun), function(code) if (is.character(code)) code)
  certain <- c(suppressWarnings(codetools::findGlobals(fun)), in_formulas)
  # A name may also be read by `get()`, or before it is assigned.
  setdiff(c(certain, small_globals(c(all.names(body(fun)), strings))), names(formals(fun)))
}

#' Drop the names that belong to global variables of 10 MB or more
#' @param names Character vector.
#' @noRd
small_globals <- function(names) {
  # Most of these names match a global variable only by chance, so large ones are not worth sending.
  is_small <- function(name) utils::object.size(globalenv()[[name]]) < 1e7
  Filter(is_small, unique(names[!is.na(names) & nzchar(names) & nchar(names, "bytes") < 256]))
}

#' Set up what `session_needs()` found, until the calling function returns
#' @param session List from `session_needs()`.
#' @param frame Environment of that function.
#' @noRd
local_session <- function(session, frame = caller_env()) {
  rlang::local_options(!!!session$options, .frame = frame)
  rlang::local_bindings(!!!session$globals, .env = globalenv(), .frame = frame)
  if (any(startsWith(rlang::names2(session$globals), ".__"))) methods::cacheMetaData(globalenv())
  for (name in names(session$methods)) {
    # A worker that lacks a package cannot be calling its generics.
    if (requireNamespace(name, quietly = TRUE)) {
      rlang::local_bindings(!!!session$methods[[name]], .env = methods_table(name), .frame = frame)
    }
  }
}
