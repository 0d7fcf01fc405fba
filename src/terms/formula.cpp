#include "terms/formula.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>

#include "core/settings.h"
#include "core/vector.h"
#include "formula/program.h"
#include "model/equations.h"
#include "model/term.h"

namespace trophodyn {

Formula::Formula(const Settings& settings, int variable_count)
    : text(settings.text("text")),
      sudden(settings.flag("sudden")),
      variables(variable_count),
      parameters(settings.texts("parameters")),
      least(settings.numbers("least", static_cast<int>(parameters.size()))),
      program(std::make_shared<const Program>(settings, time_input() + 1)) {
  Settings::check(static_cast<int>(program->outputs.size()) >= slope_output(time_input()),
                  "operation");
}

void Formula::declare(Equations& equations, Per per) const {
  for (std::size_t k = 0; k < parameters.size(); ++k) {
    const auto named = [&](const Parameter& known) { return known.name == parameters[k]; };
    const auto known =
        std::find_if(equations.parameters.begin(), equations.parameters.end(), named);
    if (known == equations.parameters.end()) {
      equations.declare({parameters[k], per, 0, least[k]});
      continue;
    }
    Settings::check(known->per == per || (per == Per::species && known->per == Per::link),
                    "parameters");
    known->least = std::max(known->least, least[k]);
  }
}

Vector Formula::periods(const Equations& equations) const {
  const int first = slope_output(time_input()), end = static_cast<int>(program->outputs.size());
  if (first == end) return {};
  // The parameters of a response differ between links, and so may its periods.
  const auto per = [&](const std::string& name) {
    return equations.parameters[equations.position_of(name)].per;
  };
  const bool by_link = !parameters.empty() && per(parameters[0]) != Per::model;
  const int cases = by_link ? equations.count(Per::link) : 1;
  Machine machine(program, cases);
  for (std::size_t k = 0; k < parameters.size(); ++k) {
    const Vector& values = equations[parameters[k]];
    const bool by_consumer = per(parameters[k]) == Per::species;
    double* const input = machine.input(parameter_input(static_cast<int>(k)));
    for (int l = 0; l < cases; ++l) input[l] = values[by_consumer ? equations.consumer[l] : l];
  }
  machine.run(end);
  Vector found;
  for (int output = first; output < end; ++output) {
    for (int l = 0; l < cases; ++l) {
      const double period = 2 * kPi / std::abs(machine.output(output)[l]);
      found.push_back(period > 0 ? period : kInfinity);
    }
  }
  return found;
}

void Formula::blame(const State& state, const Parameter* breached) const {
  state.fault.breached = breached;
  state.fault.formula = text;
  state.fault.time = state.time;
  ++state.fault.count;
}

StateFormula::StateFormula(Formula formula, const Vector& reads, const Equations& part,
                           const Selection& selection)
    : formula_(std::move(formula)), machine_(formula_.program, 1) {
  for (const double position : reads) {
    Settings::check(position >= 0 && position <= selection.whole_size(part), "reads");
    const int i = static_cast<int>(position) - 1;
    species_.push_back(i < 0 ? i : selection.position(Per::species, i));
  }
  for (const std::string& name : formula_.parameters) parameters_.push_back(&part[name]);
}

double StateFormula::evaluate(const State& state, Depth depth, int rare) {
  double* const inputs = machine_.input(0);
  const int variables = formula_.variables;
  for (int k = 0; k < variables; ++k) {
    const int i = species_[k];
    inputs[k] = i < 0 ? 0 : i == rare ? std::max(state.biomass[i], kTrace) : state.biomass[i];
  }
  for (std::size_t k = 0; k < parameters_.size(); ++k) inputs[variables + k] = (*parameters_[k])[0];
  inputs[formula_.time_input()] = state.time;
  const int outputs = Formula::slope_output(depth == Depth::value    ? 0
                                            : depth == Depth::slopes ? variables
                                                                     : formula_.time_input());
  const auto run = [&] {
    machine_.run(outputs);
    for (int k = 0; k < outputs; ++k) {
      if (!std::isfinite(*machine_.output(k))) return false;
    }
    return true;
  };
  if (run()) return *machine_.output(0);
  // A result such as 0 / 0 or 0 * log(0) may still have a limit, so the formula is tried again with
  // tiny biomasses in place of 0. An infinite result, as from 1 / 0, has no limit.
  const bool unbounded = std::isinf(*machine_.output(0));
  for (int k = 0; k < variables && !unbounded; ++k) inputs[k] = std::max(inputs[k], kTrace);
  const auto finite = [](double value) { return std::isfinite(value); };
  if (!run() && std::all_of(inputs, inputs + formula_.time_input(), finite)) formula_.blame(state);
  return *machine_.output(0);
}

double StateFormula::slope(int species) {
  double found = 0;
  each_slope([&](int variable, double value) { found += variable == species ? value : 0; });
  return found;
}

bool StateFormula::reads(const Vector& parameter) const {
  return std::find(parameters_.begin(), parameters_.end(), &parameter) != parameters_.end();
}

double StateFormula::sensitivity(const Vector& parameter) {
  const auto k =
      std::find(parameters_.begin(), parameters_.end(), &parameter) - parameters_.begin();
  return *machine_.output(Formula::slope_output(formula_.parameter_input(static_cast<int>(k))));
}

}  // namespace trophodyn
