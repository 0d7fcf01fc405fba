// A catch that is taken whatever the stock: so much biomass per unit of time, until none is left.
#include <algorithm>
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

class CatchEvaluator final : public Evaluator {
 public:
  explicit CatchEvaluator(const Equations& equations) : catch_(equations["catch"]) {}

  double cost() const override { return static_cast<double>(catch_.size()); }

  void add_rates(const State& state, const Rates& out) override {
    for (std::size_t i = 0; i < catch_.size(); ++i) {
      if (catch_[i] != 0) out.growth[i] -= catch_[i] / stock(state, i);
    }
  }

  void add_turnover(const State& state, const Rates& out) override {
    for (std::size_t i = 0; i < catch_.size(); ++i) out.growth[i] += catch_[i] / stock(state, i);
  }

  void add_catch(const State& state, double* out) const override {
    for (std::size_t i = 0; i < catch_.size(); ++i) out[i] += state.biomass[i] > 0 ? catch_[i] : 0;
  }

  void add_flows(const State& /*state*/, Flows& out) override {
    for (std::size_t i = 0; i < catch_.size(); ++i) out.mortality[i].add(catch_[i], 0);
  }

  void linearise(const State& state, const Vector& stretch, Slopes& out) override {
    for (std::size_t i = 0; i < catch_.size(); ++i) {
      out.own[i] += catch_[i] / stock(state, i) * (stretch[i] / stock(state, i));
    }
  }

  void add_sensitivity(const State& state, const Vector& parameter, int i,
                       Sensitivity& out) override {
    if (&parameter == &catch_) out.growth.push_back({i, -1 / stock(state, i)});
  }

 private:
  static double stock(const State& state, std::size_t i) {
    return std::max(state.biomass[i], kTrace);
  }

  const Vector& catch_;
};

class CatchTerm final : public Term {
 public:
  explicit CatchTerm(const Settings& /*settings*/) {}

  void declare(Equations& equations) const override { equations.declare({"catch"}); }

  void describe(const Equations& /*equations*/, Outline& out) const override {
    out.curvature.insert("a fixed catch");
  }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& /*selection*/) const override {
    return std::make_unique<CatchEvaluator>(part);
  }
};

const bool catch_registered = Registry<Term>::add<CatchTerm>("catch");

}  // namespace
}  // namespace trophodyn
