# Any function that takes a web also takes a model, and uses the model's web.

#' A checked web, from a web or a model
#' @param x Any value.
#' @param rebuilds Flag: does the caller build something new from the web? If so, a message says
#'   that the model's rates are not carried over.
#' @param arg String: the name to blame.
#' @param call Environment of the function that the user called.
#' @noRd
web_of <- function(x, rebuilds = FALSE, arg = caller_arg(x), call = caller_env()) {
  check_given(x, arg, call)
  if (!inherits(x, "trophodyn_model")) {
    return(check_web(x, arg, call))
  }
  check_model(x, arg = arg, call = call)
  web <- model_web(x)
  if (is.null(web)) {
    refuse(c(
      "{.arg {arg}} is a model that has no web.",
      i = "Make one with {.fn foodweb}; {.code fluxes(model, table = TRUE)} lists who eats whom."
    ), call)
  }
  if (rebuilds) report("Used the model's web, and none of its rates or settings.")
  check_web(web, paste0(arg, "$web"), call)
}

#' The web that a model was made from; for an edited one, that of its links; or `NULL`
#' @param model A checked model.
#' @noRd
model_web <- function(model) {
  model[["web"]] %||% if (NROW(model[["links"]]) > 0) {
    new_foodweb(model$links[c("resource", "consumer")], model$species["species"])
  }
}

#' @export
as_foodweb.trophodyn_model <- function(x, ...) {
  check_no_dots(...)
  web_of(x)
}

#' @export
as.matrix.trophodyn_model <- function(x, ...) as.matrix(web_of(x), ...)

#' @export
summary.trophodyn_model <- function(object, ...) summary(web_of(object), ...)
