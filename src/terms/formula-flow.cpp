// Flows at the rate of a user's formula, a unit of which changes some variables by fixed amounts.
// There is one flow for each row of the term.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "formula/program.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/term.h"
#include "model/variable.h"
#include "terms/formula.h"

namespace trophodyn {
namespace {

using Depth = StateFormula::Depth;

struct Change {
  int variable;
  double amount;
  bool open = false;
};
using Changes = std::vector<Change>;

class FlowEvaluator final : public Evaluator {
 public:
  FlowEvaluator(StateFormula formula, std::vector<Changes> rows, const Equations& equations,
                bool is_movement)
      : formula_(std::move(formula)),
        rows_(std::move(rows)),
        variables_(equations.variables),
        is_movement_(is_movement) {}

  bool changes_suddenly() const override { return formula_.formula().sudden; }
  double cost() const override { return formula_.cost(); }
  void add_conditions(std::vector<Condition*>& out) override { formula_.add_conditions(out); }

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
      formula_.each_slope(state, [&](int i, double slope) {
        size = std::max(size, std::abs(slope) * state.biomass[i]);
      });
      (change.open ? out.inflow : out.growth)[change.variable] += std::abs(weight) * size;
    });
  }

  void add_gains(const State& state, const Rates& out) override {
    each_change(state, Depth::value, [&](const Change& change, double rate, double weight) {
      (change.open ? out.inflow : out.growth)[change.variable] += std::max(weight * rate, 0.0);
    });
  }

  void add_flows(const State& state, Flows& out) override {
    out.complete = false;
    for (int row = 0; row < row_count(); ++row) add_row_flows(state, row, out);
  }

  void linearise(const State& state, const Vector& stretch, Slopes& out) override {
    each_change(state, Depth::slopes, [&](const Change& change, double rate, double weight) {
      const int i = change.variable;
      formula_.each_slope(state, [&](int column, double slope) {
        const double value = weight * slope * stretch[column];
        change.open ? out.inflow.push_back({i, column, value}) : out.add_growth(i, column, value);
      });
      if (change.open) return;
      const double level = std::max(state.biomass[i], kTrace);
      out.own[i] -= weight * rate * (stretch[i] / level + stretch[i] * variables_[i].bend(level));
    });
  }

  void add_sensitivity(const State& state, const Vector& parameter, int index,
                       Sensitivity& out) override {
    const auto add = [&](const Change& change, double /*rate*/, double weight) {
      const double value = weight * formula_.sensitivity(parameter);
      (change.open ? out.inflow : out.growth).push_back({change.variable, value});
    };
    const auto [first, end] = formula_.rows_reading(parameter, index);
    for (int row = first; row < end; ++row) each_change_of(row, state, Depth::sensitivities, add);
  }

 private:
  int row_count() const { return static_cast<int>(rows_.size()); }

  // Nothing can be taken from a population that is extinct, so the flow then stops.
  bool lacks_source(const State& state, int row, int but_for = -1) const {
    return std::any_of(rows_[row].begin(), rows_[row].end(), [&](const Change& change) {
      return change.amount < 0 && !change.open && change.variable != but_for &&
             state.biomass[change.variable] == 0;
    });
  }

  // Calls visit(change, rate, weight) with the formula evaluated for that change. The rate times
  // the weight is the variable's inflow if it is open, and else its growth.
  template <class Visit>
  void each_change_of(int row, const State& state, Depth depth, const Visit& visit) {
    const bool lacking = lacks_source(state, row);
    double rate = 0;
    bool current = false;
    for (const Change& change : rows_[row]) {
      const int i = change.variable;
      const bool rare = !change.open && state.biomass[i] < kTrace;
      if (rare || !current) rate = formula_.evaluate(state, row, depth, rare ? i : -1);
      current = !rare;
      // A flow from an extinct source is skipped, unless its rate is 0 anyway. Its slopes are then
      // kept, because they tell what would happen if the source came back.
      if (lacking && rate != 0 && lacks_source(state, row, i)) continue;
      const double level = std::max(state.biomass[i], kTrace);
      visit(change, rate, change.amount / (change.open ? 1 : level * variables_[i].slope(level)));
    }
  }

  template <class Visit>
  void each_change(const State& state, Depth depth, const Visit& visit) {
    for (int row = 0; row < row_count(); ++row) each_change_of(row, state, depth, visit);
  }

  void add_row_flows(const State& state, int row, Flows& out);

  StateFormula formula_;
  std::vector<Changes> rows_;
  const std::vector<Variable>& variables_;
  bool is_movement_;
};

