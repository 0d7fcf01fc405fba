#pragma once

#include <cmath>

#include "core/vector.h"
#include "model/equations.h"
#include "model/term.h"

namespace trophodyn {

// The loss self_limitation B^limitation_exponent, which one term takes and another recycles.
struct SelfLimitation {
  explicit SelfLimitation(const Equations& equations)
      : strength(equations["self_limitation"]), exponent(equations["limitation_exponent"]) {}

  // The loss per unit biomass at a strength of 1.
  double density(const State& state, int i) const {
    return exponent[i] == 2 ? state.biomass[i] : std::pow(state.biomass[i], exponent[i] - 1);
  }
  // The loss per unit biomass.
  double rate(const State& state, int i) const {
    return strength[i] == 0 ? 0 : strength[i] * density(state, i);
  }

  const Vector &strength, &exponent;
};

}  // namespace trophodyn
