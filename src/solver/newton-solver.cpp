#include "solver/newton-solver.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <memory>
#include <utility>

#include "core/matrix.h"
#include "core/vector-ops.h"
#include "core/vector.h"
#include "solver/block-matrix.h"
#include "solver/linear-solver.h"
#include "solver/system.h"

namespace trophodyn {

namespace {

// Above this size, dense factors are never tried.
constexpr int kLargestFactorised = 1500;
// About so many solves share one factorisation.
constexpr double kSolvesPerFactorisation = 15;
constexpr int kFewestForInverse = 4;

double factorising_work(double size) { return 200 + (3 + 0.015 * size) * size * size; }
double solving_work(double size, double values) { return 50 + (6 + 0.05 * size) * values; }
double iterating_work(const BlockMatrix& matrix, double products) {
  return products * (10 + 0.3 * products + 2.0 * matrix.block_size()) * matrix.size();
}

}  // namespace

double NewtonSolver::trial_work(System& system) {
  const BlockMatrix* const blocks = system.block_jacobian();
  if (blocks == nullptr || !step_solver_iterates(system.size())) return 0;
  return 40 * (iterating_work(*blocks, 4) + preparation_work(system) / kSolvesPerFactorisation);
}

double NewtonSolver::preparation_work(System& system) {
  const int size = system.size() / system.blocks();
  if (!step_solver_iterates(size)) return 4 * system.cost() + factorising_work(size);
  const BlockMatrix* const blocks = system.block_jacobian();
  if (blocks == nullptr) return 4 * system.cost();
  return 4 * system.cost() +
         3 * factorising_work(blocks->block_size()) * size / blocks->block_size();
}

void NewtonSolver::prepare(double time, const Vector& state, double gamma) {
  System& system = *context_.system;
  const int size = system.size() / system.blocks();
  system.linearise(time, state.data());
  context_.counts.work += preparation_work(system);
  gamma_ = gamma;
  if (step_solver_iterates(size) && system.block_jacobian() != nullptr) {
    return prepare_blocks(*system.block_jacobian(), state);
  }
  const bool direct = !step_solver_iterates(size) || gave_up_iterating_;
  if (!solver_ || direct != direct_) solver_ = step_solver(!direct, context_.tolerance);
  direct_ = direct;
  if (direct && step_solver_iterates(size)) context_.counts.work += factorising_work(size);
  if (direct_) {
    ++context_.counts.factorisations;
  } else {
    diagonal_.resize(system.size());
    system.jacobian_diagonal(diagonal_.data());
  }
  solver_->prepare(*this);
  // With many blocks, a product with the inverse is several times as quick as a solve for each.
  has_inverse_ = direct_ && system.blocks() >= kFewestForInverse + size / 4;
  if (has_inverse_) inverse_.assign(solver_->inverse(size));
}

// In units of each component's own size, the residual of an iteration is a relative error.
void NewtonSolver::prepare_blocks(BlockMatrix& jacobian, const Vector& state) {
  const double* const floors = context_.system->error_floors();
  Vector scale(state.size(), 1);
  for (std::size_t i = 0; floors != nullptr && i < state.size(); ++i) {
    scale[i] = std::abs(state[i]) + floors[i];
  }
  if (!scaled_) {
    scaled_ = std::make_unique<ScaledMatrix>(jacobian, Vector());
    shifted_ = std::make_unique<ShiftedSolver>(*scaled_);
  }
  scaled_->rescale(std::move(scale));
  shifted_->prepare(1 / gamma_);
  ++context_.counts.factorisations;
}

bool NewtonSolver::solve_by_blocks(Vector& values) {
  const Vector& scale = scaled_->scale();
  for (std::size_t i = 0; i < values.size(); ++i) values[i] /= scale[i] * gamma_;
  const bool solved = shifted_->solve(values, 1e-3, 0.02 * context_.tolerance);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] *= scale[i];
  context_.counts.work += iterating_work(*scaled_, shifted_->products() + 1);
  return solved;
}

// In a stiff web of a few hundred species, dense factors can be many times quicker than iterating.
bool NewtonSolver::iterate(Vector& values, double gamma) {
  gamma_ = gamma;
  products_ = 0;
  const double before = context_.counts.work;
  const bool solved = solver_->solve(values.data());
  const int block = size() / context_.system->blocks();
  const double dense =
      solving_work(block, size()) + factorising_work(block) / kSolvesPerFactorisation;
  excess_ = std::max(0.0, excess_ + (context_.counts.work - before) - dense);
  if (block <= kLargestFactorised && excess_ > 3 * factorising_work(block)) {
    gave_up_iterating_ = true;
  }
  return solved;
}

const Matrix& NewtonSolver::dense() {
  context_.system->jacobian(matrix_);
  for (double& value : matrix_.values) value *= -gamma_;
  for (int i = 0; i < matrix_.rows; ++i) matrix_(i, i) += 1;
  return matrix_;
}

void NewtonSolver::times(const double* vector, double* out) {
  const int count = size();
  context_.system->jacobian_times(vector, out);
  context_.counts.work += context_.system->cost() + (4.0 + products_++) * count;
  for (int i = 0; i < count; ++i) out[i] = vector[i] - gamma_ * out[i];
}

void NewtonSolver::diagonal(double* out) {
  for (const double slope : diagonal_) *out++ = 1 + gamma_ * std::max(0.0, -slope);
}

bool NewtonSolver::serves(double gamma) const {
  return gamma_ > 0 && (direct_ ? std::abs(gamma / gamma_ - 1) < 0.3 : !gave_up_iterating_);
}

bool NewtonSolver::solve(Vector& values, double gamma) {
  if (!direct_) return iterate(values, gamma);
  if (shifted_) {
    if (!solve_by_blocks(values)) return false;
  } else {
    const std::size_t block = matrix_.rows;
    if (has_inverse_) {
      right_sides_ = values;
      vector_ops().multiply_each(inverse_, right_sides_.data(), context_.system->blocks(),
                                 values.data());
    } else {
      for (std::size_t at = 0; at < values.size(); at += block) solver_->solve(&values[at]);
    }
    context_.counts.work += solving_work(matrix_.rows, size());
  }
  // Halves the error that an outdated gamma makes in the stiff components.
  const double correction = 2 / (1 + gamma / gamma_);
  double* const out = values.data();
  vector_ops().combine(1, &correction, &out, out, static_cast<int>(values.size()));
  return true;
}

}  // namespace trophodyn
