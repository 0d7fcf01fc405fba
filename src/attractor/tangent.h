#pragma once

#include <vector>

#include "dynamics/kernel.h"

namespace trophodyn {

// A model with its variational equations. The state is the coordinates of the species `kept`, then
// `count` displacements of them, each of which follows dv/dt = J v.
class TangentSystem final : public System {
 public:
  TangentSystem(const Model& model, const std::vector<int>& kept, const Layout& layout, int count);

  int size() const override { return species_ * blocks(); }
  int blocks() const override { return count_ + 1; }
  void rates(double time, const double* state, double* out) override;

  // These give the model's Jacobian for each block, and leave out how J v depends on the state.
  // What is left out is nilpotent, so it costs Newton's method an iteration and no accuracy.
  void linearise(double time, const double* state) override { fixed_.linearise(time, state); }
  void jacobian(Matrix& out) override { fixed_.jacobian(out); }
  void jacobian_times(const double* direction, double* out) override;
  void jacobian_diagonal(double* out) override;

  double cost() const override { return moving_.cost() * (count_ + 4); }
  double next_switch(double time) const override { return moving_.next_switch(time); }
  void hold_switches(double time) override;
  void jump(double time, Vector& state) const override { moving_.jump(time, state); }
  double longest_step() const override { return moving_.longest_step(); }

 private:
  // There are two kernels because rates() linearises at every call, and must not overwrite the
  // linearisation that the implicit solver is using.
  Kernel moving_, fixed_;
  int species_;
  int count_;
};

}  // namespace trophodyn
