#include "solver/elimination.h"

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <optional>
#include <vector>

namespace trophodyn {

// Markowitz's rule: the next pivot is the one whose row and column have the smallest product of
// their counts of entries.
std::optional<Elimination> Elimination::of(int size, const Pattern& pattern, double most_work) {
  std::vector<std::vector<char>> filled(size, std::vector<char>(size));
  std::vector<int> in_row(size), in_column(size), left(size), rows, columns;
  const auto fill = [&](int i, int j) {
    if (i == j || filled[i][j] != 0) return;
    filled[i][j] = 1;
    ++in_row[i];
    ++in_column[j];
  };
  for (const auto& [i, j] : pattern) fill(i, j);
  std::iota(left.begin(), left.end(), 0);

  Elimination plan;
  double work = 0;
  while (!left.empty()) {
    const auto best = std::min_element(left.begin(), left.end(), [&](int a, int b) {
      return in_row[a] * in_column[a] < in_row[b] * in_column[b];
    });
    const int pivot = plan.order.emplace_back(*best);
    left.erase(best);
    work += in_row[pivot] * in_column[pivot];
    if (work > most_work) return std::nullopt;
    rows.clear();
    columns.clear();
    for (const int k : left) {
      if (filled[k][pivot] != 0) --in_row[rows.emplace_back(k)];
      if (filled[pivot][k] != 0) --in_column[columns.emplace_back(k)];
    }
    for (const int i : rows) {
      for (const int j : columns) fill(i, j);
    }
  }

  plan.first = plan.pivot = plan.end = std::vector<int>(size);
  const auto slots = [&] { return static_cast<int>(plan.column.size()); };
  for (const int i : plan.order) {
    plan.first[i] = slots();
    for (const int j : plan.order) {
      if (i == j) plan.pivot[i] = slots();
      if (i == j || filled[i][j] != 0) plan.column.push_back(j);
    }
    plan.end[i] = slots();
  }
  plan.list_entries();
  return plan;
}

void Elimination::list_entries() {
  const std::size_t size = order.size();
  std::vector<std::vector<int>> slots(size, std::vector<int>(size, -1));  // by column, then row
  for (const int i : order) {
    for (int s = first[i]; s < end[i]; ++s) slots[column[s]][i] = s;
  }
  const auto add = [&](int i, int own, int last_factor, int scale) {
    const std::vector<int>& above = slots[column[own]];
    for (int s = first[i]; s < last_factor; ++s) {
      if (above[column[s]] >= 0) products.emplace_back(s, above[column[s]]);
    }
    entries.push_back({own, static_cast<int>(products.size()), scale});
  };
  for (auto k = order.begin(); k != order.end(); ++k) {
    for (int s = pivot[*k]; s < end[*k]; ++s) add(*k, s, pivot[*k], s == pivot[*k] ? s : -1);
    for (auto i = k + 1; i != order.end(); ++i) {
      if (const int own = slots[*k][*i]; own >= 0) add(*i, own, own, pivot[*k]);
    }
  }
}

int Elimination::slot(int row, int wanted) const {
  const auto start = column.begin();
  return static_cast<int>(std::find(start + first[row], start + end[row], wanted) - start);
}

}  // namespace trophodyn
