// The ProductKernel, for one instruction set.
#pragma once

#include <algorithm>
#include <cstddef>

#include "core/lanes.h"
#include "core/matrix.h"
#include "core/scratch.h"

namespace trophodyn {
namespace {

// A tile of the product stays in registers. A panel of the left matrix, as high as a tile, stays in
// the cache.
inline constexpr int kTileRegisters = 3, kTileRows = kTileRegisters * kLanes, kTileColumns = 4;
inline constexpr int kPanelColumns = 128;

// Adds the panel, times `depth` rows of the right matrix from row `first`, to one tile.
LANE_CODE void add_tile(const double* panel, const Matrix& right, int first, int depth, int row,
                        int column, Matrix& out) {
  const double* factors[kTileColumns];
  for (int c = 0; c < kTileColumns; ++c) {
    const std::size_t j = std::min(column + c, right.cols - 1);
    factors[c] = right.values.data() + j * right.rows + first;
  }
  Lanes sums[kTileColumns][kTileRegisters] = {};
  for (int k = 0; k < depth; ++k, panel += kTileRows) {
    LANE_UNROLL for (int c = 0; c < kTileColumns; ++c) {
      LANE_UNROLL for (int r = 0; r < kTileRegisters; ++r) {
        sums[c][r] += factors[c][k] * load(panel + r * kLanes);
      }
    }
  }
  double tile[kTileColumns][kTileRows];
  LANE_UNROLL for (int c = 0; c < kTileColumns; ++c) {
    LANE_UNROLL for (int r = 0; r < kTileRegisters; ++r) {
      const Lanes sum = sums[c][r];
      __builtin_memcpy(&tile[c][r * kLanes], &sum, sizeof sum);
    }
  }
  const int rows = std::min(kTileRows, out.rows - row);
  for (int c = 0; c < std::min(kTileColumns, out.cols - column); ++c) {
    double* const target = &out(row, column + c);
    for (int i = 0; i < rows; ++i) target[i] += tile[c][i];
  }
}

LANE_CODE void lane_product(const Matrix& left, const Matrix& right, Matrix& out) {
  Scratch scratch;
  double* const panel =
      scratch.reserve(static_cast<std::size_t>(kTileRows) * std::min(kPanelColumns, left.cols));
  for (int first = 0; first < left.cols; first += kPanelColumns) {
    const int depth = std::min(kPanelColumns, left.cols - first);
    for (int row = 0; row < left.rows; row += kTileRows) {
      const int rows = std::min(kTileRows, left.rows - row);
      double* target = panel;
      for (int k = first; k < first + depth; ++k, target += kTileRows) {
        std::copy_n(left.values.data() + static_cast<std::size_t>(k) * left.rows + row, rows,
                    target);
        std::fill(target + rows, target + kTileRows, 0.0);
      }
      for (int column = 0; column < right.cols; column += kTileColumns) {
        add_tile(panel, right, first, depth, row, column, out);
      }
    }
  }
}

}  // namespace
}  // namespace trophodyn
