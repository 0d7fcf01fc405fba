#pragma once

#include "core/matrix.h"
#include "core/vector.h"

namespace trophodyn {

class BlockMatrix;

// What the solvers integrate: du/dt = rates(t, u). For a model, u is in the coordinates of its
// Layout. A system keeps scratch space, so each thread needs its own.
class System {
 public:
  virtual ~System() = default;

  virtual int size() const = 0;
  virtual void rates(double time, const double* state, double* out) = 0;

  // The state may be several blocks of one size, to each of which the same Jacobian applies.
  // jacobian() then gives that of one block.
  virtual int blocks() const { return 1; }
  // Fixes the point that the next three functions differentiate at. Calls of rates() do not change
  // that point.
  virtual void linearise(double time, const double* state) = 0;
  virtual void jacobian(Matrix& out) = 0;
  virtual void jacobian_times(const double* direction, double* out) = 0;
  // Only a preconditioner, so it may be approximate.
  virtual void jacobian_diagonal(double* out) = 0;

  // A large system may also give its Jacobian in this form, which makes implicit steps quicker.
  virtual BlockMatrix* block_jacobian() { return nullptr; }

  // The tolerance is absolute unless a system has floors, one for each component. It is then
  // relative to the component's size plus its floor.
  virtual const double* error_floors() const { return nullptr; }

  // Rough nanoseconds for one call of rates(). The choice of method rests on this and never on a
  // clock, so that runs repeat exactly.
  virtual double cost() const = 0;

  // The first time after `time` at which the rates jump.
  virtual double next_switch(double /*time*/) const { return kInfinity; }
  // Fixes every rate that can jump at its value at `time`, so that the solver sees the same value
  // at both ends of the interval between two switches.
  virtual void hold_switches(double /*time*/) {}
  // Makes any jump that the state itself takes at a switch.
  virtual void jump(double /*time*/, Vector& /*state*/) const {}
  // Keeps a solver at rest from stepping over a whole cycle of forcing.
  virtual double longest_step() const { return kInfinity; }
};

}  // namespace trophodyn
