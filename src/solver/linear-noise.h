// The covariance of a linear system under white noise: dP/dt = A P + P A' + diag(variance).
#pragma once

#include "core/matrix.h"
#include "core/vector-ops.h"
#include "core/vector.h"

namespace trophodyn {

// The largest sum of sizes along a row, which bounds the matrix's eigenvalues.
double row_norm(const Matrix& matrix);

// Solves the equation for P above exactly for a constant A, however stiff. The object keeps scratch
// space.
class LinearNoise {
 public:
  // Terms of a series are added until they are this small.
  explicit LinearNoise(double tolerance) : tolerance_(tolerance) {}

  // Moves `covariance` on by one unit of time. Unless `transition` is null, it is multiplied from
  // the left by exp(A).
  void advance(const Matrix& a, const Vector& variance, Matrix& covariance, Matrix* transition);
  // Replaces P by M P M', and the transition T by M T.
  void transform(const Matrix& map, Matrix& covariance, Matrix* transition);

 private:
  void multiply(const Matrix& right, Matrix& out) const;
  int terms_for(double norm) const;
  void add_series(double length, int terms, const Vector& variance, Matrix& covariance);

  double tolerance_;
  PaddedMatrix left_;  // the left factor of multiply()
  Matrix term_, product_, exponential_, gathered_, moved_;
};

}  // namespace trophodyn
