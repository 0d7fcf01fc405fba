// Jumps in biomass that repeat with a period, such as a yearly cull. As a term, and unlike the
// events of one run, they reach everything that integrates the model: attractors and orbits too.
#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/drivers.h"
#include "model/equations.h"
#include "model/term.h"

namespace trophodyn {
namespace {

// A pulse comes this share of a period early. So a sample at its very time always shows the state
// after it, however that time was rounded.
constexpr double kEarly = 1e-9;

struct Pulse {
  double phase;  // as a share of the period
  Jump jump;
};

class PulsesEvaluator final : public Driver {
 public:
  PulsesEvaluator(std::vector<Pulse> pulses, double period)
      : pulses_(std::move(pulses)), period_(period) {}

  double cost() const override { return 0; }
  bool has_switches() const override { return true; }

  double next_switch(double time) const override {
    double next = kInfinity;
    for (const Pulse& pulse : pulses_) {
      const double cycle = nearest_cycle(pulse, time);
      next = std::min(next, time_of(pulse, time_of(pulse, cycle) > time ? cycle : cycle + 1));
    }
    return next;
  }

  void add_jumps(double time, std::vector<Jump>& out) const override {
    for (const Pulse& pulse : pulses_) {
      if (time_of(pulse, nearest_cycle(pulse, time)) == time) out.push_back(pulse.jump);
    }
  }

 private:
  double nearest_cycle(const Pulse& pulse, double time) const {
    return std::round(time / period_ - pulse.phase);
  }
  double time_of(const Pulse& pulse, double cycle) const {
    return (cycle + (pulse.phase - kEarly)) * period_;
  }

  std::vector<Pulse> pulses_;
  double period_;
};

class PulsesTerm final : public Term {
 public:
  explicit PulsesTerm(const Settings& settings)
      : settings_(settings), period_(settings.number("period")) {
    Settings::check(period_ > 0 && period_ < kInfinity, "period");
  }

  void declare(Equations& equations) const override {
    for (const Pulse& pulse : read(equations.size)) {
      if (pulse.jump.amount > 0) equations.variables[pulse.jump.variable].open = true;
    }
  }

  void describe(const Equations& /*equations*/, Outline& out) const override {
    out.curvature.insert("repeating events");
  }

  Vector periods(const Equations& /*equations*/) const override { return {period_}; }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& selection) const override {
    std::vector<Pulse> kept;
    for (Pulse pulse : read(selection.whole_size(part))) {
      pulse.jump.variable = selection.position(Per::species, pulse.jump.variable);
      if (pulse.jump.variable >= 0) kept.push_back(pulse);
    }
    return std::make_unique<PulsesEvaluator>(std::move(kept), period_);
  }

 private:
  std::vector<Pulse> read(int size) const {
    const std::vector<int> species = settings_.indices("species", size);
    const int count = static_cast<int>(species.size());
    const Vector &phase = settings_.numbers("phase", count),
                 &factor = settings_.numbers("factor", count),
                 &amount = settings_.numbers("added", count);
    std::vector<Pulse> pulses;
    for (int k = 0; k < count; ++k) {
      Settings::check(phase[k] >= 0 && phase[k] < 1 && factor[k] > 0 && amount[k] >= 0, "pulses");
      pulses.push_back({phase[k], {species[k], factor[k], amount[k]}});
    }
    return pulses;
  }

  Settings settings_;
  double period_;
};

const bool pulses_registered = Registry<Term>::add<PulsesTerm>("pulses");

}  // namespace
}  // namespace trophodyn
