#pragma once

#include <optional>

#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/vector.h"

namespace trophodyn {

// Positive weights d, the largest being 1, for which the symmetric part of diag(d) A has no
// positive eigenvalue: Volterra's condition for a dissipative system. Empty if none are found.
std::optional<Vector> dissipation_weights(const Matrix& a, const Interrupt& interrupt);

// Half of M + M', with 0 wherever the two cancel to within rounding.
Matrix symmetric_part(const Matrix& m);

// -diag(d) A.
Matrix weighted_losses(const Matrix& a, const Vector& weights);

}  // namespace trophodyn
