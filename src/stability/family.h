// Matrices that depend linearly on a few parameters, and proofs that hold for many of them at once.
#pragma once

#include <vector>

#include "core/matrix.h"
#include "core/vector.h"

namespace trophodyn {

// The matrices of a family are called its members. They are base + sum(weights[k] * slopes[k]) +
// position * diag(along), with the position and every weight from -1 to 1. The members that share
// their weights form a line.
struct MatrixFamily {
  // Divides all members by their largest entry and then balances their rows and columns, which
  // changes no verdict. False if the entries are not finite, or are all nearly 0.
  bool normalise();

  Matrix member(const Vector& weights, double position = 0) const;
  // The largest size that each entry has in any member.
  Matrix envelope() const;

  Matrix base;
  std::vector<Matrix> slopes;
  Vector along;
};

// base + sum(weights[k] * slopes[k])
Matrix combination(const Matrix& base, const std::vector<Matrix>& slopes, const Vector& weights);

// Shows that members of a family have one verdict, far sooner than their spectra would.
class Certificate {
 public:
  virtual ~Certificate() = default;

  // cover() is given `count` rising positions on the line with these weights. It returns the
  // stretch of them around `seed` for which the verdict holds, as [begin, end). It is empty if the
  // verdict is not shown at the seed.
  struct Stretch {
    int begin = 0;
    int end = 0;
  };
  virtual Stretch cover(const Vector& weights, const double* positions, int count, int seed) = 0;
  // Says that the next line is near the member at which the certificate was made.
  virtual void rewind() {}
};

}  // namespace trophodyn
