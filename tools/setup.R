# Installing the package and what it needs; tools/demo.R and tools/test.R source this.

# The first library that can be written to, else the user's own, which is created.
writable_library <- function() {
  writable <- Filter(function(path) file.access(path, 2) == 0, .libPaths())
  if (length(writable) > 0) {
    return(writable[1])
  }
  own <- path.expand(strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1])
  dir.create(own, recursive = TRUE, showWarnings = FALSE)
  use_library(own)
  own
}

# Puts a library first, for this process and those that it starts.
use_library <- function(path) {
  .libPaths(c(path, .libPaths()))
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
}

cran_mirror <- function() {
  repositories <- getOption("repos")
  repositories <- repositories[repositories != "@CRAN@"]
  if (length(repositories) > 0) repositories else utils::getCRANmirrors(local.only = TRUE)$URL[1]
}

# The packages in some fields of DESCRIPTION, as least versions named by package.
requirements <- function(fields) {
  listed <- stats::na.omit(read.dcf("DESCRIPTION", fields)[1, ])
  entries <- trimws(unlist(strsplit(listed, ","), use.names = FALSE))
  versions <- ifelse(grepl(">=", entries), gsub(".*>= *|\\)", "", entries), "0.0")
  stats::setNames(versions, sub("[ (].*", "", entries))
}

lacking <- function(wanted) {
  present <- function(package, version) {
    nzchar(system.file(package = package)) && utils::packageVersion(package) >= version
  }
  unique(names(wanted)[!as.logical(Map(present, names(wanted), wanted))])
}

# Debian's builds save a quarter of an hour, but need root and Debian's own R. Setting
# TROPHODYN_NO_APT leaves the system alone.
install_from_debian <- function(packages) {
  possible <- nzchar(Sys.which("apt-get")) && R.home() == "/usr/lib/R" &&
    Sys.info()[["effective_user"]] == "root" && !nzchar(Sys.getenv("TROPHODYN_NO_APT"))
  if (!possible || length(packages) == 0 || system2("apt-get", c("update", "-qq")) != 0) {
    return(invisible())
  }
  known <- system2("apt-cache", c("pkgnames", "r-cran-"), stdout = TRUE)
  chosen <- intersect(paste0("r-cran-", tolower(packages)), known)
  arguments <- c("install", "-y", "-qq", "--no-install-recommends", chosen)
  system2("apt-get", arguments, env = "DEBIAN_FRONTEND=noninteractive")
}

# Returns those that could not be installed.
install_missing <- function(wanted) {
  library <- writable_library()
  install_from_debian(lacking(wanted))
  if (length(lacking(wanted)) > 0) {
    # Otherwise fs, which testthat needs, asks for a system library that only root could add.
    Sys.setenv(USE_BUNDLED_LIBUV = "1")
    utils::install.packages(lacking(wanted), library, cran_mirror(), Ncpus = cores())
  }
  lacking(wanted)
}

install_or_stop <- function(wanted) {
  failed <- install_missing(wanted)
  if (length(failed) > 0) {
    stop("Could not install ", toString(failed), "; the reason is above.", call. = FALSE)
  }
}

cores <- function() {
  min(8, max(1, parallel::detectCores(), na.rm = TRUE))
}

install_trophodyn <- function(library = writable_library()) {
  install_or_stop(requirements(c("Imports", "LinkingTo")))
  if (!nzchar(Sys.getenv("MAKEFLAGS"))) Sys.setenv(MAKEFLAGS = paste0("-j", cores()))
  # make does not know which objects a header affects, so all are built afresh.
  stale <- function() list.files("src", "[.](o|so|dll)$", recursive = TRUE, full.names = TRUE)
  unlink(stale())
  on.exit(unlink(stale()))
  # Unstripped, the package is over ten times the size.
  if (tools::Rcmd(c("INSTALL", "--strip", "-l", shQuote(library), ".")) != 0) {
    stop("trophodyn did not install; the reason is above.", call. = FALSE)
  }
}
