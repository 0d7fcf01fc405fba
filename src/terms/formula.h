#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "core/settings.h"
#include "core/vector.h"
#include "formula/program.h"
#include "model/equations.h"
#include "model/term.h"

namespace trophodyn {

// A formula from compile_formula() in R. Its program's inputs are its variables, its parameters and
// the time. The outputs are its value, its derivatives in the variables and then in the parameters,
// and the angular frequency of each use of the time, which is 0 for one that never repeats.
struct Formula {
  Formula(const Settings& settings, int variable_count);

  int parameter_input(int k) const { return variables + k; }
  int time_input() const { return variables + static_cast<int>(parameters.size()); }
  // The output that is the derivative in an input.
  static int slope_output(int input) { return 1 + input; }

  // Declares those of its parameters that no other term has.
  void declare(Equations& equations, Per per) const;
  Vector periods(const Equations& equations) const;
  void blame(const State& state, const Parameter* breached = nullptr) const;

  std::string text;
  bool sudden;  // it is more than a low polynomial in sines of the time
  int variables;
  Settings::Texts parameters;
  Vector least;  // by parameter
  std::shared_ptr<const Program> program;
};

// A formula in the biomasses of some species, with one value for each parameter.
class StateFormula {
 public:
  enum class Depth : std::uint8_t { value, slopes, sensitivities };

  // `reads` are positions in the whole model, from 1. A species that the selection leaves out has
  // no biomass, and nor has position 0, which stands for one that was removed.
  StateFormula(Formula formula, const Vector& reads, const Equations& part,
               const Selection& selection);

  // Works it out at a state, with the species `rare`, if any, no lower than a trace.
  double evaluate(const State& state, Depth depth, int rare = -1);

  // These read the last evaluation, which must have been deep enough.
  template <class Visit>
  void each_slope(const Visit& visit) {
    for (int k = 0; k < formula_.variables; ++k) {
      if (species_[k] >= 0) visit(species_[k], *machine_.output(Formula::slope_output(k)));
    }
  }
  double slope(int species);
  double sensitivity(const Vector& parameter);

  const Formula& formula() const { return formula_; }
  bool is_sudden() const { return formula_.sudden; }
  bool reads(const Vector& parameter) const;
  double cost() const { return 20 + 5.0 * formula_.program->steps_for[0]; }

 private:
  Formula formula_;
  std::vector<int> species_;
  std::vector<const Vector*> parameters_;
  Machine machine_;
};

}  // namespace trophodyn
