// For source files alone, never headers. Unless marked as a system header, Eigen 3.3 fills an
// installation's log with thousands of lines of warnings.
#pragma once
#pragma GCC system_header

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
