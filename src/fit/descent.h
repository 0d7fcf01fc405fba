#pragma once

#include "core/interrupt.h"
#include "core/vector.h"
#include "fit/problem.h"
#include "fit/series.h"

namespace trophodyn {

struct Descent {
  Following following;
  double least_gain;  // it ends once a step lowers the sum of squares by less than this share
  int most_steps;
};

struct Trial {
  Vector x;
  double sum_of_squares = kInfinity;  // infinite if the model cannot be run at x
  int steps = 0;
};

// Moves a trial downhill, within the bounds, by Eigen's port of MINPACK's Levenberg-Marquardt.
void descend(const FitProblem& problem, const Descent& descent, const Interrupt& interrupt,
             Trial& trial);

}  // namespace trophodyn
