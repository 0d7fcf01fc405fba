#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "core/settings.h"
#include "core/vector.h"
#include "formula/program.h"
#include "model/equations.h"
#include "model/term.h"
#include "model/variable.h"

namespace trophodyn {

// A formula from compile_formula() in R. Its program's inputs are its variables, its parameters and
// the time. The outputs are its value, its derivatives in the variables and then in the parameters,
// and the angular frequency of each use of the time, which is 0 for one that never repeats.
struct Formula {
  Formula(const Settings& settings, int variable_count, int row_count = 1);
  // The formula of a term whose `reads` name its variables, for each of its rows.
  static Formula of_term(const Settings& term);

  // The row that each of such a term's entries belongs to.
  std::vector<int> rows_of_entries(const Settings& term, std::size_t count) const;

  int parameter_input(int k) const { return variables + k; }
  int time_input() const { return variables + static_cast<int>(parameters.size()); }
  // The output that is the derivative in an input.
  static int slope_output(int input) { return 1 + input; }

  // Declares those of its parameters that no other term has.
  void declare(Equations& equations, Per per) const;
  // Notes in the outline whether the formula jumps with the state.
  void describe(Outline& out) const;
  Vector periods(const Equations& equations) const;
  // Marks some conditions as its own, and adds them to a list.
  void list(std::vector<Condition>& conditions, std::vector<Condition*>& out) const;
  void blame(const State& state, const Parameter* breached = nullptr) const;

  std::string text;
  bool sudden;  // it is more than a low polynomial in sines of the time
  bool jumps;   // it compares some variable with a threshold
  int variables;
  Settings::Texts parameters;
  Vector least;   // by parameter
  int rows;       // the cases that a table has it worked out for
  Vector by_row;  // by parameter: 1 if it has a value for each row
  std::shared_ptr<const Program> program;
};

// A formula in the values of some variables, and in a user's own parameters. Each of its rows reads
// its own variables.
class StateFormula {
 public:
  enum class Depth : std::uint8_t { value, slopes, sensitivities };

  // `reads` are positions in the whole model, from 1, by row. A species that the selection leaves
  // out has no biomass, and nor has position 0, which stands for one that was removed.
  StateFormula(Formula formula, const Vector& reads, const Equations& part,
               const Selection& selection);

  // Works out one row at a state, with the species `rare`, if any, no lower than a trace.
  double evaluate(const State& state, int row, Depth depth, int rare = -1);

  // These read the last evaluation, which must have been deep enough.
  template <class Visit>
  void each_slope(const State& state, const Visit& visit) {
    for (int k = 0; k < formula_.variables; ++k) {
      const int i = read(k);
      if (i < 0) continue;
      visit(i, *machine_.output(Formula::slope_output(k)) * variables_[i].slope(state.biomass[i]));
    }
  }
  double slope(const State& state, int variable);
  double sensitivity(const Vector& parameter);

  const Formula& formula() const { return formula_; }
  // The rows that read one value of a parameter: from the first up to, but not including, the
  // second.
  std::pair<int, int> rows_reading(const Vector& parameter, int index) const;
  void add_conditions(std::vector<Condition*>& out) { formula_.list(conditions_, out); }
  double cost() const { return formula_.rows * (20 + 5.0 * formula_.program->steps_for[0]); }

 private:
  int read(int k) const { return reads_[static_cast<std::size_t>(row_) * formula_.variables + k]; }
  int place_of(const Vector& parameter) const;

  Formula formula_;
  const std::vector<Variable>& variables_;
  std::vector<int> reads_;
  std::vector<const Vector*> parameters_;
  std::vector<Condition> conditions_;
  Machine machine_;
  int row_ = 0;
};

}  // namespace trophodyn
