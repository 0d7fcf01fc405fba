// Francis's double-shift QR algorithm, one matrix in each lane. Every lane has its own shifts and
// its own unreduced block, outside which a sweep's reflectors are the identity. A lane stops at its
// first eigenvalue that is high enough.
#pragma once

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "core/lanes.h"
#include "core/vector.h"
#include "stability/francis.h"
#include "stability/kernel.h"
#include "stability/lanes-hessenberg.h"

namespace trophodyn {
namespace {

inline constexpr int kMaxSweeps = 60;  // without a deflation, before a lane is given up

using Block = FrancisBlock<kLanes>;

// Takes the converged eigenvalues off the end, and raises `leading` to their real parts.
inline void deflate(Block& h, double& leading) {
  while (h.last >= 0) {
    const int m = h.last;
    for (h.first = m; h.first > 0 && h(h.first, h.first - 1) != 0;) --h.first;
    if (h.first < m - 1) return;
    double real = h(m, m);
    if (h.first < m) {
      const auto [one, two] = h.last_eigenvalues();
      real = std::max(one.real(), two.real());
    }
    // Written so that a NaN is kept.
    if (!(real <= leading) && !std::isnan(leading)) leading = real;
    h.last = h.first - 1;
    h.sweeps = 0;
  }
}

LANE_CODE void flush_subdiagonal(Lanes* a, int stride, int last) {
  for (int k = 0; k < last; ++k) {
    Lanes* corner = a + k * stride + k;
    const Lanes beside = magnitude(corner[0]) + magnitude(corner[stride + 1]) + kDeflationFloor;
    corner[1] = magnitude(corner[1]) < DBL_EPSILON * beside ? Lanes{} : corner[1];
  }
}

// Chases a bulge through rows first ... last. Lane l starts it at row start[l], with `column`.
LANE_CODE void sweep(Lanes* a, int stride, int first, int last, Lanes start, const Lanes* column) {
  for (int k = first; k < last; ++k) {
    Lanes unused[3] = {};
    Lanes* bulge = k > first ? a + (k - 1) * stride + k : unused;
    const auto starts = start == static_cast<double>(k);
    const Lanes v1 = starts ? column[1] : bulge[1];
    const Lanes v2 = starts ? column[2] : bulge[2];
    const Reflector mirror = reflector(starts ? column[0] : bulge[0], v1 * v1 + v2 * v2);
    bulge[0] = starts ? Lanes{} : mirror.image;
    bulge[1] = bulge[2] = Lanes{};
    const Lanes v0 = mirror.head;
    const Lanes w0 = mirror.scale * v0;
    const Lanes w1 = mirror.scale * v1;
    const Lanes w2 = mirror.scale * v2;
    Lanes* left = a + k * stride;
    Lanes* middle = left + stride;
    Lanes* right = middle + stride;
    // The next reflector needs only the rows near the diagonal, so they go first.
    for (int i = std::min(k + 3, last); i >= first; --i) {
      const Lanes x0 = left[i], x1 = middle[i], x2 = right[i];
      const Lanes dot = v0 * x0 + v1 * x1 + v2 * x2;
      left[i] = x0 - dot * w0;
      middle[i] = x1 - dot * w1;
      right[i] = x2 - dot * w2;
    }
    for (int j = k; j <= last; ++j) {
      Lanes* x = a + j * stride + k;
      const Lanes x0 = x[0], x1 = x[1], x2 = x[2];
      const Lanes dot = v0 * x0 + v1 * x1 + v2 * x2;
      x[0] = x0 - dot * w0;
      x[1] = x1 - dot * w1;
      x[2] = x2 - dot * w2;
    }
  }
}

LANE_CODE void leading_real_parts(const QrJob& job, double* leading) {
  const int size = job.size, stride = lane_stride(size);
  Lanes* a = reinterpret_cast<Lanes*>(job.matrices);
  hessenberg(a, stride, size, a + stride * (size + 2));
  for (int j = 0; j < size + 2; ++j) {
    for (int i = j < size ? std::min(j + 2, size) : 0; i < size + 2; ++i)
      a[j * stride + i] = Lanes{};
  }
  Block blocks[kLanes];
  for (int l = 0; l < kLanes; ++l) {
    blocks[l] = {job.matrices + l, stride, 0, job.own_size[l] - 1, 0};
    leading[l] = -kInfinity;
  }

  for (int last = size - 1; last >= 0;) {
    flush_subdiagonal(a, stride, last);
    int first = size;
    last = -1;
    Lanes start = every(-1);
    Lanes column[3] = {};
    for (int l = 0; l < kLanes; ++l) {
      Block& h = blocks[l];
      if (h.last < 0) continue;
      deflate(h, leading[l]);
      if (h.last < 0 || !(leading[l] < job.enough[l])) {
        h.last = -1;
      } else if (++h.sweeps > kMaxSweeps) {
        leading[l] = kMissing;
        h.last = -1;
      } else {
        double entries[3];
        h.first_column(entries);
        for (int i = 0; i < 3; ++i) column[i][l] = entries[i];
        start[l] = h.first;
        first = std::min(first, h.first);
        last = std::max(last, h.last);
      }
    }
    sweep(a, stride, first, last, start, column);
  }
}

}  // namespace
}  // namespace trophodyn
