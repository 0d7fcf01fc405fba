// The matrix part of VectorOps, for one instruction set.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <utility>

#include "core/lanes-sort.h"
#include "core/lanes-vector.h"
#include "core/lanes.h"
#include "core/vector-ops.h"

namespace trophodyn {
namespace {

// Works on the rows from `row` on. It takes them in panels of `Height` registers while those fit,
// and then in shorter panels.
template <int Height>
LANE_CODE void multiply_from(int row, const PaddedMatrix& matrix, const double* vector,
                             const double* base, double* out) {
  const int rows = matrix.rows(), cols = matrix.cols(), stride = matrix.stride();
  for (; row + (Height - 1) * kLanes < rows; row += Height * kLanes) {
    Lanes total[Height] = {};
    const double* entries = matrix.column(0) + row;
    for (int j = 0; j < cols; ++j, entries += stride) {
      LANE_UNROLL
      for (int v = 0; v < Height; ++v) total[v] += vector[j] * load(entries + v * kLanes);
    }
    LANE_UNROLL
    for (int v = 0; v < Height; ++v) {
      const int at = row + v * kLanes;
      if (base != nullptr) total[v] += load_some(base + at, rows - at);
      store_some(out + at, total[v], rows - at);
    }
  }
  if constexpr (Height > 1) multiply_from<Height / 2>(row, matrix, vector, base, out);
}

LANE_CODE void multiply(const PaddedMatrix& matrix, const double* vector, const double* base,
                        double* out) {
  multiply_from<8>(0, matrix, vector, base, out);
}

// Several vectors at a time share each load of the matrix, and their sums do not wait on each
// other.
template <int Height>
LANE_CODE void multiply_each_from(int row, const PaddedMatrix& matrix, const double* vectors,
                                  int count, double* out) {
  constexpr int kWidth = 4;
  const std::ptrdiff_t size = matrix.rows(), stride = matrix.stride();
  for (; row + (Height - 1) * kLanes < size; row += Height * kLanes) {
    for (int first = 0; first < count; first += kWidth) {
      std::ptrdiff_t start[kWidth];
      LANE_UNROLL for (int c = 0; c < kWidth; ++c) start[c] = std::min(first + c, count - 1) * size;
      Lanes total[kWidth][Height] = {};
      const double* entries = matrix.column(0) + row;
      for (std::ptrdiff_t j = 0; j < size; ++j, entries += stride) {
        LANE_UNROLL for (int c = 0; c < kWidth; ++c) {
          LANE_UNROLL for (int v = 0; v < Height; ++v) {
            total[c][v] += vectors[start[c] + j] * load(entries + v * kLanes);
          }
        }
      }
      LANE_UNROLL for (int c = 0; c < kWidth; ++c) {
        LANE_UNROLL for (int v = 0; v < Height; ++v) {
          const int at = row + v * kLanes;
          store_some(out + start[c] + at, total[c][v], static_cast<int>(size) - at);
        }
      }
    }
  }
  if constexpr (Height > 1) multiply_each_from<Height - 1>(row, matrix, vectors, count, out);
}

LANE_CODE void multiply_each(const PaddedMatrix& matrix, const double* vectors, int count,
                             double* out) {
  multiply_each_from<kLanes == 8 ? 4 : 3>(0, matrix, vectors, count, out);
}

// A square matrix is factorised in panels of this many columns. A PaddedMatrix is padded so that
// every panel is full.
inline constexpr int kPanel = 8;

// Multiplies the panel that starts at column `first` by `known`, and subtracts the product from
// rows `begin` to `end` of `values`.
LANE_CODE void eliminate(const PaddedMatrix& lu, int first, const double* known, int begin, int end,
                         double* values) {
  const double* const panel = lu.column(first);
  const int stride = lu.stride();
  for (int i = begin; i < end; i += kLanes) {
    Lanes even = load(values + i), odd{};
    LANE_UNROLL
    for (int k = 0; k < kPanel; k += 2) {
      even -= known[k] * load(panel + k * stride + i);
      odd -= known[k + 1] * load(panel + (k + 1) * stride + i);
    }
    store(values + i, even + odd);
  }
}

// Applies the first `count` columns of one panel of the unit lower factor.
LANE_CODE void substitute_forwards(const PaddedMatrix& lu, int first, int count, double* values) {
  double x[kPanel], known[kPanel];
  LANE_UNROLL for (int k = 0; k < kPanel; ++k) x[k] = values[first + k];
  LANE_UNROLL for (int k = 0; k < kPanel; ++k) {
    const double* const column = lu.column(first + k) + first;
    known[k] = k < count ? x[k] : 0;
    LANE_UNROLL for (int i = k + 1; i < kPanel; ++i) x[i] -= column[i] * known[k];
    values[first + k] = x[k];
  }
  eliminate(lu, first, known, first + kPanel, lu.stride(), values);
}

LANE_CODE void substitute_backwards(const PaddedMatrix& lu, int first, double* values) {
  double x[kPanel];
  LANE_UNROLL for (int k = 0; k < kPanel; ++k) x[k] = values[first + k];
  LANE_UNROLL for (int k = kPanel - 1; k >= 0; --k) {
    const double* const column = lu.column(first + k) + first;
    values[first + k] = x[k] *= column[k];
    LANE_UNROLL for (int i = 0; i < k; ++i) x[i] -= column[i] * x[k];
  }
  eliminate(lu, first, x, 0, first, values);
}

// Applies the whole panel at column `first` to the panel at `later`, whose columns share each load.
LANE_CODE void apply_panel(PaddedMatrix& lu, int first, int later) {
  const std::ptrdiff_t stride = lu.stride();
  const double* const panel = lu.column(first);
  double* const target = lu.column(later);
  double known[kPanel][kPanel];
  for (int c = 0; c < kPanel; ++c) {
    double x[kPanel];
    double* const values = target + c * stride + first;
    LANE_UNROLL for (int k = 0; k < kPanel; ++k) x[k] = values[k];
    LANE_UNROLL for (int k = 0; k < kPanel; ++k) {
      LANE_UNROLL for (int i = k + 1; i < kPanel; ++i) x[i] -= panel[k * stride + first + i] * x[k];
      values[k] = known[k][c] = x[k];
    }
  }
  for (std::ptrdiff_t i = first + kPanel; i < stride; i += kLanes) {
    Lanes rest[kPanel];
    LANE_UNROLL for (int c = 0; c < kPanel; ++c) rest[c] = load(target + c * stride + i);
    for (int k = 0; k < kPanel; ++k) {
      const Lanes factor = load(panel + k * stride + i);
      LANE_UNROLL for (int c = 0; c < kPanel; ++c) rest[c] -= known[k][c] * factor;
    }
    LANE_UNROLL for (int c = 0; c < kPanel; ++c) store(target + c * stride + i, rest[c]);
  }
}

LANE_CODE void swap_rows(const int* pivots, int first, int last, double* column) {
  for (int k = first; k < last; ++k) {
    if (pivots[k] != k) std::swap(column[k], column[pivots[k]]);
  }
}

// Each panel is brought up to date only when its turn comes, and within a panel so is each column.
// The diagonal is stored inverted.
LANE_CODE void factorise(PaddedMatrix& matrix, int* pivots) {
  const int size = matrix.rows();
  for (int j = 0; j < size; ++j) {
    const int own = j - j % kPanel;
    double* const column = matrix.column(j);
    if (j == own) {
      for (int c = j; c < j + kPanel; ++c) swap_rows(pivots, 0, j, matrix.column(c));
      for (int first = 0; first < j; first += kPanel) apply_panel(matrix, first, j);
    } else {
      swap_rows(pivots, own, j, column);
      substitute_forwards(matrix, own, j - own, column);
    }
    int best = j;
    double largest = std::abs(column[j]);
    for (int i = j + 1; i < size; ++i) {
      if (std::abs(column[i]) > largest) largest = std::abs(column[best = i]);
    }
    pivots[j] = best;
    if (best != j) {
      for (int k = 0; k <= j; ++k) std::swap(matrix.column(k)[j], matrix.column(k)[best]);
    }
    const double inverse = column[j] = 1 / column[j];
    for (int i = j + 1; i < size; ++i) column[i] *= inverse;
  }
}

LANE_CODE void solve(const PaddedMatrix& lu, const int* pivots, double* values) {
  const int size = lu.rows();
  for (int k = 0; k < size; ++k) {
    if (pivots[k] != k) std::swap(values[k], values[pivots[k]]);
  }
  std::fill(values + size, values + lu.stride(), 0.0);
  for (int first = 0; first < size; first += kPanel) substitute_forwards(lu, first, kPanel, values);
  for (int first = lu.stride() - kPanel; first >= 0; first -= kPanel) {
    substitute_backwards(lu, first, values);
  }
}

inline constexpr VectorOps kLaneOps{exponentials,
                                    exponentials_less_one,
                                    logarithms,
                                    arithmetic,
                                    combine,
                                    multiply_add,
                                    near_bounds,
                                    error_norm,
                                    relative_norm,
                                    dot_in_lanes,
                                    shift,
                                    spread,
                                    multiply,
                                    multiply_each,
                                    factorise,
                                    solve,
                                    relative_changes,
                                    sort_lanes};

}  // namespace
}  // namespace trophodyn
