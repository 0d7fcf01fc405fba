#pragma once

#include "core/instruction-set.h"

namespace trophodyn {

// A matrix of registers is column-major, with spare rows and columns; the odd stride spreads a row
// over the sets of the cache.
constexpr int lane_stride(int size) { return (size + 4) | 1; }
constexpr int kSpareColumns = 5;

struct QrJob {
  // Each lane's matrix has entries of at most about 1, and is padded with zeros to `size`.
  double* matrices;
  int size;
  int own_size[kMaxLanes];
  double enough[kMaxLanes];
};

// Gives each lane's largest real part, or the first found that is at least `enough`, or NaN.
using QrKernel = void (*)(const QrJob& job, double* leading);

extern const QrKernel kBaselineQr, kAvx2Qr, kAvx512Qr;

}  // namespace trophodyn
