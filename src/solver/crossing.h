#pragma once

#include <optional>

#include "core/vector.h"
#include "solver/integrator.h"

namespace trophodyn {

struct Crossing {
  double time;
  int component;
  bool upwards;
};

// The limits between which the first components of a state should stay.
struct Bounds {
  Vector floors, ceilings;
  double lowest_ceiling = kInfinity;
};

// The first time in the integrator's last step at which a component falls to its floor or rises to
// its ceiling, also if it dips below its floor and is back by the end of the step.
std::optional<Crossing> first_crossing(const Integrator& integrator, const Bounds& bounds);

}  // namespace trophodyn
