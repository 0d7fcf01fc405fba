#pragma once

#include "stability/spectrum.h"

namespace trophodyn {

// Throws if the Jacobian's spectrum holds a zero.
void require_invertible(const Matrix& jacobian, const Eigenvalues& spectrum);

// Minus the inverse of the Jacobian: (i, j) is the shift in i's steady state for each unit of
// biomass added to j per unit time. Throws if the Jacobian has a zero eigenvalue.
Matrix press_responses(const Matrix& jacobian);

}  // namespace trophodyn
