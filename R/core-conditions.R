# Messages are cli templates written by us. A user's text enters only as an interpolated value,
# such as "{.val {species}}", and never by pasting, so braces in it stay text.
#
#   refuse()          stops with an error
#   warn()            warns
#   inform()          says some plain text now
#   add_note()        leaves a note, which with_notes() says and keeps in the result
#   warn_and_note()   warns that the result may be wrong, and leaves that as a note
#   text_of()         only fills in a template

#' Signal a `trophodyn_error`
#' @param message Character vector: a cli template with the cause, then an `i` bullet with the
#'   remedy.
#' @param call Environment of the function that the user called.
#' @param ... Further fields of the condition, such as `parent`.
#' @param .envir Environment in which the template is evaluated.
#' @noRd
refuse <- function(message, call = caller_env(), ..., .envir = parent.frame()) {
  cli::cli_abort(message, class = "trophodyn_error", call = call, ..., .envir = .envir)
}

#' Signal a `trophodyn_warning`
#' @inheritParams refuse
#' @noRd
warn <- function(message, ..., .envir = parent.frame()) {
  cli::cli_warn(message, class = "trophodyn_warning", ..., .envir = .envir)
}

#' A template as plain text
#' @inheritParams refuse
#' @noRd
text_of <- function(message, .envir = parent.frame()) {
  template <- gsub("\n +", " ", paste(message, collapse = " "))
  text <- cli::format_inline(template, .envir = .envir)
  cli::ansi_strip(text)
}

#' Say each note once, as a `trophodyn_message`
#' @param notes Character vector of plain text.
#' @noRd
inform <- function(notes) {
  for (text in notes) {
    # cli::format_message() gives the same, but takes longer than many of the calls that inform.
    width <- min(getOption("cli.condition_width") %||% cli::console_width(), 1e6)
    lines <- cli::ansi_strwrap(paste(cli::col_cyan(cli::symbol$info), text), width, exdent = 2)
    formatted <- paste0(lines, "\n", collapse = "")
    # Handlers always get the message. It is printed, and counted, only if none of them muffles it.
    withRestarts(
      {
        signalCondition(rlang::message_cnd("trophodyn_message", message = formatted))
        cat(unless_repeated(formatted), file = stderr())
      },
      muffleMessage = function() NULL
    )
  }
  invisible(notes)
}

#' What to print of a message, so that a loop does not print it again and again. The count starts
#' afresh once the message has not come for a minute. Messages that differ only in their numbers
#' may come five times as often
#' @param text String.
#' @param now Number: the time, in seconds.
#' @noRd
unless_repeated <- local({
  counts <- times <- numeric()
  function(text, now = as.double(Sys.time())) {
    recent <- abs(now - times) < 60
    counts <<- counts[recent]
    times <<- times[recent]
    keys <- c(paste("same", text), paste("alike", gsub("[-+0-9.,e[:space:]]", "", text)))
    counts[keys] <<- given_or(counts[keys], 0) + 1
    times[keys] <<- now
    most <- getOption("trophodyn.repeats", 2)
    excess <- if (is.numeric(most)) max(counts[keys] - c(1, 5) * most[1])
    if (!isTRUE(excess > 0)) {
      return(text)
    }
    if (excess > 1) "" else paste0(text, "  (Further repeats are not shown.)\n")
  }
})

#' Refuse unless a suggested package is installed
#' @param package String.
#' @param purpose String that completes "... is needed to".
#' @param call Environment of the function that the user called.
#' @noRd
need_package <- function(package, purpose, call = caller_env()) {
  if (!requireNamespace(package, quietly = TRUE)) {
    refuse(c(
      "The package {.pkg {package}} is needed to {purpose}.",
      i = "Install it with {.code install.packages(\"{package}\")}."
    ), call)
  }
}

#' Leave a note for the enclosing `with_notes()`, from any depth
#' @inheritParams refuse
#' @noRd
add_note <- function(message, .envir = parent.frame()) {
  rlang::signal(text_of(message, .envir), "trophodyn_remark")
}

#' Warn that a result may be wrong, and leave the cause as a note for `with_notes()` to keep
#' @inheritParams refuse
#' @noRd
warn_and_note <- function(message, ..., .envir = parent.frame()) {
  warn(message, ..., is_doubt = TRUE, .envir = .envir)
  rlang::signal(
    gsub("\\s*\n\\s*", " ", text_of(message[1], .envir)), "trophodyn_remark", said = TRUE
  )
}

#' Add the remarks made while building an object to its notes, and say them
#' @param code Expression that gives a list.
#' @noRd
with_notes <- function(code) {
  notes <- said <- character()
  keep <- function(remark) {
    notes <<- union(notes, remark$message)
    if (isTRUE(remark$said)) said <<- c(said, remark$message)
    rlang::cnd_muffle(remark)
  }
  made <- withCallingHandlers(code, trophodyn_remark = keep)
  inform(setdiff(notes, said))
  if (length(notes) > 0) made$notes <- c(made$notes, notes)
  made
}

#' Turn the errors and warnings of other code into a refusal
#' @param code Expression.
#' @param failure String of plain text: what could not be done.
#' @param call Environment of the function that the user called.
#' @noRd
or_refuse <- function(code, failure, call) {
  result <- tryCatch(code, error = identity, warning = identity)
  if (inherits(result, "trophodyn_error")) stop(result)
  if (inherits(result, "condition")) refuse(c("{failure}", x = "{conditionMessage(result)}"), call)
  result
}

#' The first sentence of one of our errors, as plain text
#' @param error A condition.
#' @noRd
error_cause <- function(error) gsub("\\s+", " ", cli::ansi_strip(rlang::cnd_header(error)))

#' Refuse if some species or links are at fault
#' @param culprits Character vector.
#' @param fault String of ours that completes a sentence about them.
#' @param remedy String of ours; both are cli templates.
#' @param call Environment of the function that the user called.
#' @noRd
refuse_culprits <- function(culprits, fault, remedy, call) {
  culprits <- unique(culprits)
  if (length(culprits) > 0) {
    refuse(c(paste(fault, "{.val {few(culprits)}}."), i = remedy), call, species = culprits)
  }
}

#' Leave a note about some species, if there are any
#' @param species Character vector.
#' @param change String of ours: a cli template that the names complete.
#' @noRd
note_species <- function(species, change) {
  if (length(species) > 0) add_note(paste(change, "{.val {few(unique(species))}}."))
}

#' Run code without the messages of `inform()`
#' @param code Expression.
#' @noRd
quietly <- function(code) {
  suppressMessages(code, classes = "trophodyn_message")
}

#' Run code without the warnings and notes of `warn_and_note()`, for a caller that raises them
#' itself
#' @inheritParams quietly
#' @noRd
without_doubts <- function(code) {
  withCallingHandlers(
    code,
    trophodyn_warning = function(warning) if (isTRUE(warning$is_doubt)) rlang::cnd_muffle(warning),
    trophodyn_remark = function(remark) if (isTRUE(remark$said)) rlang::cnd_muffle(remark)
  )
}
