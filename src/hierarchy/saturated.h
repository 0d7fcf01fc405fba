#pragma once

#include <cstdint>

#include "core/interrupt.h"
#include "core/vector.h"
#include "terms/lotka-volterra.h"

namespace trophodyn {

enum class Saturation : std::uint8_t { unique, not_unique, none };

// The name that R shows for each value of Saturation, in the same order.
constexpr const char* kSaturationNames[] = {"unique", "not unique", "none"};

// A steady state that no absent species can invade.
struct SaturatedPoint {
  Saturation status = Saturation::none;
  // If there are several saturated points, `biomass` is one that has every species found in any of
  // them. If there is none, it holds exponents z for which the product of biomass^z grows without
  // bound.
  Vector biomass;
  // Growth per unit biomass at the point: exactly 0 where it is within rounding of that.
  Vector invasion;
  // From dissipation_weights().
  Vector weights;
};

// The answer is checked against its definition. Throws if the model is not shown to be dissipative.
SaturatedPoint saturated_point(const LotkaVolterra& model, const Interrupt& interrupt);

}  // namespace trophodyn
