#' Write a file whole or not at all, so that a failure leaves any earlier file as it was
#'
#' R's connections do not report every failed write, so the draft is read back first.
#' @param path String.
#' @param bytes Raw vector.
#' @param packed Flag: compress it with gzip?
#' @noRd
write_whole <- function(path, bytes, packed) {
  draft <- tempfile("partial-", dirname(path))
  on.exit(unlink(draft))
  connection <- if (packed) gzfile(draft, "wb") else file(draft, "wb")
  tryCatch(writeBin(bytes, connection), finally = close(connection))
  if (!holds_bytes(draft, bytes, packed)) stop("Only a part was written. The disk may be full.")
  if (file.exists(path)) Sys.chmod(draft, file.mode(path), use_umask = FALSE)
  if (!file.rename(draft, path)) stop("The finished file could not be put in place.")
}

#' Does a file hold just these bytes?
#' @inheritParams write_whole
#' @noRd
holds_bytes <- function(path, bytes, packed) {
  stored <- readBin(path, "raw", file.size(path))
  if (!packed) {
    return(identical(stored, bytes))
  }
  connection <- gzfile(path, "rb")
  on.exit(close(connection))
  read <- function() suppressWarnings(readBin(connection, "raw", length(bytes) + 1))
  unpacked <- tryCatch(read(), error = function(error) NULL)
  # A gzip file ends with the length of its contents. R would read it without that.
  ending <- as.raw(length(bytes) %/% 256^(0:3) %% 256)
  identical(unpacked, bytes) && identical(utils::tail(stored, 4), ending)
}
