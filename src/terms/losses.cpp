// Each species loses mortality B + self_limitation B^limitation_exponent.
#include <cmath>
#include <memory>
#include <vector>

#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/term.h"
#include "terms/self-limitation.h"

namespace trophodyn {
namespace {

class LossesEvaluator final : public Evaluator {
 public:
  explicit LossesEvaluator(const Equations& equations)
      : size_(equations.size), mortality_(equations["mortality"]), limitation_(equations) {
    for (int i = 0; i < size_; ++i) {
      if (limitation_.exponent[i] != 2 && limitation_.strength[i] != 0) curved_.push_back(i);
    }
  }

  void pack(const Packing& out) override {
    for (int i = 0; i < size_; ++i) {
      out.own_rate[i] -= mortality_[i];
      if (limitation_.exponent[i] == 2) out.own_slope[i] -= limitation_.strength[i];
    }
  }
  bool packs(const Vector& parameter) const override {
    return &parameter == &mortality_ || (&parameter == &limitation_.strength && curved_.empty());
  }
  bool has_rates() const override { return !curved_.empty(); }
  double cost() const override { return 0; }

  void add_rates(const State& state, const Rates& out) override {
    for (const int i : curved_) out.growth[i] -= limitation_.rate(state, i);
  }

  void add_turnover(const State& state, const Rates& out) override {
    for (int i = 0; i < size_; ++i) {
      out.growth[i] += std::abs(mortality_[i]) + std::abs(limitation_.rate(state, i));
    }
  }

  void add_flows(const State& state, Flows& out) override {
    for (int i = 0; i < size_; ++i) {
      out.mortality[i].add(mortality_[i] * state.biomass[i], 1);
      out.mortality[i].add(limitation_.rate(state, i) * state.biomass[i], limitation_.exponent[i]);
    }
  }

  void linearise(const State& state, const Vector& stretch, Slopes& out) override {
    for (const int i : curved_) {
      const double power = limitation_.exponent[i] - 1;
      if (power == 0 || stretch[i] == 0) continue;
      out.own[i] -=
          limitation_.strength[i] * power * std::pow(state.biomass[i], power - 1) * stretch[i];
    }
  }

  void add_sensitivity(const State& state, const Vector& parameter, int i,
                       Sensitivity& out) override {
    if (&parameter == &mortality_) out.growth.push_back({i, -1});
    if (&parameter == &limitation_.strength)
      out.growth.push_back({i, -limitation_.density(state, i)});
  }

 private:
  int size_;
  const Vector& mortality_;
  SelfLimitation limitation_;
  std::vector<int> curved_;
};

class LossesTerm final : public Term {
 public:
  explicit LossesTerm(const Settings& /*settings*/) {}

  void declare(Equations& equations) const override {
    equations.declare({"mortality"});
    equations.declare({"self_limitation"});
    equations.declare({"limitation_exponent", Per::species, 2, 1, ParameterKind::exponent});
  }

  void describe(const Equations& equations, Outline& out) const override {
    const Vector& limitation = equations["self_limitation"];
    const Vector& exponent = equations["limitation_exponent"];
    for (int i = 0; i < equations.size; ++i) {
      if (limitation[i] == 0 || exponent[i] == 2) continue;
      out.curvature.insert("power-law mortality");
      out.add_power(i, exponent[i] - 1);
    }
  }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& /*selection*/) const override {
    return std::make_unique<LossesEvaluator>(part);
  }
};

const bool losses_registered = Registry<Term>::add<LossesTerm>("losses");

}  // namespace
}  // namespace trophodyn
