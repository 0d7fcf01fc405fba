// The ramps whose weighted sum is the logarithm of an anomaly of production. Straight ones make a
// random walk, and smooth ones a cubic spline. Each is 0 at the first time, and constant after the
// last.
#pragma once

#include "core/settings.h"

namespace trophodyn {

struct Ramps {
  explicit Ramps(const Settings& settings);

  int count() const { return intervals + (smooth ? 2 : 0); }
  double at(int ramp, double time) const;

  double first, interval;
  int intervals;
  bool smooth;
};

}  // namespace trophodyn
