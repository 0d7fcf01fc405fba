#include "core/linear.h"

#include <limits>

#include "core/eigen.h"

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
  if (factors_->singular) right.setConstant(std::numeric_limits<double>::quiet_NaN());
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
  view(result).noalias() = view(left) * view(right);
  return result;
}

bool positive_definite(const Matrix& symmetric) {
  return Eigen::LLT<Eigen::MatrixXd>(view(symmetric)).info() == Eigen::Success;
}

}  // namespace trophodyn
