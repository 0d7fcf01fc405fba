// Dead matter. Routes take shares of a species' mortality and self-limitation to the pools, and
// shares of a pool's outflow to other pools.
#include <memory>
#include <utility>
#include <vector>

#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/term.h"
#include "terms/routes.h"
#include "terms/self-limitation.h"

namespace trophodyn {
namespace {

class RecyclingEvaluator final : public Evaluator {
 public:
  RecyclingEvaluator(const Equations& equations, std::vector<Route> routes)
      : mortality_(equations["mortality"]),
        limitation_(equations),
        outflow_(equations["outflow"]),
        routes_(std::move(routes)) {}

  bool reads(const Vector& parameter) const override {
    return &parameter == &mortality_ || &parameter == &limitation_.strength;
  }
  double cost() const override { return 2.0 * static_cast<double>(routes_.size()); }

  void add_rates(const State& state, const Rates& out) override {
    for (const auto& [i, pool, share] : routes_) {
      const double rate = mortality_[i] + outflow_[i] + limitation_.rate(state, i);
      out.inflow[pool] += share * rate * state.biomass[i];
    }
  }

  void add_turnover(const State& state, const Rates& out) override { add_rates(state, out); }

  void add_flows(const State& state, Flows& out) override {
    out.inert_pools = true;
    for (const auto& [i, pool, share] : routes_) {
      const double stock = share * state.biomass[i];
      out.returns.push_back(
          {i, pool, 0, stock * (mortality_[i] + limitation_.rate(state, i)), stock * outflow_[i]});
    }
  }

  void linearise(const State& state, const Vector& stretch, Slopes& out) override {
    for (const auto& [i, pool, share] : routes_) {
      const double slope =
          mortality_[i] + outflow_[i] + limitation_.exponent[i] * limitation_.rate(state, i);
      out.inflow.push_back({pool, i, share * slope * stretch[i]});
    }
  }

  void add_sensitivity(const State& state, const Vector& parameter, int index,
                       Sensitivity& out) override {
    if (!reads(parameter) && &parameter != &outflow_) return;
    const double biomass = state.biomass[index];
    const double loss =
        &parameter == &limitation_.strength ? biomass * limitation_.density(state, index) : biomass;
    for (const auto& [i, pool, share] : routes_) {
      if (i == index) out.inflow.push_back({pool, share * loss});
    }
  }

 private:
  const Vector& mortality_;
  SelfLimitation limitation_;
  const Vector& outflow_;
  std::vector<Route> routes_;
};

// It goes with the terms "losses" and "pool", whose parameters it reads.
class RecyclingTerm final : public Term {
 public:
  explicit RecyclingTerm(const Settings& settings) : routes_(settings) {}

  void declare(Equations& equations) const override { routes_.declare(equations); }
  void describe(const Equations& /*equations*/, Outline& /*out*/) const override {}

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& selection) const override {
    return std::make_unique<RecyclingEvaluator>(part, routes_.among(part, selection));
  }

 private:
  Routes routes_;
};

const bool recycling_registered = Registry<Term>::add<RecyclingTerm>("recycling");

}  // namespace
}  // namespace trophodyn
