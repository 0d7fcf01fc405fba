methods <- c("auto", "explicit", "stiff", "adams")

forced_prey <- function(shape, ...) {
  forcing <- data.frame(
    parameter = "growth", species = "prey", other = NA_character_, amplitude = 1, shape = shape,
    period = 1, phase = 0, duty = 0.5
  )
  new_flow_model(list(species = "prey", ...), NULL, forcing = forcing, label = "Forced prey")
}

# deSolve on the logarithms, so that its tolerance means what ours does.
peer_run <- function(rates, initial, times, method = "lsoda") {
  logs <- deSolve::ode(
    log(initial), times, function(time, u, parms) list(rates(exp(u)) / exp(u)), NULL, method,
    rtol = 1e-13, atol = 1e-11, maxsteps = 1e6
  )
  unname(logs[, -1])
}

test_that("logistic growth and its mean follow their closed forms in any units", {
  times <- seq(0, 20, by = 0.1)
  exact <- 1 / (1 + 999 * exp(-times))
  mean <- log((exp(times) + 999) / 1000)[-1] / times[-1]
  for (method in methods) {
    for (unit in c(1e-15, 1, 1e15)) {
      run <- simulate(
        glv_model(unit, -unit^2),
        times = times / unit, initial = 1e-3 / unit, method = method, rtol = 1e-11, averages = TRUE
      )
      expect_relative(as.matrix(run)[, 1] * unit, exact, 1e-8)
      expect_relative(run$averages[-1, 1] * unit, mean, 1e-8)
    }
  }
})

test_that("predator and prey keep their constant of motion", {
  model <- glv_model(c(1, -1), rbind(c(0, -1), c(1, 0)))
  for (method in methods) {
    B <- as.matrix(simulate(model, times = 0:50, initial = c(3, 1), rtol = 1e-12, method = method))
    expect_within(rowSums(B - log(B)), 4 - log(3), 1e-8)
  }
})

test_that("every term of the flow model integrates as in deSolve", {
  skip_if_not_installed("deSolve")
  withr::local_seed(1)
  for (trial in 1:4) {
    model <- busy_model()
    initial <- stats::runif(8, 0.2, 2)
    theirs <- peer_run(function(B) plain_derivatives(model, B), initial, 0:10)
    for (method in methods) {
      run <- simulate(
        model,
        times = 0:10, initial = initial, rtol = 1e-11, method = method, extinction = 0
      )
      expect_within(log(as.matrix(run)), theirs, 1e-7)
    }
  }
})

test_that("a stiff web changes method, and agrees with deSolve", {
  skip_if_not_installed("deSolve")
  model <- parameterise(chain_web(letters[1:5]), "type3", metabolism = 10^c(4, 4, 2, 0, -2))
  times <- c(0, 10^(-4:3))
  initial <- c(1.2, 0.7, 1.1, 0.9, 1.3)
  run <- simulate(model, times = times, initial = initial, rtol = 1e-11)
  theirs <- peer_run(function(B) plain_derivatives(model, B), initial, times)
  expect_within(log(as.matrix(run)), theirs, 1e-7)
  expect_gt(run$solver[["stiff_steps"]], 0)
  expect_lt(run$solver[["steps"]], 1e4)
  expect_lt(run$solver[["factorisations"]], run$solver[["stiff_steps"]] / 4)
})

test_that("every instruction set gives the same run, at sizes that do not fill a register", {
  withr::local_seed(3)
  for (size in c(1, 3, 8, 13, 37, 70)) {
    A <- matrix(stats::rnorm(size^2), size)
    model <- glv_model(stats::runif(size), (A - t(A)) / size - diag(size))
    initial <- 10^stats::runif(size, -3, 1)
    run <- function(method) simulate(model, times = 0:10, initial = initial, method = method)
    reference <- simulate(model, times = 0:10, initial = initial, method = "explicit", rtol = 1e-12)
    factorisations <- vapply(cpp_instruction_sets(), function(simd) {
      withr::local_options(trophodyn.simd = simd)
      for (method in methods) expect_relative(as.matrix(run(method)), as.matrix(reference), 2e-6)
      run("stiff")$solver[["factorisations"]]
    }, 1)
    expect_lte(diff(range(factorisations)), 3)
  }
})

test_that("the stiff method leaves a fast, lightly damped oscillation behind", {
  withr::local_seed(4)
  A <- matrix(stats::rnorm(21^2), 21)
  A <- 100 * (A - t(A)) - diag(rep(c(0, 3000), length.out = 21)) - diag(21)
  model <- glv_model(-rowSums(A), A)
  for (simd in cpp_instruction_sets()) {
    withr::local_options(trophodyn.simd = simd)
    run <- simulate(model, times = c(0, 1e6), initial = 1.001, method = "stiff", max_steps = 2e4)
    expect_within(as.matrix(run)[2, ], 1, 1e-7)
  }
})

