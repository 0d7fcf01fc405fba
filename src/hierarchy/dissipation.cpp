#include "hierarchy/dissipation.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "core/interrupt.h"
#include "core/linear.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "stability/spectrum.h"

namespace trophodyn {
namespace {

constexpr double kRounding = 1e-12;
constexpr int kLargestSearch = 300;

// Judged with a unit diagonal, so that no species' units matter.
bool semidefinite(Matrix symmetric) {
  const int size = symmetric.rows;
  Vector root(size);
  for (int i = 0; i < size; ++i) {
    if (symmetric(i, i) < 0) return false;
    root[i] = std::sqrt(symmetric(i, i));
  }
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size; ++i) {
      double& entry = symmetric(i, j);
      if (entry != 0) entry = entry / root[i] / root[j];
      if (!std::isfinite(entry)) return false;
    }
    symmetric(j, j) = 1 + kRounding * size;
  }
  return positive_definite(symmetric);
}

// Makes the two effects within a pair equally strong, along a spanning tree of the mutual pairs.
// It is exact where weights can make A symmetric or antisymmetric.
Vector pairwise_weights(const Matrix& a) {
  Vector weights(a.rows);
  std::vector<int> queue;
  std::size_t next = 0;
  for (int root = 0; root < a.rows; ++root) {
    if (weights[root] != 0) continue;
    weights[root] = 1;
    for (queue.push_back(root); next < queue.size(); ++next) {
      const int i = queue[next];
      for (int j = 0; j < a.rows; ++j) {
        if (weights[j] != 0 || a(i, j) == 0 || a(j, i) == 0) continue;
        weights[j] = std::clamp(weights[i] * std::abs(a(i, j) / a(j, i)), 1e-150, 1e150);
        queue.push_back(j);
      }
    }
  }
  return weights;
}

double* column(Matrix& matrix, int j) { return &matrix(0, j); }

// One damped Newton step, from weights of 1, on sum(d) - log det(D N + N'D), where N + N' is
// positive definite. Returns the new weights; `decrement` is small near the minimum.
Vector centring_step(const Matrix& n, double& decrement) {
  const int size = n.rows;
  const DenseLu halved(symmetric_part(n));
  Matrix inverse(size, size), product(size, size), hessian(size, size);
  for (int j = 0; j < size; ++j) {
    inverse(j, j) = 0.5;
    halved.solve(column(inverse, j));
    multiply(n, column(inverse, j), column(product, j));
  }
  Vector row(size), descent(size);
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size; ++i) row[i] = n(j, i);
    multiply(product, row.data(), column(hessian, j));
    for (int i = 0; i < size; ++i) {
      hessian(i, j) = 2 * (product(i, j) * product(j, i) + inverse(i, j) * hessian(i, j));
    }
    descent[j] = 2 * product(j, j) - 1;
  }
  Vector step = descent;
  DenseLu(hessian).solve(step.data());
  decrement = std::sqrt(dot(step, descent));
  for (double& value : step) value = 1 + value / (1 + decrement);
  return step;
}

// Searches for weights by the method of centres; every species must limit itself. Self-limitation
// is added until the system is dissipative, and then reduced as the weights improve. Returns the
// last weights tried.
Vector searched_weights(const Matrix& a, const Interrupt& interrupt) {
  const int size = a.rows;
  Vector weights(size);
  for (int i = 0; i < size; ++i) weights[i] = -1 / a(i, i);
  Matrix n = weighted_losses(a, weights);
  double lent = 0, decrement = 0;
  for (int round = 0; round < 500 && all_finite(n.values); ++round) {
    const double margin = symmetric_eigenvalues(symmetric_part(n)).front();
    const double needed = lent - margin;
    if (needed < 0 || (round > 0 && margin < 1e-4 * needed / size)) break;
    const double loan = round == 0 ? 2 * needed : decrement < 1 ? needed + margin / 4 : lent;
    for (int i = 0; i < size; ++i) n(i, i) += loan - lent;
    lent = loan;
    const Vector change = centring_step(n, decrement);
    if (!std::isfinite(decrement)) break;
    for (int j = 0; j < size; ++j) {
      weights[j] *= change[j];
      for (int i = 0; i < size; ++i) n(i, j) *= std::sqrt(change[i] / change[j]);
    }
    interrupt();
  }
  return weights;
}

std::optional<Vector> if_dissipative(const Matrix& a, Vector weights) {
  const double largest = *std::max_element(weights.begin(), weights.end());
  for (double& weight : weights) {
    weight /= largest;
    if (!(weight > 0)) return std::nullopt;
  }
  if (!semidefinite(symmetric_part(weighted_losses(a, weights)))) return std::nullopt;
  return weights;
}

}  // namespace

Matrix symmetric_part(const Matrix& m) {
  Matrix part(m.rows, m.cols);
  for (int j = 0; j < m.cols; ++j) {
    for (int i = 0; i < m.rows; ++i) {
      const double mean = m(i, j) / 2 + m(j, i) / 2;
      if (std::abs(mean) > kRounding * std::abs(m(i, j))) part(i, j) = mean;
    }
  }
  return part;
}

Matrix weighted_losses(const Matrix& a, const Vector& weights) {
  Matrix losses = a;
  for (int j = 0; j < a.cols; ++j) {
    for (int i = 0; i < a.rows; ++i) losses(i, j) *= -weights[i];
  }
  return losses;
}

std::optional<Vector> dissipation_weights(const Matrix& a, const Interrupt& interrupt) {
  if (auto weights = if_dissipative(a, Vector(a.rows, 1))) return weights;
  if (auto weights = if_dissipative(a, pairwise_weights(a))) return weights;
  bool searchable = a.rows <= kLargestSearch;
  for (int i = 0; i < a.rows; ++i) searchable = searchable && a(i, i) < 0;
  return searchable ? if_dissipative(a, searched_weights(a, interrupt)) : std::nullopt;
}

}  // namespace trophodyn
