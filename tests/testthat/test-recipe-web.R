link_matrix <- function(web) unname(as.matrix(web) > 0)

test_that("a seed decides a web, and leaves R's generator alone", {
  withr::local_seed(1)
  before <- .Random.seed
  expect_identical(quietly(niche_web(20, 0.15, seed = 3)), draw(niche_recipe(20, 0.15), 3))
  seeded <- function(seed) quietly(niche_web(20, 0.15, seed))
  expect_false(identical(seeded(3), seeded(4)))
  expect_identical(.Random.seed, before)
  unseeded <- function(seed) withr::with_seed(seed, quietly(niche_web(20, 0.15)))
  expect_identical(unseeded(2), unseeded(2))
  expect_false(identical(unseeded(2), unseeded(3)))
})

test_that("a niche diet is an interval, and the lowest species eats nothing", {
  for (seed in 1:20) {
    eats <- link_matrix(quietly(niche_web(25, 0.2, seed, simplify = FALSE)))
    expect_identical(dim(eats), c(25L, 25L))
    expect_false(any(eats[, 1]))
    expect_true(all(apply(eats, 2, function(diet) all(diff(which(diet)) == 1))))
  }
})

test_that("simplifying drops the isolated and merges the identical", {
  for (recipe in c(niche_recipe, cascade_recipe, random_recipe)) {
    for (seed in 1:20) {
      raw <- link_matrix(draw(recipe(15, 0.1, simplify = FALSE), seed))
      linked <- rowSums(raw) + colSums(raw) > 2 * diag(raw)
      raw <- raw[linked, linked]
      first <- !duplicated(cbind(raw, t(raw)))
      expect_identical(link_matrix(draw(recipe(15, 0.1), seed)), raw[first, first])
    }
  }
})

test_that("a tolerance holds size and connectance, with every species fed and linked", {
  for (seed in 1:20) {
    web <- quietly(niche_web(20, 0.12, seed, tolerance = 0.03))
    eats <- link_matrix(web)
    expect_identical(nrow(eats), 20L)
    expect_relative(mean(eats), 0.12, 0.03)
    expect_true(all(rowSums(eats) + colSums(eats) > 2 * diag(eats)))
    expect_false(anyNA(trophic_levels(web)))
  }
})

test_that("a request that cannot be met is explained", {
  expect_refused(niche_web(10, 0.105, 1, tolerance = 0), "missed the connectance")
  expect_refused(draw(random_recipe(5, 1, FALSE, tolerance = 0.1), 1), "no path from a basal")
  expect_refused(niche_web(5, 1e-300, 1), "had no links")
  expect_refused(draw(random_recipe(5, 1e-320), 1), "had no links")
  expect_refused(cascade_recipe(4, 0.4), "at most 0.375")
  expect_refused(niche_web(10, 0.5), "below 0.5")
  expect_refused(niche_web(1e5, 0.4), "limit")
  expect_refused(niche_recipe(connectance = 0.1), "size")
})

test_that("the fullest cascade and random webs have every link they can", {
  full <- matrix(TRUE, 4, 4)
  expect_identical(link_matrix(draw(cascade_recipe(4, 0.375), 1)), upper.tri(full))
  expect_identical(link_matrix(draw(random_recipe(4, 1, simplify = FALSE), 1)), full)
})

test_that("rank webs follow their rule, with turnover from the Beta quantiles", {
  web <- rank_web(10, 3, 5)
  gap <- outer(1:10, 1:10, function(resource, consumer) consumer - resource)
  expect_identical(link_matrix(web), gap >= 3 & gap <= 5)
  expect_relative(web$species$turnover, 0.008^qbeta((1:10 - 0.5) / 10, 0.5, 2), 1e-12)
  expect_message(recipe <- rank_recipe(5, 1:4, 1:4), "Left out 6")
  expect_identical(nrow(as.data.frame(recipe)), 10L)
  expect_output(print(recipe), "rank, with 10 settings")
  expect_refused(rank_web(10, 5, 3), "lower")
  expect_refused(rank_recipe(10, 5, 3), "No combination")
})

test_that("replicates cycle through the settings", {
  recipe <- niche_recipe(c(10, 20, 30), 0.1, simplify = FALSE)
  sizes <- vapply(1:6, function(replicate) nrow(draw(recipe, 1, replicate)$species), 1L)
  expect_identical(sizes, rep(c(10L, 20L, 30L), 2))
})

test_that("a damaged recipe is refused", {
  recipe <- niche_recipe(10, 0.1)
  expect_refused(draw(modifyList(recipe, list(kind = "other")), 1), "damaged")
  expect_refused(draw(modifyList(recipe, list(fixed = list(simplify = sum))), 1), "damaged")
  recipe$grid$size <- -1
  expect_refused(draw(recipe, 1), "damaged")
})

test_that("the random stream, on which published seeds rely, is xoshiro256++", {
  # Words of 64 bits, lowest first. The constants are those of Blackman and Vigna's generators.
  word <- function(hex) {
    c(vapply(rev(strtoi(strsplit(hex, "")[[1]], 16)), function(n) n %/% 2^(0:3) %% 2, numeric(4)))
  }
  carry <- function(sums) Reduce(function(last, sum) sum + last %/% 2, sums, accumulate = TRUE) %% 2
  times <- function(a, b) carry(vapply(1:64, function(k) sum(a[1:k] * b[k:1]), 1))
  fold <- function(a, by) (a + c(a[-(1:by)], numeric(by))) %% 2
  mix <- function(a) {
    a <- times(fold(a, 30), word("bf58476d1ce4e5b9"))
    fold(times(fold(a, 27), word("94d049bb133111eb")), 31)
  }
  first_bits <- function(seed, replicate) {
    key <- as.double(c(intToBits(replicate), intToBits(seed)))
    counter <- mix(carry(mix(key) + c(1, numeric(63))))
    state <- lapply(c(1, 4), function(k) mix(carry(counter + k * word("9e3779b97f4a7c15"))))
    rotated <- carry(state[[1]] + state[[2]])[c(42:64, 1:41)]
    as.integer(sum(carry(rotated + state[[1]])[34:64] * 2^(0:30)))
  }
  seeds <- c(cpp_replicate_seed(1L, 1L, FALSE), cpp_replicate_seed(-7L, 1000L, FALSE))
  expect_identical(seeds, c(first_bits(1L, 1L), first_bits(-7L, 1000L)))
  expect_identical(seeds, c(244670889L, 2138706688L))
})
