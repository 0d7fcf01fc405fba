#include "attractor/observe.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "attractor/peaks.h"
#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/random.h"
#include "core/vector.h"
#include "model/layout.h"
#include "model/model.h"
#include "run/open-variables.h"
#include "run/run-settings.h"
#include "run/runner.h"
#include "solver/integrator.h"

namespace trophodyn {
namespace {

// The solver's tolerance is absolute, so displacements are kept near unit length. Rescaling them
// restarts the solver, so they are rescaled only once the log length of a displacement has changed
// by this much.
constexpr double kLargestStretch = 4;

class Observer {
 public:
  Observer(const Model& model, RunSettings run, const ObserveSettings& settings,
           RunPosition& position, Layout layout, const Interrupt& interrupt)
      : run_(std::move(run)),
        settings_(settings),
        position_(position),
        shares_only_(model.replicator),
        tangents_{std::move(layout)} {
    for (int i = 0; i < model.size; ++i) {
      if (position.log_biomass[i] == -kInfinity && !model.is_open(i)) continue;
      if (!model.is_constant(i)) {
        result_.species.push_back(i);
        result_.peaks.emplace_back(static_cast<int>(present_.size()),
                                   tangents_.layout.coordinate(i, position.log_biomass[i]),
                                   settings.prominence);
      }
      present_.push_back(i);
    }
    const int moving = static_cast<int>(result_.species.size());
    tangents_.count = std::max(0, std::min(settings.exponents, moving - (shares_only_ ? 1 : 0)));
    tangents_.close_step = settings.interval;
    banked_ = Vector(tangents_.count);
    result_.layout = tangents_.layout;
    result_.resolution = run_.control.resolution();
    result_.start = position.time;
    result_.interval = settings.interval;
    result_.samples = Matrix(settings.intervals + 1, moving);
    result_.stretch = Matrix(settings.intervals + 1, tangents_.count);
    run_.times = {position.time, sample_time(settings.intervals)};
    runner_.emplace(model, run_, position.log_biomass, interrupt, &tangents_);
  }

  Observation run() {
    if (result_.species.empty()) return std::move(result_);
    Runner& runner = *runner_;
    displacements_ = position_.displacements.empty() ? first_directions() : position_.displacements;
    orthonormalise();
    set_tangents();
    record(0);
    runner.on_pass = [&](double /*from*/, double to) {
      if (to < runner.integrator().time()) return;
      for (PeakFinder& finder : result_.peaks) finder.follow(runner.integrator(), scratch_);
    };
    for (int next = 1; next <= settings_.intervals;) {
      if (!runner.move_towards(sample_time(next))) {
        const bool diverged = runner.report().status == RunStatus::diverged;
        return finish(diverged ? Ending::diverged : Ending::failed);
      }
      if (!runner.report().extinctions.empty()) {
        leave();
        return finish(Ending::extinction);
      }
      read_tangents();
      if (runner.time() == sample_time(next)) record(next++);
      if (runner.time() == runner.integrator().time()) rescale_if_needed();
    }
    leave();
    position_.displacements = displacements_;
    return std::move(result_);
  }

 private:
  double sample_time(int sample) const { return result_.start + sample * settings_.interval; }

  // A fixed stream gives directions that favour no species and are the same in every run.
  Vector first_directions() const {
    Random random(0, 0);
    Vector directions;
    for (int c = 0; c < tangents_.count; ++c) {
      for (const int i : present_) {
        directions.push_back(runner_->model().is_constant(i) ? 0 : random.normal());
      }
    }
    return directions;
  }

  void read_tangents() {
    const Matrix& tangents = runner_->tangents();
    auto value = displacements_.begin();
    for (int c = 0; c < tangents_.count; ++c) {
      for (const int i : present_) *value++ = tangents(i, c);
    }
    orthonormalise();
  }

  void set_tangents() {
    auto value = displacements_.begin();
    for (int c = 0; c < tangents_.count; ++c) {
      for (const int i : present_) runner_->set_tangent(i, c, *value++);
    }
    std::fill(lengths_.begin(), lengths_.end(), 0.0);
  }

  // Gram and Schmidt's method on the displacements, leaving their log lengths in `lengths_`.
  void orthonormalise() {
    lengths_.clear();
    const int size = static_cast<int>(present_.size());
    const auto first = displacements_.begin();
    for (auto own = first; own != displacements_.end(); own += size) {
      const auto own_end = own + size;
      if (shares_only_) {
        // Scaling all biomasses together is no displacement of their shares.
        const double mean = std::accumulate(own, own_end, 0.0) / size;
        std::for_each(own, own_end, [&](double& value) { value -= mean; });
      }
      for (auto earlier = first; earlier != own; earlier += size) {
        const double overlap = std::inner_product(own, own_end, earlier, 0.0);
        for (int k = 0; k < size; ++k) own[k] -= overlap * earlier[k];
      }
      const double length = std::sqrt(std::inner_product(own, own_end, own, 0.0));
      std::for_each(own, own_end, [&](double& value) { value /= length; });
      lengths_.push_back(std::log(length));
    }
  }

  void rescale_if_needed() {
    const auto stretched = [](double length) { return std::abs(length) > kLargestStretch; };
    if (std::none_of(lengths_.begin(), lengths_.end(), stretched)) return;
    for (int c = 0; c < tangents_.count; ++c) banked_[c] += lengths_[c];
    set_tangents();
  }

  void record(int sample) {
    for (int c = 0; c < tangents_.count; ++c) result_.stretch(sample, c) = banked_[c] + lengths_[c];
    const Vector& log_biomass = runner_->log_biomass();
    for (int k = 0; k < result_.samples.cols; ++k) {
      const int i = result_.species[k];
      result_.samples(sample, k) = result_.layout.coordinate(i, log_biomass[i]);
    }
  }

  void leave() {
    position_.time = runner_->time();
    for (const int i : present_) {
      const double coordinate = result_.layout.coordinate(i, runner_->log_biomass()[i]);
      position_.log_biomass[i] = result_.log_biomass(i, coordinate);
    }
    position_.displacements.clear();
  }

  Observation finish(Ending ending) {
    result_.ending = ending;
    return std::move(result_);
  }

  RunSettings run_;
  const ObserveSettings& settings_;
  RunPosition& position_;
  bool shares_only_;
  Tangents tangents_;
  std::optional<Runner> runner_;
  std::vector<int> present_;
  Vector displacements_, lengths_, banked_, scratch_;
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
  const Vector biomass = exponentials(position.log_biomass);
  Observation seen;
  for (const Layout& layout : lasting_layouts(model, run, biomass)) {
    seen = Observer(model, run, settings, position, layout, interrupt).run();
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
