// A control rule: at set times, some values of a parameter are set to a user's formula of the
// assessed biomasses. run/control.h makes those decisions, and this term holds the values to them.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "core/settings.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/model.h"
#include "model/term.h"
#include "terms/formula.h"

namespace trophodyn {

// What a rule advised and what was then done, by decision and then by the rule's entry.
struct Decisions {
  Vector times;
  std::vector<Vector> advised, applied;
};

class ControlTerm final : public Term {
 public:
  explicit ControlTerm(const Settings& settings);

  void declare(Equations& equations) const override;
  void describe(const Equations& equations, Outline& out) const override;
  Vector periods(const Equations& /*equations*/) const override { return {kInfinity}; }
  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& selection) const override;

  // The formula's value for one entry. `assessed` has a value for each of the `reads`, and `last`
  // is the earlier advice.
  double advice(const Equations& equations, std::size_t entry, const Vector& assessed, double last,
                double time) const;
  bool reads_last() const { return last_input_ >= 0; }

  std::string parameter;
  std::vector<int> indices;  // by entry
  std::vector<int> reads;    // variables, by row of the formula; -1 for none
  Vector survey_error;       // like `reads`
  double from;               // NaN for the start of the run
  double every, lag, implementation_error;
  // Null until a run starts to make decisions. The run adds to them as it goes.
  std::shared_ptr<const Decisions> decisions;

 private:
  Formula formula_;
  std::vector<int> rows_;  // by entry
  int last_input_;
};

// The term as a rule whose decisions are yet to be made, or null.
const ControlTerm* open_control(const Term& term);
bool has_open_control(const Model& model);

}  // namespace trophodyn
