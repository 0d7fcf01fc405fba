# Before format 4, some facts were kept only in an object's label or notes. They are read from there
# in this file alone, and only if the object lacks the field. The patterns must never change.

#' How an early model's feeding was fitted, and with which response
#' @param model A checked model.
#' @noRd
early_method <- function(model) {
  starts <- c(balanced = "Steady-state model", naive = "Naive model")
  c(names(starts)[startsWith(model$label, starts)], "none")[1]
}

early_response <- function(model) {
  ends <- c(type2 = "Holling type II", type3 = "Holling type III", arena = "foraging arena")
  c(names(ends)[endsWith(model$label, ends)], "type1")[1]
}

#' The temperature at which an early web was given its metabolic rates, or `NULL`
#' @param web List.
#' @noRd
early_temperature <- function(web) {
  pattern <- "^Metabolic rates are per year, at (.*) degrees Celsius.$"
  said <- utils::tail(grep(pattern, as.character(web[["notes"]]), value = TRUE), 1)
  if (length(said) > 0) as.double(chartr(",", ".", sub(pattern, "\\1", said)))
}

#' The cause of each rejection of draws. An early table tells only those that did not balance
#' @param rejected Data frame.
#' @noRd
rejection_causes <- function(rejected) {
  unbalanced <- startsWith(rejected$reason, "No balance: ")
  rejected[["cause"]] %||% ifelse(unbalanced, "unbalanced", "other")
}
