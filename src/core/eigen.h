// Eigen's views of our matrices. For source files alone, since Eigen is slow to compile.
#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/LU>

#include "core/matrix.h"

namespace trophodyn {

inline Eigen::Map<const Eigen::MatrixXd> view(const Matrix& matrix) {
  return {matrix.values.data(), matrix.rows, matrix.cols};
}

inline Eigen::Map<Eigen::MatrixXd> view(Matrix& matrix) {
  return {matrix.values.data(), matrix.rows, matrix.cols};
}

}  // namespace trophodyn
