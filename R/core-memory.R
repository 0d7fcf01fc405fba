#' Wrap a function so that it caches its last results, since the same call often comes many times in
#' a row
#'
#' Comparing questions is quick, because `identical()` does not look inside parts that they share.
#' @param answer Function, whose first argument is a `question` that decides its result.
#' @param count Number of answers to keep. The one that was asked for longest ago is dropped.
#' @noRd
remembering <- function(answer, count = 1) {
  kept <- list()
  function(question, ...) {
    for (k in seq_along(kept)) {
      if (identical(question, kept[[k]]$question)) {
        if (k > 1) kept <<- c(kept[k], kept[-k])
        return(kept[[1]]$answer)
      }
    }
    found <- answer(question, ...)
    others <- kept[seq_len(min(length(kept), count - 1))]
    kept <<- c(list(list(question = question, answer = found)), others)
    found
  }
}

#' Wrap a check so that it skips the last value that passed it without remark
#' @param check Function of one value, which is called only for the conditions that it signals.
#' @noRd
skipping_if_silent <- function(check) {
  passed <- NULL
  function(value) {
    if (!identical(list(value), passed)) {
      is_silent <- TRUE
      withCallingHandlers(check(value), condition = function(condition) is_silent <<- FALSE)
      if (is_silent) passed <<- list(value)
    }
    invisible()
  }
}
