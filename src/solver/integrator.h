#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "core/vector.h"
#include "solver/stepper.h"
#include "solver/system.h"

namespace trophodyn {

enum class Method : std::uint8_t { automatic, non_stiff, stiff, adams };
inline constexpr std::array kMethodNames{"auto", "explicit", "stiff", "adams"};

struct SolverControl {
  double tolerance = 1e-8;  // of each component, each step: for log biomass, a relative error
  Method method = Method::automatic;
  double max_steps = 1e8;

  // Coordinates closer than this cannot be told apart.
  double resolution() const { return std::min(10 * tolerance, 1.0); }
};

enum class StepOutcome : std::uint8_t { taken, step_too_short, too_many_steps };

// Integrates any System: chooses the method, and stops and restarts wherever the rates jump.
class Integrator {
 public:
  explicit Integrator(const SolverControl& control);

  // The system must outlive its use here. If the last step ended at a switch, and this is its time,
  // the state takes its jump first.
  void start(System& system, double time, Vector state);
  // Goes back to a time in the last step and continues with only the components `kept`. `system`
  // must have just those components.
  void resume(System& system, double time, const std::vector<int>& kept);
  // Goes back to a time in the last step, and continues with some components set to 0.
  void empty(double time, const std::vector<int>& components) { stepper_->empty(time, components); }

  // One step that does not pass `limit`, which is after time().
  StepOutcome step(double limit);
  // Ends the last step at an earlier time. The next must follow a start().
  void cut(double time);

  double time() const { return is_cut_ ? cut_time_ : stepper_->time(); }
  const Vector& state() const { return is_cut_ ? cut_state_ : stepper_->state(); }
  const Vector& slope() const { return is_cut_ ? cut_slope_ : stepper_->slope(); }

  // The last step began at this time and with this slope, and can be interpolated.
  double previous_time() const { return previous_time_; }
  const Vector& previous_slope() const { return previous_slope_; }
  void interpolate(double time, Vector& out) const { stepper_->interpolate(time, out); }

  // Steps that another solver took count against `max_steps` too.
  void count_steps(std::int64_t steps) { context_.counts.steps += steps; }
  const SolverCounts& counts() const { return context_.counts; }

 private:
  void attach(System& system, double time);
  void restart(Stepper& stepper, double time, const Vector& state);
  void change_to(Stepper& stepper);
  void review_method();
  void open_window();

  SolverControl control_;
  StepContext context_;
  std::unique_ptr<Stepper> explicit_, adams_, stiff_;
  Stepper* stepper_;
  double next_switch_ = kInfinity;
  double previous_time_ = 0;
  Vector previous_slope_;
  bool is_cut_ = false;
  double cut_time_ = 0;
  Vector cut_state_, cut_slope_;

  // The methods are compared by their work per unit of time over windows of steps.
  int window_steps_ = 0;
  int stiff_signs_ = 0;
  double window_time_ = 0;
  double window_work_ = 0;
  double non_stiff_work_rate_ = 0;
  double savings_ = 0;  // the work that the stiff method has lately saved over the other
  int windows_in_method_ = 0;
  int stiff_evidence_ = 0;
  int patience_ = 1;
};

}  // namespace trophodyn
