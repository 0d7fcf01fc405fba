#pragma once

#include "core/vector.h"

namespace trophodyn {

// The least-squares line of log rate against log mass; NaN without masses that differ.
struct Allometry {
  double slope = kMissing;
  double intercept = kMissing;
  double error = kMissing;  // the slope's standard error
};

Allometry fit_allometry(const Vector& mass, const Vector& rate);

}  // namespace trophodyn
