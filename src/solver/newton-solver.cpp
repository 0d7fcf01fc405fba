#include "solver/newton-solver.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdlib>

#include "core/matrix.h"
#include "core/vector.h"
#include "solver/system.h"
#include "solver/vector-ops.h"

namespace trophodyn {
namespace {

constexpr int kLargestDirect = 300;
constexpr int kMostIterations = 60;

}  // namespace

double NewtonSolver::preparation_work(const System& system) {
  const int size = system.size() / system.blocks();
  return 4 * system.cost() + (size <= kLargestDirect ? 200 + (3 + 0.015 * size) * size * size : 0);
}

void NewtonSolver::prepare(double time, const Vector& state, double gamma) {
  System& system = *context_.system;
  const int size = system.size() / system.blocks();
  system.linearise(time, state.data());
  context_.counts.work += preparation_work(system);
  gamma_ = gamma;
  direct_ = size <= kLargestDirect;
  if (!direct_) {
    diagonal_.resize(system.size());
    system.jacobian_diagonal(diagonal_.data());
    return;
  }
  system.jacobian(matrix_);
  for (double& value : matrix_.values) value *= -gamma;
  for (int i = 0; i < size; ++i) matrix_(i, i) += 1;
  lu_.assign(matrix_);
  pivots_.resize(size);
  solution_.resize(lu_.stride());
  vector_ops().factorise(lu_, pivots_.data());
  ++context_.counts.factorisations;
}

bool NewtonSolver::serves(double gamma) const {
  return gamma_ > 0 && (!direct_ || std::abs(gamma / gamma_ - 1) < 0.3);
}

bool NewtonSolver::solve(Vector& values, double gamma) {
  if (!direct_) return iterate(values, gamma);
  // Halves the error that an outdated gamma makes in the stiff components.
  const double correction = 2 / (1 + gamma / gamma_);
  const std::size_t size = pivots_.size();
  for (std::size_t at = 0; at < values.size(); at += size) {
    std::copy_n(&values[at], size, solution_.begin());
    vector_ops().solve(lu_, pivots_.data(), solution_.data());
    for (std::size_t i = 0; i < size; ++i) values[at + i] = correction * solution_[i];
  }
  const auto rows = static_cast<double>(size);
  context_.counts.work += 50 + (6 + 0.05 * rows) * static_cast<double>(values.size());
  return true;
}

bool NewtonSolver::iterate(Vector& values, double gamma) {
  const int size = static_cast<int>(values.size());
  const auto precondition = [&](Vector& vector) {
    for (int i = 0; i < size; ++i) vector[i] /= 1 + gamma * std::max(0.0, -diagonal_[i]);
  };
  basis_.resize(kMostIterations + 1);
  precondition(values);
  const double start = two_norm(values);
  if (!std::isfinite(start)) return false;
  if (start == 0) return true;
  const double goal = std::min(0.1 * start, std::max(1e-3 * start, 0.05 * context_.tolerance));
  basis_[0] = values;
  for (double& value : basis_[0]) value /= start;

  Matrix triangle(kMostIterations + 1, kMostIterations);
  std::array<double, kMostIterations + 1> cosine{}, sine{}, residual{start};
  int count = 0;
  for (; std::abs(residual[count]) > goal; ++count) {
    if (count == kMostIterations) return false;
    Vector& next = basis_[count + 1];
    next.resize(size);
    context_.system->jacobian_times(basis_[count].data(), next.data());
    context_.counts.work += context_.system->cost() + (4.0 + count) * size;
    for (int i = 0; i < size; ++i) next[i] = basis_[count][i] - gamma * next[i];
    precondition(next);
    for (int k = 0; k <= count; ++k) {
      const double overlap = triangle(k, count) = dot(next, basis_[k]);
      for (int i = 0; i < size; ++i) next[i] -= overlap * basis_[k][i];
    }
    const double length = two_norm(next);
    if (length > 0) {
      for (double& value : next) value /= length;
    }
    for (int k = 0; k < count; ++k) {
      const double upper = triangle(k, count), lower = triangle(k + 1, count);
      triangle(k, count) = cosine[k] * upper + sine[k] * lower;
      triangle(k + 1, count) = cosine[k] * lower - sine[k] * upper;
    }
    const double pivot = std::hypot(triangle(count, count), length);
    if (!(pivot > 0)) return false;
    cosine[count] = triangle(count, count) / pivot;
    sine[count] = length / pivot;
    triangle(count, count) = pivot;
    residual[count + 1] = -sine[count] * residual[count];
    residual[count] *= cosine[count];
  }

  std::array<const double*, kMostIterations> vectors{};
  for (int k = count - 1; k >= 0; --k) {
    for (int j = k + 1; j < count; ++j) residual[k] -= triangle(k, j) * residual[j];
    residual[k] /= triangle(k, k);
    vectors[k] = basis_[k].data();
  }
  vector_ops().combine(count, residual.data(), vectors.data(), values.data(), size);
  return true;
}

}  // namespace trophodyn
