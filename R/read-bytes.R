#' Refuse a file over the limit
#' @param bytes Number: its size, unpacked.
#' @param file String: its path.
#' @inheritParams refuse
#' @noRd
check_file_size <- function(bytes, file, call) {
  limit <- current_limit("file_bytes", call)
  if (bytes > limit) {
    refuse(c(
      "{.file {file}} holds more than the limit of {with_commas(limit)} bytes.",
      i = "Split it, or raise the option {.code trophodyn.max_file_bytes} as far as 2e9."
    ), call)
  }
}

#' The path of a file that exists and is within the limit
#' @param file Any value.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
check_file <- function(file, arg = caller_arg(file), call = caller_env()) {
  check_string(file, arg, call)
  if (!validEnc(file)) refuse("{.arg {arg}} is not valid text.", call)
  if (!or_refuse(file.exists(file), "The path is not valid.", call) || dir.exists(file)) {
    refuse(c(
      "There is no file {.file {file}}.",
      i = "Give the path of a file on this computer; the working directory is {.file {getwd()}}."
    ), call)
  }
  if (file.size(file) == 0) refuse("{.file {file}} is empty.", call)
  check_file_size(file.size(file), file, call)
  # An absolute path cannot be taken for "stdin" or "clipboard".
  normalizePath(file)
}

#' Do some bytes begin with others?
#' @param bytes Raw vector.
#' @param ... Numbers: the bytes to look for.
#' @noRd
starts_with_bytes <- function(bytes, ...) {
  identical(utils::head(bytes, ...length()), as.raw(c(...)))
}

#' The bytes of a file, unpacked if gzip, bzip2 or xz packed it
#' @param file String: a checked path.
#' @inheritParams refuse
#' @noRd
read_bytes <- function(file, call) {
  read <- function() {
    stated <- gzip_size(file)
    check_file_size(stated %||% 0, file, call)
    connection <- gzfile(file, "rb")
    on.exit(close(connection))
    chunks <- list()
    wanted <- max(stated, file.size(file))
    while (length(chunk <- readBin(connection, "raw", wanted)) > 0) {
      chunks[[length(chunks) + 1]] <- chunk
      check_file_size(sum(as.double(lengths(chunks))), file, call)
      wanted <- 2^22
    }
    if (sum(lengths(chunks)) < max(stated, 1)) stop("It is empty or cut short.")
    if (length(chunks) == 1) chunks[[1]] else unlist(chunks)
  }
  or_refuse(read(), text_of("Cannot read {.file {file}}."), call)
}

#' The unpacked size that a gzip file states in its last bytes, or `NULL` for any other file
#' @param file String: a checked path.
#' @noRd
gzip_size <- function(file) {
  connection <- file(file, "rb", raw = TRUE)
  on.exit(close(connection))
  if (!starts_with_bytes(readBin(connection, "raw", 2), 0x1f, 0x8b)) {
    return(NULL)
  }
  seek(connection, max(file.size(file) - 4, 0))
  size <- sum(as.double(readBin(connection, "raw", 4)) * 256^(0:3))
  # Deflate compresses by at most 1,032 to 1. A larger size means that the file's end is missing.
  if (size > 1032 * file.size(file)) stop("It is cut short.")
  size
}

