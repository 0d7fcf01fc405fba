#include "stability/reactivity.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "core/eigen.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "stability/spectrum.h"

namespace trophodyn {
namespace {

constexpr int kFewestForLanczos = 200;
constexpr int kStepsBetweenTests = 10;
// An eigenvalue is accepted when its residual, which bounds its error, is this share of it.
constexpr double kAcceptedResidual = 1e-9;

// The symmetric part of a matrix, kept as the matrix's own entries that are not zero, by column.
class SymmetricPart {
 public:
  SymmetricPart(const Matrix& matrix, double unit) {
    for (int j = 0; j < matrix.cols; ++j) {
      for (int i = 0; i < matrix.rows; ++i) {
        if (matrix(i, j) == 0) continue;
        rows_.push_back(i);
        values_.push_back(matrix(i, j) / unit / 2);
      }
      ends_.push_back(rows_.size());
    }
  }

  Eigen::VectorXd times(const Eigen::VectorXd& vector) const {
    Eigen::VectorXd image = Eigen::VectorXd::Zero(vector.size());
    std::size_t k = 0;
    for (Eigen::Index j = 0; j < image.size(); ++j) {
      double total = 0;
      for (const double factor = vector[j]; k < ends_[j]; ++k) {
        total += values_[k] * vector[rows_[k]];
        image[rows_[k]] += values_[k] * factor;
      }
      image[j] += total;
    }
    return image;
  }

 private:
  Vector values_;
  std::vector<int> rows_;
  std::vector<std::size_t> ends_;
};

// Lanczos's method finds the largest eigenvalue from a few dozen products with vectors. It gives
// nothing where that eigenvalue is too close to the next, beside the range of the others.
std::optional<double> largest_by_lanczos(const Matrix& jacobian) {
  const int size = jacobian.rows, most_steps = std::min(size / 4, 300);
  const double unit = binary_unit(largest_entry(jacobian));
  const SymmetricPart sparse(jacobian, unit);
  Eigen::MatrixXd basis(size, most_steps);
  Eigen::VectorXd next(size), diagonal(most_steps), beside(most_steps);
  for (int i = 0; i < size; ++i) next[i] = std::cos(1.0 + i * (i + 1.0));
  for (int steps = 1; steps <= most_steps; ++steps) {
    next.normalize();
    basis.col(steps - 1) = next;
    next = sparse.times(next);
    diagonal[steps - 1] = basis.col(steps - 1).dot(next);
    // The second pass removes what rounding left of the earlier directions.
    for (int pass = 0; pass < 2; ++pass) {
      for (int k = 0; k < steps; ++k) next -= basis.col(k).dot(next) * basis.col(k);
    }
    beside[steps - 1] = next.norm();
    const bool exhausted = !(beside[steps - 1] > 1e-14);
    if (steps % kStepsBetweenTests != 0 && !exhausted) continue;
    Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> small;
    small.computeFromTridiagonal(diagonal.head(steps), beside.head(steps - 1));
    if (small.info() != Eigen::Success) break;
    const double largest = small.eigenvalues()[steps - 1];
    const double residual = beside[steps - 1] * small.eigenvectors()(steps - 1, steps - 1);
    if (std::abs(residual) < kAcceptedResidual * std::abs(largest)) return largest * unit;
    if (exhausted) break;
  }
  return std::nullopt;
}

}  // namespace

double reactivity(const Matrix& jacobian) {
  if (jacobian.rows >= kFewestForLanczos && all_finite(jacobian.values)) {
    if (const std::optional<double> largest = largest_by_lanczos(jacobian)) return *largest;
  }
  Matrix symmetric(jacobian.rows, jacobian.cols);
  view(symmetric) = view(jacobian) / 2 + view(jacobian).transpose() / 2;
  return symmetric_eigenvalues(symmetric).back();
}

}  // namespace trophodyn
