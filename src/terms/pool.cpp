// Non-living variables, each of which changes by supply - outflow x.
#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/term.h"
#include "model/variable.h"

namespace trophodyn {
namespace {

class PoolEvaluator final : public Evaluator {
 public:
  explicit PoolEvaluator(const Equations& equations)
      : supply_(equations["supply"]), outflow_(equations["outflow"]) {
    for (int i = 0; i < equations.size; ++i) {
      if (equations.is_pool(i)) pools_.push_back(i);
    }
  }

  double cost() const override { return 30.0 * static_cast<double>(pools_.size()); }

  void add_rates(const State& /*state*/, const Rates& out) override {
    for (const int i : pools_) {
      out.inflow[i] += supply_[i];
      out.growth[i] -= outflow_[i];
    }
  }

  void add_turnover(const State& /*state*/, const Rates& out) override {
    for (const int i : pools_) {
      out.inflow[i] += std::abs(supply_[i]);
      out.growth[i] += std::abs(outflow_[i]);
    }
  }

  void add_flows(const State& state, Flows& out) override {
    for (const int i : pools_) {
      out.production[i].add(supply_[i], 0);
      out.mortality[i].add(outflow_[i] * state.biomass[i], 1);
    }
  }

  // Neither the inflow nor the growth per unit depends on the state.
  void linearise(const State& /*state*/, const Vector& /*stretch*/, Slopes& /*out*/) override {}

  void add_sensitivity(const State& /*state*/, const Vector& parameter, int i,
                       Sensitivity& out) override {
    if (!std::binary_search(pools_.begin(), pools_.end(), i)) return;
    if (&parameter == &supply_) out.inflow.push_back({i, 1});
    if (&parameter == &outflow_) out.growth.push_back({i, -1});
  }

 private:
  const Vector &supply_, &outflow_;
  std::vector<int> pools_;
};

class PoolTerm final : public Term {
 public:
  explicit PoolTerm(const Settings& settings) : settings_(settings) {}

  void declare(Equations& equations) const override {
    equations.declare({"supply"});
    equations.declare({"outflow"});
    for (const int i : settings_.indices("species", equations.size)) {
      equations.variables[i].role = Role::pool;
      equations.variables[i].open = true;
    }
  }

  void describe(const Equations& /*equations*/, Outline& out) const override {
    out.curvature.insert("a pool");
  }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& /*selection*/) const override {
    return std::make_unique<PoolEvaluator>(part);
  }

 private:
  Settings settings_;
};

const bool pool_registered = Registry<Term>::add<PoolTerm>("pool");

}  // namespace
}  // namespace trophodyn
