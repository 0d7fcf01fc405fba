#pragma once

#include <vector>

#include "core/matrix.h"
#include "core/vector.h"
#include "solver/stepper.h"
#include "solver/system.h"
#include "solver/vector-ops.h"

namespace trophodyn {

// Solves (I - gamma J) x = b for an implicit step: by LU in a small system, and in a large one by
// GMRES on products with J, whose cost follows the links.
class NewtonSolver {
 public:
  explicit NewtonSolver(StepContext& context) : context_(context) {}

  // What prepare() costs, in the units of System::cost().
  static double preparation_work(const System& system);
  void prepare(double time, const Vector& state, double gamma);
  // Whether the preparation still serves for this gamma.
  bool serves(double gamma) const;
  void forget() { gamma_ = 0; }

  // Overwrites b with x. False if the iteration fell short.
  bool solve(Vector& values, double gamma);

 private:
  bool iterate(Vector& values, double gamma);

  StepContext& context_;
  bool direct_ = true;
  double gamma_ = 0;
  Matrix matrix_;
  PaddedMatrix lu_;
  std::vector<int> pivots_;
  Vector solution_;
  Vector diagonal_;
  std::vector<Vector> basis_;
};

}  // namespace trophodyn
