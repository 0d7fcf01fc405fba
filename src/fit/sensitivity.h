#pragma once

#include <optional>
#include <vector>

#include "dynamics/kernel.h"
#include "dynamics/vector-ops.h"

namespace trophodyn {

// How one value of the model moves with one unknown.
struct Influence {
  int block;          // the unknown's, from 0
  int parameter;      // as in a Slot
  int index, column;  // among the species that are kept
  double value;       // before forcing and drivers
  double slope;
};

// A model with its forward sensitivity equations. The state is the coordinates u of the species
// `kept`, then a block s = du/dx for each of `count` unknowns, which follows ds/dt = J s + df/dx.
class SensitivitySystem final : public System {
 public:
  SensitivitySystem(const Model& model, const std::vector<int>& kept, const Layout& layout,
                    int count, std::vector<Influence> influences, double span);

  int size() const override { return species_ * blocks(); }
  int blocks() const override { return count_ + 1; }
  void rates(double time, const double* state, double* out) override;

  // How J s depends on u is left out. That costs Newton's method an iteration, and no accuracy.
  void linearise(double time, const double* state) override;
  void jacobian(Matrix& out) override { solvers().jacobian(out); }
  void jacobian_times(const double* direction, double* out) override;
  void jacobian_diagonal(double* out) override;

  double cost() const override;
  double next_switch(double time) const override { return kernel_.next_switch(time); }
  void hold_switches(double time) override;
  void jump(double time, Vector& state) const override { kernel_.jump(time, state); }
  double longest_step() const override { return kernel_.longest_step(); }

 private:
  // rates() linearises too, so the point of an implicit step needs a kernel of its own.
  Kernel& solvers() { return spare_ ? *spare_ : kernel_; }

  const Model& model_;
  std::vector<int> kept_;
  const Layout& layout_;
  Kernel kernel_;
  std::optional<Kernel> spare_;
  int species_, count_;
  std::vector<Influence> influences_;
  double held_ = 0;
  Matrix slopes_;
  PaddedMatrix padded_;
};

}  // namespace trophodyn