#' A file as one string in UTF-8
#' @param file String: a checked path.
#' @param encoding String, or `NULL` to work it out.
#' @inheritParams refuse
#' @noRd
read_text <- function(file, encoding, call) {
  bytes <- read_bytes(file, call)
  refuse_other_kinds(bytes, file, call)
  encoding <- marked_encoding(bytes) %||% encoding
  if (starts_with_bytes(bytes, 0xef, 0xbb, 0xbf)) bytes <- utils::tail(bytes, -3)
  # Old DOS programs end a file with Ctrl-Z.
  if (is.null(encoding) && identical(bytes[length(bytes)], as.raw(26))) {
    bytes <- bytes[-length(bytes)]
  }
  failure <- text_of(c(
    "{.file {file}} is not a workbook, nor text in {encoding %||% 'a known encoding'}.",
    "If it is text, give its `encoding`."
  ))
  if (is.null(encoding) && length(grepRaw(as.raw(0), bytes, fixed = TRUE)) > 0) {
    refuse("{failure}", call)
  }
  if (is.null(encoding)) {
    text <- rawToChar(bytes)
    if (!validUTF8(text)) text <- decode_code_page(text, call)
  } else {
    text <- or_refuse(stringi::stri_encode(list(bytes), encoding, "UTF-8"), failure, call)
  }
  if (!validUTF8(text)) refuse("{failure}", call)
  Encoding(text) <- "UTF-8"
  if (startsWith(text, "\ufeff")) stringi::stri_sub(text, 1) else text
}

# Files that people try to read, by how they start, and what to do with each instead.
other_kinds <- list(
  list(
    start = "^RD[ABX][23]0a", what = "a saved R workspace",
    remedy = "Open it with {.fn load}, and give the table or matrix to {.fn as_foodweb}."
  ),
  list(
    start = "^(X0a0000000[23]|B0a0[23]000000|A0a[23]0a)", what = "a saved R object",
    remedy = "Open it with {.fn readRDS}, and give the result to {.fn as_foodweb}."
  ),
  list(
    start = "^00010000Standard (Jet|ACE)", what = "an Access database, as Ecopath's models are",
    remedy = "Export the table of diets as CSV."
  ),
  list(start = "^MATLAB \\d", what = "a MATLAB file", remedy = "Export the matrix as CSV."),
  list(start = "^%PDF-", what = "a PDF document", remedy = "Copy its table to a spreadsheet.")
)

#' Refuse a file of a kind that no `encoding` would make readable
#' @param bytes Raw vector: its contents.
#' @inheritParams read_bytes
#' @noRd
refuse_other_kinds <- function(bytes, file, call) {
  start <- utils::head(bytes, 20)
  # Bytes that are no printable characters are spelt in hexadecimal.
  spelt <- as.character(start)
  printable <- start >= 32 & start < 127
  spelt[printable] <- rawToChar(start[printable], multiple = TRUE)
  for (kind in other_kinds) {
    if (grepl(kind$start, paste(spelt, collapse = ""))) {
      refuse(c("{.file {file}} is {kind$what}.", i = kind$remedy), call)
    }
  }
}

#' Recognise UTF-16 or UTF-32 by a byte-order mark, or UTF-16 by its zero bytes; else `NULL`
#' @param bytes Raw vector.
#' @noRd
marked_encoding <- function(bytes) {
  zero <- utils::head(bytes, 2000) == 0
  odd <- seq_along(zero) %% 2 == 1
  if (starts_with_bytes(bytes, 0xff, 0xfe, 0, 0) || starts_with_bytes(bytes, 0, 0, 0xfe, 0xff)) {
    "UTF-32"
  } else if (starts_with_bytes(bytes, 0xff, 0xfe) || starts_with_bytes(bytes, 0xfe, 0xff)) {
    "UTF-16"
  } else if (sum(zero[!odd]) > length(zero) / 8 && sum(zero[odd]) < sum(zero) / 8) {
    "UTF-16LE"
  } else if (sum(zero[odd]) > length(zero) / 8 && sum(zero[!odd]) < sum(zero) / 8) {
    "UTF-16BE"
  }
}

