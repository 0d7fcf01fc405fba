# One large Jacobian: stability() beside eigen(), and press_response() beside eigen() and solve().
#
# Both sides get the same matrix, that of a niche web with ten links a species. Ours also gives the
# reactivity and a table of the responses.

library(trophodyn)
source(system.file("bench", "timing.R", package = "trophodyn"))

niche_jacobian <- function(size) {
  web <- prune(draw(niche_recipe(size, 10 / size, tolerance = 0.1), 1))
  web$species$mass <- 100^(trophic_levels(web) - 1)
  jacobian(parameterise(web, "type3", self_regulation = 0.5))
}
spectrum <- function(cells) eigen(cells, symmetric = FALSE, only.values = TRUE)$values

compare <- function(size) {
  cells <- suppressMessages(suppressWarnings(niche_jacobian(size)))
  largest <- max(abs(cells))
  stopifnot(abs(stability(cells)$leading - max(Re(spectrum(cells)))) < 1e-9 * largest)
  press <- function() suppressWarnings(press_response(cells))
  stopifnot(all.equal(press()$response, -as.vector(solve(cells))))
  # The two sides take turns, so that a busy spell on the machine slows both.
  seconds <- apply(MARGIN = 1, FUN = min, replicate(3, vapply(list(
    function() stability(cells), press, function() spectrum(cells), function() solve(cells)
  ), seconds_each, 1)))
  own <- seconds[1:2]
  peer <- cumsum(seconds[3:4])
  data.frame(
    species = nrow(cells), work = c("stability", "press"), seconds = own, ratio = peer / own
  )
}

print(do.call(rbind, lapply(c(200, 500, 1000, 1200, 2000), compare)), digits = 3, row.names = FALSE)
