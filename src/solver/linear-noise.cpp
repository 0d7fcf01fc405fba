#include "solver/linear-noise.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include "core/linear.h"
#include "core/matrix.h"
#include "core/vector-ops.h"
#include "core/vector.h"

namespace trophodyn {
namespace {

void set_diagonal(Matrix& matrix, int size, double value) {
  matrix.rows = matrix.cols = size;
  matrix.values.assign(static_cast<std::size_t>(size) * size, 0);
  for (int i = 0; i < size; ++i) matrix(i, i) = value;
}

}  // namespace

double row_norm(const Matrix& matrix) {
  double largest = 0;
  for (int i = 0; i < matrix.rows; ++i) {
    double total = 0;
    for (int j = 0; j < matrix.cols; ++j) total += std::abs(matrix(i, j));
    if (std::isnan(total)) return kInfinity;
    largest = std::max(largest, total);
  }
  return largest;
}

void LinearNoise::multiply(const Matrix& right, Matrix& out) const {
  out.rows = right.rows;
  out.cols = right.cols;
  out.values.resize(right.values.size());
  const VectorOps& ops = vector_ops();
  for (std::size_t at = 0; at < right.values.size(); at += right.rows) {
    ops.multiply(left_, &right.values[at], nullptr, &out.values[at]);
  }
}

int LinearNoise::terms_for(double norm) const {
  int terms = 1;
  for (double size = norm; size > tolerance_; size *= norm / terms) ++terms;
  return terms;
}

// Taylor's series of the covariance in time, with A as the left factor.
void LinearNoise::add_series(double length, int terms, const Vector& variance, Matrix& covariance) {
  term_ = covariance;
  for (int k = 1; k <= terms; ++k) {
    multiply(term_, product_);
    const double factor = length / k;
    for (int j = 0; j < term_.cols; ++j) {
      for (int i = 0; i < term_.rows; ++i) term_(i, j) = factor * (product_(i, j) + product_(j, i));
      if (k == 1) term_(j, j) += length * variance[j];
    }
    for (std::size_t at = 0; at < term_.values.size(); ++at) {
      covariance.values[at] += term_.values[at];
    }
  }
}

void LinearNoise::transform(const Matrix& map, Matrix& covariance, Matrix* transition) {
  left_.assign(map);
  multiply(covariance, product_);
  for (int j = 0; j < product_.cols; ++j) {
    for (int i = 0; i < j; ++i) std::swap(product_(i, j), product_(j, i));
  }
  multiply(product_, covariance);
  if (transition == nullptr) return;
  multiply(*transition, product_);
  std::swap(*transition, product_);
}

// A long step is halved until the series are quick, and their sums are then doubled up again.
void LinearNoise::advance(const Matrix& a, const Vector& variance, Matrix& covariance,
                          Matrix* transition) {
  const double norm = row_norm(a);
  if (!(norm < 1e100)) {
    std::fill(covariance.values.begin(), covariance.values.end(), kMissing);
    return;
  }
  left_.assign(a);
  if (norm < 2 && transition == nullptr) {
    return add_series(1, terms_for(2 * norm) + 1, variance, covariance);
  }
  const int halvings = norm > 0.25 ? std::ilogb(norm) + 3 : 0;
  const double length = std::ldexp(1, -halvings);
  set_diagonal(gathered_, a.rows, 0);
  add_series(length, terms_for(2 * norm * length) + 1, variance, gathered_);
  set_diagonal(exponential_, a.rows, 1);
  for (int k = terms_for(norm * length) + 1; k > 0; --k) {
    multiply(exponential_, product_);
    for (std::size_t at = 0; at < product_.values.size(); ++at) {
      exponential_.values[at] = product_.values[at] * (length / k);
    }
    for (int i = 0; i < a.rows; ++i) exponential_(i, i) += 1;
  }
  for (int k = 0; k < halvings; ++k) {
    moved_ = gathered_;
    transform(exponential_, moved_, &exponential_);
    add_multiple(gathered_, 1, moved_);
  }
  transform(exponential_, covariance, transition);
  add_multiple(covariance, 1, gathered_);
}

}  // namespace trophodyn
