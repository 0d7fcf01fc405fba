// In each competing pair, the affected species loses strength times both biomasses.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <vector>

#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/term.h"

namespace trophodyn {
namespace {

class CompetitionEvaluator final : public Evaluator {
 public:
  explicit CompetitionEvaluator(const Equations& equations)
      : count_(equations.count(Per::competition)),
        affected_(equations.affected),
        competitor_(equations.competitor),
        strength_(equations["strength"]) {}

  bool has_rates() const override { return count_ > 0; }
  double cost() const override { return 0.8 * count_; }

  void add_rates(const State& state, const Rates& out) override {
    for (int k = 0; k < count_; ++k) out.growth[affected_[k]] -= pressure(state, k);
  }

  void add_turnover(const State& state, const Rates& out) override {
    for (int k = 0; k < count_; ++k) out.growth[affected_[k]] += std::abs(pressure(state, k));
  }

  void add_gains(const State& state, const Rates& out) override {
    for (int k = 0; k < count_; ++k) out.growth[affected_[k]] += std::max(-pressure(state, k), 0.0);
  }

  void add_flows(const State& state, Flows& out) override {
    for (int k = 0; k < count_; ++k) {
      const double flow = pressure(state, k) * state.biomass[affected_[k]];
      out.rivalries.push_back({affected_[k], competitor_[k], flow});
    }
  }

  void linearise(const State& /*state*/, const Vector& stretch, Slopes& out) override {
    for (int k = 0; k < count_; ++k) {
      out.add_growth(affected_[k], competitor_[k], -strength_[k] * stretch[competitor_[k]]);
    }
  }

  void add_sensitivity(const State& state, const Vector& parameter, int k,
                       Sensitivity& out) override {
    if (&parameter != &strength_) return;
    out.growth.push_back({affected_[k], -state.biomass[competitor_[k]]});
  }

 private:
  double pressure(const State& state, int k) const {
    return strength_[k] * state.biomass[competitor_[k]];
  }

  int count_;
  const std::vector<int>&affected_, &competitor_;
  const Vector& strength_;
};

class CompetitionTerm final : public Term {
 public:
  explicit CompetitionTerm(const Settings& /*settings*/) {}

  void declare(Equations& equations) const override {
    equations.declare({"strength", Per::competition, 0, -kInfinity});
  }

  void describe(const Equations& equations, Outline& out) const override {
    const Vector& strength = equations["strength"];
    for (std::size_t k = 0; k < strength.size(); ++k) {
      if (strength[k] < 0) out.sustained[equations.affected[k]] = true;
    }
  }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& /*selection*/) const override {
    return std::make_unique<CompetitionEvaluator>(part);
  }
};

const bool competition_registered = Registry<Term>::add<CompetitionTerm>("competition");

}  // namespace
}  // namespace trophodyn
