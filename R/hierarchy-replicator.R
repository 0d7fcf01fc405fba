#' The replicator form of a Lotka-Volterra model, and back
#'
#' A Lotka-Volterra model of biomasses \eqn{y} has the same orbits as a replicator equation. That
#' equation follows the shares \eqn{x = (y, 1) / (1 + \sum y)} of the species and of one extra
#' species, called the environment:
#' \deqn{dx_i/d\tau = x_i ((G x)_i - x \cdot G x),}{dx_i/dtau = x_i ((G x)_i - x . G x),}
#' where \eqn{G} is `A` with `r` as a last column and zeros as a last row. Shares stay bounded even
#' where biomasses do not.
#'
#' **Time runs differently** in the two forms: \eqn{dt = x_M d\tau}, where \eqn{x_M} is the share of
#' the environment. Converting a run therefore changes all its times but the first. The new times
#' are computed from the run's time averages, so the run must be completed and made with
#' `averages = TRUE`. The times of any extinctions are interpolated between the output times.
#'
#' A flow model with linear feeding and logistic growth, such as the default of [parameterise()], is
#' a Lotka-Volterra model too. `lotka_volterra_form()` rewrites it with an `r` and an `A`. The
#' dynamics are the same, but `A` has only one entry for each effect of one species on another. It
#' keeps only the net effect of cannibalism, and of a pair that eat each other or also compete. Use
#' the flow model itself for [fluxes()], [robustness()] and [generalise()].
#'
#' @param x For `replicator_form()`, a Lotka-Volterra model or a run of one. For
#'   `lotka_volterra_form()`, a model or run in the replicator form, whose last species is the
#'   environment; or a flow model with linear feeding and logistic growth.
#' @return A model or a run, like `x`. Converting to or from the replicator form drops the
#'   extinction thresholds.
#' @inherit hierarchy_recipe references
#' @examples
#' model <- draw(hierarchy_recipe(6), seed = 1)
#' game <- replicator_form(model)
#' shares <- simulate(game, times = 0:50, averages = TRUE)
#' run <- lotka_volterra_form(shares)
#' max(abs(as.matrix(run) - as.matrix(simulate(model, times = run$times))))
#'
#' lotka_volterra_form(parameterise(benguela))$A[1:4, 1:4]
#' @export
replicator_form <- function(x) {
  model <- check_form(x, replicator = FALSE)
  game <- model_to_shares(model)
  if (!inherits(x, "trophodyn_run")) {
    return(game)
  }
  logs <- cbind(as.matrix(x, log = TRUE), 0)
  means <- cbind(x$averages, 1)
  convert_run(x, game, logs - log_row_sums(logs), means, pace = rowSums(means))
}

#' @rdname replicator_form
#' @export
lotka_volterra_form <- function(x) {
  if (is_model(x) && is_flow_model(x)) {
    model <- as_lv_model(x)
    return(with_notes(note_netted_links(x, model)))
  }
  if (inherits(x, "trophodyn_run") && is_flow_model(check_run(x)$model)) {
    refuse(c("{.arg x} is a run in biomasses already.", i = "Convert its {.code $model}."))
  }
  game <- check_form(x, replicator = TRUE)
  model <- model_from_shares(game)
  if (!inherits(x, "trophodyn_run")) {
    return(model)
  }
  logs <- logs_from_shares(x)
  last <- ncol(x$averages)
  means <- x$averages / rowSums(x$averages)
  convert_run(x, model, logs, means[, -last, drop = FALSE], pace = means[, last])
}

#' Note the feeding links that cannot be recovered from a matrix of net effects
#' @param flow A checked flow model.
#' @param model Its Lotka-Volterra form, which is returned.
#' @noRd
note_netted_links <- function(flow, model) {
  names <- flow$species$species
  links <- flow$links
  rivals <- flow$competition
  keys <- function(from, to) link_keys(list(resource = from, consumer = to), names)
  others <- c(
    keys(links$consumer, links$resource), keys(rivals$species, rivals$competitor),
    keys(rivals$competitor, rivals$species)
  )
  netted <- link_keys(links, names) %in% others
  if (any(netted)) {
    add_note(c(
      "`A` holds only the net effect of {sum(netted)} link{?s}, which fluxes, robustness and",
      "generalized models of this form will miss: {.val {few(link_labels(links)[netted])}}."
    ))
  }
  model
}

#' The logarithms of the biomasses in a run of the replicator form
#' @param run A checked run.
#' @inheritParams refuse
#' @noRd
logs_from_shares <- function(run, call = caller_env()) {
  logs <- as.matrix(run, log = TRUE)
  last <- ncol(logs)
  if (any(logs[, last] == -Inf)) {
    refuse(c(
      "The environment, {.val {colnames(logs)[last]}}, reaches 0, where biomasses are infinite.",
      i = "Simulate from a positive share of it, with {.code extinction = 0}."
    ), call)
  }
  logs[, -last, drop = FALSE] - logs[, last]
}

