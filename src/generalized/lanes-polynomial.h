// The characteristic polynomial of one matrix in each lane.
//
// Wilkinson's direct method solves A N = N H for a unit lower triangular N and a Hessenberg H, a
// column at a time, and La Budde's recurrence takes each column of H as it comes. That is half the
// arithmetic of Householder's reduction, and nearly all in registers. The lanes share their pivots,
// so the result is not always accurate: see lanes-routh.h.
#pragma once

#include <algorithm>

#include "core/lanes.h"
#include "core/vector.h"
#include "generalized/kernel.h"

namespace trophodyn {
namespace {

// The pivots of the last matrix are kept as long as they give multipliers below kUsualMultiplier. A
// pivot that gives a multiplier above kLargestMultiplier is unsound.
inline constexpr double kUsualMultiplier = 8;
inline constexpr double kLargestMultiplier = 1e4;

// Loops take rows four at a time, so every vector has room for `stride` entries.
struct Reduction {
  int size;
  int stride;
  Lanes* a;            // column-major, with zeros below its last row
  Lanes* multipliers;  // N by rows, in the rows' original order; row `size` is spare
  Lanes* table;        // row m has the coefficients for the leading m by m block, constant first
  Lanes* product;      // a column of A N, in the original order
  Lanes* column;       // a column of H, and then what is left to eliminate, in pivot order
  Lanes* current;      // a column of N, in pivot order
  Lanes* subdiagonal;
  Lanes* factors;
  int order[kLargestForRouth + 4];
};

template <int Rows>
LANE_CODE void multiply_rows(const Reduction& e, int k, int first) {
  Lanes sum[Rows];
  LANE_UNROLL for (int c = 0; c < Rows; ++c) sum[c] = e.a[e.order[k] * e.stride + first + c];
  for (int j = k + 1; j < e.size; ++j) {
    const Lanes* column = e.a + e.order[j] * e.stride + first;
    const Lanes weight = e.current[j];
    LANE_UNROLL for (int c = 0; c < Rows; ++c) sum[c] += column[c] * weight;
  }
  Lanes* product = e.product + first;
  LANE_UNROLL for (int c = 0; c < Rows; ++c) product[c] = sum[c];
}

// Substitutes the first `known` entries of the column into four rows. If these rows are the next
// entries, they also go into one another.
template <bool Triangle>
LANE_CODE void substitute(const Reduction& e, int first, int known) {
  const Lanes* rows[4];
  Lanes sum[4];
  Lanes* column = e.column;
  LANE_UNROLL for (int c = 0; c < 4; ++c) {
    rows[c] = e.multipliers + e.order[first + c] * e.stride;
    sum[c] = e.product[e.order[first + c]];
  }
  for (int j = 1; j < known; ++j) {
    LANE_UNROLL for (int c = 0; c < 4; ++c) sum[c] -= rows[c][j] * column[j];
  }
  LANE_UNROLL for (int c = 0; c < 4; ++c) {
    if constexpr (Triangle) {
      LANE_UNROLL for (int j = 0; j < c; ++j) sum[c] -= rows[c][first + j] * sum[j];
    }
    column[first + c] = sum[c];
  }
}

// All lanes share one pivot, so this chooses the row whose smallest relative size over the lanes is
// largest.
LANE_CODE void choose_pivot(Reduction& e, int next, Lanes largest) {
  Lanes* column = e.column;
  const auto empty = largest < kNothing;
  const Lanes scale = empty ? Lanes{} : 1 / largest;
  const Lanes bonus = empty ? every(1) : Lanes{};
  int pivot = next;
  double best = 0;
  for (int i = next; i < e.size; ++i) {
    const double worst = smallest_lane(magnitude(column[i]) * scale + bonus);
    pivot = worst > best ? i : pivot;
    best = std::max(best, worst);
  }
  const Lanes head = column[pivot];
  column[pivot] = column[next];
  column[next] = head;
  std::swap(e.order[next], e.order[pivot]);
}

// Makes the next column of N. Returns the lanes in which the pivot was unsound.
LANE_CODE unsigned eliminate(Reduction& e, int next) {
  const Lanes* column = e.column;
  Lanes largest{};
  for (int i = next; i < e.size; ++i) largest = larger(largest, magnitude(column[i]));
  unsigned unsound = 0;
  if (less(kUsualMultiplier * magnitude(column[next]), largest)) {
    choose_pivot(e, next, largest);
    unsound = less(kLargestMultiplier * magnitude(column[next]) + kNothing, largest);
  }
  const Lanes head = e.subdiagonal[next] = column[next];
  const Lanes inverse = magnitude(head) < kNothing ? Lanes{} : 1 / head;
  Lanes* current = e.current;
  Lanes* multipliers = e.multipliers + next;
  for (int i = next + 1, size = e.size, stride = e.stride; i < size; ++i) {
    multipliers[e.order[i] * stride] = current[i] = column[i] * inverse;
  }
  return unsound;
}

// Row m + 1 of the table, from column m of H. Each row ends in three zeros.
LANE_CODE void extend_table(const Reduction& e, int m) {
  const int stride = e.stride;
  Lanes* factors = e.factors;
  const Lanes* column = e.column;
  const Lanes* subdiagonal = e.subdiagonal;
  Lanes product = every(1);
  for (int j = m; j >= 0; --j) {
    factors[j] = product * column[j];
    product *= subdiagonal[j];
  }
  const Lanes* table = e.table;
  const Lanes* last = table + m * stride;
  Lanes* next = e.table + (m + 1) * stride;
  for (int d = 0; d <= m; d += 4) {
    Lanes sum[4] = {d > 0 ? last[d - 1] : Lanes{}, last[d], last[d + 1], last[d + 2]};
    for (int j = m; j >= d; --j) {
      LANE_UNROLL for (int c = 0; c < 4; ++c) sum[c] -= factors[j] * table[j * stride + d + c];
    }
    LANE_UNROLL for (int c = 0; c < 4; ++c) next[d + c] = sum[c];
  }
  next[m + 1] = every(1);
  next[m + 2] = next[m + 3] = next[m + 4] = Lanes{};
}

// Writes the coefficients, highest power first. Returns the lanes whose pivots were all sound.
LANE_CODE unsigned characteristic(Reduction& e, Lanes* coefficients) {
  const int size = e.size;
  for (int i = 0; i < size; ++i) e.multipliers[i * e.stride] = Lanes{};
  e.table[0] = every(1);
  e.table[1] = e.table[2] = e.table[3] = e.subdiagonal[0] = Lanes{};
  unsigned sound = kAllLanes;
  for (int k = 0; k < size; ++k) {
    if (k == 0) {
      for (int i = 0; i < size; ++i) e.column[i] = e.a[e.order[i]];
    } else {
      int i = 0;
      for (; i + 4 < size; i += 8) multiply_rows<8>(e, k, i);
      if (i < size) multiply_rows<4>(e, k, i);
      for (i = 0; i <= k; i += 4) substitute<true>(e, i, i);
      for (i = k + 1; i < size; i += 4) substitute<false>(e, i, k + 1);
    }
    if (k + 1 < size) sound &= ~eliminate(e, k + 1);
    extend_table(e, k);
  }
  for (int k = 0; k <= size; ++k) coefficients[k] = e.table[size * e.stride + size - k];
  return sound;
}

}  // namespace
}  // namespace trophodyn
