// Losses in proportion to biomass that are not natural mortality: `harvest`; the `extra_harvest` of
// events, where an event's harvest must be kept apart from `harvest`; net `emigration`; and the
// `accumulation` that a balanced web sets aside.
//
// Routes take shares of all that is caught, by either harvest or as a fixed `catch`, to pools as
// discards. Fishing beyond a species' `discard_limit` is all landed.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/term.h"
#include "terms/routes.h"

namespace trophodyn {
namespace {

constexpr double kNoLimit = 1e100;

class RemovalEvaluator : public Evaluator {
 public:
  RemovalEvaluator(const Vector& rate, bool is_caught) : rate_(rate), is_caught_(is_caught) {}

  void pack(const Packing& out) override {
    for (std::size_t i = 0; i < rate_.size(); ++i) out.own_rate[i] -= rate_[i];
  }
  bool packs(const Vector& parameter) const override { return &parameter == &rate_; }
  bool has_rates() const override { return false; }
  double cost() const override { return 0; }

  void add_rates(const State& /*state*/, const Rates& /*out*/) override {}

  void add_catch(const State& state, double* out) const override {
    for (std::size_t i = 0; is_caught_ && i < rate_.size(); ++i) {
      out[i] += rate_[i] * state.biomass[i];
    }
  }

  void add_turnover(const State& /*state*/, const Rates& out) override {
    for (std::size_t i = 0; i < rate_.size(); ++i) out.growth[i] += std::abs(rate_[i]);
  }

  void add_flows(const State& state, Flows& out) override {
    out.removed.resize(rate_.size());
    for (std::size_t i = 0; i < rate_.size(); ++i) out.removed[i] += rate_[i] * state.biomass[i];
  }

  void linearise(const State& /*state*/, const Vector& /*stretch*/, Slopes& /*out*/) override {}

  void add_sensitivity(const State& /*state*/, const Vector& parameter, int i,
                       Sensitivity& out) override {
    if (&parameter == &rate_) out.growth.push_back({i, -1});
  }

 protected:
  const Vector& rate_;
  bool is_caught_;
};

class DiscardsEvaluator final : public RemovalEvaluator {
 public:
  DiscardsEvaluator(const Equations& equations, std::vector<Route> routes)
      : RemovalEvaluator(equations["harvest"], true),
        limit_(equations["discard_limit"]),
        extra_(equations.has("extra_harvest") ? &equations["extra_harvest"] : nullptr),
        catch_(equations.has("catch") ? &equations["catch"] : nullptr),
        routes_(std::move(routes)) {}

  bool reads(const Vector& parameter) const override { return is_rate(parameter); }
  bool has_rates() const override { return true; }

  void add_rates(const State& state, const Rates& out) override {
    for (const auto& [i, pool, share] : routes_) out.inflow[pool] += share * sorted(state, i);
  }

  void add_turnover(const State& state, const Rates& out) override {
    RemovalEvaluator::add_turnover(state, out);
    add_rates(state, out);
  }

  void add_flows(const State& state, Flows& out) override {
    RemovalEvaluator::add_flows(state, out);
    for (const auto& [i, pool, share] : routes_) {
      out.returns.push_back({i, pool, 0, 0, share * sorted(state, i)});
    }
  }

  void linearise(const State& state, const Vector& stretch, Slopes& out) override {
    for (const auto& [i, pool, share] : routes_) {
      const double slope = is_limited(state, i) ? limit_[i] : rate(i);
      out.inflow.push_back({pool, i, share * slope * stretch[i]});
    }
  }

  void add_sensitivity(const State& state, const Vector& parameter, int index,
                       Sensitivity& out) override {
    RemovalEvaluator::add_sensitivity(state, parameter, index, out);
    for (const auto& [i, pool, share] : routes_) {
      if (i != index || state.biomass[i] == 0) continue;
      const bool limited = is_limited(state, i);
      if (limited ? &parameter == &limit_ : is_rate(parameter)) {
        out.inflow.push_back({pool, share * state.biomass[i]});
      } else if (&parameter == catch_ && !limited) {
        out.inflow.push_back({pool, share});
      }
    }
  }

 private:
  bool is_rate(const Vector& parameter) const {
    return &parameter == &rate_ || &parameter == extra_;
  }
  double rate(int i) const { return rate_[i] + (extra_ != nullptr ? (*extra_)[i] : 0); }
  double caught(const State& state, int i) const {
    const double biomass = state.biomass[i];
    return rate(i) * biomass + (catch_ != nullptr && biomass > 0 ? (*catch_)[i] : 0);
  }
  bool is_limited(const State& state, int i) const {
    return state.biomass[i] > 0 ? caught(state, i) >= limit_[i] * state.biomass[i]
                                : rate(i) >= limit_[i];
  }
  // The part of what is caught from which discards come.
  double sorted(const State& state, int i) const {
    return std::min(caught(state, i), limit_[i] * state.biomass[i]);
  }

  const Vector& limit_;
  const Vector *extra_, *catch_;
  std::vector<Route> routes_;
};

class HarvestTerm final : public Term {
 public:
  explicit HarvestTerm(const Settings& settings) {
    if (settings.has("routes")) routes_.emplace(settings);
  }

  void declare(Equations& equations) const override {
    equations.declare({"harvest"});
    if (!routes_) return;
    routes_->declare(equations);
    equations.declare({"discard_limit", Per::species, kNoLimit});
  }
  void describe(const Equations& /*equations*/, Outline& /*out*/) const override {}

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& selection) const override {
    if (!routes_) return std::make_unique<RemovalEvaluator>(part["harvest"], true);
    return std::make_unique<DiscardsEvaluator>(part, routes_->among(part, selection));
  }

 private:
  std::optional<Routes> routes_;
};

class ExtraHarvestTerm final : public Term {
 public:
  explicit ExtraHarvestTerm(const Settings& /*settings*/) {}

  void declare(Equations& equations) const override { equations.declare({"extra_harvest"}); }
  void describe(const Equations& /*equations*/, Outline& /*out*/) const override {}

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& /*selection*/) const override {
    return std::make_unique<RemovalEvaluator>(part["extra_harvest"], true);
  }
};

// A loss that may be negative, and that nobody catches.
template <const char* const& kName>
class SignedLossTerm final : public Term {
 public:
  explicit SignedLossTerm(const Settings& /*settings*/) {}

  void declare(Equations& equations) const override {
    equations.declare({kName, Per::species, 0, -kInfinity});
  }
  void describe(const Equations& /*equations*/, Outline& /*out*/) const override {}

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& /*selection*/) const override {
    return std::make_unique<RemovalEvaluator>(part[kName], false);
  }
};

constexpr const char* kAccumulation = "accumulation";
constexpr const char* kEmigration = "emigration";

const bool harvest_registered = Registry<Term>::add<HarvestTerm>("harvest") &&
                                Registry<Term>::add<ExtraHarvestTerm>("extra_harvest") &&
                                Registry<Term>::add<SignedLossTerm<kAccumulation>>(kAccumulation) &&
                                Registry<Term>::add<SignedLossTerm<kEmigration>>(kEmigration);

}  // namespace
}  // namespace trophodyn
