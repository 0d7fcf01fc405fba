#include "stability/family.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "core/linear.h"
#include "core/matrix.h"
#include "core/vector.h"

namespace trophodyn {
namespace {

constexpr int kMostSweeps = 30;

// Osborne's scales, which give each row the length of its column. Certificates reach further when
// these are not rounded to powers of two.
Vector balancing_scales(Matrix squares) {
  const int size = squares.rows;
  for (double& value : squares.values) value *= value;
  for (int i = 0; i < size; ++i) squares(i, i) = 0;
  const Matrix by_rows = transposed(squares);
  Vector squared(size, 1), inverse(size, 1);
  bool settled = false;
  for (int sweep = 0; sweep < kMostSweeps && !settled; ++sweep) {
    settled = true;
    for (int i = 0; i < size; ++i) {
      double row = 0, column = 0;
      for (int j = 0; j < size; ++j) {
        row += by_rows(j, i) * squared[j];
        column += squares(j, i) * inverse[j];
      }
      if (row == 0 || column == 0) continue;
      const double wanted = std::clamp(std::sqrt(row / column), 1e-100, 1e100);
      settled = settled && std::abs(wanted * inverse[i] - 1) < 0.02;
      squared[i] = wanted;
      inverse[i] = 1 / wanted;
    }
  }
  for (double& value : squared) value = std::sqrt(value);
  return squared;
}

}  // namespace

Matrix combination(const Matrix& base, const std::vector<Matrix>& slopes, const Vector& weights) {
  Matrix total = base;
  for (std::size_t k = 0; k < slopes.size(); ++k) add_multiple(total, weights[k], slopes[k]);
  return total;
}

Matrix MatrixFamily::member(const Vector& weights, double position) const {
  Matrix matrix = combination(base, slopes, weights);
  for (int i = 0; i < matrix.rows; ++i) matrix(i, i) += position * along[i];
  return matrix;
}

Matrix MatrixFamily::envelope() const {
  Matrix sizes = base;
  for (double& value : sizes.values) value = std::abs(value);
  for (const Matrix& slope : slopes) {
    for (std::size_t k = 0; k < slope.values.size(); ++k) {
      sizes.values[k] += std::abs(slope.values[k]);
    }
  }
  for (int i = 0; i < sizes.rows; ++i) sizes(i, i) += std::abs(along[i]);
  return sizes;
}

bool MatrixFamily::normalise() {
  Matrix sizes = envelope();
  const double largest = largest_size(sizes.values);
  if (!(largest > kNothing && largest < kInfinity)) return false;
  for (double& value : sizes.values) value /= largest;
  const Vector scale = balancing_scales(sizes);
  const auto rescale = [&](Matrix& matrix) {
    for (int j = 0; j < matrix.cols; ++j) {
      for (int i = 0; i < matrix.rows; ++i) {
        matrix(i, j) = matrix(i, j) / largest * (scale[j] / scale[i]);
      }
    }
  };
  rescale(base);
  for (Matrix& slope : slopes) rescale(slope);
  for (double& value : along) value /= largest;
  return true;
}

}  // namespace trophodyn
