# The result of fit_model(), and its methods for coef(), vcov() and R's other generics.

#' Make a fit
#' @param rows Data frame from `with_error_model()`.
#' @param found List from `search_with_settings()`.
#' @inheritParams search_fit
#' @noRd
new_fit <- function(rows, found, search, call) {
  judged <- judge_fit(found, search$control$rtol)
  setup <- found$setup
  setup$unknowns$x <- found$x
  flags <- c("determined", "at_bound", "wrong_sign", "widening")
  setup$unknowns[flags] <- judged[flags]
  setup[c("directions", "control")] <- list(judged$directions, search$control)
  seen <- !rows$held_out
  rows$fitted <- rows$residual <- NA_real_
  if (has_process(setup)) {
    setup$starts <- smoothed_starts(setup, found$model, rows[seen, ], call)
    ahead <- filter_track(setup, found$model, rows[seen, ], "forecast", call)
    rows$fitted[seen] <- exp(ahead$values)
    rows$residual[seen] <- (log(found$problem$observed) - ahead$values) / sqrt(ahead$variances)
  } else {
    rows$fitted[seen] <- exp(found$at$values)
    rows$residual[seen] <- found$at$residuals[seq_along(found$at$values)]
  }
  new_object(c(
    list(model = fitted_model(found$model, setup), data = rows),
    judged[c("converged", "sigma", "errors", "deviance", "log_likelihood", "df")],
    list(starts = found$starts, seed = search$seed, setup = setup, notes = character())
  ), "trophodyn_fit")
}

#' The model at some values of the unknowns, starting as the series with most species does
#' @param model A checked model.
#' @param setup List: a fit's `$setup`.
#' @param x Numeric vector.
#' @noRd
fitted_model <- function(model, setup, x = setup$unknowns$x) {
  unknowns <- setup$unknowns
  fitted <- unique(unknowns$parameter[unknowns$kind == "parameter"])
  holding <- c(model_settings(model), if (holds_flows(model)) "vulnerability")
  moved <- setdiff(fitted, holding)
  if (length(moved) > 0 && holds_flows(model)) {
    add_note("With a fitted {.field {moved}}, the model no longer holds the measured flows.")
  }
  if (length(moved) > 0) model <- leave_equilibrium(model)
  model$balance <- NULL
  model <- with_unknowns(model, setup, x)
  if ("self_regulation" %in% intersect(fitted, holding)) {
    shares <- share_parts(model, "self_regulation", NULL)$share
    changed <- model$species$species[setup$slots$index[setup$slots$parameter == "mortality"]]
    model <- with_share_argument(model, "self_regulation", shares, changed)
  }
  model$initial <- start_biomass(main_start(setup), x)
  names(model$initial) <- model$species$species
  model$notes <- union(model$notes, paste0("Fitted `", fitted, "`."))
  model
}

#' The `series` with most species, and its start as `BySpecies` takes it in C++
#' @inheritParams fitted_model
#' @noRd
main_start <- function(setup) {
  k <- main_series(setup$starts)
  own <- which(setup$unknowns$kind == "initial" & setup$unknowns$series %in% setup$series[k])
  unknown <- given_or(own[match(rownames(setup$starts), setup$unknowns$species[own])], 0)
  start <- list(series = k, known = unname(setup$starts[, k]), unknown = unknown)
  start$start_powers <- start_powers(setup, k)
  start
}

#' The biomasses of a start from `main_start()`
#' @param start List from `main_start()`.
#' @inheritParams fitted_model
#' @noRd
start_biomass <- function(start, x) {
  powers <- start[["start_powers"]]
  moves <- sum_by(
    powers$power * (x[powers$unknown] - powers$centre), as.integer(powers$index),
    length(start$known)
  )
  ifelse(start$unknown > 0, exp(c(0, x)[start$unknown + 1]), start$known) * exp(moves)
}

