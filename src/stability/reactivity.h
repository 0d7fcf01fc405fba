#pragma once

#include "core/matrix.h"

namespace trophodyn {

// The largest eigenvalue of the symmetric part: the fastest initial growth of a displacement.
double reactivity(const Matrix& jacobian);

}  // namespace trophodyn