#' Decode the lines that are not UTF-8 with the code page that gives the likeliest words
#' @param text String of bytes.
#' @inheritParams refuse
#' @noRd
decode_code_page <- function(text, call) {
  lines <- strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1]]
  legacy <- !validUTF8(lines)
  sample <- utils::head(lines[legacy], 500)
  decode <- function(lines, page) suppressWarnings(stringi::stri_encode(lines, page, "UTF-8"))
  runs <- unlist(strsplit(sample, "[\\x01-\\x7f]+", perl = TRUE, useBytes = TRUE))
  if (mean(validUTF8(runs[runs != ""])) >= 0.5) decode <- decode_stray_bytes
  declared <- stringi::stri_match_first_regex(
    decode(lines[1], "latin1"), "(?i)^<\\?xml[^>]*encoding=[\"']((?:iso-8859|windows)-\\d+)"
  )[2]
  known <- tolower(declared) %in% tolower(unlist(stringi::stri_enc_list()))
  pages <- if (known) declared else c("windows-1252", "macintosh", "cp850", "windows-1250")
  oddness <- vapply(pages, function(page) count_oddities(decode(sample, page)), 1)
  page <- pages[which.min(oddness)]
  lines[legacy] <- decode(lines[legacy], page)
  sample <- utils::head(lines[legacy], 500)
  foreign <- stringi::stri_detect_regex(sample, "[\\x80-\\x9f\\xa1-\\u036f\\u2000-\\u2fff]{4}")
  if (!known && mean(foreign) > 0.1) {
    refuse(c(
      "Line {which(legacy)[foreign][1]} is neither UTF-8 nor in a code page for Latin letters.",
      i = "Give the file's {.arg encoding}, such as {.val windows-1251} or {.val GBK}."
    ), call)
  }
  add_note(c(
    "The file is not UTF-8, so it was read as {page}, which gives",
    "{.val {few(accented_words(sample))}}. If that is wrong, give {.arg encoding}."
  ))
  Encoding(lines) <- "UTF-8"
  paste(lines, collapse = "\n")
}

#' Decode UTF-8 into which some letters were pasted from a code page
#' @param lines Character vector of bytes.
#' @param page String.
#' @noRd
decode_stray_bytes <- function(lines, page) {
  high <- as.raw(128:255)
  stringi::stri_replace_all_fixed(
    iconv(lines, "UTF-8", "UTF-8", sub = "byte"), paste0("<", high, ">"),
    suppressWarnings(stringi::stri_encode(as.list(high), page, "UTF-8")),
    vectorize_all = FALSE
  )
}

#' Some words that are not ASCII
#' @param lines Character vector.
#' @noRd
accented_words <- function(lines) {
  word <- "[A-Za-z]{0,20}[^\\x00-\\x7f][\\p{L}[^\\x00-\\x7f]]{0,20}"
  unique(stringi::stri_extract_first_regex(lines, word))
}

#' A score for characters that are unlikely in names and units; a wrong code page scores high
#' @param lines Character vector.
#' @noRd
count_oddities <- function(lines) {
  penalties <- c(
    "[[\\p{C}\\ufffd\\u2500-\\u25ff]--[\\t\\r\\n]]" = 4,
    "\\p{Ll}[\\p{Lu}--A-Z]|[\\p{Lu}--A-Z]\\p{Lu}\\p{Ll}" = 2,
    "[^\\p{L}\\x00-\\x7f\\xa0\\xb0\\xb2\\xb7\\xd7\\u2013\\u2018\\u2019\\u201c\\u201d]" = 1,
    "\\p{L}[\\u00b0\\u00b2\\u00b3\\u00b7\\u2013\\u2018\\u201c\\u201d\\u00b9\\u00bf]\\p{L}" = 1,
    "\\p{Ll}\\u2019[\\p{Ll}--s]" = 1,
    # Letters that are rare in the languages which these code pages serve.
    "[\\u0160\\u0161\\u017d\\u017e\\u0152\\u0153\\u0178\\u0192\\u00ff\\ufb01\\ufb02\\u02c6]" = 0.5,
    "[\\u0100-\\u017f]" = 0.4
  )
  counts <- vapply(names(penalties), function(odd) sum(stringi::stri_count_regex(lines, odd)), 1)
  sum(penalties * counts)
}
