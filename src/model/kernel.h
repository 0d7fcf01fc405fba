#pragma once

#include <algorithm>
#include <vector>

#include "core/matrix.h"
#include "core/vector.h"
#include "formula/program.h"
#include "model/coefficients.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/layout.h"
#include "model/model.h"
#include "model/term.h"
#include "solver/system.h"

namespace trophodyn {

// The fewest steps in a period, or in a run, whose rates may change suddenly with time.
constexpr double kCloseSteps = 200;

// The sum of a model's terms. It is a System in the coordinates of a Layout, and can also be
// evaluated in biomass itself, where zeros are allowed.
class Kernel final : public System {
 public:
  explicit Kernel(const Model& model) : Kernel(model, Selection(), Layout()) {}
  // A kernel of the variables `kept` alone, in that order. The layout is the whole model's, and is
  // needed only to integrate open variables.
  Kernel(const Model& model, const std::vector<int>& kept, const Layout& layout = {})
      : Kernel(model, Selection(model, kept), layout.of(kept)) {}
  Kernel(const Kernel&) = delete;
  Kernel& operator=(const Kernel&) = delete;

  int size() const override { return equations_.size; }
  void rates(double time, const double* state, double* out) override;
  void linearise(double time, const double* state) override;
  // What rates() gives at the point of linearise(), if nothing has been evaluated since.
  void linearised_rates(double* out) const;
  void jacobian(Matrix& out) override;
  void jacobian_times(const double* direction, double* out) override;
  void jacobian_diagonal(double* out) override;
  double cost() const override { return cost_; }
  double next_switch(double time) const override { return coefficients_.next_switch(time); }
  void hold_switches(double time) override { coefficients_.hold_switches(time); }
  // Entries of `state` after the coordinates are treated as displacements of them, and are carried
  // through the jump too.
  void jump(double time, Vector& state) const override;
  std::vector<Jump> jumps(double time) const;
  double longest_step() const override { return longest_step_; }
  // After linearise(), this adds `factor` times the derivative of rates() in one value of a
  // parameter, as it now stands.
  void add_sensitivity(double time, int parameter, int index, double factor, double* out);

  // A parameter's value at the point last evaluated, after forcing and drivers have changed it.
  double value(int parameter, int index) const {
    return equations_.parameters[parameter].values[index];
  }
  bool changes_suddenly() const { return sudden_; }
  void limit_step(double longest) { longest_step_ = std::min(longest_step_, longest); }

  // Each variable's rate of change divided by its weight(). So for a closed population it is growth
  // per unit biomass, and for one that is absent, its rate of invasion.
  Vector growth(double time, const Vector& biomass);
  // growth() while a solver holds the switches, but without the invasion of absent stocks.
  void held_growth(double time, const double* biomass, double* out);
  // The same state, with each absent stock in the proportions in which it would invade.
  Vector invaders(double time, Vector biomass);
  // The sum of the sizes of the terms of growth(): the scale on which that is large or small.
  Vector turnover(double time, const Vector& biomass);
  // By variable, the biomass that it gains and that it loses in a unit of time. Neither is
  // negative.
  void gains_and_losses(double time, const Vector& biomass, Vector& gains, Vector& losses);
  // d growth[i] / d biomass[j]. The row of an absent population need not be finite.
  Matrix growth_slopes(double time, const Vector& biomass);
  // Makes jacobian(), jacobian_times() and jacobian_diagonal() give the slopes of growth_slopes(),
  // until the next linearisation.
  void linearise_growth(double time, const Vector& biomass) {
    differentiate(load(time, biomass), false);
  }
  // A variable's pace is its turnover per unit biomass. It is 0 for an open variable that is empty.
  Vector pace(double time, const Vector& biomass);
  Flows flows(double time, const Vector& biomass);
  // Each variable's catch per unit of time, followed by any catches that terms itemise.
  Vector catches(double time, const Vector& biomass);
  // A parameter's values at a state, after forcing and drivers have changed them.
  const Vector& values(double time, const Vector& biomass, int parameter);
  // Gives catches() at a point of the solver's last step.
  void catches_at(double time, const double* coordinates, Vector& out);

  // A closed population's biomass; 1 for an open variable.
  double weight(int variable, double biomass) const { return is_open(variable) ? 1 : biomass; }
  bool is_open(int variable) const { return equations_.is_open(variable); }
  bool is_constant(int variable) const { return equations_.is_constant(variable); }
  bool is_pool(int variable) const { return equations_.is_pool(variable); }
  const Layout& layout() const { return layout_; }

  // If growth is own_rate + own_slope * biomass and one term's rates, all with fixed parameters,
  // this is that term. Otherwise it is null.
  const Evaluator* only_term() const;
  const Equations& equations() const { return equations_; }
  const Coefficients& coefficients() const { return coefficients_; }

  // Evaluating the rates brings the conditions' margins up to date.
  const std::vector<Condition*>& conditions() const { return conditions_; }
  const Fault& fault() const { return fault_; }
  // Throws, naming the formula, if one has given something that is not a number.
  void require_no_fault() const;

 private:
  // An open variable's rate is (biomass * growth + inflow) / weight. Its row of the Jacobian is
  // `by_growth` times the slopes of its growth, plus `by_inflow` times the slopes of its inflow,
  // plus `diagonal` on the diagonal.
  struct OpenRow {
    int variable;
    double by_growth = 0, by_inflow = 0, diagonal = 0;
  };

  Kernel(const Model& model, const Selection& selection, Layout layout);

  State load(double time, const Vector& biomass);
  State load_coordinates(double time, const double* coordinates, bool whole);
  void evaluate(const State& state, double* growth);
  void to_coordinates(double* out) const;
  void find_catches(const State& state, Vector& out) const;
  void differentiate(const State& state, bool in_coordinates);

  Equations equations_;
  Layout layout_;
  Evaluators evaluators_;
  Coefficients coefficients_;
  std::vector<Evaluator*> with_rates_;
  std::vector<Condition*> conditions_;
  std::vector<int> constants_;
  std::vector<OpenRow> open_;
  bool sudden_ = false;
  double cost_ = 0;
  double longest_step_;
  Fault fault_;

  Vector biomass_, log_biomass_, inflow_, growth_, stretch_;
  Slopes slopes_;
  Sensitivity found_;
};

// dB/dt, and its derivatives in B. The Jacobian leaves out constant species, since they cannot
// vary.
Vector derivatives(Kernel& kernel, const Vector& biomass, double time = 0);
Matrix jacobian(Kernel& kernel, const Vector& biomass, double time = 0);
// The Jacobian in the variables' values and not their levels. The two differ only for an auxiliary;
// see variable.h. The kernel must be that of the whole model.
Matrix jacobian_in_values(const Model& model, Kernel& kernel, const Vector& biomass,
                          double time = 0);

// Rescales a whole model's Jacobian, so that its inner variables (see variable.h) are in the unit
// of a typical biomass. That leaves the eigenvalues alone, and keeps the allowance for rounding the
// same in any unit of biomass.
void scale_inner(const Model& model, const Vector& biomass, Matrix& jacobian);

// Each variable's net growth as a share of its turnover: 0 at a steady state and for absent
// populations, at most 1, and the same in any unit of time or biomass.
Vector imbalance(Kernel& kernel, const Vector& biomass, double time = 0);
// The largest imbalance() of any variable, for a whole model; infinite if any is not a number.
double largest_imbalance(const Model& model, const Vector& biomass, double time = 0);

}  // namespace trophodyn
