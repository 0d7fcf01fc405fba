// The conditions in users' formulas, such as that of ifelse(Cod > limit, 1, 0), during a run.
//
// Each condition is held true or false through a step, so the solver sees smooth rates. After the
// step, the time at which any condition changed is found, and the run starts again from there.
//
// The rates on both sides of a threshold may point at it, as when fishing starts above a limit and
// stops below. The state then slides along the threshold. Its rates are the mixture of the two
// sides that keeps it there, which is the limit of ever quicker switching (Filippov 1988).
#pragma once

#include <optional>
#include <vector>

#include "core/matrix.h"
#include "core/vector.h"
#include "formula/program.h"
#include "model/kernel.h"
#include "model/variational.h"
#include "solver/integrator.h"
#include "solver/system.h"

namespace trophodyn {

class Switching final : public System {
 public:
  // `tangents` is null, or the system that the kernel belongs to. `span` is the length of the run.
  Switching(Kernel& kernel, VariationalSystem* tangents, double span);

  int size() const override { return inner_.size(); }
  int blocks() const override { return inner_.blocks(); }
  void rates(double time, const double* state, double* out) override;
  void linearise(double time, const double* state) override;
  void jacobian(Matrix& out) override;
  void jacobian_times(const double* direction, double* out) override;
  void jacobian_diagonal(double* out) override { inner_.jacobian_diagonal(out); }
  double cost() const override;
  double next_switch(double time) const override { return inner_.next_switch(time); }
  void hold_switches(double time) override;
  void jump(double time, Vector& state) const override { inner_.jump(time, state); }
  double longest_step() const override { return inner_.longest_step(); }

  // When the first condition changes in the integrator's last step, if any does.
  std::optional<double> first_change(const Integrator& integrator);
  // Makes that change, at its time and state. Any displacements that follow the coordinates in
  // `state` jump with the rates.
  void change(double time, Vector& state);

  bool is_sliding() const { return !slides_.empty(); }
  // Like Kernel::catches_at(), but while the state slides it gives the catches of the mixture.
  void catches_at(double time, const double* state, Vector& out);

 private:
  // Conditions that are one comparison, written in several terms or rows. They change together.
  struct Group {
    struct Member {
      int condition;
      bool is_opposite;  // to the first
    };
    std::vector<Member> members;

    int first() const { return members.front().condition; }
  };

  // The mixture at one point. Its rates are `base`, plus each weight times its effect.
  struct Mixture {
    double time = 0;
    Vector state, base, weights;
    std::vector<Vector> effects;  // by slide: what its being true adds to the rates
    Matrix response;              // of each slide's margin to each effect
  };

  void hold(const Group& group, bool truth);
  void hold_as_found(double time, const double* state);
  Vector rates_held(double time, const double* state);
  Vector margins(double time, const double* state);
  Vector margin_slopes(double time, const double* state, const Vector& direction);
  Vector margin_speeds(double time, const double* state, const Vector& rates);
  Mixture mixture(double time, const double* state);
  Vector clearances(double time, const double* state);
  Group group_of(int condition, double time, const Vector& state);
  void cross(double time, Vector& state);
  void keep_on_thresholds(double* change);

  Kernel& kernel_;
  VariationalSystem* tangents_;
  System& inner_;
  const std::vector<Condition*>& conditions_;
  double span_;
  std::vector<Group> slides_;
  Mixture linearised_;
  Vector slack_;          // by condition: how far rounding had it on the wrong side when last held
  int changing_ = -1;     // the condition that first_change() found
  bool is_held_ = false;  // else the next call of rates() holds each condition as it finds it
  bool has_changed_ = false;
  int quick_changes_ = 0;
  double quick_since_ = -kInfinity;
};

}  // namespace trophodyn
