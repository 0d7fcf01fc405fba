#include "terms/control.h"

#include <algorithm>
#include <climits>
#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "core/error.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "formula/program.h"
#include "model/drivers.h"
#include "model/equations.h"
#include "model/model.h"
#include "model/term.h"
#include "terms/formula.h"

namespace trophodyn {
namespace {

// Until the first decision, the values are left as they are.
class DecisionsEvaluator final : public TimeSeries {
 public:
  DecisionsEvaluator(std::shared_ptr<const Decisions> decisions, std::vector<double*> targets)
      : decisions_(std::move(decisions)), targets_(std::move(targets)) {
    for (const double* target : targets_) own_.push_back(target != nullptr ? *target : 0);
  }

  double cost() const override { return 0; }
  bool is_level() const override { return true; }
  bool has_switches() const override { return true; }
  double next_switch(double time) const override {
    const std::size_t made = made_by(time);
    return made < decisions_->times.size() ? decisions_->times[made] : kInfinity;
  }
  void hold_switches(double time) override {
    // A kernel that goes back to before the first decision must get the model's values again.
    restores_ = restores_ || made_ > 0;
    made_ = made_by(time);
    for (std::size_t k = 0; k < targets_.size() && restores_ && made_ == 0; ++k) {
      if (targets_[k] != nullptr) *targets_[k] = own_[k];
    }
  }

  void set(double /*time*/) override {
    for (std::size_t k = 0; k < targets_.size() && made_ > 0; ++k) {
      if (targets_[k] != nullptr) *targets_[k] = decisions_->applied[made_ - 1][k];
    }
  }

 private:
  std::size_t made_by(double time) const {
    const Vector& times = decisions_->times;
    return std::upper_bound(times.begin(), times.end(), time) - times.begin();
  }

  std::shared_ptr<const Decisions> decisions_;
  std::vector<double*> targets_;  // by entry; null for one that the kernel leaves out
  Vector own_;
  std::size_t made_ = 0;
  bool restores_ = false;
};

// Those of a finished run, so that its model can be worked out at any of its times.
std::shared_ptr<const Decisions> recorded_decisions(const Settings& record, std::size_t entries) {
  auto decisions = std::make_shared<Decisions>();
  decisions->times = record.numbers("times");
  const auto count = static_cast<int>(entries * decisions->times.size());
  const Vector& applied = record.numbers("applied", count);
  for (auto first = applied.begin(); first != applied.end();) {
    const auto end = first + static_cast<std::ptrdiff_t>(entries);
    decisions->applied.emplace_back(std::exchange(first, end), end);
  }
  return decisions;
}

const bool control_registered = Registry<Term>::add<ControlTerm>("control");

}  // namespace

ControlTerm::ControlTerm(const Settings& settings)
    : parameter(settings.text("parameter")),
      indices(settings.indices("index", INT_MAX)),
      from(settings.has("from") ? settings.number("from") : kMissing),
      every(settings.number("every")),
      lag(settings.number("lag")),
      implementation_error(settings.number("implementation_error")),
      formula_(Formula::of_term(settings)),
      rows_(formula_.rows_of_entries(settings, indices.size())),
      last_input_(settings.count("last_input") - 1) {
  for (const double position : settings.numbers("reads")) {
    Settings::check(position >= 0 && position < INT_MAX, "reads");
    reads.push_back(static_cast<int>(position) - 1);
  }
  survey_error = settings.numbers("survey_error", static_cast<int>(reads.size()));
  Settings::check(every > 0 && lag >= 0 && !indices.empty() && !std::isinf(from), "every");
  if (settings.has("record"))
    decisions = recorded_decisions(settings.group("record"), indices.size());
}

void ControlTerm::declare(Equations& equations) const {
  Parameter& target = equations.parameters[equations.position_of(parameter)];
  target.modified = true;
  Settings::check(target.kind == ParameterKind::number, "parameter");
  for (const int index : indices) {
    Settings::check(index < static_cast<int>(target.values.size()), "index");
  }
  for (const int variable : reads) Settings::check(variable < equations.size, "reads");
  formula_.declare(equations, Per::own);
}

void ControlTerm::describe(const Equations& /*equations*/, Outline& out) const {
  out.curvature.insert("a control rule");
}

std::unique_ptr<Evaluator> ControlTerm::bind(Equations& part, const Selection& selection) const {
  Parameter& target = part.parameters[part.position_of(parameter)];
  std::vector<double*> targets;
  for (const int index : indices) {
    const int position = selection.position(target.per, index);
    targets.push_back(position < 0 ? nullptr : &target.values[position]);
  }
  return std::make_unique<DecisionsEvaluator>(
      decisions ? decisions : std::make_shared<const Decisions>(), std::move(targets));
}

double ControlTerm::advice(const Equations& equations, std::size_t entry, const Vector& assessed,
                           double last, double time) const {
  const int row = rows_[entry];
  Machine machine(formula_.program, 1);
  double* const inputs = machine.input(0);
  for (int k = 0; k < formula_.variables; ++k) {
    inputs[k] = k == last_input_ ? last : assessed[row * formula_.variables + k];
  }
  for (int k = 0; k < static_cast<int>(formula_.parameters.size()); ++k) {
    const Vector& values = equations[formula_.parameters[k]];
    inputs[formula_.parameter_input(k)] = values[formula_.by_row[k] != 0 ? row : 0];
  }
  inputs[formula_.time_input()] = time;
  machine.run(1);
  const double value = *machine.output(0);
  if (!std::isfinite(value)) {
    throw Error("The rule `" + formula_.text +
                "` gave no number. It may divide by a biomass of 0.");
  }
  return std::max(value, equations.parameters[equations.position_of(parameter)].least);
}

const ControlTerm* open_control(const Term& term) {
  const auto* const control = dynamic_cast<const ControlTerm*>(&term);
  return control != nullptr && !control->decisions ? control : nullptr;
}

bool has_open_control(const Model& model) {
  return std::any_of(model.terms.begin(), model.terms.end(),
                     [](const auto& term) { return open_control(*term) != nullptr; });
}

}  // namespace trophodyn
