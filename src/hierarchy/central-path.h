#pragma once

#include "core/linear.h"
#include "core/matrix.h"
#include "core/vector.h"

namespace trophodyn {

// Andersen and Ye's homogeneous interior-point method, with Mehrotra's corrector, for the problem
//   x >= 0,  w = M x + q >= 0,  x'w = 0,  where M + M' is positive semidefinite.
// It follows (x, tau) and (w, kappa). In the limit either tau > 0, and x / tau is the solution of
// largest support, or kappa > 0, and x proves that there is none.
class CentralPath {
 public:
  // Both must outlive the path.
  CentralPath(const Matrix& m, const Vector& q);

  // False once rounding leaves no way forward.
  bool step();

  const Vector& point() const { return point_; }
  const Vector& slack() const { return slack_; }
  // The mean of point * slack, which starts at 1 and tends to 0.
  double gap() const;

 private:
  struct Direction {
    Vector point, slack;
  };

  void linearise();
  // Aims at these products of point and slack, and at removing a share of the residual.
  Direction direction(const Vector& products, double share) const;
  double longest_step(const Direction& along) const;

  const Matrix& m_;
  const Vector& q_;
  Matrix symmetric_, newton_;
  Vector point_, slack_, residual_;
  DenseLu factors_;
};

}  // namespace trophodyn
