// A plan for the LU factors of any matrix with a given pattern: an order of the diagonal pivots
// that keeps the factors sparse, and a slot for each of their entries.
#pragma once

#include <optional>
#include <utility>
#include <vector>

namespace trophodyn {

struct Elimination {
  using Pattern = std::vector<std::pair<int, int>>;  // rows and columns, besides the diagonal

  // Empty if factorising would take more than `most_work` multiplications.
  static std::optional<Elimination> of(int size, const Pattern& pattern, double most_work);

  int slot(int row, int wanted) const;

  std::vector<int> order;  // the rows, as they are eliminated
  // By row. Its lower factor has the slots from `first` up to `pivot`, in that order of their
  // columns, and its upper factor those after `pivot` and before `end`.
  std::vector<int> first, pivot, end;
  std::vector<int> column;  // by slot
  // Crout's method finishes each entry in turn. It takes products of two slots from the entry, up
  // to `end` in the list. A pivot is then inverted, and an entry below one is multiplied by it.
  struct Entry {
    int slot, end;
    int pivot;  // its slot; or -1 for an entry of the upper factor
  };
  std::vector<Entry> entries;
  std::vector<std::pair<int, int>> products;

 private:
  void list_entries();
};

}  // namespace trophodyn
