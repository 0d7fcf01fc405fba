#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <vector>

#include "core/vector-ops.h"
#include "core/vector.h"
#include "solver/system.h"

namespace trophodyn {

struct SolverCounts {
  std::int64_t steps = 0;
  std::int64_t stiff_steps = 0;
  std::int64_t rejections = 0;
  std::int64_t evaluations = 0;
  std::int64_t factorisations = 0;
  double work = 0;  // in the units of System::cost()
};

// What a stepper shares with the integrator that owns it.
struct StepContext {
  System* system = nullptr;
  double tolerance = 0;
  SolverCounts counts;

  void rates(double time, const Vector& state, Vector& out) {
    ++counts.evaluations;
    counts.work += system->cost();
    system->rates(time, state.data(), out.data());
  }

  // The largest error at a state, in units of the tolerance.
  double norm(const Vector& error, const Vector& state) const {
    const int size = static_cast<int>(state.size());
    const double* const floors = system->error_floors();
    return floors == nullptr
               ? vector_ops().error_norm(error.data(), state.data(), tolerance, size)
               : vector_ops().relative_norm(error.data(), state.data(), floors, tolerance, size);
  }
};

// One adaptive method with dense output.
class Stepper {
 public:
  virtual ~Stepper() = default;

  virtual void start(double time, const Vector& state, double step_size) = 0;
  // Goes back to a time in the last step and continues with only the components `kept`. The system
  // must already have dropped the others.
  virtual void resume(double time, const std::vector<int>& kept) = 0;
  // Goes back to a time in the last step, and continues with some components set to 0.
  virtual void empty(double time, const std::vector<int>& components) = 0;
  // Takes one accepted step, landing exactly on `limit` if it gets there. False if the step has
  // become too short to change the time.
  virtual bool step(double limit) = 0;

  // For a time in the last step.
  virtual void interpolate(double time, Vector& out) const = 0;
  virtual const Vector& state() const = 0;
  virtual const Vector& slope() const = 0;
  // Whether the last step was held back by stability rather than by accuracy.
  virtual bool seems_stiff() const = 0;

  double time() const { return time_; }

 protected:
  bool too_short(double step) const { return !(step > 4e-16 * std::abs(time_) && step > 1e-300); }

  double time_ = 0;
  double step_size_ = 0;
};

// Dormand and Prince's explicit method of order 5.
std::unique_ptr<Stepper> make_explicit_stepper(StepContext& context);
// Adams's formulas of orders 1 to 10.
std::unique_ptr<Stepper> make_adams_stepper(StepContext& context);
// Backward differentiation formulas of orders 1 to 5.
std::unique_ptr<Stepper> make_stiff_stepper(StepContext& context);

}  // namespace trophodyn
