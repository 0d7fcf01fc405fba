#pragma once

#include <optional>
#include <vector>

#include "core/matrix.h"
#include "core/vector-ops.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "model/layout.h"
#include "model/model.h"
#include "solver/system.h"

namespace trophodyn {

// How one value of a model moves along one tangent, as it does with an unknown of a fit.
struct Influence {
  int tangent;    // from 0
  int parameter;  // its position in the model, or kAmplitude or kPhase
  int index;
  double slope;
};

// A model with its variational equations. The state is the coordinates u of the variables `kept`,
// then `count` tangents v of the same length. Each follows dv/dt = J v, plus the effect of its
// influences on the rates. The model and the layout must outlive the system.
class VariationalSystem final : public System {
 public:
  VariationalSystem(const Model& model, const std::vector<int>& kept, const Layout& layout,
                    int count, const std::vector<Influence>& influences);

  int size() const override { return variables_ * blocks(); }
  int blocks() const override { return count_ + 1; }
  void rates(double time, const double* state, double* out) override;

  // These give the model's Jacobian for each block, and leave out how J v depends on u. Leaving
  // that out costs Newton's method an iteration, and no accuracy.
  void linearise(double time, const double* state) override;
  void jacobian(Matrix& out) override { spare_->jacobian(out); }
  void jacobian_times(const double* direction, double* out) override;
  void jacobian_diagonal(double* out) override;

  double cost() const override;
  double next_switch(double time) const override { return kernel_.next_switch(time); }
  void hold_switches(double time) override;
  void jump(double time, Vector& state) const override { kernel_.jump(time, state); }
  double longest_step() const override { return kernel_.longest_step(); }

  Kernel& kernel() { return kernel_; }
  // By tangent, how its influences move the margin of one of the kernel's conditions.
  Vector margin_slopes(int condition, double time, const double* state) const;

 private:
  // An influence on a value that is still there when only the variables `kept` are selected.
  struct Acting {
    Influence whole;
    int parameter;
    int index;     // among those kept
    double value;  // before forcing and drivers
  };

  bool is_dense() const;
  double value_slope(const Acting& acting, double time) const;
  // Has another kernel of the model hold the switches and conditions that ours does.
  void align(Kernel& other) const;

  const Model& model_;
  std::vector<int> kept_;
  const Layout& layout_;
  Kernel kernel_;
  int variables_, count_;
  std::vector<Acting> acting_;
  // rates() linearises kernel_ at every call, so an implicit step needs a kernel of its own.
  std::optional<Kernel> spare_;
  std::optional<double> held_;
  Matrix slopes_;
  PaddedMatrix padded_;
};

}  // namespace trophodyn
