// LU with partial pivoting in vector registers, for matrices that fit the cache. Without compiler
// flags, Eigen's LU takes several times as long. A singular matrix gives solutions that are not
// finite.
#pragma once

#include <complex>
#include <vector>

#include "core/matrix.h"
#include "core/vector-ops.h"
#include "core/vector.h"

namespace trophodyn {

// Each solve overwrites the right-hand side with the solution.
class QuickLu {
 public:
  void factorise(const Matrix& matrix);
  void solve(double* values);
  void solve_transposed(double* values) const;
  Matrix inverse();

 private:
  PaddedMatrix lu_;
  std::vector<int> pivots_;
  Vector solution_;
};

// The LU factors of a real matrix with an imaginary `shift` added to its diagonal.
class QuickComplexLu {
 public:
  void factorise(const Matrix& matrix, double shift);
  void solve(std::complex<double>* values);
  // Solves with the plain transpose, and not the conjugate transpose.
  void solve_transposed(std::complex<double>* values) const;

 private:
  std::complex<double> entry(int i, int j) const { return {real_(i, j), imaginary_(i, j)}; }
  void substitute_forwards(int count, double* real, double* imaginary) const;
  void subtract_columns(int first, int last, int begin, int end, double* real,
                        double* imaginary) const;

  Matrix real_, imaginary_;  // the diagonal is inverted
  std::vector<int> pivots_;
  Vector real_part_, imaginary_part_;
};

}  // namespace trophodyn
