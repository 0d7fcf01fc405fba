# A formula as a tree. A node is a number, or a list of an `operation` and its `arguments`; the
# operation "input" has the input's name in their place. R never evaluates the user's code.

#' A node for an input
#' @param name String.
#' @noRd
input_node <- function(name) list(operation = "input", name = name)

#' Is a node this number, or this operation?
#' @param node A node.
#' @param value Number.
#' @param operation Character vector.
#' @noRd
is_value <- function(node, value) is.numeric(node) && node == value
is_operation <- function(node, operation) is.list(node) && node$operation %in% operation

#' A node for an operation that the programs in C++ know, simplified where that is safe
#' @param operation String.
#' @param ... Nodes: its arguments.
#' @noRd
node <- function(operation, ...) {
  arguments <- list(...)
  a <- arguments[[1]]
  b <- if (length(arguments) > 1) arguments[[2]]
  folded <- if (is.numeric(a) && is.numeric(b)) {
    switch(operation, "+" = a + b, "-" = a - b, "*" = , scale = a * b, "/" = a / b, "^" = a^b)
  }
  if (isTRUE(is.finite(folded))) {
    return(folded)
  }
  without_identity(operation, a, b) %||% without_cancellation(operation, a, b) %||%
    list(operation = operation, arguments = arguments)
}

#' A simpler node for an operation on 0 or 1, or for a square; else `NULL`
#' @param operation String.
#' @param a,b Nodes; `b` is `NULL` for an operation on one.
#' @noRd
without_identity <- function(operation, a, b) {
  product <- function() {
    if (is_value(a, 0) || is_value(b, 0)) 0 else if (is_value(a, 1)) b else if (is_value(b, 1)) a
  }
  switch(operation,
    "+" = if (is_value(a, 0)) b else if (is_value(b, 0)) a,
    "-" = if (is_value(b, 0)) a,
    "*" = ,
    scale = product(),
    "/" = if (is_value(b, 1)) a,
    "^" = if (is_value(b, 1)) a else if (is_value(b, 2) && is_operation(a, "input")) node("*", a, a)
  )
}

#' `expm1()` or `log1p()` for what would lose its digits when a species is rare; else `NULL`
#' @inheritParams without_identity
#' @noRd
without_cancellation <- function(operation, a, b) {
  if (operation == "-" && is_value(a, 1) && is_operation(b, "exp")) {
    node("*", -1, node("expm1", b$arguments[[1]]))
  } else if (operation == "-" && is_value(b, 1) && is_operation(a, "exp")) {
    node("expm1", a$arguments[[1]])
  } else if (operation == "log" && is_operation(a, "+")) {
    one <- Position(function(part) is_value(part, 1), a$arguments)
    if (!is.na(one)) node("log1p", a$arguments[[3 - one]])
  }
}

# The functions that a formula may call, as functions of nodes. Their own arguments tell how many
# they take.
formula_functions <- local({
  of_one <- function(operation) function(x) node(operation, x)
  of_two <- function(operation) function(x, y) node(operation, x, y)
  # Splitting the arguments in halves keeps the tree shallow, and so keeps its derivatives short.
  of_many <- function(operation) {
    halves <- function(parts) {
      if (length(parts) == 1) {
        return(parts[[1]])
      }
      first <- seq_len(ceiling(length(parts) / 2))
      node(operation, halves(parts[first]), halves(parts[-first]))
    }
    function(x, ...) halves(list(x, ...))
  }
  # A truth value is 1 or 0. It gets an attribute, so that no other number is mistaken for one.
  truth <- function(...) structure(node(...), is_truth = TRUE)
  not <- function(x) truth("choose", x, 0, 1)
  and <- function(x, y) truth("choose", x, y, 0)
  or <- function(x, y) truth("choose", x, 1, y)
  ifelse <- function(test, yes, no) node("choose", test, yes, no)
  list(
    ">" = function(x, y) truth("above", x, y), "<" = function(x, y) truth("above", y, x),
    ">=" = function(x, y) not(node("above", y, x)), "<=" = function(x, y) not(node("above", x, y)),
    "!" = not, "&" = and, "&&" = and, "|" = or, "||" = or, ifelse = ifelse, "if" = ifelse,
    "(" = function(x) x, "+" = function(x, y = 0) node("+", x, y),
    "-" = function(x, y = NULL) if (is.null(y)) node("*", -1, x) else node("-", x, y),
    "*" = of_two("*"), "/" = of_two("/"), "^" = of_two("^"),
    exp = of_one("exp"), expm1 = of_one("expm1"), log1p = of_one("log1p"),
    log = function(x, base = NULL) {
      if (is.null(base)) node("log", x) else node("/", node("log", x), node("log", base))
    },
    log2 = function(x) node("/", node("log", x), log(2)),
    log10 = function(x) node("/", node("log", x), log(10)),
    sqrt = of_one("sqrt"), sin = of_one("sin"), cos = of_one("cos"), tanh = of_one("tanh"),
    plogis = function(x) node("/", 1, node("+", 1, node("exp", node("*", -1, x)))),
    abs = function(x) node("if_less", x, 0, node("*", -1, x), x),
    min = of_many("min"), pmin = of_many("min"), max = of_many("max"), pmax = of_many("max")
  )
})