test_that("forcing of any parameter acts as the same change by hand, alone or compounded", {
  withr::local_seed(5)
  for (parameter in setdiff(flow_parameters$name, c("hill", "limitation_exponent"))) {
    model <- busy_model()
    if (!parameter %in% c("shape", "capacity", "mortality")) {
      model$species[c("production", "limitation_exponent")] <- list("logistic", 2)
    }
    table <- flow_parameters$table[flow_parameters$name == parameter]
    ends <- switch(table,
      species = c("s3", NA),
      links = unlist(model$links[3, 2:1]),
      competition = unlist(model$competition[3, 1:2])
    )
    for (terms in 1:2) {
      forced <- changed <- model
      forced$forcing <- data.frame(
        parameter = parameter, species = ends[[1]], other = ends[[2]], shape = "rectangular",
        amplitude = rep(0.5, terms), period = 10, phase = 0, duty = 0.5
      )
      changed[[table]][[parameter]][3] <- model[[table]][[parameter]][3] * 1.5^terms
      final <- function(model) as.matrix(simulate(model, times = 0:1, rtol = 1e-11))[2, ]
      expect_relative(final(forced), final(changed), 1e-9)
      expect_equal(jacobian(forced, 1), jacobian(changed, 1))
    }
  }
})

test_that("a large stiff web is solved without factorisations", {
  withr::local_seed(2)
  model <- quietly(parameterise(tangled_web(700, basal = 150), "type3", self_limitation = 0.5))
  run <- function(...) simulate(model, times = 0:5, initial = equilibrium(model) * 1.2, ...)
  stiff <- run(method = "stiff", rtol = 1e-10)
  expect_equal(stiff$solver[["factorisations"]], 0)
  expect_relative(as.matrix(stiff), as.matrix(run(method = "explicit", rtol = 1e-10)), 1e-6)
})

test_that("the stiff method is of order five on a time-dependent problem", {
  model <- forced_prey("sinusoidal", growth = 2, mortality = 2)
  times <- seq(0, 20, by = 0.01)
  exact <- (1 - cos(2 * pi * times)) / pi
  points <- vapply(10^-(7:12), function(rtol) {
    run <- simulate(model, times = times, method = "stiff", rtol = rtol)
    log(c(run$solver[["steps"]], max(abs(log(as.matrix(run)) - exact))))
  }, numeric(2))
  expect_lt(stats::coef(stats::lm(points[2, ] ~ points[1, ]))[[2]], -4.6)
})

test_that("forced prey reach their periodic state, with no loss at the switches", {
  for (method in methods) {
    final <- function(shape) {
      model <- forced_prey(shape, growth = 2, crowding = 0.01)
      as.matrix(simulate(model, times = c(0, 40), initial = 200, method = method, rtol = 1e-10))[2]
    }
    expect_relative(final("sinusoidal"), 145.993654, 1e-7)
    expect_relative(final("rectangular"), 120.735207, 1e-7)
  }
})

test_that("extinction is an event at the threshold, and can be switched off", {
  model <- glv_model(c(fast = -2, slow = -1, fed = 0, absent = 1), replace(matrix(0, 4, 4), 7, 1))
  for (method in methods) {
    run <- simulate(
      model,
      times = 0:20, initial = c(1, 1, 1, 0), extinction = 0.01, method = method, rtol = 1e-11
    )
    expect_equal(run$extinctions, data.frame(species = c("fast", "slow"), time = log(100) / 2:1))
    expect_equal(as.matrix(run)[21, ], c(fast = 0, slow = 0, fed = exp(0.99), absent = 0))
  }
  endless <- simulate(model, times = c(0, 1000), initial = c(1, 1, 1, 0), extinction = 0)
  expect_equal(nrow(endless$extinctions), 0)
  expect_equal(as.matrix(endless, log = TRUE)[2, 1:2], c(fast = -2000, slow = -1000))
  early <- simulate(model, times = 5:6, initial = c(1e-3, 1, 1, 1), extinction = 0.01)
  expect_equal(early$extinctions$time, 5)
})

test_that("a dip below the threshold inside one step is an extinction", {
  model <- forced_prey("sinusoidal", growth = 2, mortality = 2)
  lowest <- exp(-1 / pi)
  lost <- function(threshold) {
    nrow(simulate(model, times = c(0.25, 1.25), extinction = threshold, rtol = 1e-7)$extinctions)
  }
  expect_equal(c(lost(lowest * (1 + 1e-5)), lost(lowest * (1 - 1e-5))), c(1, 0))
})

