#define TROPHODYN_LANES 2
#include "run/lanes-legs.h"
#include "run/leg.h"

const trophodyn::LegSolver trophodyn::kBaselineLegs = solve_legs;
