#include "attractor/search.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "attractor/observe.h"
#include "attractor/regime.h"
#include "core/error.h"
#include "core/interrupt.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "model/model.h"
#include "run/run-settings.h"
#include "run/runner.h"
#include "run/settle.h"
#include "run/simulate.h"

namespace trophodyn {
namespace {

// The times to look and to wait are counted in typical cycles. Chaos and quasi-periodicity need a
// long look, since transients mimic both.
constexpr double kFirstLook = 64;
constexpr double kLongLook = 512;
constexpr double kLongestWait = 8192;
constexpr int kUnforcedSamples = 2048;

// A run that starts on an unstable steady state would stay there, so any steady start is displaced.
RunPosition first_position(const Model& model, const RunSettings& run, double time) {
  Vector biomass = run.initial;
  if (largest_imbalance(model, biomass, time) < 1e-6) displace(model, biomass);
  return {time, logarithms(biomass), {}};
}

// Simulates for at least `duration`, to a time at which a sample is due.
RunStatus discard(const Model& model, const AttractorSettings& settings, double duration,
                  RunPosition& position, const Interrupt& interrupt) {
  double end = position.time + duration;
  if (const double period = settings.forcing_period; period > 0) {
    end = (std::ceil(end / period - settings.phase - 1e-9) + settings.phase) * period;
  }
  RunSettings run = settings.run;
  run.times = {position.time};
  if (end > position.time) run.times.push_back(end);
  run.initial = exponentials(position.log_biomass);
  const Run result = simulate(model, run, interrupt);
  position.time = result.end_time;
  position.displacements.clear();
  position.log_biomass = logarithms(result.final_biomass);
  return result.status;
}

ObserveSettings sampling(const AttractorSettings& settings, double duration) {
  const double period = settings.forcing_period;
  const double intervals =
      period > 0 ? std::max(8.0, std::ceil(duration / period - 1e-9)) : kUnforcedSamples;
  require(intervals < 1e8, "The duration holds too many cycles of forcing. Shorten it.");
  return {period > 0 ? period : duration / intervals, static_cast<int>(intervals),
          settings.exponents, settings.tolerance};
}

// A species far slower than the rest may only seem to rest.
bool is_balanced(const Model& model, const RunPosition& position, double tolerance) {
  return largest_imbalance(model, exponentials(position.log_biomass), position.time) <
         10 * tolerance;
}

}  // namespace

double typical_cycle(const Model& model, const Vector& biomass, double forcing_period) {
  if (forcing_period > 0) return forcing_period;
  const Vector turnover = Kernel(model).pace(0, biomass);
  double sum = 0, count = 0;
  for (const int i : present_species(biomass)) {
    if (model.is_constant(i) || !(turnover[i] > 0 && turnover[i] < kInfinity)) continue;
    sum += std::log(turnover[i]);
    ++count;
  }
  return count == 0 ? 1 : 2 * kPi / std::exp(sum / count);
}

Attractor find_attractor(const Model& model, const AttractorSettings& settings,
                         const Interrupt& interrupt) {
  const double cycle = typical_cycle(model, settings.run.initial, settings.forcing_period);
  const bool adaptive = settings.duration < 0;
  const bool stroboscopic = settings.forcing_period > 0 && model.longest_period() > 0;
  double duration = adaptive ? kFirstLook * cycle : settings.duration;
  double wait = kFirstLook, exponent = kInfinity;
  const double usual_transient = (adaptive ? kFirstLook : kLongLook) * cycle;
  const double transient = settings.transient < 0 ? usual_transient : settings.transient;

  Attractor found{{}, {}, first_position(model, settings.run, settings.start)};
  const auto stopped = [&](RunStatus status) {
    const Regime regime = status == RunStatus::diverged ? Regime::diverged : Regime::failed;
    return Attractor{{regime}, {}, found.end};
  };
  RunStatus status = discard(model, settings, transient, found.end, interrupt);
  while (status == RunStatus::completed) {
    found.observation =
        observe(model, settings.run, sampling(settings, duration), found.end, interrupt);
    const Ending ending = found.observation.ending;
    if (ending != Ending::completed) {
      // The plain run also tells growth to infinity in finite time from a failure of the solver.
      const bool recovers = ending == Ending::extinction;
      status = discard(model, settings, recovers && !adaptive ? transient : duration, found.end,
                       interrupt);
      if (recovers) continue;
      return stopped(ending == Ending::diverged ? RunStatus::diverged : status);
    }
    found.verdict = classify_regime(found.observation, stroboscopic, settings.tolerance);
    Regime& regime = found.verdict.regime;
    if (regime == Regime::steady && !is_balanced(model, found.end, settings.tolerance)) {
      regime = Regime::unresolved;
    }
    found.verdict.neutral =
        regime == Regime::quasi_periodic || (regime == Regime::periodic && !stroboscopic);
    if (!adaptive || found.observation.stretch.cols == 0) return found;
    const double earlier = std::exchange(exponent, lyapunov_exponent(found.observation, 0).value);
    if (regime == Regime::unresolved) {
      if (wait >= kLongestWait) return found;
      // Most of the extra time is spent unobserved, because observing needs the variational
      // equations and costs five times as much.
      wait *= 2;
      duration = std::max(duration, wait * cycle / 4);
      exponent = kInfinity;
      status = discard(model, settings, wait * cycle, found.end, interrupt);
    } else if (regime == Regime::chaotic || regime == Regime::quasi_periodic) {
      if (duration >= kLongLook * cycle) return found;
      duration = kLongLook * cycle;
    } else if (earlier < kInfinity) {
      // A regular orbit can be recognised before its Lyapunov exponent has converged, so two
      // observations in a row must agree on the exponent.
      const double allowed = std::max(1e-3 * std::abs(exponent), 0.05 / duration);
      if (std::abs(exponent - earlier) < allowed || duration >= kLongLook * cycle) return found;
      duration *= 2;
    }
  }
  return stopped(status);
}

}  // namespace trophodyn