test_that("divergence ends the run with its time and species, and keeps the output", {
  for (method in methods) {
    model <- glv_model(c(calm = 1, wild = 0), diag(c(-1, 1)))
    expect_warning(
      run <- simulate(model, times = seq(0, 2, 0.15), method = method), "wild",
      class = "trophodyn_warning"
    )
    expect_equal(run$status, "diverged")
    expect_within(run$stopped$time, 1, 1e-5)
    expect_relative(as.matrix(run)[, "wild"], 1 / (1 - seq(0, 0.9, 0.15)), 1e-4)
    expect_warning(run <- simulate(glv_model(1, 0), divergence = 1e8, method = method), "diverged")
    expect_equal(run$stopped$time, log(1e8))
  }
  expect_draws(autoplot(run))
})

test_that("a failed run says what to change", {
  model <- glv_model(c(1, -1), rbind(c(0, -1), c(1, 0)))
  expect_warning(run <- simulate(model, initial = c(3, 1), max_steps = 100), "max_steps.*100")
  expect_equal(run$status, "failed")
  expect_true(nrow(as.matrix(run)) %in% 2:100)
  expect_output(print(run), "ran out of steps")
})

test_that("constant species stay put, and a model with nobody left runs on", {
  model <- new_flow_model(
    list(species = c("carrion", "crow"), constant = c(TRUE, FALSE), self_limitation = 1),
    list(resource = "carrion", consumer = "crow"),
    label = "Scavenging"
  )
  B <- as.matrix(simulate(model, initial = c(0.3, 1)))
  expect_identical(unique(B[, "carrion"]), 0.3)
  expect_relative(B[101, "crow"], 0.3, 1e-7)
  expect_equal(dimnames(jacobian(model, c(0.3, 1))), list("crow", "crow"))
  for (method in methods) {
    expect_equal(max(as.matrix(simulate(model, initial = 0, method = method))), 0)
    expect_equal(simulate(glv_model(-1, 0), method = method)$extinctions$time, log(1e12))
  }
})

test_that("the main example runs, prints, tabulates and plots", {
  model <- quietly(parameterise(ythan, response = "type3"))
  run <- simulate(model, times = 0:500, initial = equilibrium(model) * 1.2)
  expect_equal(dim(as.matrix(run)), c(501, 92))
  expect_identical(as.matrix(run)[1, ], equilibrium(model) * 1.2)
  table <- as.data.frame(run)
  expect_named(table, c("time", "species", "biomass"))
  expect_equal(table$biomass[table$species == "Acarina"], as.matrix(run)[, "Acarina"])
  expect_output(print(run), "completed")
  expect_draws(autoplot(run))
  expect_draws(autoplot(run, species = "Acarina", log = FALSE))
})

test_that("bad settings are refused", {
  model <- parameterise(chain_web())
  expect_refused(simulate(model, 0:10), "times =")
  expect_refused(simulate(model, times = c(0, 2, 1)), "position 3")
  expect_refused(simulate(model, times = 1), "later time")
  expect_refused(simulate(model, times = 1:1e9), "limit")
  expect_refused(simulate(model, initial = c(1, -1, 1)), "\"C\"")
  expect_refused(simulate(model, rtol = 0), "rtol")
  expect_refused(simulate(chain_web()), "parameterise")
})

# Interrupts some endless work in another process, once that has surely begun.
expect_interruptible <- function(work) {
  testthat::skip_on_cran()
  testthat::skip_on_os("windows")
  testthat::skip_if_not_installed("callr")
  environment(work) <- globalenv()
  begun <- withr::local_tempfile()
  process <- callr::r_bg(function(work, begun) {
    library(trophodyn)
    tryCatch(
      {
        file.create(begun)
        work(glv_model(c(1, -1), rbind(c(0, -1), c(1, 0))))
      },
      interrupt = function(condition) "stopped"
    )
  }, list(work, begun), stdout = NULL, stderr = NULL)
  withr::defer(process$kill())
  while (!file.exists(begun) && process$is_alive()) Sys.sleep(0.05)
  Sys.sleep(0.5)
  process$interrupt()
  process$wait(60000)
  testthat::expect_equal(process$get_result(), "stopped")
}

test_that("Ctrl-C stops a run", {
  expect_interruptible(function(model) {
    simulate(model, times = c(0, 1e15), initial = c(3, 1), max_steps = Inf)
  })
})

test_that("Ctrl-C stops runs on threads", {
  expect_interruptible(function(model) {
    measure <- measure_dynamics(1e15, max_steps = 1e18)
    ensemble(list(model), measure, 4, seed = 1, threads = 2)
  })
})
