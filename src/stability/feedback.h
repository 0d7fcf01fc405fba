// The heaviest feedback loops of a Jacobian (Neutel, Heesterbeek and de Ruiter 2002).
#pragma once

#include <vector>

#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/vector.h"

namespace trophodyn {

struct FeedbackLoop {
  std::vector<int> species;  // each affects the next, and the last the first
  bool positive;
  double weight;
};

// Up to `count` loops of each sign through `length` species. A loop's weight is the geometric mean
// of its effects over that of its species' `losses`. A species whose loss is 0 is in no loop.
std::vector<FeedbackLoop> heaviest_loops(const Matrix& jacobian, const Vector& losses, int length,
                                         int count, const Interrupt& interrupt);

}  // namespace trophodyn
