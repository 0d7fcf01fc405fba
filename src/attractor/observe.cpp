#include "attractor/observe.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

#include "attractor/peaks.h"
#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/random.h"
#include "core/vector.h"
#include "model/layout.h"
#include "model/model.h"
#include "model/variational.h"
#include "run/open-variables.h"
#include "run/simulate.h"
#include "solver/crossing.h"
#include "solver/integrator.h"

namespace trophodyn {
namespace {

// The solver's tolerance is absolute, so displacements are kept near unit length. Rescaling them
// restarts the solver, so it waits until one has changed by this logarithm.
constexpr double kLargestStretch = 4;

class Observer {
 public:
  Observer(const Model& model, const RunSettings& run, const ObserveSettings& settings,
           RunPosition& position, Layout layout)
      : run_(run),
        settings_(settings),
        position_(position),
        layout_(std::move(layout)),
        integrator_(run.control) {
    for (int i = 0; i < model.size; ++i) {
      if (position.log_biomass[i] == -kInfinity && !model.is_open(i)) continue;
      if (!model.is_constant(i)) moving_.push_back(static_cast<int>(present_.size()));
      present_.push_back(i);
    }
    shares_only_ = model.replicator;
    size_ = static_cast<int>(present_.size());
    const int dimension = static_cast<int>(moving_.size()) - (shares_only_ ? 1 : 0);
    count_ = std::max(0, std::min(settings.exponents, dimension));
    system_ = std::make_unique<VariationalSystem>(model, present_, layout_, count_);
    system_->watch_sudden_changes(settings.interval);
    banked_ = Vector(count_);
    floors_ = Vector(system_->size(), -kInfinity);
    for (const int k : moving_) {
      const int i = present_[k];
      floors_[k] = layout_.floor(i, run.extinction[i]);
      result_.species.push_back(i);
      result_.peaks.emplace_back(k, layout_.coordinate(i, position.log_biomass[i]),
                                 settings.prominence);
    }
    result_.layout = layout_;
    result_.resolution = run.control.resolution();
    result_.start = position.time;
    result_.interval = settings.interval;
    result_.samples = Matrix(settings.intervals + 1, static_cast<int>(moving_.size()));
    result_.stretch = Matrix(settings.intervals + 1, count_);
  }

  Observation run(const Interrupt& interrupt) {
    if (moving_.empty()) return std::move(result_);
    state_ = first_state();
    orthonormalise();
    integrator_.start(*system_, position_.time, state_);
    record(0);
    const double end = sample_time(settings_.intervals);
    for (int next = 1; next <= settings_.intervals;) {
      interrupt();
      if (integrator_.step(end) != StepOutcome::taken) return finish(Ending::failed);
      if (const auto crossing = first_crossing(integrator_, floors_, kInfinity)) {
        if (layout_.is_open(present_[crossing->component])) return finish(Ending::failed);
        integrator_.interpolate(crossing->time, state_);
        state_[crossing->component] = -kInfinity;
        leave(crossing->time);
        return finish(Ending::extinction);
      }
      for (PeakFinder& finder : result_.peaks) finder.follow(integrator_, state_);
      for (; next <= settings_.intervals && sample_time(next) <= integrator_.time(); ++next) {
        integrator_.interpolate(sample_time(next), state_);
        record(next);
      }
      state_ = integrator_.state();
      const double highest = *std::max_element(state_.begin(), state_.begin() + size_);
      if (highest > std::log(run_.divergence)) return finish(Ending::diverged);
      rescale_if_needed();
    }
    leave(end);
    position_.displacements.assign(state_.begin() + size_, state_.end());
    return std::move(result_);
  }

 private:
  double sample_time(int sample) const { return result_.start + sample * settings_.interval; }

  // A fixed stream gives directions that favour no species and are the same in every run.
  Vector first_state() const {
    Vector state;
    for (const int i : present_) state.push_back(layout_.coordinate(i, position_.log_biomass[i]));
    state.insert(state.end(), position_.displacements.begin(), position_.displacements.end());
    state.resize(system_->size());
    if (!position_.displacements.empty()) return state;
    Random random(0, 0);
    for (int at = size_; at < system_->size(); at += size_) {
      for (const int k : moving_) state[at + k] = random.normal();
    }
    return state;
  }

