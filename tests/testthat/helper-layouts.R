# A random web as a matrix [resource, consumer], in which every species has a link.
random_diets <- function(size, weighted) {
  names <- paste(sample(c("Alder", "Brill", "Coot", "Dace", "Eel"), size, TRUE), letters[1:size])
  diets <- matrix(0, size, size, dimnames = list(names, names))
  diets[upper.tri(diets)] <- stats::runif(size * (size - 1) / 2) < 0.4
  for (j in 2:size) diets[sample.int(j - 1, 1), j] <- 1
  diets[1:2, size] <- 1
  if (weighted) diets * sample(c(2:30, 0.25, 0.5), size^2, TRUE) else diets
}

# Ways in which people lay out such a matrix. Each gives the cells; `numbered` ones lose the names.
table_layouts <- local({
  links <- function(m, names = rownames(m)) {
    at <- which(m > 0, arr.ind = TRUE)
    cbind(names[at[, 1]], names[at[, 2]], if (any(m[at] != 1)) m[at])
  }
  headed <- function(cells, ...) rbind(c(..., "weight")[seq_len(ncol(cells))], cells)
  framed <- function(m, corner = "", left = rownames(m), top = colnames(m)) {
    rbind(cbind(matrix(corner, NROW(rbind(top)), NCOL(left), TRUE), rbind(top)), cbind(left, m))
  }
  oblong <- function(m) m[rowSums(m) > 0, colSums(m) > 0, drop = FALSE]
  ids <- function(m) `dimnames<-`(m, list(seq_len(nrow(m)), seq_len(nrow(m))))
  codes <- function(m) toupper(sub("(.).* ", "\\1", rownames(m)))
  groups <- function(n) rep_len(c("Benthos", "Benthos", "Nekton"), n)
  list(
    square = function(m) framed(m),
    oblong = function(m) framed(oblong(m), "Lake Vell"),
    blanks = function(m) framed(ifelse(m == 0, "", m), "prey / predator"),
    top_only = function(m) rbind(colnames(m), m),
    left_only = function(m) cbind(rownames(m), m),
    codes = function(m) framed(m, c("Name", "Code"), cbind(rownames(m), codes(m)), codes(m)),
    codes_first = function(m) framed(m, c("Abbr", "Full"), cbind(codes(m), rownames(m)), codes(m)),
    groups = function(m) framed(m, "", cbind(groups(nrow(m)), rownames(m))),
    two_rows = function(m) {
      framed(m, "", cbind(groups(nrow(m)), rownames(m)), rbind(colnames(m), groups(nrow(m))))
    },
    groups_above = function(m) framed(m, top = rbind(groups(nrow(m)), colnames(m))),
    ecopath = function(m) {
      eaters <- which(colSums(m) > 0)
      left <- cbind(seq_len(nrow(m)), rownames(m))
      rbind(framed(m[, eaters], c("", "Prey \\ predator"), left, eaters), c("", "Sum", eaters))
    },
    ids_and_names = function(m) {
      framed(m, c("Species", "No."), cbind(rownames(m), seq_len(nrow(m))), seq_len(nrow(m)))
    },
    notes = function(m) cbind(framed(oblong(m)), c("Origin", "guts", rep("", nrow(oblong(m)) - 1))),
    levels = function(m) framed(cbind(TL = seq_len(nrow(m)) / 2, m), "Species"),
    links = function(m) headed(links(m), "Beute", "Fisch"),
    bare_links = links,
    numbered_square = function(m) unname(m),
    numbered_frame = function(m) framed(ids(m)),
    numbered_ecoweb = function(m) framed(oblong(ids(m)), "417"),
    numbered_links = function(m) links(ids(m)),
    numbered_write_csv = function(m) {
      cbind(c("", seq_len(sum(m > 0))), headed(links(ids(m)), "low", "high"))
    }
  )
})
