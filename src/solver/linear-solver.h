// Linear solves with a model's Jacobian: those of implicit steps, steady states, presses and
// continuation. For a matrix that is too large to hold, see block-matrix.h.
#pragma once

#include <memory>

#include "core/linear.h"
#include "core/matrix.h"

namespace trophodyn {

// A square matrix, in whichever form a solver asks for.
class LinearMap {
 public:
  virtual ~LinearMap() = default;

  virtual int size() const = 0;
  virtual const Matrix& dense() = 0;
  virtual void times(const double* vector, double* out) = 0;
  // Only a preconditioner, so it may be approximate.
  virtual void diagonal(double* out) = 0;
};

// A matrix that is at hand, and outlives the map.
class DenseMap final : public LinearMap {
 public:
  explicit DenseMap(const Matrix& matrix) : matrix_(matrix) {}

  int size() const override { return matrix_.rows; }
  const Matrix& dense() override { return matrix_; }
  void times(const double* vector, double* out) override { multiply(matrix_, vector, out); }
  void diagonal(double* out) override {
    for (int i = 0; i < size(); ++i) out[i] = matrix_(i, i);
  }

 private:
  const Matrix& matrix_;
};

class LinearSolver {
 public:
  virtual ~LinearSolver() = default;

  // A solver that iterates reads the map again in each solve(), so the map must then outlive it.
  virtual void prepare(LinearMap& map) = 0;
  // Overwrites the right-hand side with the solution, which is not finite if the matrix is
  // singular. False if an iteration fell short.
  virtual bool solve(double* values) = 0;
  // The inverse of the map that was prepared, which has this size.
  virtual Matrix inverse(int size);
};

// For solutions that are exact but for rounding.
std::unique_ptr<LinearSolver> exact_solver();
std::unique_ptr<LinearSolver> exact_solver(const Matrix& matrix);

// For the many rough solutions of an implicit method. With `iterates`, the solver uses only
// products of the matrix and vectors, so its cost grows with the number of links. It then stops at
// about `tolerance`, which it reads at each solve.
std::unique_ptr<LinearSolver> step_solver(bool iterates, const double& tolerance);
// Whether a system of this size starts out with a solver that iterates.
bool step_solver_iterates(int size);

}  // namespace trophodyn
