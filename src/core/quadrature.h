#pragma once

namespace trophodyn {

// Three-point Gauss quadrature on the interval from 0 to 1.
constexpr double kGaussNodes[] = {0.1127016653792583, 0.5, 0.8872983346207417};
constexpr double kGaussWeights[] = {5.0 / 18, 8.0 / 18, 5.0 / 18};
// The points of the two-point rule, whose weights are equal.
constexpr double kTwoGaussNodes[] = {0.21132486540518713, 0.7886751345948129};

}  // namespace trophodyn
