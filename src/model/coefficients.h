#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "core/vector.h"
#include "model/drivers.h"
#include "model/equations.h"
#include "model/forcing.h"
#include "model/term.h"

namespace trophodyn {

using Evaluators = std::vector<std::unique_ptr<Evaluator>>;

// Keeps a kernel's parameters, and what its terms pack from them, up to date as forcing and drivers
// move them. The equations and the evaluators must outlive this object.
class Coefficients {
 public:
  Coefficients(Equations& equations, const Evaluators& evaluators);

  const double* own_rate() const { return values_.data(); }
  const double* own_slope() const { return values_.data() + size_; }
  bool moves() const { return moves_; }

  // Brings the parameters up to date at a state. Unless `whole` is set, a parameter may be left
  // stale if the rates read only its packed copy.
  void update(const State& state, bool whole) {
    if (moves_) move_parameters(state, whole);
  }
  // The slopes that come from modifiers, once every evaluator is linearised.
  void add_slopes(const State& state, const Vector& stretch, Slopes& out) const;
  // Adds the derivative of the rates in one value of a parameter, including its effects through
  // modifiers and scalings. Every evaluator must be linearised first.
  void add_whole_sensitivity(const State& state, const Vector& parameter, int index,
                             Sensitivity& out) const;

  double next_switch(double time) const;
  void hold_switches(double time);
  double longest_step() const;

 private:
  // One value of a parameter, and the wave or the modifier that multiplies it.
  struct Target {
    double* value;
    double base;
    double amplitude;
    int driver;
    const Parameter* parameter = nullptr;  // of a modifier's target
  };

  void pack();
  void index_forcing(Equations& equations);
  void index_drivers();
  // Adds the derivative of the rates in one value of a parameter, including its effects through
  // scalings but not through modifiers.
  void add_sensitivity(const State& state, const Vector& parameter, int index,
                       Sensitivity& out) const;
  static void apply_waves(const Vector& signals, const std::vector<Target>& targets);
  static void set_forced(const Vector& signals, const std::vector<Target>& targets);
  void move_parameters(const State& state, bool whole);
  void reject_breaches(const State& state);
  void modify(const State& state);

  const Evaluators& evaluators_;
  std::size_t size_;
  Vector values_;
  std::vector<char> stays_packed_;  // by evaluator: nothing that it packs ever moves

  std::vector<Wave> waves_;
  Vector signals_;
  double forced_time_ = kInfinity;
  std::vector<Target> forced_, unpacked_, modified_;
  // If the packed values are linear in the waves' signals, this holds their values with every
  // signal at 0, and then their change per unit of each signal. Otherwise it is empty.
  std::vector<Vector> linear_forcing_;
  std::vector<const double*> linear_rows_;
  Vector linear_factors_;

  bool moves_ = false;
  std::vector<Evaluator*> switching_;
  std::vector<TimeSeries*> series_;
  std::vector<Scaling*> scalings_;
  struct ModifierRow {
    Modifier* modifier;
    int row;
  };
  std::vector<ModifierRow> modifiers_;
  Vector factors_;
  Vector by_factor_;                            // by modified target: d value / d factor
  std::vector<std::vector<int>> co_modifiers_;  // by modified target: the others on its value
};

}  // namespace trophodyn
