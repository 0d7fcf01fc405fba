#pragma once

#include "core/vector.h"
#include "fit/likelihood.h"
#include "fit/series.h"

namespace trophodyn {

struct Descent {
  Following following;
  // The descent ends once a step lowers the deviance by less than this. For a sum of squares, this
  // is a share of the deviance and not an amount.
  double least_gain;
  int most_steps;
};

struct Trial {
  Vector x;
  double deviance = kInfinity;  // infinite if the model cannot be run at x
  int steps = 0;
};

// These move a trial downhill, within the bounds. The first is for a sum of squares, and is Eigen's
// port of MINPACK's Levenberg-Marquardt. The second is Fisher's scoring, damped in the same way.
void descend_squares(const Likelihood& likelihood, const Descent& descent, const ForEach& for_each,
                     Trial& trial);
void descend_by_scoring(const Likelihood& likelihood, const Descent& descent,
                        const ForEach& for_each, Trial& trial);

}  // namespace trophodyn
