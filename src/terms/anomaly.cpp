// An anomaly of production, to be fitted: it multiplies some values of a parameter. The values of
// `anomaly` are the heights of its ramps.
#include "terms/anomaly.h"

#include <algorithm>
#include <climits>
#include <cmath>
#include <memory>
#include <vector>

#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/drivers.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/term.h"

namespace trophodyn {
namespace {

constexpr const char* kHeights = "own anomaly";

// The integral of a quadratic B-spline: it rises from 0 at 0 to 1 at 3.
double smooth_ramp(double u) {
  const auto cube = [](double x) { return x > 0 ? x * x * x : 0; };
  return u >= 3 ? 1 : (cube(u) - 3 * cube(u - 1) + 3 * cube(u - 2)) / 6;
}

class AnomalyEvaluator final : public Modifier {
 public:
  AnomalyEvaluator(const Ramps& ramps, const Vector& heights) : ramps_(ramps), heights_(heights) {}

  double factor(const State& state, int /*row*/) override {
    if (state.time == time_ && heights_ == used_) return factor_;
    double sum = 0;
    for (int k = 0; k < ramps_.count(); ++k) sum += heights_[k] * ramps_.at(k, state.time);
    time_ = state.time;
    used_ = heights_;
    return factor_ = std::exp(sum);
  }
  std::vector<Sensitivity::Entry> gradient(const State& /*state*/, int /*row*/) override {
    return {};
  }
  double sensitivity(const State& state, int row, const Vector& own, int index) override {
    return &own == &heights_ ? factor(state, row) * ramps_.at(index, state.time) : 0;
  }

  double cost() const override { return 100 + 5.0 * ramps_.count(); }
  void add_flows(const State& /*state*/, Flows& /*out*/) override {}
  // A solver that rests at a steady state would otherwise step over the ramps.
  bool has_switches() const override { return true; }
  double next_switch(double time) const override {
    const double passed = std::floor((time - ramps_.first) / ramps_.interval + 1e-9);
    if (passed >= ramps_.intervals) return kInfinity;
    return ramps_.first + std::max(passed + 1, 0.0) * ramps_.interval;
  }

 private:
  Ramps ramps_;
  const Vector& heights_;
  Vector used_;  // the heights that gave factor_ at time_
  double time_ = kMissing, factor_ = 1;
};

class AnomalyTerm final : public Term {
 public:
  explicit AnomalyTerm(const Settings& settings) : settings_(settings), ramps_(settings) {}

  void declare(Equations& equations) const override {
    Parameter& target = equations.parameter(settings_.text("parameter"));
    target.modified = true;
    settings_.indices("index", static_cast<int>(target.values.size()));
    equations.declare(
        {kHeights, Per::own, 0, -kInfinity, ParameterKind::number, Vector(ramps_.count())});
    Settings::check(static_cast<int>(equations[kHeights].size()) == ramps_.count(), "intervals");
  }

  void describe(const Equations& /*equations*/, Outline& out) const override {
    out.curvature.insert("an anomaly of production");
  }
  Vector periods(const Equations& /*equations*/) const override { return {kInfinity}; }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& selection) const override {
    auto made = std::make_unique<AnomalyEvaluator>(ramps_, part[kHeights]);
    Parameter& target = part.parameter(settings_.text("parameter"));
    made->targets.resize(1);
    for (const int index : settings_.indices("index", INT_MAX)) {
      const int position = selection.position(target.per, index);
      if (position >= 0) made->targets[0].push_back({&target, position});
    }
    return made;
  }

 private:
  Settings settings_;
  Ramps ramps_;
};

const bool anomaly_registered = Registry<Term>::add<AnomalyTerm>("anomaly");

}  // namespace

Ramps::Ramps(const Settings& settings)
    : first(settings.number("first")),
      interval(settings.number("interval")),
      intervals(settings.count("intervals", 1)),
      smooth(settings.flag("smooth")) {
  Settings::check(
      std::isfinite(first) && std::isnormal(interval) && interval > 0 && intervals < 1e6,
      "interval");
}

double Ramps::at(int ramp, double time) const {
  const double u = std::clamp((time - first) / interval, 0.0, static_cast<double>(intervals));
  if (!smooth) return std::clamp(u - ramp, 0.0, 1.0);
  return smooth_ramp(u - ramp + 2) - smooth_ramp(2 - ramp);
}

}  // namespace trophodyn
