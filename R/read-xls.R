# An .xls file is a compound file, a small file system of chained sectors. Its stream "Workbook" is
# a run of records, each with two bytes for its type and two for its length. Microsoft specifies
# them in [MS-CFB] and [MS-XLS].

xls_records <- c(formula = 0x6, code_page = 0x42, sheet = 0x85, flag_or_error = 0x205)
xls_error_codes <- c(
  "#NULL!" = 0x0, "#DIV/0!" = 0x7, "#VALUE!" = 0xf, "#REF!" = 0x17, "#NAME?" = 0x1d,
  "#NUM!" = 0x24, "#N/A" = 0x2a
)

#' Copy an .xls workbook for readxl, and find its error cells
#' @inheritParams inspect_xlsx
#' @return As from `inspect_xlsx()`, with the function `decode` if readxl's text will need it.
#' @noRd
inspect_xls <- function(file, copy, call) {
  bytes <- readBin(file, "raw", file.size(file))
  positions <- workbook_stream(bytes)
  stream <- as.integer(bytes[positions])
  word <- function(at) stream[at] + 256L * stream[at + 1L]
  starts <- record_starts(stream)
  records <- function(name) starts[word(starts) == xls_records[[name]]]

  # Some versions of readxl crash on the code pages of old Macs. From Excel 97 on, text is Unicode
  # whatever the code page. Older text is read as windows-1256, which has a character for every
  # byte, and then converted.
  page <- records("code_page")[1] + 4L
  unicode <- word(5L) >= 0x600
  mac <- word(page) %in% c(10000, 32768, if (unicode) 10001:10082)
  if (mac) bytes[positions[page + 0:1]] <- as.raw(c(if (unicode) 0xe4 else 0xe8, 0x04))
  writeBin(bytes, copy)
  decode <- function(text) iconv(iconv(text, "UTF-8", "CP1256", toRaw = TRUE), "macintosh", "UTF-8")

  typed <- records("flag_or_error")
  typed <- typed[stream[typed + 11L] == 1]
  formulas <- records("formula")
  formulas <- formulas[stream[formulas + 10L] == 2 & word(formulas + 16L) == 0xffff]
  cells <- c(typed, formulas)
  code <- match(stream[c(typed + 10L, formulas + 12L)], xls_error_codes)
  text <- given_or(names(xls_error_codes)[code], "#ERROR!")
  sheets <- word(records("sheet") + 4L) + 65536 * word(records("sheet") + 6L) + 1
  errors <- lapply(sheets, function(first) {
    own <- cells > first & cells < min(sheets[sheets > first], Inf)
    list(row = word(cells[own] + 4L) + 1, column = word(cells[own] + 6L) + 1, text = text[own])
  })
  list(errors = errors, decode = if (mac && !unicode) decode)
}

#' Where each record of a stream starts
#' @param stream Integer vector of bytes.
#' @noRd
record_starts <- function(stream) {
  starts <- integer(length(stream) %/% 4)
  count <- 0L
  at <- 1L
  while (at + 3L <= length(stream)) {
    count <- count + 1L
    starts[count] <- at
    at <- at + 4L + stream[at + 2L] + 256L * stream[at + 3L]
  }
  starts[seq_len(count)]
}

#' The position in a compound file of each byte of its workbook
#' @param bytes Raw vector.
#' @noRd
workbook_stream <- function(bytes) {
  integers <- function(at) readBin(bytes[at], "integer", length(at) %/% 4, 4, endian = "little")
  size <- 2^as.integer(bytes[31])
  if (!size %in% c(512, 4096)) stop("Its header is damaged.")
  spread <- function(starts, width) rep(starts, each = width) + seq_len(width)
  sectors <- function(numbers) {
    if (anyNA(numbers) || any(numbers * size >= length(bytes)) || anyDuplicated(numbers)) {
      stop("It is damaged or cut short.")
    }
    spread((numbers + 1) * size, size)
  }
  # The header lists the first sectors of the allocation table, and further sectors list the rest.
  listed <- integers(77:512)
  more <- integers(69:72)
  while (more >= 0 && length(listed) < length(bytes) / 4) {
    entries <- integers(sectors(more))
    listed <- c(listed, utils::head(entries, -1))
    more <- entries[size / 4]
  }
  table <- integers(sectors(listed[listed >= 0]))
  stream <- function(first) sectors(follow_chain(first, table))
  directory <- matrix(stream(integers(49:52)), 128)
  names <- apply(directory[seq(1, 17, 2), , drop = FALSE], 2, function(at) {
    tolower(intToUtf8(as.integer(bytes[at])[cumprod(bytes[at] != 0) == 1]))
  })
  entry <- stats::na.omit(match(c("workbook", "book"), names))[1]
  if (is.na(entry)) stop("It holds no workbook, or one that a password protects.")
  first <- integers(directory[117:120, entry])
  length <- integers(directory[121:124, entry])
  if (length >= integers(57:60)) {
    return(utils::head(stream(first), length))
  }
  # A short stream lies in pieces of 64 bytes within the stream of the first entry.
  pieces <- follow_chain(first, integers(stream(integers(61:64))))
  utils::head(stream(integers(directory[117:120, 1]))[spread(64 * pieces, 64)], length)
}

#' The sectors of a chain
#' @param first Whole number, from 0.
#' @param table Integer vector: the sector that follows each, or a negative number.
#' @noRd
follow_chain <- function(first, table) {
  chain <- integer(length(table))
  count <- 0
  while (isTRUE(first >= 0) && count < length(table)) {
    count <- count + 1
    chain[count] <- first
    first <- table[first + 1]
  }
  chain[seq_len(count)]
}
