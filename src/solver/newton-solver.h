#pragma once

#include <memory>

#include "core/matrix.h"
#include "core/vector-ops.h"
#include "core/vector.h"
#include "solver/block-matrix.h"
#include "solver/linear-solver.h"
#include "solver/stepper.h"
#include "solver/system.h"

namespace trophodyn {

// Solves (I - gamma J) x = b for an implicit step, and counts the work.
class NewtonSolver final : private LinearMap {
 public:
  explicit NewtonSolver(StepContext& context) : context_(context) {}

  // What prepare() costs, in the units of System::cost().
  static double preparation_work(System& system);
  // What trying the stiff method would cost, where its steps are far dearer than explicit ones;
  // else 0.
  static double trial_work(System& system);
  void prepare(double time, const Vector& state, double gamma);
  // Whether the preparation still serves for this gamma.
  bool serves(double gamma) const;
  void forget() { gamma_ = 0; }

  // Overwrites b with x. False if the iteration fell short.
  bool solve(Vector& values, double gamma);

 private:
  // As a LinearMap, this object is I - gamma J. dense() gives that matrix for one block, and the
  // other functions work on the whole system.
  int size() const override { return context_.system->size(); }
  const Matrix& dense() override;
  void times(const double* vector, double* out) override;
  void diagonal(double* out) override;

  void prepare_blocks(BlockMatrix& jacobian, const Vector& state);
  bool solve_by_blocks(Vector& values);
  bool iterate(Vector& values, double gamma);

  StepContext& context_;
  std::unique_ptr<LinearSolver> solver_;
  bool direct_ = true;
  double gamma_ = 0;
  int products_ = 0;  // in this solve
  Matrix matrix_;
  Vector diagonal_, right_sides_;
  bool has_inverse_ = false;
  PaddedMatrix inverse_;
  // The work that iterating has lately cost beyond that of dense factors.
  double excess_ = 0;
  bool gave_up_iterating_ = false;
  // For a large system that has a block_jacobian().
  std::unique_ptr<ScaledMatrix> scaled_;
  std::unique_ptr<ShiftedSolver> shifted_;
};

}  // namespace trophodyn
