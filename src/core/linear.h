#pragma once

#include <memory>

#include "core/matrix.h"
#include "core/vector.h"

namespace trophodyn {

// LU with partial pivoting. A singular matrix gives solutions that are not finite.
class DenseLu {
 public:
  DenseLu();
  explicit DenseLu(const Matrix& matrix);
  ~DenseLu();

  void factorise(const Matrix& matrix);
  // Overwrites the right-hand side with the solution.
  void solve(double* values) const;
  // Moves `solution` towards the solution of matrix x = right, by solving for the residual `passes`
  // times. One solve leaves small entries to rounding, and the later passes mend them. The factors
  // need only be those of a nearby matrix.
  Vector refine(const Matrix& matrix, const Vector& right, Vector solution, int passes) const;
  // Calls refine() from a solution of zero, with enough passes for entries that span many orders of
  // magnitude.
  Vector solve_refined(const Matrix& matrix, const Vector& right) const;
  Matrix inverse() const;
  double reciprocal_condition() const;

 private:
  struct Factors;
  std::unique_ptr<Factors> factors_;
};

// `out` must not be `vector`.
void multiply(const Matrix& matrix, const double* vector, double* out);
Matrix product(const Matrix& left, const Matrix& right);
void add_multiple(Matrix& total, double factor, const Matrix& term);

// Whether the symmetric matrix has a Cholesky factor. Only the lower triangle is read.
bool positive_definite(const Matrix& symmetric);

}  // namespace trophodyn
