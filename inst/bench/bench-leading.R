# The leading eigenvalue by iteration, beside the dense spectrum: how often it is right, and its
# speed.
#
# The webs are niche webs whose masses rise up to 1,000-fold a level. Every second one is moved to
# within 2% of the self-regulation at which it turns stable, where a weakly growing oscillation is
# easiest to miss.

library(trophodyn)
source(system.file("bench", "timing.R", package = "trophodyn"))

random_web <- function(size, links, ratio, seed) {
  web <- draw(niche_recipe(size, links / size, tolerance = 0.4), seed)
  web$species$mass <- ratio^pmin(trophic_levels(web), 8) * rlnorm(nrow(web$species))
  web
}
model_of <- function(web, response, regulation) {
  suppressWarnings(suppressMessages(parameterise(web, response, self_regulation = regulation)))
}

set.seed(1)
outcomes <- vapply(1:400, function(seed) {
  web <- random_web(sample(c(100, 200, 300), 1), sample(c(3, 6, 10), 1), 10^sample(0:3, 1), seed)
  response <- sample(c("type1", "type2", "type3"), 1)
  regulation <- 10^runif(1, -2.5, -0.1)
  leading <- function(share) stability(model_of(web, response, share))$leading
  if (seed %% 2 == 0 && leading(0.003) > 0 && leading(0.95) < 0) {
    regulation <- uniroot(leading, c(0.003, 0.95), tol = 1e-3)$root * runif(1, 0.98, 1.02)
  }
  model <- model_of(web, response, regulation)
  dense <- stability(model)
  # stability() would take the dense spectrum of so small a web.
  request <- list(state = unname(model$equilibrium), count = 1)
  found <- trophodyn:::cpp_rightmost(trophodyn:::check_model(model), request)
  is_sure <- length(found$eigenvalues) > 0 && found$doubt == 0
  is_right <- is_sure && found$class == dense$class &&
    abs(Re(found$eigenvalues[1]) - dense$leading) < 1e-5 * abs(dense$leading) + 1e-12
  c(dense$class, if (is_right) "right" else if (is_sure) "wrong" else "unsure")
}, c("", ""))
print(table(dense = outcomes[1, ], iteration = outcomes[2, ]))

set.seed(2)
for (seed in 1:8) {
  regulation <- if (seed <= 4) 0.5 else 0.1
  model <- model_of(random_web(3000, 10, 10, seed), "type3", regulation)
  slopes <- jacobian(model)
  own <- system.time(found <- stability(model, count = 1))[["user.self"]]
  peer <- system.time(values <- eigen(slopes, FALSE, TRUE)$values)[["user.self"]]
  stopifnot(abs(found$leading / max(Re(values)) - 1) < 1e-6)
  cat(sprintf(
    "%d species, self-regulation %.1f, %s: %.2f s; eigen() %.1f times\n",
    nrow(slopes), regulation, found$class, own, peer / own
  ))
}

# Where many eigenvalues lie about as far to the right as the leading one, iteration loses.
undamped <- list(
  `a niche web without self-regulation` = model_of(random_web(1000, 10, 10, 1), "type1", 0),
  `a random matrix` = draw(random_recipe(1000, 0.05, strength = 0.14), seed = 1)
)
for (name in names(undamped)) {
  own <- system.time(stability(undamped[[name]], count = 1))[["user.self"]]
  peer <- system.time(stability(undamped[[name]]))[["user.self"]]
  cat(sprintf("1,000 species, %s: %.2f s; the whole spectrum %.2f s\n", name, own, peer))
}