#' Check a fit
#' @param x Any value.
#' @param arg String: the name to blame.
#' @inheritParams refuse
#' @noRd
check_fit <- function(x, arg = caller_arg(x), call = caller_env()) {
  is_number <- function(value) is.numeric(value) && length(value) == 1 && !is.na(value)
  is_flags <- function(table, names) {
    all(vapply(unclass(table)[names], function(x) is.logical(x) && !anyNA(x), NA))
  }
  is_data <- function(rows) {
    finite <- c("time", "biomass", "limit", "root_weight")
    table_of(c("series", "species"), c("fitted", "residual"), finite, 1)(rows) &&
      is_flags(rows, "held_out") && all(rows$biomass >= 0, rows$root_weight > 0)
  }
  fields <- list(
    data = is_data, converged = rlang::is_bool, sigma = is_number, deviance = is_number,
    df = is_number, log_likelihood = is_number,
    starts = table_of(numbers = "sum_of_squares", rows = 1),
    skill = function(skill) is.null(skill) || table_of("species", "skill", rows = 1)(skill),
    setup = function(setup) {
      is.list(setup) && is_fit_setup(setup) && is_flags(setup$unknowns, c("determined", "at_bound"))
    }
  )
  check_object(x, "trophodyn_fit", "a result of `fit_model()`", fields, arg, call)
  check_model(x[["model"]], paste0(arg, "$model"), call)
  same <- identical(rownames(x$setup$starts), x$model$species$species)
  if (!same && is.character(rownames(x$setup$starts))) {
    refuse(c(
      "The model of {.arg {arg}} no longer has the species that were fitted.",
      i = "To take one out, set its {.field initial} to 0. To add one, {.fn simulate} the model."
    ), call)
  }
  seen <- all(x$data$series %in% x$setup$series, x$data$species %in% rownames(x$setup$starts))
  check_intact(same && seen, "model", arg, call)
  x <- upgrade(x)
  check_intact(has_error_parts(x$setup), "setup", arg, call)
  is_errors <- table_of("species", c("sigma", "process"), rows = 1)
  check_intact(is.null(x[["errors"]]) || is_errors(x$errors), "errors", arg, call)
  x
}

#' Does a list have every part that a fit's `$setup` needs?
#' @inheritParams fitted_model
#' @noRd
is_fit_setup <- function(setup) {
  text <- c("term", "kind", "parameter", "species", "other", "series")
  numbers <- c("shift", "sign", "x", "lower", "upper", "centre")
  places <- c("index", "column", "over", "under")
  power_columns <- c("index", "column", "unknown", "power", "centre", "value")
  is_matrix <- function(x, rows) is.matrix(x) && nrow(x) == rows && all_from(x, -Inf, length(x))
  count <- length(setup[["series"]])
  tables <- table_of(text, c("least", "most"), numbers, 1)(setup[["unknowns"]]) &&
    table_of("parameter", finite = c(places, "offset", "factor"))(setup[["slots"]]) &&
    (is.null(setup[["powers"]]) || table_of("parameter", finite = power_columns)(setup$powers))
  tables && is.list(setup[["directions"]]) && is.list(setup[["control"]]) && all(
    is.character(setup[["series"]]), all_from(setup[["first_times"]], -Inf, count),
    is_matrix(setup[["starts"]], NROW(setup[["starts"]])),
    identical(ncol(setup[["starts"]]), count),
    rlang::is_bare_list(setup[["events"]], count), all_from(setup[["penalty"]], 0, 1),
    isTRUE(setup[["error"]] %in% names(error_powers)), unlist(setup$slots[places]) >= 0,
    vapply(setup$directions[c("root", "null")], is_matrix, NA, nrow(setup$unknowns)),
    vapply(setup$control[c("rtol", "method", "max_steps")], rlang::is_bare_numeric, NA, 1)
  )
}

#' Has an upgraded `$setup` sound parts for its priors, its errors and its filter?
#' @inheritParams fitted_model
#' @noRd
has_error_parts <- function(setup) {
  count <- nrow(setup$starts)
  is_flags <- function(x) is.logical(x) && !anyNA(x)
  is_starts <- function(x) identical(dim(x), dim(setup$starts)) && all_from(x, 0, length(x))
  is_sizes <- function(x) {
    is.list(x) && all_from(x[["known"]], 0, count) && rlang::is_character(x[["term"]], count)
  }
  is_filter <- function(x) {
    is.list(x) && is_starts(x[["starts"]]) && is_starts(x[["start_errors"]]) &&
      is_sizes(x[["process"]]) && is_sizes(x[["observation"]])
  }
  is.list(setup[["sizes"]]) && all(
    is_flags(setup$unknowns[["linear"]]), is_flags(setup$slots[["linear"]]),
    is.numeric(setup$unknowns[["prior"]]) && isTRUE(all(setup$unknowns$prior > 0)),
    all_from(setup$sizes[["sigma"]], 0, 1), all_from(setup$sizes[["relative"]], 0, count),
    rlang::is_string(setup[["sigma"]]) || is.numeric(setup[["sigma"]]),
    !has_process(setup) || is_filter(setup$filter),
    is.null(setup[["run"]]) || is_run_record(setup$run, is_starts)
  )
}

