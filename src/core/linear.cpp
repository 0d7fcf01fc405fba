#include "core/linear.h"

#include <cmath>
#include <cstddef>
#include <memory>
#include <vector>

#include "core/eigen.h"
#include "core/instruction-set.h"
#include "core/matrix.h"
#include "core/product.h"
#include "core/vector-ops.h"
#include "core/vector.h"

namespace trophodyn {
struct DenseLu::Factors {
  Eigen::PartialPivLU<Eigen::MatrixXd> lu;
  Eigen::VectorXd solution;
  // Eigen 3.4 skips a zero pivot where the right-hand side is zero too, and so can miss it.
  bool singular = false;
};

DenseLu::DenseLu() : factors_(std::make_unique<Factors>()) {}
DenseLu::DenseLu(const Matrix& matrix) : DenseLu() { factorise(matrix); }
DenseLu::~DenseLu() = default;

void DenseLu::factorise(const Matrix& matrix) {
  factors_->lu.compute(view(matrix));
  factors_->singular = (factors_->lu.matrixLU().diagonal().array() == 0).any();
}

void DenseLu::solve(double* values) const {
  Eigen::Map<Eigen::VectorXd> right(values, factors_->lu.rows());
  factors_->solution = factors_->lu.solve(right);
  right = factors_->solution;
  if (factors_->singular) right.setConstant(kMissing);
}

Vector DenseLu::refine(const Matrix& matrix, const Vector& right, Vector solution,
                       int passes) const {
  Vector residual(right.size());
  for (int pass = 0; pass < passes; ++pass) {
    multiply(matrix, solution.data(), residual.data());
    for (std::size_t k = 0; k < right.size(); ++k) residual[k] = right[k] - residual[k];
    solve(residual.data());
    for (std::size_t k = 0; k < right.size(); ++k) solution[k] += residual[k];
  }
  return solution;
}

Vector DenseLu::solve_refined(const Matrix& matrix, const Vector& right) const {
  return refine(matrix, right, Vector(right.size()), 3);
}

Matrix DenseLu::inverse() const {
  const auto size = static_cast<int>(factors_->lu.rows());
  Matrix result(size, size);
  view(result) = factors_->lu.inverse();
  if (factors_->singular) view(result).setConstant(kMissing);
  return result;
}

double DenseLu::reciprocal_condition() const {
  return factors_->singular ? 0 : factors_->lu.rcond();
}

void multiply(const Matrix& matrix, const double* vector, double* out) {
  Eigen::Map<Eigen::VectorXd>(out, matrix.rows).noalias() =
      view(matrix) * Eigen::Map<const Eigen::VectorXd>(vector, matrix.cols);
}

Matrix product(const Matrix& left, const Matrix& right) {
  Matrix result(left.rows, right.cols);
  copy_in_use(kBaselineProduct, kAvx2Product, kAvx512Product)(left, right, result);
  return result;
}

void add_multiple(Matrix& total, double factor, const Matrix& term) {
  view(total) += factor * view(term);
}

// Each column is brought up to date only when its turn comes, in one pass of the vector code.
bool positive_definite(const Matrix& symmetric) {
  const int size = symmetric.rows;
  Matrix lower = symmetric;
  Vector factors(size + 1, 1);
  std::vector<const double*> columns(size + 1);
  for (int j = 0; j < size; ++j) {
    double* const own = &lower(j, j);
    columns[0] = own;
    int count = 1;
    for (int k = 0; k < j; ++k) {
      factors[count] = -lower(j, k);
      columns[count] = &lower(j, k);
      count += lower(j, k) != 0 ? 1 : 0;
    }
    vector_ops().combine(count, factors.data(), columns.data(), own, size - j);
    if (!(*own > 0 && *own < kInfinity)) return false;
    const double scale = 1 / std::sqrt(*own);
    vector_ops().combine(1, &scale, columns.data(), own, size - j);
  }
  return true;
}

}  // namespace trophodyn
