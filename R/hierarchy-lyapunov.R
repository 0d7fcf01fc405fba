#' Lyapunov functions along a run
#'
#' Volterra's function of the biomasses \eqn{y} and the [saturated_point()] \eqn{p} is
#' \deqn{V = \sum_i d_i (y_i - p_i \ln y_i),}{V = sum_i d_i (y_i - p_i ln y_i),}
#' where the weights \eqn{d} are those that make the model dissipative, as [saturated_point()]
#' explains. The weights are all 1 if `A` is antisymmetric. \eqn{V} never rises. In an antisymmetric
#' model, \eqn{V} is constant once only the persistent species are left. Its drift then measures the
#' numerical error of a run, even if the run is too chaotic to repeat.
#'
#' Tokita's (2015) function is \eqn{L = \sum_i q_i \ln x_i}{L = sum_i q_i ln x_i}. Here \eqn{x} are
#' the species' shares in the [replicator_form()], and \eqn{q} is their saturated point. \eqn{L} can
#' both rise and fall.
#'
#' @param run A run of a dissipative Lotka-Volterra model, or of its replicator form.
#' @return A data frame of `time`, `volterra` (\eqn{V}) and `tokita` (\eqn{L}), with an `autoplot()`
#'   method. Both functions are infinite once a persistent species is at 0.
#' @inherit hierarchy_recipe references
#' @examples
#' run <- simulate(draw(hierarchy_recipe(10), seed = 1), times = 0:300)
#' autoplot(lyapunov_function(run))
#' @export
lyapunov_function <- function(run) {
  model <- check_lv_run(run)
  logs <- if (model$replicator) logs_from_shares(run) else as.matrix(run, log = TRUE)
  if (model$replicator) model <- model_from_shares(model)
  point <- find_saturation(model)
  check_saturated(point)
  present <- point$biomass > 0
  weighted_logs <- function(weights) drop(logs[, present, drop = FALSE] %*% weights[present])
  values <- data.frame(
    time = run$times,
    volterra = drop(exp(logs) %*% point$weights) - weighted_logs(point$weights * point$biomass),
    tokita = weighted_logs(point$biomass) / (1 + sum(point$biomass)) - log_row_sums(cbind(logs, 0))
  )
  new_table(values, "trophodyn_lyapunov_function")
}

#' @export
autoplot.trophodyn_lyapunov_function <- function(object, ...) {
  check_no_dots(...)
  check_result(
    object, "trophodyn_lyapunov_function", "a result of `lyapunov_function()`",
    numbers = c("time", "volterra", "tokita")
  )
  panels <- c("Volterra's V", "Tokita's L")
  points <- data.frame(
    time = object$time, value = c(object$volterra, object$tokita),
    panel = factor(rep(panels, each = nrow(object)), panels)
  )
  ggplot2::ggplot(points, ggplot2::aes(.data$time, .data$value)) +
    ggplot2::geom_line(colour = plot_colours[["blue"]], na.rm = TRUE) +
    ggplot2::facet_wrap("panel", ncol = 1, scales = "free_y") +
    ggplot2::labs(x = "Time", y = "Value") +
    plot_theme()
}
