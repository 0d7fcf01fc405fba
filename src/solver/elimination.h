// A plan for the LU factors of any matrix with a given pattern: an order of the diagonal pivots
// that keeps the factors sparse, and a slot for each entry of the factors. A slot is a position in
// the one array that holds all those entries.
#pragma once

#include <optional>
#include <utility>
#include <vector>

namespace trophodyn {

struct Elimination {
  using Pattern = std::vector<std::pair<int, int>>;  // rows and columns, besides the diagonal

  // Empty if factorising would take more than `most_work` multiplications.
  static std::optional<Elimination> of(int size, const Pattern& pattern, double most_work);

  // The slot of the entry in `row` and in column `wanted`. The factors must have that entry.
  int slot(int row, int wanted) const;

  std::vector<int> order;  // the rows, as they are eliminated
  // These three give each row's slots. The row's part of the lower factor runs from `first` up to
  // `pivot`, and its part of the upper factor lies after `pivot` and before `end`. Within a row,
  // the columns come in the order of elimination.
  std::vector<int> first, pivot, end;
  std::vector<int> column;  // by slot
  // Crout's method finishes each entry in turn. From the entry it subtracts products of pairs of
  // slots. Those pairs are in `products`, from the previous entry's `end` up to this entry's. Then
  // a pivot is inverted, and an entry below a pivot is multiplied by that inverse.
  struct Entry {
    int slot, end;
    int pivot;  // the slot of its column's pivot; -1 for an entry above the diagonal
  };
  std::vector<Entry> entries;
  std::vector<std::pair<int, int>> products;

 private:
  void list_entries();
};

}  // namespace trophodyn