#' The standard error of each unknown; infinite if nothing bounds it
#' @param fit A checked fit.
#' @noRd
unknown_errors <- function(fit) {
  unknowns <- upgrade(fit)$setup$unknowns
  errors <- log_errors(fit$setup$directions, diag(nrow(unknowns)), fit$sigma)
  ifelse(errors < widest_error | unknowns$prior < Inf, errors, Inf)
}

#' The quantile by which errors are multiplied for an interval
#' @param level Any value.
#' @inheritParams unknown_errors
#' @inheritParams check_fit
#' @noRd
interval_width <- function(fit, level, arg = caller_arg(level), call = caller_env()) {
  check_number(level, above = 0, below = 1, arg = arg, call = call)
  stats::qt((1 + level) / 2, error_freedom(fit))
}

#' The degrees of freedom behind the size of a fit's errors; infinite if they were all given
#' @inheritParams unknown_errors
#' @noRd
error_freedom <- function(fit) {
  if (!has_process(fit$setup)) {
    return(if (is.numeric(fit$setup[["sigma"]])) Inf else max(fit$df, 1))
  }
  # A coefficient's interval can depend on the size of one error alone. That size is known only from
  # its prior and its share of the data, so the degrees of freedom are divided among the sizes.
  1 + max(fit$df, 1) / sum(fit$setup$unknowns$kind %in% c("process", "sigma"))
}

#' @export
coef.trophodyn_fit <- function(object, ...) {
  unknowns <- check_fit(object)$setup$unknowns
  stats::setNames(unknown_values(unknowns), unknowns$term)
}

#' @export
vcov.trophodyn_fit <- function(object, ...) {
  unknowns <- check_fit(object)$setup$unknowns
  root <- object$sigma * object$setup$directions$root * unknown_slopes(unknowns)
  covariance <- tcrossprod(root)
  loose <- unknown_errors(object) == Inf
  covariance[outer(loose, loose, "|")] <- NA
  diag(covariance)[loose] <- Inf
  dimnames(covariance) <- rep(list(unknowns$term), 2)
  covariance
}

#' @rdname predict.trophodyn_fit
#' @export
confint.trophodyn_fit <- function(object, parm = NULL, level = 0.95, ..., method = "quadratic",
                                  threads = NULL) {
  object <- check_fit(object)
  unknowns <- object$setup$unknowns
  check_no_dots(...)
  width <- interval_width(object, level)
  if (is.numeric(parm)) {
    parm <- unknowns$term[check_numbers(parm, min = 1, max = nrow(unknowns), whole = TRUE)]
  }
  if (!is.null(parm)) check_choices(parm, union(unknowns$term, unknowns$parameter))
  asked <- unlist(lapply(parm %||% unknowns$term, function(name) {
    if (name %in% unknowns$term) match(name, unknowns$term) else which(unknowns$parameter == name)
  }))
  ends <- unknowns$x + outer(width * unknown_errors(object), c(-1, 1))
  threads <- check_threads(threads)
  if (check_choice(method, c("quadratic", "profile")) == "profile") {
    ends[asked, ] <- profile_ends(object, asked, width, threads, environment())
  }
  ends <- unknown_values(unknowns, ends)
  ends <- cbind(
    pmax(pmin(ends[, 1], ends[, 2]), unknowns$least),
    pmin(pmax(ends[, 1], ends[, 2]), unknowns$most)
  )
  dimnames(ends) <- list(unknowns$term, paste(format(50 + c(-50, 50) * level, trim = TRUE), "%"))
  ends[asked, , drop = FALSE]
}

