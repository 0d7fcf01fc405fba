#include "run/settle.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "core/instruction-set.h"
#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/random.h"
#include "core/scratch.h"
#include "core/vector-ops.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "model/model.h"
#include "run/large-web.h"
#include "run/run-settings.h"
#include "run/runner.h"
#include "run/simulate.h"
#include "run/steady.h"
#include "solver/integrator.h"
#include "solver/rightmost.h"
#include "stability/batch.h"
#include "stability/spectrum.h"

namespace trophodyn {
namespace {

constexpr int kLargestJudged = 1000;  // species, by a dense matrix
constexpr double kStepBudget = 1e6;
constexpr int kMostSpans = 150;
constexpr int kSamples = 512;  // of each span
// A span shows that a motion has stopped changing only if it is this many turnover times of the
// slowest species, and took this many steps. A cheaper span is simply followed by a longer one.
constexpr double kTellingTurnovers = 100;
constexpr double kTellingSteps = 1000;
// Spans that are far too short to tell grow by this factor, and need no samples.
constexpr double kHaste = 32;

bool can_change(const Model& model, const Vector& biomass, int species) {
  return biomass[species] > 0 && !model.is_constant(species);
}

// The slowest and the fastest turnover among the species that can change.
std::pair<double, double> turnover_range(const Model& model, const Outcome& state) {
  const Vector turnover = Kernel(model).pace(state.time, state.biomass);
  double slowest = kInfinity, fastest = 0;
  for (int i = 0; i < model.size; ++i) {
    if (!can_change(model, state.biomass, i) || !(turnover[i] > 0)) continue;
    slowest = std::min(slowest, turnover[i]);
    fastest = std::max(fastest, turnover[i]);
  }
  return {slowest, fastest};
}

// The log biomasses that a species took over some of a run's output.
struct Band {
  double low = kInfinity, high = -kInfinity;

  Band(const Run& run, int species, int from, int to) {
    for (int k = from; k < to; ++k) {
      low = std::min(low, run.log_biomass(k, species));
      high = std::max(high, run.log_biomass(k, species));
    }
  }
  double width() const { return high - low; }
};

// What one span shows of a species' motion.
struct Motion {
  Band band;
  double log_mean;

