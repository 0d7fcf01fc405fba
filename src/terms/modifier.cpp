// Multiplies some values of another term's parameter by a user's formula of the state.
#include <climits>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "formula/program.h"
#include "model/drivers.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/term.h"
#include "terms/formula.h"

namespace trophodyn {
namespace {

class FormulaModifier final : public Modifier {
 public:
  explicit FormulaModifier(StateFormula formula) : formula_(std::move(formula)) {}

  double factor(const State& state, int row) override {
    return formula_.evaluate(state, row, StateFormula::Depth::value);
  }

  std::vector<Sensitivity::Entry> gradient(const State& state, int row) override {
    formula_.evaluate(state, row, StateFormula::Depth::slopes);
    std::vector<Sensitivity::Entry> slopes;
    formula_.each_slope(state, [&](int i, double slope) { slopes.push_back({i, slope}); });
    return slopes;
  }

  double sensitivity(const State& state, int row, const Vector& own, int index) override {
    const auto [first, end] = formula_.rows_reading(own, index);
    if (row < first || row >= end) return 0;
    formula_.evaluate(state, row, StateFormula::Depth::sensitivities);
    return formula_.sensitivity(own);
  }

  void add_conditions(std::vector<Condition*>& out) override { formula_.add_conditions(out); }
  void blame(const State& state, const Parameter& breached) const override {
    formula_.formula().blame(state, &breached);
  }

  bool changes_suddenly() const override { return formula_.formula().sudden; }
  double cost() const override { return formula_.cost() + 100; }
  void add_flows(const State& /*state*/, Flows& out) override { out.complete = false; }

 private:
  StateFormula formula_;
};

class ModifierTerm final : public Term {
 public:
  explicit ModifierTerm(const Settings& settings)
      : settings_(settings), formula_(Formula::of_term(settings)) {}

  void declare(Equations& equations) const override {
    Parameter& target = equations.parameter(settings_.text("parameter"));
    target.modified = true;
    Settings::check(target.kind == ParameterKind::number, "parameter");
    indices_within(static_cast<int>(target.values.size()));
    formula_.declare(equations, Per::own);
  }

  void describe(const Equations& equations, Outline& out) const override {
    formula_.describe(out);
    out.curvature.insert("the factor `" + formula_.text + "`");
    const Parameter& target = target_in(equations);
    if (target.per != Per::species) return;
    // A factor that changes sign can turn a loss into a gain.
    for (const int i : indices_within(equations.size)) out.sustained[i] = true;
  }

  Vector periods(const Equations& equations) const override { return formula_.periods(equations); }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& selection) const override {
    const Vector& reads = settings_.numbers("reads");
    auto made = std::make_unique<FormulaModifier>(StateFormula(formula_, reads, part, selection));
    Parameter& target = part.parameter(settings_.text("parameter"));
    made->targets.resize(formula_.rows);
    const std::vector<int> indices = indices_within(INT_MAX);
    const std::vector<int> rows = formula_.rows_of_entries(settings_, indices.size());
    for (std::size_t k = 0; k < indices.size(); ++k) {
      const int position = selection.position(target.per, indices[k]);
      if (position >= 0) made->targets[rows[k]].push_back({&target, position});
    }
    return made;
  }

 private:
  const Parameter& target_in(const Equations& equations) const {
    return equations.parameters[equations.position_of(settings_.text("parameter"))];
  }
  std::vector<int> indices_within(int count) const { return settings_.indices("index", count); }

  Settings settings_;
  Formula formula_;
};

const bool modifier_registered = Registry<Term>::add<ModifierTerm>("modifier");

}  // namespace
}  // namespace trophodyn
