#pragma once

#include <vector>

#include "core/matrix.h"
#include "model/layout.h"
#include "model/model.h"
#include "model/variational.h"
#include "solver/vector-ops.h"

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
class SensitivitySystem final : public VariationalSystem {
 public:
  SensitivitySystem(const Model& model, const std::vector<int>& kept, const Layout& layout,
                    int count, std::vector<Influence> influences, double span);

  void rates(double time, const double* state, double* out) override;
  double cost() const override;

 private:
  void multiply_blocks(const double* state, double* out) override;

  std::vector<Influence> influences_;
  Matrix slopes_;
  PaddedMatrix padded_;
};

}  // namespace trophodyn
