// A species whose `forced_biomass` is above 0 is drawn to that biomass, so fast that nothing else
// matters to it. It stays a variable, so every analysis takes the model as it takes any other.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>

#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/term.h"

namespace trophodyn {
namespace {

class ForcedBiomassEvaluator final : public Evaluator {
 public:
  explicit ForcedBiomassEvaluator(const Equations& equations)
      : target_(equations["forced_biomass"]), pull_(equations["forced_biomass_rate"]) {}

  double cost() const override { return static_cast<double>(target_.size()); }

  void add_rates(const State& state, const Rates& out) override {
    for (std::size_t i = 0; i < target_.size(); ++i) {
      if (target_[i] > 0) out.growth[i] += pull_[i] * gap(state, i);
    }
  }

  void add_turnover(const State& /*state*/, const Rates& out) override {
    for (std::size_t i = 0; i < target_.size(); ++i) out.growth[i] += target_[i] > 0 ? pull_[i] : 0;
  }

  void add_flows(const State& /*state*/, Flows& out) override { out.complete = false; }

  void linearise(const State& state, const Vector& stretch, Slopes& out) override {
    for (std::size_t i = 0; i < target_.size(); ++i) {
      if (target_[i] > 0) out.own[i] -= pull_[i] * stretch[i] / std::max(state.biomass[i], kTrace);
    }
  }

  void add_sensitivity(const State& state, const Vector& parameter, int i,
                       Sensitivity& out) override {
    if ((&parameter != &target_ && &parameter != &pull_) || target_[i] == 0) return;
    out.growth.push_back({i, &parameter == &pull_ ? gap(state, i) : pull_[i] / target_[i]});
  }

 private:
  double gap(const State& state, std::size_t i) const {
    return std::log(target_[i] / std::max(state.biomass[i], kTrace));
  }

  const Vector &target_, &pull_;
};

class ForcedBiomassTerm final : public Term {
 public:
  explicit ForcedBiomassTerm(const Settings& /*settings*/) {}

  void declare(Equations& equations) const override {
    equations.declare({"forced_biomass"});
    equations.declare({"forced_biomass_rate", Per::species, 1e4});
  }

  void describe(const Equations& equations, Outline& out) const override {
    out.curvature.insert("a forced biomass");
    const Vector& target = equations["forced_biomass"];
    for (int i = 0; i < equations.size; ++i) out.sustained[i] = out.sustained[i] || target[i] > 0;
  }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& /*selection*/) const override {
    return std::make_unique<ForcedBiomassEvaluator>(part);
  }
};

const bool forced_biomass_registered = Registry<Term>::add<ForcedBiomassTerm>("forced_biomass");

}  // namespace
}  // namespace trophodyn
