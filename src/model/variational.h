#pragma once

#include <optional>
#include <vector>

#include "core/matrix.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "model/layout.h"
#include "model/model.h"
#include "solver/system.h"

namespace trophodyn {

// A model with its variational equations. The state is the coordinates u of the species `kept`,
// then `count` blocks v of the same length, each of which follows dv/dt = J v. The model and the
// layout must outlive the system.
class VariationalSystem : public System {
 public:
  VariationalSystem(const Model& model, const std::vector<int>& kept, const Layout& layout,
                    int count);

  int size() const final { return species_ * blocks(); }
  int blocks() const final { return count_ + 1; }
  void rates(double time, const double* state, double* out) override;

  // These give the model's Jacobian for each block, and leave out how J v depends on u. That costs
  // Newton's method an iteration, and no accuracy.
  void linearise(double time, const double* state) final;
  void jacobian(Matrix& out) final { solver_kernel().jacobian(out); }
  void jacobian_times(const double* direction, double* out) final;
  void jacobian_diagonal(double* out) final;

  double cost() const override { return kernel_.cost() * (count_ + 4); }
  double next_switch(double time) const final { return kernel_.next_switch(time); }
  void hold_switches(double time) final;
  void jump(double time, Vector& state) const final { kernel_.jump(time, state); }
  double longest_step() const final { return kernel_.longest_step(); }
  // Keeps the solver from stepping over a sudden change of a formula, if the model has any.
  void watch_sudden_changes(double longest) {
    if (kernel_.changes_suddenly()) kernel_.limit_step(longest);
  }

 protected:
  // Writes J v for every block, at the point where kernel_ was last linearised.
  virtual void multiply_blocks(const double* state, double* out);

  Kernel kernel_;
  int species_, count_;

 private:
  // rates() linearises kernel_ at every call, so an implicit step needs a kernel of its own.
  Kernel& solver_kernel() { return spare_ ? *spare_ : kernel_; }

  const Model& model_;
  std::vector<int> kept_;
  const Layout& layout_;
  std::optional<Kernel> spare_;
  std::optional<double> held_;
};

}  // namespace trophodyn
