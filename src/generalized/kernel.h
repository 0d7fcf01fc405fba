// Routh's test on several matrices at once, one in each lane of a SIMD register.
#pragma once

#include <cstddef>

#include "core/instruction-set.h"
#include "stability/kernel.h"

namespace trophodyn {

// For more species the polynomial is hardly ever accurate.
constexpr int kLargestForRouth = 200;
constexpr int kMaxPoints = 128;  // of one PolynomialJob

// Bit l of each set stands for lane l. A lane in neither set is in doubt.
struct LaneVerdicts {
  unsigned stable = 0;
  unsigned unstable = 0;
};

// In lane l and at production exponent S, the matrix is
//   base + saturation[l] * by_feeding + diag(mortality[l] * by_mortality + S * by_production).
// Its characteristic polynomial is found at the `nodes` and interpolated to the `points`.
struct PolynomialJob {
  int size;
  const double* base;
  const double* by_feeding;
  const double* by_mortality;
  const double* by_production;
  double saturation[kMaxLanes];
  double mortality[kMaxLanes];

  int node_count;
  const double* nodes;
  const double* residual_weights;  // a sum over the nodes that is 0 but for rounding
  const double* similarity;        // for each node, `size` scale factors and then their inverses
  int point_count;
  const double* points;
  const double* weights;  // node_count for each point
};

constexpr std::size_t scratch_registers(int size, int node_count) {
  return static_cast<std::size_t>(lane_stride(size)) * (3 * size + node_count + 10);
}

// Gives a verdict for each point. `scratch` is aligned to a whole register.
using RouthKernel = void (*)(const PolynomialJob& job, double* scratch, LaneVerdicts* verdicts);

extern const RouthKernel kBaselineRouth, kAvx2Routh, kAvx512Routh;

}  // namespace trophodyn
