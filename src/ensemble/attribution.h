// How much of the spread of one answer each input of the draws explains.
#pragma once

#include <array>
#include <utility>
#include <vector>

#include "core/vector.h"
#include "ensemble/spread.h"

namespace trophodyn {

// The answer is replaced by its rank, since a few nearly unstable draws would otherwise hold all of
// its variance. The rank is regressed on each input and its square.
class Attribution {
 public:
  void add(const Vector& inputs, double answer);

  struct Share {
    double explained;  // adjusted for chance, so it may be slightly negative
    double correlation;
  };
  // By input; NaN if the answer never varied.
  std::vector<Share> shares();

 private:
  // Sums of x, x^2, x^3, x^4, x y and x^2 y.
  using Sums = std::array<double, 6>;

  void accumulate(const Vector& inputs, double answer);
  void flush();

  Spread answers_;
  // The first draws wait here until there are enough to rank by.
  std::vector<std::pair<Vector, double>> waiting_;
  std::vector<Sums> sums_;
  double count_ = 0, ranks_ = 0, squared_ranks_ = 0;
};

}  // namespace trophodyn
