#' Write a file whole or not at all, so that a failure leaves any earlier file as it was
#' @param path String.
#' @param write Function of a path, which writes the contents there.
#' @noRd
write_whole <- function(path, write) {
  draft <- tempfile("partial-", dirname(path))
  on.exit(unlink(draft))
  write(draft)
  file.rename(draft, path)
}