  // Gram and Schmidt's method on the displacements in `state_`, leaving log lengths in `lengths_`.
  void orthonormalise() {
    lengths_.clear();
    const auto first = state_.begin() + size_;
    for (auto own = first; own != state_.end(); own += size_) {
      const auto own_end = own + size_;
      if (shares_only_) {
        // Scaling all biomasses together is no displacement of their shares.
        const double mean = std::accumulate(own, own_end, 0.0) / size_;
        std::for_each(own, own_end, [&](double& value) { value -= mean; });
      }
      for (auto earlier = first; earlier != own; earlier += size_) {
        const double overlap = std::inner_product(own, own_end, earlier, 0.0);
        for (int k = 0; k < size_; ++k) own[k] -= overlap * earlier[k];
      }
      const double length = std::sqrt(std::inner_product(own, own_end, own, 0.0));
      std::for_each(own, own_end, [&](double& value) { value /= length; });
      lengths_.push_back(std::log(length));
    }
  }

  void rescale_if_needed() {
    orthonormalise();
    const auto stretched = [](double length) { return std::abs(length) > kLargestStretch; };
    if (std::none_of(lengths_.begin(), lengths_.end(), stretched)) return;
    for (int c = 0; c < count_; ++c) banked_[c] += lengths_[c];
    integrator_.start(*system_, integrator_.time(), state_);
  }

  void record(int sample) {
    orthonormalise();
    for (int c = 0; c < count_; ++c) result_.stretch(sample, c) = banked_[c] + lengths_[c];
    for (int k = 0; k < result_.samples.cols; ++k) result_.samples(sample, k) = state_[moving_[k]];
  }

  void leave(double time) {
    position_.time = time;
    for (int k = 0; k < size_; ++k) {
      position_.log_biomass[present_[k]] = result_.log_biomass(present_[k], state_[k]);
    }
    position_.displacements.clear();
  }

  Observation finish(Ending ending) {
    result_.ending = ending;
    return std::move(result_);
  }

  const RunSettings& run_;
  const ObserveSettings& settings_;
  RunPosition& position_;
  Layout layout_;
  Integrator integrator_;
  std::unique_ptr<VariationalSystem> system_;
  std::vector<int> present_;  // species
  std::vector<int> moving_;   // positions in `present_`
  bool shares_only_;
  int size_, count_;
  Vector floors_, state_, lengths_, banked_;
  Observation result_;
};

// Weights that fade to 0 at both ends cancel the bounded swings of a regular orbit, which would
// leave a plain mean with an error of one over the duration.
double tapered_slope(const Observation& observation, int column, int from, int to) {
  double sum = 0, weights = 0;
  for (int k = from; k < to; ++k) {
    const double weight = std::pow(std::sin(kPi * (k - from + 0.5) / (to - from)), 2);
    sum += weight * (observation.stretch(k + 1, column) - observation.stretch(k, column));
    weights += weight;
  }
  return sum / weights / observation.interval;
}

}  // namespace

Observation observe(const Model& model, const RunSettings& run, const ObserveSettings& settings,
                    RunPosition& position, const Interrupt& interrupt) {
  Vector biomass = position.log_biomass;
  for (double& value : biomass) value = std::exp(value);
  Observation seen;
  for (const Layout& layout : lasting_layouts(model, run, biomass)) {
    seen = Observer(model, run, settings, position, layout).run(interrupt);
    if (seen.ending != Ending::failed) break;
  }
  return seen;
}

LyapunovExponent lyapunov_exponent(const Observation& observation, int column) {
  constexpr int kBlocks = 8;
  const int intervals = observation.stretch.rows - 1;
  const double value = tapered_slope(observation, column, 0, intervals);
  double squares = 0;
  for (int block = 0; block < kBlocks; ++block) {
    const int from = block * intervals / kBlocks, to = (block + 1) * intervals / kBlocks;
    squares += std::pow(tapered_slope(observation, column, from, to) - value, 2);
  }
  return {value, std::sqrt(squares / (kBlocks * (kBlocks - 1)))};
}

}  // namespace trophodyn
