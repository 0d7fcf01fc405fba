#' Chance in runs: environmental and demographic noise
#'
#' [simulate()][simulate.trophodyn_model] and [measure_dynamics()] take both kinds of noise, alone
#' or together. With `replicates` above 1, `summary(runs)` has the risk of extinction by time, and
#' `summary(runs, table = "extinctions")` the times to extinction.
#'
#' # Environmental noise
#'
#' With `environmental` noise \eqn{\sigma}, each biomass changes by a further \eqn{\sigma B \,
#' dW}{sigma B dW}, in Ito's sense. The mean growth rate of biomass is unchanged, and the growth
#' rate of log biomass falls by \eqn{\sigma^2 / 2}{sigma^2 / 2}. [variability()] of the model gives
#' the exact answer for small noise.
#'
#' During each `noise_step`, the noise is a constant addition to growth, and the usual solver
#' follows the model through the step. This method is stable however stiff the model is, and
#' converges as the step shrinks. It smooths fluctuations that are quicker than the step, and a note
#' names the species affected. A species may also touch its `extinction` threshold within a step.
#' Whether it does is drawn at random, with the probability given by a Brownian bridge. Such an
#' extinction is dated at the step's end.
#'
#' With `noise_on`, the noise instead multiplies one rate, such as `"mortality"`, `"growth"`,
#' `"capacity"` or `"intake"`. The factor is lognormal with a mean of 1, and \eqn{\sigma}{sigma} is
#' the standard deviation of its logarithm. You must then give a `correlation_time`, since a rate
#' cannot jump infinitely fast and stay positive. A rate that belongs to a link gets the noise of
#' the link's consumer.
#'
#' # Demographic noise
#'
#' With `demographic = TRUE`, each species is a whole number of individuals: its biomass times
#' `area`, divided by its mass. Masses are converted to the unit of the biomasses if the web states
#' both units.
#' Pools, and species without a mass, stay continuous. If no species has a mass, each individual has
#' a biomass of 1.
#'
#' **Every gain counts as births, and every loss as deaths.**
#'
#' | Births | Deaths |
#' |---|---|
#' | `growth`, before any crowding | crowding, self-limitation and competition |
#' | what is gained from food or nutrients | mortality, predation and harvest |
#' | positive `r`, and positive effects in `A` | negative `r`, and negative effects in `A` |
#' | a term of your own, while it adds biomass | a term of your own, while it removes biomass |
#'
#' So the mean change is that of the model's equations. Metabolism that is part of `mortality`
#' counts as deaths, and the food that pays for it as births. That overstates the noise of animals
#' that respire much and breed slowly, such as fishes. A note gives the birth rate of the rarest
#' species, and birds and mammals get a warning.
#'
#' A species with up to 100 individuals changes by one birth or death at a time, until it passes 200
#' individuals (Gillespie 1977). If all species are that rare, and the rates are steady, the run is
#' exact. A more numerous species follows its equation, plus a normal noise with the variance of its
#' births and deaths. Its numbers are rounded for output. The solver then takes steps in which an
#' individual has, on average, a quarter of a birth or death. Only species of over a million
#' individuals may have more in a step, and their own tiny fluctuations are then understated.
#'
#' A species is extinct at 0 individuals, or at its `extinction` threshold if that is higher. If an
#' event leaves a fraction of an individual, the number is rounded up or down at random. The
#' reported catch is the catch expected from the biomasses.
#'
#' Environmental noise on growth also acts through births and deaths. When it is strong and quick,
#' it adds to their number, and so exaggerates the demographic noise. `noise_on` does not have that
#' fault.
#'
#' @references Gillespie, D. T. (1977) Exact stochastic simulation of coupled chemical reactions.
#'   *Journal of Physical Chemistry* 81, 2340-2361.
#' @examples
#' web <- foodweb(
#'   data.frame(resource = "hare", consumer = "lynx"),
#'   data.frame(species = c("hare", "lynx"), mass = c(1.5, 10))
#' )
#' model <- flow_model(
#'   web,
#'   capacity = 100, intake = 0.02, efficiency = 0.3, mortality = 0.3, initial = 30
#' )
#' autoplot(simulate(model, seed = 1, demographic = TRUE, area = 20))
#'
#' runs <- simulate(model, 200, seed = 1, demographic = TRUE, area = 5, threads = 1)
#' summary(runs, table = "extinctions")
#'
#' model |>
#'   simulate(seed = 1, environmental = 0.3, noise_on = "mortality", correlation_time = 5) |>
#'   autoplot()
#' @name chance
#' @aliases noise demographic stochastic
NULL

#' What a run is given for chance and rewiring, beside the environmental noise
#' @param model A checked model.
#' @param demography List from `check_demographic()`, or `NULL`.
#' @param rewiring Any value.
#' @param start Numeric vector by variable, or `NULL`.
#' @param noise List from `noise_settings()`, or `NULL`.
#' @param times Numeric vector.
#' @inheritParams refuse
#' @noRd
chance_request <- function(model, demography, rewiring, start, noise, times, call = caller_env()) {
  request <- c(
    rewiring_request(rewiring, model, call),
    demography_request(demography, model, start, times[1], call)
  )
  request <- Filter(Negate(is.null), request)
  if (!is.null(demography) && !is.null(noise) && is.null(noise[["rate"]])) {
    # The mean size of the noise on growth, over one step or over its own correlation time.
    shocks <- noise$strength * sqrt(2 / pi / max(noise$step, 2 * noise$correlation_time))
    individual <- request$demography$individual
    count <- (start %||% usual_state(model))[seq_along(individual)] / individual
    swamped <- model$species$species[which(shocks > noise$turnover & count < 1e3)]
    if (length(swamped) > 0) {
      warn(c(
        "The {.arg environmental} noise adds more births and deaths than {.val {few(swamped)}}
         {?has/have} otherwise, so the demographic noise is too strong.",
        i = "Put it on a rate with {.arg noise_on}, or give it a longer {.arg correlation_time}."
      ))
    }
  }
  request[!duplicated(names(request))]
}