  // A swing that widens may end in extinction even while the mean stays where it is.
  bool continues(const Motion& earlier) const {
    return std::abs(log_mean - earlier.log_mean) < 0.01 &&
           band.width() < 1.05 * earlier.band.width() + 1e-4;
  }
};

std::vector<Motion> motions(const Run& run, const std::vector<int>& species, double span) {
  std::vector<Motion> found;
  found.reserve(species.size());
  for (const int i : species) {
    const double mean = run.integrals(run.reached - 1, i) / span;
    found.push_back({Band(run, i, 0, run.reached), std::log(mean)});
  }
  return found;
}

// Irregular times, so that no cycle is always seen at the same phase.
Vector sample_times(double start, double span) {
  Vector times{start};
  for (int k = 1; k < kSamples; ++k) {
    const double jitter = 0.9 * std::fmod(0.6180339887498949 * k * k, 1.0);
    times.push_back(start + span * (k + jitter) / kSamples);
  }
  times.push_back(start + span);
  return times;
}

// Marks every species that a moving one affects, directly or not.
void spread_motion(const Matrix& slopes, std::vector<bool>& moves) {
  std::vector<int> open;
  for (int i = 0; i < slopes.rows; ++i) {
    if (moves[i]) open.push_back(i);
  }
  while (!open.empty()) {
    const int cause = open.back();
    open.pop_back();
    for (int i = 0; i < slopes.rows; ++i) {
      if (moves[i] || slopes(i, cause) == 0) continue;
      moves[i] = true;
      open.push_back(i);
    }
  }
}

Rest judge_large(Kernel& kernel, double time, const Vector& state) {
  const Rightmost found = rightmost_eigenvalues(kernel, time, state, 1, [] {});
  if (found.values.empty()) return Rest::unjudged;
  if (found.values[0].real() + found.doubt < 0) return Rest::holding;
  if (found.doubt > 0) return Rest::unjudged;
  return found.verdict == StabilityClass::unstable ? Rest::unstable : Rest::holding;
}

// Finishes a run that is close to a steady state which it will keep, and displaces one that has
// stalled on an unstable state.
bool has_come_to_rest(const Model& model, Vector& biomass, const Interrupt& interrupt) {
  const double period = model.longest_period();
  const bool idle = period < kInfinity && turnover_range(model, {biomass}).second == 0;
  if (idle && largest_imbalance(model, biomass) == 0) return true;
  if (period > 0) return false;
  Vector polished = biomass;
  if (!polish_nearby(model, polished, interrupt)) return false;
  if (judge_rest(model, polished, 1e-9) == Rest::unstable) {
    displace(model, biomass);
    return false;
  }
  biomass = polished;
  return true;
}

// What judge_rest() says, unless the Jacobian of the species that are at rest proves unstable.
struct RestingPart {
  Rest otherwise;
  std::optional<BalancedForm> jacobian = {};
};

RestingPart resting_part(const Model& model, const Vector& biomass, double tolerance, double time) {
  const double period = model.longest_period();
  if (period == kInfinity) return {Rest::moving};
  const std::vector<int> present = model.active(biomass);
  Kernel kernel(model, present);
  const Vector state = select(biomass, present);
  const int size = kernel.size();
  std::vector<bool> moves(size, false);
  for (const double phase : {0.0, 0.137, 0.411, 0.733}) {
    const Vector shares = imbalance(kernel, state, time + phase * period);
    for (int i = 0; i < size; ++i) moves[i] = moves[i] || !(shares[i] <= tolerance);
    if (period == 0) break;
  }
  const auto moving = std::count(moves.begin(), moves.end(), true);
  if (size > kLargestJudged) return {moving == 0 ? judge_large(kernel, time, state) : Rest::moving};
  const Rest otherwise = moving == 0 ? Rest::holding : Rest::moving;
  if (moving == size) return {otherwise};

  Matrix slopes = kernel.growth_slopes(time, state);
  spread_motion(slopes, moves);
  std::vector<int> resting;
  Vector weights(size);
  for (int i = 0; i < size; ++i) {
    if (!moves[i] && can_change(model, biomass, present[i])) resting.push_back(i);
    weights[i] = kernel.weight(i, state[i]);
  }
  for (int j = 0; j < size; ++j) {
    vector_ops().arithmetic(Arithmetic::multiply, &slopes(0, j), weights.data(), &slopes(0, j),
                            size);
  }
  if (static_cast<int>(resting.size()) < size) slopes = select(slopes, resting);
  if (resting.empty() || !all_finite(slopes.values)) return {otherwise};
  return {otherwise, BalancedForm(slopes)};
}

}  // namespace

Rest judge_rest(const Model& model, const Vector& biomass, double tolerance, double time) {
  const auto [otherwise, jacobian] = resting_part(model, biomass, tolerance, time);
  const bool unstable = jacobian && stability_class(*jacobian) == StabilityClass::unstable;
  return unstable ? Rest::unstable : otherwise;
}

std::vector<std::optional<Rest>> judge_equilibria(const std::vector<const Model*>& models,
                                                  double tolerance, const Interrupt& interrupt) {
  std::vector<std::optional<Rest>> verdicts(models.size());
  std::vector<BalancedForm> forms;
  std::vector<std::size_t> owners;
  Scratch scratch;
  for (std::size_t k = 0; k < models.size(); ++k) {
    interrupt();
    // A large matrix would be judged twice, since the lanes do not take it.
    if (!models[k]->equilibrium.empty() && models[k]->size <= kLargestInLanes) {
      auto [otherwise, jacobian] = resting_part(*models[k], models[k]->equilibrium, tolerance, 0);
      verdicts[k] = otherwise;
      if (jacobian) forms.push_back(std::move(*jacobian));
      if (jacobian) owners.push_back(k);
    }
    const bool is_full = static_cast<int>(forms.size()) == lanes_in_use();
    if (forms.empty() || (!is_full && k + 1 < models.size())) continue;
    const auto classes = clear_classes(forms, scratch);
    for (std::size_t lane = 0; lane < forms.size(); ++lane) {
      if (!classes[lane]) verdicts[owners[lane]].reset();
      if (classes[lane] == StabilityClass::unstable) verdicts[owners[lane]] = Rest::unstable;
    }
    forms.clear();
    owners.clear();
  }
  return verdicts;
}

void displace(const Model& model, Vector& biomass, int variant) {
  Random random(0, variant);
  for (int i = 0; i < model.size; ++i) {
    if (!model.is_constant(i)) biomass[i] *= std::exp(random.uniform(-0.01, 0.01));
  }
}

bool seems_settled(const Model& model, const Vector& times, const Run& run) {
  const double end = times.back(), quarter = (end - times.front()) / 4;
  const auto first_from = [&](double time) {
    return static_cast<int>(std::lower_bound(times.begin(), times.end(), time) - times.begin());
  };
  if (!run.extinctions.empty() && run.extinctions.back().time > end - 2 * quarter) return false;
  Kernel kernel(model);
  const Vector shares = imbalance(kernel, run.final_biomass, end);
  const Vector turnover = kernel.pace(end, run.final_biomass);
  for (int i = 0; i < model.size; ++i) {
    if (!can_change(model, run.final_biomass, i) || shares[i] < 1e-6) continue;
    const Band before(run, i, first_from(end - 2 * quarter), first_from(end - quarter));
    const Band after(run, i, first_from(end - quarter), run.reached);
    const double shift = std::max(std::abs(after.low - before.low), after.high - before.high);
    if (turnover[i] * quarter < 1 || shift > 0.01 + 0.2 * before.width()) return false;
  }
  return true;
}

bool is_resting(const Model& model, const Outcome& outcome) {
  return outcome.settled && model.longest_period() == 0 &&
         largest_imbalance(model, outcome.biomass) < 1e-9;
}

Outcome run_to_outcome(const Model& model, RunSettings settings, const Outcome& start,
                       double duration, const Cull& cull, const Interrupt& interrupt) {
  Outcome now{start.biomass, start.time};
  std::optional<Model> changed;
  const auto current = [&]() -> const Model& {
    return settings.rewiring ? changed.emplace(rewired(model, settings, now.biomass)) : model;
  };
  const Rest rest = judge_rest(current(), now.biomass, 1e-6);
  if (rest == Rest::unstable || rest == Rest::unjudged) displace(model, now.biomass);
  const double longest = model.longest_period();
  const double period = longest < kInfinity ? longest : 0;
  const auto run_on = [&](double span, bool is_sampled = true) {
    settings.initial = now.biomass;
    settings.times = is_sampled ? sample_times(now.time, span) : Vector{now.time, now.time + span};
    Run run = simulate(model, settings, interrupt);
    now.biomass = run.final_biomass;
    // Without forcing the rates do not depend on the time, so it is not advanced: small times are
    // more precise.
    if (longest > 0) now.time = run.end_time;
    now.status = run.status;
    if (cull) cull(now.biomass, now.time);
    return run;
  };
  if (duration > 0) {
    run_on(duration);
    now.settled = has_come_to_rest(current(), now.biomass, interrupt);
    return now;
  }

  settings.control.max_steps = std::min(settings.control.max_steps, kStepBudget);
  const double fastest = turnover_range(current(), now).second;
  double span = period > 0 ? period : fastest > 0 ? 10 / fastest : 1;
  std::vector<Motion> earlier;
  int agreements = 0;
  bool is_cheap = longest == 0;  // so far, no span has taken many steps
  for (int round = 0; round < kMostSpans; ++round, span *= 2) {
    if (cull) cull(now.biomass, now.time);
    now.settled = agreements == 2 || has_come_to_rest(current(), now.biomass, interrupt);
    if (now.settled && agreements < 2) now.mean.clear();
    if (now.settled) break;
    const double telling_span = kTellingTurnovers / turnover_range(current(), now).first;
    const bool hastens = is_cheap && 2 * span < telling_span;
    settings.integrals = !hastens;
    const Run run = run_on(span, !hastens);
    if (run.status != RunStatus::completed) {
      if (run.failure == StepOutcome::too_many_steps) now.status = RunStatus::completed;
      break;
    }
    const auto steps = static_cast<double>(run.counts.steps);
    settings.control.max_steps -= steps;
    is_cheap = is_cheap && steps < kTellingSteps;
    if (hastens) {
      for (int k = 2; is_cheap && k < kHaste && 4 * span < telling_span; k *= 2) span *= 2;
      now.mean.clear();
      earlier.clear();
      continue;
    }
    now.mean.resize(model.size);
    for (int i = 0; i < model.size; ++i) now.mean[i] = run.integrals(run.reached - 1, i) / span;
    std::vector<Motion> later = motions(run, present_species(now.biomass), span);
    const bool telling = steps >= kTellingSteps && later.size() == earlier.size() &&
                         span * turnover_range(current(), now).first >= kTellingTurnovers;
    const auto continues = [](const Motion& next, const Motion& last) {
      return next.continues(last);
    };
    const bool agrees =
        telling && std::equal(later.begin(), later.end(), earlier.begin(), continues);
    agreements = agrees ? agreements + 1 : 0;
    earlier = std::move(later);
    // A slow extinction can make the span very long. Once it is over, the span is cut back to what
    // the survivors need.
    if (run.extinctions.empty() || steps < kTellingSteps) continue;
    const double enough =
        std::max(period, kTellingTurnovers / turnover_range(current(), now).first);
    while (enough > 0 && span > 2 * enough) span /= 2;
  }
  return now;
}

}  // namespace trophodyn
