#include "solver/linear-solver.h"

#include <algorithm>
#include <memory>

#include "core/linear.h"
#include "core/matrix.h"
#include "core/quick-lu.h"
#include "core/vector-ops.h"
#include "core/vector.h"
#include "solver/krylov.h"

namespace trophodyn {
namespace {

constexpr int kLargestDirect = 300;
constexpr int kMostIterations = 60;

class DenseSolver final : public LinearSolver {
 public:
  void prepare(LinearMap& map) override { lu_.factorise(map.dense()); }
  bool solve(double* values) override {
    lu_.solve(values);
    return true;
  }
  Matrix inverse(int /*size*/) override { return lu_.inverse(); }

 private:
  DenseLu lu_;
};

// LU in vector registers, which is the quickest for a small matrix.
class SmallSolver final : public LinearSolver {
 public:
  void prepare(LinearMap& map) override { lu_.factorise(map.dense()); }
  bool solve(double* values) override {
    lu_.solve(values);
    return true;
  }

 private:
  QuickLu lu_;
};

// GMRES, with the diagonal as its preconditioner.
class KrylovSolver final : public LinearSolver {
 public:
  explicit KrylovSolver(const double& tolerance) : tolerance_(tolerance) {}

  void prepare(LinearMap& map) override { map_ = &map; }
  bool solve(double* out) override;

 private:
  const double& tolerance_;
  LinearMap* map_ = nullptr;
  Vector diagonal_;
  Basis basis_;
};

bool KrylovSolver::solve(double* out) {
  const int size = map_->size();
  Vector values(out, out + size);
  diagonal_.resize(size);
  map_->diagonal(diagonal_.data());
  const auto precondition = [&](double* vector) {
    vector_ops().arithmetic(Arithmetic::divide, vector, diagonal_.data(), vector, size);
  };
  const auto times = [&](const double* vector, double* product) {
    map_->times(vector, product);
    precondition(product);
  };
  precondition(values.data());
  if (!gmres(times, {1e-3, 0.05 * tolerance_, kMostIterations}, basis_, values)) return false;
  std::copy(values.begin(), values.end(), out);
  return true;
}

}  // namespace

Matrix LinearSolver::inverse(int size) {
  Matrix result(size, size);
  for (int j = 0; j < size; ++j) {
    result(j, j) = 1;
    if (!solve(&result(0, j))) result(j, j) = kMissing;
  }
  return result;
}

std::unique_ptr<LinearSolver> exact_solver() { return std::make_unique<DenseSolver>(); }

std::unique_ptr<LinearSolver> exact_solver(const Matrix& matrix) {
  std::unique_ptr<LinearSolver> solver = exact_solver();
  DenseMap map(matrix);
  solver->prepare(map);
  return solver;
}

bool step_solver_iterates(int size) { return size > kLargestDirect; }

std::unique_ptr<LinearSolver> step_solver(bool iterates, const double& tolerance) {
  if (iterates) return std::make_unique<KrylovSolver>(tolerance);
  return std::make_unique<SmallSolver>();
}

}  // namespace trophodyn