#' @export
deviance.trophodyn_fit <- function(object, ...) check_fit(object)$deviance

#' @export
sigma.trophodyn_fit <- function(object, ...) check_fit(object)$sigma

#' @export
nobs.trophodyn_fit <- function(object, ...) sum(!check_fit(object)$data$held_out)

#' @export
df.residual.trophodyn_fit <- function(object, ...) check_fit(object)$df

#' @export
residuals.trophodyn_fit <- function(object, ...) {
  check_no_dots(...)
  check_fit(object)$data$residual[!object$data$held_out]
}

#' @export
fitted.trophodyn_fit <- function(object, ...) check_fit(object)$data$fitted[!object$data$held_out]

#' @rdname predict.trophodyn_fit
#' @method tidy trophodyn_fit
#' @export
tidy.trophodyn_fit <- function(x, conf.level = 0.95, ...) {
  unknowns <- check_fit(x)$setup$unknowns
  interval_width(x, conf.level)
  ends <- unname(stats::confint(x, level = conf.level))
  plain_table(c(unknowns[c("term", "parameter", "species", "other", "series")], list(
    estimate = unknown_values(unknowns),
    std.error = unknown_errors(x) * abs(unknown_slopes(unknowns)),
    conf.low = ends[, 1], conf.high = ends[, 2], determined = unknowns$determined
  )))
}

#' @method glance trophodyn_fit
#' @export
glance.trophodyn_fit <- function(x, ...) {
  likelihood <- stats::logLik(check_fit(x))
  plain_table(list(
    sigma = x$sigma, deviance = x$deviance, logLik = x$log_likelihood, AIC = stats::AIC(likelihood),
    BIC = stats::BIC(likelihood), df.residual = x$df, nobs = stats::nobs(x),
    converged = x$converged,
    undetermined = sum(!x$setup$unknowns$determined),
    skill = utils::tail(x[["skill"]][["skill"]] %||% NA_real_, 1),
    best_skill = utils::tail(x[["skill"]][["best_skill"]] %||% NA_real_, 1)
  ))
}

#' @method augment trophodyn_fit
#' @export
augment.trophodyn_fit <- function(x, ...) {
  check_no_dots(...)
  rows <- check_fit(x)$data
  plain_table(c(
    rows[intersect(
      c("series", "time", "species", "survey", "quantity", "biomass", "held_out"), names(rows)
    )],
    list(.fitted = rows$fitted, .resid = rows$residual)
  ))
}

#' @export
as.data.frame.trophodyn_fit <- function(x, ...) augment.trophodyn_fit(x)

#' @export
summary.trophodyn_fit <- function(object, ...) tidy.trophodyn_fit(object, ...)

#' @export
print.trophodyn_fit <- function(x, ...) {
  table <- tidy.trophodyn_fit(x)
  ends <- paste0("(", three_digits(table$conf.low), " to ", three_digits(table$conf.high), ")")
  source <- if (x$setup$penalty > 0) " by the penalty" else " by the prior"
  ends <- paste0(ends, ifelse(table$determined, "", source))
  lines <- paste(
    format(encodeString(table$term)), format(three_digits(table$estimate), justify = "right"),
    ifelse(table$std.error == Inf, "undetermined", ends)
  )
  print_summary(
    x,
    text_of("Fit of {nrow(table)} coefficient{?s} to {nobs(x)} observations, with 95% intervals"),
    if (!x$converged) "It did not converge.",
    paste0(
      "Errors: ", errors_text(x), "; found from ", best_starts(x), " of ", nrow(x$starts), " starts"
    ),
    if (!is.null(x[["skill"]])) skill_text(x$skill),
    utils::head(lines, 24),
    if (length(lines) > 24) paste("and", length(lines) - 24, "more: see `tidy()`")
  )
}

#' A few words on a fit's errors
#' @inheritParams unknown_errors
#' @noRd
errors_text <- function(fit) {
  if (has_process(fit$setup)) {
    return("in the process and in the observations")
  }
  sizes <- stats::na.omit(fit[["errors"]]$sigma %||% fit$sigma)
  size <- if (count_distinct(sizes) > 1) span_text(sizes) else three_digits(fit$sigma)
  paste0(encodeString(fit$setup$error), ", sigma ", size)
}
