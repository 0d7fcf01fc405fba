// Sparse LU factors of several matrices with one pattern, one in each lane of a register.
//
// The pivots are fixed beforehand, since pivoting by value would choose differently in each lane.
// Fixed pivots suit the matrix of an implicit step: where a pivot is too small the step fails, and
// a shorter step has a larger diagonal.
#pragma once

#include <cstddef>

#include "core/lanes.h"
#include "solver/elimination.h"

namespace trophodyn {
namespace {

// Overwrites the matrices with their factors. Each pivot is stored as its inverse.
LANE_CODE void factorise_lanes(const Elimination& plan, Lanes* slots) {
  const auto *const products = plan.products.data(), *next = products;
  for (const auto [own, end, pivot] : plan.entries) {
    Lanes rest = slots[own], more{};
    const auto* const stop = products + end;
    if ((stop - next) % 2 != 0) {
      rest -= slots[next->first] * slots[next->second];
      ++next;
    }
    for (; next < stop; next += 2) {
      more -= slots[next[0].first] * slots[next[0].second];
      rest -= slots[next[1].first] * slots[next[1].second];
    }
    rest += more;
    slots[own] = pivot < 0 ? rest : pivot == own ? 1.0 / rest : rest * slots[pivot];
  }
}

// Overwrites the right-hand side with the solution. In each row, the unknown that was found last is
// used last, so that the processor can sum the other terms without waiting for that unknown.
LANE_CODE void solve_lanes(const Elimination& plan, const Lanes* slots, Lanes* x) {
  const int *const column = plan.column.data(), *const pivot = plan.pivot.data();
  const int *const first = plan.first.data(), *const end = plan.end.data();
  for (const int i : plan.order) {
    Lanes rest = x[i], more{};
    std::ptrdiff_t s = first[i];
    const std::ptrdiff_t stop = pivot[i];
    if ((stop - s) % 2 != 0) {
      rest -= slots[s] * x[column[s]];
      ++s;
    }
    for (; s < stop; s += 2) {
      more -= slots[s] * x[column[s]];
      rest -= slots[s + 1] * x[column[s + 1]];
    }
    x[i] = rest + more;
  }
  for (auto row = plan.order.rbegin(); row != plan.order.rend(); ++row) {
    Lanes rest = x[*row], more{};
    std::ptrdiff_t s = end[*row] - 1;
    const std::ptrdiff_t stop = pivot[*row];
    if ((s - stop) % 2 != 0) {
      rest -= slots[s] * x[column[s]];
      --s;
    }
    for (; s > stop; s -= 2) {
      more -= slots[s] * x[column[s]];
      rest -= slots[s - 1] * x[column[s - 1]];
    }
    x[*row] = (rest + more) * slots[stop];
  }
}

}  // namespace
}  // namespace trophodyn
