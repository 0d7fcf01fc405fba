// A flow at the rate of a user's formula, a unit of which changes some variables by fixed amounts.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/term.h"
#include "terms/formula.h"

namespace trophodyn {
namespace {

using Depth = StateFormula::Depth;

struct Change {
  int variable;
  double amount;
  bool open;
};

class FlowEvaluator final : public Evaluator {
 public:
  // A change's variable is -1 if it is absent.
  FlowEvaluator(StateFormula formula, const std::vector<Change>& changes)
      : formula_(std::move(formula)) {
    bool stopped = false;
    for (const Change& change : changes) {
      if (change.variable >= 0) changes_.push_back(change);
      stopped = stopped || (change.variable < 0 && change.amount < 0);
    }
    if (stopped) changes_.clear();
  }

  bool changes_suddenly() const override { return formula_.is_sudden(); }
  double cost() const override { return formula_.cost(); }

  void add_rates(const State& state, const Rates& out) override {
    each_change(state, Depth::value, [&](const Change& change, double rate, double weight) {
      (change.open ? out.inflow : out.growth)[change.variable] += weight * rate;
    });
  }

  // A formula such as dispersal is a difference that is 0 at rest, so the size of its parts is
  // estimated from its slopes.
  void add_turnover(const State& state, const Rates& out) override {
    each_change(state, Depth::slopes, [&](const Change& change, double rate, double weight) {
      double size = std::abs(rate);
      formula_.each_slope(
          [&](int i, double slope) { size = std::max(size, std::abs(slope) * state.biomass[i]); });
      (change.open ? out.inflow : out.growth)[change.variable] += std::abs(weight) * size;
    });
  }

  void add_flows(const State& state, Flows& out) override;

  void linearise(const State& state, const Vector& stretch, Slopes& out) override {
    each_change(state, Depth::slopes, [&](const Change& change, double rate, double weight) {
      const int row = change.variable;
      formula_.each_slope([&](int column, double slope) {
        const double value = weight * slope * stretch[column];
        change.open ? out.inflow.push_back({row, column, value})
                    : out.add_growth(row, column, value);
      });
      if (change.open) return;
      out.own[row] -= weight * rate * (stretch[row] / std::max(state.biomass[row], kTrace));
    });
  }

  void add_sensitivity(const State& state, const Vector& parameter, int /*index*/,
                       Sensitivity& out) override {
    if (!formula_.reads(parameter)) return;
    each_change(state, Depth::sensitivities, [&](const Change& change, double, double weight) {
      const double value = weight * formula_.sensitivity(parameter);
      (change.open ? out.inflow : out.growth).push_back({change.variable, value});
    });
  }

 private:
  // Nothing can be taken from a population that is extinct, so the flow then stops.
  bool lacks_source(const State& state, int but_for = -1) const {
    return std::any_of(changes_.begin(), changes_.end(), [&](const Change& change) {
      return change.amount < 0 && !change.open && change.variable != but_for &&
             state.biomass[change.variable] == 0;
    });
  }

  // Calls visit(change, rate, weight) with the formula evaluated for that change. The rate times
  // the weight is the variable's inflow if it is open, and else its growth.
  template <class Visit>
  void each_change(const State& state, Depth depth, const Visit& visit) {
    const bool lacking = lacks_source(state);
    double rate = 0;
    bool current = false;
    for (const Change& change : changes_) {
      const double biomass = state.biomass[change.variable];
      const bool rare = !change.open && biomass < kTrace;
      if (rare || !current) rate = formula_.evaluate(state, depth, rare ? change.variable : -1);
      current = !rare;
      // A flow from an extinct source is skipped, unless its rate is 0 anyway. Its slopes are then
      // kept, because they tell what would happen if the source came back.
      if (lacking && rate != 0 && lacks_source(state, change.variable)) continue;
      visit(change, rate, change.open ? change.amount : change.amount / std::max(biomass, kTrace));
    }
  }

  StateFormula formula_;
  std::vector<Change> changes_;
};

// What one variable loses and another gains is a transfer between them. With several of either,
// each is shared out in proportion to the others' amounts.
void FlowEvaluator::add_flows(const State& state, Flows& out) {
  out.complete = false;
  if (changes_.empty() || lacks_source(state)) return;
  const double rate = formula_.evaluate(state, Depth::slopes);
  const auto elasticity = [&](int i) { return formula_.slope(i) * state.biomass[i] / rate; };
  double gains = 0, losses = 0, in_sources = 0;
  for (const Change& change : changes_) {
    const double flow = change.amount * rate;
    (flow > 0 ? gains : losses) += std::abs(flow);
    if (flow < 0) in_sources += elasticity(change.variable);
  }
  for (const Change& change : changes_) {
    const int i = change.variable;
    const double flow = change.amount * rate;
    if (flow == 0) continue;
    if (gains == 0 || losses == 0) {
      (flow > 0 ? out.production : out.mortality)[i].add(std::abs(flow), elasticity(i));
    } else if (flow > 0) {
      out.add_feeding(i, flow, in_sources, elasticity(i));
      for (const Change& source : changes_) {
        const double taken = -source.amount * rate, share = taken / losses;
        if (taken <= 0) continue;
        out.transfers.push_back({source.variable, i, share, share * flow, taken * flow / gains});
      }
    }
  }
}

class FormulaFlow final : public Term {
 public:
  explicit FormulaFlow(const Settings& settings)
      : settings_(settings),
        formula_(settings.group("formula"), static_cast<int>(settings.numbers("reads").size())),
        amount_(settings.numbers("amount", static_cast<int>(settings.numbers("species").size()))) {
    Settings::check(all_finite(amount_), "amount");
  }

  void declare(Equations& equations) const override {
    formula_.declare(equations, Per::model);
    const std::vector<int> changed = settings_.indices("species", equations.size);
    const Vector& feeds_empty = settings_.numbers("feeds_empty", static_cast<int>(changed.size()));
    for (std::size_t k = 0; k < changed.size(); ++k) {
      if (feeds_empty[k] != 0) equations.open[changed[k]] = true;
    }
  }

  void describe(const Equations& equations, Outline& out) const override {
    if (!settings_.flag("linear")) out.curvature.insert("the term `" + formula_.text + "`");
    const std::vector<int> changed = settings_.indices("species", equations.size);
    for (std::size_t k = 0; k < changed.size(); ++k) {
      // Only a run can tell whether a formula keeps a species alive.
      out.sustained[changed[k]] = true;
      for (std::size_t source = 0; source < changed.size() && amount_[k] > 0; ++source) {
        if (amount_[source] < 0) out.links.push_back({changed[source], changed[k]});
      }
    }
  }

  Vector periods(const Equations& equations) const override { return formula_.periods(equations); }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& selection) const override {
    const int size = selection.whole_size(part);
    std::vector<Change> changes;
    for (const int species : settings_.indices("species", size)) {
      const int i = selection.position(Per::species, species);
      changes.push_back({i, amount_[changes.size()], i >= 0 && part.is_open(i)});
    }
    return std::make_unique<FlowEvaluator>(
        StateFormula(formula_, settings_.numbers("reads"), part, selection), changes);
  }

 private:
  Settings settings_;
  Formula formula_;
  Vector amount_;
};

const bool registered = Registry<Term>::add<FormulaFlow>("flow");

}  // namespace
}  // namespace trophodyn