// What one variable loses and another gains is a transfer between them, unless it is movement. With
// several of either, each is shared out in proportion to the others' amounts.
void FlowEvaluator::add_row_flows(const State& state, int row, Flows& out) {
  Changes changes;
  for (const Change& change : rows_[row]) {
    if (!variables_[change.variable].is_auxiliary()) changes.push_back(change);
  }
  if (changes.empty() || lacks_source(state, row)) return;
  const double rate = formula_.evaluate(state, row, Depth::slopes);
  const auto elasticity = [&](int i) { return formula_.slope(state, i) * state.biomass[i] / rate; };
  double gains = 0, losses = 0, in_sources = 0;
  for (const Change& change : changes) {
    const double flow = change.amount * rate;
    (flow > 0 ? gains : losses) += std::abs(flow);
    if (flow < 0) in_sources += elasticity(change.variable);
  }
  for (const Change& change : changes) {
    const int i = change.variable;
    const double flow = change.amount * rate;
    if (flow == 0) continue;
    if (gains == 0 || losses == 0 || is_movement_) {
      (flow > 0 ? out.production : out.mortality)[i].add(std::abs(flow), elasticity(i));
    } else if (flow > 0) {
      out.add_feeding(i, flow, in_sources, elasticity(i));
      for (const Change& source : changes) {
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
        formula_(Formula::of_term(settings)),
        is_movement_(settings.has("movement") && settings.flag("movement")) {}

  void declare(Equations& equations) const override {
    formula_.declare(equations, Per::own);
    for (const Changes& row : read_rows(equations.size)) {
      for (const Change& change : row) {
        if (!change.open) continue;
        Variable& variable = equations.variables[change.variable];
        variable.open = !variable.is_auxiliary();
      }
    }
  }

  void describe(const Equations& equations, Outline& out) const override {
    formula_.describe(out);
    if (!settings_.flag("linear")) out.curvature.insert("the term `" + formula_.text + "`");
    const auto is_matter = [&](int i) { return i < equations.species; };
    for (const Changes& row : read_rows(equations.size)) {
      for (const Change& change : row) {
        if (!is_matter(change.variable)) continue;
        // Only a run can tell whether a formula keeps a species alive.
        out.sustained[change.variable] = true;
        if (is_movement_ || change.amount <= 0) continue;
        for (const Change& source : row) {
          if (source.amount >= 0 || !is_matter(source.variable)) continue;
          out.links.push_back({source.variable, change.variable});
        }
      }
    }
  }

  Vector periods(const Equations& equations) const override { return formula_.periods(equations); }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& selection) const override {
    std::vector<Changes> rows;
    for (const Changes& whole : read_rows(selection.whole_size(part))) {
      Changes& kept = rows.emplace_back();
      bool stopped = false;
      for (const Change& change : whole) {
        const int i = selection.position(Per::species, change.variable);
        if (i >= 0) kept.push_back({i, change.amount, part.is_open(i)});
        stopped = stopped || (i < 0 && change.amount < 0);
      }
      if (stopped) kept.clear();
    }
    return std::make_unique<FlowEvaluator>(
        StateFormula(formula_, settings_.numbers("reads"), part, selection), std::move(rows), part,
        is_movement_);
  }

 private:
  // A change is open here if the formula can feed its variable while that is empty.
  std::vector<Changes> read_rows(int size) const {
    const std::vector<int> species = settings_.indices("species", size);
    const int count = static_cast<int>(species.size());
    const Vector& amount = settings_.numbers("amount", count);
    const Vector& feeds_empty = settings_.numbers("feeds_empty", count);
    const std::vector<int> row = formula_.rows_of_entries(settings_, count);
    Settings::check(all_finite(amount), "amount");
    std::vector<Changes> rows(formula_.rows);
    for (int k = 0; k < count; ++k) {
      rows[row[k]].push_back({species[k], amount[k], feeds_empty[k] != 0});
    }
    return rows;
  }

  Settings settings_;
  Formula formula_;
  bool is_movement_;
};

const bool formula_flow_registered = Registry<Term>::add<FormulaFlow>("flow");

}  // namespace
}  // namespace trophodyn