# Each level of a formula takes several frames of R's stack.
deepest_formula <- 100

#' The tree of a user's formula
#' @param formula Any value.
#' @param known Character vector: the names that it may use, besides `time` and `pi`.
#' @param advice String of plain text: what those names are.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
formula_tree <- function(formula, known, advice, arg, call) {
  check_given(formula, arg, call)
  if (!rlang::is_formula(formula, lhs = FALSE)) {
    refuse("{.arg {arg}} must be a formula such as {.code ~ x}, not {describe(formula)}.", call)
  }
  leaf <- function(code) {
    if (is.numeric(code) && length(code) == 1 && is.finite(code)) {
      return(as.double(code))
    }
    name <- if (is.name(code)) enc2utf8(as.character(code))
    if (is.null(name) || !nzchar(name)) {
      refuse(c(
        "{.arg {arg}} may hold only names and finite numbers, not {.code {deparse1(code)}}.",
        i = "Put a name that has spaces between backticks, and not quotes."
      ), call)
    }
    if (name == "time" && name %in% known) {
      refuse(c(
        "In {.arg {arg}}, {.field time} is the time.",
        i = "Rename the species or parameter that has that name."
      ), call)
    }
    if (name %in% c(known, "time")) input_node(name) else if (name == "pi") pi else unknown(name)
  }
  unknown <- function(name) {
    refuse(c(
      "{.arg {arg}} has the unknown name {.val {name}}.",
      i = "{advice}",
      i = "Give other numbers in {.arg parameters}: variables of your session are not read."
    ), call)
  }
  walk <- function(code, depth) {
    if (!is.call(code)) {
      return(leaf(code))
    }
    if (depth > deepest_formula) {
      refuse(c("{.arg {arg}} is too long.", i = "Split it into several terms."), call)
    }
    make <- formula_function(code, arg, call)
    parts <- lapply(unname(as.list(code)[-1]), walk, depth + 1)
    name <- as.character(code[[1]])
    tests <- switch(name, "!" = , "&" = , "&&" = , "|" = , "||" = parts, "if" = , ifelse = parts[1])
    if (any(lengths(lapply(tests, attr, "is_truth")) == 0)) {
      refuse("In {.arg {arg}}, {.val {name}} needs a comparison, such as {.code x > 1}.", call)
    }
    do.call(make, parts)
  }
  walk(rlang::f_rhs(formula), 1)
}

#' What makes the node for a call in a formula
#' @param code A call.
#' @inheritParams formula_tree
#' @noRd
formula_function <- function(code, arg, call) {
  name <- if (is.name(code[[1]])) as.character(code[[1]]) else deparse1(code[[1]])
  make <- if (is.name(code[[1]])) formula_functions[[name]]
  if (is.null(make)) {
    refuse(c(
      "{.arg {arg}} calls {.val {name}}, which a formula does not support.",
      i = "Use arithmetic and {toString(grep('^[a-z]', names(formula_functions), value = TRUE))}.",
      i = if (name %in% c("==", "!=")) {
        "A run passes any one value in no time. Compare with a threshold instead."
      }
    ), call)
  }
  count <- length(code) - 1
  most <- if ("..." %in% names(formals(make))) deepest_formula else length(formals(make))
  fewest <- if (name %in% c("+", "-", "log") || "..." %in% names(formals(make))) 1 else most
  if (count < fewest || count > most || any(nzchar(names(code)))) {
    refuse("In {.arg {arg}}, {.val {name}} has named arguments, or the wrong number of them.", call)
  }
  make
}

#' The names of the inputs of a tree
#' @param tree A node.
#' @noRd
tree_inputs <- function(tree) {
  if (is.numeric(tree)) {
    return(character())
  }
  if (tree$operation == "input") tree$name else unique(unlist(lapply(tree$arguments, tree_inputs)))
}