#' The Lotka-Volterra model of a run
#' @param run Any value.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
check_lv_run <- function(run, arg = caller_arg(run), call = caller_env()) {
  check_run(run, arg, call)
  model <- as_lv_model(run[["model"]], paste0(arg, "$model"), call)
  check_intact(identical(colnames(run$biomass), model$species$species), "model", arg, call)
  if (length(run[["events"]]) > 0) {
    refuse(c(
      "{.arg {arg}} has events, so it does not follow the Lotka-Volterra equations throughout.",
      i = "Simulate it again without {.arg events}."
    ), call)
  }
  model
}

#' The model of a model or run that is to be converted
#' @param x Any value.
#' @param replicator Flag: the form that it must have.
#' @inheritParams refuse
#' @noRd
check_form <- function(x, replicator, call = caller_env()) {
  check_given(x, call = call)
  is_run <- inherits(x, "trophodyn_run")
  model <- if (is_run) check_lv_run(x, call = call) else as_lv_model(x, call = call)
  if (model$replicator != replicator) {
    refuse(c(
      "{.arg x} is already in the {if (replicator) 'Lotka-Volterra' else 'replicator'} form.",
      i = "For the other, use {.fn {if (replicator) 'replicator_form' else 'lotka_volterra_form'}}."
    ), call)
  }
  if (is_run && x$status != "completed") {
    refuse(c(
      "{.arg x} ended early, at a time that cannot be converted to the other form.",
      i = "Simulate no further than its last output, at time {max(x$times)}."
    ), call)
  }
  if (is_run) check_intact(length(x$times) > 1 && !is.unsorted(x$times), "times", "x", call)
  if (is_run && is.null(x$averages)) {
    refuse(c(
      "{.arg x} has no time averages, which the change of clock needs.",
      i = "Simulate it with {.code averages = TRUE}."
    ), call)
  }
  model
}

#' A model in the other form
#' @param model,game Checked models, in the Lotka-Volterra and in the replicator form.
#' @inheritParams refuse
#' @noRd
model_to_shares <- function(model) {
  species <- make.unique(c(model$species$species, "environment"), sep = "_")
  shares <- function(biomass) if (!is.null(biomass)) c(biomass, 1) / (1 + sum(biomass))
  new_lv_model(
    species, numeric(length(species)), rbind(cbind(model$A, model$r), 0),
    replicator = TRUE, label = "Replicator model", equilibrium = shares(model$equilibrium),
    initial = shares(usual_start(model)),
    extinction = numeric(length(species))
  )
}

model_from_shares <- function(game, call = caller_env()) {
  last <- nrow(game$species)
  check_intact(last > 1, "species", "model", call)
  payoff <- game$A + game$r
  relative <- sweep(payoff[-last, , drop = FALSE], 2, payoff[last, ])
  biomass <- function(shares) if (isTRUE(shares[last] > 0)) shares[-last] / shares[last]
  new_lv_model(
    game$species$species[-last], relative[, last], relative[, -last],
    label = "Lotka-Volterra model", equilibrium = biomass(game$equilibrium),
    initial = biomass(game$initial), extinction = numeric(last - 1)
  )
}

#' The logarithm of each row's sum, from the logarithms of its entries
#' @param logs Numeric matrix with a finite entry in each row.
#' @noRd
log_row_sums <- function(logs) {
  largest <- apply(logs, 1, max)
  largest + log(rowSums(exp(logs - largest)))
}

#' Put a run in the other form
#' @param run A checked run.
#' @param model Its model in the other form.
#' @param logs Numeric matrix: the logarithms of the states in that form.
#' @param means Numeric matrix: the integrals of those states, per unit of the old clock.
#' @param pace Numeric vector: new time per unit of old time, from the start to each output.
#' @noRd
convert_run <- function(run, model, logs, means, pace) {
  species <- model$species$species
  colnames(logs) <- colnames(means) <- species
  old <- run$times
  new <- old[1] + (old - old[1]) * pace
  if (nrow(run$extinctions) > 0) {
    run$extinctions$time <- stats::approx(old, new, run$extinctions$time, ties = "ordered")$y
  }
  run[c("times", "biomass", "averages", "log_biomass", "extinction", "divergence", "model")] <-
    list(
      new, exp(logs), means / pace, if (any(abs(logs) > 700 & logs > -Inf)) logs, model$extinction,
      Inf, model
    )
  run
}

#' Refuse a model in the replicator form
#' @param model A checked model, or its list from `check_model()`.
#' @param fault String of ours: a cli template.
#' @inheritParams refuse
#' @noRd
check_not_replicator <- function(model, fault, call = caller_env()) {
  if (isTRUE(model[["replicator"]])) {
    refuse(c(fault, i = "Use its {.fn lotka_volterra_form}."), call)
  }
}
