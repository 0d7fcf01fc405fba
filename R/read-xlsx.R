#' Copy an .xlsx workbook for readxl, and find its error cells
#' @param file,copy Strings: a checked path, and where to copy it.
#' @inheritParams refuse
#' @return List of `errors`, which has a list of `row`, `column` and `text` for each sheet.
#' @noRd
inspect_xlsx <- function(file, copy, call) {
  file.copy(file, copy)
  parts <- utils::unzip(copy, list = TRUE)
  check_file_size(sum(parts$Length), file, call)
  part <- function(path) {
    k <- match(tolower(path), tolower(gsub("\\", "/", parts$Name, fixed = TRUE)))
    if (is.na(k)) stop("It is a zip archive of another kind, such as an .ods file.")
    connection <- unz(copy, parts$Name[k], "rb")
    on.exit(close(connection))
    iconv(list(readBin(connection, "raw", parts$Length[k])), "latin1", "UTF-8")
  }
  # The files in the archive that one file refers to, with the ids that it uses for them.
  targets <- function(path) {
    folder <- sub("[^/]*$", "", path)
    tags <- xml_tags(part(paste0(folder, "_rels/", basename(path), ".rels")), "Relationship")
    target <- tag_attribute(tags, "Target")
    target <- ifelse(startsWith(target, "/"), substring(target, 2), paste0(folder, target))
    list(path = target, id = tag_attribute(tags, "Id"), type = tag_attribute(tags, "Type"))
  }
  top <- targets("")
  main <- top$path[endsWith(top$type, "/officeDocument")][1]
  sheets <- targets(main)
  ids <- tag_attribute(xml_tags(part(main), "sheet"), "\\w+:id")
  list(errors = lapply(sheets$path[match(ids, sheets$id)], function(path) {
    if (!is.na(path)) xlsx_errors(part(path))
  }))
}

#' The opening tags of some elements
#' @param xml String.
#' @param name String: a regular expression for their name.
#' @noRd
xml_tags <- function(xml, name) {
  pattern <- paste0("<(\\w+:)?", name, "(\\s[^>]*+|/)?>")
  stringi::stri_extract_all_regex(xml, pattern, omit_no_match = TRUE)[[1]]
}

#' The value of an attribute in each tag, or `NA`
#' @param tags Character vector.
#' @inheritParams xml_tags
#' @noRd
tag_attribute <- function(tags, name) {
  stringi::stri_match_first_regex(tags, paste0("^[^>]*?\\s", name, "\\s*=\\s*[\"']([^\"']*)"))[, 2]
}

#' The cells of a sheet that hold an error, or a formula that was never calculated
#' @param xml String.
#' @noRd
xlsx_errors <- function(xml) {
  if (!stringi::stri_detect_regex(xml, "t\\s*=\\s*[\"']e[\"']|<(\\w+:)?f[\\s>]")) {
    return(NULL)
  }
  items <- stringi::stri_split_regex(xml, "(?=<(\\w+:)?(row|c)[\\s>/])")[[1]][-1]
  is_row <- stringi::stri_detect_regex(items, "^<(\\w+:)?row")
  address <- tag_attribute(items, "r")
  # A row or cell may omit its address. It then comes directly after the one before it.
  count_on <- function(given) {
    last <- cummax(seq_along(given) * !is.na(given))
    c(0, given)[last + 1] + seq_along(given) - last
  }
  row <- count_on(as.double(address[is_row]))[cumsum(is_row)]
  row <- given_or(as.double(sub("^[A-Z]+", "", address)), row)
  given <- match(sub("[0-9]+$", "", address), column_letters(1:16384))
  column <- count_on(replace(given, is_row, 0))
  type <- tag_attribute(items, "t")
  value <- stringi::stri_match_first_regex(items, "<(?:\\w+:)?v>([^<]+)")[, 2]
  unrun <- is.na(value) & !type %in% c("str", "inlineStr") &
    stringi::stri_detect_regex(items, "<(\\w+:)?f[\\s>]")
  failed <- which(!is_row & (type %in% "e" | unrun))
  list(row = row[failed], column = column[failed], text = given_or(value[failed], "#UNCALCULATED!"))
}
