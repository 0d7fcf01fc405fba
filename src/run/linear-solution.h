#pragma once

#include "core/vector.h"
#include "terms/lotka-volterra.h"

namespace trophodyn {

// The solution of r + A B = 0, of any sign; empty if A is singular or nearly so. A biomass that
// rounding alone could have made is exactly 0, so that it never passes for a species present.
Vector linear_solution(const LotkaVolterra& model);

}  // namespace trophodyn
