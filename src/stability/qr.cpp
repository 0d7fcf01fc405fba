// Householder's reduction and Francis's QR algorithm, for eigenvalues alone. Eigen's solver builds
// the whole Schur form; touching only the unreduced block, two entries at a time, is several times
// faster.
#include "stability/qr.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <complex>
#include <cstring>

#include "core/matrix.h"
#include "core/vector.h"
#include "stability/francis.h"
#include "stability/spectrum.h"

namespace trophodyn {
namespace {

constexpr int kMaxSweeps = 300;

using Block = FrancisBlock<1>;
using Pair = double __attribute__((vector_size(16)));

Pair load(const double* from) {
  Pair pair;
  std::memcpy(&pair, from, sizeof pair);
  return pair;
}

void store(double* to, Pair pair) { std::memcpy(to, &pair, sizeof pair); }

// Loops take rows and columns in pairs, and so run on into spare ones, which hold zeros.
void reduce_to_hessenberg(const Block& a, int size) {
  Vector work(3 * a.stride);
  double* v = work.data();
  double* right = v + a.stride;
  double* left = right + a.stride;
  for (int top = 1; top + 1 < size; ++top) {
    double* column = &a(0, top - 1);
    double tail = 0;
    for (int i = top + 1; i < size; ++i) tail += column[i] * column[i];
    std::fill(work.begin(), work.end(), 0.0);
    std::swap_ranges(column + top + 1, column + size, v + top + 1);
    if (tail < kNothing) continue;
    const double image = -std::copysign(std::sqrt(column[top] * column[top] + tail), column[top]);
    v[top] = column[top] - image;
    column[top] = image;
    const double scale = -1 / (image * v[top]);
    const int even = top & ~1;

    double overlap = 0;
    for (int j = top; j < size; j += 2) {
      const double* one = &a(0, j);
      const double* two = &a(0, j + 1);
      const double weight_one = v[j], weight_two = v[j + 1];
      Pair dot_one{}, dot_two{};
      for (int i = 0; i < even; i += 2) {
        store(right + i,
              load(right + i) + (load(one + i) * weight_one + load(two + i) * weight_two));
      }
      for (int i = even; i < size; i += 2) {
        const Pair x = load(one + i), y = load(two + i), along = load(v + i);
        store(right + i, load(right + i) + (x * weight_one + y * weight_two));
        dot_one += x * along;
        dot_two += y * along;
      }
      left[j] = scale * (dot_one[0] + dot_one[1]);
      left[j + 1] = scale * (dot_two[0] + dot_two[1]);
      overlap += left[j] * weight_one + left[j + 1] * weight_two;
    }
    for (int i = 0; i < size; ++i) right[i] = scale * (right[i] - overlap * v[i]);
    for (int j = top; j < size; j += 2) {
      double* one = &a(0, j);
      double* two = &a(0, j + 1);
      const double weight_one = v[j], weight_two = v[j + 1];
      const double dot_one = left[j], dot_two = left[j + 1];
      for (int i = 0; i < even; i += 2) {
        const Pair across = load(right + i);
        store(one + i, load(one + i) - across * weight_one);
        store(two + i, load(two + i) - across * weight_two);
      }
      for (int i = even; i < size; i += 2) {
        const Pair across = load(right + i), along = load(v + i);
        store(one + i, load(one + i) - (across * weight_one + along * dot_one));
        store(two + i, load(two + i) - (across * weight_two + along * dot_two));
      }
    }
  }
}

// Chases the bulge down the block. A reflector is I - w (1, v1, v2).
void sweep(const Block& h) {
  const int stride = h.stride;
  const int first = h.first;
  const int last = h.last;
  double start[3];
  h.first_column(start);
  for (int k = first; k < last; ++k) {
    double* bulge = k > first ? &h(k, k - 1) : start;
    const double x = bulge[0], y = bulge[1], z = bulge[2];
    const double tail = y * y + z * z;
    bulge[1] = bulge[2] = 0;
    if (tail < kNothing) continue;
    const double norm = std::copysign(std::sqrt(x * x + tail), x);
    bulge[0] = -norm;
    const Pair v = Pair{y, z} / (x + norm);
    const Pair w = Pair{y, z} / norm;
    const double v1 = v[0], v2 = v[1], w0 = 1 + x / norm, w1 = w[0], w2 = w[1];

    double* left = &h(0, k);
    double* middle = left + stride;
    double* right = middle + stride;
    const auto reflect = [=](auto& x0, auto& x1, auto& x2) {
      const auto dot = x0 + v1 * x1 + v2 * x2;
      x0 -= dot * w0;
      x1 -= dot * w1;
      x2 -= dot * w2;
    };
    // The next reflector waits only for this corner.
    reflect(left[k], left[k + 1], left[k + 2]);
    reflect(middle[k], middle[k + 1], middle[k + 2]);
    reflect(right[k], right[k + 1], right[k + 2]);
    reflect(left[k + 1], middle[k + 1], right[k + 1]);
    reflect(left[k + 2], middle[k + 2], right[k + 2]);
    reflect(left[k + 3], middle[k + 3], right[k + 3]);
    reflect(left[k], middle[k], right[k]);
    int i = first;
    for (; i + 1 < k; i += 2) {
      Pair x0 = load(left + i), x1 = load(middle + i), x2 = load(right + i);
      reflect(x0, x1, x2);
      store(left + i, x0);
      store(middle + i, x1);
      store(right + i, x2);
    }
    if (i < k) reflect(left[i], middle[i], right[i]);
    for (int j = k + 3; j <= last; j += 2) {
      double* one = &h(k, j);
      double* two = one + stride;
      Pair x0{one[0], two[0]}, x1{one[1], two[1]}, x2{one[2], two[2]};
      reflect(x0, x1, x2);
      one[0] = x0[0], one[1] = x1[0], one[2] = x2[0];
      two[0] = x0[1], two[1] = x1[1], two[2] = x2[1];
    }
  }
}

void find_block(Block& h) {
  for (h.first = h.last; h.first > 0; --h.first) {
    const int k = h.first;
    const double beside = std::abs(h(k - 1, k - 1)) + std::abs(h(k, k)) + kDeflationFloor;
    if (std::abs(h(k, k - 1)) >= DBL_EPSILON * beside) continue;
    h(k, k - 1) = 0;
    return;
  }
}

}  // namespace

bool append_eigenvalues(const Matrix& matrix, Eigenvalues& values, double enough) {
  const int size = matrix.rows;
  const double unit = binary_unit(largest_entry(matrix));
  const double scale = 1 / unit;
  // Not a multiple of 4, so that a row spreads over the sets of the cache.
  Matrix padded((size + 3) / 4 * 4 + 2, size + 2);
  Block h{padded.values.data(), padded.rows, 0, size - 1, 0};
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size; ++i) h(i, j) = scale * matrix(i, j);
  }
  reduce_to_hessenberg(h, size);
  while (h.last >= 0) {
    find_block(h);
    if (h.first < h.last - 1) {
      if (++h.sweeps > kMaxSweeps) return false;
      sweep(h);
      continue;
    }
    if (h.first == h.last) {
      values.emplace_back(unit * h(h.last, h.last));
    } else {
      const auto [one, two] = h.last_eigenvalues();
      values.insert(values.end(), {unit * one, unit * two});
    }
    const auto above = [&](const std::complex<double>& value) { return value.real() > enough; };
    if (std::any_of(values.end() - (h.last - h.first + 1), values.end(), above)) break;
    h.last = h.first - 1;
    h.sweeps = 0;
  }
  return true;
}

}  // namespace trophodyn
