#pragma once

#include <vector>

#include "dynamics/system.h"
#include "dynamics/vector-ops.h"

namespace trophodyn {

// Growth per unit biomass is r + A B, with A(i, j) the effect of j on i. In the replicator form B
// is divided by its sum, and the mean growth so weighted is subtracted from every species'.
struct LotkaVolterra {
  Vector r;
  Matrix a;
  bool replicator = false;
};

LotkaVolterra restrict_to(const LotkaVolterra& model, const std::vector<int>& kept);

class LotkaVolterraKernel final : public Kernel {
 public:
  explicit LotkaVolterraKernel(LotkaVolterra model);

  int size() const override { return model_.a.rows; }
  void rates(double time, const double* state, double* out) override;
  void linearise(double time, const double* state) override;
  void jacobian(Matrix& out) override { out = jacobian_; }
  void jacobian_times(const double* direction, double* out) override;
  void jacobian_diagonal(double* out) override;
  double cost() const override;

  Vector growth(double time, const Vector& biomass) override;
  Vector turnover(double time, const Vector& biomass) override;
  Matrix growth_slopes(double time, const Vector& biomass) override;

 private:
  void evaluate(double* out);

  LotkaVolterra model_;
  Vector biomass_;
  PaddedMatrix a_;
  Matrix jacobian_;
  PaddedMatrix padded_jacobian_;
};

}  // namespace trophodyn
