// How uncertain a run's state is under environmental noise, to first order. A Runner carries it.
//
// The covariance follows dP/dt = J P + P J' + diag(q^2). That equation is stiffer than the model
// and much larger, so it is kept out of the solver. The Jacobian is averaged over stretches in
// which it changes little, and each stretch is crossed by two exact linear steps. This is the
// Magnus method of order 4 of Blanes and Moan (2006).
#pragma once

#include <functional>
#include <vector>

#include "core/matrix.h"
#include "core/vector.h"
#include "solver/integrator.h"
#include "solver/linear-noise.h"
#include "solver/system.h"

namespace trophodyn {

class Covariance {
 public:
  // `noise` is q by variable. `tolerance` is the solver's.
  Covariance(Vector noise, double tolerance, bool with_transition);

  // By variable, in the solver's coordinates.
  Matrix& matrix();
  // The matrix that has multiplied any displacement of the state since the matrix was last reset.
  // It is kept only if `with_transition` was set.
  Matrix& transition();

  // Moves on through a part of the integrator's last step, whose components are `living`.
  void pass(System& system, const Integrator& integrator, const std::vector<int>& living,
            double from, double to);
  // Displacements of one variable are multiplied by a factor.
  void scale(int variable, double factor);
  // `change` moves the coordinates, and the displacements that follow them in its argument.
  void carry(const std::vector<int>& living, Vector& coordinates,
             const std::function<void(Vector&)>& change);
  // Whether the last pass ended at this time with a switch, at which the state may jump.
  bool is_at_switch(double time) const { return time == switch_time_; }

 private:
  double progress(const System& system, const Integrator& integrator, double from, double to);
  void linearise(System& system, const Integrator& integrator, double time);
  void gather(System& system, const Integrator& integrator, double from, double to);
  void cross_stretch();
  void on_living(const std::function<void(Matrix&, Matrix*)>& work);

  Vector noise_;
  double longest_move_;  // of a coordinate within one stretch
  Matrix matrix_, transition_;
  LinearNoise linear_;

  // The stretch so far: its length, and the integrals of J and of J times the time since its start.
  std::vector<int> living_;
  double length_ = 0, progress_ = 0;
  Matrix total_, moment_;

  double switch_time_ = kMissing, fastest_ = kMissing;
  Vector sample_, other_, variance_;
  Matrix jacobian_;
};

}  // namespace trophodyn
