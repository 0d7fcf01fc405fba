// The one loop that moves a model through time. Runs, fits, attractors and orbits are its clients:
// they advance it, and read or set its state in between.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "model/layout.h"
#include "model/model.h"
#include "model/variational.h"
#include "run/covariance.h"
#include "run/run-settings.h"
#include "run/scenario.h"
#include "run/switching.h"
#include "solver/crossing.h"
#include "solver/integrator.h"
#include "solver/system.h"

namespace trophodyn {

enum class RunStatus : std::uint8_t { completed, diverged, failed };
inline constexpr std::array kRunStatusNames{"completed", "diverged", "failed"};
inline const char* status_name(RunStatus status) {
  return kRunStatusNames.at(static_cast<std::size_t>(status));
}

struct Extinction {
  int species;
  double time;
};

// What has happened in a run so far.
struct RunReport {
  RunStatus status = RunStatus::completed;
  StepOutcome failure = StepOutcome::taken;
  bool overdrawn = false;  // it failed because an open variable would have turned negative
  // The variable that diverged or was overdrawn, or that changed fastest when the solver failed.
  int culprit = -1;
  // A species goes extinct at its threshold, or when an event leaves none of it.
  std::vector<Extinction> extinctions;
};

// Derivatives of the coordinates that a run carries along: displacements, or slopes in a fit's
// unknowns. The coordinates must then keep their meaning, so the run keeps to one layout. Where a
// run without tangents would choose another layout, or look for the cause of a failure, this run
// simply fails.
struct Tangents {
  Layout layout;
  int count = 0;
  std::vector<Influence> influences = {};
  // The longest step, where a formula may change suddenly with time.
  double close_step = kInfinity;
  // If set, this is carried along too. There must then be no tangents.
  Covariance* covariance = nullptr;
};

class Runner {
 public:
  // The run starts from `log_biomass` at the first of the settings' times, and no step passes the
  // last. Every argument that is passed by reference must outlive the Runner.
  Runner(const Model& model, const RunSettings& settings, Vector log_biomass,
         const Interrupt& interrupt, const Tangents* tangents = nullptr);

  // Goes on to a time, through any events up to and at it. A step may look ahead as far as
  // `horizon`. False once the run has stopped short.
  bool advance(double time, double horizon = kInfinity);
  // The same, but no further than the end of the solver's step.
  bool move_towards(double time, double horizon = kInfinity);

  double time() const { return time_; }
  const Model& model() const { return *model_; }
  // The model before any rewiring, and with nothing held by hold().
  const Model& edited_model() const { return *edited_model_; }
  // The time of the next event; infinity if none is left.
  double next_event() const;
  const RunReport& report() const { return report_; }
  bool is_sliding() const { return switching_ && switching_->is_sliding(); }

  // By variable; minus infinity for what is absent.
  const Vector& log_biomass();
  // By variable and tangent.
  const Matrix& tangents();
  // d log biomass / d coordinate, or 0 for what is absent.
  double per_coordinate(int variable);

  // Moves a variable to a new log biomass. `slope` is the derivative of the new log biomass in the
  // old, by which the variable's tangents are scaled.
  void set_log_biomass(int variable, double value, double slope = 1);
  // Takes the state that another solver has reached, by living variable. It must have passed no
  // event or threshold on the way.
  void skip_to(double time, const Vector& log_biomass, std::int64_t steps);
  void set_tangent(int variable, int tangent, double value);
  // Has these edits of the parameters hold from now on, in place of any earlier ones.
  void set_edits(const Edits& edits);
  // edition() counts the calls of set_edits(). edited_influences() gives the tangents' influences
  // under the edits that now hold.
  int edition() const { return edition_; }
  std::vector<Influence> edited_influences() const;
  // Keeps these variables constant from now on, and releases any others that an earlier call held.
  // The model's own constant variables stay constant.
  void hold(std::vector<int> variables);
  // Sets a variable to 0, and records that it died out at a time.
  void extinguish(int variable, double time);
  // Has the solver start afresh, because a term's rates are about to jump.
  void expect_jump() { mark(Stale::state); }

  // For clients that read within the solver's steps. The solver's components are the coordinates
  // of the living variables, and then each tangent of them.
  const Integrator& integrator() const { return integrator_; }
  const std::vector<int>& living() const { return living_; }
  const Layout& solver_layout() const { return kernel_->layout(); }
  // Gives the kernel's catches(), by living variable, at a point of the last step.
  void catches_at(double time, const double* coordinates, Vector& out);
  // If set, it is called for each stretch of time that is passed, which lies in the last step.
  std::function<void(double from, double to)> on_pass;

 private:
  // What has changed since the solver last started.
  enum class Stale : std::uint8_t { nothing, state, system };

  bool is_running() const { return report_.status == RunStatus::completed; }
  double span() const { return settings_.times.back() - settings_.times.front(); }
  Covariance* covariance() const { return tangents_ != nullptr ? tangents_->covariance : nullptr; }
  void mark(Stale stale);
  void scale_displacements(int variable, double factor);
  void read_state();
  void extinguish(int variable) { extinguish(variable, time_); }

  void settle();
  void happen(const Event& event);
  void shape_model();
  void find_living();
  double floor_of(int variable) const;

  System& make_system();
  void restart();
  void carry_through_jump(Vector coordinates);
  void poll();
  void raise_open_floors();
  bool take_step(double limit);
  void finish_step();
  void reach_bound(const Crossing& crossing);
  void start_stretch();
  void lose_species_to_dips();
  void stop(RunStatus status, int component);
  void give_up(StepOutcome outcome);

  const RunSettings& settings_;
  const Interrupt& interrupt_;
  const Tangents* tangents_;
  const Model *model_, *edited_model_;
  std::optional<Model> prepared_, edited_;  // for the scenario, and with the edits that hold
  std::optional<Model> shaped_;  // the edited model, rewired and with some variables held
  std::vector<int> held_;
  Edits edits_;
  int edition_ = 0;
  std::size_t next_event_ = 0;

  double time_;
  Vector log_biomass_;
  Matrix slopes_;
  bool is_read_ = true;  // log_biomass_ and slopes_ are as of time_
  Stale stale_ = Stale::system;
  bool is_laid_out_ = false;

  Layout layout_;
  bool adapts_layout_ = false;
  std::vector<int> living_;
  Bounds bounds_;
  std::unique_ptr<Kernel> plain_;
  std::unique_ptr<VariationalSystem> variational_;
  std::unique_ptr<Switching> switching_;
  Kernel* kernel_ = nullptr;
  System* system_ = nullptr;
  Integrator integrator_;
  Vector sample_;

  // The last step is good up to this time. A bound may be reached there, or a condition change.
  double reach_;
  std::optional<Crossing> crossing_;
  bool switches_ = false;

  double retried_time_ = -kInfinity, polled_work_ = 0, polled_time_ = 0;
  std::int64_t polled_faults_ = 0;
  double stretch_start_ = 0, stretch_end_ = 0;
  Vector before_stretch_;
  RunReport report_;
};

}  // namespace trophodyn
