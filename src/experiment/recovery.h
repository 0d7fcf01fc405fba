// How a model recovers from small displacements of a steady state.
#pragma once

#include <vector>

#include "core/column.h"
#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "model/model.h"

namespace trophodyn {

struct SteadyJacobian {
  // The kernel is the whole model's.
  SteadyJacobian(const Model& model, Kernel& kernel, const Vector& biomass);

  Matrix whole;
  std::vector<int> survivors;  // the rows of the pools, and of the species that are present
  std::vector<int> inner;
  std::vector<int> variables;  // the model's variable for each of the survivors

  bool has_absent() const { return static_cast<int>(survivors.size()) < whole.rows; }
  Matrix of_survivors() const { return select(whole, survivors); }
  // outer_among() gives the positions within `rows` of the variables that are not inner (see
  // model/variable.h). outer() gives their positions among all the rows.
  std::vector<int> outer_among(const std::vector<int>& rows) const;
  std::vector<int> outer() const;
};

// The measures of Neubert and Caswell (1997) for the survivors. Only the reactivity is known unless
// they are stable.
std::vector<Column> recovery_columns();
Vector recovery(const SteadyJacobian& steady, const Interrupt& interrupt);

}  // namespace trophodyn
