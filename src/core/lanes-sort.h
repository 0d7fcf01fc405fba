// Batcher's bitonic sort. Its comparisons do not depend on the values, so it sorts every lane of
// some registers at once.
#pragma once

#include <cstddef>

#include "core/lanes.h"

namespace trophodyn {
namespace {

// This many rounds of comparisons are made on values that stay in registers.
inline constexpr int kRoundsAtOnce = kLanes == 8 ? 4 : 3;

// Makes `Rounds` rounds of merging runs of length `run`. The last round compares values `gap`
// apart. Runs rise and fall in turn, and a falling one is simply read backwards.
template <int Rounds>
LANE_CODE void merge_rounds(Lanes* values, int count, int run, int gap) {
  constexpr int kHeld = 1 << Rounds;
  for (int block = 0; block < count; block += kHeld * gap) {
    const bool falls = (block & run) != 0;
    const std::ptrdiff_t stride = falls ? -gap : gap;
    Lanes* first = values + block + (falls ? (kHeld - 1) * gap : 0);
    for (const Lanes* const last = first + gap; first < last; ++first) {
      Lanes held[kHeld];
      _Pragma("GCC unroll 16") for (int k = 0; k < kHeld; ++k) held[k] = first[k * stride];
      LANE_UNROLL for (int round = Rounds - 1; round >= 0; --round) {
        _Pragma("GCC unroll 16") for (int k = 0; k < kHeld; ++k) {
          const int other = k ^ (1 << round);
          if (other < k) continue;
          const Lanes low = smaller(held[k], held[other]);
          held[other] = larger(held[k], held[other]);
          held[k] = low;
        }
      }
      _Pragma("GCC unroll 16") for (int k = 0; k < kHeld; ++k) first[k * stride] = held[k];
    }
  }
}

template <int Most>
LANE_CODE void merge_some_rounds(int rounds, Lanes* values, int count, int run, int gap) {
  if constexpr (Most > 1) {
    if (rounds < Most) return merge_some_rounds<Most - 1>(rounds, values, count, run, gap);
  }
  merge_rounds<Most>(values, count, run, gap);
}

LANE_CODE void sort_lanes(double* registers, int count) {
  Lanes* const values = reinterpret_cast<Lanes*>(registers);
  for (int level = 1; (1 << level) <= count; ++level) {
    for (int left = level; left > 0;) {
      // The widest comparisons are made in the smallest group, because they share sets of the
      // cache.
      const int rounds = (left - 1) % kRoundsAtOnce + 1;
      left -= rounds;
      merge_some_rounds<kRoundsAtOnce>(rounds, values, count, 1 << level, 1 << left);
    }
  }
}

}  // namespace
}  // namespace trophodyn
